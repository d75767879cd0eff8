//! The command line: `solve`, `tour` and `check`.

mod failure;
mod flags;
mod load;
mod output;
mod progress;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::ArgMatches;
use tourcut::formats::write::{self, Percent, Verdict};
use tourcut::formats::{self, Input, Plan};
use tourcut::table::Value;
use tourcut::{Hooks, Method, Solver, Stop, TourKind};

use failure::{Failure, say};
use flags::given;
use load::Purpose;
use output::{Output, Pending};

fn main() -> ExitCode {
    let matches = flags::command().get_matches();
    let outcome = match matches.subcommand() {
        Some(("solve", matches)) => solve(matches),
        Some(("tour", matches)) => tour(matches),
        Some((_, matches)) => check(matches),
        None => Err(Failure::usage("name a command")),
    };
    outcome.unwrap_or_else(|failure| {
        say("error", failure.text);
        ExitCode::from(failure.status)
    })
}

fn solve(matches: &ArgMatches) -> Result<ExitCode, Failure> {
    let format = format(matches, &["json", "sol", "csv", "geojson"])?;
    let (output, plot) = (output(matches, "output")?, plot_output(matches)?);
    let (input, options) = load::load(matches, Purpose::Solve)?;
    refuse_unsuitable(&input, format, plot.is_some())?;
    if options.method != Method::Search && matches.contains_id("start") {
        return Err(Failure::usage("--start needs --method search"));
    }
    let start = load::read(matches, "start", |lines| formats::read_plan(lines, &input))?;
    if let (Some(fault), Some(path)) =
        (start.as_ref().and_then(|plan| plan.unknown.first()), given::<PathBuf>(matches, "start"))
    {
        return Err(Failure::in_file(path, fault));
    }
    let own_tour = load::read(matches, "tour-file", |lines| formats::read_tour(lines, &input))?;

    let problem = input.problem().map_err(|error| Failure::of(error, &input))?;
    let mut solver = Solver::new();
    let solution = progress::watched(matches.get_flag("quiet"), "cost", |watching| {
        let mut hooks = Hooks::default();
        (hooks.tour, hooks.start) = (own_tour.as_deref(), start.as_ref().map(|plan| &plan.routes));
        hooks.cancel = watching.cancel;
        hooks.progress = watching.progress.map(|callback| callback as _);
        solver.solve_with(&problem, &options, hooks)
    });
    let solution = solution.map_err(|error| Failure::of(error, &input))?;

    let routes = output.write(&|out| match format {
        "json" => write::json::solution(out, &input, &options, solution),
        "sol" => write::sol(out, solution),
        "csv" => write::csv(out, &input, &problem, &solution.routes),
        "geojson" => write::geojson(out, &input, solution),
        _ => write::text::solution(out, &input, solution),
    })?;
    let picture = plot.as_ref().map(|plot| plot.write(&|out| write::svg(out, &input, solution))).transpose()?;
    routes.commit()?;
    picture.map_or(Ok(()), Pending::commit)?;
    if options.method != Method::Search && solution.iterations > 0 && !matches.get_flag("quiet") {
        say("note", "the method's own routes broke a constraint, so the search mended them");
    }
    report_shortfalls(matches, solution.stop, (options.tour, solution.tour));
    if !solution.certified && given::<Value>(matches, "epsilon").is_some() {
        warn_of_missed_epsilon(options.epsilon, solution.gap());
    }
    Ok(ExitCode::SUCCESS)
}

fn refuse_unsuitable(input: &Input, format: &str, plot: bool) -> Result<(), Failure> {
    let refusal = match format {
        "sol" if input.depots() > 1 => ".sol holds one depot only, and the problem has several; use json or csv",
        "geojson" if !input.is_on_globe() => "GeoJSON needs latitudes and longitudes, and the problem has none",
        _ if plot && !input.has_points() => "--plot needs coordinates, and the problem has only a matrix",
        _ => return Ok(()),
    };
    Err(Failure::usage(refusal))
}

fn tour(matches: &ArgMatches) -> Result<ExitCode, Failure> {
    let (format, output) = (format(matches, &["json"])?, output(matches, "output")?);
    let (input, options) = load::load(matches, Purpose::Tour)?;
    let problem = input.problem().map_err(|error| Failure::of(error, &input))?;
    let mut solver = Solver::new();
    let tour = progress::watched(matches.get_flag("quiet"), "length", |hooks| solver.tour(&problem, &options, hooks));
    let tour = tour.map_err(|error| Failure::of(error, &input))?;
    let writer = if format == "json" { write::json::tour } else { write::text::tour };
    output.write(&|out| writer(out, &input, tour))?.commit()?;
    report_shortfalls(matches, tour.stop, (options.tour, Some(tour.tour)));
    if !tour.certified && ["epsilon", "tour-epsilon"].iter().any(|name| given::<Value>(matches, name).is_some()) {
        warn_of_missed_epsilon(options.tour_epsilon.unwrap_or(options.epsilon), tour.gap());
    }
    Ok(ExitCode::SUCCESS)
}

