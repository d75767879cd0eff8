//! The cheapest walks from the depots to each site, for each load. A walk may revisit a site, but never turns
//! straight back. Costs are whole numbers, rounded down, so all sums are exact.

use crate::error::Result;
use crate::geometry::{Distances, Query, Ruler};
use crate::meter::Meter;
use crate::workspace::{Buf, Workspace};

/// A label is a cost, shifted left by this, and the site that the walk came from. So is an arc.
const SHIFT: u32 = 20;
const SITE: i64 = (1 << SHIFT) - 1;

/// What a label names in place of a site where the walk came from a depot. Sites must stay below it.
pub(super) const DEPOT: u32 = SITE as u32;

/// Above every label of a real walk, with space to add to it.
const NO_WALK: i64 = 1 << 62;

/// Costs and prices stay within this, and rooms within [`MOST_ROOM`], so that no label nears [`NO_WALK`].
pub(super) const MOST_COST: i64 = 1 << 29;
pub(super) const MOST_ROOM: usize = 1024;

/// The most arcs into a site that the sparse graph holds.
const ARCS: usize = 24;

#[inline(always)]
fn label(cost: i64, from: u32) -> i64 {
    cost << SHIFT | i64::from(from)
}

#[inline(always)]
fn origin(label: i64) -> u32 {
    (label & SITE) as u32
}

/// The two cheapest ways into a site that come from different sites.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Arrivals([i64; 2]);

impl Arrivals {
    /// The cheapest label that does not come from `next`.
    #[inline(always)]
    fn before(self, next: u32) -> i64 {
        self.0[usize::from(origin(self.0[0]) == next)]
    }

    /// Takes in a label whose origin is not among the two.
    #[inline(always)]
    fn add(&mut self, label: i64) {
        self.0 = [self.0[0].min(label), self.0[1].min(self.0[0].max(label))];
    }

    #[inline(always)]
    fn merge(&mut self, label: i64) {
        if origin(label) == origin(self.0[0]) {
            self.0[0] = self.0[0].min(label);
        } else {
            self.add(label);
        }
    }

    /// The cheapest way in by one of these and out by one of `onward`: its cost, and the sites on either side.
    #[inline(always)]
    pub fn join(self, onward: Self) -> (i64, [u32; 2]) {
        let pair = |a: i64, b: i64| ((a >> SHIFT) + (b >> SHIFT), [origin(a), origin(b)]);
        let ([first, second], [onward_first, onward_second]) = (self.0, onward.0);
        if origin(first) != origin(onward_first) || origin(first) == DEPOT {
            return pair(first, onward_first);
        }
        let (a, b) = (pair(first, onward_second), pair(second, onward_first));
        if a.0 <= b.0 { a } else { b }
    }
}

/// What the walks in both directions share.
pub(super) struct Network<'a> {
    pub distances: Distances<'a>,
    pub ruler: Option<Ruler<'a>>,
    /// A power of two that turns costs into whole numbers.
    pub scale: f64,
    pub room: usize,
    pub sizes: Buf<'a, u32>,
    /// What a walk earns at each visit.
    pub prices: Buf<'a, i64>,
}

impl Network<'_> {
    #[inline(always)]
    pub fn whole(&self, cost: f64) -> i64 {
        let scaled = cost * self.scale;
        (if scaled < MOST_COST as f64 { scaled } else { MOST_COST as f64 }) as i64
    }
}

/// A site's walks of one load, ready to go on.
#[derive(Clone, Copy)]
struct Departure {
    /// Shifted as in a label: to any site but `came_from`, and to that one.
    costs: [i64; 2],
    came_from: u32,
    /// Whether they differ from those of the load before.
    is_new: bool,
}

impl Departure {
    const NONE: Self = Self { costs: [NO_WALK; 2], came_from: DEPOT, is_new: false };

    #[inline(always)]
    fn toward(&self, site: u32) -> i64 {
        self.costs[usize::from(self.came_from == site)]
    }
}

#[derive(Clone, Copy)]
struct Inlets {
    arcs: [i64; ARCS],
    /// The proof in which each was last of use.
    stamps: [u32; ARCS],
    len: usize,
}

pub(super) struct Walks<'a> {
    /// Whether they follow the arcs backward, from the routes' ends.
    reversed: bool,
    from_depot: Buf<'a, i64>,
    inlets: Buf<'a, Inlets>,
    /// For each load and then each site: the walks that bring at most that load to it.
    table: Buf<'a, Arrivals>,
    departures: Buf<'a, Departure>,
    /// For each cell of the k-d tree, the cost of its cheapest new departure.
    cheapest: Buf<'a, f64>,
}

