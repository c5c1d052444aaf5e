//! Learns from all of an input's frames, and then measures each with the final model.
//!
//! Footage can hold more than one rig, or one lens: after a cut, a zoom or a new marker. It is then
//! parted into epochs, each with a model of its own.

use std::ops::Range;

use super::cameras::Footage;
use super::learn::keyframes::Keyframes;
use super::learn::{Adjustment, Keyframe, Measured};
use super::median;
use super::model::State;
use super::model::layout::Setup;

/// Between half this and this are kept; more add time and no accuracy.
pub const MOST_KEYFRAMES: usize = 128;
/// Frames tried from each take, to see whether a model explains it.
const PROBES: usize = 5;
/// Takes are of one rig unless, fitted together, their noise is this many times that of one alone.
const WORSE: f64 = 1.6;
/// After this many rigs, each take that is left is learnt on its own.
const MOST_EPOCHS: usize = 8;

type Take = Range<usize>;

pub struct Epoch {
    pub adjustment: Adjustment,
    pub keyframes: Vec<Keyframe>,
}

impl Epoch {
    pub fn learn(
        setup: &Setup,
        footage: &Footage,
        takes: &[Take],
        most_keyframes: usize,
    ) -> Option<Self> {
        let mut chosen = Keyframes::new(most_keyframes);
        for index in takes.iter().flat_map(Take::clone) {
            chosen.offer(&footage.cameras[0][index], &setup.rig, || index);
        }
        let mut keyframes: Vec<Keyframe> = chosen
            .kept
            .into_iter()
            .map(|index| Keyframe::new(footage.instant(index, &setup.rig)))
            .collect();
        let mut adjustment = Adjustment::learn(setup, &mut keyframes)?;
        if adjustment.learn_links(&mut keyframes).is_none() {
            adjustment = Adjustment::learn(setup, &mut keyframes)?;
        }
        Some(Self {
            adjustment,
            keyframes,
        })
    }

    /// The noise that a take's residuals would amount to under this model.
    fn noise_of(&self, footage: &Footage, take: &Take) -> f64 {
        let adjustment = &self.adjustment;
        let usable: Vec<usize> = take
            .clone()
            .filter(|&index| footage.cameras[0][index].is_usable())
            .collect();
        let probe = |&index: &usize| {
            let instant = footage.instant(index, &adjustment.layout.setup.rig);
            let measured = adjustment
                .covers(&instant)
                .then(|| adjustment.measure(&instant, None))
                .flatten();
            measured.map_or(f64::MAX, |measured| {
                measured.surprise.sqrt() * adjustment.noise.max(1.0)
            })
        };
        median(
            usable
                .iter()
                .step_by(usable.len().div_ceil(PROBES).max(1))
                .map(probe),
        )
    }
}

pub struct Whole {
    setup: Setup,
    /// The longest first.
    pub epochs: Vec<Epoch>,
    /// In order, each with its epoch; `None` for one that is learnt on its own when its turn comes.
    takes: Vec<(Take, Option<usize>)>,
    alone: Option<(usize, Option<Epoch>)>,
    last_state: Option<State>,
}

impl Whole {
    pub fn learn(setup: &Setup, footage: &Footage) -> Self {
        let shots = &footage.cameras[0];
        let is_start =
            |&i: &usize| shots[i].is_usable() && (shots[i].is_cut || shots[i].is_unrelated);
        let mut starts: Vec<usize> = (0..shots.len()).filter(is_start).skip(1).collect();
        starts.insert(0, 0);
        let ends = starts.iter().skip(1).copied().chain([shots.len()]);
        let all: Vec<Take> = starts
            .iter()
            .zip(ends)
            .map(|(&start, end)| start..end)
            .collect();
        let mut whole = Self {
            setup: setup.clone(),
            epochs: Vec::new(),
            takes: all.iter().map(|take| (take.clone(), None)).collect(),
            alone: None,
            last_state: None,
        };
        let mut left = all;
        while !left.is_empty() && whole.epochs.len() < MOST_EPOCHS {
            let (epoch, members) = next_epoch(setup, footage, &left);
            left.retain(|take| !members.contains(take));
            if let Some(epoch) = epoch {
                whole
                    .takes
                    .iter_mut()
                    .filter(|(take, _)| members.contains(take))
                    .for_each(|(_, own)| *own = Some(whole.epochs.len()));
                whole.epochs.push(epoch);
            }
        }
        whole
    }

    /// The frames are to be asked for in order.
    pub fn measure(&mut self, footage: &Footage, index: usize) -> Option<Measured> {
        let instant = footage.instant(index, &self.setup.rig);
        let at = self.takes.partition_point(|(take, _)| take.end <= index);
        let epoch = match self.takes.get(at).filter(|_| !instant.is_empty())? {
            (_, Some(epoch)) => &self.epochs[*epoch],
            (take, None) => {
                if self.alone.as_ref().is_none_or(|(of, _)| *of != at) {
                    self.alone = Some((
                        at,
                        Epoch::learn(
                            &self.setup,
                            footage,
                            std::slice::from_ref(take),
                            MOST_KEYFRAMES,
                        ),
                    ));
                }
                self.alone.as_ref()?.1.as_ref()?
            }
        };
        let earlier = self
            .last_state
            .as_ref()
            .filter(|_| !footage.cameras[0][index].is_cut);
        let measured = epoch.adjustment.measure(&instant, earlier)?;
        self.last_state = Some(measured.state.clone());
        Some(measured)
    }
}

/// The model of the longest take, and the takes that share it.
fn next_epoch(setup: &Setup, footage: &Footage, takes: &[Take]) -> (Option<Epoch>, Vec<Take>) {
    let learn = |takes: &[Take]| Epoch::learn(setup, footage, takes, MOST_KEYFRAMES);
    let longest = takes
        .iter()
        .rev()
        .max_by_key(|take| take.len())
        .cloned()
        .unwrap_or_default();
    let format_of = |take: &Take| {
        footage.cameras[0][take.clone()]
            .iter()
            .find(|shot| shot.is_usable())
            .map(|shot| shot.format)
    };
    let alike: Vec<Take> = takes
        .iter()
        .filter(|take| format_of(take) == format_of(&longest))
        .cloned()
        .collect();
    let together = learn(&alike);
    let worst = |epoch: &Epoch| {
        alike
            .iter()
            .map(|take| epoch.noise_of(footage, take))
            .fold(epoch.adjustment.noise, f64::max)
    };
    let noise = together
        .as_ref()
        .filter(|_| alike.len() > 1)
        .map_or(f64::MAX, worst);
    if alike.len() == 1 || noise < WORSE {
        return (together, alike);
    }
    let Some(alone) = learn(std::slice::from_ref(&longest)) else {
        return (None, vec![longest]);
    };
    let limit = WORSE * alone.adjustment.noise.max(1.0);
    if noise < limit {
        return (together, alike);
    }
    // Where a few odd takes spoil the rest, it is the model of them all that tells which.
    let judge = together
        .as_ref()
        .filter(|together| together.adjustment.noise < limit)
        .unwrap_or(&alone);
    let members: Vec<Take> = alike
        .iter()
        .filter(|take| **take == longest || judge.noise_of(footage, take) < limit)
        .cloned()
        .collect();
    (
        if members.len() > 1 {
            learn(&members)
        } else {
            Some(alone)
        },
        members,
    )
}
