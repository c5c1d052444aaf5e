//! How a curled or stretched marker departs from a homography.
//!
//! The pattern is displaced by the mid-side shape functions of an eight-node quadrilateral. They are
//! zero at the corners, so the homography still says where those are.

use std::array::from_fn;

use crate::simd::Lanes;

/// The ways to bend along one axis.
pub const MODES: usize = 4;

/// For each axis, the amplitude of each mode, in cells.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bend(pub [[f32; MODES]; 2]);

/// Each mode's height at a place in the marker's square.
#[inline]
pub fn modes([p, q]: [Lanes; 2]) -> [Lanes; MODES] {
    let (across, down) = (Lanes::splat(1.0) - p * p, Lanes::splat(1.0) - q * q);
    [across, down, across * q, down * p]
}

impl Bend {
    /// How far from the homography's place, in cells, a pixel finds its part of the pattern.
    #[inline]
    pub fn at(&self, place: [Lanes; 2]) -> [Lanes; 2] {
        let modes = modes(place);
        self.0.map(|amplitudes| {
            let terms: [Lanes; MODES] = from_fn(|i| modes[i] * Lanes::splat(amplitudes[i]));
            (terms[0] + terms[1]) + (terms[2] + terms[3])
        })
    }

    /// The greatest displacement along an axis, in cells: at the centre, or the middle of a side.
    pub fn depth(&self) -> f32 {
        let along = |[a, b, c, d]: [f32; MODES]| {
            (a + b).abs().max(a.abs() + c.abs()).max(b.abs() + d.abs())
        };
        along(self.0[0]).max(along(self.0[1]))
    }
}
