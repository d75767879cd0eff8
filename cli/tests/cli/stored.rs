//! `convert`: any problem is stored in VROOM's JSON, and read back as it was.

use tourcut::arrays::{self, Array, Rows};
use tourcut::{MatrixKind, Metric, Options, Problem, Rounding, RouteEnds, table};
use tourcut_files::{Input, Labels, write};

use crate::exercise::read;
use crate::support::Folder;

const INF: f64 = f64::INFINITY;
const KINDS: [MatrixKind; 3] = [MatrixKind::Distance, MatrixKind::Duration, MatrixKind::Cost];

/// Four clients, two depots and three vehicle types, with every array but the locations.
fn with_every_array() -> Problem<'static> {
    let mut problem =
        Problem::from_points(3, &(1..=12).map(|x| f64::from(x) / 7.0).collect::<Vec<_>>(), &[0.0; 6]).unwrap();
    let arrays: &[(Array, usize, &[f64])] = &[
        (Array::Demand, 0, &[0.0, 1.5, 0.0, 2.0]),
        (Array::Demand, 1, &[0.0, 0.1, 0.0, 3.0]),
        (Array::Pickup, 0, &[0.0, 1.0, 4.0, 0.0]),
        (Array::Pickup, 1, &[0.0, 0.0, 0.3, 0.0]),
        (Array::ServiceTime, 0, &[1.0, 0.0, 2.5, 3.0]),
        (Array::SetupTime, 0, &[0.0, 4.0, 0.0, 1.0]),
        (Array::TypeServiceTime, 1, &[1.0, 9.0, 0.0, 3.0]),
        (Array::TypeSetupTime, 2, &[2.0, 4.0, 0.0, 0.0]),
        (Array::TimeWindow, 0, &[1.0, INF, 2.0, 30.0, 0.0, INF, 0.5, 0.5]),
        (Array::LatenessCost, 0, &[INF, 0.25, INF, 0.0]),
        (Array::ReleaseTime, 0, &[0.0, 1e-3, 0.0, 0.0]),
        (Array::Prize, 0, &[7.0, INF, 8.0, 0.0]),
        (Array::Priority, 0, &[3.0, 1000.0, 101.0, 0.0]),
        (Array::Group, 0, &[-1.0, 6.0, -1.0, 6.0]),
        (Array::DepotWindow, 0, &[0.0, INF, 3.0, 900.0]),
        (Array::Count, 0, &[2.0, INF, 0.0]),
        (Array::Start, 0, &[1.0, -2.0, -1.0]),
        (Array::End, 0, &[-1.0, 0.0, -2.0]),
        (Array::Capacity, 0, &[9.0, INF, 5.0]),
        (Array::Capacity, 1, &[4.0, 4.5, INF]),
        (Array::Shift, 0, &[1.0, 800.0, 0.0, INF, 5.0, INF]),
        (Array::MaxDuration, 0, &[INF, 70.0, arrays::UNSET]),
        (Array::MaxDistance, 0, &[INF, 99.5, INF]),
        (Array::MaxTravelTime, 0, &[80.0, INF, INF]),
        (Array::MaxStops, 0, &[3.0, 4.0, 9.0]),
        (Array::FixedCost, 0, &[0.0, 0.1, 5.0]),
        (Array::DistanceCost, 0, &[1.0, 1.0 / 3.0, 0.0]),
        (Array::DurationCost, 0, &[0.0, 0.7, 0.0]),
        (Array::TravelTimeCost, 0, &[1.0, 0.0, 1e-7]),
        (Array::ServiceTimeCost, 0, &[0.5, 1.0 / 7.0, 0.0]),
        (Array::RegularDuration, 0, &[INF, 60.0, INF]),
        (Array::OvertimeCost, 0, &[0.0, 2.0, 0.0]),
        (Array::Speed, 0, &[2.5, arrays::UNSET, 1.234_567]),
        (Array::Profile, 0, &[1.0, 0.0, 1.0]),
        (Array::MaxTrips, 0, &[2.0, INF, INF]),
        (Array::ReloadTime, 0, &[6.0, 0.0, 0.0]),
        (Array::ClientWindows, 0, &[1.0, 40.0, 50.0, 1.0, 60.0, INF]),
        (Array::ClientSkills, 0, &[0.0, 0.0, 1.0, 1.0]),
        (Array::VehicleSkills, 0, &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0]),
        (Array::AllowedTypes, 0, &[1.0, 0.0, 1.0, 1.0, 3.0, 1.0]),
        (Array::Pins, 0, &[1.0, 0.0, 1.0, 3.0, 1.0, 41.0]),
        (Array::Shipments, 0, &[2.0, 0.0]),
        (Array::ReloadDepots, 0, &[0.0, 1.0, 0.0, 0.0]),
        (Array::Breaks, 0, &[0.0, 15.0, 0.0, 0.0, 2.0, 30.0]),
        (Array::BreakWindows, 0, &[0.0, 5.0, 10.0, 0.0, 20.0, 25.0, 2.0, 1.0, INF]),
        (Array::MaxRideTime, 0, &[40.0, INF, INF, 0.5]),
        (Array::Cargo, 0, &[-1.0, 1.0, 0.0, 1.0]),
        (Array::Rest, 0, &[270.0, 45.0, INF, 0.0, 9.5, 0.0]),
        (Array::Periods, 0, &[10.0, 1.5, 20.5, 1.0, 30.0, 0.9]),
        (Array::SameVehicle, 0, &[0.0, 1.0, 0.0, 3.0]),
        (Array::InOrder, 0, &[1.0, 3.0, 1.0, 2.0]),
        (Array::Delays, 0, &[0.0, 1.0, 7.5]),
        (Array::VehiclePoints, 0, &[1.0, 3.0, 0.5, 1.0, 3.0, -2.0, 1.0, 3.0, 0.0]),
        (Array::OutOfService, 0, &[1.0, 3.0]),
        (Array::BreakMaxLoad, 0, &[INF, 1.0, INF]),
        (Array::BreakMaxLoad, 1, &[INF, INF, 2.0]),
    ];
    arrays.iter().for_each(|&(array, index, values)| problem.set_array(array, index, values).unwrap());
    problem.set_depot_vehicles(&[3, 1]).unwrap();
    let rules = &mut problem.rules;
    (rules.capacity, rules.vehicles, rules.fixed_cost, rules.speed) = (11.0, Some(4), 0.3, 2.0);
    (rules.route_ends, rules.metric, rules.rounding) = (RouteEnds::Any, Metric::Manhattan, Rounding::Dimacs);
    (rules.max_duration, rules.max_stops, rules.allow_unserved, rules.backhauls) = (500.0, Some(9), true, true);
    rules.breaks_always_owed = true;
    problem
}

