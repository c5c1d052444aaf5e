//! Clicked points: whatever lay at some pixels of the first frame. A coloured dot is followed as one.
//! Any other patch is sought where it is expected and, unless it is plainly there, wherever its links
//! can reach.

mod patch;
mod search;
mod template;

use std::f64::consts::PI;
use std::rc::Rc;

use nalgebra::Vector2;
use serde::Deserialize;
use tsify::Tsify;

use super::dots::blobs::Hue;
use super::dots::finder::{Dot, DotFinder};
use super::markers::Dictionary;
use super::{Action, BarePoint, Followed, Follower, Kind};
use crate::geometry::{Point, turn_between};
use crate::image::color_pyramid::ColorPyramid;
use crate::track::capture::{Capture, OutOfMemory};
use crate::track::finder::Found;
use crate::track::linkage::{Candidate, Linkage};
use crate::track::roles::RoleGap;
use patch::Patch;
use search::Scope;

/// A click is on a dot if that is bold, and its radius is at most this share of a link.
const MOST_DOT_RADIUS: f64 = 0.25;
/// A near search reaches so many radii and radians, and fits so many peaks; a wide one, more,
/// and most in a photo, for which there is time.
const NEAR_RADII: f64 = 2.0;
const NEAR_TURN: f64 = 0.5;
const NEAR_TRIES: usize = 3;
const WIDE_TRIES: usize = 12;
const PHOTO_TRIES: usize = 48;
/// A match that costs less than this is plainly the point, and a link that costs more is no link.
const PLAIN_COST: f64 = 3.0;
const MOST_STRAIN_COST: f64 = 9.0;
/// With no point in view, one frame in so many is searched whole, so that a camera keeps its rate.
const BLIND_INTERVAL: u32 = 4;
/// A point that is clicked anew is about this far from the one that was followed until then.
const CLICK_SIGMA_PX: f64 = 1.0;

#[derive(Clone, Debug, Deserialize, Tsify)]
pub struct Points {
    /// In the first frame, base first.
    pub clicks: Vec<Point>,
}

impl Kind for Points {
    fn point_count(&self) -> usize {
        self.clicks.len()
    }

    fn follower(&self, _: &Dictionary, _: Option<f64>) -> Box<dyn Follower> {
        let clicks: Vec<_> = self.clicks.iter().map(|&click| click.into()).collect();
        Box::new(PointFollower {
            linkage: Linkage::new(&clicks),
            marks: Vec::new(),
            spare_marks: clicks.iter().map(|_| None).collect(),
            finder: DotFinder::default(),
            blind_frames: 0,
        })
    }
}

enum Mark {
    /// As it first was, and the candidates for it in this frame.
    Dot(Hue, Dot, Vec<Dot>),
    Patch(Box<Patch>),
}

impl Mark {
    fn is_clicked_anew(&self) -> bool {
        matches!(self, Self::Patch(patch) if patch.click_sigma_px > 0.0)
    }
}

struct PointFollower {
    linkage: Linkage,
    /// None before the first frame.
    marks: Vec<Mark>,
    /// A corrected point's other look, which is tried wherever the one in `marks` is lost.
    spare_marks: Vec<Option<Mark>>,
    finder: DotFinder,
    blind_frames: u32,
}

impl Follower for PointFollower {
    fn follow(&mut self, capture: &Capture, _: &[Found]) -> Result<Followed, OutOfMemory> {
        Ok(Followed::of_points(self.points(capture), &capture.format))
    }

    fn act(&mut self, action: Action) {
        if matches!(action, Action::NewSearch | Action::Skip) {
            self.linkage.lose_track();
        }
    }

