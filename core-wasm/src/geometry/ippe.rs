//! The two poses of a square in closed form, by Collins and Bartoli's infinitesimal plane-based
//! pose estimation (IPPE). They match the picture to first order at the square's centre.

use nalgebra::Matrix3;

use super::Point;
use super::pose::{Pose, Vector};

/// `corners` go round the square. `None` unless their rays form a convex outline.
pub fn square_poses(corners: &[Vector; 4], rays: [Point; 4]) -> Option<[Pose; 2]> {
    let rays = rays.map(|[x, y]| Vector::new(x, y, 1.0));
    let turn = |i: usize| rays[i].cross(&rays[(i + 1) % 4]).dot(&rays[(i + 2) % 4]);
    if !(0..4).all(|i| turn(i) * turn(0).signum() > 0.0) {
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

    let center = corners.iter().sum::<Vector>() / 4.0;
    let arms = [corners[0] - center, corners[1] - center];
    let position = sight * (arms[0].norm() / square_length.sqrt());
    let poses = [1.0, -1.0].map(|sign| {
        let [first, second] = depths.map(|depth| sight * (sign * depth));
        let rotation = basis(a + first, b + second) * basis(arms[0], arms[1]).transpose();
        Pose::through(rotation, &center, &position)
    });
    poses[0].translation.sum().is_finite().then_some(poses)
}

fn basis(first: Vector, second: Vector) -> Matrix3<f64> {
    let (x, z) = (first.normalize(), first.cross(&second).normalize());
    Matrix3::from_columns(&[x, z.cross(&x), z])
}
