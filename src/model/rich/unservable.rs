//! Proofs that an order can't be served by any plan, or that not all can.

use super::compiled::Rich;
use super::obstacle::Nearest;
use super::paths::Allowance;
use super::tasks::{NOBODY, Role};
use crate::budget::Budget;
use crate::error::{Arg, Error, ErrorKind, Message, Result, unless_interrupted};
use crate::model::features::{Feature, any_rule};
use crate::model::limits::TOLERANCE;
use crate::model::timetable::{Reason, Unserved};
use crate::sort::Sort;
use crate::workspace::Buf;

/// Shortest paths take time quadratic in the nodes. They may look at this many legs before a search, and this many
/// where there is no budget to end them. Past that, an order that no direct route serves stays in doubt.
const LEGS_BEFORE_A_SEARCH: usize = 400_000_000;
const LEGS_WITH_NO_BUDGET: usize = 20_000_000;

impl<'a> Rich<'a> {
    /// Lists the clients that must be served and are proven not to be servable. Where each is servable, all must be, and
    /// the fleet can't hold them, it fails.
    pub fn find_unservable(
        &self,
        nearest: Nearest<'_>,
        budget: Budget<'_>,
        unservable: &mut Buf<'_, Unserved>,
    ) -> Result<()> {
        let required = (0..self.clients as u32).filter(|&client| !self.task(client).is_optional);
        let proven = self.prove(&self.workspace.collect(required)?, nearest, Some(budget))?;
        let is_listed = |client: &u32| proven.binary_search_by_key(client, |order| order.client).is_ok();
        unservable.assign(&proven)?;
        // A group needs only one order that can be served.
        unservable.retain(|order| self.orders.group_of(order.client).iter().all(is_listed));
        if unservable.is_empty() && !self.allow_unserved { self.require_room() } else { Ok(()) }
    }

