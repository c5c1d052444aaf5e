//! Lists what the last frame's search rejected, for a user who asks why a marker was not found.

use std::cmp::Reverse;

use super::Tracker;
use crate::geometry::Point;
use crate::refine::placement::Placement;
use crate::refine::rejection::Rejection;

/// More than anyone reads, and few enough to compare each with each.
const MOST_REJECTIONS: usize = 1000;
/// Along the largest marker. What is smaller than a cell of a shape is no part of it.
const MOST_CELLS: f64 = 9.0;

impl Tracker {
    /// The corners of each rejected candidate, in pixels of the frame, with the reason; those that
    /// came nearest first. A thing is seen on several levels and in parts, and is listed once.
    pub fn rejections(&self) -> Vec<([Point; 4], Rejection)> {
        let candidates = self.search.candidates.iter();
        let mut rejected: Vec<_> = candidates
            .filter_map(|candidate| Some((candidate.quad, candidate.rejection?)))
            .filter(|(quad, _)| self.is_free(quad.center().cast()))
            .collect();
        rejected.sort_by_key(|&(quad, rejection)| Reverse((rejection, quad.area() as u32)));
        let mut listed: Vec<(Placement, Rejection)> = Vec::new();
        for (quad, rejection) in rejected.into_iter().take(MOST_REJECTIONS) {
            let Some(placement) = Placement::from_corners(quad.points()) else {
                continue;
            };
            let is_part = |(whole, _): &(Placement, _)| {
                whole.covers(placement.center(), 1.0)
                    && whole.side_px() < MOST_CELLS * placement.side_px()
            };
            let holds_a_marker = self
                .detections()
                .any(|found| placement.covers(found.center(), 1.0));
            if !holds_a_marker && !listed.iter().any(is_part) {
                listed.push((placement, rejection));
            }
        }
        let corners = |(placement, rejection): (Placement, _)| (placement.corners(), rejection);
        listed.into_iter().map(corners).collect()
    }
}
