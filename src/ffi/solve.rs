//! The calls that give results: routes, a tour by itself, a check of the caller's routes, and a quote.

use super::fault::{Fallible, Fault};
use super::handle::{Held, Origin, SolverHandle, State, enter};
use super::identity::Mark;
use super::kept::Current;
use super::pointers::{Output, position};
use super::routes::RoutesIn;
use super::states::UsedStates;
use super::status::*;
use super::token::SharedToken;
use crate::error::Arg;
use crate::workspace::Buf;
use crate::{Array, Callback, Hooks, MatrixKind, Problem, Progress};

/// Drops the old results, and checks the agreements that the safe API has no word for.
fn begin(state: &mut State) -> Fallible<()> {
    state.held = Held::Nothing;
    state.used_states.expire(state.options.now, &mut state.problem, &mut state.spare_doubles)?;
    if let Some(depots) = state.duration_depots.filter(|_| state.problem.matrix(0, MatrixKind::Distance).is_empty()) {
        state.problem.set_matrix_depots(depots);
    }
    let (clients, depots, ids) = (state.problem.clients(), state.problem.depots(), state.ids.by_client.len());
    let differs = |&stated: &usize| stated != depots && state.problem.array(Array::ClientLocation, 0).is_empty();
    if let Some(stated) = state.duration_depots.filter(differs) {
        let args = [Arg::Count(stated), Arg::Count(depots)];
        return Err(Fault::new(TOURCUT_BAD_SIZE, "the duration matrix has {} depots; the problem has {}", args));
    } else if ids != 0 && ids != clients {
        let args = [Arg::Count(ids), Arg::Count(clients)];
        return Err(Fault::new(TOURCUT_BAD_SIZE, "there are {} ids for {} clients", args));
    }
    state.marks.clear();
    Ok(())
}

/// Only a plan needs the clients' marks, so a solve with none to start from takes no memory for them until it has one.
fn mark(marks: &mut Buf<'static, Mark>, problem: &Problem<'_>) -> Fallible<()> {
    if marks.is_empty() {
        marks.ensure(problem.clients())?;
        marks.extend(Mark::all(problem));
    }
    Ok(())
}

/// Puts a plan into `state.shown`, in the problem's own numbers. `is_binding` says that the call takes it as fact.
fn take_plan(state: &mut State, origin: Origin, is_binding: bool) -> Fallible<()> {
    let State { problem, ids, marks, options, start, solved, parts, shown, .. } = state;
    let (plan, other) = if origin == Origin::Caller { (start, solved) } else { (solved, start) };
    if plan.routes.is_empty() {
        shown.clear();
        return Ok(());
    }
    mark(marks, problem)?;
    let current = Current { problem, ids, marks, now: options.now };
    plan.identify(other, current, is_binding)?;
    plan.resolve(current, parts, shown)
}

fn solve(state: &mut State, wanted: Held) -> Fallible<i32> {
    begin(state)?;
    take_plan(state, Origin::Caller, state.options.now.is_some() || state.options.move_cost > 0.0)?;
    let mut tell = state.listener.map(|listener| move |progress: &Progress| listener.tell(progress));
    let hooks = Hooks {
        tour: (!state.tour.is_empty()).then_some(&state.tour),
        start: (!state.shown.is_empty()).then_some(&state.shown),
        cancel: state.token.as_ref().map(SharedToken::get),
        progress: tell.as_mut().map(|tell| tell as Callback<'_>),
    };
    let (problem, options) = (&state.problem, &state.options);
    let missed = if wanted == Held::Tour {
        let asked = state.epsilon_is_set || options.tour_epsilon.is_some();
        !state.solver.tour(problem, options, hooks)?.certified && asked
    } else {
        state.held = Held::Failure;
        let solution = state.solver.solve_with(problem, options, hooks)?;
        mark(&mut state.marks, problem)?;
        let current = Current { problem, ids: &state.ids, marks: &state.marks, now: options.now };
        (state.has_solved, state.newest) = (false, None);
        state.solved.record((solution, &state.shown), current, &mut state.parts)?;
        (state.has_solved, state.newest) = (true, Some(Origin::Solve));
        state.used_states = UsedStates::by_solve(options.now);
        !solution.certified && state.epsilon_is_set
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
            RoutesIn { n_routes, order_length, order, route_start, route_depots }
                .read(state.base, &mut state.spare_plan)?;
            mark(&mut state.marks, &state.problem)?;
            let current = Current { problem: &state.problem, ids: &state.ids, marks: &state.marks, now: None };
            state.spare_plan.resolve(current, &mut state.parts, &mut state.shown)?;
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
            take_plan(state, Origin::Caller, false)?;
            check(state, out)
        })
    }
}

fn check(state: &mut State, n_violations: Output<i32>) -> Fallible<i32> {
    n_violations.set(state.solver.check(&state.problem, &state.shown)?.violations().len() as i32);
    state.held = Held::Report;
    Ok(TOURCUT_OK)
}

/// Finds what one more order would add to the plan, and on which vehicle and when, or why it can't fit.
///
/// The plan is the newer of the last solve's routes and the routes to start from, which may have been set to none. The
/// problem has the order as `client`, and the plan leaves it out. It stays as it is. TOURCUT_OPTION_NOW and locks are
/// honoured.
///
/// TOURCUT_OK means that the quote was made: THE ORDER FITS ONLY IF TOURCUT_RESULT_UNSERVED_COUNT IS 0, and otherwise
/// tourcut_get_unserved says why not. Its results take the place of a solve's: TOURCUT_RESULT_COST, the
/// TOURCUT_RESULT_QUOTE_ keys, and the TOURCUT_RESULT_VISIT_ keys for the order's own visits.
///
/// Fails as TOURCUT_BAD_VALUE for an unknown client, as TOURCUT_BAD_ROUTES if a route has it already or the plan is
/// stale, as TOURCUT_NO_RESULT if there are other orders but no plan, and otherwise as tourcut_check_routes does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_quote(solver: *mut SolverHandle, client: i32) -> i32 {
    let quote = |state: &mut State| {
        begin(state)?;
        let client = position(client, state.base, "client")? as u32;
        let orders = state.problem.clients().saturating_sub(state.problem.array(Array::Shipments, 0).len() / 2);
        if state.newest.is_none() && orders > 1 {
            let text = "there is no plan to quote on: solve first, or set a plan, which may have no routes";
            return Err(Fault::new(TOURCUT_NO_RESULT, text, []));
        }
        take_plan(state, state.newest.unwrap_or(Origin::Caller), true)?;
        // Delays that are in the plan's times must not count again.
        state.spare_doubles.assign(state.problem.array(Array::Delays, 0))?;
        if state.used_states.has_delays() && state.newest == Some(Origin::Solve) {
            state.problem.set_array(Array::Delays, 0, &[])?;
        }
        let quote = state.solver.quote(&state.problem, &state.shown, client, &state.options);
        state.problem.set_array(Array::Delays, 0, &state.spare_doubles)?;
        state.quote = Some(quote?);
        state.held = Held::Quote;
        Ok(TOURCUT_OK)
    };
    // SAFETY: the export's contract.
    unsafe { enter(solver, &quote) }
}
