//! Levenberg-Marquardt over the lens and every pose.
//!
//! Poses meet only through the lens, so each is eliminated by its Schur complement. A step then
//! costs one 6×6 system for each view and one 14×14 system, and time grows linearly with the views.

use nalgebra::{Matrix6, SMatrix};

use super::view::{LENS_SIZE, MODEL_SIZE, Model, ModelMatrix, ModelVector, PoseStep, View};

/// The pull of k4, k5 and k6 to zero, in px². Without it they grow without bound together with k1,
/// k2 and k3, which nearly cancel them.
const DIVISOR_RIDGE: f64 = 1e-4;
const FIRST_DIVISOR_TERM: usize = 9;

/// What is minimised, and over what.
#[derive(Clone, Copy)]
pub struct Adjustment {
    /// How many of the lens's numbers may change, counted from fx.
    pub free: usize,
    pub fits_print: bool,
    /// Errors well beyond this count little (Cauchy's loss); `None` is plain least squares.
    pub robust_px: Option<f64>,
    pub max_steps: usize,
}

/// One view's normal equations.
#[derive(Default)]
pub struct Block {
    model: ModelMatrix,
    pose: Matrix6<f64>,
    mixed: SMatrix<f64, 6, MODEL_SIZE>,
    model_right: ModelVector,
    pose_right: PoseStep,
}

/// What a view says about the lens once its pose is eliminated, and how the pose then follows.
pub struct Reduced {
    pub matrix: ModelMatrix,
    pub right: ModelVector,
    pose_step: PoseStep,
    pose_by_model: SMatrix<f64, 6, MODEL_SIZE>,
}

impl Block {
    pub fn reduce(&self, damping: f64) -> Option<Reduced> {
        let (mut pose, mut model) = (self.pose, self.model);
        pose.set_diagonal(&(self.pose.diagonal() * (1.0 + damping)));
        model.set_diagonal(&(self.model.diagonal() * (1.0 + damping)));
        let factors = pose.cholesky()?;
        let (pose_step, pose_by_model) =
            (factors.solve(&self.pose_right), factors.solve(&self.mixed));
        Some(Reduced {
            matrix: model - self.mixed.tr_mul(&pose_by_model),
            right: self.model_right - self.mixed.tr_mul(&pose_step),
            pose_step,
            pose_by_model,
        })
    }
}

impl Adjustment {
    /// Moves the lens and the poses to the nearest minimum, and gives its cost.
    pub fn run(&self, model: &mut Model, views: &mut [View]) -> f64 {
        let mut cost = self.cost(model, views);
        let mut damping = 1e-4;
        for _ in 0..self.max_steps {
            let blocks: Vec<Block> = views.iter().map(|view| self.block(model, view)).collect();
            let before = cost;
            while damping < 1e6 {
                if let Some(lower) = self.try_step(model, views, &blocks, damping, cost) {
                    cost = lower;
                    break;
                }
                damping *= 10.0;
            }
            // A heavily damped step is short even far from the minimum.
            let tolerance = if damping < 1e-8 { 1e-9 } else { 1e-13 };
            if cost.is_nan() || cost >= before * (1.0 - tolerance) {
                break;
            }
            damping = (damping / 10.0).max(1e-14);
        }
        cost
    }

    pub fn cost(&self, model: &Model, views: &[View]) -> f64 {
        let loss = |square: f64| match self.robust_px {
            Some(scale) => scale * scale * (square / (scale * scale)).ln_1p(),
            None => square,
        };
        let errors = views.iter().flat_map(|view| {
            view.inliers()
                .map(|corner| loss(corner.error(model, &view.pose).norm_squared()))
        });
        let divisor_terms = model
            .vector()
            .fixed_rows::<3>(FIRST_DIVISOR_TERM)
            .norm_squared();
        errors.sum::<f64>()
            + if self.free > FIRST_DIVISOR_TERM {
                DIVISOR_RIDGE * divisor_terms
            } else {
                0.0
            }
    }

    pub fn block(&self, model: &Model, view: &View) -> Block {
        let mut block = Block::default();
        for corner in view.inliers() {
            let at = corner.linearise(model, &view.pose);
            let weight = self.robust_px.map_or(1.0, |scale| {
                1.0 / (1.0 + at.error.norm_squared() / (scale * scale))
            });
            for axis in 0..2 {
                let by_pose = at.by_pose.row(axis).transpose();
                block.pose.syger(weight, &by_pose, &by_pose, 1.0);
                block.pose_right += by_pose * (weight * at.error[axis]);
                if self.free > 0 {
                    let by_model = at.by_model.row(axis).transpose();
                    block.model.syger(weight, &by_model, &by_model, 1.0);
                    block.mixed += (by_pose * weight) * by_model.transpose();
                    block.model_right += by_model * (weight * at.error[axis]);
                }
            }
        }
        block.pose.fill_upper_triangle_with_lower_triangle();
        block.model.fill_upper_triangle_with_lower_triangle();
        block
    }

    /// The inverse of the views' summed matrices, with zeros for the numbers that are fixed.
    pub fn invert(&self, mut matrix: ModelMatrix) -> Option<ModelMatrix> {
        for i in FIRST_DIVISOR_TERM..LENS_SIZE {
            matrix[(i, i)] += DIVISOR_RIDGE;
        }
        let keep_free = |matrix: &ModelMatrix, fixed: f64| {
            ModelMatrix::from_fn(|row, column| {
                if self.is_free(row) && self.is_free(column) {
                    matrix[(row, column)]
                } else {
                    fixed * f64::from(row == column)
                }
            })
        };
        Some(keep_free(
            &keep_free(&matrix, 1.0).cholesky()?.inverse(),
            0.0,
        ))
    }

    pub fn is_free(&self, index: usize) -> bool {
        index < self.free || (self.fits_print && index >= LENS_SIZE)
    }

    /// Takes one step if it lowers the cost, and gives the new cost.
    fn try_step(
        &self,
        model: &mut Model,
        views: &mut [View],
        blocks: &[Block],
        damping: f64,
        cost: f64,
    ) -> Option<f64> {
        let reduced: Vec<Reduced> = blocks
            .iter()
            .map(|block| block.reduce(damping))
            .collect::<Option<_>>()?;
        let numbers = model.vector();
        let mut right: ModelVector = reduced.iter().map(|view| view.right).sum();
        for i in FIRST_DIVISOR_TERM..LENS_SIZE {
            right[i] -= DIVISOR_RIDGE * numbers[i];
        }
        let step = self.invert(reduced.iter().map(|view| view.matrix).sum())? * right;
        let trial_model = Model::from_vector(&(numbers + step))?;
        let mut trial_views = views.to_vec();
        for (view, reduced) in trial_views.iter_mut().zip(&reduced) {
            view.pose = view
                .pose
                .moved(&(reduced.pose_step - reduced.pose_by_model * step));
        }
        let trial_cost = self.cost(&trial_model, &trial_views);
        (trial_cost < cost).then(|| {
            *model = trial_model;
            views.swap_with_slice(&mut trial_views);
            trial_cost
        })
    }
}
