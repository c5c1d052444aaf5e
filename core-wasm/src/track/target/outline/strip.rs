//! The picture along a spine, straightened, and the fit of a spine to how that strip first looked.

use nalgebra::Vector3;

use super::body_color::BodyColor;
use super::spine::{Prior, Pull, Spine, Station, Step};
use crate::geometry::unit;
use crate::image::color_pyramid::ColorPicture;
use crate::statistics::median;

/// The body is so many columns wide, if it has the pixels, and at most so many rows long.
const COLUMNS: f64 = 12.0;
const MOST_ROWS: f64 = 160.0;
/// The strip reaches this share of the width beyond the sides and the ends, and two columns more.
const MARGIN: f64 = 0.35;
/// For each stage of a fit: the passes of binomial smoothing, and the most steps.
const STAGES: [(usize, usize); 2] = [(6, 4), (1, 6)];
/// A stage ends when no station moves by more than this share of a column.
const SETTLED: f64 = 0.02;
/// Shading and shadows move the body's middle by about this share of its width, without a residual.
const LEAST_SCATTER: f64 = 0.003;
/// This share of a change in its looks, as when ribs swell, is taken for a shift of its middle.
const CHANGE_AS_SHIFT: f64 = 0.12;
/// A station with this many times the usual residuals counts half.
const ODD_STATION: f64 = 6.0;
/// Shading is not symmetric, so for the mirror image all above this share is the body alike.
const SILHOUETTE: f32 = 0.85;
/// A residual of this share of the body's contrast counts half.
const OUTLIER: f32 = 0.4;

/// The layout of a strip: rows from before the base to beyond the tip.
#[derive(Clone, Copy)]
pub struct Grid {
    pub width_px: f64,
    pub column_px: f64,
    row_px: f64,
    /// The rows from the base to the tip, and those beyond each.
    steps: usize,
    margin: usize,
    /// The columns on each side of the middle one.
    pub reach: usize,
}

pub struct Fit {
    pub spine: Spine,
    /// The last, for its covariance.
    pub step: Step,
    /// The robust mean square of the residuals.
    pub misfit: f64,
}

impl Grid {
    pub fn new(length_px: f64, width_px: f64) -> Self {
        let column_px = (width_px / COLUMNS).min(length_px / 40.0).max(1.0);
        let steps = (length_px / column_px).clamp(8.0, MOST_ROWS) as usize;
        let row_px = length_px / steps as f64;
        let margin_px = MARGIN * width_px + 2.0 * column_px;
        Self {
            width_px,
            column_px,
            row_px,
            steps,
            margin: (margin_px.min(length_px / 8.0) / row_px).ceil() as usize,
            reach: ((width_px / 2.0 + margin_px) / column_px).ceil() as usize,
        }
    }

    fn columns(&self) -> usize {
        2 * self.reach + 1
    }

