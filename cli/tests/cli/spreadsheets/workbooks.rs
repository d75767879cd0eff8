//! Workbooks, as problems and as plans.

use std::io::{Cursor, Write};

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use super::{assert_has, assert_refused, read, with};

/// Each sheet is its name and CSV. Numbers and times get cells of their types.
fn xlsx(sheets: &[(&str, &str)]) -> Workbook {
    let mut book = Workbook::new();
    for (name, text) in sheets {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        for (row, line) in text.lines().enumerate() {
            for (column, cell) in line.split(',').enumerate().filter(|(_, cell)| !cell.is_empty()) {
                let (row, column, format) =
                    (row as u32, column as u16, Format::new().set_num_format("yyyy-mm-dd hh:mm"));
                match (cell.parse::<f64>(), ExcelDateTime::parse_from_str(cell)) {
                    (Ok(number), _) => sheet.write_number(row, column, number),
                    (_, Ok(time)) => sheet.write_datetime_with_format(row, column, time, &format),
                    _ => sheet.write_string(row, column, cell),
                }
                .unwrap();
            }
        }
    }
    book
}

fn zipped(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn ods(rows: &str) -> Vec<u8> {
    let content = format!(
        r#"<office:document-content><office:body><office:spreadsheet><table:table table:name="A">{rows}</table:table></office:spreadsheet></office:body></office:document-content>"#
    );
    let kind = b"application/vnd.oasis.opendocument.spreadsheet";
    zipped(&[
        ("mimetype", kind),
        ("META-INF/manifest.xml", b"<manifest:manifest/>"),
        ("content.xml", content.as_bytes()),
    ])
}

const ORDERS: &str = "id,type,lat,lon,weight_kg,from,to\nD,depot,52,5,,,\nA,,52.125,5,1.234,09:00,14:30\n";

#[test]
fn a_workbook_means_what_its_csv_means() {
    let folder = with(ORDERS);
    let cell = |text: &str| match (text.parse::<f64>(), text.split_once(':')) {
        _ if text.is_empty() => "<table:table-cell/>".into(),
        (Ok(number), _) => format!(r#"<table:table-cell office:value-type="float" office:value="{number}"/>"#),
        (_, Some((h, m))) => {
            format!(r#"<table:table-cell office:value-type="time" office:time-value="PT{h}H{m}M00S"/>"#)
        }
        _ => format!(r#"<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#),
    };
    let row =
        |line: &str| format!("<table:table-row>{}</table:table-row>", line.split(',').map(cell).collect::<String>());
    let padding = r#"<table:table-row table:number-rows-repeated="1048000"><table:table-cell table:number-columns-repeated="1024"/></table:table-row>"#;
    folder.write("a.ods", ods(&(ORDERS.lines().map(row).collect::<String>() + padding)));
    let dated = format!("Monday\n\n{}", ORDERS.replace("09:", "2030-01-07T09:").replace("14:", "2030-01-07T14:"));
    folder.write("a.xlsx", xlsx(&[("Read me", "Hello"), ("Monday", ORDERS)]).save_to_buffer().unwrap());
    folder.write("dated.xlsx", xlsx(&[("Sheet1", &dated)]).save_to_buffer().unwrap());
    for name in ["a.csv", "a.ods", "a.xlsx", "dated.xlsx"] {
        let read = read(&folder, &format!("{name} --capacity 9 --speed 30km/h"));
        assert_eq!(
            (&read.orders[0].demand[..], &read.orders[0].windows[..], &*read.warnings),
            (&[1.234][..], &[[540.0, 870.0]][..], ""),
            "{name}"
        );
    }
}

#[test]
fn one_workbook_may_hold_everything() {
    let sheets = [
        ("Vehicles", "id,capacity,start\nvan,5,Yard"),
        ("Distances", ",a,Yard\na,0,3\nYard,4,0"),
        ("Depots", "name,x,y\nYard,0,0"),
        ("Monday", "id,x,y,demand\na,1,0,2"),
        ("Tuesday", "id,x,y,demand\nb,2,0,x"),
    ];
    let folder = with("");
    folder.write("all.xlsx", xlsx(&sheets).save_to_buffer().unwrap());
    assert_has(&read(&folder, "all.xlsx").warnings, &["\"Tuesday\"", "--sheet", "\"Distances\"", "--matrix"]);
    folder.write("plan.csv", "vehicle,id\nvan,a\n");
    assert_eq!(folder.json("check all.xlsx plan.csv --matrix all.xlsx --sheet monday")["cost"], 7);
    assert_refused(&folder, "all.xlsx --sheet Tuesday", &["sheet \"Tuesday\", row 2: \"demand\" is \"x\""]);
    assert_refused(&folder, "all.xlsx --sheet Friday", &["the sheets are \"Vehicles\""]);
}

#[test]
fn a_merged_cell_holds_for_each_of_its_rows() {
    let mut book = xlsx(&[("A", "id,x,y,window\ndepot,0,0\na,1,0\nb,2,0")]);
    book.worksheet_from_index(0).unwrap().merge_range(2, 3, 3, 3, "100-200", &Format::new()).unwrap();
    let folder = with("");
    folder.write("a.xlsx", book.save_to_buffer().unwrap());
    assert_eq!(read(&folder, "a.xlsx --capacity 9").orders[1].windows, [[100.0, 200.0]]);
}

#[test]
fn a_workbook_that_is_huge_or_damaged_is_refused() {
    let whole = xlsx(&[("A", ORDERS)]).save_to_buffer().unwrap();
    let mut huge = zipped(&[("xl/workbook.xml", b"<workbook/>")]);
    // The unpacked size, in the archive's directory.
    let size = huge.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap() + 24;
    let mut understated = huge.clone();
    huge[size..size + 4].copy_from_slice(&(300_u32 << 20).to_le_bytes());
    understated[size] = 3;
    let repeated = r#"<table:table-row table:number-rows-repeated="90000"><table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="1000"/></table:table-row>"#;
    let spaces = r#"<table:table-row><table:table-cell office:value-type="string"><text:p><text:s text:c="2000000000"/></text:p></table:table-cell></table:table-row>"#;
    let cases = [
        (huge, "limit of 256 MiB"),
        (understated, "damaged"),
        (ods(repeated), "limit of"),
        (ods(spaces), "limit of 256 MiB"),
        (whole[..whole.len() / 2].to_vec(), "damaged or cut off"),
        (zipped(&[("a.csv", b"x,y")]), "no .xlsx or .ods workbook"),
        (b"\xd0\xcf\x11\xe0".to_vec(), "old .xls"),
    ];
    let folder = with("");
    for (bytes, message) in cases {
        folder.write("a.xlsx", bytes);
        assert_refused(&folder, "a.xlsx --capacity 9", &[message]);
    }
}

#[test]
fn the_sample_day_is_planned_and_read_back() {
    let folder = with("");
    let [book, twins] = ["day.xlsx", "day-orders.csv --fleet day-fleet.csv"].map(|files| read(&folder, files));
    assert_eq!((&book.orders, &book.types, &*book.warnings), (&twins.orders, &twins.types, ""));
    let solve = "solve day.xlsx --allow-unserved --iterations 300";
    let plan = folder.json(solve);
    assert_eq!((plan["unserved"].as_array().unwrap().len(), &plan["unserved"][0]["reason"]), (1, &"capacity".into()));
    for name in ["plan.xlsx", "plan.csv"] {
        folder.ok(&format!("{solve} -o {name}"));
        let checked = folder.json(&format!("check day.xlsx {name} --allow-unserved"));
        assert!((checked["cost"].as_f64().unwrap() - plan["cost"].as_f64().unwrap()).abs() < 1e-6, "{name}");
        let later = folder.json(&format!("{solve} --start {name} --now 11:00"));
        let first = |plan: &serde_json::Value| {
            let route = |route: &serde_json::Value| format!("{} {}", route["vehicle"], route["clients"][0]);
            plan["routes"].as_array().unwrap().iter().map(route).collect::<std::collections::BTreeSet<_>>()
        };
        assert!(first(&plan).is_subset(&first(&later)), "{name}");
    }
}
