//! What a column is taken for, and the warnings about guesses.

use super::{assert_has, assert_refused, read, with};
use crate::support::groups;

#[test]
fn a_load_is_found_under_any_unit() {
    for header in ["demand_liters", "Demand (L)", "demandKg", "Litres", "Gross weight kg", "No. of pallets"] {
        let folder = with(&format!("id,type,x,y,{header}\nyard,depot,0,0,0\na,,3,4,800\nb,,3,4,800\n"));
        assert_eq!(read(&folder, "a.csv --capacity 1000").orders[1].demand, [800.0], "{header}");
    }
}

#[test]
fn cells_may_have_units_of_their_own() {
    let folder = with("id,type,x,y,weight,skills\nd,depot,0,0,,\na,,3,4,800 kg,Ke\u{301}g.\nb,,3,4,0.5t,\n");
    folder.write("fleet.csv", "id,capacity,skills\nvan,1.2 t,kég\n");
    let read = read(&folder, "a.csv --fleet fleet.csv");
    assert_eq!([read.orders[0].demand[0], read.orders[1].demand[0], read.types[0].capacity[0]], [800.0, 500.0, 1200.0]);
    assert_eq!(read.orders[0].skills, read.types[0].skills);
}

#[test]
fn a_capacity_that_counted_stops_still_does() {
    let folder = with("id,type,x,y,parcel_weight\nd,depot,0,0,\na,,3,4,80\nb,,3,4,80\n");
    let run = folder.ok("solve a.csv --capacity 2 -q --format json");
    assert_has(&run.err, &["warning: each client counts 1", "--column demand=parcel_weight"]);
    assert_eq!(folder.ok("solve a.csv --capacity 2 -q --unit-demands").err, "");
}

#[test]
fn a_second_load_is_warned_of_until_a_flag_settles_it() {
    let folder = with("id,type,lat,lon,qty,weight_kg\nD,depot,52,5,,\nA,,52.1,5.1,1,80\nB,,52.11,5.1,1,80\n");
    assert_has(
        &folder.ok("solve a.csv --capacity 100 -q").err,
        &["warning", "\"qty\"", "\"weight_kg\"", "--capacity weight_kg=Q"],
    );
    for flags in [
        "100 --column demand=weight_kg",
        "weight_kg=100",
        "100 --column ignore=qty",
        "0.1t",
        "qty=9 --capacity weight=100",
    ] {
        assert_eq!(read(&folder, &format!("a.csv --capacity {flags}")).warnings, "", "{flags}");
        assert_eq!(
            groups(&folder.json(&format!("solve a.csv --iterations 50 --capacity {flags}"))),
            r#""A" | "B""#,
            "{flags}"
        );
    }
    assert_refused(&folder, "a.csv --capacity mass=5", &["--capacity names \"mass\"", "\"weight_kg\""]);
    assert_refused(&folder, "a.csv --capacity 5m3 --column ignore=qty", &["no column holds such a load"]);
}

#[test]
fn the_account_shows_roles_units_depots_fleet_and_speed() {
    let folder = with("id,type,lat,lon,weight_kg,service_min,Notes\nD,depot,52,5,,,\nA,,52.1,5,8,10,ring\n");
    let account = folder.ok("solve a.csv --capacity 100 --speed 25mph").err;
    let parts = [
        "1 depot: D",
        "\"weight_kg\" as load in kg",
        "service time in min",
        "affect the plan: \"Notes\"",
        "up to 100 kg",
        "40.234 km/h",
    ];
    assert_has(&account, &parts);
}

#[test]
fn collections_are_pickups() {
    let folder = with(
        "id,type,x,y,demand,pickup\nd,depot,0,0,0,\na,delivery,1,1,2,1\nb,Pickup point,2,1,3,\nc,collection,2,2,4,\ne,,1,2,,5\n",
    );
    let read = read(&folder, "a.csv --capacity 9");
    let loads: Vec<_> = read.orders.iter().map(|order| (order.demand[0], order.pickup[0])).collect();
    assert_eq!(loads, [(2.0, 1.0), (0.0, 3.0), (0.0, 4.0), (0.0, 5.0)]);
    assert_has(&read.warnings, &["\"Pickup point\"", "--column type=type"]);
}

#[test]
fn a_shipment_is_two_rows_or_one() {
    let folder = with(
        "id,type,x,y,weight,shipment,window\nD,depot,0,0,,,\nJ pickup,pickup,1,2,5,J,0-100\nJ delivery,delivery,3,4,,J,200-300\nK,,5,6,7,,\n",
    );
    folder.write("b.csv", "id,type,pickup_x,pickup_y,dropoff_x,dropoff_y,weight,pickup_window,dropoff_window\nD,depot,,,0,0,,,\nJ,,1,2,3,4,5,0-100,200-300\nK,,,,5,6,7,,\n");
    let [rows, row] = ["a", "b"].map(|name| read(&folder, &format!("{name}.csv --capacity 9")));
    assert_eq!((rows.orders[0].deliver_to, &rows.orders[0].pickup[..]), (Some(1), &[5.0][..]));
    assert_eq!((&rows.orders, rows.input.id_text(2)), (&row.orders, row.input.id_text(2)));
    folder.write("c.csv", folder.read("a.csv").replace("4,,J", "4,6,J"));
    assert_refused(&folder, "c.csv --capacity 9", &["line 4", "delivers another load"]);
}

