//! The values of the shared unknowns. Each is found by the name that the layout gives its block.

use std::ops::{Index, IndexMut};

/// The place of `N` unknowns that belong together. A lone unknown has a plain index.
#[derive(Clone, Copy, Debug)]
pub struct Block<const N: usize>(pub(super) usize);

impl<const N: usize> Block<N> {
    pub fn indices(self) -> [usize; N] {
        std::array::from_fn(|i| self.0 + i)
    }
}

#[derive(Clone, Default)]
pub struct Values(pub Vec<f64>);

impl Values {
    /// An imperfection that has no unknown is zero.
    pub fn or_zero(&self, unknown: Option<usize>) -> f64 {
        unknown.map_or(0.0, |unknown| self[unknown])
    }
}

impl Index<usize> for Values {
    type Output = f64;

    fn index(&self, unknown: usize) -> &f64 {
        &self.0[unknown]
    }
}

impl<const N: usize> Index<Block<N>> for Values {
    type Output = [f64; N];

    fn index(&self, block: Block<N>) -> &[f64; N] {
        &self.0[block.0..].as_chunks().0[0]
    }
}

impl<const N: usize> IndexMut<Block<N>> for Values {
    fn index_mut(&mut self, block: Block<N>) -> &mut [f64; N] {
        &mut self.0[block.0..].as_chunks_mut().0[0]
    }
}
