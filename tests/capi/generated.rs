//! The committed files that follow from the code. With `TOURCUT_RENEW` set, these tests rewrite the stale ones.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use tourcut::table::{ENTRIES, Entry, Kind, Value};

const HEADER: &str = include_str!(concat!(env!("OUT_DIR"), "/tourcut.h"));

fn committed(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap().replace("\r\n", "\n")
}

fn assert_current(path: &str, expected: &str) {
    if std::env::var_os("TOURCUT_RENEW").is_some() {
        fs::write(Path::new(env!("CARGO_MANIFEST_DIR")).join(path), expected).unwrap();
    }
    assert!(committed(path) == expected, "{path} is stale; run `make header`");
}

fn constants() -> BTreeMap<&'static str, i64> {
    let defines = HEADER.lines().filter_map(|line| line.strip_prefix("#define ")?.split_once(' '));
    defines.map(|(name, value)| (name, value.parse().unwrap())).collect()
}

/// Each constant, type and function, on a line of its own.
pub fn declarations() -> Vec<String> {
    let is_code = |line: &&str| !["/*", " *", "#", "extern", "}"].iter().any(|start| line.starts_with(start));
    let code = HEADER.lines().filter(is_code).flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ");
    let constants = constants().into_iter().filter(|&(name, _)| name != "TOURCUT_VERSION_NUMBER");
    let constants = constants.map(|(name, value)| format!("{name} = {value}"));
    code.split_terminator(';').map(|declaration| declaration.trim().replace("struct ", "")).chain(constants).collect()
}

#[test]
fn the_header_is_current() {
    assert_current("include/tourcut.h", HEADER);
}

/// The list is never renewed by a program: a line of it may be added, but never changed or removed.
#[test]
fn the_abi_is_as_released() {
    let (list, declared) = (committed("tests/capi/abi.txt"), declarations());
    let released: Vec<&str> = list.lines().filter(|line| !line.starts_with('#')).collect();
    let broken: Vec<_> = released.iter().filter(|&&line| !declared.iter().any(|it| it == line)).collect();
    assert!(broken.is_empty(), "this breaks the ABI: {broken:#?}");
    let new: Vec<_> = declared.iter().map(String::as_str).filter(|line| !released.contains(line)).collect();
    assert!(new.is_empty(), "add to tests/capi/abi.txt:\n{}\n", new.join("\n"));
}

fn c_name(words: &[&str]) -> String {
    format!("TOURCUT_{}", words.join("_").replace('-', "_").to_uppercase())
}

#[test]
fn the_header_names_every_option_and_choice_of_the_table() {
    let constants = constants();
    for entry in ENTRIES {
        assert_eq!(constants.get(&*c_name(&["option", entry.name])), Some(&entry.key.into()), "{}", entry.name);
        let Kind::Choice(choices) = entry.kind else { continue };
        for (value, choice) in (0..).zip(choices) {
            assert_eq!(constants.get(&*c_name(&[entry.name, choice])), Some(&value), "{choice}");
        }
    }
}

#[test]
fn the_fortran_and_python_examples_copy_their_constants_rightly() {
    let examples = committed("examples-c/from_fortran.f90") + &committed("examples-c/from_python.py");
    let copies = examples.lines().filter_map(|line| line[line.find("TOURCUT_")?..].split_once(" = "));
    let right = copies.map(|(name, value)| constants()[name].to_string() == value);
    assert_eq!(right.collect::<Vec<_>>(), [true; 8]);
}

fn row(entry: &Entry) -> String {
    let (c_type, values) = match entry.kind {
        Kind::Choice(names) => ("int", names.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")),
        Kind::Int(..) => ("int", entry.range.into()),
        _ => ("double", entry.range.into()),
    };
    let default = match (entry.kind, entry.default_value()) {
        (Kind::Choice(names), Value::Int(choice)) => format!("`{}`", names[choice as usize]),
        (_, Value::Int(value)) => value.to_string(),
        (_, Value::Real(value)) if value.is_finite() => value.to_string(),
        (_, Value::Real(_)) => "infinite".into(),
        _ => "unset".into(),
    };
    format!("| `{}` | {c_type} | {values} | {default} | {} |\n", entry.name, entry.help)
}

#[test]
fn the_table_of_options_is_current() {
    let page = committed("docs/options.md");
    let (before, rest) = page.split_once("|---|---|---|---|---|\n").unwrap();
    let after: String = rest.split_inclusive('\n').skip_while(|line| line.starts_with('|')).collect();
    let rows: String = ENTRIES.iter().map(row).collect();
    assert_current("docs/options.md", &format!("{before}|---|---|---|---|---|\n{rows}{after}"));
}
