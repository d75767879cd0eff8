//! What users stored with a release opens, whole. Each folder under `fixtures` was written by that version's program.

use serde_json::{Value, json};

use crate::support::{Folder, ROOT, groups};

fn with_fixtures(version: &str) -> Folder {
    let folder = Folder::new();
    for file in std::fs::read_dir(format!("{ROOT}/cli/tests/cli/fixtures/{version}")).unwrap().map(Result::unwrap) {
        std::fs::copy(file.path(), folder.0.join(file.file_name())).unwrap();
    }
    folder
}

/// Every value of `then` is in `now` too, at the same place.
#[track_caller]
fn assert_within(then: &Value, now: &Value, place: &str) {
    match (then, now) {
        (Value::Object(fields), _) => {
            fields.iter().for_each(|(key, value)| assert_within(value, &now[key], &format!("{place}.{key}")));
        }
        (Value::Array(then), Value::Array(now)) if then.len() == now.len() => {
            then.iter().zip(now).for_each(|(then, now)| assert_within(then, now, place));
        }
        (Value::Number(then), Value::Number(now)) => {
            assert!((then.as_f64().unwrap() - now.as_f64().unwrap()).abs() < 1e-9, "{place}: {then} is now {now}");
        }
        _ => assert_eq!(then, now, "{place}"),
    }
}

#[test]
fn the_plans_of_the_first_release_open() {
    let folder = with_fixtures("0.1");
    let then: Value = serde_json::from_str(&folder.read("plan.json")).unwrap();
    for plan in ["plan.json", "plan.csv", "plan.sol"] {
        assert_within(&then["routes"], &folder.json(&format!("check small.vrp {plan}"))["routes"], plan);
    }
    let now = folder.json("solve small.vrp");
    then.as_object().unwrap().keys().for_each(|key| assert!(now.get(key).is_some(), "{key} is gone"));
}

#[test]
fn a_stored_problem_and_each_form_of_its_plan_open_with_all_their_times() {
    let folder = with_fixtures("0.2");
    let then: Value = serde_json::from_str(&folder.read("plan.json")).unwrap();
    for plan in ["plan.json", "plan.csv", "plan.sol", "plan.xlsx", "answer.json"] {
        let now = folder.json(&format!("check problem.json {plan}"));
        assert_within(&json!({"cost": then["cost"], "routes": then["routes"]}), &now, plan);
        assert_eq!(now["unserved"][0]["id"], "O4", "{plan}");
    }
    let [then, now] = [folder.read("problem.json"), folder.ok("convert problem.json").out];
    assert_within(&serde_json::from_str(&then).unwrap(), &serde_json::from_str(&now).unwrap(), "problem");
}

#[test]
fn a_newer_version_is_refused() {
    let folder = with_fixtures("0.1");
    folder.write("plan.json", folder.read("plan.json").replace("\"version\": 1", "\"version\": 2"));
    folder.fails("check small.vrp plan.json", 2, "version is 2, but this tourcut reads up to version 1");
}

/// Each table with its flags, and the forms in which its plan is kept beside that in JSON.
const TABLES: [(&str, &str, &[&str]); 8] = [
    ("names.csv", "--capacity 8", &["csv", "sol", "xlsx", "vroom"]),
    ("rows.csv", "--capacity 8", &["csv", "vroom"]),
    ("stops.csv", "--capacity 8", &["csv", "vroom"]),
    ("blank.csv", "--capacity 8 --speed 30km/h", &["csv"]),
    ("shipments.csv", "--capacity 8 --depot-at 52,5", &["csv"]),
    ("homes.csv", "--fleet homes-fleet.csv --depot-at 52,5", &[]),
    ("depots.xlsx", "--capacity 8", &[]),
    ("days.csv", "--fleet days-fleet.csv --speed 30km/h --allow-unserved", &["csv", "sol", "vroom"]),
];

