//! The goniometer: one call takes a frame to its reading.

use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::frame::CoreFrame;
use crate::detect::codebook::Codebook;
use crate::detect::target::Target;
use crate::geometry::camera::Camera;
use crate::measure::Setup;
use crate::measure::cameras::SyncFailure;
use crate::measure::finder::Finder;
use crate::measure::goniometer::{Findings, Goniometer, Learning};
use crate::measure::reading::{Gap, Notice, Reading};
use crate::measure::rig::{MarkerPrior, Method, Rig};
use crate::measure::shot::{Format, Observations};
use crate::measure::survey::SurveyFailure;
use crate::refine::pattern::Pattern;
use crate::track::Tracker;

#[wasm_bindgen(typescript_custom_section)]
const POINT: &str = "type Point = [x: number, y: number];";

#[derive(Serialize, Tsify)]
pub struct Notices(Vec<Notice>);

#[derive(Serialize, Tsify)]
#[serde(untagged)]
pub enum Survey {
    Markers(Vec<Vec<MarkerPrior>>),
    Failure(SurveyFailure),
}

#[wasm_bindgen]
pub struct CoreGoniometer {
    goniometer: Goniometer,
    rig: Rig,
    dictionary: (usize, Vec<u64>, u32),
    inverted: bool,
    mirrored: bool,
    camera: Option<(Finder, Format)>,
    was_complete: bool,
}

#[wasm_bindgen]
impl CoreGoniometer {
    #[wasm_bindgen(constructor)]
    pub fn new(
        rig: &Ts<Rig>,
        learning: &Ts<Learning>,
        bits: usize,
        codes: &[u64],
        min_distance: u32,
        inverted: bool,
        mirrored: bool,
    ) -> Result<Self, JsError> {
        let (rig, book) = (
            rig.to_rust()?,
            Codebook::new(bits, codes, min_distance).ok_or(JsError::new("no dictionary"))?,
        );
        let pattern = |&id: &usize| {
            book.pattern(id)
                .filter(|_| rig.method == Method::Aruco)
                .unwrap_or(Pattern::spot(rig.method == Method::Dots))
        };
        let patterns = rig
            .chains
            .iter()
            .flat_map(|chain| &chain.ids)
            .map(pattern)
            .collect();
        let goniometer = Goniometer::new(
            Setup {
                rig: rig.clone(),
                patterns,
                is_survey: false,
            },
            learning.to_rust()?,
        );
        Ok(Self {
            goniometer,
            rig,
            dictionary: (bits, codes.to_vec(), min_distance),
            inverted,
            mirrored,
            camera: None,
            was_complete: false,
        })
    }

    /// Prepares for pictures of this size. `lens` is empty, or as for `Camera::from_slice`.
    pub fn set_format(&mut self, width: f64, height: f64, lens: &[f64]) {
        let ((bits, codes, min_distance), optics) = (&self.dictionary, Camera::from_slice(lens));
        let target = Codebook::new(*bits, codes, *min_distance).map(|book| Target::Markers {
            book,
            mirrored: self.mirrored,
        });
        self.camera = target.map(|target| {
            (
                Finder::new(&self.rig, target, self.inverted, optics),
                Format {
                    size: [width, height],
                    optics,
                },
            )
        });
    }

    /// Nothing if memory is short.
    pub fn read(
        &mut self,
        frame: &CoreFrame,
        time: f64,
        is_unrelated: bool,
    ) -> Result<Option<Ts<Reading>>, JsError> {
        let (finder, format) = self.camera.as_mut().ok_or(JsError::new("no format"))?;
        for tracker in finder.trackers() {
            if is_unrelated {
                tracker.forget();
            }
            if JsValue::clone(frame)
                .unchecked_into::<CoreFrame>()
                .enter(&mut tracker.frame)
                .is_none()
            {
                return Ok(None);
            }
        }
        finder.find(time, self.was_complete);
        let seen = Observations {
            markers: &finder.found_markers,
            spots: &finder.found_spots,
            time,
            is_unrelated,
        };
        let reading = self.goniometer.read(&seen, format);
        self.was_complete = reading
            .chains
            .iter()
            .all(|chain| !matches!(chain.gap, Some(Gap::Roles { .. })));
        Ok(Some(reading.into_ts()?))
    }

    pub fn learn(&mut self) {
        self.goniometer.learn();
    }

    pub fn take_plane(&mut self) {
        self.goniometer.take_plane();
    }

    pub fn search_afresh(&mut self) {
        self.camera
            .iter_mut()
            .flat_map(|(finder, _)| finder.trackers())
            .for_each(Tracker::forget);
        self.goniometer.search_afresh();
    }

    pub fn next_vertex(&mut self) {
        self.goniometer.next_vertex();
    }

    pub fn set_zero(&mut self) {
        self.goniometer.set_zero();
    }

    pub fn next_camera(&mut self) {
        self.goniometer.next_camera();
    }

    /// Nothing if it succeeds.
    pub fn align_camera(
        &mut self,
        offset_s: Option<f64>,
    ) -> Result<Option<Ts<SyncFailure>>, JsError> {
        Ok(self
            .goniometer
            .align_camera(offset_s)
            .err()
            .map(|failure| failure.into_ts())
            .transpose()?)
    }

    pub fn survey(&self) -> Result<Ts<Survey>, JsError> {
        Ok(self
            .goniometer
            .survey()
            .map_or_else(Survey::Failure, Survey::Markers)
            .into_ts()?)
    }

    pub fn finish(&mut self) -> Result<Ts<Notices>, JsError> {
        Ok(Notices(self.goniometer.finish()).into_ts()?)
    }

    pub fn final_reading(&mut self, index: usize) -> Result<Option<Ts<Reading>>, JsError> {
        Ok(self
            .goniometer
            .final_reading(index)
            .map(|reading| reading.into_ts())
            .transpose()?)
    }

    pub fn findings(&self) -> Result<Ts<Findings>, JsError> {
        Ok(self.goniometer.findings().into_ts()?)
    }
}
