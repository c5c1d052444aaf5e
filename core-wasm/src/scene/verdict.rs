//! Whether the picture decides between a fit and its mirror image, and how well it fixes a pose.

use nalgebra::Matrix3;
use serde::{Deserialize, Serialize};
use tsify::Tsify;

use super::consensus::fit_scene;
use super::{FINE, PlacedMarker, mirror_pose, ranked, refine};
use crate::geometry::{camera::Camera, pnp::PoseFit, pose::angle_between_deg};
use crate::solve::Stop;

/// The tilt of one or two markers rests on their own shape, and real prints are not quite square or
/// flat. These corner errors stand for that, as shares of the side: of any kind, and of the
/// tapering kind, which alone can favour the mirror pose. They suit the worst of three real boards.
const MISSHAPE_SHARE: f64 = 0.004;
const TAPER_SHARE: f64 = 0.0015;
/// The lead that decides, in variances. Noise gives it to the wrong pose 1 time in 30,000.
const DECISIVE_LEAD: f64 = 16.0;
/// Glare or a finger on one corner can fake a decisive lead, but not this one. Only such a lead is
/// believed when it would flip the pose of a moment ago.
const OVERWHELMING_LEAD: f64 = 160.0;
/// Minima closer than this count as one, and the gap goes into the uncertainty.
const SAME_POSE_DEG: f64 = 2.0;
/// Two fits this close have run into the same minimum.
const SAME_MINIMUM_DEG: f64 = 0.04;
/// The last pose chooses if the other is this many times as far from it, and further by this angle
/// plus this many sigmas. So one seen face-on, which cannot say on which side it comes out, never
/// does.
const CLEAR_JUMP_RATIO: f64 = 3.0;
const CLEAR_JUMP_DEG: f64 = 6.0;
const CLEAR_JUMP_SIGMAS: f64 = 5.0;
/// Residuals this many times the detector's variance are a misfit, and not noise.
const MISFIT_VARIANCE_RATIO: f64 = 4.0;
/// Beyond this the linear uncertainty no longer describes the error.
const LARGEST_SIGMA_DEG: f64 = 5.0;
/// Two or three markers can hide a moved one by tilting the pose, and leave little error to show
/// for it. So less uncertainty is accepted from a misfit than from noise.
const LARGEST_MISFIT_SIGMA_DEG: f64 = 1.5;

/// A pose as the library gives it.
#[derive(Clone, Copy, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct PoseRows {
    pub rotation: [[f64; 3]; 3],
    pub translation_cm: [f64; 3],
}

/// A pose with its figures.
#[derive(Clone, Copy, Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct PoseReading {
    pub pose: PoseRows,
    pub rms_px: f64,
    pub sigma_deg: f64,
    pub sigma_cm: f64,
}

/// A pose that was accepted a moment ago.
#[derive(Clone, Copy, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct LastPose {
    pub rotation: [[f64; 3]; 3],
    pub sigma_deg: f64,
}

/// Why no group of markers gives a fit.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub enum NoConsensus {
    /// No marker is a view of a square within the part of the picture that the lens model covers.
    Unusable,
    /// No majority of the markers agrees.
    Disagreement,
    /// Two groups agree as well as each other.
    Tie,
}

/// A scene's pose, or why there is none. Markers are given by their indices.
#[derive(Debug, Serialize, Tsify)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum SceneVerdict {
    Found {
        reading: PoseReading,
        used: Vec<usize>,
    },
    Rejected {
        cause: NoConsensus,
    },
    /// These agree only by a pose that their misfit leaves in doubt.
    Misfit {
        used: Vec<usize>,
    },
    /// Both mirror poses fit.
    #[serde(rename_all = "camelCase")]
    Ambiguous {
        used: Vec<usize>,
        gap_deg: f64,
    },
    #[serde(rename_all = "camelCase")]
    Uncertain {
        limit_deg: f64,
    },
}

/// Both poses of one marker.
#[derive(Debug, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct MarkerVerdict {
    pub best: PoseReading,
    /// Close up, perspective can leave a single minimum; this is then the unrefined mirror image.
    pub mirror: PoseReading,
    pub is_ambiguous: bool,
    pub is_uncertain: bool,
}

/// The errors of a corner's coordinates, judged from the detector, the residuals and the print.
struct CornerNoise {
    corner_count: f64,
    /// As if the print were true.
    picture_px: f64,
    total_px: f64,
    /// The variance of the errors that could favour the wrong mirror pose.
    taper_variance: f64,
    is_misfit: bool,
}

impl CornerNoise {
    fn of(fit: &PoseFit, markers: &[&PlacedMarker]) -> Self {
        let count = markers.len() as f64;
        let variances = markers.iter().map(|m| m.corner_sigma_px().powi(2));
        let expected = variances.sum::<f64>() / count;
        let observed = fit.cost / (8.0 * count - 6.0);
        // Among several markers the excess is mostly misplacement, which four corners share.
        let sharing = if markers.len() > 1 { 4.0 } else { 1.0 };
        let variance = expected + sharing * (observed - expected).max(0.0);
        let side_px = match markers {
            [a] => a.area_px().sqrt(),
            [a, b] => a.area_px().min(b.area_px()).sqrt(),
            _ => 0.0,
        };
        Self {
            corner_count: 4.0 * count,
            picture_px: variance.sqrt(),
            total_px: variance.sqrt().hypot(MISSHAPE_SHARE * side_px),
            taper_variance: variance + (TAPER_SHARE * side_px).powi(2),
            is_misfit: observed > MISFIT_VARIANCE_RATIO * expected,
        }
    }

