//! Pricing for one class: heuristic from both ends on a few arcs, or exact on all.

use super::beam::Beam;
use super::graph::{Candidates, Complete, Graph, WIDTH};
use super::labelling::{Labelling, Pruning};
use super::labels::{Label, Labels};
use super::prices::Prices;
use super::resources::{Resources, SPAN};
use super::table::{Grid, Table};
use super::tuning::{BEAM_BUCKETS, BEAM_SLACK, EXACT_BUCKETS, EXACT_REACH, NEW_ARCS, RENEWAL_SLACK, TABLE_BUCKETS};
use crate::error::Result;
use crate::exact::bcp::paths::Paths;
use crate::exact::bcp::pricing::Neighbourhoods;
use crate::meter::Meter;
use crate::rng::Rng;
use crate::workspace::{Buf, Workspace};

/// What the classes share.
pub struct Context<'a> {
    pub workspace: &'a Workspace,
    pub ng: Neighbourhoods<'a>,
    /// The clients in a neighbourhood, and the stops of a usual route.
    pub neighbours: usize,
    pub stops: f64,
    pub prices: Prices<'a>,
    /// Rounds of pricing so far.
    pub round: u32,
}

/// The labels of both sides, and by rising reduced cost the best route through each client, as its labels there.
pub struct Beams<'a> {
    sides: [Labels<'a>; 2],
    completions: Table<'a>,
    pub routes: Buf<'a, (f64, [Label; 2])>,
}

impl Beams<'_> {
    /// Sets `nodes` to a route, and returns its start.
    pub fn trace(&self, [forward, backward]: [Label; 2], nodes: &mut Buf<'_, u32>) -> Result<usize> {
        nodes.clear();
        let start = self.sides[0].trace(forward, nodes)?;
        nodes.reverse();
        nodes.pop();
        self.sides[1].trace(backward, nodes).map(|_| start)
    }
}

/// The least costs of backward labels.
fn completions<'w>(
    grid: Grid,
    backward: &Labels<'_>,
    workspace: &'w Workspace,
    meter: &mut Meter<'_>,
) -> Result<Table<'w>> {
    let mut table = Table::new(grid, backward.nodes(), workspace)?;
    backward.all.iter().for_each(|label| table.note(label.node as usize, label.state.used, label.state.cost));
    table.spread();
    meter.spend(4 * table.len() + 10 * backward.all.len()).map(|()| table)
}

pub struct Pricer<'a> {
    pub resources: Resources<'a>,
    /// The same with no cost for waiting, if it has one.
    pub unwaiting: Option<Resources<'a>>,
    pub candidates: Candidates<'a>,
    /// The value of the main resource by which the best routes have made half their stops.
    middle: i32,
}

impl<'a> Pricer<'a> {
    /// The first candidates are the cheapest arcs, and those of the known paths.
    pub fn new(
        (resources, unwaiting): (Resources<'a>, Option<Resources<'a>>),
        known: &Paths<'_>,
        workspace: &'a Workspace,
        meter: &mut Meter<'_>,
    ) -> Result<Self> {
        let (network, clients) = (resources.network, &resources.clients);
        let (mut candidates, mut ranks) =
            (Candidates::new(network.depot(), workspace)?, workspace.with_capacity(clients.len())?);
        for &from in clients.iter() {
            meter.spend(6 * clients.len())?;
            let cost = |to: u32| network.costs()[network.arc(resources.class, from as usize, to as usize)];
            ranks.clear();
            ranks.extend(clients.iter().map(|&to| (cost(to), to)).filter(|rank| rank.0.is_finite()));
            candidates.take_best(from, &mut ranks, WIDTH, 0);
        }
        known.iter().flat_map(|path| path.clients().windows(2)).for_each(|arc| candidates.take(arc[0], arc[1], 1));
        Ok(Self { resources, unwaiting, candidates, middle: SPAN / 2 })
    }

    /// So many buckets for each stop of a route and at least, and so many levels if a second resource binds.
    fn grid(&self, context: &Context<'_>, (fineness, fewest): (f64, usize), levels: usize) -> Grid {
        let buckets =
            ((fineness * context.stops) as usize).clamp(fewest.min(4 * self.resources.clients.len() + 4), 1024);
        Grid { key: self.resources.key, buckets, levels: if self.resources.both { levels } else { 1 } }
    }

