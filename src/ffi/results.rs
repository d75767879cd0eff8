//! The getters: options, keyed results, routes and violations.

use std::ffi::c_char;

use super::guard::{Fallible, Fault};
use super::handle::{Held, SolverHandle, State, enter};
use super::keys::*;
use super::options::{self, bad_key};
use super::pointers::Output;
use super::routes::RoutesOut;
use super::status::*;
use super::text::Text;
use crate::error::Arg;
use crate::table::{self, Value};
use crate::{Price, Report, Solution, Stop, TourKind, TourSolution, ViolationKind};

/// The results of the last call. At most one is there.
struct Results<'a> {
    routes: Option<&'a Solution>,
    tour: Option<&'a TourSolution>,
    report: Option<&'a Report>,
}

/// A field or a method that routes and tours share.
macro_rules! either {
    ($results:ident.$($field:tt)+) => {
        $results.routes.map(|routes| routes.$($field)+).or($results.tour.map(|tour| tour.$($field)+))
    };
}

impl<'a> Results<'a> {
    fn of(state: &'a State) -> Self {
        let (routes, tour, report) = state.solver.last_results();
        Self {
            routes: (state.held == Held::Routes).then_some(routes),
            tour: (state.held == Held::Tour).then_some(tour),
            report: (state.held == Held::Report).then_some(report),
        }
    }

    fn prices(&self) -> Option<&'a [Price]> {
        self.routes.map(Solution::prices).or(self.report.map(Report::prices))
    }

    fn order(&self) -> Option<&'a [u32]> {
        self.routes.map(|solution| solution.routes.order()).or(self.tour.map(TourSolution::order))
    }

    fn int(&self, key: i32) -> Fallible<Option<i64>> {
        let Self { routes, tour, report } = self;
        Ok(match key {
            TOURCUT_RESULT_CERTIFIED => either!(self.certified).map(i64::from),
            TOURCUT_RESULT_STOP => either!(self.stop).map(|stop| stop_value(stop).into()),
            TOURCUT_RESULT_ITERATIONS => routes.map(|solution| solution.iterations as i64),
            TOURCUT_RESULT_OUTER => routes.map(|solution| solution.outer as i64),
            TOURCUT_RESULT_TOUR => {
                routes.and_then(|solution| solution.tour).or(tour.map(|tour| tour.tour)).map(|k| tour_value(k).into())
            }
            TOURCUT_RESULT_ROUTE_COUNT => self.prices().map(|prices| prices.len() as i64),
            TOURCUT_RESULT_ORDER_LENGTH => self.order().map(|order| order.len() as i64),
            TOURCUT_RESULT_VIOLATION_COUNT => report.map(|report| report.violations().len() as i64),
            _ => return Err(bad_key(key, "an option or a result of type int")),
        })
    }

    fn double(&self, key: i32) -> Fallible<Option<f64>> {
        let Self { routes, tour, report } = self;
        Ok(match key {
            TOURCUT_RESULT_COST => {
                routes.map(|solution| solution.cost).or(tour.map(|tour| tour.length)).or(report.map(|it| it.cost))
            }
            TOURCUT_RESULT_LOWER_BOUND => either!(self.lower_bound).flatten(),
            TOURCUT_RESULT_GAP => either!(self.gap()).flatten(),
            TOURCUT_RESULT_GUARANTEE => either!(self.guarantee).flatten(),
            TOURCUT_RESULT_SECONDS => either!(self.seconds),
            _ => return Err(bad_key(key, "an option or a result of type double")),
        })
    }
}

fn stop_value(stop: Stop) -> i32 {
    match stop {
        Stop::Finished => TOURCUT_STOP_FINISHED,
        Stop::Proven => TOURCUT_STOP_PROVEN,
        Stop::Time => TOURCUT_STOP_TIME,
        Stop::Iterations => TOURCUT_STOP_ITERATIONS,
        Stop::Cancelled => TOURCUT_STOP_CANCELLED,
        Stop::Callback => TOURCUT_STOP_CALLBACK,
    }
}

fn tour_value(kind: TourKind) -> i32 {
    match kind {
        TourKind::Hilbert => TOURCUT_TOUR_HILBERT,
        TourKind::Greedy => TOURCUT_TOUR_GREEDY,
        TourKind::Christofides => TOURCUT_TOUR_CHRISTOFIDES,
        TourKind::DoubleTree => TOURCUT_TOUR_DOUBLE_TREE,
        TourKind::Radial => TOURCUT_TOUR_RADIAL,
    }
}

fn violation_value(kind: ViolationKind) -> i32 {
    match kind {
        ViolationKind::MissingClient => TOURCUT_VIOLATION_MISSING_CLIENT,
        ViolationKind::RepeatedClient => TOURCUT_VIOLATION_REPEATED_CLIENT,
        ViolationKind::EmptyRoute => TOURCUT_VIOLATION_EMPTY_ROUTE,
        ViolationKind::RouteEnd => TOURCUT_VIOLATION_ROUTE_END,
        ViolationKind::Capacity => TOURCUT_VIOLATION_CAPACITY,
        ViolationKind::Duration => TOURCUT_VIOLATION_DURATION,
        ViolationKind::Stops => TOURCUT_VIOLATION_STOPS,
        ViolationKind::ForbiddenArc => TOURCUT_VIOLATION_FORBIDDEN_ARC,
        ViolationKind::Vehicles => TOURCUT_VIOLATION_VEHICLES,
        ViolationKind::DepotVehicles => TOURCUT_VIOLATION_DEPOT_VEHICLES,
    }
}

