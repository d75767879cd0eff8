//! The solver's handle: what it holds, and the way into it that every call takes.

use std::ffi::c_char;
use std::ptr::null_mut;
use std::sync::{Mutex, MutexGuard, TryLockError};

use super::fault::{Fallible, Fault};
use super::guard::{guard, guard_status};
use super::identity::{Ids, Mark};
use super::kept::{KeptPlan, RouteParts};
use super::pointers::{new_handle, referent};
use super::progress::Listener;
use super::states::UsedStates;
use super::status::*;
use super::text::Text;
use super::token::SharedToken;
use crate::workspace::Buf;
use crate::{IndexBase, Message, Options, Problem, Quote, Routes, Solver};

/// A problem, its options, the last results, and memory that is kept from one solve to the next.
pub struct SolverHandle(Mutex<State>);

/// The call whose results may be read.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Held {
    #[default]
    Nothing,
    Routes,
    Tour,
    Report,
    Quote,
    /// A solve that failed, which may list the orders at fault.
    Failure,
}

/// Where a plan came from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    Caller,
    Solve,
}

#[derive(Default)]
pub(super) struct State {
    pub solver: Solver,
    /// C vouches for the life of a lent matrix.
    pub problem: Problem<'static>,
    /// The depots that the duration matrix was said to have, if there is one.
    pub duration_depots: Option<usize>,
    pub options: Options,
    /// Missing the default epsilon is no caveat.
    pub epsilon_is_set: bool,
    pub base: i32,
    pub tour: Buf<'static, u32>,
    pub ids: Ids,
    /// Of the clients as the last call found them.
    pub marks: Buf<'static, Mark>,
    /// The routes to start from.
    pub start: KeptPlan,
    /// The routes of the last solve that succeeded, if `has_solved`.
    pub solved: KeptPlan,
    pub has_solved: bool,
    /// Which of those two is the newer, if there is either.
    pub newest: Option<Origin>,
    pub used_states: UsedStates,
    pub token: Option<SharedToken>,
    pub listener: Option<Listener>,
    pub held: Held,
    pub quote: Option<Quote>,
    /// The routes that the last call took, in the problem's own numbers, or a copy of a solution's for its timetable.
    pub shown: Routes<'static>,
    /// Input is converted here first, so that a setter that fails changes nothing.
    pub spare_ints: Buf<'static, u32>,
    pub spare_doubles: Buf<'static, f64>,
    pub spare_plan: KeptPlan,
    pub parts: RouteParts,
    /// What `error` was written from.
    pub failure: Option<Message>,
    error: Text,
}

impl State {
    pub fn names(&self) -> IndexBase {
        IndexBase(self.base as usize)
    }
}

/// The lock is never waited for: it only turns a second call into a refusal.
pub(super) unsafe fn lock<'a>(solver: *const SolverHandle) -> Fallible<MutexGuard<'a, State>> {
    // SAFETY: the caller vouches for the handle.
    match unsafe { referent(solver, "solver") }?.0.try_lock() {
        Ok(state) => Ok(state),
        Err(TryLockError::Poisoned(state)) => Ok(state.into_inner()),
        Err(TryLockError::WouldBlock) => Err(Fault::new(TOURCUT_BUSY, "the solver is busy", [])),
    }
}

/// Runs `body` on a live or null handle, under the panic guard, and keeps the message if it fails.
#[expect(clippy::result_large_err, reason = "the message is kept without allocating")]
pub(super) unsafe fn enter(solver: *mut SolverHandle, body: &dyn Fn(&mut State) -> Fallible<i32>) -> i32 {
    guard_status(|| {
        // SAFETY: the caller vouches for the handle.
        let state = &mut *unsafe { lock(solver) }?;
        match guard(|| Ok(body(state)), |panic| Err(Text::of(format_args!("a fault in tourcut: {panic}")))) {
            Ok(Ok(status)) => Ok(status),
            Ok(Err(fault)) => {
                state.error = Text::of(fault.message.with_names(&state.names()));
                state.failure = Some(fault.message);
                Err(fault)
            }
            Err(text) => {
                (state.error, state.held, state.solver) = (text, Held::Nothing, Solver::new());
                state.failure = None;
                Ok(TOURCUT_INTERNAL_ERROR)
            }
        }
    })
}

/// As [`enter`], for a setter: once it succeeds, the results are stale.
pub(super) unsafe fn change(solver: *mut SolverHandle, body: &dyn Fn(&mut State) -> Fallible<()>) -> i32 {
    let body = |state: &mut State| {
        body(state)?;
        state.held = Held::Nothing;
        Ok(TOURCUT_OK)
    };
    // SAFETY: the caller vouches for the handle.
    unsafe { enter(solver, &body) }
}

/// A solver with no problem and the default options, or NULL if there is no memory.
#[unsafe(no_mangle)]
pub extern "C" fn tourcut_solver_new() -> *mut SolverHandle {
    guard(|| new_handle(SolverHandle(Mutex::default())), |_| null_mut())
}

/// Frees a solver and all its memory. NULL is allowed.
///
/// Returns TOURCUT_OK, or TOURCUT_BUSY from inside the solver's own callback, where it frees nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_solver_free(solver: *mut SolverHandle) -> i32 {
    guard_status(|| {
        if !solver.is_null() {
            // SAFETY: the handle came from `new_handle`, and the lock shows that no call is using it.
            unsafe {
                drop(lock(solver)?);
                drop(Box::from_raw(solver));
            }
        }
        Ok(TOURCUT_OK)
    })
}

/// The message of the last call on this solver that failed, with the argument, the index and the value at fault.
///
/// It is never NULL, and is empty if no call has failed. A call that succeeds leaves it as it is. The solver owns the
/// string, which lasts until the next failure or until the solver is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_last_error(solver: *const SolverHandle) -> *const c_char {
    // SAFETY: the export's contract.
    let message = || match unsafe { lock(solver) } {
        Ok(state) => state.error.with_nul().as_ptr(),
        Err(fault) => tourcut_status_text(fault.status),
    };
    guard(message, |_| tourcut_status_text(TOURCUT_INTERNAL_ERROR))
}
