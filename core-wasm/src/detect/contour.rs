//! Traces the outline of a marker that a tube, a shadow or a glint joins to something dark.
//!
//! Its blob is then no quadrilateral. But its code is a hole in that blob, the outline lies just
//! below the hole, and the contour is convex from there to both sides of the bridge.

/// The contour's direction is the mean over so many steps, which evens out the pixels' stairs.
const SMOOTHING: usize = 8;
/// In such sums a right angle is `SMOOTHING`. Turning back by this much is more than a ragged edge.
const CONCAVE_TURN: i32 = 5;
/// A bridge may take one corner, which leaves three, less what perspective takes from those.
const LEAST_TURN: i32 = 5 * SMOOTHING as i32 / 2;
/// A marker with a longer outline, or a greater depth below its code, is traced on a coarser level.
const MOST_STEPS: usize = 800;
const DEEPEST_PX: i32 = 64;

/// A pixel's column and row.
pub type Pixel = [i32; 2];

#[derive(Default)]
pub struct Contour {
    /// The dark pixels along it, in order.
    pub pixels: Vec<Pixel>,
}

impl Contour {
    /// Follows the convex stretch of contour that lies below a dark pixel. `None` unless that is most
    /// of a loop; and for a whole loop, which is a blob of its own.
    /// `is_dark` gives `None` outside the picture, where no marker's outline leads.
    pub fn trace(&mut self, [x, y]: Pixel, is_dark: impl Fn(Pixel) -> Option<bool>) -> Option<()> {
        let start = [
            x,
            (y..y + DEEPEST_PX).find(|&y| is_dark([x, y + 1]) == Some(false))?,
        ];
        self.pixels.clear();
        let one_way = self.follow(start, 1, &is_dark)?;
        self.pixels.reverse();
        let other_way = self.follow(start, -1, &is_dark)?;
        (one_way + other_way >= LEAST_TURN).then_some(())
    }

    /// Adds pixels until the contour turns concave, and returns how far it had turned by then.
    fn follow(
        &mut self,
        start: Pixel,
        sense: i32,
        is_dark: impl Fn(Pixel) -> Option<bool>,
    ) -> Option<i32> {
        let add = |a: Pixel, b: Pixel| [a[0] + b[0], a[1] + b[1]];
        let (first, mut at, mut outward) = (self.pixels.len(), start, [0, 1]);
        // In right angles since the start.
        let (mut heading, mut recent) = (0, [0; SMOOTHING]);
        let (mut turn, mut most_turn) = (0, 0);
        for step in 0..MOST_STEPS {
            let along = [sense * outward[1], -sense * outward[0]];
            let (next, beyond) = (add(at, along), add(add(at, along), outward));
            if !is_dark(next)? {
                (outward, heading) = (along, heading + 1);
            } else if is_dark(beyond)? {
                (at, outward, heading) = (beyond, along.map(|t| -t), heading - 1);
            } else {
                at = next;
            }
            if (at, outward) == (start, [0, 1]) {
                return None;
            }
            self.pixels.push(at);
            turn += heading - std::mem::replace(&mut recent[step % SMOOTHING], heading);
            most_turn = most_turn.max(turn);
            if turn <= most_turn - CONCAVE_TURN && step >= SMOOTHING {
                self.pixels.truncate(first + step + 1 - SMOOTHING);
                return Some(most_turn);
            }
        }
        None
    }

    /// Within the pixels' outer edges, closed by a straight line across the bridge.
    pub fn area(&self) -> f32 {
        let pairs = self.pixels.iter().zip(self.pixels.iter().cycle().skip(1));
        let origin = self.pixels.first().map_or(0, |first| first[1]);
        let twice: i32 = pairs
            .map(|(a, b)| (b[0] - a[0]) * (a[1] + b[1] - 2 * origin))
            .sum();
        twice.abs() as f32 / 2.0 + self.pixels.len() as f32 / 2.0
    }
}
