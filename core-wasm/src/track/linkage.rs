//! Chooses a chain among candidates that have no code and no shape, by how they look, by the links'
//! lengths and by where the points last were. `roles` does the like for printed patterns.

use nalgebra::{Matrix2, Rotation2, Vector2};

use super::roles::RoleGap;
use super::target::BarePoint;
use crate::geometry::turn_between;

/// All costs are in squared standard deviations. A point that would cost more is taken for hidden.
const HIDDEN_COST: f64 = 16.0;
/// What looks more unlike a point than this is not it, wherever it is.
const MOST_UNLIKE: f64 = 10.0;
/// By how much the cheapest chain must lead one of other candidates.
pub const LEAD: f64 = 4.0;
/// So many chains are kept, unless they cost this much more than the cheapest.
const BEAM_WIDTH: usize = 400;
const BEAM_COST: f64 = 2.0 * HIDDEN_COST;
/// In each frame a point moves by about this share of a link, and a link changes by it; between
/// photos, or after a gap, by up to the second and the third.
const USUAL_STEP: f64 = 0.05;
const MOST_STEP: f64 = 0.3;
const MOST_STRAIN: f64 = 0.12;
/// A hidden point is expected to keep its speed for so many frames, and any point its turn, unless
/// that is more than this, in radians: a bounce.
const MOST_COASTING: f64 = 2.0;
const MOST_TURN: f64 = 0.8;
/// No link gets longer or shorter than it first was by more than this ratio.
const MOST_STRETCH: f64 = 2.0;
/// What was seen beside the whole chain is not of it, unless it comes to look far more like it. So many
/// such things are remembered.
const MOST_BYSTANDERS: usize = 16;

#[derive(Clone, Copy)]
pub struct Candidate {
    pub place: Vector2<f64>,
    pub covariance: Matrix2<f64>,
    pub radius_px: f64,
    /// Of how unlike the point it looks.
    pub cost: f64,
}

impl Candidate {
    pub fn covers(&self, place: Vector2<f64>) -> bool {
        (self.place - place).norm() < self.radius_px
    }
}

/// For each role, the index of its candidate.
pub type Choice = Vec<Option<usize>>;

/// A beam search for the cheapest chains, the cheapest first. `cost` is that of a growing chain's last
/// point. Nothing serves in two roles.
pub fn cheapest_chains(
    candidates: &[Vec<Candidate>],
    cost: impl Fn(&[Option<&Candidate>], &Candidate) -> f64,
) -> Vec<(f64, Choice)> {
    let mut beam = vec![(0.0, Choice::new())];
    for of_role in candidates {
        let mut steps = Vec::new();
        for (so_far, start) in &beam {
            let earlier: Vec<_> = chosen(candidates, start).collect();
            steps.push((so_far + HIDDEN_COST, start, None));
            for (index, next) in of_role.iter().enumerate() {
                if next.cost < MOST_UNLIKE
                    && !earlier.iter().flatten().any(|one| one.covers(next.place))
                {
                    let own = next.cost + cost(&earlier, next);
                    steps.push((so_far + own, start, Some(index)));
                }
            }
        }
        steps.sort_by(|a, b| a.0.total_cmp(&b.0));
        let kept = steps.iter().take(BEAM_WIDTH);
        beam = (kept.filter(|step| step.0 <= steps[0].0 + BEAM_COST))
            .map(|&(cost, start, next)| (cost, [start, &[next][..]].concat()))
            .collect();
    }
    beam
}

pub fn chosen<'a>(
    candidates: &'a [Vec<Candidate>],
    choice: &'a Choice,
) -> impl Iterator<Item = Option<&'a Candidate>> {
    (choice.iter().zip(candidates)).map(|(index, of_role)| Some(&of_role[(*index)?]))
}

/// The chains that are nearly as cheap as the first, and whole.
pub fn rivals(chains: &[(f64, Choice)], lead: f64) -> impl Iterator<Item = &Choice> {
    let close = chains[1..]
        .iter()
        .filter(move |one| one.0 < chains[0].0 + lead);
    close
        .map(|(_, choice)| choice)
        .filter(|choice| !choice.contains(&None))
}

/// Each role's value, or the roles that lack one.
pub fn all_of<T>(values: impl Iterator<Item = Option<T>>) -> Result<Vec<T>, RoleGap> {
    let (mut all, mut roles) = (Vec::with_capacity(values.size_hint().0), Vec::new());
    for (role, value) in values.enumerate() {
        roles.extend(value.is_none().then_some(role));
        all.extend(value);
    }
    if roles.is_empty() {
        Ok(all)
    } else {
        Err(RoleGap::Missing { roles })
    }
}

#[derive(Clone, Copy, Default)]
pub struct Trace {
    pub place: Vector2<f64>,
    /// In pixels a frame; 0 after a long gap.
    pub velocity: Vector2<f64>,
    /// By how much that turned in the last frame, in radians, as on a wheel.
    turn: f64,
    /// The frames since it was last seen.
    pub age: f64,
}

impl Trace {
    pub fn expected(&self) -> Vector2<f64> {
        let frames = 1.0 + self.age;
        self.place + Rotation2::new(self.turn * (1.0 + frames) / 2.0) * self.velocity * frames
    }

    fn advance(&mut self, place: Option<Vector2<f64>>) {
        let keeps_speed = self.age < MOST_COASTING;
        self.age += 1.0;
        if let Some(place) = place {
            let velocity = (place - self.place) / self.age;
            let turn = turn_between(self.velocity, velocity);
            self.turn = turn * f64::from(turn.abs() < MOST_TURN);
            (self.place, self.velocity, self.age) = (place, velocity, 0.0);
        }
        self.velocity *= f64::from(keeps_speed);
    }
}

