//! VROOM's JSON, in and out.

use serde_json::{Value, json};

use crate::support::{Folder, refused};

const DAY: &str = include_str!("seeds/vroom/matrices.json");

fn answer(folder: &Folder, problem: &Value, flags: &str) -> Value {
    let run = folder.write("a.json", problem.to_string()).ok(&format!("solve a.json --format vroom {flags}"));
    folder.write("answer.json", &run.out);
    serde_json::from_str(&run.out).unwrap()
}

/// One vehicle at row 0, and a job at row 1 that is 100 s and 2 km away.
fn one_job(vehicle: Value, job: Value) -> Value {
    let mut day = json!({"vehicles": [vehicle], "jobs": [job], "matrices": {"car": {"durations": [[0, 100], [100, 0]], "distances": [[0, 2000], [2000, 0]]}}});
    for (list, key, value) in
        [("vehicles", "id", 5), ("vehicles", "start_index", 0), ("jobs", "id", 9), ("jobs", "location_index", 1)]
    {
        day[list][0][key] = value.into();
    }
    day
}

#[test]
fn each_cost_and_limit_means_what_it_does_in_vroom() {
    let cases = [
        (json!({}), json!({"service": 50}), Ok(100)),
        (json!({"end_index": 0, "costs": {"fixed": 7, "per_hour": 7200, "per_km": 10}}), json!({}), Ok(447)),
        (
            json!({"type": "b", "costs": {"per_task_hour": 3600}}),
            json!({"setup": 1, "service": 20, "service_per_type": {"a": 9, "b": 30}}),
            Ok(131),
        ),
        (
            json!({"type": "b", "costs": {"per_task_hour": 3600}}),
            json!({"setup": 1, "setup_per_type": {"b": 4}}),
            Ok(104),
        ),
        // The inverse of the factor keeps two decimals.
        (json!({"speed_factor": 3}), json!({}), Ok(33)),
        (json!({"max_travel_time": 99}), json!({}), Err("reach")),
        (json!({"max_distance": 1999}), json!({}), Err("reach")),
        (json!({"skills": [4]}), json!({"skills": [4, 4_000_000_000u32]}), Err("skills")),
        (json!({"capacity": [3, 3]}), json!({"amount": [1, 4]}), Err("capacity")),
        (json!({"capacity": [0]}), json!({}), Ok(100)),
        (
            json!({"time_window": [3_900_000_000u32, 3_900_009_000u32]}),
            json!({"time_windows": [[0, 3_900_000_099u32]]}),
            Err("window"),
        ),
    ];
    let folder = Folder::new();
    for (vehicle, job, expected) in cases {
        let day = one_job(vehicle, job);
        let answer = answer(&folder, &day, "");
        let found =
            answer["unassigned"][0]["reason"].as_str().map_or(Ok(answer["summary"]["cost"].as_i64().unwrap()), Err);
        assert_eq!(found, expected, "{day}");
        folder.ok("check a.json answer.json");
    }
    let mut day = one_job(json!({}), json!({}));
    day["matrices"]["car"]["costs"] = json!([[0, 42], [1, 0]]);
    assert_eq!(answer(&folder, &day, "")["summary"]["cost"], 42);
    day["matrix"] = day.as_object_mut().unwrap().remove("matrices").unwrap()["car"]["durations"].take();
    let summary = &answer(&folder, &day, "")["summary"];
    assert_eq!((&summary["cost"], &summary["distance"]), (&json!(100), &Value::Null));
}

#[test]
fn an_answer_has_vrooms_fields_and_the_bound() {
    let rest = json!({"id": 3, "description": "tea", "service": 10, "time_windows": [[1400, 1400]]});
    let vehicle = json!({"description": "\"van\"", "end_index": 0, "capacity": [9], "time_window": [1000, 2000], "breaks": [rest]});
    let job = json!({"description": "</b>", "location": [5.5, 52], "setup": 5, "service": 20, "priority": 8, "delivery": [2], "pickup": [3], "time_windows": [[1300, 1300]]});
    let answer = answer(&Folder::new(), &one_job(vehicle, job), "");
    let (route, summary) = (&answer["routes"][0], &answer["summary"]);
    let step = json!({"type": "job", "id": 9, "job": 9, "description": "</b>", "location": [5.5, 52], "location_index": 1, "setup": 5, "service": 20,
        "waiting_time": 0, "arrival": 1300, "duration": 100, "distance": 2000, "load": [3], "violations": []});
    assert_eq!((&answer["code"], &route["vehicle"], &route["description"]), (&json!(0), &json!(5), &json!("\"van\"")));
    assert_eq!(
        (&route["steps"][1], &route["steps"][2]["id"], &route["steps"][2]["description"]),
        (&step, &json!(3), &json!("tea"))
    );
    let totals = json!({"cost": 200, "setup": 5, "service": 30, "duration": 200, "distance": 4000, "priority": 8, "delivery": [2], "pickup": [3]});
    for (key, value) in totals.as_object().unwrap() {
        assert_eq!([&route[key], &summary[key]], [value; 2], "{key}");
    }
    assert!(summary["lower_bound"].as_u64().is_some_and(|bound| bound <= 200), "{summary}");
}

