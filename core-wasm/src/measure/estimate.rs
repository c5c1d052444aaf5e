//! Where a chain's markers are in one frame, and the quantities that follow from that.
//!
//! Coordinates are those of the plane of bending: x and y as the picture has them, never mirrored,
//! and z away from the camera. A positive turn is thus clockwise in the picture.

use nalgebra::{Matrix3, Rotation3, UnitQuaternion, Vector2, Vector6};

use super::budget::Budget;
use super::rig::Motion;
use crate::geometry::homography::Homography;
use crate::geometry::pose::{Pose, Vector};
use crate::geometry::wrapped;

pub struct Estimate {
    pub chain: ChainPose,
    /// From undistorted pixels to the poses' x and y.
    pub to_plane: Option<Homography>,
    /// The poses' unit of length, where it is known.
    pub unit_mm: Option<f64>,
    /// Whether the origin is the reference's first corner or, in space without one, the camera.
    pub is_placed: bool,
    /// The bend's standard deviation from the picture's noise, in radians.
    pub sigma: f64,
    /// Its variance by cause, where the rig model has been fitted.
    pub budget: Option<Budget>,
    /// The combined standard uncertainties of the twist and of the direction of bending.
    pub twist_uncertainty: Option<f64>,
    pub direction_uncertainty: Option<f64>,
    /// Whether the markers' turns are the body's.
    pub has_directions: bool,
    /// How many cameras saw it.
    pub cameras: usize,
}

/// The markers' poses, base first.
#[derive(Clone)]
pub struct ChainPose {
    pub markers: Vec<Pose>,
    pub motion: Motion,
    /// What the tip turns about, in the first marker's frame. In a plane it is the normal.
    pub hinge_axis: Vector,
}

impl ChainPose {
    pub fn planar(markers: Vec<Pose>) -> Self {
        Self {
            markers,
            motion: Motion::Planar,
            hinge_axis: Vector::z(),
        }
    }

    /// Makes two bare points a hinge between a direction and their link. Gives its `bend_gradient`.
    pub fn make_segment(&mut self, from: Vector2<f64>) -> Vec<Vector6<f64>> {
        let link = self.link(0).xy();
        for (pose, along) in self.markers.iter_mut().zip([from, link]) {
            pose.rotation = planar_pose(0.0, 0.0, along.y.atan2(along.x)).rotation;
        }
        let by_tip = Vector6::new(-link.y, link.x, 0.0, 0.0, 0.0, 0.0) / link.norm_squared();
        vec![-by_tip, by_tip]
    }

    /// Whether its reading is a rotation: of one marker against another, or of one alone.
    pub fn is_hinge(&self) -> bool {
        self.markers.len() <= 2
    }

    /// Of the last marker against the first, or of a lone one against its plane.
    pub fn relative_rotation(&self) -> Matrix3<f64> {
        match &self.markers[..] {
            [base, .., tip] => base.rotation.tr_mul(&tip.rotation),
            lone => lone[0].rotation,
        }
    }

    pub fn link(&self, index: usize) -> Vector {
        self.markers[index + 1].translation - self.markers[index].translation
    }

    fn normal(&self, index: usize) -> Vector {
        self.markers[index].rotation.column(2).into()
    }

    fn last(&self) -> usize {
        self.markers.len() - 1
    }

    /// The signed bend at each inner marker, in radians; for a hinge, its one rotation.
    pub fn joints(&self) -> Vec<f64> {
        if self.is_hinge() {
            return vec![self.tip_rotation()];
        }
        (1..self.last()).map(|role| self.joint(role)).collect()
    }

    /// The signed bend at one inner marker.
    pub fn joint(&self, role: usize) -> f64 {
        signed_angle(&self.link(role - 1), &self.link(role), &self.normal(role))
    }

    pub fn bend(&self) -> f64 {
        self.joints().iter().sum()
    }

    /// The angle between the first link and the last, from 0 to π.
    pub fn end_angle(&self) -> f64 {
        signed_angle(&self.link(0), &self.link(self.last() - 1), &Vector::z()).abs()
    }

    /// The part of that rotation which is about the hinge's axis, from -π to π: the twist of a
    /// swing-twist decomposition.
    pub fn tip_rotation(&self) -> f64 {
        let rotation = Rotation3::from_matrix_unchecked(self.relative_rotation());
        let quaternion = UnitQuaternion::from(rotation);
        wrapped(2.0 * quaternion.imag().dot(&self.hinge_axis).atan2(quaternion.w))
    }

    /// Of the circle through the ends and the middle, signed as the bend is.
    pub fn curvature(&self) -> Option<f64> {
        let middle = self.markers.len() / 2;
        let [a, b, c] = [0, middle, self.last()].map(|i| self.markers[i].translation);
        (!self.is_hinge()).then(|| {
            2.0 * signed_angle(&(b - a), &(c - b), &self.normal(middle)).sin() / (c - a).norm()
        })
    }

    /// The tangents at the base and at the tip, of the circles through the three markers there.
    fn end_tangents(&self) -> [Vector; 2] {
        let tangent = |outer: Vector, inner: Vector| {
            let along = outer.normalize();
            let at_joint =
                (outer / outer.norm_squared() + inner / inner.norm_squared()).normalize();
            along * (2.0 * along.dot(&at_joint)) - at_joint
        };
        [
            tangent(self.link(0), self.link(1)),
            tangent(self.link(self.last() - 1), self.link(self.last() - 2)),
        ]
    }

    fn has_twist(&self) -> bool {
        self.motion == Motion::Spatial && !self.is_hinge()
    }

