use super::bench::{Bench, tipped};
use super::{assert_near, errors, finals, footage, goniometer, rms, times, whole};
use crate::measure::fit::survey::{SurveyFailure, survey};
use crate::measure::goniometer::Adjust;
use crate::measure::reading::Quantities;
use crate::testing::Random;

#[test]
fn every_imperfection_is_found_at_its_true_size() {
    for seed in 0..3 {
        let random = &mut Random::new(seed);
        let bench = Bench {
            sway: 0.01 * f64::from(seed == 2),
            ..Bench::flawed(random)
        };
        let (finals, readings, notices) = whole(&bench, bench.rig(), 90, random);
        let found = finals.findings().rig.unwrap();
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
            &mut goniometer(bench.rig(), Adjust::Running),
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
        let mut goniometer = goniometer(first.rig(), Adjust::WholeWithPreview);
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
        let (_, readings, _) = finals(goniometer.take_footage());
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
        let walk = Bench {
            orbit,
            reach,
            ..bench.clone()
        };
        survey(footage(&walk, rig.clone(), &times(0, 90), random))
    };
    assert_eq!(survey(0.0, 0.0).err(), Some(SurveyFailure::CameraStill));
    assert_eq!(survey(0.25, 0.1).err(), Some(SurveyFailure::RigMoved));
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
    let (finals, readings, _) = whole(&bench, bench.rig(), 90, random);
    let mean = errors(&bench, &readings, 0).sum::<f64>() / 90.0;
    assert_near(
        rms(errors(&bench, &readings, 0).map(|error| error - mean)),
        0.0,
        0.12,
    );
    let center = finals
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
fn a_cropped_picture_is_not_taken_for_a_flawed_rig() {
    for seed in 0..4 {
        let random = &mut Random::new(seed);
        let bench = Bench {
            crop: [random.uniform(-250.0, 250.0), random.uniform(-120.0, 120.0)],
            k1: -0.15 * f64::from(seed % 2 == 0),
            reach: 0.5,
            ..Bench::ideal(random)
        };
        let (_, readings, _) = whole(&bench, bench.rig(), 40, random);
        assert_near(rms(errors(&bench, &readings, 0)), 0.0, 0.04);
    }
}
