//! A problem while it is being made from arrays.

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use tourcut::{MatrixKind, Options};

use crate::names::GivenNames;
use crate::problem::{Problem, Source};
use crate::tables::{self, Number};
use crate::{errors, fleet};

type Numbers<'py> = PyReadonlyArray1<'py, f64>;

#[pyclass]
pub struct Draft {
    model: tourcut::Problem<'static>,
    options: Options,
    names: GivenNames,
}

impl Draft {
    fn change(&mut self, change: impl FnOnce(&mut tourcut::Problem<'static>) -> tourcut::Result<()>) -> PyResult<()> {
        change(&mut self.model).map_err(|error| errors::named(error, &self.names))
    }
}

#[pymethods]
impl Draft {
    /// The names come first so that every error can use them.
    #[new]
    fn new(names: [Vec<String>; 5], settings: Vec<(String, Number)>) -> PyResult<Self> {
        let [clients, depots, types, skills, cargo] = names;
        let (mut model, mut options) = (tourcut::Problem::new(), Options::default());
        tables::set_options(settings, &mut model.rules, &mut options)?;
        Ok(Self { model, options, names: GivenNames { clients, depots, types, skills, cargo } })
    }

    fn set_points(&mut self, dim: usize, clients: Numbers<'_>, depots: Numbers<'_>) -> PyResult<()> {
        let (clients, depots) = (clients.as_slice()?, depots.as_slice()?);
        self.change(|model| model.set_points(dim, clients, depots))
    }

    fn set_matrix(&mut self, profile: usize, keyword: &str, depots: usize, values: Numbers<'_>) -> PyResult<()> {
        let values = values.as_slice()?;
        let kind = match keyword {
            "matrix" => MatrixKind::Distance,
            "durations" => MatrixKind::Duration,
            _ => MatrixKind::Cost,
        };
        self.model.set_matrix_depots(depots);
        self.change(|model| model.set_profile_matrix(profile, kind, values))
    }

    fn set_period_matrix(&mut self, period: usize, profile: usize, values: Numbers<'_>) -> PyResult<()> {
        let values = values.as_slice()?;
        self.change(|model| model.set_period_matrix(period, profile, values))
    }

    fn set_array(&mut self, name: &str, index: usize, values: Numbers<'_>) -> PyResult<()> {
        let (array, values) = (tables::array_named(name)?.array, values.as_slice()?);
        self.change(|model| model.set_array(array, index, values))
    }

    fn set_depot_vehicles(&mut self, counts: Vec<u32>) -> PyResult<()> {
        self.change(|model| model.set_depot_vehicles(&counts))
    }

    fn set_vehicle_types(&mut self, types: Vec<Bound<'_, PyAny>>) -> PyResult<()> {
        let types = types.iter().map(fleet::vehicle_type).collect::<PyResult<Vec<_>>>()?;
        self.change(|model| model.set_vehicle_types(&types))
    }

    /// The numbers of clients and of depots so far.
    fn counts(&self) -> (usize, usize) {
        (self.model.clients(), self.model.depots())
    }

    /// Moves everything into a problem.
    fn finish(&mut self) -> Problem {
        let (model, names) = (std::mem::take(&mut self.model), std::mem::take(&mut self.names));
        Problem::new(model.rules, self.options, Source::Arrays(model, names))
    }
}
