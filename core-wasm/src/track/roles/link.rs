//! The line between two markers, described in the markers' own terms, which a camera's motion
//! leaves nearly unchanged.

use nalgebra::{Matrix2, Vector2};

use crate::geometry::wrapped;

/// Standard deviations of a link's changes. Of its length: a chord shortens by 8% as an actuator
/// curls, and from a new view a leaning marker misjudges it by as much.
const LENGTH_SIGMA: f64 = 0.05;
/// Of two markers' ratio of sizes, by perspective; and of two spots' contrasts, by a shadow's edge.
const SIZE_SIGMA: f64 = 0.08;
const CONTRAST_SIGMA: f64 = 0.3;
/// Of a bearing in radians: at once, and more with each second. A snap costs no more than the third.
const BEND_SIGMA: f64 = 0.2;
const BEND_SIGMA_PER_S: f64 = 4.0;
const MOST_BENDING: f64 = 7.0;
/// Of a marker's turn other than with its link: perspective and slack tape. A walker's foot does
/// turn freely, so this costs no more than the second.
const TURN_SIGMA: f64 = 0.1;
const MOST_LOOSENESS: f64 = 16.0;
/// Of its length and of such a turn while the view is the same; and what bending adds to the first.
const STEADY_SIGMA: f64 = 0.03;
const STRETCH_PER_TURN: f64 = 0.05;
/// On an even arc both ends of a link turn against it alike; on an uneven one, up to this ratio.
const MOST_TURN_RATIO: f64 = 1.5;
/// A marker that has turned further than this, in radians, does not lie as it did.
const MOST_TURN_AT_REST: f64 = 0.2;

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
        self.track == earlier.track && !(self.is_coded() && (is_turned || has_leapt))
    }

    /// Whether this lies where an earlier one did, and is turned as it was.
    pub fn lies_as(&self, earlier: &Self) -> bool {
        let is_turned = (self.shape - earlier.shape).norm() > MOST_TURN_AT_REST * self.shape.norm();
        self.id == earlier.id
            && self.distance_px(earlier) < self.half_side_px()
            && !(self.is_coded() && is_turned)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Link {
    /// In half sides. The mean of both markers' measures cancels most of the perspective.
    pub log_length: f64,
    /// The direction to the other marker in each one's square. Spots have only that in the picture.
    pub bearings: [f64; 2],
    is_coded: bool,
    pub log_size_ratio: f64,
    /// 0 for markers, which their code tells from clutter.
    log_contrast_ratio: f64,
}

impl Link {
    pub fn between(from: &Region, to: &Region) -> Self {
        let (forth, back) = (from.locate(to), to.locate(from));
        let (is_coded, way) = (from.is_coded(), to.center - from.center);
        let ways = if is_coded {
            [forth, back]
        } else {
            [way, Vector2::x()]
        };
        Self {
            log_length: f64::midpoint(forth.norm().ln(), back.norm().ln()),
            bearings: ways.map(|way| way.y.atan2(way.x)),
            is_coded,
            log_size_ratio: (to.half_side_px() / from.half_side_px()).ln(),
            log_contrast_ratio: f64::from(!is_coded) * (to.contrast / from.contrast).ln(),
        }
    }

    /// How each bearing has changed, in radians.
    fn turns_since(&self, earlier: &Self) -> [f64; 2] {
        [0, 1].map(|end| wrapped(self.bearings[end] - earlier.bearings[end]))
    }

    /// How far it has strayed from an earlier link of the same view, for one that holds two markers
    /// together. This and the costs below are in squared standard deviations.
    pub fn strain_since(&self, earlier: &Self, are_ends: [bool; 2]) -> f64 {
        let [first, second] = self.turns_since(earlier);
        let sigma = STEADY_SIGMA + STRETCH_PER_TURN * first.hypot(second).min(1.0);
        ((self.log_length - earlier.log_length) / sigma).powi(2)
            + (self.loose_turn(earlier, are_ends) / STEADY_SIGMA).powi(2)
    }

    /// How unlike a link it is that was seen `seconds` ago.
    pub fn change_since(&self, earlier: &Self, seconds: f64) -> f64 {
        let bend_sigma = BEND_SIGMA + BEND_SIGMA_PER_S * seconds;
        let [first, second] = self.turns_since(earlier);
        ((self.log_length - earlier.log_length) / LENGTH_SIGMA).powi(2)
            + ((self.log_size_ratio - earlier.log_size_ratio) / SIZE_SIGMA).powi(2)
            + ((self.log_contrast_ratio - earlier.log_contrast_ratio) / CONTRAST_SIGMA).powi(2)
            + (first.hypot(second) / bend_sigma).powi(2).min(MOST_BENDING)
    }

    pub fn looseness_since(&self, earlier: &Self, are_ends: [bool; 2]) -> f64 {
        (self.loose_turn(earlier, are_ends) / TURN_SIGMA)
            .powi(2)
            .min(MOST_LOOSENESS)
    }

    /// On a rigid link a marker does not turn against the link, and on an arc it does against the
    /// other marker's sense. This is its turn beyond that: of the chain's end, or else of either.
    fn loose_turn(&self, earlier: &Self, are_ends: [bool; 2]) -> f64 {
        let turns = self.turns_since(earlier);
        let excess = |end: usize| {
            let on_arc = -MOST_TURN_RATIO * turns[1 - end];
            (turns[end] - turns[end].clamp(on_arc.min(0.0), on_arc.max(0.0))).abs()
        };
        let bound = (0..2).filter(|&end| are_ends[end] || !are_ends[1 - end]);
        f64::from(self.is_coded) * bound.map(excess).fold(f64::MAX, f64::min)
    }
}
