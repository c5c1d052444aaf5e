//! Lists what the last frame's search rejected, for a user who asks why a marker was not found.

use std::cmp::Reverse;

use super::Tracker;
use super::ranking::Ranking;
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
        let placed = rejected
            .into_iter()
            .take(MOST_REJECTIONS)
            .filter_map(|(quad, rejection)| {
                Some((Placement::from_corners(quad.points())?, rejection))
            })
            .filter(|(own, _)| !self.detections().any(|found| own.covers(found.center())));
        let listed = placed.distinct(MOST_REJECTIONS, |(whole, _), (part, _)| {
            whole.covers(part.center()) && whole.side_px() < MOST_CELLS * part.side_px()
        });
        let corners = |(placement, rejection): (Placement, _)| (placement.corners(), rejection);
        listed.into_iter().map(corners).collect()
    }
}
