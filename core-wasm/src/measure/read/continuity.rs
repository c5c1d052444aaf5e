//! Keeps one chain's angles continuous from frame to frame, through whole turns.

use crate::geometry::wrapped;
use crate::measure::estimate::ChainPose;
use crate::measure::reading::Angles;

#[derive(Clone, Default)]
pub struct Continuity {
    /// The tip's rotation beyond what its bend would give an even arc, in the last reading.
    tip_offset: Option<f64>,
    /// A hinge's last rotation, and the one that counts as zero.
    hinge: Option<f64>,
    zero: f64,
    pub wants_zero: bool,
}

impl Continuity {
    pub fn angles(&mut self, chain: &ChainPose) -> Angles {
        let (joints, seen) = (chain.joints(), chain.tip_rotation());
        let nearest_to = |expected: f64| expected + wrapped(seen - expected);
        if chain.is_hinge() {
            let tip_rotation = *self.hinge.insert(self.hinge.map_or(seen, nearest_to));
            if std::mem::take(&mut self.wants_zero) {
                self.zero = tip_rotation;
            }
            return Angles {
                joints: vec![tip_rotation - self.zero],
                tip_rotation,
                from_straight: wrapped(tip_rotation - self.zero).abs(),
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
