//! Locates one chessboard corner as the point about which the picture is symmetric.
//!
//! Along its four edges, a corner looks the same when turned by half a turn on the board. That
//! stays true under blur, gamma, overexposure and spreading ink, all of which move a single edge.
//! The window is a cross along those edges, so it reaches far without touching the markers' bits.

use nalgebra::{Matrix4, Vector4};

use super::{local_map::LocalMap, patch::Patch};
use crate::{geometry::Point, image::picture::Picture, statistics::median};

/// The length of the cross's arms, in squares. Below a half, neighbours share no pixels.
const ARM: f64 = 0.45;
/// The samples along an arm when searching, and the most when the blur is known.
const COARSE_SAMPLES: f64 = 16.0;
const FINE_SAMPLES: f64 = 28.0;
/// How many samples the corner may lie from its prediction.
const SLACK: f32 = 5.0;
/// Smaller squares leave no room between the edges and the markers.
const LEAST_SQUARE_PX: f64 = 8.0;
/// Larger ones come from a map that has run to its horizon.
const MOST_SQUARE_PX: f64 = 1e5;
/// Samples closer than this add nothing: when searching, and once the patch's smoothing counts.
const LEAST_COARSE_STEP_PX: f64 = 0.7;
const LEAST_FINE_STEP_PX: f64 = 0.9;
/// The blur, in samples, that is assumed until it is measured.
const USUAL_BLUR: f64 = 1.2;
/// The cross takes in this many widths of an edge's blur, but no more than this share of a square.
const EDGE_SIGMAS: f64 = 2.5;
const WIDEST_EDGE: f64 = 0.2;
/// The patch's own smoothing and differencing add this to an edge's variance, in samples squared.
const PATCH_VARIANCE: f32 = 1.1;
/// The centre settles in about four steps. A step below this many samples is far below its noise.
const MOST_STEPS: usize = 12;
const SETTLED: f32 = 0.005;
/// The scale of Cauchy's loss, in median differences, so that noise alone keeps its weight.
const CAUCHY_MEDIANS: f32 = 5.0;
/// An edge's profile goes only this share of the way to the marker, whose own edge is blurred too.
const PROFILE_REACH: f32 = 0.6;
/// It starts at most this many samples from the centre, clear of the edge that crosses there.
const PROFILE_START: f32 = 4.0;
/// In grey levels: a fainter edge could be noise or a JPEG block.
const LEAST_CONTRAST: f32 = 5.0;
/// The faintest arm's contrast as a share of the strongest one's.
const LEAST_ARM_SHARE: f32 = 0.4;
/// The share of samples that may differ from their opposites by a third of the contrast.
const MOST_ASYMMETRIC: f32 = 0.08;

/// What a corner should look like.
#[derive(Clone, Copy)]
pub struct Expected {
    /// On the board, in squares.
    pub at: Point,
    /// From a square's edge to its marker, in squares.
    pub margin: f64,
    /// The sign of x × y in the markers' squares: 1 if they are at its top left and bottom right.
    pub marker_sign: f32,
    /// 1 if the markers' squares are the light ones, and -1 if they are dark.
    pub polarity: f32,
}

#[derive(Clone, Copy)]
pub struct Saddle {
    pub pixel: Point,
    /// The Gaussian width of its more blurred edge.
    pub blur_px: f64,
}

/// The samples that count, in a patch's coordinates.
struct Cross {
    arm: [f32; 2],
    /// How far it reaches from an edge into a marker's square and a plain one, along each axis.
    marker_side: [f32; 2],
    plain_side: [f32; 2],
    expected: Expected,
}

/// Refines the corner that `map` predicts, or `near` if that is known; `None` if it is not there.
pub fn locate(
    picture: &Picture,
    map: &LocalMap,
    expected: &Expected,
    near: Option<Saddle>,
) -> Option<Saddle> {
    let square_px = map.square_px(expected.at);
    let is_usable = |side| (LEAST_SQUARE_PX..MOST_SQUARE_PX).contains(side);
    if !square_px.iter().all(is_usable) {
        return None;
    }
    let step_px = square_px.map(|side| {
        let coarse = (side * ARM / COARSE_SAMPLES).max(LEAST_COARSE_STEP_PX);
        near.map_or(coarse, |near| {
            (near.blur_px / 2.0).max(LEAST_FINE_STEP_PX).min(coarse)
        })
    });
    let step = [0, 1].map(|axis| step_px[axis] / square_px[axis]);
    let edge_width = [0, 1].map(|axis| {
        let blur = near.map_or(USUAL_BLUR, |near| near.blur_px / step_px[axis]);
        (1.0 + EDGE_SIGMAS * blur.hypot(1.0)).min(WIDEST_EDGE / step[axis])
    });
    let cross = Cross {
        arm: step.map(|step| (ARM / step).min(FINE_SAMPLES) as f32),
        marker_side: [0, 1]
            .map(|axis| edge_width[axis].min(expected.margin / step[axis]).max(1.0) as f32),
        plain_side: edge_width.map(|width| width as f32),
        expected: *expected,
    };
    let map = near.map_or(*map, |near| map.through(expected.at, near.pixel));
    let reach = (cross.arm[0].max(cross.arm[1]) + SLACK) as usize;
    let patch = Patch::resample(picture, &map, expected.at, step, reach);

    let (centre, differences) = cross.center_of_symmetry(&patch)?;
    let arms = [(0, -1.0), (0, 1.0), (1, -1.0), (1, 1.0)]
        .map(|(axis, direction)| cross.edge(&patch, centre, axis, direction));
    let contrast = arms.iter().map(|edge| edge.contrast).fold(0.0, f32::max);
    let is_clear = |edge: &Edge| edge.contrast >= (LEAST_ARM_SHARE * contrast).max(LEAST_CONTRAST);
    let asymmetric = differences.iter().filter(|d| d.abs() > contrast / 3.0);
    let is_asymmetric = asymmetric.count() as f32 > MOST_ASYMMETRIC * differences.len() as f32;
    if is_asymmetric || !arms.iter().all(is_clear) {
        return None;
    }
    let blur_px = [0, 1].map(|axis| {
        let width = f32::midpoint(arms[2 * axis].width, arms[2 * axis + 1].width);
        f64::from(width * width - PATCH_VARIANCE).max(0.0).sqrt() * step_px[1 - axis]
    });
    let on_board = [0, 1].map(|axis| expected.at[axis] + f64::from(centre[axis]) * step[axis]);
    Some(Saddle {
        pixel: map.apply(on_board),
        blur_px: blur_px[0].max(blur_px[1]),
    })
}

