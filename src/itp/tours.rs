//! Each client with its nearest depot, and one tour for each depot.

use std::ops::Range;

use super::{Cutting, partition};
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::Survey;
use crate::model::{Job, Routes};
use crate::tour::{self, Recipe, TourKind};
use crate::workspace::Buf;

pub(crate) struct DepotTours<'a> {
    /// The caller's tour, where one depot takes it whole.
    lent: Option<&'a [u32]>,
    /// The tours, one depot after another.
    order: Buf<'a, u32>,
    /// Where each depot's tour ends.
    ends: Buf<'a, u32>,
    /// What was built; `None` for the caller's own. If any depot fell back to a faster kind, it is that kind.
    pub kind: Option<TourKind>,
    /// The factor of the shortest that every tour is known to be within.
    pub ratio: Option<f64>,
}

impl<'a> DepotTours<'a> {
    /// Gives each depot its clients in the order of the caller's tour.
    pub fn given<'w: 'a>(job: &Job<'w>, tour: &'a [u32]) -> Result<Self> {
        if job.instance.depots > 1 {
            return Self::grouped(job, tour);
        }
        let ends = job.workspace.filled(1, tour.len() as u32)?;
        Ok(Self { lent: Some(tour), order: Buf::new(), ends, kind: None, ratio: None })
    }

    fn grouped<'w: 'a>(job: &Job<'w>, tour: &[u32]) -> Result<Self> {
        let mut ends = job.workspace.filled(job.instance.depots, 0)?;
        tour.iter().for_each(|&client| ends[job.nearest_start(client) as usize] += 1);
        ends.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        let mut order = job.workspace.filled(tour.len(), 0)?;
        for &client in tour {
            let end = &mut ends[job.nearest_start(client) as usize];
            order[*end as usize] = client;
            *end += 1;
        }
        Ok(Self { lent: None, order, ends, kind: None, ratio: None })
    }

    /// Builds each depot's tour, in a share of the time that goes by its clients.
    pub fn build<'w: 'a>(job: &Job<'w>, recipe: Recipe, budget: Budget<'_>) -> Result<Self> {
        let (instance, workspace) = (job.instance, job.workspace);
        if instance.depots == 1 {
            let tour = tour::build(&job.clients, recipe, instance.depot_node(0), budget)?;
            let ends = workspace.filled(1, instance.clients as u32)?;
            return Ok(Self { lent: None, order: tour.order, ends, kind: Some(tour.kind), ratio: tour.ratio });
        }
        let mut tours = Self { kind: Some(recipe.kind), ratio: Some(1.0), ..Self::grouped(job, job.clients.nodes())? };
        for depot in 0..instance.depots as u32 {
            let places = tours.places(depot);
            if places.is_empty() {
                continue;
            }
            let nodes = workspace.copied(&tours.order[places.clone()])?;
            let survey = Survey::new(instance.distances(), nodes, Survey::WIDTH, workspace);
            // Only a tour that improves until time runs out could starve the depots after it.
            let share = recipe.epsilon.map_or(1.0, |_| places.len() as f64 / (instance.clients - places.start) as f64);
            let tour = tour::build(&survey, recipe, instance.depot_node(depot), budget.share(share))?;
            tours.order[places].copy_from_slice(&tour.order);
            tours.ratio = tours.ratio.zip(tour.ratio).map(|(a, b)| a.max(b));
            if tour.kind != recipe.kind {
                tours.kind = Some(tour.kind);
            }
        }
        Ok(tours)
    }

    fn places(&self, depot: u32) -> Range<usize> {
        let start = depot.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        start as usize..self.ends[depot as usize] as usize
    }

    /// Cuts every tour into routes. With `keep`, the tours pass over the clients that it rejects.
    pub fn cut<'w>(
        &self,
        job: &Job<'w>,
        cutting: Cutting,
        keep: Option<&dyn Fn(u32) -> bool>,
        budget: Budget<'_>,
    ) -> Result<Routes<'w>> {
        let (instance, order) = (job.instance, self.lent.unwrap_or(&self.order));
        let expected = instance.q().map_or(0, |q| instance.clients.div_ceil(q));
        let mut routes = Routes::with_capacity(instance.clients, expected + expected / 8 + 8, job.workspace)?;
        for depot in 0..instance.depots as u32 {
            let tour = &order[self.places(depot)];
            let kept = keep.map(|keep| job.workspace.collect(tour.iter().copied().filter(|&client| keep(client))));
            partition(job, depot, kept.transpose()?.as_deref().unwrap_or(tour), cutting, &mut routes, budget)?;
        }
        Ok(routes)
    }
}
