use super::bench::{Bench, tipped};
use super::{assert_near, errors, finals, footage, goniometer, rms, times};
use crate::measure::fit::sync::{SyncFailure, synchronise};
use crate::measure::goniometer::{Adjust, FinalReadings};
use crate::measure::reading::Reading;
use crate::testing::Random;
use crate::track::target::markers::Markers;

fn from_elsewhere(bench: &Bench, random: &mut Random) -> Bench {
    Bench {
        camera: tipped(25.0, random),
        ..bench.clone()
    }
}

#[test]
fn a_rig_at_rest_cannot_align_two_cameras() {
    let random = &mut Random::new(9);
    let bench = Bench {
        reach: 0.0,
        ..Bench::ideal(random)
    };
    let [mut first, second] = [0; 2].map(|_| footage(&bench, bench.rig(), &times(0, 20), random));
    assert_eq!(
        synchronise(&mut first, second, None),
        Err(SyncFailure::NoMotion)
    );
}

#[test]
fn further_cameras_need_share_no_time_with_each_other() {
    let random = &mut Random::new(2);
    let bench = Bench::ideal(random);
    let mut all = footage(&bench, bench.rig(), &times(0, 120), random);
    for (from, to) in [(0, 50), (70, 120)] {
        let other = footage(
            &from_elsewhere(&bench, random),
            bench.rig(),
            &times(from, to),
            random,
        );
        synchronise(&mut all, other, Some(from as f64 / 30.0 + 0.005)).unwrap();
    }
    let (finals, readings, _) = finals(all);
    assert_near(rms(errors(&bench, &readings, 0)), 0.0, 0.04);
    assert_eq!([25, 60, 95].map(|frame| readings[frame].cameras), [2, 1, 2]);
    assert_near(
        finals.findings().rig.unwrap().cameras[2]
            .offset_s
            .unwrap()
            .value,
        70.0 / 30.0,
        0.001,
    );
}

#[test]
fn any_chain_can_align_two_cameras() {
    let random = &mut Random::new(3);
    let bench = Bench::ideal(random);
    let mut rig = bench.rig();
    rig.chains.push(rig.chains[0].clone());
    rig.chains[0].target = Markers {
        ids: vec![11, 12, 13],
    }
    .into();
    let mut both = footage(&bench, rig.clone(), &times(0, 90), random);
    let other = footage(&from_elsewhere(&bench, random), rig, &times(12, 90), random);
    synchronise(&mut both, other, None).unwrap();
    assert_near(both.clips[1].offset, 0.4, 0.001);
    let reading = FinalReadings::new(both)
        .nth(45)
        .unwrap()
        .chains
        .remove(1)
        .quantities
        .unwrap();
    assert_near(reading.bend_deg, bench.bend_deg(1.5), 0.1);
}

#[test]
fn a_second_camera_may_drift_and_skip_frames() {
    // Its rate, the frames that its file lacks, the count of frames, and the offset that is given.
    let cases: [(f64, &[u32], usize, Option<f64>); 5] = [
        (1.0057, &[], 150, None),
        (1.0, &[70], 120, None),
        (1.0, &[115], 120, None),
        (0.995, &[40, 41, 100], 150, None),
        (1.01, &[200], 450, Some(-0.3)),
    ];
    for (seed, (rate, lacking, count, given)) in (1..).zip(cases) {
        let random = &mut Random::new(seed);
        let bench = Bench {
            swing: 0.5 * (seed % 2) as f64,
            ..Bench::ideal(random)
        };
        let mut both = footage(&bench, bench.rig(), &times(0, count), random);
        let filmed = (0..).filter(|frame| !lacking.contains(frame));
        let true_times = filmed.map(|frame| rate * f64::from(frame) / 30.0 - 0.31);
        let mut other = goniometer(bench.rig(), Adjust::Whole);
        let stated = true_times.clone().zip(times(0, count + 20));
        from_elsewhere(&bench, random).read_as(&mut other, stated, random);
        synchronise(&mut both, other.take_footage(), given).unwrap();
        let misses = (0..count)
            .zip(true_times)
            .filter(|&(frame, time)| (both.clips[1].time_of(frame) - time).abs() > 0.001);
        // A skip may be placed a frame early or late, which costs a few readings.
        assert!(misses.count() <= lacking.len(), "seed {seed}");
        let error = |(time, mut reading): (f64, Reading)| {
            let read = reading.chains.remove(0).quantities?;
            let error = (read.bend_deg.abs() - bench.bend_deg(time).abs()).abs();
            Some(error - 2.0 * read.uncertainty_deg?)
        };
        let readings = times(0, count).into_iter().zip(FinalReadings::new(both));
        let errors: Vec<f64> = readings.filter_map(error).collect();
        assert!(errors.len() + 3 * lacking.len() >= count, "seed {seed}");
        assert!(errors.iter().all(|&error| error < 0.05), "seed {seed}");
    }
}

#[test]
fn another_motion_is_not_retimed_to_match() {
    let random = &mut Random::new(4);
    let bench = Bench::ideal(random);
    let mut both = footage(&bench, bench.rig(), &times(0, 120), random);
    let hesitant = times(0, 120)
        .into_iter()
        .map(|time| (time + 0.1 * (3.0 * time).sin(), time));
    let mut other = goniometer(bench.rig(), Adjust::Whole);
    from_elsewhere(&bench, random).read_as(&mut other, hesitant, random);
    assert_eq!(
        synchronise(&mut both, other.take_footage(), None),
        Err(SyncFailure::NoMatch)
    );
}

#[test]
fn pairs_of_photos_and_a_rig_at_rest_keep_the_offset_that_is_given() {
    for (reach, step_s) in [(1.6, 1.0), (0.0, 1.0 / 30.0)] {
        let random = &mut Random::new(5);
        let bench = Bench {
            reach,
            ..Bench::ideal(random)
        };
        let times: Vec<f64> = (0..40).map(|frame| f64::from(frame) * step_s).collect();
        let mut both = footage(&bench, bench.rig(), &times, random);
        let other = footage(&from_elsewhere(&bench, random), bench.rig(), &times, random);
        synchronise(&mut both, other, Some(0.0)).unwrap();
        let (_, readings, _) = finals(both);
        for (reading, &time) in readings.iter().zip(&times) {
            assert_near(reading.bend_deg, bench.bend_deg(time), 0.1);
        }
        // At rest, noise moves the offset by a frame or two, to no effect.
        assert!(readings[3..37].iter().all(|reading| reading.cameras == 2));
    }
}
