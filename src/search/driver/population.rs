//! A few good plans that differ from each other. The least difference shrinks as the time runs out, so that they are
//! alike only at the end (Segura and others, 2016).

use crate::error::Result;
use crate::model::rich::NOBODY;
use crate::rng::Rng;
use crate::search::objective::{Objective, Score};
use crate::search::plan::FlatPlan;
use crate::search::tuning::MOST_MEMBERS;
use crate::workspace::{Buf, Workspace};

/// Stands beside a client that is unserved.
const UNSERVED: u32 = NOBODY - 1;

pub(super) struct Member<'w> {
    pub plan: FlatPlan<'w>,
    /// [`Score::NONE`] once it has given way.
    pub score: Score,
    /// The clients before and after each, or [`NOBODY`].
    beside: Buf<'w, [u32; 2]>,
    /// The cost of what begins at each place.
    pub costs: Buf<'w, f64>,
}

impl Member<'_> {
    /// Whether a client is followed by one that is not beside it in the other plan.
    #[inline]
    pub fn differs_at(&self, other: &Member<'_>, client: usize) -> bool {
        !other.beside[client].contains(&self.beside[client][1])
    }

    fn distance(&self, other: &Member<'_>) -> f64 {
        (0..self.beside.len()).filter(|&client| self.differs_at(other, client)).count() as f64
    }
}

#[derive(Default)]
pub(super) struct Population<'w> {
    /// The best first. The last is for a plan that is on offer.
    members: [Option<Member<'w>>; MOST_MEMBERS + 1],
    pub len: usize,
}

impl<'w> Population<'w> {
    pub fn member(&self, rank: usize) -> &Member<'w> {
        self.members[rank].as_ref().expect("a member")
    }

    /// Two different members, of which the first is more often a good one.
    pub fn parents(&self, rng: &mut Rng) -> [&Member<'w>; 2] {
        let first = rng.below(self.len).min(rng.below(self.len));
        [first, (first + 1 + rng.below(self.len - 1)) % self.len].map(|rank| self.member(rank))
    }

    /// The mean number of arcs by which the others differ from the best. There must be some.
    pub fn spread(&self) -> f64 {
        (1..self.len).map(|rank| self.member(rank).distance(self.member(0))).sum::<f64>() / (self.len - 1) as f64
    }

    /// Takes a plan in place of the members that differ from it by fewer than `radius` arcs, if it beats them all. At
    /// least two stay, and at most the best `size`.
    pub fn offer(
        &mut self,
        (plan, score): (&FlatPlan<'_>, Score),
        (size, radius): (usize, f64),
        objective: &mut Objective<'_>,
        workspace: &'w Workspace,
    ) -> Result<()> {
        if self.len == size && self.member(size - 1).score <= score {
            return Ok(());
        }
        let (members, spare) = self.members.split_at_mut(self.len);
        let new = match &mut spare[0] {
            Some(new) => new,
            none => {
                let beside = workspace.filled(plan.clients.len(), [0; 2])?;
                let costs = workspace.filled(plan.clients.len(), 0.0)?;
                none.insert(Member { plan: plan.duplicate(workspace)?, score, beside, costs })
            }
        };
        new.score = score;
        for (place, route) in plan.routes_in(0..plan.routed) {
            let at = |rank: usize| match plan.heads[place].is_served() {
                true => route.clients.get(rank).copied().unwrap_or(NOBODY),
                false => UNSERVED,
            };
            for (rank, &client) in route.clients.iter().enumerate() {
                new.beside[client as usize] = [at(rank.wrapping_sub(1)), at(rank + 1)];
            }
        }
        let is_near = |member: &Member<'_>| new.distance(member) < radius.max(1.0);
        if members.iter().flatten().any(|member| member.score <= score && is_near(member)) {
            return Ok(());
        }
        let mut staying = self.len + 1;
        for member in members.iter_mut().flatten().rev().filter(|member| score < member.score && is_near(member)) {
            if staying > 2 {
                (member.score, staying) = (Score::NONE, staying - 1);
            }
        }
        new.plan.copy_from(plan);
        plan.routes_in(0..plan.routed).for_each(|(place, _)| new.costs[place] = objective.route(plan, place).cost);
        for last in 1..=self.len {
            for rank in (0..last).rev() {
                if self.member(rank + 1).score < self.member(rank).score {
                    self.members.swap(rank, rank + 1);
                }
            }
        }
        self.len = staying.min(size);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Instance, Problem, Routes};

    /// The costs of the members after each plan of one route is offered in turn, at the cost that stands beside it.
    fn members(radius: f64, offers: &[([u32; 6], f64)]) -> Vec<f64> {
        let (problem, workspace) = (Problem::from_points(1, &[1.0; 6], &[0.0]).unwrap(), Workspace::default());
        let instance = Instance::new(&problem, &workspace).unwrap();
        let (mut objective, mut population) = (Objective::new(&instance, &workspace).unwrap(), Population::default());
        for &(clients, cost) in offers {
            let mut routes = Routes::new();
            routes.push(0, Some(0), clients).unwrap();
            let plan = FlatPlan::new(&routes, 6, &workspace).unwrap();
            population.offer((&plan, Score::of_cost(cost)), (3, radius), &mut objective, &workspace).unwrap();
        }
        (0..population.len).map(|rank| population.member(rank).score.cost).collect()
    }

    #[test]
    fn a_plan_must_beat_those_that_it_is_like_and_then_takes_their_place() {
        let (plan, like, others) = ([0, 1, 2, 3, 4, 5], [0, 1, 2, 3, 5, 4], [[2, 4, 0, 5, 1, 3], [4, 1, 3, 0, 2, 5]]);
        let first = [(plan, 5.0), (others[0], 7.0)];
        let after = |radius: f64, more: &[([u32; 6], f64)]| members(radius, &[&first[..], more].concat());
        assert_eq!(after(3.0, &[(like, 6.0)]), [5.0, 7.0]);
        assert_eq!(after(3.0, &[(like, 4.0)]), [4.0, 7.0]);
        assert_eq!(after(0.0, &[(like, 6.0), (plan, 5.0)]), [5.0, 6.0, 7.0]);
        assert_eq!(after(0.0, &[(like, 6.0), (others[1], 1.0)]), [1.0, 5.0, 6.0]);
    }
}
