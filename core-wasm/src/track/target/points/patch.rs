//! One clicked point: how large a patch round it is, and where that patch is in a later frame.

use std::f64::consts::PI;
use std::rc::Rc;

use nalgebra::{Matrix2, Rotation2, Vector2};

use super::search::{Probe, Scope};
use super::template::{Match, Template, Warp};
use crate::image::color_pyramid::ColorPyramid;
use crate::track::linkage::{Candidate, Trace};

/// The least radius: in pixels, and as a share of the picture's width.
const LEAST_RADIUS_PX: f64 = 11.0;
const LEAST_RADIUS: f64 = 0.011;
/// A patch grows to hold a large mark, up to this share of a link.
const MOST_RADIUS: f64 = 0.25;
/// It stops growing once it has this share of the texture that any size has.
const HELD: f64 = 0.3;
/// More pixels give a surer place, but may show a background that changes. So a patch this many times
/// as wide has the last word only where it fits cleanly.
const WIDER: f64 = 1.3;
/// A template's radius has at least so many of its pixels: the fine one's, and the coarse one's.
const FINE_PIXELS: f64 = 8.0;
const COARSE_PIXELS: f64 = 4.0;
/// Less texture than this, in levels, is noise; and less than this share of the other direction's is
/// an edge, along which the point would slide.
const LEAST_TEXTURE: f64 = 14.0;
const LEAST_ISOTROPY: f64 = 0.15;
/// Interpolation and a codec move a patch by about this without a residual.
const UNSEEN_PX: f64 = 0.03;
/// The lengths of smear that are tried, in radii.
const SMEARS: [f64; 5] = [0.25, 0.45, 0.7, 1.05, 1.5];
/// A match whose misfit is less than the first is as good as a codec leaves it. With more than the
/// second it is none.
const CLEAN_MISFIT: f64 = 0.1;
const MOST_MISFIT: f64 = 0.65;
/// The cost of a match for each e-fold by which its misfit exceeds the usual one: where it was
/// expected, and elsewhere, where a search turns up whatever is most alike.
const MISFIT_COST: f64 = 5.0;
const SEARCHED_MISFIT_COST: f64 = 11.0;
/// So many peaks near a correcting click are fitted.
const CLICK_TRIES: usize = 6;

pub struct Patch {
    /// The frame in which it was clicked.
    first: Rc<ColorPyramid>,
    click: Vector2<f64>,
    pub click_sigma_px: f64,
    pub radius_px: f64,
    probe: Probe,
    coarse: Template,
    fine: Template,
    wider: Template,
    /// As it was last found.
    pub last: Warp,
    usual_misfit: f64,
    /// In this frame.
    pub matches: Vec<Match>,
}

impl Patch {
    /// The smallest that holds most of what there is to follow. `None` if there is nothing.
    pub fn new(
        first: &Rc<ColorPyramid>,
        click: Vector2<f64>,
        click_sigma_px: f64,
        width_px: f64,
        link_px: f64,
    ) -> Option<Self> {
        let template = |radius_px: f64, pixels: f64| {
            Template::new(first, click, radius_px, pixels, Vector2::zeros())
        };
        let textured = |radius_px: f64| {
            let [least, most] = template(radius_px, COARSE_PIXELS).texture();
            (least >= LEAST_TEXTURE.max(LEAST_ISOTROPY * most)).then_some((radius_px, least))
        };
        let least_px = LEAST_RADIUS_PX.max(LEAST_RADIUS * width_px);
        let radii = (0..4).map(|step| least_px * 1.4f64.powi(step));
        let radii = radii.filter(|&radius_px| radius_px <= least_px.max(MOST_RADIUS * link_px));
        let textures: Vec<_> = radii.filter_map(textured).collect();
        let best = textures.iter().map(|one| one.1).fold(0.0, f64::max);
        let &(radius_px, _) = textures.iter().find(|one| one.1 >= HELD * best)?;
        Some(Self {
            first: Rc::clone(first),
            click,
            click_sigma_px,
            radius_px,
            matches: Vec::new(),
            probe: Probe::new(first, click, radius_px),
            coarse: template(radius_px, COARSE_PIXELS),
            wider: template(WIDER * radius_px, WIDER * FINE_PIXELS),
            fine: template(radius_px, FINE_PIXELS),
            last: Warp {
                center: click,
                linear: Matrix2::identity(),
            },
            usual_misfit: CLEAN_MISFIT,
        })
    }

