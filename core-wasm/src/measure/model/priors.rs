//! What is expected of each shared unknown before the footage is seen.
//!
//! Most rigs are good in most respects, and a few are far off in one. So a prior is a mixture of
//! Gaussians, from "built well" to "built anyhow", and the footage's evidence chooses between them.

use std::ops::RangeInclusive;

use super::values::Block;
use crate::measure::budget::Cause;

/// A standard deviation, and the probability that it is the one that holds.
pub type Scale = (f64, f64);

/// A scale mixture: the prior of unknowns that are off by alike amounts.
#[derive(Clone, Copy, Debug)]
pub struct Mixture {
    pub cause: Cause,
    /// From the narrowest to the widest.
    pub scales: &'static [Scale],
    /// The log odds by which the evidence must favour a wider scale for the readings to use it.
    pub reluctance: f64,
}

const fn mixture(cause: Cause, scales: &'static [Scale]) -> Mixture {
    Mixture {
        cause,
        scales,
        reluctance: 1.0,
    }
}

/// Of k1 and k2, with radii in picture widths: corrected in the camera, ordinary, and wide.
pub const DISTORTION: Mixture = mixture(Cause::Lens, &[(0.002, 0.3), (0.06, 0.4), (0.8, 0.3)]);
/// What is left of that after a calibration, which is now and then another camera's.
pub const CALIBRATED_DISTORTION: Mixture =
    mixture(Cause::Lens, &[(0.002, 0.9), (0.03, 0.09), (0.5, 0.01)]);
/// Of a calibrated focal length's logarithm: refocusing changes it a little, and zooming much.
pub const CALIBRATED_FOCAL: Mixture =
    mixture(Cause::Lens, &[(0.002, 0.8), (0.02, 0.18), (0.6, 0.02)]);
/// Of the principal point, in picture widths: as built or as calibrated, and in a cropped picture.
pub const CENTER: Mixture = mixture(Cause::Lens, &[(0.01, 0.97), (0.15, 0.03)]);
pub const CALIBRATED_CENTER: Mixture = mixture(Cause::Lens, &[(0.002, 0.99), (0.1, 0.01)]);
/// In seconds: a global shutter, or a rolling one. Phones take 5 to 33 ms.
pub const READOUT: Mixture = mixture(Cause::Shutter, &[(2e-5, 0.5), (0.03, 0.5)]);

/// In radians, against the reference: on the same board, aligned by eye, and anyhow.
pub const TILT: Mixture = mixture(Cause::Plane, &[(0.0005, 0.3), (0.02, 0.35), (0.2, 0.35)]);
/// In mm, from the reference's plane. One still camera sees it only if both sizes are known.
pub const STANDOFF: Mixture = mixture(Cause::Plane, &[(0.02, 0.5), (25.0, 0.5)]);
/// In radians: on one flat card, taped with care, and taped on a soft body.
pub const LEAN: Mixture = mixture(
    Cause::Plane,
    &[(0.001, 0.3), (0.015, 0.3), (0.1, 0.37), (0.4, 0.03)],
);
/// In radians of lean for a radian of bend: on a rigid link, on a soft body, and coming off.
pub const DRIFT: Mixture = mixture(Cause::Plane, &[(0.0003, 0.5), (0.02, 0.3), (0.1, 0.2)]);
/// The sag at a marker's edge, in half sides: flat, curled, and round a finger.
pub const WRAP: Mixture = mixture(Cause::Plane, &[(0.0005, 0.5), (0.02, 0.25), (0.15, 0.25)]);

/// In mm. Sizes show a height only to a millimetre, and believing them makes a level rig worse; so
/// the markers count as level unless the evidence is strong, and the doubt goes to the uncertainty.
pub const UNKNOWN_HEIGHTS: Mixture = Mixture {
    reluctance: 8.0,
    ..mixture(Cause::Heights, &[(0.02, 0.05), (1.0, 0.93), (5.0, 0.02)])
};
/// With the sizes surveyed, they do show the heights.
pub const SURVEYED_HEIGHTS: Mixture =
    mixture(Cause::Heights, &[(0.02, 0.2), (1.5, 0.7), (6.0, 0.1)]);
