//! One table of distances and one of times between the orders, which no vehicle's legs fall below.

use crate::error::Result;
use crate::geometry::{Distances, Fold, Matrix, Points};
use crate::meter::Meter;
use crate::model::Feature;
use crate::model::limits::MAGNITUDE;
use crate::model::rich::{Class, Rich};
use crate::workspace::{Buf, Workspace};

/// Where several matrices count, one is made of their least entries if the orders are no more than this, and if that
/// takes no more looks at a leg than the next.
const MOST_FOR_A_TABLE: usize = 2000;
const MOST_LOOKS: usize = 50_000_000;

/// A matrix by location, or `None` for the coordinates.
type Source<'a> = Option<&'a [f64]>;

fn is_same(a: Source<'_>, b: Source<'_>) -> bool {
    a.map(<[f64]>::as_ptr) == b.map(<[f64]>::as_ptr)
}

fn time_source<'a>(class: &Class<'a>) -> Source<'a> {
    class.profile.durations.or(class.profile.distances)
}

/// A leg costs a class at least the sum of these rates times these sources' entries.
fn terms<'a>(class: &Class<'a>, timed: bool) -> [(f64, Source<'a>); 2] {
    let by_time = class.travel_time_cost + if timed { class.duration_cost } else { 0.0 };
    [(class.distance_cost, class.profile.costs.or(class.profile.distances)), (by_time * class.pace, time_source(class))]
}

enum Table<'a> {
    Given(Source<'a>),
    /// By order.
    Made(Buf<'a, f64>),
}

pub(super) struct Measures<'a> {
    rich: &'a Rich<'a>,
    pub timed: bool,
    /// Each order's coordinates and row, where there are any.
    coords: Buf<'a, f64>,
    rows: Buf<'a, u32>,
    count: usize,
    distances: Table<'a>,
    times: Option<Table<'a>>,
    /// Stand in for the distance and the cost of a forbidden leg.
    ceiling: f64,
    pub dearest: f64,
    /// Where costs come from coordinates: the most that rounding takes off the cost of a leg.
    pub shortcut: Option<f64>,
}

impl<'a> Measures<'a> {
    /// `cost` is that of valid routes, or infinite. No table is made unless the bound is to be `strong`.
    pub fn new(
        rich: &'a Rich<'a>,
        orders: &[u32],
        (timed, strong): (bool, bool),
        cost: f64,
        workspace: &'a Workspace,
        meter: &mut Meter<'_>,
    ) -> Result<Self> {
        let (travel, count) = (&rich.travel, orders.len());
        let classes = || rich.fleet.classes.iter().filter(|class| class.count > 0);
        let paying = || classes().flat_map(|class| terms(class, timed)).filter(|term| term.0 > 0.0);
        let first_time = classes().next().and_then(time_source);
        let first = paying().next().map_or(first_time, |term| term.1);
        let fits = strong && count <= MOST_FOR_A_TABLE && count * count * classes().count() <= MOST_LOOKS;
        let mut table = |entry: &dyn Fn(&Class<'_>, u32, u32) -> f64| -> Result<Table<'a>> {
            let mut values = workspace.with_capacity(count * count)?;
            for &from in orders {
                meter.spend(5 * count * rich.fleet.classes.len())?;
                let least = |&to: &u32| classes().map(|class| entry(class, from, to)).fold(f64::INFINITY, f64::min);
                values.extend(orders.iter().map(least));
            }
            Ok(Table::Made(values))
        };
        let distances = match fits && paying().any(|term| !is_same(term.1, first)) {
            true => table(&|class, from, to| {
                let rate: f64 = terms(class, timed).iter().map(|term| term.0).sum();
                if rate > 0.0 { leg_cost(rich, class, timed, from, to) / rate } else { f64::INFINITY }
            })?,
            false => Table::Given(first),
        };
        let is_limited = rich.has(Feature::Windows) || rich.has(Feature::MaxDuration);
        let times = match (timed && is_limited, classes().all(|class| is_same(time_source(class), first_time))) {
            (true, true) => Some(Table::Given(first_time)),
            (true, false) if fits => Some(table(&|class, from, to| travel.leg(&class.profile, from, to).time)?),
            _ => None,
        };
        let points = travel.points().filter(|points| !points.coords.is_empty());
        let mut coords = workspace.with_capacity(points.map_or(0, |points| count * points.dim))?;
        points.iter().for_each(|points| orders.iter().for_each(|&order| coords.extend_from_slice(points.at(order))));
        let rows = workspace.collect(orders.iter().filter_map(|&order| travel.rows.get(order as usize).copied()))?;
        let [cheapest, highest] =
            paying().fold([f64::MAX, 0.0], |[low, high], term| [low.min(term.0), term.0.max(high)]);
        // A forbidden leg to a depot is dearer than the way round it.
        let by_points = points.filter(|_| !rich.has(Feature::ForbiddenArcs) && paying().all(|term| term.1.is_none()));
        let shortcut = by_points.map(|points| 2.0 * highest * (points.rounding.most_saved() + 1e-150));
        let ceiling = (4.0 * cost / cheapest).clamp(1.0, MAGNITUDE);
        Ok(Self {
            rich,
            timed,
            coords,
            rows,
            count,
            distances,
            times,
            ceiling,
            dearest: (2.0 * cost).clamp(1e-100, MAGNITUDE),
            shortcut,
        })
    }

    /// What a unit of [`Self::distances`] costs a class at least.
    pub fn rate(&self, class: &Class<'_>) -> f64 {
        let counts = |source| !matches!(self.distances, Table::Given(given) if !is_same(given, source));
        terms(class, self.timed).iter().filter(|term| counts(term.1)).map(|term| term.0).sum()
    }

    pub fn distances(&self) -> Distances<'_> {
        self.view(&self.distances, self.ceiling)
    }

    /// At speed 1. `None` if time limits nothing.
    pub fn times(&self) -> Option<Distances<'_>> {
        self.times.as_ref().map(|times| self.view(times, MAGNITUDE))
    }

    fn view<'s>(&'s self, table: &'s Table<'_>, forbidden: f64) -> Distances<'s> {
        let (values, size, rows) = match (table, self.rich.travel.points()) {
            (Table::Given(None), Some(points)) => return Distances::Points(Points { coords: &self.coords, ..points }),
            (Table::Given(values), _) => (values.unwrap_or_default(), self.rich.travel.size, Some(&*self.rows)),
            (Table::Made(values), _) => (&**values, self.count, None),
        };
        let symmetric = !self.rich.has(Feature::Asymmetry);
        Distances::Matrix(Matrix {
            values,
            size,
            depots: 0,
            rows,
            forbidden,
            symmetric,
            whole: false,
            fold: Fold::Directed,
        })
    }
}

