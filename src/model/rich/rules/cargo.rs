//! Kinds of cargo that never share a trip.

use super::{Checked, Rule, Sink};
use crate::error::{Arg, Error, ErrorKind, Message, Result};
use crate::model::arrays::{Array, NONE};
use crate::model::rich::{NOBODY, Rich};
use crate::model::violation::ViolationKind;

pub(super) struct Cargo;

impl Rule for Cargo {
    fn compile(&self, rich: &mut Rich<'_>) -> Result<bool> {
        let labels = rich.problem.array(Array::Cargo, 0);
        for (task, &label) in rich.orders.tasks.iter_mut().zip(labels).filter(|&(_, &label)| label != NONE) {
            task.cargo = label as u32;
        }
        for halves in rich.problem.rows::<2>(Array::Shipments).iter().map(|row| row.map(|client| client as usize)) {
            let [first, second] = halves.map(|half| rich.orders.tasks[half].cargo);
            if first != second && first.max(second) != NOBODY {
                let text = "the shipment from client {} to client {} is of cargo {} and of cargo {}";
                let args = [Arg::Client(halves[0]), Arg::Client(halves[1]), Arg::Cargo(first), Arg::Cargo(second)];
                return Err(Error::new(ErrorKind::BadValue, text, args));
            }
            halves.into_iter().for_each(|half| rich.orders.tasks[half].cargo = first.min(second));
        }
        for (collection, stand_in) in rich.collections() {
            rich.orders.tasks[collection].cargo = rich.task(stand_in.client).cargo;
        }
        Ok(!labels.is_empty() && mixed(rich, 0..rich.clients as u32).is_some())
    }

    #[inline]
    fn admits(&self, rich: &Rich<'_>, nodes: &[u32]) -> bool {
        rich.trips(nodes).all(|trip| mixed(rich, trip.iter().copied()).is_none())
    }

    fn check_route(&self, rich: &Rich<'_>, route: &Checked<'_>, report: Sink<'_>) -> Result<()> {
        rich.trips(route.itinerary.nodes).filter_map(|trip| mixed(rich, trip.iter().copied())).try_for_each(|pair| {
            let [a, b] = pair.map(|client| (Arg::Client(client as usize), Arg::Cargo(rich.task(client).cargo)));
            let text = "{} has client {}, of cargo {}, on one trip with client {}, of cargo {}";
            report(ViolationKind::Cargo, Message::new(text, [route.name, b.0, b.1, a.0, a.1]))
        })
    }

    fn is_direct_best(&self) -> bool {
        true
    }

    fn parts(&self, rich: &Rich<'_>, clients: &[u32]) -> Option<Message> {
        let pair = mixed(rich, clients.iter().copied())?.map(|client| Arg::Client(client as usize));
        Some(Message::new("its relation has client {} and client {}, whose cargo can't share a trip", pair))
    }
}

/// The first two clients whose cargo differs.
#[inline]
fn mixed(rich: &Rich<'_>, clients: impl Iterator<Item = u32>) -> Option<[u32; 2]> {
    let mut labelled = clients.filter(|&client| rich.task(client).cargo != NOBODY);
    let first = labelled.next()?;
    labelled.find(|&other| rich.task(other).cargo != rich.task(first).cargo).map(|other| [first, other])
}
