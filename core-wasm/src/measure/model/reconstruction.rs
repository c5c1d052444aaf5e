//! The cameras and the markers at one time: the shared unknowns together with one frame's own.

use nalgebra::{DVector, Vector3, Vector6};

use super::FitError;
use super::keypoints::{Keypoints, Vector8, View};
use super::layout::Layout;
use super::mirror::Mirrors;
use super::projector::{CameraPose, Projector};
use super::reproject::{Columns, reproject};
use super::values::Values;
use crate::geometry::pose::Pose;
use crate::measure::estimate::ChainPose;
use crate::solve::{Column, Unknown};

/// A camera while it stands at one viewpoint.
#[derive(Clone, Copy)]
pub struct StillCamera {
    pub camera: usize,
    pub viewpoint: u32,
    pub pose: CameraPose,
}

/// The shared unknowns. A step has the layout's, and then each still camera's.
#[derive(Clone)]
pub struct Parameters {
    pub values: Values,
    pub still_cameras: Vec<StillCamera>,
    /// Whether the markers move in a plane that is fixed to the backdrop, as a table is.
    pub is_plane_fixed: bool,
    /// The first and the last time of the keyframes.
    pub span: [f64; 2],
    /// For each chain, as in `ChainPose`.
    pub hinge_axes: Vec<Vector3<f64>>,
}

impl Parameters {
    /// A view's camera, and the count of the place at which that stood against the rig.
    pub fn viewpoint(&self, view: &View) -> (usize, u32) {
        let by_backdrop = view.frame.camera_moves.filter(|_| self.is_plane_fixed);
        (view.camera, by_backdrop.unwrap_or(view.frame.viewpoint))
    }

    /// The place in `still_cameras` of the one that took a view.
    pub fn still_camera(&self, view: &View) -> Option<usize> {
        let is_it = |still: &StillCamera| (still.camera, still.viewpoint) == self.viewpoint(view);
        self.still_cameras.iter().position(is_it)
    }

    pub fn still_pose(&self, view: &View) -> Option<CameraPose> {
        Some(self.still_cameras[self.still_camera(view)?].pose)
    }

    /// Where a still camera's pose stands in a step.
    pub fn pose_index(&self, still_camera: usize) -> usize {
        self.values.0.len() + CameraPose::UNKNOWNS * still_camera
    }
}

/// A frame's own unknowns. A step has the markers', and then the cameras'.
#[derive(Clone)]
pub struct State {
    /// For each view, unless a still camera took it.
    pub cameras: Vec<Option<CameraPose>>,
    /// For each of the chains' markers that is seen, in its plane of bending or in the world.
    pub poses: Vec<Option<Pose>>,
    /// In space, the poses that they may have instead.
    pub mirrors: Mirrors,
}

impl State {
    /// Where the pose of a view's camera stands in a step.
    pub fn camera_index(&self, view: usize, layout: &Layout) -> usize {
        self.pose_index(self.poses.len(), layout)
            + CameraPose::UNKNOWNS * self.cameras[..view].iter().flatten().count()
    }

    /// Where a marker's pose stands in a step.
    pub fn pose_index(&self, marker: usize, layout: &Layout) -> usize {
        layout.pose_axes().len() * self.poses[..marker].iter().flatten().count()
    }
}

/// Which unknowns are of interest. From a still camera, the reference bears only on the shared ones.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    Frame,
    Shared,
}

#[derive(Clone, Copy)]
pub struct Reconstruction<'a> {
    pub layout: &'a Layout,
    pub parameters: &'a Parameters,
    pub views: &'a [View],
    pub state: &'a State,
}

impl Reconstruction<'_> {
    pub fn values(&self) -> &Values {
        &self.parameters.values
    }

    pub fn keypoints(&self) -> impl Iterator<Item = &Keypoints> {
        self.views.iter().flat_map(|view| &view.keypoints)
    }

    /// `None` unless the chain is whole.
    pub fn chain_pose(&self, chain: usize) -> Option<ChainPose> {
        let poses = &self.state.poses[self.layout.chains[chain].markers.clone()];
        Some(ChainPose {
            markers: poses.iter().copied().collect::<Option<_>>()?,
            motion: self.layout.rig.motion,
            hinge_axis: self.parameters.hinge_axes[chain],
        })
    }

    /// A quantity's gradient by the frame's unknowns, from that by each pose of a chain.
    pub fn by_unknowns(&self, chain: usize, by_poses: &[Vector6<f64>]) -> DVector<f64> {
        let Self { layout, state, .. } = self;
        let mut gradient = DVector::zeros(state.camera_index(state.cameras.len(), layout));
        for (marker, by_pose) in layout.chains[chain].markers.clone().zip(by_poses) {
            for (i, &axis) in (state.pose_index(marker, layout)..).zip(layout.pose_axes()) {
                gradient[i] = by_pose[axis];
            }
        }
        gradient
    }

    /// The camera of `views[index]`.
    pub fn projector(&self, index: usize) -> Result<Projector, FitError> {
        let (view, parameters) = (&self.views[index], self.parameters);
        let pose = self.state.cameras[index].or_else(|| parameters.still_pose(view));
        let lens = self.layout.cameras[&view.camera].lens(&parameters.values);
        Ok(Projector::new(lens, pose.ok_or(FitError::NoStart)?))
    }

    /// Calls `each` with every marker's residuals in pixels, and their Jacobian if that is wanted.
    pub fn visit(
        &self,
        scope: Scope,
        wants_jacobian: bool,
        mut each: impl FnMut(&View, &Keypoints, Vector8, &mut [Column<8>]),
    ) -> Result<(), FitError> {
        let (layout, parameters, state) = (self.layout, self.parameters, self.state);
        let mut jacobian = Vec::with_capacity(40);
        for (index, view) in self.views.iter().enumerate() {
            let projector = self.projector(index)?;
            let moving =
                state.cameras[index].map(|_| Unknown::Frame(state.camera_index(index, layout)));
            let shared = |still| Unknown::Shared(parameters.pose_index(still));
            let still = parameters.still_camera(view).map(shared);
            let camera = moving.or(still.filter(|_| scope == Scope::Shared));
            for keypoints in &view.keypoints {
                let pose = state.poses.get(keypoints.marker).and_then(Option::as_ref);
                let is_fixed = scope == Scope::Frame && pose.is_none() && moving.is_none();
                if is_fixed || keypoints.marker >= layout.markers.len() {
                    continue;
                }
                jacobian.clear();
                let columns = wants_jacobian.then(|| Columns {
                    scope,
                    camera,
                    pose: pose.map(|_| state.pose_index(keypoints.marker, layout)),
                    jacobian: &mut jacobian,
                });
                let residuals = reproject(self, view, &projector, keypoints, columns)?;
                each(view, keypoints, residuals, &mut jacobian);
            }
        }
        Ok(())
    }
}
