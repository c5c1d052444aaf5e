//! The footage of one camera or several, and how further ones are brought to the first one's clock.
//!
//! The bend as each camera sees it suggests a few offsets. The rig model then tells the true one
//! from a cycle earlier or later, and refines it as one more unknown.

use std::f64::consts::FRAC_PI_2;

use serde::Serialize;
use tsify::Tsify;

use super::estimate::{ChainPose, planar_pose};
use super::model::layout::{Setup, in_plane};
use super::model::mark::{Exposure, Instant};
use super::outline::turn_of;
use super::rig::{Motion, Rig};
use super::shot::Shot;
use super::whole::Epoch;
use crate::track::roles::wrapped;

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
const MOST_NOISE: f64 = 8.0;

/// Why a camera's time could not be found.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum SyncFailure {
    NoMotion,
    /// The motion repeats itself, so that several offsets fit.
    Periodic,
    NoMatch,
}

#[derive(Default)]
pub struct Footage {
    /// Each camera's shots, in order.
    pub cameras: Vec<Vec<Shot>>,
    /// For each further camera that is aligned, what to add to its times to get the first one's.
    pub offsets: Vec<Option<f64>>,
}

impl Footage {
    /// What the cameras saw at the time of the first one's frame.
    pub fn instant(&self, index: usize, rig: &Rig) -> Instant {
        let first = &self.cameras[0];
        let further = self.offsets.iter().zip(1..).filter_map(|(offset, camera)| {
            let (shots, time) = (&self.cameras[camera], first[index].time - (*offset)?);
            let nearest = nearest(shots, time).filter(|&i| shots[i].is_usable())?;
            let exposure = Exposure::new(camera, (shots, nearest), time - shots[nearest].time, rig);
            (exposure.marks.len() == shots[nearest].markers(rig).count()).then_some(exposure)
        });
        first[index]
            .is_usable()
            .then(|| Exposure::new(0, (first, index), 0.0, rig))
            .into_iter()
            .chain(further)
            .collect()
    }

    /// Whether there are further cameras, and none was running at the first one's frame.
    pub fn is_alone(&self, index: usize) -> bool {
        let is_running = |(offset, shots): (&Option<f64>, &Vec<Shot>)| {
            offset
                .and_then(|offset| nearest(shots, self.cameras[0][index].time - offset))
                .is_some()
        };
        !self.offsets.is_empty() && !self.offsets.iter().zip(&self.cameras[1..]).any(is_running)
    }

    /// Aligns the next further camera, near `given` if that is known.
    pub fn align(&mut self, setup: &Setup, given: Option<f64>) -> Result<(), SyncFailure> {
        let camera = self.offsets.len() + 1;
        let candidates = given.map_or_else(
            || likely_offsets(&self.cameras[0], &self.cameras[camera]),
            |offset| Ok(vec![offset]),
        )?;
        self.offsets.push(None);
        let mut trials: Vec<(f64, f64)> = candidates
            .into_iter()
            .filter_map(|offset| self.try_offset(setup, camera, offset))
            .collect();
        trials.sort_by(|a, b| a.0.total_cmp(&b.0));
        let &(noise, offset) = trials
            .first()
            .filter(|(noise, _)| *noise < MOST_NOISE)
            .ok_or(SyncFailure::NoMatch)?;
        if trials
            .get(1)
            .is_some_and(|(next, _)| *next < CLEARLY_BETTER * noise)
        {
            return Err(SyncFailure::Periodic);
        }
        self.try_offset(setup, camera, offset)
            .ok_or(SyncFailure::NoMatch)
            .map(drop)
    }

    /// The model's noise with this offset, and the offset as the model corrects it, which is kept.
    fn try_offset(&mut self, setup: &Setup, camera: usize, offset: f64) -> Option<(f64, f64)> {
        self.offsets[camera - 1] = Some(offset);
        self.match_corners(&setup.rig, camera);
        let shots = &self.cameras[0];
        let is_shared = |shot: &Shot| nearest(&self.cameras[camera], shot.time - offset).is_some();
        let shared = shots.iter().position(is_shared)?..shots.iter().rposition(is_shared)? + 1;
        let Epoch { adjustment, .. } = Epoch::learn(setup, self, &[shared], TRIAL_KEYFRAMES)?;
        let corrected =
            offset + adjustment.parameters.values[adjustment.layout.cameras.get(camera)?.delay?];
        self.offsets[camera - 1] = Some(corrected);
        Some((adjustment.noise, corrected))
    }

