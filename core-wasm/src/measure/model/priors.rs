//! What is expected of each shared unknown before the footage is seen.
//!
//! Most rigs are good in most respects, and a few are far off in one. So a flaw has several priors,
//! from "built well" to "built anyhow", and the footage's evidence chooses between them.

use std::ops::Range;

use crate::measure::budget::Cause;

/// A standard deviation, and the probability that it is the one that holds.
pub type Scale = (f64, f64);

/// Unknowns that are off by alike amounts.
#[derive(Clone, Copy, Debug)]
pub struct Flaw {
    pub cause: Cause,
    /// From the narrowest to the widest.
    pub scales: &'static [Scale],
    /// The log odds by which the evidence must favour a wider scale for the readings to use it.
    pub reluctance: f64,
}

const fn flaw(cause: Cause, scales: &'static [Scale]) -> Flaw {
    Flaw {
        cause,
        scales,
        reluctance: 1.0,
    }
}

/// An unknown with one prior, whose standard deviation is its unit.
pub const fn stated(cause: Cause) -> Flaw {
    flaw(cause, &[(1.0, 1.0)])
}

/// Of k1 and k2, with radii in picture widths: corrected in the camera, ordinary, and wide.
pub const DISTORTION: Flaw = flaw(Cause::Lens, &[(0.002, 0.3), (0.06, 0.4), (0.8, 0.3)]);
/// What is left of that after a calibration, which is now and then another camera's.
pub const CALIBRATED_DISTORTION: Flaw =
    flaw(Cause::Lens, &[(0.002, 0.9), (0.03, 0.09), (0.5, 0.01)]);
/// Of a calibrated focal length's logarithm: refocusing changes it a little, and zooming much.
pub const CALIBRATED_FOCAL: Flaw = flaw(Cause::Lens, &[(0.002, 0.8), (0.02, 0.18), (0.6, 0.02)]);
/// Of the principal point, in picture widths: as built or as calibrated, and in a cropped picture.
pub const CENTER: Flaw = flaw(Cause::Lens, &[(0.01, 0.97), (0.15, 0.03)]);
pub const CALIBRATED_CENTER: Flaw = flaw(Cause::Lens, &[(0.002, 0.99), (0.1, 0.01)]);
/// In seconds: a global shutter, or a rolling one. Phones take 5 to 33 ms.
pub const READOUT: Flaw = flaw(Cause::Shutter, &[(2e-5, 0.5), (0.03, 0.5)]);

/// In radians, against the reference: on the same board, aligned by eye, and anyhow.
pub const TILT: Flaw = flaw(Cause::Plane, &[(0.0005, 0.3), (0.02, 0.35), (0.2, 0.35)]);
/// In mm, from the reference's plane. One still camera sees it only if both sizes are known.
pub const STANDOFF: Flaw = flaw(Cause::Plane, &[(0.02, 0.5), (25.0, 0.5)]);
/// In radians: on one flat card, taped with care, and taped on a soft body.
pub const LEAN: Flaw = flaw(
    Cause::Plane,
    &[(0.001, 0.3), (0.015, 0.3), (0.1, 0.37), (0.4, 0.03)],
);
/// The sag at a marker's edge, in half sides: flat, curled, and round a finger.
pub const WRAP: Flaw = flaw(Cause::Plane, &[(0.0005, 0.5), (0.02, 0.25), (0.15, 0.25)]);

