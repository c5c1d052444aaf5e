//! Brings one more camera to the footage's clock.
//!
//! The bend as each camera sees it suggests a few offsets. The rig model then tells the true one
//! from a cycle earlier or later, and `clock` keeps the camera in step from there.

use std::f64::consts::FRAC_PI_2;
use std::ops::Range;
use std::rc::Rc;

use serde::Serialize;
use tsify::Tsify;

use super::clip::{Clip, Entry};
use super::clock::retimed;
use super::footage::{Fitted, Footage};
use crate::geometry::wrapped;
use crate::measure::frame::Frame;
use crate::measure::model::{MOST_NOISE, Model};
use crate::measure::plane::fit::turn_of;
use crate::statistics::{rms, spread};

/// The clips must have this share of the shorter one in common.
const LEAST_OVERLAP: f64 = 0.3;
/// With less motion than this, as a standard deviation in radians, the bend shows no offset.
const LEAST_MOTION: f64 = 0.01;
/// Enough frames to compare at each offset, and enough offsets and keyframes to try in the model.
const SAMPLES: usize = 300;
const CANDIDATES: usize = 4;
const TRIAL_KEYFRAMES: usize = 24;
/// Two views of one motion leave at most this share of the bend's variance unexplained.
const MOST_MISMATCH: f64 = 0.25;
/// The true offset must leave this many times less noise than any other, and no more than the second.
const CLEARLY_BETTER: f64 = 1.5;
const NOISE_OF_A_MATCH: f64 = 8.0;
/// Where no one offset fits, the clocks are taken to agree to a frame or two for this long.
const FIRST_REACH_S: f64 = 3.0;
/// A clock is corrected again until that moves no frame by this share of an interval.
const SETTLED_FRAMES: f64 = 0.05;
const MOST_PASSES: usize = 4;

/// Why a camera's time could not be found.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum SyncFailure {
    NoMotion,
    /// The motion repeats itself, so that several offsets fit.
    Periodic,
    NoMatch,
}

/// Adds the other footage's cameras, near the offset `given` if that is known.
pub fn synchronise(
    footage: &mut Footage,
    other: Footage,
    given: Option<f64>,
) -> Result<(), SyncFailure> {
    for clip in other.clips {
        let candidates = match given {
            Some(offset) => vec![offset],
            None => suggest_offsets(footage, &clip)?,
        };
        let joined_at = |offset: f64| {
            let (mut joined, mut clip) = (footage.clone(), clip.clone());
            clip.offset = offset;
            clip.turn_reference(&footage.rig, quarter_turns(&footage.clips[0], &clip));
            joined.clips.push(clip);
            joined
        };
        // A model's delay is good only while it is small, so each offset is corrected twice.
        let steady = |&offset: &f64| Trial::new(Trial::new(joined_at(offset))?.joined);
        let mut trials: Vec<Option<Trial>> = candidates.iter().map(steady).collect();
        if trials.iter().flatten().all(|one| one.noise() > MOST_NOISE) {
            for (trial, &offset) in trials.iter_mut().zip(&candidates) {
                let most = trial.as_ref().map_or(f64::MAX, Trial::noise) / CLEARLY_BETTER;
                let followed =
                    follow_clock(joined_at(offset), given.is_some()).and_then(Trial::new);
                *trial = followed.filter(|one| one.noise() < most).or(trial.take());
            }
        }
        let mut trials: Vec<Trial> = trials.into_iter().flatten().collect();
        trials.sort_by(|a, b| a.noise().total_cmp(&b.noise()));
        let best = trials
            .first()
            .filter(|best| best.noise() < NOISE_OF_A_MATCH);
        let best = best.ok_or(SyncFailure::NoMatch)?;
        if trials.len() > 1 && trials[1].noise() < CLEARLY_BETTER * best.noise() {
            return Err(SyncFailure::Periodic);
        }
        // Keyframes may have missed a skip. Photos show no lag, and keep their times.
        *footage = retimed(
            &best.joined,
            &best.model,
            shared(&best.joined).unwrap_or_default(),
        )
        .map_or_else(|| best.joined.clone(), |(corrected, _)| corrected);
    }
    Ok(())
}

/// The first camera's frames during which the last one ran.
fn shared(joined: &Footage) -> Option<Range<usize>> {
    let (first, clip) = (joined.frames(), joined.clips.last()?);
    let is_shared = |entry: &Entry| clip.nearest(entry.time).is_some();
    Some(first.iter().position(is_shared)?..first.iter().rposition(is_shared)? + 1)
}

/// A clip fitted together with the footage, over the time that they share.
struct Trial {
    /// With the offset as the model corrects it.
    joined: Footage,
    model: Model,
}

impl Trial {
    /// `None` if they share no time, or no model fits them.
    fn new(mut joined: Footage) -> Option<Self> {
        let Fitted { model, .. } = joined.fit(&[shared(&joined)?], TRIAL_KEYFRAMES).ok()?;
        let camera = model
            .calibration
            .layout
            .cameras
            .get(&(joined.clips.len() - 1))?;
        joined.clips.last_mut()?.offset += model.calibration.values()[camera.delay?];
        Some(Self { joined, model })
    }

    fn noise(&self) -> f64 {
        self.model.calibration.noise
    }
}

