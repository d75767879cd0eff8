//! From a problem's files and options to its input. Every front end reads through here.

use std::io::Read;
use std::ops::ControlFlow;

use tourcut::{Metric, Options, Rounding};

use crate::dataset::Dataset;
use crate::error::{FileError, Result, fail};
use crate::input::Input;
use crate::lines::Lines;
use crate::options::{Purpose, ReadOptions, Source};
use crate::records::Opened;
use crate::roads::{Roads, Watch};
use crate::{cordeau, json, plan, sheet, solomon, vroom, vrplib};

/// Reads a problem in any format, with the fleet and the matrices beside it. Also gives the solver's options.
pub fn read(source: &Source, options: &ReadOptions) -> Result<(Input, Options)> {
    read_watched(source, options, &mut |_| ControlFlow::Continue(()))
}

/// As [`read`], with a `watch` for the time that routing servers take.
pub fn read_watched(source: &Source, options: &ReadOptions, watch: Watch<'_>) -> Result<(Input, Options)> {
    let roads = Roads::new(options)?;
    let in_file = |error: FileError| error.in_file(&source.name());
    let mut data = read_files(source, options).map_err(in_file)?;
    refuse_idle_options(&data, options)?;
    let mut solving = options.apply(&mut data.rules)?;
    solving.now = options.now.map(|now| sheet::now(&mut data, now, options)).transpose()?.or(solving.now);
    if options.purpose == Purpose::Tour {
        data.drop_constraints();
    } else {
        settle_routing(&mut data, options).map_err(in_file)?;
        sheet::set_traffic(&mut data, options)?;
    }
    if data.rules.metric == Metric::GreatCircle && !data.is_on_earth() && !data.sheet.is_sheet {
        data.notes.push("the first coordinate is taken as the latitude, and the second as the longitude".into());
    }
    let mut input = Input::new(data);
    input.name_by_default(&std::path::Path::new(&source.name()).file_stem().unwrap_or_default().to_string_lossy());
    options.pins.iter().try_for_each(|text| pin(&mut input, text))?;
    input.set_states(options)?;
    if options.purpose != Purpose::Tour {
        // Last, so that no other refusal comes after a long wait.
        roads.attach(&mut input, options, watch)?;
        input.data.settle_speed().map_err(in_file)?;
    }
    Ok((input, solving))
}

