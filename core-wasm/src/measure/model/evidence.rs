//! Chooses each prior's scale by its Bayesian evidence, and carries what stays in doubt to a reading.
//!
//! Near the minimum the problem is linear and Gaussian. Changing one group's prior is then an update
//! of low rank, by Woodbury's identity, so all the choices can be weighed without solving again.

use nalgebra::{DMatrix, DVector};

use super::FitError;
use super::priors::{Bound, Group, Priors};
use crate::measure::budget::{Budget, Cause};
use crate::solve::Factor;

/// A choice less probable than this adds nothing that matters to the uncertainty.
const NEGLIGIBLE: f64 = 1e-4;
/// For each group. Each change raises the evidence, so this is only reached through rounding.
const MOST_CHANGES: usize = 6;

/// The Gaussian posterior of the shared unknowns, as offsets from their priors' means.
struct Gaussian {
    mean: DVector<f64>,
    hessian: Factor,
    /// For each group, its members' covariance.
    blocks: Vec<DMatrix<f64>>,
}

/// What another scale for one group would change.
struct Switch {
    group: usize,
    scale: usize,
    log_odds: f64,
    /// What each member's entry of the Hessian would gain.
    changes: Vec<f64>,
    /// Widening adds Σ[:, members] `inner`⁻¹ Σ[members, :] to the covariance; narrowing takes it away.
    inner: Factor,
    /// The mean would lose Σ[:, members] `pull`.
    pull: DVector<f64>,
}

impl Gaussian {
    /// Every other scale of every group.
    fn switches<'a>(
        &'a self,
        priors: &'a Priors,
        choice: &'a [usize],
    ) -> impl Iterator<Item = Switch> {
        (0..choice.len()).flat_map(move |group| {
            let others = (0..=priors.groups[group].widest()).filter(move |&to| to != choice[group]);
            others.filter_map(move |to| self.switch(priors, group, choice[group], to))
        })
    }

    fn switch(&self, priors: &Priors, group: usize, from: usize, to: usize) -> Option<Switch> {
        let Group { prior, members } =
            Some(&priors.groups[group]).filter(|group| !group.members.is_empty())?;
        let [(old, old_odds), (new, new_odds)] = [from, to].map(|i| prior.scales[i]);
        let change = |&i: &usize| (new.powi(-2) - old.powi(-2)) / priors.units[i].powi(2);
        let (changes, sign): (Vec<f64>, _) =
            (members.iter().map(change).collect(), (old - new).signum());
        let inner = Factor::new(&(&self.blocks[group] * sign), |i, entry| {
            entry + sign / changes[i]
        })?;
        let mean = self.mean.select_rows(members);
        let pull = inner.solve(&mean * sign);
        let pivots = inner.diagonal.iter().zip(&changes);
        let log_odds = (new_odds / old_odds).ln() + members.len() as f64 * (old / new).ln()
            - 0.5
                * pivots
                    .map(|(pivot, change)| (pivot * change.abs()).ln())
                    .sum::<f64>()
            - 0.5 * mean.dot(&pull);
        log_odds.is_finite().then_some(Switch {
            group,
            scale: to,
            log_odds,
            changes,
            inner,
            pull,
        })
    }

    /// Switches scales while that raises the evidence, or brings an unknown back within its bounds.
    /// A scale that was refused for those stays an alternative, and so counts in the uncertainty.
    fn choose(mut self, priors: &Priors, choice: &mut [usize], bounds: &[Bound]) {
        let mut ceilings = choice.to_vec();
        for _ in 0..MOST_CHANGES * choice.len() {
            let merit = |switch: &Switch| {
                let freeing = f64::from(switch.scale > 0) - f64::from(choice[switch.group] > 0);
                switch.log_odds - priors.groups[switch.group].prior.reluctance * freeing
            };
            let best = self
                .switches(priors, choice)
                .filter(|switch| merit(switch) > 0.0 && switch.scale <= ceilings[switch.group])
                .max_by(|a, b| merit(a).total_cmp(&merit(b)));
            let narrowing = |(unknown, possible): &Bound| {
                let value = priors.means[*unknown] + self.mean[*unknown];
                let excess = (value - value.clamp(*possible.start(), *possible.end())).abs();
                let sigma = self.hessian.inverse_column(*unknown)[*unknown].sqrt();
                let group = priors.group_of(*unknown).filter(|_| excess > sigma)?;
                ceilings[group] = choice[group].checked_sub(1)?;
                self.switch(priors, group, choice[group], ceilings[group])
            };
            let Some(switch) = best.or_else(|| bounds.iter().find_map(narrowing)) else {
                return;
            };
            self.apply(priors, &switch);
            choice[switch.group] = switch.scale;
        }
    }

    /// One member at a time, which is an update of rank one.
    fn apply(&mut self, priors: &Priors, switch: &Switch) {
        for (&i, &change) in priors.groups[switch.group]
            .members
            .iter()
            .zip(&switch.changes)
        {
            let column = self.hessian.inverse_column(i);
            let gain = change / (1.0 + change * column[i]);
            self.mean.axpy(-gain * self.mean[i], &column, 1.0);
            for (block, group) in self.blocks.iter_mut().zip(&priors.groups) {
                let own = column.select_rows(&group.members);
                block.ger(-gain, &own, &own, 1.0);
            }
            self.hessian.add_to_diagonal(i, change);
        }
    }
}