#[test]
fn jobs_and_both_ends_of_a_shipment_may_share_an_id() {
    let folder = Folder::new();
    let mut day: Value = serde_json::from_str(DAY).unwrap();
    day["matrices"]["car"]["durations"][2][1] = 16.into();
    assert_eq!(answer(&folder, &day, "")["summary"]["unassigned"], 0);
    let report = folder.json("check a.json answer.json").to_string();
    assert!(report.contains("\"pickup-1\"") && report.contains("\"delivery-1\""), "{report}");
}

#[test]
fn check_finds_what_is_wrong_with_an_answer() {
    let folder = Folder::new();
    let day =
        one_job(json!({"breaks": [{"id": 1, "time_windows": [[500, 600]]}]}), json!({"time_windows": [[0, 200]]}));
    let steps = |arrival: u32, has_break: bool| {
        let all = [
            json!({"type": "start", "arrival": 0}),
            json!({"type": "job", "id": 9, "arrival": arrival}),
            json!({"type": "break", "id": 1, "arrival": 500}),
        ];
        all[..2 + usize::from(has_break)].to_vec()
    };
    let cases = [
        (5, steps(100, true), 100, ""),
        (5, steps(100, true), 110, "the stated cost is 110"),
        (5, steps(90, true), 100, "is said to start client 9 at 00:02, which is 10 s too soon"),
        (5, steps(210, true), 100, "vehicle 5 reaches client 9 at 00:04, 10 s late; its window closes at 00:03"),
        (5, steps(100, false), 100, "takes none of its vehicle's breaks"),
        (6, steps(100, true), 100, "unknown vehicle \"6\""),
    ];
    for (vehicle, steps, cost, fault) in cases {
        let answer = json!({"code": 0, "summary": {"cost": cost}, "routes": [{"vehicle": vehicle, "steps": steps}]});
        let run =
            folder.write("a.json", day.to_string()).write("b.json", answer.to_string()).run("check a.json b.json");
        assert!(
            run.status == i32::from(!fault.is_empty()) && run.out.contains(fault),
            "{fault}: {}{}",
            run.out,
            run.err
        );
    }
}

#[test]
fn without_matrices_it_asks_for_a_speed_and_says_that_lines_are_straight() {
    let folder = Folder::new();
    // A tenth of a degree north is 11,119.5 m.
    let vehicle = json!({"id": 1, "start": [5, 52], "speed_factor": 0.5, "max_distance": 11_120, "costs": {"per_hour": 0, "per_km": 100}});
    let day = json!({"vehicles": [vehicle], "jobs": [{"id": 1, "location": [5, 52.1]}]});
    folder.write("a.json", day.to_string()).fails(
        "solve a.json",
        2,
        "--osrm or --valhalla, add matrices, or pass a speed",
    );
    folder.fails("solve a.json --speed 36", 2, "with its unit");
    let summary = &answer(&folder, &day, "--speed 0.01")["summary"];
    assert_eq!([&summary["distance"], &summary["duration"], &summary["cost"]], [11_120, 2224, 1112]);
    assert!(folder.ok("solve a.json --speed 0.01 -q").err.contains("straight lines"));
    folder.fails("solve vroom-day.json --speed 2", 2, "--speed can't be honoured");
}

