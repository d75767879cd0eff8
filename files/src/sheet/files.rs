//! Which file, and which sheet of a workbook, holds the orders, the depots, the fleet and the matrices.

use super::doubts::Reading;
use super::grid::Grid;
use super::header::{Header, lists, plain};
use super::mapping::rate_header;
use super::pairs;
use super::table::Table;
use crate::error::{FileError, Result, fail, listed, quoted};
use crate::matrix::{Matrices, Matrix, engines};
use crate::options::{ReadOptions, Source};
use crate::records::{Opened, Origin, Part, Rating, Record, Sheet, best_header};

const FLEET_SHEETS: &str = "fleet vehicles vehicle vehicletypes vans trucks drivers fahrzeuge flotte véhicules";
const DEPOT_SHEETS: &str = "depots depot warehouses hubs";
const ORDER_SHEETS: &str = "orders stops deliveries jobs";
const MATRIX_SHEETS: [&str; 2] = ["matrix distances distance costs", "durations duration times traveltimes"];

/// All that the files hold, as text or as matrices.
#[derive(Default)]
pub(super) struct Files {
    pub orders: Option<Table>,
    pub depots: Option<Table>,
    pub fleet: Option<Table>,
    /// The costs and the travel times.
    pub matrices: [Option<(Matrix, Origin)>; 2],
    /// Whether the travel times came with the costs, and were not asked for by themselves.
    pub times_came_along: bool,
}

fn is_named(sheet: &Sheet, names: &str) -> bool {
    lists(names, &plain(&sheet.name))
}

fn names<'a>(sheets: impl IntoIterator<Item = &'a Sheet>) -> String {
    listed(sheets.into_iter().map(|sheet| quoted(&sheet.name)).collect::<Vec<_>>().into_iter())
}

/// Whether a sheet is a list of pairs, or a table with about as many rows as columns of numbers.
fn holds_matrix(sheet: &Sheet) -> bool {
    let Some(last) = sheet.rows.last() else { return false };
    let numbers = (0..last.len()).filter(|&column| last.mark(column).is_number).count();
    let is_square = numbers + 2 >= last.cells().filter(|cell| !cell.is_empty()).count()
        && (numbers..numbers + 5).contains(&sheet.rows.len())
        && sheet.rows.windows(2).any(|pair| pair[0].cell(1) == pair[1].cell(0) && !pair[1].cell(0).is_empty());
    is_square || best_header(&sheet.rows, pairs::rate_header).is_some()
}

fn table(part: Part<'_>, rate: Rating<'_>, unknown: &str, options: &ReadOptions) -> Result<Table> {
    let origin = part.origin.clone();
    let read = || match part.at_header(rate)? {
        (mut records, Some(header)) => Table::read(&mut records, &header, origin.clone(), options),
        // Bytes that are no text have no header either, and say so once they are read.
        (mut records, None) => records.next(&mut Record::default()).and_then(|_| fail!(None, "{unknown}")),
    };
    read().map_err(|error| origin.place(error))
}

impl Files {
    /// Reads the problem's own file: a table of orders, perhaps among other sheets, or a matrix.
    pub fn read_main(&mut self, mut opened: Opened<'_>, file: &str, reading: &mut Reading<'_>) -> Result<()> {
        let options = reading.options;
        if options.sheet.is_some() && !matches!(opened, Opened::Workbook(_)) {
            fail!(None, "--sheet can't be honoured: this is no workbook");
        }
        let part = match opened {
            Opened::Text(ref mut lines) if engines::recognises(&lines.head()) => {
                self.keep(0, engines::read(lines)?, &Origin::default());
                return Ok(());
            }
            Opened::Workbook(sheets) => self.share_out(sheets, file, reading)?,
            other => other.into_part(file, |_| Ok(0))?,
        };
        let origin = part.origin.clone();
        self.read_orders(part, options).map_err(|error| origin.place(error))
    }

