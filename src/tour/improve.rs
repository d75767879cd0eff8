//! Shortens a tour and raises its bound in turn, until the one proves the other or the work is done.

use super::held_karp::{self, Effort};
use super::local_search::LocalSearch;
use super::{Tour, length};
use crate::budget::{Budget, certifies, gap};
use crate::error::{Result, unless_interrupted};
use crate::geometry::Survey;
use crate::rng::Rng;

/// Without a time limit: the kicks for each node, and the most for a whole problem in the plane.
const KICKS_A_NODE: u64 = 10;
const MOST_KICKS: u64 = 400_000;

/// What to do for a tour.
#[derive(Clone, Copy)]
pub(crate) struct Goal {
    /// Stop once the tour is proven within `1 + epsilon` of the shortest.
    pub epsilon: f64,
    /// Stop kicking once the tour is shorter than this, proven or not.
    pub short_enough: f64,
    pub bound: Option<Effort>,
    /// The most kicks. `None` leaves the tour as it is.
    pub kicks: Option<u64>,
    pub seed: u64,
    /// Whether the tour is what the caller asked for, so that its length and bound are progress.
    pub report: bool,
}

/// What is known of a tour.
#[derive(Clone, Copy)]
pub(crate) struct Standing {
    pub length: f64,
    pub bound: Option<f64>,
    pub kicks: u64,
}

/// The kicks to allow where the caller set no number.
pub(crate) fn usual_kicks(survey: &Survey<'_>, budget: Budget<'_>) -> u64 {
    let len = survey.nodes().len() as u64;
    if budget.remaining().is_some() {
        // A small tour has nothing more to give after so many.
        return (len * len).saturating_mul(100);
    }
    let size = survey.distances.points().map_or(len, |points| points.coords.len() as u64 / 2);
    let dim = survey.distances.points().map_or(2, |points| points.dim as u64);
    (KICKS_A_NODE * len).min(MOST_KICKS * len / size.max(1)).min(MOST_KICKS * 2 / dim)
}

/// Works toward the goal for as long as the budget lasts. The tour never gets longer.
pub(crate) fn improve(survey: &Survey<'_>, tour: &mut Tour<'_>, goal: Goal, budget: Budget<'_>) -> Result<Standing> {
    let standing = Standing { length: length(survey.distances, &tour.order), bound: None, kicks: 0 };
    let mut run = Run { survey, goal, standing, rng: Rng::new(goal.seed) };
    if tour.order.len() <= 3 {
        // There is one cycle, and it was built in its cheaper direction.
        run.standing.bound = goal.bound.map(|_| standing.length);
    } else {
        unless_interrupted(run.work(&mut tour.order, budget))?;
    }
    run.report(run.standing, budget);
    if goal.kicks.is_some() {
        let proven = run.standing.bound.and_then(|bound| gap(run.standing.length, bound));
        tour.ratio = proven.map(|gap| 1.0 + gap.max(0.0)).into_iter().chain(tour.ratio).reduce(f64::min);
    }
    Ok(run.standing)
}

struct Run<'a, 'w> {
    survey: &'a Survey<'w>,
    goal: Goal,
    standing: Standing,
    rng: Rng,
}

impl Run<'_, '_> {
    fn work(&mut self, order: &mut [u32], budget: Budget<'_>) -> Result<()> {
        self.report(self.standing, budget);
        self.raise_bound(Effort::OneTree, budget)?;
        let Some(kicks) = self.goal.kicks.filter(|_| !self.is_proven(self.standing.length)) else {
            return self.raise_bound(Effort::Ascent, budget);
        };
        budget.check()?;
        let mut sites = self.survey.sites(budget)?.sites_of(order, self.survey.workspace, budget)?;
        let search = LocalSearch::deep(self.survey, &sites, budget)?;
        search.descend(&mut sites, budget)?;
        self.adopt(&sites, order, budget)?;
        // The first kicks gain the most, and a short tour both steers the ascent and lets it stop early.
        self.kick(&search, &mut sites, kicks.min(order.len() as u64 / 2), budget.share(0.3))?;
        self.adopt(&sites, order, budget)?;
        self.raise_bound(Effort::Ascent, budget.share(0.6))?;
        self.kick(&search, &mut sites, kicks, budget)?;
        self.adopt(&sites, order, budget)
    }

    fn is_proven(&self, length: f64) -> bool {
        certifies(length, self.standing.bound, self.goal.epsilon)
    }

    fn report(&self, standing: Standing, budget: Budget<'_>) {
        if self.goal.report {
            budget.report(|progress| {
                progress.cost = Some(standing.length).filter(|&length| length < self.survey.distances.forbidden());
                (progress.lower_bound, progress.iterations) = (standing.bound, standing.kicks);
                progress.fraction = standing.kicks as f64 / self.goal.kicks.unwrap_or(0).max(1) as f64;
            });
        }
    }

    fn raise_bound(&mut self, effort: Effort, budget: Budget<'_>) -> Result<()> {
        let wanted = self.goal.bound.is_some_and(|most| most == effort || most == Effort::Ascent);
        let length = self.standing.length;
        if wanted && !self.is_proven(length) {
            let found = held_karp::bound(self.survey, effort, length, length / (1.0 + self.goal.epsilon), budget);
            let found = unless_interrupted(found)?.flatten();
            self.standing.bound = found.into_iter().chain(self.standing.bound).reduce(f64::max);
            self.report(self.standing, budget);
        }
        Ok(())
    }

    /// Kicks until `total` kicks are made in all.
    fn kick(&mut self, search: &LocalSearch<'_>, sites: &mut [u32], total: u64, budget: Budget<'_>) -> Result<()> {
        let (start, mut rng) = (self.standing, self.rng.clone());
        if !budget.expired() {
            self.standing.kicks += search.kick(sites, total - start.kicks, &mut rng, budget, &|made, gain| {
                let length = start.length - gain;
                if made % 1024 == 0 {
                    self.report(Standing { length, kicks: start.kicks + made, ..start }, budget);
                }
                length >= self.goal.short_enough && !self.is_proven(length)
            })?;
        }
        self.rng = rng;
        Ok(())
    }

    /// Makes the tour of `sites` the result.
    fn adopt(&mut self, sites: &[u32], order: &mut [u32], budget: Budget<'_>) -> Result<()> {
        let all = self.survey.sites(budget)?;
        let length = length(all.distances(), sites);
        if length < self.standing.length {
            order.iter_mut().zip(sites).for_each(|(node, &site)| *node = all.nodes()[site as usize]);
            self.standing.length = length;
            self.report(self.standing, budget);
        }
        Ok(())
    }
}
