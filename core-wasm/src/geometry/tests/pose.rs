use nalgebra::Matrix3;

use crate::geometry::pose::{Vector, nearest_rotation};

#[test]
fn the_nearest_rotation_is_never_a_reflection() {
    let skewed = Matrix3::from_diagonal(&Vector::new(3.0, -0.5, 2.0));
    assert!((nearest_rotation(&skewed).unwrap() - Matrix3::identity()).norm() < 1e-12);
    assert!(nearest_rotation(&(skewed * f64::NAN)).is_none());
}
