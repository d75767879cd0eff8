//! The cancel token, which C and any number of solvers own together.

use std::ptr::{NonNull, null_mut};
use std::sync::atomic::{AtomicUsize, Ordering};

use super::fault::Fallible;
use super::guard::{guard, guard_status};
use super::pointers::{new_handle, referent};
use super::status::*;
use crate::CancelToken;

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
    pub unsafe fn share(token: *mut TokenHandle) -> Fallible<Option<Self>> {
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