    /// Adds to `matches` what is found in a scope; if there are none yet, at its centre first.
    pub fn find(&mut self, colors: &ColorPyramid, scope: &Scope, tries: usize) {
        let mut matches = std::mem::take(&mut self.matches);
        let expected = Warp {
            center: scope.center,
            linear: Rotation2::new(scope.turn[0] - self.last.turn()) * self.last.linear,
        };
        let starts = self.probe.search(colors, scope, tries).into_iter();
        let mut rough: Vec<_> = starts
            .filter_map(|start| self.coarse.fit(colors, start))
            .collect();
        rough.sort_by(|a, b| a.misfit.total_cmp(&b.misfit));
        let starts = rough.iter().take(tries.div_ceil(3)).map(|one| one.warp);
        for start in (matches.is_empty().then_some(expected).into_iter()).chain(starts) {
            let is_same = |a: &Warp, b: &Warp| (a.center - b.center).norm() < self.radius_px / 2.0;
            let is_done = |one: &Match| is_same(&one.warp, &start) && one.misfit < CLEAN_MISFIT;
            if matches.iter().any(is_done) {
                continue;
            }
            let Some(found) = self.refine(colors, start) else {
                continue;
            };
            let is_found = |one: &&mut Match| is_same(&one.warp, &found.warp);
            match matches.iter_mut().find(is_found) {
                Some(same) if found.misfit < same.misfit => *same = found,
                Some(_) => (),
                None => matches.push(found),
            }
        }
        self.matches = matches;
    }

    /// Takes it to be at a click, and says whether it still looks there as it first did.
    pub fn moves_to(&mut self, colors: &ColorPyramid, click: Vector2<f64>) -> bool {
        let scope = Scope {
            center: click,
            reach_px: self.radius_px / 2.0,
            turn: [self.last.turn(), PI],
            allows: &|_| true,
        };
        self.last.center = click;
        self.matches.clear();
        self.find(colors, &scope, CLICK_TRIES);
        let is_there = |one: &Match| {
            (one.warp.center - click).norm() < scope.reach_px && one.misfit < MOST_MISFIT / 2.0
        };
        let index = self.matches.iter().position(is_there);
        index.inspect(|&index| self.accept(index)).is_some()
    }

    /// Fits it sharp, and then ever more smeared along its way for as long as that fits better.
    fn refine(&self, colors: &ColorPyramid, start: Warp) -> Option<Match> {
        let mut best = self.fine.fit(colors, start);
        let step = start.center - self.last.center;
        for length_px in SMEARS.map(|radii| radii * self.radius_px) {
            let misfit = best.map_or(1.0, |best| best.misfit);
            if length_px > step.norm() || misfit < CLEAN_MISFIT / 2.0 {
                break;
            }
            let smear = Rotation2::new(-start.turn()) * step.normalize() * length_px;
            let template =
                Template::new(&self.first, self.click, self.radius_px, FINE_PIXELS, smear);
            let near = best.filter(|best| best.misfit < MOST_MISFIT);
            match template.fit(colors, near.map_or(start, |best| best.warp)) {
                Some(found) if found.misfit < misfit => best = Some(found),
                _ if misfit < 2.0 * CLEAN_MISFIT => break,
                _ => (),
            }
        }
        let best = best.filter(|best| best.misfit < MOST_MISFIT)?;
        let wider = (best.misfit < 2.0 * CLEAN_MISFIT).then(|| self.wider.fit(colors, best.warp));
        let is_clean = |wider: &Match| wider.misfit < best.misfit + CLEAN_MISFIT / 2.0;
        Some(wider.flatten().filter(is_clean).unwrap_or(best))
    }

    /// One for each of `matches`.
    pub fn candidates(&self, trace: &Trace) -> Vec<Candidate> {
        let candidate = |found: &Match| {
            let miss_px = (found.warp.center - trace.expected()).norm();
            let is_followed = trace.age == 0.0 && miss_px < 1.5 * self.radius_px;
            let weight = if is_followed {
                MISFIT_COST
            } else {
                SEARCHED_MISFIT_COST
            };
            Candidate {
                place: found.warp.center,
                // The first frame has its noise too.
                covariance: 2.0 * found.covariance
                    + Matrix2::identity() * UNSEEN_PX.hypot(self.click_sigma_px).powi(2),
                radius_px: self.radius_px / 2.0,
                cost: weight * (found.misfit / self.usual_misfit).ln().max(0.0),
            }
        };
        self.matches.iter().map(candidate).collect()
    }

    pub fn accept(&mut self, index: usize) {
        let found = self.matches[index];
        self.last = found.warp;
        let misfit = found.misfit.clamp(CLEAN_MISFIT, MOST_MISFIT / 2.0);
        self.usual_misfit += (misfit - self.usual_misfit) / 5.0;
    }
}
