//! The failures that a C call reports.

use super::status::{self, TOURCUT_BAD_KEY, TOURCUT_NO_VALUE};
use crate::error::{Arg, Error, Message};
use crate::table;

/// Why a call failed. C has causes that the safe API can't have, so this is wider than [`Error`].
#[derive(Clone, Copy)]
pub(super) struct Fault {
    pub status: i32,
    pub message: Message,
}

pub(super) type Fallible<T> = Result<T, Fault>;

impl Fault {
    pub fn new<const N: usize>(status: i32, template: &'static str, args: [Arg; N]) -> Self {
        Self { status, message: Message::new(template, args) }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self { status: status::of(error.kind()), message: *error.message() }
    }
}

/// `wanted` is what the function takes, with its article.
pub(super) fn bad_key(key: i32, wanted: &'static str) -> Fault {
    let (key, wanted, name) = (Arg::Integer(key.into()), Arg::Text(wanted), table::by_key(key).map(|entry| entry.name));
    match name {
        Some(name) => Fault::new(TOURCUT_BAD_KEY, "key {} ({}) is not {}", [key, Arg::Text(name), wanted]),
        None => Fault::new(TOURCUT_BAD_KEY, "key {} is not {}", [key, wanted]),
    }
}

pub(super) fn no_value(key: i32) -> Fault {
    match table::by_key(key) {
        Some(entry) => Fault::new(TOURCUT_NO_VALUE, "{} is unset", [Arg::Text(entry.name)]),
        None => Fault::new(TOURCUT_NO_VALUE, "the last call gave no value for key {}", [Arg::Integer(key.into())]),
    }
}
