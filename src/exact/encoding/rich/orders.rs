//! The orders of a rich problem as the network's clients: their loads, and the links between them.

use super::aim::Losses;
use super::vehicle::Vehicle;
use crate::error::Result;
use crate::exact::bcp::{Amounts, Class, Client, DIMENSIONS, Links, NONE, Shipment};
use crate::model::Feature;
use crate::model::rich::{NOBODY, Rich, Role};
use crate::sort::Sort;
use crate::workspace::{Buf, Workspace};

/// All the amounts of a dimension come to so many units.
const UNITS: f64 = (1 << 28) as f64;

pub(super) struct Orders<'w> {
    /// The client at each node, and each client's node. Those before an anchor have none.
    pub clients: Buf<'w, u32>,
    pub nodes: Buf<'w, u32>,
    /// Whether each node is an anchor.
    pub anchors: Buf<'w, bool>,
    /// The shipments that have not begun.
    pub shipments: Buf<'w, Shipment>,
    /// The dimension whose amounts at one end of a trip need the most vehicles, and whether that is the last end.
    main: (usize, bool),
    /// The tightest dimensions, and the units in a unit of each; none where `main` says it all.
    followed: [(usize, f64); DIMENSIONS],
}

/// What a client has on board at the start of its trip, or at its end. A shipment has nothing at either.
fn amount(rich: &Rich<'_>, client: u32, (dimension, collects): (usize, bool)) -> f64 {
    let amounts = if collects { rich.orders.collected(client) } else { rich.orders.delivered(client) };
    if rich.task(client).partner == NOBODY { amounts[dimension] } else { 0.0 }
}

impl<'w> Orders<'w> {
    pub fn new(rich: &Rich<'_>, vehicles: &[Vehicle<'_>], workspace: &'w Workspace) -> Result<Self> {
        let (all, mut nodes) = (0..rich.clients as u32, workspace.filled(rich.clients, 0)?);
        for vehicle in vehicles {
            let past = vehicle.prefix().iter().filter(|&&node| rich.is_client(node) && node != vehicle.anchor);
            past.for_each(|&client| nodes[client as usize] = NOBODY);
        }
        let clients = workspace.collect(all.clone().filter(|&client| nodes[client as usize] != NOBODY))?;
        (0..).zip(clients.iter()).for_each(|(node, &client)| nodes[client as usize] = node);
        let mut anchors = workspace.filled(clients.len(), false)?;
        let anchored = vehicles.iter().filter(|vehicle| vehicle.anchor != NOBODY);
        anchored.for_each(|vehicle| anchors[nodes[vehicle.anchor as usize] as usize] = true);
        let is_ahead = |client: u32| anchors.get(nodes[client as usize] as usize) == Some(&false);
        let pickups = all.clone().filter(|&client| rich.task(client).role == Role::Pickup && is_ahead(client));
        let shipments = workspace.collect(pickups.map(|pickup| {
            let delivery = rich.task(pickup).partner;
            // In the network, a stop starts after its set-up.
            let setups = rich.fleet.classes.iter().map(|class| class.setup_time(delivery));
            let max_ride = rich.task(delivery).max_ride + setups.fold(0.0, f64::max);
            Shipment { ends: [pickup, delivery].map(|half| nodes[half as usize]), max_ride }
        }))?;

        let room = |dimension: usize| {
            let limits = vehicles.iter().map(|vehicle| rich.load_limits(rich.class(vehicle.class))[dimension]);
            limits.sum::<f64>().max(f64::MIN_POSITIVE)
        };
        let need = |end: (usize, bool)| all.clone().map(|client| amount(rich, client, end)).sum::<f64>() / room(end.0);
        let ends = (0..rich.orders.dimensions).flat_map(|dimension| [(dimension, true), (dimension, false)]);
        let ends = ends.filter(|end| !(end.1 && rich.has(Feature::Backhauls)));
        let main = ends.map(|end| (need(end), end)).max_by(|a, b| a.0.total_cmp(&b.0)).map_or((0, false), |end| end.1);

