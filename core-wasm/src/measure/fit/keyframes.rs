//! Picks the frames from which the rig is learnt: a bounded number, spread evenly over the motion.

use std::collections::BTreeMap;

use crate::measure::frame::Frame;

/// What a frame at rest counts for, and a jump at most, in pixels of motion. A long rest still
/// gives keyframes, and a brief stroke gives more.
const REST_PX: f64 = 0.3;
const JUMP_PX: f64 = 20.0;
const FIRST_SPACING_PX: f64 = 1.0;

pub struct Keyframes<T> {
    pub kept: Vec<T>,
    most: usize,
    spacing_px: f64,
    progress_px: f64,
    /// Each marker's last centre.
    last: BTreeMap<usize, nalgebra::Vector2<f64>>,
}

impl<T> Keyframes<T> {
    pub fn new(most: usize) -> Self {
        Self {
            kept: Vec::new(),
            most,
            spacing_px: FIRST_SPACING_PX,
            progress_px: 0.0,
            last: BTreeMap::new(),
        }
    }

    /// Keeps what `make` gives if the frame has moved on far enough, or shows a marker for the first time.
    pub fn offer(&mut self, frame: &Frame, make: impl FnOnce() -> T) -> bool {
        if !frame.is_usable() {
            return false;
        }
        let (mut moved_px, mut is_novel) = (0.0f64, false);
        for (marker, observation) in frame.markers() {
            match self.last.insert(marker, observation.center) {
                Some(last) => moved_px = moved_px.max((observation.center - last).norm()),
                None => is_novel = true,
            }
        }
        self.progress_px += REST_PX + moved_px.min(JUMP_PX);
        if self.progress_px < self.spacing_px && !is_novel {
            return false;
        }
        if self.kept.len() == self.most {
            self.kept = self.kept.drain(..).step_by(2).collect();
            self.spacing_px = 2.0 * self.spacing_px.max(self.progress_px / 2.0);
        }
        self.progress_px = 0.0;
        self.kept.push(make());
        true
    }
}
