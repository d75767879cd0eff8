//! Changing a plan that is under way: `--now`, locks, pins, quotes, and orders that can't be served or are cancelled.

use serde_json::{Value, json};

use crate::support::{Folder, SMALL};

/// Two vehicles at 0 on a line, and a job that delivers 1 at each of the `places`. Its id is its place.
fn day(places: &[i32]) -> String {
    let all = [&[0], places].concat();
    let matrix: Vec<Vec<_>> = all.iter().map(|from| all.iter().map(|to| from.abs_diff(*to)).collect()).collect();
    let jobs: Vec<_> = places
        .iter()
        .zip(1..)
        .map(|(place, row)| json!({"id": place, "location_index": row, "delivery": [1]}))
        .collect();
    let vehicles =
        [7, 8].map(|id| json!({"id": id, "start_index": 0, "end_index": 0, "capacity": [3], "time_window": [0, 9000]}));
    json!({"vehicles": vehicles, "jobs": jobs, "matrix": matrix}).to_string()
}

/// A folder with that day, and a poor plan for 100, 200 and 300.
fn folder(places: &[i32]) -> Folder {
    let plan = json!({"routes": [{"vehicle": 8, "clients": [300, 100]}, {"vehicle": 7, "clients": [200]}]});
    let folder = Folder::new();
    folder.write("day.json", day(places)).write("plan.json", plan.to_string());
    folder
}

fn clients(solution: &Value, vehicle: u32) -> Value {
    let route = solution["routes"].as_array().unwrap().iter().find(|route| route["vehicle"] == vehicle);
    route.map_or(json!([]), |route| route["clients"].clone())
}

#[test]
fn goods_on_board_stay_and_nothing_new_starts_before_now() {
    let folder = folder(&[100, 200, 300, 50]);
    let solution = folder.json("solve day.json --start plan.json --now 350");
    assert_eq!((clients(&solution, 8), clients(&solution, 7)), (json!([300, 100]), json!([200])));
    assert_eq!((&solution["unserved"][0]["id"], &solution["moved"]), (&json!(50), &json!(0)));

    // Each format carries the times, so that a second change finds the same past.
    for format in ["json", "vroom"] {
        folder.write("late.json", json!({"routes": []}).to_string());
        folder.ok(&format!("solve day.json --start late.json --now 1000 --format {format} -o late.json"));
        folder.ok("check day.json late.json");
        let solution = folder.json("solve day.json --start late.json --now 1001");
        let mut departures = solution["routes"].as_array().unwrap().iter().map(|route| &route["stops"][0]["departure"]);
        assert!(departures.len() == 2 && departures.all(|time| time == 1000), "{solution}");
    }
}

#[test]
fn locks_pins_and_the_cost_of_a_move_hold_orders_on_their_vehicles() {
    let folder = folder(&[100, 200, 300]);
    let cost = |flags: &str| folder.json(&format!("solve day.json --start plan.json {flags}"))["cost"].clone();
    assert_eq!(
        ["", "--lock 1", "--lock 8=2", "--move-cost 401", "--move-cost 399"].map(cost),
        [600, 1000, 800, 1000, 600]
    );
    let solution = folder.json("solve day.json --pin 100=8 --pin 300=7");
    assert_eq!((clients(&solution, 8), &solution["cost"]), (json!([100]), &json!(800)));
    assert!(folder.run("check day.json plan.json --pin 200=8").out.contains("pinned to another vehicle"));
    folder.fails("solve day.json --pin 100=9", 2, "no vehicle has that name");
    folder.fails("solve day.json --start plan.json --lock 9=1", 2, "no route of the plan has that vehicle");
    folder.fails("solve day.json --lock 1", 2, "--lock needs a plan");
}

#[test]
fn balance_evens_out_the_stops() {
    let folder = folder(&[100, 101, 102, 103]);
    let sizes = |flags: &str| {
        let solution = folder.json(&format!("solve day.json {flags}"));
        [7, 8].map(|vehicle| clients(&solution, vehicle).as_array().unwrap().len()).into_iter().max()
    };
    assert_eq!(["", "--balance stops"].map(sizes), [Some(3), Some(2)]);
}

