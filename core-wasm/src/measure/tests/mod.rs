//! The rig model against a simulated `bench`.

mod bench;
mod jacobian;
mod planar;
mod spatial;

use super::goniometer::{Goniometer, Learning};
use super::model::layout::Setup;
use super::reading::{Notice, Quantities};
use super::rig::Rig;
use crate::refine::pattern::Pattern;
use crate::testing::Random;
use bench::Bench;

const WHOLE: Learning = Learning {
    is_running: false,
    keeps_frames: true,
};
const RUNNING: Learning = Learning {
    is_running: true,
    keeps_frames: false,
};

fn setup(rig: Rig) -> Setup {
    let patterns = vec![Pattern::coded(4, 0x5a3c); rig.chains[0].ids.len()];
    Setup {
        rig,
        patterns,
        is_survey: false,
    }
}

fn times(from: usize, to: usize) -> Vec<f64> {
    (from..to).map(|frame| frame as f64 / 30.0).collect()
}

fn finals(goniometer: &mut Goniometer, count: usize) -> (Vec<Quantities>, Vec<Notice>) {
    let notices = goniometer.finish();
    let reading = |index| {
        goniometer
            .final_reading(index)
            .unwrap()
            .chains
            .remove(0)
            .quantities
            .expect("a reading")
    };
    ((0..count).map(reading).collect(), notices)
}

fn whole(
    bench: &Bench,
    rig: Rig,
    count: usize,
    random: &mut Random,
) -> (Goniometer, Vec<Quantities>, Vec<Notice>) {
    let mut goniometer = Goniometer::new(setup(rig), WHOLE);
    bench.film(&mut goniometer, &times(0, count), 0.0, random);
    let (readings, notices) = finals(&mut goniometer, count);
    (goniometer, readings, notices)
}

fn rms(values: impl Iterator<Item = f64>) -> f64 {
    let squares: Vec<f64> = values.map(|value| value * value).collect();
    (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
}

fn errors<'a>(
    bench: &'a Bench,
    readings: &'a [Quantities],
    first: usize,
) -> impl Iterator<Item = f64> + 'a {
    readings
        .iter()
        .zip(first..)
        .map(|(reading, frame)| reading.bend_deg - bench.bend_deg(frame as f64 / 30.0))
}

#[track_caller]
fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!(
        (value - expected).abs() < tolerance,
        "{value} is not {expected}"
    );
}
