//! The tracker's last resort: looks for the ids that are expected and missing in smeared patches.

use nalgebra::Vector2;

use super::Tracker;
use super::patch::Patch;
use crate::detect::candidates::Candidate;
use crate::detect::confirm::Sighting;
use crate::detect::target::Target;
use crate::refine::fit::{Fit, Guess};
use crate::refine::samples::as_seen;

/// The most smeared blobs that are tried in one frame, as each costs as much as a search.
const MOST_RECOVERIES: usize = 4;

/// A marker that has been seen, from which a patch takes its size and look.
#[derive(Clone, Copy)]
pub struct Known {
    guess: Guess,
    misfit: f32,
}

impl Tracker {
    /// Looks for the missing ids in the most promising smears that the search could not read.
    pub(super) fn recover(&mut self) {
        self.patches.clear();
        if self.missing().next().is_none() || matches!(self.target, Target::Spots { .. }) {
            return;
        }
        for i in 0..self.sweep.candidates.len() {
            let candidate = self.sweep.candidates[i];
            let patch = self.patch_at(&candidate);
            self.patches.extend(patch);
        }
        self.patches
            .sort_unstable_by(|a, b| b.0.promise.total_cmp(&a.0.promise));
        let mut tried = 0;
        for i in 0..self.patches.len() {
            let (patch, known) = self.patches[i];
            let close = |other: &(Patch, Known)| {
                (other.0.center - patch.center).norm() < 0.2 * known.guess.placement.side_px()
            };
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

    fn recover_as(&mut self, id: usize, patch: &Patch, known: &Known) -> Option<Sighting> {
        let (mut guess, pixel) =
            patch.best_guess(self.frame.level(0), self.target.pattern(id)?, &known.guess)?;
        let center = self
            .lens()
            .map_or(Some(pixel.into()), |lens| lens.undistort(pixel.into()))?;
        guess.placement = guess
            .placement
            .moved(Vector2::from(center) - guess.placement.center(), 0.0);
        let found =
            self.target
                .confirm((id, guess), 0.0, None, &mut self.frame, &mut self.fitter)?;
        // No other id was tried, so this one must fit as well as markers do in this footage.
        let sure = found.fit.agreement.misfit < 0.025 + 1.3 * known.misfit;
        (sure && self.is_new(found.center())).then_some(found)
    }

    /// The patch about a candidate, going by the nearest known marker of which it could be a scrap.
    fn patch_at(&mut self, candidate: &Candidate) -> Option<(Patch, Known)> {
        let pixel = candidate.quad.center().cast::<f64>();
        let area = f64::from(candidate.quad.area() * candidate.bulge);
        let fits = self
            .seen
            .iter()
            .chain(&self.lost)
            .map(|track| &track.sighting.fit);
        let distance = |fit: &Fit| (fit.guess.placement.center() - pixel).norm();
        let similar = fits
            .filter(|fit| (0.06..1.9).contains(&(area / fit.guess.placement.side_px().powi(2))));
        let known = similar
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .filter(|_| self.is_free(pixel))?;
        let shape = as_seen(&known.guess.placement, self.lens())?.shape();
        let mut patch = Patch::near(
            self.frame.level(0),
            pixel,
            shape,
            known.guess.look.contrast[0],
        )?;
        // What is missing is likeliest where it was lost, or else amid the rest of the rig.
        let others = if self.lost.is_empty() {
            &self.seen
        } else {
            &self.lost
        };
        let apart = others
            .iter()
            .map(|track| distance(&track.sighting.fit))
            .sum::<f64>()
            / others.len() as f64;
        patch.promise /= apart + known.guess.placement.side_px();
        Some((
            patch,
            Known {
                guess: known.guess,
                misfit: known.agreement.misfit,
            },
        ))
    }
}
