//! Pricing: the ng-routes of least reduced cost, by labelling from both ends; and from the same labels, arc fixing
//! and enumeration.

mod completions;
mod enumeration;
mod labelling;
mod ng;
mod resources;

use super::duals::Duals;
use super::master::Master;
use super::network::remove;
use super::paths::{Path, Paths};
use crate::error::Result;
use crate::exact::simplex::OPTIMALITY;
use crate::meter::Meter;
use crate::sort::Sort;
use crate::workspace::Buf;
use completions::Completions;
use labelling::{Graph, HALF, Labelling};
pub use ng::Neighbourhoods;
use resources::{Direction, Label, Limits};

/// The most routes that one call gives for a class.
const BATCH: usize = 60;
/// Arcs from each client in heuristic pricing.
const NARROW: usize = 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    /// Few arcs, and dominance by cost and resources alone.
    Quick,
    /// Few arcs.
    Narrow,
    Exact,
}

pub struct Pricer<'w> {
    pub ng: Neighbourhoods<'w>,
    limits: Buf<'w, Limits>,
}

/// Both directions' labels. A symmetric network has only the forward ones.
struct Labels<'a> {
    forward: Labelling<'a>,
    backward: Option<Labelling<'a>>,
}

impl<'a> Labels<'a> {
    fn backward(&self) -> &Labelling<'a> {
        self.backward.as_ref().unwrap_or(&self.forward)
    }

    /// Takes both directions to the end, on the routes that cost less than `limit`; false if there are too many labels.
    fn finish(&mut self, master: &Master<'_>, limit: f64, meter: &mut Meter<'_>) -> Result<bool> {
        let backward = completions(master, self.backward(), meter)?;
        if let Some(labelling) = &mut self.backward
            && !labelling.second_half(&completions(master, &self.forward, meter)?, limit, meter)?
        {
            return Ok(false);
        }
        self.forward.second_half(&backward, limit, meter)
    }
}

/// For each direction, a relaxation's labels of the other, and its rules.
type Guides<'a> = [(Completions<'a>, Direction<'a>); 2];

fn completions<'a>(master: &Master<'a>, labelling: &Labelling<'_>, meter: &mut Meter<'_>) -> Result<Completions<'a>> {
    Completions::new(&labelling.labels, master.network, master.workspace, meter)
}

impl<'w> Pricer<'w> {
    pub fn new(master: &Master<'w>, mut ng: Neighbourhoods<'w>, meter: &mut Meter<'_>) -> Result<Self> {
        let (network, workspace) = (master.network, master.workspace);
        let mut limits = workspace.with_capacity(network.classes.len())?;
        for class in 0..network.classes.len() {
            meter.spend(4 * network.size() * network.size())?;
            limits.push(Limits::new(network, class));
        }
        ng.most = ng::MOST;
        Ok(Self { ng, limits })
    }

    /// What a path costs beyond its arcs, if it is one that pricing could find. The duals must have no cuts.
    pub fn extra(&self, (master, duals): (&Master<'_>, &Duals<'_>), path: Path<'_>) -> Option<f64> {
        let direction = Direction::forward(master, duals, &self.ng, path.class, self.limits[path.class]);
        let mut clients = path.clients().iter();
        let label = clients.try_fold(direction.start(), |label, &to| direction.extend(&label, 0, to as usize, 0.0))?;
        direction.join(&label, &direction.mirrored().start()).map(|rest| master.scale.up(label.cost + rest))
    }

