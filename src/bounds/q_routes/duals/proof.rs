//! What the duals prove on the complete graph.

use super::super::labels::MOST_COST;
use super::super::network::Pricing;
use super::super::tuning::REPAIR_STEP;
use super::Duals;
use crate::ascent::secure;
use crate::bounds::relaxed::NO_GROUP;
use crate::error::Result;
use crate::meter::Meter;
use crate::sort::Sort;

impl Duals<'_> {
    /// Prices on the complete graph, and takes the best walks' arcs into the sparse one.
    fn learn(&mut self, pricing: &mut dyn Pricing, meter: &mut Meter<'_>) -> Result<()> {
        self.price(pricing, true, 1, meter)?;
        for walk in self.walks.iter().flatten() {
            let visited = &self.visited[walk.places[0]..walk.places[1]];
            meter.spend(10 * visited.len())?;
            visited.windows(2).try_for_each(|arc| self.network.graph.take(arc[0], arc[1], 0.0))?;
        }
        self.network.graph.end_round(self.network.distances)?;
        self.network.place_arcs();
        Ok(())
    }

    /// The bound that the duals prove on the complete graph. The sparse graph learns what it lacked.
    pub fn prove(&mut self, pricing: &mut dyn Pricing, last: bool, meter: &mut Meter<'_>) -> Result<f64> {
        if last {
            self.sites.iter_mut().for_each(|site| site.pace.settle(&mut site.price, -MOST_COST as f64));
            self.network
                .cuts
                .families
                .iter_mut()
                .flat_map(|family| family.list.iter_mut())
                .for_each(|cut| cut.pace.settle(&mut cut.dual, 0.0));
            self.limits.iter_mut().for_each(|limit| limit.pace.settle(&mut limit.dual, 0.0));
        }
        self.learn(pricing, meter)?;
        let by_shares = pricing.ranks_are_shares();
        for _ in (0..2).filter(|_| last && !by_shares) {
            // Each vehicle could take a walk of negative reduced cost, so prices are lowered until none is left.
            for _ in 0..6 {
                for (site, walk) in self.sites.iter_mut().zip(self.walks.iter()) {
                    site.price += walk.map_or(0.0, |walk| REPAIR_STEP * walk.portion * walk.reduced_cost.min(0.0));
                }
                self.price(pricing, false, 1, meter)?;
            }
            self.learn(pricing, meter)?;
        }
        let (network, mut value, mut magnitude) = (&self.network, 0.0, 0.0);
        for (index, (site, walk)) in self.sites.iter_mut().zip(self.walks.iter()).enumerate() {
            let (client, price) = (network.client(index as u32), network.prices[index] as f64);
            let (refund, terms) = network.cuts.refund(index, client.demand);
            let share = walk.filter(|_| by_shares).map_or(0.0, |walk| walk.rank);
            site.charge = if walk.is_some() { price - refund + share } else { f64::INFINITY };
            let charge = site.charge.min(network.scale * client.prize);
            // Where no walk serves a client that needs one, there are no routes and any bound is true.
            let charge = if client.group == NO_GROUP && charge.is_finite() { charge } else { 0.0 };
            (value, magnitude) = (value + charge, magnitude + charge.abs() + price.abs() + share.abs() + terms);
        }
        value += self.cheapest_in_groups()?.iter().filter(|charge| charge.is_finite()).sum::<f64>();
        let mut owed: f64 = self.limits.iter().map(|limit| limit.dual as i64 as f64 * limit.count as f64).sum();
        if !by_shares {
            // Routes have different first clients, and none costs less than the best walk through its first.
            let losses = self.walks.iter().flatten().map(|walk| (-walk.reduced_cost).max(0.0));
            let mut losses = network.relaxed.workspace.collect(losses)?;
            losses.order_by(|a, b| b.total_cmp(a));
            owed += losses.iter().take(network.relaxed.fleet).sum::<f64>();
        }
        Ok(secure((value - owed) / network.scale, (magnitude + owed) / network.scale, 2 * network.len(), false))
    }
}
