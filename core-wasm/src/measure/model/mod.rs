//! The rig model: a bundle adjustment of the markers' corners.
//!
//! Shared by all frames are each camera's lens and readout time, the pose of a camera that stands
//! still, each chain's plane, and each marker's size, height, lean and wrap. A frame has the pose of
//! each marker, and of a camera that moves. A new flaw or mechanism is an unknown in `layout`, its
//! prior in `priors`, and its column in `reproject`.

mod jitter;
pub mod layout;
pub mod links;
pub mod mark;
pub mod mirror;
pub mod priors;
pub mod reproject;
mod start;
pub mod view;

use nalgebra::{DVector, Vector6};

use super::estimate::{ChainPose, step_pose};
use crate::geometry::pose::Pose;
use crate::solve::{Column, Equations, Loss, Problem, Unknown};
use layout::Layout;
use mark::{Exposure, Instant, Mark, Vector8};
use mirror::Mirrors;
use reproject::{Columns, reproject};
use view::{Projector, View};

/// Eight residuals have a norm below this in all but one frame in a thousand.
const OUTLIER_SIGMAS: f64 = 5.0;
/// Of a view's zoom: phones refocus and stabilise, unless calibrated optics say that they do not.
const ZOOM_SIGMA: f64 = 0.1;
const CALIBRATED_ZOOM_SIGMA: f64 = 0.003;
/// Without a reference the world is free to turn, shift and scale. These hold it, and no more.
const GAUGE: [f64; 6] = [3.0, 3.0, 3.0, 1e4, 1e4, 3.0];
/// A prior this narrow on a step holds an unknown still.
const HELD: f64 = 1e-7;

/// A camera that stands still.
#[derive(Clone, Copy)]
pub struct Station {
    pub camera: usize,
    pub number: u32,
    pub view: View,
}

/// The shared unknowns. A step has the layout's, and then each station's.
#[derive(Clone)]
pub struct Parameters {
    pub values: Vec<f64>,
    pub stations: Vec<Station>,
}

impl Parameters {
    pub fn station_of(&self, exposure: &Exposure) -> Option<usize> {
        self.stations.iter().position(|station| {
            station.camera == exposure.camera && station.number == exposure.shot.station
        })
    }
}

/// A frame's unknowns. A step has the views', and then the poses'.
#[derive(Clone)]
pub struct State {
    /// For each exposure, unless it was taken from a station.
    pub views: Vec<Option<View>>,
    /// For each of the chains' markers that is seen, in its plane of bending or in the world.
    pub poses: Vec<Option<Pose>>,
    /// In space, the poses that they may have instead.
    pub mirrors: Mirrors,
}

impl State {
    /// `None` unless the chain is whole.
    pub fn chain_pose(&self, layout: &Layout, chain: usize) -> Option<ChainPose> {
        let poses = &self.poses[layout.chains[chain].markers.clone()];
        Some(ChainPose {
            markers: poses.iter().copied().collect::<Option<_>>()?,
            motion: layout.setup.rig.motion,
        })
    }

    /// Where a marker's pose stands in a step.
    pub fn pose_index(&self, marker: usize, layout: &Layout) -> usize {
        View::UNKNOWNS * self.views.iter().flatten().count()
            + layout.pose_axes().len() * self.poses[..marker].iter().flatten().count()
    }

    /// A quantity's gradient by the frame's unknowns, from that by each pose of a chain.
    pub fn by_unknowns(
        &self,
        layout: &Layout,
        chain: usize,
        by_poses: &[Vector6<f64>],
    ) -> DVector<f64> {
        let mut gradient = DVector::zeros(self.pose_index(self.poses.len(), layout));
        for (marker, by_pose) in layout.chains[chain].markers.clone().zip(by_poses) {
            (self.pose_index(marker, layout)..)
                .zip(layout.pose_axes())
                .for_each(|(i, &axis)| gradient[i] = by_pose[axis]);
        }
        gradient
    }

    pub fn projector(
        &self,
        (layout, parameters): (&Layout, &Parameters),
        instant: &Instant,
        index: usize,
    ) -> Option<Projector> {
        let exposure = &instant[index];
        let view = self.views[index]
            .or_else(|| Some(parameters.stations[parameters.station_of(exposure)?].view))?;
        Some(Projector::new(
            layout.cameras[exposure.camera].lens(&parameters.values),
            view,
        ))
    }
}

pub struct Bundle<'a> {
    pub layout: &'a Layout,
    pub instants: &'a [&'a Instant],
    /// The priors' standard deviations, and the count of stations; `None` holds all those still.
    pub shared: Option<(&'a [f64], usize)>,
    /// The residuals' standard deviation, in units of what the fits stated.
    pub noise: f64,
    /// The layout's links whose lengths count, each with the share by which it strays.
    pub steady_links: &'a [(usize, f64)],
    /// Whether the marks count as they do among all keyframes, or each as one.
    pub is_weighted: bool,
    /// Whether the frames' own views stay as they are.
    pub holds_views: bool,
}

