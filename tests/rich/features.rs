//! Seeded days of five clients, each with the features that are asked for, tight enough that these bind.

use tourcut::{Break, Order, Relation, RelationKind, Rest, RouteEnds, Terminal, VehicleType};

use crate::day::{Day, Geometry, Matrix, Profile};

const CLIENTS: usize = 5;

/// Not the generator of `tests/common`: the shares of days that each test must judge were set on these draws.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 31).wrapping_mul(0xD6E8_FEB8_6659_FD93);
        ((mixed ^ mixed >> 29).wrapping_mul(0xD6E8_FEB8_6659_FD93) >> 33) as usize % bound
    }

    /// A whole number, both ends included.
    pub fn within(&mut self, low: usize, high: usize) -> f64 {
        (low + self.below(high - low + 1)) as f64
    }

    fn point(&mut self) -> [f64; 2] {
        [self.within(0, 7), self.within(0, 7)]
    }

    fn window(&mut self, opens: [usize; 2], width: usize) -> [f64; 2] {
        let early = self.within(opens[0], opens[1]);
        [early, early + self.within(0, width)]
    }

    fn matrix(&mut self, size: usize) -> Matrix {
        (0..size).map(|from| (0..size).map(|to| if from == to { 0.0 } else { self.within(1, 10) }).collect()).collect()
    }
}

#[derive(Clone, Copy)]
pub struct Feature {
    pub name: &'static str,
    add: fn(&mut Day, &mut Random),
}

macro_rules! features {
    ($($add:ident)+) => {
        /// In the order in which they are added: places, then the fleet's shape, then loads, then the rest.
        pub const FEATURES: &[Feature] = &[$(Feature { name: stringify!($add), add: $add }),+];
    };
}

features! {
    depots any_end depot_fleets shared_points line rounded matrix asymmetry locations
    types profiles durations cost_matrix forbidden_arcs speeds own_depots no_start no_end open_routes fleet
    unit_loads pickups backhauls shipments dimensions reloads
    windows several_windows soft_windows depot_windows shifts releases setups type_service_times breaks break_loads
    max_duration max_distance max_travel_time max_stops fixed_costs duration_costs overtime work_costs
    owed_breaks traffic period_matrices rides rests cargo same_vehicle in_order
    skills allowed_types pins prizes groups allow_unserved epoch
}

pub fn named(name: &str) -> Feature {
    *FEATURES.iter().find(|feature| feature.name == name).expect("a feature has this name")
}

pub fn day(features: &[Feature], seed: u64) -> Day {
    let letters = features.iter().flat_map(|feature| feature.name.bytes());
    let random = &mut Random(letters.fold(seed, |hash, letter| hash.wrapping_mul(131).wrapping_add(letter.into())));
    let mut day = Day::on_a_line(&[0.0; CLIENTS]);
    (day.geometry, day.points) = (Geometry::Manhattan, (0..=CLIENTS).map(|_| random.point()).collect());
    for order in &mut day.orders {
        (order.demand, order.service_time) = (vec![random.within(1, 5)], random.within(0, 2));
    }
    day.types[0].capacity = vec![random.within(7, 12)];
    let asked = FEATURES.iter().filter(|known| features.iter().any(|feature| feature.name == known.name));
    asked.for_each(|feature| (feature.add)(&mut day, random));
    day
}

/// About two thirds of the orders, and always the first.
fn some_orders(day: &mut Day, random: &mut Random, change: impl Fn(&mut Order, &mut Random)) {
    for (client, order) in day.orders.iter_mut().enumerate() {
        if client == 0 || random.below(3) > 0 {
            change(order, random);
        }
    }
}

fn each_type(day: &mut Day, mut change: impl FnMut(&mut VehicleType)) {
    day.types.iter_mut().for_each(&mut change);
}

fn rows(day: &Day) -> usize {
    day.profiles[0].distances.as_ref().map_or(day.points.len(), Vec::len)
}

