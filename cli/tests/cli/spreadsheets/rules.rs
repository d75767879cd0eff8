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
