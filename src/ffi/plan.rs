//! The setters of the routes to start from.

use super::fault::{Fallible, Fault};
use super::handle::{Origin, SolverHandle, State, change};
use super::keys::TOURCUT_NO_INDEX;
use super::pointers::{input, limited};
use super::result_keys::*;
use super::routes::{RoutesIn, check_indices, check_starts};
use super::status::*;
use crate::error::Arg;
use crate::{Array, Halt, HaltKind, NO_DEPOT, Route, limits};

/// Copies routes for the search to start from, such as yesterday's. With 0 routes, they are unset.
///
/// They may leave clients out and may break constraints: the search repairs them.
///
///   order         order_length clients
///   route_start   n_routes + 1 places in `order`, rising from its first to one past its last
///   route_depots  2 * n_routes depots; with one depot, it may be NULL
///
/// Fails as TOURCUT_BAD_SIZE, TOURCUT_BAD_ROUTES or TOURCUT_TOO_LARGE. A client that is repeated, or a client or depot
/// that the problem does not have, fails the solve as TOURCUT_BAD_ROUTES, and the paper's methods fail it as
/// TOURCUT_UNSUPPORTED.
///
/// The routes name the clients as the next solve, check or quote finds them. If clients are renumbered after that, the
/// routes follow them by TOURCUT_ARRAY_CLIENT_IDS. Without ids, a call that takes the routes as fact fails as
/// TOURCUT_BAD_ROUTES where it can tell: a quote, or a solve with locks, TOURCUT_OPTION_NOW or a move cost. So it does
/// if the last solve's routes come back unchanged for renumbered clients.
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
            RoutesIn { n_routes, order_length, order, route_start, route_depots }
                .read(state.base, &mut state.spare_plan)?;
            adopt(state)
        })
    }
}

/// As tourcut_set_start_routes, with each route's vehicle, reloads, breaks, times and lock. The arrays are laid out as
/// the results of the same names, so a stored plan goes back in as it came out. The last four may each be NULL.
///
///   route_visits   n_routes + 1 places among the visits, rising from the first to one past the last
///   kinds          n_visits TOURCUT_VISIT_ values; TOURCUT_VISIT_CLIENT will do for a pickup or a delivery.
///                  A route that lists no breaks takes them where they fit best. Rests are placed anew
///   indices        n_visits clients or depots; those of breaks, rests and positions are not read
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
    let plan = PlanIn { n_routes, n_visits, route_visits, kinds, indices, starts, vehicle_types, vehicles, locked };
    // SAFETY: the export's contract.
    unsafe { change(solver, &|state| plan.read(state, false)) }
}

/// As tourcut_set_plan, with TOURCUT_RESULT_VISIT_IDS in the place of the indices. A plan that is stored so stays
/// right when clients are added, removed or reordered.
///
/// An order whose id is not in TOURCUT_ARRAY_CLIENT_IDS is dropped as cancelled. If it was served before
/// TOURCUT_OPTION_NOW, the solve or the quote fails as TOURCUT_BAD_ROUTES: served orders must stay in the problem.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_set_plan_by_id(
    solver: *mut SolverHandle,
    n_routes: i32,
    n_visits: i32,
    route_visits: *const i32,
    kinds: *const i32,
    ids: *const i64,
    starts: *const f64,
    vehicle_types: *const i32,
    vehicles: *const i32,
    locked: *const i32,
) -> i32 {
    let indices = ids;
    let plan = PlanIn { n_routes, n_visits, route_visits, kinds, indices, starts, vehicle_types, vehicles, locked };
    // SAFETY: the export's contract.
    unsafe { change(solver, &|state| plan.read(state, true)) }
}

/// Makes the routes of the last solve that succeeded the routes to start from, with their vehicles, reloads, breaks,
/// times and ids. Other setters may come before it. It unsets TOURCUT_ARRAY_DELAYS if that solve has used them.
///
/// Fails as TOURCUT_NO_RESULT if there was no such solve since tourcut_clear.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_keep_plan(solver: *mut SolverHandle) -> i32 {
    let keep = |state: &mut State| {
        if !state.has_solved {
            return Err(Fault::new(TOURCUT_NO_RESULT, "there are no routes to keep: no solve has succeeded", []));
        }
        state.spare_plan.assign_unlocked(&state.solved)?;
        adopt(state)?;
        if state.used_states.has_delays() {
            state.problem.set_array(Array::Delays, 0, &[])?;
        }
        Ok(())
    };
    // SAFETY: the export's contract.
    unsafe { change(solver, &keep) }
}

/// Makes the spare plan the routes to start from.
fn adopt(state: &mut State) -> Fallible<()> {
    state.start.assign(&state.spare_plan)?;
    state.newest = Some(Origin::Caller);
    Ok(())
}

/// The arguments of [`tourcut_set_plan`], with indices or ids.
#[derive(Clone, Copy)]
struct PlanIn<T> {
    n_routes: i32,
    n_visits: i32,
    route_visits: *const i32,
    kinds: *const i32,
    indices: *const T,
    starts: *const f64,
    vehicle_types: *const i32,
    vehicles: *const i32,
    locked: *const i32,
}

