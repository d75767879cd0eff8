//! Which format a result is written in, and the writer of each.

use std::io::{self, Write};
use std::path::Path;

use super::View;
use super::text::Length;
use crate::error::{FileError, Result, fail};
use crate::roads::Shapes;
use crate::{Dialect, Input};
use tourcut::{Options, Problem, Routes, Solution};

/// The formats that routes can be written in.
pub const SOLVE_FORMATS: &[&str] = &["text", "json", "vroom", "sol", "csv", "xlsx", "html", "geojson", "svg"];
/// Those for a tour.
pub const TOUR_FORMATS: &[&str] = &["text", "json", "tour"];
/// Those for routes that were checked.
pub const CHECK_FORMATS: &[&str] = &["text", "json", "csv", "xlsx", "html", "geojson", "svg"];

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

/// A file's extension, in small letters.
pub fn extension(path: &Path) -> Option<String> {
    Some(path.extension()?.to_string_lossy().to_lowercase())
}

/// The format that is `named`, or else the one that the extension names, or else text. The command `offers` these.
pub fn choose<'a>(named: Option<&'a str>, extension: Option<&str>, offers: &[&'static str]) -> Result<&'a str> {
    let Some(extension) = extension else { return Ok(named.unwrap_or("text")) };
    if let Some((_, remedy)) = FOREIGN.iter().find(|(names, _)| names.split(' ').any(|name| name == extension)) {
        fail!(None, "--output can't be a .{extension} file; {remedy}");
    }
    let fitting = EXTENSIONS.iter().find(|entry| entry.0 == extension).map(|entry| entry.1);
    let usual = fitting.map(|formats| formats[0]).or(["sol", "tour"].into_iter().find(|&name| name == extension));
    match (named, usual) {
        (Some(named), _) if fitting.is_none_or(|formats| formats.contains(&named)) => Ok(named),
        (Some(named), _) => fail!(
            None,
            "--format {named} does not belong in a .{extension} file; drop --format, or give --output another name"
        ),
        (None, Some(usual)) if offers.contains(&usual) => Ok(usual),
        (None, Some(_)) => {
            fail!(None, "--output can't be a .{extension} file here; this command writes {}", offers.join(", "))
        }
        (None, None) => Ok("text"),
    }
}

/// Why a format can't show this problem, if it can't.
pub fn refusal(format: &str, input: &Input) -> Option<String> {
    let too_many = |what: &str, limit: usize, remedy: &str| {
        let clients = input.clients();
        (clients > limit)
            .then(|| format!("{what} holds up to {limit} clients, and the problem has {clients}; {remedy}"))
    };
    match format {
        "sol" => super::sol::refusal(input).map(String::from),
        "geojson" if !input.is_on_globe() => {
            Some("GeoJSON needs latitudes and longitudes, and the problem has none".into())
        }
        "svg" if !input.has_points() => {
            Some("--plot needs coordinates, and the problem has only a matrix; --report sketches a map from it".into())
        }
        "html" => too_many("a report", super::REPORT_CLIENTS, "use --plot"),
        "xlsx" => too_many("a workbook", super::WORKBOOK_CLIENTS, "use CSV"),
        _ => None,
    }
}

/// Whether a format draws the routes, and so can show the roads that they follow.
pub fn has_map(format: &str) -> bool {
    ["html", "geojson", "svg"].contains(&format)
}

/// What depends on where a result goes.
#[derive(Clone, Copy)]
pub struct Style {
    /// That of a CSV file.
    pub dialect: Dialect,
    /// That of text.
    pub length: Length,
}

/// Writes one of the formats that `solve` and `check` share, but JSON.
pub fn write_view(out: &mut dyn Write, format: &str, view: &View<'_>, style: Style) -> io::Result<()> {
    match format {
        "csv" => super::csv(out, view, style.dialect),
        "xlsx" => super::workbook(out, view),
        "html" => super::report(out, view),
        "geojson" => super::geojson(out, view),
        "svg" => super::svg(out, view),
        _ => super::text::plan(out, view, style.length),
    }
}

/// A solution, with what it was found from.
#[derive(Clone)]
#[allow(missing_docs, reason = "the types say it")]
pub struct Solved<'a> {
    pub input: &'a Input,
    pub problem: &'a Problem<'a>,
    pub options: &'a Options,
    pub solution: &'a Solution,
    /// The plan that it started from.
    pub start: Option<&'a Routes<'a>>,
    /// The roads that its routes follow, where a server was asked for them.
    pub shapes: Shapes,
}

impl<'a> Solved<'a> {
    /// One with no earlier plan and no roads.
    pub fn new(input: &'a Input, problem: &'a Problem<'a>, options: &'a Options, solution: &'a Solution) -> Self {
        Self { input, problem, options, solution, start: None, shapes: Shapes::default() }
    }

    /// What the formats for people are written from.
    pub fn view(&self) -> View<'a> {
        View::solved(self.input, self.problem, self.options, self.solution).started_from(self.start).along(&self.shapes)
    }

    /// Writes one of the [`SOLVE_FORMATS`] that has no [`refusal`].
    pub fn write(&self, out: &mut dyn Write, format: &str, style: Style) -> io::Result<()> {
        match format {
            "json" => super::json::solution(out, self.input, self.options, self.solution),
            "vroom" => {
                let geometry = if self.shapes.is_empty() { Vec::new() } else { self.view().polylines() };
                super::vroom::solution(out, self.input, self.problem, self.solution, &geometry)
            }
            "sol" => super::sol::solution(out, self.input, self.solution),
            _ => write_view(out, format, &self.view(), style),
        }
    }

    /// Writes any format as `tourcut solve` does to a file, or says why it can't.
    pub fn write_whole(&self, out: &mut dyn Write, format: &str) -> Result<()> {
        if !SOLVE_FORMATS.contains(&format) {
            fail!(None, "the format must be one of {}", SOLVE_FORMATS.join(", "));
        }
        refusal(format, self.input).map_or(Ok(()), |text| Err(FileError::new(None, text)))?;
        Ok(self.write(out, format, Style { dialect: self.input.sheet().dialect, length: Length::Full })?)
    }
}

/// The format that a file's name calls for, as for `tourcut solve --output`.
pub fn format_of(path: &Path) -> Result<&'static str> {
    choose(None, extension(path).as_deref(), SOLVE_FORMATS)
}
