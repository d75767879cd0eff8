//! The cheapest walks to each site for each time in its window. Times are rounded down to whole ticks.

use super::super::relaxed::Relaxed;
use super::complete::Completion;
use super::labels::{Arrivals, DEPOT, MOST_LEVELS, NO_COST, NO_WALK, SHIFT, SITE, label, origin};
use super::network::{Network, Pricing, Through, whole};
use crate::error::Result;
use crate::geometry::Distances;
use crate::meter::Meter;
use crate::sort::Sort;
use crate::workspace::Buf;

/// Up to this many clients, all pairs are read to find the quickest.
const MOST_FOR_PAIRS: usize = 3000;

/// In ticks, more than the floating-point error of any sum of times.
const MARGIN: f64 = 1e-6;

/// How times become ticks. Every arc takes at least one.
#[derive(Clone, Copy)]
pub(super) struct Clock<'a> {
    times: Distances<'a>,
    origin: f64,
    ticks_a_unit: f64,
    /// In ticks: how far each limit on time is moved outward.
    margin: f64,
    last: i32,
}

impl<'a> Clock<'a> {
    /// `None` if time limits nothing, or if ticks short enough would give more than `most` states.
    /// It aims at `wanted` states.
    pub fn new(relaxed: &Relaxed<'a>, wanted: f64, most: f64, meter: &mut Meter<'_>) -> Result<Option<Self>> {
        let (Some(times), clients) = (relaxed.times, &*relaxed.clients) else { return Ok(None) };
        let pace = relaxed.classes.iter().fold(f64::INFINITY, |least, class| least.min(class.pace));
        let (mut span, mut widths, mut quickest) = ([f64::INFINITY, f64::NEG_INFINITY], 0.0, f64::INFINITY);
        for (from, client) in (0..).zip(clients) {
            for [early, late] in (0..relaxed.classes.len()).map(|class| relaxed.window(class, from)) {
                span = [span[0].min(early), span[1].max(late)];
                widths += (late - early).max(0.0);
            }
            if clients.len() > MOST_FOR_PAIRS {
                quickest = quickest.min(client.service_time);
            } else if client.service_time < quickest {
                meter.spend(4 * clients.len())?;
                let others = (0..clients.len() as u32).filter(|&to| to != from);
                let nearest = others.map(|to| times.between(from, to)).fold(f64::MAX, f64::min);
                quickest = quickest.min(client.service_time + pace * nearest);
            }
        }
        let shortest = (span[1] - span[0]) / (MOST_LEVELS - 2) as f64;
        let tick = (widths / wanted).max(shortest).min(quickest * (1.0 - 4.0 * MARGIN));
        // A route's own sums are rounded at the size of its timestamps.
        let noise = 4.0 * MOST_LEVELS as f64 * f64::EPSILON * span[0].abs().max(span[1].abs());
        let span = [span[0] - noise, span[1] + noise];
        let usable = tick.is_finite() && tick >= shortest && tick > (4.0 * noise).max(1e-100) && widths / tick <= most;
        Ok(usable.then(|| Self {
            times,
            origin: span[0],
            ticks_a_unit: 1.0 / tick,
            margin: MARGIN + noise / tick,
            last: ((span[1] - span[0]) / tick + MARGIN) as i32,
        }))
    }

    /// The tick of a time, moved by the margin in the direction of `sign`. One outside the day is just outside it.
    fn tick(&self, time: f64, sign: f64) -> i32 {
        libm::floor((time - self.origin) * self.ticks_a_unit + sign * self.margin).clamp(-1.0, f64::from(self.last + 1))
            as i32
    }
}

/// A site's part of a table. Levels are ticks, counted back from the last on the homeward side.
#[derive(Clone, Copy)]
struct Row {
    /// Where level 0 would be.
    base: isize,
    first: i32,
    last: i32,
    /// The label straight from the depot, and the level from which it holds.
    direct: (i64, i32),
}

/// An arc into a site, with the row of the site that it leaves shifted by its ticks.
#[derive(Clone, Copy, Default)]
struct Inlet {
    label: i64,
    base: isize,
    first: i32,
    last: i32,
}

