//! One marker's residuals: where the model puts its four points, less where they were seen.

use nalgebra::{Matrix2, Matrix2x3, Matrix3, Rotation3, SMatrix, SVector, Vector2, Vector3};

use super::layout::{Layout, MarkerUnknowns};
use super::mark::{Mark, POINTS, REACH, Vector8};
use super::view::{Projection, Projector};
use crate::geometry::pose::Pose;
use crate::measure::estimate::planar_pose;
use crate::solve::{Column, Unknown};

type Vector = Vector3<f64>;

/// Paper does not stretch, so a curvature κ brings a point at t closer by κ² t³ / 6. Over a
/// pattern's edges that is a shrinking by this times κ².
const SHRINKING: f64 = 0.13;

/// Which columns of the Jacobian are wanted, and where the unknowns of the view and the pose stand.
#[derive(Clone, Copy)]
pub struct Columns {
    pub shared: bool,
    pub view: Option<Unknown>,
    pub pose: Option<usize>,
}

impl Columns {
    pub const NONE: Self = Self {
        shared: false,
        view: None,
        pose: None,
    };
}

/// A plane of bending in the world, with its rotation's Jacobian by the tilt.
pub fn plane_of(layout: &Layout, values: &[f64], chain: Option<usize>) -> (Pose, Matrix3<f64>) {
    let chain = chain.map(|chain| &layout.chains[chain]);
    let [x, y, standoff] = chain
        .and_then(|chain| chain.plane)
        .map_or([0.0; 3], |at| [0, 1, 2].map(|i| values[at + i]));
    let (rotation, jacobian) = tilted(x, y);
    let pivot = chain.map_or(Vector::zeros(), |chain| chain.pivot);
    (
        Pose {
            rotation,
            translation: pivot - Vector::z() * standoff,
        },
        jacobian,
    )
}

/// The rotation of the vector (x, y, 0), and its left Jacobian to second order.
fn tilted(x: f64, y: f64) -> (Matrix3<f64>, Matrix3<f64>) {
    let vector = Vector::new(x, y, 0.0);
    let cross = vector.cross_matrix();
    (
        Rotation3::new(vector).into_inner(),
        Matrix3::identity() + cross / 2.0 + cross * cross / 6.0,
    )
}

/// A marker in the world.
struct Placed {
    plane: Pose,
    by_tilt: Matrix3<f64>,
    by_lean: Matrix3<f64>,
    center: Vector,
    /// Half a side along u and along v, before it is skewed.
    axes: [Vector; 2],
    /// From the centre to each point.
    arms: [Vector; 4],
    /// How the points move in the marker's square with each coefficient of the sag.
    by_wrap: [Vector8; 3],
    /// And with a turn about each of the world's axes, which shows the sag from another side.
    sag_by_turn: SMatrix<f64, 8, 3>,
}