fn depots(day: &mut Day, random: &mut Random) {
    // A matrix has its size by now.
    if day.depots == 1
        && day.profiles.iter().all(|it| it.distances.is_none() && it.durations.is_none() && it.costs.is_none())
    {
        day.points.insert(0, random.point());
        day.depots = 2;
    }
}

fn any_end(day: &mut Day, random: &mut Random) {
    depots(day, random);
    day.route_ends = RouteEnds::Any;
}

fn depot_fleets(day: &mut Day, random: &mut Random) {
    depots(day, random);
    day.depot_vehicles = vec![1, 1 + random.below(2) as u32];
}

fn shared_points(day: &mut Day, random: &mut Random) {
    for _ in 0..3 {
        let [to, from] = [0; 2].map(|_| random.below(day.points.len()));
        day.points[to] = day.points[from];
    }
}

fn line(day: &mut Day, _: &mut Random) {
    day.geometry = Geometry::Line;
}

fn rounded(day: &mut Day, _: &mut Random) {
    day.geometry = Geometry::Rounded;
}

fn matrix(day: &mut Day, _: &mut Random) {
    let places = || 0..day.points.len();
    let between = places().map(|from| places().map(|to| day.between_points(from, to)).collect()).collect();
    day.profiles[0].distances.get_or_insert(between);
}

fn asymmetry(day: &mut Day, random: &mut Random) {
    day.profiles[0].distances = Some(random.matrix(day.points.len()));
}

fn locations(day: &mut Day, random: &mut Random) {
    day.profiles[0].distances = Some(random.matrix(4));
    day.locations = day.points.iter().map(|_| random.below(4)).collect();
}

fn types(day: &mut Day, random: &mut Random) {
    if day.types.len() == 1 {
        day.types.push(day.types[0].clone());
        day.types[1].capacity[0] = random.within(4, 15);
        day.types[random.below(2)].distance_cost = [0.5, 1.0, 2.0][random.below(3)];
        (day.types[0].count, day.types[1].count) = (Some(2), Some(1 + random.below(2) as u32));
    }
}

fn profiles(day: &mut Day, random: &mut Random) {
    types(day, random);
    let [distances, durations] = [0; 2].map(|_| Some(random.matrix(rows(day))));
    day.profiles.push(Profile { distances, durations, costs: None });
    day.types[random.below(2)].profile = 1;
}

fn durations(day: &mut Day, random: &mut Random) {
    day.profiles[0].durations = Some(random.matrix(rows(day)));
}

fn cost_matrix(day: &mut Day, random: &mut Random) {
    day.profiles[0].costs = Some(random.matrix(rows(day)));
}

fn forbidden_arcs(day: &mut Day, random: &mut Random) {
    matrix(day, random);
    let size = rows(day);
    for _ in 0..size + 2 {
        let (from, step) = (random.below(size), 1 + random.below(size - 1));
        day.profiles[0].distances.as_mut().unwrap()[from][(from + step) % size] = f64::INFINITY;
    }
}

fn speeds(day: &mut Day, random: &mut Random) {
    types(day, random);
    day.types[random.below(2)].speed = Some(0.5);
    each_type(day, |kind| kind.travel_time_cost = random.within(0, 1));
}

fn own_depots(day: &mut Day, random: &mut Random) {
    depots(day, random);
    types(day, random);
    let count = day.depots;
    each_type(day, |kind| [kind.start, kind.end] = [0; 2].map(|_| Terminal::Depot(random.below(count) as u32)));
}

fn no_start(day: &mut Day, random: &mut Random) {
    types(day, random);
    (day.types[1].start, day.types[1].end) = (Terminal::None, [Terminal::Depot(0), Terminal::Any][random.below(2)]);
}

fn no_end(day: &mut Day, random: &mut Random) {
    types(day, random);
    day.types[random.below(2)].end = Terminal::None;
}

