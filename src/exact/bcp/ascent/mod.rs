//! A bound on a large network in little time: column generation with a master that needs no simplex method.
//!
//! Heuristic pricing brings the duals near their best. They are then lowered a little, and priced exactly.

mod beam;
mod crossings;
mod cuts;
mod effort;
mod graph;
mod labelling;
mod labels;
mod master;
mod pricer;
mod prices;
mod range;
mod resources;
mod shape;
mod table;
mod tuning;

use smallvec::SmallVec;

use self::effort::Effort;
use self::master::Master;
use self::pricer::{Context, Pricer};
use self::prices::Prices;
pub use self::range::Limit;
use self::range::Range;
use self::resources::Resources;
use self::shape::{Shape, survey};
use self::tuning::*;
use super::network::Network;
use super::paths::{Path, Paths};
use super::pricing::Neighbourhoods;
use crate::ascent::{decay, secure};
use crate::error::Result;
use crate::meter::Meter;
use crate::rng::Rng;
use crate::sort::Sort;
use crate::workspace::{Buf, Workspace};

struct Ascent<'a> {
    network: &'a Network<'a>,
    context: Context<'a>,
    shape: Shape,
    master: Master<'a>,
    pricers: SmallVec<[Pricer<'a>; MOST_CLASSES]>,
    /// Whether the neighbourhoods have room to forbid the cycles that the master uses.
    is_growing: bool,
    /// The least reduced cost that the last round found.
    least: f64,
    /// The routes of each class in the master's last solutions, on average.
    routes: Buf<'a, f64>,
    nodes: Buf<'a, u32>,
    rng: Rng,
}

/// The most classes of vehicles.
pub const MOST_CLASSES: usize = 64;

/// What the ascent has learnt, for branching to go on from.
pub struct Outcome<'w> {
    /// Every plan lies in one of these.
    pub ranges: Buf<'w, Range>,
    /// They need not be valid, and their `extra` means nothing.
    pub paths: Paths<'w>,
    pub ng: Option<Neighbourhoods<'w>>,
}

impl<'w> Outcome<'w> {
    pub fn new(workspace: &'w Workspace) -> Result<Self> {
        Ok(Self { ranges: workspace.filled(1, Range::ALL)?, paths: Paths::new(workspace)?, ng: None })
    }
}

/// Passes each bound to `proven`, which says whether it is enough. It starts from the `paths` of good routes. A new
/// `outcome` is filled in, and holds after an error too.
pub fn ascend<'a>(
    network: &'a Network<'a>,
    paths: &Paths<'_>,
    (outcome, workspace): (&mut Outcome<'a>, &'a Workspace),
    meter: &mut Meter<'_>,
    proven: &mut dyn FnMut(f64) -> bool,
) -> Result<()> {
    let (shape, duals) = survey(network, paths, workspace)?;
    let effort = Effort::new(network, &shape, meter.size());
    let mut ascent = Ascent::new(network, paths, (shape, &duals), effort, workspace, meter)?;
    let ended = ascent.branch(outcome, meter, proven);
    outcome.ng = Some(ascent.context.ng);
    ended
}

