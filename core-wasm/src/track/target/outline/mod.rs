//! A bare body, from a few clicks along its middle. Its chain is its base, its middle and its tip.

mod body_color;
mod first;
mod march;
mod spine;
mod strip;

use nalgebra::{Matrix2, Vector2};
use serde::Deserialize;
use tsify::Tsify;

use super::markers::Dictionary;
use super::{Action, Followed, Follower, Kind};
use crate::geometry::Point;
use crate::image::color_pyramid::ColorPicture;
use crate::track::capture::{Capture, OutOfMemory};
use crate::track::finder::Found;
use crate::track::observation::{CENTERLINE_STEPS, Centerline};
use crate::track::ranking::Ranking;
use crate::track::roles::RoleGap;
use body_color::BodyColor;
use march::March;
use spine::{Prior, Spine};
use strip::{Fit, Grid};

/// The base is sought within so many thirds of a width: when it was just seen, and when not.
const NEAR_REACH: i32 = 1;
const WIDE_REACH: i32 = 14;
/// A fit that misses by less than this many times the last one needs no search.
const PLAIN_MISFIT: f64 = 1.15;
/// The standard deviation of the length, as a share of the first.
const USUAL_STRETCH: f64 = 0.05;
/// A stretch of the body that has changed more than this is hidden, or is something else.
const MOST_CHANGE: f32 = 0.5;
/// Colours are not learnt from a frame that keeps less than this share of their separation: something
/// else is among them.
const KEPT_SEPARATION: f64 = 0.7;
/// A body with a hidden tip looks like a shorter one. So it may shrink by no more than this share,
/// besides what bending about one of its sides explains.
const MOST_SHRINKING: f64 = 0.07;
/// Most of its error is steady. What scatters from frame to frame is about this share of a column.
const NOISE: f64 = 0.05;
/// Its middle is not defined better than this share of its width or these pixels, nor its ends than these.
const MIDDLE_SIGMA: f64 = 0.01;
const MIDDLE_SIGMA_PX: f64 = 0.2;
const END_SIGMA_PX: f64 = 1.0;

#[derive(Clone, Debug, Deserialize, Tsify)]
pub struct Outline {
    /// Along its middle in the first frame, from the base to the tip.
    pub clicks: Vec<Point>,
}

impl Kind for Outline {
    fn point_count(&self) -> usize {
        3
    }

    fn follower(&self, _: &Dictionary, _: Option<f64>) -> Box<dyn Follower> {
        Box::new(OutlineFollower {
            clicks: self.clicks.iter().map(|&click| click.into()).collect(),
            body: None,
            uncorrected: None,
        })
    }
}

struct OutlineFollower {
    clicks: Vec<Vector2<f64>>,
    /// From the first frame on.
    body: Option<Body>,
    /// As it was before a correction. It takes over again once it fits, so that readings keep their zero.
    uncorrected: Option<Body>,
}

struct Body {
    grid: Grid,
    template: Vec<f32>,
    first: Spine,
    /// Of the first frame's turn, which every later one inherits.
    first_variance: f64,
    /// These three as they were last read.
    last: Spine,
    last_misfit: f64,
    color: BodyColor,
    /// Where it is sought.
    start: Spine,
    is_lost: bool,
}

impl Follower for OutlineFollower {
    fn follow(&mut self, capture: &Capture, _: &[Found]) -> Result<Followed, OutOfMemory> {
        let mut fit = match &mut self.body {
            Some(body) => body.follow(capture),
            None => self.begin(capture).ok_or(RoleGap::Featureless { role: 0 }),
        };
        if let (Ok(now), Some(first)) = (&fit, &mut self.uncorrected)
            && let Some(again) = first.follow_from(now.spine, capture)
        {
            (fit, self.body) = (Ok(again), self.uncorrected.take());
        }
        Ok(match (fit, &self.body) {
            (Ok(fit), Some(body)) => body.observe(&fit, capture),
            (fit, _) => Followed::of_points(fit.map(|_| Vec::new()), &capture.format),
        })
    }

    fn act(&mut self, action: Action) {
        if let Some(body) = &mut self.body {
            body.is_lost |= matches!(action, Action::NewSearch | Action::Skip);
        }
    }

    fn correct(&mut self, capture: &Capture, clicks: &[Vector2<f64>]) {
        self.clicks = clicks.to_vec();
        let old = self.body.take();
        if self.begin(capture).is_none() {
            self.body = old;
        } else if self.uncorrected.is_none() {
            self.uncorrected = old;
        }
    }
}

impl OutlineFollower {
    fn begin(&mut self, capture: &Capture) -> Option<Fit> {
        let (grid, color, fit) = first::find(capture.colors, &self.clicks)?;
        self.body = Some(Body {
            template: grid.cut(capture.colors.level(grid.column_px), &color, &fit.spine),
            grid,
            first: fit.spine,
            first_variance: fit.step.turn_variance(),
            last: fit.spine,
            last_misfit: 0.0,
            color,
            start: fit.spine,
            is_lost: false,
        });
        Some(fit)
    }
}

