//! The library's tables of options and of arrays, from which the package takes its keywords.

use pyo3::prelude::*;
use tourcut::table::{self, Kind, Value};
use tourcut::{Options, Rules, arrays};

use crate::errors;

type Text = &'static str;

/// Each option's name, whether it takes whole numbers, its choices and its help.
#[pyfunction]
pub fn option_table() -> Vec<(Text, bool, Vec<Text>, Text)> {
    let row = |entry: &table::Entry| {
        let choices = if let Kind::Choice(names) = entry.kind { names.to_vec() } else { Vec::new() };
        (entry.name, matches!(entry.kind, Kind::Int(..)), choices, entry.help)
    };
    table::ENTRIES.iter().map(row).collect()
}

/// Each array's name, what it has rows for, what its index means, its columns and its help.
#[pyfunction]
pub fn array_table() -> Vec<(Text, String, String, Vec<String>, Text)> {
    let row = |entry: &arrays::Entry| {
        let columns = entry.columns.iter().map(|column| format!("{column:?}")).collect();
        (entry.name, format!("{:?}", entry.rows), format!("{:?}", entry.index), columns, entry.help)
    };
    arrays::ENTRIES.iter().map(row).collect()
}

/// An option's value, or the position of its choice.
#[derive(FromPyObject)]
pub enum Number {
    Int(i64),
    Real(f64),
}

pub fn set_options(settings: Vec<(String, Number)>, rules: &mut Rules, options: &mut Options) -> PyResult<()> {
    settings.into_iter().try_for_each(|(name, number)| {
        let entry = table::by_name(&name).ok_or_else(|| errors::bad_input(format!("there is no option {name}")))?;
        let value = match number {
            Number::Int(int) => Value::Int(int),
            Number::Real(real) => Value::Real(real),
        };
        entry.set(rules, options, value).map_err(errors::unnamed)
    })
}

pub fn array_named(name: &str) -> PyResult<&'static arrays::Entry> {
    arrays::by_name(name).ok_or_else(|| errors::bad_input(format!("there is no array {name}")))
}
