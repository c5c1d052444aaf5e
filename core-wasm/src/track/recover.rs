//! The tracker's last resort: looks for the ids that are expected and missing in smeared patches.

use std::ops::Range;

use nalgebra::Vector2;

use super::Tracker;
use super::motion::Track;
use super::patch::Patch;
use super::ranking::Ranking;
use crate::detect::candidates::Candidate;
use crate::detect::confirm::{Detection, Prior};
use crate::detect::family::Family;
use crate::refine::fit::Fit;
use crate::refine::samples::{as_seen, undistorted};

/// The most smeared blobs that are tried in one frame, as each costs as much as a search.
const MOST_RECOVERIES: usize = 4;
/// Patches closer than this share of a side are scraps of one smear.
const SAME_PATCH: f64 = 0.2;
/// A scrap has between two cells' area and that of a marker smeared by its own width, in markers.
const SCRAP_AREAS: Range<f64> = 0.06..1.9;
/// No other id was tried, so a recovered one must fit as well as markers do in this footage: its
/// residual RMS within this factor of the known one's, and this much more for the smear.
const RMS_FACTOR: f32 = 1.3;
const SMEAR_RMS: f32 = 0.025;

impl Tracker {
    /// Looks for the missing ids in the most promising smears that the search could not read.
    pub(super) fn recover(&mut self) {
        self.patches.clear();
        if self.missing().next().is_none() || matches!(self.family, Family::Spots { .. }) {
            return;
        }
        for i in 0..self.search.candidates.len() {
            let candidate = self.search.candidates[i];
            let patch = self.patch_at(&candidate);
            self.patches.extend(patch);
        }
        self.patches
            .sort_unstable_by(|a, b| b.0.priority.total_cmp(&a.0.priority));
        let mut tried = 0;
        for i in 0..self.patches.len() {
            let (patch, known) = self.patches[i];
            let same_px = SAME_PATCH * known.model.placement.side_px();
            let close = |(other, _): &(Patch, Fit)| (other.center - patch.center).norm() < same_px;
            if tried == MOST_RECOVERIES || self.missing().next().is_none() {
                break;
            }
            if self.patches[..i].iter().any(close) || !self.is_free(patch.center) {
                continue;
            }
            tried += 1;
            let found = (0..MOST_RECOVERIES).find_map(|rank| {
                let id = self.missing().nth(rank)?;
                self.recover_as(id, &patch, &known)
            });
            if let Some(found) = found {
                self.adopt(&found);
            }
        }
    }

    fn recover_as(&mut self, id: usize, patch: &Patch, known: &Fit) -> Option<Detection> {
        let (mut model, pixel) =
            patch.best_match(self.frame.level(0), self.family.pattern(id)?, &known.model)?;
        let center = undistorted(self.lens(), pixel.into())?;
        let shift = Vector2::from(center) - model.placement.center();
        model.placement = model.placement.moved(shift, 0.0);
        let found = self.trial(id, Prior::None).confirm(&model).ok()?;

        let sure = found.fit.quality.rms < SMEAR_RMS + RMS_FACTOR * known.quality.rms;
        (sure && self.is_new(found.center())).then_some(found)
    }

    /// The patch about a candidate, and the nearest known marker of which it could be a scrap. From that
    /// it takes its size and appearance.
    fn patch_at(&mut self, candidate: &Candidate) -> Option<(Patch, Fit)> {
        let pixel = candidate.quad.center().cast::<f64>();
        let area = f64::from(candidate.quad.area() * candidate.outline_ratio);
        let distance = |track: &Track| (track.detection.center() - pixel).norm();
        let side_px = |track: &Track| track.detection.fit.model.placement.side_px();
        let is_similar = |track: &&Track| SCRAP_AREAS.contains(&(area / side_px(track).powi(2)));
        let similar = self.seen.iter().chain(&self.lost).filter(is_similar);
        let nearest = similar.least_by(|track| distance(track))?;
        let known = self.is_free(pixel).then_some(&nearest.detection.fit)?;
        let shape = as_seen(&known.model.placement, self.lens())?.shape();
        let contrast = known.model.appearance.contrast[0];
        let mut patch = Patch::near(self.frame.level(0), pixel, shape, contrast)?;
        // What is missing is likeliest where it was lost, or else amid the rest of the rig.
        let others = if self.lost.is_empty() {
            &self.seen
        } else {
            &self.lost
        };
        let apart = others.iter().map(distance).sum::<f64>() / others.len() as f64;
        patch.priority /= apart + side_px(nearest);
        Some((patch, *known))
    }
}
