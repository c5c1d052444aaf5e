//! The reference's unknowns: its stretch, and each marker's place, size and curl.

use nalgebra::Vector2;

use super::{
    Common, FREE_LOG_SIZE, Layout, MarkerUnknowns, PlaceUnknowns, PrintUnknowns, ReferenceUnknowns,
    median_half_side, unit_mm_by_size,
};
use crate::measure::budget::Cause;
use crate::measure::frame::{ChainFrame, Frame};
use crate::measure::model::priors;
use crate::measure::plane::fit::{InPlane, turn_of};
use crate::track::observation::UNKNOWN_TURN;

/// A reference that curls by an angle rises at its corners by this share of its side times that.
const RISE_PER_CURL: f64 = 0.1;

impl Layout {
    pub(super) fn reference_unknowns(&self, frame: &Frame) -> ReferenceUnknowns {
        let seen = frame.chains.iter().find_map(ChainFrame::in_plane);
        let by_markers = unit_mm_by_size(&seen.unwrap_or_default(), self.assumed_half_side());
        ReferenceUnknowns {
            unit_mm: self.rig.unit_mm().unwrap_or(by_markers),
            middle: Vector2::from(self.rig.reference_corners(frame.sense)[2]) / 2.0,
            sense: frame.sense,
        }
    }

    pub(super) fn add_reference_markers(&mut self, frames: &[&Frame], common: Common) {
        let Some(reference) = &self.reference else {
            return;
        };
        let seen = |corner: usize| {
            frames.iter().find_map(|frame| {
                let (_, marker) = frame.corners.iter().find(|(other, _)| *other == corner)?;
                // With a reference, every chain has its plane.
                Some(InPlane::of(&frame.chains[0].to_plane?, marker))
            })
        };
        let (priors, unit_mm) = (&mut self.priors, reference.unit_mm);
        let half_side = median_half_side(&(0..4).filter_map(seen).collect::<Vec<_>>()) * unit_mm;
        let common_size = priors.scalar(Cause::Reference, half_side.ln(), FREE_LOG_SIZE);
        let stretch = Some(priors.scalar(priors::REFERENCE_STRETCH, 0.0, 1.0));
        let positions = priors.group(priors::REFERENCE_PLACES);
        let curl = priors.group(priors::REFERENCE_CURL);
        for (corner, place) in (0..).zip(self.rig.reference_corners(reference.sense)) {
            let position = (Vector2::from(place) - reference.middle) * unit_mm;
            let turn = seen(corner).map_or(0.0, |seen| turn_of(&seen.shape));
            self.markers.push(MarkerUnknowns {
                chain: None,
                print: Some(PrintUnknowns {
                    common_size,
                    size: priors.scalar(common.printed_size, 0.0, 1.0),
                    skew: priors.block(common.skew, [0.0; 2], 1.0),
                    lean: Some(priors.block(curl, [0.0; 2], 1.0)),
                    drift: None,
                    wrap: None,
                }),
                height: Some(priors.scalar(curl, 0.0, RISE_PER_CURL * unit_mm)),
                place: Some(PlaceUnknowns {
                    position: priors.block(positions, position.into(), unit_mm),
                    turn: priors.scalar(Cause::Reference, turn, UNKNOWN_TURN),
                    stretch,
                }),
            });
        }
    }
}
