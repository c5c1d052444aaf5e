//! Bare points go through all three stages, and nothing there knows of their target.

use super::bench::Bench;
use super::{assert_near, errors, footage, goniometer, rms, times, whole};
use crate::measure::goniometer::{Adjust, FinalReadings};
use crate::measure::plane::PlaneKind;
use crate::measure::reading::Quantities;
use crate::measure::rig::Rig;
use crate::testing::Random;
use crate::track::target::centers::Centers;

fn of_points(bench: &Bench) -> Rig {
    let mut rig = bench.rig();
    rig.chains[0].target = Centers { ids: vec![1, 2, 3] }.into();
    rig
}

#[test]
fn bare_points_are_measured_in_the_plane_of_a_reference() {
    for seed in 0..3 {
        let random = &mut Random::new(seed);
        let bench = Bench::ideal(random);
        let mut all = vec![whole(&bench, of_points(&bench), 40, random).1];
        for adjust in [Adjust::Off, Adjust::Running] {
            let live = bench.film(
                &mut goniometer(of_points(&bench), adjust),
                &times(0, 40),
                0.0,
                random,
            );
            all.push(live.into_iter().map(Option::unwrap).collect());
        }
        for readings in &all {
            assert_near(rms(errors(&bench, readings, 0)), 0.0, 0.06);
            assert!(
                readings
                    .iter()
                    .all(|reading| reading.tip_rotation_deg.is_none())
            );
        }
    }
}

#[test]
fn bare_points_alone_give_the_angle_in_the_picture_and_say_so() {
    let random = &mut Random::new(4);
    let bench = Bench {
        has_reference: false,
        ..Bench::ideal(random)
    };
    let finals = FinalReadings::new(footage(&bench, of_points(&bench), &times(0, 10), random));
    let chains: Vec<_> = finals.map(|mut reading| reading.chains.remove(0)).collect();
    assert_eq!(chains.len(), 10);
    for chain in chains {
        assert_eq!(chain.plane, PlaneKind::None);
        let Quantities {
            angle_deg,
            points_px,
            ..
        } = chain.quantities.unwrap();
        let [base, vertex, tip] =
            [0, 1, 2].map(|i| nalgebra::Vector2::from(points_px.as_ref().unwrap()[i]));
        assert_near(
            angle_deg,
            (base - vertex).angle(&(tip - vertex)).to_degrees(),
            1e-6,
        );
    }
}

#[test]
fn each_chain_has_its_own_target() {
    let random = &mut Random::new(5);
    let bench = Bench::ideal(random);
    let mut rig = of_points(&bench);
    rig.chains.extend(bench.rig().chains);
    let finals = FinalReadings::new(footage(&bench, rig, &times(0, 40), random));
    let readings: Vec<_> = finals.collect();
    for chain in 0..2 {
        let bends = readings
            .iter()
            .map(|reading| reading.chains[chain].quantities.as_ref().unwrap().bend_deg);
        assert_near(
            rms(bends
                .zip(times(0, 40))
                .map(|(bend, time)| bend - bench.bend_deg(time))),
            0.0,
            0.06,
        );
    }
}