/// Corrects the last clip's clock, outwards from where its offset holds: at the start if that was
/// given, and else in the middle. The models take its times loosely, so wrong ones do not bend them.
fn follow_clock(mut joined: Footage, is_from_start: bool) -> Option<Footage> {
    let Range { start, end } = shared(&joined)?;
    let anchor_s = joined.frames()[if is_from_start {
        start
    } else {
        start.midpoint(end)
    }]
    .time;
    let (mut reach_s, mut passes) = (FIRST_REACH_S, 0);
    while passes < MOST_PASSES {
        let (all, mut loose) = (shared(&joined)?, joined.clone());
        let before = |by_s| {
            loose
                .frames()
                .partition_point(|of| of.time < anchor_s + by_s)
        };
        let part = before(-reach_s).max(all.start)..before(reach_s).min(all.end);
        let clip = loose.clips.last_mut()?;
        clip.timing_sigma_s = clip.interval_s();
        let fitted = loose
            .fit(std::slice::from_ref(&part), TRIAL_KEYFRAMES)
            .ok()?;
        let largest;
        (joined, largest) = retimed(&joined, &fitted.model, part.clone())?;
        if largest < SETTLED_FRAMES && part == all {
            break;
        }
        (reach_s, passes) = (2.0 * reach_s, passes + usize::from(part == all));
    }
    Some(joined)
}

/// Each camera counts a reference of equal ids from its own top left. An actuator's heading tells
/// by how many corners they differ.
fn quarter_turns(first: &Clip, clip: &Clip) -> f64 {
    let heading = |frame: &Frame, chain: usize| {
        let seen = frame.chains[chain].in_plane()?;
        frame.has_reference().then(|| turn_of(&seen[0].shape))
    };
    let turn = first.frames().find_map(|frame| {
        let other = clip.frame(clip.nearest(frame.time)?);
        (0..frame.chains.len())
            .find_map(|chain| Some(heading(&frame, chain)? - heading(&other, chain)?))
    });
    turn.map_or(0.0, |turn| (wrapped(turn) / FRAC_PI_2).round())
}

/// By the first chain that moves alike in both.
fn suggest_offsets(footage: &Footage, clip: &Clip) -> Result<Vec<f64>, SyncFailure> {
    let mut failure = SyncFailure::NoMotion;
    for chain in 0..footage.rig.chains.len() {
        let [first, other] = [&footage.clips[0], clip].map(|all| rough_bends(all, chain));
        match likely_offsets(&first, &other) {
            Ok(offsets) if !offsets.is_empty() => return Ok(offsets),
            Err(SyncFailure::NoMotion) => {}
            _ => failure = SyncFailure::NoMatch,
        }
    }
    Err(failure)
}

/// Each time at which a chain has a bend, and that bend, uncorrected for the rig.
fn rough_bends(clip: &Clip, chain: usize) -> Vec<(f64, f64)> {
    let bend = |frame: Rc<Frame>| Some((frame.time, frame.chains[chain].plain_bend()?));
    clip.frames().filter_map(bend).collect()
}

fn likely_offsets(first: &[(f64, f64)], other: &[(f64, f64)]) -> Result<Vec<f64>, SyncFailure> {
    let ([(start, _), .., (end, _)], [(other_start, _), .., (other_end, _)]) = (first, other)
    else {
        return Err(SyncFailure::NoMatch);
    };
    let mean = other.iter().map(|(_, bend)| bend).sum::<f64>() / other.len() as f64;
    let variance = rms(other.iter().map(|(_, bend)| wrapped(bend - mean))).powi(2);
    if variance < LEAST_MOTION.powi(2) {
        return Err(SyncFailure::NoMotion);
    }
    let mismatch = |offset: f64| {
        let [from, to] = [other_start, other_end]
            .map(|time| first.partition_point(|(at, _)| *at < time + offset));
        let (mut count, mut sum) = (0.0, 0.0);
        for (time, bend) in spread(&first[from..to], SAMPLES) {
            let later = other.partition_point(|(at, _)| at + offset < *time).max(1);
            if let [(t0, b0), (t1, b1), ..] = other[later - 1..] {
                let between = b0 + wrapped(b1 - b0) * (time - offset - t0) / (t1 - t0);
                count += 1.0;
                sum += wrapped(between - bend).powi(2);
            }
        }
        sum / (count * variance)
    };
    let overlap = LEAST_OVERLAP * (end - start).min(other_end - other_start);
    let step = (other_end - other_start) / other.len() as f64 / 2.0;
    let (least, most) = (start - other_end + overlap, end - other_start - overlap);
    let curve: Vec<(f64, f64)> = (0..=((most - least) / step) as usize)
        .map(|i| least + step * i as f64)
        .map(|offset| (offset, mismatch(offset)))
        .collect();
    let mut minima: Vec<(f64, f64)> = curve
        .windows(3)
        .filter(|three| three[1].1 < three[0].1.min(three[2].1).min(MOST_MISMATCH))
        .map(|three| three[1])
        .collect();
    minima.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut offsets: Vec<f64> = Vec::new();
    for (offset, _) in minima {
        // Ripples of one valley would all be refined to the same offset.
        let is_apart = |known: &f64| (known - offset).abs() > 8.0 * step;
        if offsets.len() < CANDIDATES && offsets.iter().all(is_apart) {
            offsets.push(offset);
        }
    }
    Ok(offsets)
}
