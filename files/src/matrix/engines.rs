//! Tables as routing engines give them in JSON: OSRM's, Valhalla's and their likes, or a bare list of rows.

use std::fmt::{self, Formatter};

use serde::Deserialize;
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

use super::{Matrices, Matrix, forbid_alike};
use crate::error::{Result, fail, quoted};
use crate::json::{self, Grid, fault};
use crate::lines::Lines;
use crate::units::{DistanceUnit, TimeUnit, Unit};

/// Between two points on one piece of road, OSRM may write a little less than 0. This much less is an error.
const MOST_NEGATIVE: f64 = -1000.0;

/// An engine's table from sources to targets, row by row. An arc with no route is infinite in both matrices.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Answer {
    /// The number of sources.
    pub rows: usize,
    /// The number of targets.
    pub columns: usize,
    /// In metres; empty if the engine gave none.
    pub distances: Vec<f64>,
    /// In seconds; empty if the engine gave none.
    pub durations: Vec<f64>,
    /// The latitude and longitude of each source; empty if the engine gave none.
    pub sources: Vec<[f64; 2]>,
    /// The same for the targets.
    pub targets: Vec<[f64; 2]>,
    /// How many metres the engine moved each source to reach a road; 0 where it does not say.
    pub snapped: Vec<f64>,
}

#[derive(Default, Deserialize)]
#[serde(default, expecting = "an object")]
struct Document {
    code: Value,
    error: Value,
    message: Value,
    units: Value,
    metadata: Value,
    sources: Value,
    #[serde(alias = "targets")]
    destinations: Value,
    distances: Option<Grid>,
    #[serde(alias = "times")]
    durations: Option<Grid>,
    sources_to_targets: Option<Valhalla>,
}

/// Valhalla's distances and durations, from rows of cells or from an object with a grid of each.
struct Valhalla([Option<Grid>; 2]);

#[derive(Deserialize)]
#[serde(expecting = "an object with a distance and a time")]
struct Cell {
    from_index: Option<usize>,
    to_index: Option<usize>,
    distance: Option<f64>,
    time: Option<f64>,
}

impl<'de> Deserialize<'de> for Valhalla {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_any(Self([None, None]))
    }
}

impl<'de> Visitor<'de> for Valhalla {
    type Value = Self;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("a list of rows, or an object with distances and durations")
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> std::result::Result<Self, A::Error> {
        #[derive(Deserialize)]
        struct Grids {
            distances: Option<Grid>,
            durations: Option<Grid>,
        }
        Grids::deserialize(MapAccessDeserializer::new(map)).map(|grids| Self([grids.distances, grids.durations]))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, rows: A) -> std::result::Result<Self, A::Error> {
        let rows = Vec::<Vec<Cell>>::deserialize(SeqAccessDeserializer::new(rows))?;
        let columns = rows.first().map_or(0, Vec::len);
        for (from, row) in rows.iter().enumerate() {
            let is_placed = |(to, cell): (usize, &Cell)| {
                cell.from_index.is_none_or(|index| index == from) && cell.to_index.is_none_or(|index| index == to)
            };
            if row.len() != columns || !row.iter().enumerate().all(is_placed) {
                let text = format!("must have in row {from} a cell for each of {columns} targets, in order");
                return Err(serde::de::Error::custom(text));
            }
        }
        let grid = |entry: fn(&Cell) -> Option<f64>| {
            let values = rows.iter().flatten().map(|cell| entry(cell).unwrap_or(f64::INFINITY)).collect();
            Grid { rows: rows.len(), columns, values, is_checked: false }
        };
        let mut grids = [grid(|cell| cell.distance), grid(|cell| cell.time)].map(Some);
        // One that is null throughout, beside one that is not, was not asked for.
        let is_null = |grid: &Grid| grid.values.iter().all(|value| value.is_infinite());
        if !grids.iter().flatten().all(is_null) {
            grids = grids.map(|grid| grid.filter(|grid| !is_null(grid)));
        }
        Ok(Self(grids))
    }
}

/// Reads the body of an engine's answer.
pub fn parse(mut body: &[u8]) -> Result<Answer> {
    let (mut answer, unit) = json::read::<Document>(&mut body)?.into_answer()?;
    answer.distances.iter_mut().for_each(|distance| *distance *= unit.metres());
    Ok(answer)
}

