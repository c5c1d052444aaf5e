//! One marker's residuals: where the model puts its keypoints, less where they were seen.

use nalgebra::{Matrix2, Matrix2x3, Matrix3, Rotation3, SMatrix, Vector2};

use super::FitError;
use super::drift::{Drivers, SWELL_PER_LEAN, drivers};
use super::keypoints::{Keypoints, Vector8, View, keypoint, stacked};
use super::layout::{MarkerUnknowns, PrintUnknowns};
use super::projector::{CameraPose, Projection, Projector};
use super::reconstruction::{Reconstruction, Scope};
use super::shutter::Shutter;
use super::values::{Block, Values};
use crate::geometry::pose::{Pose, Vector};
use crate::measure::estimate::planar_pose;
use crate::solve::{Column, Unknown};

/// Paper does not stretch, so a curvature κ brings a point at t closer by κ² t³ / 6. Over a
/// pattern's edges that is a shrinking by this times κ².
const SHRINKING: f64 = 0.13;

/// Which columns of the Jacobian are wanted, and where the two poses' unknowns stand.
pub struct Columns<'a> {
    pub scope: Scope,
    pub camera: Option<Unknown>,
    pub pose: Option<usize>,
    pub jacobian: &'a mut Vec<Column<8>>,
}

impl Columns<'_> {
    fn push(&mut self, unknown: Unknown, column: Vector8) {
        self.jacobian.push((unknown, column));
    }

    fn scalar(&mut self, unknown: usize, column: Vector8) {
        self.push(Unknown::Shared(unknown), column);
    }

    fn block<const N: usize>(&mut self, block: Block<N>, column: impl Fn(usize) -> Vector8) {
        for (k, unknown) in block.indices().into_iter().enumerate() {
            self.scalar(unknown, column(k));
        }
    }
}

/// The left Jacobian, to second order, of the rotation of the vector (x, y, 0).
fn by_rotation_vector([x, y]: [f64; 2]) -> Matrix3<f64> {
    let cross = Vector::new(x, y, 0.0).cross_matrix();
    Matrix3::identity() + cross / 2.0 + cross * cross / 6.0
}

/// A marker's keypoints about its centre, in the world. A bare point's are all zero.
#[derive(Default)]
struct Extent {
    drivers: Drivers,
    by_lean: Matrix3<f64>,
    /// Half a side along u and along v, before it is skewed.
    axes: [Vector; 2],
    /// From the centre to each keypoint.
    arms: [Vector; 4],
    /// How the keypoints move in the marker's square with each coefficient of the sag.
    by_wrap: [Vector8; 3],
    /// And with a turn about each of the world's axes, which shows the sag from another side.
    sag_by_turn: SMatrix<f64, 8, 3>,
}

impl Extent {
    /// `upright` is its rotation without its lean, and `sight` runs from the eye to its centre.
    fn new(
        values: &Values,
        print: &PrintUnknowns,
        keypoints: &Keypoints,
        upright: &Matrix3<f64>,
        sight: &Vector,
        drivers: Drivers,
    ) -> Self {
        let drift = print.drift.map_or([0.0; 3], |by| by.at(values, &drivers));
        let drifted = |lean: Block<2>| [0, 1].map(|k| values[lean][k] + drift[k]);
        let lean @ [x, y] = print.lean.map_or([0.0; 2], drifted);
        let rotation = upright * Rotation3::new(Vector::new(x, y, 0.0));
        let half_side = print.half_side(values) * (drift[2] * SWELL_PER_LEAN).exp();
        let sense = keypoints.observation.sense();
        let mut extent = Self {
            drivers,
            by_lean: upright * by_rotation_vector(lean),
            axes: [
                rotation.column(0) * half_side,
                rotation.column(1) * (sense * half_side),
            ],
            ..Self::default()
        };
        let [stretch, shear] = values[print.skew];
        let mut skew = Matrix2::new(1.0 + stretch, shear, shear, 1.0 - stretch);
        let mut sagged = Vector8::zeros();
        if let Some((wrap, basis)) = &print.wrap {
            let sight = rotation.tr_mul(sight);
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
            let curvature = 2.0 * print.sag(values);
            skew -= curvature * curvature * SHRINKING;
            for (i, coefficient) in values[*wrap].into_iter().enumerate() {
                let moved = basis.fixed_columns::<2>(2 * i) * slant;
                let shrunk = (curvature * curvatures[i] + curvatures[i] * curvature) * SHRINKING;
                by_slant += basis.fixed_columns::<2>(2 * i) * coefficient;
                extent.by_wrap[i] = moved - stacked(|k| shrunk * keypoint(k));
            }
            (sagged, extent.sag_by_turn) = (by_slant * slant, by_slant * slant_by_turn);
        }
        extent.arms = [0, 1, 2, 3]
            .map(|k| extent.in_world(skew * keypoint(k) + sagged.fixed_rows::<2>(2 * k)));
        extent
    }

