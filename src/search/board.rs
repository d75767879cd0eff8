//! What the threads share in a round: the routes to start from, each task's part of them, and the results.

use std::ops::Range;

use super::anneal::{Limits, Stint};
use super::fleet::Idle;
use super::links::Usage;
use super::plan::Plan;
use super::tuning::Tuning;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::Neighbours;
use crate::model::{Instance, Job, Routes};
use crate::workspace::Buf;

/// Work for one thread: to anneal the routes at some places of the plan.
#[derive(Clone, Copy)]
pub struct Task {
    pub begin: u32,
    pub end: u32,
    pub seed: u64,
    /// Planned, and afterwards made.
    pub steps: u64,
    /// The weights of the penalties, at the start and afterwards at the end.
    pub weights: Usage,
}

impl Task {
    pub fn places(&self) -> Range<usize> {
        self.begin as usize..self.end as usize
    }
}

pub struct Board<'w> {
    /// The routes at the start of the round.
    pub current: Plan<'w>,
    /// The routes as the tasks left them.
    pub next: Plan<'w>,
    /// The best feasible routes that the tasks passed through.
    pub kept: Plan<'w>,
    /// The vehicles that `current` leaves idle.
    pub idle: Idle<'w>,
    pub tasks: Buf<'w, Task>,
    /// Whether each task has all the routes. Then only the best task's result counts.
    pub rivals: bool,
    /// For `next` and `kept`, the value and the number of the rival that wrote there.
    pub leaders: [(f64, usize); 2],
    pub round: usize,
    pub stint: Stint,
    pub tuning: Tuning,
    neighbours: &'w Neighbours<'w>,
    site_of: Buf<'w, u32>,
    /// Each site's place in `current`.
    place_of: Buf<'w, u32>,
}

impl<'w> Board<'w> {
    pub fn new(
        job: &'w Job<'_>,
        routes: &Routes<'_>,
        tuning: Tuning,
        neighbours: &'w Neighbours<'w>,
        budget: Budget<'_>,
    ) -> Result<Self> {
        let (workspace, clients) = (job.workspace, job.instance.clients);
        let mut site_of = workspace.filled(clients, 0)?;
        for (site, &client) in job.clients.sites(budget)?.nodes().iter().enumerate() {
            site_of[client as usize] = site as u32;
        }
        let next = Plan::new(routes, clients, workspace)?;
        Ok(Self {
            current: next.duplicate(workspace)?,
            kept: next.duplicate(workspace)?,
            next,
            idle: Idle::new(job.instance, workspace)?,
            tasks: workspace.with_capacity(0)?,
            rivals: false,
            leaders: [(f64::INFINITY, 0); 2],
            round: 0,
            stint: Stint { progress: [0.0; 2], limits: Limits::Repair },
            tuning,
            neighbours,
            site_of,
            place_of: workspace.filled(clients, 0)?,
        })
    }

    /// Readies the board for a round that starts from `current`.
    pub fn begin_round(&mut self, instance: &Instance<'_>) {
        for (place, &client) in self.current.clients.iter().enumerate() {
            self.place_of[self.site_of[client as usize] as usize] = place as u32;
        }
        self.idle.reset(instance);
        self.current.routes().for_each(|route| self.idle.take(route.start_depot));
        self.next.copy_from(&self.current);
        self.kept.copy_from(&self.current);
        self.leaders = [(f64::INFINITY, usize::MAX); 2];
        self.round += 1;
    }

    /// The places of a client's neighbours, nearest first.
    #[inline]
    pub fn neighbours_of(&self, client: u32) -> impl Iterator<Item = u32> {
        self.neighbours.of(self.site_of[client as usize]).iter().map(|&site| self.place_of[site as usize])
    }

    /// Whether a task's result goes to `next` (0) or `kept` (1). Among rivals, the order of finishing has no say.
    pub fn admits(&mut self, plan: usize, value: f64, task: usize) -> bool {
        let admitted = !self.rivals || (value, task) < self.leaders[plan];
        if admitted {
            self.leaders[plan] = (value, task);
        }
        admitted
    }
}
