//! What the dynamic programs read: the sites, the sparse graph, and costs under the present duals.

use super::super::relaxed::{Client, Legs, Relaxed};
use super::cuts::Cuts;
use super::graph::{Arc, Graph};
use super::labels::MOST_COST;
use crate::error::Result;
use crate::geometry::{Distances, Ruler};
use crate::meter::Meter;
use crate::workspace::Buf;

pub(super) struct Network<'a> {
    pub relaxed: &'a Relaxed<'a>,
    /// Each site's client.
    pub clients: &'a [u32],
    /// Between sites.
    pub distances: Distances<'a>,
    pub ruler: Option<Ruler<'a>>,
    /// A power of two that turns costs into whole numbers.
    pub scale: f64,
    pub graph: Graph<'a>,
    pub cuts: Cuts<'a>,
    /// What a walk earns at each visit to a site.
    pub prices: Buf<'a, i64>,
    /// What a walk of each class pays once: the fixed cost, and the duals of the fleet.
    pub surcharges: Buf<'a, i64>,
}

/// A cost that is already scaled, rounded down.
#[inline(always)]
pub(super) fn whole(scaled: f64) -> i64 {
    (if scaled < MOST_COST as f64 { scaled } else { MOST_COST as f64 }) as i64
}

impl Network<'_> {
    pub fn len(&self) -> usize {
        self.clients.len()
    }

    #[inline]
    pub fn client(&self, site: u32) -> &Client {
        &self.relaxed.clients[self.clients[site as usize] as usize]
    }

    #[inline]
    pub fn legs(&self, class: usize, site: u32) -> &Legs {
        self.relaxed.legs(class, self.clients[site as usize])
    }

    /// What turns a class's distances into scaled costs.
    #[inline]
    pub fn rate(&self, class: usize) -> f64 {
        self.scale * self.relaxed.classes[class].rate
    }

    #[inline]
    pub fn arc_cost(&self, class: usize, arc: &Arc) -> i64 {
        whole(self.rate(class) * arc.distance) + self.cuts.penalty(arc.place)
    }

    /// Notes each arc's place, after the graph or the cuts have changed.
    pub fn place_arcs(&mut self) {
        for arc in self.graph.arcs.iter_mut() {
            arc.place = self.cuts.around(self.cuts.place(arc.ends[0]), self.cuts.place(arc.ends[1]));
        }
    }
}

/// The best walk through a site.
#[derive(Clone, Copy)]
pub(super) struct Through {
    pub reduced_cost: i64,
    /// Of several classes' walks, the one with the lowest rank counts.
    pub rank: f64,
    /// Its levels in the outward table and in the homeward one, and the sites on either side.
    pub levels: [usize; 2],
    pub sides: [u32; 2],
}

/// A dynamic program over walks, which may revisit a site but never turn straight back.
pub(super) trait Pricing {
    /// Finds a class's walks for the present duals, on the complete graph or on the sparse one.
    fn fill(&mut self, network: &Network<'_>, class: usize, complete: bool, meter: &mut Meter<'_>) -> Result<()>;

    /// The best of those walks through a site. `proving` asks for a rank that a proof can rest on.
    fn best(&self, network: &Network<'_>, site: u32, proving: bool, meter: &mut Meter<'_>) -> Result<Option<Through>>;

    /// Appends the walk's sites in order, for which there must be room. Returns the site's portion of the walk.
    fn trace(&self, network: &Network<'_>, site: u32, through: &Through, walk: &mut Buf<'_, u32>) -> f64;

    /// Whether ranks are shares: the ranks of a route's sites add up to no more than its reduced cost.
    fn ranks_are_shares(&self) -> bool;
}