/// An arm's mean profile: positive contrast if it has the expected sense, and width in samples.
struct Edge {
    contrast: f32,
    width: f32,
}

impl Cross {
    /// One of each pair of opposite offsets.
    fn offsets(&self) -> Vec<[f32; 2]> {
        let [across, down] = self.arm.map(|arm| arm as i32);
        let row = |y| (if y == 0 { 1 } else { -across }..=across).map(move |x| [x, y]);
        let is_on_arm = |&[x, y]: &[f32; 2]| {
            let is_by_marker = x * y * self.expected.marker_sign > 0.0;
            let side = [self.plain_side, self.marker_side][usize::from(is_by_marker)];
            x.abs() <= side[0] || y.abs() <= side[1]
        };
        let half = (0..=down).flat_map(row).map(|at| at.map(|at| at as f32));
        half.filter(is_on_arm).collect()
    }

    /// Gauss-Newton on the differences between opposite samples, over the centre and a slope of
    /// the lighting, with Cauchy's weights against glare and fingers. Also gives the differences.
    fn center_of_symmetry(&self, patch: &Patch) -> Option<([f32; 2], Vec<f32>)> {
        let offsets = self.offsets();
        let mut state = Vector4::<f32>::zeros();
        let mut rows: Vec<(f32, Vector4<f32>)> = Vec::with_capacity(offsets.len());
        for _ in 0..MOST_STEPS {
            rows.clear();
            rows.extend(offsets.iter().filter_map(|&[x, y]| {
                let [a, a_x, a_y] = patch.value_and_slopes(state.x + x, state.y + y);
                let [b, b_x, b_y] = patch.value_and_slopes(state.x - x, state.y - y);
                let difference = a - b - (state.z * x + state.w * y) * (a + b);
                let slopes = Vector4::new(a_x - b_x, a_y - b_y, -x * (a + b), -y * (a + b));
                slopes.sum().is_finite().then_some((difference, slopes))
            }));
            let scale =
                1.0 + CAUCHY_MEDIANS * median(rows.iter().map(|row| f64::from(row.0.abs()))) as f32;
            let (mut hessian, mut gradient) = (Matrix4::zeros(), Vector4::zeros());
            for (difference, slopes) in &rows {
                let weighted = slopes / (1.0 + (difference / scale).powi(2));
                hessian += weighted * slopes.transpose();
                gradient += weighted * *difference;
            }
            let step = -hessian.cholesky()?.solve(&gradient);
            state += step;
            if !(state.x.abs() < SLACK && state.y.abs() < SLACK) {
                return None;
            }
            if step.xy().norm() < SETTLED {
                break;
            }
        }
        Some(([state.x, state.y], rows.iter().map(|row| row.0).collect()))
    }

    /// The edge that runs from the centre along `axis`; NaN if it lies outside the picture.
    fn edge(&self, patch: &Patch, centre: [f32; 2], axis: usize, direction: f32) -> Edge {
        let other = 1 - axis;
        let first = -self.plain_side[other];
        let last = PROFILE_REACH * self.marker_side[other];
        let spacing = (last - first) / 12.0;
        let (mut profile, mut count) = ([0.0; 13], 0.0);
        for along in self.marker_side[axis].min(PROFILE_START).ceil() as i32..=self.arm[axis] as i32
        {
            let section: [f32; 13] = std::array::from_fn(|i| {
                let mut at = centre;
                at[axis] += direction * along as f32;
                at[other] += direction * self.expected.marker_sign * (first + spacing * i as f32);
                patch.value(at[0], at[1]) * self.expected.polarity
            });
            if section.iter().all(|value| value.is_finite()) {
                profile = std::array::from_fn(|i| profile[i] + section[i]);
                count += 1.0;
            }
        }
        let rise = profile[12] - profile[0];
        let steps = profile.windows(2).map(|pair| pair[1] - pair[0]);
        let steepest = steps.fold(0.0, f32::max);
        Edge {
            contrast: rise / count,
            width: rise * spacing / (steepest * std::f32::consts::TAU.sqrt()),
        }
    }
}