    /// The first halves of the routes that cost less than `limit`, or of better ones; `None` if they are too many.
    ///
    /// Each further resource weakens dominance. So relaxations are labelled first, and each tells the next which labels
    /// can't become such a route.
    fn label<'a>(
        &'a self,
        (master, duals): (&'a Master<'a>, &'a Duals<'a>),
        class: usize,
        (effort, limit): (Effort, f64),
        meter: &mut Meter<'_>,
    ) -> Result<Option<Labels<'a>>> {
        let whole = Direction::forward(master, duals, &self.ng, class, self.limits[class]);
        let unloaded = whole.unloaded();
        let relaxations = [unloaded.unwrap_or(whole).unhurried(), unloaded];
        let mut guides = None;
        let halves = |direction: Direction<'a>, guides: &Option<Guides<'a>>, meter: &mut Meter<'_>| {
            let mut run = |direction: Direction<'a>| -> Result<Option<Labelling<'a>>> {
                let width = if effort == Effort::Exact { usize::MAX } else { NARROW };
                let graph = Graph::new(&direction, width, master.workspace, meter)?;
                let mut labelling = Labelling::new(direction, graph, effort == Effort::Quick, master.workspace)?;
                let guide = guides.as_ref().map(|guides| &guides[usize::from(direction.backward)]);
                Ok(labelling.first_half(guide.map(|it| (&it.0, &it.1, limit)), meter)?.then_some(labelling))
            };
            let Some(forward) = run(direction)? else { return Ok(None) };
            if master.network.symmetric {
                return Ok(Some(Labels { forward, backward: None }));
            }
            Ok(run(direction.mirrored())?.map(|backward| Labels { forward, backward: Some(backward) }))
        };
        for direction in relaxations.into_iter().flatten().filter(|_| effort != Effort::Quick) {
            let Some(mut labels) = halves(direction, &guides, meter)? else { break };
            if !labels.finish(master, limit, meter)? {
                break;
            }
            guides = Some([
                (completions(master, labels.backward(), meter)?, direction),
                (completions(master, &labels.forward, meter)?, direction.mirrored()),
            ]);
        }
        halves(whole, &guides, meter)
    }

    /// Appends routes of negative reduced cost to `found`. Returns the least such cost or 0, which is true of all the
    /// class's routes if the effort is exact; or minus infinity if there were too many labels.
    pub fn price(
        &self,
        (master, duals): (&Master<'_>, &Duals<'_>),
        class: usize,
        effort: Effort,
        found: &mut Paths<'_>,
        meter: &mut Meter<'_>,
    ) -> Result<f64> {
        let Some(labels) = self.label((master, duals), class, (effort, 0.0), meter)? else {
            return Ok(f64::NEG_INFINITY);
        };
        let (forward, backward) = (&labels.forward, completions(master, labels.backward(), meter)?);
        let (direction, depot) = (&forward.direction, master.network.depot());
        // Each route is cut after its first label past half way, or else before the depot.
        let mut best = master.workspace.with_capacity::<(f64, usize, Label)>(4 * BATCH)?;
        let cheaper = |a: &(f64, usize, Label), b: &(f64, usize, Label)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
        let mut limit = 0.0;
        for (index, label) in forward.labels.iter().enumerate().skip(1) {
            let (from, mut work, mut own) = (label.node as usize, 0, None);
            let home = (depot, duals.arcs[direction.arc(from, depot)]);
            for (to, cost) in forward.graph.from(label.node).take_while(|_| label.key > HALF).chain([home]) {
                let (so_far, limit) = (label.cost + cost, own.map_or(limit, |own: (f64, _, _)| own.0));
                work += 4;
                if so_far + backward.least(label, to) < limit {
                    let memory = self.ng.carry(label.memory, from, to);
                    let rest = backward.find::<false>(direction, (label, memory), to, limit - so_far, &mut work);
                    own = rest.map(|(cost, other)| (so_far + cost, index, *other)).or(own);
                }
            }
            meter.spend(work)?;
            best.extend(own);
            if best.len() == best.capacity() {
                limit = best.select_nth_unstable_by(2 * BATCH, cheaper).1.0;
                best.truncate(2 * BATCH);
            }
        }
        best.order_by(cheaper);
        let (first, mut nodes) = (found.len(), master.workspace.with_capacity(0)?);
        for (cost, index, other) in best.iter().filter(|route| route.0 < -OPTIMALITY) {
            let label = &forward.labels[*index];
            nodes.clear();
            forward.trace(label, &mut nodes)?;
            nodes.reverse();
            labels.backward().trace(other, &mut nodes)?;
            if master.network.symmetric && nodes.iter().gt(nodes.iter().rev()) {
                nodes.reverse();
            }
            if found.len() < first + BATCH && (first..found.len()).all(|known| found.get(known).nodes != &*nodes) {
                let path = Path { class, nodes: &nodes, extra: 0.0 };
                let extra = match master.network.soft {
                    true => cost - duals.reduced_cost(master, path, f64::INFINITY),
                    false => direction.join(label, other).unwrap_or(0.0),
                };
                found.push(Path { extra: master.scale.up(extra), ..path })?;
            }
        }
        Ok(best.first().map_or(0.0, |route| route.0.min(0.0)))
    }

    /// Takes out of `allowed` the class's arcs that lie on no route with a reduced cost below `gap`. Then, with `most`
    /// partial routes or fewer, appends all those routes to `pool`, and returns whether it could.
    pub fn reduce(
        &self,
        (master, duals): (&Master<'_>, &Duals<'_>),
        class: usize,
        (gap, most): (f64, usize),
        (allowed, pool): (&mut [u32], &mut Paths<'_>),
        meter: &mut Meter<'_>,
    ) -> Result<bool> {
        let (network, depot) = (master.network, master.network.depot());
        let Some(mut labels) = self.label((master, duals), class, (Effort::Exact, gap), meter)? else {
            return Ok(false);
        };
        if !labels.finish(master, gap, meter)? {
            return Ok(false);
        }
        let backward = completions(master, labels.backward(), meter)?;

        let (forward, first) = (&labels.forward, network.arc(class, 0, 0));
        let direction = &forward.direction;
        let mut needed = master.workspace.filled(network.size() * network.size(), false)?;
        for label in forward.labels.iter() {
            let (from, mut work) = (label.node as usize, 0);
            for (to, cost) in forward.graph.from(label.node).chain([(depot, duals.arcs[direction.arc(from, depot)])]) {
                work += 2;
                if !needed[direction.arc(from, to) - first]
                    && backward.exist(direction, label, (to, cost), gap, &mut work)
                {
                    needed[direction.arc(from, to) - first] = true;
                    needed[direction.arc(to, from) - first] |= network.symmetric;
                }
            }
            meter.spend(work)?;
        }
        (0..needed.len()).filter(|&arc| !needed[arc]).for_each(|arc| remove(allowed, first + arc));
        if most == 0 || depot > enumeration::MOST_CLIENTS {
            return Ok(false);
        }
        enumeration::enumerate(master, (direction, &forward.graph), &backward, (gap, most), pool, meter)
    }
}
