//! How near two clients of a rich problem are: by their leg, by their windows, and by the vehicles that they share (after
//! Vidal, Crainic, Gendreau and Prins, 2013). Two that can't follow each other seldom gain by moving together.

use super::resources::windows;
use super::tuning::Tuning;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::Neighbours;
use crate::model::Job;
use crate::model::rich::{Rich, Role};
use crate::sort::Sort;

/// What a unit of waiting counts beside a unit of lateness or of driving.
const WAITING: f64 = 0.3;

/// The classes that may serve a client and could hold it, where they fit in a word.
pub fn classes(rich: &Rich<'_>, id: u32) -> u64 {
    let holds = |class: u32| {
        let fits = |amounts: &[f64]| amounts.iter().zip(rich.load_limits(rich.class(class))).all(|(a, b)| a <= b);
        rich.task(id).is_bound || fits(rich.orders.delivered(id)) && fits(rich.orders.collected(id))
    };
    let count = Some(rich.fleet.classes.len() as u32).filter(|&count| count <= u64::BITS).unwrap_or(0);
    (0..count).filter(|&class| rich.may_serve(class, id) && holds(class)).fold(0, |all, class| all | 1 << class)
}

/// About when a client is served: neither half of a shipment is on the wrong side of the other.
fn hours(rich: &Rich<'_>, id: u32) -> [f64; 2] {
    let (task, [early, late]) = (rich.task(id), windows::hull(rich, id));
    let late = late.min(task.windows.late);
    match task.role {
        Role::Pickup => [early, late.min(rich.task(task.partner).windows.late).max(early)],
        Role::Delivery => [early.max(rich.task(task.partner).windows.early).min(late), late],
        _ => [early, late],
    }
}

/// The nearest of each site's neighbours in this sense, up to the width that the tuning asks for.
pub fn reorder<'w>(
    job: &Job<'w>,
    rich: &Rich<'_>,
    tuning: &Tuning,
    neighbours: Neighbours<'w>,
    budget: Budget<'_>,
) -> Result<Neighbours<'w>> {
    let (workspace, ids, typical) =
        (job.workspace, job.clients.sites(budget)?.nodes(), rich.class(tuning.typical_class));
    let (width, sets) =
        (tuning.width.min(neighbours.width()), workspace.collect(ids.iter().map(|&id| classes(rich, id)))?);
    let hours = workspace.collect((0..rich.clients as u32).map(|id| hours(rich, id)))?;
    let following = |from: u32, to: u32| {
        let (leg, a, b) = (rich.travel.leg(&typical.profile, from, to), hours[from as usize], hours[to as usize]);
        let taken = typical.service_time(from) + leg.time * typical.pace;
        let apart = (a[0] + taken - b[1]).max(0.0) + WAITING * (b[0] - a[1] - taken).max(0.0);
        if leg.is_forbidden() { f64::INFINITY } else { tuning.cost([leg.charged, leg.time]) + apart * tuning.time_cost }
    };
    let (mut lists, mut ranked) =
        (workspace.with_capacity(ids.len() * width)?, workspace.with_capacity(neighbours.width())?);
    for (site, &id) in ids.iter().enumerate() {
        if site % 256 == 255 {
            budget.check()?;
        }
        let key = |(rank, &other): (usize, &u32)| {
            let unshared = f64::from((sets[site] & !sets[other as usize]).count_ones())
                / f64::from(sets[site].count_ones().max(1));
            let nearer = following(id, ids[other as usize]).min(following(ids[other as usize], id));
            (nearer + if tuning.has_windows { unshared * tuning.scale } else { 0.0 }, rank, other)
        };
        ranked.clear();
        ranked.extend(neighbours.of(site as u32).iter().enumerate().map(key));
        ranked.order_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        lists.extend(ranked[..width].iter().map(|entry| entry.2));
    }
    Ok(Neighbours::from_lists(width, lists))
}
