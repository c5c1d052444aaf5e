use crate::refine::shade::{Shade, Shader};
use crate::refine::{appearance::Appearance, pattern::Pattern};
use crate::simd::Lanes;

const APPEARANCE: Appearance = Appearance {
    width: [0.9, 1.3],
    skew: 0.0,
    smear: [1.1, -0.6, 0.1],
    instants: 4,
    black: [0.0; 3],
    contrast: [1.0, 0.0, 0.0],
    tone: 0.0,
    outside: 0.4,
    margin: 1.0,
    smoothed: false,
};

fn shade(pattern: &Pattern, appearance: &Appearance, [u, v]: [f32; 2]) -> Shade {
    Shader::new(pattern, appearance).moving::<4>(Lanes::splat(u), Lanes::splat(v))
}

fn places() -> impl Iterator<Item = [f32; 2]> {
    (0u8..121).map(|i| [i % 11, i / 11].map(|step| 0.67 * (f32::from(step) - 5.0)))
}

#[test]
fn it_is_the_pattern_blurred_by_a_gaussian() {
    let pattern = Pattern::coded(4, 0xb532);
    let appearance = Appearance {
        smear: [0.0; 3],
        ..APPEARANCE
    };
    for [u, v] in places() {
        let (mut sum, mut total) = (0.0, 0.0);
        for (i, j) in (0u16..240).flat_map(|i| (0u16..240).map(move |j| (i, j))) {
            let off = |step: u16, at: f32, axis: usize| {
                ((f32::from(step) + 0.5) / 20.0 - 6.0 - at) * 3.0 / appearance.width[axis]
            };
            let weight = (-(off(i, u, 0).powi(2) + off(j, v, 1).powi(2)) / 2.0).exp();
            let [column, row] = [i, j].map(|step| usize::from(step / 20));
            let inside = (2..10).contains(&column) && (2..10).contains(&row);
            sum += weight
                * if inside {
                    f32::from(pattern.is_white_from_margin(column - 2, row - 2))
                } else {
                    APPEARANCE.outside
                };
            total += weight;
        }
        assert!(
            (shade(&pattern, &appearance, [u, v]).white.to_array()[0] - sum / total).abs() < 0.035
        );
    }
}

#[test]
fn its_derivatives_are_its_slopes() {
    const STEP: f32 = 0.005;
    for pattern in [Pattern::coded(4, 0xb532), Pattern::spot(true)] {
        // A disc's blur is taken to be the same just beside a point, which is exact if it is round.
        let start = if pattern.round {
            Appearance {
                width: [0.9; 2],
                ..APPEARANCE
            }
        } else {
            APPEARANCE
        };
        for place in places() {
            let found = shade(&pattern, &start, place);
            let slopes = [
                &found.by_position[..],
                &found.by_width,
                &[found.by_skew, found.by_outside, found.by_margin],
                &found.by_smear,
            ]
            .concat();
            for (unknown, slope) in slopes.into_iter().enumerate() {
                let white = |step: f32| {
                    let (mut appearance, mut place) = (start, place);
                    match unknown {
                        0 | 1 => place[unknown] += step,
                        2 | 3 => appearance.width[unknown - 2] *= step.exp(),
                        4 => appearance.skew += step,
                        5 => appearance.outside += step,
                        6 => appearance.margin += step,
                        _ => appearance.smear[unknown - 7] += step,
                    }
                    shade(&pattern, &appearance, place).white.to_array()[0]
                };
                let expected = (white(STEP) - white(-STEP)) / (2.0 * STEP);
                assert!(
                    (slope.to_array()[0] - expected).abs() < 0.01,
                    "unknown {unknown} at {place:?}"
                );
            }
        }
    }
}
