//! The first stage: turns one camera's captures, in order, into frames of observations.

use std::collections::BTreeMap;
use std::rc::Rc;

use nalgebra::Vector2;

use super::frame::{ChainFrame, Frame};
use super::plane::fit::squaring;
use super::plane::{Markers, Plane, PlaneKeeper, PlaneKind, UNSCALED_UNIT};
use super::read::continuity::HingeMemory;
use super::reading::Notice;
use super::rig::{Perspective, Rig};
use crate::track::capture::{Capture, OutOfMemory};
use crate::track::finder::Found;
use crate::track::observation::{Marker, Observation};
use crate::track::target::{Action, Follower, Kind};

/// A frame, with what is needed only to read it at once.
pub struct FreshFrame {
    pub frame: Frame,
    /// One for each chain.
    pub planes: Vec<Plane>,
    /// The reference's markers that were recognised.
    pub references: Vec<Marker>,
    /// All that was seen.
    pub markers: Vec<Marker>,
    pub notices: Vec<Notice>,
}

pub struct RigFollower {
    /// One for each chain.
    pub followers: Vec<Box<dyn Follower>>,
    planes: PlaneKeeper,
    /// For the next frame: a chain, and where the user says that it is.
    pub corrections: Vec<(usize, Vec<Vector2<f64>>)>,
    pub sets_zero: bool,
    pub resumes: Box<[Option<HingeMemory>]>,
    pub camera_moves: Option<u32>,
    viewpoint: u32,
    /// The markers as they lay when first seen from this viewpoint, by their numbers.
    anchors: BTreeMap<usize, Observation>,
    /// Those of the last usable frame.
    tracks: Vec<u32>,
}

impl RigFollower {
    pub fn new(rig: &Rig, is_adjusted: bool) -> Self {
        let followers = rig.chains.iter().map(|chain| {
            let base_bearing = chain.base_bearing_deg.map(f64::to_radians);
            chain.target.follower(&rig.dictionary, base_bearing)
        });
        Self {
            followers: followers.collect(),
            planes: PlaneKeeper::new(rig, is_adjusted),
            corrections: Vec::new(),
            sets_zero: false,
            resumes: Box::default(),
            camera_moves: None,
            viewpoint: 0,
            anchors: BTreeMap::new(),
            tracks: Vec::new(),
        }
    }

    pub fn act(&mut self, action: Action) {
        for follower in &mut self.followers {
            follower.act(action);
        }
        self.sets_zero |= action == Action::SetZero;
        if action == Action::TakePlane {
            self.planes.take();
            self.anchors.clear();
        }
    }

