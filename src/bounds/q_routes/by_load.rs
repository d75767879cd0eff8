//! The cheapest walks to each site for each load.

use super::complete::Completion;
use super::labels::{Arrivals, DEPOT, NO_COST, NO_WALK, SHIFT, SITE, label, origin};
use super::network::{Network, Pricing, Through, whole};
use super::sizes::Sizes;
use crate::error::Result;
use crate::meter::Meter;
use crate::workspace::Buf;

/// A site's walks of one load, ready to go on.
#[derive(Clone, Copy, PartialEq)]
struct Departure {
    /// Shifted as in a label: to any site but `came_from`, and to that one.
    costs: [i64; 2],
    came_from: u32,
}

impl Departure {
    const NONE: Self = Self { costs: [NO_WALK; 2], came_from: DEPOT };

    #[inline(always)]
    fn toward(&self, site: u32) -> i64 {
        self.costs[usize::from(self.came_from == site)]
    }
}

/// Fills one load's level from the sparse graph. `sites` has each one's size and its label straight from the depot.
/// The `departures` are padded to a power of two, so that a mask stands in for a check of each index.
#[inline(never)]
fn relax_arcs(
    level: &mut [Arrivals],
    sites: &[(usize, i64)],
    spare: usize,
    (starts, inlets): (&[u32], &[i64]),
    departures: &[Departure],
) {
    let mask = departures.len().checked_sub(1).expect("a site");
    for (((slot, &(size, direct)), row), site) in level.iter_mut().zip(sites).zip(starts.windows(2)).zip(0..) {
        let mut arrivals = Arrivals([direct, NO_WALK]);
        if size <= spare {
            for &arc in &inlets[row[0] as usize..row[1] as usize] {
                arrivals.add(departures[arc as usize & mask].toward(site) + arc);
            }
        }
        *slot = arrivals;
    }
}

pub(super) struct ByLoad<'a> {
    rooms: Buf<'a, usize>,
    /// By site.
    pub sizes: Buf<'a, u32>,
    class: usize,
    /// Multiplies what a walk pays once, where the rooms are shortened.
    length: f64,
    pub stride: usize,
    /// For each load and then each site, the walks that bring at most that load to it: from the routes' starts, and
    /// backward from their ends. The second is empty where it would equal the first.
    tables: [Buf<'a, Arrivals>; 2],
}

impl<'a> ByLoad<'a> {
    pub fn new(network: &Network<'a>, sizes: &Sizes<'_>) -> Result<Self> {
        let (workspace, states) = (network.relaxed.workspace, network.len() * sizes.largest_room());
        let homeward = workspace.with_capacity(if network.relaxed.is_symmetric() { 0 } else { states })?;
        Ok(Self {
            rooms: workspace.copied(&sizes.rooms)?,
            sizes: workspace.collect((0..network.len() as u32).map(|site| sizes.of(network.client(site).demand)))?,
            class: 0,
            length: sizes.length,
            stride: sizes.stride,
            tables: [workspace.with_capacity(states)?, homeward],
        })
    }

    /// The levels of all the classes' tables.
    pub fn levels(&self) -> usize {
        self.rooms.iter().sum()
    }

    /// The share of the largest vehicle that a site fills.
    pub fn portion(&self, site: usize) -> f64 {
        self.length * f64::from(self.sizes[site]) / self.rooms.iter().copied().max().unwrap_or(0).max(1) as f64
    }

    fn fill_side(&mut self, network: &Network<'_>, side: usize, complete: bool, meter: &mut Meter<'_>) -> Result<()> {
        let (len, class, workspace) = (network.len(), self.class, network.relaxed.workspace);
        let (room, table) = (self.rooms[class], &mut self.tables[side]);
        // Each site's size, too large where it is barred, and its label straight from the depot.
        let sites = workspace.collect((0..).zip(self.sizes.iter()).map(|(site, &size)| {
            let legs = network.legs(class, site);
            (
                if legs.is_barred() { room + 1 } else { size as usize },
                label(whole(self.length * network.scale * legs.costs[side]), DEPOT),
            )
        }))?;
        let (mut starts, mut inlets) =
            (workspace.with_capacity(0)?, workspace.with_capacity(2 * network.graph.arcs.len())?);
        let fits = |from: u32, to: u32| sites[from as usize].0 + sites[to as usize].0 <= room;
        let inlet = |from, _, arc: &_| label(network.arc_cost(class, arc), from);
        network.graph.list_inlets(side == 1, &mut starts, &mut inlets, fits, inlet)?;
        meter.spend(10 * (len + inlets.len()))?;
        let mut departures = workspace.filled(len.next_power_of_two(), Departure::NONE)?;
        let mut completion = complete.then(|| Completion::new(network, class, side == 1, meter)).transpose()?;
        table.clear();
        for load in 0..room {
            meter.spend(6 * len + 3 * inlets.len() / 2)?;
            for (site, departure) in departures[..len].iter_mut().enumerate() {
                let Some(brought) = load.checked_sub(sites[site].0) else { continue };
                let labels = table[brought * len + site].0;
                let costs = labels.map(|label| (label & !SITE) - (network.prices[site] << SHIFT));
                let new = Departure { costs, came_from: origin(labels[0]) };
                if let Some(completion) = &mut completion {
                    // A departure that is not new was tried for the load before, unless a stride skipped that.
                    completion.floors[site] = if new == *departure { NO_COST } else { costs[0] >> SHIFT };
                }
                *departure = new;
            }
            let departures = &*departures;
            table.resize((load + 1) * len, Arrivals::NONE);
            relax_arcs(&mut table[load * len..], &sites, room - load, (&starts, &inlets), departures);
            let Some(completion) = completion.as_mut().filter(|_| load > 0) else { continue };
            let any_new = load % self.stride == 0 && completion.prepare(meter)?;
            for site in (0..len).filter(|&site| load + sites[site].0 <= room) {
                let mut arrivals = table[load * len + site];
                table[(load - 1) * len + site].0.into_iter().for_each(|label| arrivals.merge(label));
                if any_new {
                    let departure = |from: u32| departures[from as usize].toward(site as u32);
                    arrivals = completion.improve(site as u32, arrivals, departure, meter)?;
                }
                table[load * len + site] = arrivals;
            }
        }
        Ok(())
    }

