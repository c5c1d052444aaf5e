//! Keeps a further camera in step where its clock runs fast or slow, or its file lacks a frame.
//!
//! Each frame tells its own lag under a model. A skip changes that by whole frames, so the lags'
//! fractions show the rate, and what is left shows the skips.

use std::f64::consts::TAU;
use std::ops::Range;

use nalgebra::{Complex, ComplexField};

use super::footage::Footage;
use crate::measure::model::{Bundle, Free, Model};
use crate::solve::NormalEquations;
use crate::statistics::quantile;

/// One pass finds lags of up to so many frames, and a drift to within a share of one.
const MOST_FRAMES: i32 = 3;
const STEPS_PER_FRAME: i32 = 100;
/// A lag counts fully if its standard deviation is under this, in frames,
const SURE_SIGMA: f64 = 0.2;
/// and its weight reaches this quantile of all.
const SURE_QUANTILE: f64 = 0.6;
/// A skip must explain more than so many frames that count fully and are a whole frame off.
const SKIP_COST: f64 = 1.5;
/// With a skip in more than one of so many frames, any motion could be made to match another.
const FRAMES_PER_SKIP: usize = 30;

struct Lag {
    time_s: f64,
    frames: f64,
    weight: f64,
}

/// The footage with its last clip's times corrected by a part of the first camera's frames, and the
/// largest correction in frames. `None` unless the two show one motion.
pub fn retimed(footage: &Footage, model: &Model, part: Range<usize>) -> Option<(Footage, f64)> {
    let interval_s = footage.clips.last()?.interval_s();
    let lag = |index| lag(footage, model, index, interval_s);
    let mut lags: Vec<Lag> = part.filter_map(lag).collect();
    // Where the actuator turns back, a lag is mostly the model's own error.
    let usual = quantile(lags.iter().map(|lag| lag.weight), SURE_QUANTILE)?;
    for lag in &mut lags {
        lag.weight = (lag.weight / usual.max(SURE_SIGMA.powi(-2))).min(1.0);
    }
    let ends_s = [lags.first()?.time_s, lags.last()?.time_s];
    let line = drift(&lags, ends_s);
    let skips = skips(&lags, &line);
    let count = skips.chunk_by(i32::eq).count() - 1;
    let lag_at = |time_s: f64| {
        let later = lags.partition_point(|lag| lag.time_s < time_s - interval_s / 2.0);
        line(time_s) + f64::from(skips[later.min(lags.len() - 1)])
    };
    let mut corrected = footage.clone();
    let clip = corrected.clips.last_mut()?;
    clip.retime(|time_s| lag_at(time_s) * interval_s);
    let sizes = lags.iter().map(|lag| lag_at(lag.time_s).abs());
    (count <= 2 + lags.len() / FRAMES_PER_SKIP).then(|| (corrected, sizes.fold(0.0, f64::max)))
}

/// What one frame would make of the last camera's delay.
fn lag(footage: &Footage, model: &Model, index: usize, interval_s: f64) -> Option<Lag> {
    let (calibration, views) = (&model.calibration, footage.views_at(index));
    let camera = calibration.layout.cameras.get(&(footage.clips.len() - 1));
    let delay = camera
        .filter(|_| views.len() > 1 && model.covers(&views))?
        .delay?;
    let (frames, states) = ([&views[..]], [calibration.solve_frame(&views, None).ok()?]);
    let bundle = Bundle::new(calibration, &frames, Free::Sensitivity);
    let normal = NormalEquations::at(&bundle, &calibration.parameters, &states)?;
    let (hessian, gradient, _) = normal.reduced(0.0)?;
    let weight = hessian[(delay, delay)];
    (weight > 0.0).then(|| Lag {
        time_s: footage.frames()[index].time,
        frames: (calibration.values()[delay] - gradient[delay] / weight) / interval_s,
        weight: weight * interval_s.powi(2),
    })
}

/// The straight line that the lags' fractions agree with best, as a function of time.
fn drift(lags: &[Lag], [start_s, end_s]: [f64; 2]) -> impl Fn(f64) -> f64 + use<> {
    let from_middle = move |time_s: f64| (time_s - start_s) / (end_s - start_s).max(1.0) - 0.5;
    let agreement = |step: i32| {
        let rise = f64::from(step) / f64::from(STEPS_PER_FRAME);
        let phasor = |lag: &Lag| {
            let (sin, cos) = (TAU * (lag.frames - rise * from_middle(lag.time_s))).sin_cos();
            Complex::new(cos, sin) * lag.weight
        };
        (rise, lags.iter().map(phasor).sum::<Complex<f64>>())
    };
    let steps = -MOST_FRAMES * STEPS_PER_FRAME..=MOST_FRAMES * STEPS_PER_FRAME;
    // A step must gain more than noise would, so that a clock that shows nothing stays as it is.
    let merit = |(rise, sum): &(f64, Complex<f64>)| sum.modulus() - rise.abs();
    let best = steps
        .map(agreement)
        .max_by(|a, b| merit(a).total_cmp(&merit(b)));
    let (rise, sum) = best.unwrap_or_default();
    move |time_s| (sum + 1.0).argument() / TAU + rise * from_middle(time_s)
}

/// For each lag, the whole frames by which it lies off the line, by Viterbi's algorithm.
fn skips(lags: &[Lag], line: impl Fn(f64) -> f64) -> Vec<i32> {
    let cheapest = |costs: &[(i32, f64)], to: Option<i32>| {
        let with_skip = |&(from, cost): &(i32, f64)| {
            let is_skip = to.is_some_and(|to| to != from);
            (from, cost + SKIP_COST * f64::from(is_skip))
        };
        let best = costs
            .iter()
            .map(with_skip)
            .min_by(|a, b| a.1.total_cmp(&b.1));
        // A tie goes to the clock as it is.
        best.unwrap_or((0, 0.1 * f64::from(to != Some(0))))
    };
    let mut table: Vec<Vec<(i32, f64)>> = Vec::new();
    for lag in lags {
        let cost = |whole: i32| {
            let miss = lag.frames - line(lag.time_s) - f64::from(whole);
            let before = cheapest(table.last().map_or(&[], |row| row), Some(whole)).1;
            (whole, before + lag.weight * miss.abs().min(2.0))
        };
        table.push((-MOST_FRAMES..=MOST_FRAMES).map(cost).collect());
    }
    let back = |later: &mut Option<i32>, row: &Vec<_>| Some(*later.insert(cheapest(row, *later).0));
    let mut path: Vec<i32> = table.iter().rev().scan(None, back).collect();
    path.reverse();
    path
}