fn matrix(size: usize, seed: usize) -> Vec<f64> {
    let entry = |at: usize| if at == 1 { INF } else { (at * seed) as f64 / 3.0 };
    (0..size * size).map(|at| if at % (size + 1) == 0 { 0.0 } else { entry(at) }).collect()
}

/// All that a problem says. The rows of a list may come in any order.
fn contents(problem: &Problem<'_>) -> Vec<String> {
    let mut contents = vec![format!("{:?} {:?}", problem.rules, problem.depot_vehicles())];
    contents.extend((0..problem.clients()).map(|client| format!("{:?}", problem.client_point(client))));
    contents.extend((0..problem.depots()).map(|depot| format!("{:?}", problem.depot_point(depot))));
    contents.extend(
        (0..problem.profiles()).map(|profile| format!("{:?}", KINDS.map(|kind| problem.matrix(profile, kind)))),
    );
    contents.extend((0..3).map(|period| format!("{:?}", [0, 1].map(|profile| problem.period_matrix(period, profile)))));
    for entry in arrays::ENTRIES {
        for index in 0..problem.array_indices(entry.array) {
            let mut rows: Vec<_> =
                problem.array(entry.array, index).chunks(entry.columns.len()).map(|row| format!("{row:?}")).collect();
            if entry.rows == Rows::List && ![Array::Breaks, Array::InOrder, Array::VehiclePoints].contains(&entry.array)
            {
                rows.sort();
            }
            contents.push(format!("{} {index} {rows:?}", entry.name));
        }
    }
    contents
}

#[test]
fn every_array_rule_and_matrix_survives() {
    let (mut points, mut located) = (with_every_array(), with_every_array());
    points.set_profile_matrix(1, MatrixKind::Duration, &matrix(6, 1)).unwrap();
    located.set_array(Array::ClientLocation, 0, &[2.0, 2.0, 0.0, 1.0]).unwrap();
    located.set_array(Array::DepotLocation, 0, &[1.0, 1.0]).unwrap();
    (located.rules.metric, located.rules.allow_unserved) = (Metric::Euclidean, false);
    for (seed, (profile, kind)) in [0, 1].into_iter().flat_map(|profile| KINDS.map(|kind| (profile, kind))).enumerate()
    {
        located.set_profile_matrix(profile, kind, &matrix(3, seed + 1)).unwrap();
    }
    located.set_array(Array::VehicleLocations, 0, &[1.0, 3.0, 2.0]).unwrap();
    located.set_period_matrix(1, 0, &matrix(3, 11)).unwrap();
    located.set_period_matrix(2, 1, &matrix(3, 13)).unwrap();
    // A new array or rule fails here until the format holds it.
    for entry in arrays::ENTRIES {
        assert!(located.array_indices(entry.array) > 0, "{}", entry.name);
    }
    for entry in table::ENTRIES.iter().filter(|entry| entry.key > 100) {
        assert_ne!(entry.get(&points.rules, &Options::default()), entry.default_value(), "{}", entry.name);
    }
    for problem in [points, located] {
        let ids = ["Süd", "0", "a\"b", "007", "12", "=x"].map(String::from).to_vec();
        let mut text = Vec::new();
        write::stored::problem(&mut text, &Input::from_problem(&problem, ids.clone(), Labels::default()), &problem)
            .unwrap();
        let back = read(&text).unwrap_or_else(|error| panic!("{error}\n{}", String::from_utf8_lossy(&text)));
        let (found, expected) = (contents(&back.problem().unwrap()), contents(&problem));
        found.iter().zip(&expected).for_each(|(found, expected)| assert_eq!(found, expected));
        assert_eq!((found.len(), (0..6).map(|node| back.id_text(node)).collect()), (expected.len(), ids));
    }
}

#[test]
fn a_converted_file_gives_the_same_routes_with_no_flags() {
    let folder = Folder::new();
    folder.write("fleet.vrp", include_str!("seeds/vrplib/fleet.vrp"));
    let problems = [
        "town.vrp --route-ends open --fixed-cost 2.5",
        "two-depots.txt",
        "deliveries.csv --capacity 45 --speed 0.5 --max-duration 150",
        "roads-stops.csv --matrix roads.csv --capacity 15",
        "board.tsp --capacity 9 --depot 5",
        "fleet.vrp --pin 3=3",
        "vroom-day.json",
    ];
    for problem in problems {
        folder.ok(&format!("convert {problem} -o stored.json"));
        let [before, after] =
            [problem, "stored.json"].map(|file| folder.json(&format!("solve {file} --iterations 200")));
        assert_eq!((&before["routes"], &before["cost"]), (&after["routes"], &after["cost"]), "{problem}");
        assert_eq!(folder.ok("convert stored.json").out, folder.read("stored.json"), "{problem}");
    }
}
