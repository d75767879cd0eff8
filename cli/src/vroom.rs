//! The command `vroom`, which takes the flags of VROOM's own program and answers as it does.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{Read, Write};
use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use tourcut::{Hooks, Options, Progress, Solver, limits, table};
use tourcut_files::roads::Roads;
use tourcut_files::write::{self, View};
use tourcut_files::{FileError, Input, MOST_JSON_BYTES, Purpose, ReadOption, ReadOptions, Source};

use super::failure::{BAD_INPUT, Failure, SUCCESS};
use super::flags::{given, switch};
use super::output::Output;
use super::{memory, sheets};

/// VROOM's codes, which are its exit statuses too. That of bad input is ours.
const INTERNAL_ERROR: u8 = 1;
const ROUTING_ERROR: u8 = 3;
const DEEPEST: u32 = 5;

pub fn command() -> Command {
    let flag = |short, name, value, help| Arg::new(name).short(short).long(name).value_name(value).help(help);
    let seconds =
        |text: &str| text.parse().ok().filter(|&it: &f64| it >= 0.0 && it.is_finite()).ok_or("it must be seconds");
    let ours = ["trust-coordinates", "server-timeout"].into_iter().filter_map(ReadOption::named).map(sheets::flag);
    Command::new("vroom")
        .about("Stand in for VROOM's program, with its flags, its answers and its exit statuses")
        .arg(Arg::new("JSON").help("The problem itself; by default it is read from standard input"))
        .args([
            flag('i', "input", "FILE", "Read the problem from a file").value_parser(value_parser!(PathBuf)),
            flag('o', "output", "FILE", "Write here, not to standard output").value_parser(value_parser!(PathBuf)),
            flag('t', "threads", "N", "Threads of the search").value_parser(value_parser!(usize)).default_value("4"),
            flag('x', "explore", "LEVEL", "From 0, a sixth of the search, to 5, all of it")
                .value_parser(value_parser!(u32))
                .default_value("5"),
            flag('l', "limit", "SECONDS", "Search this long").value_parser(seconds),
            switch("geometry", "Add each route's way along the roads").short('g'),
            flag('r', "router", "NAME", "osrm or valhalla").default_value("osrm"),
            flag('a', "host", "[PROFILE:]HOST", "A profile's routing server, perhaps with a path")
                .action(ArgAction::Append),
            flag('p', "port", "[PROFILE:]PORT", "Its port [default: 5000]; 443 means HTTPS").action(ArgAction::Append),
            switch("choose-eta", "Plan mode, which is refused").short('c').hide(true),
            switch("version", "Print the version").short('v'),
        ])
        .args(ours.map(|flag| flag.help_heading("Beyond VROOM's")))
        .arg(switch("allow-unserved", "Leave unassigned what no road leads to").help_heading("Beyond VROOM's"))
}

/// Answers flags that could not be parsed.
pub fn refuse(error: &clap::Error) -> u8 {
    let text = error.to_string();
    report(&Output::Standard, &Failure::usage(text.lines().next().unwrap_or_default().trim_start_matches("error: ")))
}

pub fn vroom(matches: &ArgMatches) -> u8 {
    if matches.get_flag("version") {
        _ = writeln!(std::io::stdout(), "tourcut {}", env!("CARGO_PKG_VERSION"));
        return SUCCESS;
    }
    let is_input = |output: &Output| given::<PathBuf>(matches, "input").is_some_and(|path| output.replaces(path));
    match Output::prepare(given(matches, "output")) {
        Ok(output) if is_input(&output) => report(&Output::Standard, &Failure::usage("-o would replace the input")),
        Ok(output) => answer(matches, &output).map_or_else(|failure| report(&output, &failure), |()| SUCCESS),
        Err(failure) => report(&Output::Standard, &failure),
    }
}

fn report(output: &Output, failure: &Failure) -> u8 {
    _ = writeln!(std::io::stderr(), "[Error] {}", failure.text);
    _ = output.write(&|out| write::vroom::error(out, failure.status, &failure.text)).and_then(|done| done.commit());
    failure.status
}

