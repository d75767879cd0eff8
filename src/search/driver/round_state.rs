//! What the threads share in a round: the routes to start from, each task's part of them, and the results.

use std::ops::Range;

use smallvec::SmallVec;

use crate::budget::Budget;
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::Neighbours;
use crate::model::{Brief, Instance, Job};
use crate::search::idle::IdleVehicles;
use crate::search::objective::{Imbalance, Score};
use crate::search::plan::FlatPlan;
use crate::search::task::{Aim, AnnealParams, LimitMode, Task, TaskInput, Version};
use crate::search::tuning::Tuning;
use crate::workspace::Buf;

/// Most children are given up early, so a thread takes several in a round; up to this many in all.
const CHILDREN_PER_THREAD: usize = 4;
const MOST_CHILDREN: usize = 128;

/// One plan on its way through a round.
pub struct RoundPlans<'w> {
    /// The routes at the start of the round.
    pub current: FlatPlan<'w>,
    /// The routes as the tasks left them.
    pub next: FlatPlan<'w>,
    /// The best feasible routes that the tasks passed through.
    pub kept: FlatPlan<'w>,
    /// The vehicles that `current` leaves idle.
    pub idle: IdleVehicles<'w>,
    /// See [`TaskInput::seeds`].
    pub seeds: Buf<'w, u32>,
    /// Whether the idle vehicles stay so.
    pub is_capped: bool,
    /// For `next` and `kept`, the score and the number of the task that wrote there.
    leaders: [(Score, usize); 2],
    /// Each site's place in `current`.
    place_of: Buf<'w, u32>,
}

impl<'w> RoundPlans<'w> {
    fn new(job: Brief<'w>, next: FlatPlan<'w>, seeds: usize) -> Result<Self> {
        Ok(Self {
            current: next.duplicate(job.workspace)?,
            kept: next.duplicate(job.workspace)?,
            next,
            idle: IdleVehicles::new(job.instance, job.workspace)?,
            seeds: job.workspace.with_capacity(seeds)?,
            is_capped: false,
            leaders: [(Score::NONE, 0); 2],
            place_of: job.workspace.filled(job.instance.clients, 0)?,
        })
    }

    fn begin_round(&mut self, instance: &Instance<'_>, site_of: &[u32], cap: Option<(u32, u32)>) {
        for (place, &client) in self.current.clients.iter().enumerate() {
            self.place_of[site_of[client as usize] as usize] = place as u32;
        }
        self.idle.reset(instance);
        let heads = self.current.served().map(|(place, _)| self.current.heads[place]);
        heads.for_each(|head| self.idle.take_vehicle(head.class, head.start()));
        if let Some(((class, most), rich)) = cap.zip(instance.rich.as_ref()) {
            let idle = &mut self.idle.of_class[class as usize];
            *idle = idle.saturating_sub(rich.class(class).count - most);
        }
        if self.is_capped {
            self.idle.total = 0;
        }
        self.next.copy_from(&self.current);
        self.kept.copy_from(&self.current);
        self.leaders = [(Score::NONE, usize::MAX); 2];
    }
}

/// The clients' neighbours.
pub struct Nearby<'w> {
    neighbours: &'w Neighbours<'w>,
    client_at: &'w [u32],
    site_of: Buf<'w, u32>,
}

impl Nearby<'_> {
    pub fn of(&self, client: u32) -> impl Iterator<Item = u32> {
        self.neighbours.of(self.site_of[client as usize]).iter().map(|&site| self.client_at[site as usize])
    }
}

pub struct RoundState<'w> {
    /// The plan that is being cooled, and those that a population is making.
    pub plans: RoundPlans<'w>,
    pub children: SmallVec<[RoundPlans<'w>; CHILDREN_PER_THREAD]>,
    pub tasks: Buf<'w, Task>,
    /// A class, and the most vehicles that the search lets it have.
    pub cap: Option<(u32, u32)>,
    /// Whether the tasks of one plan all have the same routes. Then only the best task's result counts.
    pub replicated: bool,
    pub round: usize,
    pub params: AnnealParams,
    pub tuning: Tuning,
    /// See [`TaskInput::hopeless`].
    pub hopeless: &'w [bool],
    /// The tasks' logs of routes, in equal shares. It is empty while no routes are pooled.
    pub logs: Buf<'w, u32>,
    pub nearby: Nearby<'w>,
}

impl<'w> RoundState<'w> {
    pub fn new(
        job: &'w Job<'_>,
        next: FlatPlan<'w>,
        tuning: Tuning,
        neighbours: &'w Neighbours<'w>,
        budget: Budget<'_>,
    ) -> Result<Self> {
        let (workspace, client_at) = (job.workspace, job.clients.sites(budget)?.nodes());
        let mut site_of = workspace.filled(client_at.len(), 0)?;
        client_at.iter().zip(0..).for_each(|(&client, site)| site_of[client as usize] = site);
        Ok(Self {
            plans: RoundPlans::new(job.brief(), next, 0)?,
            children: SmallVec::new(),
            tasks: workspace.with_capacity(0)?,
            cap: None,
            replicated: false,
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
            nearby: Nearby { neighbours, client_at, site_of },
        })
    }

    /// Makes room for the children of so many threads, and for their tasks.
    pub fn add_children(&mut self, job: Brief<'w>, threads: usize) -> Result<()> {
        let count = (CHILDREN_PER_THREAD * threads).min(MOST_CHILDREN);
        let refused = |_| Error::new(ErrorKind::OutOfMemory, "there is no memory for the threads' plans", []);
        self.children.try_reserve_exact(count).map_err(refused)?;
        for _ in 0..count {
            self.children.push(RoundPlans::new(
                job,
                self.plans.next.duplicate(job.workspace)?,
                2 * job.instance.clients,
            )?);
        }
        self.tasks.ensure(count)
    }

    /// Readies the state for a round of its tasks, which start from `current`.
    pub fn begin_round(&mut self, instance: &Instance<'_>) {
        let children = self.tasks.iter().filter(|task| task.child.is_some()).count();
        let own = (children == 0).then_some(&mut self.plans);
        for plans in self.children[..children].iter_mut().chain(own) {
            plans.begin_round(instance, &self.nearby.site_of, self.cap);
        }
        self.round += 1;
    }

    pub fn input(&self, index: usize) -> TaskInput<'_> {
        let task = self.tasks[index];
        let plans = task.child.map_or(&self.plans, |child| &self.children[child as usize]);
        TaskInput {
            task,
            params: self.params,
            hopeless: self.hopeless,
            log_room: self.logs.len() / self.tasks.len(),
            tuning: &self.tuning,
            plan: &plans.current,
            seeds: &plans.seeds,
            idle: &plans.idle,
            idle_share: (self.round + index, if self.replicated { 1 } else { self.tasks.len() }),
            neighbours: self.nearby.neighbours,
            site_of: &self.nearby.site_of,
            place_of: &plans.place_of,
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
        let child = self.tasks[task].child.map(|child| &mut self.children[child as usize]);
        let plans = child.unwrap_or(&mut self.plans);
        let (plan, leader) = match version {
            Version::Last => (&mut plans.next, &mut plans.leaders[0]),
            Version::Best => (&mut plans.kept, &mut plans.leaders[1]),
        };
        (!self.replicated || (score, task) < *leader).then(|| {
            *leader = (score, task);
            plan
        })
    }
}
