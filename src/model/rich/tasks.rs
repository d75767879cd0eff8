//! What each client asks for, compiled from the keyed arrays.

use super::time::{self, Span, Windows};
use crate::error::{Arg, Error, ErrorKind, Result};
use crate::model::arrays::{Array, NONE};
use crate::model::problem::Problem;
use crate::sort::Sort;
use crate::workspace::{Buf, Workspace};

/// No client, group or class.
pub(crate) const NOBODY: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Any client that is none of the others.
    Single,
    /// Under the rule `backhauls`, a client with a pickup.
    Backhaul,
    /// The two halves of a shipment.
    Pickup,
    Delivery,
}

/// One client. Its times are relative to the origin.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Task {
    pub windows: Windows,
    /// Infinite for hard windows.
    pub lateness_cost: f64,
    pub release: f64,
    /// The most time from leaving the depot, or from the end of its pickup, to its start. A pickup's is infinite.
    pub max_ride: f64,
    /// Its label, or [`NOBODY`]; the same for both halves of a shipment.
    pub cargo: u32,
    /// Its set of related clients, or [`NOBODY`].
    pub relation: u32,
    /// What leaving it out adds to the cost: 0 where it has no prize.
    pub prize: f64,
    /// What leaving it out loses in priority. It is 0 without `allow-unserved`.
    pub priority: f64,
    /// The other half of its shipment.
    pub partner: u32,
    /// Its place in [`Tasks::groups`]; the same for both halves of a shipment.
    pub group: u32,
    /// The one class that may serve it. [`Task::BARRED`] allows none.
    pub pin: u32,
    /// The class that serves it in the plan to start from, where moving it has a cost.
    pub home: u32,
    pub role: Role,
    /// Whether it or its shipment has a prize, and is in no group.
    pub is_optional: bool,
    /// Whether its goods are on board, so that it must be on its vehicle's present trip.
    pub is_loaded: bool,
    /// Whether it has started or is locked in a live plan, or its pickup or a related client is, so that it can't be
    /// left out.
    pub is_bound: bool,
    /// Whether it is a delivery whose pickup has started or is locked, so that it moves by itself.
    pub is_picked_up: bool,
}

impl Task {
    pub const BARRED: u32 = NOBODY - 1;

    /// How many stops are missing without it. A group's orders count 1 each, and all but one are always missing.
    #[inline]
    pub fn stops(&self) -> u32 {
        u32::from(!(self.is_optional || self.group != NOBODY && self.role == Role::Delivery))
    }
}

pub(crate) struct Tasks<'a> {
    pub tasks: Buf<'a, Task>,
    /// At least 1.
    pub dimensions: usize,
    /// For each client and dimension: what is on board from the start of its trip.
    pub delivered: Buf<'a, f64>,
    /// And what comes on board there. It is negative for a shipment's delivery.
    pub collected: Buf<'a, f64>,
    /// Each group's place in `members`, which names a shipment by its pickup.
    pub groups: Buf<'a, Span>,
    pub members: Buf<'a, u32>,
}

impl<'a> Tasks<'a> {
    pub(super) fn new(
        problem: &Problem<'_>,
        origin: f64,
        windows: &mut Buf<'_, [f64; 2]>,
        workspace: &'a Workspace,
    ) -> Result<Self> {
        let clients = problem.clients();
        let loads = [Array::Demand, Array::Pickup, Array::Capacity, Array::BreakMaxLoad];
        let dimensions = loads.iter().fold(1, |most, &array| problem.array_indices(array).max(most));
        let amounts = |array: Array| -> Result<Buf<'a, f64>> {
            let mut amounts = workspace.filled(clients * dimensions, 0.0)?;
            for dimension in 0..dimensions {
                let places = amounts.iter_mut().skip(dimension).step_by(dimensions);
                places.zip(problem.array(array, dimension)).for_each(|(place, &amount)| *place = amount);
            }
            Ok(amounts)
        };
        let (mut delivered, collected) = (amounts(Array::Demand)?, amounts(Array::Pickup)?);
        if [Array::Demand, Array::Pickup, Array::Shipments].iter().all(|&array| problem.array_indices(array) == 0) {
            delivered.iter_mut().step_by(dimensions).for_each(|amount| *amount = 1.0);
        }
        let given = [Array::LatenessCost, Array::ReleaseTime, Array::Prize, Array::Priority];
        let [lateness_costs, releases, prizes, priorities] = given.map(|array| problem.array(array, 0));
        let first_windows = problem.rows::<2>(Array::TimeWindow);
        let mut tasks = workspace.collect((0..clients).map(|client| {
            let prize = prizes.get(client).copied().filter(|prize| prize.is_finite());
            let collects = collected[client * dimensions..][..dimensions].iter().any(|&amount| amount > 0.0);
            Task {
                windows: first_windows.get(client).map_or(Windows::always(origin), |&w| Windows::single(w, origin)),
                lateness_cost: lateness_costs.get(client).copied().unwrap_or(f64::INFINITY),
                release: releases.get(client).copied().unwrap_or(0.0) - origin,
                max_ride: f64::INFINITY,
                cargo: NOBODY,
                relation: NOBODY,
                prize: prize.unwrap_or(0.0),
                priority: priorities.get(client).copied().filter(|_| problem.rules.allow_unserved).unwrap_or(0.0),
                partner: NOBODY,
                group: NOBODY,
                pin: NOBODY,
                home: NOBODY,
                role: if problem.rules.backhauls && collects { Role::Backhaul } else { Role::Single },
                is_optional: prize.is_some(),
                is_loaded: false,
                is_bound: false,
                is_picked_up: false,
            }
        }))?;
        let listed = problem.rows::<3>(Array::ClientWindows);
        let first = |row: &[f64; 3]| first_windows.get(row[0] as usize).map(|&[early, late]| [row[0], early, late]);
        let rows = listed.iter().copied().chain(listed.iter().filter_map(first));
        time::gather(rows, origin, windows, workspace, |client, windows| tasks[client].windows = windows)?;

