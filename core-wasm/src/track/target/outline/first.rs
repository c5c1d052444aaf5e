//! From a few rough clicks to the body's width, its middle and its ends in the first frame.

use nalgebra::Vector2;

use super::body_color::{BodyColor, distance};
use super::spine::{Prior, Spine, Station};
use super::strip::{Fit, Grid};
use crate::geometry::unit;
use crate::image::color_pyramid::ColorPyramid;
use crate::simd::Lanes;
use crate::statistics::rms;
use crate::track::ranking::Ranking;

/// A click misses the middle by about this share of the length; and a curve through the clicks, by up
/// to this.
const CLICK_SIGMA: f64 = 0.007;
const MOST_MISS: f64 = 0.05;
/// The width is sought in so many sections, each the mean of so many stations.
const SECTIONS: usize = 16;
const STATIONS: usize = 6;
/// Shading varies a body's colour across it by about so many levels.
const USUAL_SPREAD: f64 = 30.0;
/// A body stands out on both sides by at least so many levels, and standard deviations.
const LEAST_CONTRAST: f64 = 12.0;
const LEAST_SEPARATION: f64 = 1.2;
/// An end is taken to an edge within this share of the length, or so many pixels, if the body's
/// share of the colour falls there by this much, from at least this: a taper has no edge.
const END_REACH: f64 = 0.015;
const LEAST_END_REACH_PX: f64 = 4.0;
const LEAST_END_STEP: f32 = 0.3;
const BLUNT: f32 = 0.7;

/// `None` if no body stands out along the clicks.
pub fn find(colors: &ColorPyramid, clicks: &[Vector2<f64>]) -> Option<(Grid, BodyColor, Fit)> {
    let length_px: f64 = clicks.windows(2).map(|two| (two[1] - two[0]).norm()).sum();
    let sigma_px = (CLICK_SIGMA * length_px).max(1.0);
    let stations = Spine::through(clicks, sigma_px, 1.0).stations(SECTIONS * STATIONS);
    let halves = std::iter::successors(Some(1.5), |half| Some(half * 1.1));
    let bands = halves
        .take_while(|&half| half < length_px / 2.0)
        .map(|half| band(colors, &stations, half, MOST_MISS * length_px));
    let band = bands.max_by(|a, b| a.clarity.total_cmp(&b.clarity))?;
    (band.contrast > LEAST_CONTRAST).then_some(())?;
    let (width_px, mut places) = (band.width_px, band.places);
    let tip = &stations[stations.len() - 1];
    let ends = [(&stations[0], places[0]), (tip, places[SECTIONS - 1])].map(|(end, near)| {
        let beside = stations.iter().map(|one| near - one.place);
        end.place + beside.least_by(Vector2::norm).unwrap_or_default()
    });
    places.insert(0, ends[0]);
    places.push(ends[1]);
    let mut spine = Spine::through(&places, sigma_px.max(width_px / 8.0), width_px);
    let grid = Grid::new(spine.length_px, width_px);
    let (picture, mut found) = (colors.level(grid.column_px), None);
    for _ in 0..3 {
        let color = BodyColor::learn(picture, &spine, width_px)?;
        let stations = spine.stations(SECTIONS);
        let reach_px = (END_REACH * length_px).max(LEAST_END_REACH_PX);
        let end = |station: &Station, click: Vector2<f64>, outward: f64| {
            let clicked = (click - station.place).dot(&unit(station.direction));
            let share = |along: f64| {
                let across = (-3..=3).map(|i| station.at(along, f64::from(i) * width_px / 9.0));
                let shares = across.map(|place| color.share(picture, place).min(1.0));
                shares.sum::<f32>() / 7.0
            };
            let stops = |&along: &f64| {
                let [inside, outside] =
                    [-1.0, 1.0].map(|side| share(along + side * outward * reach_px / 2.0));
                inside > BLUNT && inside - outside > LEAST_END_STEP
            };
            edge_near(colors, station, clicked, [width_px, reach_px])
                .filter(stops)
                .unwrap_or(clicked)
        };
        let behind = end(&stations[0], clicks[0], -1.0);
        let ahead = end(&stations[SECTIONS], clicks[clicks.len() - 1], 1.0);
        // A mirror image says nothing of where the ends are.
        let prior = Prior {
            width_px,
            base: (stations[0].at(behind, 0.0), [0.01, width_px]),
            length_px: (spine.length_px + ahead - behind, 0.01),
        };
        let fit = grid.fit(picture, &color, None, &spine, &prior)?;
        spine = fit.spine;
        found = Some((grid, color, fit));
    }
    found.filter(|(_, color, _)| color.separation > LEAST_SEPARATION)
}

