use crate::geometry::camera::{Camera, WIDEST_ANGLE_DEG, square};
use crate::geometry::{Point, lens_model::LensModel};

fn lens(d: [f64; 8]) -> Camera {
    Camera {
        fx: 900.0,
        fy: 905.0,
        cx: 800.0,
        cy: 600.0,
        model: LensModel::Pinhole,
        d,
    }
}

fn fisheye([k1, k2, k3, k4]: [f64; 4]) -> Camera {
    Camera {
        model: LensModel::Fisheye,
        ..lens([k1, k2, k3, k4, 0.0, 0.0, 0.0, 0.0])
    }
}

#[test]
fn unprojects_every_ray_up_to_the_fold() {
    for lens in [
        lens([0.0; 8]),
        lens([-0.3, 0.1, 0.001, -0.002, -0.02, 0.0, 0.0, 0.0]),
        lens([0.6, -0.5, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]),
        lens([-0.13, 0.11, 0.0003, -0.0002, 0.0, 0.17, 0.05, 0.026]),
        fisheye([0.0; 4]),
        fisheye([0.05, 0.01, -0.004, 0.001]),
        fisheye([-0.02, 0.0, 0.0, -0.03]),
    ] {
        for i in 0..200 {
            let radius = lens.fold_radius().min(3.0) * 0.97 * f64::from(i) / 200.0;
            let ray = [radius * f64::from(i).cos(), radius * f64::from(i).sin()];
            let found = lens.unproject(lens.project(ray)).unwrap();
            assert!(
                square([found[0] - ray[0], found[1] - ray[1]]) < 1e-18,
                "{lens:?} {ray:?}"
            );
        }
    }
}

#[test]
fn a_curve_that_rises_again_is_not_followed_past_its_fold() {
    // The slope of r (1 - r²/2 + r⁴/10) is zero at r = 1, where it reaches 0.6, and at √2.
    let lens = lens([-0.5, 0.1, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
    assert!((lens.fold_radius() - 1.0).abs() < 1e-9);
    assert!(lens.unproject(lens.pixel_of([0.599, 0.0])).is_some());
    for i in 0..300 {
        assert_eq!(
            lens.unproject(lens.pixel_of([0.601 + f64::from(i) * 0.01, 0.0])),
            None
        );
    }
    assert_eq!(lens.unproject([f64::NAN, 0.0]), None);
}

#[test]
fn a_plain_fisheye_turns_angles_into_distances_up_to_the_widest() {
    let lens = fisheye([0.0; 4]);
    for degrees in [0.0, 0.01, 0.1, 30.0, 86.9, 87.1, 90.0, 120.0] {
        let angle = f64::to_radians(degrees);
        let ray = lens.unproject(lens.pixel_of([angle, 0.0]));
        assert_eq!(ray.is_some(), degrees < WIDEST_ANGLE_DEG, "{degrees}");
        assert!(ray.is_none_or(|[x, _]| (x.atan() - angle).abs() < 1e-11));
    }
}

#[test]
fn the_jacobians_match_finite_differences() {
    const STEP: f64 = 1e-6;
    let assert_slope = |at: &dyn Fn(f64) -> Point, slopes: Point| {
        let (before, after) = (at(-STEP), at(STEP));
        for axis in 0..2 {
            let slope = (after[axis] - before[axis]) / (2.0 * STEP);
            assert!((slope - slopes[axis]).abs() < 1e-5, "{slope} {slopes:?}");
        }
    };
    let pinhole = lens([-0.13, 0.11, 0.01, -0.02, 0.03, 0.17, 0.05, 0.026]);
    for lens in [pinhole, fisheye([0.05, -0.02, 0.01, -0.003])] {
        for [x, y] in [[0.4, -0.7], [0.0, 0.0], [5e-4, 5e-4], [-1.3, 0.2]] {
            let (_, [u, v]) = lens.project_with_jacobian([x, y]);
            assert_slope(&|step| lens.project([x + step, y]), [u[0], v[0]]);
            assert_slope(&|step| lens.project([x, y + step]), [u[1], v[1]]);
            let [u, v] = lens.intrinsics_jacobian([x, y]);
            for i in 0..12 {
                let nudged = |step: f64| {
                    let mut intrinsics = lens.intrinsics();
                    intrinsics[i] += step;
                    let lens = Camera::from_intrinsics(lens.model, &intrinsics).unwrap();
                    lens.project([x, y])
                };
                assert_slope(&nudged, [u[i], v[i]]);
            }
        }
    }
}