impl Placed {
    fn new(
        layout: &Layout,
        values: &[f64],
        mark: &Mark,
        pose: Option<&Pose>,
        eye: &Vector,
    ) -> Option<Self> {
        let own = &layout.markers[mark.marker];
        let (plane, by_tilt) = plane_of(layout, values, own.chain);
        let stretch = layout
            .reference
            .as_ref()
            .filter(|_| own.chain.is_none())
            .map_or(0.0, |reference| values[reference.stretch]);
        let fixed = own.place.map(|at| {
            planar_pose(
                values[at] * (1.0 + stretch),
                values[at + 1] * (1.0 - stretch),
                values[at + 2],
            )
        });
        let pose = fixed.as_ref().or(pose)?;
        let [height, lean_x, lean_y] = own
            .mount
            .map_or([0.0; 3], |at| [0, 1, 2].map(|i| values[at + i]));
        let (lean, by_lean) = tilted(lean_x, lean_y);
        let upright = plane.rotation * pose.rotation;
        let (rotation, center) = (
            upright * lean,
            plane.apply(&(pose.translation - Vector::z() * height)),
        );
        let half_side = (values[own.common_size] + values[own.size]).exp();
        let sense = mark.outline.placement.shape().determinant().signum();
        let axes = [
            rotation.column(0) * half_side,
            rotation.column(1) * (sense * half_side),
        ];

        let [stretch, shear] =
            [0, 1].map(|i| values[own.size + 1 + i] + values[layout.print_skew + i]);
        let mut skew = Matrix2::new(1.0 + stretch, shear, shear, 1.0 - stretch);
        let (mut sagged, mut by_wrap) = (Vector8::zeros(), [Vector8::zeros(); 3]);
        let mut sag_by_turn = SMatrix::zeros();
        if let Some((at, basis)) = &own.wrap {
            let sight = rotation.tr_mul(&(center - eye));
            let slant = -Vector2::new(sight.x, sense * sight.y) / sight.z;
            let slant_by_turn = Matrix2x3::new(1., 0., slant.x, 0., sense, slant.y)
                * (sight / -sight.z).cross_matrix()
                * rotation.transpose();
            let mut by_slant = SMatrix::<f64, 8, 2>::zeros();
            let curvatures = [
                Matrix2::new(2., 0., 0., 0.),
                Matrix2::new(0., 1., 1., 0.),
                Matrix2::new(0., 0., 0., 2.),
            ];
            let curvature: Matrix2<f64> = (0..3).map(|i| curvatures[i] * values[at + i]).sum();
            skew -= curvature * curvature * SHRINKING;
            for i in 0..3 {
                let moved = basis.fixed_columns::<2>(2 * i) * slant;
                let shrunk = (curvature * curvatures[i] + curvatures[i] * curvature) * SHRINKING;
                by_slant += basis.fixed_columns::<2>(2 * i) * values[at + i];
                by_wrap[i] = moved - of_points(|k| shrunk * point(k));
            }
            (sagged, sag_by_turn) = (by_slant * slant, by_slant * slant_by_turn);
        }
        let arm = |k: usize| {
            let at = skew * point(k) + sagged.fixed_rows::<2>(2 * k);
            axes[0] * at.x + axes[1] * at.y
        };
        Some(Self {
            plane,
            by_tilt,
            by_lean: upright * by_lean,
            center,
            axes,
            arms: [0, 1, 2, 3].map(arm),
            by_wrap,
            sag_by_turn,
        })
    }

    /// How the points move with a turn about an axis through the centre.
    fn turned(&self, axis: &Vector) -> [Vector; 4] {
        let sagged = self.sag_by_turn * axis;
        std::array::from_fn(|i| {
            axis.cross(&self.arms[i])
                + self.axes[0] * sagged[2 * i]
                + self.axes[1] * sagged[2 * i + 1]
        })
    }
}

fn point(index: usize) -> Vector2<f64> {
    Vector2::from(POINTS[index]) * REACH
}

fn of_points(each: impl Fn(usize) -> Vector2<f64>) -> Vector8 {
    let pairs: [[f64; 2]; 4] = std::array::from_fn(|i| each(i).into());
    SVector::from_column_slice(pairs.as_flattened())
}

/// The residuals in pixels, and the wanted columns of their Jacobian. `None` behind the camera.
pub fn reproject(
    (layout, values): (&Layout, &[f64]),
    (camera, projector): (usize, &Projector),
    (mark, pose): (&Mark, Option<&Pose>),
    wanted: Columns,
    jacobian: &mut Vec<Column<8>>,
) -> Option<Vector8> {
    let placed = Placed::new(layout, values, mark, pose, &projector.eye())?;
    let [a, b, c, d] = placed
        .arms
        .map(|arm| projector.project(&(placed.center + arm)));
    let seen = [a?, b?, c?, d?];
    let moved = |shift: &dyn Fn(usize) -> Vector| of_points(|i| seen[i].by_point * shift(i));
    // A shift along the plane's axes, then a turn about them.
    let by_pose = |axis: usize| {
        let direction: Vector = placed.plane.rotation.column(axis % 3).into();
        let shifts = if axis < 3 {
            [direction; 4]
        } else {
            placed.turned(&direction)
        };
        moved(&|i| shifts[i])
    };
    if let Some(first) = wanted.view {
        jacobian.extend(
            (0..seen[0].by_view.len()).map(|k| (first.after(k), of_points(|i| seen[i].by_view[k]))),
        );
    }
    if let Some(first) = wanted.pose {
        jacobian.extend(
            (first..)
                .zip(layout.pose_axes())
                .map(|(at, &axis)| (Unknown::Frame(at), by_pose(axis))),
        );
    }
    let mut shared = |at: usize, column: Vector8| jacobian.push((Unknown::Shared(at), column));
    let unknowns = &layout.cameras[camera];
    let shutter = Shutter::new(
        mark,
        &values[unknowns.readout..],
        unknowns.delay.map_or(0.0, |at| values[at]),
        unknowns.format.size,
    );
    if wanted.shared {
        (0..seen[0].by_lens.len())
            .for_each(|k| shared(unknowns.lens + k, of_points(|i| seen[i].by_lens[k])));
        (0..2).for_each(|axis| shared(unknowns.readout + axis, shutter.by_readout[axis]));
        unknowns.delay.inspect(|&at| shared(at, shutter.by_delay));
        marker_columns(
            (layout, values),
            &layout.markers[mark.marker],
            (&placed, &seen),
            &by_pose,
            &mut shared,
        );
    }
    Some(of_points(|i| seen[i].pixel) - shutter.points)
}

