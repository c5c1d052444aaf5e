use nalgebra::{DMatrix, DVector, Vector1, Vector2};

use crate::solve::*;
use crate::testing::Random;

const NOISE: f64 = 0.05;
const TIMES: [f64; 6] = [0.0, 0.4, 0.8, 1.2, 1.6, 2.0];

/// Each frame is a curve `amplitude · exp(-rate · t)`, and all share the rate.
struct Decays(Vec<[f64; 6]>);

impl Decays {
    fn simulated(rate: f64, amplitudes: &[f64], random: &mut Random) -> Self {
        let curve = |a: &f64| TIMES.map(|t| a * (-rate * t).exp() + NOISE * random.normal());
        Self(amplitudes.iter().map(curve).collect())
    }
}

impl Problem for Decays {
    type Shared = f64;
    type Frame = f64;

    fn shared_unknowns(&self) -> usize {
        1
    }

    fn frame_unknowns(&self, _: &f64) -> usize {
        1
    }

    fn frame_residuals(
        &self,
        index: usize,
        rate: &f64,
        amplitude: &f64,
        equations: &mut Equations,
    ) -> Option<()> {
        for (time, value) in TIMES.into_iter().zip(self.0[index]) {
            let fall = Vector1::new((-rate * time).exp() / NOISE);
            let jacobian = [
                (Unknown::Shared(0), fall * -time * *amplitude),
                (Unknown::Frame(0), fall),
            ];
            equations.add(
                &(fall * *amplitude).add_scalar(-value / NOISE),
                &jacobian,
                Loss::Squared,
            );
        }
        Some(())
    }

    fn step_shared(&self, rate: &f64, step: &[f64]) -> Option<f64> {
        Some(rate + step[0])
    }

    fn step_frame(&self, amplitude: &f64, step: &[f64]) -> Option<f64> {
        Some(amplitude + step[0])
    }
}

#[test]
fn the_schur_complement_gives_the_covariance_of_the_whole_system() {
    let problem = Decays::simulated(0.7, &[1.0, 2.0, 3.0], &mut Random::new(1));
    let found = minimise(&problem, 3.0, vec![0.1; 3], Stop::default()).unwrap();
    let jacobian = DMatrix::from_fn(18, 4, |row, column| {
        let (frame, time) = (row / 6, TIMES[row % 6]);
        let by_amplitude = (-found.shared * time).exp() / NOISE;
        match column {
            0 => -time * found.frames[frame] * by_amplitude,
            _ => by_amplitude * f64::from(column == frame + 1),
        }
    });
    let whole = jacobian.tr_mul(&jacobian).try_inverse().unwrap();
    let shared = found.normal.covariance().unwrap()[0];
    let (own, by_shared) = found.normal.frames[1]
        .propagate(&DVector::repeat(1, 1.0))
        .unwrap();
    assert_eq!(found.termination, Termination::Converged);
    assert!((shared / whole[(0, 0)] - 1.0).abs() < 1e-9);
    assert!(((own + by_shared[0].powi(2) * shared) / whole[(2, 2)] - 1.0).abs() < 1e-9);
}

/// Blocks of shared unknowns that meet only in the last, seen by frames that are built alike.
struct Blocks(Vec<(usize, f64, Vec<Column<1>>)>);

const SHARED: usize = 13;

impl Problem for Blocks {
    type Shared = DVector<f64>;
    type Frame = DVector<f64>;

    fn shared_unknowns(&self) -> usize {
        SHARED
    }

    fn frame_unknowns(&self, _: &Self::Frame) -> usize {
        SHARED
    }

    fn frame_residuals(
        &self,
        index: usize,
        _: &Self::Shared,
        _: &Self::Frame,
        equations: &mut Equations,
    ) -> Option<()> {
        for (_, residual, columns) in self.0.iter().filter(|row| row.0 == index) {
            equations.add(&Vector1::new(*residual), columns, Loss::Squared);
        }
        Some(())
    }

    fn step_shared(&self, _: &Self::Shared, _: &[f64]) -> Option<Self::Shared> {
        None
    }

    fn step_frame(&self, _: &Self::Frame, _: &[f64]) -> Option<Self::Frame> {
        None
    }
}

#[test]
fn blocks_give_what_the_dense_system_gives() {
    let random = &mut Random::new(3);
    let (mut jacobian, mut rows) = (DMatrix::zeros(60, 3 * SHARED), Vec::new());
    for row in 0..60 {
        let (frame, block, mut columns) = (row % 2, row / 2 % 6, Vec::new());
        for i in [SHARED - 1, 2 * block, 2 * block + 1] {
            let own = [
                (Unknown::Shared(i), i),
                (Unknown::Frame(i), SHARED * (frame + 1) + i),
            ];
            for (unknown, place) in own {
                jacobian[(row, place)] = random.normal();
                columns.push((unknown, Vector1::new(jacobian[(row, place)])));
            }
        }
        rows.push((frame, random.normal(), columns));
    }
    let residuals = DVector::from_fn(60, |row, _| rows[row].1);
    let zero = DVector::zeros(SHARED);
    let normal = NormalEquations::at(&Blocks(rows), &zero, &vec![zero.clone(); 2]).unwrap();
    let (mut hessian, gradient) = (jacobian.tr_mul(&jacobian), jacobian.tr_mul(&residuals));
    hessian.set_diagonal(&(hessian.diagonal() * 1.1));
    let (dense, step) = (
        -hessian.lu().solve(&gradient).unwrap(),
        normal.step(0.1).unwrap(),
    );
    let found = step.shared.iter().chain(step.frames.iter().flatten());
    assert!(found.zip(&dense).all(|(a, b)| (a - b).abs() < 1e-12));
    assert_eq!(normal.reduced(0.1).unwrap().1.len(), SHARED + 2);
    assert!((step.gain + gradient.dot(&dense)).abs() < 1e-12);
}

