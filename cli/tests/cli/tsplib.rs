//! VRPLIB, TSPLIB and Cordeau files.

use crate::exercise::read;
use crate::support::{Folder, SMALL, groups, meaning, open_cost, refused};

const CORDEAU: &str =
    "2 1 3 2\n90 10\n90 10\n1 3 4 2 4 1 2 1 2\n2 6 8 2 5 1 2 1 2\n3 50 1 2 7 1 2 1 2\n4 0 0 0 0 0 0\n5 50 0 0 0 0 0\n";

#[test]
fn every_layout_gives_each_pair_its_weight_wherever_the_depot_is() {
    type Holds = fn(usize, usize) -> bool;
    let triangles: [(&str, Holds); 4] = [
        ("UPPER", |i, j| i < j),
        ("LOWER", |i, j| i > j),
        ("UPPER_DIAG", |i, j| i <= j),
        ("LOWER_DIAG", |i, j| i >= j),
    ];
    let mut layouts = vec![("FULL_MATRIX".to_owned(), (|_, _| true) as Holds)];
    layouts
        .extend(triangles.iter().flat_map(|&(name, holds)| ["ROW", "COL"].map(|by| (format!("{name}_{by}"), holds))));
    // More nodes than a band of the mirroring.
    let n = 37;
    for (name, holds) in layouts {
        let weight = |i: usize, j: usize| if name == "FULL_MATRIX" { 100 * i + j } else { 100 * i.min(j) + i.max(j) };
        let cells = (0..n * n).map(|k| if name.ends_with("COL") { (k % n, k / n) } else { (k / n, k % n) });
        let values: Vec<_> = cells.filter(|&(i, j)| holds(i, j)).map(|(i, j)| weight(i, j).to_string()).collect();
        let values = values.chunks(10).map(|line| line.join(" ")).collect::<Vec<_>>().join("\n");
        for depot in 0..n {
            let file = format!(
                "DIMENSION: {n}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {name}\nEDGE_WEIGHT_SECTION\n{values}\n\
                 DEPOT_SECTION\n{}\n",
                depot + 1
            );
            let node = |client: u32| client as usize + usize::from(client as usize >= depot);
            let (a, b) = (depot as u32 * 5 % 36, (depot as u32 * 5 + 1 + depot as u32 % 35) % 36);
            assert_eq!(open_cost(file, &[a, b]), (weight(depot, node(a)) + weight(node(a), node(b))) as f64, "{name}");
        }
    }
}

#[test]
fn each_type_of_distance_follows_the_specification() {
    let cases = [
        ("EUC_2D", "0 0", "1.5 2", 3.0),
        ("EUC_3D", "0 0 0", "1 1 4", 4.0),
        ("EXACT_2D", "0 0", "1.5 2", 2.5),
        ("CEIL_2D", "0 0", "1 1", 2.0),
        ("MAN_2D", "0 0", "1.3 -1.3", 3.0),
        ("MAN_3D", "0 0 0", "1 1 1.4", 3.0),
        ("MAX_2D", "0 0", "1 -2.5", 3.0),
        ("MAX_3D", "0 0 0", "3 3 4.4", 4.0),
        // The root of 1000 / 10 is 10, and that of 1021 / 10 goes up.
        ("ATT", "0 0", "30 10", 10.0),
        ("ATT", "0 0", "30 11", 11.0),
        // A degree and 30 minutes of a circle of radius 6378.388 are 166.99.
        ("GEO", "0 0", "1.30 0", 167.0),
    ];
    for (name, a, b, cost) in cases {
        let file = format!("DIMENSION: 2\nEDGE_WEIGHT_TYPE: {name}\nNODE_COORD_SECTION\n1 {a}\n2 {b}\n");
        assert_eq!(open_cost(file, &[0]), cost, "{name}");
    }
}

#[test]
fn wild_forms_mean_what_the_clean_file_means() {
    let (head, sections) = SMALL.split_at(SMALL.find("NODE_COORD").unwrap());
    let (coords, rest) = sections.trim_end_matches("EOF\n").split_at(sections.find("DEMAND").unwrap());
    let forms = [
        SMALL.replace(" : ", " "),
        SMALL.replace(" : ", ":\t").replace('\n', "\t\r\n"),
        SMALL.replace("small", "a: b : c\nCOMMENT : Optimal value: 60").replace("SECTION", "SECTION :"),
        SMALL.replace('\n', "\r\r"),
        SMALL.to_lowercase(),
        format!("{SMALL}Sent from the office\n"),
        SMALL.replace("\n-1\nEOF\n", ""),
        SMALL.replace("\n1\n-1", " 1 -1"),
        SMALL.replace("2 3 4\n3 6 8", "3 6.0e+00 .8E1\n2 +3 4."),
        format!("\u{feff}{rest}{coords}{head}"),
    ];
    forms.iter().for_each(|form| assert_eq!(meaning(form), meaning(SMALL), "{form}"));
}

#[test]
fn results_carry_the_files_numbers_and_sol_skips_the_depot() {
    let folder = Folder::new();
    folder.write("a.vrp", SMALL.replace("\n1\n", "\n30\n").replace("\n1 ", "\n30 ").replace("\n4 ", "\n40 "));
    let solution = folder.json("solve a.vrp");
    assert_eq!((groups(&solution), &solution["routes"][0]["end_depot"]), ("2 3 | 40".into(), &30.into()));
    assert!(folder.ok("solve a.vrp --format sol").out.contains(": 3\n"));
}

