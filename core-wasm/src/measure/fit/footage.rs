//! The frames of one camera or several, on the first one's clock.

use std::ops::Range;
use std::rc::Rc;

use super::clip::{Clip, Entry};
use super::hinge::{fit_oblique, may_be_oblique};
use super::keyframes::Keyframes;
use super::still::fit_fixed_plane;
use super::{Keyframe, fit, stretch::fit_links};
use crate::measure::frame::Frame;
use crate::measure::model::{FitError, Model, View};
use crate::measure::rig::Rig;

/// A model, and the keyframes that it was fitted to.
pub struct Fitted {
    pub model: Model,
    pub keyframes: Vec<Keyframe>,
}

#[derive(Clone)]
pub struct Footage {
    pub rig: Rig,
    /// One for each camera.
    pub clips: Vec<Clip>,
}

impl Footage {
    /// The frames that get a reading: the first camera's.
    pub fn frames(&self) -> &[Entry] {
        &self.clips[0].entries
    }

    pub fn frame(&self, index: usize) -> Rc<Frame> {
        self.clips[0].frame(index)
    }

    /// For each camera that was running at the time of `frames()[index]`, its nearest frame.
    pub fn running_at(&self, index: usize) -> impl Iterator<Item = (usize, usize)> {
        let time = self.frames()[index].time;
        let nearest = move |camera: usize| Some((camera, self.clips[camera].nearest(time)?));
        // A search by time could find another frame of the first camera, where its times repeat.
        [(0, index)]
            .into_iter()
            .chain((1..self.clips.len()).filter_map(nearest))
    }

    /// What the cameras saw at that time.
    pub fn views_at(&self, index: usize) -> Vec<View> {
        let view = |(camera, nearest): (usize, usize)| {
            let clip = &self.clips[camera];
            clip.entries[nearest].is_usable.then_some(())?;
            let ahead = self.frames()[index].time - clip.time_of(nearest);
            let view = clip.view(camera, nearest, ahead);
            (view.keypoints.len() == view.frame.usable_markers().count()).then_some(view)
        };
        self.running_at(index).filter_map(view).collect()
    }

    /// To at most this many keyframes from these parts of `frames()`.
    pub fn fit(&self, parts: &[Range<usize>], most_keyframes: usize) -> Result<Fitted, FitError> {
        let mut chosen = Keyframes::new(most_keyframes);
        for index in parts.iter().cloned().flatten() {
            chosen.offer(&self.frame(index), || index);
        }
        let keyframe = |index| Keyframe::new(self.views_at(index));
        let mut keyframes: Vec<Keyframe> = chosen.kept.into_iter().map(keyframe).collect();
        let fixed = (self.clips.len() == 1).then(|| fit_fixed_plane(&self.rig, &mut keyframes));
        let by_pictures = fixed
            .flatten()
            .map_or_else(|| fit(&self.rig, &mut keyframes), Ok);
        if may_be_oblique(&self.rig, by_pictures.as_ref().ok())
            && let Some(fitted) = fit_oblique(&self.rig, &keyframes)
        {
            return Ok(fitted);
        }
        let model =
            fit_links(by_pictures?, &mut keyframes).or_else(|_| fit(&self.rig, &mut keyframes))?;
        Ok(Fitted { model, keyframes })
    }
}