fn open_routes(day: &mut Day, _: &mut Random) {
    day.route_ends = RouteEnds::Open;
}

fn fleet(day: &mut Day, _: &mut Random) {
    day.vehicles = Some(2);
}

fn unit_loads(day: &mut Day, random: &mut Random) {
    day.orders.iter_mut().for_each(|order| order.demand.clear());
    each_type(day, |kind| kind.capacity = vec![random.within(2, 3)]);
}

fn pickups(day: &mut Day, random: &mut Random) {
    some_orders(day, random, |order, random| order.pickup = vec![random.within(1, 6)]);
}

fn backhauls(day: &mut Day, random: &mut Random) {
    day.backhauls = true;
    for (client, order) in day.orders.iter_mut().enumerate() {
        let amount = vec![random.within(1, 5)];
        (order.demand, order.pickup) = if client % 4 == 0 { (vec![], amount) } else { (amount, vec![]) };
    }
}

fn shipments(day: &mut Day, random: &mut Random) {
    for (pickup, delivery) in [(3, 0), (1, 2)].into_iter().take(if day.backhauls { 1 } else { 1 + random.below(2) }) {
        (day.orders[pickup].demand, day.orders[pickup].pickup) = (vec![], vec![random.within(1, 6)]);
        (day.orders[delivery].demand, day.orders[delivery].pickup) = (vec![], vec![]);
        day.orders[pickup].deliver_to = Some(delivery as u32);
    }
}

fn dimensions(day: &mut Day, random: &mut Random) {
    let loads = day.orders.iter_mut().flat_map(|order| [&mut order.demand, &mut order.pickup]);
    loads.filter(|load| !load.is_empty()).for_each(|load| load.push(random.within(0, 5)));
    each_type(day, |kind| kind.capacity.push(random.within(5, 9)));
}

fn reloads(day: &mut Day, random: &mut Random) {
    let depot = random.below(day.depots) as u32;
    each_type(day, |kind| {
        (kind.count, kind.reload_depots, kind.reload_time) = (Some(1), vec![depot], random.within(0, 3));
        kind.max_trips = [None, Some(2), Some(3)][random.below(3)];
    });
    if day.types.len() == 1 && random.below(2) == 0 {
        (day.types[0].count, day.types[0].fixed_cost) = (Some(2), Some(6.0));
    }
}

fn windows(day: &mut Day, random: &mut Random) {
    some_orders(day, random, |order, random| order.windows = vec![random.window([6, 30], 12)]);
}

fn several_windows(day: &mut Day, random: &mut Random) {
    some_orders(day, random, |order, random| {
        order.windows = vec![random.window([0, 12], 3), random.window([18, 36], 5)];
        order.windows.rotate_left(random.below(2));
    });
}

/// Lateness costs no less than duration can, so that a later start never pays.
fn soft_windows(day: &mut Day, random: &mut Random) {
    some_orders(day, random, |order, random| {
        order.lateness_cost = Some(random.within(3, 4));
        if order.windows.is_empty() {
            order.windows = vec![random.window([0, 16], 4)];
        }
    });
}

fn depot_windows(day: &mut Day, random: &mut Random) {
    day.depot_windows = (0..day.depots).map(|_| [random.within(0, 8), random.within(32, 50)]).collect();
}

fn shifts(day: &mut Day, random: &mut Random) {
    each_type(day, |kind| kind.shift = Some([random.within(0, 8), random.within(32, 50)]));
}

fn releases(day: &mut Day, random: &mut Random) {
    some_orders(day, random, |order, random| order.release_time = random.within(1, 18));
    day.orders[CLIENTS - 1].release_time = 0.0;
    if day.orders[CLIENTS - 1].windows.is_empty() {
        day.orders[CLIENTS - 1].windows = vec![[0.0, random.within(12, 22)]];
    }
}