    /// Those of some clients, in rising order, that no route at all can serve.
    pub(super) fn prove(
        &self,
        clients: &[u32],
        nearest: Nearest<'_>,
        budget: Option<Budget<'_>>,
    ) -> Result<Buf<'a, Unserved>> {
        let legs = if budget.is_some() { LEGS_BEFORE_A_SEARCH } else { LEGS_WITH_NO_BUDGET };
        let mut allowance = Allowance { budget: budget.unwrap_or(Budget::UNLIMITED), legs };
        let (mut nodes, mut orders) = (self.workspace.with_capacity(0)?, self.workspace.with_capacity(0)?);
        let mut is_tried = self.workspace.filled(self.clients, false)?;
        for (count, &client) in clients.iter().enumerate() {
            if count % 64 == 63 && allowance.budget.expired() {
                break;
            } else if is_tried[client as usize] {
                continue;
            }
            for &client in self.related(client).iter().chain([&client]) {
                if !std::mem::replace(&mut is_tried[client as usize], true)
                    && let Some((reason, message)) = self.obstacle(client, nearest, &mut nodes)?
                {
                    orders.try_push(Unserved { client, reason, message })?;
                }
            }
        }
        orders.order_by_key(|order| order.client);
        self.retain_proven(&mut orders, &mut allowance)?;
        for rule in self.rules() {
            rule.refute(self, clients, &mut orders)?;
            orders.order_by_key(|order| order.client);
        }
        orders.retain(|order| clients.binary_search(&order.client).is_ok());
        Ok(orders)
    }

    /// Of the orders that no vehicle can serve alone, keeps those that it can't serve among others either.
    fn retain_proven(&self, orders: &mut Buf<'_, Unserved>, allowance: &mut Allowance<'_>) -> Result<()> {
        let is_of_time = |order: &Unserved| order.reason > Reason::Capacity;
        let is_direct_best = self.travel.is_metric()
            && self.fleet.break_loads.is_empty()
            && self.features.iter().all(direct_route_is_best)
            && self.rules().all(|rule| rule.is_direct_best())
            && !(self.has(Feature::Reloads) && self.has(Feature::ReleaseTimes))
            && self.fleet.classes.iter().all(|class| self.is_pass_exact(class));
        if is_direct_best || !orders.iter().any(is_of_time) {
            return Ok(());
        }
        // A client stops being a target once some vehicle might serve it.
        let (mut is_target, mut paths) = (self.workspace.filled(self.clients, false)?, None);
        for order in orders.iter_mut().filter(|order| is_of_time(order)) {
            order.reason = Reason::Reach;
            self.orders.request(order.client).for_each(|half| is_target[half as usize] = true);
        }
        let mut try_all = || {
            for (class, number) in
                self.fleet.classes.iter().zip(0..).filter(|(class, _)| class.count > 0 && !class.kept.is_over)
            {
                for order in orders.iter_mut().filter(|order| is_of_time(order)) {
                    let mut halves = self.orders.request(order.client);
                    if is_target[order.client as usize]
                        && self.holds_request(class, order.client)
                        && halves.all(|half| self.may_serve(number, half))
                    {
                        let paths = self.paths(number, &is_target, &mut paths, allowance)?;
                        match self.obstacle_by_any_way(number, order.client, paths, allowance)? {
                            Some(reason) => order.reason = order.reason.max(reason),
                            None => self.orders.request(order.client).for_each(|half| is_target[half as usize] = false),
                        }
                    }
                }
            }
            Ok(())
        };
        let is_complete = unless_interrupted(try_all())?.is_some();
        orders.retain(|order| !is_of_time(order) || is_complete && is_target[order.client as usize]);
        orders.iter_mut().for_each(|order| order.message = self.describe(order.client, order.reason));
        Ok(())
    }

    /// What these clients have on board at the start of one trip, or else at its end.
    pub(super) fn total_load(&self, clients: impl Iterator<Item = u32>, dimension: usize) -> f64 {
        let singles = clients.filter(|&client| !matches!(self.task(client).role, Role::Pickup | Role::Delivery));
        let amounts = singles
            .map(|client| [self.orders.delivered(client), self.orders.collected(client)].map(|load| load[dimension]));
        let [delivered, collected] =
            amounts.fold([0.0; 2], |sums, amounts| [sums[0] + amounts[0], sums[1] + amounts[1]]);
        delivered.max(collected)
    }

    /// Fails if the whole fleet holds less, or makes fewer stops, than the orders need.
    fn require_room(&self) -> Result<()> {
        let required = (0..self.clients as u32)
            .filter(|&client| !self.task(client).is_optional && self.task(client).group == NOBODY);
        let staffed = self.depot_vehicles.iter().map(|&count| f64::from(count)).reduce(|a, b| a + b);
        let routes = staffed.filter(|_| !self.has(Feature::NoStart)).unwrap_or(f64::INFINITY).min(self.vehicles as f64);
        // The sum over the vehicles that offer most, as many as may drive.
        let offered = |each: &dyn Fn(u32) -> f64| {
            let counts =
                self.fleet.classes.iter().zip(0..).map(|(class, number)| (each(number), f64::from(class.count)));
            let mut offers = self.workspace.collect(counts.filter(|offer| offer.1 > 0.0))?;
            offers.order_by(|a, b| b.0.total_cmp(&a.0));
            let add = |(sum, left): (f64, f64), &(each, count): &(f64, f64)| match count.min(left) {
                0.0 => (sum, left),
                used => (sum + each * used, left - used),
            };
            Ok(offers.iter().fold((0.0, routes), add).0)
        };
        let (stops, most) = (required.clone().count(), offered(&|class| self.class(class).max_stops.into())?);
        if stops as f64 > most {
            let text = "there are {} stops to make, and all the vehicles together may make {}";
            return Err(Error::new(ErrorKind::Infeasible, text, [Arg::Count(stops), Arg::Number(most)]));
        }
        for dimension in 0..self.orders.dimensions {
            let most = offered(&|class| {
                let class = self.class(class);
                let trips = if class.reload_depots.len > 0 { class.max_trips.into() } else { 1.0 };
                trips * self.fleet.capacities[class.vehicle_type as usize * self.orders.dimensions + dimension]
            })?;
            let load = self.total_load(required.clone(), dimension);
            if load > most * (1.0 + 2.0 * TOLERANCE + self.clients as f64 * f64::EPSILON) {
                let [load, most] = [load, most].map(Arg::Number);
                return Err(match self.orders.dimensions {
                    1 => Error::new(
                        ErrorKind::Infeasible,
                        "the orders' load is {}, and all the vehicles together hold {}",
                        [load, most],
                    ),
                    _ => {
                        let text = "the orders' load is {} in dimension {}, and all the vehicles together hold {}";
                        Error::new(ErrorKind::Infeasible, text, [load, Arg::Dimension(dimension), most])
                    }
                });
            }
        }
        Ok(())
    }

    /// The error for orders that must be served and can't be.
    pub fn refusal(first: &Unserved, count: usize) -> Error {
        let kind =
            if first.reason == Reason::Capacity { ErrorKind::DemandAboveCapacity } else { ErrorKind::Infeasible };
        let (client, cause) = (Arg::Client(first.client as usize), Arg::Text(first.reason.words().1));
        let message = match count {
            1 => Message::new("client {} can't be served, as {}", [client, cause]),
            _ => Message::new(
                "{} orders can't be served; the first is client {}, as {}",
                [Arg::Count(count), client, cause],
            ),
        };
        Error::new(kind, "", []).with_message(message.with_advice_of(first.message))
    }
}

/// Whether, with this feature and the triangle inequality, an order that fails on a route of its own fails on every route.
fn direct_route_is_best(feature: Feature) -> bool {
    use Feature::*;
    match feature {
        // Another order at the location may pay the set-up, and a vehicle under way has its other stops.
        NonMetric | Asymmetry | ForbiddenArcs | SetupTimes | Underway | Traffic => false,
        Demands | SeveralDepots | AnyEnd | OpenRoutes | Fleet | FixedCost | MaxDuration | MaxStops | Locations
        | Windows | SeveralWindows | SoftWindows | ReleaseTimes | TypeServiceTimes | VehicleTypes | NoStart
        | Profiles | TravelTimeCost | DurationCost | ServiceTimeCost | MaxDistance | Skills | Pins | LoadDimensions
        | Pickups | Backhauls | Shipments | Reloads | Breaks | Prizes | Groups | AllowUnserved | MoveCost | Balance => {
            true
        }
        // Each answers for itself.
        any_rule!() => true,
    }
}
