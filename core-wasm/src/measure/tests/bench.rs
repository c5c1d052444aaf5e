//! A simulator that shares none of the rig model's code: a pinhole camera with radial distortion and
//! a rolling shutter, which films markers that have poses in space.

use nalgebra::{Matrix2, Rotation3, Vector2, Vector3};

use crate::image::color_pyramid::ColorPyramid;
use crate::measure::goniometer::Goniometer;
use crate::measure::reading::{Quantities, Reading};
use crate::measure::rig::{Chain, Motion, Perspective, Rig};
use crate::refine::placement::{Placement, SQUARE};
use crate::testing::Random;
use crate::track::capture::{Capture, Format};
use crate::track::finder::Found;
use crate::track::observation::{Observation, Shape};
use crate::track::roles::Region;
use crate::track::target::markers::{CODED, Dictionary, Markers};

type Vector = Vector3<f64>;

const FORMAT: Format = Format {
    size: [1280.0, 720.0],
    optics: None,
};
const NOISE_PX: f64 = 0.025;

#[derive(Clone)]
pub struct Bench {
    /// From the world to the camera, which stands `distance` away.
    pub camera: Rotation3<f64>,
    pub distance: f64,
    pub focal_px: f64,
    /// Of the principal point from the picture's middle.
    pub crop: [f64; 2],
    /// How far a phone's stabiliser shifts the picture, in pixels; and its zoom in each second.
    pub stabiliser_px: f64,
    pub zoom: f64,
    pub k1: f64,
    pub readout_s: f64,
    pub sway: f64,
    pub orbit: f64,
    pub has_reference: bool,
    pub mount: Rotation3<f64>,
    pub leans: [Rotation3<f64>; 3],
    /// How far each marker rolls for a radian of the arc's turn.
    pub peels: [f64; 3],
    pub heights: [f64; 3],
    pub sides: [f64; 3],
    pub reach: f64,
    pub swing: f64,
    pub twist: f64,
    /// The share by which the actuator lengthens and shortens, whatever its bend.
    pub stretch: f64,
    pub is_hinge: bool,
}

pub fn tipped(degrees: f64, random: &mut Random) -> Rotation3<f64> {
    let towards = random.uniform(0.0, 6.3);
    Rotation3::new(Vector::new(towards.cos(), towards.sin(), 0.0) * degrees.to_radians())
}

impl Bench {
    pub fn ideal(random: &mut Random) -> Self {
        let focal_px = random.uniform(900.0, 1400.0);
        Self {
            camera: tipped(25.0, random),
            distance: 0.4 * focal_px,
            focal_px,
            crop: [0.0; 2],
            stabiliser_px: 0.0,
            zoom: 0.0,
            k1: 0.0,
            readout_s: 0.0,
            sway: 0.0,
            orbit: 0.0,
            has_reference: true,
            mount: Rotation3::identity(),
            leans: [Rotation3::identity(); 3],
            peels: [0.0; 3],
            heights: [0.0; 3],
            sides: [15.0; 3],
            reach: 1.6,
            swing: 0.0,
            twist: 0.0,
            stretch: 0.0,
            is_hinge: false,
        }
    }

    pub fn flawed(random: &mut Random) -> Self {
        Self {
            k1: -0.15,
            readout_s: 0.02,
            mount: tipped(5.0, random),
            leans: [0; 3].map(|_| tipped(4.0, random)),
            sides: [0; 3].map(|_| 15.0 + 0.03 * random.normal()),
            ..Self::ideal(random)
        }
    }

    pub fn rig(&self) -> Rig {
        let ids = if self.is_hinge {
            vec![1, 3]
        } else {
            vec![1, 2, 3]
        };
        Rig {
            chains: vec![Chain {
                heights_mm: Some(vec![0.0; ids.len()]),
                target: Markers { ids }.into(),
                markers: Vec::new(),
                base_bearing_deg: None,
                hinge_axis: None,
            }],
            reference_points: None,
            scale: None,
            dictionary: Dictionary {
                bits: 4,
                codes: vec![0x5a3c; 50],
                min_distance: 4,
                inverted: false,
                mirrored: false,
            },
            reference_ids: [42; 4],
            reference_size_mm: None,
            marker_size_mm: None,
            perspective: Perspective::Auto,
            motion: if self.swing > 0.0 {
                Motion::Spatial
            } else {
                Motion::Planar
            },
        }
    }

    /// The arc's whole turn, which never quite repeats itself.
    fn turn(&self, time: f64) -> f64 {
        1.0 + self.reach * (0.8 * (2.5 * time).sin() + 0.2 * (4.1 * time).sin())
    }

    pub fn bend_deg(&self, time: f64) -> f64 {
        self.turn(time).to_degrees() / 2.0
    }

    pub fn twist(&self, time: f64) -> f64 {
        self.twist * (3.0 * time).cos()
    }