impl<'a> Ascent<'a> {
    fn new(
        network: &'a Network<'a>,
        paths: &Paths<'_>,
        (shape, duals): (Shape, &[f64]),
        effort: Effort,
        workspace: &'a Workspace,
        meter: &mut Meter<'_>,
    ) -> Result<Self> {
        let (n, neighbours) = (network.depot(), effort.neighbours);
        let mut ng = Neighbourhoods::new(network, neighbours - effort.spare, workspace, meter)?;
        ng.most = neighbours;
        let prices = Prices::new(network, workspace)?;
        let mut ascent = Self {
            network,
            context: Context { workspace, ng, neighbours, stops: shape.stops, prices, round: 0 },
            shape,
            master: Master::new(network, duals, shape.stops, workspace)?,
            pricers: SmallVec::new(),
            is_growing: effort.spare > 0,
            least: 0.0,
            routes: workspace.filled(network.unserved.unwrap_or(network.classes.len()), 0.0)?,
            nodes: workspace.with_capacity(0)?,
            rng: Rng::new(1),
        };
        for class in 0..network.unserved.unwrap_or(network.classes.len()) {
            let resources = Resources::new(network, class, &shape, [effort.both, true], workspace)?;
            let is_waiting = resources.key == 0 && resources.spots[0][n].waiting_cost > 0.0;
            let unwaiting = is_waiting.then(|| Resources::new(network, class, &shape, [effort.both, false], workspace));
            let pricer = Pricer::new((resources, unwaiting.transpose()?), paths, workspace, meter)?;
            ascent.pricers.push(pricer);
        }
        for path in paths.iter().filter(|path| network.unserved != Some(path.class)) {
            ascent.nodes.assign(path.nodes)?;
            ascent.add_route(path.class, 0, meter)?;
        }
        for (client, cost) in ascent.penalties() {
            let (class, nodes) = (network.classes.len() - 1, &[n, client, n].map(|node| node as u32));
            ascent.master.add(Path { class, nodes, extra: cost }, 1.0, 0.0, meter)?;
        }
        Ok(ascent)
    }

