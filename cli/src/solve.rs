//! The commands `solve` and `tour`.

use clap::ArgMatches;

use super::failure::{Failure, SUCCESS, say};
use super::files;
use super::flags::{given, is_given};
use super::live;
use super::load::{self, Purpose};
use super::progress;
use super::results::{self, Results};
use tourcut::table::Value;
use tourcut::{Hooks, Method, Solver, Stop, TourKind};
use tourcut_files::write::Percent;
use tourcut_files::write::format::Solved;

pub fn solve(matches: &ArgMatches) -> Result<u8, Failure> {
    let results = Results::prepare(matches, results::SOLVE_FORMATS)?;
    let (input, mut options) = load::load(matches, Purpose::Solve)?;
    // Without a time limit the routes must be the same on every machine, so the number of cores can't count.
    if options.time_limit.is_some() && !is_given(matches, "threads") {
        options.threads = std::thread::available_parallelism().map_or(1, usize::from).min(tourcut::limits::THREADS);
    }
    results.refuse_unsuitable(&input)?;
    let searches = matches!(options.method, Method::Search | Method::Exact);
    if !searches && matches.contains_id("start") {
        return Err(Failure::usage("--start needs --method search or exact"));
    }
    let start = live::read_plan(matches, "start", &input)?;
    let own_tour = files::read(matches, "tour-file", |lines| tourcut_files::read_tour(lines, &input))?;

    let problem = input.problem().map_err(|error| Failure::of(error, &input))?;
    let mut solver = Solver::new();
    let outcome = progress::watched(matches.get_flag("quiet"), "cost", |watching| {
        let mut hooks = Hooks::default();
        (hooks.tour, hooks.start) = (own_tour.as_deref(), start.as_ref().map(|plan| &plan.routes));
        hooks.cancel = watching.cancel;
        hooks.progress = watching.progress.map(|callback| callback as _);
        solver.solve_with(&problem, &options, hooks)
    });
    let solution = match outcome {
        Ok(solution) => solution,
        Err(error) => return Err(Failure::of(error, &input).listing(solver.unservable(), &input)),
    };

    let start = start.as_ref().map(|plan| &plan.routes);
    results.write_solution(&Solved { start, ..Solved::new(&input, &problem, &options, solution) })?;
    if !searches && solution.timetable().is_empty() && solution.iterations > 0 && !matches.get_flag("quiet") {
        say("note", "the method's own routes broke a constraint, so the search mended them");
    }
    report_shortfalls(matches, solution.stop, (options.tour, solution.tour));
    if !solution.certified && given::<Value>(matches, "epsilon").is_some() {
        warn_of_missed_epsilon("epsilon", options.epsilon, solution.gap());
    }
    let is_missed = |&epsilon: &f64| solution.tour_ratio.is_none_or(|ratio| ratio > 1.0 + epsilon);
    if let Some(epsilon) = options.tour_epsilon.filter(is_missed) {
        warn_of_missed_epsilon("tour-epsilon", epsilon, solution.tour_ratio.map(|ratio| ratio - 1.0));
    }
    Ok(SUCCESS)
}

pub fn tour(matches: &ArgMatches) -> Result<u8, Failure> {
    let results = Results::prepare(matches, results::TOUR_FORMATS)?;
    let (input, options) = load::load(matches, Purpose::Tour)?;
    let problem = input.problem().map_err(|error| Failure::of(error, &input))?;
    let mut solver = Solver::new();
    let tour = progress::watched(matches.get_flag("quiet"), "length", |hooks| solver.tour(&problem, &options, hooks));
    let tour = tour.map_err(|error| Failure::of(error, &input))?;
    results.write_tour(&input, tour)?;
    report_shortfalls(matches, tour.stop, (options.tour, Some(tour.tour)));
    if !tour.certified && ["epsilon", "tour-epsilon"].iter().any(|name| given::<Value>(matches, name).is_some()) {
        warn_of_missed_epsilon("epsilon", options.tour_epsilon.unwrap_or(options.epsilon), tour.gap());
    }
    Ok(SUCCESS)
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

fn warn_of_missed_epsilon(name: &str, epsilon: f64, gap: Option<f64>) {
    let proven = gap.map_or_else(|| "no gap is proven".into(), |gap| format!("the proven gap is {}", Percent(gap)));
    say("warning", format_args!("{name} {epsilon} is not certified; {proven}"));
}