#[test]
fn a_factor_follows_changes_of_the_diagonal() {
    let random = &mut Random::new(4);
    let mut matrix = DMatrix::from_fn(11, 11, |i, k| match i.max(k) {
        _ if i == k => 9.0,
        last if last >= 9 || i / 3 == k / 3 => random.normal(),
        _ => 0.0,
    });
    matrix.fill_lower_triangle_with_upper_triangle();
    let mut factor = Factor::new(&matrix, |_, entry| entry).unwrap();
    for (index, change) in [(4, 1e4), (0, -2.0), (9, 5.0), (8, 1.0)] {
        factor.add_to_diagonal(index, change);
        matrix[(index, index)] += change;
        let inverse = matrix.clone().try_inverse().unwrap();
        assert!((0..11).all(|i| (factor.inverse_column(i) - inverse.column(i)).norm() < 1e-12));
    }
    assert_eq!(factor.row(4).len(), 1);
    assert!(Factor::new(&matrix, |_, _| 0.1).is_none());
}

#[test]
fn the_covariance_is_that_of_repeated_experiments() {
    let mut random = Random::new(2);
    let squares = (0..1000).map(|_| {
        let problem = Decays::simulated(0.7, &[1.0, 2.0, 3.0], &mut random);
        let found = minimise(&problem, 0.0, vec![1.0; 3], Stop::default()).unwrap();
        (found.shared - 0.7).powi(2) / found.normal.covariance().unwrap()[0]
    });
    let mean = squares.sum::<f64>() / 1000.0;
    assert!((0.87..1.13).contains(&mean), "{mean}");
}

#[test]
fn follows_rosenbrocks_valley() {
    let residuals = |p: &Vector2<f64>, equations: &mut Equations| {
        let jacobian = [
            (Unknown::Frame(0), Vector2::new(-2000.0 * p.x, -1.0)),
            (Unknown::Frame(1), Vector2::new(1000.0, 0.0)),
        ];
        equations.add(
            &Vector2::new(1000.0 * (p.y - p.x * p.x), 1.0 - p.x),
            &jacobian,
            Loss::Squared,
        );
        Some(())
    };
    let step = |p: &Vector2<f64>, step: &[f64]| Some(p + Vector2::from_row_slice(step));
    let found = minimise_dense(Vector2::new(-1.2, 1.0), 2, residuals, step, Stop::default());
    assert!((found.unwrap().frames[0] - Vector2::new(1.0, 1.0)).norm() < 1e-8);
}

#[test]
fn a_loss_limits_an_outlier_and_a_prior_counts_as_a_measurement() {
    let mean = |loss: Loss, prior: Option<f64>| {
        let residuals = |x: &f64, equations: &mut Equations| {
            for value in [0.0, 0.0, 0.0, 0.0, 100.0] {
                equations.add(
                    &Vector1::new(x - value),
                    &[(Unknown::Frame(0), Vector1::new(1.0))],
                    loss,
                );
            }
            prior.inspect(|&sigma| equations.add_prior(Unknown::Frame(0), *x, sigma));
            Some(())
        };
        minimise_dense(
            1.0,
            1,
            residuals,
            |x, step| Some(x + step[0]),
            Stop::default(),
        )
        .unwrap()
        .frames[0]
    };
    assert!((mean(Loss::Squared, None) - 20.0).abs() < 1e-6);
    assert!((mean(Loss::Squared, Some(0.5)) - 100.0 / 9.0).abs() < 1e-6);
    // The outlier pulls with a force of 2 against four springs, or of 4 / 100.
    assert!((mean(Loss::Huber(2.0), None) - 0.5).abs() < 1e-3);
    assert!((mean(Loss::Cauchy(2.0), None) - 0.01).abs() < 1e-3);
}

#[test]
fn says_why_it_ended() {
    // The residual is x - 3, whatever slope is claimed for it.
    let end = |slope: f64, stop: Stop| {
        let residuals = |x: &f64, equations: &mut Equations| {
            let jacobian = [(Unknown::Frame(0), Vector1::new(slope))];
            equations.add(&Vector1::new(x - 3.0), &jacobian, Loss::Squared);
            Some(())
        };
        let found = minimise_dense(0.0, 1, residuals, |x, step| Some(x + step[0]), stop);
        found.map(|found| found.termination).ok()
    };
    let (fine, coarse) = (Stop::default(), Stop::within(0.1, 1e-5, 50));
    assert_eq!(end(1.0, fine), Some(Termination::Converged));
    assert_eq!(end(-1.0, fine), Some(Termination::Stalled));
    assert_eq!(end(-1.0, coarse), Some(Termination::Stalled));
    assert_eq!(end(0.0, fine), Some(Termination::Stalled));
    assert_eq!(
        end(9.0, Stop::within(0.1, 0.0, 2)),
        Some(Termination::OutOfSteps)
    );
}
