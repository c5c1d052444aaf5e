//! Text as the paths of a pen, in Newstroke, the public-domain font of `KiCad`.

use crate::geometry::Point;

/// A character, its advance, and its points, each with whether the pen is down on the way there.
type Glyph = (char, i8, &'static [(i8, i8, bool)]);

/// Latin-1 and the minus sign. The first is the box that stands for any other character.
const GLYPHS: &[Glyph] = include!(concat!(env!("OUT_DIR"), "/glyphs.rs"));
/// The y of a capital's middle, in the font's units.
const MIDLINE: f64 = -1.5;
/// Across and down. Condensed, a line is about as long as in the font of printed sheets.
const UNITS_PER_EM: [f64; 2] = [37.0, 31.5];

/// The pen's paths for one line of text of the font size `size`, centred on `at`, with y down.
pub fn strokes(text: &str, at: Point, size: f64) -> Vec<Vec<Point>> {
    let (mut paths, mut left) = (Vec::<Vec<Point>>::new(), 0.0);
    for character in text.chars() {
        let glyph = GLYPHS.iter().find(|glyph| glyph.0 == character);
        let &(_, advance, points) = glyph.unwrap_or(&GLYPHS[0]);
        for stroke in points.chunk_by(|_, &(.., pen_down)| pen_down) {
            let place = |&(x, y, _): &(i8, i8, bool)| [left + f64::from(x), f64::from(y)];
            paths.push(stroke.iter().map(place).collect());
        }
        left += f64::from(advance);
    }
    for [x, y] in paths.iter_mut().flatten() {
        *x = at[0] + (*x - left / 2.0) * size / UNITS_PER_EM[0];
        *y = at[1] + (*y - MIDLINE) * size / UNITS_PER_EM[1];
    }
    paths
}