/// In mm. Sizes show a height only to a millimetre, and believing them makes a level rig worse; so
/// the markers count as level unless the evidence is strong, and the doubt goes to the uncertainty.
pub const UNKNOWN_HEIGHTS: Flaw = Flaw {
    reluctance: 8.0,
    ..flaw(Cause::Heights, &[(0.02, 0.05), (1.0, 0.93), (5.0, 0.02)])
};
/// With the sizes surveyed, they do show the heights.
pub const SURVEYED_HEIGHTS: Flaw = flaw(Cause::Heights, &[(0.02, 0.2), (1.5, 0.7), (6.0, 0.1)]);
/// Of the logarithm of a side. Equal markers on real printed boards differ by 0.12% to 0.39%; or
/// they are of two sizes.
pub const SIZE: Flaw = flaw(Cause::Heights, &[(0.0025, 0.9), (0.3, 0.1)]);
/// The same where sizes give depths, and the reference shows how well the printer did.
pub const PRINTED_SIZE: Flaw = flaw(
    Cause::Heights,
    &[(0.0005, 0.25), (0.0015, 0.4), (0.004, 0.3), (0.3, 0.05)],
);
/// One camera would take a marker of another size for one at another depth, so it must be told.
pub const ONE_PRINTED_SIZE: Flaw = flaw(Cause::Heights, PRINTED_SIZE.scales.split_at(3).0);
/// How far a marker steadily looks from square: noise that a codec has frozen, ink and sharpening,
/// and a body that stretches.
pub const SKEW: Flaw = flaw(
    Cause::Misfit,
    &[
        (0.0003, 0.25),
        (0.001, 0.3),
        (0.003, 0.3),
        (0.01, 0.1),
        (0.03, 0.05),
    ],
);

/// The same for what all markers have in common, as a printer spreads ink more along one axis.
/// Their centres do not share it, so it must not be taken for a stretched reference.
pub const PRINT_SKEW: Flaw = flaw(Cause::Misfit, &[(0.0002, 0.4), (0.003, 0.45), (0.01, 0.15)]);

/// Of the reference's width against its height: printed true, by an office printer, and misstated.
pub const REFERENCE_STRETCH: Flaw = flaw(
    Cause::Reference,
    &[(0.0001, 0.45), (0.002, 0.45), (0.04, 0.1)],
);
/// Of its markers' places, in sides of the reference: on one sheet, on a poor print, and by hand.
pub const REFERENCE_PLACES: Flaw = flaw(
    Cause::Reference,
    &[(0.00005, 0.5), (0.0007, 0.35), (0.01, 0.15)],
);
/// Of their lean in radians: glued to a board, lying on a table, and curled.
pub const REFERENCE_CURL: Flaw = flaw(
    Cause::Reference,
    &[(0.0005, 0.45), (0.01, 0.4), (0.06, 0.15)],
);

#[derive(Clone)]
pub struct Group {
    pub flaw: Flaw,
    pub members: Vec<usize>,
}

/// The shared unknowns, in the order of their vector.
#[derive(Clone, Default)]
pub struct Priors {
    pub means: Vec<f64>,
    /// An unknown's standard deviation is its group's scale times this.
    pub units: Vec<f64>,
    pub groups: Vec<Group>,
}

impl Priors {
    /// Begins a group, and gives its number.
    pub fn group(&mut self, flaw: Flaw) -> usize {
        self.groups.push(Group {
            flaw,
            members: Vec::new(),
        });
        self.groups.len() - 1
    }

    /// Adds unknowns with these means, and gives the first one's index.
    pub fn add(&mut self, group: usize, means: &[f64], unit: f64) -> usize {
        let range: Range<usize> = self.means.len()..self.means.len() + means.len();
        self.groups[group].members.extend(range.clone());
        self.means.extend(means);
        self.units.resize(range.end, unit);
        range.start
    }

    /// The same, as a group of their own.
    pub fn add_alone(&mut self, flaw: Flaw, means: &[f64], unit: f64) -> usize {
        let group = self.group(flaw);
        self.add(group, means, unit)
    }

    /// Each unknown's standard deviation, given each group's choice of scale.
    pub fn sigmas(&self, choice: &[usize]) -> Vec<f64> {
        let mut sigmas = self.units.clone();
        for (group, &scale) in self.groups.iter().zip(choice) {
            group
                .members
                .iter()
                .for_each(|&i| sigmas[i] *= group.flaw.scales[scale].0);
        }
        sigmas
    }
}
