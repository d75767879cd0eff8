//! Which headers name a load, and which name the same one.

use super::header::Header;
use super::numbers::is_number;
use super::table::{Column, Table};
use crate::units::{Quantity, Unit};

const MASS: &str = "weight wt mass payload gewicht poids peso";
const VOLUME: &str = "volume vol cube volumen";
const COUNTS: &str = "demand demands load quantity qty pallets pallet parcels packages boxes cartons crates cases totes \
                      pieces pcs units items bags cages colli kegs seats passengers ldm paletten";
pub(super) const LIMITS: &str = "capacity cap max maximum limit vehicle kapazität";
pub(super) const PICKUPS: &str = "pickup pickups pick collect collection collected return returns backhaul";
/// Words that name no load by themselves.
pub(super) const FILLERS: &str = "capacity cap max maximum limit vehicle kapazität load demand total order of number num count \
                       pickup pickups pick up collect collection collected return returns backhaul delivery amount";

/// Whether a header names a mass or a volume, and which.
pub(super) fn measure(header: &Header) -> Option<bool> {
    match header.unit {
        Some(Unit::Mass(..)) => Some(true),
        Some(Unit::Volume(..)) => Some(false),
        _ => [MASS, VOLUME].iter().position(|words| header.has(words)).map(|which| which == 0),
    }
}

pub(super) fn names_load(header: &Header) -> bool {
    let is_other = header.has("price cost value rate discount sold per id code type time date")
        || header.words.last().is_some_and(|word| word == "no" || word == "nr")
        || header.unit.is_some_and(|unit| unit.load_symbol().is_none());
    !is_other && (measure(header).is_some() || header.has(COUNTS) || header.stem("") == "demand")
}

pub(super) fn is_spare_numbers(column: &Column) -> bool {
    column.role.is_none() && column.cells.mostly(is_amount)
}

/// The one of `columns` that holds the same load as a capacity's or a pickup's `header`.
pub(super) fn twin(header: &Header, table: &Table, columns: &[usize]) -> Option<usize> {
    let digits = |header: &Header| header.name.replace(|c: char| !c.is_ascii_digit(), "");
    let likeness = |other: &Header| {
        let (own, others) = (measure(header), measure(other));
        let same_stem =
            header.stem(FILLERS) == other.stem(FILLERS) && (own.is_none() || others.is_none() || own == others);
        match () {
            () if header.is_called(&other.text) => 4,
            () if same_stem
                && !(header.stem(FILLERS) + &digits(header)).is_empty()
                && digits(header) == digits(other) =>
            {
                3
            }
            () if own.is_some() && own == others => 1 + usize::from(header.unit == other.unit),
            () => 0,
        }
    };
    let rated = columns.iter().rev().map(|&column| (likeness(table.header(column)), column));
    rated.max_by_key(|found| found.0).filter(|found| found.0 > 0).map(|found| found.1)
}

/// What a capacity in one unit is multiplied by for a load's column.
pub(super) fn ratio(unit: Option<Unit>, load: Option<&Header>) -> Option<f64> {
    match (unit, load.and_then(|header| header.unit)) {
        (Some(own), Some(other)) if own.load_symbol().is_some() && other.load_symbol().is_some() => {
            own.load_ratio(other)
        }
        _ => Some(1.0),
    }
}

/// The unit in a cell such as "45 kg".
pub(super) fn unit_in(cell: &str) -> Option<Unit> {
    Quantity::parse(cell)?.unit.filter(|unit| unit.load_symbol().is_some())
}

/// Gives a column whose cells have a load's unit, and whose header has none, that of its first cell.
pub(super) fn adopt_units(table: &mut Table) {
    for column in table.columns.iter_mut().filter(|column| column.header.unit.is_none()) {
        column.header.unit = column
            .cells
            .filled()
            .take(200)
            .find_map(|(_, cell)| unit_in(cell))
            .filter(|_| column.cells.mostly(|cell| unit_in(cell).is_some()));
    }
}

pub(super) fn is_amount(cell: &str) -> bool {
    is_number(cell) || unit_in(cell).is_some()
}