fn setups(day: &mut Day, random: &mut Random) {
    shared_points(day, random);
    some_orders(day, random, |order, random| order.setup_time = random.within(1, 5));
    each_type(day, |kind| kind.service_time_cost = random.within(0, 1));
}

fn type_service_times(day: &mut Day, random: &mut Random) {
    types(day, random);
    day.last_service_times = (0..CLIENTS).map(|_| random.within(0, 6)).collect();
    day.last_setup_times = (0..CLIENTS * random.below(2)).map(|_| random.within(0, 2)).collect();
    each_type(day, |kind| kind.service_time_cost = random.within(0, 1));
}

fn breaks(day: &mut Day, random: &mut Random) {
    let rest = |random: &mut Random, opens, windows: usize| {
        let mut rest = Break::default();
        (rest.duration, rest.windows) = (random.within(1, 5), (0..windows).map(|_| random.window(opens, 6)).collect());
        rest
    };
    each_type(day, |kind| {
        let windows = [1, 1, 2, 0][random.below(4)];
        kind.breaks = vec![rest(random, [8, 18], windows)];
        if kind.reload_depots.is_empty() && random.below(3) == 0 {
            kind.breaks.push(rest(random, [24, 28], 1));
        }
    });
}

fn break_loads(day: &mut Day, random: &mut Random) {
    breaks(day, random);
    each_type(day, |kind| kind.breaks[0].max_load = kind.capacity.iter().map(|_| random.within(0, 4)).collect());
}

fn max_duration(day: &mut Day, random: &mut Random) {
    each_type(day, |kind| kind.max_duration = Some(random.within(20, 32)));
}

fn max_distance(day: &mut Day, random: &mut Random) {
    each_type(day, |kind| kind.max_distance = Some(random.within(16, 26)));
}

fn max_travel_time(day: &mut Day, random: &mut Random) {
    each_type(day, |kind| kind.max_travel_time = Some(random.within(16, 26)));
}

fn max_stops(day: &mut Day, random: &mut Random) {
    each_type(day, |kind| kind.max_stops = Some(2 + random.below(2) as u32));
}

fn fixed_costs(day: &mut Day, random: &mut Random) {
    each_type(day, |kind| kind.fixed_cost = Some(random.within(1, 25)));
}

fn duration_costs(day: &mut Day, random: &mut Random) {
    each_type(day, |kind| (kind.duration_cost, kind.distance_cost) = (1.0, random.within(0, 1)));
}

fn overtime(day: &mut Day, random: &mut Random) {
    each_type(day, |kind| (kind.regular_duration, kind.overtime_cost) = (Some(random.within(8, 20)), 2.0));
}

fn work_costs(day: &mut Day, random: &mut Random) {
    types(day, random);
    each_type(day, |kind| [kind.travel_time_cost, kind.service_time_cost] = [0; 2].map(|_| random.within(0, 2)));
}

fn owed_breaks(day: &mut Day, random: &mut Random) {
    if day.types[0].breaks.is_empty() {
        breaks(day, random);
    }
    day.breaks_always_owed = true;
}

/// Something must depend on time, and nothing may cost more for an hour than lateness does.
fn mind_time(day: &mut Day, random: &mut Random) {
    match random.below(3) {
        0 if day.orders.iter().all(|order| order.windows.is_empty()) => windows(day, random),
        1 if day.types.iter().all(|kind| kind.shift.is_none()) => shifts(day, random),
        _ => each_type(day, |kind| kind.duration_cost = 1.0),
    }
}

fn traffic(day: &mut Day, random: &mut Random) {
    let from = random.within(0, 12);
    day.periods = vec![(from, [2.0, 2.0, 0.5][random.below(3)], None), (from + random.within(4, 14), 1.0, None)];
    mind_time(day, random);
}

fn period_matrices(day: &mut Day, random: &mut Random) {
    if day.profiles[0].durations.is_none() {
        durations(day, random);
    }
    traffic(day, random);
    (day.periods[0].1, day.periods[0].2) = (1.0, Some(random.matrix(rows(day))));
}

