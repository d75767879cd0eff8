//! The results that come from a timetable.

use super::fault::{Fallible, no_value};
use super::handle::{Held, State};
use super::held::{Results, present};
use super::result_keys::*;
use crate::{Timetable, Visit};

/// That of the routes that were found or checked. A problem that is not rich gets one only when it is asked for.
pub(super) fn timetable(state: &mut State, key: i32) -> Fallible<&Timetable> {
    fn given(state: &State) -> Option<&Timetable> {
        let results = Results::of(state);
        results.routes.map(|solution| solution.timetable()).or(results.report.map(|report| report.timetable()))
    }
    if !present(state, given(state), no_value(key))?.is_empty() {
        return given(state).ok_or(no_value(key));
    } else if state.held == Held::Routes {
        state.shown.assign(&state.solver.last_results().0.routes)?;
    }
    Ok(state.solver.timetable(&state.problem, &state.shown)?)
}

/// Runs `read` on the timetable's visits, or on a quote's own.
pub(super) fn with_visits<T>(state: &mut State, key: i32, read: impl FnOnce(&[Visit]) -> Fallible<T>) -> Fallible<T> {
    match Results::of(state).quote.map(|quote| (quote.visit, quote.delivery)) {
        Some((Some(pickup), Some(delivery))) => read(&[pickup, delivery]),
        Some((visit, _)) => read(visit.as_slice()),
        None => read(timetable(state, key)?.visits()),
    }
}

/// The number that a key picks from each visit, if it is such a key.
pub(super) fn field(key: i32) -> Option<fn(&Visit) -> f64> {
    Some(match key {
        TOURCUT_RESULT_VISIT_ARRIVALS => |visit| visit.arrival,
        TOURCUT_RESULT_VISIT_STARTS => |visit| visit.start,
        TOURCUT_RESULT_VISIT_DEPARTURES => |visit| visit.departure,
        TOURCUT_RESULT_VISIT_SETUP_TIMES => |visit| visit.setup,
        TOURCUT_RESULT_VISIT_LATENESS => |visit| visit.lateness,
        TOURCUT_RESULT_VISIT_RIDE_TIMES => |visit| visit.ride_time,
        TOURCUT_RESULT_VISIT_DISTANCES => |visit| visit.distance,
        TOURCUT_RESULT_VISIT_TRAVEL_TIMES => |visit| visit.travel_time,
        _ => return None,
    })
}
