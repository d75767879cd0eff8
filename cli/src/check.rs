//! The command `check`.

use clap::ArgMatches;

use super::failure::{Failure, NO_ROUTES, SUCCESS, say};
use super::load::{self, Purpose};
use super::results::{self, Results};
use super::{files, memory};
use tourcut::Solver;
use tourcut_files::write::Verdict;

pub fn check(matches: &ArgMatches) -> Result<u8, Failure> {
    let results = Results::prepare(matches, results::CHECK_FORMATS)?;
    let (input, _) = load::load(matches, Purpose::Check)?;
    let plan = files::read(matches, "SOLUTION", |lines| tourcut_files::read_plan(lines, &input))?.unwrap_or_default();
    let failure = |error| Failure::of(error, &input);
    let (problem, mut solver) = (input.problem().map_err(failure)?, Solver::new());
    let routes = memory::unguarded(|| plan.routes_to_check(&problem, &mut solver)).map_err(failure)?;
    let report = memory::unguarded(|| solver.check(&problem, &routes)).map_err(failure)?;
    let faults = plan.faults(&input, report);
    if !matches.get_flag("quiet") {
        let scaled = plan.scale(report.cost).map(|scale| format!("the stated cost is the true one times {scale}"));
        plan.notes.iter().chain(&scaled).for_each(|note| say("note", note));
    }
    let verdict = Verdict { routes: &routes, faults: &faults };
    results.write_verdict(&input, &problem, report, &verdict)?;
    Ok(if faults.is_empty() { SUCCESS } else { NO_ROUTES })
}
