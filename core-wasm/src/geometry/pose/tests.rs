use super::consensus::{Failure, fit_scene};
use super::planar::planar_poses;
use super::refine::marker_fits;
use super::*;
use nalgebra::Rotation3;

const LENS: Camera = Camera {
    fx: 1100.0,
    fy: 1105.0,
    cx: 950.0,
    cy: 545.0,
    model: crate::geometry::lens_model::LensModel::Pinhole,
    d: [-0.2, 0.08, 0.001, -0.002, 0.0, 0.0, 0.0, 0.0],
};

fn pose(tilt: f64, spin: f64) -> Pose {
    let facing = Rotation3::from_euler_angles(std::f64::consts::PI + tilt, 0.3 * tilt, spin);
    Pose {
        rotation: facing.into_inner(),
        translation: Vector::new(4.0, -3.0, 70.0),
    }
}

/// A marker that the scene has at (x, y), and that is really `shift` to the right of there.
fn sighting(id: u32, [x, y]: Point, shift: f64, pose: &Pose) -> Sighting {
    let corners = [[-2.5, 2.5], [2.5, 2.5], [2.5, -2.5], [-2.5, -2.5]]
        .map(|[dx, dy]| Vector::new(x + dx, y + dy, 0.0));
    let pixel =
        |corner| LENS.project(ray_to(&pose.apply(&(corner + Vector::x() * shift))).unwrap());
    Sighting {
        id,
        corners,
        pixels: corners.map(pixel),
        tolerance: 0.25,
        slack_px: 1.5,
    }
}

fn gap(a: &Pose, b: &Pose) -> f64 {
    (a.rotation - b.rotation).norm() + (a.translation - b.translation).norm()
}

#[test]
fn one_closed_form_pose_is_exact_and_refinement_ranks_it_first() {
    for step in 1..60 {
        let truth = pose(f64::from(step) * 0.02, f64::from(step));
        let seen = sighting(0, [9.0, -6.0], 0.0, &truth);
        let [a, b] = planar_poses(&seen, &LENS).unwrap();
        assert!(gap(&a, &truth).min(gap(&b, &truth)) < 1e-6, "{step}");
        let ([best, other], _) = marker_fits(&seen, &LENS).unwrap();
        assert!(gap(&best.pose, &truth) < 1e-6 && other.squares > best.squares);
    }
}

#[test]
fn a_mirror_image_of_a_marker_has_no_pose() {
    let mut seen = sighting(0, [0.0, 0.0], 0.0, &pose(0.5, 0.0));
    seen.pixels.reverse();
    assert_eq!(fit_scene(&[seen], &LENS).err(), Some(Failure::Unusable));
}

#[test]
fn a_moved_marker_is_left_out_however_far_it_went() {
    let spots = [[-15.0, 10.0], [15.0, 10.0], [15.0, -10.0], [-15.0, -10.0]];
    let truth = pose(0.4, 0.2);
    for (moved, shift) in [(0, 0.15), (1, 0.5), (2, 3.0), (3, 20.0)] {
        let seen: Vec<_> = (0..4)
            .zip(spots)
            .map(|(id, spot)| sighting(id, spot, if id == moved { shift } else { 0.0 }, &truth))
            .collect();
        let found = fit_scene(&seen, &LENS).unwrap();
        assert!(found.used.len() == 3 && !found.used.contains(&(moved as usize)));
        assert!(gap(&found.fits[0].pose, &truth) < 1e-6);
    }
}

#[test]
fn two_markers_cannot_outvote_each_other() {
    let truth = pose(0.4, 0.2);
    let pair = |id| [(0, 0.0), (id, 8.0)].map(|(id, shift)| sighting(id, [0.0; 2], shift, &truth));
    assert_eq!(
        fit_scene(&pair(1), &LENS).err(),
        Some(Failure::Disagreement)
    );
    assert_eq!(fit_scene(&pair(0), &LENS).err(), Some(Failure::Tie));
}

#[test]
fn the_nearest_rotation_is_never_a_reflection() {
    let skewed = Matrix3::from_diagonal(&Vector::new(3.0, -0.5, 2.0));
    assert!((nearest_rotation(&skewed).unwrap() - Matrix3::identity()).norm() < 1e-12);
    assert!(nearest_rotation(&(skewed * f64::NAN)).is_none());
}
