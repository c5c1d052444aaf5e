//! A chain's unknowns: its plane or its links, and how each marker is printed and stuck on.

use nalgebra::Vector2;

use super::{
    ChainUnknowns, Common, FREE_LOG_SIZE, FREE_MM, Layout, MarkerUnknowns, PlaceUnknowns,
    PlaneUnknowns, PrintUnknowns, median_half_side, unit_mm_by_size,
};
use crate::measure::budget::Cause;
use crate::measure::frame::Frame;
use crate::measure::model::drift::{DRIVER_UNITS, Drift};
use crate::measure::model::keypoints::wrap_basis;
use crate::measure::model::links::{Link, SHORTENING};
use crate::measure::model::priors::{self, GroupId, Priors, gaussian};
use crate::measure::plane::fit::turn_of;
use crate::measure::rig::{Chain, Motion};
use crate::track::observation::UNKNOWN_TURN;
use crate::track::target::Kind;

/// Of heights in mm: on one flat face, by the thickness of tape; and as calipers give them.
const LEVEL_SIGMA_MM: f64 = 0.02;
const CALIPER_SIGMA_MM: f64 = 0.03;
/// Of a stated marker size against a stated reference size: both are read off a ruler or a print.
const STATED_SIZE_SIGMA: f64 = 0.002;
/// A marker's apparent size depends on focus and exposure by this share, whatever a survey found.
const LEAST_SIZE_SIGMA: f64 = 0.0002;

/// A chain in the world, as one frame shows it.
struct FirstSight {
    positions: Vec<Vector2<f64>>,
    turns: Vec<f64>,
    half_side_mm: f64,
}

/// What the markers of one chain have in common.
struct Groups {
    common_size: usize,
    sizes: GroupId,
    skews: GroupId,
    heights: GroupId,
    leans: GroupId,
    /// One marker that drifts shows a soft body, whose others may then drift too slightly to show.
    drifts: GroupId,
    wraps: GroupId,
}

impl Layout {
    /// Adds the rig's next chain, which is usable in `frame` if it has been seen.
    pub(super) fn add_chain(&mut self, frame: Option<&Frame>, common: Common) {
        let (index, first) = (self.chains.len(), self.markers.len());
        let seen = frame.and_then(|frame| self.first_sight(frame, index));
        let pivot = seen.as_ref().map_or(Vector2::zeros(), |seen| {
            seen.positions[seen.positions.len() / 2]
        });
        let common_size = self.add_common_size(seen.as_ref());
        let (rig, chain, priors) = (&self.rig, &self.rig.chains[index], &mut self.priors);
        // Without a reference, the first chain's plane is the world's.
        let is_free = self.reference.is_some() || index > 0;
        let plane = (rig.motion == Motion::Planar && is_free).then(|| PlaneUnknowns {
            tilt: priors.block(priors::TILT, [0.0; 2], 1.0),
            standoff: priors.scalar(priors::STANDOFF, 0.0, 1.0),
        });
        let shows_heights = chain.is_surveyed() || self.cameras.len() > 1;
        let groups = Groups {
            common_size,
            heights: priors.group(if shows_heights {
                priors::SURVEYED_HEIGHTS
            } else {
                priors::UNKNOWN_HEIGHTS
            }),
            sizes: match rig.motion {
                Motion::Spatial => common.printed_size,
                _ => priors.group(priors::SIZE),
            },
            skews: common.skew,
            leans: priors.group(priors::LEAN),
            drifts: priors.group(priors::DRIFT),
            wraps: priors.group(priors::WRAP),
        };
        for role in 0..chain.target.point_count() {
            let print = chain
                .target
                .pattern(role, &rig.dictionary)
                .map(|pattern| PrintUnknowns {
                    wrap: Some((
                        priors.block(groups.wraps, [0.0; 3], 1.0),
                        wrap_basis(&pattern),
                    )),
                    ..add_print(priors, chain, role, rig.motion, &groups)
                });
            let place = seen
                .as_ref()
                .filter(|_| rig.motion == Motion::AtRest)
                .map(|seen| PlaceUnknowns {
                    position: priors.block(
                        gaussian(Cause::Plane),
                        (seen.positions[role] - pivot).into(),
                        FREE_MM,
                    ),
                    turn: priors.scalar(gaussian(Cause::Plane), seen.turns[role], UNKNOWN_TURN),
                });
            self.markers.push(MarkerUnknowns {
                chain: Some(index),
                print,
                height: add_height(priors, chain, role, rig.motion, groups.heights),
                place,
            });
        }
        if let Some(seen) = seen
            .as_ref()
            .filter(|_| self.is_monocular() && !self.rig.is_of_hinges())
        {
            self.add_links(&seen.positions);
        }
        self.chains.push(ChainUnknowns {
            markers: first..self.markers.len(),
            plane,
            pivot: pivot.push(0.0),
            is_seen: seen.is_some(),
            first_bend: frame
                .and_then(|frame| frame.chains[index].plain_bend())
                .unwrap_or(0.0),
        });
    }

