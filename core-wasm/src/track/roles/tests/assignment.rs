//! Scripted scenes, as regions: no assignment may be wrong, and assignments must return.

use nalgebra::{Matrix2, Rotation2, Vector2};

use crate::testing::Random;
use crate::track::roles::{Region, Roles};

const FPS: f64 = 30.0;
const FRAMES: usize = 240;
/// Half a second.
const RECOVERY_FRAMES: usize = 15;
const HALF_SIDE: f64 = 8.0;

type Place = (Vector2<f64>, f64);

/// An arc or a hinge, with arms of any length and markers stuck on any way round.
struct Actuator {
    arms: [f64; 2],
    is_arc: bool,
    spins: [f64; 3],
    reach: f64,
    rate: f64,
    phase: f64,
}

impl Actuator {
    fn new(random: &mut Random) -> Self {
        Self {
            arms: [0; 2].map(|_| random.uniform(45.0, 75.0)),
            is_arc: random.uniform(0.0, 1.0) < 0.5,
            spins: [0; 3].map(|_| random.uniform(0.0, 6.3)),
            reach: random.uniform(0.4, 1.3),
            rate: random.uniform(1.0, 4.0),
            phase: random.uniform(0.0, 6.3),
        }
    }

    fn places(&self, time: f64) -> [Place; 3] {
        let bend = self.reach * (self.rate * time + self.phase).sin();
        let (first, turns) = if self.is_arc {
            (bend / 2.0, [0.0, bend, 2.0 * bend])
        } else {
            (0.0, [0.0, 0.0, bend])
        };
        let arm = |i: usize, heading: f64| Rotation2::new(heading) * Vector2::x() * self.arms[i];
        let vertex = arm(0, first);
        let points = [Vector2::zeros(), vertex, vertex + arm(1, first + bend)];
        [0, 1, 2].map(|i| (points[i], turns[i] + self.spins[i]))
    }
}

fn camera(random: &mut Random) -> (Matrix2<f64>, Vector2<f64>) {
    let mut turn = |most: f64| Rotation2::new(random.uniform(-most, most)).into_inner();
    let (axis, roll) = (turn(3.0), turn(0.3));
    let squash = Matrix2::new(1.0, 0.0, 0.0, random.uniform(0.75, 1.0)) * random.uniform(2.3, 2.7);
    (
        roll * axis * squash * axis.transpose(),
        Vector2::from_fn(|_, _| random.uniform(200.0, 400.0)),
    )
}

#[derive(Clone, Copy, PartialEq, Debug)]
enum Event {
    Hide,
    SpareThenHide,
    SpareThenHideAndBump,
    SparePasses,
    Bump,
    Cut,
    Light,
}

/// Plays one scene, and gives the counts of wrong frames and of overdue gaps.
#[allow(clippy::too_many_lines)]
fn play(seed: u64, is_coded: bool) -> (usize, usize) {
    use Event::*;
    let random = &mut Random::new(seed);
    let ids = [8, 9, 8].map(|id| is_coded.then_some(id));
    let mut roles = Roles::new(ids.to_vec(), None);
    let (mut actuator, mut view, mut light) = (Actuator::new(random), camera(random), 150.0);
    actuator.phase = 0.0;
    let (mut tracks, mut begun) = ([0u32; 4], 0);
    let (mut event, mut victim, mut spare) = (Hide, 0, (Vector2::zeros(), 0.0));
    let (mut wrong, mut overdue, mut calm_since) = (0, 0, 0);
    for frame in 0..FRAMES {
        let (time, beat) = (frame as f64 / FPS, frame % 60);
        if beat == 0 {
            let events = [
                Hide,
                SpareThenHide,
                SpareThenHideAndBump,
                SparePasses,
                Bump,
                Cut,
                Light,
            ];
            event = events[random.uniform(0.0, 7.0) as usize];
            victim = random.uniform(0.0, 3.0) as usize;
            // An arm's length from the vertex, where it passes for an end. Only one that passes may
            // go under the actuator: a spare that nobody has seen cannot be told from the tip.
            let is_clear = |point: Vector2<f64>| {
                let mut places =
                    (10..40).flat_map(|beat| actuator.places(time + f64::from(beat) / FPS));
                event == SparePasses
                    || places.all(|(other, _)| (other - point).norm() > 2.0 * HALF_SIDE)
            };
            let way =
                |_| Rotation2::new(random.uniform(0.0, 6.3)) * Vector2::x() * actuator.arms[1];
            let point = (0..1000)
                .map(way)
                .map(|way| actuator.places(time + 0.8)[1].0 + way)
                .find(|&point| is_clear(point));
            spare = (point.unwrap(), random.uniform(0.0, 6.3));
        }
        if beat == 25 && matches!(event, Bump | Cut | SpareThenHideAndBump) {
            (view, tracks, calm_since) = (camera(random), [0; 4], frame);
            if event == Cut {
                actuator = Actuator::new(random);
                actuator.phase = -actuator.rate * time + random.uniform(-0.6, 0.6);
            }
        } else if beat == 25 && event == Light {
            light = 230.0 - light;
        }
        let has_spare = matches!(event, SpareThenHide | SpareThenHideAndBump | SparePasses)
            && (10..40).contains(&beat);
        let hides = matches!(event, Hide | SpareThenHide | SpareThenHideAndBump)
            && (20..32).contains(&beat);
        if event == SparePasses {
            spare.0.x += 1.5;
        }
        let [base, vertex, tip] = actuator.places(time);
        let places = [base, vertex, tip, spare];
        let (mut seen, mut whose) = (Vec::new(), Vec::new());
        for (i, (point, turn)) in places.into_iter().enumerate().rev() {
            let is_under_actuator = i == 3
                && places[..3]
                    .iter()
                    .any(|(other, _)| (other - point).norm() < 2.0 * HALF_SIDE);
            if (i == 3 && !has_spare) || (hides && i == victim) || is_under_actuator {
                tracks[i] = 0;
                continue;
            }
            if tracks[i] == 0 {
                begun += 1;
                tracks[i] = begun;
            }
            let center = view.0 * point + view.1 + Vector2::from_fn(|_, _| 0.03 * random.normal());
            seen.push(Region {
                id: ids[i.min(2)],
                track: tracks[i],
                center,
                shape: view.0 * Rotation2::new(turn) * HALF_SIDE,
                contrast: light,
            });
            whose.push(i);
        }
        if hides {
            calm_since = frame;
        }
        match roles.assign(&seen, time, false) {
            Ok(chain) => {
                let chain: Vec<usize> = chain.iter().map(|&index| whose[index]).collect();
                wrong += usize::from(chain != [0, 1, 2] && chain != [2, 1, 0]);
            }
            Err(_) => overdue += usize::from(frame > calm_since + RECOVERY_FRAMES),
        }
    }
    (wrong, overdue)
}