impl Document {
    /// The distances are left in their unit.
    fn into_answer(self) -> Result<(Answer, DistanceUnit)> {
        // In a table that no engine wrote, -1 may stand for no route.
        let is_engines = !self.code.is_null() || !self.sources.is_null();
        let code = self.code.as_str().filter(|code| !code.eq_ignore_ascii_case("ok"));
        if let Some(error) = code.or(self.error.as_str()).or(self.error["message"].as_str()) {
            let message = self.message.as_str().map(|message| format!(": {}", quoted(message))).unwrap_or_default();
            fail!(None, "the routing engine gave no matrix, but the error {}{message}", quoted(error));
        }
        let unit = match self.units.as_str().or(self.metadata["query"]["units"].as_str()) {
            Some(name) => Unit::parse(name).and_then(Unit::distance),
            None if self.sources_to_targets.is_some() => Some(DistanceUnit::Kilometre),
            None => Some(DistanceUnit::Metre),
        };
        let unit = unit.ok_or_else(|| fault("units", "must be m, km or miles"))?;
        let ((sources, snapped), (targets, _)) = (waypoints(&self.sources), waypoints(&self.destinations));
        let mut answer = Answer { sources, targets, snapped, ..Answer::default() };
        let grids = self.sources_to_targets.map_or([self.distances, self.durations], |valhalla| valhalla.0);
        for (grid, place) in grids.into_iter().zip(["distances", "durations"]) {
            let Some(mut grid) = grid.filter(|grid| !grid.values.is_empty()) else { continue };
            let near_zero = grid.values.iter_mut().filter(|value| is_engines && (MOST_NEGATIVE..0.0).contains(*value));
            near_zero.for_each(|value| *value = 0.0);
            grid.check().map_err(|text| fault(place, text))?;
            if answer.rows > 0 && (answer.rows, answer.columns) != (grid.rows, grid.columns) {
                fail!(None, "the distances and the durations differ in size");
            }
            (answer.rows, answer.columns) = (grid.rows, grid.columns);
            *(if place == "distances" { &mut answer.distances } else { &mut answer.durations }) = grid.values;
        }
        if answer.rows == 0 {
            fail!(
                None,
                "this JSON has no \"distances\", \"durations\" or \"sources_to_targets\", and is no list of rows"
            );
        }
        forbid_alike(&mut answer.distances, &mut answer.durations);
        Ok((answer, unit))
    }
}

/// The latitudes and longitudes in a list of waypoints, none unless all have them, and how far each was moved.
fn waypoints(list: &Value) -> (Vec<[f64; 2]>, Vec<f64>) {
    // Valhalla once put the list in a list.
    let list = list[0].as_array().or(list.as_array()).map_or(&[][..], |list| list);
    let waypoint = |point: &Value| {
        let [lat, lon] = match &point["location"] {
            Value::Null => [&point["lat"], &point["lon"]],
            pair => [&pair[1], &pair[0]],
        };
        let moved = point["distance"].as_f64().or(point["snapped_distance"].as_f64());
        Some(([lat.as_f64()?, lon.as_f64()?], moved.unwrap_or(0.0)))
    };
    list.iter().map(waypoint).collect::<Option<_>>().unwrap_or_default()
}

pub(crate) fn recognises(head: &str) -> bool {
    let head = head.trim_start();
    head.starts_with('{')
        || json::has_preamble(head)
        || head.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['[', ']']))
}

/// Reads a file that holds a square table.
pub(crate) fn read(lines: &mut Lines<'_>) -> Result<Matrices> {
    let of_values = |size: usize, mut values: Vec<f64>| {
        values.iter_mut().step_by(size + 1).for_each(|own| *own = 0.0);
        Matrix { size, values, ..Matrix::default() }
    };
    let head = lines.head();
    if json::has_preamble(&head) {
        fail!(None, "{}", json::PREAMBLE);
    } else if head.trim_start().starts_with('[') {
        let grid: Grid = json::read(&mut lines.reader())?;
        grid.check_square().map_err(|text| fault("", text))?;
        return Ok([Some(of_values(grid.rows, grid.values)), None]);
    }
    let (answer, unit) = json::read::<Document>(&mut lines.reader())?.into_answer()?;
    let Answer { rows, columns, distances, durations, mut sources, targets, snapped } = answer;
    if rows != columns {
        fail!(None, "the table has {rows} rows of {columns}; it must be square");
    } else if sources.len() == targets.len() && sources != targets {
        fail!(None, "the sources and the destinations differ; they must be the same places in the same order");
    } else if sources.len() != rows {
        sources.clear();
    }
    let matrix = |(values, unit): (Vec<f64>, Unit)| {
        let (points, snapped) = (sources.clone(), snapped[..sources.len()].to_vec());
        (!values.is_empty()).then(|| Matrix {
            unit: Some(unit),
            is_time: unit.time().is_some(),
            points,
            snapped,
            ..of_values(rows, values)
        })
    };
    Ok([(distances, Unit::Distance(unit)), (durations, Unit::Time(TimeUnit::Second))].map(matrix))
}
