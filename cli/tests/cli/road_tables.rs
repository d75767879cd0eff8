//! Tables from routing engines: which row each order gets, and what is refused.

use serde_json::{Value, json};
use tourcut_files::matrix::engines;

use crate::common::Random;
use crate::support::Folder;

/// An OSRM table whose points have these latitudes, and in which the way from row i to row j is 1000 i + j metres.
fn table(latitudes: &[f64]) -> Value {
    let rows = 0..latitudes.len();
    let distances: Vec<Vec<_>> = rows.clone().map(|from| rows.clone().map(|to| 1000 * from + to).collect()).collect();
    let sources: Vec<_> = latitudes.iter().map(|latitude| json!({"location": [5, latitude]})).collect();
    json!({"code": "Ok", "sources": sources, "destinations": sources, "distances": distances})
}

fn folder(latitudes: &[f64], table: &Value) -> Folder {
    let row = |(at, latitude)| format!("o{at},{},{latitude},5\n", if at == 0 { "depot" } else { "delivery" });
    let folder = Folder::new();
    folder.write("a.csv", format!("id,type,lat,lon\n{}", latitudes.iter().enumerate().map(row).collect::<String>()));
    folder.write("m.json", table.to_string());
    folder
}

fn distances(folder: &Folder, flags: &str) -> Vec<Vec<Option<f64>>> {
    let stored: Value =
        serde_json::from_str(&folder.ok(&format!("convert a.csv --matrix m.json {flags}")).out).unwrap();
    serde_json::from_value(stored["matrices"]["car"]["distances"].clone()).unwrap()
}

/// The row of `table` that each order got.
fn rows(orders: &[f64], points: &[f64], flags: &str) -> Vec<usize> {
    let distances = distances(&folder(orders, &table(points)), flags);
    (0..orders.len()).map(|from| distances[from][usize::from(from == 0)].unwrap() as usize / 1000).collect()
}

#[test]
fn an_order_that_was_moved_to_a_road_keeps_its_row_though_a_neighbours_is_nearer() {
    assert_eq!(rows(&[52.0, 52.02, 52.0207], &[52.0, 52.02, 52.0245], ""), [0, 1, 2]);
    assert_eq!(rows(&[52.0, 52.02, 52.0207], &[52.0245, 52.0, 52.02], ""), [1, 2, 0]);
    // Next-door points may pass each other on their way to the road.
    assert_eq!(rows(&[52.0, 52.0200, 52.0201], &[52.0, 52.0201, 52.0200], ""), [0, 1, 2]);
}

#[test]
fn rows_in_any_order_are_found_even_within_one_street() {
    let mut random = Random(7);
    let orders: Vec<_> = (0..12).map(|at| 52.0 + 0.0006 * f64::from(at)).collect();
    for _ in 0..5 {
        let mut order: Vec<_> = (0..orders.len()).collect();
        (1..order.len()).for_each(|at| order.swap(at, random.between(0, at)));
        let mut points = vec![52.5; orders.len() + random.between(0, 1)];
        order.iter().zip(&orders).for_each(|(&row, latitude)| points[row] = latitude + 0.0001);
        assert_eq!(rows(&orders, &points, ""), order);
    }
}

#[test]
fn only_orders_at_the_same_point_share_a_row() {
    assert_eq!(rows(&[52.0, 52.1, 52.1], &[52.1, 52.0], ""), [1, 0, 0]);
    let folder = folder(&[52.0, 52.1, 52.101], &table(&[52.1, 52.0]));
    folder.fails("convert a.csv --matrix m.json", 2, "the matrix has 2 rows, but the problem has 3 nodes");
}

#[test]
fn a_table_for_another_place_is_refused_by_its_orders() {
    let (orders, points) = ([52.0, 52.1, 52.2], [52.0, 52.11, 50.0]);
    let folder = folder(&orders, &table(&points));
    folder.fails("convert a.csv --matrix m.json", 2, "no point within 1 km of o1 (1.1 km), o2 (244.6 km)");
    folder.fails("convert a.csv --matrix m.json", 2, "add: --trust-coordinates");
    assert_eq!(rows(&orders, &points, "--trust-coordinates"), [0, 1, 2]);

    // With no coordinates to compare, the engine's own word counts.
    let mut moved = table(&[50.0, 50.0]);
    moved["sources"][1]["distance"] = 300_000.into();
    folder.write("m.json", moved.to_string()).fails("convert m.json", 2, "2 (300.0 km)");
}

#[test]
fn a_null_in_either_matrix_forbids_the_arc_and_a_little_below_0_is_0() {
    let mut both = table(&[52.0, 52.1, 52.2]);
    both["durations"] = json!([[0, 1, 2], [3, 0, null], [4, 5, 0]]);
    both["distances"][2][1] = json!(-8.7);
    let folder = folder(&[52.0, 52.1, 52.2], &both);
    let found = distances(&folder, "");
    assert_eq!((found[1][2], found[2][1]), (None, Some(0.0)));
    folder.write("m.json", r#"{"distances": [[0, 1, 2], [1, 0, -1], [2, 1, 0]]}"#);
    folder.fails("convert a.csv --matrix m.json", 2, "distances[1][2] is -1");
}

#[test]
fn an_answer_need_not_be_square_and_comes_in_metres() {
    let body =
        r#"{"sources_to_targets": [[{"distance": 1.5, "time": 60}, {"distance": 0, "time": null}]], "units": "miles"}"#;
    let answer = engines::parse(body.as_bytes()).unwrap();
    assert_eq!((answer.rows, answer.columns), (1, 2));
    assert_eq!([answer.distances, answer.durations], [[2414.016, f64::INFINITY], [60.0, f64::INFINITY]]);
}

#[test]
fn a_table_by_itself_is_a_problem_whatever_its_engine_says_of_itself() {
    let table = json!({"metadata": {"service": "matrix", "query": {"units": "km"}}, "distances": [[0, 2], [3, 0]]});
    let folder = Folder::new();
    assert!(
        folder.write("m.json", table.to_string()).ok("solve m.json --capacity 1").out.contains("Cost         5 km")
    );
}

#[test]
fn a_list_of_pairs_with_gaps_is_refused_unless_it_has_each_pair_once() {
    let folder = Folder::new();
    folder.write("a.csv", "id,type\nD,depot\nA,delivery\nB,delivery\n").write("plan.sol", "Route #1: 1 2\n");
    let check = |flags: &str| format!("check a.csv plan.sol --matrix m.csv {flags}");
    folder.write("m.csv", "from,to,distance\nD,A,5\nB,A,2\nD,B,7\n");
    assert_eq!(folder.json(&check(""))["cost"], 14);
    for list in ["D,A,5\nA,D,9\nB,A,2\nD,B,7\nB,D,7\n", "D,A,5\nA,D,5\nB,A,2\nD,B,7\n"] {
        folder.write("m.csv", format!("from,to,distance\n{list}")).fails(&check(""), 2, "add: --missing-pairs mirror");
        assert_eq!(folder.json(&check("--missing-pairs mirror"))["cost"], 14);
        assert!(folder.run(&check("--missing-pairs forbid")).out.contains("forbidden arc from client A to client B"));
    }
}
