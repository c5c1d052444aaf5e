use super::bench::Bench;
use super::{footage, times};
use crate::measure::model::{Bundle, Free, Parameters, Reconstruction, Scope, State};
use crate::measure::rig::{Motion, Rig};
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
        let footage = footage(
            &bench,
            Rig {
                motion,
                ..bench.rig()
            },
            &times(0, 20),
            random,
        );
        let all = 0..20;
        let mut calibration = footage.fit(&[all], 40).unwrap().model.calibration;
        let print = calibration.layout.markers[1].print.as_ref().unwrap();
        calibration.parameters.values[print.wrap.as_ref().unwrap().0] = [sag, 0.3 * sag, 0.1 * sag];
        let layout = &calibration.layout;
        let parameters = &calibration.parameters;
        let views = footage.views_at(3);
        let state = calibration.solve_frame(&views, None).unwrap();
        let bundle = Bundle::new(&calibration, &[], Free::Sensitivity);
        let linearise = |parameters: &Parameters, state: &State| {
            let at = Reconstruction {
                parameters,
                ..calibration.reconstruct(&views, state)
            };
            let mut marks = Vec::new();
            at.visit(Scope::Shared, true, |_, _, residuals, columns| {
                marks.push((residuals, columns.to_vec()));
            })
            .unwrap();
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
