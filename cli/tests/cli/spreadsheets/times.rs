//! Windows and units.

use super::{assert_has, assert_refused, read, settled, with, with_columns};

/// One order's windows in minutes, from these columns and cells.
#[track_caller]
fn windows(headers: &str, cells: &str, flags: &str) -> (Vec<[f64; 2]>, String) {
    let folder = with(&format!("id,type,lat,lon,{headers}\nD,depot,52,5\nA,,52.1,5,{cells}\n"));
    let read = read(&folder, &format!("a.csv --capacity 9 --speed 30km/h {flags}"));
    (read.orders[0].windows.clone(), read.warnings)
}

#[test]
fn windows_are_told_by_their_headers_or_their_values() {
    let plain = [
        ("Time Slot", "09:00-14:30"),
        ("Delivery from,Delivery to", "9:00 AM,2:30 PM"),
        ("To,From", "14:30,09:00"),
        ("tw_start,tw_end", "0900,1430"),
        ("ready_min,due_min", "540,870"),
        ("delivery_start,delivery_end", "2030-01-07T09:00:00+01:00,2030-01-07T13:30:00Z"),
        ("Earliest,Latest", "1/27/2030 9:00 AM,1/27/2030 2:30 PM"),
        ("open,close", "1894006800,1894026600"),
        ("delivery_start,delivery_end", "47490.375,47490.604166667"),
        ("delivery_start,delivery_end", "07-Jan-2030 09:00,07-Jan-2030 14:30"),
        ("Opening hours", "9am - 2:30pm"),
        ("Wann", "09:00-14:30"),
        ("Arrival window", "9:00-2:30"),
        ("open_from,open_to", "09:00,14:30"),
        ("open,close", "9,14.30"),
        ("open,close", "0.375,0.60416667"),
    ];
    for (headers, cells) in plain {
        assert_eq!(windows(headers, cells, ""), (vec![[540.0, 870.0]], String::new()), "{headers}");
    }
    assert_eq!(windows("Wann", "09:00-14:30", "--column ignore=Wann"), (vec![], String::new()));
    assert_eq!(windows("delivery_zone", "10-12", ""), (vec![], String::new()));
}

#[test]
fn a_window_with_two_readings_is_refused_with_the_likelier() {
    let cases = [
        ("from,to", "0900,1430", "window_start=from", [540.0, 870.0]),
        ("Alku,Loppu", "09:00,14:30", "window_end=Loppu", [540.0, 870.0]),
        ("open,close", "900,1430", "--clock 24h", [540.0, 870.0]),
        ("open,close", "540,870", "--time-unit min", [540.0, 870.0]),
        ("window", "2:00-4:30", "--clock 12h", [840.0, 990.0]),
        ("deadline", "3:00", "--clock 12h", [0.0, 900.0]),
        ("window", "14:00-13:00", "ends before it starts", [840.0, 2220.0]),
        ("Opening hours,slot", "08:00-18:00,10:00-12:00", "ignore=Opening hours", [600.0, 720.0]),
        ("earliest,latest", "03/04/2030 09:00,03/04/2030 14:30", "--date-order", [540.0, 870.0]),
    ];
    for (headers, cells, part, window) in cases {
        let read = settled(&with_columns(headers, [cells, ""]), "a.csv --capacity 9 --speed 30km/h", &[part]);
        assert_eq!(read.orders[0].windows, [window], "{cells}");
    }
    assert_refused(&with_columns("Time slot", ["mornings", "late"]), "a.csv", &["line 3", "ignore=Time slot"]);
}

#[test]
fn windows_may_be_several_open_or_past_midnight() {
    assert_eq!(windows("window", "14:00-15:00; 9-10; 09:30-11:00", "").0, [[540.0, 660.0], [840.0, 900.0]]);
    assert_eq!(windows("from1,to1,from2,to2", "09:00,10:00,14:00,15:00", "").0, [[540.0, 600.0], [840.0, 900.0]]);
    assert_eq!(windows("deadline", "12:00", "").0, [[0.0, 720.0]]);
    assert_eq!(windows("window", "22:00-02:00", "").0, [[1320.0, 1560.0]]);
    assert_eq!(windows("window", "9:00-5:00", "").0, [[540.0, 1020.0]]);
    assert_eq!(windows("window", "2:00-4:00", "--clock 24h").0, [[120.0, 240.0]]);
    assert_eq!(windows("window", "2:00-4:00; 13:00-14:00", "").0, [[120.0, 240.0], [780.0, 840.0]]);
    assert_eq!(windows("window", "9-12", "--time-unit min").0, [[540.0, 720.0]]);
    assert_eq!(windows("window", "7am-8am; 12-2", ""), (vec![[420.0, 480.0], [720.0, 840.0]], String::new()));
    assert_eq!(windows("window", "01:00-02:00", "--day-start 18:00").0, [[1500.0, 1560.0]]);
}

