//! A route's price, and a change to a route that is yet to be priced.

use super::tally::Tally;
use crate::error::Result;
use crate::search::penalties::PerLimit;
use crate::search::resources::{Stop, Visit};
use crate::workspace::{Buf, Workspace};

#[derive(Clone, Copy, Default)]
pub struct Price {
    /// With what moves and imbalance add.
    pub cost: f64,
    /// The part of it that the summaries don't know, as of the last forward pass.
    pub correction: f64,
    pub duration: f64,
    /// In clients' worth. That of the load is negative where there is room.
    pub excess: PerLimit,
}

impl Price {
    #[inline(always)]
    pub fn is_over(&self) -> [bool; 4] {
        self.excess.map(|excess| excess > 0.0)
    }
}

/// A route with other stops between two of its nodes.
pub struct Draft<'w> {
    pub ends: [u32; 2],
    pub stops: Buf<'w, Stop>,
    /// To each of the stops, and to the second end.
    pub travel: Buf<'w, f64>,
    pub tally: Tally,
    pub warp: f64,
    /// A route's nodes, for the forward pass.
    pub ids: Buf<'w, u32>,
    pub visits: Buf<'w, Visit>,
}

impl<'w> Draft<'w> {
    pub fn new(workspace: &'w Workspace) -> Result<Self> {
        let stops = workspace.with_capacity(0)?;
        let (travel, ids) = (workspace.with_capacity(0)?, workspace.with_capacity(0)?);
        let visits = workspace.with_capacity(0)?;
        Ok(Self { ends: [0; 2], stops, travel, tally: Tally::default(), warp: 0.0, ids, visits })
    }

    /// For routes of up to this many stops.
    pub fn reset(&mut self, stops: usize, has_rides: bool) -> Result<()> {
        self.visits.ensure(if has_rides { stops } else { 0 })?;
        self.stops.ensure(stops)?;
        self.travel.ensure(stops + 1)?;
        self.ids.ensure(stops)
    }
}
