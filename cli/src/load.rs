//! From the files and flags of a command to its problem.

use std::io::Read;
use std::path::{Path, PathBuf};

use clap::ArgMatches;
use tourcut::table::Value;
use tourcut::{Metric, Options, Rounding};
use tourcut_files::{Dataset, FileError, Input, MOST_JSON_BYTES};

use super::failure::{Failure, say};
use super::flags::{self, given, is_given};
use super::{live, sheets};

/// The flags that name a file to read, and that no output may replace. `--start` is not one: a plan may be updated.
pub fn inputs() -> impl Iterator<Item = &'static str> {
    ["FILE", "SOLUTION", "tour-file"].into_iter().chain(sheets::INPUTS.iter().copied())
}

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Solve,
    Tour,
    Check,
}

/// Loads the problem, and shows what the user should hear of it.
pub fn load(matches: &ArgMatches, purpose: Purpose) -> Result<(Input, Options), Failure> {
    let (input, options) = load_silently(matches, purpose)?;
    if !matches.get_flag("quiet") {
        input.notes().iter().for_each(|note| say("note", note));
    }
    input.warnings().iter().for_each(|warning| say("warning", warning));
    Ok((input, options))
}

pub fn load_silently(matches: &ArgMatches, purpose: Purpose) -> Result<(Input, Options), Failure> {
    let path = given::<PathBuf>(matches, "FILE").cloned().unwrap_or_default();
    refuse_huge_json(&path)?;
    let mut data = sheets::read_dataset(matches)?;
    refuse_beside_vroom(matches, &data)?;
    if !data.has_costs() {
        return Err(Failure::in_file(
            &path,
            "no columns are named x and y, or lat and lon; name them, or pass --matrix",
        ));
    }
    let mut options = flags::apply(matches, &mut data.rules)?;
    sheets::apply(matches, &mut data, &mut options)?;
    refuse_idle_flags(matches, &data)?;
    if purpose == Purpose::Tour {
        data.drop_constraints();
    } else {
        apply_routing_flags(matches, &mut data).map_err(|error| Failure::in_file(&path, error))?;
        // A table of vehicles takes its missing capacities from the flag, and refuses one that it has no use for.
        let is_idle = |rule: &&str| {
            is_given(matches, rule) && !(*rule == "capacity" && (data.sheet.is_sheet || is_given(matches, "fleet")))
        };
        for rule in data.overridden_rules().filter(is_idle).collect::<Vec<_>>() {
            data.warnings.push(format!("--{rule} changes nothing, since every vehicle has a value of its own"));
        }
        data.settle_speed().map_err(|error| Failure::in_file(&path, error))?;
        if live::LIVE_FLAGS.iter().any(|flag| is_given(matches, flag)) {
            data.name_depot_vehicles();
        }
        if data.rules.capacity.is_infinite() && !is_given(matches, "capacity") && !data.limits_routes() {
            // With nothing to limit it, one vehicle would serve everybody, which is rarely what was meant.
            if purpose == Purpose::Solve && data.rules.max_stops.is_none() && data.rules.max_duration.is_infinite() {
                let unit = if data.has_demands() { "what a vehicle holds" } else { "the most clients on a route" };
                let text = format!("the file gives no capacity; pass {unit} as --capacity, or inf for no limit");
                return Err(Failure::in_file(&path, text));
            }
            data.notes.push("neither the file nor --capacity gives a capacity, so loads are not limited".into());
        }
    }
    if data.rules.metric == Metric::GreatCircle && !data.is_on_earth() && !data.sheet.is_sheet {
        data.notes.push("the first coordinate is taken as the latitude, and the second as the longitude".into());
    }
    let mut input = Input::new(data);
    input.name_by_default(&path.file_stem().unwrap_or_default().to_string_lossy());
    live::apply_pins(matches, &mut input)?;
    Ok((input, options))
}

fn apply_routing_flags(matches: &ArgMatches, data: &mut Dataset) -> Result<(), FileError> {
    if matches.get_flag("unit-demands") && !data.sheet.is_sheet {
        if !data.has_plain_loads() {
            return Err(FileError {
                line: None,
                text: "--unit-demands can't be honoured beside pickups or several kinds of load".into(),
            });
        }
        data.drop_demands();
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

/// The reader would find out too, but only after reading that much.
fn refuse_huge_json(path: &Path) -> Result<(), Failure> {
    let (size, mut head) = (path.metadata().map_or(0, |file| file.len()), [0; 64]);
    let opens_object =
        |head: &[u8]| String::from_utf8_lossy(head).trim_start_matches('\u{feff}').trim_start().starts_with('{');
    if size > MOST_JSON_BYTES
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut head)).is_ok()
        && opens_object(&head)
    {
        return Err(Failure::in_file(
            path,
            format_args!("this JSON file is too large; the limit is {MOST_JSON_BYTES} bytes"),
        ));
    }
    Ok(())
}

fn refuse_beside_vroom(matches: &ArgMatches, data: &Dataset) -> Result<(), Failure> {
    let reasons = [
        ("depot", "its vehicles say where they start and end"),
        ("matrix", "put the matrix under its key \"matrices\""),
        ("durations", "put the matrix under its key \"matrices\""),
        ("speed", "its matrices give the travel times, which a vehicle's speed_factor scales"),
    ];
    let is_idle =
        |flag: &str| data.is_vroom() && is_given(matches, flag) && (flag != "speed" || data.has_vroom_times());
    match reasons.into_iter().find(|(flag, _)| is_idle(flag)) {
        Some((flag, reason)) => {
            Err(Failure::usage(format_args!("--{flag} can't be honoured for a VROOM file: {reason}")))
        }
        None => Ok(()),
    }
}