fn check(matches: &ArgMatches) -> Result<ExitCode, Failure> {
    let (format, output) = (format(matches, &["json"])?, output(matches, "output")?);
    let (input, _) = load::load(matches, Purpose::Check)?;
    let plan = load::read(matches, "SOLUTION", |lines| formats::read_plan(lines, &input))?.unwrap_or_default();
    let problem = input.problem().map_err(|error| Failure::of(error, &input))?;
    let mut solver = Solver::new();
    let report = solver.check(&problem, &plan.routes).map_err(|error| Failure::of(error, &input))?;
    let faults = faults(&input, &plan, report);
    let verdict = Verdict { routes: &plan.routes, prices: report.prices(), cost: report.cost, faults: &faults };
    let writer = if format == "json" { write::json::verdict } else { write::text::verdict };
    output.write(&|out| writer(out, &input, &verdict))?.commit()?;
    Ok(if faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::from(failure::NO_ROUTES) })
}

fn faults(input: &Input, plan: &Plan, report: &tourcut::Report) -> Vec<String> {
    let mut faults = plan.unknown.clone();
    faults.extend(report.violations().iter().map(|violation| violation.message.with_names(input).to_string()));
    // Routes with an unknown stop have no true cost to compare with.
    if plan.unknown.is_empty() {
        faults.extend(plan.false_claims(report.cost, faults.is_empty()));
    }
    faults
}

/// `--format`, or else the output's extension if it names a format, or else text. The command `offers` these too.
fn format<'a>(matches: &'a ArgMatches, offers: &[&'static str]) -> Result<&'a str, Failure> {
    if let Some(format) = given::<String>(matches, "format") {
        return Ok(format);
    }
    let Some(extension) = extension(matches, "output") else { return Ok("text") };
    match offers.iter().find(|&&format| format == extension) {
        Some(format) => Ok(format),
        None if ["sol", "csv", "geojson", "svg", "xlsx"].contains(&extension.as_str()) => {
            Err(Failure::usage(format_args!("--output can't be a .{extension} file here; name a --format")))
        }
        None => Ok("text"),
    }
}

fn extension(matches: &ArgMatches, flag: &str) -> Option<String> {
    Some(given::<PathBuf>(matches, flag)?.extension()?.to_string_lossy().to_lowercase())
}

fn output(matches: &ArgMatches, flag: &str) -> Result<Output, Failure> {
    let output = Output::prepare(given(matches, flag))?;
    let mut inputs = load::INPUTS.iter().filter_map(|name| given::<PathBuf>(matches, name));
    match inputs.find(|path| output.replaces(path)) {
        Some(path) => Err(Failure::usage(format_args!("--{flag} would replace the input {}", path.display()))),
        None => Ok(output),
    }
}

fn plot_output(matches: &ArgMatches) -> Result<Option<Output>, Failure> {
    if !matches.contains_id("plot") {
        return Ok(None);
    }
    if let Some(extension) = extension(matches, "plot").filter(|extension| extension != "svg") {
        return Err(Failure::usage(format_args!("--plot draws SVG, not .{extension}")));
    }
    let plot = output(matches, "plot")?;
    let routes = given::<PathBuf>(matches, "output").filter(|path| path.as_os_str() != "-");
    if routes.map_or(matches!(plot, Output::Standard), |path| plot.replaces(path)) {
        return Err(Failure::usage("--plot and the routes would go to the same place"));
    }
    Ok(Some(plot))
}

fn report_shortfalls(matches: &ArgMatches, stop: Stop, (asked, used): (TourKind, Option<TourKind>)) {
    let quiet = matches.get_flag("quiet");
    if stop == Stop::Cancelled && !quiet {
        say("note", "interrupted; this is the best result so far");
    }
    let chosen = given::<Value>(matches, "tour").is_some();
    if let Some(used) = used.filter(|&used| used != asked && (chosen || !quiet)) {
        let text = format!("time was too short for the {} tour, so the {} tour was used", asked.name(), used.name());
        say(if chosen { "warning" } else { "note" }, text);
    }
}

fn warn_of_missed_epsilon(epsilon: f64, gap: Option<f64>) {
    let proven = gap.map_or_else(|| "no gap is proven".into(), |gap| format!("the proven gap is {}", Percent(gap)));
    say("warning", format_args!("epsilon {epsilon} is not certified; {proven}"));
}
