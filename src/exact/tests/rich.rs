//! Windows and vehicle types, against a brute force that prices routes by itself.

use super::common::Random;
use super::{assert_proves, tuning};
use crate::model::{Array, Order, Problem, Terminal, VehicleType};

const DEPOTS: usize = 2;

/// Nodes are numbered as in the matrix: the depots, then the clients.
#[derive(Debug)]
struct Day {
    matrix: Vec<f64>,
    orders: Vec<Order>,
    types: Vec<VehicleType>,
    depot_windows: [[f64; 2]; DEPOTS],
}

impl Day {
    fn random(random: &mut Random) -> Self {
        let (n, origin) = (random.between(2, 6), if random.chance(0.2) { 3.9e9 } else { 0.0 });
        let (points, timed) = (random.points(n + DEPOTS, 2), random.chance(0.7));
        let skew = if random.chance(0.5) { 0 } else { 20 };
        let distance =
            |a: usize, b: usize| libm::hypot(points[2 * a] - points[2 * b], points[2 * a + 1] - points[2 * b + 1]);
        let pairs = (0..n + DEPOTS).flat_map(|a| (0..n + DEPOTS).map(move |b| (a, b)));
        let matrix = pairs.map(|(a, b)| distance(a, b).round() + random.between(0, skew) as f64).collect();
        let window = |random: &mut Random, latest: usize, [least, most]: [usize; 2]| {
            let opens = origin + random.between(1, latest) as f64;
            [opens, opens + random.between(least, most) as f64]
        };
        let orders = (0..n).map(|_| Order {
            demand: vec![random.between(0, 5) as f64],
            service_time: random.between(0, 15) as f64,
            windows: (timed && random.chance(0.8)).then(|| window(random, 350, [0, 250])).into_iter().collect(),
            skills: random.chance(0.15).then_some(0).into_iter().collect(),
            ..Order::default()
        });
        let orders = orders.collect();
        let terminal = |random: &mut Random| {
            [Terminal::Any, Terminal::None, Terminal::Depot(0), Terminal::Depot(1)][random.between(0, 3)]
        };
        let rate = |random: &mut Random| if random.chance(0.25) { 0.5 * random.between(1, 4) as f64 } else { 0.0 };
        let types = (0..random.between(1, 3)).map(|kind| VehicleType {
            count: random.chance(0.7).then(|| random.between(1, 3) as u32),
            start: terminal(random),
            end: terminal(random),
            capacity: vec![random.between(4, 20) as f64],
            shift: random.chance(0.4).then(|| window(random, 80, [250, 600])),
            max_duration: random.chance(0.3).then(|| random.between(120, 400) as f64),
            max_stops: random.chance(0.2).then(|| random.between(1, 4) as u32),
            fixed_cost: Some(40.0 * rate(random)),
            distance_cost: 1.0 + rate(random),
            duration_cost: rate(random),
            travel_time_cost: rate(random),
            service_time_cost: rate(random),
            regular_duration: Some(random.between(50, 200) as f64),
            overtime_cost: rate(random),
            speed: Some([1.0, 2.0][random.between(0, 1)]),
            skills: (kind == 0).then_some(0).into_iter().collect(),
            ..VehicleType::default()
        });
        let types = types.collect();
        let depot_windows = [(); DEPOTS]
            .map(|()| if timed && random.chance(0.3) { window(random, 150, [100, 600]) } else { [0.0, f64::INFINITY] });
        Self { matrix, orders, types, depot_windows }
    }

