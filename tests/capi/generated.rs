//! The committed files that follow from the code. With `TOURCUT_RENEW` set, these tests rewrite the stale ones.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use tourcut::arrays::{self, Column, Index, Rows};
use tourcut::ffi::TOURCUT_ARRAY_SERVICE_TIMES;
use tourcut::table::{ENTRIES, Entry, Kind, SWITCH, Value};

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

fn constants() -> BTreeMap<&'static str, &'static str> {
    HEADER.lines().filter_map(|line| line.strip_prefix("#define ")?.split_once(' ')).collect()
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

/// The C API casts these enums, so each variant must stand at the value of its constant.
#[test]
fn violations_visits_and_reasons_have_their_values() {
    let (source, constants) = (committed("src/model/violation.rs") + &committed("src/model/timetable.rs"), constants());
    for (name, prefix) in [("ViolationKind", "VIOLATION"), ("VisitKind", "VISIT"), ("Reason", "REASON")] {
        let body = source.split(&format!("pub enum {name} {{\n")).nth(1).unwrap().split("\n}").next().unwrap();
        let variants = body.lines().map(str::trim).filter(|line| !line.starts_with("//"));
        for (value, variant) in variants.map(|line| line.trim_end_matches(',')).enumerate() {
            let letters =
                variant.chars().flat_map(|letter| letter.is_uppercase().then_some('_').into_iter().chain([letter]));
            let constant = c_name(&[prefix]) + &letters.collect::<String>().to_uppercase();
            assert_eq!(constants.get(&*constant), Some(&&*value.to_string()), "{constant}");
        }
    }
}

/// A switch is a plain 0 or 1.
fn named_choices(entry: &Entry) -> Option<&'static [&'static str]> {
    if let Kind::Choice(names) = entry.kind { Some(names).filter(|&names| names != SWITCH) } else { None }
}

fn c_name(words: &[&str]) -> String {
    format!("TOURCUT_{}", words.join("_").replace('-', "_").to_uppercase())
}

#[test]
fn the_header_names_every_option_and_choice_of_the_table() {
    let constants = constants();
    assert_eq!(constants["TOURCUT_UNSET"].parse(), Ok(arrays::UNSET));
    for entry in ENTRIES {
        assert_eq!(constants[&*c_name(&["option", entry.name])], entry.key.to_string(), "{}", entry.name);
        let Some(choices) = named_choices(entry) else { continue };
        for (value, choice) in (0..).zip(choices) {
            assert_eq!(constants[&*c_name(&[entry.name, choice])], value.to_string(), "{choice}");
        }
    }
}

#[test]
fn the_fortran_example_copies_its_constants_rightly() {
    let examples = committed("examples-c/from_fortran.f90");
    let copies = examples.lines().filter_map(|line| line[line.find("TOURCUT_")?..].split_once(" = "));
    let right = copies.map(|(name, value)| constants()[name] == value);
    assert_eq!(right.collect::<Vec<_>>(), [true; 4]);
}

fn row(entry: &Entry) -> String {
    let values = match entry.kind {
        Kind::Choice(names) => names.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", "),
        _ => entry.range.replace("a number, ", "").replace("a number ", "").replace("a whole number", "whole"),
    };
    let default = match (entry.kind, entry.default_value()) {
        (Kind::Choice(names), Value::Int(choice)) => format!("`{}`", names[choice as usize]),
        (_, Value::Int(value)) => value.to_string(),
        (_, Value::Real(value)) if value.is_finite() => value.to_string(),
        (_, Value::Real(_)) => "infinite".into(),
        _ => "unset".into(),
    };
    format!("| `{}` | {values} | {default} | {} |\n", entry.name, entry.help)
}

#[test]
fn the_table_of_options_is_current() {
    let page = committed("docs/options.md");
    let (before, rest) = page.split_once("does |\n|---|---|---|---|\n").unwrap();
    let after: String = rest.split_inclusive('\n').skip_while(|line| line.starts_with('|')).collect();
    let rows: String = ENTRIES.iter().map(row).collect();
    assert_current("docs/options.md", &format!("{before}does |\n|---|---|---|---|\n{rows}{after}"));
}

