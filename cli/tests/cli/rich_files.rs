//! PyVRP's sections, Solomon's and Li and Lim's files, LKH's additions, and the `.sol` files of each.

use serde_json::json;
use tourcut::{Array, Terminal};

use crate::exercise::read;
use crate::support::{Folder, SMALL, open_cost, refused};

const FLEET: &str = include_str!("seeds/vrplib/fleet.vrp");
const SOLOMON: &str = include_str!("seeds/solomon/windows.txt");
const LI_LIM: &str = include_str!("seeds/solomon/shipments.txt");

fn with_sections(sections: &str) -> String {
    SMALL.replace("EOF", &format!("{sections}\nEOF"))
}

#[test]
fn vehicles_that_are_alike_become_one_type_and_keep_their_numbers() {
    let input = read(FLEET.as_bytes()).unwrap();
    let problem = input.problem().unwrap();
    let types = problem.types();
    let facts: Vec<_> = types.iter().map(|kind| (kind.count, kind.start, kind.capacity[0], kind.fixed_cost)).collect();
    assert_eq!(facts, [(Some(2), Terminal::Depot(0), 5.0, Some(100.0)), (Some(1), Terminal::Depot(1), 9.0, Some(7.0))]);
    assert_eq!(
        ["1", "2", "3", "4"].map(|name| input.find_vehicle(name)),
        [Some((0, 0)), Some((1, 0)), Some((0, 1)), None]
    );
    assert_eq!(problem.array(Array::AllowedTypes, 0), [0.0, 0.0, 1.0, 0.0, 2.0, 1.0]);
    assert_eq!(problem.array(Array::DepotWindow, 0), [0.0, 500.0, 0.0, 500.0]);
    assert_eq!(problem.array(Array::Prize, 0)[2..], [f64::INFINITY, 3.0]);
}

#[test]
fn a_plan_with_vehicles_and_a_reload_survives_each_format() {
    let folder = Folder::new();
    folder.write("a.vrp", FLEET);
    // 100 + 20 + 40 with a reload, 7 + 2 * 20, and a prize of 3.
    let solution = folder.json("solve a.vrp");
    assert_eq!((&solution["cost"], &solution["unserved"][0]["id"]), (&json!(210), &json!(6)));
    assert_eq!(solution["unserved"][0]["reason"], "prize");
    let route = solution["routes"].as_array().unwrap().iter().find(|route| route["vehicle"] != 2).unwrap();
    let stops: Vec<_> =
        route["stops"].as_array().unwrap().iter().map(|stop| json!([stop["id"], stop["type"], stop["load"]])).collect();
    let expected =
        json!([[1, "start", [5]], [3, "client", [0]], [1, "reload", [5]], [4, "client", [0]], [1, "end", [0]]]);
    assert_eq!((json!(stops), &route["clients"]), (expected, &json!([3, 4])));
    assert_eq!(folder.ok("solve a.vrp --format sol").out, "Route #1: 2 0 3\nRoute #2: 4\nRoute #3:\nCost 210\n");
    for format in ["json", "sol", "vroom"] {
        folder.ok(&format!("solve a.vrp --format {format} -o plan"));
        assert_eq!(folder.json("check a.vrp plan")["cost"], 210, "{format}");
        assert_eq!(folder.json("solve a.vrp --start plan --iterations 0")["cost"], 210, "{format}");
    }
}

