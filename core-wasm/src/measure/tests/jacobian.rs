use super::bench::{Bench, FORMAT};
use super::{setup, times};
use crate::measure::learn::{Adjustment, Keyframe};
use crate::measure::model::mark::Exposure;
use crate::measure::model::{Bundle, Parameters, State};
use crate::measure::rig::{Motion, Rig};
use crate::measure::shot::{Observations, Sorter};
use crate::solve::{Problem, Unknown};
use crate::testing::Random;

#[test]
fn the_jacobian_is_the_slope_of_the_residuals() {
    for (motion, sway, sag) in [
        (Motion::Planar, 0.0, 0.0),
        (Motion::Spatial, 0.02, 0.0),
        (Motion::Spatial, 0.0, 0.15),
    ] {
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
        let mut adjustment = Adjustment::learn(&setup, &mut keyframes).unwrap();
        let wrap = adjustment.layout.markers[1].wrap.as_ref().unwrap().0;
        adjustment.parameters.values[wrap..][..3].copy_from_slice(&[sag, 0.3 * sag, 0.1 * sag]);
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
            steady_links: &[],
            is_weighted: false,
            holds_views: false,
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
        // How a sag looks changes with the marker's turn; what a shift adds to that is left out.
        let turn = [3, 4, 5].map(|axis| Unknown::Frame(state.pose_index(1, layout) + axis));
        for unknown in unknowns.filter(|unknown| sag == 0.0 || turn.contains(unknown)) {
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
