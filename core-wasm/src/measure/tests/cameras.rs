use super::bench::{Bench, tipped};
use super::{assert_near, errors, finals, footage, rms, times};
use crate::measure::fit::sync::{SyncFailure, synchronise};
use crate::measure::goniometer::FinalReadings;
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
