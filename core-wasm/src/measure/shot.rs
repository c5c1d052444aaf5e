//! One camera's frame once its markers have their roles: all that the rig model needs of it.

use nalgebra::{Rotation2, Vector2};

use super::outline::Outline;
use super::plane::fit::{affine, squaring};
use super::plane::{Markers, Plane, PlaneKeeper, PlaneKind, UNSCALED_UNIT};
use super::reading::Notice;
use super::rig::{Method, Perspective, Rig};
use crate::geometry::camera::Camera;
use crate::geometry::homography::Homography;
use crate::refine::observation::Observation;
use crate::track::roles::{RoleGap, Roles};

/// A camera's pictures: their size, and the optics with which they were undistorted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Format {
    pub size: [f64; 2],
    pub optics: Option<Camera>,
}

impl Format {
    /// From the optics, or else a typical one.
    pub fn focal_px(&self) -> f64 {
        self.optics
            .map_or(self.size[0].max(self.size[1]), |optics| optics.fx)
    }

    /// Where an undistorted pixel lies in the picture as captured.
    pub fn as_captured(&self, pixel: [f64; 2]) -> [f64; 2] {
        self.optics.map_or(pixel, |optics| optics.distort(pixel))
    }
}

/// What the trackers found in a frame.
pub struct Observations<'a> {
    pub markers: &'a [Observation],
    /// With a method that uses them.
    pub spots: &'a [Observation],
    pub time: f64,
    /// Whether it does not follow on from the last frame, as with photos.
    pub is_unrelated: bool,
}

#[derive(Clone)]
pub struct ChainShot {
    /// Base first.
    pub markers: Result<Box<[Outline]>, RoleGap>,
    pub plane: PlaneKind,
    /// From pixels to the reference's plane if the shot has corners, or else to any in which the
    /// markers are about square.
    pub to_plane: Option<Homography>,
}

#[derive(Clone)]
pub struct Shot {
    pub time: f64,
    pub format: Format,
    pub is_unrelated: bool,
    /// Whether few markers were followed into it: after a cut, a bump or a blackout.
    pub is_cut: bool,
    /// Counts the places at which the camera has stood still; a moving one changes it each frame.
    pub station: u32,
    pub chains: Box<[ChainShot]>,
    /// The reference's markers whose corners are sure, each with its corner.
    pub corners: Box<[(usize, Outline)]>,
    /// 1 if those run clockwise, and -1 if not.
    pub sense: f64,
    /// Whether the plane's unit is the reference's, as it is even while the corners are in doubt.
    pub is_scaled: bool,
}

impl Shot {
    /// The markers of the rig, each with its place in a list of every chain's and then the corners.
    pub fn markers<'a>(&'a self, rig: &'a Rig) -> impl Iterator<Item = (usize, &'a Outline)> {
        let mut first = 0;
        let chains = self
            .chains
            .iter()
            .zip(&rig.chains)
            .flat_map(move |(shot, chain)| {
                first += chain.ids.len();
                (first - chain.ids.len()..).zip(shot.markers.as_deref().unwrap_or_default())
            });
        let count: usize = rig.chains.iter().map(|chain| chain.ids.len()).sum();
        chains.chain(
            self.corners
                .iter()
                .map(move |(corner, marker)| (count + corner, marker)),
        )
    }

    /// Counts the reference's corners from another one, so that its plane turns by `quarters`.
    pub fn turn_reference(&mut self, rig: &Rig, quarters: f64) {
        let middle = Vector2::from(rig.reference_corners(self.sense)[2]) / 2.0;
        let rotation = Rotation2::new(quarters * std::f64::consts::FRAC_PI_2).into_inner();
        let turn = affine(&rotation, middle - rotation * middle);
        self.chains
            .iter_mut()
            .for_each(|chain| chain.to_plane = chain.to_plane.map(|to_plane| to_plane.then(&turn)));
        let shift = (quarters * self.sense).rem_euclid(4.0) as usize;
        self.corners
            .iter_mut()
            .for_each(|(corner, _)| *corner = (*corner + shift) % 4);
    }

    /// Whether some chain is whole and has a plane to start from.
    pub fn is_usable(&self) -> bool {
        self.chains
            .iter()
            .any(|chain| chain.markers.is_ok() && chain.to_plane.is_some())
    }
}

/// Turns one camera's observations, frame after frame, into shots.
pub struct Sorter {
    rig: Rig,
    pub roles: Vec<Roles>,
    planes: PlaneKeeper,
    station: u32,
    /// The markers as they lay when first seen from this station.
    anchors: Vec<(usize, Outline)>,
    tracks: Vec<u32>,
}

impl Sorter {
    pub fn new(rig: &Rig, is_adjusted: bool) -> Self {
        let is_coded = rig.method == Method::Aruco;
        let roles = rig.chains.iter().map(|chain| {
            Roles::new(
                chain.ids.clone(),
                is_coded,
                chain.base_bearing_deg.map(f64::to_radians),
            )
        });
        Self {
            rig: rig.clone(),
            roles: roles.collect(),
            planes: PlaneKeeper::new(rig, is_adjusted),
            station: 0,
            anchors: Vec::new(),
            tracks: Vec::new(),
        }
    }

