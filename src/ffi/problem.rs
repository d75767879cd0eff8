//! The setters of a problem's points, matrices and arrays.

use std::ptr::null;

use super::guard::{Fallible, Fault};
use super::handle::{SolverHandle, State, change};
use super::keys::*;
use super::options::bad_key;
use super::pointers::{input, limited};
use super::routes::RoutesIn;
use super::status::*;
use crate::error::Arg;
use crate::{Problem, limits};

/// Coordinates whose counts and pointers are checked.
pub(super) struct Points<'a> {
    dim: usize,
    clients: &'a [f64],
    depots: &'a [f64],
}

impl Points<'_> {
    /// The arrays must have the stated lengths.
    pub unsafe fn read(dim: i32, n: i32, clients: *const f64, m: i32, depots: *const f64) -> Fallible<Self> {
        if dim < 1 {
            let args = [Arg::Integer(dim.into())];
            return Err(Fault::new(TOURCUT_BAD_DIMENSION, "dim is {}; it must be at least 1", args));
        }
        let dim = limited(dim, "dim", limits::DIMENSIONS, "dimensions")?;
        let (n, m) = node_counts(n, m)?;
        // SAFETY: the caller vouches for the lengths.
        unsafe {
            let clients = input(clients, n.saturating_mul(dim), "clients")?;
            Ok(Self { dim, clients, depots: input(depots, m.saturating_mul(dim), "depots")? })
        }
    }

    pub fn copy_into(self, problem: &mut Problem<'_>) -> Fallible<()> {
        Ok(problem.set_points(self.dim, self.clients, self.depots)?)
    }
}

fn node_counts(n: i32, m: i32) -> Fallible<(usize, usize)> {
    Ok((limited(n, "n", limits::CLIENTS, "clients")?, limited(m, "m", limits::DEPOTS, "depots")?))
}

/// Sets the coordinates of n clients and m depots: n * dim and m * dim doubles, each from -1e100 to 1e100.
///
/// What a setter sets stays until it is set again or cleared, so new points keep the old demands and matrices. Setters
/// may come in any order: each checks its own values, and a solve checks that they agree. Only a tour by itself needs
/// no depot. With n and m both 0, the coordinates are unset.
///
/// Fails as TOURCUT_BAD_DIMENSION, TOURCUT_BAD_SIZE, TOURCUT_BAD_COORDINATE or TOURCUT_TOO_LARGE. As with every call on
/// a solver, TOURCUT_NULL_POINTER, TOURCUT_MISALIGNED, TOURCUT_OUT_OF_MEMORY and TOURCUT_BUSY may come too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_set_points(
    solver: *mut SolverHandle,
    dim: i32,
    n: i32,
    clients: *const f64,
    m: i32,
    depots: *const f64,
) -> i32 {
    // SAFETY: the export's contract.
    unsafe { change(solver, &|state| Points::read(dim, n, clients, m, depots)?.copy_into(&mut state.problem)) }
}

/// `values` must have (n + m)² items, and if it is `lent`, must keep them for as long as the header says.
unsafe fn set_matrix(state: &mut State, key: i32, (n, m): (i32, i32), values: *const f64, lent: bool) -> Fallible<()> {
    if ![TOURCUT_MATRIX_COSTS, TOURCUT_MATRIX_DURATIONS].contains(&key) {
        return Err(bad_key(key, "a matrix"));
    }
    let (clients, depots) = node_counts(n, m)?;
    let size = clients + depots;
    limits::at_most(size, limits::MATRIX_NODES, "matrix rows")?;
    // SAFETY: the caller vouches for the length and the life.
    let values = unsafe { input(values, size * size, "values") }?;
    match (key, lent) {
        (TOURCUT_MATRIX_COSTS, false) => state.problem.set_matrix(depots, values),
        (TOURCUT_MATRIX_COSTS, true) => state.problem.lend_matrix(depots, values),
        (_, false) => state.problem.set_duration_matrix(values),
        (_, true) => state.problem.lend_duration_matrix(values),
    }?;
    if key == TOURCUT_MATRIX_DURATIONS {
        state.duration_depots = (size > 0).then_some(depots);
    }
    Ok(())
}

