//! Watching and stopping a solve: the progress callback and the cancel token.

use std::ffi::c_void;
use std::ops::ControlFlow;
use std::ptr::{NonNull, null_mut};
use std::sync::atomic::{AtomicUsize, Ordering};

use super::guard::{Fallible, guard, guard_status, provoke_panic};
use super::handle::{SolverHandle, State, enter};
use super::keys::*;
use super::options::bad_key;
use super::pointers::{Output, new_handle, referent};
use super::results::no_value;
use super::status::*;
use crate::{CancelToken, Progress};

/// How far a solve has come. It is read-only, and lasts only for the callback that was given it.
pub struct ProgressView(Progress);

/// Called as a solve goes on, on the thread that called the solve. Return 0 to go on, and anything else to stop with
/// the best routes so far.
///
/// It must return: no exception and no longjmp may leave it. It may use other solvers and any token, but a call on its
/// own solver gets TOURCUT_BUSY. Its time counts toward the time limit.
pub type ProgressCallback = Option<unsafe extern "C" fn(user: *mut c_void, progress: *const ProgressView) -> i32>;

#[derive(Clone, Copy)]
pub(super) struct Listener {
    callback: unsafe extern "C" fn(*mut c_void, *const ProgressView) -> i32,
    user: *mut c_void,
}

impl Listener {
    pub fn tell(self, progress: &Progress) -> ControlFlow<()> {
        // SAFETY: C gave this function and its pointer to be called so.
        let answer = unsafe { (self.callback)(self.user, &ProgressView(*progress)) };
        provoke_panic(answer);
        if answer == 0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

/// Sets the progress callback of later solves, or removes it if `callback` is NULL. `user` is passed on unread.
///
/// It is called when there is news, and about every 20 ms when there is none. A solve that is over at once may not
/// call it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_set_progress_callback(
    solver: *mut SolverHandle,
    callback: ProgressCallback,
    user: *mut c_void,
) -> i32 {
    let set = |state: &mut State| {
        state.listener = callback.map(|callback| Listener { callback, user });
        Ok(TOURCUT_OK)
    };
    // SAFETY: the export's contract.
    unsafe { enter(solver, &set) }
}

/// Reads TOURCUT_RESULT_ITERATIONS from a progress view. Fails as TOURCUT_BAD_KEY or TOURCUT_NULL_POINTER.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_progress_get_int(progress: *const ProgressView, key: i32, value: *mut i64) -> i32 {
    guard_status(|| {
        // SAFETY: the export's contract.
        let (ProgressView(progress), out) = unsafe { (referent(progress, "progress")?, Output::one(value, "value")?) };
        match key {
            TOURCUT_RESULT_ITERATIONS => out.set(progress.iterations as i64),
            _ => return Err(bad_key(key, "an int of a progress view")),
        }
        Ok(TOURCUT_OK)
    })
}

/// Reads TOURCUT_RESULT_COST, TOURCUT_RESULT_LOWER_BOUND, TOURCUT_RESULT_GAP, TOURCUT_RESULT_SECONDS or
/// TOURCUT_RESULT_FRACTION from a progress view.
///
/// Fails as TOURCUT_NO_VALUE while there are no routes or no bound yet, or as TOURCUT_BAD_KEY or TOURCUT_NULL_POINTER.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_progress_get_double(progress: *const ProgressView, key: i32, value: *mut f64) -> i32 {
    guard_status(|| {
        // SAFETY: the export's contract.
        let (ProgressView(progress), out) = unsafe { (referent(progress, "progress")?, Output::one(value, "value")?) };
        let value = match key {
            TOURCUT_RESULT_COST => progress.cost,
            TOURCUT_RESULT_LOWER_BOUND => progress.lower_bound,
            TOURCUT_RESULT_GAP => progress.gap(),
            TOURCUT_RESULT_SECONDS => Some(progress.seconds),
            TOURCUT_RESULT_FRACTION => Some(progress.fraction),
            _ => return Err(bad_key(key, "a double of a progress view")),
        };
        out.set(value.ok_or_else(|| no_value(key))?);
        Ok(TOURCUT_OK)
    })
}

/// Stops solves from any thread. Any number of solvers may watch one token.
pub struct TokenHandle {
    token: CancelToken,
    /// C's handle and each solver that watches count 1. An `Arc` would abort when memory runs out.
    owners: AtomicUsize,
}

/// One owner's share of a token.
pub(super) struct SharedToken(NonNull<TokenHandle>);

impl SharedToken {
    /// One more share of a live token, or none of a null one.
    unsafe fn share(token: *mut TokenHandle) -> Fallible<Option<Self>> {
        let Some(pointer) = NonNull::new(token) else { return Ok(None) };
        // SAFETY: the caller vouches for the handle.
        unsafe { referent(token, "token") }?.owners.fetch_add(1, Ordering::Relaxed);
        Ok(Some(Self(pointer)))
    }

    pub fn get(&self) -> &CancelToken {
        // SAFETY: this share keeps the token alive.
        &unsafe { self.0.as_ref() }.token
    }
}

impl Drop for SharedToken {
    fn drop(&mut self) {
        // SAFETY: this share keeps the token alive, and the last owner frees what `new_handle` allocated.
        unsafe {
            if self.0.as_ref().owners.fetch_sub(1, Ordering::AcqRel) == 1 {
                drop(Box::from_raw(self.0.as_ptr()));
            }
        }
    }
}

/// A token that is not cancelled, or NULL if there is no memory.
#[unsafe(no_mangle)]
pub extern "C" fn tourcut_token_new() -> *mut TokenHandle {
    guard(|| new_handle(TokenHandle { token: CancelToken::new(), owners: AtomicUsize::new(1) }), |_| null_mut())
}

/// Gives up the caller's handle. NULL is allowed. Solvers that still watch the token keep it alive, so tokens and
/// solvers may be freed in any order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_token_free(token: *mut TokenHandle) {
    guard(|| drop(NonNull::new(token).map(SharedToken)), |_| ());
}

/// Asks every solve that watches the token to return its best routes now. It stays cancelled, for later solves too,
/// until it is reset.
///
/// It may be called from any thread, and from a signal handler. Fails as TOURCUT_NULL_POINTER.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_token_cancel(token: *mut TokenHandle) -> i32 {
    // SAFETY: the export's contract.
    unsafe { with_token(token, CancelToken::cancel) }
}

/// Makes a cancelled token usable for another solve. Fails as TOURCUT_NULL_POINTER.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_token_reset(token: *mut TokenHandle) -> i32 {
    // SAFETY: the export's contract.
    unsafe { with_token(token, CancelToken::reset) }
}

unsafe fn with_token(token: *mut TokenHandle, action: fn(&CancelToken)) -> i32 {
    guard_status(|| {
        // SAFETY: the caller vouches for the handle.
        action(&unsafe { referent(token, "token") }?.token);
        Ok(TOURCUT_OK)
    })
}

/// Makes later solves watch `token`, or none if it is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_set_token(solver: *mut SolverHandle, token: *mut TokenHandle) -> i32 {
    // SAFETY: the export's contract.
    unsafe {
        enter(solver, &|state| {
            state.token = SharedToken::share(token)?;
            Ok(TOURCUT_OK)
        })
    }
}
