//! The setters of a problem's points and matrices.

use std::ptr::null;

use super::fault::{Fallible, Fault, bad_key};
use super::handle::{SolverHandle, State, change};
use super::keys::*;
use super::pointers::{input, limited, position};
use super::status::*;
use crate::error::Arg;
use crate::{MatrixKind, Problem, limits};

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

fn matrix_kind(key: i32) -> Option<MatrixKind> {
    match key {
        TOURCUT_MATRIX_COSTS => Some(MatrixKind::Distance),
        TOURCUT_MATRIX_DURATIONS => Some(MatrixKind::Duration),
        TOURCUT_MATRIX_CHARGES => Some(MatrixKind::Cost),
        _ => None,
    }
}

/// `values` must have (n + m)² items, and if it is `lent`, must keep them for as long as the header says.
unsafe fn set_matrix(
    state: &mut State,
    (key, profile): (i32, i32),
    (n, m): (i32, i32),
    values: *const f64,
    lent: bool,
) -> Fallible<()> {
    let kind = matrix_kind(key).ok_or(bad_key(key, "a matrix"))?;
    let profile = position(profile, state.base, "profile")?;
    let (clients, depots) = node_counts(n, m)?;
    let size = clients + depots;
    limits::at_most(size, limits::MATRIX_NODES, "matrix rows")?;
    // SAFETY: the caller vouches for the length and the life.
    let values = unsafe { input(values, size * size, "values") }?;
    match (profile, kind, lent) {
        (0, MatrixKind::Distance, false) => state.problem.set_matrix(depots, values),
        (0, MatrixKind::Distance, true) => state.problem.lend_matrix(depots, values),
        (_, _, false) => state.problem.set_profile_matrix(profile, kind, values),
        (_, _, true) => state.problem.lend_profile_matrix(profile, kind, values),
    }?;
    if (profile, kind) == (0, MatrixKind::Duration) {
        state.duration_depots = (size > 0).then_some(depots);
    }
    Ok(())
}

/// Unsets the matrix with this key, in every profile. `None` if there is no such key.
pub(super) fn unset(state: &mut State, key: i32) -> Option<Fallible<()>> {
    matrix_kind(key)?;
    let mut profiles = (state.base..).take(state.problem.profiles());
    // SAFETY: an empty matrix is not read.
    Some(profiles.try_for_each(|profile| unsafe { set_matrix(state, (key, profile), (0, 0), null(), false) }))
}

/// Copies a matrix over n clients and m depots. `key` is one of the TOURCUT_MATRIX_ keys.
///
/// It has m + n rows and columns, THE DEPOTS FIRST and then the clients, and is row-major: the arc from i to j is
/// values[i * (m + n) + j]. It may be asymmetric and may break the triangle inequality. An entry is from 0 to 1e100, or
/// is infinite to forbid its arc. The diagonal is not read. With n and m both 0, the matrix is unset.
///
/// With TOURCUT_ARRAY_CLIENT_LOCATION, the rows are locations that clients and depots may share. Then n is the
/// number of rows, and m is 0.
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
    unsafe { change(solver, &|state| set_matrix(state, (key, state.base), (n, m), values, false)) }
}

/// As tourcut_set_matrix, without the copy: the solver keeps the pointer, and never writes through it.
///
/// The matrix is checked now, so it must stay alive and unchanged up to the last solve, check or quote that uses it,
/// and while their visits are read. After changing it, lend it again. Several solvers may borrow one matrix at once.
/// With locations, its diagonal must be 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_lend_matrix(
    solver: *mut SolverHandle,
    key: i32,
    n: i32,
    m: i32,
    values: *const f64,
) -> i32 {
    // SAFETY: the export's contract, and the promise above.
    unsafe { change(solver, &|state| set_matrix(state, (key, state.base), (n, m), values, true)) }
}

/// As tourcut_set_matrix, which sets the first profile's, for any of up to 256 profiles, counted from the index base.
/// TOURCUT_ARRAY_VEHICLE_PROFILE says which vehicle types drive on which.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_set_profile_matrix(
    solver: *mut SolverHandle,
    key: i32,
    profile: i32,
    n: i32,
    m: i32,
    values: *const f64,
) -> i32 {
    // SAFETY: the export's contract.
    unsafe { change(solver, &|state| set_matrix(state, (key, profile), (n, m), values, false)) }
}

/// As tourcut_set_profile_matrix, and lent as by tourcut_lend_matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_lend_profile_matrix(
    solver: *mut SolverHandle,
    key: i32,
    profile: i32,
    n: i32,
    m: i32,
    values: *const f64,
) -> i32 {
    // SAFETY: the export's contract.
    unsafe { change(solver, &|state| set_matrix(state, (key, profile), (n, m), values, true)) }
}

/// Copies the travel times of one profile during one row of TOURCUT_ARRAY_PERIODS, both counted from the index base.
///
/// It has rows * rows entries, laid out as the profile's TOURCUT_MATRIX_DURATIONS, which it must have. The period's
/// slowdown multiplies these in the place of the usual times. With 0 rows, it is unset, and tourcut_unset of
/// TOURCUT_ARRAY_PERIODS unsets all. It fails as tourcut_set_matrix does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_set_period_matrix(
    solver: *mut SolverHandle,
    period: i32,
    profile: i32,
    rows: i32,
    values: *const f64,
) -> i32 {
    // SAFETY: the export's contract.
    unsafe { change(solver, &|state| set_period_matrix(state, [period, profile], rows, values, false)) }
}

/// As tourcut_set_period_matrix, and lent as by tourcut_lend_matrix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_lend_period_matrix(
    solver: *mut SolverHandle,
    period: i32,
    profile: i32,
    rows: i32,
    values: *const f64,
) -> i32 {
    // SAFETY: the export's contract, and the promise above.
    unsafe { change(solver, &|state| set_period_matrix(state, [period, profile], rows, values, true)) }
}

/// `values` must be as for [`set_matrix`], with `rows` rows.
unsafe fn set_period_matrix(
    state: &mut State,
    [period, profile]: [i32; 2],
    rows: i32,
    values: *const f64,
    lent: bool,
) -> Fallible<()> {
    let (period, profile) = (position(period, state.base, "period")?, position(profile, state.base, "profile")?);
    let rows = limited(rows, "rows", limits::MATRIX_NODES, "matrix rows")?;
    // SAFETY: the caller vouches for the length and the life.
    let values = unsafe { input(values, rows * rows, "values") }?;
    let set = if lent { Problem::lend_period_matrix } else { Problem::set_period_matrix };
    Ok(set(&mut state.problem, period, profile, values)?)
}

/// Unsets the points, the matrices, every array and every plan, ready for another problem.
///
/// It keeps every option, the callback, the token and the memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_clear(solver: *mut SolverHandle) -> i32 {
    let clear = |state: &mut State| {
        state.problem.clear();
        state.tour.clear();
        state.start.clear();
        state.solved.clear();
        (state.duration_depots, state.has_solved, state.newest) = (None, false, None);
        state.ids.set(&[])
    };
    // SAFETY: the export's contract.
    unsafe { change(solver, &clear) }
}
