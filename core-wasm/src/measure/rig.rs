//! What the user has told of the rig, and how it is to be measured.

use nalgebra::Vector3;
use serde::{Deserialize, Serialize};
use tsify::Tsify;

use crate::geometry::Point;
use crate::track::target::markers::Dictionary;
use crate::track::target::{Kind, Target};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Perspective {
    Auto,
    Manual,
    Off,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Motion {
    Planar,
    Spatial,
    /// In a survey, where only the camera moves.
    #[serde(skip)]
    AtRest,
}

/// What earlier footage has taught of one marker. Each value comes with its standard uncertainty.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize, Tsify)]
#[serde(rename_all = "camelCase", default)]
pub struct MarkerPrior {
    /// Its side, as a share of the geometric mean of the chain's.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[tsify(optional)]
    pub relative_size: Option<[f64; 2]>,
    /// About its own x and y axes, then the uncertainty.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[tsify(optional)]
    pub lean_deg: Option<[f64; 3]>,
}

/// Markers along an actuator, base first; two, on the links of a hinge; or one alone.
#[derive(Clone, Debug, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Chain {
    pub target: Target,
    /// Towards the camera, one for each marker.
    #[tsify(optional)]
    pub heights_mm: Option<Vec<f64>>,
    /// One for each marker, or none.
    pub markers: Vec<MarkerPrior>,
    /// The direction of the base in the second marker's square, which tells equal ends apart.
    #[tsify(optional)]
    pub base_bearing_deg: Option<f64>,
    /// Of a hinge in space, where earlier frames have shown it.
    #[serde(skip)]
    pub hinge_axis: Option<[f64; 3]>,
}

impl Chain {
    /// A hinge's axis before its motion has shown it. In space that only settles the sign: the
    /// first marker's x, y and z are all positive.
    pub fn first_hinge_axis(&self, motion: Motion) -> Vector3<f64> {
        match motion {
            Motion::Spatial if self.target.point_count() == 2 => {
                Vector3::from(self.hinge_axis.unwrap_or([1.0, 0.7, 2.0])).normalize()
            }
            _ => Vector3::z(),
        }
    }

    pub fn is_surveyed(&self) -> bool {
        self.markers
            .iter()
            .any(|marker| marker.relative_size.is_some())
    }
}

/// Two pixels of the first frame that lie a known length apart in the plane of bending.
#[derive(Clone, Copy, Debug, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Ruler {
    pub ends: [Point; 2],
    pub length_mm: f64,
}

#[derive(Clone, Debug, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Rig {
    pub chains: Vec<Chain>,
    pub dictionary: Dictionary,
    pub reference_ids: [usize; 4],
    #[tsify(optional)]
    pub reference_size_mm: Option<[f64; 2]>,
    /// The corners of a rectangle in the plane of bending, in place of reference markers.
    #[tsify(optional)]
    pub reference_points: Option<[Point; 4]>,
    #[tsify(optional)]
    pub scale: Option<Ruler>,
    /// The side of the chains' markers.
    #[tsify(optional)]
    pub marker_size_mm: Option<f64>,
    pub perspective: Perspective,
    pub motion: Motion,
}

impl Rig {
    /// Whether any chain is of printed patterns.
    pub fn has_patterns(&self) -> bool {
        let is_printed = |chain: &Chain| chain.target.pattern(0, &self.dictionary).is_some();
        self.chains.iter().any(is_printed)
    }

    fn point_counts(&self) -> impl Iterator<Item = usize> {
        self.chains.iter().map(|chain| chain.target.point_count())
    }

    pub fn has_lone_marker(&self) -> bool {
        self.point_counts().any(|count| count == 1)
    }

    /// Whether every chain is a pair of markers.
    pub fn is_of_hinges(&self) -> bool {
        self.point_counts().all(|count| count == 2)
    }

    /// The number of a chain's base, counting through all chains.
    pub fn first_marker(&self, chain: usize) -> usize {
        self.point_counts().take(chain).sum()
    }

    /// The reference's corners in plane units, in which its area is 1. `sense` is 1 if they run
    /// clockwise in the picture, and -1 if not.
    pub fn reference_corners(&self, sense: f64) -> [[f64; 2]; 4] {
        let [across, down] = self.reference_size_mm.unwrap_or([1.0; 2]);
        let width = (across / down).sqrt();
        let height = sense / width;
        [[0.0, 0.0], [width, 0.0], [width, height], [0.0, height]]
    }

    /// The length of a unit in which the markers have this side, if only their size is known.
    pub fn unit_mm_by_side(&self, side: f64) -> Option<f64> {
        let size = self.marker_size_mm?;
        (self.reference_size_mm.is_none() && side > 0.0).then(|| size / side)
    }

    /// The length of a plane unit, if the reference's size is known.
    pub fn unit_mm(&self) -> Option<f64> {
        self.reference_size_mm
            .map(|[width, height]| (width * height).sqrt())
    }
}
