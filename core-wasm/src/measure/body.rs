//! What a centreline adds to its chain: a length, and how its direction turns along that.

use nalgebra::Vector2;

use crate::geometry::wrapped;
use crate::track::observation::Centerline;

/// A centreline in some plane.
pub struct Body {
    pub length: f64,
    /// The turn over each of its steps, in radians.
    pub turns: Vec<f64>,
}

impl Body {
    pub fn new(centerline: &Centerline, in_plane: impl Fn(Vector2<f64>) -> Vector2<f64>) -> Self {
        let (mut length, mut turns) = (0.0, Vec::new());
        for two in centerline.tangents.windows(2) {
            let [(from, before), (to, after)] = [two[0], two[1]].map(|tangent| {
                let [place, ahead] = tangent.map(&in_plane);
                (place, (ahead.y - place.y).atan2(ahead.x - place.x))
            });
            let turn = wrapped(after - before);
            // An arc is this much longer than its chord.
            length += (to - from).norm() * (1.0 + turn * turn / 24.0);
            turns.push(turn);
        }
        Self { length, turns }
    }
}
