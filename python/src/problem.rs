//! A problem that no longer changes, so that any number of threads can solve it.

use std::borrow::Cow;
use std::sync::Arc;

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use tourcut::arrays::UNSET;
use tourcut::table::{self, Value};
use tourcut::{Array, Names, Options, Rules};
use tourcut_files::Input;
use tourcut_files::roads::Roads;

use crate::errors;
use crate::hooks::waiting;
use crate::names::GivenNames;
use crate::reading::{self, GivenSource};
use crate::tables::{self, Number};

pub enum Source {
    File(Input),
    Arrays(tourcut::Problem<'static>, GivenNames),
    /// Arrays, with the matrices of a routing server.
    Roads(Input, GivenNames),
}

#[pyclass(frozen)]
#[derive(Clone)]
pub struct Problem {
    source: Arc<Source>,
    /// These two take the place of the source's own.
    rules: Rules,
    arrays: Vec<(Array, Vec<f64>)>,
    pub options: Options,
    /// The servers that maps ask for the routes' roads.
    pub roads: Roads,
    /// The time `now` of the solve that has used the vehicles' states, if one has.
    solved_at: Option<f64>,
}

impl Problem {
    pub fn new(rules: Rules, options: Options, source: Source) -> Self {
        Self { source: Arc::new(source), rules, arrays: Vec::new(), options, roads: Roads::default(), solved_at: None }
    }

    /// The problem as the solver takes it.
    pub fn model(&self) -> PyResult<Cow<'_, tourcut::Problem<'_>>> {
        let mut model = match &*self.source {
            Source::File(input) | Source::Roads(input, _) => {
                Cow::Owned(input.problem().map_err(|error| self.error(error))?)
            }
            Source::Arrays(model, _) => Cow::Borrowed(model),
        };
        if model.rules != self.rules {
            model.to_mut().rules = self.rules;
        }
        for (array, values) in &self.arrays {
            if model.array(*array, 0) != values {
                model.to_mut().set_array(*array, 0, values).map_err(|error| self.error(error))?;
            }
        }
        Ok(model)
    }

    fn replace(&mut self, array: Array, values: Vec<f64>) {
        self.arrays.retain(|old| old.0 != array);
        self.arrays.push((array, values));
    }

    /// The problem as the readers and writers of plans take it.
    pub fn input(&self) -> PyResult<Cow<'_, Input>> {
        Ok(match &*self.source {
            Source::File(input) | Source::Roads(input, _) => Cow::Borrowed(input),
            Source::Arrays(_, names) => {
                let model = self.model()?;
                Cow::Owned(Input::from_problem(&model, names.node_ids(model.depots(), model.clients()), names.labels()))
            }
        })
    }

    /// The file that it came from, if it did.
    pub fn file(&self) -> Option<&Input> {
        if let Source::File(input) = &*self.source { Some(input) } else { None }
    }

    pub fn names(&self) -> &dyn Names {
        match &*self.source {
            Source::File(input) => input,
            Source::Arrays(_, names) | Source::Roads(_, names) => names,
        }
    }

    pub fn error(&self, error: tourcut::Error) -> PyErr {
        errors::named(error, self.names())
    }
}

