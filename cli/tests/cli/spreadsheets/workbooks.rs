//! Workbooks, as problems and as plans.

use std::io::{Cursor, Write};

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use super::{assert_refused, read, settled, with};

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
        ("Tuesday", "id,x,y,demand\na,2,0,x"),
    ];
    let folder = with("");
    folder.write("all.xlsx", xlsx(&sheets).save_to_buffer().unwrap());
    assert!(settled(&folder, "all.xlsx", &["\"Tuesday\"", "--sheet Monday"]).input.problem().unwrap().has_matrix());
    folder.write("plan.csv", "vehicle,id\nvan,a\n");
    assert_eq!(folder.json("check all.xlsx plan.csv --matrix all.xlsx --sheet monday")["cost"], 7);
    assert_refused(&folder, "all.xlsx --sheet Tuesday", &["sheet \"Tuesday\", row 2: \"demand\" is \"x\""]);
    assert_refused(&folder, "all.xlsx --sheet Friday", &["the sheets are \"Vehicles\""]);
}

/// Each row's attributes, and its cells. Those that begin with < are XML, and the others text.
fn ods_rows(rows: &[(&str, &[&str])]) -> Vec<u8> {
    let cell = |text: &&str| match text.starts_with('<') {
        true => text.to_string(),
        false => format!("<table:table-cell><text:p>{text}</text:p></table:table-cell>"),
    };
    let row = |(more, cells): &(&str, &[&str])| {
        format!("<table:table-row {more}>{}</table:table-row>", cells.iter().map(cell).collect::<String>())
    };
    ods(&rows.iter().map(row).collect::<String>())
}

