//! Matrices as routing engines give them in JSON: OSRM's table, Valhalla's matrix, or a bare array of rows.

use super::matrix::{Matrices, Matrix};
use super::units::{DistanceUnit, TimeUnit, Unit};
use crate::error::{Result, fail, quoted};
use crate::json::{self, Field, Object, Value, fault};
use crate::lines::Lines;
use crate::number;
use tourcut::limits;

pub(super) fn recognises(head: &str) -> bool {
    let head = head.trim_start();
    head.starts_with('{') || head.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['[', ']']))
}

pub(super) fn read(lines: &mut Lines<'_>) -> Result<Matrices> {
    let root = Field { place: String::new(), value: json::parse(lines)? };
    if !matches!(root.value, Value::Object(_)) {
        return Ok([Some(square(root)?), None]);
    }
    let mut root = root.object()?;
    let code = root.take("code").and_then(|code| code.text().ok()).filter(|code| !code.eq_ignore_ascii_case("ok"));
    if let Some(fault) = code.or_else(|| root.take("error")?.text().ok()) {
        fail!(None, "the routing engine gave no matrix, but the error {}", quoted(&fault));
    }
    let [sources, targets] =
        [root.take("sources"), root.take("destinations").or_else(|| root.take("targets"))].map(points);
    if sources.len() == targets.len() && sources != targets {
        fail!(None, "the sources and the destinations differ; they must be the same places in the same order");
    }
    let query = root.take("metadata").and_then(|data| data.object().ok()?.take("query")?.object().ok()?.take("units"));
    let named = root
        .take("units")
        .or(query)
        .map(|units| Ok::<_, crate::FileError>((units.place.clone(), units.text()?)))
        .transpose()?;
    let (mut matrices, usual) = match root.take("sources_to_targets") {
        Some(Field { place, value: Value::Object(fields) }) => {
            (tables(&mut Field { place, value: Value::Object(fields) }.object()?)?, DistanceUnit::Kilometre)
        }
        Some(rows) => (from_cells(rows)?, DistanceUnit::Kilometre),
        None => (tables(&mut root)?, DistanceUnit::Metre),
    };
    let distance = match named {
        Some((place, name)) => {
            Unit::parse(&name).and_then(Unit::distance).ok_or_else(|| fault(&place, "must be m, km or miles"))?
        }
        None => usual,
    };
    for (matrix, unit) in matrices.iter_mut().zip([Unit::Distance(distance), Unit::Time(TimeUnit::Second)]) {
        let Some(matrix) = matrix else { continue };
        (matrix.unit, matrix.is_time) = (Some(unit), unit.time().is_some());
        if sources.len() == matrix.size {
            matrix.points.clone_from(&sources);
        }
    }
    match &matrices {
        [None, None] => fail!(
            None,
            "this JSON has no \"distances\", \"durations\" or \"sources_to_targets\", and is no array of rows"
        ),
        [Some(a), Some(b)] if a.size != b.size => {
            fail!(None, "the distances have {} rows, but the durations {}", a.size, b.size)
        }
        _ => Ok(matrices),
    }
}

fn tables(object: &mut Object) -> Result<Matrices> {
    let durations = object.take("durations").or_else(|| object.take("times"));
    Ok([object.optional("distances", square)?, durations.map(square).transpose()?])
}

/// The latitudes and longitudes in a list of waypoints; none unless all have them.
fn points(list: Option<Field>) -> Vec<[f64; 2]> {
    fn gather(field: Field, points: &mut Vec<[f64; 2]>) -> Option<()> {
        // Valhalla once put the list in a list.
        if matches!(field.value, Value::List(_)) {
            return field.items().ok()?.try_for_each(|item| gather(item, points));
        }
        let mut point = field.object().ok()?;
        points.push(match point.take("location") {
            Some(Field { value: Value::Numbers(pair), .. }) if pair.len() == 2 => [pair[1], pair[0]],
            _ => [point.take("lat")?.number()?, point.take("lon")?.number()?],
        });
        Some(())
    }
    let mut points = Vec::new();
    list.and_then(|list| gather(list, &mut points)).map_or(Vec::new(), |()| points)
}

fn rows(field: Field) -> Result<(usize, impl Iterator<Item = Field>)> {
    let place = field.place.clone();
    let rows = field.items()?;
    if !(1..=limits::MATRIX_NODES).contains(&rows.len()) {
        return Err(fault(&place, format_args!("has {} rows; it must have 1 to {}", rows.len(), limits::MATRIX_NODES)));
    }
    Ok((rows.len(), rows))
}

fn require_length(place: &str, length: usize, size: usize) -> Result<()> {
    if length == size {
        Ok(())
    } else {
        Err(fault(place, format_args!("has {length} entries, but there are {size} rows; the matrix must be square")))
    }
}

fn of_values(size: usize, mut values: Vec<f64>) -> Matrix {
    values.iter_mut().step_by(size + 1).for_each(|own| *own = 0.0);
    Matrix { size, values, ..Matrix::default() }
}

fn square(field: Field) -> Result<Matrix> {
    let ((size, rows), mut values) = (rows(field)?, Vec::new());
    for row in rows {
        let (place, start) = (row.place.clone(), values.len());
        match row.value {
            // A null among numbers is NaN.
            Value::Numbers(numbers)
                if numbers.iter().all(|&value| value.is_nan() || number::is_matrix_entry(value)) =>
            {
                values.extend(numbers.into_iter().map(|value| if value.is_nan() { f64::INFINITY } else { value }));
            }
            _ => values.extend(row.each(Field::limit)?),
        }
        require_length(&place, values.len() - start, size)?;
    }
    Ok(of_values(size, values))
}

/// Valhalla's rows of objects.
fn from_cells(field: Field) -> Result<Matrices> {
    let ((size, rows), mut values) = (rows(field)?, [Vec::new(), Vec::new()]);
    for (from, row) in rows.enumerate() {
        let place = row.place.clone();
        let cells = row.items()?;
        require_length(&place, cells.len(), size)?;
        for (to, cell) in cells.enumerate() {
            let mut cell = cell.object()?;
            for (key, own) in [("from_index", from), ("to_index", to)] {
                if cell.optional(key, Field::id)?.is_some_and(|index| index != own as u64) {
                    return Err(fault(&cell.place_of(key), format_args!("must be {own}, as its place says")));
                }
            }
            for (key, values) in ["distance", "time"].into_iter().zip(&mut values) {
                values.push(cell.optional(key, Field::amount)?.unwrap_or(f64::INFINITY));
            }
        }
    }
    Ok(values.map(|values| values.iter().any(|value| value.is_finite()).then(|| of_values(size, values))))
}