#[test]
fn a_quote_tells_the_cost_the_vehicle_and_the_time_or_why_not() {
    let folder = folder(&[100, 200, 300, 350]);
    let quote = &folder.json("quote day.json plan.json")["quotes"][0];
    assert_eq!([&quote["id"], &quote["cost"], &quote["vehicle"], &quote["stops"][0]["start"]], [350, 100, 8, 350]);
    assert!(folder.ok("quote day.json plan.json --order 350").out.starts_with("Order 350 adds 100: vehicle 8, stop "));
    let run = folder.run("quote day.json plan.json --now 10");
    assert!(run.status == 1 && run.out.starts_with("Order 350 does not fit: "), "{}{}", run.out, run.err);
    folder.fails("quote day.json plan.json --order 100", 2, "client 100 is on a route already");
}

#[test]
fn a_cancelled_order_is_dropped_only_when_asked() {
    let folder = folder(&[100, 200]);
    folder.fails("solve day.json --start plan.json", 2, "--drop-cancelled drops them: \"300\"");
    let solution = folder.json("solve day.json --start plan.json --drop-cancelled --lock 1");
    assert_eq!((clients(&solution, 8), clients(&solution, 7)), (json!([100]), json!([200])));
    folder.write("plan.json", folder.read("plan.json").replace(":7", ":6"));
    folder.fails("solve day.json --start plan.json --drop-cancelled", 2, "unknown vehicle \"6\"");
}

#[test]
fn an_error_lists_every_order_that_cannot_be_served_and_names_the_way_out() {
    let folder = Folder::new();
    let run = folder.write("a.vrp", SMALL).run("solve a.vrp --capacity 4.5");
    let lines: Vec<_> = run.err.lines().collect();
    assert!(run.status != 0 && lines[0].contains("--allow-unserved"), "{}", run.err);
    assert!(
        lines.len() == 4 && lines[2].starts_with("  order 3: ") && lines[3].starts_with("  order 4: "),
        "{}",
        run.err
    );
    let solution = folder.json("solve --allow-unserved a.vrp --capacity 4.5");
    assert_eq!((&solution["cost"], &solution["unserved"][1]["reason"]), (&json!(10), &json!("capacity")));
    folder.fails("solve vroom-day.json --allow-unserved=no", 2, "order 6: ");
}

#[test]
fn names_of_vehicles_mean_nothing_to_a_problem_that_lists_none() {
    let folder = Folder::new();
    let plan = json!({"routes": [{"vehicle": 101, "clients": [2, 3]}, {"vehicle": "Ann", "clients": [4]}]});
    folder.write("plan.json", plan.to_string());
    assert_eq!(folder.json("check small.vrp plan.json --vehicles 2")["cost"], 60);
    assert_eq!(folder.json("solve small.vrp --start plan.json --vehicles 2")["cost"], 60);
}

const ORDERS: &str = "id,type,x,y,window,service_min\ndepot,depot,0,0,,\nA,delivery,5.6,0,09:00-09:00,10\n";
const ONE_VAN: &str = "--distance-unit km --speed 60km/h --vehicles 1 --capacity inf --iterations 500";

#[test]
fn a_bare_hour_for_now_is_a_time_of_day_where_the_sheet_has_such() {
    let folder = Folder::new();
    folder.write("a.csv", ORDERS.replace("09:00-09:00", "09:00-18:00"));
    folder.write("none.json", json!({"routes": []}).to_string());
    let run = |now: &str| {
        let run = folder.ok(&format!("solve a.csv {ONE_VAN} --start none.json --format json --now {now}"));
        let solution: Value = serde_json::from_str(&run.out).unwrap();
        (solution["routes"][0]["stops"][0]["departure"].as_f64().unwrap(), run.err.contains("warning: --now"))
    };
    let flags = ["11:00", "11", "10.20", "690", "690 --time-unit min"];
    assert_eq!(flags.map(run), [(660.0, false), (660.0, true), (620.0, true), (690.0, true), (690.0, false)]);
}

