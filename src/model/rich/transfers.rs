//! Gives the goods of a vehicle that is out of service to the clients that stand for their transfer.

use super::tasks::{NOBODY, Role, Tasks};
use crate::model::stand_in::{Part, StandIn};

impl Tasks<'_> {
    /// The stand-ins are the last clients. The handover ends the goods' ride on the old vehicle, in their client's place,
    /// and the collection begins a shipment to that client.
    pub(super) fn transfer(&mut self, stand_ins: &[StandIn], origin: f64) {
        let (first, dimensions) = (self.tasks.len() - stand_ins.len(), self.dimensions);
        self.delivered[first * dimensions..].fill(0.0);
        for (stand_in, collection) in stand_ins.iter().zip(first..).filter(|(it, _)| it.part == Part::Collection) {
            let (client, handover) = (stand_in.client as usize, collection - 1);
            let own = self.tasks[client];
            self.tasks[collection].windows.early = stand_in.time - origin;
            if stand_in.is_return {
                self.collected.copy_within(client * dimensions..(client + 1) * dimensions, collection * dimensions);
                self.tasks[collection].role = own.role;
                continue;
            }
            for dimension in 0..dimensions {
                let place = |client: usize| client * dimensions + dimension;
                let shipped =
                    if own.role == Role::Delivery { self.collected[place(own.partner as usize)] } else { 0.0 };
                let loaded = std::mem::take(&mut self.delivered[place(client)]);
                (self.delivered[place(handover)], self.collected[place(handover)]) = (loaded, -shipped);
                self.collected[place(collection)] = loaded + shipped;
                self.collected[place(client)] -= loaded;
            }
            let mut pair = |pickup: usize, delivery: usize| {
                for (half, role, partner) in [(pickup, Role::Pickup, delivery), (delivery, Role::Delivery, pickup)] {
                    let task = &mut self.tasks[half];
                    (task.role, task.partner, task.is_optional) = (role, partner as u32, false);
                }
            };
            if own.partner != NOBODY {
                pair(own.partner as usize, handover);
            }
            pair(collection, client);
            self.tasks[client].release = -origin;
        }
    }
}
