//! The vehicles of a rich problem as classes of the relaxed one. Each trip counts as a route.

use super::super::relaxed::{Class, Legs};
use super::legs::{Measures, leg_cost};
use super::orders::Orders;
use crate::error::Result;
use crate::meter::Meter;
use crate::model::Feature;
use crate::model::limits::TOLERANCE;
use crate::model::rich::{self, End, Rich, with_tolerance};
use crate::sort::Sort;
use crate::workspace::{Buf, Workspace};

/// The most trips of one vehicle; infinite if not limited.
fn trips(class: &rich::Class<'_>) -> f64 {
    match class.max_trips {
        _ if class.reload_depots.len == 0 => 1.0,
        u32::MAX => f64::INFINITY,
        trips => f64::from(trips),
    }
}

/// Where no trip carries any of its vehicle's fixed cost, one vehicle must still be paid for.
pub(super) fn unshared_fixed_cost(rich: &Rich<'_>, orders: &Orders<'_>) -> f64 {
    let unshared = |class: &rich::Class<'_>| if trips(class).is_finite() { 0.0 } else { class.fixed_cost };
    let least = rich.fleet.classes.iter().map(unshared).reduce(f64::min);
    least.filter(|_| orders.clients.iter().any(|client| client.prize.is_infinite())).unwrap_or(0.0)
}

/// At most `most` classes, and their legs. Vehicles that must share one each get the best of them all.
pub(super) fn classes<'w>(
    rich: &Rich<'_>,
    orders: &Orders<'_>,
    measures: &Measures<'_>,
    most: usize,
    workspace: &'w Workspace,
    meter: &mut Meter<'_>,
) -> Result<(Buf<'w, Class>, Buf<'w, Legs>)> {
    let is_used = |&index: &u32| rich.class(index).count > 0 && rich.starts(rich.class(index)).next().is_some();
    let relaxed = |index: u32| (relax(rich, rich.class(index), orders, measures), index);
    let mut all = workspace.collect((0..rich.fleet.classes.len() as u32).filter(is_used).map(relaxed))?;
    all.order_by_key(|&(class, index)| {
        let start = rich.starts(rich.class(index)).next();
        (class.capacity.to_bits(), class.rate.to_bits(), class.fixed_cost.to_bits(), start, index)
    });
    let (count, len) = (all.len().min(most), orders.nodes.len());
    let (mut classes, mut legs) = (workspace.with_capacity(count)?, workspace.filled(count * len, Legs::BARRED)?);
    for (place, legs) in legs.chunks_mut(len).enumerate() {
        let members = &all[place * all.len() / count..(place + 1) * all.len() / count];
        classes.extend(members.iter().map(|member| member.0).reduce(merge));
        for &(_, index) in members {
            lower_legs(rich, index, &orders.nodes, (measures.timed, measures.dearest), legs, meter)?;
        }
    }
    Ok((classes, legs))
}

fn relax(rich: &Rich<'_>, class: &rich::Class<'_>, orders: &Orders<'_>, measures: &Measures<'_>) -> Class {
    let count = if class.count == u32::MAX { f64::INFINITY } else { f64::from(class.count) };
    // Sums may round in another order than a route's did.
    let margin = 1.0 + 4.0 * (rich.clients + 16) as f64 * f64::EPSILON;
    let shift = if rich.has(Feature::Windows) {
        let opens = rich.starts(class).map(|start| rich.depot_window(start)[0]).fold(f64::INFINITY, f64::min);
        let closes = ends(rich, class).map(|end| rich.depot_window(end)[1]).fold(f64::NEG_INFINITY, f64::max);
        [class.shift[0].max(opens), with_tolerance(class.shift[1].min(closes), rich.origin)]
    } else {
        [0.0, class.max_duration * (1.0 + 2.0 * TOLERANCE)]
    };
    Class {
        count: (count * trips(class)) as usize,
        fixed_cost: class.fixed_cost / trips(class),
        rate: measures.rate(class),
        capacity: rich.load_limits(class)[orders.dimension].min(orders.total_demand) * margin,
        max_stops: (class.max_stops as usize).max(1),
        pace: class.pace,
        shift,
    }
}

fn merge(a: Class, b: Class) -> Class {
    Class {
        count: a.count.saturating_add(b.count),
        fixed_cost: a.fixed_cost.min(b.fixed_cost),
        rate: a.rate.min(b.rate),
        capacity: a.capacity.max(b.capacity),
        max_stops: a.max_stops.max(b.max_stops),
        pace: a.pace.min(b.pace),
        shift: [a.shift[0].min(b.shift[0]), a.shift[1].max(b.shift[1])],
    }
}

/// The nodes where a class may end, from any of its starts.
fn ends(rich: &Rich<'_>, class: &rich::Class<'_>) -> impl Iterator<Item = u32> + Clone {
    let starts = rich.starts(class).take(if class.end == End::Own { usize::MAX } else { 1 });
    starts.flat_map(move |start| rich.ends(class, start))
}

/// Lowers each order's legs to those of one class, where that may serve it.
fn lower_legs(
    rich: &Rich<'_>,
    index: u32,
    orders: &[u32],
    (timed, ceiling): (bool, f64),
    legs: &mut [Legs],
    meter: &mut Meter<'_>,
) -> Result<()> {
    let class = rich.class(index);
    let reloads = class.reload_depots.of(&rich.fleet.reload_depots).iter().map(|&depot| rich.node_of(Some(depot)));
    for (&order, legs) in orders.iter().zip(legs).filter(|&(&order, _)| rich.may_serve(index, order)) {
        let firsts = rich.starts(class).chain(reloads.clone()).map(|start| (0, start, order));
        for (side, from, to) in firsts.chain(ends(rich, class).chain(reloads.clone()).map(|end| (1, order, end))) {
            meter.spend(20)?;
            // A forbidden leg does not bar the order, which others may lead to.
            legs.costs[side] = legs.costs[side].min(leg_cost(rich, class, timed, from, to).min(ceiling));
            legs.times[side] = legs.times[side].min(class.pace * rich.travel.leg(&class.profile, from, to).time);
        }
    }
    Ok(())
}
