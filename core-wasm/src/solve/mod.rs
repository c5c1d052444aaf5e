//! The one non-linear least-squares solver: Levenberg-Marquardt over unknowns that all frames
//! share and unknowns of each frame's own, which are eliminated by their Schur complement.
//!
//! A problem states its residuals with their Jacobian, already divided by their standard
//! deviations, and how a step moves its unknowns. It knows nothing of damping or covariance.
//! Among the shared unknowns and among a frame's, it puts last those that bear on all the others.

mod equations;
mod factor;
mod levenberg_marquardt;
mod normal;
#[cfg(test)]
mod tests;

pub use equations::{Column, Equations, Loss, Unknown};
pub use factor::Factor;
pub use levenberg_marquardt::{
    InfeasibleStart, Solution, Stop, Termination, minimise, minimise_dense,
};
pub use normal::{FrameBlock, NormalEquations};

/// A sum of squared residuals. A step is any local parametrisation, such as a small rotation.
pub trait Problem {
    type Shared: Clone;
    type Frame: Clone;

    fn shared_unknowns(&self) -> usize;

    fn frame_unknowns(&self, frame: &Self::Frame) -> usize;

    /// Adds the residuals that involve no frame: the priors, as a rule. `None` rejects the step.
    fn shared_residuals(&self, _shared: &Self::Shared, _equations: &mut Equations) -> Option<()> {
        Some(())
    }

    /// Adds one frame's residuals. `None`, as for a point behind the camera, rejects the step.
    fn frame_residuals(
        &self,
        index: usize,
        shared: &Self::Shared,
        frame: &Self::Frame,
        equations: &mut Equations,
    ) -> Option<()>;

    fn step_shared(&self, shared: &Self::Shared, step: &[f64]) -> Option<Self::Shared>;

    fn step_frame(&self, frame: &Self::Frame, step: &[f64]) -> Option<Self::Frame>;
}
