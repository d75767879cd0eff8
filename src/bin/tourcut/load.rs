//! From the files and flags of a command to its problem.

use std::fs::File;
use std::path::{Path, PathBuf};

use clap::ArgMatches;
use tourcut::formats::{self, Dataset, FileError, Input, Lines, MatrixKind};
use tourcut::table::Value;
use tourcut::{Metric, Options, Rounding};

use crate::failure::{Failure, say};
use crate::flags::{self, given};

/// The flags that name a file to read, and that no output may replace. `--start` is not one: a plan may be updated.
pub const INPUTS: [&str; 5] = ["FILE", "SOLUTION", "matrix", "durations", "tour-file"];

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Solve,
    Tour,
    Check,
}

/// Reads the file that the flag `name` names, if it was given.
pub fn read<T>(
    matches: &ArgMatches,
    name: &str,
    reader: impl FnOnce(Lines<'_>) -> Result<T, FileError>,
) -> Result<Option<T>, Failure> {
    let open = |path: &Path| match path.to_str() {
        Some("-") => Lines::new(std::io::stdin().lock()),
        _ => Lines::new(File::open(path)?),
    };
    let read = |path: &PathBuf| open(path).and_then(reader).map_err(|error| Failure::in_file(path, error));
    given(matches, name).map(read).transpose()
}

pub fn load(matches: &ArgMatches, purpose: Purpose) -> Result<(Input, Options), Failure> {
    let path = given::<PathBuf>(matches, "FILE").cloned().unwrap_or_default();
    let decimal = given(matches, "decimal").copied();
    let beside_matrix = matches.contains_id("matrix");
    let mut data =
        read(matches, "FILE", |lines| formats::read_problem(lines, decimal, beside_matrix))?.unwrap_or_default();
    for (flag, kind) in [("matrix", MatrixKind::Costs), ("durations", MatrixKind::Durations)] {
        read(matches, flag, |lines| formats::attach_matrix(&mut data, kind, lines, decimal))?;
    }
    if !data.has_costs() {
        return Err(Failure::in_file(
            &path,
            "no columns are named x and y, or lat and lon; name them, or pass --matrix",
        ));
    }
    let options = flags::apply(matches, &mut data.rules)?;
    refuse_idle_flags(matches, &data)?;
    if purpose == Purpose::Tour {
        data.drop_constraints();
    } else {
        apply_routing_flags(matches, &mut data).map_err(|error| Failure::in_file(&path, error))?;
        if data.rules.capacity.is_infinite() && given::<Value>(matches, "capacity").is_none() {
            // With nothing to limit it, one vehicle would serve everybody, which is rarely what was meant.
            if purpose == Purpose::Solve && data.rules.max_stops.is_none() && data.rules.max_duration.is_infinite() {
                let unit = if data.has_demands() { "what a vehicle holds" } else { "the most clients on a route" };
                let text = format!("the file gives no capacity; pass {unit} as --capacity, or inf for no limit");
                return Err(Failure::in_file(&path, text));
            }
            data.notes.push("neither the file nor --capacity gives a capacity, so loads are not limited".into());
        }
    }
    if data.rules.metric == Metric::GreatCircle && !data.is_on_earth() {
        data.notes.push("the first coordinate is taken as the latitude, and the second as the longitude".into());
    }
    if !matches.get_flag("quiet") {
        data.notes.iter().for_each(|note| say("note", note));
    }
    let mut input = Input::new(data);
    input.name_by_default(&path.file_stem().unwrap_or_default().to_string_lossy());
    Ok((input, options))
}

fn apply_routing_flags(matches: &ArgMatches, data: &mut Dataset) -> Result<(), FileError> {
    if matches.get_flag("unit-demands") {
        data.drop_demands();
    }
    if let Some(&time) = given(matches, "service-time") {
        data.set_service_time(time);
    }
    data.choose_depots(&matches.get_many("depot").unwrap_or_default().cloned().collect::<Vec<_>>())?;
    match matches.get_many("depot-vehicles") {
        Some(counts) => data.set_depot_vehicles(&counts.copied().collect::<Vec<_>>()),
        None => Ok(()),
    }
}

fn refuse_idle_flags(matches: &ArgMatches, data: &Dataset) -> Result<(), Failure> {
    let set = |name| given::<Value>(matches, name).is_some();
    if data.has_matrix() {
        if set("metric") {
            return Err(Failure::usage("--metric can't be honoured: the costs come from a matrix"));
        }
    } else if let (metric @ (Metric::Att | Metric::Geo), true) = (data.rules.metric, set("rounding"))
        && data.rules.rounding == Rounding::None
    {
        let text = format!("--rounding none can't be honoured: the metric {} is whole by definition", metric.name());
        return Err(Failure::usage(text));
    }
    Ok(())
}
