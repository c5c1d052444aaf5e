//! The third stage: one frame's estimates, with a model or without, and the readings that they give.

pub mod adjusted;
pub mod continuity;
pub mod findings;
mod hinge_center;
pub mod unadjusted;
mod uncertainty;

use super::budget::{Cause, MeanBudget};
use super::estimate::{ChainPose, Estimate, planar_pose};
use super::frame::Frame;
use super::model::{FitError, MOST_NOISE, Model};
use super::plane::Plane;
use super::reading::{ChainReading, Gap, MOST_TURN_UNCERTAINTY_DEG, Notice, Quantities};
use super::rig::{Motion, Rig};
use crate::geometry::pose::Pose;
use adjusted::Measured;
use continuity::{Continuity, HingeMemory};
use findings::{Findings, RigFindings};

/// A reading less sure than this, in degrees, could be two degrees off, and is left out.
const MOST_SIGMA_DEG: f64 = 0.7;
/// What is not printed is filmed where nothing better is to be had, and may be a few pixels long.
const MOST_BARE_SIGMA_DEG: f64 = 5.0;
/// Markers that are out of shape by more than this share, beyond their noise, leave their plane.
const OUT_OF_PLANE: f64 = 0.005;

/// Reads frames in order.
pub struct Reader {
    chains: Vec<(Continuity, MeanBudget)>,
    /// Whether positions and lone markers count from a reference; `None` before the first reading.
    pub has_reference: Option<bool>,
    /// As the ruler first gave it, so that the camera may move.
    reference_unit_mm: Option<f64>,
    /// Those that have not been handed on.
    pub notices: Vec<Notice>,
}

impl Reader {
    pub fn new(rig: &Rig) -> Self {
        Self {
            chains: vec![Default::default(); rig.chains.len()],
            has_reference: None,
            reference_unit_mm: None,
            notices: Vec::new(),
        }
    }

    pub fn hinges(&mut self) -> impl Iterator<Item = &mut HingeMemory> {
        self.chains
            .iter_mut()
            .map(|(continuity, _)| &mut continuity.hinge)
    }

    pub fn read_adjusted(
        &mut self,
        rig: &Rig,
        frame: &Frame,
        mut measured: Result<Measured, FitError>,
    ) -> Vec<ChainReading> {
        self.read(rig, frame, |chain| {
            let seen = &frame.chains[chain];
            match measured.as_mut().map(|all| all.chains[chain].take()) {
                Ok(Some(estimate)) => estimate,
                Ok(None) if seen.is_usable() => Err(Gap::Misfit),
                Err(&mut cause) if seen.is_usable() => Err(Gap::Unsolved { cause }),
                // Points without a reference have no plane for a model to start from.
                _ => {
                    let plane = seen.plain_plane.as_deref().unwrap_or(&Plane::UNCORRECTED);
                    unadjusted::estimate(rig, frame, chain, plane)
                }
            }
        })
    }

    pub fn read(
        &mut self,
        rig: &Rig,
        frame: &Frame,
        mut estimate: impl FnMut(usize) -> Result<Estimate, Gap>,
    ) -> Vec<ChainReading> {
        let is_found = frame.has_reference() && self.has_reference.replace(true) == Some(false);
        if is_found && (rig.unit_mm_by_side(1.0).is_some() || rig.has_lone_marker()) {
            self.notices.push(Notice::ReferenceFound);
        }
        let mut readings = Vec::new();
        for (index, chain) in frame.chains.iter().enumerate() {
            let (continuity, estimate) = (&mut self.chains[index].0, estimate(index));
            let to_plane = estimate.as_ref().map_or(None, |estimate| estimate.to_plane);
            if let Some(&Some(hinge)) = frame.resumes.get(index) {
                continuity.hinge = hinge;
            }
            continuity.hinge.zero.take_if(|_| frame.sets_zero);
            let read = estimate.and_then(|mut estimate| {
                if estimate.unit_mm.is_none() {
                    estimate.unit_mm = self.ruled_unit_mm(rig, frame, &estimate);
                }
                self.quantities(frame, index, &estimate)
            });
            self.chains[index].0.has_gap |= read.is_err();
            readings.push(ChainReading {
                gap: read.as_ref().err().cloned(),
                quantities: read.ok(),
                plane: chain.plane,
                to_plane: to_plane.map(|map| map.0),
            });
        }
        readings
    }

