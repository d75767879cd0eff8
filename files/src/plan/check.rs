//! The faults of a plan, in its user's terms.

use super::resolver::Plan;
use super::times::listed;
use crate::input::Input;
use crate::names::{RouteNames, Shown};
use tourcut::{Names, Report};

impl Plan {
    /// A sentence for each fault, given the report of its [`Self::routes_to_check`].
    pub fn faults(&self, input: &Input, report: &Report) -> Vec<String> {
        let names = RouteNames::new(input, &self.routes);
        let broken = report.violations().iter().map(|violation| violation.message.with_names(&names).to_string());
        self.unknown.iter().cloned().chain(broken).chain(self.false_statements(input, report)).collect()
    }

    /// Those among the faults that break no rule, but say what is not so: a time, the cost or the bound.
    pub fn false_statements(&self, input: &Input, report: &Report) -> Vec<String> {
        // Routes with an unknown stop have no true cost to compare with.
        if !self.unknown.is_empty() {
            return Vec::new();
        }
        let is_valid = report.violations().is_empty();
        let mut statements = self.false_claims(report.cost, is_valid);
        // Times are mostly false because of another fault, which then says more.
        let (names, timetable) = (RouteNames::new(input, &self.routes), report.timetable());
        let routes = self.routes.iter().zip(&self.times).enumerate().take(if is_valid { timetable.len() } else { 0 });
        for (index, (route, stated)) in routes.filter(|(_, (_, stated))| !stated.is_stale) {
            let visits = timetable.route(index);
            let day = visits.first().zip(visits.last()).map_or(0.0, |(first, last)| last.departure - first.arrival);
            let slack = self.claims.time_slack + 1e-6 * day.abs();
            let mut stops = listed(route, visits).zip(stated.times.iter().skip(1));
            let too_soon =
                stops.find(|(visit, own)| visit.kind.is_client() && own.is_some_and(|own| visit.start > own + slack));
            if let Some((visit, &Some(own))) = too_soon {
                let (route, id) = (names.route_name(index), input.id(input.client_node(visit.index)));
                let (time, lacking) = (Shown(|f| input.time(own, f)), Shown(|f| input.duration(visit.start - own, f)));
                statements.push(format!("{route} is said to start client {id} at {time}, which is {lacking} too soon"));
            }
        }
        statements
    }
}