    fn problem(&self) -> Problem<'static> {
        let mut problem = Problem::from_matrix(DEPOTS, &self.matrix).unwrap();
        problem.set_orders(&self.orders).unwrap();
        problem.set_vehicle_types(&self.types).unwrap();
        problem.set_array(Array::DepotWindow, 0, self.depot_windows.as_flattened()).unwrap();
        problem
    }

    /// Infinite if it breaks a rule. All times are multiples of a half, so the sums are exact.
    fn route_cost(&self, kind: &VehicleType, [start, end]: [Option<usize>; 2], clients: &[usize]) -> f64 {
        let (always, orders) = ([0.0, f64::INFINITY], clients.iter().map(|&client| &self.orders[client]));
        let (shift, hours) =
            (kind.shift.unwrap_or(always), |depot: Option<usize>| depot.map_or(always, |d| self.depot_windows[d]));
        let arc = |from: Option<usize>, to: Option<usize>| {
            from.zip(to).map_or(0.0, |(a, b)| self.matrix[a * (self.orders.len() + DEPOTS) + b])
        };
        let stops = clients.iter().zip(orders.clone()).map(|(client, order)| {
            (Some(DEPOTS + client), order.windows.first().copied().unwrap_or(always), order.service_time)
        });
        let (mut at, mut time, mut latest) = (start, shift[0].max(hours(start)[0]), hours(start)[1]);
        let (mut valid, mut distance, mut busy) = (time <= latest, 0.0, 0.0);
        for (node, [opens, closes], service) in stops.chain([(end, [hours(end)[0], hours(end)[1].min(shift[1])], 0.0)])
        {
            let travel = arc(at, node) / kind.speed.unwrap();
            (distance, busy, time) = (distance + arc(at, node), busy + travel, (time + travel).max(opens));
            (valid, latest) = (valid && time <= closes, latest.min(closes - busy));
            (at, busy, time) = (node, busy + service, time + service);
        }
        let (duration, travel) = (f64::max(busy, time - latest), distance / kind.speed.unwrap());
        valid &= duration <= kind.max_duration.unwrap_or(f64::INFINITY)
            && clients.len() as u32 <= kind.max_stops.unwrap_or(u32::MAX)
            && orders.clone().map(|order| order.demand[0]).sum::<f64>() <= kind.capacity[0]
            && orders.clone().all(|order| order.skills.len() <= kind.skills.len());
        let cost = kind.fixed_cost.unwrap()
            + kind.distance_cost * distance
            + kind.travel_time_cost * travel
            + kind.service_time_cost * (busy - travel)
            + kind.duration_cost * duration
            + kind.overtime_cost * (duration - kind.regular_duration.unwrap()).max(0.0);
        if valid { cost } else { f64::INFINITY }
    }

    fn try_sequences(&self, kind: &VehicleType, ends: [Option<usize>; 2], route: &mut Vec<usize>, costs: &mut [f64]) {
        for client in 0..self.orders.len() {
            if !route.contains(&client) {
                route.push(client);
                let set: usize = route.iter().map(|client| 1 << client).sum();
                costs[set] = costs[set].min(self.route_cost(kind, ends, route));
                self.try_sequences(kind, ends, route, costs);
                route.pop();
            }
        }
    }

    fn optimum(&self) -> Option<f64> {
        let sets = 1 << self.orders.len();
        let mut served = vec![f64::INFINITY; sets];
        served[0] = 0.0;
        for kind in &self.types {
            let mut costs = vec![f64::INFINITY; sets];
            for depot in 0..DEPOTS {
                let place = |terminal, own| match terminal {
                    Terminal::Any => own,
                    Terminal::None => None,
                    Terminal::Depot(depot) => Some(depot as usize),
                };
                let start = place(kind.start, Some(depot));
                self.try_sequences(kind, [start, place(kind.end, start)], &mut Vec::new(), &mut costs);
            }
            for set in (0..kind.count.unwrap_or(6)).flat_map(|_| (1..sets).rev()) {
                let parts = (1..=set).filter(|part| part & !set == 0);
                served[set] = parts.fold(served[set], |best, part| best.min(served[set ^ part] + costs[part]));
            }
        }
        Some(served[sets - 1]).filter(|cost| cost.is_finite())
    }
}

#[test]
fn windows_and_vehicle_types_equal_brute_force() {
    let (mut random, mut feasible) = (Random(4), 0);
    for _ in 0..120 {
        let day = Day::random(&mut random);
        let (problem, optimum) = (day.problem(), day.optimum());
        feasible += usize::from(optimum.is_some());
        assert_proves(&problem, optimum, (0.0, tuning(&mut random, day.orders.len())), &day);
    }
    assert!((40..118).contains(&feasible), "{feasible}");
}
