//! The setters of keyed arrays: the library's table of them, the vehicles at each depot, and the caller's tour.

use super::fault::{Fallible, Fault, bad_key};
use super::handle::{SolverHandle, State, change};
use super::keys::*;
use super::pointers::{input, limited, position};
use super::status::*;
use crate::arrays::{Entry, Index, by_key};
use crate::error::Arg;
use crate::{Array, limits};

/// Unless it is null, `values` must have `length` items.
unsafe fn read<'a, T>(entry: &Entry, length: i32, values: *const T) -> Fallible<&'a [T]> {
    let what = if entry.columns.len() == 1 { "clients" } else { "numbers" };
    // SAFETY: the caller vouches for the length.
    unsafe { input(values, limited(length, "length", limits::CLIENTS * entry.columns.len(), what)?, "values") }
}

fn set_doubles(state: &mut State, entry: &Entry, index: usize, values: &[f64]) -> Fallible<()> {
    if state.base == 0 || !entry.columns.iter().any(|column| column.is_position()) {
        state.problem.set_array(entry.array, index, values)?;
        state.used_states.renew(entry.array);
        return Ok(());
    }
    set_converted(state, entry, index, values)
}

/// Sets the array from a copy in doubles, whose positions count from 0.
fn set_converted<T: Copy + Into<f64>>(state: &mut State, entry: &Entry, index: usize, values: &[T]) -> Fallible<()> {
    let base = f64::from(state.base);
    state.spare_doubles.clear();
    state.spare_doubles.ensure(values.len())?;
    for (place, (&value, column)) in values.iter().zip(entry.columns.iter().cycle()).enumerate() {
        // What is no index stays as it is, for the table to judge.
        let value: f64 = value.into();
        let is_index = column.is_position() && value >= 0.0 && value == f64::from(value as u32);
        if is_index && value < base {
            let args = [Arg::Index(place), Arg::Text(entry.name), Arg::Number(value), Arg::Index(0)];
            return Err(Fault::new(TOURCUT_BAD_VALUE, "entry {} of {} is {}; indices start at {}", args));
        }
        state.spare_doubles.push(if is_index { value - base } else { value });
    }
    state.problem.set_array(entry.array, index, &state.spare_doubles)?;
    state.used_states.renew(entry.array);
    Ok(())
}

/// Copies an array of doubles: any TOURCUT_ARRAY_ key but those of ints. `length` counts numbers, not rows, and 0
/// unsets it. An array that has an index is set at its first.
///
/// Fails as TOURCUT_BAD_KEY, TOURCUT_BAD_SIZE, TOURCUT_BAD_DEMAND, TOURCUT_BAD_VALUE or TOURCUT_TOO_LARGE. The wrong
/// number of rows fails the solve as TOURCUT_BAD_SIZE, and an unknown client, depot, vehicle type or profile fails it
/// as TOURCUT_BAD_VALUE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_set_double_array(
    solver: *mut SolverHandle,
    key: i32,
    length: i32,
    values: *const f64,
) -> i32 {
    // SAFETY: the export's contract.
    unsafe {
        change(solver, &|state| {
            let entry = by_key(key).ok_or(bad_key(key, "an input array of doubles"))?;
            set_doubles(state, entry, 0, read(entry, length, values)?)
        })
    }
}

/// As tourcut_set_double_array, for an array that has an index: a load dimension or a vehicle type, counted from the
/// index base. A load has up to 32 dimensions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_set_indexed_array(
    solver: *mut SolverHandle,
    key: i32,
    index: i32,
    length: i32,
    values: *const f64,
) -> i32 {
    // SAFETY: the export's contract.
    unsafe {
        change(solver, &|state| {
            let entry = by_key(key).filter(|entry| entry.index != Index::Unused);
            let entry = entry.ok_or(bad_key(key, "an array that has an index"))?;
            set_doubles(state, entry, position(index, state.base, "index")?, read(entry, length, values)?)
        })
    }
}

