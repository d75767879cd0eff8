//! How near two clients are for the search: by their leg, by their windows, and by the vehicles that they share
//! (after Vidal, Crainic, Gendreau and Prins, 2013). Two that can't follow each other seldom gain by moving together.

use super::classes::MASKED;
use super::legs::{Kernel, Location};
use super::tuning::SegmentTuning;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::Neighbours;
use crate::model::Job;
use crate::model::rich::Rich;

/// All that nearness depends on.
#[derive(Clone, Copy)]
pub struct Traits {
    pub location: Location,
    early: f64,
    late: f64,
    service: f64,
    /// The classes that may serve it and could hold it, if they are few.
    pub classes: u64,
}

impl Traits {
    pub fn of(rich: &Rich<'_>, tuning: &SegmentTuning, id: u32) -> Self {
        let (task, count) = (rich.task(id), rich.fleet.classes.len());
        let holds = |class: u32| {
            let fits = |amounts: &[f64]| amounts.iter().zip(rich.load_limits(rich.class(class))).all(|(a, b)| a <= b);
            task.is_bound || fits(rich.orders.delivered(id)) && fits(rich.orders.collected(id))
        };
        let classes = (0..if count <= MASKED { count as u32 } else { 0 })
            .filter(|&class| rich.may_serve(class, id) && holds(class));
        Self {
            location: Location::new(rich, id),
            early: task.windows.early,
            late: task.windows.late,
            service: rich.class(tuning.typical_class).service_time(id),
            classes: classes.fold(0, |all, class| all | 1 << class),
        }
    }
}

/// The cost of the leg from `a` to `b` on the typical class, and that with all else that parts them. Both are in units
/// of the scale.
#[inline]
pub fn apart(tuning: &SegmentTuning, kernel: &Kernel<'_>, a: &Traits, b: &Traits) -> [f64; 2] {
    let cost = tuning.cost(kernel.leg(&a.location, &b.location));
    let [for_lateness, for_waiting, for_classes] = tuning.nearness;
    let travel = cost / tuning.time_cost;
    let following = |a: &Traits, b: &Traits| {
        let (lateness, waiting) = (a.early + a.service + travel - b.late, b.early - (a.late + a.service + travel));
        for_lateness * lateness.max(0.0) + for_waiting * waiting.max(0.0)
    };
    let mut extra = if tuning.has_windows { following(a, b).min(following(b, a)) * tuning.time_cost } else { 0.0 };
    if a.classes & !b.classes != 0 {
        let unshared = f64::from((a.classes & !b.classes).count_ones()) / f64::from(a.classes.count_ones());
        extra += for_classes * unshared * tuning.scale;
    }
    [cost / tuning.scale, (cost + extra) / tuning.scale]
}

/// The nearest of each site's neighbours in this sense, up to the width that the tuning asks for.
pub fn reorder<'w>(
    job: &Job<'w>,
    rich: &Rich<'_>,
    tuning: &SegmentTuning,
    neighbours: Neighbours<'w>,
    budget: Budget<'_>,
) -> Result<Neighbours<'w>> {
    let (workspace, ids) = (job.workspace, job.clients.sites(budget)?.nodes());
    let (width, kernel) = (tuning.width.min(neighbours.width()), Kernel::new(rich, rich.class(tuning.typical_class)));
    let traits = workspace.collect(ids.iter().map(|&id| Traits::of(rich, tuning, id)))?;
    let (mut lists, mut ranked) =
        (workspace.with_capacity(ids.len() * width)?, workspace.with_capacity(neighbours.width())?);
    for (own, site) in traits.iter().zip(0..) {
        if site % 256 == 255 {
            budget.check()?;
        }
        let key = |(rank, &other): (usize, &u32)| {
            // A part tells by the list whether a client shares its location.
            let [leg, all] = apart(tuning, &kernel, own, &traits[other as usize]);
            (if rank == 0 && leg == 0.0 { 0.0 } else { all }, rank, other)
        };
        ranked.clear();
        ranked.extend(neighbours.of(site).iter().enumerate().map(key));
        ranked.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        lists.extend(ranked[..width].iter().map(|entry| entry.2));
    }
    Ok(Neighbours::from_lists(width, lists))
}