fn rides(day: &mut Day, random: &mut Random) {
    if day.orders.iter().all(|order| order.deliver_to.is_none()) && random.below(4) > 0 && day.dimensions() == 1 {
        shipments(day, random);
    }
    if day.orders.iter().all(|order| order.windows.is_empty()) {
        windows(day, random);
    }
    for client in 0..CLIENTS {
        let limit = day.pickup_of(client).map_or(random.within(8, 30), |_| random.within(5, 14));
        day.orders[client].max_ride_time =
            (day.orders[client].deliver_to.is_none() && random.below(4) > 0).then_some(limit);
    }
}

fn rests(day: &mut Day, random: &mut Random) {
    each_type(day, |kind| kind.rest = Some(Rest::new(random.within(9, 15), random.within(2, 5))));
    mind_time(day, random);
}

/// A shipment has its pickup's label.
fn cargo(day: &mut Day, random: &mut Random) {
    for client in 0..CLIENTS {
        let label = [None, Some(0), Some(4), Some(4)][if client < 4 { random.below(4) } else { 1 }];
        day.orders[client].cargo = label.filter(|_| day.pickup_of(client).is_none());
    }
}

fn same_vehicle(day: &mut Day, random: &mut Random) {
    let first = random.below(CLIENTS) as u32;
    day.relations.push(Relation::new(RelationKind::SameVehicle, vec![first, (first + 2) % CLIENTS as u32]));
}

/// Its order agrees with that of the shipments.
fn in_order(day: &mut Day, random: &mut Random) {
    let clients = [&[1, 4][..], &[4, 0], &[3, 4, 2], &[2, 0]][random.below(4)];
    day.relations.push(Relation::new(RelationKind::InOrder, clients.to_vec()));
}

fn skills(day: &mut Day, random: &mut Random) {
    types(day, random);
    (day.types[0].skills, day.types[1].skills) = (vec![7, 70], vec![3, 7]);
    some_orders(day, random, |order, random| {
        order.skills = [&[7][..], &[70], &[3], &[70, 7]][random.below(4)].to_vec()
    });
}

fn allowed_types(day: &mut Day, random: &mut Random) {
    types(day, random);
    some_orders(day, random, |order, random| order.allowed_types = vec![random.below(3) as u32 / 2]);
}

fn pins(day: &mut Day, random: &mut Random) {
    day.types[0].count.get_or_insert(3);
    let fleet = day.fleet();
    for client in [0, 2, 4] {
        let (kind, number) = fleet[random.below(fleet.len())];
        day.orders[client].pin = Some((kind as u32, number));
    }
}

fn prizes(day: &mut Day, random: &mut Random) {
    some_orders(day, random, |order, random| order.prize = Some(random.within(0, 14)));
}

/// A shipment joins by its pickup's label.
fn groups(day: &mut Day, random: &mut Random) {
    for (client, label) in [(3, 9), (4, 9), (1, [9, 2][random.below(2)]), (2, 2)] {
        day.orders[client].group = Some(label).filter(|_| day.pickup_of(client).is_none());
    }
}

fn allow_unserved(day: &mut Day, random: &mut Random) {
    (day.allow_unserved, day.vehicles) = (true, Some(1 + random.below(2)));
    some_orders(day, random, |order, random| order.priority = random.below(3) as u32);
    let order = &mut day.orders[random.below(CLIENTS)];
    match random.below(4) {
        0 => order.skills = vec![99],
        1 => order.demand.iter_mut().for_each(|amount| *amount = 40.0),
        2 => order.windows = vec![[0.0, 1.0]],
        _ => {}
    }
}

fn epoch(day: &mut Day, random: &mut Random) {
    if day.orders.iter().all(|order| order.windows.is_empty()) {
        windows(day, random);
    }
    day.epoch = 3.9e9;
}