#[test]
fn a_night_shift_puts_early_windows_on_the_next_day() {
    let folder = with("id,type,lat,lon,window\nD,depot,52,5,\nA,,52.1,5,01:00-02:00\nB,,52.2,5,23:00-00:30\n");
    folder.write("fleet.csv", "id,shift,speed\nowl,22:00-06:00,30km/h\n");
    let guessed = settled(&folder, "a.csv --capacity 9 --speed 30km/h", &["--day-start 23:00"]);
    for read in [read(&folder, "a.csv --fleet fleet.csv"), guessed] {
        assert_eq!([read.orders[0].windows[0], read.orders[1].windows[0]], [[1500.0, 1560.0], [1380.0, 1470.0]]);
    }
}

#[test]
fn a_slot_decides_the_order_of_the_stops() {
    let folder = with("id,type,lat,lon,Time Slot\nD,depot,52,5,\nA,,52.1,5.1,14:00-15:00\nB,,52.11,5.1,09:00-12:00\n");
    let plan = folder.json("solve a.csv --capacity 9 --speed 30km/h --iterations 50");
    assert_eq!(plan["routes"][0]["clients"].to_string(), r#"["B","A"]"#);
    assert_refused(&folder, "a.csv --capacity 9", &["--speed", "--durations"]);
    folder.write("b.csv", folder.read("a.csv").replace("14:00-15:00", "14:00-15:70").replace("Time Slot", "window"));
    assert_refused(&folder, "b.csv --capacity 9 --speed 30km/h", &["line 3", "\"14:00-15:70\""]);
}

#[test]
fn units_convert() {
    let folder = with("id,type,lat,lon,service_min\nD,depot,52,5,\nA,,52.3,5,10\n");
    let duration = |flags: &str| {
        let plan = folder.json(&format!("solve a.csv --capacity 9 --speed {flags}"));
        (plan["routes"][0]["duration"].as_f64().unwrap() * 10.0).round() / 10.0
    };
    for flags in ["30km/h --max-duration 8h", "0.5 --time-unit min", "8.333m/s", "18.641mph --max-duration 2:30"] {
        assert_eq!(duration(flags), 143.4, "{flags}");
    }
    assert_eq!([duration("30 --max-duration 8 --time-unit h"), duration("30km/h --service-time 1h")], [2.4, 193.4]);
    folder.fails("solve a.csv --capacity 9 --speed 30km/h --max-duration 2h", 1, "infeasible");
    folder.fails("solve a.csv --capacity 9 --speed 30kg", 2, "30km/h");
}

#[test]
fn a_figure_with_no_unit_is_refused_beside_others_with_units() {
    let folder = with_columns("service_time", ["10", "20"]);
    for flags in ["--speed 30 --max-duration 480", "--speed 30 --time-unit min --max-duration 8h", "--max-duration 8h"]
    {
        let read = settled(&folder, &format!("a.csv --capacity 9 {flags}"), &["--speed 30km/h"]);
        let rules = read.input.problem().unwrap().rules;
        assert_eq!([rules.speed, rules.max_duration, read.orders[0].service_time], [0.5, 480.0, 10.0], "{flags}");
    }
    assert_has(&read(&folder, "a.csv --capacity 9 --speed 30km/h").warnings, &["changes no route"]);
    let seconds =
        settled(&with_columns("service", ["300", "600"]), "a.csv --capacity 9 --speed 36km/h", &["--time-unit s"]);
    assert_eq!(seconds.input.problem().unwrap().rules.speed, 0.01);
    folder.write("m", ",D,A,B\nD,0,600,600\nA,600,0,300\nB,600,300,0\n");
    let mixed = settled(&folder, "a.csv --capacity 9 --durations m", &["the matrix of travel times"]);
    assert_eq!(mixed.orders[0].service_time, 600.0);
}

#[test]
fn a_depots_service_time_is_spent_before_each_route() {
    let folder = with("id,type,lat,lon,service_min,window\nD,depot,52,5,45,08:00-18:00\nA,,52.1,5,5,08:00-09:10\n");
    let solve = "solve a.csv --capacity 9 --speed 30km/h";
    assert!(folder.json(solve)["routes"][0]["stops"][0]["departure"].as_f64().unwrap() >= 525.0);
    folder.fails(&format!("{solve} --max-duration 90min"), 1, "infeasible");
    folder.write("fleet.csv", "id,shift,max_duration,cost_per_hour,cost_per_km,reload\nAl,08:30-17:00,8h,60,1,yes\n");
    let van = &read(&folder, "a.csv --fleet fleet.csv --speed 30km/h").types[0];
    assert_eq!((van.shift, van.max_duration), (Some([555.0, 1020.0]), Some(435.0)));
    assert_eq!((van.fixed_cost, van.reload_time), (Some(45.0), 45.0));
}

#[test]
fn a_now_with_two_readings_is_refused() {
    let folder = with_columns("window", ["09:00-18:00", ""]);
    for (now, meant) in [("1030", "--now 10:30"), ("2:30", "--now 14:30")] {
        settled(&folder, &format!("a.csv --capacity 9 --speed 30km/h --now {now}"), &[meant]);
    }
}
