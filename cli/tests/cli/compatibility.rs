//! What users stored with a release opens, whole. Each folder under `fixtures` was written by that version's program.

use serde_json::{Value, json};

use crate::support::{Folder, ROOT};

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
