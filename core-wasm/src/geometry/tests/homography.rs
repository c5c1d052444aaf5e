use nalgebra::Vector2;

use crate::geometry::{Point, homography::Homography};

const SQUARE: [Point; 4] = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
const QUAD: [Point; 4] = [
    [4010.0, 3020.0],
    [4090.0, 3025.0],
    [4070.0, 3060.0],
    [4020.0, 3065.0],
];

fn assert_near(a: Point, b: Point, tolerance: f64) {
    assert!(
        (a[0] - b[0]).hypot(a[1] - b[1]) < tolerance,
        "{a:?} is not {b:?}"
    );
}

#[test]
fn four_points_are_met_exactly_both_ways() {
    let map = Homography::fit(&SQUARE, &QUAD).unwrap();
    let back = map.inverse().unwrap();
    for (from, to) in SQUARE.into_iter().zip(QUAD) {
        assert_near(map.apply(from), to, 1e-8);
        assert_near(back.apply(to), from, 1e-8);
        assert!(map.divisor(from) > 0.0 && back.divisor(to) > 0.0);
    }
}

#[test]
fn no_nudge_of_a_fitted_map_brings_noisy_points_closer() {
    let truth = Homography::fit(&SQUARE, &QUAD).unwrap();
    let mut random = crate::testing::Random::new(1);
    let from: Vec<Point> = (0..30)
        .map(|_| [0; 2].map(|_| random.uniform(0.0, 1.0)))
        .collect();
    let to: Vec<Point> = (from
        .iter()
        .map(|&point| truth.apply(point).map(|value| value + random.normal())))
    .collect();
    let cost = |map: Homography| -> f64 {
        let miss = |(&a, &b)| Vector2::from(map.apply(a)) - Vector2::<f64>::from(b as Point);
        from.iter()
            .zip(&to)
            .map(|pair| miss(pair).norm_squared())
            .sum()
    };
    let map = Homography::fit(&from, &to).unwrap();
    assert!(cost(map) < cost(Homography::dlt(&from, &to).unwrap()));
    for (i, factor) in (0..8).flat_map(|i| [(i, 0.999_999), (i, 1.000_001)]) {
        let mut nudged = map;
        nudged.0[i] *= factor;
        assert!(cost(nudged) > cost(map), "{i}");
    }
}

#[test]
fn points_that_fix_no_map_give_none() {
    let three_on_a_line = [[0.0, 0.0], [1.0, 1.0], [2.0, 2.0], [0.0, 1.0]];
    let not_a_number = [[f64::NAN, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    for bad in [three_on_a_line, not_a_number, [[2.0, 3.0]; 4]] {
        assert_eq!(Homography::fit(&bad, &QUAD), None);
        assert_eq!(Homography::fit(&QUAD, &bad), None);
        assert_eq!(Homography::fit(&bad, &bad), None);
    }
    assert_eq!(Homography::fit(&SQUARE[..3], &QUAD[..3]), None);
}
