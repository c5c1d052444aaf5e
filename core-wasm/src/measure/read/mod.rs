//! The third stage: one frame's estimates, with a model or without, and the readings that they give.

pub mod adjusted;
mod continuity;
pub mod findings;
mod hinge_center;
pub mod unadjusted;
mod uncertainty;

use super::budget::{Cause, MeanBudget};
use super::estimate::Estimate;
use super::frame::Frame;
use super::model::misfit::MOST_NOISE;
use super::model::{FitError, Model};
use super::plane::Plane;
use super::reading::{ChainReading, Gap, Notice, Quantities};
use super::rig::{Motion, Rig};
use adjusted::Measured;
use continuity::Continuity;

/// A reading less sure than this, in degrees, could be two degrees off, and is left out.
const MOST_SIGMA_DEG: f64 = 0.7;
/// Markers that are out of shape by more than this share, beyond their noise, leave their plane.
const OUT_OF_PLANE: f64 = 0.005;

/// Reads frames in order. For each chain it keeps what must be continuous, and the mean budget.
pub struct Reader(Vec<(Continuity, MeanBudget)>);

impl Reader {
    pub fn new(rig: &Rig) -> Self {
        Self(vec![Default::default(); rig.chains.len()])
    }

    pub fn read_unadjusted(
        &mut self,
        rig: &Rig,
        frame: &Frame,
        planes: &[Plane],
    ) -> Vec<ChainReading> {
        self.read(frame, |chain| {
            unadjusted::estimate(rig, frame, chain, &planes[chain])
        })
    }

    pub fn read_adjusted(
        &mut self,
        rig: &Rig,
        frame: &Frame,
        mut measured: Result<Measured, FitError>,
    ) -> Vec<ChainReading> {
        self.read(frame, |chain| {
            let estimate = measured
                .as_mut()
                .map(|measured| measured.chains[chain].take());
            match estimate {
                Ok(Some(estimate)) => estimate,
                Ok(None) if frame.chains[chain].is_usable() => Err(Gap::Misfit),
                Err(&mut cause) if frame.chains[chain].is_usable() => Err(Gap::Unsolved { cause }),
                // Points without a reference have no plane for a model to start from.
                _ => unadjusted::estimate(rig, frame, chain, &Plane::UNCORRECTED),
            }
        })
    }

    fn read(
        &mut self,
        frame: &Frame,
        mut estimate: impl FnMut(usize) -> Result<Estimate, Gap>,
    ) -> Vec<ChainReading> {
        let mut readings = Vec::new();
        for (index, (continuity, mean_budget)) in self.0.iter_mut().enumerate() {
            let (chain, estimate) = (&frame.chains[index], estimate(index));
            let to_plane = estimate
                .as_ref()
                .ok()
                .and_then(|estimate| estimate.to_plane);
            continuity.wants_zero |= frame.sets_zero;
            let (quantities, gap) = match estimate {
                Ok(estimate) if estimate.sigma.to_degrees() <= MOST_SIGMA_DEG => {
                    estimate.budget.inspect(|budget| mean_budget.add(budget));
                    let centers = chain
                        .numbered()
                        .map(|(_, marker)| frame.format.as_captured(marker.center.into()));
                    let points_px = chain.markers.is_ok().then(|| centers.collect());
                    let angles = continuity.angles(&estimate.chain);
                    (Some(Quantities::new(&estimate, &angles, points_px)), None)
                }
                Ok(_) => (None, Some(Gap::Noise)),
                Err(gap) => (None, Some(gap)),
            };
            readings.push(ChainReading {
                quantities,
                gap,
                plane: chain.plane,
                to_plane: to_plane.map(|map| map.0),
            });
        }
        readings
    }

    /// Makes the readings so far count for only this share, so that the budgets follow a live rig.
    pub fn fade(&mut self, share: f64) {
        self.0.iter_mut().for_each(|(_, budget)| budget.fade(share));
    }

    pub fn budgets_deg(&self) -> Vec<Vec<(Cause, f64)>> {
        self.0
            .iter()
            .map(|(_, budget)| budget.parts_deg())
            .collect()
    }
}

pub fn leaves_plane(model: &Model) -> Option<Notice> {
    let is_planar = model.calibration.layout.rig.motion == Motion::Planar;
    (is_planar && model.calibration.noise > MOST_NOISE && model.deformation > OUT_OF_PLANE)
        .then_some(Notice::LeavesPlane)
}
