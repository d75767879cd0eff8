//! What only a rich problem needs between rounds: first routes, room for missing requests, and another mix of vehicles.

use super::{Phase, Rounds};
use crate::budget::Budget;
use crate::error::Result;
use crate::search::objective::Score;
use crate::search::plan::RouteHead;
use crate::search::task::{Aim, AnnealParams, Evaluator, LimitMode};

/// The share of the search for one round of making room, and past which the cooling gets the rest of a valid plan's.
const ROOM_ROUND: f64 = 0.12;
const ROOM_END: f64 = 0.4;

/// The share of the search for each part of a trial of another mix of vehicles, and where on the schedule it begins.
const TRIAL: f64 = 0.05;
const TRIAL_PROGRESS: f64 = 0.2;

impl<'w, E: Evaluator<'w>> Rounds<'_, 'w, E> {
    /// Gives a rich problem its first routes. What a part has no vehicle for gets another try in other parts.
    pub fn construct(&mut self, budget: Budget<'_>) -> Result<()> {
        self.best_score = self.objective.plan(&self.best).unwrap_or(Score::NONE);
        for _ in 0..3 {
            self.run_from_best(Aim::Construct, 0, budget)?;
            if self.missing_stops() == 0.0 || self.pool.state().replicated || budget.expired() {
                break;
            }
        }
        self.objective.begin_balancing(&self.best);
        self.best_score = self.objective.plan(&self.best).unwrap_or(Score::NONE);
        Ok(())
    }

    /// One round within the limits, from the best routes and back to them.
    fn run_from_best(&mut self, aim: Aim, steps: u64, budget: Budget<'_>) -> Result<()> {
        self.pool.state().plans.next.copy_from(&self.best);
        self.run_hard((aim, [1.0; 2]), steps, budget)?;
        self.pool.state().plans.next.copy_from(&self.best);
        Ok(())
    }

    /// One round within the limits, from the routes that the last one left.
    fn run_hard(&mut self, round: (Aim, [f64; 2]), steps: u64, budget: Budget<'_>) -> Result<()> {
        self.run_above(0.0, round, steps, budget)
    }

    /// The same without the requests whose priority is below `floor`.
    fn run_above(
        &mut self,
        floor: f64,
        (aim, progress): (Aim, [f64; 2]),
        steps: u64,
        budget: Budget<'_>,
    ) -> Result<()> {
        let mut state = self.pool.state();
        state.logs.clear();
        state.params =
            AnnealParams { progress, limits: LimitMode::Hard, aim, floor, imbalance: self.objective.imbalance };
        self.assign(&mut state, steps)?;
        drop(state);
        self.pool.run_round(&mut self.evaluator, budget)?;
        self.review().map(drop)
    }

    /// Whether the opening is over and the cooling has not begun.
    fn has_just_opened(&self) -> bool {
        self.phase == Phase::Opening && self.pace.position().0 >= self.tuning.opened && self.pace.made() > 0.0
    }

    /// After the opening, tries doing with one fewer of the dearest vehicles, for as long as that gains. No step could
    /// get there, as their load must go to several cheaper ones first. False if it is not the time for that.
    pub(super) fn trade_vehicles(&mut self) -> Result<bool> {
        let (Some(rich), (_, left)) = (&self.job.instance.rich, self.pace.position()) else { return Ok(false) };
        if !(self.tuning.has_unlike_vehicles
            && self.has_just_opened()
            && self.room_made.is_none()
            && self.missing_stops() == 0.0)
        {
            return Ok(false);
        }
        let (steps, anneal) =
            ((TRIAL * (self.pace.made() + left)).min(left / 4.0) as u64, (Aim::Improve, [TRIAL_PROGRESS, 1.0]));
        // The plan to beat gets as many steps as a trial does.
        self.pool.state().plans.next.copy_from(&self.best);
        self.run_hard(anneal, steps, self.budget)?;
        while self.pace.position().0 < ROOM_END - 2.0 * TRIAL && !self.budget.expired() {
            let heads = self.best.served().map(|(place, _)| (place, self.best.heads[place]));
            let free = heads.clone().filter(|(_, head)| rich.class(head.class).kept.nodes.len == 0);
            let rank = |head: RouteHead| (rich.class(head.class).fixed_cost, !head.len);
            let Some((place, head)) = free.reduce(|a, b| if rank(b.1) > rank(a.1) { b } else { a }) else { break };
            let (others, before) = (heads.filter(|other| other.1.class == head.class).count() - 1, self.best_score);
            let mut state = self.pool.state();
            let cap = state.cap.replace((head.class, others as u32));
            state.plans.next.copy_from(&self.best);
            state.plans.next.heads[place] = RouteHead { len: head.len, ..RouteHead::UNSERVED };
            drop(state);
            self.run_hard((Aim::MakeRoom, [1.0; 2]), steps, self.budget)?;
            let serves_all = |score: Score| score.stops == before.stops;
            if self.objective.plan(&self.pool.state().plans.next).is_some_and(serves_all) {
                self.run_hard(anneal, steps, self.budget)?;
            }
            if self.best_score == before {
                self.pool.state().cap = cap;
                break;
            }
        }
        self.pool.state().plans.next.copy_from(&self.best);
        self.room_made = Some(self.pace.position().0);
        Ok(true)
    }

