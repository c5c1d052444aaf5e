//! A chain's unknowns: its plane or its links, and how each marker is printed and stuck on.

use nalgebra::Vector2;

use super::{
    ChainUnknowns, Common, FREE_LOG_SIZE, FREE_MM, FREE_TURN, Layout, MarkerUnknowns, Setup,
    in_plane, median_half_side,
};
use crate::measure::budget::Cause;
use crate::measure::model::links::{Link, SHORTENING};
use crate::measure::model::mark::wrap_basis;
use crate::measure::model::priors::{self, Priors, stated};
use crate::measure::outline::turn_of;
use crate::measure::rig::{Chain, Motion};
use crate::measure::shot::Shot;

/// Of heights in mm: on one flat face, by the thickness of tape; and as calipers give them.
const LEVEL_SIGMA_MM: f64 = 0.02;
const CALIPER_SIGMA_MM: f64 = 0.03;
/// Of a stated marker size against a stated reference size: both are read off a ruler or a print.
const STATED_SIZE_SIGMA: f64 = 0.002;
/// A marker's apparent size depends on focus and exposure by this share, whatever a survey found.
const LEAST_SIZE_SIGMA: f64 = 0.0002;

/// A point of the plane, and a turn.
type Place = (Vector2<f64>, f64);

impl Layout {
    /// The place and turn in the world of each marker of a chain, and their half side, by one shot.
    fn first_sight(&self, shot: &Shot, chain: usize) -> Option<(Vec<Place>, f64)> {
        let seen = in_plane(shot, chain)?;
        let (unit_mm, origin) = match &self.reference {
            Some(reference) if !shot.corners.is_empty() => (reference.unit_mm, reference.middle),
            _ => (
                self.marker_mm() / (2.0 * median_half_side(&seen)),
                Vector2::zeros(),
            ),
        };
        let places = seen
            .iter()
            .map(|seen| ((seen.place - origin) * unit_mm, turn_of(&seen.shape)));
        Some((places.collect(), median_half_side(&seen) * unit_mm))
    }

    /// Adds the size that a chain's markers have in common.
    fn add_common_size(&mut self, seen_half_side_mm: Option<f64>) -> usize {
        let (rig, half_side_mm) = (&self.setup.rig, self.marker_mm() / 2.0);
        let has_both_sizes = rig.marker_size_mm.is_some() && rig.unit_mm().is_some();
        let (mean, sigma) = match self.reference {
            Some(_) if has_both_sizes => (half_side_mm, STATED_SIZE_SIGMA),
            Some(_) => (seen_half_side_mm.unwrap_or(half_side_mm), FREE_LOG_SIZE),
            // The first chain's size is then what sets the world's scale.
            None if self.chains.is_empty() => (half_side_mm, STATED_SIZE_SIGMA),
            None => (half_side_mm, FREE_LOG_SIZE),
        };
        self.priors
            .add_alone(stated(Cause::Heights), &[mean.ln()], sigma)
    }

