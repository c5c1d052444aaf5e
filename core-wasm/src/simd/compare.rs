//! Runs each SIMD kernel beside its plain twin, so that a test of the WebAssembly build can see
//! whether they agree.

use nalgebra::{Matrix2, Vector2};

use super::bytes::{self, TILE};
use super::{Fast, Plain};
use crate::image::picture::Picture;
use crate::image::pyramid::Pyramid;
use crate::refine::appearance::Appearance;
use crate::refine::bend::Bend;
use crate::refine::equations::{NormalEquations, Pass};
use crate::refine::fit::Model;
use crate::refine::hessian::Hessian;
use crate::refine::pattern::Pattern;
use crate::refine::placement::Placement;
use crate::refine::samples::{Reach, Samples};

/// For halving, tile extremes, dark bits, bilinear samples, the choice of samples and the normal equations in turn:
/// how many results differ. NaN where the picture is too small to run the kernel.
pub fn differences(picture: Picture) -> Vec<f64> {
    let Picture { width, height, .. } = picture;
    let rows: [&[u8]; TILE] = std::array::from_fn(|y| picture.row(y % height));
    let halved = [bytes::halve_rows, super::halve_rows].map(|kernel| {
        let mut out = vec![0; width / 2];
        kernel(rows[0], rows[1], &mut out);
        out
    });
    let extremes = [bytes::tile_extremes, super::tile_extremes].map(|kernel| {
        let mut out = vec![0; 2 * width.div_ceil(TILE)];
        let (darkest, lightest) = out.split_at_mut(width.div_ceil(TILE));
        kernel(std::array::from_fn(|y| rows[y]), darkest, lightest);
        out
    });
    let dark = [bytes::dark_bits, super::dark_bits].map(|kernel| {
        let thresholds = |first: usize| std::array::from_fn(|i| rows[1][(first + i) % width]);
        (0..width)
            .step_by(64)
            .flat_map(|first| kernel(&rows, first, thresholds(first)))
            .collect()
    });
    let [samples, equations] = fit_differences(picture).unwrap_or([f64::NAN; 2]);
    vec![
        differing(&halved),
        differing(&extremes),
        differing(&dark),
        differing(&[sampled::<Plain>(picture), sampled::<Fast>(picture)]),
        samples,
        equations,
    ]
}

fn differing<T: PartialEq>([plain, fast]: &[Vec<T>; 2]) -> f64 {
    (plain.iter().zip(fast).filter(|(a, b)| a != b).count() + plain.len().abs_diff(fast.len()))
        as f64
}

fn sampled<L: super::Lanes>(picture: Picture) -> Vec<[f32; 4]> {
    let at = |i: usize| L::splat(i as f32) + L::load(&[-0.3, 0.0, 0.5, 0.9]);
    (0..picture.width)
        .map(|x| picture.samples([at(x), at(x % picture.height)]))
        .collect()
}

/// Over every window, still and moving, for a code and a disc.
fn fit_differences(picture: Picture) -> Option<[f64; 2]> {
    let center = Vector2::new(picture.width as f64, picture.height as f64) / 2.0;
    let placement =
        Placement::from_affine(center, Matrix2::new(0.6, -0.2, 0.25, 0.5) * center.min());
    let mut totals = [0.0; 2];
    for pattern in [Pattern::coded(4, 0xb532), Pattern::spot(true)] {
        for (width, instants) in [0.3, 1.0, 1.8]
            .into_iter()
            .flat_map(|width| [(width, 1), (width, 3)])
        {
            let appearance = Appearance {
                width: [width; 2],
                instants,
                smear: [0.7, -0.4, 0.1],
                ..Appearance::new(30.0, 180.0, 0.5)
            };
            let mut model = Model::new(pattern, placement, appearance);
            model.bend =
                (instants == 3 && width < 1.5).then_some(Bend([[0.2, -0.1, 0.05, 0.1]; 2]));
            let [plain, fast] = [
                evaluate::<Plain>(picture, &model)?,
                evaluate::<Fast>(picture, &model)?,
            ];
            totals[0] += differing(&[plain.0, fast.0]);
            totals[1] += differing(&[plain.1, fast.1]);
        }
    }
    Some(totals)
}

fn evaluate<L: super::Lanes>(picture: Picture, model: &Model) -> Option<(Vec<f32>, Vec<f64>)> {
    let (mut samples, mut equations) = (Samples::default(), NormalEquations::default());
    let reach = Reach {
        band: [model.appearance.width[0]; 2],
        margin: 0.5,
        smoothed: false,
    };
    let mut frame = Pyramid::default();
    frame
        .next_frame(picture.width, picture.height)?
        .copy_from_slice(picture.luma);
    samples.select::<L>((&mut frame, 0), None, model, reach)?;
    let pass = Pass::new(&samples, model, 40.0, false)?;
    let mut hessian = Hessian::start(&pass, 0);
    equations.build::<L>(&pass, Some(&mut hessian));
    let sums = equations
        .gradient
        .iter()
        .chain(hessian.triangle(1.0).as_flattened())
        .copied()
        .collect();
    Some(([samples.x, samples.y].concat(), sums))
}