    fn correct(&mut self, capture: &Capture, clicks: &[Vector2<f64>]) {
        self.linkage.move_to(clicks);
        self.blind_frames = 0;
        let colors = Rc::new(capture.colors.clone());
        for (role, &click) in clicks.iter().enumerate().take(self.marks.len()) {
            // Its first look says more exactly than a hand which point was meant.
            if let Mark::Patch(patch) = &mut self.marks[role]
                && patch.moves_to(&colors, click)
            {
                continue;
            }
            if let Some(mark) = self.mark_at(capture, &colors, role, CLICK_SIGMA_PX) {
                let old = std::mem::replace(&mut self.marks[role], mark);
                // Of several, the first look is the one that is worth keeping.
                let spare = &mut self.spare_marks[role];
                if spare.as_ref().is_none_or(Mark::is_clicked_anew) {
                    *spare = Some(old);
                }
            }
        }
    }
}

impl PointFollower {
    fn points(&mut self, capture: &Capture) -> Result<Vec<BarePoint>, RoleGap> {
        let is_first = self.marks.is_empty();
        if is_first {
            let (colors, count) = (Rc::new(capture.colors.clone()), self.spare_marks.len());
            let mark = |role| {
                self.mark_at(capture, &colors, role, 0.0)
                    .ok_or(RoleGap::Featureless { role })
            };
            self.marks = (0..count).map(mark).collect::<Result<_, _>>()?;
        } else if capture.is_unrelated {
            self.linkage.lose_track();
        }
        let mut is_blind = self.search(capture, is_first);
        if self.swap_lost_marks() {
            is_blind = self.search(capture, is_first);
        }
        let candidates = self.candidates();
        let (choice, is_unclear) = self.linkage.choose(&candidates);
        let stays_blind = is_blind && choice.contains(&None);
        self.blind_frames = if stays_blind {
            self.blind_frames + 1
        } else {
            0
        };
        for (mark, index) in self.marks.iter_mut().zip(&choice) {
            match (mark, *index) {
                (Mark::Patch(patch), Some(index)) => patch.accept(index),
                (Mark::Dot(_, first, dots), Some(index)) => first.adapt(&dots[index]),
                _ => (),
            }
        }
        self.linkage.advance(&candidates, &choice, is_unclear)
    }

    /// Says whether no point was plainly where it was expected.
    fn search(&mut self, capture: &Capture, is_first: bool) -> bool {
        let roles = 0..self.marks.len();
        self.search_near(capture);
        // The first frame is searched for what only looks like the points.
        let plain = if is_first {
            vec![None; roles.len()]
        } else {
            self.plain_places()
        };
        let is_blind = plain.iter().all(Option::is_none) && !capture.is_unrelated;
        if !is_blind || self.blind_frames.is_multiple_of(BLIND_INTERVAL) {
            for role in roles.filter(|&role| plain[role].is_none()) {
                self.search_wide(capture, role, &plain);
            }
        }
        is_blind
    }

    /// Says whether any point that was not found has another look.
    fn swap_lost_marks(&mut self) -> bool {
        if self.spare_marks.iter().all(Option::is_none) {
            return false;
        }
        let (choice, _) = self.linkage.choose(&self.candidates());
        let mut has_swapped = false;
        for (role, index) in choice.into_iter().enumerate() {
            if let (Some(spare), None) = (&mut self.spare_marks[role], index) {
                std::mem::swap(spare, &mut self.marks[role]);
                has_swapped = true;
            }
        }
        has_swapped
    }

    fn mark_at(
        &mut self,
        capture: &Capture,
        colors: &Rc<ColorPyramid>,
        role: usize,
        sigma_px: f64,
    ) -> Option<Mark> {
        let click = self.linkage.traces[role].expected();
        let link_px = self.linkage.link_px(role);
        let hue = Hue::of(capture.colors.level(4.0).sample(click).to_array());
        let is_clicked = |dot: &Dot| {
            let radii = (dot.rim.center - click).norm()..MOST_DOT_RADIUS * link_px;
            radii.contains(&dot.radius_px) && dot.is_bold()
        };
        let dots = self.finder.find(capture, &[hue]).remove(0);
        if let Some(dot) = dots.into_iter().find(is_clicked) {
            return Some(Mark::Dot(hue, dot, Vec::new()));
        }
        let patch = Patch::new(colors, click, sigma_px, capture.format.width(), link_px)?;
        Some(Mark::Patch(Box::new(patch)))
    }

