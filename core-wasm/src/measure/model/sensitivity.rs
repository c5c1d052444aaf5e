//! How a quantity of one solved frame depends on its picture's noise and on the shared unknowns.

use nalgebra::{DVector, Vector6};

use super::bundle::{Bundle, Free};
use super::keypoints::View;
use super::reconstruction::{Reconstruction, State};
use super::{Calibration, FitError};
use crate::solve::FrameBlock;

pub struct Sensitivity<'a> {
    pub at: Reconstruction<'a>,
    block: FrameBlock,
}

impl<'a> Sensitivity<'a> {
    pub fn new(
        calibration: &'a Calibration,
        views: &'a [View],
        state: &'a State,
    ) -> Result<Self, FitError> {
        let frames = [views];
        let bundle = Bundle::new(calibration, &frames, Free::Sensitivity);
        let block = FrameBlock::at(&bundle, 0, &calibration.parameters, state);
        Ok(Self {
            at: calibration.reconstruct(views, state),
            block: block.ok_or(FitError::BehindCamera)?,
        })
    }

    /// From a quantity's gradient by a chain's poses: its variance from the frame's noise, and its
    /// gradient by the shared unknowns.
    pub fn propagate(
        &self,
        chain: usize,
        by_poses: &[Vector6<f64>],
    ) -> Result<(f64, DVector<f64>), FitError> {
        let gradient = self.at.by_unknowns(chain, by_poses);
        self.block
            .propagate(&gradient)
            .ok_or(FitError::Undetermined)
    }
}