    pub(super) fn add_chain(&mut self, chain: &Chain, shot: Option<&Shot>, common: Common) {
        let (index, first) = (self.chains.len(), self.markers.len());
        let (seen, half_side_mm) = shot.and_then(|shot| self.first_sight(shot, index)).unzip();
        let pivot = seen
            .as_ref()
            .map_or(Vector2::zeros(), |seen| seen[seen.len() / 2].0);
        let common_size = self.add_common_size(half_side_mm);
        let (
            Setup {
                rig,
                is_survey,
                patterns,
            },
            priors,
        ) = (&self.setup, &mut self.priors);
        let is_in_space = rig.motion == Motion::Spatial && !is_survey;
        let plane = (!is_in_space && !is_survey).then(|| {
            let tilt = priors.add_alone(priors::TILT, &[0.0; 2], 1.0);
            priors.add_alone(priors::STANDOFF, &[0.0], 1.0);
            tilt
        });
        let is_surveyed = chain
            .markers
            .iter()
            .any(|marker| marker.relative_size.is_some());
        let heights = priors.group(if is_surveyed || self.cameras.len() > 1 {
            priors::SURVEYED_HEIGHTS
        } else {
            priors::UNKNOWN_HEIGHTS
        });
        let sizes = if is_in_space {
            common.printed_size
        } else {
            priors.group(priors::SIZE)
        };
        let (leans, wraps) = (priors.group(priors::LEAN), priors.group(priors::WRAP));
        for role in 0..chain.ids.len() {
            let learnt = chain
                .markers
                .get(role)
                .filter(|_| !is_survey)
                .copied()
                .unwrap_or_default();
            let size = match learnt.relative_size {
                _ if *is_survey => priors.add_alone(stated(Cause::Heights), &[0.0], FREE_LOG_SIZE),
                Some([size, sigma]) => priors.add_alone(
                    stated(Cause::Heights),
                    &[size.ln()],
                    sigma.hypot(LEAST_SIZE_SIGMA),
                ),
                None => priors.add(sizes, &[0.0], 1.0),
            };
            priors.add(common.skew, &[0.0; 2], 1.0);
            let height = if *is_survey {
                Some((0.0, FREE_MM))
            } else {
                told_height(chain, role)
            };
            let mount = (!is_in_space)
                .then(|| add_mount(priors, height, learnt.lean_deg, [heights, leans]));
            let place = seen.as_ref().filter(|_| *is_survey).map(|seen| {
                let at = priors.add_alone(
                    stated(Cause::Plane),
                    (seen[role].0 - pivot).as_slice(),
                    FREE_MM,
                );
                priors.add_alone(stated(Cause::Plane), &[seen[role].1], FREE_TURN);
                at
            });
            let wrap = Some((
                priors.add(wraps, &[0.0; 3], 1.0),
                wrap_basis(&patterns[first + role]),
            ));
            self.markers.push(MarkerUnknowns {
                chain: Some(index),
                common_size,
                size,
                mount,
                place,
                wrap,
            });
        }
        if let Some(seen) = seen.as_ref().filter(|_| self.is_monocular()) {
            self.add_links(seen);
        }
        self.chains.push(ChainUnknowns {
            markers: first..self.markers.len(),
            plane,
            pivot: pivot.push(0.0),
            is_seen: seen.is_some(),
        });
    }

    /// Adds the links between these places, of the chain that is being added.
    fn add_links(&mut self, places: &[Place]) {
        for (role, pair) in places.windows(2).enumerate() {
            let (length, flaw) = ((pair[1].0 - pair[0].0).norm(), stated(Cause::Heights));
            let unknowns = self.priors.add_alone(flaw, &[length.ln()], FREE_LOG_SIZE);
            self.priors.add_alone(flaw, &[SHORTENING.0], SHORTENING.1);
            self.links.push(Link {
                chain: self.chains.len(),
                role,
                unknowns,
            });
        }
    }
}

/// A marker's height as the user gave it, with its standard deviation.
fn told_height(chain: &Chain, role: usize) -> Option<(f64, f64)> {
    let told = chain.heights_mm.as_ref()?;
    let is_level = told.iter().all(|&height| height == 0.0);
    Some((
        told[role],
        if is_level {
            LEVEL_SIGMA_MM
        } else {
            CALIPER_SIGMA_MM
        },
    ))
}

/// Adds a marker's height and lean: each as it is known, or else to its group.
fn add_mount(
    priors: &mut Priors,
    height: Option<(f64, f64)>,
    lean_deg: Option<[f64; 3]>,
    [heights, leans]: [usize; 2],
) -> usize {
    let first = match height {
        Some((height, sigma)) => priors.add_alone(stated(Cause::Heights), &[height], sigma),
        None => priors.add(heights, &[0.0], 1.0),
    };
    match lean_deg.map(|lean| lean.map(f64::to_radians)) {
        Some([x, y, sigma]) => priors.add_alone(stated(Cause::Plane), &[x, y], sigma),
        None => priors.add(leans, &[0.0; 2], 1.0),
    };
    first
}
