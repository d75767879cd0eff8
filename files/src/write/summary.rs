//! A plan's totals, in the words that every format uses.

use super::cell::Cell;
use super::changes::Change;
use super::itinerary::Row;
use super::numbers::{Counted, Percent, Rounded};
use super::view::View;

/// One total, with a few words beside it.
pub(super) struct Total {
    pub name: &'static str,
    pub value: Cell<'static>,
    pub note: String,
}

pub(super) const UNSERVED: &str = "Not served";
pub(super) const LATE: &str = "Late";
pub(super) const CHANGED: &str = "Changed";
pub(super) const GAP: &str = "Proven gap";

pub(super) fn totals(view: &View<'_>) -> Vec<Total> {
    let (units, served) = (&view.units, view.routes.order().len());
    let sum = |part: fn(&tourcut::Price) -> f64| view.prices.iter().map(part).fold(0.0, |sum, x| sum + x);
    let (distance, duration) = (sum(|price| price.distance), sum(|price| price.duration));
    let total = |name, value, note: String| Total { name, value, note };
    let day = view.day().map(|day| units.windows(&[day], "–"));
    let (late, changed) = (view.late_orders(), view.changes.iter().flatten().count());
    let gap = match view.close_gap() {
        Some(gap) if view.is_optimal() => total(GAP, Cell::text(Percent(gap).to_string()), "no plan is cheaper".into()),
        Some(gap) if view.is_bound_partial() => {
            total(GAP, Cell::text(format!("≤ {}", Percent(gap))), "for the orders served".into())
        }
        Some(gap) => total(GAP, Cell::text(format!("≤ {}", Percent(gap))), "above the best possible".into()),
        None => total(GAP, Cell::Empty, String::new()),
    };
    let totals = [
        total("Routes", Cell::count(view.routes.len()), format!("for {}", Counted(served, "stop"))),
        total(UNSERVED, Cell::count(view.unserved.len()).when(view.is_rich), unserved_note(view)),
        total(LATE, Cell::count(late).when(late > 0), format!("of {}", Counted(served, "stop"))),
        total(CHANGED, Cell::count(changed).when(changed > 0), change_note(view)),
        total("Distance", units.distance(distance), "in all".into()),
        total("Time on the road", Cell::Span(duration).when(view.is_timed), day.unwrap_or_else(|| "in all".into())),
        total("Cost", Cell::Figure(view.cost, "").when(!is_near(view.cost, distance)), cost_note(view)),
        gap,
    ];
    totals.into_iter().filter(|total| total.value != Cell::Empty).collect()
}

fn is_near(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= 1e-9 * a.abs()
}

fn unserved_note(view: &View<'_>) -> String {
    match view.unserved.len() {
        0 => "every order is planned".into(),
        _ => format!("of {}", Counted(view.input.clients(), "order")),
    }
}

/// Such as "2 new, 3 moved".
pub(super) fn change_note(view: &View<'_>) -> String {
    let word = |change: &Change| match change {
        Change::New => "new",
        Change::Moved { .. } => "moved",
        Change::Retimed(_) => "at another time",
        Change::Dropped { .. } => "left out",
    };
    let count = |kind| (view.changes.iter().flatten().filter(|change| word(change) == kind).count(), kind);
    let counts = ["new", "moved", "at another time", "left out"].map(count).into_iter().filter(|count| count.0 > 0);
    counts.map(|(count, kind)| format!("{count} {kind}")).collect::<Vec<_>>().join(", ")
}

/// The prizes of the orders that are left out, which the plan costs beyond its routes.
pub(super) fn extra_cost(view: &View<'_>) -> Option<f64> {
    let routes = view.prices.iter().fold(0.0, |sum, price| sum + price.cost);
    (!is_near(view.cost, routes) && view.cost.is_finite()).then_some(view.cost - routes)
}

fn cost_note(view: &View<'_>) -> String {
    extra_cost(view).map_or_else(|| "of all routes".into(), |extra| format!("{} of it for lost prizes", Rounded(extra)))
}

/// A cost, in kilometres, seconds or the like where it is only travel.
pub(super) fn cost(view: &View<'_>, cost: f64) -> String {
    let is_distance = extra_cost(view).is_none() && view.prices.iter().all(|price| price.cost == price.distance);
    let time_unit = view.input.data.profiles.iter().find(|profile| profile.is_time).and_then(|timed| timed.time_unit);
    let unit = time_unit.map(|unit| unit.symbol()).or(view.units.distance.map(|unit| unit.symbol()));
    let unit = unit.filter(|_| is_distance).map(|unit| format!(" {unit}"));
    format!("{}{}", Rounded(cost), unit.unwrap_or_default())
}

/// The plan in a few words, such as "5 routes for 60 stops, cost 412.3 km, proven within 2.1% of optimal".
pub fn brief(view: &View<'_>) -> String {
    let (routes, stops) = (Counted(view.routes.len(), "route"), Counted(view.routes.order().len(), "stop"));
    let proof = match view.close_gap() {
        _ if view.solution.is_none() => format!(", {}", Counted(view.faults.len(), "fault")),
        _ if view.is_optimal() => ", proven optimal".into(),
        Some(gap) if view.is_bound_partial() => format!(", proven within {} of the best for these stops", Percent(gap)),
        Some(gap) => format!(", proven within {} of optimal", Percent(gap)),
        None => String::new(),
    };
    format!("{routes} for {stops}, cost {}{proof}", cost(view, view.cost))
}

/// Says how many orders had to be left out, if any were.
pub fn shortfall(view: &View<'_>) -> Option<String> {
    let (missed, orders) = (&view.unserved[..view.missed], Counted(view.input.clients(), "order"));
    let verb = if missed.len() == 1 { "is" } else { "are" };
    (!missed.is_empty()).then(|| format!("{} of {orders} {verb} not served ({})", missed.len(), tally(missed)))
}

/// The reasons of unserved orders, such as "fleet 12, window 3".
pub(super) fn tally(unserved: &[Row]) -> String {
    let reasons = || unserved.iter().filter_map(|row| Some(row.reason.as_deref()?.0));
    let counted = |reason| format!("{reason} {}", reasons().filter(|&own| own == reason).count());
    crate::sort::distinct(reasons()).into_iter().map(counted).collect::<Vec<_>>().join(", ")
}