/// Of the logarithm of a side. Equal markers on real printed boards differ by 0.12% to 0.39%; or
/// they are of two sizes.
pub const SIZE: Mixture = mixture(Cause::Heights, &[(0.0025, 0.9), (0.3, 0.1)]);
/// The same where sizes give depths, and the reference shows how well the printer did.
pub const PRINTED_SIZE: Mixture = mixture(
    Cause::Heights,
    &[(0.0005, 0.25), (0.0015, 0.4), (0.004, 0.3), (0.3, 0.05)],
);
/// One camera would take a marker of another size for one at another depth, so it must be told.
pub const ONE_PRINTED_SIZE: Mixture = mixture(Cause::Heights, PRINTED_SIZE.scales.split_at(3).0);
/// How far a marker steadily looks from square: noise that a codec has frozen, ink and sharpening,
/// and a body that stretches.
pub const SKEW: Mixture = mixture(
    Cause::Misfit,
    &[
        (0.0003, 0.25),
        (0.001, 0.3),
        (0.003, 0.3),
        (0.01, 0.1),
        (0.03, 0.05),
    ],
);

/// Of the reference's width against its height: printed true, by an office printer, and misstated.
pub const REFERENCE_STRETCH: Mixture = mixture(
    Cause::Reference,
    &[(0.0001, 0.45), (0.002, 0.45), (0.04, 0.1)],
);
/// Of its markers' places, in sides of the reference: on one sheet, on a poor print, and by hand.
pub const REFERENCE_PLACES: Mixture = mixture(
    Cause::Reference,
    &[(0.00005, 0.5), (0.0007, 0.35), (0.01, 0.15)],
);
/// Of their lean in radians: glued to a board, lying on a table, and curled.
pub const REFERENCE_CURL: Mixture = mixture(
    Cause::Reference,
    &[(0.0005, 0.45), (0.01, 0.4), (0.06, 0.15)],
);

/// What is physically possible for an unknown. A fit that goes beyond has found a wrong model.
pub type Bound = (usize, RangeInclusive<f64>);

/// Unknowns whose prior takes one scale for them all.
#[derive(Clone)]
pub struct Group {
    pub prior: Mixture,
    pub members: Vec<usize>,
}

impl Group {
    pub fn widest(&self) -> usize {
        self.prior.scales.len() - 1
    }
}

/// The shared unknowns, in the order of their vector.
#[derive(Clone, Default)]
pub struct Priors {
    pub means: Vec<f64>,
    /// An unknown's standard deviation is its group's scale times this.
    pub units: Vec<f64>,
    pub groups: Vec<Group>,
}

#[derive(Clone, Copy)]
pub struct GroupId(usize);

/// What new unknowns can join: a group, or a prior, which begins a group of their own.
pub trait Grouping {
    fn group(self, priors: &mut Priors) -> GroupId;
}

impl Grouping for GroupId {
    fn group(self, _: &mut Priors) -> GroupId {
        self
    }
}

impl Grouping for Mixture {
    fn group(self, priors: &mut Priors) -> GroupId {
        priors.group(self)
    }
}

/// A cause alone gives a single Gaussian, whose standard deviation is the unknowns' unit.
impl Grouping for Cause {
    fn group(self, priors: &mut Priors) -> GroupId {
        priors.group(mixture(self, &[(1.0, 1.0)]))
    }
}

impl Priors {
    pub fn group(&mut self, prior: Mixture) -> GroupId {
        let members = Vec::new();
        self.groups.push(Group { prior, members });
        GroupId(self.groups.len() - 1)
    }

    /// Adds unknowns with these means.
    pub fn block<const N: usize>(
        &mut self,
        to: impl Grouping,
        means: [f64; N],
        unit: f64,
    ) -> Block<N> {
        let (GroupId(group), block) = (to.group(self), Block(self.means.len()));
        self.groups[group].members.extend(block.indices());
        self.means.extend(means);
        self.units.extend([unit; N]);
        block
    }

    pub fn scalar(&mut self, to: impl Grouping, mean: f64, unit: f64) -> usize {
        self.block(to, [mean], unit).0
    }

    pub fn group_of(&self, unknown: usize) -> Option<usize> {
        self.groups
            .iter()
            .position(|group| group.members.contains(&unknown))
    }

    /// Each unknown's standard deviation, given each group's choice of scale.
    pub fn sigmas(&self, choice: &[usize]) -> Vec<f64> {
        let mut sigmas = self.units.clone();
        for (group, &scale) in self.groups.iter().zip(choice) {
            for &i in &group.members {
                sigmas[i] *= group.prior.scales[scale].0;
            }
        }
        sigmas
    }
}