#[test]
fn a_fault_names_its_place() {
    let cases = [
        ("[30, 90]", "[90, 30]", "jobs[0].time_windows[1] ends at 30, before it starts at 90"),
        ("[[0, 5], [30, 90]]", "[0, 5]", "jobs[0].time_windows[0] is 0; it must be a window"),
        ("[[0, 5], [30, 90]]", "[]", "jobs[0].time_windows is []"),
        (
            "\"time_windows\": [[0",
            "\"time_window\": [[0",
            "jobs[0] has \"time_window\", which would not be read; write it as time_windows",
        ),
        ("\"fixed\"", "\"per_stop\"", "vehicles[0].costs has the unknown field \"per_stop\""),
        ("\"type\": \"job\", \"id\": 1", "\"type\": \"job\", \"id\": 2", "vehicles[0].steps[0] names the job 2"),
        ("\"jobs\"", "\"options\": {\"c\": true}, \"jobs\"", "options.c asks for VROOM's plan mode"),
        (
            "\"jobs\"",
            "\"tourcut\": {\"version\": 2}, \"jobs\"",
            "tourcut.version is 2, but this tourcut reads version 1",
        ),
        ("\"delivery\": [1, 1]", "\"delivery\": [1]", "jobs[0].delivery has 1 numbers, but vehicles[0].capacity has 2"),
        ("\"delivery\": [1, 1]", "\"delivery\": [1, -1]", "jobs[0].delivery[1] is -1"),
        ("\"capacity\": [2, 2], ", "", "vehicles[1].capacity is missing"),
        ("\"id\": 8", "\"id\": 7", "vehicles[1] has the id 7, as vehicles[0] has"),
        ("\"id\": 8", "\"id\": \"8\"", "vehicles[1].id is \"8\"; it must be a whole number"),
        ("\"id\": 8", "\"id\": 8, \"id\": 9", "has the key \"id\" twice"),
        (
            "\"id\": 8",
            "\"id\": 8, \"profile\": \"bike\"",
            "vehicles[1] drives on the profile \"bike\", which has no matrices",
        ),
        ("\"end_index\": 1, ", "", "vehicles[1] has neither a start nor an end"),
        ("\"priority\": 4", "\"priority\": 101", "jobs[0].priority is 101"),
        (
            "\"location_index\": 2",
            "\"location_index\": 3",
            "shipments[0].pickup.location_index is 3, but the matrices have 3 rows",
        ),
        ("[11, 0, 15]", "[11, 0]", "matrices.car.durations[1] has 2 numbers"),
        ("[11, 0, 15]", "[11, 0, NaN]", "line 5: bad JSON at column"),
        ("[11, 0, 15]", "[11, 0, -1]", "matrices.car.durations[1][2] is -1"),
        ("\"distances\"", "\"costs\"", "vehicles[0].costs.per_km can't be honoured, since matrices.car.costs"),
        (", \"distances\": [[0, 100, 200], [110, 0, 150], [210, 160, 0]]", "", "matrices.car.distances is missing"),
    ];
    cases.iter().for_each(|(from, to, message)| refused(DAY.replace(from, to), message));
    (1..DAY.trim().len()).filter(|&end| DAY.is_char_boundary(end)).for_each(|end| refused(&DAY[..end], "bad JSON"));
    refused(format!("```json\n{DAY}```"), "remove the comment or code fence");
    refused(format!("{{\"jobs\": [{{\"id\": {}", "[".repeat(1_000_000)), "recursion limit");
    refused(format!("{{\"jobs\": [], \"mine\": {}", "[".repeat(1_000_000)), "it may be cut off");
    refused("{\"jobs\": {}}", "jobs is an object; it must be a list");
}

#[cfg(target_os = "linux")]
#[test]
fn an_oversize_file_is_refused_before_it_is_read() {
    let folder = Folder::new();
    let sparse = std::fs::File::options().write(true).open(folder.write("a.json", DAY).0.join("a.json")).unwrap();
    sparse.set_len(tourcut_files::MOST_JSON_BYTES + 1).unwrap();
    folder.fails("solve a.json", 2, "this JSON file is too large");
}

#[test]
fn the_steps_of_a_vehicle_are_the_routes_to_start_from() {
    let jobs = [1, 2].map(|id| json!({"id": id, "location_index": id}));
    let steps = [2, 1].map(|id| json!({"type": "job", "id": id}));
    let day = json!({"vehicles": [{"id": 1, "start_index": 0, "steps": steps}], "jobs": jobs, "matrix": [[0, 1, 2], [1, 0, 1], [2, 1, 0]]});
    let folder = Folder::new();
    assert_eq!(["--lock 1", ""].map(|flags| answer(&folder, &day, flags)["summary"]["cost"].clone()), [3, 2]);
}

#[test]
fn a_problem_from_another_format_is_answered_too() {
    let folder = Folder::new();
    for problem in ["small.vrp", "two-depots.txt", "deliveries.csv --capacity 45 --speed 30km/h"] {
        folder.ok(&format!("solve {problem} --iterations 50 --format vroom -o answer.json"));
        let answer: Value = serde_json::from_str(&folder.read("answer.json")).unwrap();
        assert_eq!(
            folder.json(&format!("check {problem} answer.json"))["cost"],
            answer["summary"]["cost"],
            "{problem}"
        );
    }
}