    /// A shift within the marker's square.
    fn in_world(&self, shift: Vector2<f64>) -> Vector {
        self.axes[0] * shift.x + self.axes[1] * shift.y
    }
}

/// A marker in the world and in one picture.
struct Projected {
    plane: Pose,
    center: Vector,
    extent: Extent,
    seen: [Projection; 4],
}

impl Projected {
    /// How the pixels move as each keypoint shifts in the world.
    fn moved(&self, shift: impl Fn(usize) -> Vector) -> Vector8 {
        stacked(|i| self.seen[i].by_point * shift(i))
    }

    /// With a turn about an axis through the centre.
    fn turned(&self, axis: &Vector) -> Vector8 {
        let (extent, sagged) = (&self.extent, self.extent.sag_by_turn * axis);
        self.moved(|i| {
            axis.cross(&extent.arms[i]) + extent.in_world(sagged.fixed_rows::<2>(2 * i).into())
        })
    }

    /// With a shift along one of the plane's axes, or from 3 on a turn about it.
    fn by_pose(&self, axis: usize) -> Vector8 {
        let direction: Vector = self.plane.rotation.column(axis % 3).into();
        if axis < 3 {
            self.moved(|_| direction)
        } else {
            self.turned(&direction)
        }
    }
}

/// The residuals in pixels. The wanted columns of their Jacobian are added to `columns`.
pub fn reproject(
    at: &Reconstruction,
    view: &View,
    projector: &Projector,
    keypoints: &Keypoints,
    columns: Option<Columns>,
) -> Result<Vector8, FitError> {
    let (layout, values) = (at.layout, at.values());
    let own = &layout.markers[keypoints.marker];
    let camera = &layout.cameras[&view.camera];
    let pose = match own.place {
        Some(place) => {
            let ([x, y], stretch) = (values[place.position], values.or_zero(place.stretch));
            planar_pose(x * (1.0 + stretch), y * (1.0 - stretch), values[place.turn])
        }
        None => at.state.poses[keypoints.marker].ok_or(FitError::NoStart)?,
    };
    let plane = layout.plane(values, own.chain);
    let center = plane.apply(&(pose.translation - Vector::z() * values.or_zero(own.height)));
    let (upright, sight) = (plane.rotation * pose.rotation, center - projector.eye());
    let extent = own.print.as_ref().map_or_else(Extent::default, |print| {
        let drivers = own.chain.map_or([0.0; 3], |chain| drivers(at, view, chain));
        Extent::new(values, print, keypoints, &upright, &sight, drivers)
    });
    let [Some(a), Some(b), Some(c), Some(d)] =
        extent.arms.map(|arm| projector.project(&(center + arm)))
    else {
        return Err(FitError::BehindCamera);
    };
    let marker = Projected {
        plane,
        center,
        extent,
        seen: [a, b, c, d],
    };
    let (seen, shutter) = (&marker.seen, Shutter::new(keypoints, camera, values));
    let residuals = stacked(|i| seen[i].pixel) - shutter.points;
    let Some(mut columns) = columns else {
        return Ok(residuals);
    };
    if let Some(first) = columns.camera {
        for k in 0..CameraPose::UNKNOWNS {
            columns.push(first.after(k), stacked(|i| seen[i].by_camera[k]));
        }
    }
    if let Some(first) = columns.pose {
        for (index, &axis) in (first..).zip(layout.pose_axes()) {
            columns.push(Unknown::Frame(index), marker.by_pose(axis));
        }
    }
    if columns.scope == Scope::Shared {
        let radial = seen.each_ref().map(|seen| projector.by_radial(seen));
        let by_radial = |k| stacked(|i| radial[i].column(k).into());
        let by_shift = |k| stacked(|i| seen[i].by_shift.column(k).into());
        columns.scalar(camera.log_focal, stacked(|i| seen[i].by_log_focal));
        columns.block(camera.shift, by_shift);
        columns.block(camera.radial, by_radial);
        (0..2).for_each(|axis| columns.scalar(camera.readout[axis], shutter.by_readout[axis]));
        if let Some(delay) = camera.delay {
            columns.scalar(delay, shutter.by_delay);
        }
        if let Some(print) = &own.print {
            add_print_columns(print, &marker, &mut columns);
        }
        add_place_columns(at, own, &marker, &mut columns);
    }
    Ok(residuals)
}

