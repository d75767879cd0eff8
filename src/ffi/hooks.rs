//! Gives a solver its progress callback and its cancel token.

use std::ffi::c_void;

use super::handle::{SolverHandle, State, enter};
use super::progress::{Listener, ProgressCallback};
use super::status::TOURCUT_OK;
use super::token::{SharedToken, TokenHandle};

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
