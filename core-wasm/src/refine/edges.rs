//! What a homography makes of a marker that is not flat.
//!
//! A fit takes up what it can of any displacement of the pattern, by least squares over its edges.
//! So the flat fit of a bent marker, and the effect on it of a known sag, are both linear maps.

use nalgebra::{SMatrix, Vector2};

use super::bend::MODES;
use super::fit::Fit;
use super::pattern::Pattern;
use super::placement::{Placement, movement_by_terms};

/// Matches the terms of `Placement::nudged` to each of `N` displacements, which `fields` gives at a
/// point of the marker's square.
pub fn match_terms<const N: usize>(
    pattern: &Pattern,
    fields: impl Fn(Vector2<f64>) -> SMatrix<f64, 2, N>,
) -> Option<Matched<N>> {
    /// Gauss's two points, which are exact for the cubics along an edge.
    const SAMPLES: [f64; 2] = [0.211_324_865, 0.788_675_135];
    let cells = pattern.cells;
    let mut hessian = SMatrix::<f64, 8, 8>::zeros();
    let mut coupling = SMatrix::<f64, 8, N>::zeros();
    let mut own = SMatrix::<f64, N, N>::zeros();
    for (axis, line, cell) in (0..2).flat_map(|axis| {
        (0..=cells).flat_map(move |line| (1..=cells).map(move |cell| (axis, line, cell)))
    }) {
        let side = |line: usize| {
            let (column, row) = [(line, cell), (cell, line)][axis];
            pattern.is_white_from_margin(column, row)
        };
        for along in SAMPLES.into_iter().filter(|_| side(line) != side(line + 1)) {
            let mut point = Vector2::repeat(cell as f64 - 1.0 + along);
            point[axis] = line as f64;
            let point = (point * 2.0 / cells as f64).add_scalar(-1.0);
            let terms = movement_by_terms(point).row(axis).transpose();
            let across = fields(point).row(axis).into_owned();
            hessian += terms * terms.transpose();
            coupling += terms * across;
            own += across.tr_mul(&across);
        }
    }
    let covariance = hessian.try_inverse()?;
    let terms = covariance * coupling;
    Some(Matched {
        terms,
        covariance,
        unmatched: own - coupling.tr_mul(&terms),
    })
}

pub struct Matched<const N: usize> {
    /// For each displacement, the terms that best match it.
    pub terms: SMatrix<f64, 8, N>,
    /// Of the terms alone, for edges of unit variance.
    covariance: SMatrix<f64, 8, 8>,
    /// The normal matrix of what the terms leave of the displacements.
    unmatched: SMatrix<f64, N, N>,
}

impl Fit {
    /// Of a bent marker, the placement that a flat fit would find, and its covariance. The corners
    /// are the least sure points of a bent marker, and this rests on all of its edges.
    pub fn as_flat(&self) -> Option<(Placement, SMatrix<f64, 8, 8>)> {
        let (model, bend) = (&self.model, self.model.bend?);
        let fields = |point: Vector2<f64>| {
            let [p, q]: [f64; 2] = point.into();
            // As `bend::modes`, which is for lanes of pixels.
            let (across, down) = (1.0 - p * p, 1.0 - q * q);
            let heights = [across, down, across * q, down * p];
            SMatrix::<f64, 2, { 2 * MODES }>::from_fn(|axis, mode| {
                heights[mode % MODES] * f64::from(mode / MODES == axis)
            })
        };
        let matched = match_terms(&model.pattern, fields)?;
        let (terms, covariance) = (matched.terms, matched.covariance);
        // A pixel finds its part of the pattern further on, so the pattern appears moved back.
        let amplitudes = SMatrix::<f32, { 2 * MODES }, 1>::from_column_slice(bend.0.as_flattened())
            / -model.pattern.half();
        let with_bend = covariance + terms * matched.unmatched.try_inverse()? * terms.transpose();
        let edge_variance = (self.covariance - model.bend_covariance()).trace() / with_bend.trace();
        let nudge = terms * amplitudes.cast();
        let placement = model.placement.nudged(nudge.as_slice())?;
        Some((placement, covariance * edge_variance))
    }
}