    /// The load must leave room for the site.
    #[inline(always)]
    pub fn at(&self, side: usize, load: usize, site: u32) -> Arrivals {
        self.tables[if self.tables[1].is_empty() { 0 } else { side }][load * self.sizes.len() + site as usize]
    }

    /// The walk through a site whose cost less `rate` for each unit of its load is least. The rate is not positive.
    fn least_at_rate(&self, site: u32, spare: usize, rate: i64) -> ([usize; 2], (i64, [u32; 2])) {
        let tilted = |after: usize| self.at(1, after, site).0.map(|label| label - ((rate * after as i64) << SHIFT));
        let (mut onward, mut best) = (Arrivals::NONE, (i64::MAX, 0, [DEPOT; 2]));
        for after in 0..=spare {
            tilted(after).into_iter().for_each(|label| onward.merge(label));
            let (cost, sides) = self.at(0, spare - after, site).join(onward);
            best = best.min((cost - rate * (spare - after) as i64, spare - after, sides));
        }
        let (_, before, sides) = best;
        let by_side = |after: usize| tilted(after).into_iter().find(|&label| origin(label) == sides[1]);
        let after = (0..=spare - before).min_by_key(|&after| by_side(after).unwrap_or(i64::MAX)).unwrap_or(0);
        ([before, after], self.at(0, before, site).join(self.at(1, after, site)))
    }
}

impl Pricing for ByLoad<'_> {
    fn fill(&mut self, network: &Network<'_>, class: usize, complete: bool, meter: &mut Meter<'_>) -> Result<()> {
        self.class = class;
        let sides = if self.tables[1].capacity() == 0 { 1 } else { 2 };
        (0..sides).try_for_each(|side| self.fill_side(network, side, complete, meter))
    }

    /// The rank is the site's size times the least reduced cost for each unit of load, or a little less.
    fn best(&self, network: &Network<'_>, site: u32, proving: bool, meter: &mut Meter<'_>) -> Result<Option<Through>> {
        let (room, size) = (self.rooms[self.class], self.sizes[site as usize] as usize);
        let Some(spare) = room.checked_sub(size).filter(|_| !network.legs(self.class, site).is_barred()) else {
            return Ok(None);
        };
        let constant = (self.length * network.surcharges[self.class] as f64) as i64 - network.prices[site as usize];
        let through = |levels: [usize; 2], (cost, sides): (i64, [u32; 2])| {
            let (reduced_cost, load) = (cost + constant, levels[0] + size + levels[1]);
            let rate = reduced_cost.div_euclid(load as i64);
            (rate, Through { reduced_cost, rank: (rate * size as i64) as f64, levels, sides })
        };
        let last = if self.tables[1].is_empty() { spare / 2 } else { spare };
        meter.spend(6 * last)?;
        let join = |before: usize| self.at(0, before, site).join(self.at(1, spare - before, site));
        let before = (0..last + 1).min_by_key(|&before| join(before).0).unwrap_or(0);
        let mut best = through([before, spare - before], join(before));
        // A lighter walk shares its loss among fewer. This is Dinkelbach's method for the least ratio.
        while proving && self.stride == 1 && best.0 < 0 {
            meter.spend(15 * spare)?;
            let (levels, joined) = self.least_at_rate(site, spare, best.0);
            let lighter = through(levels, joined);
            if lighter.0 >= best.0 {
                break;
            }
            best = lighter;
        }
        Ok(Some(best.1))
    }

    fn trace(&self, _: &Network<'_>, site: u32, through: &Through, walk: &mut Buf<'_, u32>) -> f64 {
        let (start, size) = (walk.len(), self.sizes[site as usize] as usize);
        let mut carried = size;
        for side in 0..2 {
            let (mut load, mut at, mut from) = (through.levels[side], site, through.sides[side]);
            while from != DEPOT {
                walk.push(from);
                load -= self.sizes[from as usize] as usize;
                (at, from) = (from, origin(self.at(side, load, from).before(at)));
            }
            carried += through.levels[side] - load;
            if side == 0 {
                walk[start..].reverse();
                walk.push(site);
            }
        }
        size as f64 / (if through.reduced_cost < 0 { carried } else { self.rooms[self.class] }) as f64
    }

    fn ranks_are_shares(&self) -> bool {
        true
    }
}
