//! Fits the frames so far, a little after each, so that no reading has to wait.
//!
//! The work done depends on the count of frames and never on the clock, so a replay repeats it.

use std::rc::Rc;

use super::hinge::{fit_oblique, may_be_oblique};
use super::keyframes::Keyframes;
use super::{Keyframe, STOP, fit, refit, views_of};
use crate::measure::frame::Frame;
use crate::measure::model::{FitError, Model, State, View};
use crate::measure::read::adjusted::{CONTRADICTION, Measured, measure};
use crate::measure::reading::{Gap, Notice};
use crate::measure::rig::{Motion, Rig};
use crate::solve::Stop;

/// Few enough for one step of the solver to take a few milliseconds.
const MOST_KEYFRAMES: usize = 40;
/// With fewer, a whole fit takes no longer than a frame.
const FEW_KEYFRAMES: usize = 10;
/// Most rounds need one step; an imperfection that has just shown itself needs some tries.
const STEPS: usize = 5;
/// A model that wavers between two choices must not take a round in every frame for good.
const MOST_ROUNDS: usize = 4;
/// A keyframe waits for this many later frames, which give its speed; and as many before it are kept.
const LAG: usize = 2;
/// A settled model is improved again once the keyframes since are this share of all.
const NEWS: f64 = 0.15;
/// Frames that contradict the model show another rig, if they come with a cut or outlast this many
/// seconds of refitting.
const PATIENCE_S: f64 = 0.3;

#[derive(Default)]
pub struct Running {
    recent: Vec<Rc<Frame>>,
    keyframes: Keyframes<Keyframe>,
    /// Whether the first frame is no longer a keyframe. It had no speed, and goes when others come.
    has_dropped_first: bool,
    model: Option<Model>,
    last_state: Option<State>,
    /// The keyframes that have come since the last rounds began.
    new_keyframes: usize,
    /// How many more rounds the latest keyframes may have; 0 once the model has settled.
    rounds_left: usize,
    /// Whether a frame has come since the last refit.
    is_refit_due: bool,
    surprised_since: Option<f64>,
    /// Of hinges that were found to be oblique. They outlast a fresh start.
    pub hinge_axes: Vec<Option<[f64; 3]>>,
    /// How often a strained plane has been refitted.
    strained_rounds: u32,
}

impl Default for Keyframes<Keyframe> {
    fn default() -> Self {
        Self::new(MOST_KEYFRAMES)
    }
}

impl Running {
    /// The model, once it has had the frames and the time to explain what it can.
    pub fn mature(&self) -> Option<&Model> {
        let is_mature = self.rounds_left == 0 && 2 * self.keyframes.kept.len() >= MOST_KEYFRAMES;
        self.model.as_ref().filter(|_| is_mature)
    }

    pub fn start_afresh(&mut self) {
        *self = Self {
            hinge_axes: std::mem::take(&mut self.hinge_axes),
            ..Self::default()
        };
    }

    /// An earlier frame, under the present model.
    pub fn measure_again(&self, frame: &Rc<Frame>) -> Result<Measured, FitError> {
        let views = [View::new(0, std::slice::from_ref(frame), 0, 0.0)];
        let model = self.model.as_ref().filter(|model| model.covers(&views));
        measure(model.ok_or(FitError::NotSeen)?, &views, None)
    }

    pub fn fitted(&self) -> Option<(&Model, &[Keyframe])> {
        Some((self.model.as_ref()?, &self.keyframes.kept))
    }