/// The least that a leg costs a class; infinite if it is forbidden.
pub(super) fn leg_cost(rich: &Rich<'_>, class: &Class<'_>, timed: bool, from: u32, to: u32) -> f64 {
    let (leg, [by_distance, by_time]) = (rich.travel.leg(&class.profile, from, to), terms(class, timed));
    if leg.is_forbidden() { f64::INFINITY } else { by_distance.0 * leg.charged + by_time.0 * leg.time }
}

/// Whether the cost of any routes is a whole number. A large matrix is not read for it.
pub(super) fn is_whole(rich: &Rich<'_>) -> bool {
    let whole = |value: f64| libm::floor(value) == value;
    let source = |source: Source<'_>| match source {
        Some(values) => values.len() * rich.fleet.classes.len() <= 1 << 22 && values.iter().all(|&value| whole(value)),
        None => rich.travel.points().is_some_and(|points| Distances::Points(points).is_whole()),
    };
    let class = |class: &Class<'_>| {
        [class.duration_cost, class.overtime_cost, class.service_time_cost] == [0.0; 3]
            && (class.travel_time_cost == 0.0 || class.pace == 1.0)
            && whole(class.fixed_cost)
            && terms(class, false).iter().all(|term| term.0 == 0.0 || whole(term.0) && source(term.1))
    };
    rich.fleet.classes.iter().all(class)
        && rich.orders.tasks.iter().all(|task| whole(task.prize) && task.lateness_cost.is_infinite())
}
