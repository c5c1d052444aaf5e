use nalgebra::Rotation3;

use crate::calibrate::intrinsics::{CalibrationSettings, calibrate};
use crate::calibrate::view::{Corner, Model};
use crate::geometry::{camera::Camera, lens_model::LensModel, pose::Vector};
use crate::geometry::{pnp::ray_to, pose::Pose};
use crate::testing::Random;

fn simulated_view(truth: &Model, noise_px: f64, random: &mut Random) -> Vec<Corner> {
    let [roll, pitch, x, y] = [0.6, 0.6, 3.0, 2.0].map(|most| random.uniform(-most, most));
    let turn = Rotation3::from_euler_angles(roll, pitch, random.uniform(-1.5, 1.5));
    let pose = Pose::through(
        turn.into_inner(),
        &Vector::new(2.5, 2.0, 0.0),
        &Vector::new(x, y, 8.0),
    );
    let corner = |i: u32| {
        let mut corner = Corner {
            board: [i % 6, i / 6].map(f64::from),
            pixel: [0.0; 2],
            is_outlier: false,
        };
        let ray = ray_to(&pose.apply(&truth.printed(&corner).point)).unwrap();
        corner.pixel = truth
            .camera
            .project(ray)
            .map(|at| at + noise_px * random.normal());
        corner
    };
    (0..30).map(corner).collect()
}

#[test]
fn either_model_is_recovered_with_errors_the_size_of_its_sigmas() {
    const TRIALS: u32 = 25;
    let mut random = Random::new(1);
    for model in [LensModel::Pinhole, LensModel::Fisheye] {
        let known = [
            500.0, 502.0, 645.0, 470.0, -0.1, 0.02, 0.001, -0.002, 0.0, 0.0, 0.0, 0.0,
        ];
        let camera = Camera::from_intrinsics(model, &known).unwrap();
        let truth = Model {
            camera,
            print: [0.004, -0.002],
        };
        let settings = CalibrationSettings {
            size: [1280.0, 960.0],
            model,
            coefficients: 4,
            reject_outliers: true,
            fit_print: true,
        };
        let mut solved = |noise_px| {
            let views: Vec<_> = (0..12)
                .map(|_| simulated_view(&truth, noise_px, &mut random))
                .collect();
            calibrate(&views, &settings).unwrap()
        };
        let exact = solved(0.0);
        let found = exact.intrinsics.iter().chain(&exact.print);
        let wanted = known[..8].iter().chain(&truth.print);
        assert!(found.zip(wanted).all(|(a, b)| (a - b).abs() < 1e-6));

        let mut variance = 0.0;
        for noisy in (0..TRIALS).map(|_| solved(0.2)) {
            let square = |i: usize| ((noisy.intrinsics[i] - known[i]) / noisy.sigmas[i]).powi(2);
            variance += (0..8).map(square).sum::<f64>() / f64::from(8 * TRIALS);
        }
        // The larger of two estimates is given, so the errors are a little smaller.
        assert!((0.45..1.2).contains(&variance), "{model:?}: {variance}");
    }
}
