//! The forward pass over a route's loads, and the rules on the order of its stops.

use super::compiled::Rich;
use super::itinerary::Itinerary;
use super::tasks::Role;
use super::vehicles::Rest;
use crate::model::features::Feature;
use crate::model::limits::TOLERANCE;
use crate::model::stand_in::Part;

impl Rich<'_> {
    /// The clients between one depot and the next.
    #[inline]
    pub fn trips<'r>(&self, nodes: &'r [u32]) -> impl Iterator<Item = &'r [u32]> + use<'r> {
        let clients = self.clients as u32;
        nodes.split(move |&node| node >= clients)
    }

    /// The load in one dimension on leaving the depot, and then each client of the trip.
    #[inline]
    pub(super) fn loads(&self, trip: &[u32], dimension: usize) -> impl Iterator<Item = f64> {
        let (orders, place) = (&self.orders, move |client: u32| client as usize * self.orders.dimensions + dimension);
        let start = trip.iter().fold(0.0, |sum, &client| sum + orders.delivered[place(client)]);
        let after = trip.iter().scan(start, move |load, &client| {
            *load += orders.collected[place(client)] - orders.delivered[place(client)];
            Some(*load)
        });
        std::iter::once(start).chain(after)
    }

    #[inline]
    pub fn peak_load(&self, trip: &[u32], dimension: usize) -> f64 {
        self.loads(trip, dimension).fold(0.0, |peak, load| if load > peak { load } else { peak })
    }

    /// Whether the load fits after every stop.
    pub fn holds(&self, itinerary: &Itinerary<'_>) -> bool {
        let limits = self.load_limits(self.class(itinerary.class));
        let fits = |trip| limits.iter().enumerate().all(|(dimension, &limit)| self.peak_load(trip, dimension) <= limit);
        self.trips(itinerary.nodes).all(fits)
    }

    /// Whether little enough is on board for this break on this leg.
    pub(super) fn may_rest(&self, nodes: &[u32], leg: usize, rest: &Rest) -> bool {
        let dimensions = self.orders.dimensions;
        let Some(limits) = self.fleet.break_loads.get(rest.row as usize * dimensions..).filter(|all| !all.is_empty())
        else {
            return true;
        };
        let first = nodes[..leg].iter().rposition(|&node| !self.is_client(node)).map_or(0, |reload| reload + 1);
        let trip = self.trips(&nodes[first..]).next().unwrap_or(&[]);
        limits[..dimensions].iter().enumerate().all(|(dimension, &limit)| {
            let noise = TOLERANCE * self.peak_load(trip, dimension);
            self.loads(trip, dimension).nth(leg - first).is_none_or(|load| load <= limit + noise)
        })
    }

    /// The first client of a trip that breaks the rule on backhauls.
    pub(super) fn misplaced_backhaul(&self, trip: &[u32]) -> Option<u32> {
        let (mut delivered, mut collected) = (false, false);
        let is_served = |client: &u32| self.part_of(*client).is_none_or(|part| part == Part::Collection);
        trip.iter().copied().filter(is_served).find(|&client| {
            let role = self.task(client).role;
            (delivered, collected) = (delivered || role == Role::Single, collected || role == Role::Backhaul);
            role == Role::Backhaul && !delivered || role == Role::Single && collected
        })
    }

    /// Whether backhauls come last, the rules admit the order of the stops, a route that is over has no more of them, and
    /// no shipment or loaded order stays on board over a reload. It takes for granted that each delivery follows its pickup.
    pub fn is_in_order(&self, itinerary: &Itinerary<'_>) -> bool {
        let (nodes, kept) = (itinerary.nodes, &self.class(itinerary.class).kept);
        if self.has(Feature::Backhauls) && self.trips(nodes).any(|trip| self.misplaced_backhaul(trip).is_some())
            || !self.rules_admit(nodes)
            || self.has(Feature::Underway) && kept.is_over && nodes.len() > kept.nodes.len as usize
        {
            return false;
        } else if !self.has(Feature::Reloads) || !(self.has(Feature::Shipments) || self.has(Feature::Underway)) {
            return true;
        }
        let started = kept.starts.len as usize;
        let (mut on_board, mut has_reloaded) = (0, false);
        nodes.iter().enumerate().all(|(place, &node)| {
            if !self.is_client(node) {
                has_reloaded |= place >= started;
                return on_board == 0;
            }
            let task = self.task(node);
            on_board += i32::from(task.role == Role::Pickup) - i32::from(task.role == Role::Delivery);
            !(task.is_loaded && has_reloaded)
        })
    }
}
