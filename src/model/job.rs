//! An instance together with what the steps of one solve share.

use super::instance::Instance;
use super::rules::RouteEnds;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::{Distances, KdTree, Points, Rounding, Sites, Survey};
use crate::workspace::{Buf, Workspace};

pub(crate) struct Job<'a> {
    pub instance: &'a Instance<'a>,
    pub workspace: &'a Workspace,
    /// All the clients.
    pub clients: Survey<'a>,
    /// For each client, the cheapest depot to come from. Empty with one depot.
    starts: Buf<'a, u32>,
    /// For each client, the cheapest depot to go to. Empty where that is the same one.
    ends: Buf<'a, u32>,
}

impl<'a> Job<'a> {
    /// The instance must have a depot.
    pub fn new(instance: &'a Instance<'a>, workspace: &'a Workspace) -> Result<Self> {
        let distances = instance.distances();
        let (mut starts, mut ends) = (Buf::new(), Buf::new());
        if instance.depots > 1 {
            let depots = 0..instance.depots as u32;
            let nodes = |depot| instance.depot_node(depot);
            let staffed =
                workspace.collect(depots.clone().filter(|&depot| instance.vehicles_at(depot) > 0).map(nodes))?;
            starts = nearest(instance, &staffed, |depot, client| distances.between(depot, client), workspace)?;
            if !distances.is_symmetric() || staffed.len() < instance.depots {
                let all = workspace.collect(depots.map(nodes))?;
                ends = nearest(instance, &all, |depot, client| distances.between(client, depot), workspace)?;
            }
        }
        let clients = Survey::new(distances, workspace.collect(0..instance.clients as u32)?, Survey::WIDTH, workspace);
        Ok(Self { instance, workspace, clients, starts, ends })
    }

    /// The part of the job that is complete, and so can be shared between threads.
    #[inline]
    pub fn brief(&self) -> Brief<'_> {
        Brief { instance: self.instance, workspace: self.workspace, starts: &self.starts, ends: &self.ends }
    }

    /// See [`Brief::nearest_start`].
    #[inline]
    pub fn nearest_start(&self, client: u32) -> u32 {
        self.brief().nearest_start(client)
    }

    /// See [`Brief::nearest_end`].
    #[inline]
    pub fn nearest_end(&self, client: u32) -> u32 {
        self.brief().nearest_end(client)
    }

    /// See [`Brief::end_depot`].
    #[inline]
    pub fn end_depot(&self, start_depot: u32, last: u32) -> Option<u32> {
        self.brief().end_depot(start_depot, last)
    }
}

/// A job without its survey.
#[derive(Clone, Copy)]
pub(crate) struct Brief<'a> {
    pub instance: &'a Instance<'a>,
    pub workspace: &'a Workspace,
    starts: &'a [u32],
    ends: &'a [u32],
}

impl Brief<'_> {
    /// The depot with vehicles from which a client is cheapest to reach.
    #[inline]
    pub fn nearest_start(&self, client: u32) -> u32 {
        self.starts.get(client as usize).copied().unwrap_or(0)
    }

    /// The depot that is cheapest to reach from a client.
    #[inline]
    pub fn nearest_end(&self, client: u32) -> u32 {
        self.ends.get(client as usize).copied().unwrap_or_else(|| self.nearest_start(client))
    }

    /// The cheapest end for a route that leaves `start_depot` and visits `last` last.
    #[inline]
    pub fn end_depot(&self, start_depot: u32, last: u32) -> Option<u32> {
        match self.instance.route_ends {
            RouteEnds::Own => Some(start_depot),
            RouteEnds::Any => Some(self.nearest_end(last)),
            RouteEnds::Open => None,
        }
    }
}

/// For each client, which of the depots at `nodes` has the least `cost(depot node, client)`.
fn nearest<'w>(
    instance: &Instance<'_>,
    nodes: &[u32],
    cost: impl Fn(u32, u32) -> f64,
    workspace: &'w Workspace,
) -> Result<Buf<'w, u32>> {
    let distances = instance.distances();
    let mut found = workspace.with_capacity(instance.clients)?;
    let sites = Sites::new(distances, nodes, workspace, Budget::UNLIMITED)?;
    found.extend((0..instance.clients as u32).map(|client| {
        let mut best = (f64::INFINITY, nodes[0]);
        let mut offer = |node: u32, key: f64| {
            if key < best.0 {
                best = (key, node);
            }
            best.0
        };
        match (distances, sites.tree()) {
            (Distances::Points(points), Some(tree)) => {
                // Under the other norms, a cheaper depot is still within this squared Euclidean reach.
                let exact = Distances::Points(Points { rounding: Rounding::None, ..points });
                let reach = |cost: f64| cost * cost * (points.dim as f64 + 1e-6) + cost.min(1e-300);
                tree.search(KdTree::ROOT, points.at(client), f64::INFINITY, |site, squared| {
                    let node = sites.nodes()[site as usize];
                    if points.is_isotropic() {
                        offer(node, squared)
                    } else {
                        reach(offer(node, exact.between(node, client)))
                    }
                });
            }
            _ => nodes.iter().for_each(|&node| _ = offer(node, cost(node, client))),
        }
        best.1 - instance.clients as u32
    }));
    Ok(found)
}