#[test]
fn fleets_durations_and_service_times_are_read() {
    let file = SMALL.replace("CAPACITY", "VEHICLES : 3\nDISTANCE : 50\nSERVICE_TIME : 2.5\nCAPACITY");
    let input = read(file.as_bytes()).unwrap();
    let problem = input.problem().unwrap();
    assert_eq!((problem.rules.vehicles, problem.rules.max_duration), (Some(3), 50.0));
    assert_eq!(problem.service_times(), [2.5; 3]);

    let sections =
        "4\n1\n-1\nVEHICLES : 3\nVEHICLES_DEPOT_SECTION\n1 1\n2 4\n3 1\nSERVICE_TIME_SECTION\n1 0\n2 6\n3 7\n4 0";
    let input = read(SMALL.replace("1\n-1", sections).as_bytes()).unwrap();
    let problem = input.problem().unwrap();
    assert_eq!((problem.depot_vehicles(), problem.service_times()), (&[1, 2][..], &[6.0, 7.0][..]));
}

#[test]
fn a_faulty_file_is_refused_with_its_line() {
    let cases = [
        ("DIMENSION : 4", "DIMENSION : 5", "line 10: NODE_COORD_SECTION has 4 rows, but DIMENSION on line 3 is 5"),
        ("DIMENSION : 4", "DIMENSION : 3", "line 10: NODE_COORD_SECTION has 4 rows"),
        ("DIMENSION : 4", "DIMENSION : 2000000000", "line 3: 2000000000 nodes are too many"),
        ("DIMENSION : 4", "DIMENSION : 99000000", "has 4 rows"),
        ("3 6 8", "2 6 8", "line 9: node 2 is repeated in NODE_COORD_SECTION; it is on line 8 too"),
        ("3 6 8", "3 6", "line 9: node 3 has 1 values"),
        ("3 6 8", "3 6 NaN", "line 9: a coordinate is \"NaN\""),
        ("3 5\n", "9 5\n", "line 14: node 9 of DEMAND_SECTION is not in NODE_COORD_SECTION"),
        ("3 5\n", "3 -5\n", "line 14: the demand is \"-5\""),
        ("\n1\n-1", "\n7\n-1", "line 17: depot 7 is not among the nodes"),
        ("EUC_2D", "EUC_3D", "line 7: node 1 has 2 values in NODE_COORD_SECTION; it must have 3"),
        ("EUC_2D", "XRAY1", "line 4: EDGE_WEIGHT_TYPE \"XRAY1\" is not supported"),
        ("NAME : small", "CAPACITY : 11", "line 5: CAPACITY is repeated"),
        ("NAME : small", "VEHICLES : 0", "line 1: VEHICLES is 0"),
        ("EOF", "TIME_WINDOW_SECTION", "line 19: TIME_WINDOW_SECTION has no rows"),
        ("EOF", "FIXED_EDGES_SECTION", "fixed edges"),
        ("EOF", "DRAFT_LIMIT_SECTION", "\"DRAFT_LIMIT_SECTION\" is no keyword or section"),
    ];
    cases.iter().for_each(|(from, to, message)| refused(SMALL.replace(from, to), message));
    let matrix =
        "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n-1 2\n3 -1\n";
    assert_eq!(open_cost(matrix, &[0]), 2.0);
    refused(matrix.replace("3 ", "-3 "), "line 6: a weight is -3");
    refused(matrix.replace(": 2", ": 40000"), "line 6: EDGE_WEIGHT_SECTION has 4 values");
    refused(matrix.replace(": 2", ": 50000"), "line 1: 50000 nodes in a matrix are too many");
}

#[test]
fn a_file_cut_off_anywhere_is_refused_or_means_the_same() {
    for file in [SMALL, CORDEAU] {
        for cut in (0..file.len()).map(|end| &file[..end]).filter(|cut| read(cut.as_bytes()).is_ok()) {
            assert_eq!(meaning(cut), meaning(file), "{cut}");
        }
    }
}

#[test]
fn a_cordeau_file_gives_depots_fleets_and_limits() {
    let solution = Folder::new().write("a.vrp", CORDEAU).json("solve a.vrp");
    assert_eq!((groups(&solution), &solution["cost"]), ("1 2 | 3".into(), &22.into()));
    let input = read(CORDEAU.as_bytes()).unwrap();
    let problem = input.problem().unwrap();
    assert_eq!((problem.depot_vehicles(), problem.service_times()), (&[1, 1][..], &[2.0; 3][..]));
    assert_eq!((problem.rules.capacity, problem.rules.max_duration), (10.0, 90.0));

    let cases = [
        ("2 1 3 2", "1 1 3 2", "line 1: this is a Cordeau file of type 1, and periodic visits are not supported"),
        ("2 1 3 2", "2 0 3 2", "line 1: there are 2 depots with 0 vehicles"),
        ("2 1 3 2", "2 1 2000000000 2", "too many"),
        ("2 1 3 2", "2 1 4 2", "line 8: the file ends before row 6"),
        ("2 1 3 2", "2 1 2 2", "line 6: node 3 has a demand, but is a depot"),
        ("2 6 8", "1 6 8", "line 5: node 1 is repeated"),
    ];
    cases.iter().for_each(|(from, to, message)| refused(CORDEAU.replace(from, to), message));
}
