//! One camera's frame once its points have their roles: all that the later stages need of it.

use std::rc::Rc;

use nalgebra::{Rotation2, Vector2};
use serde::{Deserialize, Serialize};

use super::estimate::{ChainPose, planar_pose};
use super::plane::fit::{InPlane, affine, turn_of};
use super::plane::{Plane, PlaneKind};
use super::read::continuity::HingeMemory;
use super::rig::Rig;
use crate::geometry::homography::Homography;
use crate::track::capture::Format;
use crate::track::observation::{Centerline, Observation};
use crate::track::roles::{Id, RoleGap};

type Markers = Result<Box<[Observation]>, RoleGap>;

#[derive(Deserialize, Serialize)]
#[serde(remote = "Markers")]
enum SpooledMarkers {
    Ok(Box<[Observation]>),
    Err(#[serde(with = "SpooledGap")] RoleGap),
}

/// A gap's own form is tagged for TypeScript, and cannot be read back without its fields' names.
#[derive(Deserialize, Serialize)]
#[serde(remote = "RoleGap")]
enum SpooledGap {
    Missing { roles: Vec<usize> },
    Spare { id: Id, found: usize, wanted: usize },
    StandIn,
    Featureless { role: usize },
}

#[derive(Clone, Deserialize, Serialize)]
pub struct ChainFrame {
    /// Base first.
    #[serde(with = "SpooledMarkers")]
    pub markers: Markers,
    /// The base's number in the rig, which counts every chain's markers and then the corners.
    pub first_marker: usize,
    pub plane: PlaneKind,
    /// From pixels to the reference's plane if the frame has corners, or else to any in which the
    /// markers are about square.
    pub to_plane: Option<Homography>,
    /// Whether the plane's unit is the reference's, as it is even while the corners are in doubt.
    pub is_scaled: bool,
    pub centerline: Option<Centerline>,
    /// In place of `to_plane`, for what the rig model does not describe: a segment or a centreline.
    pub plain_plane: Option<Rc<Plane>>,
}

impl ChainFrame {
    /// Whether the rig model can take it: it is whole, and has a plane to start from.
    pub fn is_usable(&self) -> bool {
        self.markers.is_ok() && self.to_plane.is_some()
    }

    /// Its markers, each with its number in the rig.
    pub fn numbered(&self) -> impl Iterator<Item = (usize, &Observation)> {
        (self.first_marker..).zip(self.markers.as_deref().unwrap_or_default())
    }

    /// Its markers in its plane, if it is usable.
    pub fn in_plane(&self) -> Option<Vec<InPlane>> {
        let (markers, to_plane) = (self.markers.as_ref().ok()?, self.to_plane?);
        let in_plane = |marker| InPlane::of(&to_plane, marker);
        Some(markers.iter().map(in_plane).collect())
    }

    /// Its bend in that plane, with no correction, if it is usable.
    pub fn plain_bend(&self) -> Option<f64> {
        let pose = |seen: &InPlane| planar_pose(seen.place.x, seen.place.y, turn_of(&seen.shape));
        Some(ChainPose::planar(self.in_plane()?.iter().map(pose).collect()).bend())
    }
}

#[derive(Clone, Deserialize, Serialize)]
pub struct Frame {
    pub time: f64,
    pub format: Format,
    pub is_unrelated: bool,
    /// Whether few markers were followed into it: after a cut, a bump or a blackout.
    pub is_cut: bool,
    /// Whether the hinges' zero is set with it.
    pub sets_zero: bool,
    /// For each chain, what frames that the footage lacks had left.
    pub resumes: Box<[Option<HingeMemory>]>,
    /// Counts the places at which the camera has stood still; a moving one changes it each frame.
    pub viewpoint: u32,
    /// The same count by the backdrop, where that was watched. The rig may have tilted all the same.
    pub camera_moves: Option<u32>,
    pub chains: Box<[ChainFrame]>,
    /// The reference's markers whose corners are sure, each with its corner.
    pub corners: Box<[(usize, Observation)]>,
    /// The first corner's number in the rig.
    pub first_corner: usize,
    /// 1 if the corners run clockwise, and -1 if not.
    pub sense: f64,
}

impl Frame {
    /// The chains' markers and then the corners, each with its number in the rig.
    pub fn markers(&self) -> impl Iterator<Item = (usize, &Observation)> {
        self.markers_of(|_| true)
    }

    /// Those that the rig model can take.
    pub fn usable_markers(&self) -> impl Iterator<Item = (usize, &Observation)> {
        self.markers_of(|chain| chain.is_usable())
    }

    fn markers_of(
        &self,
        is_chosen: fn(&&ChainFrame) -> bool,
    ) -> impl Iterator<Item = (usize, &Observation)> {
        let chains = self.chains.iter().filter(is_chosen);
        let corners = (self.corners.iter()).map(|(corner, of)| (self.first_corner + corner, of));
        chains.flat_map(ChainFrame::numbered).chain(corners)
    }

    /// The marker of this number, if it is still on this track.
    pub fn followed(&self, number: usize, track: u32) -> Option<&Observation> {
        let is_it =
            |(other, marker): &(usize, &Observation)| *other == number && marker.track == track;
        Some(self.markers().find(is_it)?.1)
    }

    pub fn has_reference(&self) -> bool {
        !self.corners.is_empty()
    }

    pub fn is_usable(&self) -> bool {
        self.chains.iter().any(ChainFrame::is_usable)
    }

    /// Counts the reference's corners from another one, so that its plane turns by `quarters`.
    pub fn turn_reference(&mut self, rig: &Rig, quarters: f64) {
        let middle = Vector2::from(rig.reference_corners(self.sense)[2]) / 2.0;
        let rotation = Rotation2::new(quarters * std::f64::consts::FRAC_PI_2).into_inner();
        let turn = affine(&rotation, middle - rotation * middle);
        for chain in &mut self.chains {
            chain.to_plane = chain.to_plane.map(|to_plane| to_plane.then(&turn));
        }
        let shift = (quarters * self.sense).rem_euclid(4.0) as usize;
        for (corner, _) in &mut self.corners {
            *corner = (*corner + shift) % 4;
        }
    }
}
