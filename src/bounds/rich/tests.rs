//! The bound of a rich problem against its optimum, found by passing every plan through the check.

use super::*;
use crate::bounds::tests::pick;
use crate::model::{Instance, Routes};
use crate::rng::Rng;
use crate::{Array, Break, Halt, HaltKind, MatrixKind, NO_DEPOT, Order, Problem, Rounding, Route, RouteEnds};
use crate::{Solver, Terminal, VehicleType};

fn random_order(rng: &mut Rng, has: &[bool], types: usize, epoch: f64) -> Order {
    let mut order = Order { demand: vec![rng.below(5) as f64, rng.below(4) as f64], ..Order::default() };
    order.service_time = pick(rng, &[1.0, 2.5, 6.0]);
    let window = |rng: &mut Rng| {
        let early = epoch + rng.below(50) as f64;
        [early, early + pick(rng, &[0.0, 8.0, 30.0])]
    };
    order.windows = (0..usize::from(has[0]) * (1 + usize::from(has[1]))).map(|_| window(rng)).collect();
    let mut sometimes = |feature: usize| has[feature] && rng.below(2) == 0;
    let drawn: Vec<bool> = (0..10).map(&mut sometimes).collect();
    order.lateness_cost = drawn[2].then_some(0.3);
    order.prize = drawn[3].then(|| pick(rng, &[0.0, 4.0, 15.0]));
    order.group = drawn[4].then(|| rng.below(2) as u32);
    order.pickup = if drawn[5] { vec![rng.below(7) as f64, 0.5] } else { vec![] };
    order.allowed_types = if drawn[6] { vec![rng.below(types) as u32] } else { vec![] };
    order.release_time = if drawn[7] { epoch + 9.0 } else { 0.0 };
    order.setup_time = if drawn[8] { 2.0 } else { 0.0 };
    order
}

fn random_type(rng: &mut Rng, has: &[bool], depots: usize, epoch: f64) -> VehicleType {
    let terminal = |rng: &mut Rng| {
        let depot = Terminal::Depot(rng.below(depots) as u32);
        pick(rng, &[Terminal::Any, depot, depot, Terminal::None])
    };
    let mut kind = VehicleType { start: terminal(rng), end: terminal(rng), ..VehicleType::default() };
    kind.count = pick(rng, &[None, Some(1), Some(2)]);
    kind.capacity = vec![pick(rng, &[6.0, 9.0, f64::INFINITY]), pick(rng, &[4.0, 20.0])];
    kind.fixed_cost = Some(pick(rng, &[0.0, 3.0, 20.0]));
    kind.distance_cost = pick(rng, &[1.0, 1.0, 0.5, 2.0, 0.0]);
    kind.max_stops = pick(rng, &[None, None, Some(2)]);
    kind.shift = has[0].then(|| [epoch + pick(rng, &[0.0, 5.0]), epoch + pick(rng, &[60.0, 99.0])]);
    if has[9] {
        [kind.duration_cost, kind.travel_time_cost, kind.service_time_cost] =
            [0; 3].map(|_| pick(rng, &[0.0, 1.0, 0.4]));
    }
    kind.speed = (has[10] && !has[15]).then(|| pick(rng, &[0.5, 2.0]));
    kind.max_duration = has[11].then(|| pick(rng, &[25.0, 45.0]));
    if has[12] {
        (kind.reload_depots, kind.max_trips) = (vec![rng.below(depots) as u32], pick(rng, &[None, Some(2)]));
    }
    kind.breaks = if has[13] { vec![Break { duration: 3.0, ..Break::default() }] } else { vec![] };
    kind.profile = if has[15] { rng.below(2) as u32 } else { 0 };
    kind
}

fn random_problem(rng: &mut Rng) -> Problem<'static> {
    let has: Vec<bool> = (0..20).map(|feature| rng.below(if feature == 0 { 2 } else { 5 }) == 0).collect();
    let (clients, depots, types) = (1 + rng.below(4), 1 + rng.below(2), 1 + rng.below(2));
    let (nodes, epoch) = (clients + depots, if has[0] { pick(rng, &[0.0, 3.9e9]) } else { 0.0 });
    let coords: Vec<f64> = (0..2 * nodes).map(|_| 0.7 * rng.below(15) as f64).collect();
    let mut problem = Problem::from_points(2, &coords[..2 * clients], &coords[2 * clients..]).unwrap();
    let matrix = |rng: &mut Rng| -> Vec<f64> {
        let entry = |cell| {
            if cell % (nodes + 1) == 0 { 0.0 } else { pick(rng, &[0.0, 1.0, 3.0, 4.0, 9.0, 14.0, f64::INFINITY]) }
        };
        (0..nodes * nodes).map(entry).collect()
    };
    if has[14] || has[15] {
        problem = Problem::from_matrix(depots, &matrix(rng)).unwrap();
    } else {
        problem.rules.rounding = pick(rng, &[Rounding::None, Rounding::Nearest, Rounding::Dimacs, Rounding::Down]);
    }
    if has[15] {
        let kind = pick(rng, &[MatrixKind::Distance, MatrixKind::Duration, MatrixKind::Cost]);
        problem.set_profile_matrix(1, kind, &matrix(rng)).unwrap();
    }
    let mut orders: Vec<Order> = (0..clients).map(|_| random_order(rng, &has, types, epoch)).collect();
    if has[16] && clients > 1 {
        (orders[0].demand, orders[0].pickup, orders[0].deliver_to) = (vec![0.0; 2], vec![4.0, 1.0], Some(1));
        (orders[1].demand, orders[1].pickup, orders[1].group) = (vec![0.0; 2], vec![], None);
    }
    problem.set_orders(&orders).unwrap();
    problem.set_vehicle_types(&(0..types).map(|_| random_type(rng, &has, depots, epoch)).collect::<Vec<_>>()).unwrap();
    if has[0] && has[17] {
        problem.set_array(Array::DepotWindow, 0, &[epoch + 2.0, epoch + 80.0].repeat(depots)).unwrap();
    }
    (problem.rules.allow_unserved, problem.rules.backhauls) = (has[18], has[19]);
    problem.rules.route_ends = pick(rng, &[RouteEnds::Own, RouteEnds::Any]);
    problem.rules.vehicles = pick(rng, &[None, None, Some(2)]);
    problem
}

