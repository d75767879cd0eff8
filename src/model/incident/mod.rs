//! A day that goes wrong, restated in the terms of an ordinary one.
//!
//! A vehicle's given place becomes a client that it has served. The goods on a vehicle that is out of service become
//! shipments from where it stands. So the search and the proofs know nothing of either: they get a derived problem with
//! further clients, and the caller sees those as halts.

mod derive;
mod restore;
mod stops;

use super::conditions::STATE_ARRAYS;
use super::instance::Instance;
use super::problem::Problem;
use super::rich::Steering;
use super::routes::{HaltKind, Routes};
use crate::error::{Error, ErrorKind, Result};
use crate::workspace::Workspace;

/// A derived problem, and the caller's routes as routes of it.
pub(crate) struct Incident<'a> {
    pub problem: Problem<'a>,
    pub routes: Routes<'a>,
    original: &'a Problem<'a>,
}

impl<'a> Incident<'a> {
    /// For routes that are to be checked. `None` if nothing has gone wrong.
    pub fn of_routes(problem: &'a Problem<'a>, routes: &Routes<'_>, workspace: &'a Workspace) -> Result<Option<Self>> {
        let is_unusual = |kind| matches!(kind, HaltKind::Position | HaltKind::Transfer(_));
        let has_states = STATE_ARRAYS.iter().any(|&array| problem.array_indices(array) > 0);
        if !has_states && !routes.iter().flat_map(|route| route.halts).any(|halt| is_unusual(halt.kind)) {
            return Ok(None);
        }
        Instance::steered(problem, &Steering::default(), true, workspace)?.require_known(routes)?;
        let (stand_ins, routes) = stops::with_stand_ins(problem, routes, workspace)?;
        Ok(Some(Self { problem: derive::problem(problem, &stand_ins, &routes, workspace)?, routes, original: problem }))
    }

    /// For a plan that is to go on: the vehicles' states are first written into it.
    pub fn of_plan(
        problem: &'a Problem<'a>,
        steering: &Steering<'_>,
        workspace: &'a Workspace,
    ) -> Result<Option<Self>> {
        let none = Routes::new();
        let Some(old) = Self::of_routes(problem, steering.start.unwrap_or(&none), workspace)? else { return Ok(None) };
        let is_timed = STATE_ARRAYS[..3].iter().any(|&array| problem.array_indices(array) > 0);
        if steering.now.is_none() && (is_timed || !old.problem.stand_ins.is_empty()) {
            let text = "a vehicle's delay or place, and a plan with transfers, need the time now";
            return Err(Error::new(ErrorKind::BadValue, text, []));
        }
        let instance = Instance::steered(&old.problem, &Steering::default(), true, workspace)?;
        instance.require_distinct(&old.routes, workspace).map_err(|error| old.restore_error(error))?;
        let mut updated = Routes::with_capacity(0, 0, workspace)?;
        if let Some(rich) = &instance.rich {
            rich.apply_states(&old.routes, steering.now.unwrap_or(f64::NEG_INFINITY), &mut updated)?;
        }
        old.restore_routes(&mut updated, workspace)?;
        Self::of_routes(problem, &updated, workspace)
    }
}
