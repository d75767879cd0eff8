//! The getters of violations and unserved orders, and of the numbers in their messages and in an error's.

use std::ffi::c_char;

use super::fault::{Fallible, Fault, bad_key};
use super::guard::guard_status;
use super::handle::{SolverHandle, State, enter, lock};
use super::held::{Results, present};
use super::keys::TOURCUT_NO_INDEX;
use super::pointers::Output;
use super::result_keys::*;
use super::status::*;
use super::text::Text;
use crate::Violation;
use crate::error::{Arg, Message};

/// The item at an index from C.
fn pick<'a, T>(items: &'a [T], index: i32, base: i32, what: &'static str) -> Fallible<&'a T> {
    let args = [Arg::Integer(index.into()), Arg::Count(items.len()), Arg::Text(what), Arg::Index(0)];
    let unknown = Fault::new(TOURCUT_BAD_VALUE, "index is {}; there are {} {}, counted from {}", args);
    items.get(index.wrapping_sub(base) as u32 as usize).ok_or(unknown)
}

fn violation(state: &State, index: i32) -> Fallible<&Violation> {
    let absent = Fault::new(TOURCUT_NO_VALUE, "the results are not those of a check", []);
    pick(present(state, Results::of(state).report, absent)?.violations(), index, state.base, "violations")
}

/// Writes nothing if `text` is null with the length 0. Otherwise it must have room for that length.
unsafe fn write_text(state: &State, message: &Message, length: i32, text: *mut c_char) -> Fallible<()> {
    if !text.is_null() || length != 0 {
        let sentence = Text::of(message.with_names(&state.names()));
        let chars = sentence.with_nul();
        // SAFETY: the caller vouches for the room.
        unsafe { Output::holding(text, length, chars.len(), "text") }?.fill(chars.iter().copied());
    }
    Ok(())
}

fn detail(message: Option<Message>, excess: Option<f64>, key: i32, base: i32) -> Fallible<f64> {
    if !(TOURCUT_DETAIL_CLIENT..=TOURCUT_DETAIL_EXCESS).contains(&key) {
        return Err(bad_key(key, "a detail"));
    }
    let mut args = message.iter().flat_map(Message::args);
    let found = args.find_map(|arg| match (key, arg) {
        (TOURCUT_DETAIL_CLIENT, Arg::Client(index))
        | (TOURCUT_DETAIL_DEPOT, Arg::Depot(index))
        | (TOURCUT_DETAIL_VEHICLE_TYPE, Arg::VehicleType(index))
        | (TOURCUT_DETAIL_DIMENSION, Arg::Dimension(index))
        | (TOURCUT_DETAIL_PLACE, Arg::Index(index) | Arg::Route(index)) => Some(index as f64 + f64::from(base)),
        (TOURCUT_DETAIL_VALUE, Arg::Number(_) | Arg::Time(_) | Arg::Duration(_) | Arg::Distance(_)) => arg.number(),
        (TOURCUT_DETAIL_VALUE, Arg::Integer(value)) => Some(value as f64),
        _ => None,
    });
    let absent = Fault::new(TOURCUT_NO_VALUE, "the message has no detail with key {}", [Arg::Integer(key.into())]);
    found.or(excess.filter(|_| key == TOURCUT_DETAIL_EXCESS)).ok_or(absent)
}

/// Describes one of the broken constraints that tourcut_check_routes or tourcut_check_plan found.
///
///   index  which one, counted from the index base
///   kind   out: a TOURCUT_VIOLATION_ value; later versions may add more
///   route  out: the route at fault, or TOURCUT_NO_INDEX if it is not one route
///   text   out: a sentence such as "route 2 loads 107; the capacity is 100", with its NUL;
///          TOURCUT_TEXT_LENGTH is always enough, and NULL with the length 0 leaves it out
///
/// Fails as TOURCUT_BAD_VALUE for the index, TOURCUT_ARRAY_TOO_SHORT, TOURCUT_NO_RESULT, or TOURCUT_NO_VALUE after a
/// solve.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_get_violation(
    solver: *mut SolverHandle,
    index: i32,
    kind: *mut i32,
    route: *mut i32,
    text_length: i32,
    text: *mut c_char,
) -> i32 {
    // SAFETY: the export's contract.
    unsafe {
        enter(solver, &|state| {
            let violation = violation(state, index)?;
            let (kind, route) = (Output::one(kind, "kind")?, Output::one(route, "route")?);
            write_text(state, &violation.message, text_length, text)?;
            kind.set(violation.kind as i32);
            route.set(violation.route.map_or(TOURCUT_NO_INDEX, |route| route as i32 + state.base));
            Ok(TOURCUT_OK)
        })
    }
}

/// Reads a TOURCUT_DETAIL_ key of a violation, such as the client that is late and by how much.
///
/// Fails as TOURCUT_BAD_KEY, as TOURCUT_NO_VALUE if it has no such detail, or as tourcut_get_violation does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_get_violation_detail(
    solver: *mut SolverHandle,
    index: i32,
    key: i32,
    value: *mut f64,
) -> i32 {
    // SAFETY: the export's contract.
    unsafe {
        enter(solver, &|state| {
            let violation = violation(state, index)?;
            Output::one(value, "value")?.set(detail(Some(violation.message), violation.amount(), key, state.base)?);
            Ok(TOURCUT_OK)
        })
    }
}

/// Reads a TOURCUT_DETAIL_ key of the message that tourcut_last_error gives, such as the client and the value at fault.
///
/// Fails as TOURCUT_BAD_KEY, or as TOURCUT_NO_VALUE if it has no such detail. Its own failure leaves that message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_get_error_detail(solver: *const SolverHandle, key: i32, value: *mut f64) -> i32 {
    // SAFETY: the export's contract.
    guard_status(|| unsafe {
        let state = lock(solver)?;
        Output::one(value, "value")?.set(detail(state.failure, None, key, state.base)?);
        Ok(TOURCUT_OK)
    })
}

/// Describes one of the TOURCUT_RESULT_UNSERVED_COUNT clients that are left out.
///
/// After a solve, or a check of a rich problem, these are the clients that no route visits. After a quote, it is the
/// order if it can't fit. After a solve that failed, they are all that must be served and can't be, or that its best
/// attempt left out.
///
///   index   which one, counted from the index base
///   client  out: the client
///   reason  out: a TOURCUT_REASON_ value; later versions may add more
///   text    out: a sentence such as "no vehicle has the skill 7", as for tourcut_get_violation
///
/// Fails as TOURCUT_BAD_VALUE for the index, TOURCUT_ARRAY_TOO_SHORT, TOURCUT_NO_RESULT, or TOURCUT_NO_VALUE after a
/// tour.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_get_unserved(
    solver: *mut SolverHandle,
    index: i32,
    client: *mut i32,
    reason: *mut i32,
    text_length: i32,
    text: *mut c_char,
) -> i32 {
    // SAFETY: the export's contract.
    unsafe {
        enter(solver, &|state| {
            let absent = Fault::new(TOURCUT_NO_VALUE, "the results are those of a tour", []);
            let all = present(state, Results::of(state).unserved(), absent)?;
            let unserved = pick(all, index, state.base, "unserved clients")?;
            let (client, reason) = (Output::one(client, "client")?, Output::one(reason, "reason")?);
            write_text(state, &unserved.message, text_length, text)?;
            client.set(unserved.client as i32 + state.base);
            reason.set(unserved.reason as i32);
            Ok(TOURCUT_OK)
        })
    }
}