#[test]
fn route_k_of_a_sol_file_belongs_to_vehicle_k() {
    let folder = Folder::new();
    folder.write("a.vrp", FLEET);
    let cases = [
        ("Route #1:\nRoute #2: 4\nRoute #3: 2 0 3\nCost: 210000", 0, ""),
        ("Route #2: 4\nRoute #3: 2 0 3\nCost: 211000", 1, "the stated cost is 211000"),
        ("Route #1: 4\nRoute #2: 2 0 3", 1, "vehicle 1 loads 8; the capacity is 5"),
        ("Route #1: 2 1 3\nRoute #2: 4", 1, "reloads at depot 2, where its vehicle may not"),
        ("Route #4: 2 0 3\nRoute #2: 4", 1, "unknown vehicle"),
    ];
    for (routes, status, message) in cases {
        let run = folder.write("a.sol", routes).run("check a.vrp a.sol");
        assert!(run.status == status && run.out.contains(message), "{routes}: {}{}", run.out, run.err);
    }
    folder.write("a.json", r#"{"routes": [{"clients": [5]}]}"#).fails(
        "check a.vrp a.json",
        2,
        "does not name its vehicle",
    );
}

#[test]
fn vehicles_that_differ_only_in_their_depot_are_named_too() {
    let folder = Folder::new();
    folder.write("a.vrp", SMALL.replace("1\n-1", "1\n4\n-1\nVEHICLES_DEPOT_SECTION\n1 4\n2 1"));
    let route = &folder.json("solve a.vrp")["routes"][0];
    assert_eq!((&route["vehicle"], &route["start_depot"], &route["stops"]), (&json!(2), &json!(1), &json!(null)));
    folder.ok("solve a.vrp -o a.sol");
    assert!(folder.read("a.sol").starts_with("Route #1:\nRoute #2: "));
    assert_eq!(folder.json("check a.vrp a.sol")["cost"], 20);
}

#[test]
fn sections_follow_their_nodes_wherever_the_depot_is() {
    let sections = "TIME_WINDOW_SECTION\n1 1 10\n2 2 20\n3 3 30\n4 4 40\nBACKHAUL_SECTION\n1 6\n2 7\n3 0\n4 8\n\
        MUTUALLY_EXCLUSIVE_GROUP_SECTION\n1 1 4\nVEHICLES_RELOAD_DEPOT_SECTION\n1 3\nVEHICLES_MAX_RELOADS : 2";
    let input = read(with_sections(sections).replace("1\n-1", "3\n-1").as_bytes()).unwrap();
    let problem = input.problem().unwrap();
    assert_eq!(problem.array(Array::TimeWindow, 0), [1.0, 10.0, 2.0, 20.0, 4.0, 40.0]);
    assert_eq!(problem.array(Array::DepotWindow, 0), [3.0, 30.0]);
    assert_eq!(
        (problem.array(Array::Pickup, 0), problem.array(Array::Group, 0)),
        (&[6.0, 7.0, 8.0][..], &[0.0, -1.0, 0.0][..])
    );
    assert_eq!((&problem.types()[0].reload_depots, problem.types()[0].max_trips), (&vec![0], Some(3)));
}

#[test]
fn check_names_each_lateness_with_its_size() {
    let folder = Folder::new();
    folder.write("a.txt", SOLOMON.replace("4 0 50", "4 0 5")).write("a.sol", "Route #1: 1 2\nRoute #2: 3\n");
    let run = folder.run("check a.txt a.sol");
    assert!(run.status == 1 && run.out.contains(", 5 late") && run.out.contains(", 2 late"), "{}", run.out);
}

