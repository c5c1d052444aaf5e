//! A body's centreline: a base, a length, and its direction along that length as a cubic B-spline.

use nalgebra::{Matrix3, Rotation2, SMatrix, SVector, Vector2, Vector3};

use crate::geometry::{unit, wrapped};
use crate::track::ranking::Ranking;

const SPANS: usize = 8;
const CONTROLS: usize = SPANS + 3;
/// The base's x and y, the length, and the controls.
const UNKNOWNS: usize = 3 + CONTROLS;
/// The standard deviations of the controls' second differences among which the evidence chooses, in
/// radians. With the least, the body bends as an arc.
const ROUGHNESSES: [f64; 8] = [0.0003, 0.001, 0.003, 0.008, 0.02, 0.05, 0.12, 0.3];

type Row = SVector<f64, UNKNOWNS>;
type Square = SMatrix<f64, UNKNOWNS, UNKNOWNS>;

#[derive(Clone, Copy)]
pub struct Spine {
    pub base: Vector2<f64>,
    pub length_px: f64,
    controls: SVector<f64, CONTROLS>,
}

pub struct Station {
    pub place: Vector2<f64>,
    pub direction: f64,
    /// Of its shift along the body, its shift across, and its turn.
    jacobian: SMatrix<f64, 3, UNKNOWNS>,
}

/// Normal equations for one station's shift along, shift across and turn.
#[derive(Clone, Copy, Default)]
pub struct Pull {
    pub hessian: Matrix3<f64>,
    pub gradient: Vector3<f64>,
    /// The sum of the squared residuals.
    pub cost: f64,
}

/// What a spine is expected to be like.
pub struct Prior {
    /// A body cannot wind within twice its width.
    pub width_px: f64,
    /// Each with its standard deviation in pixels; the base's along the body and across it.
    pub base: (Vector2<f64>, [f64; 2]),
    pub length_px: (f64, f64),
}

pub struct Step {
    change: Row,
    covariance: Square,
}

impl Pull {
    /// The part of its cost that no shift along or across would take away.
    pub fn unexplained(&self) -> f64 {
        let of_shift = |k: usize| self.gradient[k].powi(2) / (self.hessian[(k, k)] + 1e-9);
        (self.cost - of_shift(0) - of_shift(1)).max(0.0)
    }
}

impl Station {
    pub fn at(&self, along: f64, across: f64) -> Vector2<f64> {
        let axis = unit(self.direction);
        self.place + axis * along + Vector2::new(-axis.y, axis.x) * across
    }

    /// How a step moves it.
    pub fn moved_by(&self, step: &Step) -> Vector3<f64> {
        self.jacobian * step.change
    }
}

impl Step {
    /// Of the tip's direction against the base's.
    pub fn turn_variance(&self) -> f64 {
        let by = basis(1.0) - basis(0.0);
        by.dot(&(self.covariance * by))
    }

    /// Of the angle between the chords from a base to a middle and on to a tip, if each of those is
    /// also in doubt by so much along the body and across it.
    pub fn bend_variance(&self, chain: [&Station; 3], doubts_px: Vector2<f64>) -> f64 {
        let [first, second] = [0, 1].map(|i| {
            let chord = chain[i + 1].place - chain[i].place;
            Vector2::new(-chord.y, chord.x) / chord.norm_squared()
        });
        let (mut by_unknowns, mut of_doubts) = (Row::zeros(), 0.0);
        for (one, by_place) in chain.into_iter().zip([first, -first - second, second]) {
            let by_shift = Rotation2::new(-one.direction) * by_place;
            by_unknowns += one.jacobian.tr_mul(&by_shift.push(0.0));
            of_doubts += by_shift.component_mul(&doubts_px).norm_squared();
        }
        by_unknowns.dot(&(self.covariance * by_unknowns)) + of_doubts
    }
}

/// The direction's gradient at a share of the length.
fn basis(share: f64) -> Row {
    let span = ((share * SPANS as f64) as usize).min(SPANS - 1);
    let t = share * SPANS as f64 - span as f64;
    let inner = |t: f64| 4.0 + t * t * (3.0 * t - 6.0);
    let weights = [(1.0 - t).powi(3), inner(t), inner(1.0 - t), t.powi(3)];
    let mut row = Row::zeros();
    row.as_mut_slice()[3 + span..][..4].copy_from_slice(&weights);
    row / 6.0
}

impl Spine {
    /// The smoothest that passes two or more places within about `sigma_px`.
    pub fn through(places: &[Vector2<f64>], sigma_px: f64, width_px: f64) -> Self {
        const STATIONS: usize = 48;
        let (mut reached, mut chords) = (vec![0.0], Vec::<[f64; 2]>::new());
        for two in places.windows(2) {
            let (chord, so_far) = (two[1] - two[0], reached[reached.len() - 1]);
            let before = chords.last().map_or(0.0, |last| last[1]);
            let direction = before + wrapped(chord.y.atan2(chord.x) - before);
            chords.push([so_far + chord.norm() / 2.0, direction]);
            reached.push(so_far + chord.norm());
        }
        let length_px = reached[places.len() - 1];
        let control = |i: usize, _| {
            let at = (i as f64 - 1.0) / SPANS as f64 * length_px;
            let next = chords.partition_point(|chord| chord[0] < at).max(1);
            let next = next.min(chords.len() - 1);
            let ([from, a], [to, b]) = (chords[next.saturating_sub(1)], chords[next]);
            if to > from {
                a + (b - a) * (at - from) / (to - from)
            } else {
                a
            }
        };
        let mut spine = Self {
            base: places[0],
            length_px,
            controls: SVector::from_fn(control),
        };
        for _ in 0..3 {
            let (stations, mut pulls) = (spine.stations(STATIONS), [Pull::default(); STATIONS + 1]);
            for (place, reached) in places.iter().zip(&reached) {
                let i = (reached / length_px * STATIONS as f64).round() as usize;
                let off = Rotation2::new(-stations[i].direction) * (place - stations[i].place);
                // Only the ends say how far along they are.
                let along = if i.is_multiple_of(STATIONS) { 1.0 } else { 0.0 };
                let weights = Matrix3::from_diagonal(&[along, 1.0, 0.0].into());
                pulls[i].hessian += weights;
                pulls[i].gradient += weights * off.push(0.0);
            }
            let prior = Prior {
                width_px,
                base: (places[0], [length_px; 2]),
                length_px: (length_px, length_px),
            };
            let step = spine.step(&stations, &pulls, sigma_px * sigma_px, &prior);
            spine = step.map_or(spine, |step| spine.after(&step));
        }
        spine
    }

