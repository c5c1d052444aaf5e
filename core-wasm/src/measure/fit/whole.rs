//! Fits all of an input's frames, and then measures each with the final model.
//!
//! Footage can hold more than one rig, or one lens: after a cut, a zoom or a new marker. So it is
//! parted at its cuts into segments, and segments that do not agree get models of their own.

use std::ops::Range;

use super::footage::{Fitted, Footage};
use crate::measure::model::{FitError, Model, State};
use crate::measure::read::adjusted::{Measured, measure};
use crate::measure::reading::Gap;
use crate::measure::rig::Motion;
use crate::statistics::{median, spread};

/// Between half this and this are kept; more add time and no accuracy.
pub const MOST_KEYFRAMES: usize = 128;
/// Frames tried from each segment, to see whether a model explains it.
const PROBES: usize = 5;
/// Segments are of one rig unless, fitted together, their noise is this many times that of one alone.
const WORSE: f64 = 1.6;
/// After this many models, each segment that is left is fitted on its own.
const MOST_MODELS: usize = 8;

type Segment = Range<usize>;

pub struct Whole {
    pub footage: Footage,
    /// That of the longest segment first.
    pub fits: Vec<Fitted>,
    /// In order, each with its place in `fits`; `None` for one that is fitted when its turn comes.
    segments: Vec<(Segment, Option<usize>)>,
    /// The last of those, by its place, and its fit.
    alone: Option<(usize, Result<Fitted, FitError>)>,
    last_state: Option<State>,
}

impl Whole {
    pub fn fit(footage: Footage) -> Self {
        let frames = footage.frames();
        let is_start =
            |&i: &usize| frames[i].is_usable && (frames[i].is_cut || frames[i].is_unrelated);
        let cuts = (0..frames.len()).filter(is_start).skip(1);
        let bounds: Vec<usize> = [0].into_iter().chain(cuts).chain([frames.len()]).collect();
        let mut left: Vec<Segment> = bounds.windows(2).map(|pair| pair[0]..pair[1]).collect();
        let mut segments: Vec<_> = left.iter().map(|segment| (segment.clone(), None)).collect();
        let mut fits = Vec::new();
        while !left.is_empty() && fits.len() < MOST_MODELS {
            let (fitted, members) = fit_longest(&footage, &left);
            left.retain(|segment| !members.contains(segment));
            let Ok(fitted) = fitted else { continue };
            for (segment, own) in &mut segments {
                if members.contains(segment) {
                    *own = Some(fits.len());
                }
            }
            fits.push(fitted);
        }
        Self {
            footage,
            fits,
            segments,
            alone: None,
            last_state: None,
        }
    }

    /// The frames are to be asked for in order.
    pub fn measure(&mut self, index: usize) -> Result<Measured, FitError> {
        let (footage, mut views) = (&self.footage, self.footage.views_at(index));
        if views.is_empty() {
            return Err(FitError::NotSeen);
        }
        let place = self.segments.partition_point(|(of, _)| of.end <= index);
        let Fitted { model, .. } = match &self.segments[place] {
            (_, Some(own)) => &self.fits[*own],
            (segment, None) => {
                self.alone.take_if(|(of, _)| *of != place);
                let fit = || footage.fit(std::slice::from_ref(segment), MOST_KEYFRAMES);
                let (_, fitted) = self.alone.get_or_insert_with(|| (place, fit()));
                fitted.as_ref().map_err(|error| *error)?
            }
        };
        // A camera may have been running in none of the keyframes.
        views.retain(|view| model.calibration.layout.cameras.contains_key(&view.camera));
        let is_cut = footage.frames()[index].is_cut;
        let earlier = self.last_state.as_ref().filter(|_| !is_cut);
        let mut measured = measure(model, &views, earlier)?;
        self.last_state = Some(measured.state.clone());
        let triangulates = footage.rig.motion == Motion::Spatial && footage.clips.len() > 1;
        if triangulates && footage.running_at(index).count() == 1 {
            for estimate in &mut measured.chains {
                if let Some(Ok(_)) = estimate {
                    *estimate = Some(Err(Gap::OneCamera));
                }
            }
        }
        Ok(measured)
    }
}

fn usable_in(footage: &Footage, segment: &Segment) -> impl Iterator<Item = usize> {
    segment.clone().filter(|&i| footage.frames()[i].is_usable)
}

/// The noise that a segment's residuals would amount to under a model.
fn noise_of(model: &Model, footage: &Footage, segment: &Segment) -> f64 {
    let usable: Vec<usize> = usable_in(footage, segment).collect();
    let probe = |&index: &usize| {
        let views = footage.views_at(index);
        match model.covers(&views).then(|| measure(model, &views, None)) {
            Some(Ok(measured)) => measured.surprise.sqrt() * model.calibration.noise.max(1.0),
            _ => f64::MAX,
        }
    };
    median(spread(&usable, PROBES).map(probe))
}

/// The fit of the longest segment, and the segments that share it.
fn fit_longest(
    footage: &Footage,
    segments: &[Segment],
) -> (Result<Fitted, FitError>, Vec<Segment>) {
    let fit = |segments: &[Segment]| footage.fit(segments, MOST_KEYFRAMES);
    let longest = segments.iter().rev().max_by_key(|segment| segment.len());
    let longest = longest.cloned().unwrap_or_default();
    let format_of =
        |segment: &Segment| Some(footage.frame(usable_in(footage, segment).next()?).format);
    let mut members = segments.to_vec();
    members.retain(|segment| format_of(segment) == format_of(&longest));
    let together = fit(&members);
    if members.len() == 1 {
        return (together, members);
    }
    let noise = together.as_ref().map_or(f64::MAX, |Fitted { model, .. }| {
        let of_each = members
            .iter()
            .map(|segment| noise_of(model, footage, segment));
        of_each.fold(model.calibration.noise, f64::max)
    });
    if noise < WORSE {
        return (together, members);
    }
    let alone = match fit(std::slice::from_ref(&longest)) {
        Ok(alone) => alone,
        failure => return (failure, vec![longest]),
    };
    let limit = WORSE * alone.model.calibration.noise.max(1.0);
    if noise < limit {
        return (together, members);
    }
    // Where a few odd segments spoil the rest, it is the model of them all that tells which.
    let Fitted { model, .. } = match &together {
        Ok(together) if together.model.calibration.noise < limit => together,
        _ => &alone,
    };
    members.retain(|segment| *segment == longest || noise_of(model, footage, segment) < limit);
    if members.len() == 1 {
        return (Ok(alone), members);
    }
    (fit(&members), members)
}