#[test]
fn solomon_and_li_and_lim_files_are_solved() {
    let folder = Folder::new();
    let solution = folder.write("a.txt", SOLOMON).json("solve a.txt --fixed-cost 100");
    assert_eq!((&solution["name"], &solution["cost"]), (&json!("small"), &json!(264)));
    assert!(solution["routes"].as_array().unwrap().iter().any(|route| route["clients"] == json!([2, 1])));
    // Only one shipment fits on board, so the vehicle goes out twice.
    let route = &folder.write("a.txt", LI_LIM).json("solve a.txt --vehicles 1")["routes"][0];
    assert_eq!((&route["clients"], &route["cost"]), (&json!([2, 1, 3, 4]), &json!(80)));
    assert_eq!([&route["stops"][1]["type"], &route["stops"][2]["type"]], ["pickup", "delivery"]);

    let rows = LI_LIM.lines().skip(1).map(|row| row.split(' ').map(|word| word.parse().unwrap()).collect::<Vec<i32>>());
    let id = |node: i32| if node == 0 { 0 } else { node + 1 };
    let coords: String = rows.clone().map(|row| format!("{} {} {}\n", row[0] + 1, row[1], row[2])).collect();
    let ends: String = rows
        .map(|row| {
            format!("{} {} {} {} {} {} {}\n", row[0] + 1, row[3], row[4], row[5], row[6], id(row[7]), id(row[8]))
        })
        .collect();
    let file = format!(
        "TYPE: PDPTW\nCAPACITY: 10\nEDGE_WEIGHT_TYPE: EXACT_2D\nNODE_COORD_SECTION\n{coords}PICKUP_AND_DELIVERY_SECTION\n{ends}DEPOT_SECTION\n1\nEOF"
    );
    let orders = |file: &str| read(file.as_bytes()).unwrap().problem().unwrap().orders();
    assert_eq!(orders(&file), orders(LI_LIM));
}

#[test]
fn faults_in_rich_files_are_refused_with_their_lines() {
    let cases = [
        (FLEET, "3 0 10\n", "3 20 10\n", "line 23: the window of node 3 ends at 10, before it starts at 20"),
        (FLEET, "VEHICLES: 3", "VEHICLES: 4", "has 3 rows, but VEHICLES on line 4 is 4"),
        (
            FLEET,
            "2 2\n3 1\nVEHICLES_F",
            "2 5\n3 1\nVEHICLES_F",
            "line 47: VEHICLES_DEPOT_SECTION puts a vehicle at node 5",
        ),
        (FLEET, "2 5 6", "2 5 9", "line 63: vehicle 2 names 9, which is no node"),
        (FLEET, "VEHICLES: 3", "CAPACITY: 3", "line 4: there is a CAPACITY_SECTION too"),
        (FLEET, "1 5\n2 9\n3 5", "1 5 1\n2 9 1\n3 5 1", "a node has 1 loads, and a vehicle 2 capacities"),
        (SMALL, "CVRP", "VRPTW", "no TIME_WINDOW_SECTION, which its TYPE calls for"),
        (
            SMALL,
            "EOF",
            "MUTUALLY_EXCLUSIVE_GROUP_SECTION\n1 2 3\n2 3",
            "line 21: node 3 is in the group on line 20 too",
        ),
        (SOLOMON, "60 70 1", "60 70", "line 13: the row has 6 values; it must have 7"),
        (SOLOMON, "60 70", "80 70", "line 13: the window of node 3 ends at 70"),
        (SOLOMON, "0 0 0 0 0 200 0\n", "", "line 10: the depot, node 0, must have the first row"),
        (LI_LIM, "1 0 4\n", "1 0 1\n", "line 5: node 3 names the delivery 1, but that node's row on line 3 does not"),
        (LI_LIM, "5 0 -6", "5 0 -5", "line 5: pickup 3 has the demand 6 and its delivery -5"),
        (LI_LIM, "4 5 0 -6 0 200 1 3 0\n", "", "node 3 names the delivery 4, which is not among the nodes"),
    ];
    cases.iter().for_each(|(file, from, to, message)| refused(file.replace(from, to), message));
    Folder::new().write("a.vrp", FLEET).fails(
        "solve a.vrp --depot 1",
        2,
        "starts, ends or reloads at 2, so it must be a depot",
    );
}

