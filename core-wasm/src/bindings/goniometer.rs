//! The goniometer: one call takes a frame to its reading. Its footage gives the final readings.

use std::rc::Rc;

use serde::{Deserialize, Serialize};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::frame::CoreFrame;
use crate::geometry::camera::Camera;
use crate::image::color_pyramid::ColorPyramid;
use crate::measure::fit::clip::Spool;
use crate::measure::fit::footage::Footage;
use crate::measure::fit::survey::{SurveyFailure, survey};
use crate::measure::fit::sync::{SyncFailure, synchronise};
use crate::measure::goniometer::{Adjust, FinalReadings, Goniometer};
use crate::measure::read::continuity::HingeMemory;
use crate::measure::read::findings::Findings;
use crate::measure::reading::{Notice, Reading};
use crate::measure::rig::{MarkerPrior, Rig};
use crate::track::capture::{Capture, Format, OutOfMemory};
use crate::track::target::Action;

#[wasm_bindgen(typescript_custom_section)]
const POINT: &str = "type Point = [x: number, y: number];";

#[derive(Serialize, Tsify)]
pub struct Notices(Vec<Notice>);

/// One for each chain.
#[derive(Deserialize, Serialize, Tsify)]
pub struct Hinges(Vec<Option<HingeMemory>>);

#[derive(Serialize, Tsify)]
#[serde(untagged)]
pub enum Survey {
    Markers(Vec<Vec<MarkerPrior>>),
    Failure(SurveyFailure),
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(
        typescript_type = "{ append(record: Uint8Array): number; record(number: number): Uint8Array }"
    )]
    pub type CoreSpool;

    #[wasm_bindgen(method)]
    fn append(this: &CoreSpool, record: &[u8]) -> usize;
    #[wasm_bindgen(method)]
    fn record(this: &CoreSpool, number: usize) -> Vec<u8>;
}

impl Spool for CoreSpool {
    fn append(&self, record: &[u8]) -> usize {
        self.append(record)
    }

    fn record(&self, number: usize) -> Vec<u8> {
        self.record(number)
    }
}

fn optional<T: Tsify + Serialize>(value: Option<T>) -> Result<Option<Ts<T>>, JsError> {
    Ok(value.map(|value| value.into_ts()).transpose()?)
}

#[wasm_bindgen]
pub struct CoreGoniometer(Goniometer);

#[wasm_bindgen]
impl CoreGoniometer {
    #[wasm_bindgen(constructor)]
    pub fn new(rig: &Ts<Rig>, adjust: &Ts<Adjust>, spool: CoreSpool) -> Result<Self, JsError> {
        let goniometer = Goniometer::new(rig.to_rust()?, adjust.to_rust()?, Rc::new(spool));
        goniometer.map(Self).ok_or(JsError::new("no dictionary"))
    }

    pub fn is_provisional(&self) -> bool {
        self.0.is_provisional
    }

    /// `lens` is empty, or as for `Camera::from_slice`. `colors` is as for `ColorPyramid::new`. Nothing
    /// if memory is short.
    pub fn read(
        &mut self,
        frame: &CoreFrame,
        colors: Vec<u8>,
        lens: &[f64],
        time: f64,
        is_unrelated: bool,
    ) -> Result<Option<Ts<Reading>>, JsError> {
        let capture = Capture {
            load: &|pyramid| {
                let frame = JsValue::clone(frame).unchecked_into::<CoreFrame>();
                frame.enter(pyramid).ok_or(OutOfMemory)
            },
            colors: &ColorPyramid::new(frame.size(), colors),
            format: Format {
                size: frame.size().map(|side| side as f64),
                optics: Camera::from_slice(lens),
            },
            time,
            is_unrelated,
        };
        optional(self.0.read(&capture).ok())
    }

    pub fn refit(&mut self) {
        self.0.refit();
    }

    pub fn act(&mut self, action: &Ts<Action>) -> Result<(), JsError> {
        self.0.act(action.to_rust()?);
        Ok(())
    }

    pub fn correct(&mut self, chain: usize, clicks: &[f64]) {
        self.0.correct(chain, clicks);
    }

    pub fn hinges(&mut self) -> Result<Ts<Hinges>, JsError> {
        Ok(Hinges(self.0.hinges().into_iter().map(Some).collect()).into_ts()?)
    }

    pub fn resume(&mut self, hinges: &Ts<Hinges>) -> Result<(), JsError> {
        self.0.resume(hinges.to_rust()?.0);
        Ok(())
    }

    pub fn take_footage(&mut self) -> CoreFootage {
        CoreFootage(self.0.take_footage())
    }

    pub fn findings(&self) -> Result<Ts<Findings>, JsError> {
        Ok(self.0.findings().into_ts()?)
    }
}

#[wasm_bindgen]
pub struct CoreFootage(Footage);

#[wasm_bindgen]
impl CoreFootage {
    /// Uses up `other`. Nothing if it succeeds.
    pub fn add_camera(
        &mut self,
        other: Self,
        offset_s: Option<f64>,
    ) -> Result<Option<Ts<SyncFailure>>, JsError> {
        optional(synchronise(&mut self.0, other.0, offset_s).err())
    }

    /// Uses up the footage, as a walk round the rig at rest.
    pub fn survey(self) -> Result<Ts<Survey>, JsError> {
        Ok(survey(self.0)
            .map_or_else(Survey::Failure, Survey::Markers)
            .into_ts()?)
    }

    pub fn fit(&self) -> CoreFinalReadings {
        CoreFinalReadings(FinalReadings::new(self.0.clone()))
    }
}

#[wasm_bindgen]
pub struct CoreFinalReadings(FinalReadings);

#[wasm_bindgen]
impl CoreFinalReadings {
    pub fn notices(&self) -> Result<Ts<Notices>, JsError> {
        Ok(Notices(self.0.notices()).into_ts()?)
    }

    pub fn next_reading(&mut self) -> Result<Option<Ts<Reading>>, JsError> {
        optional(self.0.next())
    }

    pub fn findings(&self) -> Result<Ts<Findings>, JsError> {
        Ok(self.0.findings().into_ts()?)
    }
}
