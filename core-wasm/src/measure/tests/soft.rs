//! What soft bodies and phones do, and rigid rigs do not.

use super::bench::Bench;
use super::{assert_near, errors, footage, goniometer, rms, times, whole};
use crate::measure::goniometer::{Adjust, FinalReadings};
use crate::measure::reading::{Notice, Quantities};
use crate::testing::Random;

#[track_caller]
fn assert_true_and_honest(bench: &Bench, readings: &[Quantities], most_rms_deg: f64) {
    assert_near(rms(errors(bench, readings, 0)), 0.0, most_rms_deg);
    let covered = errors(bench, readings, 0)
        .zip(readings)
        .filter(|(error, reading)| error.abs() < 2.0 * reading.uncertainty_deg.unwrap());
    assert!(10 * covered.count() >= 9 * readings.len());
}

#[test]
fn markers_that_lean_as_the_body_bends_do_not_pass_for_a_plane_or_a_lens() {
    for seed in 0..8 {
        let random = &mut Random::new(seed);
        let bench = Bench {
            peels: [0.0, random.uniform(-0.02, 0.02), random.uniform(0.02, 0.05)],
            ..Bench::ideal(random)
        };
        let (finals, readings, _) = whole(&bench, bench.rig(), 60, random);
        assert_true_and_honest(&bench, &readings, 0.06);
        let found = finals.findings().rig.unwrap();
        assert!(
            found.cameras[0]
                .k1
                .is_none_or(|k1| k1.value.abs() < 3.0 * k1.sigma)
        );
    }
}

#[test]
fn a_phone_may_stabilise_and_zoom() {
    for seed in 0..3 {
        let random = &mut Random::new(seed);
        let bench = Bench {
            sway: 0.015,
            stabiliser_px: 15.0,
            zoom: 0.1 * seed as f64,
            ..Bench::ideal(random)
        };
        assert_true_and_honest(&bench, &whole(&bench, bench.rig(), 60, random).1, 0.06);
    }
}

#[test]
fn only_what_is_possible_and_well_determined_is_given_as_learnt() {
    let random = &mut Random::new(4);
    let slower_than_its_frames = Bench {
        readout_s: 0.06,
        ..Bench::ideal(random)
    };
    let without_reference = Bench {
        has_reference: false,
        ..Bench::flawed(random)
    };
    let [slow, bare] = [slower_than_its_frames, without_reference].map(|bench| {
        let finals = FinalReadings::new(footage(&bench, bench.rig(), &times(0, 60), random));
        finals.findings().rig.unwrap().cameras.remove(0)
    });
    assert!(
        slow.readout_ms
            .is_none_or(|ms| ms.value.abs() <= 1e3 / 30.0)
    );
    assert!(bare.focal_px.is_none() && bare.k1.is_none() && bare.view_angle_deg.is_nan());
}

#[test]
fn running_says_when_it_forgets() {
    let random = &mut Random::new(6);
    let (first, second) = (Bench::flawed(random), Bench::flawed(random));
    let mut live = goniometer(first.rig(), Adjust::Running);
    let mut notices = |bench: &Bench, times: &[f64]| {
        let readings = bench.read(&mut live, times, 0.0, random).into_iter();
        readings
            .flat_map(|reading| reading.notices)
            .collect::<Vec<_>>()
    };
    assert_eq!(notices(&first, &times(0, 60)), []);
    assert_eq!(notices(&second, &times(60, 90)), [Notice::RigChanged]);
}