#[test]
fn a_vehicle_whose_last_order_is_cancelled_is_still_out() {
    let folder = Folder::new();
    folder.write("a.csv", format!("{ORDERS}B,delivery,10,0,13:00-15:00,10\n"));
    folder.write("b.csv", format!("{ORDERS}C,pickup,7,0,,5\n"));
    for (format, plan) in [("json", "p.json"), ("vroom", "v.json"), ("csv", "p.csv")] {
        folder.ok(&format!("solve a.csv {ONE_VAN} --format {format} -o {plan}"));
        let later = |now: &str| format!("solve b.csv {ONE_VAN} --start {plan} --drop-cancelled --now {now}");
        assert_eq!(folder.json(&later("12:55"))["routes"][0]["clients"], json!(["A", "C"]), "{format}");
        assert_eq!(folder.run(&later("13:25")).status, 1, "{format}");
    }
}

/// The van leaves at 08:54.4 and is out for 41.2 minutes. From 08:54 it would pass its limit.
#[test]
fn times_that_a_table_has_rounded_are_made_exact_again() {
    let (folder, flags) = (Folder::new(), format!("a.csv {ONE_VAN} --max-duration 41.5min"));
    folder.write("a.csv", format!("{ORDERS}B,delivery,10.6,0,09:05-12:00,10\n"));
    let morning = folder.json(&format!("solve {flags}"));
    for plan in ["p.csv", "p.xlsx"] {
        folder.ok(&format!("solve {flags} -o {plan}"));
        folder.ok(&format!("solve {flags} --start {plan} --now 09:20 -o later.json"));
        folder.ok("check a.csv later.json --distance-unit km --speed 60km/h --max-duration 41.5min");
        let later: Value = serde_json::from_str(&folder.read("later.json")).unwrap();
        assert_eq!(later["routes"][0]["stops"], morning["routes"][0]["stops"], "{plan}");
    }
}

#[test]
fn a_vroom_answer_whose_duration_has_a_cost_passes_its_check() {
    let vehicle = json!({"id": 1, "start_index": 0, "end_index": 0, "tourcut": {"duration_cost": 10}});
    let job = json!({"id": 1, "location_index": 1, "time_windows": [[50, 50]]});
    let day = json!({"vehicles": [vehicle], "jobs": [job], "matrix": [[0, 10], [10, 0]], "tourcut": {"version": 1}});
    let folder = Folder::new();
    folder.write("day.json", day.to_string()).ok("solve day.json --format vroom -o answer.json");
    assert_eq!(folder.json("check day.json answer.json")["cost"], 220);
}

#[test]
fn a_pin_can_not_take_goods_off_a_vehicle() {
    let folder = folder(&[100, 200, 300]);
    folder.fails("solve day.json --start plan.json --now 50 --pin 100=7", 2, "pinned to another vehicle");
}

#[test]
fn a_vehicle_whose_orders_are_all_cancelled_must_first_come_back() {
    let (folder, header) = (Folder::new(), "id,type,x,y,window\ndepot,depot,0,0,\n");
    folder
        .write("a.csv", format!("{header}B,,60,0,10:00-10:00\n"))
        .write("b.csv", format!("{header}C,,1,0,08:00-18:00\n"));
    folder.write("fleet.csv", "id,speed\nann,60km/h\n");
    let flags = "--distance-unit km --fleet fleet.csv --iterations 500";
    folder.ok(&format!("solve a.csv {flags} -o p.json"));
    let departure = |now: &str| {
        let solution = folder.json(&format!("solve b.csv {flags} --start p.json --drop-cancelled --now {now}"));
        solution["routes"][0]["stops"][0]["departure"].clone()
    };
    assert_eq!(["08:30", "09:55"].map(departure), [510, 660]);
}

/// The van could not be at B before 09:20, but the dispatcher knows that it was.
#[test]
fn a_time_that_is_typed_into_a_table_stays() {
    let folder = Folder::new();
    let orders = "id,type,x,y,window,service_min\ndepot,depot,0,0,,\nA,,20,0,09:00-09:00,10\nB,,30,0,09:00-12:00,10\n";
    folder.write("a.csv", orders).ok(&format!("solve a.csv {ONE_VAN} -o p.csv"));
    folder.write("p.csv", folder.read("p.csv").replace("09:20", "09:19"));
    let solution = folder.json(&format!("solve a.csv {ONE_VAN} --start p.csv --now 09:25"));
    assert_eq!(solution["routes"][0]["stops"][2]["start"], 559);
}
