//! Runs each round's tasks on the calling thread and its helpers.
//!
//! A task's result depends on the board alone, so it does not matter which thread takes it, or when.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError, RwLock, RwLockWriteGuard};
use std::time::Duration;

use super::arcs::{self, Arcs, Specialised};
use super::board::Board;
use super::part::Part;
use crate::budget::{Budget, Deadline};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::with_kernel;
use crate::model::Brief;
use crate::rng::Rng;

#[derive(Default)]
struct Queue {
    taken: usize,
    finished: usize,
    total: usize,
    error: Option<Error>,
    closed: bool,
}

pub(super) struct Crew<'w> {
    job: Brief<'w>,
    board: RwLock<Board<'w>>,
    queue: Mutex<Queue>,
    changed: Condvar,
    /// Passes the callback's word on to the helpers.
    halted: AtomicBool,
}

/// Closes the queue when a thread leaves, by a panic too, so that no other waits for it.
struct Leaving<'c, 'w>(&'c Crew<'w>);

impl Drop for Leaving<'_, '_> {
    fn drop(&mut self) {
        self.0.queue().closed = true;
        self.0.halted.store(true, Ordering::Relaxed);
        self.0.changed.notify_all();
    }
}

impl<'w> Crew<'w> {
    pub fn new(job: Brief<'w>, board: Board<'w>) -> Self {
        let (queue, changed, halted) = Default::default();
        Self { job, board: RwLock::new(board), queue, changed, halted }
    }

    pub fn board(&self) -> RwLockWriteGuard<'_, Board<'w>> {
        self.board.write().unwrap_or_else(PoisonError::into_inner)
    }

    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs `lead` with `threads - 1` helpers standing by. They have all ended when this returns.
    pub fn with_threads<T>(
        &self,
        threads: usize,
        deadline: Deadline<'_>,
        lead: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        if threads == 1 {
            return lead();
        }
        std::thread::scope(|scope| {
            let _leaving = Leaving(self);
            for _ in 1..threads {
                let spawned = std::thread::Builder::new().spawn_scoped(scope, move || self.help(deadline));
                spawned.map_err(|_| Error::new(ErrorKind::OutOfMemory, "the system refused to start a thread", []))?;
            }
            lead()
        })
    }

    fn help(&self, deadline: Deadline<'_>) {
        let _leaving = Leaving(self);
        let mut part = Part::new(self.job);
        let stopped = || self.halted.load(Ordering::Relaxed) || deadline.reached().is_some();
        let mut queue = self.queue();
        while !queue.closed {
            queue = if queue.taken < queue.total {
                self.take_task(queue, part.as_mut().map_err(|error| *error), &stopped)
            } else {
                self.changed.wait(queue).unwrap_or_else(PoisonError::into_inner)
            };
        }
    }

    /// Runs the board's tasks, taking a share of them in `part`.
    pub fn run_round(&self, part: &mut Part<'w>, budget: Budget<'_>) -> Result<()> {
        let stopped = || {
            let expired = budget.expired();
            self.halted.fetch_or(expired, Ordering::Relaxed);
            expired
        };
        let total = self.board().tasks.len();
        let mut queue = self.queue();
        (queue.taken, queue.finished, queue.total) = (0, 0, total);
        self.changed.notify_all();
        while queue.finished < total {
            if queue.closed {
                return Err(Error::new(ErrorKind::Internal, "a thread of the search failed", []));
            } else if queue.taken < total {
                queue = self.take_task(queue, Ok(part), &stopped);
            } else {
                drop(self.changed.wait_timeout(queue, Duration::from_millis(2)));
                stopped();
                queue = self.queue();
            }
        }
        queue.error.map_or(Ok(()), Err)
    }

    fn take_task(
        &self,
        mut queue: MutexGuard<'_, Queue>,
        part: Result<&mut Part<'w>>,
        stopped: &dyn Fn() -> bool,
    ) -> MutexGuard<'_, Queue> {
        let index = queue.taken;
        queue.taken += 1;
        drop(queue);
        let result = part.and_then(|part| {
            with_kernel!(self.job.instance.distances(), |kernel| match arcs::is_rich(self.job.instance) {
                false => self.run_task(Specialised::<_, false>(kernel), part, index, stopped),
                true => self.run_task(Specialised::<_, true>(kernel), part, index, stopped),
            })
        });
        let mut queue = self.queue();
        queue.finished += 1;
        queue.error = queue.error.or(result.err());
        if queue.finished == queue.total {
            self.changed.notify_all();
        }
        queue
    }

    fn run_task<A: Arcs>(&self, arcs: A, part: &mut Part<'w>, index: usize, stopped: &dyn Fn() -> bool) -> Result<()> {
        let board = self.board.read().unwrap_or_else(PoisonError::into_inner);
        let (task, stint) = (board.tasks[index], board.stint);
        (part.tuning, part.rng, part.links.weights) = (board.tuning, Rng::new(task.seed), task.weights);
        part.links.fleet.idle.share(&board.idle, board.round + index, if board.rivals { 1 } else { board.tasks.len() });
        let loaded = part.load(arcs, &board, task.places(), stopped)?;
        drop(board);
        if !(loaded && part.complete(arcs, stopped)) {
            self.board().tasks[index].steps = 0;
            return Ok(());
        }
        let steps = part.anneal(arcs, task.steps, stint, stopped);

        let (links, record, mut board) = (&part.links, &part.record, self.board());
        (board.tasks[index].steps, board.tasks[index].weights) = (steps, links.weights);
        let penalty: f64 =
            record.breaching.iter().map(|&route| links.penalty::<A>(route, links.slots[route].usage)).sum();
        if board.admits(0, record.cost + penalty, index) {
            part.store(&mut board.next, task.places(), |node| (links.nodes[node].next, links.nodes[node].id));
        }
        if record.kept_cost.is_finite() && board.admits(1, record.kept_cost, index) {
            part.store(&mut board.kept, task.places(), |node| record.kept[node]);
        }
        Ok(())
    }
}
