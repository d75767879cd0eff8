//! The optimum by trying every order of stops, every place for a break, every departure and every share-out.

use std::collections::BTreeMap;

use crate::day::{Day, Set, Vehicle, members, snap};
use crate::pass::{Fault, NOISE, Path, Settled, Step, Totals, set_of};

/// What a plan under way adds to a day. By default, nothing.
#[derive(Clone, Debug, Default)]
pub struct Live {
    /// For a vehicle that is not in `settled`.
    pub idle: Settled,
    pub settled: BTreeMap<Vehicle, Settled>,
    /// Each planned client's vehicle, and the cost of giving it to another.
    pub homes: BTreeMap<usize, Vehicle>,
    pub move_cost: f64,
}

impl Live {
    pub fn of(&self, vehicle: Vehicle) -> &Settled {
        self.settled.get(&vehicle).unwrap_or(&self.idle)
    }

    pub fn moving(&self, vehicle: Vehicle, set: Set) -> f64 {
        let moved = members(set).filter(|client| self.homes.get(client).is_some_and(|&home| home != vehicle));
        self.move_cost * moved.count() as f64
    }
}

/// Lower is better: the priority left out, the stops left out, and the cost.
pub type Rank = (u32, usize, f64);

/// For each set of clients, the least cost from each start.
type Costs = Vec<Vec<(Option<usize>, f64)>>;

impl Day {
    /// Times are whole numbers, or halves in traffic, so no other need be tried.
    fn grid(&self) -> f64 {
        if self.periods.is_empty() { 1.0 } else { 0.5 }
    }

    /// After this, no window opens or closes and the traffic stays as it is.
    fn last_change(&self, kind: usize) -> f64 {
        let breaks = self.types[kind].breaks.iter().flat_map(|rest| &rest.windows);
        let windows = self.orders.iter().flat_map(|order| &order.windows).chain(breaks).chain(&self.depot_windows);
        let times = windows.flatten().copied().chain(self.orders.iter().map(|order| order.release_time));
        times.chain(self.periods.iter().map(|period| period.0)).filter(|time| time.is_finite()).fold(0.0, f64::max)
    }

    /// Drives a path, and starts each ride that is too long a step later until it fits.
    fn with_rides(&self, path: &Path, settled: &Settled, departure: f64) -> Result<Totals, Fault> {
        let (mut outcome, mut delayed) = (self.drive(path, settled, departure, &mut |_| ()), None);
        while let Err(Fault::Ride(step, start)) = outcome {
            let path = delayed
                .get_or_insert_with(|| Path { waits: vec![[f64::INFINITY, 0.0]; path.steps.len()], ..path.clone() });
            if start > self.last_change(path.vehicle.0) || start + NOISE < path.waits[step][1] {
                return Err(Fault::Broken("a ride"));
            }
            path.waits[step][1] = start + self.grid();
            outcome = self.drive(path, settled, departure, &mut |_| ());
        }
        outcome
    }

    /// The cheapest of all departures, and of those the shortest.
    pub fn best_departure(&self, path: &Path, settled: &Settled) -> Option<Totals> {
        let mut first = settled.departure.unwrap_or(self.earliest_departure(path, settled).max(settled.now));
        let skipped = members(path.skipped).flat_map(|rank| &self.types[path.vehicle.0].breaks[rank].windows);
        let mut best: Option<Totals> = None;
        loop {
            let mut departure = first;
            loop {
                let is_steady = self.periods.last().is_none_or(|period| period.0 <= departure);
                match self.with_rides(path, settled, departure) {
                    Ok(totals) => {
                        best =
                            best.filter(|it| (it.cost, it.duration) <= (totals.cost, totals.duration)).or(Some(totals));
                        if totals.waiting == 0.0 && is_steady {
                            break;
                        }
                    }
                    Err(Fault::TooLong) if departure <= self.last_change(path.vehicle.0) => {}
                    Err(_) => break,
                }
                departure = (departure / self.grid() + 1.0).floor() * self.grid();
            }
            // To leave just after a window of a break is to owe it no longer.
            let closes = skipped.clone().map(|window| window[1] + 10.0 * NOISE).filter(|&close| close > first);
            let Some(next) = closes.reduce(f64::min) else { return best };
            first = next;
        }
    }