/// A band of one width along the clicks.
struct Band {
    width_px: f64,
    /// Against its less different side; and that over its own variation, which is large if it also
    /// holds some of the background.
    contrast: f64,
    clarity: f64,
    /// Its middle in each section.
    places: Vec<Vector2<f64>>,
}

fn band(colors: &ColorPyramid, stations: &[Station], half_px: f64, miss_px: f64) -> Band {
    // Four samples to half a width.
    let (step_px, picture) = (half_px / 4.0, colors.level(half_px / 4.0));
    let shifts = (miss_px.min(3.0 * half_px) / step_px) as usize + 1;
    let across = |i: usize| (i as f64 - (shifts + 7) as f64 + 0.5) * step_px;
    let mut band = Band {
        width_px: 2.0 * half_px,
        contrast: 0.0,
        clarity: 0.0,
        places: Vec::new(),
    };
    for section in stations.chunks_exact(STATIONS) {
        let mean = |i: usize| {
            let places = section.iter().map(|one| one.at(0.0, across(i)));
            places.map(|place| picture.sample(place)).sum::<Lanes>() / STATIONS as f32
        };
        let profile: Vec<Lanes> = (0..2 * shifts + 14).map(mean).collect();
        let contrast = |(i, window): (usize, &[Lanes])| {
            let [left, inside, right] = [&window[..3], &window[3..11], &window[11..]]
                .map(|part| part.iter().copied().sum::<Lanes>() / part.len() as f32);
            let shift_px = across(i + 7) - step_px / 2.0;
            let nearness = 1.0 - 0.2 * (shift_px / miss_px).powi(2);
            let contrast = distance(inside, left).min(distance(inside, right));
            let spread = rms(window[3..11].iter().map(|&color| distance(color, inside)));
            let clarity = nearness * contrast / (spread + USUAL_SPREAD);
            (clarity, contrast, shift_px)
        };
        let shifted = profile.windows(14).enumerate().map(contrast);
        let best = shifted.max_by(|a, b| a.0.total_cmp(&b.0));
        let (clarity, contrast, shift_px) = best.unwrap_or_default();
        // The root keeps a few bold sections from deciding.
        band.clarity += clarity.sqrt();
        band.contrast += contrast / SECTIONS as f64;
        band.places.push(section[STATIONS / 2].at(0.0, shift_px));
    }
    band
}

/// How far ahead of a station the steepest edge across the body lies, if that is within reach.
fn edge_near(
    colors: &ColorPyramid,
    station: &Station,
    clicked: f64,
    [width_px, reach_px]: [f64; 2],
) -> Option<f64> {
    const STEPS: i32 = 32;
    let (blur_px, picture) = (reach_px / 3.0, colors.level(reach_px / 4.0));
    let color = |along: f64| {
        let across = (-4..=4).map(|i| station.at(along, f64::from(i) * width_px / 14.0));
        across.map(|place| picture.sample(place)).sum::<Lanes>() / 9.0
    };
    let along = |i: i32| clicked + reach_px * f64::from(i) / f64::from(STEPS);
    let rise = |i: i32| distance(color(along(i) - blur_px), color(along(i) + blur_px));
    let rises = (-STEPS..=STEPS).map(|i| (rise(i), i));
    let (_, steepest) = rises.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (steepest.abs() < STEPS).then(|| along(steepest))
}