    fn first_sight(&self, frame: &Frame, chain: usize) -> Option<FirstSight> {
        let seen = frame.chains[chain].in_plane()?;
        let (unit_mm, origin) = match &self.reference {
            Some(reference) if frame.has_reference() => (reference.unit_mm, reference.middle),
            _ => (
                unit_mm_by_size(&seen, self.assumed_half_side()),
                Vector2::zeros(),
            ),
        };
        Some(FirstSight {
            positions: seen
                .iter()
                .map(|seen| (seen.place - origin) * unit_mm)
                .collect(),
            turns: seen.iter().map(|seen| turn_of(&seen.shape)).collect(),
            half_side_mm: median_half_side(&seen) * unit_mm,
        })
    }

    /// Adds the size that a chain's markers have in common.
    fn add_common_size(&mut self, seen: Option<&FirstSight>) -> usize {
        let (rig, assumed) = (&self.rig, self.assumed_half_side());
        let has_both_sizes = rig.marker_size_mm.is_some() && rig.unit_mm().is_some();
        let seen = seen.map(|seen| seen.half_side_mm).filter(|&mm| mm > 0.0);
        let (mean, sigma) = match self.reference {
            Some(_) if has_both_sizes => (assumed, STATED_SIZE_SIGMA),
            Some(_) => (seen.unwrap_or(assumed), FREE_LOG_SIZE),
            // The first size is then what sets the world's scale.
            None if self.markers.iter().all(|marker| marker.print.is_none()) => {
                (assumed, STATED_SIZE_SIGMA)
            }
            None => (assumed, FREE_LOG_SIZE),
        };
        self.priors
            .scalar(gaussian(Cause::Heights), mean.ln(), sigma)
    }

    /// Adds the links between these positions, of the chain that is being added.
    fn add_links(&mut self, positions: &[Vector2<f64>]) {
        for (role, pair) in positions.windows(2).enumerate() {
            let (length, prior) = ((pair[1] - pair[0]).norm(), gaussian(Cause::Heights));
            self.links.push(Link {
                chain: self.chains.len(),
                role,
                log_length: self.priors.scalar(prior, length.ln(), FREE_LOG_SIZE),
                shortening: self.priors.scalar(prior, SHORTENING.0, SHORTENING.1),
            });
        }
    }
}

/// A marker's size and lean: each as earlier footage has taught it, or else as one of its group.
fn add_print(
    priors: &mut Priors,
    chain: &Chain,
    role: usize,
    motion: Motion,
    groups: &Groups,
) -> PrintUnknowns {
    // A survey starts afresh, and is there to find the sizes.
    let is_survey = motion == Motion::AtRest;
    let learnt = chain
        .markers
        .get(role)
        .filter(|_| !is_survey)
        .copied()
        .unwrap_or_default();
    let size = match learnt.relative_size {
        _ if is_survey => priors.scalar(gaussian(Cause::Heights), 0.0, FREE_LOG_SIZE),
        Some([size, sigma]) => priors.scalar(
            gaussian(Cause::Heights),
            size.ln(),
            sigma.hypot(LEAST_SIZE_SIGMA),
        ),
        None => priors.scalar(groups.sizes, 0.0, 1.0),
    };
    let lean = match learnt.lean_deg.map(|lean| lean.map(f64::to_radians)) {
        _ if motion == Motion::Spatial => None,
        Some([x, y, sigma]) => Some(priors.block(gaussian(Cause::Plane), [x, y], sigma)),
        None => Some(priors.block(groups.leans, [0.0; 2], 1.0)),
    };
    PrintUnknowns {
        common_size: groups.common_size,
        size,
        skew: priors.block(groups.skews, [0.0; 2], 1.0),
        lean,
        drift: (motion == Motion::Planar)
            .then(|| Drift(DRIVER_UNITS.map(|unit| priors.block(groups.drifts, [0.0; 3], unit)))),
        wrap: None,
    }
}

/// A marker's height: as the user gave it, or else as one of its group.
fn add_height(
    priors: &mut Priors,
    chain: &Chain,
    role: usize,
    motion: Motion,
    group: GroupId,
) -> Option<usize> {
    let (height, sigma) = match (motion, &chain.heights_mm) {
        (Motion::Spatial, _) => return None,
        (Motion::AtRest, _) => (0.0, FREE_MM),
        (Motion::Planar, None) => return Some(priors.scalar(group, 0.0, 1.0)),
        (Motion::Planar, Some(told)) if told.iter().all(|&mm| mm == 0.0) => (0.0, LEVEL_SIGMA_MM),
        (Motion::Planar, Some(told)) => (told[role], CALIPER_SIGMA_MM),
    };
    Some(priors.scalar(gaussian(Cause::Heights), height, sigma))
}