    /// The length of the estimate's unit, by the ruler.
    fn ruled_unit_mm(&mut self, rig: &Rig, frame: &Frame, estimate: &Estimate) -> Option<f64> {
        let ruler = rig.scale?;
        let [from, to] = ruler
            .ends
            .map(|end| Some(estimate.in_plane(frame.format.undistorted(end.into())?)));
        let unit_mm = ruler.length_mm / (to? - from?).norm();
        Some(if estimate.is_placed {
            *self.reference_unit_mm.get_or_insert(unit_mm)
        } else {
            unit_mm
        })
    }

    fn quantities(
        &mut self,
        frame: &Frame,
        index: usize,
        estimate: &Estimate,
    ) -> Result<Quantities, Gap> {
        let (pose, chain) = (&estimate.chain, &frame.chains[index]);
        let is_by_tilts = pose.is_hinge() && pose.motion == Motion::Spatial;
        let is_bare = chain.numbered().any(|(_, point)| point.shape.is_none());
        let most_sigma_deg = match (is_bare, is_by_tilts) {
            (true, _) => MOST_BARE_SIGMA_DEG,
            (_, true) => MOST_TURN_UNCERTAINTY_DEG,
            _ => MOST_SIGMA_DEG,
        };
        let bare_budget = estimate.budget.filter(|_| is_bare).unwrap_or_default();
        let sigma = estimate.sigma.hypot(bare_budget.of(Cause::Misfit).sqrt());
        if sigma.is_nan() || sigma.to_degrees() > most_sigma_deg {
            return Err(Gap::Noise);
        }
        let has_reference = *self.has_reference.get_or_insert(false);
        if pose.markers.len() == 1 && has_reference && !frame.has_reference() {
            return Err(Gap::NoReference);
        }
        let (continuity, mean_budget) = &mut self.chains[index];
        estimate.budget.inspect(|budget| mean_budget.add(budget));
        let centers = chain
            .numbered()
            .map(|(_, marker)| frame.format.as_captured(marker.center.into()));
        let points_px = chain.markers.is_ok().then(|| centers.collect());
        let origin = if estimate.is_placed {
            Some(planar_pose(0.0, 0.0, 0.0))
        } else {
            (!has_reference && pose.motion == Motion::Planar).then(|| from_picture(estimate, frame))
        };
        let lone = origin.filter(|_| pose.markers.len() == 1);
        let lone = lone.map(|origin| ChainPose::planar(vec![pose.markers[0].then(&origin)]));
        let angles =
            continuity.angles(lone.as_ref().unwrap_or(pose), frame.time, &mut self.notices);
        let quantities = Quantities::new(estimate, &angles, points_px, origin);
        Ok(match &chain.centerline {
            Some(line) => quantities.with_centerline(line, estimate, &frame.format),
            None => quantities,
        })
    }

    /// Makes the readings so far count for only this share, so that the budgets follow a live rig.
    pub fn fade(&mut self, share: f64) {
        for (_, budget) in &mut self.chains {
            budget.fade(share);
        }
    }

    pub fn findings(&self, rig: &Rig, fitted: Option<RigFindings>) -> Findings {
        let bearings = rig.chains.iter().map(|chain| chain.base_bearing_deg);
        Findings {
            budgets_deg: self.chains.iter().map(|(_, of)| of.parts_deg()).collect(),
            base_bearings_deg: bearings.collect(),
            rig: fitted,
        }
    }
}

/// Puts the plane's origin at the picture's middle, and its x along the picture's.
fn from_picture(estimate: &Estimate, frame: &Frame) -> Pose {
    let middle = frame.format.middle();
    let origin = estimate.in_plane(middle);
    let right = estimate.in_plane(middle + nalgebra::Vector2::x()) - origin;
    planar_pose(origin.x, origin.y, right.y.atan2(right.x)).inverse()
}

/// What the user should know of a model.
pub fn notice_of(model: &Model) -> Option<Notice> {
    let rig = &model.calibration.layout.rig;
    if rig.motion == Motion::Spatial {
        return rig.is_of_hinges().then_some(Notice::ObliqueHinge);
    }
    (model.calibration.noise > MOST_NOISE && model.deformation > OUT_OF_PLANE)
        .then_some(Notice::LeavesPlane)
}
