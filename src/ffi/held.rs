//! A view of the results that a solver holds, by key.

use super::fault::{Fallible, Fault, bad_key};
use super::handle::{Held, State};
use super::keys::TOURCUT_NO_INDEX;
use super::result_keys::*;
use super::status::TOURCUT_NO_RESULT;
use super::values::{stop_value, tour_value};
use crate::{Price, Quote, Report, Routes, Solution, TourSolution, Unserved};

/// The results of the last call. At most one is there.
pub(super) struct Results<'a> {
    pub routes: Option<&'a Solution>,
    tour: Option<&'a TourSolution>,
    pub report: Option<&'a Report>,
    pub quote: Option<&'a Quote>,
    state: &'a State,
}

/// A field or a method that routes and tours share.
macro_rules! either {
    ($results:ident.$($field:tt)+) => {
        $results.routes.map(|routes| routes.$($field)+).or($results.tour.map(|tour| tour.$($field)+))
    };
}

impl<'a> Results<'a> {
    pub fn of(state: &'a State) -> Self {
        let (routes, tour, report) = state.solver.last_results();
        Self {
            routes: (state.held == Held::Routes).then_some(routes),
            tour: (state.held == Held::Tour).then_some(tour),
            report: (state.held == Held::Report).then_some(report),
            quote: state.quote.as_ref().filter(|_| state.held == Held::Quote),
            state,
        }
    }

    pub fn prices(&self) -> Option<&'a [Price]> {
        self.routes.map(Solution::prices).or(self.report.map(Report::prices))
    }

    /// The routes that were found or checked.
    pub fn listed(&self) -> Option<&'a Routes<'static>> {
        self.routes.map(|solution| &solution.routes).or(self.report.map(|_| &self.state.shown))
    }

    pub fn unserved(&self) -> Option<&'a [Unserved]> {
        let failed = (self.state.held == Held::Failure).then(|| self.state.solver.unservable());
        let quoted = self.quote.map(|quote| quote.refusal.as_slice());
        self.routes.map(Solution::unserved).or(self.report.map(Report::unserved)).or(quoted).or(failed)
    }

    pub fn order(&self) -> Option<&'a [u32]> {
        self.routes.map(|solution| solution.routes.order()).or(self.tour.map(TourSolution::order))
    }

    pub fn int(&self, key: i32) -> Fallible<Option<i64>> {
        let Self { routes, tour, report, .. } = self;
        let (fitting, base) = (self.quote.filter(|quote| quote.refusal.is_none()), i64::from(self.state.base));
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
            TOURCUT_RESULT_UNSERVED_COUNT => self.unserved().map(|unserved| unserved.len() as i64),
            TOURCUT_RESULT_BOUND_IS_PARTIAL => routes.map(|solution| solution.is_bound_partial.into()),
            TOURCUT_RESULT_MOVED => routes.map(|solution| solution.moved as i64),
            TOURCUT_RESULT_QUOTE_ROUTE => {
                fitting.map(|quote| quote.route.map_or(TOURCUT_NO_INDEX.into(), |route| route as i64 + base))
            }
            TOURCUT_RESULT_QUOTE_VEHICLE_TYPE => fitting.map(|quote| i64::from(quote.vehicle_type) + base),
            TOURCUT_RESULT_QUOTE_VEHICLE => fitting.map(|quote| i64::from(quote.vehicle) + base),
            TOURCUT_RESULT_QUOTE_CLIENTS_BEFORE => fitting.map(|quote| quote.position as i64),
            _ => return Err(bad_key(key, "an option or a result of type int")),
        })
    }

    pub fn double(&self, key: i32) -> Fallible<Option<f64>> {
        let Self { routes, tour, report, quote, .. } = self;
        Ok(match key {
            TOURCUT_RESULT_COST => {
                let given = report.map(|report| report.cost).or(quote.map(|quote| quote.cost));
                routes.map(|solution| solution.cost).or(tour.map(|tour| tour.length)).or(given)
            }
            TOURCUT_RESULT_LOWER_BOUND => either!(self.lower_bound).flatten(),
            TOURCUT_RESULT_GAP => either!(self.gap()).flatten(),
            TOURCUT_RESULT_GUARANTEE => either!(self.guarantee).flatten(),
            TOURCUT_RESULT_SECONDS => either!(self.seconds),
            _ => return Err(bad_key(key, "an option or a result of type double")),
        })
    }
}

/// A result, or else `absent` if the solver holds other results.
pub(super) fn present<T>(state: &State, result: Option<T>, absent: Fault) -> Fallible<T> {
    let text = "there are no results: no solve or check has succeeded since the solver last changed";
    result.ok_or(if matches!(state.held, Held::Nothing | Held::Failure) {
        Fault::new(TOURCUT_NO_RESULT, text, [])
    } else {
        absent
    })
}
