//! When to stop: the deadline, the cancel token and the progress callback.

use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::error::{Error, ErrorKind, Result};

/// Stops solves from any thread, or from a signal handler. It stays set until [`CancelToken::reset`].
#[derive(Debug, Default)]
pub struct CancelToken(AtomicBool);

impl CancelToken {
    /// A token that is not set.
    pub const fn new() -> Self {
        Self(AtomicBool::new(false))
    }

    /// Asks every solve that watches this token to return its best routes now.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Makes the token usable for another solve.
    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// Whether it is set.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Why a solve ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The method did all its work.
    #[default]
    Finished,
    /// The cost is proven to be within epsilon of optimal.
    Proven,
    /// The time limit was reached.
    Time,
    /// The iteration limit was reached.
    Iterations,
    /// The cancel token was set.
    Cancelled,
    /// The progress callback asked to stop.
    Callback,
}

/// How far a solve has come.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The cost of the best routes so far, if there are any.
    pub cost: Option<f64>,
    /// The highest bound proven so far, if there is one.
    pub lower_bound: Option<f64>,
    /// Steps of the search so far.
    pub iterations: u64,
    /// Wall-clock time since the call.
    pub seconds: f64,
    /// The share of the time or of the planned work that is spent, from 0 to 1.
    pub fraction: f64,
}

impl Progress {
    /// `cost / lower_bound - 1`, where both are known.
    pub fn gap(&self) -> Option<f64> {
        gap(self.cost?, self.lower_bound?)
    }
}

/// `cost / lower_bound - 1`. A bound of 0 proves something only of a cost of 0.
pub(crate) fn gap(cost: f64, lower_bound: f64) -> Option<f64> {
    if lower_bound > 0.0 { Some(cost / lower_bound - 1.0) } else { (cost == 0.0).then_some(0.0) }
}

/// Whether `lower_bound` proves `cost` to be within `epsilon` of optimal.
pub(crate) fn certifies(cost: f64, lower_bound: Option<f64>, epsilon: f64) -> bool {
    lower_bound.and_then(|bound| gap(cost, bound)).is_some_and(|gap| gap <= epsilon)
}

/// The caller's progress callback. `Break` stops the solve.
pub type Callback<'a> = &'a mut dyn FnMut(&Progress) -> ControlFlow<()>;

/// The part of a budget that worker threads may read.
#[derive(Clone, Copy)]
pub(crate) struct Deadline<'a> {
    at: Option<Instant>,
    cancel: Option<&'a CancelToken>,
}

impl Deadline<'_> {
    pub fn reached(&self) -> Option<Stop> {
        if self.cancel.is_some_and(CancelToken::is_cancelled) {
            Some(Stop::Cancelled)
        } else {
            self.at.filter(|&at| Instant::now() >= at).map(|_| Stop::Time)
        }
    }
}

/// A long step with no news still calls back this often, so that the caller can stop it.
const HEARTBEAT: Duration = Duration::from_millis(20);

/// The state of one call, on the calling thread.
pub(crate) struct Monitor<'a> {
    started: Instant,
    time_limit: Option<f64>,
    cancel: Option<&'a CancelToken>,
    callback: Option<RefCell<Callback<'a>>>,
    progress: Cell<Progress>,
    reported: Cell<Instant>,
    /// Why a step was cut short, if one was.
    stop: Cell<Option<Stop>>,
}

impl<'a> Monitor<'a> {
    pub fn new(time_limit: Option<f64>, cancel: Option<&'a CancelToken>, callback: Option<Callback<'a>>) -> Self {
        let started = Instant::now();
        let (callback, reported) = (callback.map(RefCell::new), Cell::new(started));
        Self { started, time_limit, cancel, callback, progress: Cell::default(), reported, stop: Cell::new(None) }
    }

    /// The whole call's budget.
    pub fn budget(&self) -> Budget<'_> {
        let limit = self.time_limit.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        let at = limit.and_then(|limit| self.started.checked_add(limit));
        Budget { deadline: Deadline { at, cancel: self.cancel }, monitor: Some(self), is_anytime: false }
    }

    pub fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    /// Why a step was cut short, if one was.
    pub fn stop(&self) -> Option<Stop> {
        self.stop.get()
    }
}

