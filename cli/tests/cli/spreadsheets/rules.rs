//! Ride times, cargo, relations, rests, traffic, and what befalls a vehicle.

use tourcut::{Period, Relation, RelationKind, Rest};

use super::{assert_refused, read, with, with_columns};

#[test]
fn each_rule_has_a_column() {
    let folder = with(
        "id,type,lat,lon,max_ride_time,cargo,same_vehicle,in_order,comes_after\nA,,52.1,5,1h30,Frozen,x,,C\n\
         D,depot,52,5\nB,,52.2,5,,dry,X,y\nC,,52.3,5,,frozen,,y\n",
    );
    folder.write("fleet.csv", "id,speed,rest\nAl,30km/h,45min after 4.5h driving\n");
    let read = read(&folder, "a.csv --fleet fleet.csv");
    assert_eq!((read.orders[0].max_ride_time, read.types[0].rest), (Some(90.0), Some(Rest::new(270.0, 45.0))));
    assert_eq!(read.orders.iter().map(|order| order.cargo.unwrap()).collect::<Vec<_>>(), [0, 1, 0]);
    let relations =
        [(RelationKind::SameVehicle, [0, 1]), (RelationKind::InOrder, [1, 2]), (RelationKind::InOrder, [2, 0])];
    assert_eq!(
        read.input.problem().unwrap().relations(),
        relations.map(|(kind, clients)| Relation::new(kind, clients.into()))
    );
    folder.write("a.csv", "id,x,y,same_vehicle,comes_after\ndepot,0,0\nA,1,0,k\nB,-1,0,k\nC,2,0,,A\n");
    assert_eq!(folder.json("solve a.csv --capacity 9 --format json")["routes"].as_array().unwrap().len(), 1);
}

#[test]
fn a_bad_rule_is_refused_by_its_place() {
    let cases = [
        ("comes_after", ["", "Z"], "line 4: \"comes_after\" is \"Z\""),
        ("comes_after", ["A", ""], "line 3: \"comes_after\" is \"A\""),
        ("same_vehicle", ["x", "y"], "line 3: \"same_vehicle\" is \"x\""),
        ("max_ride_time", ["soon", ""], "line 3: \"max_ride_time\" is \"soon\""),
    ];
    for (header, cells, message) in cases {
        assert_refused(&with_columns(header, cells), "a.csv --capacity 9 --speed 30km/h", &[message]);
    }
    let folder = with_columns("comes_after", ["B", "A"]);
    folder.fails("solve a.csv --capacity 9", 2, "circle");
    for rest in ["45min", "45min after 0h driving", "long after 4h"] {
        folder.write("fleet.csv", format!("id,rest\nAl,{rest}\n"));
        assert_refused(&folder, "a.csv --fleet fleet.csv --speed 30km/h", &["fleet.csv: line 2: \"rest\""]);
    }
}

#[test]
fn traffic_holds_on_each_day_and_for_any_format() {
    let folder = with_columns("window", ["09:00-18:00", ""]);
    let periods = |arguments: &str| read(&folder, arguments).input.problem().unwrap().periods();
    let sheet = "a.csv --capacity 9 --speed 30km/h --traffic 09:30-10:00=1.2 --traffic 07:00-09:30=1.5";
    let expected = [(420.0, 1.5), (570.0, 1.2), (600.0, 1.0), (1860.0, 1.5), (2010.0, 1.2), (2040.0, 1.0)];
    assert_eq!(periods(sheet), expected.map(|(from, slowdown)| Period::new(from, slowdown)));
    assert_eq!(periods("small.vrp --traffic 0-30=2"), [Period::new(0.0, 2.0), Period::new(30.0, 1.0)]);
    assert_eq!(periods("vroom-day.json --traffic 07:00-09:30=1.5")[0], Period::new(25_200.0, 1.5));
    let faults =
        [("08:00-11:00=2", "overlap"), ("12:00-13:00=0", "above 0"), ("4:00-6:00=2", "4pm"), ("12:00=2", "such as")];
    faults.iter().for_each(|(more, part)| assert_refused(&folder, &format!("{sheet} --traffic {more}"), &[part]));
    assert_refused(&folder, "small.vrp --traffic 07:00-09:00=2", &["--time-unit"]);
}