fn marker_columns(
    (layout, values): (&Layout, &[f64]),
    own: &MarkerUnknowns,
    (placed, seen): (&Placed, &[Projection; 4]),
    by_pose: &dyn Fn(usize) -> Vector8,
    shared: &mut dyn FnMut(usize, Vector8),
) {
    let moved = |shift: &dyn Fn(usize) -> Vector| of_points(|i| seen[i].by_point * shift(i));
    let in_square = |shift: &dyn Fn(usize) -> Vector2<f64>| {
        moved(&|i| placed.axes[0] * shift(i).x + placed.axes[1] * shift(i).y)
    };
    let by_size = moved(&|i| placed.arms[i]);
    shared(own.common_size, by_size);
    shared(own.size, by_size);
    let by_skew = [
        in_square(&|i| Vector2::new(point(i).x, -point(i).y)),
        in_square(&|i| point(i).yx()),
    ];
    for (k, column) in by_skew.into_iter().enumerate() {
        shared(own.size + 1 + k, column);
        shared(layout.print_skew + k, column);
    }
    if let Some(at) = own.mount {
        shared(at, -by_pose(2));
        (0..2).for_each(|k| {
            let shifts = placed.turned(&placed.by_lean.column(k).into());
            shared(at + 1 + k, moved(&|i| shifts[i]));
        });
    }
    if let Some((at, _)) = own.wrap {
        (0..3).for_each(|k| {
            shared(
                at + k,
                in_square(&|i| placed.by_wrap[k].fixed_rows::<2>(2 * i).into()),
            );
        });
    }
    if let Some(at) = own.place {
        let reference = layout.reference.as_ref().filter(|_| own.chain.is_none());
        let stretch = reference.map_or(0.0, |reference| values[reference.stretch]);
        let (by_x, by_y) = (by_pose(0), by_pose(1));
        shared(at, by_x * (1.0 + stretch));
        shared(at + 1, by_y * (1.0 - stretch));
        shared(at + 2, by_pose(5));
        reference.inspect(|reference| {
            shared(reference.stretch, by_x * values[at] - by_y * values[at + 1]);
        });
    }
    if let Some(at) = own.chain.and_then(|chain| layout.chains[chain].plane) {
        let lever = placed.center - placed.plane.translation;
        (0..2).for_each(|k| {
            let axis: Vector = placed.by_tilt.column(k).into();
            let shifts = placed.turned(&axis);
            shared(at + k, moved(&|i| axis.cross(&lever) + shifts[i]));
        });
        shared(at + 2, moved(&|_| -Vector::z()));
    }
}

/// A mark's points at the frame's own time, which is that of the picture's middle.
struct Shutter {
    points: Vector8,
    /// Of the residuals.
    by_readout: [Vector8; 2],
    by_delay: Vector8,
}

impl Shutter {
    fn new(mark: &Mark, readout: &[f64], delay: f64, size: [f64; 2]) -> Self {
        let mut shutter = Self {
            points: mark.points,
            by_readout: [Vector8::zeros(); 2],
            by_delay: Vector8::zeros(),
        };
        let readout = Vector2::new(readout[0], readout[1]);
        for row in 0..8 {
            let raster = mark.raster.fixed_rows::<2>(row & !1);
            // A point that moves with the shutter is read later and later.
            let drift = mark
                .velocity
                .fixed_rows::<2>(row & !1)
                .component_div(&Vector2::from(size));
            let pace = 1.0 + drift.dot(&readout);
            let late = (raster.dot(&readout) + delay) / pace;
            shutter.points[row] -=
                (mark.velocity[row] - mark.acceleration[row] * late / 2.0) * late;
            shutter.by_delay[row] = (mark.velocity[row] - mark.acceleration[row] * late) / pace;
            for axis in 0..2 {
                shutter.by_readout[axis][row] =
                    shutter.by_delay[row] * (raster[axis] - late * drift[axis]);
            }
        }
        shutter
    }
}
