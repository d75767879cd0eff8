//! A table with a row for each client and depot.

use super::columns::{Columns, LOOSE, Role, plain};
use super::numbers::{Numbers, Scale};
use super::records::{Record, Records};
use crate::formats::dataset::{Dataset, UNLIMITED};
use crate::formats::error::{Result, fail, quoted};
use crate::formats::ids::Ids;
use crate::formats::number::{self, Decimal, Range};
use crate::{Metric, limits};

/// A column of numbers.
struct Field {
    role: Role,
    column: usize,
    /// Its name in messages.
    name: String,
    range: Range,
    scale: Scale,
}

/// The rows so far. A blank number is NaN.
#[derive(Default)]
struct Table {
    fields: Vec<Field>,
    values: Vec<f64>,
    ids: Vec<Box<str>>,
    lines: Vec<usize>,
    depots: Vec<usize>,
    /// The first few types that name neither a depot nor a client.
    other_types: Vec<String>,
}

pub(super) fn read((mut records, header): (Records<'_>, Record), decimal: Option<Decimal>) -> Result<Dataset> {
    let columns = Columns::new(&header)?;
    let mut table = Table { fields: fields(&columns, &header), ..Table::default() };
    let (mut numbers, mut record) = (Numbers::new(decimal, records.delimiter), Record::default());
    while records.next_under(&header, &mut record)? {
        if let Some(&(column, what)) = columns.forbidden.iter().find(|entry| !record.cell(entry.0).is_empty()) {
            let name = quoted(header.cell(column));
            fail!(
                record.line,
                "the column {name} has a value, but {what} are not supported; remove it to plan without them"
            );
        }
        if [columns.find(Role::Id), Some(0)].into_iter().flatten().any(|column| is_total(record.cell(column))) {
            fail!(record.line, "this row looks like a total, not a stop; remove it, or rename it if it is a stop");
        }
        table.push(&record, &columns, &mut numbers)?;
    }
    if table.lines.is_empty() {
        fail!(header.line, "there are no rows below this header");
    }
    numbers.settle(&mut table.values)?;

    let mut data = Dataset { dim: columns.axes.len(), on_earth: columns.on_earth, ..Dataset::default() };
    if columns.on_earth {
        data.rules.metric = Metric::GreatCircle;
    }
    let unread = (0..header.len()).filter(|&column| !columns.is_read(column) && !header.cell(column).is_empty());
    let unread: Vec<_> = unread.take(20).map(|column| quoted(header.cell(column))).collect();
    if !unread.is_empty() {
        data.notes.push(format!("columns that are not read: {}", unread.join(", ")));
    }
    if !unread.is_empty() && columns.find(Role::Demand).is_none() {
        data.notes.push("no column is named demand, so each client counts 1".into());
    }
    if !table.other_types.is_empty() {
        let types: Vec<_> = table.other_types.iter().map(|name| quoted(name)).collect();
        data.notes.push(format!("types that are read as clients, not depots: {}", types.join(", ")));
    }
    if data.dim == 1 {
        data.notes.push("there is no column y, so the nodes lie on a line".into());
    }
    for (role, what) in [(Role::Demand, "demand"), (Role::ServiceTime, "service time")] {
        if let Some((column, LOOSE)) = columns.ranked(role) {
            data.notes.push(format!("the column {} is read as the {what}", quoted(header.cell(column))));
        }
    }
    table.fill(&mut data)?;
    data.ids = match columns.ranked(Role::Id).map(|(column, rank)| (column, rank, id_fault(&table.ids, &table.lines))) {
        Some((.., Ok(()))) => Ids::Text(table.ids),
        Some((column, LOOSE, Err(_))) => {
            let name = quoted(header.cell(column));
            data.notes.push(format!("the column {name} has blanks or repeats, so the rows are numbered from 1"));
            Ids::counted(table.lines.len())
        }
        Some((.., Err(error))) => return Err(error),
        None => Ids::counted(table.lines.len()),
    };
    Ok(data)
}

/// The coordinates, and then the other numbers.
fn fields(columns: &Columns, header: &Record) -> Vec<Field> {
    let field = |role, column, range, scale| Field { role, column, name: quoted(header.cell(column)), range, scale };
    let axes = columns.axes.iter().enumerate().map(|(axis, &column)| match columns.on_earth {
        true => field([Role::Latitude, Role::Longitude][axis], column, Range::Coordinate, Scale::Degrees),
        false => field(Role::Axis(axis), column, Range::Coordinate, Scale::Coordinate),
    });
    let amounts = [
        (Role::Demand, Range::Amount),
        (Role::ServiceTime, Range::Amount),
        (Role::Vehicles, Range::Count),
        (Role::Capacity, Range::Amount),
        (Role::MaxDuration, Range::Amount),
    ];
    let amount = |(role, range)| Some(field(role, columns.find(role)?, range, Scale::Amount));
    axes.chain(amounts.into_iter().filter_map(amount)).collect()
}

/// Refuses a blank or repeated id.
pub(super) fn id_fault(ids: &[Box<str>], lines: &[usize]) -> Result<()> {
    let mut seen = std::collections::HashMap::new();
    seen.try_reserve(ids.len())?;
    for (id, &line) in ids.iter().zip(lines) {
        if id.is_empty() {
            fail!(line, "the id is missing");
        } else if let Some(first) = seen.insert(id, line) {
            fail!(line, "the id {} is repeated; it is on line {first} too", quoted(id));
        }
    }
    Ok(())
}

impl Table {
    fn push(&mut self, record: &Record, columns: &Columns, numbers: &mut Numbers) -> Result<()> {
        let line = record.line;
        number::at_most(self.lines.len() as u64, limits::CLIENTS, "clients", line)?;
        self.values.try_reserve(self.fields.len())?;
        for Field { role, column, name, range, scale } in &self.fields {
            let cell = record.cell(*column);
            if cell.is_empty() && *range != Range::Coordinate {
                self.values.push(f64::NAN);
                continue;
            }
            let (digits, sign) = if *scale == Scale::Degrees { without_bearing(cell, *role) } else { (cell, 1.0) };
            let value = numbers.read(digits, *scale, self.values.len(), line).map(|value| sign * value);
            let most = if *role == Role::Latitude { 90.0 } else { 360.0 };
            if *scale == Scale::Degrees && !cell.is_empty() && !value.is_some_and(|value| value.abs() <= most) {
                fail!(line, "{name} is {}; it must be degrees from -{most} to {most}", quoted(cell));
            }
            self.values.push(range.require(value, cell, name, line)?);
        }
        if is_depot(record, columns)? {
            self.depots.push(self.lines.len());
        } else if let Some(name) = columns.find(Role::Type).map(|column| record.cell(column))
            && self.other_types.len() < 8
            && !["", "client", "customer", "stop", "delivery"].contains(&plain(name).as_str())
            && !self.other_types.iter().any(|other| other == name)
        {
            self.other_types.push(name.into());
        }
        if let Some(column) = columns.find(Role::Id) {
            self.ids.try_reserve(1)?;
            self.ids.push(record.cell(column).into());
        }
        self.lines.try_reserve(1)?;
        self.lines.push(line);
        Ok(())
    }

    /// Each row's value for a role; none if there is no such column.
    fn column(&self, role: Role) -> impl Iterator<Item = f64> {
        let field = self.fields.iter().position(|field| field.role == role);
        self.values.iter().copied().skip(field.unwrap_or(usize::MAX)).step_by(self.fields.len().max(1))
    }

    /// The one limit that all rows give, if they give one. 0 gives none.
    fn shared_limit(&self, role: Role, what: &str) -> Result<f64> {
        let mut stated = self.column(role).zip(&self.lines).filter(|&(value, _)| value > 0.0);
        let Some((limit, first)) = stated.next() else { return Ok(f64::INFINITY) };
        if let Some((other, &line)) = stated.find(|&(value, _)| value != limit) {
            fail!(line, "the {what} is {other} here and {limit} on line {first}, but mixed fleets are not supported");
        }
        Ok(limit)
    }

    fn fill(&mut self, data: &mut Dataset) -> Result<()> {
        let or_zero = |value: f64| if value.is_nan() { 0.0 } else { value };
        data.rules.capacity = self.shared_limit(Role::Capacity, "capacity")?;
        data.rules.max_duration = self.shared_limit(Role::MaxDuration, "duration limit")?;
        data.demands = self.column(Role::Demand).map(or_zero).collect();
        let blanks = self.column(Role::Demand).enumerate().filter(|(_, demand)| demand.is_nan());
        data.blank_demands = blanks.map(|(node, _)| (node, self.lines[node])).collect();
        data.service_times = self.column(Role::ServiceTime).map(or_zero).collect();
        data.vehicles = self.column(Role::Vehicles).map(|n| if n.is_nan() { UNLIMITED } else { n as u32 }).collect();
        data.coords = self.values.chunks(self.fields.len().max(1)).flat_map(|row| &row[..data.dim]).copied().collect();
        data.depots = std::mem::take(&mut self.depots);
        Ok(())
    }
}

/// Splits "33.9° S" into its digits and its sign.
fn without_bearing(cell: &str, role: Role) -> (&str, f64) {
    let (up, down) = if role == Role::Latitude { ('N', 'S') } else { ('E', 'W') };
    let bearing = |letter| cell.strip_suffix(letter).filter(|digits| digits.starts_with(|c: char| c.is_ascii_digit()));
    let (digits, sign) = bearing(down).map_or((bearing(up).unwrap_or(cell), 1.0), |digits| (digits, -1.0));
    (digits.trim_end_matches([' ', '°']), sign)
}

fn is_total(cell: &str) -> bool {
    let totals = ["total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt"];
    totals.iter().any(|total| cell.trim_end_matches(':').eq_ignore_ascii_case(total))
}

fn is_depot(record: &Record, columns: &Columns) -> Result<bool> {
    let cell = |role| columns.find(role).map_or("", |column| record.cell(column));
    let by_type = match plain(cell(Role::Type)).as_str() {
        "hub" | "dc" | "distributioncenter" | "distributioncentre" => true,
        "pickup" | "backhaul" => fail!(record.line, "this stop is a pickup, but pickups are not supported"),
        other => {
            let names = |word| other.starts_with(word) || other.ends_with(word);
            ["depot", "dépôt", "warehouse"].into_iter().any(names) && !other.starts_with("no")
        }
    };
    match cell(Role::IsDepot).to_lowercase().as_str() {
        "1" | "1.0" | "true" | "yes" | "y" | "x" | "depot" => Ok(true),
        "" | "0" | "0.0" | "false" | "no" | "n" => Ok(by_type),
        _ => fail!(
            record.line,
            "the depot column holds {}; it must be yes or no, since tying clients to depots is not supported",
            quoted(cell(Role::IsDepot))
        ),
    }
}
