//! A bound on a large network in little time: column generation with a master that needs no simplex method.
//!
//! Heuristic pricing brings the duals near their best. They are then lowered a little, and priced exactly.

mod cuts;
mod graph;
mod labelling;
mod master;
mod pricer;
mod prices;
mod resources;
mod shape;
mod table;
mod tuning;

use smallvec::SmallVec;

use self::master::Master;
use self::pricer::{Context, Pricer};
use self::prices::Prices;
use self::resources::Resources;
use self::shape::{Shape, survey};
use self::tuning::*;
use super::network::{Network, Stop};
use super::paths::{Path, Paths};
use super::pricing::Neighbourhoods;
use crate::ascent::{decay, secure};
use crate::error::Result;
use crate::meter::Meter;
use crate::rng::Rng;
use crate::workspace::{Buf, Workspace};

struct Ascent<'a> {
    network: &'a Network<'a>,
    context: Context<'a>,
    /// The cost of a usual route, which is 1 when it is scaled.
    scale: f64,
    master: Master<'a>,
    pricers: SmallVec<[Pricer<'a>; MOST_CLASSES]>,
    /// The least reduced cost that the last round found.
    least: f64,
    /// The last width of the beams.
    width: f64,
    nodes: Buf<'a, u32>,
    rng: Rng,
}

/// The most classes of vehicles.
pub const MOST_CLASSES: usize = 64;

/// Passes each bound to `proven`, which says whether it is enough. It starts from the `paths` of good routes.
pub fn ascend(
    network: &Network<'_>,
    paths: &Paths<'_>,
    workspace: &Workspace,
    meter: &mut Meter<'_>,
    proven: &mut dyn FnMut(f64) -> bool,
) -> Result<()> {
    let (shape, duals) = survey(network, paths, workspace)?;
    let mut effort = Some(Effort::new(network, &shape, meter.size()));
    // Where exact pricing takes too long, it starts again with a weaker relaxation.
    while let Some(present) = effort {
        let mut ascent = Ascent::new(network, paths, (&shape, &duals), present, workspace, meter)?;
        effort = present.weaker(&ascent.pricers);
        if ascent.run(effort.is_some() && meter.progress() < PATIENCE, meter, proven)? {
            break;
        }
    }
    Ok(())
}

/// How strong a relaxation is.
#[derive(Clone, Copy)]
struct Effort {
    /// The clients in an ng-neighbourhood.
    neighbours: usize,
    /// Whether labels follow a second resource.
    both: bool,
    /// Whether they pay for waiting.
    waiting: bool,
    /// The last width of the beams.
    width: f64,
}

impl Effort {
    fn new(network: &Network<'_>, shape: &Shape, work: f64) -> Self {
        let (n, classes) = (network.depot(), network.unserved.unwrap_or(network.classes.len()));
        // Labels grow with the part of a route's time in which a client is open.
        let open =
            |stop: &Stop| ((stop.window[1] - stop.window[0]) / (shape.stops * shape.time)).clamp(0.1, 1.0).max(0.1);
        let load = network.stops[..classes * n].iter().map(open).sum::<f64>() * n as f64 * shape.stops;
        let (_, neighbours, width) = EFFORTS.into_iter().find(|it| it.0 * load <= work).unwrap_or(EFFORTS[4]);
        let both = shape.stops <= SHORT_ROUTE && neighbours > 5;
        // A few clients need no more, and branching follows.
        Self { neighbours: neighbours.min(n / 4 + 2), both, waiting: true, width }
    }