impl<'a> Walks<'a> {
    pub fn new(
        network: &Network<'_>,
        depot_costs: impl Iterator<Item = f64>,
        reversed: bool,
        workspace: &'a Workspace,
    ) -> Result<Self> {
        let len = network.sizes.len();
        Ok(Self {
            reversed,
            from_depot: workspace.collect(depot_costs.map(|cost| label(network.whole(cost), DEPOT)))?,
            inlets: workspace.filled(len, Inlets { arcs: [0; ARCS], stamps: [0; ARCS], len: 0 })?,
            table: workspace.with_capacity(len * network.room)?,
            departures: workspace.filled(len, Departure::NONE)?,
            cheapest: workspace.filled(network.ruler.map_or(0, |ruler| ruler.tree.leaves().end), 0.0)?,
        })
    }

    #[inline(always)]
    fn arc(&self, network: &Network<'_>, from: u32, to: u32) -> i64 {
        let (a, b) = if self.reversed { (to, from) } else { (from, to) };
        label(network.whole(network.distances.between(a, b)), from)
    }

    /// Keeps an arc in the sparse graph, in place of the one longest out of use if need be.
    pub fn learn(&mut self, network: &Network<'_>, from: u32, to: u32, stamp: u32) {
        let inlets = &mut self.inlets[to as usize];
        if let Some(slot) = inlets.arcs[..inlets.len].iter().position(|&arc| origin(arc) == from) {
            inlets.stamps[slot] = inlets.stamps[slot].max(stamp);
            return;
        }
        let oldest = (0..inlets.len).min_by_key(|&slot| inlets.stamps[slot]);
        let slot = oldest.filter(|_| inlets.len == ARCS).unwrap_or(inlets.len);
        if inlets.stamps[slot] < stamp {
            let arc = self.arc(network, from, to);
            let inlets = &mut self.inlets[to as usize];
            (inlets.arcs[slot], inlets.stamps[slot], inlets.len) = (arc, stamp, inlets.len.max(slot + 1));
        }
    }

    /// The load must leave room for the site.
    #[inline(always)]
    pub fn at(&self, load: usize, site: u32) -> Arrivals {
        self.table[load * self.inlets.len() + site as usize]
    }

    /// Appends the sites of the walk that brings `load` to `site` by way of `from`, last first.
    #[inline]
    pub fn trace(&self, sizes: &[u32], mut load: usize, mut site: u32, mut from: u32, sites: &mut Buf<'_, u32>) {
        while from != DEPOT {
            sites.push(from);
            load -= sizes[from as usize] as usize;
            (site, from) = (from, origin(self.at(load, from).before(site)));
        }
    }

    /// Finds the walks for the present prices, on the complete graph or on the sparse one.
    pub fn fill(&mut self, network: &Network<'_>, complete: bool, meter: &mut Meter<'_>) -> Result<()> {
        let len = self.inlets.len();
        self.table.clear();
        for load in 0..network.room {
            self.depart(network, load);
            for start in (0..len).step_by(4096) {
                let sites = start..len.min(start + 4096);
                meter.spend(15 * sites.len())?;
                let departures = &*self.departures;
                let rows = self.inlets[sites.clone()].iter().zip(&self.from_depot[sites.clone()]);
                self.table.extend(rows.zip(sites).map(|((inlets, &direct), site)| {
                    let mut arrivals = Arrivals([direct, NO_WALK]);
                    if load + network.sizes[site] as usize <= network.room {
                        for &arc in &inlets.arcs[..inlets.len] {
                            arrivals.add(departures[origin(arc) as usize].toward(site as u32) + arc);
                        }
                    }
                    arrivals
                }));
            }
            if complete && load > 0 {
                self.complete(network, load, meter)?;
            }
        }
        Ok(())
    }

    fn depart(&mut self, network: &Network<'_>, load: usize) {
        let len = self.inlets.len();
        for (site, departure) in self.departures.iter_mut().enumerate() {
            *departure = match load.checked_sub(network.sizes[site] as usize) {
                None => Departure::NONE,
                Some(brought) => {
                    let labels = self.table[brought * len + site].0;
                    let costs = labels.map(|label| (label & !SITE) - (network.prices[site] << SHIFT));
                    let came_from = origin(labels[0]);
                    Departure {
                        costs,
                        came_from,
                        is_new: (costs != departure.costs) | (came_from != departure.came_from),
                    }
                }
            };
        }
    }

