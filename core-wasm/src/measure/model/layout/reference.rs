//! The reference's unknowns: its stretch, and each marker's place, size and curl.

use nalgebra::Vector2;

use super::{
    Common, FREE_LOG_SIZE, FREE_TURN, Layout, MarkerUnknowns, ReferenceUnknowns, in_plane,
    median_half_side,
};
use crate::measure::budget::Cause;
use crate::measure::model::priors::{self, stated};
use crate::measure::outline::turn_of;
use crate::measure::plane::fit::InPlane;
use crate::measure::shot::Shot;

/// A reference that curls by an angle rises at its corners by this share of its side times that.
const RISE_PER_CURL: f64 = 0.1;

impl Layout {
    pub(super) fn reference_unknowns(&mut self, shot: &Shot) -> ReferenceUnknowns {
        let chain = (0..shot.chains.len()).find_map(|chain| in_plane(shot, chain));
        let by_markers = chain.map_or(1.0, |seen| {
            self.marker_mm() / (2.0 * median_half_side(&seen))
        });
        ReferenceUnknowns {
            stretch: self
                .priors
                .add_alone(priors::REFERENCE_STRETCH, &[0.0], 1.0),
            unit_mm: self.setup.rig.unit_mm().unwrap_or(by_markers),
            middle: Vector2::from(self.setup.rig.reference_corners(shot.sense)[2]) / 2.0,
            sense: shot.sense,
        }
    }

    pub(super) fn add_reference_markers(&mut self, shots: &[&Shot], common: Common) {
        let Some(ReferenceUnknowns {
            unit_mm,
            middle,
            sense,
            ..
        }) = self.reference
        else {
            return;
        };
        let seen = |corner: usize| {
            shots.iter().find_map(|shot| {
                let (_, outline) = shot.corners.iter().find(|(other, _)| *other == corner)?;
                Some(InPlane::of(&shot.chains[0].to_plane?, outline))
            })
        };
        let priors = &mut self.priors;
        let half_side = median_half_side(&(0..4).filter_map(seen).collect::<Vec<_>>());
        let common_size = priors.add_alone(
            stated(Cause::Reference),
            &[(half_side * unit_mm).ln()],
            FREE_LOG_SIZE,
        );
        let (places, curl) = (
            priors.group(priors::REFERENCE_PLACES),
            priors.group(priors::REFERENCE_CURL),
        );
        for (corner, place) in self
            .setup
            .rig
            .reference_corners(sense)
            .into_iter()
            .enumerate()
        {
            let size = priors.add(common.printed_size, &[0.0], 1.0);
            priors.add(common.skew, &[0.0; 2], 1.0);
            let mount = Some(priors.add(curl, &[0.0], RISE_PER_CURL * unit_mm));
            priors.add(curl, &[0.0; 2], 1.0);
            let place = Some(priors.add(
                places,
                ((Vector2::from(place) - middle) * unit_mm).as_slice(),
                unit_mm,
            ));
            priors.add_alone(
                stated(Cause::Reference),
                &[seen(corner).map_or(0.0, |seen| turn_of(&seen.shape))],
                FREE_TURN,
            );
            self.markers.push(MarkerUnknowns {
                chain: None,
                common_size,
                size,
                mount,
                place,
                wrap: None,
            });
        }
    }
}