/// Copies a matrix over n clients and m depots. `key` is TOURCUT_MATRIX_COSTS or TOURCUT_MATRIX_DURATIONS.
///
/// It has m + n rows and columns, THE DEPOTS FIRST and then the clients, and is row-major: the arc from i to j is
/// values[i * (m + n) + j]. It may be asymmetric and may break the triangle inequality. An entry is from 0 to 1e100, or
/// is infinite to forbid its arc. The diagonal is not read. With n and m both 0, the matrix is unset.
///
/// Fails as TOURCUT_BAD_KEY, TOURCUT_BAD_SIZE, TOURCUT_BAD_MATRIX or TOURCUT_TOO_LARGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_set_matrix(
    solver: *mut SolverHandle,
    key: i32,
    n: i32,
    m: i32,
    values: *const f64,
) -> i32 {
    // SAFETY: the export's contract.
    unsafe { change(solver, &|state| set_matrix(state, key, (n, m), values, false)) }
}

/// As tourcut_set_matrix, without the copy: the solver keeps the pointer, and never writes through it.
///
/// The matrix is checked now, so it must stay alive and unchanged up to the last solve or check that uses it. After
/// changing it, lend it again. Several solvers may borrow one matrix at once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_lend_matrix(
    solver: *mut SolverHandle,
    key: i32,
    n: i32,
    m: i32,
    values: *const f64,
) -> i32 {
    // SAFETY: the export's contract, and the promise above.
    unsafe { change(solver, &|state| set_matrix(state, key, (n, m), values, true)) }
}

/// Copies an array of doubles: TOURCUT_ARRAY_DEMANDS or TOURCUT_ARRAY_SERVICE_TIMES. A length of 0 unsets it.
///
/// Fails as TOURCUT_BAD_KEY, TOURCUT_BAD_SIZE, TOURCUT_BAD_DEMAND, TOURCUT_BAD_VALUE or TOURCUT_TOO_LARGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_set_double_array(
    solver: *mut SolverHandle,
    key: i32,
    length: i32,
    values: *const f64,
) -> i32 {
    // SAFETY: the export's contract.
    unsafe {
        let values = || input(values, limited(length, "length", limits::CLIENTS, "clients")?, "values");
        change(solver, &|state| match key {
            TOURCUT_ARRAY_DEMANDS => Ok(state.problem.set_demands(values()?)?),
            TOURCUT_ARRAY_SERVICE_TIMES => Ok(state.problem.set_service_times(values()?)?),
            _ => Err(bad_key(key, "an input array of doubles")),
        })
    }
}

/// Copies an array of ints: TOURCUT_ARRAY_DEPOT_VEHICLES or TOURCUT_ARRAY_TOUR. A length of 0 unsets it.
///
/// Fails as TOURCUT_BAD_KEY, TOURCUT_BAD_SIZE, TOURCUT_BAD_VALUE, TOURCUT_BAD_TOUR or TOURCUT_TOO_LARGE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_set_int_array(
    solver: *mut SolverHandle,
    key: i32,
    length: i32,
    values: *const i32,
) -> i32 {
    // SAFETY: the export's contract.
    unsafe {
        let values = |limit, what| input(values, limited(length, "length", limit, what)?, "values");
        change(solver, &|state| match key {
            TOURCUT_ARRAY_DEPOT_VEHICLES => set_depot_vehicles(state, values(limits::DEPOTS, "depots")?),
            TOURCUT_ARRAY_TOUR => set_tour(state, values(limits::CLIENTS, "clients")?),
            _ => Err(bad_key(key, "an input array of ints")),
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

/// Unsets the array or the matrix with this key. `None` if there is no such key.
pub(super) fn unset(state: &mut State, key: i32) -> Option<Fallible<()>> {
    Some(match key {
        TOURCUT_ARRAY_DEMANDS => state.problem.set_demands(&[]).map_err(Fault::from),
        TOURCUT_ARRAY_SERVICE_TIMES => state.problem.set_service_times(&[]).map_err(Fault::from),
        TOURCUT_ARRAY_DEPOT_VEHICLES => set_depot_vehicles(state, &[]),
        TOURCUT_ARRAY_TOUR => set_tour(state, &[]),
        // SAFETY: an empty matrix is not read.
        TOURCUT_MATRIX_COSTS | TOURCUT_MATRIX_DURATIONS => unsafe { set_matrix(state, key, (0, 0), null(), false) },
        _ => return None,
    })
}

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

/// Unsets the points, the matrices, every array and the routes to start from, ready for another problem.
///
/// It keeps every option, the callback, the token and the memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_clear(solver: *mut SolverHandle) -> i32 {
    let clear = |state: &mut State| {
        state.problem.clear();
        state.tour.clear();
        state.start.clear();
        state.duration_depots = None;
        Ok(())
    };
    // SAFETY: the export's contract.
    unsafe { change(solver, &clear) }
}
