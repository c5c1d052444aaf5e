//! Learns from the frames so far, a little after each, so that no reading has to wait.
//!
//! The work done depends on the count of frames and never on the clock, so a replay repeats it.

use super::learn::keyframes::Keyframes;
use super::learn::{Adjustment, Keyframe, Measured};
use super::model::State;
use super::model::layout::Setup;
use super::model::mark::Exposure;
use super::reading::Notice;
use super::shot::Shot;

/// Few enough for one step of the solver to take a few milliseconds.
const MOST_KEYFRAMES: usize = 40;
/// Most rounds need one step; a flaw that has just shown itself needs some tries.
const STEPS: usize = 5;
/// A model that wavers between two choices must not take a round in every frame for good.
const MOST_ROUNDS: usize = 4;
/// A keyframe waits for this many later frames, which give its speed; and as many before it are kept.
const LAG: usize = 2;
/// A settled model is improved again once the keyframes since are this share of all.
const NEWS: f64 = 0.15;
/// Residuals with this many times the usual mean square belong to another rig, if they come with a
/// cut or outlast this many seconds of learning.
const OTHER_RIG: f64 = 16.0;
const PATIENCE_S: f64 = 0.3;

pub struct Running {
    setup: Setup,
    recent: Vec<Shot>,
    keyframes: Keyframes<Keyframe>,
    /// Whether the only keyframe is the first frame, which had no speed and goes when others come.
    is_provisional: bool,
    pub adjustment: Option<Adjustment>,
    last_state: Option<State>,
    unlearnt: usize,
    /// How many more rounds the latest keyframes may have; 0 once the model has settled.
    rounds_left: usize,
    owes_work: bool,
    surprised_since: Option<f64>,
}

impl Running {
    pub fn new(setup: &Setup) -> Self {
        Self {
            setup: setup.clone(),
            recent: Vec::new(),
            keyframes: Keyframes::new(MOST_KEYFRAMES),
            is_provisional: true,
            adjustment: None,
            last_state: None,
            unlearnt: 0,
            rounds_left: 0,
            owes_work: false,
            surprised_since: None,
        }
    }

    /// The model, once it has had the frames and the time to explain what it can.
    pub fn mature(&self) -> Option<&Adjustment> {
        self.adjustment
            .as_ref()
            .filter(|_| self.rounds_left == 0 && 2 * self.keyframes.kept.len() >= MOST_KEYFRAMES)
    }

    pub fn keyframes(&self) -> &[Keyframe] {
        &self.keyframes.kept
    }

    pub fn measure(&mut self, shot: &Shot, notices: &mut Vec<Notice>) -> Option<Measured> {
        self.learn();
        if self.recent.len() > 2 * LAG {
            self.recent.remove(0);
        }
        self.recent.push(shot.clone());
        self.owes_work = true;
        if !shot.is_usable() {
            return None;
        }
        let instant = vec![Exposure::new(
            0,
            (&self.recent, self.recent.len() - 1),
            0.0,
            &self.setup.rig,
        )];
        let known = self
            .adjustment
            .as_ref()
            .filter(|adjustment| adjustment.covers(&instant));
        let mut measured =
            known.and_then(|adjustment| adjustment.measure(&instant, self.last_state.as_ref()));
        let is_surprise = measured
            .as_ref()
            .is_none_or(|measured| measured.surprise > OTHER_RIG);
        self.surprised_since = is_surprise.then(|| self.surprised_since.unwrap_or(shot.time));
        if known.is_none()
            || self
                .surprised_since
                .is_some_and(|since| shot.is_cut || shot.time - since >= PATIENCE_S)
        {
            if known.is_some() && !shot.is_unrelated {
                notices.push(Notice::RigChanged);
            }
            *self = Self {
                recent: vec![shot.clone()],
                owes_work: true,
                ..Self::new(&self.setup)
            };
            self.keyframes.kept.push(Keyframe::new(instant.clone()));
            self.adjustment = Adjustment::learn(&self.setup, &mut self.keyframes.kept);
            measured = self.adjustment.as_ref()?.measure(&instant, None);
        }
        self.last_state = measured
            .as_ref()
            .map(|measured| measured.state.clone())
            .or(self.last_state.take());
        measured
    }

    /// Does the work that the last frame is owed. Calling it is only a matter of when.
    pub fn learn(&mut self) {
        let Some(adjustment) = self
            .adjustment
            .as_mut()
            .filter(|_| std::mem::take(&mut self.owes_work))
        else {
            return;
        };
        // Photos have no speed to wait for.
        let lag = if self.recent.last().is_some_and(|shot| shot.is_unrelated) {
            0
        } else {
            LAG
        };
        if let Some(index) = self.recent.len().checked_sub(lag + 1) {
            let keyframe = || {
                Keyframe::new(vec![Exposure::new(
                    0,
                    (&self.recent, index),
                    0.0,
                    &self.setup.rig,
                )])
            };
            if self
                .keyframes
                .offer(&self.recent[index], &self.setup.rig, keyframe)
            {
                self.unlearnt += 1;
                if std::mem::take(&mut self.is_provisional) {
                    self.keyframes.kept.remove(0);
                }
            }
        }
        let has_news = self.unlearnt > 0
            && (self.unlearnt as f64 >= NEWS * self.keyframes.kept.len() as f64
                || self.surprised_since.is_some());
        if has_news {
            (self.unlearnt, self.rounds_left) = (0, MOST_ROUNDS);
        }
        if self.rounds_left > 0 {
            let is_settled = adjustment
                .improve(&mut self.keyframes.kept, STEPS)
                .unwrap_or(true);
            self.rounds_left = if is_settled { 0 } else { self.rounds_left - 1 };
        }
    }
}
