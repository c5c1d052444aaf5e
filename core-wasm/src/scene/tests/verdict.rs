use nalgebra::Rotation3;

use crate::geometry::{Point, pnp::ray_to, pose::Vector};
use crate::scene::verdict::{
    LastPose, NoConsensus, PoseRows, SceneVerdict, locate_marker, locate_scene,
};
use crate::scene::*;

fn camera() -> Camera {
    let d = [-0.2, 0.08, 0.001, -0.002, 0.0, 0.0, 0.0, 0.0];
    let pinhole = Camera::pinhole(1100.0, [950.0, 545.0]);
    Camera { d, ..pinhole }
}

fn pose(tilt: f64, spin: f64) -> Pose {
    let facing = Rotation3::from_euler_angles(std::f64::consts::PI + tilt, 0.3 * tilt, spin);
    Pose {
        rotation: facing.into_inner(),
        translation: Vector::new(4.0, -3.0, 70.0),
    }
}

/// A marker that the scene has at (x, y), and that is really `shift` to the right of there.
fn marker(id: u32, [x, y]: Point, shift: f64, pose: &Pose) -> PlacedMarker {
    let corners = [[-2.5, 2.5], [2.5, 2.5], [2.5, -2.5], [-2.5, -2.5]].map(|[dx, dy]| {
        let point = Vector::new(x + dx, y + dy, 0.0);
        let ray = ray_to(&pose.apply(&(point + Vector::x() * shift))).unwrap();
        let pixel = camera().project(ray);
        Correspondence { point, pixel }
    });
    PlacedMarker {
        id,
        corners,
        tolerance_cm: 0.25,
        center_sigma_px: 0.05,
    }
}

fn locate(markers: &[PlacedMarker]) -> SceneVerdict {
    locate_scene(markers, &camera(), None, false)
}

fn rejection(markers: &[PlacedMarker]) -> Option<NoConsensus> {
    consensus::fit_scene(markers, &camera()).err()
}

fn is_at(pose: &PoseRows, truth: &Pose) -> bool {
    let turn = nalgebra::Matrix3::from(pose.rotation).transpose() - truth.rotation;
    turn.norm() + (Vector::from(pose.translation_cm) - truth.translation).norm() < 1e-6
}

#[test]
fn one_closed_form_pose_is_exact_and_refinement_ranks_it_first() {
    for step in 1..60 {
        let truth = pose(f64::from(step) * 0.02, f64::from(step));
        let seen = marker(0, [9.0, -6.0], 0.0, &truth);
        let error = |pose: &Pose| {
            (pose.rotation - truth.rotation).norm() + (pose.translation - truth.translation).norm()
        };
        assert!(
            seen.ippe_poses(&camera())
                .unwrap()
                .iter()
                .any(|pose| error(pose) < 1e-6)
        );
        let found = locate_marker(&seen, &camera()).unwrap();
        assert!(is_at(&found.best.pose, &truth));
        assert!(found.mirror.rms_px > found.best.rms_px);
    }
}

#[test]
fn a_mirror_image_of_a_marker_has_no_pose() {
    let mut seen = marker(0, [0.0, 0.0], 0.0, &pose(0.5, 0.0));
    for corner in &mut seen.corners {
        corner.pixel[0] = 1900.0 - corner.pixel[0];
    }
    assert_eq!(rejection(&[seen]), Some(NoConsensus::Unusable));
    assert!(locate_marker(&seen, &camera()).is_none());
}

#[test]
fn a_moved_marker_is_left_out_however_far_it_went() {
    let spots = [[-15.0, 10.0], [15.0, 10.0], [15.0, -10.0], [-15.0, -10.0]];
    let truth = pose(0.4, 0.2);
    for (moved, shift) in [(0, 0.15), (1, 0.5), (2, 3.0), (3, 20.0)] {
        let seen: Vec<_> = (0..4)
            .zip(spots)
            .map(|(id, spot)| marker(id, spot, if id == moved { shift } else { 0.0 }, &truth))
            .collect();
        let SceneVerdict::Found { reading, used } = locate(&seen) else {
            panic!("no pose with marker {moved} moved");
        };
        assert!(used.len() == 3 && !used.contains(&(moved as usize)));
        assert!(is_at(&reading.pose, &truth));
    }
}

#[test]
fn two_markers_cannot_outvote_each_other() {
    let truth = pose(0.4, 0.2);
    let pair = |id| [(0, 0.0), (id, 8.0)].map(|(id, shift)| marker(id, [0.0; 2], shift, &truth));
    assert_eq!(rejection(&pair(1)), Some(NoConsensus::Disagreement));
    assert_eq!(rejection(&pair(0)), Some(NoConsensus::Tie));
}

#[test]
fn one_frame_that_favours_the_mirror_pose_gives_a_gap_and_no_flip() {
    let mut truth = pose(0.5, 0.0);
    truth.translation.z = 90.0;
    let flipped = [marker(
        0,
        [0.0; 2],
        0.0,
        &truth.mirrored(&Vector::zeros(), &Vector::z()),
    )];
    assert!(matches!(locate(&flipped), SceneVerdict::Found { .. }));
    let last = LastPose {
        rotation: truth.rotation_rows(),
        sigma_deg: 0.8,
    };
    let verdict = locate_scene(&flipped, &camera(), Some(last), false);
    assert!(matches!(verdict, SceneVerdict::Ambiguous { .. }));
}