    /// Each camera counts a reference of equal ids from its own top left. The actuator's heading
    /// tells by how many corners they differ.
    fn match_corners(&mut self, rig: &Rig, camera: usize) -> Option<()> {
        let heading = |shot: &Shot| {
            let seen = in_plane(shot, 0).filter(|_| !shot.corners.is_empty())?;
            Some(turn_of(&seen[0].shape))
        };
        let offset = self.offsets[camera - 1]?;
        let turn = self.cameras[0].iter().find_map(|shot| {
            let others = &self.cameras[camera];
            Some(heading(shot)? - heading(&others[nearest(others, shot.time - offset)?])?)
        })?;
        let quarters = (wrapped(turn) / FRAC_PI_2).round();
        for shot in self.cameras[camera]
            .iter_mut()
            .filter(|shot| !shot.corners.is_empty())
        {
            shot.turn_reference(rig, quarters);
        }
        Some(())
    }
}

/// The shot nearest to a time, unless that lies outside the footage.
fn nearest(shots: &[Shot], time: f64) -> Option<usize> {
    let later = shots.partition_point(|shot| shot.time < time);
    let after = shots.get(later)?;
    let Some(before) = shots[..later].last() else {
        return (after.time <= time).then_some(0);
    };
    Some(later - usize::from(time - before.time < after.time - time))
}

/// The first chain's bend at each time that has one, uncorrected for the rig.
fn rough_bends(shots: &[Shot]) -> Vec<(f64, f64)> {
    let bend = |shot: &Shot| {
        let markers = in_plane(shot, 0)?
            .iter()
            .map(|seen| planar_pose(seen.place.x, seen.place.y, turn_of(&seen.shape)))
            .collect();
        Some((
            shot.time,
            ChainPose {
                markers,
                motion: Motion::Planar,
            }
            .bend(),
        ))
    };
    shots.iter().filter_map(bend).collect()
}

fn likely_offsets(first: &[Shot], other: &[Shot]) -> Result<Vec<f64>, SyncFailure> {
    let (first, other) = (rough_bends(first), rough_bends(other));
    let ([(start, _), .., (end, _)], [(other_start, _), .., (other_end, _)]) =
        (&first[..], &other[..])
    else {
        return Err(SyncFailure::NoMatch);
    };
    let mean = other.iter().map(|(_, bend)| bend).sum::<f64>() / other.len() as f64;
    let variance = other
        .iter()
        .map(|(_, bend)| wrapped(bend - mean).powi(2))
        .sum::<f64>()
        / other.len() as f64;
    if variance < LEAST_MOTION.powi(2) {
        return Err(SyncFailure::NoMotion);
    }
    let mismatch = |offset: f64| {
        let [from, to] = [other_start, other_end]
            .map(|time| first.partition_point(|(at, _)| *at < time + offset));
        let differences = first[from..to]
            .iter()
            .step_by((to - from).div_ceil(SAMPLES).max(1))
            .filter_map(|(time, bend)| {
                let later = other.partition_point(|(at, _)| at + offset < *time).max(1);
                let ((t0, b0), (t1, b1)) = (other[later - 1], *other.get(later)?);
                Some(
                    wrapped(b0 + wrapped(b1 - b0) * (time - offset - t0) / (t1 - t0) - bend)
                        .powi(2),
                )
            });
        let (count, sum) = differences.fold((0.0, 0.0), |(count, sum), square| {
            (count + 1.0, sum + square)
        });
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
        if offsets.len() < CANDIDATES
            && offsets
                .iter()
                .all(|known| (known - offset).abs() > 8.0 * step)
        {
            offsets.push(offset);
        }
    }
    Ok(offsets)
}