    /// `count` equal steps apart, and one more for the tip.
    pub fn stations(&self, count: usize) -> Vec<Station> {
        let direction = |row: &Row| row.fixed_rows::<CONTROLS>(3).dot(&self.controls);
        let (mut place, mut by_unknowns) = (self.base, SMatrix::<f64, 2, UNKNOWNS>::identity());
        let station = |i: usize| {
            if i > 0 {
                let middle = basis((i as f64 - 0.5) / count as f64);
                let step = unit(direction(&middle)) * self.length_px / count as f64;
                place += step;
                by_unknowns += Vector2::new(-step.y, step.x) * middle.transpose();
                by_unknowns.set_column(2, &((place - self.base) / self.length_px));
            }
            let own = basis(i as f64 / count as f64);
            let shift = Rotation2::new(-direction(&own)).matrix() * by_unknowns;
            Station {
                place,
                direction: direction(&own),
                jacobian: SMatrix::from_rows(&[
                    shift.row(0).into(),
                    shift.row(1).into(),
                    own.transpose(),
                ]),
            }
        };
        (0..=count).map(station).collect()
    }

    /// The Gauss-Newton step for pulls of this variance, under the likeliest roughness.
    pub fn step(
        &self,
        stations: &[Station],
        pulls: &[Pull],
        variance: f64,
        prior: &Prior,
    ) -> Option<Step> {
        // No step turns it by much more than a radian.
        let (mut hessian, mut gradient) = (Square::zeros(), Row::zeros());
        (3..UNKNOWNS).for_each(|i| hessian[(i, i)] = 0.1);
        for (Station { jacobian, .. }, pull) in stations.iter().zip(pulls) {
            let weighted = (pull.hessian / variance) * jacobian;
            for (by, weighted) in jacobian.row_iter().zip(weighted.row_iter()) {
                hessian.ger(1.0, &by.transpose(), &weighted.transpose(), 1.0);
            }
            gradient += jacobian.tr_mul(&pull.gradient) / variance;
        }
        let (base, [along, across]) = (&stations[0], prior.base.1);
        let off = Rotation2::new(-base.direction) * (prior.base.0 - self.base);
        let (length_px, length_sigma) = prior.length_px;
        for (by, off, sigma) in [
            (base.jacobian.row(0).transpose(), off.x, along),
            (base.jacobian.row(1).transpose(), off.y, across),
            (Row::ith(2, 1.0), length_px - self.length_px, length_sigma),
        ] {
            hessian += by * by.transpose() / (sigma * sigma);
            gradient += by * off / (sigma * sigma);
        }
        let (mut bending, mut own) = (Square::zeros(), Row::zeros());
        for i in 3..UNKNOWNS - 2 {
            let second = Row::ith(i, 1.0) - Row::ith(i + 1, 2.0) + Row::ith(i + 2, 1.0);
            bending += second * second.transpose();
        }
        own.fixed_rows_mut::<CONTROLS>(3).copy_from(&self.controls);
        let most = (self.length_px / SPANS as f64 / (2.0 * prior.width_px)).powi(2);
        let solve = |sigma: f64| {
            let stiffness = bending / (sigma * sigma);
            let pull = gradient - stiffness * own;
            let factor = (hessian + stiffness).cholesky()?;
            let change = factor.solve(&pull);
            let occam = factor.ln_determinant() + 2.0 * (CONTROLS - 2) as f64 * sigma.ln();
            let cost = own.dot(&(stiffness * own)) - pull.dot(&change) + occam;
            Some((cost, change, factor))
        };
        let is_allowed = |&sigma: &f64| sigma <= most.max(ROUGHNESSES[0]);
        let allowed = ROUGHNESSES.into_iter().filter(is_allowed);
        let (_, change, factor) = allowed.filter_map(solve).least_by(|one| one.0)?;
        let covariance = factor.inverse();
        Some(Step { change, covariance }).filter(|_| change[2].abs() < self.length_px / 2.0)
    }

    #[must_use]
    pub fn after(&self, step: &Step) -> Self {
        Self {
            base: self.base + step.change.xy(),
            length_px: self.length_px + step.change[2],
            controls: self.controls + step.change.fixed_rows::<CONTROLS>(3),
        }
    }

    /// The tip's direction against the base's.
    pub fn turn(&self) -> f64 {
        (basis(1.0) - basis(0.0))
            .fixed_rows::<CONTROLS>(3)
            .dot(&self.controls)
    }
}