    pub fn take_plane(&mut self) {
        self.planes.take();
        self.anchors.clear();
    }

    /// The shot, each chain's plane, and the reference markers that were recognised.
    pub fn sort(
        &mut self,
        seen: &Observations,
        format: &Format,
        notices: &mut Vec<Notice>,
    ) -> (Shot, Vec<Plane>, Vec<Outline>) {
        let on_actuator = if self.rig.method == Method::Aruco {
            seen.markers
        } else {
            seen.spots
        };
        let chains: Vec<Result<Box<[Outline]>, RoleGap>> = self
            .roles
            .iter_mut()
            .map(|roles| {
                let indices = roles.assign(on_actuator, seen.time, seen.is_unrelated)?;
                Ok(indices
                    .into_iter()
                    .map(|i| Outline::of(&on_actuator[i]))
                    .collect())
            })
            .collect();
        let squares = |chain: &Result<Box<[Outline]>, _>| {
            chain
                .as_deref()
                .ok()
                .filter(|_| self.rig.method != Method::Dots)
                .unwrap_or_default()
                .to_vec()
        };
        let is_reference = |marker: &&Observation| self.rig.reference_ids.contains(&marker.id);
        let markers = Markers {
            references: seen
                .markers
                .iter()
                .filter(is_reference)
                .map(Outline::of)
                .collect(),
            squares: chains.iter().map(squares).collect(),
            focal_px: format.focal_px(),
        };
        let planes = self.planes.planes(&markers, notices);
        let is_placed = planes.of_chains.iter().all(|plane| plane.is_placed);
        let (corners, sense) = planes.corners.unwrap_or(([None; 4], 1.0));
        let chain_shot = |((markers, plane), squares): ((_, &Plane), &Vec<Outline>)| {
            let fitted = plane.fit.as_ref().map(|fit| fit.to_plane);
            // Markers that lean too differently for one plane still give the rig model a start.
            let rough = squares
                .get(squares.len() / 2)
                .filter(|_| self.rig.perspective == Perspective::Auto)
                .map(|middle| squaring(middle, UNSCALED_UNIT));
            let kind = if fitted.is_none() && rough.is_some() {
                PlaneKind::Markers
            } else {
                plane.kind
            };
            ChainShot {
                markers,
                plane: kind,
                to_plane: fitted.or(rough),
            }
        };
        let mut shot = Shot {
            time: seen.time,
            format: *format,
            is_unrelated: seen.is_unrelated,
            is_cut: false,
            station: 0,
            chains: chains
                .into_iter()
                .zip(&planes.of_chains)
                .zip(&markers.squares)
                .map(chain_shot)
                .collect(),
            corners: (0..4)
                .filter(|_| is_placed)
                .filter_map(|i| Some((i, corners[i]?)))
                .collect(),
            sense,
            is_scaled: planes.corners.is_some(),
        };
        self.place_in_time(&mut shot);
        let references = if planes.corners.is_some() {
            corners.into_iter().flatten().collect()
        } else {
            markers.references
        };
        (shot, planes.of_chains, references)
    }

    /// The camera is still while the reference is, or without one, while any marker is.
    fn place_in_time(&mut self, shot: &mut Shot) {
        let first_corner: usize = self.rig.chains.iter().map(|chain| chain.ids.len()).sum();
        let markers: Vec<(usize, Outline)> = shot
            .markers(&self.rig)
            .map(|(i, marker)| (i, *marker))
            .collect();
        let stillness = |of_reference: bool| {
            let chosen = markers
                .iter()
                .filter(move |(i, _)| (*i >= first_corner) == of_reference);
            chosen.filter_map(|(i, now)| {
                self.anchors
                    .iter()
                    .find(|(k, _)| k == i)
                    .map(|(_, then)| now.is_unmoved_since(then))
            })
        };
        let is_still = stillness(true)
            .reduce(|a, b| a && b)
            .unwrap_or_else(|| stillness(false).any(|is| is));
        if !is_still && !markers.is_empty() {
            self.station = self.station.wrapping_add(1);
            self.anchors.clear();
        }
        for &(i, marker) in &markers {
            if self.anchors.iter().all(|(k, _)| *k != i) {
                self.anchors.push((i, marker));
            }
        }
        shot.station = self.station;
        if shot.is_usable() {
            let tracks: Vec<u32> = markers.iter().map(|(_, marker)| marker.track).collect();
            let of_chains = markers.iter().filter(|(i, _)| *i < first_corner);
            let renewed = of_chains
                .clone()
                .filter(|(_, marker)| !self.tracks.contains(&marker.track))
                .count();
            shot.is_cut = 2 * renewed > of_chains.count();
            self.tracks = tracks;
        }
    }
}