fn add_print_columns(print: &PrintUnknowns, marker: &Projected, columns: &mut Columns) {
    let extent = &marker.extent;
    let by_size = marker.moved(|i| extent.arms[i]);
    columns.scalar(print.common_size, by_size);
    columns.scalar(print.size, by_size);
    let by_skew = [
        marker.moved(|i| extent.in_world(Vector2::new(keypoint(i).x, -keypoint(i).y))),
        marker.moved(|i| extent.in_world(keypoint(i).yx())),
    ];
    columns.block(print.skew, |k| by_skew[k]);
    if let Some(lean) = print.lean {
        let [by_x, by_y] = [0, 1].map(|k| marker.turned(&extent.by_lean.column(k).into()));
        let by_drift = [by_x, by_y, by_size * SWELL_PER_LEAN];
        columns.block(lean, |k| by_drift[k]);
        let drifts = print.drift.iter().flat_map(|drift| drift.0);
        for (block, driver) in drifts.zip(extent.drivers) {
            columns.block(block, |k| by_drift[k] * driver);
        }
    }
    if let Some((wrap, _)) = print.wrap {
        columns.block(wrap, |k| {
            marker.moved(|i| extent.in_world(extent.by_wrap[k].fixed_rows::<2>(2 * i).into()))
        });
    }
}

/// Those of the unknowns that move a marker's centre.
fn add_place_columns(
    at: &Reconstruction,
    own: &MarkerUnknowns,
    marker: &Projected,
    columns: &mut Columns,
) {
    let values = at.values();
    if let Some(height) = own.height {
        columns.scalar(height, -marker.by_pose(2));
    }
    if let Some(place) = own.place {
        let [x, y] = values[place.position];
        let [by_x, by_y] = [0, 1].map(|axis| marker.by_pose(axis));
        if let Some(stretch) = place.stretch {
            columns.scalar(stretch, by_x * x - by_y * y);
        }
        let stretch = values.or_zero(place.stretch);
        let by_position = [by_x * (1.0 + stretch), by_y * (1.0 - stretch)];
        columns.block(place.position, |k| by_position[k]);
        columns.scalar(place.turn, marker.by_pose(5));
    }
    if let Some(plane) = own.chain.and_then(|chain| at.layout.chains[chain].plane) {
        let lever = marker.center - marker.plane.translation;
        let by_tilt = by_rotation_vector(values[plane.tilt]);
        columns.block(plane.tilt, |k| {
            let axis: Vector = by_tilt.column(k).into();
            marker.moved(|_| axis.cross(&lever)) + marker.turned(&axis)
        });
        columns.scalar(plane.standoff, marker.moved(|_| -Vector::z()));
    }
}