        let total = |dimension: usize| {
            let amounts = all.clone().map(|client| [rich.orders.delivered(client), rich.orders.collected(client)]);
            amounts.map(|[delivered, collected]| delivered[dimension] + collected[dimension].max(0.0)).sum::<f64>()
        };
        let mut totals =
            workspace.collect((0..rich.orders.dimensions).map(|dimension| (dimension, total(dimension))))?;
        totals.order_by(|a, b| (b.1 / room(b.0)).total_cmp(&(a.1 / room(a.0))).then(a.0.cmp(&b.0)));
        let is_mixed = [Feature::LoadDimensions, Feature::Pickups, Feature::Shipments].iter().any(|&it| rich.has(it));
        let followed = std::array::from_fn(|rank| {
            let counts = |total: &&(usize, f64)| is_mixed && total.1 > 1e-100;
            totals.get(rank).filter(counts).map_or((0, 0.0), |&(dimension, total)| (dimension, UNITS / total))
        });
        Ok(Self { clients, nodes, anchors, shipments, main, followed })
    }

    /// Gives a class the capacities of a vehicle.
    pub fn limit(&self, limits: &[f64], class: &mut Class) {
        class.capacity = limits[self.main.0];
        class.rooms = self.followed.map(|(dimension, units)| (limits[dimension] * units + 1.0).min(f64::MAX) as i32);
    }

    /// The network's clients, and the ends of each link.
    pub fn compile(
        &self,
        rich: &Rich<'_>,
        vehicles: &[Vehicle<'_>],
        workspace: &'w Workspace,
    ) -> Result<(Buf<'w, Client>, Buf<'w, [u32; 2]>)> {
        let mut all = workspace.collect(self.clients.iter().zip(self.anchors.iter()).map(|(client, &is_anchor)| {
            // An anchor stands for its trip so far.
            let owner = vehicles.iter().filter(|_| is_anchor).find(|vehicle| vehicle.anchor == *client);
            let trip = owner.and_then(|vehicle| rich.trips(vehicle.prefix()).last());
            let sum = |end| trip.unwrap_or(&[*client]).iter().map(|&client| amount(rich, client, end)).sum::<f64>();
            let amounts = self.followed.map(|(dimension, units)| {
                let [delivered, collected] = [false, true].map(|end| (sum((dimension, end)) * units) as i32);
                Amounts { delivered, collected, shipped: 0 }
            });
            let (task, losses) = (rich.task(*client), Losses::of(rich, [*client].into_iter()).0);
            Client {
                demand: sum(self.main),
                is_linehaul: !is_anchor && task.role == Role::Single,
                backhaul: (!is_anchor && task.role == Role::Backhaul).then(|| sum((self.main.0, true))),
                amounts,
                cargo: task.cargo,
                losses,
                group: if is_anchor || task.role == Role::Delivery { NONE } else { task.group },
                ..Client::PLAIN
            }
        }))?;

        let mut linked = workspace.with_capacity(Links::BITS as usize)?;
        let mut link = |ends: [u32; 2], is_ordered: bool, all: &mut [Client]| {
            let Some(bit) = (1 as Links).checked_shl(linked.len() as u32) else { return false };
            for (side, node) in ends.into_iter().enumerate() {
                all[node as usize].links |= bit;
                all[node as usize].order[side] |= if is_ordered { bit } else { 0 };
            }
            linked.push(ends);
            true
        };
        for &Shipment { ends, .. } in self.shipments.iter() {
            let load = rich.orders.collected(self.clients[ends[0] as usize]);
            if link(ends, true, &mut all) {
                for (rank, (dimension, units)) in self.followed.into_iter().enumerate() {
                    let shipped = (load[dimension] * units) as i32;
                    all[ends[0] as usize].amounts[rank].shipped = shipped;
                    all[ends[1] as usize].amounts[rank].shipped = -shipped;
                }
            }
        }
        // Related clients may be on different trips.
        for &client in self.clients.iter().filter(|_| !rich.has(Feature::Reloads)) {
            let related = Some(rich.related(client)).filter(|related| related.first() == Some(&client));
            for pair in related.unwrap_or_default().windows(2) {
                let ends = [pair[0], pair[1]].map(|client| self.nodes[client as usize]);
                if !ends.contains(&NOBODY) {
                    link(ends, rich.relations.predecessors(pair[1]).contains(&pair[0]), &mut all);
                }
            }
        }
        Ok((all, linked))
    }

    /// Whether a trip may go straight from one client to another, in a vehicle with these limits on its load.
    #[inline]
    pub fn may_follow(rich: &Rich<'_>, [from, to]: [u32; 2], limits: &[f64]) -> bool {
        let (a, b) = (rich.task(from), rich.task(to));
        let shipped = |client: u32| rich.orders.collected(rich.orders.head(client));
        let meet = a.partner != NOBODY && b.partner != NOBODY && a.partner != to;
        let meet = meet && (a.role == Role::Pickup || b.role == Role::Delivery);
        !(a.role == Role::Backhaul && b.role == Role::Single
            || a.role == Role::Delivery && a.partner == to
            || a.cargo != b.cargo && a.cargo.max(b.cargo) != NOBODY
            || a.relation != NOBODY && rich.relations.predecessors(from).contains(&to)
            || meet
                && shipped(from)
                    .iter()
                    .zip(shipped(to))
                    .zip(limits)
                    .any(|((a, b), limit)| a + b > limit * (1.0 + 1e-9)))
    }
}
