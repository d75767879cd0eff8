//! Reading a problem from a file or from tables.

use std::path::PathBuf;

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use pyo3::types::PyString;
use tourcut::table::{self, Value};
use tourcut_files::{FileError, READ_OPTIONS, ReadOption, ReadOptions, Setting, Source, Takes, Values};

use crate::errors;
use crate::tables::Number;

/// Each reading option's name, and what it takes.
#[pyfunction]
pub fn reading_table() -> Vec<(&'static str, &'static str)> {
    let takes = |option: &ReadOption| match option.takes {
        Takes::Nothing(_) => "nothing",
        Takes::One(_) | Takes::Many(_) => "text",
        Takes::Source(_) => "source",
    };
    READ_OPTIONS.iter().map(|option| (option.name, takes(option))).collect()
}

#[derive(FromPyObject)]
pub enum Column<'py> {
    Numbers(PyReadonlyArray1<'py, f64>),
    Texts(Vec<String>),
}

#[derive(FromPyObject)]
pub enum GivenSource<'py> {
    Path(PathBuf),
    Table(String, Vec<String>, Vec<Column<'py>>),
}

impl From<GivenSource<'_>> for Source {
    fn from(given: GivenSource<'_>) -> Self {
        let values = |column| match column {
            Column::Numbers(numbers) => Values::Numbers(numbers.as_array().to_vec()),
            Column::Texts(texts) => Values::Texts(texts),
        };
        match given {
            GivenSource::Path(path) => Self::Path(path),
            GivenSource::Table(name, header, columns) => {
                Self::Table(name, header, columns.into_iter().map(values).collect())
            }
        }
    }
}

/// Each argument is a list of names with their values.
pub fn options(
    sources: Vec<(String, GivenSource<'_>)>,
    texts: Vec<(String, String)>,
    values: Vec<(String, Number)>,
) -> PyResult<ReadOptions> {
    let (mut options, takes) = (ReadOptions::default(), |name: &str| Some(ReadOption::named(name)?.takes));
    let unknown = |name: &str| errors::bad_input(format!("there is no option {name}"));
    for (name, source) in sources {
        let Some(Takes::Source(field)) = takes(&name) else { return Err(unknown(&name)) };
        *field(&mut options) = Some(source.into());
    }
    for (name, text) in texts {
        match takes(&name) {
            Some(Takes::Nothing(field)) => *field(&mut options) = true,
            Some(Takes::One(set) | Takes::Many(set)) => {
                set(&mut options, &text).map_err(|must| errors::bad_input(format!("--{name} is {text:?}; {must}")))?;
            }
            _ => return Err(unknown(&name)),
        }
    }
    for (name, number) in values {
        let value = match number {
            Number::Int(int) => Value::Int(int),
            Number::Real(real) => Value::Real(real),
        };
        options.values.push((table::by_name(&name).ok_or_else(|| unknown(&name))?, value));
    }
    Ok(options)
}

/// The exception for a refusal, whose remedies are keywords.
pub fn refusal(py: Python<'_>, error: &FileError) -> PyErr {
    errors::bad_file(error.worded(|settings| {
        let keyword = |(at, &(name, _)): (usize, &Setting)| {
            let own = settings.iter().filter(|setting| setting.0 == name);
            let values = own.filter_map(|setting| Some(PyString::new(py, &setting.1).repr().ok()?.to_string()));
            let value = match &values.collect::<Vec<_>>()[..] {
                _ if settings[..at].iter().any(|setting| setting.0 == name) => return None,
                _ if settings[at].1.is_empty() => "True".into(),
                [value] => value.clone(),
                values => format!("[{}]", values.join(", ")),
            };
            Some(format!("{}={value}", name.replace('-', "_")))
        };
        settings.iter().enumerate().filter_map(keyword).collect::<Vec<_>>().join(", ")
    }))
}
