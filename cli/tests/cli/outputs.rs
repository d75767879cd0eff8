//! What is written, and where.

mod plans;
mod wording;

use serde_json::{Value, json};

use crate::support::{Folder, SMALL};

#[test]
fn csv_has_a_row_for_each_stop_with_running_totals() {
    let folder = Folder::new();
    folder.write("a.csv", "id,x,y,demand,service_time\nD,0,0,0,0\n007,3,4,0.1,5\nB,6,8,0.2,1\n");
    assert_eq!(
        folder.ok("solve a.csv --capacity 1 --speed 0.5 --route-ends open --format csv").out,
        "route,stop,id,type,x,y,demand,load,distance,arrival\n1,0,D,depot,0,0,0,0,0,0\n\
         1,1,007,client,3,4,0.1,0.1,5,10\n1,2,B,client,6,8,0.2,0.3,10,25\n"
    );
}

#[test]
fn ids_become_no_formula_markup_or_terminal_code_and_still_read_back() {
    let folder = Folder::new();
    let ids = ["=1+1", "'=1+1", "+a", "-b", "@c", "\"d;=e\"", "<script>&", "\u{1b}[2J"];
    let rows: String = ids.iter().enumerate().map(|(i, id)| format!("{id},{},{}\n", 100 * i, i * i)).collect();
    folder
        .write("a.csv", format!("id,x,y\ndepot,5,5\n{rows}"))
        .ok("solve a.csv --capacity 3 --output b.csv --plot b.svg");
    let csv = folder.read("b.csv");
    assert!(!csv.split(',').any(|cell| cell.starts_with(['=', '+', '-', '@'])) && csv.contains("\"d;=e\""), "{csv}");
    let svg = folder.read("b.svg");
    assert!(svg.contains("&#60;script&#62;&#38;") && !svg.contains("<script") && !svg.contains('\u{1b}'));
    assert!(!folder.ok("check a.csv b.csv --capacity 3").out.contains('\u{1b}'));
}

#[test]
fn geojson_puts_longitude_first_and_cuts_lines_at_the_date_line() {
    let folder = Folder::new();
    folder.write("a.csv", "lat,lon\n10,179\n12,181\n");
    let out = folder.ok("solve a.csv --capacity 1 --route-ends open --format geojson").out;
    let features = &serde_json::from_str::<Value>(&out).unwrap()["features"];
    let line = json!({"type": "MultiLineString", "coordinates": [[[179, 10], [180, 11]], [[-180, 11], [-179, 12]]]});
    assert_eq!((&features[0]["geometry"], &features[2]["geometry"]["coordinates"]), (&line, &json!([-179, 12])));
}

#[test]
fn a_plot_is_the_same_on_the_date_line_as_anywhere() {
    let folder = Folder::new();
    let plot = |west: f64, east: f64| {
        folder.write("a.csv", format!("lat,lon\n-17,{west}\n-17.3,{east}\n-16.6,{east}\n"));
        folder.ok("solve a.csv --capacity 1 --plot a.svg");
        folder.read("a.svg")
    };
    assert_eq!(plot(179.5, -179.75), plot(9.5, 10.25));
    assert!(folder.read("a.svg").contains(" km, proven optimal"));
}

#[test]
fn a_plot_of_100_000_clients_is_under_a_megabyte() {
    let folder = Folder::new();
    let rows: String = (0..100_000u64).map(|i| format!("{},{}\n", i * i % 100_003, i * 7919 % 99_991)).collect();
    folder.write("a.csv", format!("x,y\n{rows}"));
    folder.ok("solve a.csv --capacity 50 --method itp --tour hilbert --bound none --plot a.svg --output a.sol");
    assert!((100_000..1_000_000).contains(&folder.read("a.svg").len()));
}

#[test]
fn a_failed_run_leaves_every_file_as_it_was() {
    let folder = Folder::new();
    let files = || std::fs::read_dir(&folder.0).unwrap().count();
    folder.write("a.json", "old").write("a.svg", "old");
    let before = files();
    folder.fails("solve small.vrp --vehicles 1 --output a.json --plot a.svg", 1, "error");
    folder.fails("solve small.vrp --output a.json --plot nowhere/a.svg", 2, "can't write nowhere/a.svg");
    folder.fails("solve small.vrp --output new.json --capacity 1", 2, "above the capacity");
    folder.fails("solve small.vrp --output ./small.vrp", 2, "--output would replace the input");
    folder.fails("solve small.vrp --output a.svg --plot ./a.svg", 2, "the same place");
    folder.fails("solve small.vrp --output .", 2, "it is a folder");
    #[cfg(target_os = "linux")]
    folder.fails("solve small.vrp --output a.json --plot /dev/full", 2, "can't write /dev/full");
    assert_eq!(["a.json", "a.svg", "small.vrp"].map(|name| folder.read(name)), ["old", "old", SMALL]);
    assert_eq!(files(), before);
}

#[test]
#[cfg(unix)]
fn links_permissions_and_open_descriptors_survive() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new();
    let path = |name: &str| folder.0.join(name);
    folder.write("real", "old");
    std::fs::set_permissions(path("real"), PermissionsExt::from_mode(0o640)).unwrap();
    for (target, link) in [("real", "link.sol"), ("unborn", "dangling.sol")] {
        symlink(target, path(link)).unwrap();
        folder.ok(&format!("solve small.vrp --output {link}"));
        assert!(path(link).is_symlink() && folder.read(target).ends_with("Cost 60\n"));
    }
    assert_eq!(path("real").metadata().unwrap().permissions().mode() & 0o777, 0o640);
    symlink("small.vrp", path("alias")).unwrap();
    folder.fails("solve small.vrp --output alias", 2, "would replace the input");

    folder.write("log", "before\n");
    let log = std::fs::File::options().append(true).open(path("log")).unwrap();
    assert!(
        folder.command("solve small.vrp --format sol --output /dev/stdout").stdout(log).status().unwrap().success()
    );
    assert!(folder.read("log").starts_with("before\nRoute #1:"));
}