    /// Heuristic pricing, with so many times the fewest buckets, and the `weight` of a [`Beam`].
    pub fn search<'w>(
        &self,
        context: &Context<'w>,
        fineness: f64,
        weight: f64,
        meter: &mut Meter<'_>,
    ) -> Result<Beams<'w>> {
        let (workspace, clients) = (context.workspace, &self.resources.clients);
        let graphs = Graph::sparse(&self.resources, &self.candidates, &context.prices, workspace)?;
        meter.spend(30 * WIDTH * clients.len())?;
        let grid = self.grid(context, (fineness * BEAM_BUCKETS.0, (fineness * BEAM_BUCKETS.1 as f64) as usize), 4);
        let beam = Beam { resources: &self.resources, ng: &context.ng, neighbours: context.neighbours, grid, weight };
        let backward = beam.run((1, &graphs[1]), None, workspace, meter)?;
        let completions = completions(grid, &backward, workspace, meter)?;
        let forward = beam.run((0, &graphs[0]), Some((&completions, BEAM_SLACK / context.stops)), workspace, meter)?;

        let (key, mut routes) = (self.resources.key, workspace.with_capacity(clients.len())?);
        // A client's backward labels in the order of the main resource, each with the least cost up to it.
        let mut others = workspace.with_capacity(0)?;
        for &client in clients.iter() {
            others.clear();
            backward.at(client as usize).try_for_each(|label| others.try_push((label.state.cost, *label)))?;
            others.reverse();
            others.sort_unstable_by_key(|other| (other.1.state.used[key], other.1.state.cost.to_bits()));
            (1..others.len()).for_each(|place| others[place].0 = others[place].0.min(others[place - 1].0));
            let (mut best, mut limit, mut work) = (None, f64::INFINITY, 40 * others.len());
            for label in forward.at(client as usize) {
                let (own, waiting_cost) = (label.state, self.resources.spots[0][client as usize].waiting_cost);
                let fitting =
                    &others[..others.partition_point(|other| own.used[key] + other.1.state.used[key] <= SPAN)];
                for &(least, other) in fitting.iter().rev() {
                    work += 5;
                    let waiting = waiting_cost * f64::from((SPAN - own.latest - other.state.latest).max(0));
                    let cost = own.cost + other.state.cost + waiting;
                    if own.cost + least >= limit {
                        break;
                    } else if cost < limit
                        && own.used[1 - key] + other.state.used[1 - key] <= SPAN
                        && label.memory & other.memory == 1
                    {
                        (limit, best) = (cost, Some((cost, [*label, other])));
                    }
                }
                work += 25;
            }
            meter.spend(work)?;
            routes.extend(best);
        }
        routes.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1[0].node.cmp(&b.1[0].node)));
        Ok(Beams { sides: [forward, backward], completions, routes })
    }

    /// Gives each client the new arcs that lead on best from one of its labels.
    pub fn renew(
        &mut self,
        context: &Context<'_>,
        beams: &Beams<'_>,
        rng: &mut Rng,
        meter: &mut Meter<'_>,
    ) -> Result<()> {
        let mut keys =
            context.workspace.collect(beams.routes.iter().map(|route| route.1[0].state.used[self.resources.key]))?;
        keys.sort_unstable();
        self.middle = keys.get(keys.len() / 2).copied().unwrap_or(self.middle);
        let (resources, count) = (&self.resources, NEW_ARCS);
        let mut ranks = context.workspace.with_capacity(resources.clients.len())?;
        let gains = context
            .workspace
            .collect((0..resources.network.depot()).map(|to| context.prices.most(resources.class, to)))?;
        for &(_, [best, _]) in beams.routes.iter() {
            let labels = || beams.sides[0].at(best.node as usize);
            let label =
                if rng.below(2) == 0 { *labels().nth(rng.below(labels().count())).unwrap_or(&best) } else { best };
            let (from, used) = (label.node as usize, label.state.used);
            // A new arc must do nearly as well as the best way on that is known.
            let known = beams.completions.completion(from, used).min(1e9);
            let limit = known + RENEWAL_SLACK / context.stops;
            let costs = &resources.network.costs()[resources.network.arc(resources.class, from, 0)..];
            let is_near = |&&to: &&u32| {
                let to = to as usize;
                resources.scale * costs[to] - gains[to] + beams.completions.completion(to, used) < limit
            };
            let rank = |&to: &u32| {
                let arc = resources.arc(label.node as usize, to as usize, &context.prices)?;
                let state = resources.spots[0][to as usize].reach(label.state, &arc)?;
                let is_open = !context.ng.bars(label.memory, label.node as usize, to as usize);
                is_open.then(|| (state.cost + beams.completions.completion(to as usize, state.used), to))
            };
            ranks.clear();
            ranks.extend(resources.clients.iter().filter(is_near).filter_map(rank).filter(|rank| rank.0.is_finite()));
            meter.spend(3 * resources.clients.len() + 30 * ranks.len())?;
            if ranks.len() > WIDTH + count {
                ranks.select_nth_unstable_by(WIDTH + count, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
                ranks.truncate(WIDTH + count);
            }
            ranks.retain(|rank| !self.candidates.has(label.node, rank.1));
            self.candidates.take_best(label.node, &mut ranks, count, context.round);
        }
        Ok(())
    }

    /// The forward labels of every route of negative reduced cost, or of better ones; `None` if that is not done by the
    /// progress `until`. Backward labels only bound what the forward ones can still gain.
    pub fn prove<'w>(&self, context: &Context<'w>, until: f64, meter: &mut Meter<'_>) -> Result<Option<Labels<'w>>> {
        let (workspace, nodes) = (context.workspace, self.resources.network.size());
        let fine = self.grid(context, TABLE_BUCKETS, 16);
        let grid = self.grid(context, EXACT_BUCKETS, 32);
        let graph = Complete::new(&self.resources, &context.prices, workspace, meter)?;
        let label = |resources: &Resources<'_>, side, (middle, reach), completions, meter: &mut Meter<'_>| {
            let dominance = Table::new(fine, nodes, workspace)?;
            let labelling = Labelling { resources, ng: &context.ng, neighbours: context.neighbours, grid, until };
            labelling.run(
                (side, &graph),
                Pruning { dominance, middle, completions, slack: 0.0, reach },
                workspace,
                meter,
            )
        };
        // Waiting makes many labels. Those of a relaxation that waits for nothing are few, and can go all the way.
        let (resources, end, middle, reach) = match &self.unwaiting {
            Some(unwaiting) => (unwaiting, i32::MAX, i32::MIN, f64::INFINITY),
            None => (&self.resources, SPAN - self.middle, self.middle, EXACT_REACH / context.stops),
        };
        let Some(backward) = label(resources, 1, (end, reach), None, meter)? else { return Ok(None) };
        let table = completions(fine, &backward, workspace, meter)?;
        drop(backward);
        label(&self.resources, 0, (middle, reach), Some(&table), meter)
    }
}
