//! Takes in a problem's files: the orders, the fleet and the matrices.

use super::assemble::{self};
use super::fleet::{self, Fleet};
use super::grid::Grid;
use super::parts::Parts;
use super::records::Record;
use super::roles;
use super::source::{Opened, Origin, Part, is_named};
use super::table::Table;
use super::workbook::Sheet;
use super::{axes, nodes, pairs, shipments};
use crate::dataset::Dataset;
use crate::error::{FileError, Result, fail, quoted};
use crate::ids::Ids;
use crate::matrix::engines;
use crate::matrix::{Matrices, MatrixRole};
use crate::options::ReadOptions;
use crate::options::Source;
use tourcut::Metric;

const DEPOT_SHEETS: &str = "depots depot warehouses hubs";
const ORDER_SHEETS: &str = "orders stops deliveries jobs customers clients";
const MATRIX_SHEETS: [&str; 2] = ["matrix distances distance costs", "durations duration times traveltimes"];

/// A problem whose files are being read. Its units and loads are settled only once all are in.
struct Reader<'a> {
    settings: &'a ReadOptions,
    parts: Parts,
}

impl<'a> Reader<'a> {
    fn of_dataset(mut data: Dataset, settings: &'a ReadOptions) -> Self {
        (data.sheet.encoding, data.sheet.is_live) = (settings.encoding, settings.now.is_some());
        Self { settings, parts: Parts { data, ..Parts::default() } }
    }

    /// Starts from a table of orders or a matrix, in a CSV file, a workbook or a routing engine's JSON.
    fn of_sheet(mut opened: Opened<'_>, settings: &'a ReadOptions) -> Result<Self> {
        let mut reader = Self::of_dataset(Dataset::default(), settings);
        reader.parts.data.sheet.is_sheet = true;
        if let Opened::Text(lines) = &mut opened
            && engines::recognises(&lines.head())
        {
            return reader.start_from_matrix(engines::read(lines)?).map(|()| reader);
        }
        let crlf = matches!(&opened, Opened::Text(lines) if lines.has_crlf());
        let part = match opened {
            Opened::Text(_) if settings.sheet.is_some() => {
                fail!(None, "--sheet can't be honoured: this is no workbook")
            }
            Opened::Text(lines) => Part::Text(lines),
            Opened::Workbook(sheets) => reader.share_out(sheets)?,
        };
        let origin = part.origin("FILE");
        reader.parts.data.sheet.dialect.crlf = crlf && origin.sheet.is_none();
        reader.read_main(part, &origin).map_err(|error| origin.place(error))?;
        Ok(reader)
    }

