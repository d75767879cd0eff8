//! Traffic, rules and vehicles' states in a stored problem, and in the plans for it.

use serde_json::{Value, json};

use crate::support::{Folder, refused};

/// Two vans at 0 on a line, and jobs 1, 2 and 3 at 100, 200 and 300.
fn day() -> Value {
    let matrix: Vec<Vec<_>> = (0..4_u32).map(|from| (0..4).map(|to| 100 * from.abs_diff(to)).collect()).collect();
    let jobs = [1, 2, 3].map(|id| json!({"id": id, "location_index": id, "delivery": [1]}));
    let vehicles = [7, 8].map(|id| json!({"id": id, "start_index": 0, "end_index": 0, "capacity": [9]}));
    json!({"tourcut": {"version": 1}, "vehicles": vehicles, "jobs": jobs, "matrices": {"car": {"durations": matrix}}})
}

/// What a check says of van 7 serving 3, 2 and 1.
fn checked(day: &Value) -> Value {
    let folder = Folder::new();
    folder.write("a.json", day.to_string()).write("p.json", r#"{"routes": [{"vehicle": 7, "clients": [3, 2, 1]}]}"#);
    serde_json::from_str(&folder.run("check a.json p.json --format json").out).unwrap()
}

fn with(pointer: &str, key: &str, value: Value) -> Value {
    let mut day = day();
    day.pointer_mut(pointer).unwrap()[key] = value;
    day
}

#[test]
fn each_rule_binds() {
    assert_eq!(checked(&day())["valid"], true);
    let mut mixed = with("/jobs/0", "tourcut", json!({"cargo": "fish"}));
    mixed["jobs"][1]["tourcut"] = json!({"cargo": "flowers"});
    let cases = [
        (with("/jobs/0", "tourcut", json!({"max_ride_time": 499})), "8 min 20 s"),
        (mixed, "flowers"),
        (with("/tourcut", "relations", json!([{"type": "in_order", "tasks": [1, "job-3"]}])), "client 1"),
    ];
    for (day, word) in cases {
        let faults = &checked(&day)["faults"];
        assert!(faults.as_array().unwrap().len() == 1 && faults[0].as_str().unwrap().contains(word), "{faults}");
    }
    let limited = checked(&with("/jobs/0", "tourcut", json!({"max_ride_time": 500})));
    assert_eq!(limited["routes"][0]["stops"][3]["ride_time"], 500);
}

#[test]
fn a_period_slows_the_usual_times_or_has_its_own() {
    let shift = |periods| {
        let mut day = with("/tourcut", "periods", periods);
        day["jobs"][2]["time_windows"] = json!([[0, 450]]);
        checked(&day)["routes"][0]["stops"][1]["arrival"].clone()
    };
    let halved = (0..4_u32).map(|from| (0..4).map(|to| 50 * from.abs_diff(to)).collect::<Vec<_>>()).collect::<Vec<_>>();
    assert_eq!(shift(json!([{"from": 0, "slowdown": 1.5}])), 450);
    assert_eq!(shift(json!([{"from": 0, "durations": {"car": halved}}])), 150);
}

#[test]
fn a_plan_with_rests_reads_back_from_every_format() {
    let mut day = with("/vehicles/0", "tourcut", json!({"rest": {"after_driving": 250, "duration": 60}}));
    day["vehicles"].as_array_mut().unwrap().pop();
    let folder = Folder::new();
    folder.write("a.json", day.to_string());
    for (format, plan) in [("json", "p.json"), ("vroom", "v.json"), ("csv", "p.csv"), ("xlsx", "p.xlsx")] {
        folder.ok(&format!("solve a.json --iterations 50 --format {format} -o {plan}"));
        let route = &folder.json(&format!("check a.json {plan}"))["routes"][0];
        let rests = route["stops"].as_array().unwrap().iter().filter(|stop| stop["type"] == "rest");
        assert_eq!((rests.count(), &route["duration"]), (2, &json!(720)), "{format}");
    }
}

#[test]
fn a_break_is_always_owed_only_in_a_file_written_for_vroom() {
    let mut day = with("/vehicles/0", "breaks", json!([{"id": 1, "service": 5, "time_windows": [[9000, 9000]]}]));
    day["jobs"][2]["time_windows"] = json!([[0, 300]]);
    assert_eq!(checked(&day)["routes"][0]["duration"], 9005);
    let folder = Folder::new();
    let stored = folder.write("a.json", day.to_string()).ok("convert a.json").out;
    assert_eq!(checked(&serde_json::from_str(&stored).unwrap())["routes"][0]["duration"], 9005);
    day["tourcut"]["rules"] = json!({});
    assert_eq!(checked(&day)["routes"][0]["duration"], 600);
}

#[test]
fn the_end_any_is_any_depot() {
    let mut day = with("/tourcut", "depots", json!([{"location_index": 0}, {"location_index": 3}]));
    day["vehicles"] = json!([{"id": 1, "capacity": [9], "tourcut": {"start": 0, "end": "any"}}]);
    let folder = Folder::new();
    assert_eq!(folder.write("a.json", day.to_string()).json("solve a.json --iterations 50")["cost"], 300);
}

#[test]
fn a_bad_rule_is_refused_by_its_place() {
    let relation = |tasks| ("/tourcut", "relations", json!([{"type": "same_vehicle", "tasks": tasks}]));
    let periods = |periods| ("/tourcut", "periods", periods);
    let cases = [
        (relation(json!([1, 9])), "tourcut.relations[0].tasks[1] is 9, which is no task's id"),
        (relation(json!([1, "1"])), "tourcut.relations[0].tasks[1] is \"1\", which the relation has already"),
        (periods(json!([{"from": 5}, {"from": 5}])), "tourcut.periods[1] is from 5, which is not after"),
        (periods(json!([{"from": 5, "slowdown": 0}])), "tourcut.periods[0].slowdown is 0; it must be a number above 0"),
        (periods(json!([{"from": 5, "durations": {"car": [[0]]}}])), "tourcut.periods[0].durations.car has 1 rows"),
        (periods(json!([{"from": 5, "durations": {"bike": [[0]]}}])), "nor durations for the profile \"car\""),
        (("/vehicles/0", "tourcut", json!({"rest": {"after_driving": 0, "duration": 5}})), "rest.after_driving is 0"),
        (
            ("/vehicles/0", "tourcut", json!({"rest": {"after_driving": 5}})),
            "vehicles[0].tourcut.rest.duration is missing",
        ),
        (("/jobs/0", "tourcut", json!({"maxRideTime": 5})), "write it as max_ride_time"),
        (("/jobs/0", "max_ride_time", json!(5)), "write it as tourcut.max_ride_time"),
        (("/tourcut", "states", json!([{"vehicle": 9}])), "tourcut.states[0].vehicle is \"9\", which names no vehicle"),
    ];
    cases
        .into_iter()
        .for_each(|((pointer, key, value), message)| refused(with(pointer, key, value).to_string(), message));
    let mut shared = with("/tourcut", "relations", json!([{"type": "in_order", "tasks": [1, 2]}]));
    let end = json!({"id": 1, "location_index": 1});
    shared["shipments"] = json!([{"pickup": end, "delivery": end}]);
    refused(shared.to_string(), "write its kind too, as in \"pickup-1\"");
}

#[test]
fn a_plan_after_a_breakdown_reads_back_from_every_format() {
    let folder = Folder::new();
    let mut day = with("/tourcut", "states", json!([{"vehicle": 7, "out_of_service": true, "location_index": 2}]));
    day["tourcut"]["clock"] = false.into();
    folder
        .write("a.json", day.to_string())
        .write("start.json", r#"{"routes": [{"vehicle": 7, "clients": [1, 3, 2]}]}"#);
    let solve =
        |start: &str, now: u32| format!("solve a.json --start {start} --now {now} --iterations 50 --bound none");
    let routes = folder.json(&solve("start.json", 200))["routes"].take();
    let types: Vec<_> = routes[0]["stops"].as_array().unwrap().iter().map(|stop| &stop["type"]).collect();
    assert_eq!(types, ["start", "client", "position", "transfer", "transfer"]);
    for (format, plan) in [("json", "p.json"), ("vroom", "v.json"), ("csv", "p.csv"), ("xlsx", "p.xlsx")] {
        folder.ok(&format!("{} --format {format} -o {plan}", solve("start.json", 200)));
        assert_eq!(folder.json(&format!("check a.json {plan}"))["routes"], routes, "{format}");
        assert_eq!(folder.json(&solve(plan, 210))["routes"][0], routes[0], "{format}");
    }
    folder.fails(&format!("{} -o p.sol", solve("start.json", 200)), 2, ".sol can't say where a vehicle is");
}
