//! Real programs in C, C++, Fortran and Python, built against the libraries that Cargo made for these tests.
#![cfg(target_os = "linux")]

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::generated::declarations;

const STRICT: [&str; 5] = ["-Wall", "-Wextra", "-pedantic", "-Werror", "-Iinclude"];

fn libraries() -> PathBuf {
    std::env::current_exe().unwrap().parent().unwrap().into()
}

/// Its standard output. It must succeed and write nothing to standard error.
fn run(command: &mut Command) -> String {
    let missing = |error| panic!("{command:?} did not start ({error}); `make test` names what is missing");
    let output = Command::new(command.get_program())
        .args(command.get_args())
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        // Cargo's search path could find a library from another build first.
        .env("LD_LIBRARY_PATH", libraries())
        .output()
        .unwrap_or_else(missing);
    let [out, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert!(output.status.success() && errors.is_empty(), "{command:?}: {}\n{out}{errors}", output.status);
    out
}

#[derive(Clone, Copy, Debug)]
enum Link {
    Shared,
    Static,
    AtRunTime,
}

fn build(source: &str, link: Link) -> PathBuf {
    let test = std::thread::current().name().unwrap().replace("::", "-");
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(test);
    std::fs::create_dir_all(&folder).unwrap();
    let program = folder.join(format!("{}-{link:?}", source.replace(['/', '.'], "-")));
    let (compiler, standard) = match source.rsplit('.').next() {
        Some("c") => ("cc", "-std=c99"),
        Some("cpp") => ("c++", "-std=c++17"),
        _ => ("gfortran", "-std=f2008"),
    };
    let mut command = Command::new(compiler);
    command.args([standard, source, "-o"]).arg(&program).args(STRICT);
    if compiler == "gfortran" {
        command.arg("-J").arg(folder);
    }
    match link {
        Link::Shared => command.arg("-L").arg(libraries()).arg("-ltourcut"),
        Link::Static => command.arg(libraries().join("libtourcut.a")),
        Link::AtRunTime => &mut command,
    };
    run(command.args(["-lpthread", "-lm", "-ldl"]));
    program
}

/// What an example prints, which is the same however it is linked.
fn output(example: &str) -> String {
    let [shared, fixed] = [Link::Shared, Link::Static].map(|link| run(&mut Command::new(build(example, link))));
    assert_eq!(shared, fixed);
    shared
}

/// The clients that the printed routes visit, in rising order.
fn visited(output: &str) -> Vec<i32> {
    let routes = output.lines().filter(|line| line.starts_with("route"));
    let clients = routes.flat_map(|line| line.rsplit(':').next().unwrap().split_whitespace());
    let mut clients: Vec<i32> = clients.map(|client| client.parse().unwrap()).collect();
    clients.sort_unstable();
    clients
}

#[test]
fn the_header_is_clean_as_c_and_as_cpp() {
    for (compiler, language, standard) in [("cc", "c", "c99"), ("cc", "c", "c17"), ("c++", "c++", "c++11")] {
        let standard = format!("-std={standard}");
        run(Command::new(compiler).args(STRICT).args([
            &standard,
            "-fsyntax-only",
            "-x",
            language,
            "include/tourcut.h",
        ]));
    }
}

#[test]
fn the_shared_library_exports_what_the_header_declares_and_no_more() {
    let symbols = run(Command::new("nm").args(["-D", "--defined-only"]).arg(libraries().join("libtourcut.so")));
    let mut exported: Vec<_> = symbols.lines().map(|line| line.rsplit(' ').next().unwrap()).collect();
    let declarations = declarations();
    let functions = declarations.iter().filter(|line| !line.starts_with("typedef"));
    let mut declared: Vec<_> = functions.filter_map(|line| line.split_once('(')?.0.rsplit([' ', '*']).next()).collect();
    exported.sort_unstable();
    declared.sort_unstable();
    assert_eq!(exported, declared);
}

#[test]
fn the_first_program_prints_certified_routes() {
    let output = output("examples-c/first.c");
    assert_eq!(visited(&output), Vec::from_iter(0..12));
    assert!(output.ends_with(": certified within 1% of optimal\n"), "{output}");
}

#[test]
fn the_example_in_three_dimensions_uses_every_depot() {
    let output = output("examples-c/depots_3d.c");
    assert_eq!(visited(&output), Vec::from_iter(0..40));
    assert!((0..3).all(|depot| output.contains(&format!(": depot {depot} to"))), "{output}");
}

#[test]
fn the_example_of_reuse_plans_every_day() {
    let output = output("examples-c/reuse.c");
    assert!(output.lines().nth(4).unwrap().starts_with("day 5: 70 clients, "), "{output}");
}

/// Each order that the lines name, with the time that they give it, in minutes.
fn served(output: &str) -> BTreeMap<i32, i32> {
    let stop = |line: &str| {
        let order = line.split("order ").nth(1)?.split([',', ' ']).next()?.parse().ok()?;
        let (hours, minutes) =
            line.split([' ', ',']).find_map(|word| word.split_once(':').filter(|it| it.1.len() == 2))?;
        Some((order, 60 * hours.parse::<i32>().ok()? + minutes.parse::<i32>().ok()?))
    };
    output.lines().filter(|line| line.ends_with(" kg")).filter_map(stop).collect()
}

#[test]
fn the_examples_of_a_day_keep_the_windows_and_say_what_is_left_out() {
    let windows = [540..=600, 600..=720, 480..=540, 780..=900, 540..=780, 0..=0, 660..=900];
    let (in_c, in_cpp) = (output("examples-c/day.c"), output("examples-c/day.cpp"));
    let (morning, later) = in_c.split_once("at 10:00").unwrap();
    let [planned, delayed, broken_down] = in_cpp.split("\n\n").collect::<Vec<_>>()[..] else { panic!("{in_cpp}") };
    for (text, count) in [(morning, 5), (later, 6), (planned, 5)] {
        let is_on_time = |(&order, start): (&i32, &i32)| windows[order as usize].contains(start);
        assert!(served(text).len() == count && served(text).iter().all(is_on_time), "{text}");
        assert!(text.contains("its load is 2000"), "{text}");
    }
    assert!(served(morning).iter().all(|(order, &start)| start >= 600 || served(later)[order] == start), "{in_c}");
    assert!(served(delayed).len() == 5 && served(delayed) != served(planned), "{in_cpp}");
    assert!(served(broken_down).len() == 5 && broken_down.matches("changes vehicles").count() >= 2, "{in_cpp}");
    let source = include_str!("../../examples-c/day.cpp");
    assert!(source.lines().count() <= 65 && !source.contains("TOURCUT_"));
}

#[test]
fn the_cpp_example_mends_the_planners_routes() {
    let output = output("examples-c/fleet.cpp");
    assert!(output.starts_with("as planned, route 0 loads 11; the capacity is 10\n"), "{output}");
    assert_eq!(visited(&output), Vec::from_iter(0..5));
}

#[test]
#[ignore = "needs gfortran; `make test` runs it"]
fn the_fortran_example_counts_from_1() {
    let output = output("examples-c/from_fortran.f90");
    assert_eq!(visited(&output), Vec::from_iter(1..=6));
    assert!(output.starts_with("route from depot 1:") && output.ends_with("cost 48.0\n"), "{output}");
}

#[test]
#[ignore = "needs NumPy; `make test` runs it"]
fn the_python_example_routes_every_client() {
    let output = run(Command::new("python3").arg("examples-c/from_python.py").arg(libraries().join("libtourcut.so")));
    assert!(output.contains("routes visit 10000 clients; the heaviest loads 100\n"), "{output}");
}

#[test]
#[ignore = "needs valgrind; `make test` runs it"]
fn the_examples_are_clean_under_valgrind() {
    let examples =
        ["first.c", "depots_3d.c", "reuse.c", "day.c", "fleet.cpp", "day.cpp"].map(|name| format!("examples-c/{name}"));
    for source in examples.iter().map(String::as_str).chain([
        "tests/c/wrapper.cpp",
        "tests/c/typed.cpp",
        "tests/c/conditions.cpp",
    ]) {
        let flags = ["-q", "--error-exitcode=1", "--leak-check=full", "--show-leak-kinds=all"];
        run(Command::new("valgrind").args(flags).arg(build(source, Link::Shared)));
    }
}

/// A program that checks itself, and so must print nothing at all.
fn passes_in_silence(source: &str, link: Link, argument: impl AsRef<Path>) {
    assert_eq!(run(Command::new(build(source, link)).arg(argument.as_ref())), "");
}

#[test]
fn the_cpp_wrapper_owns_its_handles_and_keeps_exceptions_out_of_the_library() {
    passes_in_silence("tests/c/wrapper.cpp", Link::Shared, "");
}

#[test]
fn typed_cpp_sets_and_reads_what_the_keys_do() {
    passes_in_silence("tests/c/typed.cpp", Link::Shared, "");
}

#[test]
fn traffic_rules_and_a_day_that_goes_wrong_work_from_c_and_cpp() {
    passes_in_silence("tests/c/conditions.c", Link::Shared, "");
    passes_in_silence("tests/c/conditions.cpp", Link::Shared, "");
}

/// Each line of the program that ends in `// wrong` must be the place of an error, and the rest must compile.
#[test]
fn a_wrong_type_does_not_compile_in_cpp() {
    let source = "tests/c/mistakes.cpp";
    let flags = ["-std=c++17", "-fsyntax-only", "-Iinclude", source];
    run(Command::new("c++").args(STRICT).args(flags));
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"));
    let output = Command::new("c++").args(flags).args(["-w", "-DMISTAKES"]).current_dir(folder).output().unwrap();
    let (errors, text) = (String::from_utf8(output.stderr).unwrap(), std::fs::read_to_string(folder.join(source)));
    let wrong: Vec<_> = (1..).zip(text.as_ref().unwrap().lines()).filter(|(_, it)| it.ends_with("// wrong")).collect();
    assert!(wrong.len() >= 8 && !output.status.success());
    for (number, line) in wrong {
        assert!(errors.contains(&format!("{source}:{number}:")), "this compiles: {line}");
    }
}

#[test]
fn memory_stays_flat_over_100_000_solves() {
    passes_in_silence("tests/c/host.c", Link::Shared, "many-solves");
}

#[test]
fn eight_threads_give_the_answers_of_one() {
    passes_in_silence("tests/c/host.c", Link::Shared, "threads");
}

#[test]
fn every_method_tour_and_bound_runs_on_a_256_kb_stack() {
    passes_in_silence("tests/c/host.c", Link::Shared, "small-stack");
}

#[test]
fn the_library_can_be_loaded_and_unloaded_in_a_loop() {
    passes_in_silence("tests/c/reload.c", Link::AtRunTime, libraries().join("libtourcut.so"));
}
