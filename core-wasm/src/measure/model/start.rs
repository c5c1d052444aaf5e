//! A frame's unknowns, from a start in closed form to their minimum, with the shared ones held.

use nalgebra::{Matrix2, Vector2, Vector3};

use super::layout::{Layout, in_plane, median_half_side};
use super::mark::{Exposure, Instant, Mark, POINTS};
use super::mirror::Mirrors;
use super::reproject::plane_of;
use super::view::{Projector, View};
use super::{Bundle, Parameters, State};
use crate::geometry::homography::Homography;
use crate::geometry::pose::Pose;
use crate::measure::estimate::planar_pose;
use crate::measure::outline::turn_of;
use crate::measure::plane::fit::affine;
use crate::measure::rig::Motion;
use crate::solve::{Solution, Stop, minimise};

/// A thirtieth of a standard deviation.
const STOP: Stop = Stop {
    most_steps: 20,
    absolute_gain: 1e-3,
    relative_gain: 1e-6,
    hopeless_cost: f64::INFINITY,
};

impl Layout {
    /// The camera's view, from the homography that the exposure's plane was given.
    pub fn rough_view(&self, values: &[f64], exposure: &Exposure) -> Option<View> {
        let shot = &exposure.shot;
        let (chain, seen) =
            (0..self.chains.len()).find_map(|chain| Some((chain, in_plane(shot, chain)?)))?;
        let middle = seen[seen.len() / 2].place;
        let (unit_mm, origin) = match &self.reference {
            Some(reference) if !shot.corners.is_empty() => (reference.unit_mm, reference.middle),
            _ => {
                let unit_mm = values[self.markers[self.chains[chain].markers.start].common_size]
                    .exp()
                    / median_half_side(&seen);
                (unit_mm, middle - self.chains[chain].pivot.xy() / unit_mm)
            }
        };
        let to_picture = affine(&(Matrix2::identity() / unit_mm), origin)
            .then(&shot.chains[chain].to_plane?.inverse()?);
        View::of_plane(
            &to_picture,
            (middle - origin) * unit_mm,
            &self.cameras[exposure.camera].lens(values),
        )
    }

    /// A further camera's view without a reference, from markers that the first has placed.
    fn view_of_poses(&self, values: &[f64], exposure: &Exposure, state: &State) -> Option<View> {
        let (mut points, mut pixels, mut frames) = (Vec::new(), Vec::new(), Vec::new());
        for mark in &exposure.marks {
            let Some(Some(pose)) = state.poses.get(mark.marker) else {
                continue;
            };
            let own = &self.markers[mark.marker];
            let (plane, half_side) = (
                plane_of(self, values, own.chain).0,
                values[own.common_size].exp(),
            );
            let sense = mark.outline.placement.shape().determinant().signum();
            points.extend(POINTS.map(|[u, v]| {
                plane.apply(&pose.apply(&(Vector3::new(u, sense * v, 0.0) * half_side)))
            }));
            pixels.extend(mark.outline.placement.corners());
            frames.push(Pose {
                rotation: plane.rotation * pose.rotation,
                translation: plane.apply(&pose.translation),
            });
        }
        let middle = frames.get(frames.len() / 2)?;
        let flat: Vec<[f64; 2]> = points
            .iter()
            .map(|point| {
                middle
                    .rotation
                    .tr_mul(&(point - middle.translation))
                    .xy()
                    .into()
            })
            .collect();
        let lens = self.cameras[exposure.camera].lens(values);
        let seen =
            View::of_plane(&Homography::fit(&flat, &pixels)?, Vector2::zeros(), &lens)?.pose(&lens);
        let rotation = seen.rotation * middle.rotation.transpose();
        View::of_pose(
            &Pose {
                rotation,
                translation: seen.translation - rotation * middle.translation,
            },
            &lens,
        )
    }

