//! The calls that give results: routes, a tour by itself, a check of the caller's routes, and a quote.

use super::fault::{Fallible, Fault};
use super::handle::{Held, SolverHandle, State, enter};
use super::pointers::{Output, position};
use super::routes::RoutesIn;
use super::status::*;
use super::token::SharedToken;
use crate::error::Arg;
use crate::{Array, Callback, Hooks, Progress};

/// Drops the old results, and checks the one agreement that the safe API has no word for.
fn begin(state: &mut State) -> Fallible<()> {
    state.held = Held::Nothing;
    let depots = state.problem.depots();
    let differs = |&stated: &usize| stated != depots && state.problem.array(Array::ClientLocation, 0).is_empty();
    let Some(stated) = state.duration_depots.filter(differs) else { return Ok(()) };
    let args = [Arg::Count(stated), Arg::Count(depots)];
    Err(Fault::new(TOURCUT_BAD_SIZE, "the duration matrix has {} depots; the problem has {}", args))
}

fn solve(state: &mut State, wanted: Held) -> Fallible<i32> {
    begin(state)?;
    let mut tell = state.listener.map(|listener| move |progress: &Progress| listener.tell(progress));
    let hooks = Hooks {
        tour: (!state.tour.is_empty()).then_some(&state.tour),
        start: (!state.start.is_empty()).then_some(&state.start),
        cancel: state.token.as_ref().map(SharedToken::get),
        progress: tell.as_mut().map(|tell| tell as Callback<'_>),
    };
    let missed = if wanted == Held::Tour {
        let asked = state.epsilon_is_set || state.options.tour_epsilon.is_some();
        !state.solver.tour(&state.problem, &state.options, hooks)?.certified && asked
    } else {
        state.held = Held::Failure;
        !state.solver.solve_with(&state.problem, &state.options, hooks)?.certified && state.epsilon_is_set
    };
    state.held = wanted;
    Ok(if missed { TOURCUT_NOT_CERTIFIED } else { TOURCUT_OK })
}

/// Finds routes that meet every constraint.
///
/// A time limit, an iteration limit, a cancel and the callback's word all end it with the best routes so far, and are
/// no errors: TOURCUT_RESULT_STOP tells which it was.
///
/// Returns TOURCUT_OK, or TOURCUT_NOT_CERTIFIED if TOURCUT_OPTION_EPSILON is set and was not proven. There are no
/// routes after TOURCUT_INFEASIBLE, TOURCUT_NONE_FOUND or TOURCUT_DEMAND_ABOVE_CAPACITY, and tourcut_get_unserved
/// lists the orders at fault. Where the settings disagree, it fails as TOURCUT_BAD_SIZE, TOURCUT_UNSUPPORTED, or the
/// status of the part at fault.
///
/// The results stay until the next solve, check or quote, even a failed one, or until a setter changes the problem
/// or an option. The index base, the callback and the token may change without dropping them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_solve(solver: *mut SolverHandle) -> i32 {
    // SAFETY: the export's contract.
    unsafe { enter(solver, &|state| solve(state, Held::Routes)) }
}

/// Finds one closed tour through all the nodes, clients and depots alike, with a bound on the shortest. It needs no
/// depot, and reads only the costs. Under a time limit, it keeps improving the tour and its bound.
///
/// Read the tour as TOURCUT_RESULT_ORDER, and its length as TOURCUT_RESULT_COST.
///
/// Returns TOURCUT_OK, or TOURCUT_NOT_CERTIFIED if TOURCUT_OPTION_TOUR_EPSILON, or else TOURCUT_OPTION_EPSILON, is set
/// and was not proven. It fails as tourcut_solve does, and as TOURCUT_UNSUPPORTED while the solver holds a tour or
/// routes from the caller.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_solve_tour(solver: *mut SolverHandle) -> i32 {
    // SAFETY: the export's contract.
    unsafe { enter(solver, &|state| solve(state, Held::Tour)) }
}

/// Prices any routes under the solver's problem, and finds each constraint that they break. The arrays are as for
/// tourcut_set_start_routes.
///
/// TOURCUT_OK means that the check was made: THE ROUTES ARE VALID ONLY IF `*n_violations` IS 0. Its results take the
/// place of a solve's: TOURCUT_RESULT_COST, the TOURCUT_RESULT_ROUTE_ keys, and tourcut_get_violation.
///
/// Fails as TOURCUT_BAD_ROUTES for malformed arrays or an unknown client or depot, and otherwise as tourcut_solve does
/// where the settings disagree.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_check_routes(
    solver: *mut SolverHandle,
    n_routes: i32,
    order_length: i32,
    order: *const i32,
    route_start: *const i32,
    route_depots: *const i32,
    n_violations: *mut i32,
) -> i32 {
    // SAFETY: the export's contract.
    unsafe {
        enter(solver, &|state| {
            begin(state)?;
            let out = Output::one(n_violations, "n_violations")?;
            RoutesIn { n_routes, order_length, order, route_start, route_depots }.read(state)?;
            state.shown.assign(&state.spare_routes)?;
            check(state, out)
        })
    }
}

/// As tourcut_check_routes, for the routes to start from: with their vehicles, reloads, breaks and times.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_check_plan(solver: *mut SolverHandle, n_violations: *mut i32) -> i32 {
    // SAFETY: the export's contract.
    unsafe {
        enter(solver, &|state| {
            begin(state)?;
            let out = Output::one(n_violations, "n_violations")?;
            state.shown.assign(&state.start)?;
            check(state, out)
        })
    }
}

fn check(state: &mut State, n_violations: Output<i32>) -> Fallible<i32> {
    n_violations.set(state.solver.check(&state.problem, &state.shown)?.violations().len() as i32);
    state.held = Held::Report;
    Ok(TOURCUT_OK)
}

/// Finds what one more order would add to the routes to start from, and on which vehicle and when, or why it can't fit.
///
/// The problem has the order as `client`, and the routes leave it out. They stay as they are. TOURCUT_OPTION_NOW and
/// locks are honoured.
///
/// TOURCUT_OK means that the quote was made: THE ORDER FITS ONLY IF TOURCUT_RESULT_UNSERVED_COUNT IS 0, and otherwise
/// tourcut_get_unserved says why not. Its results take the place of a solve's: TOURCUT_RESULT_COST, the
/// TOURCUT_RESULT_QUOTE_ keys, and the TOURCUT_RESULT_VISIT_ keys for the order's own visits.
///
/// Fails as TOURCUT_BAD_VALUE for an unknown client, as TOURCUT_BAD_ROUTES if a route has it already, and otherwise as
/// tourcut_check_routes does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_quote(solver: *mut SolverHandle, client: i32) -> i32 {
    let quote = |state: &mut State| {
        begin(state)?;
        let client = position(client, state.base, "client")? as u32;
        state.quote = Some(state.solver.quote(&state.problem, &state.start, client, &state.options)?);
        state.held = Held::Quote;
        Ok(TOURCUT_OK)
    };
    // SAFETY: the export's contract.
    unsafe { enter(solver, &quote) }
}
