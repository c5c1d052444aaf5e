//! The frames of one camera or several, on the first one's clock.

use std::ops::Range;
use std::rc::Rc;

use super::hinge::{fit_oblique, may_be_oblique};
use super::keyframes::Keyframes;
use super::{Keyframe, fit, stretch::fit_links};
use crate::measure::frame::Frame;
use crate::measure::model::{FitError, Model, View};
use crate::measure::rig::Rig;

/// One camera's frames, in order.
#[derive(Clone)]
pub struct Clip {
    pub frames: Vec<Rc<Frame>>,
    /// What to add to their times to get the footage's.
    pub offset: f64,
}

impl Clip {
    /// The frame nearest to a time of the footage, unless that lies outside the clip.
    pub fn nearest(&self, time: f64) -> Option<usize> {
        let time = time - self.offset;
        let later = self.frames.partition_point(|frame| frame.time < time);
        let after = self.frames.get(later)?;
        let Some(before) = self.frames[..later].last() else {
            return (after.time <= time).then_some(0);
        };
        Some(later - usize::from(time - before.time < after.time - time))
    }
}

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
    pub fn new(rig: Rig, frames: Vec<Rc<Frame>>) -> Self {
        let clips = vec![Clip {
            frames,
            offset: 0.0,
        }];
        Self { rig, clips }
    }

    /// The frames that get a reading: the first camera's.
    pub fn frames(&self) -> &[Rc<Frame>] {
        &self.clips[0].frames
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
            let Clip { frames, offset } = &self.clips[camera];
            let frame = Some(&frames[nearest]).filter(|frame| frame.is_usable())?;
            let ahead = self.frames()[index].time - offset - frame.time;
            let view = View::new(camera, frames, nearest, ahead);
            (view.keypoints.len() == frame.usable_markers().count()).then_some(view)
        };
        self.running_at(index).filter_map(view).collect()
    }

    /// To at most this many keyframes from these parts of `frames()`.
    pub fn fit(&self, parts: &[Range<usize>], most_keyframes: usize) -> Result<Fitted, FitError> {
        let mut chosen = Keyframes::new(most_keyframes);
        for index in parts.iter().cloned().flatten() {
            chosen.offer(&self.frames()[index], || index);
        }
        let keyframe = |index| Keyframe::new(self.views_at(index));
        let mut keyframes: Vec<Keyframe> = chosen.kept.into_iter().map(keyframe).collect();
        let by_pictures = fit(&self.rig, &mut keyframes);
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
