//! The rig model against a simulated `bench`.

mod bench;
mod cameras;
mod jacobian;
mod planar;
mod points;
mod soft;
mod spatial;

use std::cell::RefCell;
use std::rc::Rc;

use super::fit::clip::Spool;
use super::fit::footage::Footage;
use super::goniometer::{Adjust, FinalReadings, Goniometer};
use super::reading::{Notice, Quantities};
use super::rig::Rig;
use crate::statistics::rms;
use crate::testing::Random;
use bench::Bench;

impl Spool for RefCell<Vec<Vec<u8>>> {
    fn append(&self, record: &[u8]) -> usize {
        self.borrow_mut().push(record.to_vec());
        self.borrow().len() - 1
    }

    fn record(&self, number: usize) -> Vec<u8> {
        self.borrow()[number].clone()
    }
}

fn times(from: usize, to: usize) -> Vec<f64> {
    (from..to).map(|frame| frame as f64 / 30.0).collect()
}

fn goniometer(rig: Rig, adjust: Adjust) -> Goniometer {
    Goniometer::new(rig, adjust, Rc::new(RefCell::new(Vec::new()))).unwrap()
}

/// As one camera films the bench at these times, by a clock that starts with the first.
fn footage(bench: &Bench, rig: Rig, times: &[f64], random: &mut Random) -> Footage {
    let mut goniometer = goniometer(rig, Adjust::Whole);
    bench.film(&mut goniometer, times, times[0], random);
    goniometer.take_footage()
}

fn finals(footage: Footage) -> (FinalReadings, Vec<Quantities>, Vec<Notice>) {
    let mut finals = FinalReadings::new(footage);
    let readings = finals
        .by_ref()
        .map(|mut reading| reading.chains.remove(0).quantities.expect("a reading"));
    let (readings, notices) = (readings.collect(), finals.notices());
    (finals, readings, notices)
}

fn whole(
    bench: &Bench,
    rig: Rig,
    count: usize,
    random: &mut Random,
) -> (FinalReadings, Vec<Quantities>, Vec<Notice>) {
    finals(footage(bench, rig, &times(0, count), random))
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