    fn candidates(&self) -> Vec<Vec<Candidate>> {
        let of_role = |(role, mark): (usize, &Mark)| match mark {
            Mark::Dot(_, first, dots) => dots.iter().map(|dot| dot.as_later(first)).collect(),
            Mark::Patch(patch) => patch.candidates(&self.linkage.traces[role]),
        };
        self.marks.iter().enumerate().map(of_role).collect()
    }

    /// Where each point is, if it was followed there and looks as usual.
    fn plain_places(&self) -> Vec<Option<Vector2<f64>>> {
        let candidates = self.candidates();
        let (choice, _) = self.linkage.choose(&candidates);
        let place = |role: usize| {
            let (found, trace) = (candidates[role][choice[role]?], self.linkage.traces[role]);
            let is_followed = trace.age == 0.0 || found.covers(trace.place);
            (found.cost < PLAIN_COST && is_followed).then_some(found.place)
        };
        (0..choice.len()).map(place).collect()
    }

    fn search_near(&mut self, capture: &Capture) {
        let hue = |mark: &Mark| match mark {
            Mark::Dot(hue, ..) => Some(*hue),
            Mark::Patch(_) => None,
        };
        let hues: Vec<_> = self.marks.iter().filter_map(hue).collect();
        let (mut dots, traces) = (self.finder.find(capture, &hues), &self.linkage.traces);
        for (role, mark) in self.marks.iter_mut().enumerate() {
            let patch = match mark {
                Mark::Patch(patch) => patch,
                Mark::Dot(.., found) => {
                    *found = dots.remove(0);
                    continue;
                }
            };
            // It turns with its link.
            let (own, other) = (traces[role], traces[if role == 0 { 1 } else { role - 1 }]);
            let link = own.place - other.place;
            let next = link + own.velocity - other.velocity;
            let mut scope = Scope {
                center: own.expected(),
                reach_px: NEAR_RADII * patch.radius_px,
                turn: [patch.last.turn() + turn_between(link, next), NEAR_TURN],
                allows: &|_| true,
            };
            patch.matches.clear();
            patch.find(capture.colors, &scope, NEAR_TRIES);
            if capture.is_unrelated {
                // In the whole picture, other things could crowd it out.
                scope.reach_px = self.linkage.link_px(role) / 2.0;
                scope.turn = [0.0, PI];
                patch.find(capture.colors, &scope, WIDE_TRIES);
            }
        }
    }

    /// Within reach of the nearest point that is `plain`, or else everywhere.
    fn search_wide(&mut self, capture: &Capture, role: usize, plain: &[Option<Vector2<f64>>]) {
        let (linkage, Mark::Patch(patch)) = (&self.linkage, &mut self.marks[role]) else {
            return;
        };
        let others = (0..plain.len()).filter_map(|other| Some((other, plain[other]?)));
        let anchor = others.min_by_key(|(other, _)| other.abs_diff(role));
        let scope = Scope {
            center: anchor.map_or(patch.last.center, |(_, place)| place),
            reach_px: anchor.map_or(capture.format.width(), |(other, _)| {
                (other.min(role)..other.max(role))
                    .map(|link| 1.5 * linkage.link_px(link))
                    .sum()
            }),
            turn: [0.0, PI],
            allows: &|place| {
                anchor.is_none_or(|(other, at)| {
                    other.abs_diff(role) > 1
                        || linkage.strain_cost(other.min(role), (place - at).norm())
                            < MOST_STRAIN_COST
                })
            },
        };
        let tries = if capture.is_unrelated {
            PHOTO_TRIES
        } else {
            WIDE_TRIES
        };
        patch.find(capture.colors, &scope, tries);
    }
}
