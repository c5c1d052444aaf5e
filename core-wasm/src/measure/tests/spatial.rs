use nalgebra::{Matrix3, Rotation3};

use super::bench::{Bench, tipped};
use super::{assert_near, errors, finals, footage, goniometer, rms, times, whole};
use crate::measure::fit::sync::synchronise;
use crate::measure::goniometer::{Adjust, FinalReadings};
use crate::measure::reading::{Gap, Notice, Quantities};
use crate::measure::rig::{Motion, Rig};
use crate::testing::Random;

/// The error and the uncertainty of each twist that is given.
fn twists<'a>(
    bench: &'a Bench,
    readings: impl Iterator<Item = Option<&'a Quantities>>,
) -> impl Iterator<Item = (f64, f64)> {
    readings.enumerate().filter_map(|(frame, reading)| {
        let twist_deg = bench.twist(frame as f64 / 30.0).to_degrees();
        Some((
            reading?.twist_deg? - twist_deg,
            reading?.twist_uncertainty_deg?,
        ))
    })
}

/// Seen from any side, and mounted anyhow: the reference's plane then says nothing of a marker's pose.
fn swinging(random: &mut Random) -> Bench {
    Bench {
        camera: tipped(random.uniform(3.0, 30.0), random),
        mount: tipped(random.uniform(0.0, 25.0), random),
        swing: 0.35,
        twist: 0.35,
        sides: [0; 3].map(|_| 24.0 * (1.0 + 0.001 * random.normal())),
        ..Bench::ideal(random)
    }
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
    let planar = Rig {
        motion: Motion::Planar,
        ..bench.rig()
    };
    let mut in_plane = FinalReadings::new(footage(&bench, planar, &times(0, 90), random));
    assert_eq!(in_plane.notices(), [Notice::LeavesPlane]);
    assert!(in_plane.all(|reading| reading.chains[0].gap == Some(Gap::Misfit)));

    let twist_error = |readings: &[Quantities]| {
        rms(twists(&bench, readings.iter().map(Some)).map(|(error, _)| error))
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
        let mut both = footage(&bench, bench.rig(), &times(0, 90), random);
        let own_times: Vec<f64> = (0..90)
            .map(|frame| f64::from(frame) / 25.0 - 0.313)
            .collect();
        synchronise(
            &mut both,
            footage(&second, bench.rig(), &own_times, random),
            None,
        )
        .unwrap();
        let (finals, readings, _) = finals(both);
        assert_near(
            finals.findings().rig.unwrap().cameras[1]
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
fn a_marker_never_takes_its_mirror_pose() {
    for seed in 0..6 {
        let random = &mut Random::new(seed);
        let bench = Bench {
            has_reference: seed % 2 == 0,
            ..swinging(random)
        };
        let mut goniometer = goniometer(bench.rig(), Adjust::WholeWithPreview);
        let live = bench.film(&mut goniometer, &times(0, 60), 0.0, random);
        let last = finals(goniometer.take_footage())
            .1
            .into_iter()
            .map(Some)
            .collect();
        for readings in [live, last] {
            let given: Vec<_> = twists(&bench, readings.iter().map(Option::as_ref)).collect();
            assert!(given.len() >= 50, "seed {seed}: {} twists", given.len());
            for (error, uncertainty) in given {
                assert_near(error, 0.0, 3.5 * uncertainty);
            }
        }
    }
}

#[test]
fn a_twist_that_the_picture_cannot_settle_is_left_out() {
    let random = &mut Random::new(1);
    // From so far the perspective is lost in the noise, and a turn about the axis has two senses.
    let bench = Bench {
        camera: Rotation3::identity(),
        focal_px: 20_000.0,
        distance: 8000.0,
        sides: [24.0; 3],
        reach: 0.0,
        twist: 0.35,
        ..Bench::ideal(random)
    };
    let rig = Rig {
        motion: Motion::Spatial,
        ..bench.rig()
    };
    let (_, readings, _) = whole(&bench, rig, 40, random);
    for (error, uncertainty) in twists(&bench, readings.iter().map(Some)) {
        assert_near(error, 0.0, 3.5 * uncertainty);
    }
    assert!(readings.iter().any(|reading| reading.twist_deg.is_none()));
}

#[test]
fn links_count_as_far_as_they_keep_their_length() {
    let rms_with = |stretch: f64| {
        let (mut all, mut scores) = (Vec::new(), Vec::new());
        for seed in 0..6 {
            let random = &mut Random::new(seed);
            let bench = Bench {
                stretch,
                ..swinging(random)
            };
            let finals = FinalReadings::new(footage(&bench, bench.rig(), &times(0, 60), random));
            for (mut reading, time) in finals.zip(times(0, 60)) {
                let chain = reading.chains.remove(0);
                if let Some(reading) = chain.quantities {
                    all.push(reading.bend_deg - bench.bend_deg(time));
                    scores.push(all[all.len() - 1] / reading.uncertainty_deg.unwrap());
                }
            }
        }
        assert_near(rms(scores.into_iter()), 1.0, 0.4);
        rms(all.into_iter())
    };
    // The last body stretches too freely for its links to count, and has only its markers' sizes.
    let [rigid, yielding, soft] = [0.0, 0.003, 0.05].map(rms_with);
    assert!(
        rigid < 0.6 * soft && yielding < soft && soft < 0.6,
        "{rigid} {yielding} {soft}"
    );
}

#[test]
fn a_marker_of_another_size_is_not_taken_for_one_at_another_depth() {
    for (seed, side) in (0..).zip([19.0, 22.0, 27.0, 20.0]) {
        let random = &mut Random::new(seed);
        let mut bench = Bench {
            has_reference: seed % 2 == 0,
            ..swinging(random)
        };
        bench.sides[seed as usize % 3] = side;
        let mut goniometer = goniometer(bench.rig(), Adjust::WholeWithPreview);
        let live = bench.film(&mut goniometer, &times(0, 40), 0.0, random);
        assert!(live.iter().all(Option::is_none), "seed {seed}");
        let finals = FinalReadings::new(goniometer.take_footage());
        let gaps: Vec<_> = finals
            .map(|mut reading| reading.chains.remove(0).gap)
            .collect();
        assert_eq!(gaps, vec![Some(Gap::Depths); 40]);
    }
}
