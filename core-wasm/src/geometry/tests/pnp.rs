use nalgebra::Vector2;

use crate::geometry::camera::Camera;
use crate::geometry::pnp::{Correspondence, centroid, ray_to, refine_pose};
use crate::geometry::pose::{Pose, Vector, angle_between_deg};
use crate::solve::{Loss, Stop};
use crate::testing::Random;

fn camera() -> Camera {
    let d = [-0.2, 0.08, 0.001, -0.002, 0.0, 0.0, 0.0, 0.0];
    let pinhole = Camera::pinhole(1100.0, [950.0, 545.0]);
    Camera { d, ..pinhole }
}

/// A cloud of points far from its own origin, seen with this much noise.
fn simulated(noise_px: f64, random: &mut Random) -> (Pose, Vec<Correspondence>) {
    let center = Vector::new(0.0, 200.0, 0.0);
    let rotation = nalgebra::Rotation3::from_euler_angles(2.8, 0.3, -0.5).into_inner();
    let pose = Pose::through(rotation, &center, &Vector::new(9.0, -5.0, 70.0));
    let seen = (0..12).map(|_| {
        let point = center + Vector::from_fn(|_, _| random.uniform(-12.0, 12.0));
        let pixel = camera().project(ray_to(&pose.apply(&point)).unwrap());
        let pixel = pixel.map(|value| value + noise_px * random.normal());
        Correspondence { point, pixel }
    });
    (pose, seen.collect())
}

#[test]
fn the_jacobian_matches_finite_differences() {
    let (pose, seen) = simulated(1.0, &mut Random::new(1));
    let pivot = centroid(&seen);
    let at = seen[0].linearise(&camera(), &pose, &pose.apply(&pivot));
    for (i, column) in at.unwrap().by_pose.into_iter().enumerate() {
        let [before, after] = [-1e-6, 1e-6].map(|size| {
            let step = nalgebra::Vector6::ith(i, size);
            seen[0].residual(&camera(), &pose.stepped(&pivot, step.as_slice()))
        });
        assert!(((after - before) / 2e-6 - column).norm() < 1e-5, "{i}");
    }
}

#[test]
fn errors_from_a_poor_start_are_those_of_the_covariance() {
    const TRIALS: u32 = 1000;
    let (mut random, mut squares) = (Random::new(2), Vector2::zeros());
    for _ in 0..TRIALS {
        let (truth, seen) = simulated(0.3, &mut random);
        let start = truth.stepped(&centroid(&seen), &[0.3, -0.2, 0.4, 5.0, 5.0, 20.0]);
        let fit = refine_pose(start, &seen, &camera(), Loss::Squared, Stop::default()).unwrap();
        let errors = Vector2::new(
            angle_between_deg(&fit.pose.rotation, &truth.rotation),
            (fit.pose.translation - truth.translation).norm(),
        );
        let ratios = errors.component_div(&Vector2::from(fit.unit_sigmas())) / 0.3;
        squares += ratios.component_mul(&ratios) / f64::from(TRIALS);
    }
    assert!(squares.add_scalar(-1.0).amax() < 0.1, "{squares}");
}