    fn marker(&self, index: usize, time: f64) -> (Rotation3<f64>, Vector) {
        let about = |axis: Vector, angle: f64| Rotation3::new(axis * angle);
        let share = index as f64 / 2.0;
        let turn = self.turn(time) * share * if self.is_hinge { 0.5 } else { 1.0 };
        let flat = if self.is_hinge {
            (Vector::x() + about(Vector::z(), turn) * Vector::x()) * 55.0 * share
        } else {
            about(Vector::z(), turn / 2.0)
                * Vector::x()
                * 110.0
                * (1.0 + self.stretch * (2.3 * time + 1.0).sin())
                * share
                * nalgebra::ComplexField::sinc(turn / 2.0)
        };
        let plane = self.mount * about(Vector::x(), self.swing * (1.7 * time).sin());
        let frame = plane * about(Vector::z(), turn) * about(Vector::x(), self.twist(time) * share);
        (
            frame * self.leans[index] * about(Vector::x(), self.peels[index] * self.turn(time)),
            Vector::new(-50.0, -20.0, -10.0) + plane * (flat - Vector::z() * self.heights[index]),
        )
    }

    fn pixel(&self, point_at: impl Fn(f64) -> Vector, time: f64) -> [f64; 2] {
        (0..5).fold([640.0, 360.0], |pixel, _| {
            let time = time + self.readout_s * ((pixel[1] + 0.5) / 720.0 - 0.5);
            let wobble = |size: f64, rate: f64| {
                Rotation3::new(
                    Vector::new((rate * time).sin(), (1.4 * rate * time).cos(), 0.0) * size,
                )
            };
            let crop = Vector2::from(self.crop);
            let aside = Vector2::new(40.0, 0.0) - crop * (self.distance / self.focal_px);
            let point = wobble(self.sway, 6.0)
                * (self.camera * wobble(self.orbit, 2.0) * point_at(time)
                    + aside.push(self.distance));
            let ray = point.xy() / point.z;
            (ray * (1.0 + self.k1 * ray.norm_squared()) * self.focal_px * (1.0 + self.zoom * time)
                + Vector2::new((7.0 * time).cos(), (9.0 * time).sin()) * self.stabiliser_px
                + Vector2::new(645.0, 355.0)
                + crop)
                .into()
        })
    }

    fn observe(&self, time: f64, first_track: u32, random: &mut Random) -> Vec<Found> {
        let mut seen = Vec::new();
        let mut add = |id: usize, side: f64, pose_at: &dyn Fn(f64) -> (Rotation3<f64>, Vector)| {
            let corner = |[u, v]: [f64; 2]| {
                self.pixel(
                    |time| pose_at(time).0 * Vector::new(u, v, 0.0) * side / 2.0 + pose_at(time).1,
                    time,
                )
            };
            let corners = SQUARE
                .map(corner)
                .map(|pixel| pixel.map(|at| at + NOISE_PX * random.normal()));
            let placement = Placement::from_corners(corners).unwrap();
            let by_corners = placement.jacobian(1.0).try_inverse().unwrap();
            let id = Some(id);
            let track = first_track + seen.len() as u32;
            let center = placement.center();
            let observation = Observation {
                id,
                track,
                center,
                covariance: Matrix2::identity() * NOISE_PX.powi(2) / 2.0,
                shape: Some(Shape::new(
                    placement,
                    by_corners * by_corners.transpose() * NOISE_PX.powi(2),
                    &CODED,
                )),
            };
            seen.push(Found {
                observation,
                region: Region {
                    id,
                    track,
                    center,
                    shape: placement.shape(),
                    contrast: 150.0,
                },
                marker: observation.to_marker(&FORMAT),
            });
        };
        for index in (0..3).filter(|&index| index != 1 || !self.is_hinge) {
            add(index + 1, self.sides[index], &|time| {
                self.marker(index, time)
            });
        }
        for [u, v] in SQUARE.into_iter().filter(|_| self.has_reference) {
            add(42, 15.0, &|_| {
                (Rotation3::identity(), Vector::new(u, v, 0.0) * 91.0)
            });
        }
        seen
    }

    /// Shows the goniometer frames at these times of the bench; its own clock is `start` behind.
    pub fn read(
        &self,
        goniometer: &mut Goniometer,
        times: &[f64],
        start: f64,
        random: &mut Random,
    ) -> Vec<Reading> {
        self.read_as(
            goniometer,
            times.iter().map(|&time| (time, time - start)),
            random,
        )
    }

    /// The same for times of the bench that each come with the time that is stated.
    pub fn read_as(
        &self,
        goniometer: &mut Goniometer,
        times: impl Iterator<Item = (f64, f64)>,
        random: &mut Random,
    ) -> Vec<Reading> {
        let first_track = random.uniform(0.0, 1e6) as u32;
        let read = |(time, stated)| {
            let capture = Capture {
                load: &|_| unreachable!("the bench has no pixels"),
                colors: &ColorPyramid::default(),
                format: FORMAT,
                time: stated,
                is_unrelated: false,
            };
            goniometer
                .read_with(&capture, &self.observe(time, first_track, random))
                .unwrap()
        };
        times.map(read).collect()
    }

    /// The same, for the first chain alone.
    pub fn film(
        &self,
        goniometer: &mut Goniometer,
        times: &[f64],
        start: f64,
        random: &mut Random,
    ) -> Vec<Option<Quantities>> {
        let readings = self.read(goniometer, times, start, random).into_iter();
        readings
            .map(|mut reading| reading.chains.remove(0).quantities)
            .collect()
    }
}