    /// After the opening, where a request is missing that outranks some that are served, those make way: the search works
    /// on the others alone, and then they go back where they can. False if it is not the time for that.
    pub(super) fn raise_priority(&mut self) -> Result<bool> {
        let (Some(rich), (done, left)) = (&self.job.instance.rich, self.pace.position()) else { return Ok(false) };
        if !(self.tuning.has_priorities && self.has_just_opened() && done < ROOM_END) {
            return Ok(false);
        }
        let (best, hopeless) = (&self.best, self.pool.state().hopeless);
        let priorities = |is_served: bool| {
            let routes =
                best.routes_in(0..best.routed).filter(move |&(place, _)| best.heads[place].is_served() == is_served);
            let clients = routes.flat_map(|(_, route)| route.clients).filter(|&&client| !hopeless[client as usize]);
            clients.map(|&client| rich.orders.request(client).map(|half| rich.task(half).priority).sum::<f64>())
        };
        let floor = priorities(false).filter(|&priority| priority < self.floor).fold(0.0, f64::max);
        if !priorities(true).any(|priority| priority < floor) {
            return Ok(false);
        }
        let steps = (0.5 * ROOM_ROUND * (self.pace.made() + left)).max(256.0).min(left / 2.0) as u64;
        self.pool.state().plans.next.copy_from(&self.best);
        self.run_above(floor, (Aim::MakeRoom, [1.0; 2]), steps, self.budget)?;
        self.run_above(floor, (Aim::Improve, [0.0, 1.0]), steps, self.budget)?;
        self.run_hard((Aim::Construct, [1.0; 2]), 0, self.budget)?;
        self.pool.state().plans.next.copy_from(&self.best);
        (self.floor, self.room_made) = (floor, Some(self.pace.position().0));
        Ok(true)
    }

    /// After the opening, makes room for missing requests or does with fewer vehicles, for as long as that gains.
    /// False if it is not the time for that.
    pub(super) fn make_room(&mut self) -> Result<bool> {
        let (Some(rich), (done, left)) = (&self.job.instance.rich, self.pace.position()) else { return Ok(false) };
        let (missing, before) = (self.missing_stops(), (self.best_score.stops, self.best.served().count()));
        // Where many must stay unserved, trading them round gains less than the cooling does.
        let is_wanted = (1.0..3.0 + 0.02 * rich.clients as f64).contains(&missing)
            || self.tuning.has_dear_vehicles && missing == 0.0;
        let is_needed = missing > 0.0 && !rich.allow_unserved;
        if !(self.has_just_opened() && (is_needed || is_wanted && done < ROOM_END && self.vain_rooms < 2)) {
            return Ok(false);
        }
        let steps = (ROOM_ROUND * (self.pace.made() + left)).max(256.0).min(left);
        self.run_from_best(Aim::MakeRoom, steps as u64, self.budget)?;
        let has_gained = (self.best_score.stops, self.best.served().count()) < before;
        (self.room_made, self.vain_rooms) =
            (Some(self.pace.position().0), if has_gained { 0 } else { self.vain_rooms + 1 });
        Ok(true)
    }
}
