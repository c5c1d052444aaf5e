//! The Cholesky factorisation of a matrix's leading block. Most fits use little more than half of
//! the unknowns, and a fixed-size solver would spend four fifths of its time on the rest.

use super::equations::{Vector, unknown};

/// Row by row; only the lower triangle counts.
pub type Triangle = [[f64; unknown::COUNT]; unknown::COUNT];

pub struct Cholesky {
    size: usize,
    /// With the reciprocals on its diagonal.
    lower: Triangle,
}

impl Cholesky {
    /// `None` unless the first `size` rows and columns are positive definite.
    pub fn new(matrix: &Triangle, size: usize) -> Option<Self> {
        let mut lower = *matrix;
        for j in 0..size {
            let (above, below) = lower.split_at_mut(j + 1);
            let pivot_row = &mut above[j];
            let pivot = pivot_row[j] - dot(&pivot_row[..j], pivot_row);
            pivot_row[j] = (pivot > 0.0).then(|| pivot.sqrt().recip())?;
            for row in &mut below[..size - j - 1] {
                row[j] = (row[j] - dot(&pivot_row[..j], row)) * pivot_row[j];
            }
        }
        Some(Self { size, lower })
    }

    /// The unknowns beyond the block come out as zero.
    pub fn solve(&self, right: &Vector) -> Vector {
        let mut solution = self.forward(right, 0);
        let x = solution.as_mut_slice();
        for (i, row) in self.lower[..self.size].iter().enumerate().rev() {
            x[i] *= row[i];
            let known = x[i];
            for (x, factor) in x[..i].iter_mut().zip(row) {
                *x -= factor * known;
            }
        }
        solution
    }

    /// The first `N` rows and columns of the inverse.
    pub fn leading_inverse<const N: usize>(&self) -> nalgebra::SMatrix<f64, N, N> {
        let columns: [Vector; N] = std::array::from_fn(|i| self.forward(&Vector::ith(i, 1.0), i));
        let mut inverse = nalgebra::SMatrix::zeros();
        for (i, j) in (0..N).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            let [a, b] = [i, j].map(|k| &columns[k].as_slice()[i..self.size]);
            inverse[(i, j)] = dot(a, b);
            inverse[(j, i)] = inverse[(i, j)];
        }
        inverse
    }

    /// Forward substitution, where `right` is zero before `first`.
    fn forward(&self, right: &Vector, first: usize) -> Vector {
        let mut x = Vector::zeros();
        for (i, row) in self.lower[..self.size].iter().enumerate().skip(first) {
            x[i] = (right[i] - dot(&row[first..i], &x.as_slice()[first..])) * row[i];
        }
        x
    }
}

/// Over the length of the shorter.
#[inline]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