#[test]
fn markers_keep_their_roles_through_scripted_scenes() {
    let failures: Vec<_> = (0..300)
        .map(|seed| (seed, play(seed, true)))
        .filter(|(_, counts)| *counts != (0, 0))
        .collect();
    assert_eq!(failures, []);
}

#[test]
fn spots_keep_their_roles_through_scripted_scenes() {
    let failures: Vec<_> = (0..300)
        .map(|seed| (seed, play(seed, false)))
        .filter(|(_, counts)| *counts != (0, 0))
        .collect();
    assert_eq!(failures, []);
}

/// Whether each frame gave no reading (`None`), or the markers in the order given. A marker is its
/// id, its track, its centre and its turn.
fn read(ids: &[usize], frame: impl Fn(usize) -> Vec<(usize, u32, Place)>) -> Vec<Option<bool>> {
    let mut roles = Roles::new(ids.iter().copied().map(Some).collect(), None);
    let region = |(id, track, (center, turn)): (usize, u32, Place)| Region {
        id: Some(id),
        track,
        center,
        shape: Rotation2::new(turn).into_inner() * 20.0,
        contrast: 150.0,
    };
    let is_right = |n: usize| {
        let seen: Vec<_> = frame(n).into_iter().map(region).collect();
        let chain = roles.assign(&seen, n as f64 / FPS, false).ok()?;
        Some(chain.into_iter().eq(0..ids.len()))
    };
    (0..90).map(is_right).collect()
}

fn polar(length: f64, heading: f64) -> Vector2<f64> {
    Rotation2::new(heading) * Vector2::x() * length
}

#[test]
fn unique_ids_without_a_spare_are_read_whatever_they_do() {
    let random = &mut Random::new(1);
    let places: Vec<Place> = (0..270)
        .map(|_| {
            (
                polar(random.uniform(50.0, 400.0), random.uniform(0.0, 6.3)),
                random.uniform(0.0, 6.3),
            )
        })
        .collect();
    for ids in [&[1][..], &[1, 2], &[1, 2, 3]] {
        let frame = |n: usize| {
            ids.iter()
                .map(|&id| (id, id as u32, places[3 * n + id - 1]))
                .collect()
        };
        assert_eq!(read(ids, frame), [Some(true); 90], "{ids:?}");
    }
}

#[test]
fn a_rig_whose_arms_change_at_a_cut_is_read_again() {
    // The tracker follows the markers that stay where they were, or none.
    for (later_arms, later_tracks) in [
        ([240.0, 110.0], [3, 4, 5]),
        ([240.0, 110.0], [3, 1, 5]),
        ([180.0, 90.0], [0, 1, 5]),
    ] {
        let frame = |n: usize| {
            let (arms, tracks) = if n < 45 {
                ([180.0, 180.0], [0, 1, 2])
            } else {
                (later_arms, later_tracks)
            };
            vec![
                (8, tracks[0], (polar(-arms[0], 0.0), 0.0)),
                (9, tracks[1], (Vector2::zeros(), 0.0)),
                (8, tracks[2], (polar(arms[1], 0.5), 0.5)),
            ]
        };
        let readings = read(&[8, 9, 8], frame);
        assert!(!readings.contains(&Some(false)));
        assert!(
            !readings[45 + RECOVERY_FRAMES..].contains(&None),
            "{later_tracks:?}"
        );
    }
}

#[test]
fn a_tip_that_does_not_turn_with_its_link_keeps_its_role_beside_a_spare() {
    for step in [0.002, 0.005, 0.01, -0.005] {
        let is_hidden = |n: usize| (15..28).contains(&n);
        let frame = |n: usize| {
            let tip = (
                8,
                if n < 15 { 2 } else { 4 },
                (polar(180.0, 0.5 + step * n as f64), 0.0),
            );
            let mut seen = vec![
                (8, 0, (polar(-180.0, 0.0), 0.0)),
                (9, 1, (Vector2::zeros(), 0.0)),
            ];
            seen.extend((!is_hidden(n)).then_some(tip));
            seen.extend((n >= 10).then_some((8, 3, (polar(180.0, 1.8), 0.0))));
            seen
        };
        let expected: Vec<_> = (0..90).map(|n| (!is_hidden(n)).then_some(true)).collect();
        assert_eq!(read(&[8, 9, 8], frame), expected, "{step}");
    }
}