    /// With the part of its `sigma_deg` that the picture accounts for.
    fn reading(&self, fit: &PoseFit, least_deg: f64) -> (PoseReading, f64) {
        let [deg_per_px, cm_per_px] = fit.unit_sigmas();
        let reading = PoseReading {
            pose: PoseRows {
                rotation: fit.pose.rotation_rows(),
                translation_cm: fit.pose.translation.into(),
            },
            rms_px: (fit.cost / self.corner_count).sqrt(),
            sigma_deg: (self.total_px * deg_per_px).max(least_deg),
            sigma_cm: self.total_px * cm_per_px,
        };
        (reading, (self.picture_px * deg_per_px).max(least_deg))
    }

    /// The angle between two fits, unless the first leads by this many variances.
    fn open_gap_deg(&self, [best, mirror]: &[PoseFit; 2], lead: f64) -> f64 {
        let is_open = mirror.cost - best.cost < lead * self.taper_variance;
        f64::from(is_open) * angle_between_deg(&best.pose.rotation, &mirror.pose.rotation)
    }
}

impl LastPose {
    /// Which of two fits plainly continues it, if any. It only chooses, and adds to no number.
    fn choose(&self, fits: &[PoseFit; 2], noise: &CornerNoise) -> Option<usize> {
        let rotation = Matrix3::from(self.rotation).transpose();
        let [a, b] = [0, 1].map(|i| angle_between_deg(&fits[i].pose.rotation, &rotation));
        let (near, far) = (a.min(b), a.max(b));
        let blur_deg = CLEAR_JUMP_SIGMAS * (self.sigma_deg + noise.reading(&fits[0], 0.0).1);
        let is_clear = far > (CLEAR_JUMP_RATIO * near).max(near + CLEAR_JUMP_DEG + blur_deg);
        is_clear.then_some(usize::from(b < a))
    }
}

/// One robust fit over all corners. `is_rough` says that the places are known to be inexact.
pub fn locate_scene(
    markers: &[PlacedMarker],
    camera: &Camera,
    last: Option<LastPose>,
    is_rough: bool,
) -> SceneVerdict {
    let (fits, used) = match fit_scene(markers, camera) {
        Ok(found) => found,
        Err(cause) => return SceneVerdict::Rejected { cause },
    };
    let members: Vec<_> = used.iter().map(|&i| &markers[i]).collect();
    let noise = CornerNoise::of(&fits[0], &members);
    let undecided_deg = noise.open_gap_deg(&fits, DECISIVE_LEAD);
    let gap_deg = noise.open_gap_deg(&fits, OVERWHELMING_LEAD);
    let by_time =
        (last.filter(|_| gap_deg > SAME_POSE_DEG)).and_then(|last| last.choose(&fits, &noise));
    let (chosen, least_deg) = if undecided_deg > SAME_POSE_DEG {
        (by_time, 0.0)
    } else {
        ((by_time != Some(1)).then_some(0), undecided_deg)
    };
    let (reading, picture_deg) = noise.reading(&fits[chosen.unwrap_or(0)], least_deg);
    let is_alone = used.len() == 1;
    // One marker's misfit has two degrees of freedom, so a sigma from it can be twice too large.
    let is_inflated = noise.is_misfit && is_alone;
    let limit_deg = LARGEST_SIGMA_DEG * if is_inflated { 2.0 } else { 1.0 };
    if noise.is_misfit && !is_alone && !is_rough && picture_deg > LARGEST_MISFIT_SIGMA_DEG {
        SceneVerdict::Misfit { used }
    } else if chosen.is_none() {
        SceneVerdict::Ambiguous { used, gap_deg }
    } else if picture_deg <= limit_deg {
        SceneVerdict::Found { reading, used }
    } else {
        SceneVerdict::Uncertain { limit_deg }
    }
}

/// `None` if the corners are no view of a square's front.
pub fn locate_marker(marker: &PlacedMarker, camera: &Camera) -> Option<MarkerVerdict> {
    let fit = |start, stop| refine(start, &marker.corners, camera, stop);
    let [a, b] = marker.ippe_poses(camera)?.map(|start| fit(start, FINE));
    let fits @ [best, other] = &ranked([a.clone().or(b.clone())?, b.or(a)?]);
    let is_single = angle_between_deg(&best.pose.rotation, &other.pose.rotation) < SAME_MINIMUM_DEG;
    let unrefined = Stop::converged(0);
    let mirror = is_single.then(|| fit(mirror_pose(&best.pose, &marker.corners)?, unrefined));
    let mirror = mirror.flatten();

    let noise = CornerNoise::of(best, &[marker]);
    let gap_deg = noise.open_gap_deg(fits, DECISIVE_LEAD);
    let is_ambiguous = gap_deg > SAME_POSE_DEG;
    let (best, picture_deg) = noise.reading(best, if is_ambiguous { 0.0 } else { gap_deg });
    Some(MarkerVerdict {
        best,
        mirror: noise.reading(mirror.as_ref().unwrap_or(other), 0.0).0,
        is_ambiguous,
        is_uncertain: picture_deg > LARGEST_SIGMA_DEG,
    })
}