    fn read_orders(&mut self, part: Part<'_>, options: &ReadOptions) -> Result<()> {
        let has_matrix =
            options.matrix.is_some() || options.durations.is_some() || self.matrices.iter().any(Option::is_some);
        let rate = |header: &Record, next: &Record| rate_header(header, next, false, has_matrix, options);
        let is_pairs = |header: &Record, next: &Record| {
            !has_matrix && header.width() < 6 && pairs::rate_header(header, next) > 0 && rate(header, next) == 0
        };
        let origin = part.origin.clone();
        let (mut records, header) =
            part.at_header(&|header, next| rate(header, next).max(is_pairs(header, next).into()))?;
        let unknown = "no header names the columns x and y, or lat and lon, and the file is no matrix either";
        let matrices = match header {
            Some(header) if is_pairs(&header, &Record::default()) => pairs::read(&mut records, &header, options)?,
            Some(header) => {
                self.orders = Some(Table::read(&mut records, &header, origin, options)?);
                return Ok(());
            }
            None => {
                let grid = Grid::read(&mut records, options.decimal)?;
                let is_matrix_like = grid.is_matrix_like();
                match grid.into_matrix(None) {
                    // Any two words would pass for a label and a diagonal.
                    Ok(matrix) if matrix.size < 2 => fail!(None, "{unknown}"),
                    Err(error) if !is_matrix_like => {
                        fail!(error.line, "{unknown}: {}; --column lat=HEADER and the like name columns", error.text)
                    }
                    matrix => [Some(matrix?), None],
                }
            }
        };
        self.keep(0, matrices, &origin);
        Ok(())
    }

