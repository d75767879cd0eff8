//! A matrix as a list, with a row for each pair of places.

use super::header::{Header, lists};
use super::numbers::{Numbers, Scale, is_number};
use crate::error::{Result, fail, quoted};
use crate::matrix::{Matrices, Pairs, is_null};
use crate::number;
use crate::options::ReadOptions;
use crate::records::{Record, Records};
use crate::units::Unit;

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
    let names_places = |ends: [usize; 2]| ends.iter().all(|&end| !crate::moments::is_time(next.cell(end)));
    usize::from(!header.cells().any(is_number) && columns(header).is_some_and(|(ends, _)| names_places(ends)))
}

pub(super) fn read(records: &mut Records<'_>, header: &Record, options: &ReadOptions) -> Result<Matrices> {
    let Some((ends, kinds)) = columns(header) else { fail!(header.line, "the columns must be from, to and distance") };
    let (mut numbers, mut record) = (Numbers::new(options.decimal, records.delimiter), Record::default());
    let mut pairs = Pairs::default();
    while records.next_under(header, &mut record)? {
        let (line, mut values) = (record.line, [f64::NAN; 2]);
        if let Some(&column) = ends.iter().find(|&&column| record.cell(column).is_empty()) {
            fail!(line, "{} is missing", quoted(header.cell(column)));
        }
        for (kind, column) in kinds.into_iter().enumerate() {
            // A blank is as a pair that is not listed.
            let Some(column) = column.filter(|&column| !record.cell(column).is_empty()) else { continue };
            let cell = record.cell(column);
            let value = match () {
                () if is_null(cell) => Some(f64::INFINITY),
                () if record.mark(column).is_number => number::parse(cell),
                () => numbers.read(cell, Scale::Amount, pairs.values.len() + kind, line),
            };
            let Some(value) = value.filter(|&value| number::is_matrix_entry(value)) else {
                let (name, cell) = (quoted(header.cell(column)), quoted(cell));
                fail!(line, "{name} is {cell}; it must be a number from 0 to 1e100, or null for no route")
            };
            values[kind] = value;
        }
        pairs.push(record.cell(ends[0]), record.cell(ends[1]), values, line)?;
    }
    numbers.settle(&mut pairs.values)?;
    let mut matrices = pairs.finish(options.mirror_pairs)?;
    for (kind, (matrix, column)) in matrices.iter_mut().zip(kinds).enumerate() {
        let Some((matrix, column)) = matrix.as_mut().zip(column) else { continue };
        let fits = |unit: &Unit| matches!((kind, unit), (0, Unit::Distance(_)) | (1, Unit::Time(_)));
        matrix.unit = Header::new(header.cell(column)).unit.filter(fits);
    }
    Ok(matrices)
}