#[test]
fn a_plan_opens_though_its_table_now_has_other_ids() {
    let folder = with_fixtures("0.2");
    for (table, flags, forms) in TABLES {
        let stem = table.split('.').next().unwrap();
        let then: Value = serde_json::from_str(&folder.read(&format!("{stem}-plan.json"))).unwrap();
        for form in forms.iter().chain(&["json"]) {
            let now = folder.json(&format!("check {table} {stem}-plan.{form} {flags}"));
            assert_within(&then["cost"], &now["cost"], &format!("{stem}-plan.{form}"));
        }
    }
    // Rows 2 to 6 have the order numbers 4, 6, 2, 3 and 5.
    let then: Value = serde_json::from_str(&folder.read("rows-plan.json")).unwrap();
    let as_orders = |text: String| -> String {
        let mut routes: Vec<_> = text
            .split(" | ")
            .map(|route| {
                let mut ids: Vec<_> =
                    route.split(' ').map(|row| [4, 6, 2, 3, 5][row.parse::<usize>().unwrap() - 2]).collect();
                ids.sort_unstable();
                ids.iter().map(|id| format!("\"{id}\"")).collect::<Vec<_>>().join(" ")
            })
            .collect();
        routes.sort();
        routes.join(" | ")
    };
    let again = folder.json("solve rows.csv --capacity 8 --start rows-plan.json --lock 9 --iterations 10");
    assert_eq!(groups(&again), as_orders(groups(&then)));
}

#[test]
fn a_new_plan_is_never_taken_for_an_old_one() {
    let folder = with_fixtures("0.2");
    folder.write("bare.csv", "Order No,type,demand\n1,depot,0\n3,,4\n4,,4\n2,,4\n");
    folder.write("m.csv", "0,5,7,30\n5,0,3,31\n7,3,0,29\n30,31,29,0\n");
    for (table, flags) in [("rows.csv", ""), ("stops.csv", ""), ("bare.csv", "--matrix m.csv")] {
        let flags = format!("{flags} --capacity 8");
        let cost = &folder.json(&format!("solve {table} {flags}"))["cost"];
        for form in ["json", "csv", "vroom"] {
            folder.ok(&format!("solve {table} {flags} --format {form} -o new"));
            assert_within(cost, &folder.json(&format!("check {table} new {flags}"))["cost"], form);
        }
    }
    // With order 2 replaced, the plan's ids are still all the rows' numbers.
    for form in ["json", "csv"] {
        folder.ok(&format!("solve rows.csv --capacity 8 -o new.{form}"));
        folder.write("later.csv", folder.read("rows.csv").replace("\n2,", "\n7,"));
        folder.fails(&format!("solve later.csv --capacity 8 --start new.{form}"), 2, "unknown client \"2\"");
    }
}

#[test]
fn ids_that_may_mean_other_orders_are_refused() {
    let folder = with_fixtures("0.2");
    folder.write("typed.json", r#"{"routes": [[2, 3], [4, 5], [6]]}"#);
    let check = "check rows.csv typed.json --capacity 8";
    folder.fails(check, 2, "its ids may be the column \"Order No\" or the rows' numbers");
    let first = |flag| folder.json(&format!("{check} --column {flag}"))["routes"][0]["clients"].clone();
    assert_eq!([first("id=OrderNo"), first("ignore=OrderNo")], [json!(["2", "3"]), json!([2, 3])]);

    let rows = folder.read("rows.csv");
    let lines: Vec<_> = rows.lines().collect();
    for (order, plan) in [(&[0, 1, 3, 4, 5, 6][..], "json"), (&[0, 1, 3, 2, 4, 5, 6], "csv")] {
        folder.write("later.csv", order.iter().map(|&line| format!("{}\n", lines[line])).collect::<String>());
        let solve = format!("solve later.csv --capacity 8 --start rows-plan.{plan} --drop-cancelled");
        folder.fails(&solve, 2, "rows have been moved or deleted");
    }
}

#[test]
fn rows_keep_their_numbers_when_one_is_cancelled() {
    let folder = Folder::new();
    folder.write("a.csv", "type,x,y,status\ndepot,0,0,open\n,1,0,cancelled\n,2,0,open\n");
    assert_eq!(groups(&folder.json("solve a.csv --capacity 8 --column status=status")), "3");
}

#[test]
fn a_stored_problem_still_owes_the_breaks_that_it_did() {
    let folder = with_fixtures("0.2");
    let owes = |file: &str| {
        let stored: Value = serde_json::from_str(&folder.ok(&format!("convert {file}")).out).unwrap();
        stored["tourcut"]["rules"]["breaks-always-owed"].clone()
    };
    folder.ok("convert day.xlsx -o new.json");
    assert_eq!([owes("problem.json"), owes("new.json")], [true, false]);
}
