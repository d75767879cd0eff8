//! Orders on several dates.

use super::{assert_refused, read, settled, with};

const ORDERS: &str = "id,type,lat,lon,date,slot,driver\nD,depot,52,5,,07:00-16:00\n\
    A,,52.1,5,07/01/2030,09:00-10:00\nB,,52.2,5,09/01/2030,09:00-10:00\nC,,52.2,5.1,09/01/2030\n";

fn routes(plan: &serde_json::Value) -> Vec<String> {
    let route = |route: &serde_json::Value| {
        format!("{} {}", route["vehicle"].as_str().unwrap(), route["clients"].as_array().unwrap().len())
    };
    let mut routes: Vec<_> = plan["routes"].as_array().unwrap().iter().map(route).collect();
    routes.sort();
    routes
}

#[test]
fn a_shift_its_breaks_and_the_depots_hours_hold_on_each_date() {
    let folder = with(&ORDERS.replace("09/01/2030\n", "09/01/2030,,Al\n"));
    folder.write("fleet.csv", "id,shift,speed,break\nAl,08:00-17:00,30km/h,30min 12:00-13:00\n");
    let read = settled(&folder, "a.csv --fleet fleet.csv", &["date=date", "--date-order dmy"]);
    let shifts: Vec<_> = read.types.iter().map(|kind| (kind.shift.unwrap(), kind.breaks[0].windows[0][0])).collect();
    assert_eq!(shifts, [([480.0, 960.0], 720.0), ([3360.0, 3840.0], 3600.0)]);
    assert_eq!(read.orders[2].pin, Some((1, 0)));
    let flags = "--fleet fleet.csv --column date=date --date-order dmy";
    assert_eq!(
        routes(&folder.json(&format!("solve a.csv {flags} --iterations 50"))),
        ["2030-01-07 Al 1", "2030-01-09 Al 2"]
    );
    folder.ok(&format!("solve a.csv {flags} --iterations 50 -o plan.csv"));
    folder.ok(&format!("check a.csv plan.csv {flags}"));
    assert_refused(&folder, &format!("a.csv {flags} --now 11:00"), &["--now 2030-01-07T11:00"]);
}

#[test]
fn a_route_keeps_to_one_date_with_no_shift_too() {
    let folder = with(&ORDERS.replace("07:00-16:00", ""));
    let solve = "solve a.csv --speed 30km/h --column date=date --date-order dmy --iterations 50";
    assert_eq!(
        routes(&folder.json(&format!("{solve} --capacity 9"))),
        ["2030-01-07 vehicle-1 1", "2030-01-09 vehicle-1 2"]
    );
    folder.fails(solve, 2, "gives no capacity");
}

#[test]
fn timestamps_are_dates_too_and_a_night_shift_is_its_evenings() {
    let rows = "A,,52.1,5,2030-01-07 23:00-23:30\nB,,52.1,5,2030-01-09 01:00-02:00\n";
    let folder = with(&format!("id,type,lat,lon,window\nD,depot,52,5\n{rows}"));
    folder.write("fleet.csv", "id,shift,speed\nowl,22:00-06:00,30km/h\n");
    let shifts: Vec<_> =
        read(&folder, "a.csv --fleet fleet.csv").types.iter().map(|kind| kind.shift.unwrap()).collect();
    assert_eq!(shifts, [[1320.0, 1800.0], [2760.0, 3240.0]]);
}