#[test]
fn a_merged_window_holds_for_each_of_its_rows_and_a_merged_load_is_refused() {
    let folder = with("");
    for (header, cell) in [("window", "100-200"), ("demand", "8")] {
        let mut book = xlsx(&[("A", &format!("id,x,y,{header}\ndepot,0,0\na,1,0\nb,2,0"))]);
        book.worksheet_from_index(0).unwrap().merge_range(2, 3, 3, 3, cell, &Format::new()).unwrap();
        let merged =
            format!(r#"<table:table-cell table:number-rows-spanned="2"><text:p>{cell}</text:p></table:table-cell>"#);
        let last = ["b", "2", "0", "<table:covered-table-cell/>"];
        let rows = [
            ("", &["id", "x", "y", header][..]),
            ("", &["depot", "0", "0"]),
            ("", &["a", "1", "0", &merged]),
            ("", &last),
        ];
        for bytes in [book.save_to_buffer().unwrap(), ods_rows(&rows)] {
            folder.write("a", bytes);
            match header {
                "window" => assert_eq!(read(&folder, "a --capacity 9").orders[1].windows, [[100.0, 200.0]]),
                _ => assert_refused(&folder, "a --capacity 9", &["row 4", "merged"]),
            }
        }
    }
}

#[test]
fn what_is_hidden_is_refused_until_it_is_read_or_skipped() {
    let mut book = xlsx(&[("A", "id,x,y\ndepot,0,0\na,1,0\nb,2,0")]);
    book.worksheet_from_index(0).unwrap().set_row_hidden(2).unwrap();
    let hidden = (r#"table:visibility="filter""#, &["a", "1", "0"][..]);
    let rows = [("", &["id", "x", "y"][..]), ("", &["depot", "0", "0"]), hidden, ("", &["b", "2", "0"])];
    let folder = with("");
    for bytes in [book.save_to_buffer().unwrap(), ods_rows(&rows)] {
        folder.write("a", bytes);
        assert_eq!(settled(&folder, "a --capacity 9", &["hidden or filtered out: 3"]).input.id_text(1), "b");
        assert_eq!(read(&folder, "a --capacity 9 --hidden read").input.clients(), 2);
    }
    let orders = "id,x,y\ndepot,0,0\na,1,0";
    let mut book = xlsx(&[("A", orders), ("Old", orders), ("Fleet", "id,capacity\nvan,5")]);
    (1..3).for_each(|sheet| _ = book.worksheet_from_index(sheet).unwrap().set_hidden(true));
    folder.write("a", book.save_to_buffer().unwrap());
    assert_refused(&folder, "a", &["\"Fleet\" is hidden", "--hidden read"]);
    assert_eq!(["read", "skip"].map(|rule| read(&folder, &format!("a --hidden {rule}")).types.len()), [1, 0]);
}

#[test]
fn a_sheet_that_looks_like_a_fleet_is_not_passed_over() {
    let folder = with("");
    let sheets = [("A", "id,x,y\ndepot,0,0\na,1,0"), ("Wagens", "id,capacity\nvan,5"), ("Notes", "Call Al,today")];
    folder.write("a.xlsx", xlsx(&sheets).save_to_buffer().unwrap());
    assert_eq!(settled(&folder, "a.xlsx", &["\"Wagens\"", "--fleet"]).types[0].capacity, [5.0]);
}

#[test]
fn a_formula_that_was_never_calculated_is_refused_where_it_counts() {
    let folder = with("");
    for header in ["demand", "price"] {
        let mut book = xlsx(&[("A", &format!("id,x,y,{header}\ndepot,0,0\na,1,0"))]);
        book.worksheet_from_index(0).unwrap().write_formula(2, 3, "=2*4").unwrap();
        let last = ["a", "1", "0", r#"<table:table-cell table:formula="of:=2*4"/>"#];
        let rows = [("", &["id", "x", "y", header][..]), ("", &["depot", "0", "0"]), ("", &last)];
        for bytes in [book.save_to_buffer().unwrap(), ods_rows(&rows)] {
            folder.write("a", bytes);
            match header {
                "demand" => assert_refused(&folder, "a --capacity 9", &["row 3", "no stored result"]),
                _ => assert_eq!(read(&folder, "a --capacity 9").input.clients(), 1),
            }
        }
        book.worksheet_from_index(0).unwrap().set_formula_result(2, 3, "8");
        folder.write("a", book.save_to_buffer().unwrap());
        assert_eq!(read(&folder, "a --capacity 9").orders[0].demand.len(), usize::from(header == "demand"));
    }
}

#[test]
fn an_error_in_a_cell_is_no_blank() {
    let error = r#"<table:table-cell office:string-value=""><text:p>#DIV/0!</text:p></table:table-cell>"#;
    let rows = [("", &["id", "x", "y", "service_time"][..]), ("", &["depot", "0", "0"]), ("", &["a", "1", "0", error])];
    let folder = with("");
    folder.write("a.ods", ods_rows(&rows));
    assert_refused(&folder, "a.ods --capacity 9", &["row 3", "#DIV/0!"]);
}

#[test]
fn cells_are_read_as_they_are_shown() {
    let fleet = "id,shift_start,shift_end\nvan,2030-01-07T16:00,2030-01-08T00:00";
    let mut book = xlsx(&[("A", "id,lat,lon,postcode\ndepot,52,5\na,52.1,5"), ("Fleet", fleet)]);
    let sheet = book.worksheet_from_index(0).unwrap();
    sheet.write_number_with_format(2, 3, 1067, &Format::new().set_num_format("00000")).unwrap();
    let folder = with("");
    folder.write("a.xlsx", book.save_to_buffer().unwrap());
    let read = read(&folder, "a.xlsx --speed 30km/h");
    assert_eq!((read.input.sheet().carried.cell(1, 0), read.types[0].shift), ("01067", Some([960.0, 1440.0])));
    let shown = r#"<table:table-cell office:value="1067"><office:annotation><text:p>x</text:p></office:annotation><text:p>01067</text:p></table:table-cell>"#;
    let rows = [
        ("", &["id", "x", "y", "postcode"][..]),
        ("", &["depot", "0", "0"]),
        ("", &["A&amp;<text:s/>B", "1", "0", shown]),
    ];
    folder.write("a.ods", ods_rows(&rows));
    let input = super::read(&folder, "a.ods --capacity 9").input;
    assert_eq!((input.id_text(1).as_str(), input.sheet().carried.cell(1, 0)), ("A& B", "01067"));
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
