//! The line between two markers, described in the markers' own terms, which a camera's motion
//! leaves nearly unchanged.

use nalgebra::{Matrix2, Vector2};

use crate::geometry::wrapped;

/// A chord shortens by 8% as an actuator curls, and a leaning marker misjudges it by as much.
const LENGTH_TOLERANCE: f64 = 0.15;
/// A new view changes two markers' ratio of sizes by up to this; the printed sizes differ by more.
const SIZE_TOLERANCE: f64 = 0.21;
/// A shadow's edge can dim one spot against its neighbour by this much; a fleck differs by more.
const CONTRAST_TOLERANCE: f64 = 0.7;
/// How far a marker may turn other than with its link, in radians: perspective and slack tape.
const TURN_TOLERANCE: f64 = 0.2;
/// On an even arc both ends of a link turn against it alike; on an uneven one, up to this ratio.
const MOST_TURN_RATIO: f64 = 1.5;
/// A link that has swung further round a marker, in radians, is more likely its other link.
const MOST_TURN: f64 = 1.9;

/// A marker that turns or moves further in one frame is smeared beyond reading.
const MOST_TURN_PER_FRAME: f64 = 0.6;
const MOST_HALF_SIDES_PER_FRAME: f64 = 3.0;

/// The number that a marker's code spells, if it has a code.
pub type Id = Option<usize>;

/// The affine region that a marker covers: all that is needed to tell which marker it is.
#[derive(Clone, Copy, Debug)]
pub struct Region {
    pub id: Id,
    pub track: u32,
    pub center: Vector2<f64>,
    /// From the marker's square to pixels.
    pub shape: Matrix2<f64>,
    /// White less black, in picture values.
    pub contrast: f64,
}

impl Region {
    /// Without a code, its turn means nothing.
    pub fn is_coded(&self) -> bool {
        self.id.is_some()
    }

    pub fn half_side_px(&self) -> f64 {
        self.shape.determinant().abs().sqrt()
    }

    pub fn distance_px(&self, other: &Self) -> f64 {
        (self.center - other.center).norm()
    }

    /// Where another marker lies in this one's square.
    pub fn locate(&self, other: &Self) -> Vector2<f64> {
        self.shape.try_inverse().unwrap_or_default() * (other.center - self.center)
    }

    /// Whether this can be the marker of the last frame. A tracker that has lost one takes up any of
    /// its id close by, which after a jump of the camera is as often another.
    pub fn follows_on(&self, earlier: &Self) -> bool {
        let is_turned =
            (self.shape - earlier.shape).norm() > MOST_TURN_PER_FRAME * self.shape.norm();
        let has_leapt = self.distance_px(earlier) > MOST_HALF_SIDES_PER_FRAME * self.half_side_px();
        // Spots are small, and a spot's link tells as much as its leap.
        !(self.is_coded() && (is_turned || has_leapt))
    }

    /// Whether this lies where an earlier one did, and is turned as it was.
    pub fn lies_as(&self, earlier: &Self) -> bool {
        let is_turned = (self.shape - earlier.shape).norm() > TURN_TOLERANCE * self.shape.norm();
        self.distance_px(earlier) < self.half_side_px() && !(self.is_coded() && is_turned)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Link {
    /// In half sides. The mean of both markers' measures cancels most of the perspective.
    pub log_length: f64,
    /// The direction to the other marker in each one's square; 0 for spots.
    pub bearings: [f64; 2],
    pub log_size_ratio: f64,
    /// 0 for markers, which their code tells from clutter.
    log_contrast_ratio: f64,
}

impl Link {
    pub fn between(from: &Region, to: &Region) -> Self {
        let (forth, back) = (from.locate(to), to.locate(from));
        let coded = f64::from(from.is_coded());
        Self {
            log_length: f64::midpoint(forth.norm().ln(), back.norm().ln()),
            bearings: [forth, back].map(|way| coded * way.y.atan2(way.x)),
            log_size_ratio: (to.half_side_px() / from.half_side_px()).ln(),
            log_contrast_ratio: (1.0 - coded) * (to.contrast / from.contrast).ln(),
        }
    }

    /// How each bearing has changed, in radians.
    pub fn turns_since(&self, earlier: &Self) -> [f64; 2] {
        [0, 1].map(|end| wrapped(self.bearings[end] - earlier.bearings[end]))
    }

    /// How far this is from an earlier link: a sum of squares in which 1 is a tolerance, and a
    /// turn of one radian counts as that too.
    pub fn distance_from(&self, earlier: &Self) -> f64 {
        let [first, second] = self.turns_since(earlier);
        ((self.log_length - earlier.log_length) / LENGTH_TOLERANCE).powi(2)
            + ((self.log_size_ratio - earlier.log_size_ratio) / SIZE_TOLERANCE).powi(2)
            + first * first
            + second * second
    }

    /// Whether the same two markers can be this far apart and look like this.
    pub fn measures_as(&self, earlier: &Self) -> bool {
        (self.log_length - earlier.log_length).abs() < LENGTH_TOLERANCE
            && (self.log_size_ratio - earlier.log_size_ratio).abs() < SIZE_TOLERANCE
            && (self.log_contrast_ratio - earlier.log_contrast_ratio).abs() < CONTRAST_TOLERANCE
    }

    /// Whether the marker at `end` has turned as one on a rigid link or on an arc would: not at all
    /// against the link, or against the other marker's sense.
    pub fn has_bent_from(&self, earlier: &Self, end: usize) -> bool {
        let turns = self.turns_since(earlier);
        if turns[1 - end].abs() > MOST_TURN {
            return false;
        }
        let on_arc = -MOST_TURN_RATIO * turns[1 - end];
        (on_arc.min(0.0) - TURN_TOLERANCE..on_arc.max(0.0) + TURN_TOLERANCE).contains(&turns[end])
    }

    /// Whether neither marker has moved against the other by more than a quick frame's motion.
    pub fn is_still(&self, earlier: &Self) -> bool {
        self.measures_as(earlier)
            && self
                .turns_since(earlier)
                .iter()
                .all(|turn| turn.abs() < 2.0 * TURN_TOLERANCE)
    }
}

/// The signed turn at each inner marker, corrected by that marker's own shape.
pub fn joints(chain: &[Region]) -> impl Iterator<Item = f64> {
    chain.windows(3).map(|three| {
        let (from, to) = (-three[1].locate(&three[0]), three[1].locate(&three[2]));
        from.perp(&to).atan2(from.dot(&to)) * three[1].shape.determinant().signum()
    })
}
