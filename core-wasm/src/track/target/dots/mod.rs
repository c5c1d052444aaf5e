//! Coloured dots: stickers, pinheads, balls or bands of tape. Every frame is searched afresh.

pub mod blobs;
pub mod finder;
mod rim;

use nalgebra::Vector2;
use serde::Deserialize;
use tsify::Tsify;

use super::markers::Dictionary;
use super::{Action, Followed, Follower, Kind};
use crate::track::capture::{Capture, OutOfMemory};
use crate::track::finder::Found;
use crate::track::linkage::{Candidate, LEAD, Linkage, all_of, cheapest_chains, chosen, rivals};
use crate::track::ranking::Ranking;
use crate::track::roles::{RoleGap, shape};
use blobs::Hue;
use finder::{Dot, DotFinder};

/// Many chains are even and straight to within these: a logarithm, and radians. One that is not
/// costs no more than this for it, as a limb or a bent actuator is a chain too.
const EVEN: f64 = 0.1;
const STRAIGHT: f64 = 0.25;
const MOST_UNEVENNESS: f64 = 6.0;
const MOST_BENDING: f64 = 3.0;

#[derive(Clone, Debug, Deserialize, Tsify)]
pub struct Dots {
    /// One for each dot, base first, as `#rrggbb`.
    pub colors: Vec<String>,
}

impl Kind for Dots {
    fn point_count(&self) -> usize {
        self.colors.len()
    }

    fn follower(&self, _: &Dictionary, _: Option<f64>) -> Box<dyn Follower> {
        let hue = |color: &String| {
            let value = u32::from_str_radix(color.trim_start_matches('#'), 16);
            let [_, red, green, blue] = value.unwrap_or_default().to_be_bytes().map(f32::from);
            Hue::of([red, green, blue, 0.0])
        };
        Box::new(DotFollower {
            hues: self.colors.iter().map(hue).collect(),
            finder: DotFinder::default(),
            known: None,
        })
    }
}

struct DotFollower {
    hues: Vec<Hue>,
    finder: DotFinder,
    /// Once the chain has been whole: with each dot as it then was.
    known: Option<(Linkage, Vec<Dot>)>,
}

impl Follower for DotFollower {
    fn follow(&mut self, capture: &Capture, _: &[Found]) -> Result<Followed, OutOfMemory> {
        Ok(Followed::of_points(self.points(capture), &capture.format))
    }

    fn act(&mut self, action: Action) {
        self.known.take_if(|_| action == Action::NewSearch);
        if let (Some((linkage, _)), Action::Skip) = (&mut self.known, action) {
            linkage.lose_track();
        }
    }

    fn correct(&mut self, capture: &Capture, clicks: &[Vector2<f64>]) {
        let clicked = |(dots, click): (Vec<Dot>, &Vector2<f64>)| {
            (dots.into_iter()).find(|dot| (dot.rim.center - click).norm() < 2.0 * dot.radius_px)
        };
        let dots = self.finder.find(capture, &self.hues).into_iter();
        if let Some(first) = dots.zip(clicks).map(clicked).collect() {
            self.known = Some((Linkage::new(clicks), first));
        }
    }
}

impl DotFollower {
    fn points(&mut self, capture: &Capture) -> Result<Vec<super::BarePoint>, RoleGap> {
        let dots = self.finder.find(capture, &self.hues);
        let (linkage, first) = match &mut self.known {
            Some(known) => known,
            unknown => {
                let bold = |dots: &Vec<Dot>| dots.iter().copied().filter(Dot::is_bold).collect();
                let first = first_chain(&self.hues, &dots.iter().map(bold).collect::<Vec<_>>())?;
                let places: Vec<_> = first.iter().map(|dot| dot.rim.center).collect();
                unknown.insert((Linkage::new(&places), first))
            }
        };
        if capture.is_unrelated {
            linkage.lose_track();
        }
        let of_role =
            |(dots, first): (&Vec<Dot>, &Dot)| dots.iter().map(|dot| dot.as_later(first)).collect();
        let candidates: Vec<_> = dots.iter().zip(&*first).map(of_role).collect();
        let (choice, is_unclear) = linkage.choose(&candidates);
        for ((first, dots), index) in first.iter_mut().zip(&dots).zip(&choice) {
            index.inspect(|&index| first.adapt(&dots[index]));
        }
        linkage.advance(&candidates, &choice, is_unclear)
    }
}

/// The chain that is most like what people build: of bold and equal dots, evenly spaced, on a smooth line.
fn first_chain(hues: &[Hue], dots: &[Vec<Dot>]) -> Result<Vec<Dot>, RoleGap> {
    let of_role = |(hue, dots): (&Hue, &Vec<Dot>)| {
        let middle = hues.iter().filter(|other| other.is_like(*hue)).count() / 2;
        let typical = dots.get(middle).or(dots.first());
        dots.iter()
            .map(|dot| dot.as_first(typical.unwrap_or(dot)))
            .collect()
    };
    let candidates: Vec<Vec<Candidate>> = hues.iter().zip(dots).map(of_role).collect();
    let chains = cheapest_chains(&candidates, |earlier, next| {
        let mut found = earlier.iter().rev().flatten();
        let Some(last) = found.next() else { return 0.0 };
        let joint = found.next().map_or(0.0, |before| {
            let links = [last.place - before.place, next.place - last.place];
            let uneven = (links[1].norm() / links[0].norm()).ln();
            let joint = links[0].angle(&links[1]);
            (2.0 * (uneven / EVEN).powi(2).ln_1p()).min(MOST_UNEVENNESS)
                + (joint / STRAIGHT).powi(2).ln_1p().min(MOST_BENDING)
                + (joint / shape::USUAL_JOINT).powi(2)
        });
        ((next.radius_px / last.radius_px).ln() / shape::USUAL_SIZE_SPREAD).powi(2) + joint
    });
    let cheapest = &chains[0].1;
    let mut best = all_of((cheapest.iter().zip(dots)).map(|(index, dots)| Some(dots[(*index)?])))?;
    let close = [cheapest].into_iter().chain(rivals(&chains, LEAD));
    let used = close.flat_map(|choice| chosen(&candidates, choice).flatten());
    let all = used
        .map(|one| one.place)
        .distinct(usize::MAX, |a, b| a == b);
    let (found, wanted) = (all.len(), best.len());
    if found > wanted {
        return Err(RoleGap::Spare {
            id: None,
            found,
            wanted,
        });
    }
    let is_symmetric = (hues.iter().zip(hues.iter().rev())).all(|(a, b)| a.is_like(*b));
    if is_symmetric && shape::rightness(all[0]) > shape::rightness(all[wanted - 1]) {
        best.reverse();
    }
    Ok(best)
}
