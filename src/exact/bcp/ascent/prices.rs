//! What the duals pay a path for each arc.

use crate::error::Result;
use crate::exact::bcp::network::Network;
use crate::workspace::{Buf, Workspace};

/// A bit for each cut.
pub type Cuts = [u64; 4];
pub const MOST_CUTS: usize = 256;

pub struct Prices<'a> {
    /// For a visit to each node, and for a route of each class.
    pub visits: Buf<'a, f64>,
    pub routes: Buf<'a, f64>,
    /// What a route of each class pays for all of the resource that its labels don't follow.
    pub limits: Buf<'a, f64>,
    /// For entering each cut's set; and the sets that each node is in, of those with such a price.
    pub entries: [f64; MOST_CUTS],
    pub cuts: Buf<'a, Cuts>,
}

/// Calls `visit` with each cut of the first set that is not in the second.
#[inline(always)]
pub fn for_each_beyond(cuts: &Cuts, others: &Cuts, mut visit: impl FnMut(usize)) {
    for (word, (own, other)) in cuts.iter().zip(others).enumerate() {
        let mut bits = own & !other;
        while bits != 0 {
            visit(64 * word + bits.trailing_zeros() as usize);
            bits &= bits - 1;
        }
    }
}

impl<'a> Prices<'a> {
    /// All are 0.
    pub fn new(network: &Network<'_>, workspace: &'a Workspace) -> Result<Self> {
        Ok(Self {
            visits: workspace.filled(network.size(), 0.0)?,
            routes: workspace.filled(network.classes.len(), 0.0)?,
            limits: workspace.filled(network.classes.len(), 0.0)?,
            entries: [0.0; MOST_CUTS],
            cuts: workspace.filled(network.size(), [0; 4])?,
        })
    }

    /// No arc from a client to this one is paid more.
    pub fn most(&self, to: usize) -> f64 {
        let mut price = self.visits[to];
        for_each_beyond(&self.cuts[to], &[0; 4], |cut| price += self.entries[cut]);
        price
    }

    #[inline(always)]
    pub fn of(&self, class: usize, from: usize, to: usize) -> f64 {
        let mut price = self.visits[to] + if from + 1 == self.visits.len() { self.routes[class] } else { 0.0 };
        for_each_beyond(&self.cuts[to], &self.cuts[from], |cut| price += self.entries[cut]);
        price
    }
}