fn cpp_name(name: &str) -> String {
    name.replace('-', "_")
}

/// The type that the option holds in C++.
fn cpp_type(entry: &Entry) -> String {
    match entry.kind {
        Kind::Choice(names) if names == SWITCH => "bool".into(),
        Kind::Choice(_) => entry.name.split('-').map(|word| word[..1].to_uppercase() + &word[1..]).collect(),
        Kind::Int(..) => "int64_t".into(),
        _ => "double".into(),
    }
}

#[test]
fn the_typed_options_of_cpp_are_current() {
    let (mut enums, mut options) = (String::new(), String::new());
    for entry in ENTRIES {
        let (held, key) = (cpp_type(entry), c_name(&["option", entry.name]));
        options +=
            &format!("/// {}.\ninline constexpr Option<{held}> {}{{{key}}};\n", entry.help, cpp_name(entry.name));
        let Some(choices) = named_choices(entry) else { continue };
        let value = |choice: &&str| format!("    {} = {},\n", cpp_name(choice), c_name(&[entry.name, choice]));
        enums += &format!("enum class {held} : int32_t {{\n{}}};\n", choices.iter().map(value).collect::<String>());
    }
    let (header, first, last) = (committed("include/tourcut.hpp"), "by `make header`.\n", "// End of the generated");
    let (before, after) = (header.split_once(first).unwrap().0, header.split_once(last).unwrap().1);
    let generated = format!("{enums}\nnamespace option {{\n{options}}} // namespace option\n");
    assert_current("include/tourcut.hpp", &format!("{before}{first}{generated}{last}{after}"));
}

/// Words as doc comment lines of up to 120 characters.
fn doc_comment(text: &str) -> String {
    let mut lines = vec![String::from("///")];
    for word in text.split(' ') {
        if lines[lines.len() - 1].len() + 1 + word.len() > 120 {
            lines.push("///".into());
        }
        *lines.last_mut().unwrap() += &format!(" {word}");
    }
    lines.join("\n") + "\n"
}

fn array_key(entry: &arrays::Entry) -> String {
    let owner = match entry.rows {
        Rows::Clients => "a row for each client",
        Rows::Depots => "a row for each depot",
        Rows::VehicleTypes => "a row for each vehicle type",
        Rows::Breaks => "a row for each of TOURCUT_ARRAY_BREAKS",
        _ => "any number of rows",
    };
    let column = |(place, column): (usize, &Column)| match column {
        Column::Amount if entry.columns.get(place + 1) == Some(&Column::Latest) => "earliest".into(),
        Column::VehicleType => "vehicle type".into(),
        Column::PositiveLimit => "limit".into(),
        _ if entry.array.has_rule() => format!("{column:?}").to_lowercase() + " or TOURCUT_UNSET",
        Column::OptionalLabel => "label or TOURCUT_NO_INDEX".into(),
        Column::OptionalDepot => "depot, TOURCUT_NO_INDEX or TOURCUT_ANY_DEPOT".into(),
        _ => format!("{column:?}").to_lowercase(),
    };
    let columns = entry.columns.iter().enumerate().map(column).collect::<Vec<String>>().join(", ");
    let index = match entry.index {
        Index::Dimension => " Its index is a load dimension.",
        Index::VehicleType => " Its index is a vehicle type.",
        _ => "",
    };
    let name = c_name(&[if entry.rows == Rows::VehicleTypes { "array-vehicle" } else { "array" }, entry.name]);
    let help = entry.help.replace("the rule ", "the option ");
    doc_comment(&format!("Array, {owner}: ({columns}). {help}.{index}"))
        + &format!("pub const {name}: i32 = {};\n", entry.array as i32)
}

/// The header is made from this file, so a change takes two renewals.
#[test]
fn the_keys_of_the_arrays_are_current() {
    let is_new = |entry: &&arrays::Entry| entry.array as i32 > TOURCUT_ARRAY_SERVICE_TIMES;
    let keys: String = arrays::ENTRIES.iter().filter(is_new).map(array_key).collect();
    let title = "//! The keys of the arrays of rich problems. Generated from the table of arrays by `make header`.";
    assert_current("src/ffi/array_keys.rs", &format!("{title}\n\n{keys}"));
}
