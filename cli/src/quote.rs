//! The commands `quote` and `convert`.

use clap::ArgMatches;

use super::failure::{Failure, NO_ROUTES, SUCCESS};
use super::load::{self, Purpose};
use super::results::Results;
use super::{live, memory};
use tourcut::{Array, Problem, Routes, Solver};
use tourcut_files::{Input, write};

pub const QUOTE_FORMATS: &[&str] = &["text", "json"];
pub const CONVERT_FORMATS: &[&str] = &["vroom"];

pub fn quote(matches: &ArgMatches) -> Result<u8, Failure> {
    let results = Results::prepare(matches, QUOTE_FORMATS)?;
    let (input, options) = load::load(matches, Purpose::Solve)?;
    let plan = live::read_plan(matches, "SOLUTION", &input)?.unwrap_or_default();
    let problem = input.problem().map_err(|error| Failure::of(error, &input))?;
    let mut solver = Solver::new();
    let quote = |client| Ok((client, memory::unguarded(|| solver.quote(&problem, &plan.routes, client, &options))?));
    let quotes = new_orders(matches, &input, &problem, &plan.routes)?
        .into_iter()
        .map(quote)
        .collect::<tourcut::Result<Vec<_>>>();
    let quotes = quotes.map_err(|error| Failure::of(error, &input))?;
    results.write_all(|out, format| {
        (if format == "json" { write::quote::json } else { write::quote::text })(out, &input, &quotes)
    })?;
    Ok(if quotes.iter().all(|(_, quote)| quote.refusal.is_none()) { SUCCESS } else { NO_ROUTES })
}

/// Those that `--order` names, or else all that the plan leaves out. A shipment goes by its pickup.
fn new_orders(
    matches: &ArgMatches,
    input: &Input,
    problem: &Problem<'_>,
    routes: &Routes<'_>,
) -> Result<Vec<u32>, Failure> {
    if let Some(ids) = matches.get_many::<String>("order") {
        let unknown = |id| Failure::usage(format_args!("--order names {id:?}, but no order has that id"));
        return ids.map(|id| input.find_client(id.trim()).ok_or_else(|| unknown(id))).collect();
    }
    let mut is_new = vec![true; input.clients()];
    let deliveries = problem.array(Array::Shipments, 0).iter().skip(1).step_by(2).map(|&client| client as u32);
    routes.order().iter().copied().chain(deliveries).for_each(|client| is_new[client as usize] = false);
    match (0..input.clients() as u32).filter(|&client| is_new[client as usize]).collect::<Vec<_>>() {
        clients if clients.is_empty() => {
            Err(Failure::usage("the plan serves every order; add the new one to the problem's file"))
        }
        clients => Ok(clients),
    }
}

pub fn convert(matches: &ArgMatches) -> Result<u8, Failure> {
    let results = Results::prepare(matches, CONVERT_FORMATS)?;
    let (input, _) = load::load(matches, Purpose::Check)?;
    let problem = input.problem().map_err(|error| Failure::of(error, &input))?;
    // A check of no routes refuses a problem whose parts disagree.
    memory::unguarded(|| Solver::new().check(&problem, &Routes::new()).map(drop))
        .map_err(|error| Failure::of(error, &input))?;
    results.write_all(|out, _| write::stored::problem(out, &input, &problem))?;
    Ok(SUCCESS)
}
