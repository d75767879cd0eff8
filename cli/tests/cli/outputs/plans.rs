//! A day's plan as text, CSV, a workbook, GeoJSON and a plot.

use std::io::Read;

use calamine::{Data, Reader, Xlsx};
use serde_json::{Value, json};

use crate::support::Folder;

pub const HOSTILE: &str = "=1+1 </script><!--<img src=x onerror=alert(1)><u>&amp;";

/// Four orders along a road, two vans and a plan, with the arguments that check it. A kilometre takes a minute.
///
/// Anna leaves at 08:50 and serves O1 from 09:00. She rests from 09:30 to 10:00, and waits for O2 until 11:00. Bob serves
/// O3. The piano is too heavy for either.
pub fn day() -> (Folder, &'static str) {
    let folder = Folder::new();
    let orders = format!(
        "id,type,name,lat,lon,weight_kg,window,service_min,note\n\
         D,depot,Yard,52,5,,,,\n\
         O1,,Bakery,52.09,5,30,08:00-09:00,5,{HOSTILE}\n\
         O2,,\"Café, upstairs\",52.18,5.01,50,11:00-12:00,10,+31 6 0012\n\
         O3,,School,51.9,5.1,25,,5,007\n\
         O4,,Piano,52.1,5.2,5000,,5,\n"
    );
    let at = [0, 10, 20, -15, 40_i32];
    let ids = ["D", "O1", "O2", "O3", "O4"];
    let pairs =
        |from: usize| (0..5).map(move |to| format!("{},{},{}\n", ids[from], ids[to], (at[from] - at[to]).abs()));
    folder.write("km.csv", format!("from,to,distance_km\n{}", (0..5).flat_map(pairs).collect::<String>()));
    folder.write("orders.csv", orders).write("plan.csv", "vehicle,id\nAnna,O1\nAnna,O2\n=Bob,O3\n");
    folder.write("fleet.csv", "id,capacity,shift,break\nAnna,100,08:00-16:00,09:30-10:00\n=Bob,100,08:00-16:00,\n");
    (folder, "orders.csv plan.csv --fleet fleet.csv --matrix km.csv --speed 60km/h --allow-unserved")
}

#[test]
fn text_shows_each_route_at_a_glance() {
    let (folder, flags) = day();
    let text = folder.ok(&format!("check {flags}")).out;
    let expected = "\
        Route 1: D (08:50) > O1 (09:00) > break (09:30) > O2 (11:00) > D (11:30)\n\
        Route 2: D (08:00) > O3 (08:15) > D (08:35)\n\n\
        Route  Vehicle  Stops  Start    End    Duration  Distance          Load  Full\n    \
            1  Anna         2  08:50  11:30  2 h 40 min   40.0 km  80 of 100 kg   80%\n    \
            2  =Bob         1  08:00  08:35      35 min   30.0 km  25 of 100 kg   25%\n\n\
        Not served:\n  O4, Piano (capacity): ";
    assert!(text.starts_with(expected) && text.contains("Cost         70 km\n"), "{text}");
}

#[test]
fn text_is_short_on_the_screen_and_whole_in_a_file() {
    let folder = Folder::new();
    let rows: String = (0..=3000u64).map(|i| format!("O{i},{},{}\n", i * i % 3001, i * 7919 % 2999)).collect();
    let solve = "solve a.csv --depot O0 --capacity 20 --method itp --tour hilbert --bound fast";
    let text = folder.write("a.csv", format!("id,x,y\n{rows}")).ok(solve).out;
    assert!(text.len() < 2000 && text.contains("more routes; --output FILE lists them all"), "{text}");
    assert!(text.contains("The true gap lies between 0 and") && text.contains("--method search or --bound strong"));
    folder.ok(&format!("{solve} -o a.txt"));
    assert_eq!(
        folder.read("a.txt").split_whitespace().filter(|word| word.starts_with('O') && *word != "O0").count(),
        3000
    );
}

#[test]
fn csv_has_clock_times_units_and_the_other_columns_and_reads_back() {
    let (folder, flags) = day();
    folder.ok(&format!("check {flags} -o out.csv"));
    let csv = folder.read("out.csv");
    let lines: Vec<_> = csv.lines().collect();
    let header = "route,stop,id,type,lat,lon,demand,load,distance,arrival,vehicle,start,departure,window,wait_min,\
        service_min,late_min,leg_km,on_board_kg,reason,message,name,input_window,note";
    let second = "1,3,O2,client,52.18,5.01,50,80,20,10:00,Anna,11:00,11:10,11:00-12:00,60,10,0,10,0,,,\
        \"Café, upstairs\",11:00-12:00,'+31 6 0012";
    assert_eq!((lines.len(), lines[0], lines[4]), (10, header, second));
    assert!(lines[2].ends_with(&format!("\"'{HOSTILE}\"")) && lines[3].starts_with("1,2,,break,"), "{csv}");
    assert!(lines[7].contains(",'=Bob,") && lines[9].starts_with(",,O4,unserved,") && lines[9].contains(",capacity,"));
    assert_eq!(folder.ok(&format!("check {} --format csv", flags.replace("plan.csv", "out.csv"))).out, csv);
}

