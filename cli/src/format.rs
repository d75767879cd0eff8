//! Which format a result is written in, and the writer of each.

use std::io::{self, Write};
use std::path::Path;

use super::failure::Failure;
use tourcut::{Options, Problem, Solution};
use tourcut_files::Dialect;
use tourcut_files::Input;
use tourcut_files::write::text::Length;
use tourcut_files::write::{self, View};

/// The formats that routes can be written in.
pub const SOLVE_FORMATS: &[&str] = &["text", "json", "vroom", "sol", "csv", "xlsx", "html", "geojson", "svg"];
pub(super) const TOUR_FORMATS: &[&str] = &["text", "json", "tour"];
pub(super) const CHECK_FORMATS: &[&str] = &["text", "json", "csv", "xlsx", "html", "geojson", "svg"];

/// The extensions that other programs go by, and the formats that may stand behind each, the usual one first.
const EXTENSIONS: &[(&str, &[&str])] = &[
    ("json", &["json", "geojson", "vroom"]),
    ("geojson", &["geojson"]),
    ("csv", &["csv"]),
    ("tsv", &["csv"]),
    ("xlsx", &["xlsx"]),
    ("html", &["html"]),
    ("htm", &["html"]),
    ("svg", &["svg"]),
];

/// Those of formats that are never written, and what to do.
const FOREIGN: &[(&str, &str)] = &[
    ("xls xlsm xlsb ods numbers", "name an .xlsx file, which every spreadsheet opens"),
    ("pdf doc docx odt rtf ps", "name an .html file, and print it from a browser"),
    ("png jpg jpeg gif webp bmp tif tiff eps", "name an .svg file"),
    ("kml kmz gpx shp gpkg", "name a .geojson file"),
    ("zip gz bz2 xz zst 7z tar", "send standard output through a program that compresses it"),
    ("xml xhtml yaml yml toml jsonl ndjson parquet db sqlite ics vrp tsp", "name a .json or .csv file"),
];

pub(super) fn extension(path: &Path) -> Option<String> {
    Some(path.extension()?.to_string_lossy().to_lowercase())
}

/// The format that is `named`, or else the one that the extension names, or else text. The command `offers` these.
pub(super) fn choose<'a>(
    named: Option<&'a str>,
    extension: Option<&str>,
    offers: &[&'static str],
) -> Result<&'a str, Failure> {
    let Some(extension) = extension else { return Ok(named.unwrap_or("text")) };
    if let Some((_, remedy)) = FOREIGN.iter().find(|(names, _)| names.split(' ').any(|name| name == extension)) {
        return Err(Failure::usage(format_args!("--output can't be a .{extension} file; {remedy}")));
    }
    let fitting = EXTENSIONS.iter().find(|entry| entry.0 == extension).map(|entry| entry.1);
    let usual = fitting.map(|formats| formats[0]).or(["sol", "tour"].into_iter().find(|&name| name == extension));
    match (named, usual) {
        (Some(named), _) if fitting.is_none_or(|formats| formats.contains(&named)) => Ok(named),
        (Some(named), _) => Err(Failure::usage(format_args!(
            "--format {named} does not belong in a .{extension} file; drop --format, or give --output another name"
        ))),
        (None, Some(usual)) if offers.contains(&usual) => Ok(usual),
        (None, Some(_)) => Err(Failure::usage(format_args!(
            "--output can't be a .{extension} file here; this command writes {}",
            offers.join(", ")
        ))),
        (None, None) => Ok("text"),
    }
}

/// Why a format can't show this problem, if it can't.
pub(super) fn refusal(format: &str, input: &Input) -> Option<String> {
    let too_many = |what: &str, limit: usize, remedy: &str| {
        let clients = input.clients();
        (clients > limit)
            .then(|| format!("{what} holds up to {limit} clients, and the problem has {clients}; {remedy}"))
    };
    match format {
        "sol" => write::sol::refusal(input).map(String::from),
        "geojson" if !input.is_on_globe() => {
            Some("GeoJSON needs latitudes and longitudes, and the problem has none".into())
        }
        "svg" if !input.has_points() => {
            Some("--plot needs coordinates, and the problem has only a matrix; --report sketches a map from it".into())
        }
        "html" => too_many("a report", write::REPORT_CLIENTS, "use --plot"),
        "xlsx" => too_many("a workbook", write::WORKBOOK_CLIENTS, "use CSV"),
        _ => None,
    }
}

/// What depends on where a result goes.
#[derive(Clone, Copy)]
pub(super) struct Style {
    pub dialect: Dialect,
    pub length: Length,
}

/// Writes one of the formats that `solve` and `check` share, but JSON.
pub(super) fn write_view(out: &mut dyn Write, format: &str, view: &View<'_>, style: Style) -> io::Result<()> {
    match format {
        "csv" => write::csv(out, view, style.dialect),
        "xlsx" => write::workbook(out, view),
        "html" => write::report(out, view),
        "geojson" => write::geojson(out, view),
        "svg" => write::svg(out, view),
        _ => write::text::plan(out, view, style.length),
    }
}

/// A solution, with what it was found from.
#[derive(Clone, Copy)]
pub(super) struct Solved<'a> {
    pub input: &'a Input,
    pub problem: &'a Problem<'a>,
    pub options: &'a Options,
    pub solution: &'a Solution,
}

impl Solved<'_> {
    pub fn view(&self) -> View<'_> {
        View::solved(self.input, self.problem, self.options, self.solution)
    }

    pub fn write(&self, out: &mut dyn Write, format: &str, style: Style) -> io::Result<()> {
        match format {
            "json" => write::json::solution(out, self.input, self.options, self.solution),
            "vroom" => write::vroom::solution(out, self.input, self.problem, self.solution),
            "sol" => write::sol::solution(out, self.input, self.solution),
            _ => write_view(out, format, &self.view(), style),
        }
    }
}

/// Writes a solution in one of the [`SOLVE_FORMATS`], as `tourcut solve` does to a file.
pub fn write(
    format: &str,
    input: &Input,
    problem: &Problem<'_>,
    options: &Options,
    solution: &Solution,
    out: &mut dyn Write,
) -> Result<(), Failure> {
    let unknown = || format!("the format must be one of {}", SOLVE_FORMATS.join(", "));
    if let Some(refusal) = if SOLVE_FORMATS.contains(&format) { refusal(format, input) } else { Some(unknown()) } {
        return Err(Failure::usage(refusal));
    }
    let style = Style { dialect: input.sheet().dialect, length: Length::Full };
    Solved { input, problem, options, solution }.write(out, format, style).map_err(Failure::usage)
}

/// The format that a file's name calls for, as for `tourcut solve --output`.
pub fn format_of(path: &Path) -> Result<&'static str, Failure> {
    choose(None, extension(path).as_deref(), SOLVE_FORMATS)
}
