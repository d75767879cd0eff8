//! The progress callback, and the view that it reads.

use std::ffi::c_void;
use std::ops::ControlFlow;

use super::fault::{bad_key, no_value};
use super::guard::{guard_status, provoke_panic};
use super::pointers::{Output, referent};
use super::result_keys::*;
use super::status::*;
use crate::Progress;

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
    pub callback: unsafe extern "C" fn(*mut c_void, *const ProgressView) -> i32,
    pub user: *mut c_void,
}

impl Listener {
    pub fn tell(self, progress: &Progress) -> ControlFlow<()> {
        // SAFETY: C gave this function and its pointer to be called so.
        let answer = unsafe { (self.callback)(self.user, &ProgressView(*progress)) };
        provoke_panic(answer);
        if answer == 0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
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