#[test]
fn a_file_of_csv_is_in_the_inputs_dialect_and_a_pipe_is_not() {
    let folder = Folder::new();
    folder.write("a.csv", "\u{feff}id;x;y;demand;Straße\r\nD;0;0;0;\r\nA;1,5;1;0,5;Ring 1, Hof\r\n");
    let solve = "solve a.csv --capacity 5 --route-ends open";
    let local = "\u{feff}route;stop;id;type;x;y;demand;load;distance;Straße\r\n1;0;D;depot;0;0;0;0;0;\r\n\
        1;1;A;client;1,5;1;0,5;0,5;1,803;\"Ring 1, Hof\"\r\n";
    let standard = "route,stop,id,type,x,y,demand,load,distance,Straße\n1,0,D,depot,0,0,0,0,0,\n\
        1,1,A,client,1.5,1,0.5,0.5,1.803,\"Ring 1, Hof\"\n";
    let file = |flags: &str| (folder.ok(&format!("{solve} -o b.csv {flags}")), folder.read("b.csv")).1;
    let pipe = |flags: &str| folder.ok(&format!("{solve} --format csv {flags}")).out;
    assert_eq!([file("--csv-dialect standard"), pipe("")], [standard; 2]);
    assert_eq!([file(""), pipe("--csv-dialect input")], [local; 2]);
    folder.ok("check a.csv b.csv --capacity 5 --route-ends open");
}

#[test]
fn a_workbook_has_a_sheet_for_each_driver_real_times_and_no_formula() {
    let (folder, flags) = day();
    folder.ok(&format!("check {flags} -o out.xlsx"));
    let mut book: Xlsx<_> = calamine::open_workbook(folder.0.join("out.xlsx")).unwrap();
    assert_eq!(book.sheet_names(), ["Summary", "Unserved", "Anna", "=Bob", "Stops"]);
    let mut cell = |sheet: &str, key: &str, header: &str| {
        let range = book.worksheet_range(sheet).unwrap();
        let column = range.rows().find_map(|row| row.iter().position(|cell| cell == header)).unwrap();
        range.rows().find(|row| row.iter().any(|cell| cell == key)).unwrap()[column].clone()
    };
    let Data::DateTime(leave) = cell("Anna", "O2", "Leave") else { panic!("the time is no time cell") };
    assert_eq!((leave.as_f64() * 1440.0).round(), 11.0 * 60.0 + 10.0);
    assert_eq!([cell("Anna", "O2", "Deliver"), cell("Summary", "Anna", "Full")], [50.0, 0.8].map(Data::Float));
    let texts = [cell("Anna", "O1", "note"), cell("=Bob", "O3", "note"), cell("Anna", "O2", "Remark")];
    assert_eq!(texts, [HOSTILE, "007", "Wait until 11:00"].map(|text| Data::String(text.into())));
    assert!(cell("Unserved", "Piano", "Reason").to_string().contains("5000"));

    let mut archive = zip::ZipArchive::new(std::fs::File::open(folder.0.join("out.xlsx")).unwrap()).unwrap();
    for sheet in 1..=5 {
        let mut xml = String::new();
        archive.by_name(&format!("xl/worksheets/sheet{sheet}.xml")).unwrap().read_to_string(&mut xml).unwrap();
        assert!(xml.contains("<v>") && !xml.contains("<f>") && !xml.contains("<f "));
    }
    let text = |plan| folder.ok(&format!("check {}", flags.replace("plan.csv", plan))).out;
    assert_eq!(text("out.xlsx"), text("plan.csv"));
}

#[test]
fn maps_show_times_names_and_unserved_orders() {
    let (folder, flags) = day();
    let out = folder.ok(&format!("check {flags} --format geojson --plot a.svg")).out;
    let features = serde_json::from_str::<Value>(&out).unwrap()["features"].take();
    let of = |id: &str, keys: [&str; 3]| {
        let feature = features.as_array().unwrap().iter().find(|feature| feature["properties"]["id"] == id).unwrap();
        json!(keys.map(|key| &feature["properties"][key]))
    };
    assert_eq!(of("O2", ["vehicle", "time", "name"]), json!(["Anna", "11:00", "Café, upstairs"]));
    assert_eq!(of("O4", ["type", "reason", "route"]), json!(["unserved", "capacity", null]));
    let svg = folder.read("a.svg");
    assert!(svg.contains("Anna: 80% full") && svg.contains("1 client not served"), "{svg}");
}

#[test]
fn a_file_is_what_its_name_says_or_is_refused() {
    let folder = Folder::new();
    for (name, start) in [("a.XLSX", "PK"), ("a.html", "<!doctype"), ("a.svg", "<svg"), ("a.tsv", "route\tstop")] {
        folder.ok(&format!("solve small.vrp -o {name}"));
        assert!(std::fs::read(folder.0.join(name)).unwrap().starts_with(start.as_bytes()), "{name}");
    }
    let refusals = [
        ("solve small.vrp -o b.xlsx --format csv", "--format csv does not belong in a .xlsx file"),
        ("solve small.vrp -o b.csv --format xlsx", "--format xlsx does not belong in a .csv file"),
        ("solve small.vrp -o b.html --format text", "does not belong"),
        ("solve small.vrp -o b.pdf", "print it from a browser"),
        ("solve small.vrp -o b.ods --format csv", "name an .xlsx file"),
        ("solve small.vrp -o b.csv.gz", "compresses"),
        ("solve small.vrp --report b.pdf", "--report writes HTML, not .pdf"),
        ("solve small.vrp -o b.html --report ./b.html", "the same place"),
        ("solve small.vrp --csv-dialect input", "can't be honoured"),
        ("tour small.vrp -o b.html", "can't be a .html file here"),
    ];
    refusals.iter().for_each(|(command, message)| folder.fails(command, 2, message));
    let mut names = std::fs::read_dir(&folder.0).unwrap().map(|entry| entry.unwrap().file_name());
    assert!(!names.any(|name| name.to_string_lossy().starts_with("b.")));
}
