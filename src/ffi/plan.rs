//! The setters of the routes to start from.

use super::fault::{Fallible, Fault};
use super::handle::{Held, SolverHandle, State, change};
use super::keys::TOURCUT_NO_INDEX;
use super::pointers::{input, limited};
use super::result_keys::*;
use super::routes::{RoutesIn, check_indices, check_starts};
use super::status::*;
use crate::error::Arg;
use crate::{Halt, HaltKind, NO_DEPOT, Route, limits};

/// Copies routes for TOURCUT_METHOD_SEARCH to start from, such as yesterday's. With 0 routes, they are unset.
///
/// They may leave clients out and may break constraints: the search repairs them.
///
///   order         order_length clients
///   route_start   n_routes + 1 places in `order`, rising from its first to one past its last
///   route_depots  2 * n_routes depots; with one depot, it may be NULL
///
/// Fails as TOURCUT_BAD_SIZE, TOURCUT_BAD_ROUTES or TOURCUT_TOO_LARGE. A client that is repeated, or a client or depot
/// that the problem does not have, fails the solve as TOURCUT_BAD_ROUTES, and another method fails it as
/// TOURCUT_UNSUPPORTED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_set_start_routes(
    solver: *mut SolverHandle,
    n_routes: i32,
    order_length: i32,
    order: *const i32,
    route_start: *const i32,
    route_depots: *const i32,
) -> i32 {
    // SAFETY: the export's contract.
    unsafe {
        change(solver, &|state| {
            RoutesIn { n_routes, order_length, order, route_start, route_depots }.read(state)?;
            Ok(state.start.assign(&state.spare_routes)?)
        })
    }
}

/// As tourcut_set_start_routes, with each route's vehicle, reloads, breaks, times and lock. The arrays are laid out as
/// the results of the same names, so a stored plan goes back in as it came out. The last four may each be NULL.
///
///   route_visits   n_routes + 1 places among the visits, rising from the first to one past the last
///   kinds          n_visits TOURCUT_VISIT_ values; TOURCUT_VISIT_CLIENT will do for a pickup or a delivery.
///                  A route that lists no breaks takes them where they fit best
///   indices        n_visits clients or depots; a break's is not read
///   starts         n_visits times. Those before TOURCUT_OPTION_NOW are what has happened, and a check starts nothing
///                  before its time. A vehicle is out until the time of its end. With NULL, the times are those that
///                  a check would give
///   vehicle_types  n_routes types; with NULL, the first
///   vehicles       n_routes numbers within the type, or TOURCUT_NO_INDEX for any
///   locked         n_routes counts: how many of its first clients must stay as they are
///
/// It fails as tourcut_set_start_routes does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_set_plan(
    solver: *mut SolverHandle,
    n_routes: i32,
    n_visits: i32,
    route_visits: *const i32,
    kinds: *const i32,
    indices: *const i32,
    starts: *const f64,
    vehicle_types: *const i32,
    vehicles: *const i32,
    locked: *const i32,
) -> i32 {
    // SAFETY: the export's contract.
    unsafe {
        change(solver, &|state| {
            let routes = limited(n_routes, "n_routes", limits::CLIENTS, "routes")?;
            let visits = limited(n_visits, "n_visits", 4 * limits::CLIENTS, "visits")?;
            let optional = |values: *const i32, name| input(values, if values.is_null() { 0 } else { routes }, name);
            let plan = PlanIn {
                firsts: input(route_visits, if routes + visits == 0 { 0 } else { routes + 1 }, "route_visits")?,
                kinds: input(kinds, visits, "kinds")?,
                indices: input(indices, visits, "indices")?,
                starts: input(starts, if starts.is_null() { 0 } else { visits }, "starts")?,
                vehicle_types: optional(vehicle_types, "vehicle_types")?,
                vehicles: optional(vehicles, "vehicles")?,
                locked: optional(locked, "locked")?,
            };
            plan.check(state.base)?;
            state.spare_routes.clear();
            (0..routes).try_for_each(|route| plan.convert(route, state))?;
            Ok(state.start.assign(&state.spare_routes)?)
        })
    }
}