    /// The least cost of a path that has no pauses yet; infinite if it can't be driven.
    pub fn price(&self, path: &mut Path, settled: &Settled) -> f64 {
        if self.check_order(path, settled).is_err() {
            return f64::INFINITY;
        }
        let breaks = self.types[path.vehicle.0].breaks.len();
        let mut least = f64::INFINITY;
        for skipped in (0..if self.breaks_always_owed { 1 } else { 1 << breaks }).rev() {
            path.skipped = skipped;
            least = least.min(self.with_breaks(path, settled, 0, breaks - skipped.count_ones() as usize));
        }
        least
    }

    fn with_breaks(&self, path: &mut Path, settled: &Settled, from: usize, left: usize) -> f64 {
        if left == 0 {
            return self.with_rests(path, settled, 0, 2);
        }
        let places = from..=path.steps.len();
        let at_place =
            |place| path_with(path, place, Step::Break, |path| self.with_breaks(path, settled, place + 1, left - 1));
        places.map(at_place).fold(f64::INFINITY, f64::min)
    }

    /// Adds rests, but no more than `left`, for as long as the route is not valid.
    fn with_rests(&self, path: &mut Path, settled: &Settled, from: usize, left: usize) -> f64 {
        let cost = self.best_departure(path, settled).map_or(f64::INFINITY, |totals| totals.cost);
        if cost.is_finite() || left == 0 || self.types[path.vehicle.0].rest.is_none() {
            return cost;
        }
        let places = from..=path.steps.len();
        let at_place =
            |place| path_with(path, place, Step::Rest, |path| self.with_rests(path, settled, place + 1, left - 1));
        places.map(at_place).fold(f64::INFINITY, f64::min)
    }

    /// Tries every way to go on with clients of `among`, where each new trip serves one.
    fn extend(&self, path: &mut Path, settled: &Settled, among: Set, costs: &mut [f64]) {
        let (set, end) = (set_of(&path.steps), path.steps.len());
        if set != 0 {
            costs[set] = costs[set].min(self.price(path, settled));
        }
        let kind = &self.types[path.vehicle.0];
        // A vehicle that has left with nothing may go back for goods.
        if matches!(path.steps.last(), Some(Step::Client(_))) || end == 0 && settled.departure.is_some() {
            for &depot in kind.reload_depots.iter().filter(|_| among & !set != 0) {
                path_with(path, end, Step::Reload(depot as usize), |path| self.add_client(path, settled, among, costs));
            }
        }
        self.add_client(path, settled, among, costs);
    }

    fn add_client(&self, path: &mut Path, settled: &Settled, among: Set, costs: &mut [f64]) {
        let (set, end, vehicle) = (set_of(&path.steps), path.steps.len(), path.vehicle);
        let is_due = |&client: &usize| self.pickup_of(client).is_none_or(|pickup| set >> pickup & 1 == 1);
        for client in members(among & !set).filter(is_due).filter(|&client| self.may_serve(vehicle, client)) {
            path_with(path, end, Step::Client(client), |path| self.extend(path, settled, among, costs));
        }
    }

    fn costs(&self, vehicle: Vehicle, settled: &Settled, among: Set) -> Costs {
        let mut all = vec![Vec::new(); self.everyone() + 1];
        for start in self.starts(vehicle.0) {
            let mut costs = vec![f64::INFINITY; all.len()];
            for end in self.ends(vehicle.0, start) {
                self.extend(
                    &mut Path { vehicle, start, end, steps: settled.prefix.clone(), ..Path::default() },
                    settled,
                    among,
                    &mut costs,
                );
            }
            all.iter_mut()
                .zip(costs)
                .filter(|(_, cost)| cost.is_finite())
                .for_each(|(all, cost)| all.push((start, cost)));
        }
        all
    }