#[test]
fn every_feature_of_an_order_has_a_column() {
    let folder = with(
        "id,type,x,y,setup_min,release_time,late_cost_per_hour,prize,priority,one_of,window\nd,depot,0,0,,,,,,,\n\
         a,,1,1,4,08:30,120,50,High,g,09:00-10:00\nb,,2,2,,,,,low,g,\n",
    );
    let orders = read(&folder, "a.csv --capacity 9 --speed 30km/h --allow-unserved").orders;
    let [a, b] = &orders[..] else { panic!() };
    assert_eq!(
        (a.setup_time, a.release_time, a.lateness_cost, a.prize, a.priority),
        (4.0, 510.0, Some(2.0), Some(50.0), 10)
    );
    assert_eq!((a.group, b.group, b.prize, b.priority), (Some(0), Some(0), None, 0));
}

#[test]
fn columns_that_the_release_passed_over_drop_no_order() {
    let folder = with(
        "id,type,x,y,group,priority,driver,created_at,shipment_id,returns\nd,depot,0,0,,,,,1,\na,,1,1,retail,A,Jo,2030-01-07 09:00,1,0\nb,,2,2,retail,B,Jo,2030-01-07 10:00,1\n",
    );
    assert_eq!(groups(&folder.json("solve a.csv --capacity 9 --method citp")), r#""a" "b""#);
    assert_has(&read(&folder, "a.csv --capacity 9").warnings, &["--column group=group"]);
}

#[test]
fn coordinates_that_look_wrong_are_named() {
    let folder = with("id,type,lat,lon\nD,depot,52,5\nA,,52.1,5\nB,,0,0\nC,,5.1,52.1\n");
    let warnings = read(&folder, "a.csv --capacity 9").warnings;
    assert_has(&warnings, &["B is at 0, 0", "C has its latitude and longitude swapped", "--trust-coordinates"]);
    assert_eq!(read(&folder, "a.csv --capacity 9 --trust-coordinates").warnings, "");
    folder.write(
        "b.csv",
        "id,type,lat,lon\nParis,depot,48.86,2.35\nLyon,,45.76,4.84\nBrest,,48.39,-4.49\nNice,,43.7,7.27\n",
    );
    assert_eq!(read(&folder, "b.csv --capacity 9").warnings, "");
}

#[test]
fn degrees_may_be_in_any_columns_or_in_one() {
    let folder = with("id,X,Y\ndepot,10,60\neast,11.5,60\nnorth,10,61\n");
    folder.write("b.csv", "id,Where\ndepot,\"60.0, 10.0\"\neast,\"60.0, 11.5\"\nnorth,\"61.0, 10.0\"\n");
    assert_has(&read(&folder, "a.csv --capacity 1 --metric great-circle").warnings, &["--column lon="]);
    for arguments in ["a.csv --column lon=X --column lat=Y", "b.csv"] {
        assert_eq!(folder.json(&format!("solve {arguments} --capacity 1"))["cost"].as_f64().unwrap().round(), 389.0);
    }
}

#[test]
fn a_depot_may_be_added() {
    let folder = with("id,lat,lon,weight_kg\nA,-52.1,5,90\nB,-52.1,5.1,10\n");
    assert_has(&read(&folder, "a.csv --capacity 100").warnings, &["the first row (A)", "--depot-at"]);
    assert_eq!(groups(&folder.json("solve a.csv --capacity 100 --depot-at -52,5")), r#""A" "B""#);
    assert_refused(&folder, "a.csv --capacity 100 --depot-at 95,5", &["latitude from -90 to 90"]);
    assert_refused(&folder, "small.vrp --depot-at 1,5", &["--depot-at can't be honoured"]);
}

#[test]
fn an_order_number_is_never_lost() {
    let folder = with("Order No,type,lat,lon\nDC,depot,52,5\nSO-17,,52.1,5\n");
    assert_has(&folder.ok("solve a.csv --capacity 9 --format csv").out, &["SO-17"]);
    assert_eq!(groups(&folder.json("solve a.csv --capacity 9")), "2");
    assert_eq!(read(&folder, "a.csv --capacity 9 --column id=Order~No").input.id_text(1), "SO-17");
}

#[test]
fn a_guessed_encoding_is_warned_of() {
    let folder = with("");
    folder.write("a.csv", b"id,x,y\ndepot,0,0\n\xcc\xee\xf1\xea\xe2\xe0,1,1\n");
    assert_has(&read(&folder, "a.csv --capacity 5").warnings, &["line 3", "--encoding"]);
    let named = read(&folder, "a.csv --capacity 5 --encoding cp1251");
    assert_eq!((named.input.id_text(1).as_str(), named.warnings.as_str()), ("Москва", ""));
}