        let (groups, members) = (workspace.with_capacity(0)?, workspace.with_capacity(0)?);
        let mut compiled = Self { tasks, dimensions, delivered, collected, groups, members };
        compiled.pair(problem.rows(Array::Shipments))?;
        compiled.transfer(&problem.stand_ins, origin);
        compiled.group(problem.array(Array::Group, 0), workspace)?;
        Ok(compiled)
    }

    fn pair(&mut self, shipments: &[[f64; 2]]) -> Result<()> {
        for (row, pair) in shipments.iter().enumerate() {
            let [pickup, delivery] = pair.map(|client| client as usize);
            for (client, partner, role) in [(pickup, delivery, Role::Pickup), (delivery, pickup, Role::Delivery)] {
                if self.tasks[client].partner != NOBODY {
                    let text = "row {} of shipments names client {}, which is half of a shipment already";
                    return Err(Error::new(ErrorKind::BadValue, text, [Arg::Index(row), Arg::Client(client)]));
                }
                (self.tasks[client].partner, self.tasks[client].role) = (partner as u32, role);
            }
            let is_optional = self.tasks[pickup].is_optional || self.tasks[delivery].is_optional;
            (self.tasks[pickup].is_optional, self.tasks[delivery].is_optional) = (is_optional, is_optional);
            for dimension in 0..self.dimensions {
                let [from, to] = [pickup, delivery].map(|client| client * self.dimensions + dimension);
                let (amount, stated) = (self.collected[from], self.delivered[to]);
                let names = [Arg::Client(pickup), Arg::Client(delivery)];
                if stated != 0.0 && stated != amount {
                    let text = "the shipment from client {} to client {} picks up {} but delivers {}";
                    let args = [names[0], names[1], Arg::Number(amount), Arg::Number(stated)];
                    return Err(Error::new(ErrorKind::BadDemand, text, args));
                } else if self.delivered[from] != 0.0 || self.collected[to] != 0.0 {
                    let text = "the shipment from client {} to client {} has a demand at its pickup or a pickup at its \
                                delivery; make that an order of its own";
                    return Err(Error::new(ErrorKind::BadDemand, text, names));
                }
                (self.delivered[to], self.collected[to]) = (0.0, -amount);
            }
        }
        Ok(())
    }

    fn group(&mut self, labels: &[f64], workspace: &Workspace) -> Result<()> {
        let labelled = labels.iter().zip(0..labels.len() as u32).filter(|&(&label, _)| label != NONE);
        let mut labelled = workspace.collect(labelled.map(|(&label, client)| (label as u32, self.head(client))))?;
        labelled.order();
        for group in labelled.chunk_by(|a, b| a.0 == b.0) {
            let (number, first) = (self.groups.len() as u32, self.members.len());
            for head in group.chunk_by(|a, b| a == b).map(|same| same[0].1) {
                if self.tasks[head as usize].group != NOBODY {
                    let text = "the shipment from client {} has its halves in two groups";
                    return Err(Error::new(ErrorKind::BadValue, text, [Arg::Client(head as usize)]));
                }
                self.members.try_push(head)?;
                for client in self.request(head) {
                    let task = &mut self.tasks[client as usize];
                    (task.group, task.is_optional) = (number, false);
                }
            }
            self.groups.try_push(Span::between(first, self.members.len()))?;
        }
        Ok(())
    }

    /// The client that stands for a request: itself, or its shipment's pickup.
    #[inline]
    pub fn head(&self, client: u32) -> u32 {
        let task = &self.tasks[client as usize];
        if task.role == Role::Delivery { task.partner } else { client }
    }

    /// The one or two clients of a request, in order.
    pub fn request(&self, client: u32) -> impl Iterator<Item = u32> + Clone + use<> {
        let head = self.head(client);
        [head, self.tasks[head as usize].partner].into_iter().filter(|&client| client != NOBODY)
    }

    /// The requests of a client's group; none if it has no group.
    pub fn group_of(&self, client: u32) -> &[u32] {
        self.groups.get(self.tasks[client as usize].group as usize).map_or(&[], |span| span.of(&self.members))
    }

    #[inline(always)]
    pub fn delivered(&self, client: u32) -> &[f64] {
        &self.delivered[client as usize * self.dimensions..][..self.dimensions]
    }

    #[inline(always)]
    pub fn collected(&self, client: u32) -> &[f64] {
        &self.collected[client as usize * self.dimensions..][..self.dimensions]
    }
}
