//! What is proven of a rich problem's best plan: first that none leaves out less, and then how little one can cost.

use super::{Turns, highest_certified};
use crate::bounds::{self, BoundKind, Share};
use crate::budget::{Budget, certifies};
use crate::error::{ErrorKind, Result};
use crate::exact::{self, Aim, BestRoutes, COST, Losses, Source, Tuning};
use crate::meter::Meter;
use crate::model::rich::Rich;
use crate::model::{Balance, Routes, Timetable, Unserved, ViolationKind, no_routes_at_all};
use crate::search::Settings;
use crate::workspace::{Buf, Workspace};

/// Under a time limit, `exact` leaves a problem with more clients to the search and the ascent.
const MOST_FOR_BRANCHING: usize = 250;
/// The ascent's share of the time in `exact`, and the budget of the search's first turn, which uses a part of it.
/// Together they leave the ascent more time than it has unasked, so that `exact` proves no less.
const ASCENT_SHARE: f64 = 0.45;
const FIRST_SHARE: f64 = 0.25;
/// Up to so many clients, the first search has most likely found the optimum, so the proof's turns are so much longer.
const FEW: usize = 40;
const FEW_WORK: f64 = 8.0;

/// The work of the ascent where there is no time limit, as `strong` asks for it.
pub(super) fn strong_work(clients: usize) -> f64 {
    2.7e9 + 2.5e6 * clients as f64
}

/// Routes and their rank.
pub(in crate::solver) struct Plan<'w> {
    pub routes: Routes<'w>,
    pub losses: Losses,
    /// Infinite if they break a rule.
    pub cost: f64,
}

pub(in crate::solver) struct Proof<'a, 'w> {
    rich: &'a Rich<'a>,
    workspace: &'w Workspace,
    epsilon: f64,
    /// The clients that are proven unservable, and what any plan loses.
    unservable: &'a [bool],
    least: Losses,
    pub best: Plan<'w>,
    /// The best plan's losses are proven least at the levels below this.
    level: usize,
    /// On the cost of the plans that lose no more than the best, once its losses are proven least; and of those that
    /// serve what it does.
    bound: f64,
    partial_bound: f64,
    timetable: &'a mut Timetable,
}

/// The clients of a list, as a flag for each.
pub(in crate::solver) fn flags<'w>(
    rich: &Rich<'_>,
    list: &[Unserved],
    workspace: &'w Workspace,
) -> Result<Buf<'w, bool>> {
    let mut flags = workspace.filled(rich.clients, false)?;
    list.iter().for_each(|order| flags[order.client as usize] = true);
    Ok(flags)
}

/// A step that runs out of time, work or memory leaves what it has proven so far.
fn unless_cut_short<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if error.kind() == ErrorKind::Interrupted || error.is_memory_limit() => Ok(None),
        outcome => outcome.map(Some),
    }
}

impl<'a, 'w> Proof<'a, 'w> {
    /// `timetable` is scratch.
    pub fn new(
        rich: &'a Rich<'a>,
        unservable: &'a [bool],
        epsilon: f64,
        timetable: &'a mut Timetable,
        workspace: &'w Workspace,
    ) -> Self {
        let best = Plan { routes: Routes::new(), losses: Losses([f64::INFINITY; COST]), cost: f64::INFINITY };
        let least = Losses::least(rich, unservable);
        Self { rich, workspace, epsilon, unservable, least, best, level: 0, bound: 0.0, partial_bound: 0.0, timetable }
    }

