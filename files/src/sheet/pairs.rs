//! A matrix as a list, with a row for each pair of places.

use std::collections::HashMap;

use super::header::{Header, lists};
use super::matrix::{Matrices, Matrix, is_null};
use super::numbers::{Numbers, Scale, is_number};
use super::records::{Record, Records};
use super::settings::Settings;
use super::units::Unit;
use crate::error::{Result, fail, quoted};
use crate::number;
use tourcut::limits;

const ENDS: [&str; 2] = ["from origin source src start von", "to destination dest dst target end nach"];
const VALUES: [&str; 2] = ["distance distances dist cost length value", "duration durations time traveltime drivetime"];

/// The columns of the two places, and of the distance and the duration.
fn columns(header: &Record) -> Option<([usize; 2], [Option<usize>; 2])> {
    let headers: Vec<_> = header.cells().take(64).map(Header::new).collect();
    let end =
        |names: &str| headers.iter().position(|header| lists(names, &header.stem("id index node location name stop")));
    let ends = [end(ENDS[0])?, end(ENDS[1])?];
    let value = |kind: usize| {
        let by_unit =
            |header: &Header| header.unit.is_some_and(|unit| [unit.distance().is_some(), unit.time().is_some()][kind]);
        let stem = |header: &Header| header.stem("total travel driving road");
        headers
            .iter()
            .position(|header| lists(VALUES[kind], &stem(header)) || (stem(header).is_empty() && by_unit(header)))
    };
    let values = [value(0), value(1)];
    (values != [None; 2]).then_some((ends, values))
}

pub(super) fn rate_header(header: &Record, next: &Record) -> usize {
    // Orders may have "from", "to" and "duration" too, but then the first two are times.
    let names_places = |ends: [usize; 2]| ends.iter().all(|&end| !super::windows::is_time(next.cell(end)));
    usize::from(!header.cells().any(is_number) && columns(header).is_some_and(|(ends, _)| names_places(ends)))
}

pub(super) fn read(
    records: &mut Records<'_>,
    header: &Record,
    settings: &Settings,
    warnings: &mut Vec<String>,
) -> Result<Matrices> {
    let Some((ends, kinds)) = columns(header) else { fail!(header.line, "the columns must be from, to and distance") };
    let wanted: Vec<_> = kinds.into_iter().flatten().collect();
    let (mut labels, mut rows) = (Vec::<Box<str>>::new(), HashMap::<Box<str>, u32>::new());
    let (mut pairs, mut values, mut first_lines) = (Vec::new(), Vec::new(), Vec::new());
    let (mut numbers, mut record) = (Numbers::new(settings.decimal, records.delimiter), Record::default());
    while records.next_under(header, &mut record)? {
        let line = record.line;
        let mut place = |column: usize| match record.cell(column) {
            "" => fail!(line, "{} is missing", quoted(header.cell(column))),
            label if rows.contains_key(label) => Ok(rows[label]),
            label => {
                let row = number::at_most(labels.len() as u64 + 1, limits::MATRIX_NODES, "nodes in a matrix", line)?
                    as u32
                    - 1;
                rows.insert(label.into(), row);
                labels.push(label.into());
                first_lines.push(line);
                Ok(row)
            }
        };
        pairs.push((place(ends[0])?, place(ends[1])?, line));
        for &column in &wanted {
            let cell = record.cell(column);
            // A blank is as a pair that is not listed.
            if cell.is_empty() {
                values.push(f64::NAN);
                continue;
            }
            let value = match () {
                () if is_null(cell) => Some(f64::INFINITY),
                () if record.is_exact(column) => number::parse(cell),
                () => numbers.read(cell, Scale::Amount, values.len(), line),
            };
            let Some(value) = value.filter(|&value| number::is_matrix_entry(value)) else {
                fail!(
                    line,
                    "{} is {}; it must be a number from 0 to 1e100, or null for no route",
                    quoted(header.cell(column)),
                    quoted(cell)
                )
            };
            values.push(value);
        }
    }
    numbers.settle(&mut values)?;
    let size = labels.len();
    if size == 0 {
        fail!(header.line, "there are no rows below this header");
    } else if size > 5000 && size * size > 1000 * pairs.len() {
        fail!(
            None,
            "{} pairs are too few for {size} places; a list must give the routes between them, not the roads",
            pairs.len()
        );
    }
    let mut matrices = [None, None];
    for (place, kind) in (0..2).filter(|&kind| kinds[kind].is_some()).enumerate() {
        let mut square = Vec::new();
        square.try_reserve_exact(size * size)?;
        square.resize(size * size, f64::NAN);
        for (&(from, to, line), &value) in
            pairs.iter().zip(values.iter().skip(place).step_by(wanted.len())).filter(|(_, value)| !value.is_nan())
        {
            let before = std::mem::replace(&mut square[from as usize * size + to as usize], value);
            if !before.is_nan() && before != value {
                fail!(
                    line,
                    "the pair from {} to {} is {value} here and {before} above",
                    quoted(&labels[from as usize]),
                    quoted(&labels[to as usize])
                );
            }
        }
        let warning = fill_gaps(&mut square, &labels, settings.mirror_pairs);
        warnings.extend(warning.filter(|warning| !warnings.contains(warning)));
        let header = Header::new(header.cell(wanted[place]));
        let unit = header.unit.filter(|unit| matches!((kind, unit), (0, Unit::Distance(_)) | (1, Unit::Time(_))));
        let (labels, lines) = (Some(labels.clone()), first_lines.clone());
        matrices[kind] =
            Some(Matrix { size, values: square, labels, lines, unit, is_time: kind == 1, ..Matrix::default() });
    }
    Ok(matrices)
}

/// A pair that is not listed is as its reverse, or else forbidden. Says so if that was not asked for.
fn fill_gaps(square: &mut [f64], labels: &[Box<str>], mirror: Option<bool>) -> Option<String> {
    let (size, mut missing, mut first) = (labels.len(), 0_usize, None);
    for (from, to) in (0..size).flat_map(|from| (0..size).map(move |to| (from, to))) {
        if from == to {
            square[from * size + to] = 0.0;
        } else if square[from * size + to].is_nan() {
            let reverse = square[to * size + from];
            square[from * size + to] = if mirror == Some(false) || reverse.is_nan() { f64::INFINITY } else { reverse };
            missing += 1;
            first.get_or_insert((from, to));
        }
    }
    let [from, to] = first.filter(|_| mirror.is_none()).map(|(from, to)| [from, to].map(|row| quoted(&labels[row])))?;
    Some(format!(
        "the list lacks {missing} pairs, such as {from} to {to}; each is as its reverse, or forbidden if that is lacking \
         too; --missing-pairs mirror confirms it, and forbid forbids them all"
    ))
}