    /// The last marker's turn about the actuator's own axis, against the first's normal carried
    /// along the actuator without twisting.
    pub fn twist(&self) -> Option<f64> {
        let [mut along, tip] = self.has_twist().then(|| self.end_tangents())?;
        let mut carried = self.normal(0);
        for next in (0..self.last()).map(|i| self.link(i)).chain([tip]) {
            carried = Rotation3::rotation_between(&along, &next)? * carried;
            along = next;
        }
        Some(turn_about(&tip, &carried, &self.normal(self.last())))
    }

    /// The turn about a link from the normal of the marker at its start to that of the one at its end.
    pub fn twist_along(&self, link: usize) -> Option<f64> {
        let along = self.link(link).try_normalize(0.0)?;
        let (from, to) = (self.normal(link), self.normal(link + 1));
        Some(turn_about(&along, &from, &to))
    }

    /// The least angle by which the actuator's axis can rise out of a marker's plane. That axis lies
    /// between the marker's links or, at an end, between its link and an arc's tangent. A hinge's
    /// link lies between its two markers' planes.
    pub fn rise_of_axis(&self, role: usize) -> f64 {
        let rise = |along: Vector, role| along.normalize().dot(&self.normal(role)).asin();
        let [a, b] = match role {
            _ if self.is_hinge() => [0, 1].map(|end| rise(self.link(0), end)),
            0 => [self.link(0), self.end_tangents()[0]].map(|along| rise(along, role)),
            _ if role == self.last() => {
                [self.link(role - 1), self.end_tangents()[1]].map(|along| rise(along, role))
            }
            _ => [self.link(role - 1), self.link(role)].map(|along| rise(along, role)),
        };
        if a * b > 0.0 {
            a.abs().min(b.abs())
        } else {
            0.0
        }
    }

    /// Where the actuator bends to, about its axis at the base: 0 is clockwise in the first marker's
    /// plane, and π / 2 is towards that marker's face.
    pub fn direction(&self) -> Option<f64> {
        let [along, _] = self.has_twist().then(|| self.end_tangents())?;
        let sideways = self.normal(0).cross(&along).normalize();
        let chord = self.markers[self.last()].translation - self.markers[0].translation;
        let towards_face = chord.dot(&sideways.cross(&along));
        Some(towards_face.atan2(chord.dot(&sideways)))
    }

    /// For each marker, a quantity's gradient by its shift and its turn, by finite differences.
    pub fn gradient_of(&self, quantity: impl Fn(&Self) -> f64) -> Vec<Vector6<f64>> {
        const STEP: f64 = 1e-6;
        let here = quantity(self);
        let slope = |marker: usize, axis| {
            let mut moved = self.clone();
            step_pose(&mut moved.markers[marker], &Vector6::ith(axis, STEP));
            (quantity(&moved) - here) / STEP
        };
        let gradient = |marker| Vector6::from_fn(|axis, _| slope(marker, axis));
        (0..self.markers.len()).map(gradient).collect()
    }

    /// For each marker, the bend's gradient by its shift and by its turn about the three axes.
    pub fn bend_gradient(&self) -> Vec<Vector6<f64>> {
        let mut gradient = vec![Vector6::zeros(); self.markers.len()];
        if self.is_hinge() {
            let axis = self.markers[0].rotation * self.hinge_axis;
            for (by_pose, sign) in gradient.iter_mut().rev().zip([1.0, -1.0]) {
                by_pose.fixed_rows_mut::<3>(3).copy_from(&(axis * sign));
            }
        }
        for i in 1..self.last() {
            let (before, after) = (self.link(i - 1), self.link(i));
            // A straight joint could bend any way; its markers' plane is the likeliest.
            let (cross, normal) = (before.cross(&after), self.normal(i));
            let axis = cross.try_normalize(1e-9 * before.norm_squared());
            let axis = axis.map_or(normal, |axis| axis * axis.dot(&normal).signum());
            let [first, second] =
                [before, after].map(|link| axis.cross(&link) / link.norm_squared());
            for (marker, pull) in [(i - 1, first), (i, -first - second), (i + 1, second)] {
                gradient[marker] += pull.fixed_resize(0.0);
            }
        }
        gradient
    }
}

/// The angle in space from one direction to another, positive if that is clockwise seen along `normal`.
fn signed_angle(from: &Vector, to: &Vector, normal: &Vector) -> f64 {
    let cross = from.cross(to);
    cross.norm().atan2(from.dot(to)).copysign(cross.dot(normal))
}

/// The turn about a unit axis that takes one vector towards another.
fn turn_about(axis: &Vector, from: &Vector, to: &Vector) -> f64 {
    let across = from.dot(to) - from.dot(axis) * to.dot(axis);
    from.cross(to).dot(axis).atan2(across)
}

/// Shifts a marker, and turns it about its own centre.
pub fn step_pose(pose: &mut Pose, step: &Vector6<f64>) {
    pose.translation += step.xyz();
    pose.rotation = Rotation3::new(step.fixed_rows::<3>(3).into_owned()) * pose.rotation;
}

/// A marker that lies in the plane.
pub fn planar_pose(x: f64, y: f64, turn: f64) -> Pose {
    Pose {
        rotation: Rotation3::new(Vector::z() * turn).into_inner(),
        translation: Vector::new(x, y, 0.0),
    }
}

impl Estimate {
    /// Where an undistorted pixel lies in the plane; without one, the pixel itself.
    pub fn in_plane(&self, pixel: Vector2<f64>) -> Vector2<f64> {
        self.to_plane
            .map_or(pixel, |map| map.apply(pixel.into()).into())
    }
}
