//! CSV files of nodes and of matrices.

use crate::exercise::{self, read};
use crate::support::{Folder, meaning, open_cost, refused};

const CLEAN: &str =
    "id,type,x,y,demand,service_time\n007,client,3,4,1.5,2\nD,depot,0,0,0,0\nZoë,client,6.25,8,1200,0\n";
const MATRIX: &str = ",a,b,c\na,0,1.5,2\nb,3,0,4\nc,5,6,0\n";

#[test]
fn forms_that_spreadsheets_save_mean_what_the_clean_file_means() {
    for clean in [CLEAN, MATRIX] {
        let european = clean.replace(',', ";").replace('.', ",");
        let each_line = |change: fn(&str) -> String| clean.lines().map(|line| change(line) + "\n").collect::<String>();
        let texts = [
            european.replace("1200", "1.200"),
            format!("sep=;\n{european}"),
            european.replace(';', "\t").replace("1200", "1\u{a0}200"),
            clean.replace("1200", "\"1,200\"").replace("007", "=\"007\""),
            clean.replace(',', " , "),
            clean.replace('\n', "\r"),
            clean.replace('\n', "\r\n,,,\r\n\r\n"),
            format!("\u{feff}{}", clean.trim_end()),
            format!("Deliveries; week 3, draft\n\n{clean}"),
            each_line(|line| format!("\"{}\"", line.replace(',', "\",\""))),
            each_line(|line| format!(",{line},")),
            format!("Route 1: Monday\n{}", clean.replace(',', "\t")),
        ];
        let units = || "\u{feff}".encode_utf16().chain(clean.encode_utf16());
        let mut forms = Vec::from(texts.map(String::into_bytes));
        forms.push(units().flat_map(u16::to_le_bytes).collect());
        forms.push(units().flat_map(u16::to_be_bytes).collect());
        forms.iter().for_each(|form| assert_eq!(meaning(form), meaning(clean), "{}", String::from_utf8_lossy(form)));
    }
}

#[test]
fn columns_go_by_their_usual_names_in_any_order() {
    let file = "Notes,Qty (kg),Y_COORD,X-Coord,Service Time [min],Customer ID,Is Depot\n\
        \"ring \"\"twice\"\",\nthen wait\",1.5,4,3,2,007,no\n,,0,0,,D,YES\n5\" pipe,1200,8,6.25,,Zoë,\n";
    assert_eq!(meaning(file), meaning(CLEAN));
}

#[test]
fn points_have_any_dimension_or_lie_on_the_earth() {
    assert_eq!(open_cost("x\n1\n-2\n", &[0]), 3.0);
    assert_eq!(open_cost("x y z\n0 0 0\n1 2 2\n", &[0]), 3.0);
    assert_eq!(open_cost("x,y,z,w\n0,0,0,0\n1,1,1,1\n", &[0]), 2.0);
    assert_eq!(open_cost("x1,x2,x3,x4,x5\n0,0,0,0,0\n1,1,1,2,3\n", &[0]), 4.0);
    let degree = 6371.0088f64.to_radians();
    for file in ["lon,lat\n179.5,0\n-179.5,0\n", "Latitude;Lng\n0,500° S;7\n0,500 N;7\n"] {
        assert!((open_cost(file, &[0]) - degree).abs() < 1e-9, "{file}");
    }
}

#[test]
fn a_depots_row_may_give_its_fleet() {
    let input = read(b"type,x,vehicles,capacity\ndepot,0,2,9\nclient,1,,\ndepot,2,0,9\n").unwrap();
    let problem = input.problem().unwrap();
    assert_eq!((problem.depot_vehicles(), problem.rules.capacity), (&[2, 0][..], 9.0));
}

#[test]
fn an_ambiguous_number_is_refused_until_the_mark_is_named() {
    let folder = Folder::new();
    folder.write("a.csv", "x;y;demand\n0;0;0\n3;4;1.250\n");
    folder.fails("solve a.csv --capacity 2000", 2, "line 3: \"1.250\" may be a fraction or thousands");
    assert_eq!(folder.json("solve a.csv --capacity 2000 --decimal comma")["routes"][0]["load"], 1250);
    assert_eq!(folder.json("solve a.csv --capacity 2000 --decimal point")["routes"][0]["load"], 1.25);
}

#[test]
fn a_faulty_table_is_refused_with_its_line() {
    let cases = [
        ("Zoë", "007", "line 4: the id \"007\" is repeated; it is on line 2 too"),
        ("Zoë", "\"Zoë", "line 4: a quote opens in this row and never closes"),
        ("6.25", "6,25", "line 4: this row has 7 cells, but the header has 6"),
        ("6.25", "n/a", "line 4: \"x\" is \"n/a\""),
        ("1200", "", "line 4: the demand of client Zoë is missing"),
        ("1200", "-1", "line 4: \"demand\" is \"-1\""),
        ("1200,0\n", "12", "line 4: the file ends after 5 of this row's 6 cells"),
        ("service_time", "skills", "\"skills\" asks for certain vehicles, but there is no fleet"),
        ("demand,service_time", "weight,volume", "could be for any of \"weight\", \"volume\""),
        ("demand", "capacity", "line 4: the capacity is 1200 here and 1.5 on line 2, but mixed fleets"),
        (",x,", ",note,", "line 1: there is a column for y, but none named x"),
        ("x,y,demand", "note,lon,lat", "line 4: \"lat\" is \"1200\"; it must be degrees from -90 to 90"),
    ];
    cases.iter().for_each(|(from, to, message)| refused(CLEAN.replace(from, to), message));
    for headless in ["1,2\n3,4\n5,6\n7,8\n", "1,2,3\n4,5,6\n7,8,9\n", "a,b\n1,2\n3,4\n"] {
        refused(headless, "no header names the columns x and y");
    }
    refused(b"PK\x03\x04", "workbook");
}

