//! Runs each round's tasks on the calling thread and its helpers.
//!
//! A task's result depends on the state alone, so it does not matter which thread takes it, or when.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError, RwLock, RwLockWriteGuard};
use std::time::Duration;

use super::round_state::RoundState;
use crate::budget::{Budget, Deadline};
use crate::error::{Error, ErrorKind, Result};
use crate::model::Brief;
use crate::search::task::{Evaluator, Version};

#[derive(Default)]
struct Queue {
    taken: usize,
    finished: usize,
    total: usize,
    error: Option<Error>,
    closed: bool,
}

pub(super) struct WorkerPool<'w> {
    job: Brief<'w>,
    state: RwLock<RoundState<'w>>,
    queue: Mutex<Queue>,
    changed: Condvar,
    /// Tells the helpers that the callback asked to stop.
    halted: AtomicBool,
}

/// Closes the queue when a thread leaves, by a panic too, so that no other waits for it.
struct CloseOnExit<'c, 'w>(&'c WorkerPool<'w>);

impl Drop for CloseOnExit<'_, '_> {
    fn drop(&mut self) {
        self.0.queue().closed = true;
        self.0.halted.store(true, Ordering::Relaxed);
        self.0.changed.notify_all();
    }
}

impl<'w> WorkerPool<'w> {
    pub fn new(job: Brief<'w>, state: RoundState<'w>) -> Self {
        let (queue, changed, halted) = Default::default();
        Self { job, state: RwLock::new(state), queue, changed, halted }
    }

    pub fn state(&self) -> RwLockWriteGuard<'_, RoundState<'w>> {
        self.state.write().unwrap_or_else(PoisonError::into_inner)
    }

    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs `lead` with `threads - 1` helpers standing by. They have all ended when this returns.
    pub fn with_threads<E: Evaluator<'w>, R>(
        &self,
        threads: usize,
        deadline: Deadline<'_>,
        lead: impl FnOnce() -> Result<R>,
    ) -> Result<R> {
        if threads == 1 {
            return lead();
        }
        std::thread::scope(|scope| {
            let _guard = CloseOnExit(self);
            for _ in 1..threads {
                let spawned = std::thread::Builder::new().spawn_scoped(scope, move || self.help::<E>(deadline));
                spawned.map_err(|_| Error::new(ErrorKind::OutOfMemory, "the system refused to start a thread", []))?;
            }
            lead()
        })
    }

    fn help<E: Evaluator<'w>>(&self, deadline: Deadline<'_>) {
        let _guard = CloseOnExit(self);
        let mut evaluator = E::new(self.job);
        let stopped = || self.halted.load(Ordering::Relaxed) || deadline.reached().is_some();
        let mut queue = self.queue();
        while !queue.closed {
            queue = if queue.taken < queue.total {
                self.take_task(queue, evaluator.as_mut().map_err(|error| *error), &stopped)
            } else {
                self.changed.wait(queue).unwrap_or_else(PoisonError::into_inner)
            };
        }
    }

    /// Runs the state's tasks, taking a share of them in `evaluator`.
    pub fn run_round(&self, evaluator: &mut impl Evaluator<'w>, budget: Budget<'_>) -> Result<()> {
        let stopped = || {
            let expired = budget.expired();
            self.halted.fetch_or(expired, Ordering::Relaxed);
            expired
        };
        let total = self.state().tasks.len();
        let mut queue = self.queue();
        (queue.taken, queue.finished, queue.total) = (0, 0, total);
        self.changed.notify_all();
        while queue.finished < total {
            if queue.closed {
                return Err(Error::new(ErrorKind::Internal, "a thread of the search failed", []));
            } else if queue.taken < total {
                queue = self.take_task(queue, Ok(evaluator), &stopped);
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
        evaluator: Result<&mut impl Evaluator<'w>>,
        stopped: &dyn Fn() -> bool,
    ) -> MutexGuard<'_, Queue> {
        let index = queue.taken;
        queue.taken += 1;
        drop(queue);
        let result = evaluator.and_then(|evaluator| self.run_task(evaluator, index, stopped));
        let mut queue = self.queue();
        queue.finished += 1;
        queue.error = queue.error.or(result.err());
        if queue.finished == queue.total {
            self.changed.notify_all();
        }
        queue
    }

    fn run_task(&self, evaluator: &mut impl Evaluator<'w>, index: usize, stopped: &dyn Fn() -> bool) -> Result<()> {
        let state = self.state.read().unwrap_or_else(PoisonError::into_inner);
        let (task, params) = (state.tasks[index], state.params);
        let loaded = evaluator.load(&state.input(index), stopped)?;
        drop(state);
        let outcome = if loaded { evaluator.anneal(task, params, stopped) } else { None };

        let mut state = self.state();
        let Some(outcome) = outcome else {
            state.tasks[index].steps = 0;
            return Ok(());
        };
        (state.tasks[index].steps, state.tasks[index].weights) = (outcome.steps, outcome.weights);
        state.tasks[index].logged = evaluator.log().len() as u32;
        let words = state.log_of(index);
        state.logs[words].copy_from_slice(evaluator.log());
        if let Some(plan) = state.destination(Version::Last, outcome.last, index) {
            evaluator.store(Version::Last, plan, task.places());
        }
        if outcome.best.is_some()
            && let Some(plan) = state.destination(Version::Best, outcome.best, index)
        {
            evaluator.store(Version::Best, plan, task.places());
        }
        Ok(())
    }
}