fn answer(matches: &ArgMatches, output: &Output) -> Result<(), Failure> {
    if matches.get_flag("choose-eta") {
        return Err(Failure::usage("tourcut has no plan mode (-c); `tourcut check` times and judges given routes"));
    }
    let (input, roads, mut options) = read(matches)?;
    let wants_geometry = matches.get_flag("geometry");
    if wants_geometry && roads.is_empty() {
        return Err(no_server("-g"));
    }
    options.threads = given(matches, "threads").map_or(1, |&threads: &usize| threads.clamp(1, limits::THREADS));
    options.time_limit = given(matches, "limit").copied();
    let level = given(matches, "explore").map_or(DEEPEST, |&level: &u32| level.min(DEEPEST));
    let share = f64::from(level + 1) / f64::from(DEEPEST + 1);
    let mut stop_early = |progress: &Progress| match progress.fraction >= share && progress.cost.is_some() {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    };
    let unsolved = |error| Failure { status: BAD_INPUT, ..Failure::of(error, &input) };
    let (problem, start) = (input.problem().map_err(unsolved)?, tourcut_files::stated_start(&input).map_err(refusal)?);
    let (mut solver, mut hooks) = (Solver::new(), Hooks::default());
    hooks.start = start.as_ref().map(|plan| &plan.routes);
    if level < DEEPEST {
        (options.anytime, hooks.progress) = (true, Some(&mut stop_early as _));
    }
    let solution = memory::unguarded(|| solver.solve_with(&problem, &options, hooks)).map_err(unsolved)?;
    let mut geometry = Vec::new();
    if wants_geometry {
        let view = View::solved(&input, &problem, &options, solution);
        let shapes = view.ask_shapes(&roads, &mut |_| ControlFlow::Continue(())).map_err(refusal)?;
        geometry = view.along(&shapes).polylines();
    }
    let written = output.write(&|out| write::vroom::solution(out, &input, &problem, solution, &geometry));
    written.and_then(|done| done.commit()).map_err(|failure| Failure { status: INTERNAL_ERROR, ..failure })
}

fn read(matches: &ArgMatches) -> Result<(Input, Roads, Options), Failure> {
    let mut reading = ReadOptions { purpose: Purpose::Solve, servers_may_be_spare: true, ..ReadOptions::default() };
    match given::<String>(matches, "router").map_or("", String::as_str) {
        "osrm" | "" => reading.osrm = servers(matches)?,
        "valhalla" => reading.valhalla = servers(matches)?,
        other => return Err(Failure::usage(format_args!("tourcut has no router {other:?}; it has osrm and valhalla"))),
    }
    sheets::set_options(matches, &mut reading)?;
    if matches.get_flag("allow-unserved") {
        reading.values.extend(table::by_name("allow-unserved").map(|entry| (entry, table::Value::Int(1))));
    }
    let roads = Roads::new(&reading).map_err(refusal)?;
    match tourcut_files::read(&source(matches)?, &reading) {
        Ok((input, options)) => Ok((input, roads, options)),
        Err(error) if error.is_of_roads && roads.is_empty() => Err(no_server("a problem with no matrices")),
        Err(error) => Err(refusal(error)),
    }
}

/// The problem's JSON. Reading a file would take any other format too.
fn source(matches: &ArgMatches) -> Result<Source, Failure> {
    let whole = |from: &mut dyn Read| {
        let mut bytes = Vec::new();
        from.take(MOST_JSON_BYTES + 1).read_to_end(&mut bytes).map(|_| bytes)
    };
    let (name, bytes) = match (given::<PathBuf>(matches, "input"), given::<String>(matches, "JSON")) {
        (Some(path), _) => (path.display().to_string(), File::open(path).and_then(|mut file| whole(&mut file))),
        (None, Some(json)) => ("input".into(), Ok(json.clone().into_bytes())),
        (None, None) => ("input".into(), whole(&mut std::io::stdin().lock())),
    };
    let bytes = bytes.map_err(|error| Failure::usage(format_args!("{name}: {error}")))?;
    if !bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes).trim_ascii_start().starts_with(b"{") {
        return Err(Failure::usage(format_args!("{name}: this is no JSON object")));
    }
    Ok(Source::Bytes(name, bytes))
}

/// `PROFILE=URL` for each profile that has a host or a port. Unlike VROOM, it tries no address that was not given.
fn servers(matches: &ArgMatches) -> Result<Vec<String>, Failure> {
    let mut servers = BTreeMap::new();
    for (part, flag) in ["host", "port"].into_iter().enumerate() {
        for text in matches.get_many::<String>(flag).into_iter().flatten() {
            let (profile, value) = text.split_once(':').unwrap_or(("car", text));
            servers.entry(profile).or_insert(["127.0.0.1", "5000"])[part] = value;
        }
    }
    let url = |(profile, [host, port]): (&str, [&str; 2])| {
        let port: u16 = port.parse().map_err(|_| Failure::usage("-p: a port must be a number up to 65535"))?;
        let (host, path) = host.split_once('/').unwrap_or((host, ""));
        Ok(format!("{profile}={}://{host}:{port}/{path}", if port == 443 { "https" } else { "http" }))
    };
    servers.into_iter().map(url).collect()
}

fn refusal(error: FileError) -> Failure {
    Failure { status: if error.is_of_roads { ROUTING_ERROR } else { BAD_INPUT }, text: error.to_string() }
}

fn no_server(what: &str) -> Failure {
    Failure { status: ROUTING_ERROR, text: format!("{what} needs a routing server; name one with -a and -p") }
}
