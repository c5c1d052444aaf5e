//! Why a candidate did not become a detection.

use serde::Serialize;
use tsify::Tsify;

/// In the order of the stages, so the greater of two came nearer to being a marker.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Rejection {
    /// The outline is not the target's: a quadrilateral, or an ellipse for round spots.
    Shape,
    /// A cell would be narrower than a pixel.
    TooSmall,
    /// It is dark throughout.
    Solid,
    /// A side has no straight edge from dark to light.
    Edges,
    /// No dark border lies inside a light margin; or a spot or its ring is uneven.
    Border,
    /// No code of the dictionary is within the Hamming distance that may be corrected.
    UnknownCode,
    /// A corner lies outside the picture, or beyond what the lens model covers.
    OutsidePicture,
    /// The fit ran away, or did not converge.
    Diverged,
    /// The residuals are too large for the evidence that speaks for the marker.
    Residual,
    /// The fit shows cells of the other colour.
    WrongCells,
    /// The margin is too thin or too dark.
    Margin,
    /// Too much of it is hidden.
    Covered,
    /// The visible cells fit another id, or another turn of this one, as well.
    Ambiguous,
}

/// Passes if `holds`, and rejects otherwise.
pub fn require(holds: bool, otherwise: Rejection) -> Result<(), Rejection> {
    if holds { Ok(()) } else { Err(otherwise) }
}
