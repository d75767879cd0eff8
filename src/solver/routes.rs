//! One solve, from a validated instance to checked routes.

use super::options::{Method, Options};
use super::results::Solution;
use crate::bounds::BoundKind;
use crate::budget::{Budget, Stop, certifies};
use crate::citp::{self, Settings};
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::Survey;
use crate::model::{Instance, Job, Routes};
use crate::workspace::Workspace;

/// Fills in all of `out` but its time, and its stop if the budget cut a step short.
pub(super) fn run(
    instance: &Instance<'_>,
    options: &Options,
    (tour, _start): (Option<&[u32]>, Option<&Routes<'_>>),
    workspace: &Workspace,
    budget: Budget<'_>,
    out: &mut Solution,
) -> Result<()> {
    instance.require_routable()?;
    let job = Job::new(instance, Survey::WIDTH, workspace)?;
    let bound = options.bound != Some(BoundKind::None);
    let settings = Settings { recipe: options.recipe(), tour, epsilon: options.epsilon, outer: options.outer, bound };
    let mut outcome = match options.method {
        Method::Itp => citp::itp(&job, &settings, budget)?,
        Method::Citp | Method::Search => citp::citp(&job, &settings, budget)?,
    };
    if options.bound == Some(BoundKind::Strong) {
        let enough = outcome.cost / (1.0 + options.epsilon);
        let goal = crate::bounds::Goal {
            routes: &outcome.routes,
            cost: outcome.cost,
            known: outcome.lower_bound,
            enough,
            effort: 1.0,
        };
        outcome.lower_bound = crate::bounds::strong(&job, &goal, budget)?;
    }
    out.routes.assign(&outcome.routes)?;
    out.prices.clear();
    out.prices.ensure(outcome.routes.len())?;
    let none_found = Error::new(ErrorKind::NoneFound, "no routes that meet the constraints were found", []);
    out.cost = instance.check(&out.routes, workspace, &mut |price| out.prices.push(price), &mut |_| Err(none_found))?;
    out.lower_bound = outcome.lower_bound;
    out.certified = certifies(out.cost, out.lower_bound, options.epsilon);
    out.stop = if out.certified { Stop::Proven } else { Stop::Finished };
    (out.guarantee, out.tour, out.outer) = (outcome.guarantee, outcome.tour, outcome.outer);
    Ok(())
}
