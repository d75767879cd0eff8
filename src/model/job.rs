//! An instance together with what the steps of one solve share.

use super::instance::Instance;
use super::rules::RouteEnds;
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::{Direction, Survey, nearest_depots};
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
    /// False if the budget ran out and some of those depots are guesses. No proof may then rest on them.
    pub knows_nearest: bool,
}

impl<'a> Job<'a> {
    /// The instance must have a depot.
    pub fn new(instance: &'a Instance<'a>, workspace: &'a Workspace) -> Result<Self> {
        Self::within(instance, workspace, Budget::UNLIMITED)
    }

    /// As [`Self::new`], but see [`Self::knows_nearest`].
    pub fn within(instance: &'a Instance<'a>, workspace: &'a Workspace, budget: Budget<'_>) -> Result<Self> {
        let distances = instance.distances();
        let (mut starts, mut ends, mut knows_nearest) = (Buf::new(), Buf::new(), true);
        let mut nearest = |nodes: &[u32], direction: Direction| -> Result<Buf<'a, u32>> {
            let (mut found, is_exact) =
                nearest_depots(distances, (instance.clients, nodes), direction, workspace, budget)?;
            found.iter_mut().for_each(|node| *node -= instance.depot_node(0));
            knows_nearest &= is_exact;
            Ok(found)
        };
        if instance.depots > 1 {
            let depots = 0..instance.depots as u32;
            let nodes = |depot| instance.depot_node(depot);
            let staffed =
                workspace.collect(depots.clone().filter(|&depot| instance.vehicles_at(depot) > 0).map(nodes))?;
            starts = nearest(&staffed, Direction::FromDepot)?;
            if !distances.is_symmetric() || staffed.len() < instance.depots {
                let all = workspace.collect(depots.map(nodes))?;
                ends = nearest(&all, Direction::ToDepot)?;
            }
        }
        let clients = Survey::new(distances, workspace.collect(0..instance.clients as u32)?, Survey::WIDTH, workspace);
        Ok(Self { instance, workspace, clients, starts, ends, knows_nearest })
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
