//! Flags, messages and exit statuses.

use std::process::Stdio;

use crate::support::{Folder, ROOT, groups};

#[test]
fn solve_searches_by_default_and_is_silent_off_a_terminal() {
    let folder = Folder::new();
    let solution = folder.json("solve small.vrp");
    assert_eq!((groups(&solution), &solution["method"]), ("2 3 | 4".into(), &"search".into()));
    assert_eq!([&solution["cost"], &solution["lower_bound"], &solution["gap"]], [60, 60, 0]);
    assert_eq!(folder.ok("solve town.vrp --time-limit 0.3").err, "");
    let open = folder.json("solve town.vrp --method itp --bound none --route-ends open");
    let nulls = [open.get("lower_bound"), open.get("gap"), open["routes"][0].get("end_depot")];
    assert_eq!(nulls, [Some(&serde_json::Value::Null); 3]);
}

#[test]
fn flags_override_the_file() {
    let folder = Folder::new();
    let cases = [
        ("--capacity 7", 70),
        ("--capacity inf", 57),
        ("--unit-demands --capacity 1", 70),
        ("--fixed-cost 100", 260),
        ("--route-ends open", 30),
        ("--metric manhattan", 68),
        ("--max-stops 1", 70),
        ("--service-time 25 --max-duration 65", 70),
    ];
    for (flags, cost) in cases {
        assert_eq!(folder.json(&format!("solve small.vrp {flags}"))["cost"], cost, "{flags}");
    }
    let solution = folder.json("solve two-depots.txt --depot-vehicles 0,9 --iterations 2000");
    assert!(solution["routes"].as_array().unwrap().iter().all(|route| route["start_depot"] == 26));
}

#[test]
fn a_tour_visits_all_the_files_nodes_from_the_depot() {
    let folder = Folder::new();
    let tour = folder.json("tour small.vrp");
    assert_eq!((&tour["length"], &tour["order"][0]), (&57.into(), &1.into()));
    let mut order: Vec<_> =
        folder.json("tour board.tsp")["order"].as_array().unwrap().iter().map(|id| id.as_u64()).collect();
    order.sort_unstable();
    assert!(order.into_iter().eq((1..=40).map(Some)));
    assert_eq!(folder.json("tour two-depots.txt")["order"][0], 25);
}

#[test]
fn bad_usage_exits_2_and_says_why() {
    let folder = Folder::new();
    let cases = [
        ("solve missing.vrp", "missing.vrp: "),
        ("solve small.vrp --vehicles 0", "it must be a whole number, 1 or more"),
        ("solve small.vrp --epsilon -1", "it must be a number, 0 or more"),
        ("solve small.vrp --epsilon NaN", "it must be a number, 0 or more"),
        ("solve small.vrp --threads 1.5", "it must be a whole number from 1 to 256"),
        ("solve small.vrp --capacity 6", "client 4 has the demand 7, above the capacity 6"),
        ("solve small.vrp --method itp --start a.sol", "--start needs --method search"),
        ("solve small.vrp --format geojson", "GeoJSON needs latitudes and longitudes"),
        ("solve small.vrp --plot a.png", "--plot draws SVG"),
        ("solve board.tsp", "the file gives no capacity"),
        ("solve two-depots.txt --format sol", ".sol holds one depot only"),
        ("solve two-depots.txt --depot-vehicles 1,2,3", "3 counts; give one, or one for each depot"),
        ("solve roads.csv --capacity 3 --plot a.svg", "--plot needs coordinates"),
        ("solve roads.csv --capacity 3 --metric manhattan", "--metric can't be honoured"),
        ("solve roads-stops.csv --capacity 30", "pass --matrix"),
        ("tour small.vrp --capacity 3", "unexpected argument"),
    ];
    cases.iter().for_each(|(arguments, message)| folder.fails(arguments, 2, message));
}

#[test]
fn no_feasible_routes_exit_1_in_the_files_terms() {
    let folder = Folder::new();
    folder.fails("solve small.vrp --vehicles 1", 1, "proven infeasible: demand 16 needs 2 vehicles of 10; 1 given");
    folder.fails("solve small.vrp --max-duration 30", 1, "proven infeasible: client 4 takes 40");
}

#[test]
fn a_missed_epsilon_warns_only_if_it_was_set() {
    let folder = Folder::new();
    let warning = |flags| folder.ok(&format!("solve town.vrp --method itp {flags}")).err;
    assert!(warning("--epsilon 0.001").starts_with("warning: epsilon 0.001 is not certified; the proven gap is"));
    assert_eq!([warning(""), warning("--epsilon 5")], ["", ""]);
}

#[test]
fn a_faster_tour_than_was_asked_for_is_reported() {
    let folder = Folder::new();
    let rows: String = (0..5000).map(|i| format!("{},{}\n", i * i % 1009, i * 7 % 997)).collect();
    let run = folder.write("a.csv", format!("x,y\n{rows}")).ok("tour a.csv --tour christofides --time-limit 0");
    assert!(run.err.contains("warning: time was too short for the christofides tour"), "{}", run.err);
}

#[test]
fn standard_input_is_read_and_a_closed_pipe_is_no_error() {
    let folder = Folder::new();
    let mut command = folder.command("solve - --capacity 2");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop((child.stdout.take(), child.stderr.take()));
    std::io::Write::write_all(&mut child.stdin.take().unwrap(), b"x,y\n0,0\n3,4\n").unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(0));
}

#[test]
#[cfg(target_os = "linux")]
fn ctrl_c_writes_the_best_routes_so_far() {
    let folder = Folder::new();
    let mut command = folder.command("solve town.vrp --bound fast --time-limit 600 --output a.json");
    let mut child = command.stderr(Stdio::null()).spawn().unwrap();
    let catches_sigint = || {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        assert!(!status.contains("zombie"), "the solve ended by itself");
        u64::from_str_radix(mask.trim(), 16).unwrap() & 2 != 0
    };
    while !catches_sigint() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(0));
    assert!(folder.read("a.json").contains(r#""stop": "cancelled""#));
    folder.ok("check town.vrp a.json");
}

#[test]
fn the_help_has_every_option_and_every_flag_that_the_manual_names() {
    let folder = Folder::new();
    let help = ["solve", "tour", "check", "quote", "convert", "vroom"]
        .map(|command| folder.ok(&format!("{command} --help")).out)
        .concat();
    tourcut::table::ENTRIES
        .iter()
        .for_each(|entry| assert!([" <", "[="].iter().any(|value| help.contains(&format!("--{}{value}", entry.name)))));
    let flags = |text: &str| -> Vec<String> {
        let words = text.split(|c: char| !c.is_ascii_lowercase() && c != '-');
        words.filter(|word| word.starts_with("--") && !word.ends_with('-')).map(String::from).collect()
    };
    let manual = ["cli", "roads"].map(|page| std::fs::read_to_string(format!("{ROOT}/docs/{page}.md")).unwrap());
    let (known, named) = (flags(&help), flags(&manual.concat()));
    assert!(named.len() > 20);
    named.iter().for_each(|flag| assert!(known.contains(flag), "the manual names {flag}, which no command has"));
}

#[test]
fn a_missed_tour_epsilon_is_warned_of() {
    let folder = Folder::new();
    let warnings =
        |epsilon| folder.ok(&format!("solve town.vrp --method itp --bound fast --tour-epsilon {epsilon}")).err;
    assert!(warnings("1e-9").contains("warning: tour-epsilon"));
    assert!(!warnings("0.5").contains("warning"));
}
