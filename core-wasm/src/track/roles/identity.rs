//! Gives every marker an identity that outlasts a gap in its track, and measures how far it travels.

use nalgebra::Vector2;

use super::link::Region;
use crate::track::ranking::Ranking;

/// Markers out of sight that are remembered.
const MOST_ABSENT: usize = 32;
/// Of two markers that move alike, the slower is more likely to show the camera's own motion.
const SPEED_WEIGHT: f64 = 0.2;

/// Names an identity for good.
pub type Key = u32;

#[derive(Clone, Copy)]
pub struct Identity {
    pub key: Key,
    pub region: Region,
    /// Its place among its last frame's regions.
    pub index: usize,
    seen_at: f64,
    /// Whether it was not followed into this frame, and only lies where it lay.
    pub is_resumed: bool,
    /// Since it was first seen, less what the camera did; and the longest that this has been.
    shift_px: Vector2<f64>,
    pub travel_px: f64,
}

#[derive(Default)]
pub struct Identities {
    pub in_view: Vec<Identity>,
    absent: Vec<Identity>,
    issued: Key,
}

impl Identities {
    /// Matches a frame's candidates, each with its index, to the identities so far.
    pub fn update(&mut self, time: f64, candidates: &[(usize, Region)]) {
        let mut known = std::mem::take(&mut self.absent);
        known.append(&mut self.in_view);
        let mut take = |is_it: &dyn Fn(&Region) -> bool| {
            let place = known.iter().rposition(|old| is_it(&old.region))?;
            Some(known.remove(place))
        };
        let followed: Vec<_> = (candidates.iter())
            .map(|(_, seen)| take(&|old| seen.follows_on(old)))
            .collect();
        let resumed: Vec<_> = (candidates.iter().zip(&followed))
            .map(|((_, seen), own)| take(&|old| own.is_none() && seen.lies_as(old)))
            .collect();
        // After a jump of the camera, places mean nothing; and spots land on each other's by chance.
        let are_coded = candidates.iter().all(|(_, seen)| seen.is_coded());
        let needed = candidates.len().div_ceil(if are_coded { 2 } else { 1 });
        let has_jumped =
            followed.iter().all(Option::is_none) && resumed.iter().flatten().count() < needed;
        let step = |i: usize| Some(candidates[i].1.center - followed[i]?.region.center);
        let of_camera = camera_step(&(0..candidates.len()).filter_map(step).collect::<Vec<_>>());
        for (i, &(index, region)) in candidates.iter().enumerate() {
            let old = followed[i].or(resumed[i].filter(|_| !has_jumped));
            self.issued = self.issued.wrapping_add(old.is_none().into());
            let shift_px = followed[i].map_or(Vector2::zeros(), |old| {
                old.shift_px + region.center - old.region.center - of_camera
            });
            self.in_view.push(Identity {
                key: old.map_or(self.issued, |old| old.key),
                region,
                index,
                seen_at: time,
                is_resumed: followed[i].is_none(),
                shift_px,
                travel_px: old.map_or(0.0, |old| old.travel_px).max(shift_px.norm()),
            });
        }
        if !has_jumped {
            self.absent = known.split_off(known.len().saturating_sub(MOST_ABSENT));
        }
    }

    pub fn forget_before(&mut self, time: f64) {
        self.absent.retain(|old| old.seen_at >= time);
    }

    pub fn get(&self, key: Key) -> Option<&Identity> {
        self.in_view.iter().find(|marker| marker.key == key)
    }
}

/// The step that two markers have most nearly in common, as a base and a spare on the table do.
fn camera_step(steps: &[Vector2<f64>]) -> Vector2<f64> {
    let oddness = |&i: &usize| {
        let others = (0..steps.len()).filter(|&k| k != i);
        let differences = others.map(|k| (steps[k] - steps[i]).norm());
        differences.reduce(f64::min).unwrap_or(0.0) + SPEED_WEIGHT * steps[i].norm()
    };
    let usual = (0..steps.len()).least_by(oddness);
    usual.map_or(Vector2::zeros(), |i| steps[i])
}
