//! What a plan tells its readers beside its routes.

use std::io::Read;

use super::plans::day;
use crate::support::Folder;

const TOWN: &str = "id,type,lat,lon\nD,depot,52,5\nA,,52.05,5\nB,,52,5.1\n";

fn part(folder: &Folder, workbook: &str, name: &str) -> String {
    let mut archive = zip::ZipArchive::new(std::fs::File::open(folder.0.join(workbook)).unwrap()).unwrap();
    let mut xml = String::new();
    archive.by_name(name).unwrap().read_to_string(&mut xml).unwrap();
    xml
}

#[test]
fn a_drivers_sheet_links_each_stop_to_its_directions() {
    let (folder, flags) = day();
    folder.ok(&format!("check {flags} -o out.xlsx"));
    let links = part(&folder, "out.xlsx", "xl/worksheets/_rels/sheet3.xml.rels");
    let to_bakery = "\"https://www.google.com/maps/dir/?api=1&amp;destination=52.090000,5.000000\"";
    assert!(links.contains(to_bakery) && links.matches("destination=").count() == 4, "{links}");

    folder.write("a.csv", "id,type,x,y,address\nD,depot,0,0,Köln\nA,,1,1,Smith & Co #2\n");
    folder.ok("solve a.csv --capacity 5 -o out.xlsx");
    let links = part(&folder, "out.xlsx", "xl/worksheets/_rels/sheet2.xml.rels");
    assert!(links.contains("=K%C3%B6ln%20\"") && links.contains("=Smith%20%26%20Co%20%232\""), "{links}");
}

#[test]
fn straight_lines_are_named_as_such() {
    const NOTICE: &str = "Times and distances are for straight lines";
    let (folder, flags) = day();
    assert!(!folder.ok(&format!("check {flags}")).out.contains("straight"));
    let solve = "solve town.csv --capacity inf --speed 30km/h --iterations 10";
    assert!(folder.write("town.csv", TOWN).ok(solve).out.contains(NOTICE));
    folder.ok(&format!("{solve} -o out.xlsx"));
    let mut book: calamine::Xlsx<_> = calamine::open_workbook(folder.0.join("out.xlsx")).unwrap();
    let sheet = calamine::Reader::worksheet_range(&mut book, "Route 1").unwrap();
    assert!(sheet[(2, 0)].to_string().starts_with(NOTICE));
}

#[test]
fn a_matrix_of_times_is_not_shown_as_distances() {
    let folder = Folder::new();
    folder.write("times.json", r#"{"code": "Ok", "durations": [[0, 600, 900], [650, 0, 400], [980, 470, 0]]}"#);
    let text = folder.write("town.csv", TOWN).ok("solve town.csv --matrix times.json --capacity 5 --iterations 10").out;
    assert!(text.contains("33 min") && text.contains("Cost         1980 s") && !text.contains("Distance"), "{text}");
}

#[test]
fn a_delay_shows_what_it_makes_late() {
    let folder = Folder::new();
    let problem = r#"{"tourcut": {"version": 1, "time_unit": "s", "clock": true, "states": [{"vehicle": 1, "delay": 3600}]},
        "vehicles": [{"id": 1, "start_index": 0, "end_index": 0, "capacity": [1], "time_window": [28800, 34200]}],
        "jobs": [{"id": 7, "location_index": 1, "delivery": [1], "time_windows": [[28800, 32400]]}],
        "matrices": {"car": {"durations": [[0, 1800], [1800, 0]]}}}"#;
    folder.write("a.json", problem).write("plan.csv", "vehicle,id\n1,7\n");
    let text = folder.ok("solve a.json --start plan.csv --now 08:10 --iterations 10").out;
    let notes = ["7 (09:30, late)", "Vehicle 1 is running 1 h 00 min late.", "Back late: Vehicle 1 by 30 min."];
    assert!(notes.iter().all(|note| text.contains(note)), "{text}");
}

#[test]
fn orders_with_no_loads_count_only_against_a_capacity() {
    let folder = Folder::new();
    let text = |capacity| folder.write("town.csv", TOWN).ok(&format!("solve town.csv --capacity {capacity}")).out;
    assert!(text("5").contains("2 of 5 orders") && !text("inf").contains("Load"));
}
