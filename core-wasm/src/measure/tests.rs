//! The rig model against a simulator that shares none of its code: a pinhole camera with radial
//! distortion and a rolling shutter, which films markers that have poses in space.

use nalgebra::{Matrix3, Rotation3, SMatrix, Vector3};

use super::goniometer::{Goniometer, Learning};
use super::learn::{Adjustment, Keyframe};
use super::model::layout::Setup;
use super::model::mark::Exposure;
use super::model::{Bundle, Parameters, State};
use super::reading::{Notice, Quantities};
use super::rig::{Chain, Method, Motion, Perspective, Rig};
use super::shot::{Format, Observations, Sorter};
use crate::refine::observation::Observation;
use crate::refine::pattern::Pattern;
use crate::refine::placement::{Placement, SQUARE};
use crate::solve::{Problem, Unknown};
use crate::testing::Random;

type Vector = Vector3<f64>;

const FORMAT: Format = Format {
    size: [1280.0, 720.0],
    optics: None,
};
const NOISE_PX: f64 = 0.025;
const WHOLE: Learning = Learning {
    is_running: false,
    keeps_frames: true,
};
const RUNNING: Learning = Learning {
    is_running: true,
    keeps_frames: false,
};

#[derive(Clone)]
struct Bench {
    /// From the world to the camera, which stands `distance` away.
    camera: Rotation3<f64>,
    distance: f64,
    focal_px: f64,
    k1: f64,
    readout_s: f64,
    sway: f64,
    orbit: f64,
    has_reference: bool,
    mount: Rotation3<f64>,
    leans: [Rotation3<f64>; 3],
    heights: [f64; 3],
    sides: [f64; 3],
    reach: f64,
    swing: f64,
    twist: f64,
    is_hinge: bool,
}

fn tipped(degrees: f64, random: &mut Random) -> Rotation3<f64> {
    let towards = random.uniform(0.0, 6.3);
    Rotation3::new(Vector::new(towards.cos(), towards.sin(), 0.0) * degrees.to_radians())
}

impl Bench {
    fn ideal(random: &mut Random) -> Self {
        let focal_px = random.uniform(900.0, 1400.0);
        Self {
            camera: tipped(25.0, random),
            distance: 0.4 * focal_px,
            focal_px,
            k1: 0.0,
            readout_s: 0.0,
            sway: 0.0,
            orbit: 0.0,
            has_reference: true,
            mount: Rotation3::identity(),
            leans: [Rotation3::identity(); 3],
            heights: [0.0; 3],
            sides: [15.0; 3],
            reach: 1.6,
            swing: 0.0,
            twist: 0.0,
            is_hinge: false,
        }
    }

    fn flawed(random: &mut Random) -> Self {
        Self {
            k1: -0.15,
            readout_s: 0.02,
            mount: tipped(5.0, random),
            leans: [0; 3].map(|_| tipped(4.0, random)),
            sides: [0; 3].map(|_| 15.0 + 0.03 * random.normal()),
            ..Self::ideal(random)
        }
    }

    fn rig(&self) -> Rig {
        let ids = if self.is_hinge {
            vec![1, 3]
        } else {
            vec![1, 2, 3]
        };
        Rig {
            chains: vec![Chain {
                heights_mm: Some(vec![0.0; ids.len()]),
                ids,
                ..Chain::default()
            }],
            reference_ids: [42; 4],
            reference_size_mm: None,
            marker_size_mm: None,
            method: Method::Aruco,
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

    fn bend_deg(&self, time: f64) -> f64 {
        self.turn(time).to_degrees() / 2.0
    }

    fn twist(&self, time: f64) -> f64 {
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
                * share
                * nalgebra::ComplexField::sinc(turn / 2.0)
        };
        let plane = self.mount * about(Vector::x(), self.swing * (1.7 * time).sin());
        let frame = plane * about(Vector::z(), turn) * about(Vector::x(), self.twist(time) * share);
        (
            frame * self.leans[index],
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
            let point = wobble(self.sway, 6.0)
                * (self.camera * wobble(self.orbit, 2.0) * point_at(time)
                    + Vector::new(40.0, 0.0, self.distance));
            let ray = point.xy() / point.z;
            (ray * (1.0 + self.k1 * ray.norm_squared()) * self.focal_px
                + nalgebra::Vector2::new(645.0, 355.0))
            .into()
        })
    }