    /// Reads the sheets of the fleet, the depots and the matrices, and gives back that of the orders.
    fn share_out(&mut self, mut sheets: Vec<Sheet>, file: &str, reading: &mut Reading<'_>) -> Result<Part<'static>> {
        let options = reading.options;
        let main = sheets.remove(choose_orders(&sheets, options)?);
        let is_tour = options.purpose == crate::Purpose::Tour;
        let wants_matrix = |source: &Option<Source>| source.is_none() && !options.has_server();
        let mut take = |names: &str, is_wanted: bool| {
            let is_it =
                |sheet: &Sheet| is_named(sheet, names) && (!is_named(sheet, "costs times") || holds_matrix(sheet));
            let at = (0..sheets.len()).filter(|&at| is_it(&sheets[at])).min_by_key(|&at| sheets[at].is_hidden)?;
            let sheet = Some(sheets.remove(at)).filter(|_| is_wanted)?;
            if sheet.is_hidden && options.read_hidden.is_none() {
                let cause = format!(
                    "the sheet {} is hidden, and may or may not be meant; reading it is suggested",
                    quoted(&sheet.name)
                );
                reading.doubts.add(cause, [("hidden", "read")]).or("To leave out what is hidden", "hidden", "skip");
                reading.doubts.has_guesses = true;
            }
            (!sheet.is_hidden || options.read_hidden != Some(false)).then(|| Part::of(file, sheet))
        };
        self.fleet =
            take(FLEET_SHEETS, !is_tour && options.fleet.is_none()).map(|part| fleet(part, options)).transpose()?;
        let rate = |header: &Record, next: &Record| rate_header(header, next, false, true, options);
        let depots =
            take(DEPOT_SHEETS, true).map(|part| table(part, &rate, "no header names the depots' columns", options));
        self.depots = depots.transpose()?;
        for (kind, source) in [&options.matrix, &options.durations].into_iter().enumerate() {
            let Some(part) = take(MATRIX_SHEETS[kind], wants_matrix(source) && (kind == 0 || !is_tour)) else {
                continue;
            };
            let origin = part.origin.clone();
            self.keep(kind, matrices(part, None, options)?, &origin);
        }
        let is_matrix_given =
            self.matrices[0].is_some() || !wants_matrix(&options.matrix) || options.durations.is_some();
        for sheet in sheets.iter().filter(|sheet| !sheet.is_hidden && !options.carry_rest) {
            let (what, option) = match () {
                () if !is_matrix_given && holds_matrix(sheet) => ("a matrix", "matrix"),
                () if !is_tour && self.fleet.is_none() && options.fleet.is_none() && holds_fleet(sheet) => {
                    ("a fleet", "fleet")
                }
                () => continue,
            };
            let cause = format!("the sheet {} looks like {what}; reading it is suggested", quoted(&sheet.name));
            reading.doubts.add(cause, [(option, file)]).or("To plan without such sheets", "carry-rest", "");
        }
        reading.data.notes.extend((!sheets.is_empty()).then(|| format!("other sheets: {}", names(&sheets))));
        Ok(Part::of(file, main))
    }

    /// Reads the files that the options name. `nodes` is how many the problem's own file has.
    pub fn read_others(&mut self, nodes: usize, options: &ReadOptions) -> Result<()> {
        if let Some(source) = &options.fleet {
            let read = || {
                let rate = |header: &Record, next: &Record| rate_header(header, next, true, false, options);
                let has_header = |sheet: &Sheet| best_header(&sheet.rows, rate).is_some();
                let choose = |sheets: &[Sheet]| {
                    only(sheets, &[&|sheet| is_named(sheet, FLEET_SHEETS), &holds_fleet, &has_header])
                };
                fleet(Opened::new(source, options)?.into_part(&source.name(), choose)?, options)
            };
            self.fleet = Some(read().map_err(|error| error.in_file(&source.name()))?);
        }
        for (kind, source) in [&options.matrix, &options.durations].into_iter().enumerate() {
            let Some(source) = source else { continue };
            self.add_matrix(kind, source, nodes, options).map_err(|error| error.in_file(&source.name()))?;
        }
        Ok(())
    }

    fn add_matrix(&mut self, kind: usize, source: &Source, nodes: usize, options: &ReadOptions) -> Result<()> {
        let (mut opened, mut origin) =
            (Opened::new(source, options)?, Origin { file: source.name(), ..Origin::default() });
        let read = match &mut opened {
            Opened::Text(lines) if engines::recognises(&lines.head()) => engines::read(lines)?,
            _ => {
                let [own, other] =
                    [kind, 1 - kind].map(|kind| move |sheet: &Sheet| is_named(sheet, MATRIX_SHEETS[kind]));
                let part = opened.into_part(&source.name(), |sheets| only(sheets, &[&own, &other, &holds_matrix]))?;
                origin = part.origin.clone();
                matrices(part, Some(nodes), options)?
            }
        };
        if kind == 1 && matches!(&read, [Some(only), None] if only.unit.is_some_and(|unit| unit.distance().is_some())) {
            fail!(None, "this matrix holds distances, not travel times; pass it as --matrix");
        }
        self.keep(kind, read, &origin);
        Ok(())
    }

    /// A file of costs may give the times too, and a file with only one matrix gives it for either.
    fn keep(&mut self, kind: usize, matrices: Matrices, origin: &Origin) {
        let [distances, durations] = matrices.map(|matrix| Some((matrix?, origin.clone())));
        match (kind, distances, durations) {
            (0, Some(distances), Some(durations)) if self.matrices[1].is_none() => {
                (self.matrices, self.times_came_along) = ([Some(distances), Some(durations)], true);
            }
            (0, distances, durations) => self.matrices[0] = distances.or(durations),
            (_, distances, durations) => (self.matrices[1], self.times_came_along) = (durations.or(distances), false),
        }
    }
}

fn fleet(part: Part<'_>, options: &ReadOptions) -> Result<Table> {
    let rate = |header: &Record, next: &Record| rate_header(header, next, true, false, options);
    let mut fleet = table(part, &rate, "no header names a column of a fleet, such as id, count or capacity", options)?;
    fleet.is_fleet = true;
    Ok(fleet)
}

fn matrices(part: Part<'_>, nodes: Option<usize>, options: &ReadOptions) -> Result<Matrices> {
    let origin = part.origin.clone();
    let read = || match part.at_header(&pairs::rate_header)? {
        (mut records, Some(header)) => pairs::read(&mut records, &header, options),
        (mut records, None) => Ok([Some(Grid::read(&mut records, options.decimal)?.into_matrix(nodes)?), None]),
    };
    read().map_err(|error| origin.place(error))
}

/// Whether one of a sheet's first rows has a header that only a fleet has.
fn holds_fleet(sheet: &Sheet) -> bool {
    let is_fleets = |cell: &str| cell.len() < 40 && Header::new(cell).has("capacity payload shift");
    sheet
        .rows
        .iter()
        .take(5)
        .any(|row| row.cells().filter(|cell| !cell.is_empty()).count() > 1 && row.cells().any(is_fleets))
}

/// The sheet that passes the first test that any does, or else the first. Those that are shown come first.
fn only(sheets: &[Sheet], tests: &[&dyn Fn(&Sheet) -> bool]) -> Result<usize> {
    for (test, is_hidden) in tests.iter().flat_map(|test| [(test, false), (test, true)]) {
        match (0..sheets.len()).filter(|&at| sheets[at].is_hidden == is_hidden && test(&sheets[at])).collect::<Vec<_>>()
            [..]
        {
            [] => {}
            [only] => return Ok(only),
            ref several => {
                let names = names(several.iter().map(|&at| &sheets[at]));
                fail!(None, "the sheets {names} could each be meant; name one Fleet, Distances or Durations, as it is")
            }
        }
    }
    Ok(0)
}

/// The sheet that `--sheet` names, or else the only one that holds orders.
fn choose_orders(sheets: &[Sheet], options: &ReadOptions) -> Result<usize> {
    if let Some(name) = &options.sheet {
        let found = sheets.iter().position(|sheet| sheet.name.trim().to_lowercase() == name.trim().to_lowercase());
        return found
            .map_or_else(|| fail!(None, "--sheet names {}, but the sheets are {}", quoted(name), names(sheets)), Ok);
    }
    let is_matrix = |sheet: &Sheet| MATRIX_SHEETS.iter().any(|names| is_named(sheet, names));
    let has_matrix = options.matrix.is_some() || sheets.iter().any(is_matrix);
    let rated = |(at, sheet): (usize, &Sheet)| {
        let is_other = is_named(sheet, FLEET_SHEETS) || is_named(sheet, DEPOT_SHEETS) || is_matrix(sheet);
        let best = best_header(&sheet.rows, |header, next| rate_header(header, next, false, has_matrix, options));
        let (rating, header) = best.filter(|_| !is_other)?;
        Some(((!sheet.is_hidden, is_named(sheet, ORDER_SHEETS), rating), at, header))
    };
    let candidates: Vec<_> = sheets.iter().enumerate().filter_map(rated).collect();
    let Some(&(best, main, header)) = candidates.iter().rev().max_by_key(|found| found.0) else {
        return Ok(sheets.iter().position(|sheet| !sheet.is_hidden && (is_matrix(sheet) || !has_matrix)).unwrap_or(0));
    };
    // A sheet named "Orders" has no rival in a list of customers, but has one in a sheet with its header.
    let is_rival = |&&(own, at, row): &&((bool, bool, usize), usize, usize)| {
        let is_twin = sheets[at].rows[row].cells().eq(sheets[main].rows[header].cells());
        at != main && own.0 == best.0 && (is_twin || (own.1 == best.1 && (own.2 >= 12 || own.2 == best.2)))
    };
    let rivals: Vec<_> = candidates.iter().filter(is_rival).map(|rival| &sheets[rival.1]).collect();
    if rivals.is_empty() {
        return Ok(main);
    }
    let text = format!("the sheets {} each hold orders", names([&sheets[main]].into_iter().chain(rivals)));
    Err(FileError::new(None, text).remedy("To plan the first of them", [("sheet", &sheets[main].name)]))
}