    /// The clients that may be left out, and the scaled cost of that.
    fn penalties(&self) -> impl Iterator<Item = (usize, f64)> + use<'a> {
        let (network, n, scale) = (self.network, self.network.depot(), self.shape.cost);
        (0..n).map(move |client| (client, network.penalty(client) / scale)).filter(|client| client.1.is_finite())
    }

    /// Runs on the range with the lowest bound, and splits that where its solution has no whole number of routes.
    fn branch(
        &mut self,
        outcome: &mut Outcome<'_>,
        meter: &mut Meter<'_>,
        proven: &mut dyn FnMut(f64) -> bool,
    ) -> Result<()> {
        let (Outcome { ranges, paths, .. }, ceiling, mut took) = (outcome, self.shape.total, 0.0f64);
        for _ in 0..(self.network.depot() / CLIENTS_PER_RUN).max(3) {
            ranges.order_by(|a, b| a.bound.total_cmp(&b.bound).then(a.paths.cmp(&b.paths)));
            ranges.reserve(1)?;
            let (start, others) = (meter.progress(), ranges.get(1).map_or(f64::INFINITY, |other| other.bound));
            let (range, mut is_enough) = (&mut ranges[0], false);
            let known = range.bound;
            if known > ceiling {
                break;
            }
            // One of two halves is of use only with the other.
            let last = if others <= known { 0.5 + 0.5 * start } else { 1.0 };
            self.master.limit_routes(&range.limits, meter)?;
            self.run(last, meter, &mut |bound| {
                range.bound = range.bound.max(bound);
                is_enough = proven(range.bound.min(others));
                is_enough || range.bound >= ceiling
            })?;
            let first = paths.len();
            self.master.paths.iter().try_for_each(|path| paths.push(path))?;
            (range.paths, took) = ((first, paths.len()), took.max(meter.progress() - start));
            let runs_left = (1.0 - meter.progress()) / took;
            if is_enough || range.bound.min(others) >= ceiling || runs_left < if others <= known { 0.4 } else { 0.8 } {
                break;
            }
            match range.split(self.network, &self.routes).filter(|_| range.bound < ceiling && runs_left > 1.2) {
                Some([fewer, more]) => {
                    *range = fewer;
                    ranges.push(more);
                }
                // Another run on the same range is worth its time only while the neighbourhoods grow.
                None if range.bound > others || self.is_growing && range.bound > known * (1.0 + SMALL_LOSS) => {}
                None => break,
            }
        }
        Ok(())
    }

    /// Whether a relaxation with fewer labels is to be had.
    fn is_strong(&self) -> bool {
        self.context.neighbours > FEWEST_NEIGHBOURS || self.pricers.iter().any(|pricer| pricer.unwaiting.is_some())
    }

    /// Goes on with small neighbourhoods, one resource and no cost for waiting. Any duals are as valid there.
    fn weaken(&mut self, meter: &mut Meter<'_>) -> Result<()> {
        let (network, workspace) = (self.network, self.context.workspace);
        self.context.neighbours = self.context.neighbours.min(FEWEST_NEIGHBOURS);
        self.context.ng = Neighbourhoods::new(network, self.context.neighbours, workspace, meter)?;
        self.is_growing = false;
        for (class, pricer) in self.pricers.iter_mut().enumerate() {
            (pricer.resources, pricer.unwaiting) =
                (Resources::new(network, class, &self.shape, [false; 2], workspace)?, None);
        }
        Ok(())
    }

    /// Rounds of heuristic pricing with falling steps, and now and then a proof, whose routes add the arcs that the
    /// heuristic lacked. It ends by the progress `last`.
    fn run(&mut self, last: f64, meter: &mut Meter<'_>, proven: &mut dyn FnMut(f64) -> bool) -> Result<()> {
        self.context.round = 0;
        let (start, rounds) = (meter.progress(), ROUNDS[0].min(ROUNDS[1] * self.network.depot()) as f64);
        // The progress that a proof takes, and that at which the next is due.
        let (mut proof, mut due) = (None, 0.0);
        // The margin of the last proof, and how much more its worst route needed.
        let (mut phase, mut margin, mut worst, mut last_proofs) = (0.0f64, 0.0, 0.0, 0);
        loop {
            let now = meter.progress();
            // Up to three proofs follow the last round.
            let closing = |proof: f64| 1.2 * proof * libm::floor(CLOSING * (last - start) / proof).clamp(1.0, 3.0);
            let end = 0.98 * last - proof.map_or(CLOSING * (last - start), closing);
            phase = phase.max((now - start) / (end - start).max(1e-9)).max(f64::from(self.context.round) / rounds);
            self.master.solve(decay(STEPS[0], STEPS[1], phase.min(1.0)), PASSES, meter)?;
            let is_due = match proof {
                // On duals that are far off, a proof is slow and shows little.
                None => phase >= FIRST_PROOF[0] && self.least > -NEAR || phase >= FIRST_PROOF[1],
                Some(proof) => now >= due && now + 2.0 * proof < end,
            };
            let is_last = phase >= 1.0;
            if !(is_last || is_due) {
                self.price(phase, meter)?;
                continue;
            }
            // The fewer proofs may follow, the more of the worst route the margin must cover.
            let left = proof.map_or(1.0, |proof| ((last - now) / proof).min((LAST_PROOFS - last_proofs) as f64));
            let cover = COVERS.into_iter().find(|it| left < it.0).map_or(0.0, |it| it.1);
            margin = match last_proofs {
                _ if proof.is_none() => FIRST_MARGIN * self.shape.stops - self.least,
                _ if !is_last => MARGINS[0].max(KEPT_MARGINS[0] * margin) - 0.3 * self.least,
                0 => MARGINS[1].max(KEPT_MARGINS[1] * cover * (margin + worst)),
                _ if worst == 0.0 => 0.5 * margin,
                _ => margin + cover * worst,
            };
            let until = if proof.is_none() && self.is_strong() { now + PATIENCE * (last - now) } else { last };
            let Some([bound, loss, overpaid]) = self.prove(margin.min(0.5), until, meter)? else {
                if proof.is_some() || !self.is_strong() {
                    return Ok(());
                }
                self.weaken(meter)?;
                return self.run(last, meter, proven);
            };
            let (after, took) = (meter.progress(), meter.progress() - now);
            last_proofs += usize::from(is_last);
            let is_settled = loss < SMALL_LOSS && (overpaid > 0.0 || margin < 2.0 * MARGINS[0]);
            let is_over = is_settled || last_proofs == LAST_PROOFS || after + 0.7 * took > last;
            if proven(bound) || is_last && is_over {
                return Ok(());
            }
            (proof, worst, due) = (Some(took), overpaid, after + (PAUSE[0] * took).max(PAUSE[1]));
        }
    }

    /// A round of heuristic pricing, and in some a search for cuts.
    fn price(&mut self, phase: f64, meter: &mut Meter<'_>) -> Result<()> {
        self.master.price(1.0, &mut self.context.prices);
        self.master.recentre();
        self.routes.iter_mut().for_each(|routes| *routes *= 1.0 - SMOOTHING);
        for (path, value) in self.master.solution() {
            self.routes.get_mut(path.class).into_iter().for_each(|routes| *routes += SMOOTHING * value);
        }
        (self.context.round, self.least) = (self.context.round + 1, 0.0);
        let (round, fineness) = (self.context.round, decay(1.0, LAST_FINENESS, phase.min(1.0)));
        (0..self.pricers.len()).try_for_each(|class| self.price_quickly(class, fineness, meter))?;
        if round.is_multiple_of(CUT_PERIOD) {
            if phase < LAST_CUTS {
                let most = (CUT_SIZE * self.context.stops) as usize;
                let (free, workspace) = (&mut self.master.free_cuts()?, self.context.workspace);
                crossings::separate(&mut self.master, self.network, free, workspace, meter)?;
                cuts::separate(&mut self.master, self.network, (most, round as usize), free, workspace, meter)?;
            }
            let grows = self.is_growing && (FIRST_GROWTH..LAST_CUTS).contains(&phase);
            for (path, _) in self.master.solution().filter(|it| grows && it.1 > LEAST_CYCLE) {
                meter.spend(2 * path.nodes.len() * path.nodes.len())?;
                self.context.ng.forbid_cycle(path.clients());
            }
            self.master.prune(2 * self.network.depot() + 100, grows.then_some(&self.context.ng), meter)?;
        }
        Ok(())
    }

    /// Adds the route in `nodes`, from one of its class's starts.
    fn add_route(&mut self, class: usize, start: usize, meter: &mut Meter<'_>) -> Result<()> {
        let Pricer { resources, candidates, .. } = &mut self.pricers[class];
        meter.spend(80 * self.nodes.len())?;
        let Some((extra, usage)) = resources.cost(start, &self.nodes) else { return Ok(()) };
        let path = Path { class, nodes: &self.nodes, extra };
        path.clients().windows(2).for_each(|arc| candidates.take(arc[0], arc[1], self.context.round + 2));
        self.master.add(path, usage, 0.0, meter)
    }

    /// Adds a class's best routes through its clients, and now and then renews its candidates.
    fn price_quickly(&mut self, class: usize, fineness: f64, meter: &mut Meter<'_>) -> Result<()> {
        let pricer = &mut self.pricers[class];
        let weight = if pricer.resources.both { MOST_WEIGHT * self.rng.unit() } else { 0.0 };
        let beams = pricer.search(&self.context, fineness, weight, meter)?;
        if self.context.round.is_multiple_of(RENEWAL_PERIOD) {
            pricer.renew(&self.context, &beams, &mut self.rng, meter)?;
        }
        // A client that is on one of the new routes needs no other.
        let (mut is_visited, mut last) =
            (self.context.workspace.filled(self.network.size(), false)?, f64::NEG_INFINITY);
        for &(cost, labels) in beams.routes.iter().take_while(|route| route.0 < 0.0) {
            if !is_visited[labels[0].node as usize] && cost > last + 1e-12 {
                let start = beams.trace(labels, &mut self.nodes)?;
                self.nodes.iter().for_each(|&node| is_visited[node as usize] = true);
                self.add_route(class, start, meter)?;
                (last, self.least) = (cost, self.least.min(cost));
            }
        }
        Ok(())
    }

    /// The bound that the duals prove once they are lowered by the share `margin`; the share of it that routes of negative
    /// reduced cost took away; and the most that one is overpaid by. Those become columns. `None` if that is not done
    /// by the progress `until`.
    fn prove(&mut self, margin: f64, until: f64, meter: &mut Meter<'_>) -> Result<Option<[f64; 3]>> {
        let (network, workspace, n) = (self.network, self.context.workspace, self.network.depot());
        let (paid, mut magnitude) = self.master.price(1.0 - margin, &mut self.context.prices);
        let mut worst = 0.0f64;
        // No two routes end at the same client.
        let (mut by_class, mut by_client) = (0.0, workspace.filled(n, 0.0f64)?);
        let mut legs = workspace.filled(n, f64::MAX)?;
        let largest = |losses: &mut [f64], count: usize| {
            losses.order_by(|a, b| b.total_cmp(a));
            losses.iter().take(count).sum::<f64>()
        };
        for class in 0..self.pricers.len() {
            let Some(labels) = self.pricers[class].prove(&self.context, until, meter)? else { return Ok(None) };
            let mut losses = workspace.filled(n, -labels.slack)?;
            worst = worst.max(-labels.slack);
            let cost = |from, to| network.costs()[network.arc(class, from, to)] / self.shape.cost;
            let first = (0..n).map(|client| cost(n, client)).fold(f64::MAX, f64::min);
            (0..n).for_each(|client| legs[client] = legs[client].min(first + cost(client, n)));
            for (client, loss) in losses.iter_mut().enumerate() {
                let resources = &self.pricers[class].resources;
                let Some(home) = resources.arc(client, n, &self.context.prices) else { continue };
                let routes = labels.at(client).filter_map(|it| Some((resources.close(it.state, &home)?, *it)));
                if let Some((cost, label)) = routes.filter(|it| it.0 < 0.0).min_by(|a, b| a.0.total_cmp(&b.0)) {
                    *loss = loss.max(-cost);
                    self.nodes.assign(&[n as u32])?;
                    let start = labels.trace(label, &mut self.nodes)?;
                    self.nodes.reverse();
                    let own = self.pricers[class].resources.cost(start, &self.nodes).map_or(1.0, |own| own.0);
                    worst = worst.max(-cost / (own - cost).max(0.5));
                    self.add_route(class, start, meter)?;
                }
            }
            by_client.iter_mut().zip(losses.iter()).for_each(|(most, loss)| *most = most.max(*loss));
            by_class += largest(&mut losses, network.count(&network.classes[class]));
        }
        let mut loss = by_class.min(largest(&mut workspace.copied(&by_client)?, network.vehicles));
        let routes_loss = loss;
        for (client, cost) in self.penalties() {
            let price = self.master.unserved_price(client, 1.0 - margin);
            (loss, magnitude) = (loss + (price - cost).max(0.0), magnitude + price.abs());
        }
        // A route also costs what its first and last legs do, so a mean of the two bounds forgives the worst routes.
        let (mut value, mut losses) = (paid - loss, workspace.with_capacity(n)?);
        for share in (1..20).map(|step| 1.0 - f64::from(step * step) / 400.0).filter(|_| loss > 0.01 * paid) {
            meter.spend(30 * n)?;
            losses.clear();
            let mixed = |(loss, legs): (&f64, &f64)| (share * loss - (1.0 - share) * legs).max(0.0);
            losses.extend(by_client.iter().zip(legs.iter()).map(mixed));
            value = value.max(share * (paid - loss + routes_loss) - largest(&mut losses, network.vehicles));
        }
        let magnitude = 2.0 * magnitude + loss + by_client.iter().sum::<f64>() + n as f64;
        let bound = secure(value * self.shape.cost, magnitude * self.shape.cost, 2 * n + 300, network.whole);
        Ok(Some([bound, loss / paid.abs().max(1e-9), worst]))
    }
}