/// Makes the routes of the last solve the routes to start from, with their vehicles, reloads, breaks and times.
///
/// Call it before any other setter, as each drops the results. Fails as TOURCUT_NO_RESULT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_keep_plan(solver: *mut SolverHandle) -> i32 {
    let keep = |state: &mut State| match state.held {
        Held::Routes => Ok(state.start.assign(&state.solver.last_results().0.routes)?),
        _ => Err(Fault::new(TOURCUT_NO_RESULT, "there are no routes to keep: the solver holds none from a solve", [])),
    };
    // SAFETY: the export's contract.
    unsafe { change(solver, &keep) }
}

/// The arrays of [`tourcut_set_plan`]. One that is NULL is empty.
struct PlanIn<'a> {
    firsts: &'a [i32],
    kinds: &'a [i32],
    indices: &'a [i32],
    starts: &'a [f64],
    vehicle_types: &'a [i32],
    vehicles: &'a [i32],
    locked: &'a [i32],
}

impl PlanIn<'_> {
    fn check(&self, base: i32) -> Fallible<()> {
        check_starts("route_visits", self.firsts, self.kinds.len() as i32, base)?;
        check_indices("indices", self.indices, |visit, index| {
            index >= base || self.kinds[visit] == TOURCUT_VISIT_BREAK
        })?;
        check_indices("vehicle_types", self.vehicle_types, |_, kind| kind >= base)?;
        check_indices("vehicles", self.vehicles, |_, vehicle| vehicle >= base || vehicle == TOURCUT_NO_INDEX)?;
        if let Some(route) = self.locked.iter().position(|&count| count < 0) {
            let args = [Arg::Index(route), Arg::Integer(self.locked[route].into())];
            return Err(Fault::new(TOURCUT_BAD_ROUTES, "entry {} of locked is {}; it must be 0 or more", args));
        }
        let is_time = |time: &f64| (0.0..=limits::MAGNITUDE).contains(time);
        let Some(visit) = self.starts.iter().position(|time| !is_time(time)) else { return Ok(()) };
        let args = [Arg::Index(visit), Arg::Number(self.starts[visit])];
        Err(Fault::new(TOURCUT_BAD_ROUTES, "entry {} of starts is {}; it must be a number from 0 to 1e100", args))
    }

    /// Appends a route to `state.spare_routes`.
    fn convert(&self, route: usize, state: &mut State) -> Fallible<()> {
        let State { spare_ints: clients, spare_halts: halts, spare_doubles: times, spare_routes, base, .. } = state;
        let index = |value: i32| value.wrapping_sub(*base) as u32;
        let visits = index(self.firsts[route]) as usize..index(self.firsts[route + 1]) as usize;
        let (mut start, mut end) = (NO_DEPOT, None);
        clients.clear();
        halts.clear();
        times.clear();
        // The departure: a route with no start begins with its first visit.
        self.starts.get(visits.start).filter(|_| !visits.is_empty()).map_or(Ok(()), |&time| times.try_push(time))?;
        for visit in visits.clone() {
            let (kind, number, position) = (self.kinds[visit], index(self.indices[visit]), clients.len() as u32);
            match kind {
                TOURCUT_VISIT_START if visit == visits.start => start = number,
                TOURCUT_VISIT_END if visit + 1 == visits.end => end = Some(number),
                TOURCUT_VISIT_CLIENT | TOURCUT_VISIT_PICKUP | TOURCUT_VISIT_DELIVERY => clients.try_push(number)?,
                TOURCUT_VISIT_RELOAD => halts.try_push(Halt::new(position, HaltKind::Reload(number)))?,
                TOURCUT_VISIT_BREAK => halts.try_push(Halt::new(position, HaltKind::Break))?,
                _ => {
                    let text = "entry {} of kinds is {}, which is no kind of visit, or a start or end within a route";
                    return Err(Fault::new(TOURCUT_BAD_ROUTES, text, [Arg::Index(visit), Arg::Integer(kind.into())]));
                }
            }
            self.starts
                .get(visit)
                .filter(|_| kind != TOURCUT_VISIT_START)
                .map_or(Ok(()), |&time| times.try_push(time))?;
        }
        Ok(spare_routes.push_route(Route {
            vehicle_type: self.vehicle_types.get(route).map_or(0, |&kind| index(kind)),
            vehicle: self.vehicles.get(route).copied().filter(|&vehicle| vehicle != TOURCUT_NO_INDEX).map(index),
            locked: self.locked.get(route).map_or(0, |&count| count as u32),
            halts,
            times,
            ..Route::new(start, end, clients)
        })?)
    }
}
