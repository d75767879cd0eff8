//! Fills the pool of routes between rounds, and chooses from it.

use super::{RoundState, Rounds, RoutePool};
use crate::error::{Result, unless_interrupted};
use crate::search::route_log;
use crate::search::task::Evaluator;

/// The work of choosing from the pool, for each step since the last choice.
const WORK: f64 = 250.0;

impl<'w, E: Evaluator<'w>> Rounds<'_, 'w, E> {
    /// The pool comes late and only gains a little, so it gives way to a memory limit.
    pub(super) fn unless_over_memory(&mut self, pooled: Result<()>) -> Result<()> {
        if pooled.is_err_and(|error| error.is_memory_limit()) {
            (self.route_pool, self.may_pool) = (None, false);
            return Ok(());
        }
        pooled
    }

    /// Adds the round's routes to the pool, and now and then chooses the best plan among them all.
    pub(super) fn pool_routes(&mut self) -> Result<()> {
        let mut state = self.pool.state();
        let Some(unit) = self.tuning.pool_unit().filter(|_| !state.logs.is_empty()) else { return Ok(()) };
        let routes = match &mut self.route_pool {
            Some(routes) => routes,
            none => none.insert(RoutePool::new(self.job.instance, self.job.workspace)?),
        };
        for task in 0..state.tasks.len() {
            let (words, RoundState { logs, current, .. }) = (state.log_of(task), &mut *state);
            route_log::entries(&logs[words])
                .for_each(|(head, clients)| routes.offer(head, clients, &mut self.objective, current));
        }
        let steps = (self.pace.steps - self.chosen_at) as f64;
        let is_due = routes.is_full() || self.pace.position().0 >= self.tuning.cooled;
        if !is_due || !self.best_score.is_some() {
            return Ok(());
        }
        self.chosen_at = self.pace.steps;
        let (plans, work) = ((&self.best, &mut state.kept), WORK * steps);
        let chosen = routes.choose(&mut self.objective, plans, (unit, work), &mut self.rng, self.budget);
        if unless_interrupted(chosen)? == Some(true)
            && let Some(score) = self.objective.plan(&state.kept).filter(|&score| score < self.best_score)
        {
            self.best.copy_from(&state.kept);
            self.best_score = score;
        }
        Ok(())
    }
}