#[test]
fn fields_of_the_files_owner_are_passed_over_and_slips_are_refused() {
    let folder = Folder::new();
    let vehicle = json!({"name": "van", "startDescription": "yard", "state": 1, "start": [5, 52, 3], "costs": {"currency": "EUR"}});
    let job = json!({"_id": "x", "customer": {"id": [1]}, "type": 4, "time_window": null, "location": [5, 52.1, 0]});
    let mut day = one_job(vehicle, job);
    day["vehicles"][0]["steps"] = json!([{"type": "job", "id": 9, "service_after": 500}]);
    (day["options"], day["notes"]) = (json!({"g": true, "t": 2}), "x".repeat(100_000).into());
    assert_eq!(answer(&folder, &day, "")["summary"]["cost"], 100);
    let of_jobs = [
        ("timeWindows", "time_windows"),
        ("skill", "skills"),
        ("servcie", "service"),
        ("service_time", "service"),
        ("prioity", "priority"),
    ];
    for (key, right) in of_jobs {
        refused(
            one_job(json!({}), json!({key: 1})).to_string(),
            &format!("jobs[0] has \"{key}\", which would not be read; write it as {right},"),
        );
    }
    for (key, right) in
        [("time_windows", "time_window"), ("Capacity", "capacity"), ("max_stops", "max_tasks"), ("break", "breaks")]
    {
        refused(one_job(json!({key: 1}), json!({})).to_string(), &format!("write it as {right},"));
    }
    day["shipments"] = json!([{"time_windows": [[0, 1]]}]);
    refused(day.to_string(), "write it as pickup.time_windows or delivery.time_windows");
}

/// The expected steps are those of VROOM 1.15.
#[test]
fn a_route_with_no_start_or_no_end_has_that_step_at_a_task() {
    let folder = Folder::new();
    let mut day = one_job(json!({"capacity": [9]}), json!({"service": 7, "delivery": [2], "pickup": [3]}));
    let steps = |day: &Value| {
        let steps = answer(&folder, day, "")["routes"][0]["steps"].take();
        folder.ok("check a.json answer.json");
        let step = |step: &Value| json!(["type", "location_index", "arrival", "load"].map(|key| &step[key]));
        steps.as_array().unwrap().iter().map(step).collect::<Value>()
    };
    assert_eq!(steps(&day), json!([["start", 0, 0, [2]], ["job", 1, 100, [3]], ["end", 1, 107, [3]]]));
    day["vehicles"][0]["end_index"] = day["vehicles"][0]["start_index"].take();
    assert_eq!(steps(&day), json!([["start", 1, 0, [2]], ["job", 1, 0, [3]], ["end", 0, 107, [3]]]));
}

#[test]
fn breaks_are_taken_in_the_order_of_their_windows() {
    let breaks = [(2, 900), (1, 300)].map(|(id, at)| json!({"id": id, "service": 10, "time_windows": [[at, at]]}));
    let answer = answer(&Folder::new(), &one_job(json!({"breaks": breaks}), json!({})), "");
    let steps = answer["routes"][0]["steps"].as_array().unwrap().iter();
    assert_eq!(steps.filter(|step| step["type"] == "break").map(|step| &step["id"]).collect::<Vec<_>>(), [1, 2]);
}

/// With a speed factor of 0.7, VROOM 1.15 takes 143 s for each 100, and charges 142.86.
#[test]
fn an_answer_may_charge_by_the_unrounded_speed_factor() {
    let (folder, mut day) = (Folder::new(), one_job(json!({"speed_factor": 0.7}), json!({})));
    day["matrices"]["car"]["durations"][0][1] = 10_000.into();
    let mut answer = answer(&folder, &day, "");
    for (cost, status) in [(14_300, 0), (14_285, 0), (14_270, 1)] {
        answer["summary"] = json!({"cost": cost});
        assert_eq!(folder.write("b.json", answer.to_string()).run("check a.json b.json").status, status, "{cost}");
    }
}

#[test]
fn a_diagonal_counts_between_tasks_that_share_its_row() {
    let mut day = one_job(json!({}), json!({}));
    day["matrices"]["car"]["durations"][1][1] = 30.into();
    assert_eq!(answer(&Folder::new(), &day, "")["summary"]["cost"], 100);
    day["jobs"] = json!([1, 2].map(|id| json!({"id": id, "location_index": 1})));
    assert_eq!(answer(&Folder::new(), &day, "")["summary"]["cost"], 130);
    day["jobs"][0]["setup"] = 5.into();
    refused(day.to_string(), "must have 0 from row 1 to itself");
}

#[test]
fn an_error_is_answered_in_vrooms_form_and_no_plan_is_replaced() {
    let folder = Folder::new();
    let run = folder
        .write("a.json", "{\"jobs\": []}")
        .write("plan.json", "kept")
        .run("solve a.json --format vroom -o plan.json");
    let answer: Value = serde_json::from_str(&run.out).unwrap();
    assert_eq!((run.status, &answer["code"], folder.read("plan.json").as_str()), (2, &json!(2), "kept"));
    assert!(answer["error"].as_str().unwrap().contains("no vehicles"), "{answer}");
}