#[pymethods]
impl Problem {
    /// Reads a file or a table under the reading options and the library's. Also returns the notes and the warnings.
    #[staticmethod]
    fn read(
        py: Python<'_>,
        source: GivenSource<'_>,
        sources: Vec<(String, GivenSource<'_>)>,
        texts: Vec<(String, String)>,
        values: Vec<(String, Number)>,
    ) -> PyResult<(Self, Vec<String>, Vec<String>)> {
        let (source, options) = (source.into(), reading::options(sources, texts, values)?);
        let roads = Roads::new(&options).map_err(|error| reading::refusal(py, &error))?;
        let read = waiting(py, |watch| tourcut_files::read_watched(&source, &options, watch))?;
        let (input, options) = read.map_err(|error| reading::refusal(py, &error))?;
        let rules = input.problem().map_err(|error| errors::named(error, &input))?.rules;
        let (notes, warnings) = (input.notes().to_vec(), input.warnings().to_vec());
        Ok((Self { roads, ..Self::new(rules, options, Source::File(input)) }, notes, warnings))
    }

    /// A problem from arrays, with the matrices of the servers that the reading options name. Also returns the warnings.
    fn with_roads(
        &self,
        py: Python<'_>,
        profiles: Vec<String>,
        texts: Vec<(String, String)>,
        values: Vec<(String, Number)>,
    ) -> PyResult<(Self, Vec<String>)> {
        let Source::Arrays(_, names) = &*self.source else { return Err(errors::bad_input("it has its roads already")) };
        let (input, options) = (self.input()?.into_owned(), reading::options(Vec::new(), texts, values)?);
        let roads = Roads::new(&options).map_err(|error| reading::refusal(py, &error))?;
        let asked = waiting(py, |watch| input.with_roads(&profiles, &options, watch))?;
        let input = asked.map_err(|error| reading::refusal(py, &error))?;
        let (rules, warnings) = (input.problem().map_err(|error| self.error(error))?.rules, input.warnings().to_vec());
        Ok((Self { roads, ..Self::new(rules, self.options, Source::Roads(input, names.clone())) }, warnings))
    }

    /// The same data under other options.
    fn with_options(&self, settings: Vec<(String, Number)>) -> PyResult<Self> {
        let mut problem = self.clone();
        tables::set_options(settings, &mut problem.rules, &mut problem.options)?;
        if problem.rules.allow_unserved && self.file().is_some_and(|input| input.sheet().has_unread_priorities) {
            return Err(errors::bad_input("the table has priorities, so give allow-unserved to read()"));
        }
        if problem.solved_at.take_if(|&mut now| Some(now) != problem.options.now).is_some() {
            // A place holds for one time, unless the vehicle is out of service.
            let (mut states, mut later) = (self.model()?.vehicle_states(), tourcut::Problem::new());
            states.retain(|state| state.is_out_of_service);
            later.set_vehicle_states(&states).map_err(errors::unnamed)?;
            for array in [Array::VehiclePoints, Array::VehicleLocations] {
                problem.replace(array, later.array(array, 0).to_vec());
            }
        }
        Ok(problem)
    }

    /// The problem of a result, whose times have the delays in them already.
    fn after_solve(&self) -> Self {
        let mut problem = Self { solved_at: self.options.now, ..self.clone() };
        problem.replace(Array::Delays, Vec::new());
        problem
    }

    /// The same with these arrays, each by its name, in the place of its own.
    fn with_arrays(&self, arrays: Vec<(String, Vec<f64>)>) -> PyResult<Self> {
        let mut problem = self.clone();
        for (name, values) in arrays {
            problem.replace(tables::array_named(&name)?.array, values);
        }
        Ok(problem)
    }

    /// Whether each vehicle type has its own value in this array, so that the rule of that name does nothing.
    fn overrides_rule(&self, name: &str) -> PyResult<bool> {
        let model = self.model()?;
        let values = model.array(tables::array_named(name)?.array, 0);
        Ok(!values.is_empty() && !values.contains(&UNSET))
    }

    /// The numbers of clients, of depots and of vehicle types.
    fn counts(&self) -> PyResult<(usize, usize, usize)> {
        self.model().map(|model| (model.clients(), model.depots(), model.vehicle_types()))
    }

    /// Whether there are loads, and nothing that limits them.
    fn lacks_capacity(&self) -> PyResult<bool> {
        let model = self.model()?;
        let has = |array| model.array_indices(array) > 0;
        Ok((has(Array::Demand) || has(Array::Pickup)) && !has(Array::Capacity) && self.rules.capacity.is_infinite())
    }

    /// An array's values at each of its indices.
    fn array<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Vec<Bound<'py, PyArray1<f64>>>> {
        let (model, array) = (self.model()?, tables::array_named(name)?.array);
        let rule = |index| match table::by_name(name).map(|entry| entry.get(&self.rules, &self.options)) {
            Some(Value::Real(real)) if index == 0 => real,
            Some(Value::Int(int)) => int as f64,
            _ => f64::INFINITY,
        };
        let values =
            |index| model.array(array, index).iter().map(move |&it| if it == UNSET { rule(index) } else { it });
        Ok((0..model.array_indices(array)).map(|index| PyArray1::from_iter(py, values(index))).collect())
    }

    /// The coordinates of the depots and then the clients; empty if there are none.
    fn points<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let model = self.model()?;
        let depots = (0..model.depots()).map(|depot| model.depot_point(depot));
        let points = depots.chain((0..model.clients()).map(|client| model.client_point(client)));
        Ok(points.flatten().flatten().copied().collect::<Vec<_>>().into_pyarray(py))
    }

    /// A file's ids of the depots and then the clients.
    fn ids(&self) -> PyResult<Vec<String>> {
        let input = self.input()?;
        Ok((0..input.depots() + input.clients()).map(|node| input.id_text(node)).collect())
    }
}
