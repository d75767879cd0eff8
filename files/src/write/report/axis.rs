//! The timeline's range and its ticks.

use serde_json::{Value, json};

use super::super::cell::Cell;
use super::super::itinerary::Itinerary;
use super::super::numbers::Rounded;
use super::super::view::View;

const MOST_TICKS: f64 = 12.0;
/// The end of a window within this many minutes of the work is always in range.
const NEAR: f64 = 180.0;
/// The steps that people count time in, in minutes.
const STEPS: [f64; 13] = [1.0, 2.0, 5.0, 10.0, 15.0, 30.0, 60.0, 120.0, 180.0, 240.0, 360.0, 720.0, 1440.0];

/// Null if the problem has no time apart from distance.
pub(super) fn axis(view: &View<'_>, routes: &[Itinerary]) -> Value {
    let rows = || routes.iter().flat_map(|route| &route.rows);
    let widened = |(first, last): (f64, f64), time: f64| (first.min(time), last.max(time));
    let times = rows().flat_map(|row| [row.arrival, row.departure]).filter(|time| time.is_finite());
    let (first, last) = times.fold((f64::INFINITY, f64::NEG_INFINITY), widened);
    if !view.is_timed || first >= last {
        return Value::Null;
    }
    // Windows show whole, unless their ends are so far off that the work would be squeezed.
    let minute = view.units.time.map(|unit| 60.0 / unit.seconds());
    let near = (0.5 * (last - first)).max(minute.map_or(0.0, |minute| NEAR * minute));
    let ends = rows().flat_map(|row| row.windows.iter().flatten().copied());
    let (first, last) = ends.filter(|end| (first - near..=last + near).contains(end)).fold((first, last), widened);
    let least = (last - first) / MOST_TICKS;
    let step = match minute {
        Some(minute) => {
            let usual = STEPS.into_iter().find(|step| step * minute >= least);
            minute * usual.unwrap_or_else(|| 1440.0 * round_step(least / minute / 1440.0))
        }
        None => round_step(least),
    };
    let (from, to) = (libm::floor(first / step) * step, libm::ceil(last / step) * step);
    let label = |time: f64| match (view.units.clock, minute.map(|minute| libm::round(time / minute) as i64)) {
        (Some(_), _) => view.units.show(&Cell::Moment(time)),
        (None, Some(minutes)) => format!("{}:{:02}", minutes / 60, minutes % 60),
        (None, None) => Rounded(time).to_string(),
    };
    // Long labels need more room.
    let stride = if label(to).len() > 8 { 2 } else { 1 };
    let ticks = (0..=libm::round((to - from) / step).min(MOST_TICKS + 2.0) as usize).step_by(stride);
    let ticks = ticks.map(|tick| from + tick as f64 * step).map(|time| json!([time, label(time)]));
    json!({"from": from, "to": to, "ticks": ticks.collect::<Value>()})
}

/// The first of 1, 2, 5, 10, 20 and so on, at any scale, that is at least `least`.
fn round_step(least: f64) -> f64 {
    let power = libm::exp10(libm::floor(libm::log10(least)));
    [1.0, 2.0, 5.0].map(|digit| digit * power).into_iter().find(|&step| step >= least).unwrap_or(10.0 * power)
}
