//! Plans come back as they were written, or as people have edited them.

use rust_xlsxwriter::Workbook;
use serde_json::{Value, json};

use crate::support::Folder;

/// A kilometre takes a minute. Ann's best route leaves at 08:50, and serves A at 09:00, B at 09:20 and C at 09:40.
fn folder() -> Folder {
    let orders = "id,type,x,y,window,service_min\nD,depot,0,0,,\nA,delivery,10,0,09:00-09:00,10\n\
        B,delivery,20,0,09:10-10:00,10\nC,delivery,30,0,09:30-12:00,10\n";
    let folder = Folder::new();
    folder.write("a.csv", orders).write("fleet.csv", "id,shift\nAnn,08:00-17:00\n");
    folder.write("order.csv", "vehicle,id\nAnn,A\nAnn,B\nAnn,C\n");
    folder
}

fn check(plan: &str, speed: u32) -> String {
    format!("check a.csv {plan} --fleet fleet.csv --distance-unit km --speed {speed}km/h --allow-unserved")
}

fn starts(result: &Value) -> Vec<f64> {
    result["routes"][0]["stops"].as_array().unwrap().iter().map(|stop| stop["start"].as_f64().unwrap()).collect()
}

#[test]
fn a_check_keeps_the_departure_in_every_format_and_names_the_fault_in_the_users_terms() {
    let folder = folder();
    for plan in ["p.json", "p.csv", "p.xlsx"] {
        folder.ok(&format!("{} -o {plan}", check("order.csv", 60)));
        assert_eq!(starts(&folder.json(&check(plan, 60))), [530.0, 540.0, 560.0, 580.0, 620.0], "{plan}");
        let run = folder.run(&check(plan, 30));
        let fault = "Ann reaches client A at 09:10, 10 min late; its window closes at 09:00";
        assert!(run.status == 1 && run.out.contains(fault) && run.out.contains("D (08:50)"), "{plan}: {}", run.out);
    }
    folder.ok(&check("order.csv", 30));
}

#[test]
fn the_times_after_a_deleted_row_are_worked_out_anew() {
    let folder = folder();
    let plan = folder.ok(&format!("{} --format csv", check("order.csv", 60))).out;
    folder.write("p.csv", plan.lines().filter(|row| !row.contains(",B,")).collect::<Vec<_>>().join("\n") + "\n");
    assert_eq!(starts(&folder.json(&check("p.csv", 60))), [530.0, 540.0, 570.0, 610.0]);
}

/// A workbook with Ann's sheet and the table of stops, each with these orders and their numbers.
fn workbook(folder: &Folder, driver: &[(u32, &str)], stops: &[(u32, &str)]) {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet().set_name("Ann").unwrap();
    sheet.write_row(1, 0, ["3 stops · 08:50–10:20"]).unwrap().write_row(3, 0, ["Stop", "Id", "Vehicle"]).unwrap();
    for (&(number, id), row) in driver.iter().zip(4..) {
        sheet.write(row, 0, number).unwrap().write(row, 1, id).unwrap();
    }
    let sheet = book.add_worksheet().set_name("Stops").unwrap();
    sheet.write_row(0, 0, ["vehicle", "stop", "id", "start"]).unwrap();
    for (&(number, id), row) in stops.iter().zip(1..) {
        let start = ["09:00", "09:20", "09:40"][usize::from(id.as_bytes()[0] - b'A')];
        sheet.write_row(row, 0, ["Ann", &number.to_string(), id, start]).unwrap();
    }
    book.save(folder.0.join("p.xlsx")).unwrap();
}

#[test]
fn a_change_on_a_drivers_sheet_is_refused_and_one_in_the_table_of_stops_is_read() {
    let (folder, all) = (folder(), [(1, "A"), (2, "B"), (3, "C")]);
    let edits: [&[_]; 4] = [
        &[(1, "A"), (3, "C")],
        &[(1, "A"), (2, "C")],
        &[(1, "A"), (3, "C"), (2, "B")],
        &[(1, "A"), (2, "C"), (3, "B")],
    ];
    for edited in edits {
        workbook(&folder, edited, &all);
        folder.fails(&check("p.xlsx", 60), 2, "the sheet \"Ann\" has other stops than the sheet \"Stops\"");
    }
    for (driver, edited) in [(&all[..], edits[0]), (&all, edits[1]), (&all, edits[3]), (edits[0], edits[0])] {
        workbook(&folder, driver, edited);
        let ids: Vec<_> = edited.iter().map(|stop| stop.1).collect();
        assert_eq!(folder.json(&check("p.xlsx", 60))["routes"][0]["clients"], json!(ids));
    }
}

#[test]
fn a_vehicle_may_be_named_as_a_sheet_is() {
    let folder = folder();
    for name in ["Stops", "Summary"] {
        folder.write("fleet.csv", format!("id,shift\n{name},08:00-17:00\n"));
        folder
            .write("order.csv", format!("vehicle,id\n{name},A\n"))
            .ok(&format!("{} -o p.xlsx", check("order.csv", 60)));
        assert_eq!(folder.json(&check("p.xlsx", 60))["routes"][0]["vehicle"], name);
    }
}

#[test]
fn a_table_with_only_some_times_says_what_has_happened() {
    let folder = folder();
    let again = |plan: &str, now: &str| {
        let flags = "--fleet fleet.csv --distance-unit km --speed 60km/h --iterations 100 --drop-cancelled";
        starts(
            &folder
                .write("p.csv", format!("vehicle,id,start\n{plan}"))
                .json(&format!("solve a.csv {flags} --start p.csv --now {now}")),
        )
    };
    assert_eq!(again("Ann,A,09:00\nAnn,B,09:27\nAnn,C,\n", "09:30"), [530.0, 540.0, 567.0, 587.0, 627.0]);
    // Rows that were moved have times that go backwards. Those before them still count.
    assert_eq!(again("Ann,A,09:04\nAnn,B,11:00\nAnn,C,09:40\n", "09:10")[..3], [534.0, 544.0, 564.0]);
}

#[test]
fn a_vehicle_on_its_way_to_a_cancelled_order_is_not_at_home() {
    let folder = folder();
    folder.write("a.csv", "id,type,x,y,window\nD,depot,0,0,\nA,delivery,10,0,09:00-09:00\nNew,pickup,40,0,\n");
    folder.write("p.csv", "vehicle,id,start\nAnn,A,09:00\nAnn,Far,11:00\n");
    let flags = "--fleet fleet.csv --distance-unit km --speed 60km/h --iterations 100 --drop-cancelled";
    let result = folder.json(&format!("solve a.csv {flags} --start p.csv --now 10:00"));
    assert_eq!((&result["routes"][0]["clients"], &result["cost"]), (&json!(["A", "New"]), &json!(80)));
}

#[test]
fn a_sol_file_keeps_the_vehicle_that_a_pin_asks_for() {
    let folder = Folder::new();
    for flags in ["--pin 4=1 --pin 2=3", "--pin 4=2 --vehicles 2"] {
        folder.ok(&format!("solve small.vrp {flags} --iterations 50 -o p.sol"));
        folder.ok(&format!("check small.vrp p.sol {flags}"));
    }
}
