//! The iteration: damped Gauss-Newton steps, kept when they lower the cost.

use std::marker::PhantomData;

use super::normal::Step;
use super::{Equations, NormalEquations, Problem};

/// Nearly Gauss-Newton: our problems start close, and have directions that are 10¹⁰ times flatter
/// than others, along which any more damping would stop all progress.
const LEAST_DAMPING: f64 = 1e-12;
/// What a failed step raises the damping to at least, and by what factor it changes.
const FIRST_DAMPING: f64 = 1e-8;
const DAMPING_FACTOR: f64 = 30.0;
/// With this much, a step is a short one down the gradient; if that fails, nothing will do.
const MOST_DAMPING: f64 = 1e6;

/// When to end the iteration.
#[derive(Clone, Copy, Debug)]
pub struct Stop {
    pub most_steps: usize,
    /// The minimum is reached when a step promises less than this, in squared standard deviations,
    pub absolute_gain: f64,
    /// or less than this share of the cost.
    pub relative_gain: f64,
    /// Gives up once the minimum promises to lie above this cost.
    pub hopeless_cost: f64,
}

impl Default for Stop {
    fn default() -> Self {
        Self {
            most_steps: 50,
            absolute_gain: 1e-18,
            relative_gain: 1e-9,
            hopeless_cost: f64::INFINITY,
        }
    }
}

/// The best point found, with the normal equations there.
pub struct Solution<Shared, Frame> {
    pub shared: Shared,
    pub frames: Vec<Frame>,
    pub normal: NormalEquations,
    /// False if the steps ran out, or the cost was hopeless.
    pub converged: bool,
}

type SolutionOf<P> = Solution<<P as Problem>::Shared, <P as Problem>::Frame>;

/// The nearest minimum. `None` if the start has no finite residuals.
pub fn minimise<P: Problem>(
    problem: &P,
    shared: P::Shared,
    frames: Vec<P::Frame>,
    stop: Stop,
) -> Option<SolutionOf<P>> {
    let mut best = evaluate(problem, shared, frames)?;
    let mut damping = LEAST_DAMPING;
    for count in 0..stop.most_steps {
        let cost = best.normal.cost;
        let step = best.normal.step(damping);
        if let Some(Step { gain, .. }) = step {
            best.converged = gain <= stop.absolute_gain.max(stop.relative_gain * cost);
            let is_hopeless =
                count > 0 && damping <= FIRST_DAMPING && cost - gain > stop.hopeless_cost;
            if best.converged || is_hopeless {
                break;
            }
        }
        let mut trial = step.and_then(|step| take(problem, &best, &step));
        // A long step along a curved valley climbs its side; a second brings it back to the floor.
        if let Some(uphill) = trial.take_if(|trial| trial.normal.cost >= cost) {
            let back = uphill
                .normal
                .step(damping)
                .filter(|step| uphill.normal.cost - step.gain < cost);
            trial = back.and_then(|step| take(problem, &uphill, &step));
        }
        match trial {
            Some(trial) if trial.normal.cost < cost => {
                best = trial;
                damping = (damping / DAMPING_FACTOR).max(LEAST_DAMPING);
            }
            _ if damping > MOST_DAMPING => {
                best.converged = true;
                break;
            }
            _ => damping = (damping * DAMPING_FACTOR).max(FIRST_DAMPING),
        }
    }
    Some(best)
}

fn evaluate<P: Problem>(
    problem: &P,
    shared: P::Shared,
    frames: Vec<P::Frame>,
) -> Option<SolutionOf<P>> {
    Some(Solution {
        normal: NormalEquations::at(problem, &shared, &frames)?,
        shared,
        frames,
        converged: false,
    })
}

fn take<P: Problem>(problem: &P, from: &SolutionOf<P>, step: &Step) -> Option<SolutionOf<P>> {
    let frames = from.frames.iter().zip(&step.frames);
    let frames = frames.map(|(frame, step)| problem.step_frame(frame, step.as_slice()));
    let shared = problem.step_shared(&from.shared, step.shared.as_slice())?;
    evaluate(problem, shared, frames.collect::<Option<_>>()?)
}

/// `minimise` for a problem of one frame and nothing shared, whose columns are `Unknown::Frame`.
/// The result is `frames[0]`, and its covariance that of `normal.frames[0]`.
pub fn minimise_dense<State: Clone>(
    start: State,
    unknowns: usize,
    residuals: impl Fn(&State, &mut Equations) -> Option<()>,
    step: impl Fn(&State, &[f64]) -> Option<State>,
    stop: Stop,
) -> Option<Solution<(), State>> {
    let problem = Dense {
        unknowns,
        residuals: &residuals,
        step: &step,
        state: PhantomData,
    };
    minimise(&problem, (), vec![start], stop)
}

struct Dense<'a, State, Residuals, Move> {
    unknowns: usize,
    residuals: &'a Residuals,
    step: &'a Move,
    state: PhantomData<State>,
}

impl<State, Residuals, Move> Problem for Dense<'_, State, Residuals, Move>
where
    State: Clone,
    Residuals: Fn(&State, &mut Equations) -> Option<()>,
    Move: Fn(&State, &[f64]) -> Option<State>,
{
    type Shared = ();
    type Frame = State;

    fn shared_unknowns(&self) -> usize {
        0
    }

    fn frame_unknowns(&self, _: &State) -> usize {
        self.unknowns
    }

    fn frame_residuals(
        &self,
        _: usize,
        (): &(),
        state: &State,
        equations: &mut Equations,
    ) -> Option<()> {
        (self.residuals)(state, equations)
    }

    fn step_shared(&self, (): &(), _: &[f64]) -> Option<()> {
        Some(())
    }

    fn step_frame(&self, state: &State, step: &[f64]) -> Option<State> {
        (self.step)(state, step)
    }
}
