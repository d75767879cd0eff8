//! The three calls that give results: routes, a tour by itself, and a check of the caller's routes.

use super::guard::{Fallible, Fault};
use super::handle::{Held, SolverHandle, State, enter};
use super::hooks::SharedToken;
use super::pointers::Output;
use super::routes::RoutesIn;
use super::status::*;
use crate::error::Arg;
use crate::{Callback, Hooks, Progress};

/// Drops the old results, and checks the one agreement that the safe API has no word for.
fn begin(state: &mut State) -> Fallible<()> {
    state.held = Held::Nothing;
    let depots = state.problem.depots();
    let Some(stated) = state.duration_depots.filter(|&stated| stated != depots) else { return Ok(()) };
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
/// routes after TOURCUT_INFEASIBLE, TOURCUT_NONE_FOUND or TOURCUT_DEMAND_ABOVE_CAPACITY. Where the settings disagree,
/// it fails as TOURCUT_BAD_SIZE, TOURCUT_UNSUPPORTED, or the status of the part at fault.
///
/// The results stay until the next solve or check, even a failed one, or until a setter changes the problem or an
/// option. The index base, the callback and the token may change without dropping them.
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
            out.set(state.solver.check(&state.problem, &state.spare_routes)?.violations().len() as i32);
            state.held = Held::Report;
            Ok(TOURCUT_OK)
        })
    }
}
