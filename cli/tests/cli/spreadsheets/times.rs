//! Windows and units.

use super::{assert_has, assert_refused, read, with};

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
    ];
    for (headers, cells) in plain {
        assert_eq!(windows(headers, cells, ""), (vec![[540.0, 870.0]], String::new()), "{headers}");
    }
    for (headers, cells) in [
        ("Wann", "09:00-14:30"),
        ("Alku,Loppu", "09:00,14:30"),
        ("open,close", "9,14.30"),
        ("open,close", "0.375,0.60416667"),
    ] {
        let (found, warnings) = windows(headers, cells, "");
        assert!(found == [[540.0, 870.0]] && warnings.contains(" --"), "{headers}: {found:?} {warnings}");
    }
    assert_eq!(windows("Wann", "09:00-14:30", "--column ignore=Wann"), (vec![], String::new()));
    let (found, warnings) = windows("from,to", "0900,1430", "");
    assert!(found.is_empty() && warnings.contains("may hold windows"), "{warnings}");
    assert_eq!(
        windows("from,to", "0900,1430", "--column window_start=from --column window_end=to").0,
        [[540.0, 870.0]]
    );
    assert_eq!(windows("floor_from,floor_to", "1,3", "--unit-demands"), (vec![], String::new()));
    assert_eq!(windows("delivery_zone", "10-12", ""), (vec![], String::new()));
    assert_has(&windows("Delivery from", "soon", "").1, &["\"Delivery from\" may hold windows"]);
    assert_has(&windows("Time slot", "mornings", "").1, &["\"Time slot\" may hold windows"]);
}

#[test]
fn windows_may_be_several_open_or_past_midnight() {
    assert_eq!(windows("window", "14:00-15:00; 9-10; 09:30-11:00", "").0, [[540.0, 660.0], [840.0, 900.0]]);
    assert_eq!(windows("from1,to1,from2,to2", "09:00,10:00,14:00,15:00", "").0, [[540.0, 600.0], [840.0, 900.0]]);
    assert_eq!(windows("deadline", "12:00", "").0, [[0.0, 720.0]]);
    assert_eq!(windows("window", "22:00-02:00", "").0, [[1320.0, 1560.0]]);
    assert_has(&windows("window", "9:00-5:00", "").1, &["05:00 +1"]);
    assert_has(&windows("window", "9am-11am; 1-3", "").1, &["3pm"]);
    assert_eq!(windows("window", "7am-8am; 12-2", ""), (vec![[420.0, 480.0], [720.0, 840.0]], String::new()));
    assert_eq!(windows("window", "01:00-02:00", "--day-start 18:00").0, [[1500.0, 1560.0]]);
}

#[test]
fn a_night_shift_puts_early_windows_on_the_next_day() {
    let folder = with("id,type,lat,lon,window\nD,depot,52,5,\nA,,52.1,5,01:00-02:00\nB,,52.2,5,23:00-00:30\n");
    folder.write("fleet.csv", "id,shift,speed\nowl,22:00-06:00,30km/h\n");
    for (flags, is_guess) in [("--fleet fleet.csv", false), ("--capacity 9 --speed 30km/h", true)] {
        let read = read(&folder, &format!("a.csv {flags}"));
        assert_eq!([read.orders[0].windows[0], read.orders[1].windows[0]], [[1500.0, 1560.0], [1380.0, 1470.0]]);
        assert_eq!(read.warnings.contains("--day-start"), is_guess);
    }
}

#[test]
fn dates_keep_their_days() {
    let folder = with(
        "id,type,lat,lon,Delivery date,slot\nD,depot,52,5,,\nA,,52.1,5,07/01/2030,09:00-10:00\nB,,52.2,5,08/01/2030,09:00-10:00\n",
    );
    let second = |flags: &str| {
        let read = read(&folder, &format!("a.csv --capacity 9 --speed 30km/h {flags}"));
        (read.orders[1].windows[0][0], read.warnings)
    };
    assert!(matches!(second(""), (540.0, text) if text.contains("--column date=")));
    assert!(matches!(second("--column date=delivery_date"), (1980.0, text) if text.contains("--date-order")));
    assert_eq!(second("--column date=delivery_date --date-order mdy"), (540.0 + 31.0 * 1440.0, String::new()));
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
fn units_convert_and_bare_numbers_mean_what_they_did() {
    let folder = with("id,type,lat,lon,service_min\nD,depot,52,5,\nA,,52.3,5,10\n");
    let duration = |flags: &str| {
        let run = folder.ok(&format!("solve a.csv --capacity 9 -q --format json {flags}"));
        let plan: serde_json::Value = serde_json::from_str(&run.out).unwrap();
        ((plan["routes"][0]["duration"].as_f64().unwrap() * 10.0).round() / 10.0, run.err)
    };
    for flags in ["30km/h --max-duration 8h", "0.5 --max-duration 480", "8.333m/s", "18.641mph --max-duration 2:30"] {
        assert_eq!(duration(&format!("--speed {flags}")), (143.4, String::new()), "{flags}");
    }
    assert!(matches!(duration("--speed 30 --max-duration 480"), (12.2, text) if text.contains("--speed 30km/h")));
    assert!(matches!(duration("--speed 30km/h --max-duration 480"), (143.4, text) if text.contains("--time-unit")));
    assert_eq!(duration("--speed 30 --max-duration 8 --time-unit h"), (2.4, String::new()));
    assert_eq!(duration("--speed 30km/h --service-time 1h"), (193.4, String::new()));
    folder.fails("solve a.csv --capacity 9 --speed 30km/h --max-duration 2h", 1, "infeasible");
    folder.fails("solve a.csv --capacity 9 --speed 30kg", 2, "30km/h");
}

#[test]
fn times_that_can_not_be_planned_are_named() {
    let folder = with("id,type,lat,lon,service_min,window\nD,depot,52,5,45,\nA,,52.1,5,5,09:00-10:00\n");
    assert_has(&read(&folder, "a.csv --capacity 9 --speed 30km/h").warnings, &["at depot D is not planned"]);
    let fleets = [
        ("break\nann,08:00-17:00,15min 15:00-16:00; 30min 12:00-13:00", "vehicle ann can't be used", "break 2"),
        ("break\nann,08:00-17:00,\nbob,08:00-11:00,30min 12:00-13:00", "vehicle bob can't be used", "break 1"),
        ("overtime_cost\nann,08:00-17:00,2", "line 2", "no overtime_after"),
    ];
    for (fleet, place, cause) in fleets {
        folder.write("fleet.csv", format!("id,shift,{fleet}\n"));
        assert_has(&read(&folder, "a.csv --fleet fleet.csv --speed 30km/h").warnings, &[place, cause]);
    }
    folder.write("fleet.csv", "id,shift,break\nann,08:00-12:30,30min 12:00-13:00\n");
    assert!(!read(&folder, "a.csv --fleet fleet.csv --speed 30km/h").warnings.contains("break"));
    folder.write("fleet.csv", "id,speed\nann,30km/h\nbob,\n");
    assert_refused(&folder, "a.csv --fleet fleet.csv", &["fleet.csv", "line 3", "a speed"]);
}