    /// The next that makes fewer labels for these classes, if any does.
    fn weaker(self, pricers: &[Pricer<'_>]) -> Option<Self> {
        if self.both && pricers.iter().any(|pricer| pricer.resources.both) {
            Some(Self { both: false, ..self })
        } else if self.neighbours > 5 {
            Some(Self { neighbours: 5, ..self })
        } else if pricers.iter().any(|pricer| pricer.unwaiting.is_some()) {
            Some(Self { waiting: false, ..self })
        } else {
            (self.neighbours > 4).then_some(Self { neighbours: 3, ..self })
        }
    }
}

impl<'a> Ascent<'a> {
    fn new(
        network: &'a Network<'a>,
        paths: &Paths<'_>,
        (shape, duals): (&Shape, &[f64]),
        effort: Effort,
        workspace: &'a Workspace,
        meter: &mut Meter<'_>,
    ) -> Result<Self> {
        let (n, neighbours) = (network.depot(), effort.neighbours);
        let (ng, prices) =
            (Neighbourhoods::new(network, neighbours, workspace, meter)?, Prices::new(network, workspace)?);
        let mut ascent = Self {
            network,
            context: Context { workspace, ng, neighbours, stops: shape.stops, prices, round: 0 },
            scale: shape.cost,
            master: Master::new(network, duals, shape.stops, workspace)?,
            pricers: SmallVec::new(),
            least: 0.0,
            width: effort.width,
            nodes: workspace.with_capacity(0)?,
            rng: Rng::new(1),
        };
        for class in 0..network.unserved.unwrap_or(network.classes.len()) {
            let resources = Resources::new(network, class, shape, [effort.both, effort.waiting], workspace)?;
            let is_waiting = resources.key == 0 && resources.spots[0][n].waiting_cost > 0.0;
            let unwaiting = is_waiting.then(|| Resources::new(network, class, shape, [effort.both, false], workspace));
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
        let (network, n, scale) = (self.network, self.network.depot(), self.scale);
        let cost = move |class, client| 2.0 * network.costs()[network.arc(class, n, client)] / scale;
        let all =
            network.unserved.into_iter().flat_map(move |class| (0..n).map(move |client| (client, cost(class, client))));
        all.filter(|client| client.1.is_finite())
    }

    /// Rounds of heuristic pricing with falling steps, and now and then a proof, whose routes add the arcs that the
    /// heuristic lacked. Returns false if the first proof takes too long; sooner if it `may_yield` to a weaker one.
    fn run(&mut self, may_yield: bool, meter: &mut Meter<'_>, proven: &mut dyn FnMut(f64) -> bool) -> Result<bool> {
        let (start, rounds) = (meter.progress(), ROUNDS[0].min(ROUNDS[1] * self.network.depot()) as f64);
        // The progress that a proof takes, and that at which the next is due.
        let (mut proof, mut due) = (None, start + FIRST_PROOF[0] * (1.0 - start));
        let (mut phase, mut margin, mut last_proofs) = (0.0f64, MARGINS[1], 0);
        loop {
            let now = meter.progress();
            // Up to three proofs follow the last round.
            let end = 0.97 - proof.map_or(0.3 * (1.0 - start), |proof: f64| (3.0 * proof).min(1.3 * proof + 0.15));
            phase = phase.max((now - start) / (end - start).max(1e-9)).max(f64::from(self.context.round) / rounds);
            self.master.solve(decay(STEPS[0], STEPS[1], phase.min(1.0)), PASSES, meter)?;
            let (is_last, is_due) = (phase >= 1.0, now >= due || proof.is_none() && phase >= FIRST_PROOF[1]);
            if !(is_last || is_due && now + 2.0 * proof.unwrap_or(0.0) < end) {
                self.price(phase, meter)?;
                continue;
            }
            let until = if proof.is_none() && may_yield { now + PATIENCE * (1.0 - start) } else { 1.0 };
            let lowering = if is_last { margin } else { MARGINS[0] - 0.3 * self.least };
            let Some([bound, loss, worst]) = self.prove(lowering.min(0.5), until, meter)? else {
                return Ok(proof.is_some());
            };
            let (after, took) = (meter.progress(), meter.progress() - now);
            // Without waiting, completions are loose, so a first proof on poor duals is far slower than the next.
            let is_slow = proof.is_none() && self.pricers.iter().any(|pricer| pricer.unwaiting.is_some());
            let took = if is_slow { 0.3 * took } else { took };
            last_proofs += usize::from(is_last);
            if proven(bound) || is_last && (loss < SMALL_LOSS || last_proofs == LAST_PROOFS || after + took > 1.0) {
                return Ok(true);
            }
            // The fewer proofs may follow, the more of the worst route the margin must cover.
            let left = ((1.0 - after) / took).min((LAST_PROOFS - last_proofs) as f64);
            if is_last || left < 3.0 {
                margin += worst
                    * if left < 2.0 {
                        0.7
                    } else if left < 4.0 {
                        0.3
                    } else {
                        0.05
                    };
            }
            (proof, due) = (Some(took), after + (PAUSE[0] * took).max(PAUSE[1]));
        }
    }

    /// A round of heuristic pricing, and in some a search for cuts.
    fn price(&mut self, phase: f64, meter: &mut Meter<'_>) -> Result<()> {
        self.master.price(1.0, &mut self.context.prices);
        self.master.recentre(FOLLOWING);
        (self.context.round, self.least) = (self.context.round + 1, 0.0);
        let (round, width) = (self.context.round, (decay(1.0, self.width, phase) + 0.5) as usize);
        (0..self.pricers.len()).try_for_each(|class| self.price_quickly(class, width, meter))?;
        if round.is_multiple_of(CUT_PERIOD) {
            if phase < LAST_CUTS {
                let most = (CUT_SIZE * self.context.stops) as usize;
                cuts::separate(&mut self.master, self.network, (most, round as usize), self.context.workspace, meter)?;
            }
            self.master.prune(2 * self.network.depot() + 100, meter)?;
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
    fn price_quickly(&mut self, class: usize, width: usize, meter: &mut Meter<'_>) -> Result<()> {
        let pricer = &mut self.pricers[class];
        let weight = if pricer.resources.both { MOST_WEIGHT * self.rng.unit() } else { 0.0 };
        let Some(beams) = pricer.search(&self.context, width, weight, meter)? else { return Ok(()) };
        if self.context.round.is_multiple_of(RENEWAL_PERIOD) {
            pricer.renew(&self.context, &beams, &mut self.rng, meter)?;
        }
        // A client that is on some of the new routes needs no other.
        let (mut visits, mut last) = (self.context.workspace.filled(self.network.size(), 0u32)?, f64::NEG_INFINITY);
        for &(cost, labels) in beams.routes.iter().take_while(|route| route.0 < 0.0) {
            if visits[labels[0].node as usize] < COVER && cost > last + 1e-12 {
                let start = beams.trace(labels, &mut self.nodes)?;
                self.nodes.iter().for_each(|&node| visits[node as usize] += 1);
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
        let largest = |losses: &mut [f64], count: usize| {
            losses.sort_unstable_by(|a, b| b.total_cmp(a));
            losses.iter().take(count).sum::<f64>()
        };
        for class in 0..self.pricers.len() {
            let Some(labels) = self.pricers[class].prove(&self.context, until, meter)? else { return Ok(None) };
            let mut losses = workspace.filled(n, -labels.slack)?;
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
        let mut loss = by_class.min(largest(&mut by_client, network.vehicles));
        for (client, cost) in self.penalties() {
            let (prices, class) = (&self.context.prices, network.classes.len() - 1);
            let price =
                prices.of(class, n, client) - prices.limits[class] + self.master.quota_price(client, 1.0 - margin);
            (loss, magnitude) = (loss + (price - cost).max(0.0), magnitude + price.abs());
        }
        let bound = secure(
            (paid - loss) * self.scale,
            (2.0 * magnitude + loss + n as f64) * self.scale,
            2 * n + 300,
            network.whole,
        );
        Ok(Some([bound, loss / paid.abs().max(1e-9), worst]))
    }
}