/// Lets a budget borrow a monitor for less time than the monitor borrows the callback.
trait Watch {
    fn note(&self, stop: Stop);
    fn halted(&self) -> bool;
    fn update(&self, change: &dyn Fn(&mut Progress));
    fn heartbeat(&self);
}

impl Watch for Monitor<'_> {
    fn note(&self, stop: Stop) {
        if !self.halted() {
            self.stop.set(Some(stop));
        }
    }

    fn halted(&self) -> bool {
        matches!(self.stop.get(), Some(Stop::Cancelled | Stop::Callback))
    }

    fn update(&self, change: &dyn Fn(&mut Progress)) {
        let Some(callback) = self.callback.as_ref().filter(|_| !self.halted()) else { return };
        let mut progress = self.progress.get();
        change(&mut progress);
        progress.seconds = self.seconds();
        let time_spent = self.time_limit.map_or(0.0, |limit| progress.seconds / limit);
        progress.fraction = progress.fraction.max(time_spent).min(1.0);
        self.progress.set(progress);
        if (callback.borrow_mut())(&progress).is_break() {
            self.note(Stop::Callback);
        }
        self.reported.set(Instant::now());
    }

    fn heartbeat(&self) {
        if self.callback.is_some() && self.reported.get().elapsed() >= HEARTBEAT {
            self.update(&|_| {});
        }
    }
}

/// A function that says whether to stop, as a worker thread has in place of a budget.
pub(crate) struct Poll<'a>(pub &'a dyn Fn() -> bool);

impl Poll<'_> {
    pub fn budget(&self) -> Budget<'_> {
        Budget { monitor: Some(self), ..Budget::UNLIMITED }
    }
}

impl Watch for Poll<'_> {
    fn note(&self, _stop: Stop) {}

    fn halted(&self) -> bool {
        self.0()
    }

    fn update(&self, _change: &dyn Fn(&mut Progress)) {}

    fn heartbeat(&self) {}
}

/// What a step may spend. A long step polls it about once a millisecond.
#[derive(Clone, Copy)]
pub(crate) struct Budget<'a> {
    deadline: Deadline<'a>,
    monitor: Option<&'a dyn Watch>,
    /// Whether the caller may well stop the call long before its limits, so that no step should plan on all the time.
    pub is_anytime: bool,
}

impl<'a> Budget<'a> {
    /// For a step that must finish, such as the last fallback.
    pub const UNLIMITED: Self =
        Self { deadline: Deadline { at: None, cancel: None }, monitor: None, is_anytime: false };

    /// Whether to stop now.
    pub fn expired(&self) -> bool {
        let reached = self.deadline.reached();
        let Some(monitor) = self.monitor else { return reached.is_some() };
        match reached {
            Some(stop) => monitor.note(stop),
            None => monitor.heartbeat(),
        }
        reached.is_some() || monitor.halted()
    }

    /// Fails as [`ErrorKind::Interrupted`] once expired, for a step whose partial result is of no use.
    pub fn check(&self) -> Result<()> {
        if self.expired() { Err(Error::new(ErrorKind::Interrupted, "interrupted", [])) } else { Ok(()) }
    }

    /// Seconds left, under a time limit.
    pub fn remaining(&self) -> Option<f64> {
        self.deadline.at.map(|at| at.saturating_duration_since(Instant::now()).as_secs_f64())
    }

    /// A budget for this share of the time that is left.
    pub fn share(mut self, fraction: f64) -> Self {
        let now = Instant::now();
        self.deadline.at = self.deadline.at.map(|at| now + at.saturating_duration_since(now).mul_f64(fraction));
        self
    }

    /// A budget that ends this many seconds sooner.
    pub fn less(self, seconds: f64) -> Self {
        self.remaining().filter(|&left| left > 0.0).map_or(self, |left| self.share((1.0 - seconds / left).max(0.0)))
    }

    pub fn deadline(&self) -> Deadline<'a> {
        self.deadline
    }

    /// Records news of the caller's problem, and calls back with it.
    pub fn report(&self, change: impl Fn(&mut Progress)) {
        if let Some(monitor) = self.monitor {
            monitor.update(&change);
        }
    }
}