type Reader = fn(&mut Lines<'_>) -> Result<Dataset>;

/// The reader of a file that begins so, unless it is a spreadsheet or a routing engine's matrix.
fn reader(head: &str) -> Option<Reader> {
    Some(if head.trim().is_empty() {
        |_| fail!(None, "the file is empty")
    } else if json::has_preamble(head) {
        |_| fail!(None, "{}", json::PREAMBLE)
    } else if vroom::recognises(head) {
        vroom::read
    } else if head.trim_start().starts_with('{') {
        return None;
    } else if vrplib::recognises(head) {
        vrplib::read
    } else if solomon::recognises(head) {
        solomon::read
    } else if cordeau::recognises(head) {
        cordeau::read
    } else if plan::recognises(head) {
        |_| fail!(None, "this is a solution, not a problem")
    } else {
        return None;
    })
}

fn read_files(source: &Source, options: &ReadOptions) -> Result<Dataset> {
    refuse_huge_json(source)?;
    let mut opened = Opened::new(source, options)?;
    let data = match &mut opened {
        Opened::Text(lines) => reader(&lines.head()).map(|read| read(lines)).transpose()?,
        _ => None,
    };
    match data {
        Some(data) => refuse_beside_vroom(&data, options).and_then(|()| sheet::complete(data, options)),
        None => sheet::read(opened, &source.name(), options),
    }
}

/// Chooses the depots, and settles what limits the vehicles.
fn settle_routing(data: &mut Dataset, options: &ReadOptions) -> Result<()> {
    if options.unit_demands && !data.sheet.is_sheet {
        if !data.has_plain_loads() {
            fail!(None, "--unit-demands can't be honoured beside pickups or several kinds of load");
        }
        data.drop_demands();
    }
    data.choose_depots(&options.depots)?;
    if !options.depot_vehicles.is_empty() && !data.depots_settled {
        data.set_depot_vehicles(&options.depot_vehicles)?;
    }
    let has_states = !(options.late.is_empty() && options.vehicles_at.is_empty() && options.out_of_service.is_empty());
    if options.names_vehicles
        || options.now.is_some()
        || options.has("move-cost")
        || !options.pins.is_empty()
        || has_states
    {
        data.name_depot_vehicles();
    }
    if data.rules.capacity.is_infinite() && options.capacities.is_empty() && !data.limits_routes() {
        // With nothing to limit it, one vehicle would serve everybody, which is rarely what was meant.
        if options.purpose == Purpose::Solve && data.rules.max_stops.is_none() && data.rules.max_duration.is_infinite()
        {
            let unit = if data.has_demands() { "what a vehicle holds" } else { "the most clients on a route" };
            fail!(None, "the file gives no capacity; pass {unit} as --capacity, or inf for no limit");
        }
        data.notes.push("neither the file nor --capacity gives a capacity, so loads are not limited".into());
    }
    Ok(())
}

fn pin(input: &mut Input, text: &str) -> Result<()> {
    let pairs = text.match_indices('=').map(|(at, _)| (text[..at].trim(), text[at + 1..].trim()));
    let known = pairs.clone().find(|(order, _)| input.find_client(order).is_some());
    let (order, vehicle) = known.or(pairs.clone().next()).unwrap_or_default();
    input.pin(order, vehicle)
}

fn refuse_idle_options(data: &Dataset, options: &ReadOptions) -> Result<()> {
    let metric = data.rules.metric;
    if options.has_server() && (options.has("metric") || options.has("rounding")) {
        fail!(None, "--metric and --rounding can't be honoured: the routing server gives the distances");
    } else if options.server_timeout.is_some() && !options.has_server() && !options.servers_may_be_spare {
        fail!(None, "--server-timeout can't be honoured: no server is named");
    } else if data.has_matrix() {
        if options.has("metric") {
            fail!(None, "--metric can't be honoured: the costs come from a matrix");
        }
    } else if matches!(metric, Metric::Att | Metric::Geo)
        && options.has("rounding")
        && data.rules.rounding == Rounding::None
    {
        fail!(None, "--rounding none can't be honoured: the metric {} is whole by definition", metric.name());
    }
    Ok(())
}

/// The reader would find out too, but only after reading that much.
fn refuse_huge_json(source: &Source) -> Result<()> {
    let Source::Path(path) = source else { return Ok(()) };
    let (size, mut head) = (path.metadata().map_or(0, |file| file.len()), [0; 64]);
    if size > json::MOST_BYTES
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut head)).is_ok()
        && String::from_utf8_lossy(&head).trim_start_matches('\u{feff}').trim_start().starts_with('{')
    {
        fail!(None, "this JSON file is too large; the limit is {} bytes", json::MOST_BYTES);
    }
    Ok(())
}

fn refuse_beside_vroom(data: &Dataset, options: &ReadOptions) -> Result<()> {
    let in_file = "put the matrix under its key \"matrices\"";
    let reasons = [
        ("depot", !options.depots.is_empty(), "its vehicles say where they start and end"),
        ("matrix", options.matrix.is_some(), in_file),
        ("durations", options.durations.is_some(), in_file),
        (
            "speed",
            options.speed.is_some() && data.has_vroom_times(),
            "its matrices give the travel times, which a vehicle's speed_factor scales",
        ),
    ];
    match reasons.into_iter().find(|reason| reason.1 && data.is_vroom()) {
        Some((name, _, reason)) => fail!(None, "--{name} can't be honoured for a VROOM file: {reason}"),
        None => Ok(()),
    }
}