#[test]
fn a_vehicle_may_be_late_elsewhere_or_out_of_service() {
    let folder = with_columns("window", ["09:00-18:00", ""]);
    folder.write("fleet.csv", "id,speed\nAl,30km/h\nBo,20km/h\n");
    let day = "a.csv --fleet fleet.csv --now 10:00";
    let read = read(&folder, &format!("{day} --late Al=0.5h --at Al=52.05,5 --at Bo=B --out-of-service Bo"));
    let states = read.input.problem().unwrap().vehicle_states();
    let states: Vec<_> =
        states.iter().map(|own| (own.vehicle_type, own.delay, &own.point[..], own.is_out_of_service)).collect();
    assert_eq!(states, [(0, 30.0, &[52.05, 5.0][..], false), (1, 0.0, &[52.1, 5.1], true)]);
    let faults = [("--late Cy=5min", "\"Cy\""), ("--late Al=5", "needs a unit"), ("--at Al=Z", "\"Z\"")];
    faults.iter().for_each(|(more, part)| assert_refused(&folder, &format!("{day} {more}"), &[part]));
}

const LINE: &str = "id,x_km,y_km,demand,service_min,window\ndepot,0,0,,,08:00-18:00\nA,10,0,1,5,08:00-08:15\nB,40,0,1,5\n\
                    C,40,10,1,5,09:00-17:00\n";

/// When each stop of the one route starts, in minutes.
fn starts(plan: &serde_json::Value) -> Vec<(String, f64)> {
    let name = |stop: &serde_json::Value| stop["id"].as_str().or(stop["type"].as_str()).unwrap().to_owned();
    let stops = plan["routes"][0]["stops"].as_array().unwrap().iter();
    stops.map(|stop| (name(stop), stop["start"].as_f64().unwrap().round())).collect()
}

#[test]
fn every_format_of_a_plan_holds_a_delay() {
    let (folder, day) = (with(LINE), "solve a.csv --capacity 9 --vehicles 1 --speed 60km/h");
    folder.ok(&format!("{day} -o morning.json"));
    for (now, stop, start) in [("08:30", "B", 605.0), ("09:30", "depot", 666.0)] {
        for output in ["late.json", "late.csv", "late.xlsx", "answer.json --format vroom"] {
            folder.ok(&format!("{day} --start morning.json --now {now} --late 1=60min -o {output}"));
            let plan = output.split(' ').next().unwrap();
            folder.ok(&format!("check a.csv {plan} --capacity 9 --speed 60km/h"));
            let later = starts(&folder.json(&format!("{day} --start {plan} --now {now} --late 1=20min --format json")));
            assert!(later.contains(&(stop.into(), start)), "{output}: {later:?}");
        }
    }
}

#[test]
fn a_stop_that_is_put_off_past_those_after_it_starts_no_sooner() {
    let (folder, day) = (with(LINE), "solve a.csv --capacity 9 --vehicles 1 --speed 60km/h");
    folder.ok(&format!("{day} -o morning.csv"));
    // Its arrival alone, and then its start too.
    for cells in [1, 2] {
        folder.write("edited.csv", folder.read("morning.csv").replacen("08:45", "11:00", cells));
        let later = starts(&folder.json(&format!("{day} --start edited.csv --now 08:20 --format json")));
        assert!(later.contains(&("B".into(), 660.0)), "{later:?}");
    }
}

#[test]
fn a_vehicle_that_drives_on_several_days_is_named_with_its_date() {
    let folder = with_columns("window", ["2030-01-07 09:00-2030-01-07 12:00", "2030-01-08 09:00-2030-01-08 12:00"]);
    folder.write("fleet.csv", "id,speed,shift\nAl,30km/h,08:00-17:00\n");
    for flag in ["--out-of-service Al", "--pin A=Al"] {
        assert_refused(&folder, &format!("a.csv --fleet fleet.csv {flag}"), &["as in \"2030-01-07 Al\""]);
    }
}
