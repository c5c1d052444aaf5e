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
use crate::measure::model::priors::{self, GroupId, Priors};
use crate::measure::plane::fit::{InPlane, turn_of};
use crate::measure::rig::{Chain, MarkerPrior, Motion};
use crate::refine::pattern::Pattern;
use crate::track::observation::UNKNOWN_TURN;
use crate::track::target::Kind;

/// Of heights in mm: on one flat face, by the thickness of tape; and as calipers give them.
const LEVEL_SIGMA_MM: f64 = 0.02;
const CALIPER_SIGMA_MM: f64 = 0.03;
/// Of a stated marker size against a stated reference size: both are read off a ruler or a print.
const STATED_SIZE_SIGMA: f64 = 0.002;
/// A marker's apparent size depends on focus and exposure by this share, whatever a survey found.
const LEAST_SIZE_SIGMA: f64 = 0.0002;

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
        let first_sight = frame.and_then(|frame| self.first_sight(frame, index));
        let seen = first_sight.as_deref();
        let pivot = seen.map_or(Vector2::zeros(), |seen| seen[seen.len() / 2].place);
        let common_size = self.add_common_size(seen);
        let (rig, chain, priors) = (&self.rig, &self.rig.chains[index], &mut self.priors);
        // Without a reference, the first chain's plane is the world's.
        let is_free = self.reference.is_some() || index > 0;
        let plane = (rig.motion == Motion::Planar && is_free).then(|| PlaneUnknowns {
            tilt: priors.block(priors::TILT, [0.0; 2], 1.0),
            standoff: priors.scalar(priors::STANDOFF, 0.0, 1.0),
        });
        let shows_heights = chain.is_surveyed() || !self.has_one_camera;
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
            let pattern = chain.target.pattern(role, &rig.dictionary);
            let print = pattern
                .map(|pattern| add_print(priors, chain, role, rig.motion, &groups, &pattern));
            let at_rest = seen.filter(|_| rig.motion == Motion::AtRest);
            let place = at_rest.map(|seen| PlaceUnknowns {
                position: priors.block(Cause::Plane, (seen[role].place - pivot).into(), FREE_MM),
                turn: priors.scalar(Cause::Plane, turn_of(&seen[role].shape), UNKNOWN_TURN),
                stretch: None,
            });
            self.markers.push(MarkerUnknowns {
                chain: Some(index),
                print,
                height: add_height(priors, chain, role, rig.motion, groups.heights),
                place,
            });
        }
        // One camera may find depths from the lengths of the links.
        let has_links = self.is_monocular() && !self.rig.is_of_hinges();
        let linked = seen.filter(|_| has_links).unwrap_or_default();
        for (role, pair) in linked.windows(2).enumerate() {
            let (length, priors) = ((pair[1].place - pair[0].place).norm(), &mut self.priors);
            self.links.push(Link {
                chain: index,
                role,
                log_length: priors.scalar(Cause::Heights, length.ln(), FREE_LOG_SIZE),
                shortening: priors.scalar(Cause::Heights, SHORTENING.0, SHORTENING.1),
            });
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

    /// A chain's markers in the world, as one frame shows them.
    fn first_sight(&self, frame: &Frame, chain: usize) -> Option<Vec<InPlane>> {
        let mut seen = frame.chains[chain].in_plane()?;
        let by_size = unit_mm_by_size(&seen, self.assumed_half_side());
        let (unit_mm, origin) = match &self.reference {
            Some(reference) if frame.has_reference() => (reference.unit_mm, reference.middle),
            _ => (by_size, Vector2::zeros()),
        };
        for marker in &mut seen {
            marker.place = (marker.place - origin) * unit_mm;
            marker.jacobian *= unit_mm;
            marker.shape *= unit_mm;
        }
        Some(seen)
    }

    /// Adds the size that a chain's markers have in common.
    fn add_common_size(&mut self, seen: Option<&[InPlane]>) -> usize {
        let (rig, assumed) = (&self.rig, self.assumed_half_side());
        let has_both_sizes = rig.marker_size_mm.is_some() && rig.unit_mm().is_some();
        let seen = seen.map(median_half_side).filter(|&mm| mm > 0.0);
        let (mean, sigma) = match self.reference {
            Some(_) if has_both_sizes => (assumed, STATED_SIZE_SIGMA),
            Some(_) => (seen.unwrap_or(assumed), FREE_LOG_SIZE),
            // The first size is then what sets the world's scale.
            None if self.markers.iter().all(|marker| marker.print.is_none()) => {
                (assumed, STATED_SIZE_SIGMA)
            }
            None => (assumed, FREE_LOG_SIZE),
        };
        self.priors.scalar(Cause::Heights, mean.ln(), sigma)
    }
}

/// A marker's size and lean: each as earlier footage has taught it, or else as one of its group.
fn add_print(
    priors: &mut Priors,
    chain: &Chain,
    role: usize,
    motion: Motion,
    groups: &Groups,
    pattern: &Pattern,
) -> PrintUnknowns {
    let wrap = priors.block(groups.wraps, [0.0; 3], 1.0);
    // A survey starts afresh, and is there to find the sizes.
    let is_survey = motion == Motion::AtRest;
    let learnt = match chain.markers.get(role) {
        Some(learnt) if !is_survey => *learnt,
        _ => MarkerPrior::default(),
    };
    let size = match learnt.relative_size {
        _ if is_survey => priors.scalar(Cause::Heights, 0.0, FREE_LOG_SIZE),
        Some([size, sigma]) => {
            priors.scalar(Cause::Heights, size.ln(), sigma.hypot(LEAST_SIZE_SIGMA))
        }
        None => priors.scalar(groups.sizes, 0.0, 1.0),
    };
    let lean = match learnt.lean_deg.map(|lean| lean.map(f64::to_radians)) {
        _ if motion == Motion::Spatial => None,
        Some([x, y, sigma]) => Some(priors.block(Cause::Plane, [x, y], sigma)),
        None => Some(priors.block(groups.leans, [0.0; 2], 1.0)),
    };
    PrintUnknowns {
        common_size: groups.common_size,
        size,
        skew: priors.block(groups.skews, [0.0; 2], 1.0),
        lean,
        drift: (motion == Motion::Planar)
            .then(|| Drift(DRIVER_UNITS.map(|unit| priors.block(groups.drifts, [0.0; 3], unit)))),
        wrap: Some((wrap, wrap_basis(pattern))),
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
    Some(priors.scalar(Cause::Heights, height, sigma))
}
