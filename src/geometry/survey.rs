//! What the steps of a solve know about one set of nodes, each part built once and on first use.

use std::cell::OnceCell;

use super::distances::Distances;
use super::neighbours::Neighbours;
use super::sites::Sites;
use crate::budget::Budget;
use crate::error::Result;
use crate::workspace::{Buf, Workspace};

pub(crate) struct Survey<'a> {
    /// The costs between all the problem's nodes.
    pub distances: Distances<'a>,
    pub workspace: &'a Workspace,
    nodes: Buf<'a, u32>,
    width: usize,
    sites: OnceCell<Sites<'a>>,
    neighbours: OnceCell<Neighbours<'a>>,
}

impl<'a> Survey<'a> {
    /// Enough neighbours for a tour and a bound.
    pub const WIDTH: usize = 8;

    /// `width` is the length of the neighbour lists: the most that any step will want.
    pub fn new(distances: Distances<'a>, nodes: Buf<'a, u32>, width: usize, workspace: &'a Workspace) -> Self {
        Self { distances, workspace, nodes, width, sites: OnceCell::new(), neighbours: OnceCell::new() }
    }

    /// The nodes, in the order given.
    pub fn nodes(&self) -> &[u32] {
        &self.nodes
    }

    pub fn sites(&self, budget: Budget<'_>) -> Result<&Sites<'a>> {
        once(&self.sites, || Sites::new(self.distances, &self.nodes, self.workspace, budget))
    }

    /// Lists of sites, by site.
    pub fn neighbours(&self, budget: Budget<'_>) -> Result<&Neighbours<'a>> {
        once(&self.neighbours, || Neighbours::find(self.sites(budget)?, self.width, self.workspace, budget))
    }
}

fn once<T>(cell: &OnceCell<T>, build: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(built) => Ok(built),
        None => build().map(|built| cell.get_or_init(|| built)),
    }
}
