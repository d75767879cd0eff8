//! What a reader must know of a plan's times: how travel was measured, the traffic, and what befell the vehicles.

use super::cell::Cell;
use super::numbers::Rounded;
use super::view::View;
use crate::Input;
use crate::error::listed;

/// A time in which travel is not as usual.
pub(super) struct SlowPeriod {
    /// The last period has no end.
    pub hours: [f64; 2],
    /// Such as "×1.5".
    pub pace: String,
}

/// The periods of traffic, but for those with the usual times.
pub(super) fn slow_periods(view: &View<'_>) -> Vec<SlowPeriod> {
    let periods = view.problem.periods();
    let slow = |(index, period): (usize, &tourcut::Period)| {
        let mut profiles = 0..view.input.data.profiles.len();
        let pace = match profiles.any(|profile| !view.problem.period_matrix(index, profile).is_empty()) {
            true => "own times".into(),
            false if period.slowdown == 1.0 => return None,
            false => format!("×{}", Rounded(period.slowdown)),
        };
        Some(SlowPeriod { hours: [period.from, periods.get(index + 1).map_or(f64::INFINITY, |next| next.from)], pace })
    };
    periods.iter().enumerate().filter_map(slow).collect()
}

/// Says so if places on the Earth are joined by straight lines.
pub(super) fn straight_lines(input: &Input) -> Option<&'static str> {
    let data = &input.data;
    (data.on_earth && !data.has_matrix()).then(|| match input.is_timed() && data.durations().is_empty() {
        true => "Times and distances are for straight lines, not for roads.",
        false => "Distances are for straight lines, not for roads.",
    })
}

/// A sentence for each.
pub(super) fn notices(view: &View<'_>) -> Vec<String> {
    let units = &view.units;
    let is_met =
        |period: &SlowPeriod| view.day().is_some_and(|day| period.hours[0] < day[1] && day[0] < period.hours[1]);
    let period = |period: SlowPeriod| format!("{} ({})", units.windows(&[period.hours], "–"), period.pace);
    let periods: Vec<_> = slow_periods(view).into_iter().filter(is_met).map(period).collect();
    let mut notices = Vec::from_iter(straight_lines(view.input).map(String::from));
    if !periods.is_empty() {
        notices.push(format!("Times allow for traffic: {}.", listed(periods.into_iter())));
    }
    notices.extend(view.now().map(|now| format!("Planned at {}.", units.show(&Cell::Moment(now)))));
    for state in view.problem.vehicle_states() {
        let name = view.vehicle_name((state.vehicle_type, state.vehicle));
        if state.is_out_of_service {
            notices.push(format!("{name} is out of service."));
        } else if state.delay > 0.0 {
            notices.push(format!("{name} is running {} late.", units.show(&Cell::Span(state.delay))));
        }
    }
    let late = |(route, time)| format!("{} by {}", view.route_name(route), units.show(&Cell::Span(time)));
    let returns: Vec<_> = view.late_returns().map(late).collect();
    if !returns.is_empty() {
        notices.push(format!("Back late: {}.", listed(returns.into_iter())));
    }
    notices
}
