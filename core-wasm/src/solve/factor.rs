//! The factors L D Lᵀ of a positive definite matrix, without the zeros that lead each row.
//!
//! Those stay zero in L. So blocks of unknowns that meet only in the last few are factored and
//! solved at a cost that grows with their count, and a full matrix costs what it always does.

use std::ops::Range;

use nalgebra::{DMatrix, DVector, DVectorView};

#[derive(Clone)]
pub struct Factor {
    /// Where each row of L, up to its diagonal of ones, stands in `lower`.
    rows: Vec<Range<usize>>,
    lower: Vec<f64>,
    pub diagonal: Vec<f64>,
}

/// Of two slices that end at the same column.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let count = a.len().min(b.len());
    let [a, b] = [a, b].map(|row| DVectorView::from_slice(&row[row.len() - count..], count));
    a.dot(&b)
}

impl Factor {
    /// Of a matrix's upper triangle, with a new diagonal made from each index and entry.
    /// `None` unless that is positive definite.
    pub fn new(matrix: &DMatrix<f64>, diagonal: impl Fn(usize, f64) -> f64) -> Option<Self> {
        let count = matrix.nrows();
        let mut factor = Self {
            rows: Vec::with_capacity(count),
            lower: Vec::with_capacity(8 * count),
            diagonal: Vec::with_capacity(count),
        };
        for i in 0..count {
            let column = &matrix.as_slice()[i * count..][..i];
            let first = column.iter().position(|&entry| entry != 0.0).unwrap_or(i);
            let (start, mut pivot) = (factor.lower.len(), diagonal(i, matrix[(i, i)]));
            factor.lower.extend(&column[first..]);
            let (done, row) = factor.lower.split_at_mut(start);
            for (k, other) in factor.rows[first..].iter().enumerate() {
                row[k] -= dot(&row[..k], &done[other.clone()]);
            }
            for (entry, other) in row.iter_mut().zip(&factor.diagonal[first..]) {
                let ratio = *entry / other;
                pivot -= ratio * std::mem::replace(entry, ratio);
            }
            factor.diagonal.push((pivot > 0.0).then_some(pivot)?);
            factor.rows.push(start..factor.lower.len());
        }
        Some(factor)
    }

    /// The entries of L that end just before the diagonal.
    pub(super) fn row(&self, i: usize) -> &[f64] {
        &self.lower[self.rows[i].clone()]
    }

    pub fn solve(&self, mut vector: DVector<f64>) -> DVector<f64> {
        let x = vector.as_mut_slice();
        // The span outside which `x` is still zero.
        let first = x.iter().position(|&entry| entry != 0.0).unwrap_or(0);
        let mut last = first;
        for i in first..x.len() {
            if i - self.rows[i].len() <= last {
                x[i] -= dot(&x[first..i], self.row(i));
            }
            last = if x[i] == 0.0 { last } else { i };
        }
        (x.iter_mut().zip(&self.diagonal)).for_each(|(entry, pivot)| *entry /= pivot);
        for i in (0..x.len()).rev() {
            let (row, known) = (self.row(i), x[i]);
            for (entry, by) in x[i - row.len()..i].iter_mut().zip(row) {
                *entry -= by * known;
            }
        }
        vector
    }

    /// One column of the inverse.
    pub fn inverse_column(&self, index: usize) -> DVector<f64> {
        let mut unit = DVector::zeros(self.rows.len());
        unit[index] = 1.0;
        self.solve(unit)
    }

    /// Adds to one entry of the matrix's diagonal, without factoring it again.
    pub fn add_to_diagonal(&mut self, index: usize, mut change: f64) {
        // For each column that changes: its index, L⁻¹'s entry for `index`, and its gain.
        let mut changed: Vec<(usize, f64, f64)> = Vec::new();
        for i in index..self.rows.len() {
            let row = &mut self.lower[self.rows[i].clone()];
            let (first, mut rest) = (i - row.len(), f64::from(i == index));
            for &(k, solved, gain) in &changed[changed.partition_point(|of| of.0 < first)..] {
                rest -= solved * row[k - first];
                row[k - first] += gain * rest;
            }
            if rest != 0.0 {
                let pivot = self.diagonal[i] + change * rest * rest;
                changed.push((i, rest, change * rest / pivot));
                change *= std::mem::replace(&mut self.diagonal[i], pivot) / pivot;
            }
        }
    }
}
