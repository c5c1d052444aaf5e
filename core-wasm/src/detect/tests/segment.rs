use crate::detect::runs::Runs;
use crate::detect::segment::{Blob, NONE, SMALLEST_BLOB, Segmenter, Span};
use crate::detect::threshold::{Binarization, Thresholds};
use crate::image::pyramid::Pyramid;

/// Each blob's top, area and row ends, by flooding from pixel to pixel.
fn flooded(mut dark: Vec<bool>, width: usize) -> Vec<(u32, u32, Vec<[u32; 2]>)> {
    let mut blobs = Vec::new();
    for seed in 0..dark.len() {
        let (mut open, mut area, mut ends) = (vec![seed], 0, Vec::new());
        while let Some(at) = open.pop() {
            if !dark.get_mut(at).is_some_and(std::mem::take) {
                continue;
            }
            let (x, row) = (at % width, at / width - seed / width);
            ends.resize(ends.len().max(row + 1), [NONE, 0]);
            ends[row] = [ends[row][0].min(x as u32), ends[row][1].max(x as u32 + 1)];
            area += 1;
            open.extend([at + width, at.wrapping_sub(width)]);
            open.extend(
                (x > 0)
                    .then(|| at - 1)
                    .into_iter()
                    .chain((x + 1 < width).then_some(at + 1)),
            );
        }
        let spans: Vec<_> = ends.iter().map(|&ends| Span { ends, dark: 0 }).collect();
        if ends.len() >= SMALLEST_BLOB as usize && Blob::of(0, &spans).is_some() {
            blobs.push(((seed / width) as u32, area, ends));
        }
    }
    blobs
}

#[test]
fn blobs_are_those_that_flooding_finds() {
    let mut state = 1u32;
    let mut draw = |below: usize| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (state >> 8) as usize % below
    };
    let (mut thresholds, mut runs, mut segmenter) = <(Thresholds, Runs, Segmenter)>::default();
    let mut total = 0;
    for width in [30, 63, 64, 65, 128, 200, 300] {
        let height = 40 + draw(40);
        let mut luma = vec![200; width * height];
        // Strokes, of which the left half of a wide picture has none.
        for _ in 0..width.min(150) * height / 40 {
            let (x, y) = (width - 1 - draw(width.min(150)), draw(height));
            let step = [1, width][draw(2)];
            luma[y * width + x..]
                .iter_mut()
                .step_by(step)
                .take(2 + draw(12))
                .for_each(|value| *value = 20);
        }
        let mut pyramid = Pyramid::default();
        pyramid
            .next_frame(width, height)
            .unwrap()
            .copy_from_slice(&luma);
        thresholds.measure(&mut pyramid, 0);
        runs.find(
            pyramid.level(0),
            &thresholds,
            Binarization {
                position: 128,
                least_contrast: 64,
            },
        );
        let found: Vec<_> = segmenter
            .blobs(&runs)
            .map(|blob| {
                (
                    blob.top,
                    blob.area,
                    blob.spans.iter().map(|span| span.ends).collect(),
                )
            })
            .collect();
        assert_eq!(
            found,
            flooded(luma.iter().map(|&value| value < 100).collect(), width)
        );
        total += found.len();
    }
    assert!(total > 50);
}
