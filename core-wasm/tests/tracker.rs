//! The detector as a whole, natively, on frames drawn here. TypeScript's tests cover its accuracy.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use goniotag_core::detect::codebook::Codebook;
use goniotag_core::detect::family::Family;
use goniotag_core::refine::pattern::Pattern;
use goniotag_core::track::Tracker;

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

const CODES: [u64; 2] = [0xb532, 0x0f9a];
const SIZE: [usize; 2] = [200, 120];

/// Shows the tracker id 1, with cells of six pixels, its first pixel at `left`, 30.
fn show(tracker: &mut Tracker, left: usize) {
    let pattern = Pattern::coded(4, CODES[1]);
    let frame = tracker.frame.next_frame(SIZE[0], SIZE[1]).unwrap();
    frame.fill(220);
    for (x, y) in (0..36).flat_map(|y| (0..36).map(move |x| (x, y))) {
        frame[(30 + y) * SIZE[0] + left + x] = if pattern.is_white(x / 6, y / 6) {
            220
        } else {
            30
        };
    }
    tracker.advance(1.0);
}

fn tracker() -> Tracker {
    let book = Codebook::new(4, &CODES, 4).unwrap();
    Tracker::new(
        Family::Markers {
            book,
            mirrored: false,
        },
        false,
        None,
    )
}

#[test]
fn a_drawn_marker_is_found_where_it_was_drawn() {
    let mut tracker = tracker();
    for left in [20, 21, 25, 120] {
        show(&mut tracker, left);
        let found: Vec<_> = tracker
            .detections()
            .map(|found| (found.id, found.center()))
            .collect();
        let [(1, center)] = found[..] else {
            panic!("found {found:?}")
        };
        assert!(
            (center.x - left as f64 - 17.5).hypot(center.y - 47.5) < 0.05,
            "{center}"
        );
    }
}

#[test]
fn frames_allocate_nothing_once_the_buffers_have_grown() {
    let mut tracker = tracker();
    // Id 0 never shows, so that every frame is searched and recovery is tried too.
    tracker.expected = vec![0, 1];
    let mut allocations = || {
        let before = ALLOCATIONS.get();
        for left in [20, 21, 25, 120, 118] {
            show(&mut tracker, left);
        }
        ALLOCATIONS.get() - before
    };
    assert!(allocations() > 0);
    allocations();
    assert_eq!(allocations(), 0);
}
