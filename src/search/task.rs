//! The seam between the driver, which plans rounds of tasks, and an evaluator, which anneals the routes of one task.

use std::ops::Range;

use super::idle::IdleVehicles;
use super::objective::{Imbalance, Score};
use super::penalties::PerLimit;
use super::plan::FlatPlan;
use super::tuning::Tuning;
use crate::error::Result;
use crate::geometry::Neighbours;
use crate::model::Brief;

/// How the limits on routes are kept.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LimitMode {
    /// No step may pass one.
    Hard,
    /// Routes may pass them at a penalty, which adapts so that fewer and fewer do.
    Soft,
    /// As soft, but all the routes are within them much of the time, since the way back is hard to find.
    Tight,
    /// The routes start over their limits, and the round ends once they are within them.
    Repair,
}

/// What a round is for. A plain problem's only improve or mend.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Aim {
    /// To give each request a place greedily, in no steps.
    Construct,
    /// To work in the requests that are missing, and then to do with fewer vehicles where those are dear.
    MakeRoom,
    Improve,
    /// The same, after giving a place to the seeds that have none.
    Mend,
}

/// What holds for all the parts in a round.
#[derive(Clone, Copy)]
pub struct AnnealParams {
    /// How far along the cooling schedule it begins and ends, from 0 to 1.
    pub progress: [f64; 2],
    pub limits: LimitMode,
    pub aim: Aim,
    /// Requests of a lower priority stay out.
    pub floor: f64,
    pub imbalance: Imbalance,
}

/// Work for one thread: to anneal the routes at some places of the plan.
#[derive(Clone, Copy, Default)]
pub struct Task {
    /// Which of a population's new plans it works on, if any.
    pub child: Option<u8>,
    pub begin: u32,
    pub end: u32,
    pub seed: u64,
    /// Planned, and afterwards made.
    pub steps: u64,
    /// The weights of the penalties, at the start and afterwards at the end.
    pub weights: PerLimit,
    /// If set, its steps keep to the seeds, and it is given up once its routes are unlikely to cost less than this.
    pub goal: Option<f64>,
    /// The words of routes that it has logged.
    pub logged: u32,
}

impl Task {
    pub fn places(&self) -> Range<usize> {
        self.begin as usize..self.end as usize
    }
}

/// All that a task's result may depend on.
pub struct TaskInput<'a> {
    pub task: Task,
    pub params: AnnealParams,
    pub tuning: &'a Tuning,
    /// The routes at the start of the round. The task has those at [`Task::places`].
    pub plan: &'a FlatPlan<'a>,
    /// The clients of a child that have moved, some more than once.
    pub seeds: &'a [u32],
    /// The vehicles that `plan` leaves idle, and the turn and count that [`IdleVehicles::share`] takes for the task's share.
    pub idle: &'a IdleVehicles<'a>,
    pub idle_share: (usize, usize),
    pub neighbours: &'a Neighbours<'a>,
    /// Each client's site, and each site's place in `plan`.
    pub site_of: &'a [u32],
    pub place_of: &'a [u32],
    /// For each client of a rich problem, whether it is proven that it can't be served.
    pub hopeless: &'a [bool],
    /// The most words for [`Evaluator::log`].
    pub log_room: usize,
}

impl TaskInput<'_> {
    /// Where a client lies among the task's places.
    #[inline]
    pub fn rank_of(&self, client: u32) -> u32 {
        self.place_of[self.site_of[client as usize] as usize].wrapping_sub(self.task.begin)
    }

    /// The places of a client's neighbours, nearest first.
    #[inline]
    pub fn neighbours_of(&self, client: u32) -> impl Iterator<Item = u32> {
        self.neighbours.of(self.site_of[client as usize]).iter().map(|&site| self.place_of[site as usize])
    }
}

pub struct TaskOutcome {
    pub steps: u64,
    /// The weights of the penalties at the end.
    pub weights: PerLimit,
    /// Of the last routes, with their penalties.
    pub last: Score,
    /// Of the best routes within the limits; [`Score::NONE`] if there were none.
    pub best: Score,
}

/// Which of a task's routes are meant.
#[derive(Clone, Copy)]
pub enum Version {
    Last,
    Best,
}

/// Loads the routes of one task at a time into a store, and anneals them. Each thread has its own.
pub trait Evaluator<'w>: Sized {
    fn new(job: Brief<'w>) -> Result<Self>;

    /// Copies in all that the task needs. False if stopped.
    fn load(&mut self, input: &TaskInput<'_>, stopped: &dyn Fn() -> bool) -> Result<bool>;

    /// Routes the loaded clients that have no route, then makes up to the task's steps. `None` if stopped before those.
    fn anneal(&mut self, task: Task, params: AnnealParams, stopped: &dyn Fn() -> bool) -> Option<TaskOutcome>;

    /// The words of a [`RouteLog`](super::route_log::RouteLog) of the valid routes that it passed through.
    fn log(&self) -> &[u32] {
        &[]
    }

    /// Writes the routes back to the places that they were loaded from.
    fn store(&mut self, version: Version, plan: &mut FlatPlan<'_>, places: Range<usize>);
}