impl<T: Copy + Into<i64>> PlanIn<T> {
    /// Makes it the routes to start from. The arrays must have the stated lengths.
    unsafe fn read(self, state: &mut State, by_id: bool) -> Fallible<()> {
        let routes = limited(self.n_routes, "n_routes", limits::CLIENTS, "routes")?;
        let visits = limited(self.n_visits, "n_visits", 4 * limits::CLIENTS, "visits")?;
        // SAFETY: the caller vouches for the lengths.
        let plan = unsafe {
            let optional = |values: *const i32, name| input(values, if values.is_null() { 0 } else { routes }, name);
            PlanArrays {
                firsts: input(self.route_visits, if routes + visits == 0 { 0 } else { routes + 1 }, "route_visits")?,
                kinds: input(self.kinds, visits, "kinds")?,
                indices: input(self.indices, visits, if by_id { "ids" } else { "indices" })?,
                by_id,
                starts: input(self.starts, if self.starts.is_null() { 0 } else { visits }, "starts")?,
                vehicle_types: optional(self.vehicle_types, "vehicle_types")?,
                vehicles: optional(self.vehicles, "vehicles")?,
                locked: optional(self.locked, "locked")?,
            }
        };
        plan.check(state.base)?;
        state.spare_plan.clear();
        (0..routes).try_for_each(|route| plan.convert(route, state))?;
        adopt(state)
    }
}

/// Those arrays, of which one that is NULL is empty.
struct PlanArrays<'a, T> {
    firsts: &'a [i32],
    kinds: &'a [i32],
    indices: &'a [T],
    by_id: bool,
    starts: &'a [f64],
    vehicle_types: &'a [i32],
    vehicles: &'a [i32],
    locked: &'a [i32],
}

impl<T: Copy + Into<i64>> PlanArrays<'_, T> {
    fn check(&self, base: i32) -> Fallible<()> {
        check_starts("route_visits", self.firsts, self.kinds.len() as i32, base)?;
        check_indices(if self.by_id { "ids" } else { "indices" }, self.indices, |visit, index| {
            match self.kinds[visit] {
                TOURCUT_VISIT_BREAK | TOURCUT_VISIT_REST | TOURCUT_VISIT_POSITION | TOURCUT_VISIT_DELAY => true,
                TOURCUT_VISIT_CLIENT..=TOURCUT_VISIT_DELIVERY | TOURCUT_VISIT_TRANSFER if self.by_id => true,
                _ => (base.into()..=i32::MAX.into()).contains(&index.into()),
            }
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

    /// Appends a route to the spare plan.
    fn convert(&self, route: usize, state: &mut State) -> Fallible<()> {
        let State { parts, spare_plan: out, base, .. } = state;
        let index = |value: i32| value.wrapping_sub(*base) as u32;
        let visits = index(self.firsts[route]) as usize..index(self.firsts[route + 1]) as usize;
        let (mut start, mut end) = (NO_DEPOT, None);
        parts.clear();
        parts.times.ensure(visits.len() + 1)?;
        // The departure: a route with no start begins with its first visit.
        parts.times.extend(self.starts.get(visits.start).copied().filter(|_| !visits.is_empty()));
        for visit in visits.clone() {
            let (kind, value) = (self.kinds[visit], self.indices[visit].into());
            let (number, position) = (index(value as i32), parts.clients.len() as u32);
            let mut client = || match self.by_id {
                true => out.ids.try_push(value).map(|()| out.ids.len() as u32 - 1),
                false => Ok(number),
            };
            let mut halt = |kind| parts.halts.try_push(Halt::new(position, kind));
            match kind {
                TOURCUT_VISIT_START if visit == visits.start => start = number,
                TOURCUT_VISIT_END if visit + 1 == visits.end => end = Some(number),
                TOURCUT_VISIT_CLIENT..=TOURCUT_VISIT_DELIVERY => parts.clients.try_push(client()?)?,
                TOURCUT_VISIT_RELOAD => halt(HaltKind::Reload(number))?,
                TOURCUT_VISIT_BREAK => halt(HaltKind::Break)?,
                TOURCUT_VISIT_POSITION => halt(HaltKind::Position)?,
                TOURCUT_VISIT_DELAY => halt(HaltKind::Delay)?,
                TOURCUT_VISIT_TRANSFER => halt(HaltKind::Transfer(client()?))?,
                TOURCUT_VISIT_REST => continue,
                _ => {
                    let text = "entry {} of kinds is {}, which is no kind of visit, or a start or end within a route";
                    return Err(Fault::new(TOURCUT_BAD_ROUTES, text, [Arg::Index(visit), Arg::Integer(kind.into())]));
                }
            }
            parts.times.extend(self.starts.get(visit).copied().filter(|_| kind != TOURCUT_VISIT_START));
        }
        Ok(out.routes.push_route(parts.in_route(Route {
            vehicle_type: self.vehicle_types.get(route).map_or(0, |&kind| index(kind)),
            vehicle: self.vehicles.get(route).copied().filter(|&vehicle| vehicle != TOURCUT_NO_INDEX).map(index),
            locked: self.locked.get(route).map_or(0, |&count| count as u32),
            ..Route::new(start, end, &[])
        }))?)
    }
}
