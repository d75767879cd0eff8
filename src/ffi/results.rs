//! The getters of options, keyed results and routes.

use super::fault::{Fallible, Fault, bad_key, no_value};
use super::handle::{SolverHandle, State, enter};
use super::held::{Results, present};
use super::keys::TOURCUT_NO_INDEX;
use super::options;
use super::pointers::Output;
use super::result_keys::*;
use super::routes::RoutesOut;
use super::status::*;
use super::visits::{self, timetable, with_visits};
use crate::table::Value;
use crate::{Price, Visit, VisitKind};

/// Reads a TOURCUT_OPTION_ or TOURCUT_RESULT_ key of type int.
///
/// Fails as TOURCUT_BAD_KEY, as TOURCUT_NO_RESULT if the solver holds no results, or as TOURCUT_NO_VALUE if the option
/// is unset or the last call did not give that result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_get_int(solver: *mut SolverHandle, key: i32, value: *mut i64) -> i32 {
    let read = |state: &mut State| match options::get(state, key).filter(|_| !options::is_real(key)) {
        Some(Value::Int(int)) => Ok(int),
        Some(_) => Err(no_value(key)),
        None if key == TOURCUT_RESULT_VISIT_COUNT => with_visits(state, key, |visits| Ok(visits.len() as i64)),
        None if key == TOURCUT_RESULT_LOAD_DIMENSIONS => Ok(timetable(state, key)?.dimensions() as i64),
        None => present(state, Results::of(state).int(key)?, no_value(key)),
    };
    // SAFETY: the export's contract.
    unsafe {
        enter(solver, &|state| {
            Output::one(value, "value")?.set(read(state)?);
            Ok(TOURCUT_OK)
        })
    }
}

/// Reads a TOURCUT_OPTION_ or TOURCUT_RESULT_ key of type double. It fails as tourcut_get_int does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_get_double(solver: *mut SolverHandle, key: i32, value: *mut f64) -> i32 {
    let read = |state: &State| match options::get(state, key).filter(|_| options::is_real(key)) {
        Some(Value::Real(real)) => Ok(real),
        Some(_) => Err(no_value(key)),
        None => present(state, Results::of(state).double(key)?, no_value(key)),
    };
    // SAFETY: the export's contract.
    unsafe {
        enter(solver, &|state| {
            Output::one(value, "value")?.set(read(state)?);
            Ok(TOURCUT_OK)
        })
    }
}

/// Room for an array, as C passes it.
#[derive(Clone, Copy)]
struct Room<T>(*mut T, i32);

impl<T> Room<T> {
    /// The pointer must have room for the length.
    unsafe fn fill(self, values: impl ExactSizeIterator<Item = T>) -> Fallible<i32> {
        // SAFETY: the caller vouches for the room.
        unsafe { Output::holding(self.0, self.1, values.len(), "values") }?.fill(values);
        Ok(TOURCUT_OK)
    }
}

/// Copies a result that is an array of ints into `values`, which must have room for all of it.
///
/// Fails as TOURCUT_ARRAY_TOO_SHORT, or as tourcut_get_int does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_get_int_array(
    solver: *mut SolverHandle,
    key: i32,
    length: i32,
    values: *mut i32,
) -> i32 {
    // SAFETY: the export's contract.
    unsafe {
        enter(solver, &|state| {
            let (room, base) = (Room(values, length), state.base);
            let index = |index: u32| (index as i32).wrapping_add(base);
            let routes = || present(state, Results::of(state).listed(), no_value(key));
            match key {
                TOURCUT_RESULT_ORDER => {
                    room.fill(present(state, Results::of(state).order(), no_value(key))?.iter().copied().map(index))
                }
                TOURCUT_RESULT_ROUTE_VEHICLE_TYPES => room.fill(routes()?.iter().map(|it| index(it.vehicle_type))),
                TOURCUT_RESULT_ROUTE_VEHICLES => {
                    room.fill(routes()?.iter().map(|route| route.vehicle.map_or(TOURCUT_NO_INDEX, index)))
                }
                TOURCUT_RESULT_ROUTE_VISITS => {
                    let table = timetable(state, key)?;
                    let first = |route: usize| route.checked_sub(1).map_or(0, |before| table.span(before).end);
                    room.fill((0..table.len() + 1).map(|route| index(first(route) as u32)))
                }
                TOURCUT_RESULT_VISIT_KINDS => {
                    with_visits(state, key, |visits| room.fill(visits.iter().map(|visit| visit.kind as i32)))
                }
                TOURCUT_RESULT_VISIT_INDICES => {
                    with_visits(state, key, |visits| room.fill(visits.iter().map(|visit| index(visit.index))))
                }
                _ => Err(bad_key(key, "a result array of ints")),
            }
        })
    }
}

