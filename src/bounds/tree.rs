//! The Lagrangian tree bound.
//!
//! Without their last arcs, routes are a spanning tree through the depots as one root. Multipliers π ask for two
//! edges at each client, and heights φ charge the vehicles that each set {φ ≥ t} needs to the radial part.

use super::radial::{Loading, crossings, depot_costs, least_vehicles};
use crate::ascent::{MOMENTUM, Relaxation, decay, secure};
use crate::error::Result;
use crate::geometry::Sketch;
use crate::geometry::spanning_tree::Tilt;
use crate::meter::Meter;
use crate::model::{Job, RouteEnds};
use crate::workspace::Buf;

/// A site's multipliers, or a direction to move them in.
#[derive(Clone, Copy, Default)]
struct Multipliers {
    price: f64,
    height: f64,
}

pub(super) struct Tree<'a, 'w> {
    job: &'a Job<'w>,
    clients: &'a [u32],
    sketch: Sketch<'a, 'w>,
    last_costs: Buf<'a, f64>,
    multipliers: Buf<'a, Multipliers>,
    subgradient: Buf<'a, Multipliers>,
    /// A running mean of the subgradients.
    direction: Buf<'a, Multipliers>,
    /// By site, and then the root's.
    tilts: Buf<'a, Tilt>,
    vehicles: usize,
    move_heights: bool,
    /// The distance of known routes.
    target: f64,
    best: f64,
}

impl<'a, 'w> Tree<'a, 'w> {
    /// Starts from each client's `height`, which must not be negative.
    pub fn new(
        job: &'a Job<'w>,
        height: impl Fn(u32) -> f64,
        move_heights: bool,
        target: f64,
        meter: &mut Meter<'_>,
    ) -> Result<Self> {
        let (clients, workspace) = (job.clients.sites(meter.budget())?.nodes(), job.workspace);
        let (mut first_costs, mut last_costs) =
            (workspace.with_capacity(clients.len())?, workspace.with_capacity(clients.len())?);
        for &client in clients {
            meter.spend(50 + job.instance.distances().points().map_or(0, |points| points.dim))?;
            let [first, last] = depot_costs(job, client);
            first_costs.push(first);
            last_costs.push(last);
        }
        let start = |&client: &u32| Multipliers { price: 0.0, height: height(client) };
        let mut tree = Self {
            job,
            clients,
            sketch: Sketch::new(&job.clients, &first_costs, meter)?,
            last_costs,
            multipliers: workspace.collect(clients.iter().map(start))?,
            subgradient: workspace.filled(clients.len() + 1, Multipliers::default())?,
            direction: workspace.filled(clients.len(), Multipliers::default())?,
            tilts: workspace.filled(clients.len() + 1, [0.0; 2])?,
            vehicles: least_vehicles(job.instance),
            move_heights,
            target,
            best: 0.0,
        };
        tree.tilt();
        Ok(tree)
    }

    fn tilt(&mut self) {
        for (tilt, site) in self.tilts.iter_mut().zip(self.multipliers.iter()) {
            *tilt = [site.price + site.height, site.price - site.height];
        }
    }

    /// The bound on the sketch. It sets the subgradient.
    fn evaluate(&mut self, meter: &mut Meter<'_>) -> Result<f64> {
        self.subgradient.fill(Multipliers { price: -2.0, height: 0.0 });
        let tree = self.sketch.span(&self.tilts, meter)?;
        let height = |site: u32| self.multipliers.get(site as usize).map_or(0.0, |site| site.height);
        for &place in self.sketch.tree() {
            let [a, b] = self.sketch.edges()[place as usize].ends;
            let rise = f64::from(i8::from(height(a) > height(b)) - i8::from(height(a) < height(b)));
            for (end, rise) in [(a, rise), (b, -rise)] {
                self.subgradient[end as usize].price += 1.0;
                self.subgradient[end as usize].height -= rise;
            }
        }
        let prices: f64 = self.multipliers.iter().map(|site| site.price).sum();
        Ok(tree + self.last_arcs(meter)? + self.radial(meter)? - 2.0 * prices)
    }

    /// The lightest last arcs: one for each vehicle that is needed, and any others that weigh less than nothing.
    fn last_arcs(&mut self, meter: &mut Meter<'_>) -> Result<f64> {
        meter.spend(10 * self.clients.len())?;
        let descent = if self.job.instance.route_ends == RouteEnds::Open { 0.0 } else { 1.0 };
        let weights = self.multipliers.iter().zip(self.last_costs.iter());
        let weights = weights.map(|(site, cost)| cost + site.price - descent * site.height);
        let mut arcs = self.job.workspace.collect(weights.zip(0..self.clients.len()))?;
        let count = arcs.iter().filter(|arc| arc.0 < 0.0).count().min(self.job.instance.fleet()).max(self.vehicles);
        arcs.select_nth_unstable_by(count - 1, |a, b| a.0.total_cmp(&b.0));
        for &(_, site) in &arcs[..count] {
            self.subgradient[site].price += 1.0;
            self.subgradient[site].height -= descent;
        }
        Ok(arcs[..count].iter().map(|arc| arc.0).sum())
    }

    fn radial(&mut self, meter: &mut Meter<'_>) -> Result<f64> {
        meter.spend(25 * self.clients.len())?;
        let instance = self.job.instance;
        let ranks = self.multipliers.iter().map(|site| !site.height.abs().to_bits());
        let mut falling = self.job.workspace.collect(ranks.zip(0..self.clients.len() as u32))?;
        falling.sort_unstable_by_key(|site| site.0);
        let (mut loading, mut sum) = (Loading::new(instance), 0.0);
        for &(_, site) in falling.iter().filter(|site| loading.add(instance.demand(self.clients[site.1 as usize]))) {
            sum += self.multipliers[site as usize].height;
            self.subgradient[site as usize].height += crossings(instance);
        }
        Ok(crossings(instance) * sum)
    }
}

impl Relaxation for Tree<'_, '_> {
    fn prove(&mut self, meter: &mut Meter<'_>) -> Result<f64> {
        self.sketch.learn(&self.tilts, meter)?;
        self.best = self.evaluate(meter)?;
        let largest = self.multipliers.iter().fold(0.0f64, |most, site| most.max(site.price.abs() + site.height));
        let magnitude = self.best.abs() + 16.0 * largest * self.clients.len() as f64;
        Ok(secure(self.best, magnitude, self.clients.len(), self.job.instance.distances().is_whole()))
    }

    fn step(&mut self, phase: f64, meter: &mut Meter<'_>) -> Result<()> {
        self.best = self.best.max(self.evaluate(meter)?);
        meter.spend(10 * self.clients.len())?;
        let freedom = f64::from(self.move_heights);
        let mut squares = 0.0;
        for (direction, subgradient) in self.direction.iter_mut().zip(self.subgradient.iter()) {
            direction.price += MOMENTUM * (subgradient.price - direction.price);
            direction.height += MOMENTUM * (subgradient.height - direction.height);
            squares += subgradient.price * subgradient.price + freedom * subgradient.height * subgradient.height;
        }
        // Polyak's step, toward a target that poor routes can't put out of reach.
        let room = (self.target - self.best).max(0.02 * self.target).min(0.3 * self.target);
        let size = decay(1.0, 0.01, phase) * room / squares.max(1.0);
        for (site, direction) in self.multipliers.iter_mut().zip(self.direction.iter()) {
            site.price += size * direction.price;
            site.height = (site.height + freedom * size * direction.height).max(0.0);
        }
        self.tilt();
        Ok(())
    }
}