    pub fn measure(
        &mut self,
        rig: &Rig,
        frame: &Rc<Frame>,
        notices: &mut Vec<Notice>,
    ) -> Result<Measured, FitError> {
        self.refit();
        if self.recent.len() > 2 * LAG {
            self.recent.remove(0);
        }
        self.recent.push(Rc::clone(frame));
        self.is_refit_due = true;
        if !frame.is_usable() {
            return Err(FitError::NotSeen);
        }
        let views = vec![View::new(0, &self.recent, self.recent.len() - 1, 0.0)];
        if let Some(model) = self.model.as_ref().filter(|model| model.covers(&views)) {
            let measured = measure(model, &views, self.last_state.as_ref());
            let agrees = matches!(&measured, Ok(measured) if measured.surprise <= CONTRADICTION);
            let since = self.surprised_since.unwrap_or(frame.time);
            self.surprised_since = (!agrees).then_some(since);
            if agrees || (!frame.is_cut && frame.time - since < PATIENCE_S) {
                let mut measured = measured?;
                self.last_state = Some(measured.state.clone());
                // A hinge that has just begun to strain its plane may be tipping out of it.
                if self.keyframes.kept.len() < FEW_KEYFRAMES
                    && may_be_oblique(&model.calibration.layout.rig, Some(model))
                {
                    for chain in measured.chains.iter_mut().flatten() {
                        *chain = Err(Gap::Misfit);
                    }
                }
                return Ok(measured);
            }
        }
        // A chain or a reference that shows for the first time adds to what is known.
        let adds = self.surprised_since.is_none()
            && !frame.is_cut
            && !frame.is_unrelated
            && views_of(&self.keyframes.kept)
                .all(|view| view.frame.format == frame.format && !view.frame.has_reference());
        if !adds {
            if self.model.is_some() && !frame.is_unrelated {
                notices.push(Notice::RigChanged);
            }
            self.start_afresh();
            (self.recent, self.is_refit_due) = (vec![Rc::clone(frame)], true);
        }
        let mut rig = rig.clone();
        for (chain, &axis) in rig.chains.iter_mut().zip(&self.hinge_axes) {
            chain.hinge_axis = axis;
            rig.motion = axis.map_or(rig.motion, |_| Motion::Spatial);
        }
        self.keyframes.kept.push(Keyframe::new(views.clone()));
        let model = self.model.insert(fit(&rig, &mut self.keyframes.kept)?);
        measure(model, &views, None)
            .inspect(|measured| self.last_state = Some(measured.state.clone()))
    }

    /// Takes the last frames into the model. The next `measure` does so if this has not been called,
    /// with the same result.
    pub fn refit(&mut self) {
        let Some(model) = &mut self.model else { return };
        if !std::mem::take(&mut self.is_refit_due) {
            return;
        }
        // Photos have no speed to wait for.
        let is_photo = self.recent.last().is_some_and(|frame| frame.is_unrelated);
        let lag = if is_photo { 0 } else { LAG };
        if let Some(index) = self.recent.len().checked_sub(lag + 1) {
            let keyframe = || Keyframe::new(vec![View::new(0, &self.recent, index, 0.0)]);
            if self.keyframes.offer(&self.recent[index], keyframe) {
                self.new_keyframes += 1;
                if !std::mem::replace(&mut self.has_dropped_first, true) {
                    self.keyframes.kept.remove(0);
                }
            }
        }
        let is_much = self.new_keyframes as f64 >= NEWS * self.keyframes.kept.len() as f64;
        if self.new_keyframes > 0 && (is_much || self.surprised_since.is_some()) {
            (self.new_keyframes, self.rounds_left) = (0, MOST_ROUNDS);
        }
        let stop = Stop {
            most_steps: STEPS,
            ..STOP
        };
        let rounds_left = std::mem::take(&mut self.rounds_left);
        // After a round that fails, the model stays as it was.
        if rounds_left > 0
            && let Ok(better) = refit(model, &mut self.keyframes.kept, stop)
        {
            if !better.is_settled {
                self.rounds_left = rounds_left - 1;
            }
            *model = better;
            self.follow_hinges();
        }
    }

    /// Tries the hinges in space while a plane is strained, ever more rarely, as that takes a whole fit.
    fn follow_hinges(&mut self) {
        let Some(model) = &mut self.model else { return };
        let rig = &model.calibration.layout.rig;
        if may_be_oblique(rig, Some(model)) {
            self.strained_rounds += 1;
            let is_due = self.keyframes.kept.len() < FEW_KEYFRAMES
                || self.strained_rounds.isqrt().pow(2) == self.strained_rounds;
            if is_due && let Some(fitted) = fit_oblique(rig, &self.keyframes.kept) {
                (*model, self.keyframes.kept) = (fitted.model, fitted.keyframes);
                (self.last_state, self.surprised_since) = (None, None);
            }
        }
        let (rig, parameters) = (&model.calibration.layout.rig, &model.calibration.parameters);
        if rig.motion == Motion::Spatial && rig.is_of_hinges() {
            let axes = parameters.hinge_axes.iter();
            self.hinge_axes = axes.map(|&axis| Some(axis.into())).collect();
        }
    }
}