pub(super) fn no_value(key: i32) -> Fault {
    match table::by_key(key) {
        Some(entry) => Fault::new(TOURCUT_NO_VALUE, "{} is unset", [Arg::Text(entry.name)]),
        None => Fault::new(TOURCUT_NO_VALUE, "the last call gave no value for key {}", [Arg::Integer(key.into())]),
    }
}

/// A result, or else `absent` if the solver holds other results.
fn present<T>(state: &State, result: Option<T>, absent: Fault) -> Fallible<T> {
    let text = "there are no results: no solve or check has succeeded since the solver last changed";
    result.ok_or(if state.held == Held::Nothing { Fault::new(TOURCUT_NO_RESULT, text, []) } else { absent })
}

/// Reads a TOURCUT_OPTION_ or TOURCUT_RESULT_ key of type int.
///
/// Fails as TOURCUT_BAD_KEY, as TOURCUT_NO_RESULT if the solver holds no results, or as TOURCUT_NO_VALUE if the option
/// is unset or the last call did not give that result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_get_int(solver: *mut SolverHandle, key: i32, value: *mut i64) -> i32 {
    let read = |state: &State| match options::get(state, key).filter(|_| !options::is_real(key)) {
        Some(Value::Int(int)) => Ok(int),
        Some(_) => Err(no_value(key)),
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

/// Copies TOURCUT_RESULT_ORDER into `values`, whose length must be at least TOURCUT_RESULT_ORDER_LENGTH.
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
            if key != TOURCUT_RESULT_ORDER {
                return Err(bad_key(key, "a result array of ints"));
            }
            let order = present(state, Results::of(state).order(), no_value(key))?;
            let out = Output::holding(values, length, order.len(), "values")?;
            out.fill(order.iter().map(|&node| node as i32 + state.base));
            Ok(TOURCUT_OK)
        })
    }
}

/// Copies each route's cost, distance, load or duration into `values`, whose length must be at least
/// TOURCUT_RESULT_ROUTE_COUNT.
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
            let part: fn(&Price) -> f64 = match key {
                TOURCUT_RESULT_ROUTE_COSTS => |price| price.cost,
                TOURCUT_RESULT_ROUTE_DISTANCES => |price| price.distance,
                TOURCUT_RESULT_ROUTE_LOADS => |price| price.load,
                TOURCUT_RESULT_ROUTE_DURATIONS => |price| price.duration,
                _ => return Err(bad_key(key, "a result array of doubles")),
            };
            let prices = present(state, Results::of(state).prices(), no_value(key))?;
            Output::holding(values, length, prices.len(), "values")?.fill(prices.iter().map(part));
            Ok(TOURCUT_OK)
        })
    }
}

/// Copies out the routes of tourcut_solve. Each array comes after its length.
///
///   order         out: needs n
///   route_start   out: needs n_routes + 1, so n + 1 is always enough
///   route_depots  out: needs 2 * n_routes, so 2n is always enough; NULL with the length 0 leaves it out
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
            let absent = Fault::new(TOURCUT_NO_VALUE, "the results are those of a tour or a check, not routes", []);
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

/// Describes one of the broken constraints that tourcut_check_routes found.
///
///   index  which one, counted from the index base
///   kind   out: a TOURCUT_VIOLATION_ value; later versions may add more
///   route  out: the route at fault, or TOURCUT_NO_INDEX if it is not one route
///   text   out: a sentence such as "route 2 loads 107; the capacity is 100", with its NUL;
///          TOURCUT_TEXT_LENGTH is always enough, and NULL with the length 0 leaves it out
///
/// Fails as TOURCUT_BAD_VALUE for the index, TOURCUT_ARRAY_TOO_SHORT, TOURCUT_NO_RESULT, or TOURCUT_NO_VALUE after a
/// solve.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_get_violation(
    solver: *mut SolverHandle,
    index: i32,
    kind: *mut i32,
    route: *mut i32,
    text_length: i32,
    text: *mut c_char,
) -> i32 {
    // SAFETY: the export's contract.
    unsafe {
        enter(solver, &|state| {
            let absent = Fault::new(TOURCUT_NO_VALUE, "the results are those of a solve, not of a check", []);
            let violations = present(state, Results::of(state).report, absent)?.violations();
            let args = [Arg::Integer(index.into()), Arg::Count(violations.len()), Arg::Index(0)];
            let unknown = Fault::new(TOURCUT_BAD_VALUE, "index is {}; there are {} violations, counted from {}", args);
            let violation = violations.get(index.wrapping_sub(state.base) as u32 as usize).ok_or(unknown)?;
            let (kind, route) = (Output::one(kind, "kind")?, Output::one(route, "route")?);
            if !text.is_null() || text_length != 0 {
                let sentence = Text::of(violation.message.with_names(&state.names()));
                let chars = sentence.with_nul();
                Output::holding(text, text_length, chars.len(), "text")?.fill(chars.iter().copied());
            }
            kind.set(violation_value(violation.kind));
            route.set(violation.route.map_or(TOURCUT_NO_INDEX, |route| route as i32 + state.base));
            Ok(TOURCUT_OK)
        })
    }
}