/// Copies a result that is an array of int64s, TOURCUT_RESULT_VISIT_IDS, as tourcut_get_int_array does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_get_int64_array(
    solver: *mut SolverHandle,
    key: i32,
    length: i32,
    values: *mut i64,
) -> i32 {
    let read = |state: &mut State| {
        if key != TOURCUT_RESULT_VISIT_IDS {
            return Err(bad_key(key, "a result array of int64s"));
        }
        // The visits borrow all of the state.
        let (ids, base) = (std::mem::take(&mut state.ids), i64::from(state.base));
        let id = |visit: &Visit| match visit.kind.is_client() || visit.kind == VisitKind::Transfer {
            true => ids.by_client[visit.index as usize],
            false => i64::from(visit.index) + base,
        };
        let status = with_visits(state, key, |visits| match ids.by_client.is_empty() {
            true => Err(no_value(key)),
            // SAFETY: the export's contract.
            false => unsafe { Room(values, length).fill(visits.iter().map(id)) },
        });
        state.ids = ids;
        status
    };
    // SAFETY: the export's contract.
    unsafe { enter(solver, &read) }
}

/// Copies a result that is an array of doubles into `values`, which must have room for all of it.
///
/// Fails as TOURCUT_ARRAY_TOO_SHORT, or as tourcut_get_int does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_get_double_array(
    solver: *mut SolverHandle,
    key: i32,
    length: i32,
    values: *mut f64,
) -> i32 {
    // SAFETY: the export's contract.
    unsafe {
        enter(solver, &|state| {
            let room = Room(values, length);
            let part: fn(&Price) -> f64 = match key {
                TOURCUT_RESULT_ROUTE_COSTS => |price| price.cost,
                TOURCUT_RESULT_ROUTE_DISTANCES => |price| price.distance,
                TOURCUT_RESULT_ROUTE_LOADS => |price| price.load,
                TOURCUT_RESULT_ROUTE_DURATIONS => |price| price.duration,
                TOURCUT_RESULT_VISIT_LOADS => return room.fill(timetable(state, key)?.loads().iter().copied()),
                _ => {
                    let field = visits::field(key).ok_or(bad_key(key, "a result array of doubles"))?;
                    return with_visits(state, key, |visits| room.fill(visits.iter().map(field)));
                }
            };
            room.fill(present(state, Results::of(state).prices(), no_value(key))?.iter().map(part))
        })
    }
}

/// Copies out the routes of tourcut_solve. Each array comes after its length.
///
///   order         out: needs TOURCUT_RESULT_ORDER_LENGTH, so n is always enough
///   route_start   out: needs n_routes + 1, so n + 1 is enough unless a vehicle is out of service
///   route_depots  out: needs 2 * n_routes; NULL with the length 0 leaves it out
///   n_routes      out: the number of routes, which is also TOURCUT_RESULT_ROUTE_COUNT
///
/// Fails as TOURCUT_ARRAY_TOO_SHORT, as TOURCUT_NO_RESULT, or as TOURCUT_NO_VALUE after a tour or a check.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_get_routes(
    solver: *mut SolverHandle,
    order_length: i32,
    order: *mut i32,
    route_start_length: i32,
    route_start: *mut i32,
    route_depots_length: i32,
    route_depots: *mut i32,
    n_routes: *mut i32,
) -> i32 {
    // SAFETY: the export's contract.
    unsafe {
        enter(solver, &|state| {
            let absent =
                Fault::new(TOURCUT_NO_VALUE, "the results are those of a tour, a check or a quote, not routes", []);
            let routes = &present(state, Results::of(state).routes, absent)?.routes;
            let depots = || Output::holding(route_depots, route_depots_length, 2 * routes.len(), "route_depots");
            let out = RoutesOut {
                order: Output::holding(order, order_length, routes.order().len(), "order")?,
                route_start: Output::holding(route_start, route_start_length, routes.len() + 1, "route_start")?,
                route_depots: (!route_depots.is_null() || route_depots_length != 0).then(depots).transpose()?,
                n_routes: Output::one(n_routes, "n_routes")?,
            };
            out.write(routes, state.base);
            Ok(TOURCUT_OK)
        })
    }
}
