//! Keyed options: the option table's, and the index base.

use super::fault::{Fallible, Fault, bad_key};
use super::handle::{Held, SolverHandle, State, enter};
use super::keys::{TOURCUT_OPTION_EPSILON, TOURCUT_OPTION_INDEX_BASE};
use super::status::*;
use super::{arrays, problem};
use crate::error::Arg;
use crate::table::{self, Entry, Kind, Value};

pub(super) fn entry(key: i32) -> Fallible<&'static Entry> {
    table::by_key(key).ok_or_else(|| bad_key(key, "an option"))
}

/// Whether this key is an option that holds a double.
pub(super) fn is_real(key: i32) -> bool {
    table::by_key(key).is_some_and(|entry| matches!(entry.kind, Kind::Real(..)))
}

/// The option's value. `None` if the key is no option.
pub(super) fn get(state: &State, key: i32) -> Option<Value> {
    match key {
        TOURCUT_OPTION_INDEX_BASE => Some(Value::Int(state.base.into())),
        _ => table::by_key(key).map(|entry| entry.get(&state.problem.rules, &state.options)),
    }
}

fn set(state: &mut State, key: i32, value: Value) -> Fallible<i32> {
    match (key, value) {
        (_, Value::Real(_)) if !is_real(key) => return Err(bad_key(key, "an option of type double")),
        (TOURCUT_OPTION_INDEX_BASE, Value::Int(base @ (0 | 1))) => state.base = base as i32,
        (TOURCUT_OPTION_INDEX_BASE, Value::Int(base)) => {
            return Err(Fault::new(TOURCUT_BAD_VALUE, "index-base is {}; it must be 0 or 1", [Arg::Integer(base)]));
        }
        (TOURCUT_OPTION_INDEX_BASE, _) => state.base = 0,
        _ => {
            entry(key)?.set(&mut state.problem.rules, &mut state.options, value)?;
            if key == TOURCUT_OPTION_EPSILON {
                state.epsilon_is_set = value != Value::Unset;
            }
            state.held = Held::Nothing;
        }
    }
    Ok(TOURCUT_OK)
}

/// Sets a TOURCUT_OPTION_ key. An option of type double takes an int too.
///
/// Fails as TOURCUT_BAD_KEY, or for a value out of range as TOURCUT_BAD_CAPACITY, TOURCUT_BAD_EPSILON or
/// TOURCUT_BAD_VALUE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_set_int(solver: *mut SolverHandle, key: i32, value: i64) -> i32 {
    // SAFETY: the export's contract.
    unsafe { enter(solver, &|state| set(state, key, Value::Int(value))) }
}

/// Sets a TOURCUT_OPTION_ key of type double. It fails as tourcut_set_int does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_set_double(solver: *mut SolverHandle, key: i32, value: f64) -> i32 {
    // SAFETY: the export's contract.
    unsafe { enter(solver, &|state| set(state, key, Value::Real(value))) }
}

/// Returns a TOURCUT_OPTION_, TOURCUT_ARRAY_ or TOURCUT_MATRIX_ key to what it is on a new solver, at every index and
/// in every profile.
///
/// This is the way to lift a limit: no value such as 0 or -1 stands for "none". Fails as TOURCUT_BAD_KEY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_unset(solver: *mut SolverHandle, key: i32) -> i32 {
    let unset = |state: &mut State| {
        let found = arrays::unset(state, key).or_else(|| problem::unset(state, key));
        let Some(unset) = found else { return set(state, key, Value::Unset) };
        state.held = Held::Nothing;
        unset.map(|()| TOURCUT_OK)
    };
    // SAFETY: the export's contract.
    unsafe { enter(solver, &unset) }
}