    /// Reads the sheets of the fleet and the depots, and gives back that of the orders.
    fn share_out(&mut self, mut sheets: Vec<Sheet>) -> Result<Part<'static>> {
        let settings = self.settings;
        let names =
            |sheets: &[&Sheet]| sheets.iter().take(20).map(|sheet| quoted(&sheet.name)).collect::<Vec<_>>().join(", ");
        let rate = |header: &Record, next: &Record| axes::rate_header(header, next, settings);
        let rating = |sheet: &Sheet| {
            let is_other =
                [fleet::SHEET_NAMES, DEPOT_SHEETS].iter().chain(&MATRIX_SHEETS).any(|names| is_named(sheet, names));
            let rating = super::records::best_header(&sheet.rows, rate).map_or(0, |found| found.0);
            (!is_other, rating > 0 && is_named(sheet, ORDER_SHEETS), rating)
        };
        let main = match &settings.sheet {
            Some(name) => sheets
                .iter()
                .position(|sheet| sheet.name.trim().to_lowercase() == name.trim().to_lowercase())
                .ok_or_else(|| {
                    FileError::new(
                        None,
                        format!(
                            "--sheet names {}, but the sheets are {}",
                            quoted(name),
                            names(&sheets.iter().collect::<Vec<_>>())
                        ),
                    )
                })?,
            None => (0..sheets.len()).rev().max_by_key(|&at| rating(&sheets[at])).unwrap_or(0),
        };
        let main = sheets.remove(main);
        let mut take = |names: &str| sheets.iter().position(|sheet| is_named(sheet, names)).map(|at| sheets.remove(at));
        if let Some(sheet) =
            take(fleet::SHEET_NAMES).filter(|_| settings.purpose != crate::Purpose::Tour && settings.fleet.is_none())
        {
            self.read_fleet(Part::of(sheet)?, "FILE")?;
        }
        if let Some(sheet) = take(DEPOT_SHEETS) {
            let origin = Origin { flag: "FILE", sheet: Some(sheet.name.clone()) };
            let table = self.table(Part::of(sheet)?, &origin, &rate, "no header names the depots' coordinates");
            let mut table = table.map_err(|error| origin.place(error))?;
            table.columns.iter_mut().for_each(|column| column.role = roles::of_order_column(&column.header));
            self.parts.depots = Some(table);
        }
        let data = &mut self.parts.data;
        let (rivals, others): (Vec<_>, Vec<_>) =
            sheets.iter().partition(|sheet| settings.sheet.is_none() && matches!(rating(sheet), (true, _, 4..)));
        if !rivals.is_empty() {
            data.warnings.push(format!(
                "the orders are read from the sheet {}, and not from {}; --sheet NAME picks one",
                quoted(&main.name),
                names(&rivals)
            ));
        }
        let is_matrix = |sheet: &&Sheet| MATRIX_SHEETS.iter().any(|names| is_named(sheet, names));
        let (matrices, others): (Vec<_>, Vec<_>) = others.into_iter().partition(is_matrix);
        if !matrices.is_empty() && settings.matrix.is_none() && settings.durations.is_none() {
            data.warnings.push(format!(
                "no matrix is read from {}; name this workbook with --matrix or --durations too",
                names(&matrices)
            ));
        }
        if !others.is_empty() {
            data.notes.push(format!("sheets that are not read: {}", names(&others)));
        }
        Part::of(main)
    }

    fn table(
        &mut self,
        part: Part<'_>,
        origin: &Origin,
        rate: super::source::Rating<'_>,
        unknown: &str,
    ) -> Result<Table> {
        let (mut records, header) = part.at_header(rate)?;
        let Some(header) = header else { fail!(None, "{unknown}") };
        let table = Table::read(&mut records, &header, origin.clone())?;
        self.parts.data.warnings.extend(records.encoding_warning("fleet"));
        Ok(table)
    }

    fn read_main(&mut self, part: Part<'_>, origin: &Origin) -> Result<()> {
        let (settings, data) = (self.settings, &mut self.parts.data);
        let is_pairs = |header: &Record, next: &Record| {
            settings.matrix.is_none()
                && header.width() < 6
                && axes::rate_header(header, next, settings) == 0
                && pairs::rate_header(header, next) > 0
        };
        let (mut records, header) = part
            .at_header(&|header, next| axes::rate_header(header, next, settings).max(is_pairs(header, next).into()))?;
        let matrices = match header {
            Some(header) if is_pairs(&header, &Record::default()) => pairs::read(&mut records, &header, settings)?,
            Some(header) => {
                let mut table = Table::read(&mut records, &header, origin.clone())?;
                data.warnings.extend(records.encoding_warning("file"));
                table.assign_roles(settings, false, roles::of_order_column)?;
                nodes::refuse_totals(&table)?;
                shipments::split_rows(&mut table)?;
                (self.parts.axes, data.on_earth) = axes::find(&mut table, settings)?;
                data.dim = self.parts.axes.len();
                if data.on_earth {
                    data.rules.metric = Metric::GreatCircle;
                }
                self.parts.orders = Some(table);
                return Ok(());
            }
            None => {
                let unknown = "no header names the columns x and y, or lat and lon, and the file is no matrix either";
                let explain = |error: FileError| {
                    FileError::new(
                        error.line,
                        format!("{unknown}: {}; --column lat=HEADER and the like name columns", error.text),
                    )
                };
                let grid = Grid::read(&mut records, settings.decimal)?;
                let is_matrix_like = grid.is_matrix_like();
                let matrix =
                    grid.into_matrix(None).map_err(|error| if is_matrix_like { error } else { explain(error) })?;
                // Any two words would pass for a label and a diagonal.
                if matrix.size < 2 {
                    fail!(None, "{unknown}");
                }
                [Some(matrix), None]
            }
        };
        data.warnings.extend(records.encoding_warning("file"));
        self.start_from_matrix(matrices)
    }

    fn start_from_matrix(&mut self, mut matrices: Matrices) -> Result<()> {
        let data = &mut self.parts.data;
        for matrix in matrices.iter_mut().flatten() {
            data.ids = matrix.labels.take().map_or_else(|| Ids::counted(matrix.size), Ids::Text);
        }
        data.depots =
            (0..data.ids.len()).filter(|&node| data.ids.get(node).to_string().eq_ignore_ascii_case("depot")).collect();
        self.keep(MatrixRole::Costs, matrices, Origin { flag: "FILE", sheet: None });
        Ok(())
    }

    /// A file of costs may give the times too, and a file with only one matrix gives it for either.
    fn keep(&mut self, kind: MatrixRole, [distances, durations]: Matrices, origin: Origin) {
        let parts = &mut self.parts;
        parts.matrix_origins[kind as usize..].fill(origin);
        match (kind, distances, durations) {
            (MatrixRole::Costs, Some(distances), durations) => {
                (parts.costs, parts.durations) = (Some(distances), durations)
            }
            (MatrixRole::Costs, None, durations) => (parts.costs, parts.durations) = (durations, None),
            (MatrixRole::Durations, distances, durations) => parts.durations = durations.or(distances),
        }
    }

    /// Reads a matrix between the nodes. That of the costs comes first.
    fn add_matrix(&mut self, kind: MatrixRole, source: &Source) -> Result<()> {
        let mut opened = Opened::new(source, self.settings)?;
        let mut origin = Origin { flag: ["matrix", "durations"][kind as usize], sheet: None };
        let matrices = if let Opened::Text(lines) = &mut opened
            && engines::recognises(&lines.head())
        {
            engines::read(lines)?
        } else {
            let names = [MATRIX_SHEETS[kind as usize], MATRIX_SHEETS[1 - kind as usize]];
            let part = opened.into_part(&names, &pairs::rate_header)?;
            origin = part.origin(origin.flag);
            self.read_matrices(part).map_err(|error| origin.place(error))?
        };
        if kind == MatrixRole::Durations
            && matches!(&matrices, [Some(only), None] if only.unit.is_some_and(|unit| unit.distance().is_some()))
        {
            fail!(None, "this matrix holds distances, not travel times; pass it as --matrix");
        }
        self.keep(kind, matrices, origin);
        Ok(())
    }

    fn read_matrices(&mut self, part: Part<'_>) -> Result<Matrices> {
        let nodes = self.parts.orders.as_ref().map_or(self.parts.data.ids.len(), Table::rows);
        let (mut records, header) = part.at_header(&pairs::rate_header)?;
        let warnings = &mut self.parts.data.warnings;
        let matrices = match header {
            Some(header) => pairs::read(&mut records, &header, self.settings)?,
            None => [Some(Grid::read(&mut records, self.settings.decimal)?.into_matrix(Some(nodes))?), None],
        };
        warnings.extend(records.encoding_warning("matrix"));
        Ok(matrices)
    }

    /// Reads the fleet from a file of its own.
    fn add_fleet(&mut self, source: &Source) -> Result<()> {
        let part = Opened::new(source, self.settings)?.into_part(&[fleet::SHEET_NAMES], &fleet::rate_header)?;
        self.read_fleet(part, "fleet")
    }

    fn read_fleet(&mut self, part: Part<'_>, flag: &'static str) -> Result<()> {
        let (origin, settings) = (part.origin(flag), self.settings);
        let is_named = |cell: &str| {
            settings.columns.iter().any(|named| named.in_fleet && named.role != "ignore" && named.header == cell)
        };
        let rate = |header: &Record, next: &Record| {
            fleet::rate_header(header, next) + 2 * header.cells().filter(|cell| is_named(cell)).count()
        };
        let table =
            self.table(part, &origin, &rate, "no header names a column of a fleet, such as id, count or capacity");
        self.parts.fleet =
            Some(table.and_then(|table| Fleet::new(table, settings)).map_err(|error| origin.place(error))?);
        Ok(())
    }

    /// The problem, with its depots chosen if it came from a sheet.
    fn finish(mut self) -> Result<Dataset> {
        let options = self.settings;
        if let Some(source) = &options.fleet {
            self.add_fleet(source).map_err(|error| error.in_file(&source.name()))?;
        }
        for (source, kind) in [(&options.matrix, MatrixRole::Costs), (&options.durations, MatrixRole::Durations)] {
            let Some(source) = source else { continue };
            self.add_matrix(kind, source).map_err(|error| error.in_file(&source.name()))?;
        }
        // The metric decides the unit of distance, and allow-unserved whether priorities count.
        options.apply(&mut self.parts.data.rules)?;
        assemble::assemble(self.parts, options).map_err(|(flag, error)| {
            let sources = [("fleet", &options.fleet), ("matrix", &options.matrix), ("durations", &options.durations)];
            match sources.into_iter().find(|source| source.0 == flag) {
                Some((_, Some(source))) => error.in_file(&source.name()),
                _ => error,
            }
        })
    }
}

/// Reads a problem from a table of orders or a matrix, with the fleet and the matrices beside it.
pub(crate) fn read(opened: Opened<'_>, options: &ReadOptions) -> Result<Dataset> {
    Reader::of_sheet(opened, options)?.finish()
}

/// Adds the fleet, the matrices and the options with units to a problem from a file of another format.
pub(crate) fn complete(data: Dataset, options: &ReadOptions) -> Result<Dataset> {
    Reader::of_dataset(data, options).finish()
}
