//! The orders of a rich problem as clients of the relaxed one.

use super::super::relaxed::{Client, NO_GROUP};
use crate::error::Result;
use crate::meter::Meter;
use crate::model::rich::{NOBODY, Rich, Role, with_tolerance};
use crate::model::{Feature, Routes};
use crate::workspace::{Buf, Workspace};

pub(super) struct Orders<'w> {
    /// The orders that count, and each order's number among them.
    pub nodes: Buf<'w, u32>,
    pub numbers: Buf<'w, u32>,
    pub clients: Buf<'w, Client>,
    /// The load dimension that the demands are from, and their sum.
    pub dimension: usize,
    pub total_demand: f64,
    /// What any routes cost beside their legs and fixed costs.
    pub constant: f64,
}

impl<'w> Orders<'w> {
    /// Under `allow-unserved`, the orders that `routes` leave out don't count, unless a prize or a group lets any plan
    /// leave them out.
    pub fn new(
        rich: &Rich<'_>,
        routes: &Routes<'_>,
        timed: bool,
        workspace: &'w Workspace,
        meter: &mut Meter<'_>,
    ) -> Result<Self> {
        let mut is_served = workspace.filled(rich.clients, !rich.allow_unserved)?;
        let mut has_served = workspace.filled(rich.orders.groups.len(), !rich.allow_unserved)?;
        for &order in routes.order() {
            is_served[order as usize] = true;
            has_served.get_mut(rich.task(order).group as usize).into_iter().for_each(|served| *served = true);
        }
        let mut nodes = workspace.collect((0..rich.clients as u32).filter(|&order| {
            let task = rich.task(order);
            has_served.get(task.group as usize).copied().unwrap_or(task.is_optional || is_served[order as usize])
        }))?;
        let classes = || (0..).zip(rich.fleet.classes.iter()).filter(|(_, class)| class.count > 0);
        let (mut numbers, mut constant) = (workspace.filled(rich.clients, NOBODY)?, 0.0);
        nodes.retain(|&order| {
            let can_be_served = classes().any(|(class, _)| rich.may_serve(class, order));
            constant += if can_be_served { 0.0 } else { rich.task(order).prize };
            can_be_served
        });
        let (dimension, collects, total_demand) = tightest_load(rich, &nodes);
        let mut clients = workspace.with_capacity(nodes.len())?;
        for (number, &order) in (0..).zip(nodes.iter()) {
            meter.spend(50 + 5 * rich.fleet.classes.len())?;
            let (task, mut service_time, mut service_cost) = (rich.task(order), f64::INFINITY, f64::INFINITY);
            for (_, class) in classes().filter(|&(class, _)| rich.may_serve(class, order)) {
                let rate = class.service_time_cost + if timed { class.duration_cost } else { 0.0 };
                service_time = service_time.min(class.service_time(order));
                service_cost = service_cost.min(rate * class.service_time(order));
            }
            // A shipment's pickup stands for it in its group, and its delivery may then be left out for nothing.
            let (group, prize) = match (task.group, task.role) {
                (NOBODY, _) => (NO_GROUP, if task.is_optional { task.prize } else { f64::INFINITY }),
                (_, Role::Delivery) => (NO_GROUP, 0.0),
                (group, _) => (group, f64::INFINITY),
            };
            // It is paid whether the order is served or not.
            let paid = if group == NO_GROUP { service_cost.min(prize) } else { 0.0 };
            let late = if task.lateness_cost.is_finite() { f64::INFINITY } else { task.windows.late };
            let window = match rich.has(Feature::Windows) {
                true => [task.windows.early.max(task.release), with_tolerance(late, rich.origin)],
                false => [f64::NEG_INFINITY, f64::INFINITY],
            };
            let demand = amount(rich, order, dimension, collects);
            clients.push(Client { demand, prize: prize - paid, group, window, service_time });
            (numbers[order as usize], constant) = (number, constant + paid);
        }
        Ok(Self { nodes, numbers, clients, dimension, total_demand, constant })
    }
}

/// What an order has on board at the start of its trip, or at its end if `collects`. A shipment has nothing at either.
fn amount(rich: &Rich<'_>, order: u32, dimension: usize, collects: bool) -> f64 {
    let amounts = if collects { rich.orders.collected(order) } else { rich.orders.delivered(order) };
    if rich.task(order).partner == NOBODY { amounts[dimension] } else { 0.0 }
}

/// The dimension and the end of a trip at which the orders need the most vehicles, and their amount there.
fn tightest_load(rich: &Rich<'_>, orders: &[u32]) -> (usize, bool, f64) {
    let mut tightest = (-1.0, (0, false, 0.0));
    for dimension in 0..rich.orders.dimensions {
        let limits = rich.fleet.classes.iter().map(|class| rich.load_limits(class)[dimension]);
        let capacity = limits.fold(0.0, f64::max);
        for collects in [false, true] {
            let total: f64 = orders.iter().map(|&order| amount(rich, order, dimension, collects)).sum();
            if total / capacity > tightest.0 {
                tightest = (total / capacity, (dimension, collects, total));
            }
        }
    }
    tightest.1
}
