//! By which ids a plan names a table's rows: today's, or those that an earlier release gave them.

use std::cmp::Reverse;

use super::resolver::{Plan, Resolver};
use crate::error::{FileError, Result, quoted};
use crate::ids::Ids;
use crate::input::Input;
use tourcut::Solver;

/// What a plan's file shows of its ids, beside their text.
#[derive(Default)]
pub(super) struct Signs {
    /// Whether they are numbers in JSON that tourcut wrote, which has rows' numbers so and cells as strings.
    pub are_numbers: Option<bool>,
    /// The header of a table's ids, as [`letters`] spells it.
    pub id_header: String,
    /// Its other headers. The column that gave the ids is never among the carried ones.
    pub headers: Vec<String>,
    /// The length of its routes, each to two decimals or more.
    pub distance: Option<f64>,
}

/// A header in small letters and digits alone.
pub(super) fn letters(header: &str) -> String {
    header.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "")
}

struct Reading<'a> {
    /// None for the rows' numbers.
    header: Option<&'a str>,
    ids: &'a Ids,
    plan: Plan,
}

impl Reading<'_> {
    fn source(&self) -> String {
        self.header.map_or("the rows' numbers".into(), |header| format!("the column {}", quoted(header)))
    }

    /// Less is likelier. Unknown clients don't count: they may be cancelled, and their ids be other rows' numbers.
    fn misfit(&self, signs: &Signs) -> (bool, bool, Reverse<usize>, bool, bool, usize) {
        let (plan, header) = (&self.plan, self.header.map(letters));
        (
            signs.are_numbers.is_some_and(|are_numbers| are_numbers != matches!(self.ids, Ids::Numbers(_))),
            plan.routes.order().is_empty(),
            Reverse(plan.claims.right_points),
            header.as_ref() != Some(&signs.id_header),
            header.is_some_and(|header| signs.headers.contains(&header)),
            plan.unknown.len() - plan.cancelled.len(),
        )
    }

    /// Whether its routes have the cost or the length that the file states.
    fn has_stated_total(&self, input: &Input, signs: &Signs) -> bool {
        let (Plan { routes, claims, unknown, .. }, mut solver) = (&self.plan, Solver::new());
        let Ok(problem) = input.problem() else { return false };
        let Ok(report) = solver.check(&problem, routes) else { return false };
        let distance: f64 = report.prices().iter().map(|price| price.distance).sum();
        let has_cost = claims.cost.is_some_and(|(stated, _)| (stated - report.cost).abs() <= 1e-9 * report.cost);
        let has_length = signs.distance.is_some_and(|stated| (stated - distance).abs() <= 0.005 * routes.len() as f64);
        unknown.is_empty() && (has_cost || has_length)
    }

    /// Adds the options that make these the only ids.
    fn offer(&self, error: FileError, input: &Input) -> FileError {
        let setting = match self.header {
            Some(header) => format!("id={header}"),
            None => format!("ignore={}", input.data.id_header.as_deref().unwrap_or_default()),
        };
        error.remedy(&format!("For {}", self.source()), [("column", setting)])
    }
}

/// Reads a plan by each of the input's namings, and gives the one reading that fits, with its ids.
pub(super) fn choose<'a>(
    input: &'a Input,
    signs: &Signs,
    read: &dyn Fn(Resolver<'_>) -> Result<Plan>,
) -> Result<(Plan, &'a Ids)> {
    let (data, own) = (&input.data, read(Resolver::new(input, &input.data.ids)));
    let mut readings = Vec::new();
    for naming in &data.earlier_ids {
        let plan = read(Resolver::new(input, &naming.ids)).ok().filter(|plan| !plan.routes.order().is_empty());
        readings.extend(plan.map(|plan| Reading { header: naming.header.as_deref(), ids: &naming.ids, plan }));
    }
    match own {
        Ok(plan) => readings.insert(0, Reading { header: data.id_header.as_deref(), ids: &data.ids, plan }),
        Err(error) if readings.is_empty() => return Err(error),
        Err(_) => {}
    }
    let least = readings.iter().map(|reading| reading.misfit(signs)).min();
    readings.retain(|reading| Some(reading.misfit(signs)) == least);
    let differ = |readings: &[Reading<'_>]| {
        readings.iter().skip(1).any(|other| !other.plan.routes.iter().eq(readings[0].plan.routes.iter()))
    };
    if differ(&readings) {
        let mut fits =
            readings.iter().map(|reading| reading.has_stated_total(input, signs)).collect::<Vec<_>>().into_iter();
        if fits.as_slice().contains(&true) {
            readings.retain(|_| fits.next() == Some(true));
        }
    }
    if differ(&readings) {
        let sources: Vec<_> = readings.iter().map(Reading::source).collect();
        let text = format!("its ids may be {}, which mean other orders", sources.join(" or "));
        return Err(readings.iter().rev().fold(FileError::new(None, text), |error, own| own.offer(error, input)));
    }
    let mut chosen = readings.swap_remove(0);
    if !std::ptr::eq(chosen.ids, &data.ids) {
        let has_moved = !chosen.plan.cancelled.is_empty() || chosen.plan.claims.wrong_points > 1;
        if has_moved && chosen.header.is_none() && data.id_header.is_some() {
            let text = "its ids are the rows' numbers, but rows have been moved or deleted since it was written";
            return Err(chosen.offer(FileError::new(None, text), input));
        }
        chosen.plan.notes.push(format!("the plan has the ids of an earlier release, from {}", chosen.source()));
    }
    Ok((chosen.plan, chosen.ids))
}
