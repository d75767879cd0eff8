//! The command `check`.

use clap::ArgMatches;

use super::failure::{Failure, NO_ROUTES, SUCCESS, say};
use super::load::{self, Purpose};
use super::results::{self, Results};
use super::{files, memory};
use tourcut::{Problem, Report, Routes, Solver};
use tourcut_files::write::Verdict;
use tourcut_files::{Input, Plan};

pub fn check(matches: &ArgMatches) -> Result<u8, Failure> {
    let results = Results::prepare(matches, results::CHECK_FORMATS)?;
    let (input, _) = load::load(matches, Purpose::Check)?;
    let plan = files::read(matches, "SOLUTION", |lines| tourcut_files::read_plan(lines, &input))?.unwrap_or_default();
    let failure = |error| Failure::of(error, &input);
    let (problem, mut solver) = (input.problem().map_err(failure)?, Solver::new());
    let (routes, false_times) = settle_times(&input, &problem, &plan, &mut solver).map_err(failure)?;
    let report = memory::unguarded(|| solver.check(&problem, &routes)).map_err(failure)?;
    let mut faults = faults(&input, &plan, report);
    // Times are mostly false because of another fault, which then says more.
    if report.violations().is_empty() {
        faults.extend(false_times);
    }
    if !matches.get_flag("quiet") {
        let scaled = plan.scale(report.cost).map(|scale| format!("the stated cost is the true one times {scale}"));
        plan.notes.iter().chain(&scaled).for_each(|note| say("note", note));
    }
    let verdict = Verdict { routes: &routes, prices: report.prices(), cost: report.cost, faults: &faults };
    results.write_verdict(&input, &problem, report, &verdict)?;
    Ok(if faults.is_empty() { SUCCESS } else { NO_ROUTES })
}

/// The routes with their stated times if those hold. Otherwise the routes without times, and what is wrong with those.
pub fn settle_times(
    input: &Input,
    problem: &Problem<'_>,
    plan: &Plan,
    solver: &mut Solver,
) -> tourcut::Result<(Routes<'static>, Vec<String>)> {
    if !plan.has_times() || !plan.unknown.is_empty() {
        return Ok((plan.untimed_routes()?, Vec::new()));
    }
    let timed = plan.routes_to_check(problem, solver)?;
    let report = solver.check(problem, &timed)?;
    let broken = report
        .violations()
        .iter()
        .map(|violation| format!("at the stated times, {}", violation.message.with_names(input)));
    let wrong: Vec<_> = broken.chain(plan.false_times(input, report.timetable())).collect();
    Ok((if wrong.is_empty() { timed } else { plan.untimed_routes()? }, wrong))
}

/// A sentence for each fault of a plan whose routes gave this report.
pub fn faults(input: &Input, plan: &Plan, report: &Report) -> Vec<String> {
    let mut faults = plan.unknown.clone();
    faults.extend(report.violations().iter().map(|violation| violation.message.with_names(input).to_string()));
    // Routes with an unknown stop have no true cost to compare with.
    if plan.unknown.is_empty() {
        faults.extend(plan.false_claims(report.cost, faults.is_empty()));
    }
    faults
}