pub struct Posterior {
    /// For each group, its scale.
    pub choice: Vec<usize>,
    pub hessian: Factor,
    /// From the values in use to the minimum under `choice`.
    pub pending: DVector<f64>,
    sigmas: Vec<f64>,
    /// The choices that were not made, each with the probability that it is the true one.
    alternatives: Vec<(Switch, f64)>,
}

impl Posterior {
    /// `hessian` and `gradient` are those of the shared unknowns at `values`, with priors of `sigmas`.
    /// Only the upper triangle counts. Unknowns beyond `values` have no prior to choose.
    pub fn new(
        priors: &Priors,
        values: &[f64],
        sigmas: &[f64],
        (hessian, gradient): (DMatrix<f64>, DVector<f64>),
        bounds: &[Bound],
    ) -> Result<Self, FitError> {
        let offsets = DVector::from_fn(gradient.len(), |i, _| {
            values.get(i).map_or(0.0, |value| value - priors.means[i])
        });
        let under = |choice: &[usize]| {
            let mut changes = DVector::zeros(gradient.len());
            for (i, sigma) in priors.sigmas(choice).into_iter().enumerate() {
                changes[i] = sigma.powi(-2) - sigmas[i].powi(-2);
            }
            let hessian = Factor::new(&hessian, |i, entry| entry + changes[i]);
            let hessian = hessian.ok_or(FitError::Undetermined)?;
            let block = |Group { members, .. }: &Group| {
                let columns = members.iter().map(|&i| hessian.inverse_column(i));
                let entries = columns.flat_map(|column| members.iter().map(move |&k| column[k]));
                DMatrix::from_iterator(members.len(), members.len(), entries)
            };
            Ok::<_, FitError>(Gaussian {
                mean: &offsets - hessian.solve(&gradient + changes.component_mul(&offsets)),
                blocks: priors.groups.iter().map(block).collect(),
                hessian,
            })
        };
        // From the widest down, so that no imperfection is left to be explained by a poorer cause.
        let mut choice: Vec<usize> = priors.groups.iter().map(Group::widest).collect();
        under(&choice)?.choose(priors, &mut choice, bounds);
        let gaussian = under(&choice)?;
        let switches: Vec<Switch> = gaussian.switches(priors, &choice).collect();
        let odds = |switch: &Switch| switch.log_odds.min(50.0).exp();
        let mut totals = vec![1.0; choice.len()];
        for switch in &switches {
            totals[switch.group] += odds(switch);
        }
        let alternative = |switch: Switch| {
            let probability = odds(&switch) / totals[switch.group];
            (probability > NEGLIGIBLE).then_some((switch, probability))
        };
        Ok(Self {
            alternatives: switches.into_iter().filter_map(alternative).collect(),
            sigmas: priors.sigmas(&choice),
            choice,
            pending: gaussian.mean - offsets,
            hessian: gaussian.hessian,
        })
    }

    /// The mean squared error of a quantity with this gradient by the shared unknowns, by cause.
    pub fn budget(&self, priors: &Priors, gradient: &DVector<f64>) -> Budget {
        let mut budget = Budget::default();
        let gradient = gradient.clone().resize_vertically(self.pending.len(), 0.0);
        let spread = self.hessian.solve(gradient.clone());
        // The posterior's error is the priors' errors and the footage's noise, each carried through.
        let mut of_footage = gradient.dot(&spread);
        for Group { prior, members } in &priors.groups {
            let square = |&i: &usize| (spread[i] / self.sigmas[i]).powi(2);
            let variance = members.iter().map(square).sum();
            budget.add(prior.cause, variance);
            of_footage -= variance;
        }
        let pending = gradient.dot(&self.pending);
        budget.add(Cause::Footage, of_footage.max(0.0) + pending.powi(2));
        for (switch, probability) in &self.alternatives {
            let Group { prior, members } = &priors.groups[switch.group];
            let own = spread.select_rows(members);
            let is_wider = switch.scale > self.choice[switch.group];
            let widening = if is_wider {
                own.dot(&switch.inner.solve(own.clone()))
            } else {
                0.0
            };
            let bias = own.dot(&switch.pull);
            budget.add(prior.cause, probability * (widening + bias.powi(2)));
        }
        budget
    }
}
