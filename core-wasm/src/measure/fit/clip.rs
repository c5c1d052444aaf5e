//! One camera's frames. They lie in a spool, since a night's worth would not fit in the core.

use std::cell::RefCell;
use std::rc::Rc;

use crate::measure::frame::Frame;
use crate::measure::model::View;
use crate::measure::rig::Rig;
use crate::statistics::median;

/// `View::new` looks so many frames to either side.
const NEIGHBOURS: usize = 3;
const CACHED: usize = 2 * NEIGHBOURS + 2;

type Numbered = (usize, Rc<Frame>);

/// Keeps records, and gives each back by the number that `append` gave it.
pub trait Spool {
    fn append(&self, record: &[u8]) -> usize;
    fn record(&self, number: usize) -> Vec<u8>;
}

/// What stays in memory of a frame.
#[derive(Clone, Copy)]
#[expect(clippy::struct_excessive_bools, reason = "they are independent")]
pub struct Entry {
    pub time: f64,
    pub is_usable: bool,
    pub is_cut: bool,
    pub is_unrelated: bool,
    pub has_reference: bool,
    record: usize,
}

#[derive(Clone)]
pub struct Clip {
    /// One for each frame, in order.
    pub entries: Rc<Vec<Entry>>,
    /// What to add to their times to get the footage's.
    pub offset: f64,
    /// How far off each of those times may be.
    pub timing_sigma_s: f64,
    spool: Rc<dyn Spool>,
    /// What `Frame::turn_reference` is given as a frame is fetched.
    turn: Option<(Rc<Rig>, f64)>,
    cache: RefCell<[Option<Numbered>; CACHED]>,
}

impl Clip {
    pub fn new(spool: Rc<dyn Spool>) -> Self {
        Self {
            entries: Rc::default(),
            offset: 0.0,
            timing_sigma_s: 0.0,
            spool,
            turn: None,
            cache: RefCell::default(),
        }
    }

    pub(in crate::measure) fn push(&mut self, frame: &Frame) {
        let record = postcard::to_allocvec(frame).expect("every length is known");
        Rc::make_mut(&mut self.entries).push(Entry {
            time: frame.time,
            is_usable: frame.is_usable(),
            is_cut: frame.is_cut,
            is_unrelated: frame.is_unrelated,
            has_reference: frame.has_reference(),
            record: self.spool.append(&record),
        });
    }

    /// Leaves it without frames.
    #[must_use]
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::new(Rc::clone(&self.spool)))
    }

    pub(in crate::measure) fn frame(&self, index: usize) -> Rc<Frame> {
        let fetch = || {
            let record = self.spool.record(self.entries[index].record);
            let mut frame: Frame = postcard::from_bytes(&record).expect("`push` wrote it");
            frame.time = self.entries[index].time;
            if let Some((rig, quarters)) = self.turn.as_ref().filter(|_| frame.has_reference()) {
                frame.turn_reference(rig, *quarters);
            }
            (index, Rc::new(frame))
        };
        let slot = &mut self.cache.borrow_mut()[index % CACHED];
        slot.take_if(|(of, _)| *of != index);
        Rc::clone(&slot.get_or_insert_with(fetch).1)
    }

    pub fn frames(&self) -> impl Iterator<Item = Rc<Frame>> {
        (0..self.entries.len()).map(|index| self.frame(index))
    }

    /// As for `View::new`.
    pub fn view(&self, camera: usize, index: usize, ahead: f64) -> View {
        let first = index.saturating_sub(NEIGHBOURS);
        let end = self.entries.len().min(index + NEIGHBOURS + 1);
        let around: Vec<_> = (first..end).map(|i| self.frame(i)).collect();
        let mut view = View::new(camera, &around, index - first, ahead);
        for keypoints in &mut view.keypoints {
            keypoints.allow_for(keypoints.velocity * self.timing_sigma_s);
            keypoints.allow_for(keypoints.acceleration * self.timing_sigma_s.powi(2));
        }
        view
    }

    /// Counts the reference's corners from another one than the camera did.
    pub fn turn_reference(&mut self, rig: &Rig, quarters: f64) {
        self.turn = (quarters != 0.0).then(|| (Rc::new(rig.clone()), quarters));
        self.cache.take();
    }

    /// On the footage's clock.
    pub fn time_of(&self, index: usize) -> f64 {
        self.entries[index].time + self.offset
    }

    /// The usual time between frames.
    pub fn interval_s(&self) -> f64 {
        median(self.entries.windows(2).map(|two| two[1].time - two[0].time))
    }

    /// Makes each frame later by what `lag_s` gives for its time on the footage's clock.
    pub fn retime(&mut self, lag_s: impl Fn(f64) -> f64) {
        let of_first = lag_s(self.time_of(0));
        for entry in Rc::make_mut(&mut self.entries) {
            entry.time += lag_s(entry.time + self.offset) - of_first;
        }
        self.offset += of_first;
        self.cache.take();
    }

    /// The frame nearest to a time of the footage, unless that lies outside the clip.
    pub fn nearest(&self, time: f64) -> Option<usize> {
        let time = time - self.offset;
        let later = self.entries.partition_point(|entry| entry.time < time);
        let after = self.entries.get(later)?;
        let Some(before) = self.entries[..later].last() else {
            return (after.time <= time).then_some(0);
        };
        Some(later - usize::from(time - before.time < after.time - time))
    }
}
