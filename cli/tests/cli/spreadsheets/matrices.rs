//! Matrices as routing engines give them.

use super::{assert_has, assert_refused, read, with};
use crate::support::Folder;

/// The cost and the duration of the route through a and then b.
#[track_caller]
fn priced(folder: &Folder, flags: &str) -> (f64, f64) {
    folder.write("plan.sol", "Route #1: 1 2\n");
    let route = &folder.json(&format!("check a.csv plan.sol {flags}"))["routes"][0];
    (route["cost"].as_f64().unwrap(), route["duration"].as_f64().unwrap())
}

const ORDERS: &str = "id,type,lat,lon\nd,depot,52,5\na,,52.1,5\nb,,52.2,5\n";

#[test]
fn each_form_gives_the_same_costs() {
    let rows = "[[0,1,null],[10,0,2],[4,20,0]]";
    let cells = |row: [&str; 3]| format!("[{}]", row.map(|km| format!(r#"{{"distance":{km},"time":{km}}}"#)).join(","));
    let forms = [
        rows.to_owned(),
        format!(r#"{{"code":"Ok","durations":{rows}}}"#),
        format!(r#"{{"sources_to_targets":{{"distances":{rows},"durations":{rows}}},"units":"kilometers"}}"#),
        format!(
            r#"{{"sources_to_targets":[{}]}}"#,
            [["0", "1", "null"], ["10", "0", "2"], ["4", "20", "0"]].map(cells).join(",")
        ),
        ",d,a,b\nd,0,1,null\na,10,0,2\nb,4,20,0\n".into(),
        ",spare,b,a,d\nspare,0,9,9,9\nb,9,0,20,4\na,9,2,0,10\nd,9,NULL,1,0\n".into(),
        "Origin;Destination;Distance (km)\nb;d;4\nd;a;1,0\nd;b;null\na;d;10\na;b;2\nb;a;20\n".into(),
    ];
    let folder = with(ORDERS);
    folder.write("back.sol", "Route #1: 2 1\n");
    for form in forms {
        folder.write("m", &form);
        assert_eq!(priced(&folder, "--matrix m").0, 7.0, "{form}");
        assert_eq!(folder.run("check a.csv back.sol --matrix m").status, 1, "{form}");
        assert_eq!(read(&folder, "a.csv --matrix m --capacity 2").warnings, "", "{form}");
    }
}

#[test]
fn an_engines_seconds_meet_the_sheets_minutes() {
    let folder = with("id,type,service_min\nd,depot,\na,,10\nb,,5\n");
    folder.write("m", r#"{"distances":[[0,1000,9],[9,0,2000],[3000,9,0]],"durations":[[0,60,9],[9,0,120],[180,9,0]]}"#);
    assert_eq!(priced(&folder, "--matrix m"), (6000.0, 21.0));
    assert_eq!(priced(&folder, "--matrix m --speed 12km/h"), (6000.0, 45.0));
    folder.write("m", r#"{"durations":[[0,60,9],[9,0,120],[180,9,0]]}"#);
    assert_eq!(priced(&folder, "--matrix m"), (360.0, 21.0));
}

#[test]
fn the_column_that_holds_the_labels_is_found() {
    let folder = with("store_id,type,demand\nWH,depot,0\nS1,client,5\nS2,client,5\nS3,client,10\n");
    folder.write("m", ",WH,S3,S2,S1\nWH,0,1,10,10\nS3,1,0,10,10\nS2,10,10,0,1\nS1,10,10,1,0\n");
    assert_eq!(folder.json("solve a.csv --matrix m --capacity 10")["cost"], 23);
    folder.write("a.csv", "id,type,Winkel\nd,depot,WH\na,,S1\nb,,S1\n");
    assert_eq!(priced(&folder, "--matrix m").0, 20.0);
    folder.write("a.csv", "id,type,Winkel,setup_time\nd,depot,WH,\na,,S1,7\nb,,S1,7\n");
    assert_eq!(priced(&folder, "--matrix m"), (20.0, 27.0));
    folder.write("a.csv", "type,demand\ndepot,0\n,1\n,1\n,1\n");
    assert_has(&read(&folder, "a.csv --matrix m --capacity 9").input.notes().join("\n"), &["taken in order"]);
    folder.write("a.csv", "id,type,matrix_row\nd,depot,1\na,,0\nb,,0\n").write("m", "[[0,3],[4,0]]");
    assert_eq!(priced(&folder, "--matrix m").0, 7.0);
}

#[test]
fn an_engines_points_put_its_rows_in_order() {
    let folder = with(ORDERS);
    let table = |lats: [f64; 3]| {
        let sources = lats.map(|lat| format!(r#"{{"location":[5.0001,{lat}]}}"#)).join(",");
        format!(r#"{{"sources":[{sources}],"durations":[[0,20,4],[2,0,10],[99,1,0]]}}"#)
    };
    folder.write("m", table([52.2, 52.1, 52.0]));
    assert_eq!(priced(&folder, "--matrix m").0, 7.0);
    folder.write("m", table([52.25, 52.1, 52.0]));
    assert_refused(&folder, "a.csv --matrix m --capacity 9", &["within 1 km of b (5.6 km)", "--trust-coordinates"]);
}

#[test]
fn a_list_of_pairs_is_a_problem_by_itself() {
    let folder = with("from,to,distance\ndepot,a,1\ndepot,b,2\na,b,1\n");
    assert_eq!(folder.json("solve a.csv --capacity 2")["cost"], 4);
    assert_eq!(folder.run("solve a.csv --capacity 2 --missing-pairs forbid").status, 1);
}

#[test]
fn a_faulty_matrix_is_refused_with_its_place() {
    let cases = [
        (r#"{"durations":[[0,1,2],[1,0],[2,1,0]]}"#, "durations[1] has 2 numbers"),
        ("[[0,1,2],[1,0,-1],[2,1,0]]", "[1][2] is -1"),
        (r#"{"code":"TooBig","message":"x"}"#, "the error \"TooBig\""),
        ("[[0,1],[1,0]]", "the matrix has 2 rows, but the problem has 3 nodes"),
        ("from,to,km\nd,a,1\nd,a,2\n", "line 3: the pair from \"d\" to \"a\" is 2 here and 1 above"),
        ("from,to,km\nd,a,1\n", "no row is labelled \"b\""),
    ];
    let folder = with(ORDERS);
    for (matrix, message) in cases {
        folder.write("m", matrix);
        assert_refused(&folder, "a.csv --matrix m --capacity 9", &["/m: ", message]);
    }
}

#[test]
fn a_fleets_speed_does_not_replace_road_times_in_silence() {
    let folder = with("id,type\nd,depot\na,\n");
    folder.write("m", r#"{"distances":[[0,1000],[1000,0]],"durations":[[0,60],[60,0]]}"#);
    folder.write("fleet.csv", "id,speed\nAl,36km/h\n");
    let files = "a.csv --matrix m --fleet fleet.csv";
    assert_eq!(super::settled(&folder, files, &["fleet.ignore=speed"]).types[0].speed.unwrap_or(1.0), 1.0);
    assert_eq!(read(&folder, &format!("{files} --column fleet.speed=speed")).types[0].speed, Some(600.0));
}
