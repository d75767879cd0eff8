//! From the library's errors to the exceptions of `tourcut.errors`.

use std::fmt::Display;

use pyo3::call::PyCallArgs;
use pyo3::prelude::*;
use tourcut::{Error, IndexBase, Names, Unserved};

use crate::names::client_id;
use crate::records;

fn exception(arguments: impl for<'py> PyCallArgs<'py>) -> PyErr {
    Python::attach(|py| {
        let made = py.import("tourcut.errors").and_then(|module| module.call_method1("_from_library", arguments));
        made.map_or_else(|failure| failure, PyErr::from_value)
    })
}

/// With the user's names, and every order that can't be served.
pub fn with_orders(error: Error, names: &dyn Names, unservable: &[Unserved]) -> PyErr {
    let client = error.message().client().map(|client| (client, client_id(names, client)));
    let message = error.message().with_names(names).to_string();
    exception((format!("{:?}", error.kind()), message, client, records::unserved(unservable, names)))
}

pub fn named(error: Error, names: &dyn Names) -> PyErr {
    with_orders(error, names, &[])
}

pub fn unnamed(error: Error) -> PyErr {
    named(error, &IndexBase(0))
}

pub fn bad_input(text: impl Display) -> PyErr {
    exception(("BadValue", text.to_string()))
}

pub fn bad_file(text: impl Display) -> PyErr {
    exception(("BadFile", text.to_string()))
}
