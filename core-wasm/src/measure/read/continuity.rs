//! Keeps one chain's angles continuous from frame to frame, through whole turns.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};
use tsify::Tsify;

use crate::geometry::wrapped;
use crate::measure::estimate::ChainPose;
use crate::measure::reading::{Angles, Notice};
use crate::measure::rig::Motion;

/// Out of sight a hinge may turn as fast as it was seen to, and at least this fast, in radians a second.
const LEAST_TOP_SPEED: f64 = PI;

/// What a hinge's readings owe to earlier frames, in radians. A recording that lacks those keeps this.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
#[tsify(missing_as_null)]
pub struct HingeMemory {
    /// The last rotation, with its whole turns.
    pub rotation: Option<f64>,
    /// The rotation that counts as zero; `None` if the next one is to.
    pub zero: Option<f64>,
    /// In the first marker's frame, if that was found to be far from its normal.
    pub axis: Option<[f64; 3]>,
}

#[derive(Clone)]
pub struct Continuity {
    /// The tip's rotation beyond what its bend would give an even arc, in the last reading.
    tip_offset: Option<f64>,
    pub hinge: HingeMemory,
    /// The time of the last reading, and whether a gap has followed.
    last_time: f64,
    pub has_gap: bool,
    top_speed: f64,
}

impl Default for Continuity {
    fn default() -> Self {
        Self {
            tip_offset: None,
            hinge: HingeMemory {
                zero: Some(0.0),
                ..HingeMemory::default()
            },
            last_time: f64::NAN,
            has_gap: false,
            top_speed: LEAST_TOP_SPEED,
        }
    }
}

impl Continuity {
    pub fn angles(&mut self, chain: &ChainPose, time: f64, notices: &mut Vec<Notice>) -> Angles {
        let (joints, seen) = (chain.joints(), chain.tip_rotation());
        let nearest_to = |expected: f64| expected + wrapped(seen - expected);
        if chain.is_hinge() {
            if chain.motion == Motion::Spatial
                && self.hinge.axis.replace(chain.hinge_axis.into()).is_none()
            {
                // What was read about the normal means nothing about this axis.
                self.hinge.rotation = None;
                self.hinge.zero.take_if(|zero| *zero != 0.0);
            }
            let before = self.hinge.rotation.unwrap_or(seen);
            let tip_rotation = *self.hinge.rotation.insert(nearest_to(before));
            let interval = time - std::mem::replace(&mut self.last_time, time);
            if std::mem::take(&mut self.has_gap) && self.top_speed * interval > PI {
                notices.push(Notice::TurnsUncounted);
            } else if interval > 0.0 {
                self.top_speed = self.top_speed.max((tip_rotation - before).abs() / interval);
            }
            let bend = tip_rotation - *self.hinge.zero.get_or_insert(tip_rotation);
            return Angles {
                joints: vec![bend],
                tip_rotation,
                from_straight: wrapped(bend).abs(),
            };
        }
        // Whole turns go by the bend, as frames may be far apart.
        let on_arc = chain.bend() * (joints.len() + 1) as f64 / joints.len() as f64;
        let tip_rotation = nearest_to(self.tip_offset.map_or(0.0, |offset| on_arc + offset));
        self.tip_offset = Some(tip_rotation - on_arc);
        Angles {
            joints,
            tip_rotation,
            from_straight: chain.end_angle(),
        }
    }
}
