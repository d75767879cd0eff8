//! `check`, and routes and tours as input.

use crate::support::{Folder, SMALL, groups};

#[test]
fn check_accepts_what_solve_writes_for_each_sample() {
    let folder = Folder::new();
    let cases = [
        ("town.vrp", "", "json csv sol"),
        ("town.vrp", "--unit-demands --capacity 7 --rounding none --route-ends open --fixed-cost 2.5", "json csv sol"),
        ("deliveries.csv", "--capacity 45 --speed 0.5 --max-duration 150", "json csv sol"),
        ("two-depots.txt", "--route-ends any", "json csv"),
        ("roads-stops.csv", "--matrix roads.csv --capacity 15", "json csv sol"),
        ("roads.csv", "--max-stops 3", "json"),
        ("board.tsp", "--capacity 9 --depot 5", "json sol"),
    ];
    for (file, flags, formats) in cases {
        let solve = format!("solve {file} {flags} --iterations 2000");
        let cost = &folder.json(&solve)["cost"];
        for format in formats.split(' ') {
            folder.ok(&format!("{solve} --output plan.{format}"));
            assert_eq!(&folder.json(&format!("check {file} plan.{format} {flags}"))["cost"], cost, "{solve} {format}");
        }
    }
}

#[test]
fn each_fault_is_named_with_the_files_ids() {
    let json = |more: &str, clients: &str| format!(r#"{{{more} "routes": [{{"clients": [{clients}]}}, [4]]}}"#);
    let cases = [
        ("Route #1: 1\nRoute #2: 2 3\n".into(), "route 2 loads 12; the capacity is 10"),
        ("Route #1: 1 2\n".into(), "no route visits client 4"),
        ("Route #1: 1 2\nRoute #2: 3 4\n".into(), "route 2 names the unknown client 4 on line 2"),
        ("Route #1: 1 2\nRoute #2: 3\nCost 59\n".into(), "the stated cost is 59, but the routes cost 60"),
        ("route,id\n1,2\n1,3\n2,4\n3,2\n".into(), "route 3 visits client 2 again"),
        (json("", "2, 3, 9"), "route 1 names the unknown client \"9\""),
        (json("", "2, 1, 3"), "route 1 names the depot \"1\" as a client"),
        (json(r#""cost": 60.01,"#, "2, 3"), "the stated cost is 60.01"),
        (json(r#""lower_bound": 61,"#, "2, 3"), "the stated lower bound 61 is above"),
    ];
    let folder = Folder::new();
    for (plan, fault) in cases {
        let run = folder.write("plan", &plan).run("check small.vrp plan");
        assert!(run.status == 1 && run.out.contains(fault) && run.out.ends_with(" 1 fault\n"), "{plan}\n{}", run.out);
    }
}

#[test]
fn a_stated_cost_may_be_rounded_to_its_digits() {
    let folder = Folder::new();
    folder.write("a.vrp", SMALL.replace("EUC", "EXACT").replace("-20", "-20.0635"));
    for (cost, status) in [("60", 0), ("60.13", 0), ("60.12", 0), ("60.11", 1), ("60.000", 1)] {
        folder.write("a.sol", format!("Route #1: 1 2\nRoute #2: 3\nCost: {cost}\n"));
        assert_eq!(folder.run("check a.vrp a.sol").status, status, "{cost}");
    }
}

#[test]
fn a_planners_csv_is_ordered_by_its_stop_column() {
    let folder = Folder::new();
    folder.write("a.csv", "Vehicle;Stop;Customer\nvan;2;2\ntruck;1;4\nvan;1,5;3\n");
    assert_eq!(folder.json("check small.vrp a.csv")["routes"][0]["clients"], serde_json::json!([3, 2]));
    folder.fails("check two-depots.txt a.csv", 2, "line 4: route 1 does not say which of the 2 depots it leaves");
}

#[test]
fn the_search_starts_from_given_routes() {
    let folder = Folder::new();
    folder.ok("solve town.vrp --iterations 20000 --output good.json");
    let cost = |arguments: &str| folder.json(arguments)["cost"].as_f64().unwrap();
    let good = cost("check town.vrp good.json");
    assert!(cost("solve town.vrp --iterations 0") > good);
    assert!(cost("solve town.vrp --iterations 0 --start good.json") <= good);

    assert_eq!(groups(&folder.write("a.sol", "Route #1: 2 3\n").json("solve small.vrp --start a.sol")), "2 3 | 4");
    folder.write("a.sol", "Route #1: 9\n").fails("solve small.vrp --start a.sol", 2, "unknown client 9");
    folder.write("a.json", r#"{"routes": [[2], [3, 2]]}"#).fails("solve small.vrp --start a.json", 2, "client 2");
}

#[test]
fn the_callers_tour_is_the_one_that_is_cut() {
    let folder = Folder::new();
    let solve = "solve a.csv --capacity 2 --method itp --tour-file order";
    // Pairing the neighbours would cost 44, but this tour keeps them apart.
    folder.write("a.csv", "x,y\n0,0\n10,0\n11,0\n0,10\n0,11\n");
    for order in ["2\n4\n3\n5\n", "TOUR_SECTION\n1 2 4 3 5\n-1\nEOF\n", r#"{"order": [2, 4, 1, 3, 5]}"#] {
        let solution = folder.write("order", order).json(solve);
        assert!(solution["cost"].as_f64().unwrap() > 70.0 && solution["tour"].is_null(), "{solution}");
    }
    folder.write("order", "2 4 3").fails(solve, 2, "the tour leaves out client 5");
    folder.write("order", "2 4\n2").fails(solve, 2, "line 2: the tour visits client 2 twice");
}
