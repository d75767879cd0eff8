//! The sparse graph that the steps of the ascent walk on, and the flow of the walks along its arcs.

use super::cuts::Place;
use super::tuning::ARC_LIFE;
use crate::error::Result;
use crate::geometry::Distances;
use crate::workspace::{Buf, Workspace};

#[derive(Clone, Copy)]
pub(super) struct Arc {
    pub ends: [u32; 2],
    pub distance: f64,
    pub place: Place,
    /// The last round in which a walk took it.
    used: u32,
    /// In this step, and a running mean over the steps.
    pub flow: f32,
    pub mean_flow: f32,
}

pub(super) struct Graph<'a> {
    /// Whether an arc stands for itself alone. Otherwise it is an edge, with its lower end first.
    pub directed: bool,
    /// In the order of their ends.
    pub arcs: Buf<'a, Arc>,
    /// Where each site's arcs start.
    starts: Buf<'a, u32>,
    /// The arcs to take in when the round ends.
    wanted: Buf<'a, [u32; 2]>,
    round: u32,
}

impl<'a> Graph<'a> {
    pub fn new(sites: usize, directed: bool, workspace: &'a Workspace) -> Result<Self> {
        let (arcs, wanted) = (workspace.with_capacity(0)?, workspace.with_capacity(0)?);
        Ok(Self { directed, arcs, starts: workspace.filled(sites + 1, 0)?, wanted, round: 0 })
    }

    /// Adds flow to an arc, or asks for the arc if it is missing.
    #[inline]
    pub fn take(&mut self, from: u32, to: u32, flow: f32) -> Result<()> {
        let ends = if self.directed || from < to { [from, to] } else { [to, from] };
        let row = self.starts[ends[0] as usize] as usize..self.starts[ends[0] as usize + 1] as usize;
        match self.arcs[row].iter_mut().find(|arc| arc.ends[1] == ends[1]) {
            Some(arc) => (arc.flow, arc.used) = (arc.flow + flow, arc.used.max(self.round)),
            None => self.wanted.try_push(ends)?,
        }
        Ok(())
    }

    /// Takes in the missing arcs, and drops those that no walk took for some rounds. The first round's arcs stay.
    pub fn end_round(&mut self, distances: Distances<'_>) -> Result<()> {
        let (round, used) = (self.round, if self.round == 0 { u32::MAX } else { self.round });
        self.arcs.retain(|arc| round.saturating_sub(arc.used) < ARC_LIFE);
        self.wanted.sort_unstable();
        self.arcs.reserve(self.wanted.chunk_by(|a, b| a == b).count())?;
        self.arcs.extend(self.wanted.chunk_by(|a, b| a == b).map(|same| {
            let ends = same[0];
            Arc {
                ends,
                distance: distances.between(ends[0], ends[1]),
                place: Place::default(),
                used,
                flow: 0.0,
                mean_flow: 0.0,
            }
        }));
        self.wanted.clear();
        self.arcs.sort_unstable_by_key(|arc| arc.ends);
        self.starts.fill(0);
        self.arcs.iter().for_each(|arc| self.starts[arc.ends[0] as usize] += 1);
        self.starts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        self.round += 1;
        Ok(())
    }

    /// Lists what `inlet(from, to, arc)` makes of each arc, by the site that it enters. If `reversed`, arcs are
    /// followed backward. Site i's are at `starts[i]..starts[i + 1]`.
    pub fn list_inlets<T: Copy + Default>(
        &self,
        reversed: bool,
        starts: &mut Buf<'_, u32>,
        inlets: &mut Buf<'_, T>,
        admits: impl Fn(u32, u32) -> bool,
        inlet: impl Fn(u32, u32, &Arc) -> T,
    ) -> Result<()> {
        let each = |visit: &mut dyn FnMut(u32, u32, &Arc)| {
            for arc in self.arcs.iter() {
                let [a, b] = arc.ends;
                if (!self.directed || !reversed) && admits(a, b) {
                    visit(a, b, arc);
                }
                if (!self.directed || reversed) && admits(b, a) {
                    visit(b, a, arc);
                }
            }
        };
        starts.ensure(self.starts.len() + 1)?;
        starts.clear();
        starts.resize(self.starts.len() + 1, 0);
        each(&mut |_, to, _| starts[to as usize + 1] += 1);
        let total = starts.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        inlets.clear();
        inlets.reserve(total as usize)?;
        inlets.resize(total as usize, T::default());
        each(&mut |from, to, arc| {
            let next = &mut starts[to as usize + 1];
            inlets[*next as usize] = inlet(from, to, arc);
            *next += 1;
        });
        Ok(())
    }
}