impl Body {
    fn follow(&mut self, capture: &Capture) -> Result<Fit, RoleGap> {
        let picture = capture.colors.level(self.grid.column_px);
        let reach = if self.is_lost || capture.is_unrelated {
            WIDE_REACH
        } else {
            NEAR_REACH
        };
        let color = self.color.in_the_light_of(picture);
        let fit = self.find(picture, &color, reach);
        self.is_lost = true;
        let fit = fit.ok_or(RoleGap::Missing {
            roles: vec![0, 1, 2],
        })?;
        let roles = self.hidden_roles(picture, &color, &fit.spine);
        if roles.len() < 2 {
            // While most of it shows, it is followed, so that nothing like it takes its place.
            self.start = fit.spine;
            self.start.length_px = self.last.length_px;
        }
        if !roles.is_empty() {
            return Err(RoleGap::Missing { roles });
        }
        (self.start, self.last, self.last_misfit, self.is_lost) =
            (fit.spine, fit.spine, fit.misfit, false);
        let learnt = BodyColor::learn(picture, &fit.spine, self.grid.width_px);
        let kept = learnt.filter(|new| new.separation > KEPT_SEPARATION * color.separation);
        self.color = kept.unwrap_or(self.color);
        Ok(fit)
    }

    /// Its own fit, if that lies on this spine: anywhere else is what the user has corrected.
    fn follow_from(&mut self, spine: Spine, capture: &Capture) -> Option<Fit> {
        (self.start, self.last) = (spine, spine);
        (self.last_misfit, self.is_lost) = (f64::INFINITY, false);
        let fit = self.follow(capture).ok()?;
        let [own, given] = [fit.spine, spine].map(|spine| spine.stations(CENTERLINE_STEPS));
        let mut misses = (own.iter().zip(given)).map(|(a, b)| (a.place - b.place).norm());
        misses
            .all(|px| px < self.grid.width_px / 2.0)
            .then_some(fit)
    }

    /// A fit from where it last was or, if that is worse than the last, a better one from a fresh search.
    fn find(&self, picture: &ColorPicture, color: &BodyColor, reach: i32) -> Option<Fit> {
        let (grid, template) = (&self.grid, &self.template[..]);
        let march = March {
            picture,
            color,
            grid,
            template,
        };
        let stretch_px = USUAL_STRETCH * self.first.length_px;
        let fit = |start: Spine| {
            let prior = Prior {
                width_px: grid.width_px,
                base: (start.base, [stretch_px.min(grid.width_px / 2.0); 2]),
                length_px: (self.first.length_px, stretch_px),
            };
            grid.fit(picture, color, Some(template), &start, &prior)
        };
        let followed = fit(self.start);
        let is_plain = |fit: &Fit| fit.misfit < self.last_misfit * PLAIN_MISFIT;
        if reach == NEAR_REACH && followed.as_ref().is_some_and(is_plain) {
            return followed;
        }
        let fresh = march.from(&self.start, reach).and_then(fit);
        followed.into_iter().chain(fresh).least_by(|fit| fit.misfit)
    }

    /// Those of its base, middle and tip that do not look as they did.
    fn hidden_roles(&self, picture: &ColorPicture, color: &BodyColor, spine: &Spine) -> Vec<usize> {
        let seen = self.grid.cut(picture, color, spine);
        let changes = self.grid.changes(&self.template, &seen);
        let unlike = (0..changes.len()).filter(|&i| changes[i] > MOST_CHANGE);
        let mut roles: Vec<usize> = unlike.map(|i| 3 * i / changes.len()).collect();
        let stations = spine.stations(CENTERLINE_STEPS);
        let turned = (spine.turn() - self.last.turn()).abs();
        let shrinking = self.shrinking(spine, &self.last, turned);
        let is_short = shrinking.max(self.shortfall(spine)) > MOST_SHRINKING;
        let is_cut = stations[1..]
            .iter()
            .any(|one| !picture.holds(one.place, 0.0));
        roles.extend((is_cut || is_short).then_some(2));
        roles.dedup();
        roles
    }

    /// The share of its first length that it has lost, and that unbending does not explain.
    fn shortfall(&self, spine: &Spine) -> f64 {
        let unbending = (self.first.turn().abs() - spine.turn().abs()).max(0.0);
        self.shrinking(spine, &self.first, unbending)
    }

    fn shrinking(&self, spine: &Spine, earlier: &Spine, unbending: f64) -> f64 {
        (1.0 - (spine.length_px + unbending * self.grid.width_px / 2.0) / earlier.length_px)
            .max(0.0)
    }

    fn observe(&self, fit: &Fit, capture: &Capture) -> Followed {
        // The steps between those that are kept make the places exact.
        let all = fit.spine.stations(8 * CENTERLINE_STEPS);
        let end_px = END_SIGMA_PX.hypot(self.shortfall(&fit.spine) * self.first.length_px / 2.0);
        let chain = [0, 4, 8].map(|eighths| &all[eighths * CENTERLINE_STEPS]);
        let noise = Matrix2::identity() * (NOISE * self.grid.column_px).powi(2);
        let points = chain.map(|one| Some((one.place, noise)));
        let ray = |one: &spine::Station| {
            let [place, ahead] =
                [0.0, 0.1].map(|along| capture.format.undistorted(one.at(along, 0.0)));
            Some([place?, ahead?])
        };
        let of_ends = 2.0 * (fit.spine.turn() * end_px / fit.spine.length_px).powi(2);
        let middle_px = MIDDLE_SIGMA_PX.hypot(MIDDLE_SIGMA * self.grid.width_px);
        let centerline = |tangents| Centerline {
            tangents,
            bend_variance: fit.step.bend_variance(chain, [end_px, middle_px].into()),
            turn_variance: self.first_variance + fit.step.turn_variance() + of_ends,
        };
        let tangents: Option<_> = all.iter().step_by(8).map(ray).collect();
        Followed {
            centerline: tangents.map(centerline),
            ..Followed::of_points(Ok(points.into()), &capture.format)
        }
    }
}
