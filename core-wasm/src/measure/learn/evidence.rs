//! Chooses each flaw's prior by its Bayesian evidence, and carries what stays in doubt to a reading.
//!
//! Near the minimum the problem is linear and Gaussian. Changing one group's prior is then an update
//! of low rank, by Woodbury's identity, so all the choices can be weighed without solving again.

use nalgebra::{DMatrix, DVector};

use crate::measure::budget::{Budget, Cause};
use crate::measure::model::priors::{Group, Priors};

/// A choice less probable than this adds nothing that matters to the uncertainty.
const NEGLIGIBLE: f64 = 1e-4;
/// Each change raises the evidence, so this is only reached through rounding.
const MOST_CHANGES: usize = 60;

/// The Gaussian posterior of the shared unknowns, as offsets from their priors' means.
struct Gaussian {
    mean: DVector<f64>,
    covariance: DMatrix<f64>,
}

/// What another scale for one group would change.
struct Switch {
    log_odds: f64,
    /// The covariance would lose Σ[:, members] `gain` Σ[members, :], and the mean Σ[:, members] `pull`.
    gain: DMatrix<f64>,
    pull: DVector<f64>,
}

impl Gaussian {
    fn switch(&self, priors: &Priors, group: &Group, from: usize, to: usize) -> Option<Switch> {
        let (members, [(old, old_odds), (new, new_odds)]) =
            (&group.members, [from, to].map(|i| group.flaw.scales[i]));
        let count = members.len();
        let change = DMatrix::from_fn(count, count, |i, k| {
            f64::from(i == k) * (new.powi(-2) - old.powi(-2)) / priors.units[members[i]].powi(2)
        });
        let block = DMatrix::from_fn(count, count, |i, k| {
            self.covariance[(members[i], members[k])]
        });
        let factors = (DMatrix::identity(count, count) + &change * block).lu();
        let (gain, mean) = (factors.solve(&change)?, self.mean.select_rows(members));
        let pull = &gain * &mean;
        let log_odds = (new_odds / old_odds).ln() + count as f64 * (old / new).ln()
            - 0.5 * factors.determinant().ln()
            - 0.5 * mean.dot(&pull);
        log_odds.is_finite().then_some(Switch {
            log_odds,
            gain,
            pull,
        })
    }

    fn apply(&mut self, group: &Group, switch: &Switch) {
        let columns = self.covariance.select_columns(&group.members);
        self.mean -= &columns * &switch.pull;
        self.covariance -= &columns * &switch.gain * columns.transpose();
    }
}

/// A choice that was not made, but may be the true one.
struct Alternative {
    group: usize,
    probability: f64,
    switch: Switch,
}

pub struct Posterior {
    /// For each group, its scale.
    pub choice: Vec<usize>,
    pub covariance: DMatrix<f64>,
    /// From the values in use to the minimum under `choice`.
    pub pending: DVector<f64>,
    sigmas: Vec<f64>,
    alternatives: Vec<Alternative>,
}

impl Posterior {
    /// `hessian` and `gradient` are those of the shared unknowns at `values`, with priors of `sigmas`.
    pub fn new(
        priors: &Priors,
        values: &[f64],
        sigmas: &[f64],
        (hessian, gradient): (DMatrix<f64>, DVector<f64>),
    ) -> Option<Self> {
        let offsets = DVector::from_fn(gradient.len(), |i, _| {
            values.get(i).map_or(0.0, |value| value - priors.means[i])
        });
        let under = |choice: &[usize]| {
            let (mut hessian, mut gradient) = (hessian.clone(), gradient.clone());
            for (i, sigma) in priors.sigmas(choice).into_iter().enumerate() {
                let change = sigma.powi(-2) - sigmas[i].powi(-2);
                hessian[(i, i)] += change;
                gradient[i] += change * offsets[i];
            }
            let covariance = hessian.cholesky()?.inverse();
            Some(Gaussian {
                mean: &offsets - &covariance * gradient,
                covariance,
            })
        };
        // From the widest down, so that no flaw is left to be explained by a poorer cause.
        let mut choice: Vec<usize> = priors
            .groups
            .iter()
            .map(|group| group.flaw.scales.len() - 1)
            .collect();
        let mut gaussian = under(&choice)?;
        for _ in 0..MOST_CHANGES {
            let merit = |(group, scale, switch): &(usize, usize, Switch)| {
                switch.log_odds
                    - priors.groups[*group].flaw.reluctance
                        * (f64::from(*scale > 0) - f64::from(choice[*group] > 0))
            };
            let best = switches(&gaussian, priors, &choice)
                .filter(|option| merit(option) > 0.0)
                .max_by(|a, b| merit(a).total_cmp(&merit(b)));
            let Some((group, scale, switch)) = best else {
                break;
            };
            gaussian.apply(&priors.groups[group], &switch);
            choice[group] = scale;
        }
        let gaussian = under(&choice)?;
        let options: Vec<_> = switches(&gaussian, priors, &choice).collect();
        let odds: Vec<(usize, f64)> = options
            .iter()
            .map(|(group, _, switch)| (*group, switch.log_odds.min(50.0).exp()))
            .collect();
        let alternative = |(group, _, switch): (usize, usize, Switch)| {
            let total: f64 = odds
                .iter()
                .filter(|(other, _)| *other == group)
                .map(|(_, odds)| odds)
                .sum();
            let probability = switch.log_odds.min(50.0).exp() / (1.0 + total);
            (probability > NEGLIGIBLE).then_some(Alternative {
                group,
                probability,
                switch,
            })
        };
        Some(Self {
            alternatives: options.into_iter().filter_map(alternative).collect(),
            sigmas: priors.sigmas(&choice),
            choice,
            pending: gaussian.mean - offsets,
            covariance: gaussian.covariance,
        })
    }

    /// The mean squared error of a quantity with this gradient by the shared unknowns, by cause.
    pub fn budget(&self, priors: &Priors, gradient: &DVector<f64>) -> Budget {
        let mut budget = Budget::default();
        let spread = &self.covariance * gradient;
        // The posterior's error is the priors' errors and the footage's noise, each carried through.
        let mut of_footage = gradient.dot(&spread);
        for group in &priors.groups {
            let variance = group
                .members
                .iter()
                .map(|&i| (spread[i] / self.sigmas[i]).powi(2))
                .sum();
            budget.add(group.flaw.cause, variance);
            of_footage -= variance;
        }
        budget.add(
            Cause::Footage,
            of_footage.max(0.0) + gradient.dot(&self.pending).powi(2),
        );
        for Alternative {
            group,
            probability,
            switch,
        } in &self.alternatives
        {
            let group = &priors.groups[*group];
            let own = spread.select_rows(&group.members);
            let widening = (-own.dot(&(&switch.gain * &own))).max(0.0);
            budget.add(
                group.flaw.cause,
                probability * (widening + own.dot(&switch.pull).powi(2)),
            );
        }
        budget
    }
}

fn switches<'a>(
    gaussian: &'a Gaussian,
    priors: &'a Priors,
    choice: &'a [usize],
) -> impl Iterator<Item = (usize, usize, Switch)> + 'a {
    priors
        .groups
        .iter()
        .enumerate()
        .filter(|(_, group)| !group.members.is_empty())
        .flat_map(move |(index, group)| {
            let others = (0..group.flaw.scales.len()).filter(move |&scale| scale != choice[index]);
            others.filter_map(move |scale| {
                Some((
                    index,
                    scale,
                    gaussian.switch(priors, group, choice[index], scale)?,
                ))
            })
        })
}