#[test]
fn lkhs_distances_and_keywords_mean_what_they_do_there() {
    let cost =
        |header: &str, point: &str| open_cost(format!("{header}\nNODE_COORD_SECTION\n1 0 0\n2 {point}\nEOF"), &[0]);
    assert_eq!(cost("EDGE_WEIGHT_TYPE: FLOOR_2D", "3.3 4.4"), 5.0);
    assert_eq!(cost("EDGE_WEIGHT_TYPE: EUC_2D\nSCALE: 1000", "1 1"), 1414.0);
    // One and a half degrees of a circle of radius 6,378,388 are 166,985.8.
    assert_eq!(cost("EDGE_WEIGHT_TYPE: GEOM", "1.5 0"), 166_986.0);
    assert_eq!(open_cost("EDGE_WEIGHT_FORMAT: LOWER_ROW\nEDGE_WEIGHT_SECTION\n1 2 3\nEOF", &[1, 0]), 5.0);
    let input = read(with_sections("SALESMEN: 2\nSCALE: 10\nDISTANCE: 50\nSERVICE_TIME: 1").as_bytes()).unwrap();
    let problem = input.problem().unwrap();
    assert_eq!(
        (problem.rules.vehicles, problem.rules.max_duration, problem.service_times()[0]),
        (Some(2), 500.0, 10.0)
    );
    let both = "VEHICLES: 1\nDISTANCE: 50\nVEHICLES_MAX_DURATION_SECTION\n1 1000";
    refused(with_sections(both), "give only one of the two");
    refused(SMALL.replace("DIMENSION : 4\n", "").replace("EOF", ""), "no DIMENSION and no EOF; it may be cut off");
    Folder::new().write("a.vrp", with_sections("VEHICLES_MAX_DISTANCE: 39")).fails("solve a.vrp", 1, "order 4:");
}

#[test]
fn cordeaus_other_types_are_read() {
    let input = read(b"0 2 2 1\n0 10\n0 0 0 0 0 0 0\n1 1 1 0 5 1 1 1\n2 2 2 0 6 1 1 1\n").unwrap();
    assert_eq!((input.id_text(0), input.problem().unwrap().demands()), ("0".into(), &[5.0, 6.0][..]));
    let input = read(include_bytes!("seeds/cordeau/windows.txt")).unwrap();
    let problem = input.problem().unwrap();
    assert_eq!(problem.array(Array::TimeWindow, 0), [0.0, 50.0, 10.0, 60.0]);
    assert_eq!(
        (problem.array(Array::Capacity, 0), problem.array(Array::Start, 0)),
        (&[10.0, 8.0][..], &[0.0, 1.0][..])
    );
}

#[test]
fn published_solutions_pass_with_their_quirks() {
    let folder = Folder::new();
    folder.write("exact.vrp", SMALL.replace("EUC", "EXACT").replace("-20", "-20.0635"));
    for (cost, status) in [("60.127006", 0), ("60.127100", 1)] {
        folder.write("a.sol", format!("Route #1: 1 2\nRoute #2: 3\nCost {cost}\n"));
        assert_eq!(folder.run("check exact.vrp a.sol").status, status, "{cost}");
    }
    folder.write("a.vrp", SMALL.replace("1\n-1", "3\n-1"));
    for (routes, is_lkh) in [("0 1\nRoute 2 : 3", true), ("1 2\nRoute 2 : 3", false)] {
        let run = folder.write("a.sol", format!("Route 1 : {routes}\n")).ok("check a.vrp a.sol --format json");
        assert!(run.out.contains("\"clients\": [1, 2]") && run.err.contains("LKH") == is_lkh, "{}{}", run.out, run.err);
    }
}

#[test]
fn a_tour_file_is_taken_by_solve_and_by_check() {
    let folder = Folder::new();
    folder.ok("tour board.tsp --iterations 20 -o best.tour");
    let length = folder.json("tour board.tsp --iterations 20")["length"].clone();
    assert_eq!(folder.json("check board.tsp best.tour")["cost"], length);
    assert!(folder.json("solve board.tsp --capacity 9 --method itp --tour-file best.tour")["tour"].is_null());
}