    fn left_out(&self, routes: &Routes<'_>) -> Result<Buf<'w, bool>> {
        let mut is_left_out = self.workspace.filled(self.rich.clients, true)?;
        routes.order().iter().for_each(|&client| is_left_out[client as usize] = false);
        Ok(is_left_out)
    }

    pub fn rank(&mut self, routes: Routes<'w>) -> Result<Plan<'w>> {
        let (rich, is_left_out, mut is_valid) = (self.rich, self.left_out(&routes)?, true);
        let losses = Losses::of(rich, (0..rich.clients as u32).filter(|&client| is_left_out[client as usize]));
        let is_incomplete = losses.0[0] > self.least.0[0];
        let cost = rich.check((&routes, true), self.workspace, self.timetable, &mut |_| {}, &mut |violation| {
            is_valid &= is_incomplete && matches!(violation.kind, ViolationKind::MissingClient | ViolationKind::Group);
            Ok(())
        })?;
        Ok(match is_valid {
            true => Plan { routes, losses, cost },
            false => Plan { routes, losses: Losses([f64::INFINITY; COST]), cost: f64::INFINITY },
        })
    }

    /// Drops the partial bound unless it holds for these routes too.
    pub fn speak_of(&mut self, routes: &Routes<'_>) -> Result<()> {
        if *self.left_out(routes)? != *self.left_out(&self.best.routes)? {
            self.partial_bound = 0.0;
        }
        Ok(())
    }

    /// Makes a plan the best unless it ranks lower.
    pub fn consider(&mut self, plan: Plan<'w>) -> Result<()> {
        if (plan.losses, plan.cost) <= (self.best.losses, self.best.cost) {
            self.speak_of(&plan.routes)?;
            self.best = plan;
            self.pass_levels();
        }
        Ok(())
    }

    /// Moves on from the levels at which the best plan loses only what any must.
    fn pass_levels(&mut self) {
        while self.level < COST && self.best.losses.0[self.level] <= self.least.0[self.level] {
            self.level += 1;
        }
    }

    /// Whether the best plan serves all that must be; and whether none is known to leave out less.
    pub fn is_feasible(&self) -> bool {
        self.level > 0
    }

    pub fn is_complete(&self) -> bool {
        self.level == COST
    }

    pub fn is_certified(&self) -> bool {
        self.is_complete() && certifies(self.best.cost, Some(self.bound), self.epsilon)
    }

    /// The highest bound, and whether it holds only for the plans that serve what the best does.
    pub fn bound(&self) -> (f64, bool) {
        let is_partial = !self.is_complete() || !self.is_certified() && self.partial_bound > self.bound;
        (if is_partial { self.partial_bound.max(self.bound) } else { self.bound }, is_partial)
    }

    /// The cost at which a search may stop.
    pub fn enough(&self) -> f64 {
        if self.best.losses == self.least { highest_certified(self.bound, self.epsilon) } else { f64::NEG_INFINITY }
    }

    /// Takes a bound on the plans that serve what the best does, or on all where every order must be served.
    pub fn note(&mut self, bound: f64, budget: Budget<'_>) {
        if self.best.losses == self.least || !self.rich.allow_unserved {
            self.bound = self.bound.max(bound);
            budget.report(|progress| progress.lower_bound = Some(self.bound.min(progress.cost.unwrap_or(self.bound))));
        } else {
            self.partial_bound = self.partial_bound.max(bound);
        }
    }

    /// The fast bound, and the bound on q-routes if the share allows it after a search of so many steps.
    pub fn bound_simply(&mut self, share: Share, steps: u64, budget: Budget<'_>) -> Result<()> {
        let cost = if self.is_feasible() { self.best.cost } else { f64::INFINITY };
        let bound =
            bounds::rich(self.rich, (&self.best.routes, cost, steps), self.epsilon, share, self.workspace, budget)?;
        self.note(bound.unwrap_or(0.0), budget);
        Ok(())
    }

    /// Raises the bound by dual ascent; or if the best plan lacks an order that must be served, fails where it can
    /// show that any does.
    pub fn ascend(&mut self, meter: &mut Meter<'_>) -> Result<()> {
        let (rich, mut excluded, mut highest) = (self.rich, self.left_out(&self.best.routes)?, 0.0f64);
        if self.best.cost.is_infinite() || self.is_certified() {
            return Ok(());
        }
        let (is_feasible, is_partial) = (self.is_feasible(), self.is_feasible() && self.best.losses != self.least);
        for (client, is_excluded) in (0..).zip(excluded.iter_mut()) {
            let is_wanted = Losses::of(rich, rich.orders.request(client)) > Losses::default();
            *is_excluded = self.unservable[client as usize] || *is_excluded && is_partial && is_wanted;
        }
        let aim = Aim { level: if is_feasible { COST } else { 0 }, limits: self.best.losses, excluded: &excluded };
        let is_enough = |bound: f64| match is_feasible {
            true => certifies(self.best.cost, Some(bound), self.epsilon),
            false => bound > self.least.0[0],
        };
        let outcome = exact::bound(Source::Rich(rich, aim, self.workspace), &self.best.routes, meter, &mut |bound| {
            highest = highest.max(bound);
            is_enough(highest)
        });
        if !is_feasible && is_enough(highest) {
            return Err(no_routes_at_all());
        } else if is_feasible {
            self.note(highest, meter.budget());
        }
        unless_cut_short(outcome).map(drop)
    }

    /// Branch, cut and price, level by level. `turn` is as for [`exact::prove`].
    pub fn branch(
        &mut self,
        mut turn: impl FnMut(&mut Self) -> Result<Option<f64>>,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        while self.best.cost.is_finite() && !self.is_certified() {
            let (level, mut bound) = (self.level, Some(if self.is_complete() { self.bound } else { 0.0 }));
            let aim = Aim { level, limits: self.best.losses, excluded: self.unservable };
            let (source, epsilon) =
                (Source::Rich(self.rich, aim, self.workspace), if level == COST { self.epsilon } else { 0.0 });
            let turn =
                |at: &mut AtLevel<'_, 'a, 'w>, _| if at.proof.level == level { turn(at.proof) } else { Ok(None) };
            let at_level = &mut AtLevel { proof: self, level };
            let outcome = exact::prove(source, (at_level, &mut bound), (epsilon, Tuning::default()), turn, meter);
            let is_proven = self.level == level && bound >= Some(AtLevel { proof: self, level }.cost());
            match level {
                0 if is_proven => return Err(no_routes_at_all()),
                _ if is_proven && level < COST => self.level += 1,
                _ => {}
            }
            self.pass_levels();
            if unless_cut_short(outcome)?.is_none() || self.level == level {
                break;
            }
        }
        Ok(())
    }

    /// The method `exact`. `search` improves on the routes of its settings, and returns its own with its steps.
    /// If it `has_ascended`, a time limit is not spent on that again.
    pub(super) fn close(
        &mut self,
        turns: &mut Turns<'_>,
        start: Option<&Routes<'_>>,
        has_ascended: bool,
        search: impl Fn(&Settings<'_>, Budget<'_>) -> Result<(Routes<'w>, u64)>,
    ) -> Result<()> {
        let (clients, budget, is_limited) = (self.rich.clients, turns.budget, turns.budget.remaining().is_some());
        let improve = |proof: &mut Self, turns: &mut Turns<'_>, start: Option<&Routes<'_>>, is_last: bool| {
            let (settings, budget) = turns.next(proof.enough(), is_last);
            let (routes, steps) = search(
                &Settings {
                    start: start.or(Some(&proof.best.routes).filter(|it| turns.made > 0 && !it.is_empty())),
                    ..settings
                },
                budget,
            )?;
            turns.made += steps;
            proof.rank(routes).and_then(|plan| proof.consider(plan))
        };
        let ascend = |proof: &mut Self, budget: Budget<'_>| {
            let meter = &mut Meter::anytime(budget, strong_work(clients));
            match exact::affords(proof.rich, meter.size()) {
                true => proof.ascend(meter),
                false => proof.bound_simply(Share::new(Some(BoundKind::Strong), clients, 1.0, true, budget), 0, budget),
            }
        };
        turns.budget = budget.share(FIRST_SHARE);
        improve(self, turns, start, false)?;
        let is_early = self.best.losses == self.least;
        if is_early && !(has_ascended && is_limited) {
            ascend(self, budget.share(ASCENT_SHARE))?;
        }
        turns.budget = budget.share(if is_early { 1.0 } else { 1.0 - ASCENT_SHARE });
        if clients <= MOST_FOR_BRANCHING || !is_limited {
            let (mut is_first, meter) = (true, &mut Meter::capped(turns.budget, u64::MAX));
            let turn = |proof: &mut Self| {
                if !std::mem::take(&mut is_first) {
                    if turns.is_spent() {
                        return Ok(None);
                    }
                    improve(proof, turns, None, false)?;
                }
                let work = turns.work() * if clients <= FEW { FEW_WORK } else { 1.0 };
                Ok((!proof.is_certified() && !turns.budget.expired()).then_some(work))
            };
            self.branch(turn, meter)?;
        }
        if !self.is_certified() && !turns.is_spent() && !turns.budget.expired() {
            improve(self, turns, None, is_limited)?;
        }
        if is_early { Ok(()) } else { ascend(self, budget) }
    }
}

/// Whether the search also minds what is not part of the cost, so that the cheapest plan is not the best.
pub(super) fn is_steered(rich: &Rich<'_>) -> bool {
    rich.move_cost > 0.0 || rich.balance != Balance::None
}

/// The best plan as the proof of one level sees it.
struct AtLevel<'p, 'a, 'w> {
    proof: &'p mut Proof<'a, 'w>,
    level: usize,
}

impl<'w> BestRoutes<'w> for AtLevel<'_, '_, 'w> {
    fn cost(&self) -> f64 {
        let Proof { best, least, .. } = &*self.proof;
        match self.level {
            // All that matters here is whether any plan serves all that it must.
            0 => best.losses.0[0].min(least.0[0] + 1.0),
            COST => best.cost,
            level => best.losses.0[level],
        }
    }

    fn routes(&self) -> &Routes<'w> {
        &self.proof.best.routes
    }

    fn offer(&mut self, routes: Routes<'w>, budget: Budget<'_>) -> Result<()> {
        let plan = self.proof.rank(routes)?;
        if (plan.losses, plan.cost) < (self.proof.best.losses, self.proof.best.cost) {
            self.proof.consider(plan)?;
            if self.proof.is_feasible() && !is_steered(self.proof.rich) {
                budget.report(|progress| progress.cost = Some(self.proof.best.cost));
            }
        }
        Ok(())
    }

    fn note_bound(&mut self, bound: f64, budget: Budget<'_>) {
        if self.level == COST {
            self.proof.bound = bound;
            budget.report(|progress| progress.lower_bound = Some(bound));
        }
    }
}