/// For each set of clients and each type, the cheapest valid route that keeps its shipments in order.
fn cheapest_routes(problem: &Problem<'_>, solver: &mut Solver) -> Vec<Vec<Option<(f64, Routes<'static>)>>> {
    let (clients, depots, types) = (problem.clients() as u32, problem.depots() as u32, problem.types());
    let mut sequences: Vec<Vec<u32>> = (0..clients).map(|client| vec![client]).collect();
    for index in 0.. {
        let Some(sequence) = sequences.get(index).cloned() else { break };
        sequences
            .extend((0..clients).filter(|next| !sequence.contains(next)).map(|next| [&sequence[..], &[next]].concat()));
    }
    let mut best = vec![vec![None::<(f64, Routes<'static>)>; types.len()]; 1 << clients];
    for (sequence, (number, kind)) in
        sequences.iter().flat_map(|sequence| types.iter().enumerate().map(move |kind| (sequence, kind)))
    {
        let choices = |terminal| match terminal {
            Terminal::Any => (0..depots).map(Some).chain([None]).collect(),
            Terminal::Depot(depot) => vec![Some(depot)],
            Terminal::None => vec![None],
        };
        let set: usize = sequence.iter().map(|client| 1 << client).sum();
        // A reload may also come first or last, as a short cut.
        for reloads in 0..if kind.reload_depots.is_empty() { 1 } else { 2u32 << sequence.len() } {
            let halt = |position| Halt::new(position, HaltKind::Reload(kind.reload_depots[0]));
            let halts: Vec<Halt> = (0..5).filter(|position| reloads >> position & 1 == 1).map(halt).collect();
            for (start, end) in choices(kind.start)
                .into_iter()
                .flat_map(|start| choices(kind.end).into_iter().map(move |end| (start, end)))
            {
                let (mut routes, route) = (Routes::new(), Route::new(start.unwrap_or(NO_DEPOT), end, sequence));
                routes.push_route(Route { vehicle_type: number as u32, halts: &halts, ..route }).unwrap();
                let Ok(report) = solver.check(problem, &routes) else { continue };
                let is_broken = report
                    .violations()
                    .iter()
                    .any(|violation| violation.route.is_some() || violation.kind == crate::ViolationKind::Shipment);
                let cost = report.prices()[0].cost;
                if !is_broken && best[set][number].as_ref().is_none_or(|best| cost < best.0) {
                    best[set][number] = Some((cost, routes));
                }
            }
        }
    }
    best
}

/// For each set of clients, the cheapest valid plan that serves just those.
fn cheapest_plans(problem: &Problem<'_>) -> Vec<Option<(f64, Routes<'static>)>> {
    let mut solver = Solver::new();
    let singles = cheapest_routes(problem, &mut solver);
    let (mut best, mut open) = (vec![None::<(f64, Routes<'static>)>; singles.len()], vec![(0, 0, Routes::new())]);
    while let Some((served, last, plan)) = open.pop() {
        let report = solver.check(problem, &plan).unwrap();
        if report.violations().is_empty() && best[served].as_ref().is_none_or(|best| report.cost < best.0) {
            best[served] = Some((report.cost, plan.clone()));
        }
        for set in (last + 1..singles.len()).filter(|set| set & served == 0) {
            for (_, route) in singles[set].iter().flatten() {
                let mut longer = plan.clone();
                longer.push_route(route.route(0)).unwrap();
                open.push((served | set, set, longer));
            }
        }
    }
    best
}

#[test]
fn no_bound_exceeds_the_optimum() {
    let (workspace, mut shares, mut count) = (Workspace::default(), [0.0; 2], 0.0);
    for seed in 0..500 {
        let problem = random_problem(&mut Rng::new(seed));
        let plans = cheapest_plans(&problem);
        // Under allow-unserved, a plan is measured against those that serve the same.
        let rank = |(cost, routes): &&(f64, Routes<'_>)| {
            (if problem.rules.allow_unserved { -(routes.order().len() as i32) } else { 0 }, cost.to_bits())
        };
        let Some((optimum, routes)) = plans.iter().flatten().min_by_key(rank) else { continue };
        let instance = Instance::new(&problem, &workspace).unwrap();
        let goal = Goal { routes, cost: *optimum, known: None, enough: f64::INFINITY, effort: 0.1 };
        let bounds = [None, Some(Budget::UNLIMITED)].map(|strong| {
            bound(instance.rich.as_ref().unwrap(), &goal, strong, &workspace, Budget::UNLIMITED).unwrap().unwrap()
        });
        assert!(bounds[0] <= bounds[1] && bounds[1] <= *optimum, "seed {seed}: {bounds:?}, {optimum}");
        if *optimum > 0.0 {
            (shares, count) = ([shares[0] + bounds[0] / optimum, shares[1] + bounds[1] / optimum], count + 1.0);
        }
    }
    // Loose bounds would pass whatever their faults.
    assert!(count > 200.0 && shares[0] > 0.5 * count && shares[1] > 0.8 * count, "{shares:?} of {count}");
}
