//! The iteration: damped Gauss-Newton steps, kept when they lower the cost.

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

impl Stop {
    /// Once a step promises less than this share of a standard deviation, or of the cost.
    pub const fn within(sigmas: f64, relative_gain: f64, most_steps: usize) -> Self {
        Self {
            most_steps,
            absolute_gain: sigmas * sigmas,
            relative_gain,
            hopeless_cost: f64::INFINITY,
        }
    }

    /// At the minimum to within rounding, or after so many steps.
    pub const fn converged(most_steps: usize) -> Self {
        Self::within(1e-9, 1e-9, most_steps)
    }
}

impl Default for Stop {
    fn default() -> Self {
        Self::converged(50)
    }
}

/// Why the iteration ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Termination {
    /// A full Gauss-Newton step promises next to nothing.
    Converged,
    /// One promises more, but the damping rose until no step was left: the Jacobian is inexact
    /// here, or the Hessian singular.
    Stalled,
    OutOfSteps,
    /// The minimum promises to lie above `Stop::hopeless_cost`.
    Hopeless,
}

impl Termination {
    /// Whether more steps would change nothing.
    pub fn is_final(self) -> bool {
        matches!(self, Self::Converged | Self::Stalled)
    }
}

/// The start has no finite residuals, as when it puts a point behind the camera.
#[derive(Clone, Copy, Debug)]
pub struct InfeasibleStart;

/// The best point found, with the normal equations there.
pub struct Solution<Shared, Frame> {
    pub shared: Shared,
    pub frames: Vec<Frame>,
    pub normal: NormalEquations,
    pub termination: Termination,
}

type SolutionOf<P> = Solution<<P as Problem>::Shared, <P as Problem>::Frame>;

/// The nearest minimum.
pub fn minimise<P: Problem>(
    problem: &P,
    shared: P::Shared,
    frames: Vec<P::Frame>,
    stop: Stop,
) -> Result<SolutionOf<P>, InfeasibleStart> {
    let mut best = evaluate(problem, shared, frames).ok_or(InfeasibleStart)?;
    let mut damping = LEAST_DAMPING;
    for count in 0..stop.most_steps {
        let cost = best.normal.cost;
        let step = best.normal.step(damping);
        let is_slight =
            |step: &Step| step.gain <= stop.absolute_gain.max(stop.relative_gain * cost);
        if let Some(step) = &step {
            if is_slight(step) {
                // Heavy damping makes any step slight, so a full one must be so too.
                let full = || best.normal.step(FIRST_DAMPING);
                best.termination =
                    if damping <= FIRST_DAMPING || full().as_ref().is_some_and(is_slight) {
                        Termination::Converged
                    } else {
                        Termination::Stalled
                    };
                break;
            }
            if count > 0 && damping <= FIRST_DAMPING && cost - step.gain > stop.hopeless_cost {
                best.termination = Termination::Hopeless;
                break;
            }
        }
        let mut trial = step.and_then(|step| take(problem, &best, &step));
        // A long step along a curved valley climbs its side; a second brings it back to the floor.
        if let Some(uphill) = trial.take_if(|trial| trial.normal.cost >= cost) {
            let is_enough = |step: &Step| uphill.normal.cost - step.gain < cost;
            let back = uphill.normal.step(damping).filter(is_enough);
            trial = back.and_then(|step| take(problem, &uphill, &step));
        }
        match trial {
            Some(trial) if trial.normal.cost < cost => {
                best = trial;
                damping = (damping / DAMPING_FACTOR).max(LEAST_DAMPING);
            }
            _ if damping > MOST_DAMPING => {
                best.termination = Termination::Stalled;
                break;
            }
            _ => damping = (damping * DAMPING_FACTOR).max(FIRST_DAMPING),
        }
    }
    Ok(best)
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
        termination: Termination::OutOfSteps,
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
) -> Result<Solution<(), State>, InfeasibleStart> {
    let problem = Dense {
        unknowns,
        residuals: &residuals,
        step: &step,
    };
    minimise(&problem, (), vec![start], stop)
}

struct Dense<'a, State> {
    unknowns: usize,
    residuals: &'a dyn Fn(&State, &mut Equations) -> Option<()>,
    step: &'a Move<'a, State>,
}

type Move<'a, State> = dyn Fn(&State, &[f64]) -> Option<State> + 'a;

impl<State: Clone> Problem for Dense<'_, State> {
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
