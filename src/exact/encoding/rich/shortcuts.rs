//! Takes a few orders that have all day out of a day of shipments, which raises the ascent's bound.
//!
//! Such an order lies between the ends of every shipment, so its arcs count in all their cuts at once. It also has too
//! many neighbours to remember, so paths circle through it. That loses more than the order costs.

use super::orders::Orders;
use super::vehicle::least;
use crate::error::Result;
use crate::exact::bcp::{Class, Leg, Stop};
use crate::meter::Meter;
use crate::model::rich::{Itinerary, NOBODY, Rich, Role};
use crate::model::{Feature, Routes};
use crate::workspace::{Buf, Workspace};

/// An order has all day if its window is so many times as long as a shipment has on average.
const WIDER: f64 = 2.0;
/// Those orders are taken out if they are at most this share of all, and of the cost of good routes.
const MOST_ORDERS: f64 = 0.25;
const MOST_COST: f64 = 0.06;

/// Whether each node is to be taken out, given good `routes`.
pub(super) fn passed<'w>(
    rich: &Rich<'_>,
    orders: &Orders<'_>,
    routes: Option<&Routes<'_>>,
    workspace: &'w Workspace,
) -> Result<Buf<'w, bool>> {
    let mut is_passed = workspace.filled(orders.clients.len(), false)?;
    // No route starts with a backhaul, but what is left of one might.
    let is_apt = !orders.shipments.is_empty() && !rich.has(Feature::Backhauls);
    let Some(routes) = routes.filter(|_| is_apt) else { return Ok(is_passed) };
    let windows = |node: u32| rich.task(orders.clients[node as usize]).windows;
    let spans = orders.shipments.iter().map(|it| windows(it.ends[1]).late - windows(it.ends[0]).early);
    let span = spans.sum::<f64>() / orders.shipments.len() as f64;
    for ((is_passed, &client), &is_anchor) in is_passed.iter_mut().zip(orders.clients.iter()).zip(orders.anchors.iter())
    {
        let task = rich.task(client);
        let is_alone = task.role == Role::Single && task.group == NOBODY && task.relation == NOBODY;
        *is_passed = is_alone && !is_anchor && task.windows.late - task.windows.early > WIDER * span;
    }
    let (mut nodes, mut costs) = (workspace.with_capacity(0)?, [0.0; 2]);
    for route in routes.iter() {
        let class = rich.fleet.class_of(route.vehicle_type, route.vehicle);
        let (start, end) = (rich.node_of(route.start()), rich.node_of(route.end_depot));
        let price = |nodes: &[u32]| rich.price(&Itinerary { class, start, end, nodes }).map_or(0.0, |it| it.cost);
        nodes.clear();
        rich.append_nodes(route, &mut nodes)?;
        costs[0] += price(&nodes);
        nodes.retain(|&stop| {
            orders.nodes.get(stop as usize).and_then(|&node| is_passed.get(node as usize)) != Some(&true)
        });
        costs[1] += if nodes.is_empty() { 0.0 } else { price(&nodes) };
    }
    let count = is_passed.iter().filter(|&&is_passed| is_passed).count() as f64;
    if count > MOST_ORDERS * is_passed.len() as f64 || costs[1] < (1.0 - MOST_COST) * costs[0] {
        is_passed.fill(false);
    }
    Ok(is_passed)
}

/// For each class and pair of nodes, a leg that is as good as any way through passed nodes; empty if there are none.
pub(super) fn shortcuts<'w>(
    drive: &dyn Fn(usize, usize, usize) -> Leg,
    (classes, stops): (&[Class], &[Stop]),
    is_passed: &[bool],
    workspace: &'w Workspace,
    meter: &mut Meter<'_>,
) -> Result<Buf<'w, Leg>> {
    let (n, size) = (is_passed.len(), is_passed.len() + 1);
    let mut all =
        workspace.filled(if is_passed.contains(&true) { classes.len() * size * size } else { 0 }, Leg::FORBIDDEN)?;
    for (class, legs) in all.chunks_exact_mut(size * size).enumerate() {
        // Time that a shortcut saves is paid for as waiting, so only the rest of the cost is compared.
        let rate = classes[class].waiting_cost;
        for (arc, leg) in legs.iter_mut().enumerate().filter(|it| it.0 / size != it.0 % size) {
            let own = drive(class, arc / size, arc % size);
            if own.cost.is_finite() {
                *leg = Leg { cost: own.cost - rate * own.time, ..own };
            }
        }
        for via in (0..n).filter(|&node| is_passed[node]) {
            meter.spend(2 * size * size)?;
            let (service, onward) = (stops[class * n + via].service, workspace.copied(&legs[via * size..][..size])?);
            for row in legs.chunks_exact_mut(size) {
                let there = Leg { cost: row[via].cost - rate * service, time: row[via].time + service, ..row[via] };
                for (leg, on) in row.iter_mut().zip(onward.iter()) {
                    let way =
                        Leg { cost: there.cost + on.cost, time: there.time + on.time, usage: there.usage + on.usage };
                    *leg = least(*leg, way);
                }
            }
        }
        legs.iter_mut().filter(|leg| leg.cost.is_finite()).for_each(|leg| leg.cost += rate * leg.time);
    }
    Ok(all)
}