    /// The row at a share of the body's length.
    pub fn row<'a>(&self, strip: &'a [f32], share: f64) -> &'a [f32] {
        let row = (self.margin as f64 + share.min(1.0) * self.steps as f64).round() as usize;
        &strip[row * self.columns()..][..self.columns()]
    }

    /// A row's station, and how far beyond that it lies.
    fn station_of(&self, row: usize) -> (usize, f64) {
        let station = row.saturating_sub(self.margin).min(self.steps);
        let rows_beyond = row as f64 - (self.margin + station) as f64;
        (station, rows_beyond * self.row_px)
    }

    pub fn across_px(&self, column: usize) -> f64 {
        (column as f64 - self.reach as f64) * self.column_px
    }

    pub fn cut(&self, picture: &ColorPicture, color: &BodyColor, spine: &Spine) -> Vec<f32> {
        self.cut_at(picture, color, &spine.stations(self.steps))
    }

    fn cut_at(&self, picture: &ColorPicture, color: &BodyColor, stations: &[Station]) -> Vec<f32> {
        let mut strip = Vec::new();
        for (station, along) in (0..=self.steps + 2 * self.margin).map(|row| self.station_of(row)) {
            let middle = stations[station].at(along, 0.0);
            let normal = unit(stations[station].direction + std::f64::consts::FRAC_PI_2);
            let share = |column| color.share(picture, middle + normal * self.across_px(column));
            strip.extend((0..self.columns()).map(share));
        }
        strip
    }

    pub fn smoothed(&self, strip: &[f32], passes: usize) -> Vec<f32> {
        let (mut strip, mut before) = (strip.to_vec(), Vec::new());
        // The outer columns take in each other, and both lie beside the body.
        for by in [1, self.columns()].repeat(passes) {
            before.clone_from(&strip);
            let triples = before.iter().zip(&before[by..]).zip(&before[2 * by..]);
            for (out, ((a, b), c)) in strip[by..].iter_mut().zip(triples) {
                *out = 0.25 * (a + c) + 0.5 * b;
            }
        }
        strip
    }

    /// Fits a spine so that its strip is like `template` or, without one, like its own mirror image.
    pub fn fit(
        &self,
        picture: &ColorPicture,
        color: &BodyColor,
        template: Option<&[f32]>,
        start: &Spine,
        prior: &Prior,
    ) -> Option<Fit> {
        let (mut spine, mut fit) = (*start, None);
        for (passes, most_steps) in STAGES {
            let given = template.map(|template| self.smoothed(template, passes));
            for _ in 0..most_steps {
                let stations = spine.stations(self.steps);
                let mut seen = self.cut_at(picture, color, &stations);
                if template.is_none() {
                    for share in &mut seen {
                        *share = share.min(SILHOUETTE);
                    }
                }
                let seen = self.smoothed(&seen, passes);
                let wanted = given.clone().unwrap_or_else(|| self.symmetric(&seen));
                let pulls = self.pulls(&wanted, &seen);
                let rough = spine.step(&stations, &pulls, self.variance(&pulls, |_| 0.0), prior)?;
                let variance = self.variance(&pulls, |i| stations[i].moved_by(&rough).y);
                let step = spine.step(&stations, &pulls, variance, prior)?;
                let moves = stations.iter().map(|one| one.moved_by(&step).xy().norm());
                let is_settled =
                    moves.fold(0.0, f64::max) < SETTLED * self.column_px * passes as f64;
                spine = spine.after(&step);
                let misfit = misfit(&wanted, &seen);
                fit = Some(Fit {
                    spine,
                    step,
                    misfit,
                });
                if is_settled {
                    break;
                }
            }
        }
        fit
    }

    fn symmetric(&self, strip: &[f32]) -> Vec<f32> {
        let rows = strip.chunks(self.columns());
        let pairs = rows.flat_map(|row| row.iter().zip(row.iter().rev()));
        pairs.map(|(a, b)| 0.5 * (a + b)).collect()
    }

    fn pulls(&self, wanted: &[f32], seen: &[f32]) -> Vec<Pull> {
        let (mut pulls, columns) = (vec![Pull::default(); self.steps + 1], self.columns());
        for row in 1..self.steps + 2 * self.margin {
            let (station, along) = self.station_of(row);
            for column in 1..columns - 1 {
                let i = row * columns + column;
                // The mean of both gradients converges from further off than either.
                let slope = |by: usize, px: f64| {
                    f64::from(wanted[i + by] - wanted[i - by] + seen[i + by] - seen[i - by])
                        / (4.0 * px)
                };
                let (x, y) = (slope(columns, self.row_px), slope(1, self.column_px));
                let by = Vector3::new(x, y, y * along - x * self.across_px(column));
                let residual = wanted[i] - seen[i];
                let weight = f64::from(1.0 / (1.0 + (residual / OUTLIER).powi(2)));
                pulls[station].hessian += by * weight * by.transpose();
                pulls[station].gradient += by * (weight * f64::from(residual));
                pulls[station].cost += weight * f64::from(residual * residual);
            }
        }
        // Where something else touches the body, no shift explains a station's residuals.
        let usual = ODD_STATION * median(pulls.iter().map(Pull::unexplained)) + 0.01;
        for pull in &mut pulls {
            let weight = 1.0 / (1.0 + (pull.unexplained() / usual).powi(2));
            pull.hessian *= weight;
            pull.gradient *= weight;
            pull.cost *= weight;
        }
        pulls
    }

    /// Of the pulls, from how they scatter across the body once each station has `moved`. Those within
    /// half a width of each other count as one.
    fn variance(&self, pulls: &[Pull], moved: impl Fn(usize) -> f64) -> f64 {
        let square = |(i, pull): (usize, &Pull)| {
            let (stiffness, force) = (pull.hessian.m22 + 1e-9, pull.gradient.y);
            (force - stiffness * moved(i)).powi(2) / stiffness
                + CHANGE_AS_SHIFT * pull.unexplained()
                + stiffness * (LEAST_SCATTER * self.width_px).powi(2)
        };
        let mean = pulls.iter().enumerate().map(square).sum::<f64>() / pulls.len() as f64;
        // Rounding alone leaves the least.
        (mean + 1e-5) * (self.width_px / 2.0 / self.row_px).max(4.0)
    }

    /// For each stretch of half a width, from the base: the variance of two strips' difference over that
    /// of the strips. It is 1 where one shows the body and the other nothing.
    pub fn changes(&self, wanted: &[f32], seen: &[f32]) -> Vec<f32> {
        let rows = ((self.width_px / 2.0 / self.row_px) as usize).clamp(3, self.steps.max(18) / 6);
        let [wanted, seen] = [wanted, seen].map(|strip| self.smoothed(strip, 3));
        // What lies beyond the ends is not the body's.
        let body = self.margin * self.columns()..(self.margin + self.steps) * self.columns();
        let squares = |values: &[f32]| nalgebra::DVectorView::from(values).variance();
        // A faint stretch says little.
        let least = 0.25 * squares(&wanted[body.clone()]);
        let of_stretch = |(wanted, seen): (&[f32], &[f32])| {
            let difference: Vec<f32> = wanted.iter().zip(seen).map(|(a, b)| a - b).collect();
            squares(&difference) / squares(wanted).max(squares(seen)).max(least)
        };
        let [wanted, seen] =
            [&wanted, &seen].map(|strip| strip[body.clone()].chunks(rows * self.columns()));
        wanted.zip(seen).map(of_stretch).collect()
    }
}

pub fn misfit(wanted: &[f32], seen: &[f32]) -> f64 {
    let cost = |(a, b): (&f32, &f32)| (a - b).powi(2) / (1.0 + ((a - b) / OUTLIER).powi(2) / 2.0);
    f64::from(wanted.iter().zip(seen).map(cost).sum::<f32>()) / wanted.len() as f64
}
