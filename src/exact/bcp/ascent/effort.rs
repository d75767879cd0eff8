//! How strong a relaxation the work affords.

use super::shape::Shape;
use super::tuning::{BOTH_WORK, FEWEST_NEIGHBOURS, MOST_NEIGHBOURS, NEIGHBOURS, SHORT_ROUTE, SPARE_WORK};
use crate::exact::bcp::network::{Network, Stop};

#[derive(Clone, Copy)]
pub struct Effort {
    /// The clients in an ng-neighbourhood, and how many of those places are kept for the cycles that come up.
    pub neighbours: usize,
    pub spare: usize,
    /// Whether labels follow a second resource.
    pub both: bool,
}

impl Effort {
    pub fn new(network: &Network<'_>, shape: &Shape, work: f64) -> Self {
        let (n, classes) = (network.depot(), network.unserved.unwrap_or(network.classes.len()));
        // Labels grow with the part of a route's time in which a client is open.
        let open =
            |stop: &Stop| ((stop.window[1] - stop.window[0]) / (shape.stops * shape.time)).clamp(0.1, 1.0).max(0.1);
        let open = network.stops[..classes * n].iter().map(open).sum::<f64>();
        let (load, mean) = (open * n as f64 * shape.stops, open / (classes * n).max(1) as f64);
        // So do the cycles that a label must remember.
        let fits = |it: &(f64, usize)| it.0 * load * (0.5 + 2.0 * mean * mean) <= work;
        let neighbours = NEIGHBOURS.into_iter().find(fits).map_or(FEWEST_NEIGHBOURS, |it| it.1);
        // On long routes, work to spare buys more. Each further client doubles the tables of labels.
        let is_spare = shape.stops > SHORT_ROUTE && SPARE_WORK[0] * load <= work;
        let affords = |&size: &usize| is_spare && SPARE_WORK[1] * ((classes * n) << size) as f64 <= work;
        let neighbours = (neighbours..=MOST_NEIGHBOURS).rfind(affords).unwrap_or(neighbours);
        let both = shape.stops <= SHORT_ROUTE && (BOTH_WORK[0] * load).max(BOTH_WORK[1] * n as f64) <= work;
        // A few clients need no more, and branching follows.
        let neighbours = neighbours.min(n / 4 + 2);
        Self { neighbours, spare: if is_spare { neighbours / 2 } else { 0 }, both }
    }
}
