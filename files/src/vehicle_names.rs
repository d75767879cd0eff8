//! What an input calls the vehicles of routes.

use super::error::{Result, fail, quoted};
use super::input::Input;
use super::labels::VehicleId;
use super::origin::VehicleOrigin;
use crate::sort::Sort;
use tourcut::{Array, Routes};

impl Input {
    /// A vehicle's name. If the input lists none, they are numbered from 1.
    pub fn vehicle_name(&self, vehicle_type: u32, number: u32) -> VehicleId {
        self.labels()
            .vehicle(vehicle_type as usize, number as usize)
            .unwrap_or(VehicleId::Number(u64::from(number) + 1))
    }

    /// The type and the number of the vehicle that has this name.
    pub fn find_vehicle(&self, name: &str) -> Option<(u32, u32)> {
        let (kind, number) = match self.labels().types.is_empty() {
            true => (0, name.parse::<u32>().ok()?.checked_sub(1)? as usize),
            false => self.labels().find_vehicle(name)?,
        };
        let count = self.data.types.get(kind).and_then(|kind| kind.count);
        (number < count.unwrap_or(u32::MAX - 1) as usize).then_some((kind as u32, number as u32))
    }

    /// The same for a name that an option gives.
    pub(super) fn named_vehicle(&self, option: &str, name: &str) -> Result<(u32, u32)> {
        let mut dated = self.sheet().days.iter().map(|day| format!("{} {name}", day.1));
        match (self.find_vehicle(name), dated.find(|dated| self.find_vehicle(dated).is_some())) {
            (Some(vehicle), _) => Ok(vehicle),
            (_, Some(dated)) => {
                fail!(
                    None,
                    "--{option} names {}, which drives on several days; give the date too, as in {}",
                    quoted(name),
                    quoted(&dated)
                )
            }
            _ => fail!(None, "--{option} names {}, but no vehicle has that name", quoted(name)),
        }
    }

    /// The name of each route's vehicle, where it has one. Vehicles that are only counted at a depot go in turn.
    pub fn vehicle_names(&self, routes: &Routes<'_>) -> Vec<Option<VehicleId>> {
        let mut idle = vec![Vec::new(); if self.data.depot_fleet.is_empty() { 0 } else { self.depots() }];
        self.data.depot_fleet.iter().rev().for_each(|&(number, depot)| idle[depot].push(number));
        let name = |route: tourcut::Route<'_>| match idle.get_mut(route.start_depot as usize) {
            Some(idle) => idle.pop().map(VehicleId::Number),
            None => route.vehicle.map(|number| self.vehicle_name(route.vehicle_type, number)),
        };
        routes.iter().map(name).collect()
    }

    /// What a VROOM file says of a route's vehicle.
    pub(super) fn vroom_vehicle(&self, route: tourcut::Route<'_>) -> Option<&VehicleOrigin> {
        let vehicles = self.data.vroom.as_ref()?.vehicles.get(route.vehicle_type as usize)?;
        vehicles.get(route.vehicle.unwrap_or(0) as usize).or(vehicles.first())
    }

    /// The vehicles in the order of a `.sol` file's routes; empty unless the input lists or counts differing ones.
    pub(super) fn numbered_vehicles(&self) -> Vec<VehicleId> {
        const MOST_LINES: u64 = 1_000_000;
        let (data, labels) = (&self.data, &self.labels().types);
        let mut names: Vec<_> = data.depot_fleet.iter().map(|vehicle| VehicleId::Number(vehicle.0)).collect();
        let mut counts: Vec<_> = data.types.iter().map(|kind| kind.count.unwrap_or(u32::MAX)).collect();
        // A pin tells apart vehicles that are otherwise alike. No plan needs more than one for each other client.
        let last_pinned = data.array(Array::Pins, 0).iter().skip(2).step_by(3).map(|&number| number as u32).max();
        if let Some(last) = last_pinned.filter(|_| counts.len() <= 1) {
            let count = counts
                .pop()
                .unwrap_or(u32::MAX)
                .min(data.rules.vehicles.map_or(u32::MAX, |most| most as u32).max(last + 1));
            counts.push(count.min(last.saturating_add(self.clients() as u32)));
        }
        let counts = counts.into_iter();
        let is_listed =
            labels.len() > 1 || last_pinned.is_some() || labels.iter().any(|labels| !labels.vehicles.is_empty());
        if is_listed && counts.clone().map(u64::from).sum::<u64>() <= MOST_LINES {
            names.extend(
                counts.zip(0..).flat_map(|(count, kind)| (0..count).map(move |number| self.vehicle_name(kind, number))),
            );
        }
        names.order_by_key(|name| if let VehicleId::Number(number) = name { *number } else { u64::MAX });
        names
    }

    /// Lets only this vehicle serve this order.
    pub fn pin(&mut self, order: &str, vehicle: &str) -> Result<()> {
        let Some(client) = self.find_client(order) else {
            fail!(None, "--pin names {}, but no order has that id", quoted(order))
        };
        let (kind, number) = self.named_vehicle("pin", vehicle)?;
        let others = self.data.array(Array::Pins, 0).chunks_exact(3).filter(|pin| pin[0] != f64::from(client));
        self.data.set_array(Array::Pins, 0, others.flatten().copied().collect());
        self.data.extend_array(Array::Pins, [client, kind, number].map(f64::from));
        Ok(())
    }
}