pub struct Linkage {
    pub traces: Vec<Trace>,
    /// Each link's first length and its last.
    lengths: Vec<[f64; 2]>,
    /// For each role, the latest first.
    bystanders: Vec<Vec<Candidate>>,
}

impl Linkage {
    /// Of two or more places.
    pub fn new(places: &[Vector2<f64>]) -> Self {
        let trace = |&place| Trace {
            place,
            ..Trace::default()
        };
        let length = |two: &[Vector2<f64>]| [(two[1] - two[0]).norm(); 2];
        Self {
            traces: places.iter().map(trace).collect(),
            lengths: places.windows(2).map(length).collect(),
            bystanders: vec![Vec::new(); places.len()],
        }
    }

    /// The points are at these places in the next frame. Nothing is remembered but their speed.
    pub fn move_to(&mut self, places: &[Vector2<f64>]) {
        let earlier = std::mem::replace(self, Self::new(places)).traces;
        for (trace, old) in self.traces.iter_mut().zip(earlier) {
            (trace.velocity, trace.turn) = (old.velocity, old.turn);
            trace.place -= trace.expected() - trace.place;
        }
    }

    /// The next frame does not follow on from the last.
    pub fn lose_track(&mut self) {
        for trace in &mut self.traces {
            (trace.velocity, trace.age) = (Vector2::zeros(), MOST_STEP / USUAL_STEP);
        }
    }

    /// The last length of the link that starts at a role; for the tip, of the one before.
    pub fn link_px(&self, role: usize) -> f64 {
        self.lengths[role.min(self.lengths.len() - 1)][1]
    }

    /// The cost of a link's having this length.
    pub fn strain_cost(&self, link: usize, length_px: f64) -> f64 {
        let age = self.traces[link].age.max(self.traces[link + 1].age);
        let [from_first, from_last] = self.lengths[link].map(|old| (length_px / old).ln().abs());
        if from_first > MOST_STRETCH.ln() {
            return BEAM_COST;
        }
        (from_last.min(from_first) / (USUAL_STEP * (1.0 + age)).min(MOST_STRAIN)).powi(2)
    }

    fn motion_cost(&self, role: usize, next: &Candidate) -> f64 {
        let trace = self.traces[role];
        // Many short links move as far as three long ones.
        let link_px = self
            .link_px(role)
            .max(self.lengths.iter().map(|length| length[1] / 3.0).sum());
        let miss = (next.place - trace.expected()).norm();
        let usual = link_px * (USUAL_STEP * (1.0 + trace.age)).min(MOST_STEP)
            + trace.velocity.norm() * (1.0 + trace.age).powi(2) / 8.0;
        let is_bystander = self.bystanders[role]
            .iter()
            .any(|old| next.covers(old.place) && next.cost > old.cost - LEAD);
        let is_followed = trace.age == 0.0 && miss < next.radius_px + usual;
        // Cauchy's distribution, as things also jump.
        (3.0 * (miss / usual).powi(2).ln_1p()).min(HIDDEN_COST - LEAD)
            + f64::from(is_bystander && !is_followed) * HIDDEN_COST
    }

    /// The likeliest candidates, but for those whose place another is about as likely to have; and
    /// whether there are such.
    pub fn choose(&self, candidates: &[Vec<Candidate>]) -> (Choice, bool) {
        let chains = cheapest_chains(candidates, |earlier, next| {
            let role = earlier.len();
            let before = earlier.last().copied().flatten();
            let strain = before.map_or(0.0, |one| {
                self.strain_cost(role - 1, (next.place - one.place).norm())
            });
            self.motion_cost(role, next) + strain
        });
        let (best, mut sure) = (&chains[0].1, chains[0].1.clone());
        // A point that has been out of sight has less to vouch for it.
        let is_fresh = self.traces.iter().all(|trace| trace.age == 0.0);
        for rival in rivals(&chains, if is_fresh { LEAD } else { 2.0 * LEAD }) {
            for (own, other) in sure.iter_mut().zip(rival) {
                own.take_if(|own| Some(*own) != *other);
            }
        }
        let is_unclear = sure != *best;
        (sure, is_unclear)
    }

    /// Takes in what `choose` gave, and gives the frame's points.
    pub fn advance(
        &mut self,
        candidates: &[Vec<Candidate>],
        choice: &Choice,
        is_unclear: bool,
    ) -> Result<Vec<BarePoint>, RoleGap> {
        for (trace, found) in self.traces.iter_mut().zip(chosen(candidates, choice)) {
            trace.advance(found.map(|found| found.place));
        }
        if !choice.contains(&None) {
            self.learn(candidates);
        }
        let points = chosen(candidates, choice).map(|one| Some((one?.place, one?.covariance)));
        if is_unclear {
            Err(RoleGap::StandIn)
        } else {
            Ok(points.collect())
        }
    }

    /// From a frame in which the chain is whole.
    fn learn(&mut self, candidates: &[Vec<Candidate>]) {
        for (length, two) in self.lengths.iter_mut().zip(self.traces.windows(2)) {
            length[1] = (two[1].place - two[0].place).norm();
        }
        for (bystanders, candidates) in self.bystanders.iter_mut().zip(candidates) {
            for one in candidates.iter().filter(|one| one.cost < MOST_UNLIKE) {
                bystanders.retain(|old| !one.covers(old.place));
                if !self.traces.iter().any(|trace| one.covers(trace.place)) {
                    bystanders.insert(0, *one);
                }
            }
            bystanders.truncate(MOST_BYSTANDERS);
        }
    }
}