    /// `found` are the capture's coded markers.
    pub fn follow(
        &mut self,
        rig: &Rig,
        capture: &Capture,
        found: &[Found],
    ) -> Result<FreshFrame, OutOfMemory> {
        let mut markers: Vec<Marker> = found.iter().map(|found| found.marker).collect();
        for (chain, clicks) in self.corrections.drain(..) {
            self.followers[chain].correct(capture, &clicks);
        }
        let (mut chains, mut squares, mut notices) = (Vec::new(), Vec::new(), Vec::new());
        for (index, follower) in self.followers.iter_mut().enumerate() {
            let followed = follower.follow(capture, found)?;
            markers.extend(followed.candidates);
            let is_square = |marker: &Observation| marker.shows(|trust| trust.shows_plane);
            let points = followed.points.iter().flatten().copied();
            squares.push(points.filter(is_square).collect());
            chains.push((index, followed.points, followed.centerline));
        }
        let is_reference =
            |marker: &Observation| marker.id.is_some_and(|id| rig.reference_ids.contains(&id));
        let observations = found.iter().map(|found| found.observation);
        let evidence = Markers {
            references: observations.filter(is_reference).collect(),
            squares,
            format: capture.format,
        };
        let planes = self.planes.planes(&evidence, &mut notices);
        let chains = chains.into_iter().map(|(index, markers, centerline)| {
            let (plane, squares) = (&planes.of_chains[index], &evidence.squares[index]);
            let fitted = plane.fit.as_ref().map(|fit| fit.to_plane);
            // Markers that lean too differently for one plane still give the rig model a start.
            let rough = squares
                .get(squares.len() / 2)
                .filter(|_| fitted.is_none() && rig.perspective == Perspective::Auto)
                .map(|middle| squaring(middle, UNSCALED_UNIT));
            let is_segment = matches!(markers.as_deref(), Ok([base, _]) if base.shape.is_none());
            let is_plain = is_segment || centerline.is_some();
            ChainFrame {
                centerline,
                plain_plane: is_plain.then(|| Rc::new(plane.clone())),
                markers,
                first_marker: rig.first_marker(index),
                plane: rough.map_or(plane.kind, |_| PlaneKind::Markers),
                to_plane: fitted.or(rough).filter(|_| !is_plain),
                is_scaled: plane.is_scaled,
            }
        });
        let is_placed = planes.of_chains.iter().all(|plane| plane.is_placed);
        let (corners, sense) = planes.corners.unwrap_or(([None; 4], 1.0));
        let mut frame = Frame {
            time: capture.time,
            format: capture.format,
            is_unrelated: capture.is_unrelated,
            is_cut: false,
            sets_zero: std::mem::take(&mut self.sets_zero),
            resumes: std::mem::take(&mut self.resumes),
            viewpoint: 0,
            camera_moves: self.camera_moves,
            chains: chains.collect(),
            corners: (0..4)
                .filter(|_| is_placed)
                .filter_map(|i| Some((i, corners[i]?)))
                .collect(),
            first_corner: rig.first_marker(rig.chains.len()),
            sense,
        };
        (frame.viewpoint, frame.is_cut) = (self.viewpoint_of(rig, &frame), self.is_cut(&frame));
        let references = match planes.corners {
            Some(_) => corners.into_iter().flatten().collect(),
            None => evidence.references,
        };
        let to_marker = |seen: &Observation| seen.to_marker(&capture.format);
        Ok(FreshFrame {
            frame,
            planes: planes.of_chains,
            references: references.iter().map(to_marker).collect(),
            markers,
            notices,
        })
    }

    /// The camera is still while the reference is, or without one, while any marker is. A lone
    /// marker then has only the picture to turn against, so the camera is taken to be still.
    fn viewpoint_of(&mut self, rig: &Rig, frame: &Frame) -> u32 {
        let stillness = |of_reference: bool| {
            let is_chosen = move |(i, _): &(usize, _)| (*i >= frame.first_corner) == of_reference;
            let chosen = frame.markers().filter(is_chosen);
            chosen.filter_map(|(i, now)| Some(now.is_unmoved_since(self.anchors.get(&i)?)))
        };
        let is_still = stillness(true).reduce(|a, b| a && b).unwrap_or_else(|| {
            stillness(false).any(|is| is) || (rig.has_lone_marker() && !frame.has_reference())
        });
        if !is_still && frame.markers().next().is_some() {
            self.viewpoint = self.viewpoint.wrapping_add(1);
            self.anchors.clear();
        }
        for (i, marker) in frame.markers() {
            self.anchors.entry(i).or_insert(*marker);
        }
        self.viewpoint
    }

    fn is_cut(&mut self, frame: &Frame) -> bool {
        if !frame.is_usable() {
            return false;
        }
        let tracks = frame.markers().map(|(_, marker)| marker.track).collect();
        let earlier = std::mem::replace(&mut self.tracks, tracks);
        let of_chains = || frame.chains.iter().flat_map(ChainFrame::numbered);
        let renewed = of_chains().filter(|(_, marker)| !earlier.contains(&marker.track));
        2 * renewed.count() > of_chains().count()
    }
}