/// Copies an array of ints: TOURCUT_ARRAY_DEPOT_VEHICLES, TOURCUT_ARRAY_TOUR, or any other array whose
/// numbers are all whole, such as TOURCUT_ARRAY_SHIPMENTS. A length of 0 unsets it.
///
/// Fails as TOURCUT_BAD_TOUR, or as tourcut_set_double_array does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_set_int_array(
    solver: *mut SolverHandle,
    key: i32,
    length: i32,
    values: *const i32,
) -> i32 {
    // SAFETY: the export's contract.
    unsafe {
        let list = |limit, what| input(values, limited(length, "length", limit, what)?, "values");
        change(solver, &|state| match (key, by_key(key)) {
            (TOURCUT_ARRAY_DEPOT_VEHICLES, _) => set_depot_vehicles(state, list(limits::DEPOTS, "depots")?),
            (TOURCUT_ARRAY_TOUR, _) => set_tour(state, list(limits::CLIENTS, "clients")?),
            (_, Some(entry)) => set_converted(state, entry, 0, read(entry, length, values)?),
            _ => Err(bad_key(key, "an input array of ints")),
        })
    }
}

/// Copies an array of int64s: TOURCUT_ARRAY_CLIENT_IDS. A length of 0 unsets it.
///
/// Fails as TOURCUT_BAD_VALUE for an id that comes twice, or as tourcut_set_double_array does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_set_int64_array(
    solver: *mut SolverHandle,
    key: i32,
    length: i32,
    values: *const i64,
) -> i32 {
    // SAFETY: the export's contract.
    unsafe {
        change(solver, &|state| match key {
            TOURCUT_ARRAY_CLIENT_IDS => {
                state.ids.set(input(values, limited(length, "length", limits::CLIENTS, "clients")?, "values")?)
            }
            _ => Err(bad_key(key, "an input array of int64s")),
        })
    }
}

fn set_depot_vehicles(state: &mut State, counts: &[i32]) -> Fallible<()> {
    if let Some(depot) = counts.iter().position(|&count| count < 0) {
        let args = [Arg::Depot(depot), Arg::Integer(counts[depot].into())];
        return Err(Fault::new(TOURCUT_BAD_VALUE, "depot {} has {} vehicles; it must have 0 or more", args));
    }
    state.spare_ints.clear();
    state.spare_ints.ensure(counts.len())?;
    state.spare_ints.extend(counts.iter().map(|&count| count as u32));
    Ok(state.problem.set_depot_vehicles(&state.spare_ints)?)
}

fn set_tour(state: &mut State, tour: &[i32]) -> Fallible<()> {
    let State { spare_ints: visits, base, .. } = state;
    let index = |client: i32| client.wrapping_sub(*base) as u32;
    visits.clear();
    visits.ensure(tour.len())?;
    visits.resize(tour.len(), 0);
    for (position, &client) in tour.iter().enumerate() {
        let fault = match visits.get_mut(index(client) as usize).map(|visits| std::mem::replace(visits, 1)) {
            Some(0) => continue,
            Some(_) => "came before",
            None => "is no client",
        };
        let args = [Arg::Index(position), Arg::Integer(client.into()), Arg::Text(fault)];
        return Err(Fault::new(TOURCUT_BAD_TOUR, "entry {} of the tour is {}, which {}", args));
    }
    state.tour.ensure(tour.len())?;
    state.tour.clear();
    state.tour.extend(tour.iter().map(|&client| index(client)));
    Ok(())
}

/// Unsets the array with this key, at every index. `None` if there is no such key.
pub(super) fn unset(state: &mut State, key: i32) -> Option<Fallible<()>> {
    Some(match key {
        TOURCUT_ARRAY_DEPOT_VEHICLES => set_depot_vehicles(state, &[]),
        TOURCUT_ARRAY_TOUR => set_tour(state, &[]),
        TOURCUT_ARRAY_CLIENT_IDS => state.ids.set(&[]),
        _ => {
            let array = by_key(key)?.array;
            if array == Array::Periods {
                state.problem.clear_period_matrices();
            }
            (0..state.problem.array_indices(array))
                .try_for_each(|index| Ok(state.problem.set_array(array, index, &[])?))
        }
    })
}