#[test]
fn a_matrix_is_read_with_any_labels_or_none() {
    let forms = [
        MATRIX,
        "0,1.5,2\n3,0,4\n5,6,0\n",
        ",1.5,2\n3,,4\n5,6,\n",
        "0 1.5 2\n3 0 4\n5 6 0\n",
        "a,b,c\n0,1.5,2\n3,0,4\n5,6,0\n",
        "0,1,2\n0,1.5,2\n3,0,4\n5,6,0\n",
        "a,0,1.5,2\nb,3,0,4\nc,5,6,0\n",
        "a,b,c\na,0,1.5,2\nb,3,0,4\nc,5,6,0\n",
        "from/to,C,B,A\na,2,1.5,-\nb,4,-,3\nc,-,6,5\n",
        ",10,20,30\n10,0,1.5,2\n20,3,0,4\n30,5,6,0\n",
        ",x,y,z\nx,0,1.5,2\ny,3,0,4\nz,5,6,0\n",
        ",b,depot,c\nb,0,3,4\ndepot,1.5,0,2\nc,6,5,0\n",
    ];
    for form in forms {
        assert_eq!([open_cost(form, &[0, 1]), open_cost(form, &[1, 0])], [5.5, 8.0], "{form}");
    }
    assert_eq!(open_cost(MATRIX.replace('4', "Inf"), &[0, 1]), f64::INFINITY);
    refused(MATRIX.replace("3,", ","), "line 3: cell 2 is empty");
    refused(MATRIX.replace('4', "-4"), "line 3: cell 4 is \"-4\"");
    refused(MATRIX.replace("c,5,6,0\n", ""), "line 3: there are 2 labelled rows for 3 labelled columns");
    refused("0,1,2,3\n1,0,4,5\n2,4,0,6\n", "line 3: there are only 3 rows for 4 columns");
}

#[test]
fn matrices_beside_a_table_are_matched_by_label() {
    let folder = Folder::new();
    folder.write("nodes.csv", "id,type\nc,\na,depot\nb,\n").write("costs.csv", MATRIX);
    folder.write("times.csv", "0,10,20\n30,0,40\n50,60,0\n").write("plan.sol", "Route #1: 2 1\n");
    let route = &folder.json("check nodes.csv plan.sol --matrix costs.csv --durations times.csv")["routes"][0];
    assert_eq!((&route["cost"], &route["duration"]), (&(1.5 + 4.0 + 5.0).into(), &(40 + 50 + 10).into()));
    folder.write("other.csv", MATRIX.replace('b', "q"));
    folder.fails("check nodes.csv plan.sol --matrix other.csv", 2, "other.csv: line 3: the label \"q\" is not among");
    folder.fails("solve small.vrp --matrix costs.csv", 2, "the matrix has 3 rows, but the problem has 4 nodes");
}

#[test]
fn a_stray_quote_can_not_swallow_rows() {
    let swallows = "a quote opens in this row and swallows the row on line 4";
    refused("id,x,y,note\ndepot,0,0,\na,1,2,\"12 inch\nb,3,4,\nc,5,6,\"big\" box\n", swallows);
    refused("id\tx\ty\tnote\nd\t0\t0\tring\na\t1\t2\t\"\nb\t3\t4\t\"\n", swallows);
    refused("id,note,x,y\ndepot,,0,0\na,\",1,2\nb,\",3,4\n", swallows);
    refused("id,x,note\ndepot,0,\na,1,\"12 inch\nb,3,\"big\" box\n", swallows);
    assert_eq!(
        meaning("id,x,y,note\ndepot,0,0,\"Mill Road,\n12, 3511\"\na,1,2,\n"),
        meaning("id,x,y\ndepot,0,0\na,1,2\n")
    );
}

#[test]
fn routes_read_back_when_an_id_spans_lines_that_look_like_their_rows() {
    assert!(exercise::problem(b"id,x,y\ndepot,0,0\n\"a\n1,2,b\",3,4\n"));
    assert!(exercise::problem(b"id,x,y\ndepot,0,0\n\"a,,,,,,\n1,2,b,,,,,,\nc\",3,4\n"));
}

#[test]
fn routes_that_a_spreadsheet_saved_again_still_name_their_clients() {
    let folder = Folder::new();
    folder
        .write("a.csv", "id,x,y\ndepot,0,0\n007,3,4\n12,6,8\n")
        .write("twins.csv", "id,x,y\ndepot,0,0\n007,3,4\n07,3,4\n12,6,8\n");
    folder.write("routes.csv", "route,id\n1,7\n1,12.0\n");
    assert_eq!(folder.json("check a.csv routes.csv")["cost"], 20);
    assert!(folder.run("check twins.csv routes.csv").out.contains("unknown client \"7\""));
}
