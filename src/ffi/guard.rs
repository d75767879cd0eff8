//! The panic guard that stands between every export and its caller.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::fault::Fallible;
use super::status::TOURCUT_INTERNAL_ERROR;

/// Runs `body`, and `recover` with the panic's text if it panics.
pub(super) fn guard<T>(body: impl FnOnce() -> T, recover: impl FnOnce(&str) -> T) -> T {
    catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|payload| recover(text_of(&*payload)))
}

/// For an export that has nowhere to keep a message.
pub(super) fn guard_status(body: impl FnOnce() -> Fallible<i32>) -> i32 {
    guard(|| body().unwrap_or_else(|fault| fault.status), |_| TOURCUT_INTERNAL_ERROR)
}

fn text_of(payload: &(dyn Any + Send)) -> &str {
    let formatted = || payload.downcast_ref::<String>().map(String::as_str);
    payload.downcast_ref::<&str>().copied().or_else(formatted).unwrap_or("a panic")
}

/// With the `test-panic` feature, one value of q or of a callback's answer panics, to prove the guard.
pub(super) fn provoke_panic(value: i32) {
    if cfg!(feature = "test-panic") && value == i32::MIN {
        panic!("provoked by a test");
    }
}