    /// A marker's pose were it to lie in its chain's plane.
    fn rough_pose(&self, values: &[f64], projector: &Projector, mark: &Mark) -> Option<Pose> {
        let own = &self.markers[mark.marker];
        let (plane, _) = plane_of(self, values, own.chain);
        let (eye, height) = (
            plane
                .rotation
                .tr_mul(&(projector.eye() - plane.translation)),
            own.mount.map_or(0.0, |at| values[at]),
        );
        let hit = |pixel: Vector2<f64>| {
            let ray = plane.rotation.tr_mul(&projector.ray(pixel));
            (eye - ray * ((eye.z + height) / ray.z)).xy()
        };
        let (center, shape) = (mark.center(), mark.outline.placement.shape());
        let place = hit(center);
        let shape = Matrix2::from_columns(&[0, 1].map(|i| hit(center + shape.column(i)) - place));
        place
            .sum()
            .is_finite()
            .then(|| planar_pose(place.x, place.y, turn_of(&shape)))
    }

    /// One of a marker's two poses in space, from its own shape and size.
    fn lone_pose(&self, values: &[f64], projector: &Projector, mark: &Mark) -> Option<Pose> {
        let (own, placement) = (&self.markers[mark.marker], &mark.outline.placement);
        let half_side = (values[own.common_size] + values[own.size]).exp();
        let sense = placement.shape().determinant().signum();
        let to_square = Matrix2::new(1.0, 0.0, 0.0, sense) / half_side;
        let mut pose = projector
            .pose_of_plane(&affine(&to_square, Vector2::zeros()).then(&placement.homography()))?;
        pose.translation -= self.chains[own.chain?].pivot;
        Some(pose)
    }
}

impl Bundle<'_> {
    /// Solves `instants[0]`. In space, `earlier` helps to settle which of its two poses each marker has.
    pub fn solve_frame(&self, parameters: &Parameters, earlier: Option<&State>) -> Option<State> {
        let (layout, instant): (&Layout, &Instant) = (self.layout, self.instants[0]);
        let mut state = State {
            views: vec![None; instant.len()],
            poses: vec![None; layout.chain_markers()],
            mirrors: Mirrors::default(),
        };
        let is_in_space = layout.setup.rig.motion == Motion::Spatial;
        for (index, exposure) in instant.iter().enumerate() {
            if parameters.station_of(exposure).is_none() {
                let has_reference = layout.reference.is_some() && !exposure.shot.corners.is_empty();
                state.views[index] = Some(if exposure.camera == 0 || has_reference {
                    layout.rough_view(&parameters.values, exposure)?
                } else {
                    layout.view_of_poses(&parameters.values, exposure, &state)?
                });
            }
            let projector = state.projector((layout, parameters), instant, index)?;
            for mark in exposure.marks.iter().filter(|_| !layout.setup.is_survey) {
                if let Some(pose @ None) = state.poses.get_mut(mark.marker) {
                    let start = if is_in_space {
                        Layout::lone_pose
                    } else {
                        Layout::rough_pose
                    };
                    *pose = Some(start(layout, &parameters.values, &projector, mark)?);
                }
            }
        }
        // A link's length suits two slopes, so the picture alone must come near the true one first.
        let free = Bundle {
            steady_links: &[],
            ..*self
        };
        let mut state = free.refine(parameters, state)?;
        if is_in_space && !layout.setup.is_survey {
            state = free.settle_mirrors(parameters, state, earlier)?;
        }
        if self.steady_links.is_empty() {
            return Some(state);
        }
        self.refine(parameters, state)
    }

    /// The minimum that is nearest to a start.
    pub fn minimum(
        &self,
        parameters: &Parameters,
        start: State,
    ) -> Option<Solution<Parameters, State>> {
        minimise(self, parameters.clone(), vec![start], STOP)
    }

    pub(super) fn refine(&self, parameters: &Parameters, start: State) -> Option<State> {
        self.minimum(parameters, start)?.frames.pop()
    }
}
