//! Depots, ids, coordinates, priorities and encodings that could be read in more than one way.

use super::{assert_refused, read, settled, with, with_columns};

#[test]
fn the_depot_is_read_where_a_person_would_see_just_one() {
    let files = [
        "id,x,y,demand\nD,0,0,\nA,1,1,3\nB,2,2,4\n",
        "id,x,y,demand\nD,0,0,0\nA,1,1,3\n",
        "id,type,x,y\nA,plant,1,1\nD,Main depot,0,0\n",
        "id,type,x,y\nA,,1,1\nD,Warehouse 2,0,0\n",
        "id,Art,x,y\nA,customer,1,1\nD,depot,0,0\n",
        "id,depot,x,y\nA,no,1,1\nD,yes,0,0\n",
        ",D,A\nD,0,1\nA,1,0\n",
    ];
    for file in files {
        let read = read(&with(file), "a.csv --capacity 9");
        assert_eq!(
            (read.input.depots(), read.input.id_text(0), read.warnings),
            (1, "D".into(), String::new()),
            "{file}"
        );
    }
}

#[test]
fn no_order_becomes_the_depot_in_silence() {
    let files = [
        ("id,x,y,demand\nD,0,0,7\nA,1,1,3\n", "\"D\" (line 2)"),
        ("id,x,y\nD,0,0\nA,1,1\n", "--depot-at"),
        ("id,x,y,demand\nA,1,1,3\nD,0,0,\n", "\"D\" (line 3)"),
        ("id,type,x,y,demand\nD,depot,0,0,\nA,Warehouse,1,1,6\n", "\"A\" (line 3)"),
        ("id,type,x,y,demand\nD,depot,0,0,\nA,Depot outlet,1,1,6\n", "\"A\" (line 3)"),
    ];
    for (file, part) in files {
        let input = settled(&with(file), "a.csv --capacity 9", &[part, "--depot D"]).input;
        assert_eq!((input.depots(), input.id_text(1)), (1, "A".into()), "{file}");
    }
    let folder = with("id,x,y\n007,0,0\n7,3,4\nB,6,8\n");
    assert_eq!(read(&folder, "a.csv --capacity 2 --depot 7 --depot B").input.id_text(2), "007");
    assert_refused(&folder, "a.csv --capacity 2 --depot 07", &["--depot names \"07\", but no node has that id"]);
}

#[test]
fn a_repeated_id_is_refused_and_a_repeated_name_is_not() {
    let rows = "type,x,y\nD,depot,0,0\nS,,1,1\nS,,2,2\n";
    let numbered = settled(&with(&format!("Job,{rows}")), "a.csv --capacity 9", &["line 4", "\"S\" is repeated"]);
    for read in [numbered, read(&with(&format!("Name,{rows}")), "a.csv --capacity 9")] {
        assert_eq!((read.input.id_text(2).as_str(), read.input.sheet().carried.cell(2, 0)), ("3", "S"));
    }
}

#[test]
fn coordinates_that_look_wrong_are_refused_until_they_are_trusted() {
    let folder = with("id,type,lat,lon\nD,depot,52,5\nA,,52.1,5\nB,,0,0\nC,,5.1,52.1\n");
    settled(
        &folder,
        "a.csv --capacity 9",
        &["B (line 4) is at 0, 0", "C (line 5) has its latitude and longitude swapped"],
    );
    let grid = "id,x,y\ndepot,155000,463000\nA,158000,463000\nB,0,0\n";
    settled(&with(grid), "a.csv --capacity 9", &["B (line 4) is at 0, 0", "--trust-coordinates"]);
    let degrees = with("id,x,y\ndepot,-0.1276,51.5072\nA,-0.0754,51.5055\n");
    assert!(settled(&degrees, "a.csv --capacity 9 --speed 30km/h", &["--column lat=y"]).input.is_on_globe());
    let france = "id,type,lat,lon\nParis,depot,48.86,2.35\nLyon,,45.76,4.84\nBrest,,48.39,-4.49\nNice,,43.7,7.27\n";
    read(&with(france), "a.csv --capacity 9");
}

#[test]
fn a_speed_needs_the_unit_of_the_distances() {
    let folder = with("id,x,y\ndepot,155000,463000\nA,158000,463000\n");
    let read = settled(&folder, "a.csv --capacity 9 --speed 30km/h", &["--distance-unit m"]);
    assert_eq!(read.input.problem().unwrap().rules.speed, 500.0);
}

#[test]
fn small_priorities_are_refused_where_they_decide() {
    let folder = with_columns("priority", ["1", "3"]);
    let priorities = |read: super::Read| [read.orders[0].priority, read.orders[1].priority];
    assert_eq!(priorities(settled(&folder, "a.csv --allow-unserved", &["rank=priority"])), [3, 1]);
    assert_eq!(priorities(read(&folder, "a.csv --allow-unserved --column priority=priority")), [1, 3]);
    assert_eq!(priorities(read(&folder, "a.csv")), [0, 0]);
    folder.fails("solve a.csv --capacity 9 --column rank=priority", 2, "no effect without --allow-unserved");
    assert_eq!(priorities(read(&with_columns("priority", ["10", "80"]), "a.csv --allow-unserved")), [10, 80]);
}

#[test]
fn text_that_is_not_utf8_needs_its_encoding() {
    let folder = with("");
    folder.write("a.csv", b"id,x,y\ndepot,0,0\n\xcc\xee\xf1\xea\xe2\xe0,1,1\n");
    assert_refused(&folder, "a.csv --capacity 5", &["line 3", "CSV UTF-8", "--encoding"]);
    assert_eq!(read(&folder, "a.csv --capacity 5 --encoding cp1251").input.id_text(1), "Москва");
    folder.write("a.csv", "id,x,y\ndepot,0,0\nZoe,1,1\n".encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    assert_eq!(settled(&folder, "a.csv --capacity 5", &["utf-16le"]).input.id_text(1), "Zoe");
}

#[test]
fn a_code_fence_and_a_row_of_dashes_are_no_orders() {
    let folder = super::with("```csv\nid,type,x,y,demand\n,,-,-,-\nD,depot,0,0,\nA,,1,1,3\n```\n");
    let orders = super::read(&folder, "a.csv --capacity 9").orders;
    assert_eq!((orders.len(), &orders[0].demand[..]), (1, &[3.0][..]));
}

#[test]
fn a_capacity_that_does_not_apply_is_not_taken_for_no_limit() {
    let folder = super::with("id,type,x,y,demand\nD,depot,0,0,\nA,,1,1,3\n");
    for cell in ["n/a", "none", "-"] {
        folder.write("f.csv", format!("name,capacity\nv1,8\nv2,{cell}\n"));
        super::assert_refused(&folder, "a.csv --fleet f.csv", &["line 3", "or inf for no limit"]);
    }
}
