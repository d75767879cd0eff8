//! The cheapest routes of a solve that meet every constraint. Nothing becomes a result but through its check.

use super::job::Job;
use super::routes::Routes;
use super::violation::Price;
use crate::budget::Budget;
use crate::error::Result;
use crate::workspace::Buf;

pub(crate) struct Incumbent<'w> {
    pub routes: Routes<'w>,
    pub prices: Buf<'w, Price>,
    /// Infinite while there are no such routes.
    pub cost: f64,
}

impl<'w> Incumbent<'w> {
    pub fn new() -> Self {
        Self { routes: Routes::new(), prices: Buf::new(), cost: f64::INFINITY }
    }

    /// Takes `routes` if they meet every constraint and are cheaper. Otherwise it gives them back.
    pub fn offer(&mut self, job: &Job<'w>, routes: Routes<'w>, budget: Budget<'_>) -> Result<Option<Routes<'w>>> {
        let mut prices = job.workspace.with_capacity(routes.len())?;
        let mut feasible = true;
        let cost = job.instance.check(&routes, job.workspace, &mut |price| prices.push(price), &mut |_| {
            feasible = false;
            Ok(())
        })?;
        if !feasible || cost >= self.cost {
            return Ok(Some(routes));
        }
        *self = Self { routes, prices, cost };
        budget.report(|progress| progress.cost = Some(cost));
        Ok(None)
    }
}