#[cfg(target_os = "linux")]
#[test]
fn every_reader_ends_with_a_message_when_memory_runs_out() {
    let rows = |row: &dyn Fn(usize) -> String| (1..=600_000).map(row).collect::<String>();
    let folder = Folder::new();
    folder.write(
        "a.vrp",
        format!(
            "EDGE_WEIGHT_TYPE: EUC_2D\nVEHICLES_ALLOWED_CLIENTS_SECTION\n{}",
            rows(&|id| format!("{id} 1 2 3 4\n"))
        ),
    );
    folder.write("a.txt", format!("2 10 1\n0 0 0 0 0 9 0 0 0\n{}", rows(&|id| format!("{id} 1 1 0 0 9 0 0 0\n"))));
    folder.write("a.json", format!("{{\"jobs\": [{}0]}}", rows(&|id| format!("{{\"id\": {id}}},"))));
    folder.write("plan.json", format!("{{\"routes\": [{}[]]}}", rows(&|id| format!("{{\"clients\": [{id}]}},"))));
    let run = |kilobytes: usize, arguments: &str| {
        let script = format!("ulimit -v {kilobytes} && exec \"$0\" {arguments}");
        std::process::Command::new("sh")
            .args(["-c", &script, env!("CARGO_BIN_EXE_tourcut")])
            .current_dir(&folder.0)
            .output()
            .unwrap()
    };
    let enough_to_start = (1..200).map(|step| 4000 * step).find(|&cap| run(cap, "--version").status.success()).unwrap();
    for arguments in ["solve a.vrp", "solve a.txt", "solve a.json", "check small.vrp plan.json"] {
        let output = run(enough_to_start + 8000, arguments);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && message.contains("not enough memory"), "{arguments}: {message}");
    }
}

#[test]
fn nothing_of_a_problem_may_follow_its_eof() {
    use crate::support::SMALL;
    for rest in ["SERVICE_TIME_SECTION\n2 5\n", "A remark\nDISTANCE: 9\n", "5 1 1\n"] {
        refused(format!("{SMALL}{rest}"), "comes after EOF");
    }
    let folder = Folder::new();
    folder.write("a.vrp", format!("{SMALL}EOF\nRoute #1: 1 2\nRoute #2: 3\nCost 60\n"));
    assert_eq!(folder.json("solve a.vrp --iterations 50")["cost"], 60);
}

#[test]
fn listed_vehicles_start_at_the_first_depot_unless_a_section_says_otherwise() {
    let file = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 100 0\n3 101 0\n\
        DEMAND_SECTION\n1 0\n2 0\n3 1\nCAPACITY_SECTION\n1 5\nDEPOT_SECTION\n1\n2\nEOF\n";
    let folder = Folder::new();
    assert_eq!(folder.write("a.vrp", file).json("solve a.vrp --iterations 50")["cost"], 202);
    folder.write("a.vrp", file.replace("DEPOT_SECTION", "VEHICLES_DEPOT_SECTION\n1 2\nDEPOT_SECTION"));
    assert_eq!(folder.json("solve a.vrp --iterations 50")["cost"], 2);
}

#[test]
fn other_sections_may_repeat_what_the_shipments_section_says() {
    let file = "TYPE: PDPTW\nDIMENSION: 3\nCAPACITY: 5\nEDGE_WEIGHT_TYPE: EUC_2D\nSERVICE_TIME: 1\n\
        NODE_COORD_SECTION\n1 0 0\n2 3 4\n3 6 8\nTIME_WINDOW_SECTION\n1 0 99\n2 0 50\n3 0 60\n\
        PICKUP_AND_DELIVERY_SECTION\n1 0 0 99 0 0 0\n2 2 0 50 1 0 3\n3 -2 0 60 1 2 0\nDEPOT_SECTION\n1\nEOF\n";
    assert_eq!(Folder::new().write("a.vrp", file).json("solve a.vrp --iterations 50")["routes"][0]["duration"], 22);
    refused(file.replace("3 0 60", "3 0 61"), "differ in time-window");
    refused(file.replace("TIME: 1", "TIME: 2"), "differ in service-time");
}
