//! What the threads share in a round: the routes to start from, each task's part of them, and the results.

use std::ops::Range;

use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::Neighbours;
use crate::model::{Instance, Job};
use crate::search::idle::IdleVehicles;
use crate::search::objective::{Imbalance, Score};
use crate::search::plan::FlatPlan;
use crate::search::task::{Aim, AnnealParams, LimitMode, Task, TaskInput, Version};
use crate::search::tuning::Tuning;
use crate::workspace::Buf;

pub struct RoundState<'w> {
    /// The routes at the start of the round.
    pub current: FlatPlan<'w>,
    /// The routes as the tasks left them.
    pub next: FlatPlan<'w>,
    /// The best feasible routes that the tasks passed through.
    pub kept: FlatPlan<'w>,
    /// The vehicles that `current` leaves idle.
    pub idle: IdleVehicles<'w>,
    pub tasks: Buf<'w, Task>,
    /// A class, and the most vehicles that the search lets it have.
    pub cap: Option<(u32, u32)>,
    /// Whether each task has all the routes. Then only the best task's result counts.
    pub replicated: bool,
    /// For `next` and `kept`, the score and the number of the task that wrote there.
    pub leaders: [(Score, usize); 2],
    pub round: usize,
    pub params: AnnealParams,
    pub tuning: Tuning,
    /// See [`TaskInput::hopeless`].
    pub hopeless: &'w [bool],
    /// The tasks' logs of routes, in equal shares. It is empty while no routes are pooled.
    pub logs: Buf<'w, u32>,
    neighbours: &'w Neighbours<'w>,
    site_of: Buf<'w, u32>,
    /// Each site's place in `current`.
    place_of: Buf<'w, u32>,
}

impl<'w> RoundState<'w> {
    pub fn new(
        job: &'w Job<'_>,
        next: FlatPlan<'w>,
        tuning: Tuning,
        neighbours: &'w Neighbours<'w>,
        budget: Budget<'_>,
    ) -> Result<Self> {
        let (workspace, clients) = (job.workspace, job.instance.clients);
        let mut site_of = workspace.filled(clients, 0)?;
        for (site, &client) in job.clients.sites(budget)?.nodes().iter().enumerate() {
            site_of[client as usize] = site as u32;
        }
        Ok(Self {
            current: next.duplicate(workspace)?,
            kept: next.duplicate(workspace)?,
            next,
            idle: IdleVehicles::new(job.instance, workspace)?,
            tasks: workspace.with_capacity(0)?,
            cap: None,
            replicated: false,
            leaders: [(Score::NONE, 0); 2],
            round: 0,
            params: AnnealParams {
                progress: [0.0; 2],
                limits: LimitMode::Repair,
                aim: Aim::Improve,
                floor: 0.0,
                imbalance: Imbalance::default(),
            },
            hopeless: &[],
            logs: workspace.with_capacity(0)?,
            tuning,
            neighbours,
            site_of,
            place_of: workspace.filled(clients, 0)?,
        })
    }

    /// Readies the state for a round that starts from `current`.
    pub fn begin_round(&mut self, instance: &Instance<'_>) {
        for (place, &client) in self.current.clients.iter().enumerate() {
            self.place_of[self.site_of[client as usize] as usize] = place as u32;
        }
        self.idle.reset(instance);
        let heads = self.current.served().map(|(place, _)| self.current.heads[place]);
        heads.for_each(|head| self.idle.take_vehicle(head.class, head.start()));
        if let Some(((class, most), rich)) = self.cap.zip(instance.rich.as_ref()) {
            let idle = &mut self.idle.of_class[class as usize];
            *idle = idle.saturating_sub(rich.class(class).count - most);
        }
        self.next.copy_from(&self.current);
        self.kept.copy_from(&self.current);
        self.leaders = [(Score::NONE, usize::MAX); 2];
        self.round += 1;
    }

    pub fn input(&self, index: usize) -> TaskInput<'_> {
        TaskInput {
            task: self.tasks[index],
            params: self.params,
            hopeless: self.hopeless,
            log_room: self.logs.len() / self.tasks.len(),
            tuning: &self.tuning,
            plan: &self.current,
            idle: &self.idle,
            idle_share: (self.round + index, if self.replicated { 1 } else { self.tasks.len() }),
            neighbours: self.neighbours,
            site_of: &self.site_of,
            place_of: &self.place_of,
        }
    }

    /// Where a task's log lies in `logs`.
    pub fn log_of(&self, task: usize) -> Range<usize> {
        let first = self.logs.len() / self.tasks.len() * task;
        first..first + self.tasks[task].logged as usize
    }

    /// Where a task stores routes of this score, unless a replica has stored better ones. Ties go to the first task,
    /// so that the order of finishing does not matter.
    pub fn destination(&mut self, version: Version, score: Score, task: usize) -> Option<&mut FlatPlan<'w>> {
        let (plan, leader) = match version {
            Version::Last => (&mut self.next, &mut self.leaders[0]),
            Version::Best => (&mut self.kept, &mut self.leaders[1]),
        };
        (!self.replicated || (score, task) < *leader).then(|| {
            *leader = (score, task);
            plan
        })
    }
}
