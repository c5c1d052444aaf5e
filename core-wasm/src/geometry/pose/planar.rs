//! The two poses of a flat thing. From afar, a plane tilted one way looks like the same plane
//! tilted the other way about the line of sight; only perspective tells them apart.

use super::{Pose, Sighting, Vector, singular_vectors};
use crate::geometry::camera::Camera;
use nalgebra::Matrix3;

/// Both scene poses that one marker allows, in closed form and unrefined.
///
/// They match the picture to first order at the marker's centre, as in Collins and Bartoli's IPPE.
/// `None` if a corner is past the lens's fold, or the corners are not convex and clockwise.
pub fn planar_poses(sighting: &Sighting, lens: &Camera) -> Option<[Pose; 2]> {
    let mut rays = [Vector::z(); 4];
    for (ray, pixel) in rays.iter_mut().zip(sighting.pixels) {
        [ray.x, ray.y] = lens.unproject(pixel)?;
    }
    let turns_clockwise =
        |i: usize| rays[i].cross(&rays[(i + 1) % 4]).dot(&rays[(i + 2) % 4]) > 0.0;
    if !(0..4).all(turns_clockwise) {
        return None;
    }
    let crossing = rays[0].cross(&rays[2]).cross(&rays[1].cross(&rays[3]));
    let sight = (crossing / crossing.z).normalize();

    // Half of a diagonal, across the line of sight, for a centre at unit distance.
    let half_diagonal = |i: usize| {
        let (near, far) = (rays[i], rays[i + 2]);
        let normal = near.cross(&far);
        let corner = near * (2.0 * sight.cross(&far).dot(&normal) / normal.norm_squared());
        corner - sight * corner.dot(&sight)
    };
    let (a, b) = (half_diagonal(0), half_diagonal(1));

    // In space the two are square to each other and of one length, which fixes their depths.
    let (aa, ab, bb) = (a.norm_squared(), a.dot(&b), b.norm_squared());
    let square_length = f64::midpoint(aa, bb) + ((aa - bb) / 2.0).hypot(ab);
    let depth = |seen: f64| (square_length - seen).max(0.0).sqrt();
    let depths = [depth(aa), -depth(bb).copysign(ab)];

    let center = sighting.center();
    let arms = [sighting.corners[0] - center, sighting.corners[1] - center];
    let position = sight * (arms[0].norm() / square_length.sqrt());
    let poses = [1.0, -1.0].map(|sign| {
        let seen = basis(
            a + sight * (sign * depths[0]),
            b + sight * (sign * depths[1]),
        );
        Pose::through(
            seen * basis(arms[0], arms[1]).transpose(),
            &center,
            &position,
        )
    });
    poses[0].translation.sum().is_finite().then_some(poses)
}

fn basis(first: Vector, second: Vector) -> Matrix3<f64> {
    let (x, z) = (first.normalize(), first.cross(&second).normalize());
    Matrix3::from_columns(&[x, z.cross(&x), z])
}

pub(super) fn centroid(sightings: &[&Sighting]) -> Vector {
    sightings.iter().map(|s| s.center()).sum::<Vector>() / sightings.len() as f64
}

/// The pose with the markers' best plane tilted the other way about the line of sight.
pub(super) fn mirror_pose(pose: &Pose, sightings: &[&Sighting]) -> Option<Pose> {
    let center = centroid(sightings);
    let spread = sightings
        .iter()
        .flat_map(|sighting| sighting.corners)
        .map(|corner| (corner - center) * (corner - center).transpose())
        .sum();
    let (axes, _, thinnest) = singular_vectors(&spread)?;
    let reflection = |normal: Vector| Matrix3::identity() - 2.0 * normal * normal.transpose();
    let position = pose.apply(&center);
    let rotation =
        reflection(position.normalize()) * pose.rotation * reflection(axes.column(thinnest).into());
    Some(Pose::through(rotation, &center, &position))
}