    fn observe(&self, time: f64, first_track: u32, random: &mut Random) -> Vec<Observation> {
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
            seen.push(Observation {
                id,
                track: first_track + seen.len() as u32,
                placement: Placement::from_corners(corners).unwrap(),
                covariance: SMatrix::identity() * NOISE_PX.powi(2),
                sigma_px: NOISE_PX / 2f64.sqrt(),
                contrast: 150.0,
                as_flat: None,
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
    fn film(
        &self,
        goniometer: &mut Goniometer,
        times: &[f64],
        start: f64,
        random: &mut Random,
    ) -> Vec<Option<Quantities>> {
        let first_track = random.uniform(0.0, 1e6) as u32;
        let read = |&time: &f64| {
            let seen = Observations {
                markers: &self.observe(time, first_track, random),
                spots: &[],
                time: time - start,
                is_unrelated: false,
            };
            goniometer.read(&seen, &FORMAT).chains.remove(0).quantities
        };
        times.iter().map(read).collect()
    }
}

fn setup(rig: Rig) -> Setup {
    let patterns = vec![Pattern::coded(4, 0x5a3c); rig.chains[0].ids.len()];
    Setup {
        rig,
        patterns,
        is_survey: false,
    }
}

fn times(from: usize, to: usize) -> Vec<f64> {
    (from..to).map(|frame| frame as f64 / 30.0).collect()
}

fn finals(goniometer: &mut Goniometer, count: usize) -> (Vec<Quantities>, Vec<Notice>) {
    let notices = goniometer.finish();
    let reading = |index| {
        goniometer
            .final_reading(index)
            .unwrap()
            .chains
            .remove(0)
            .quantities
            .expect("a reading")
    };
    ((0..count).map(reading).collect(), notices)
}

fn whole(
    bench: &Bench,
    rig: Rig,
    count: usize,
    random: &mut Random,
) -> (Goniometer, Vec<Quantities>, Vec<Notice>) {
    let mut goniometer = Goniometer::new(setup(rig), WHOLE);
    bench.film(&mut goniometer, &times(0, count), 0.0, random);
    let (readings, notices) = finals(&mut goniometer, count);
    (goniometer, readings, notices)
}

fn rms(values: impl Iterator<Item = f64>) -> f64 {
    let squares: Vec<f64> = values.map(|value| value * value).collect();
    (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
}

fn errors<'a>(
    bench: &'a Bench,
    readings: &'a [Quantities],
    first: usize,
) -> impl Iterator<Item = f64> + 'a {
    readings
        .iter()
        .zip(first..)
        .map(|(reading, frame)| reading.bend_deg - bench.bend_deg(frame as f64 / 30.0))
}

#[track_caller]
fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!(
        (value - expected).abs() < tolerance,
        "{value} is not {expected}"
    );
}

#[test]
fn the_jacobian_is_the_slope_of_the_residuals() {
    for (motion, sway) in [(Motion::Planar, 0.0), (Motion::Spatial, 0.02)] {
        let random = &mut Random::new(1);
        let bench = Bench {
            sway,
            ..Bench::flawed(random)
        };
        let setup = setup(Rig {
            motion,
            ..bench.rig()
        });
        let mut sorter = Sorter::new(&setup.rig, true);
        let shot = |time: f64| {
            let seen = Observations {
                markers: &bench.observe(time, 0, random),
                spots: &[],
                time,
                is_unrelated: false,
            };
            sorter.sort(&seen, &FORMAT, &mut Vec::new()).0
        };
        let shots: Vec<_> = times(0, 20).into_iter().map(shot).collect();
        let mut keyframes: Vec<_> = (0..20)
            .map(|i| Keyframe::new(vec![Exposure::new(0, (&shots, i), 0.0, &setup.rig)]))
            .collect();
        let adjustment = Adjustment::learn(&setup, &mut keyframes).unwrap();
        let (
            Adjustment {
                layout, parameters, ..
            },
            instant,
        ) = (&adjustment, &keyframes[3].instant);
        let state = adjustment.measure(instant, None).unwrap().state;
        let bundle = Bundle {
            layout,
            instants: &[],
            shared: Some((&layout.priors.units, parameters.stations.len())),
            noise: 1.0,
        };
        let linearise = |parameters: &Parameters, state: &State| {
            let mut marks = Vec::new();
            bundle.visit(
                (instant, parameters, state),
                Some(true),
                |_, _, residuals, columns| marks.push((residuals, columns.to_vec())),
            );
            marks
        };
        let marks = linearise(parameters, &state);
        let unknowns = (0..bundle.shared_unknowns())
            .map(Unknown::Shared)
            .chain((0..bundle.frame_unknowns(&state)).map(Unknown::Frame));
        for unknown in unknowns {
            let moved = |change: f64| {
                let step = |count: usize, of: fn(usize) -> Unknown| {
                    (0..count)
                        .map(|i| change * f64::from(of(i) == unknown))
                        .collect::<Vec<_>>()
                };
                let shared = bundle
                    .step_shared(parameters, &step(bundle.shared_unknowns(), Unknown::Shared))
                    .unwrap();
                linearise(
                    &shared,
                    &bundle
                        .step_frame(&state, &step(bundle.frame_unknowns(&state), Unknown::Frame))
                        .unwrap(),
                )
            };
            for ((ahead, behind), (_, columns)) in moved(1e-6).iter().zip(moved(-1e-6)).zip(&marks)
            {
                let slope = (ahead.0 - behind.0) / 2e-6;
                let column = columns
                    .iter()
                    .find(|(other, _)| *other == unknown)
                    .map_or(slope * 0.0, |(_, column)| *column);
                assert!(
                    (slope - column).norm() < 2e-3 * slope.norm() + 1e-4,
                    "{unknown:?}: {slope} {column}"
                );
            }
        }
    }
}

#[test]
fn every_flaw_is_found_at_its_true_size() {
    for seed in 0..3 {
        let random = &mut Random::new(seed);
        let bench = Bench {
            sway: 0.01 * f64::from(seed == 2),
            ..Bench::flawed(random)
        };
        let (goniometer, readings, notices) = whole(&bench, bench.rig(), 90, random);
        let found = goniometer.findings().rig.unwrap();
        let (camera, chain) = (&found.cameras[0], &found.chains[0]);
        let focal_px = camera.focal_px.unwrap().value;
        assert_near(focal_px / bench.focal_px, 1.0, 0.1);
        assert_near(
            camera.k1.unwrap().value * (bench.focal_px / focal_px).powi(2),
            -0.15,
            0.015,
        );
        assert_near(camera.readout_ms.unwrap().value, 20.0, 1.0);
        assert_near(chain.tilt_deg.unwrap().value, 5.0, 0.2);
        chain
            .markers
            .iter()
            .for_each(|marker| assert_near(marker.lean_deg.unwrap().value, 4.0, 0.4));
        assert_near(rms(errors(&bench, &readings, 0)), 0.0, 0.04);
        assert_eq!(notices, []);
    }
}

#[test]
fn the_uncertainties_are_those_of_repeated_experiments() {
    let (mut of_noise, mut of_all) = (Vec::new(), Vec::new());
    for seed in 0..16 {
        let random = &mut Random::new(seed);
        let bench = Bench {
            has_reference: seed % 2 == 0,
            ..Bench::ideal(random)
        };
        let (_, readings, _) = whole(&bench, bench.rig(), 30, random);
        of_noise.extend(
            errors(&bench, &readings, 0)
                .zip(&readings)
                .map(|(error, reading)| error / reading.sigma_deg),
        );

        // Heights that nobody has told, and too little motion to show the rest.
        let bench = Bench {
            heights: [0; 3].map(|_| random.normal()),
            reach: 0.3 * (seed % 3) as f64,
            ..Bench::flawed(random)
        };
        let mut rig = bench.rig();
        rig.chains[0].heights_mm = None;
        let (_, readings, _) = whole(&bench, rig, 12, random);
        of_all.push(rms(errors(&bench, &readings, 0)
            .zip(&readings)
            .map(|(error, reading)| error / reading.uncertainty_deg.unwrap())));
    }
    assert_near(rms(of_noise.into_iter()), 1.0, 0.25);
    assert_near(rms(of_all.into_iter()), 1.0, 0.4);
}

#[test]
fn running_learns_as_it_goes_and_is_honest_meanwhile() {
    for seed in 0..3 {
        let random = &mut Random::new(seed);
        let bench = Bench {
            has_reference: seed > 0,
            ..Bench::flawed(random)
        };
        let readings = bench.film(
            &mut Goniometer::new(setup(bench.rig()), RUNNING),
            &times(0, 90),
            0.0,
            random,
        );
        // The first frames have no speed to correct the shutter by, and may be gaps.
        let readings: Vec<Quantities> = readings.into_iter().skip(10).map(Option::unwrap).collect();
        assert_near(rms(errors(&bench, &readings[35..], 45)), 0.0, 0.06);
        let covered = errors(&bench, &readings, 10)
            .zip(&readings)
            .filter(|(error, reading)| error.abs() < 2.0 * reading.uncertainty_deg.unwrap());
        assert!(covered.count() > 68);
    }
}

#[test]
fn a_bump_a_zoom_or_another_rig_half_way_harms_neither_half() {
    let random = &mut Random::new(5);
    let first = Bench::flawed(random);
    let bumped = Bench {
        camera: tipped(3.0, random) * first.camera,
        ..first.clone()
    };
    let zoomed = Bench {
        focal_px: 1.25 * first.focal_px,
        ..first.clone()
    };
    for second in [bumped, zoomed, Bench::flawed(random)] {
        let mut goniometer = Goniometer::new(
            setup(first.rig()),
            Learning {
                is_running: true,
                ..WHOLE
            },
        );
        first.film(&mut goniometer, &times(0, 60), 0.0, random);
        let live = second.film(&mut goniometer, &times(60, 120), 0.0, random);
        for (reading, time) in live.iter().zip(times(60, 120)).skip(15) {
            let reading = reading.as_ref().unwrap();
            assert_near(
                reading.bend_deg,
                second.bend_deg(time),
                0.05 + 3.5 * reading.uncertainty_deg.unwrap(),
            );
        }
        let (readings, _) = finals(&mut goniometer, 120);
        assert_near(rms(errors(&first, &readings[..60], 0)), 0.0, 0.05);
        assert_near(rms(errors(&second, &readings[60..], 60)), 0.0, 0.05);
    }
}

#[test]
fn a_survey_gives_the_sizes_that_show_the_heights() {
    let random = &mut Random::new(6);
    let bench = Bench {
        heights: [0.0, 1.0, -1.0],
        ..Bench::flawed(random)
    };
    let mut rig = bench.rig();
    rig.chains[0].heights_mm = None;
    let mut survey = |orbit: f64, reach: f64| {
        let mut goniometer = Goniometer::new(setup(rig.clone()), WHOLE);
        Bench {
            orbit,
            reach,
            ..bench.clone()
        }
        .film(&mut goniometer, &times(0, 90), 0.0, random);
        goniometer.survey()
    };
    assert_eq!(
        survey(0.0, 0.0).err(),
        Some(super::survey::SurveyFailure::CameraStill)
    );
    assert_eq!(
        survey(0.25, 0.1).err(),
        Some(super::survey::SurveyFailure::RigMoved)
    );
    let markers = survey(0.25, 0.0).unwrap().remove(0);
    let ratio = markers[1].relative_size.unwrap()[0] / markers[0].relative_size.unwrap()[0];
    assert_near(ratio, bench.sides[1] / bench.sides[0], 4e-4);
    rig.chains[0].markers = markers;
    assert_near(
        rms(errors(&bench, &whole(&bench, rig, 90, random).1, 0)),
        0.0,
        0.15,
    );
}

#[test]
fn a_hinge_gives_its_rotation_and_its_centre() {
    let random = &mut Random::new(7);
    let bench = Bench {
        is_hinge: true,
        has_reference: false,
        leans: [0; 3].map(|_| tipped(3.0, random)),
        ..Bench::ideal(random)
    };
    let (goniometer, readings, _) = whole(&bench, bench.rig(), 90, random);
    let mean = errors(&bench, &readings, 0).sum::<f64>() / 90.0;
    assert_near(
        rms(errors(&bench, &readings, 0).map(|error| error - mean)),
        0.0,
        0.12,
    );
    let center = goniometer
        .findings()
        .rig
        .unwrap()
        .chains
        .remove(0)
        .hinge_center
        .unwrap();
    assert_near(center.in_marker_sides[0][0] * 15.0, 55.0, 1.0);
    assert_near(center.in_marker_sides[1][0] * 15.0, -55.0, 1.0);
}

#[test]
fn motion_in_space_is_named_in_a_plane_and_measured_by_one_camera_or_two() {
    let random = &mut Random::new(8);
    let bench = Bench {
        swing: 0.35,
        twist: 0.35,
        // One camera has depths only from sizes, and leaves out the readings that those cannot give.
        sides: [22.0; 3],
        ..Bench::ideal(random)
    };
    let (_, readings, notices) = whole(
        &bench,
        Rig {
            motion: Motion::Planar,
            ..bench.rig()
        },
        90,
        random,
    );
    assert_eq!(notices, [Notice::LeavesPlane]);
    assert!(
        rms(errors(&bench, &readings, 0))
            < 2.0
                * rms(readings
                    .iter()
                    .map(|reading| reading.uncertainty_deg.unwrap()))
    );

    let twist_error = |readings: &[Quantities]| {
        rms(readings
            .iter()
            .zip(times(0, 90))
            .map(|(reading, time)| reading.twist_deg.unwrap() - bench.twist(time).to_degrees()))
    };
    let (_, readings, _) = whole(&bench, bench.rig(), 90, random);
    assert_near(rms(errors(&bench, &readings, 0)), 0.0, 0.6);
    assert_near(twist_error(&readings), 0.0, 1.0);

    // The second camera is on its side, runs at another rate, and starts before the first.
    for has_reference in [true, false] {
        let bench = Bench {
            has_reference,
            ..bench.clone()
        };
        let rolled = Rotation3::from_matrix(&Matrix3::new(0., -1., 0., 1., 0., 0., 0., 0., 1.));
        let second = Bench {
            camera: rolled * bench.camera.inverse(),
            focal_px: 1000.0,
            ..bench.clone()
        };
        let mut goniometer = Goniometer::new(setup(bench.rig()), WHOLE);
        bench.film(&mut goniometer, &times(0, 90), 0.0, random);
        goniometer.next_camera();
        let own_times: Vec<f64> = (0..90)
            .map(|frame| f64::from(frame) / 25.0 - 0.313)
            .collect();
        second.film(&mut goniometer, &own_times, -0.313, random);
        goniometer.align_camera(None).unwrap();
        let (readings, _) = finals(&mut goniometer, 90);
        assert_near(
            goniometer.findings().rig.unwrap().cameras[1]
                .offset_s
                .unwrap()
                .value,
            -0.313,
            0.001,
        );
        assert_near(rms(errors(&bench, &readings, 0)), 0.0, 0.08);
        assert_near(twist_error(&readings), 0.0, 0.5);
        assert!(readings.iter().all(|reading| reading.cameras == 2));
    }
}

#[test]
fn a_rig_at_rest_cannot_align_two_cameras() {
    let random = &mut Random::new(9);
    let bench = Bench {
        reach: 0.0,
        ..Bench::ideal(random)
    };
    let mut goniometer = Goniometer::new(setup(bench.rig()), WHOLE);
    bench.film(&mut goniometer, &times(0, 20), 0.0, random);
    goniometer.next_camera();
    bench.film(&mut goniometer, &times(0, 20), 0.0, random);
    assert_eq!(
        goniometer.align_camera(None),
        Err(super::cameras::SyncFailure::NoMotion)
    );
}