    /// Improves one load's walks by every arc. Departures that are not new were tried for the load before.
    fn complete(&mut self, network: &Network<'_>, load: usize, meter: &mut Meter<'_>) -> Result<()> {
        let len = self.inlets.len();
        let departures = &*self.departures;
        if let Some(ruler) = network.ruler {
            let cost = |from: &Departure| if from.is_new { (from.costs[0] >> SHIFT) as f64 } else { f64::INFINITY };
            ruler.summarise(&mut self.cheapest, |site| cost(&departures[site]), |a, b| if a < b { a } else { b });
        }
        let cells = network.ruler.map_or(0..1, |ruler| ruler.tree.leaves());
        for leaf in cells {
            for site in network.ruler.map_or(0..len, |ruler| ruler.tree.sites(leaf)) {
                if load + network.sizes[site] as usize > network.room {
                    continue;
                }
                let (mut arrivals, site) = (self.at(load, site as u32), site as u32);
                self.at(load - 1, site).0.into_iter().for_each(|label| arrivals.merge(label));
                if let Some(ruler) = network.ruler {
                    let mut query = Inbound { network, ruler, departures, cheapest: &self.cheapest, site, arrivals };
                    meter.spend(ruler.search(leaf, &mut query) * ruler.step())?;
                    arrivals = query.arrivals;
                } else {
                    meter.spend(2 * len)?;
                    for (from, departure) in (0..).zip(departures) {
                        if departure.is_new && departure.costs[0] < arrivals.0[1] && from != site {
                            let label = departure.toward(site) + self.arc(network, from, site);
                            if label < arrivals.0[1] {
                                arrivals.merge(label);
                            }
                        }
                    }
                }
                self.table[load * len + site as usize] = arrivals;
            }
        }
        Ok(())
    }
}

/// The two cheapest new ways into a site.
struct Inbound<'a> {
    network: &'a Network<'a>,
    ruler: Ruler<'a>,
    departures: &'a [Departure],
    cheapest: &'a [f64],
    site: u32,
    arrivals: Arrivals,
}

impl Query for Inbound<'_> {
    #[inline(always)]
    fn reach(&self) -> f64 {
        (self.arrivals.0[1] >> SHIFT) as f64
    }

    #[inline(always)]
    fn floor(&mut self, cell: usize) -> f64 {
        self.cheapest[cell] + self.network.whole(self.ruler.cost(self.ruler.key_to_cell(self.site, cell))) as f64
    }

    #[inline(always)]
    fn visit(&mut self, from: u32) {
        let cost = self.network.whole(self.ruler.cost(self.ruler.key(from, self.site)));
        let label = self.departures[from as usize].toward(self.site) + label(cost, from);
        if label < self.arrivals.0[1] && from != self.site {
            self.arrivals.merge(label);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bounds::tests::random_costs;
    use crate::budget::Budget;
    use crate::geometry::Sites;
    use crate::model::Instance;
    use crate::rng::Rng;

    #[test]
    fn complete_walks_equal_a_program_over_all_arcs() {
        let workspace = Workspace::default();
        for seed in 0..150 {
            let mut rng = Rng::new(seed);
            let (len, room, reversed) = (2 + rng.below(60), 4 + rng.below(10), seed % 2 == 0);
            let problem = random_costs(&mut rng, len, 1);
            let instance = Instance::new(&problem, &workspace).unwrap();
            let nodes: Vec<u32> = (0..len as u32).collect();
            let sites = Sites::new(instance.distances(), &nodes, &workspace, Budget::UNLIMITED).unwrap();
            let direct: Vec<f64> = sites.nodes().iter().map(|&i| instance.distances().between(len as u32, i)).collect();
            let network = Network {
                distances: sites.distances(),
                ruler: Ruler::of(&sites),
                scale: 1000.0 / direct.iter().copied().fold(1e-100, f64::max),
                room,
                sizes: workspace.collect((0..len).map(|_| 1 + rng.below(3) as u32)).unwrap(),
                prices: workspace.collect((0..len).map(|_| rng.below(500) as i64)).unwrap(),
            };
            let mut walks = Walks::new(&network, direct.iter().copied(), reversed, &workspace).unwrap();
            (1..len as u32).for_each(|site| walks.learn(&network, site - 1, site, 1));
            walks.fill(&network, true, &mut Meter::capped(Budget::UNLIMITED, u64::MAX)).unwrap();

            // By load, site and the site before it, which is `len` for a depot.
            let mut costs = vec![vec![vec![i64::MAX / 2; len + 1]; len]; room];
            for (load, site) in (0..room).flat_map(|load| (0..len).map(move |site| (load, site))) {
                costs[load][site][len] = network.whole(direct[site]);
                for from in (0..len).filter(|&from| from != site && network.sizes[from] as usize <= load) {
                    let before = &costs[load - network.sizes[from] as usize][from];
                    let cheapest = (0..=len).filter(|&other| other != site).map(|other| before[other]).min().unwrap();
                    let arc = walks.arc(&network, from as u32, site as u32) >> SHIFT;
                    costs[load][site][from] = cheapest - network.prices[from] + arc;
                }
                let mut expected = costs[load][site].clone();
                expected.sort_unstable();
                if load + network.sizes[site] as usize <= room {
                    let found = walks.at(load, site as u32).0.map(|label| (label >> SHIFT).min(1 << 40));
                    assert_eq!(found, [expected[0], expected[1].min(1 << 40)], "seed {seed}");
                }
            }
        }
    }
}