    /// Whether some vehicle could drive a route with just these clients.
    pub fn serves_alone(&self, set: Set) -> bool {
        self.fleet().into_iter().any(|vehicle| !self.costs(vehicle, &Settled::default(), set)[set].is_empty())
    }

    /// For each set of clients, the least cost of routes that serve just those, without prizes.
    pub fn cheapest(&self, live: &Live) -> Vec<f64> {
        let is_anonymous = live.settled.is_empty() && self.orders.iter().all(|order| order.pin.is_none());
        // By the clients served, the routes from each depot, and all routes.
        let mut plans = BTreeMap::from([((0, vec![0; self.depots], 0), 0.0)]);
        let mut costs = Costs::new();
        for vehicle in self.fleet() {
            let settled = live.of(vehicle);
            if vehicle.1 == 0 || !is_anonymous {
                costs = self.costs(vehicle, settled, self.everyone());
            }
            let may_idle = settled.prefix.is_empty() && settled.on_board == 0;
            let before = if may_idle { plans.clone() } else { std::mem::take(&mut plans) };
            for ((served, departures, used), so_far) in before {
                for set in (1..costs.len()).filter(|set| set & served == 0 && self.vehicles != Some(used)) {
                    for &(start, cost) in &costs[set] {
                        let mut departures = departures.clone();
                        start
                            .into_iter()
                            .for_each(|depot| departures[depot] += u32::from(!self.depot_vehicles.is_empty()));
                        if departures.iter().zip(&self.depot_vehicles).all(|(used, most)| used <= most) {
                            let least = plans.entry((served | set, departures, used + 1)).or_insert(f64::INFINITY);
                            *least = least.min(so_far + cost + live.moving(vehicle, set));
                        }
                    }
                }
            }
        }
        let mut cheapest = vec![f64::INFINITY; self.everyone() + 1];
        plans.into_iter().for_each(|((set, ..), cost)| cheapest[set] = cheapest[set].min(cost));
        cheapest
    }

    pub fn group_of(&self, client: usize) -> Option<u32> {
        members(self.request(client)).find_map(|half| self.orders[half].group)
    }

    pub fn has_prize(&self, client: usize) -> bool {
        self.group_of(client).is_none() && members(self.request(client)).any(|half| self.orders[half].prize.is_some())
    }

    /// The rank of routes with this cost that serve these clients, if a plan may serve just those.
    pub fn rank(&self, served: Set, cost: f64) -> Option<Rank> {
        let mut rank = (0, 0, cost);
        for client in members(self.everyone()) {
            let (order, is_served) = (&self.orders[client], served >> client & 1 == 1);
            let is_required = match self.group_of(client) {
                Some(label) => {
                    let mut all = members(self.everyone()).filter(|&other| self.group_of(other) == Some(label));
                    let chosen = all.clone().find(|other| served >> other & 1 == 1);
                    if is_served && chosen.map(|other| self.request(other)) != Some(self.request(client)) {
                        return None;
                    }
                    chosen.is_none() && all.next() == Some(client)
                }
                None => !self.has_prize(client),
            };
            if !is_served {
                rank.0 += if self.allow_unserved { order.priority } else { 0 };
                (rank.1, rank.2) = (rank.1 + usize::from(is_required), rank.2 + order.prize.unwrap_or(0.0));
            }
        }
        rank.2 = snap(rank.2);
        (cost.is_finite() && (self.allow_unserved || rank.1 == 0)).then_some(rank)
    }

    /// The best rank, from [`Self::cheapest`].
    pub fn optimum(&self, cheapest: &[f64]) -> Option<Rank> {
        let ranks = cheapest.iter().enumerate().filter_map(|(set, &cost)| self.rank(set, cost));
        ranks.reduce(|a, b| if b < a { b } else { a })
    }
}

/// Runs `visit` with one more step on the path.
pub fn path_with<T>(path: &mut Path, place: usize, step: Step, visit: impl FnOnce(&mut Path) -> T) -> T {
    path.steps.insert(place, step);
    let result = visit(path);
    path.steps.remove(place);
    result
}