impl Bundle<'_> {
    fn weight(&self, mark: &Mark) -> f64 {
        if self.is_weighted { mark.weight } else { 1.0 }
    }

    /// Calls `each` with every mark's residuals in pixels, and their Jacobian if `with_shared` is given.
    pub fn visit(
        &self,
        (instant, parameters, state): (&Instant, &Parameters, &State),
        with_shared: Option<bool>,
        mut each: impl FnMut(&Exposure, &Mark, Vector8, &mut [Column<8>]),
    ) -> Option<()> {
        let (layout, mut jacobian) = (self.layout, Vec::with_capacity(40));
        for (index, exposure) in instant.iter().enumerate() {
            let projector = state.projector((layout, parameters), instant, index)?;
            let own_view = state.views[index].map(|_| {
                Unknown::Frame(View::UNKNOWNS * state.views[..index].iter().flatten().count())
            });
            let station = parameters
                .station_of(exposure)
                .map(|i| Unknown::Shared(parameters.values.len() + View::UNKNOWNS * i));
            for mark in exposure
                .marks
                .iter()
                .filter(|mark| mark.marker < layout.markers.len())
            {
                let pose = state.poses.get(mark.marker).and_then(Option::as_ref);
                // From a station, the reference says nothing about one frame.
                if self.shared.is_none() && pose.is_none() && own_view.is_none() {
                    continue;
                }
                let wanted = with_shared.map_or(Columns::NONE, |shared| Columns {
                    shared,
                    view: own_view.or(station.filter(|_| shared)),
                    pose: pose.map(|_| state.pose_index(mark.marker, layout)),
                });
                jacobian.clear();
                let residuals = reproject(
                    (layout, &parameters.values),
                    (exposure.camera, &projector),
                    (mark, pose),
                    wanted,
                    &mut jacobian,
                )?;
                each(exposure, mark, residuals, &mut jacobian);
            }
        }
        Some(())
    }

    fn add_view_priors(
        &self,
        view: &View,
        camera: usize,
        first: Unknown,
        may_zoom: bool,
        equations: &mut Equations,
    ) {
        for (k, sigma) in GAUGE.into_iter().enumerate() {
            equations.add_prior(first.after(k), 0.0, sigma);
        }
        let may_zoom = may_zoom && self.layout.cameras[camera].format.optics.is_none();
        let sigma = if may_zoom {
            ZOOM_SIGMA
        } else {
            CALIBRATED_ZOOM_SIGMA
        };
        equations.add_prior(first.after(GAUGE.len()), view.log_zoom, sigma);
    }
}

impl Problem for Bundle<'_> {
    type Shared = Parameters;
    type Frame = State;

    fn shared_unknowns(&self) -> usize {
        self.shared.map_or(0, |(sigmas, stations)| {
            sigmas.len() + View::UNKNOWNS * stations
        })
    }

    fn frame_unknowns(&self, state: &State) -> usize {
        state.pose_index(state.poses.len(), self.layout)
    }

    fn shared_residuals(&self, parameters: &Parameters, equations: &mut Equations) -> Option<()> {
        let Some((sigmas, _)) = self.shared else {
            return Some(());
        };
        for (i, value) in parameters.values.iter().enumerate() {
            equations.add_prior(
                Unknown::Shared(i),
                value - self.layout.priors.means[i],
                sigmas[i],
            );
        }
        for (i, station) in parameters.stations.iter().enumerate() {
            // The lens's focal length is that of the camera's longest stand.
            let is_further = parameters.stations[..i]
                .iter()
                .any(|other| other.camera == station.camera);
            self.add_view_priors(
                &station.view,
                station.camera,
                Unknown::Shared(sigmas.len() + View::UNKNOWNS * i),
                is_further,
                equations,
            );
        }
        Some(())
    }

    fn frame_residuals(
        &self,
        index: usize,
        parameters: &Parameters,
        state: &State,
        equations: &mut Equations,
    ) -> Option<()> {
        let instant = self.instants[index];
        let own_views = state
            .views
            .iter()
            .zip(instant)
            .filter_map(|(view, exposure)| Some((view.as_ref()?, exposure)));
        for (i, (view, exposure)) in own_views.enumerate() {
            let first = Unknown::Frame(View::UNKNOWNS * i);
            // Markers that are free in space say nothing of where a lone camera is.
            let is_idle = self.layout.is_monocular() && exposure.shot.corners.is_empty();
            if self.holds_views || is_idle {
                (0..View::UNKNOWNS).for_each(|k| equations.add_prior(first.after(k), 0.0, HELD));
            } else {
                self.add_view_priors(view, exposure.camera, first, true, equations);
            }
        }
        self.add_links((instant, &parameters.values, state), equations)?;
        self.visit(
            (instant, parameters, state),
            Some(equations.wants_shared_columns()),
            |_, mark, residuals, jacobian| {
                let whitening = mark.whitening * (self.weight(mark).sqrt() / self.noise);
                let loss = Loss::Huber(OUTLIER_SIGMAS * self.weight(mark).sqrt());
                for (_, column) in jacobian.iter_mut() {
                    *column = whitening * *column;
                }
                equations.add(&(whitening * residuals), jacobian, loss);
            },
        )
    }

    fn step_shared(&self, parameters: &Parameters, step: &[f64]) -> Option<Parameters> {
        let mut moved = parameters.clone();
        moved
            .values
            .iter_mut()
            .zip(step)
            .for_each(|(value, change)| *value += change);
        let of_stations = step.get(moved.values.len()..).unwrap_or_default();
        for (station, step) in moved
            .stations
            .iter_mut()
            .zip(of_stations.chunks(View::UNKNOWNS))
        {
            station.view = station.view.stepped(step);
        }
        Some(moved)
    }

    fn step_frame(&self, state: &State, mut step: &[f64]) -> Option<State> {
        let mut moved = state.clone();
        for view in moved.views.iter_mut().flatten() {
            *view = view.stepped(step.split_off(..View::UNKNOWNS)?);
        }
        let axes = self.layout.pose_axes();
        for pose in moved.poses.iter_mut().flatten() {
            let mut change = Vector6::zeros();
            axes.iter()
                .zip(step.split_off(..axes.len())?)
                .for_each(|(&axis, value)| change[axis] = *value);
            step_pose(pose, &change);
        }
        Some(moved)
    }
}
