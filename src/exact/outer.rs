//! The clients farthest from the depots, and what their optimum proves of the whole.

use crate::ascent::UNDERFLOW;
use crate::error::Result;
use crate::geometry::Formula;
use crate::model::{Job, TOLERANCE};
use crate::sort::Sort;
use crate::workspace::Buf;

/// The clients by falling cost of a route of their own: 2r, or r for open routes, plus the fixed cost.
pub(crate) struct Ranking<'w> {
    /// The farthest few.
    clients: Buf<'w, u32>,
    /// All, but in order only as far as `clients` until [`Self::sort`].
    trips: Buf<'w, (f64, u32)>,
}

fn farther_first(a: &(f64, u32), b: &(f64, u32)) -> std::cmp::Ordering {
    b.0.total_cmp(&a.0).then(a.1.cmp(&b.1))
}

impl<'w> Ranking<'w> {
    /// Finds the `most` farthest clients.
    pub fn new(job: &Job<'w>, most: usize) -> Result<Self> {
        let (instance, distances) = (job.instance, job.instance.distances());
        let mut trips = job.workspace.collect((0..instance.clients as u32).map(|client| {
            let depot = job.nearest_start(client);
            let back =
                job.end_depot(depot, client).map_or(0.0, |end| distances.between(client, instance.depot_node(end)));
            (distances.between(instance.depot_node(depot), client) + back + instance.fixed_cost, client)
        }))?;
        if most < trips.len() {
            trips.select_nth_unstable_by(most, farther_first);
        }
        trips[..most].order_by(farther_first);
        Ok(Self { clients: job.workspace.collect(trips[..most].iter().map(|trip| trip.1))?, trips })
    }

    pub fn outer(&self, kappa: usize) -> &[u32] {
        &self.clients[..kappa]
    }

    /// The cost of giving each outer client a route of its own.
    pub fn outer_trips(&self, kappa: usize) -> f64 {
        self.trips[..kappa].iter().map(|trip| trip.0).sum()
    }

    /// Puts all the clients in order, for [`Self::bound`].
    pub fn sort(&mut self) {
        self.trips.order_by(farther_first);
    }

    /// A lower bound on the whole problem from one on its `kappa` outer clients, where passing over a client can
    /// never make a route dearer or slower.
    ///
    /// At most `kappa` routes visit outer clients, and they hold at most `kappa · q` clients. Each further route costs
    /// at least the trip to the farthest client left.
    pub fn bound(&self, job: &Job<'_>, kappa: usize, outer_bound: f64) -> Option<f64> {
        let instance = job.instance;
        let shortcuts_hold =
            instance.distances().is_metric() && (instance.durations.is_none() || instance.duration_limit.is_infinite());
        let q = instance.q().unwrap_or(instance.max_stops);
        let rest: f64 = self.trips.iter().step_by(q).skip(kappa).map(|trip| trip.0).sum();
        // An arc to the far side of the globe keeps only half its digits.
        let on_globe = instance.distances().points().is_some_and(|points| points.formula == Formula::GreatCircle);
        let error = if on_globe { 1e-7 } else { TOLERANCE } + instance.clients as f64 * f64::EPSILON;
        shortcuts_hold.then_some(((outer_bound + rest) * (1.0 - error) - UNDERFLOW).max(0.0))
    }
}