pub(super) struct ByTime<'a> {
    clock: Clock<'a>,
    class: usize,
    /// Outward and homeward.
    rows: [Buf<'a, Row>; 2],
    tables: [Buf<'a, Arrivals>; 2],
}

impl<'a> ByTime<'a> {
    pub fn new(network: &Network<'a>, clock: Clock<'a>) -> Result<Self> {
        let workspace = network.relaxed.workspace;
        let rows = [workspace.with_capacity(network.len())?, workspace.with_capacity(network.len())?];
        Ok(Self { clock, class: 0, rows, tables: [workspace.with_capacity(0)?, workspace.with_capacity(0)?] })
    }

    /// The ticks from one start of service to the next, along a step of a walk on this side.
    #[inline]
    fn ticks(&self, network: &Network<'_>, side: usize, from: u32, to: u32) -> i32 {
        let (from, to) = if side == 1 { (to, from) } else { (from, to) };
        let travel = self.clock.times.between(network.clients[from as usize], network.clients[to as usize]);
        let time = network.client(from).service_time + network.relaxed.classes[self.class].pace * travel;
        ((time * self.clock.ticks_a_unit - MARGIN).min(2.0 * MOST_LEVELS as f64) as i32).max(1)
    }

    fn lay_out(&mut self, network: &Network<'_>) -> Result<()> {
        let (clock, shift, mut states) = (self.clock, network.relaxed.classes[self.class].shift, 0);
        self.rows.iter_mut().for_each(Buf::clear);
        for site in 0..network.len() as u32 {
            let (client, legs) = (network.client(site), network.legs(self.class, site));
            let [early, late] = network.relaxed.window(self.class, network.clients[site as usize]);
            let first = clock.tick(early, -1.0).max(0);
            let last = clock.tick(late, 1.0).min(clock.last).max(first - 1);
            let legs = if legs.is_barred() {
                [(0.0, 0.0); 2]
            } else {
                [0, 1].map(|side| (legs.costs[side], legs.times[side]))
            };
            let earliest = clock.tick(shift[0] + legs[0].1, -1.0);
            let latest = clock.tick(shift[1] - legs[1].1 - client.service_time, 1.0);
            let sides = [(first, last, earliest), (clock.last - last, clock.last - first, clock.last - latest)];
            for (side, (first, last, level)) in sides.into_iter().enumerate() {
                let direct = (label(whole(network.scale * legs[side].0), DEPOT), level);
                self.rows[side].push(Row { base: states as isize - first as isize, first, last, direct });
            }
            states += (last + 1 - first) as usize;
        }
        for table in &mut self.tables {
            table.ensure(states)?;
            table.resize(states, Arrivals::NONE);
        }
        Ok(())
    }

    /// The walks to a site by this level, which must not be before its first.
    #[inline(always)]
    fn at(&self, side: usize, level: i32, site: u32) -> Arrivals {
        let row = &self.rows[side][site as usize];
        self.tables[side][(row.base + level.min(row.last) as isize) as usize]
    }

    fn fill_side(&mut self, network: &Network<'_>, side: usize, complete: bool, meter: &mut Meter<'_>) -> Result<()> {
        let (workspace, rows) = (network.relaxed.workspace, &*self.rows[side]);
        let (mut starts, mut inlets) =
            (workspace.with_capacity(0)?, workspace.with_capacity(network.graph.arcs.len())?);
        let is_open = |site: u32| rows[site as usize].first <= rows[site as usize].last;
        let admits = |from: u32, to: u32| is_open(from) && rows[from as usize].first < rows[to as usize].last;
        network.graph.list_inlets(side == 1, &mut starts, &mut inlets, admits, |from, to, arc| {
            let (row, ticks) = (&rows[from as usize], self.ticks(network, side, from, to));
            let label = label(network.arc_cost(self.class, arc) - network.prices[from as usize], from);
            Inlet { label, base: row.base - ticks as isize, first: row.first + ticks, last: row.last + ticks }
        })?;
        meter.spend(20 * (rows.len() + inlets.len()))?;
        let mut completion = complete.then(|| Completion::new(network, self.class, side == 1, meter)).transpose()?;
        let mut opening = workspace.collect((0..rows.len() as u32).filter(|&site| is_open(site)))?;
        opening.order_by_key(|&site| std::cmp::Reverse((rows[site as usize].first, site)));
        let mut open: Buf<'_, u32> = workspace.with_capacity(rows.len())?;
        for level in 0..=self.clock.last {
            open.retain(|&site| rows[site as usize].last >= level);
            while opening.last().is_some_and(|&site| rows[site as usize].first == level) {
                open.extend(opening.pop());
            }
            if let Some(completion) = completion.as_mut().filter(|_| !open.is_empty()) {
                completion.prepare(meter)?;
            }
            for &site in open.iter() {
                let row = &rows[site as usize];
                let inlets = &inlets[starts[site as usize] as usize..starts[site as usize + 1] as usize];
                meter.spend(12 + 4 * inlets.len())?;
                let mut arrivals = Arrivals([if level >= row.direct.1 { row.direct.0 } else { NO_WALK }, NO_WALK]);
                for inlet in inlets.iter().filter(|inlet| level >= inlet.first) {
                    let before = self.tables[side][(inlet.base + level.min(inlet.last) as isize) as usize];
                    arrivals.add((before.before(site) & !SITE) + inlet.label);
                }
                if let Some(completion) = &mut completion {
                    if level > row.first {
                        self.at(side, level - 1, site).0.into_iter().for_each(|label| arrivals.merge(label));
                    }
                    let departure = |from: u32| match level - self.ticks(network, side, from, site) {
                        left if left < rows[from as usize].first => NO_WALK,
                        left => {
                            (self.at(side, left, from).before(site) & !SITE) - (network.prices[from as usize] << SHIFT)
                        }
                    };
                    arrivals = completion.improve(site, arrivals, departure, meter)?;
                    completion.floors[site as usize] = (arrivals.0[0] >> SHIFT) - network.prices[site as usize];
                }
                self.tables[side][(row.base + level as isize) as usize] = arrivals;
            }
        }
        Ok(())
    }
}

impl Pricing for ByTime<'_> {
    fn fill(&mut self, network: &Network<'_>, class: usize, complete: bool, meter: &mut Meter<'_>) -> Result<()> {
        self.class = class;
        self.lay_out(network)?;
        (0..2).try_for_each(|side| self.fill_side(network, side, complete, meter))
    }

    /// The rank is the reduced cost.
    fn best(&self, network: &Network<'_>, site: u32, _: bool, meter: &mut Meter<'_>) -> Result<Option<Through>> {
        let row = &self.rows[0][site as usize];
        meter.spend(3 * (row.last + 1 - row.first) as usize)?;
        let join = |level: i32| self.at(0, level, site).join(self.at(1, self.clock.last - level, site));
        let level = (row.first..row.last + 1).min_by_key(|&level| join(level).0);
        Ok(level.map(|level| (level, join(level))).filter(|(_, joined)| joined.0 < NO_COST).map(
            |(level, (cost, sides))| {
                let reduced_cost = cost + network.surcharges[self.class] - network.prices[site as usize];
                let levels = [level as usize, (self.clock.last - level) as usize];
                Through { reduced_cost, rank: reduced_cost as f64, levels, sides }
            },
        ))
    }

    fn trace(&self, network: &Network<'_>, site: u32, through: &Through, walk: &mut Buf<'_, u32>) -> f64 {
        let start = walk.len();
        for side in 0..2 {
            let (mut level, mut at, mut from) = (through.levels[side] as i32, site, through.sides[side]);
            while from != DEPOT {
                walk.push(from);
                level = (level - self.ticks(network, side, from, at)).min(self.rows[side][from as usize].last);
                (at, from) = (from, origin(self.at(side, level, from).before(at)));
            }
            if side == 0 {
                walk[start..].reverse();
                walk.push(site);
            }
        }
        1.0 / (walk.len() - start) as f64
    }

    fn ranks_are_shares(&self) -> bool {
        false
    }
}
