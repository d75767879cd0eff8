//! An undirected graph as a list for each vertex.

use std::ops::Range;

use crate::error::Result;
use crate::meter::Meter;
use crate::workspace::{Buf, Workspace};

pub(super) struct Adjacency<'w, T> {
    starts: Buf<'w, usize>,
    pub entries: Buf<'w, T>,
}

impl<'w, T: Copy + Default> Adjacency<'w, T> {
    /// `entries` gives an edge's entry in the list of its first end, and that for its second.
    pub fn new(
        vertices: usize,
        edges: &[[u32; 2]],
        entries: impl Fn(usize) -> [T; 2],
        workspace: &'w Workspace,
        meter: &mut Meter<'_>,
    ) -> Result<Self> {
        let mut starts = workspace.filled(vertices + 1, 0)?;
        edges.as_flattened().iter().for_each(|&end| starts[end as usize] += 1);
        (1..starts.len()).for_each(|vertex| starts[vertex] += starts[vertex - 1]);
        let mut lists = workspace.filled(2 * edges.len(), T::default())?;
        for (edge, ends) in edges.iter().enumerate() {
            meter.spend(20)?;
            for (&end, entry) in ends.iter().zip(entries(edge)) {
                starts[end as usize] -= 1;
                lists[starts[end as usize]] = entry;
            }
        }
        Ok(Self { starts, entries: lists })
    }

    pub fn vertices(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn places(&self, vertex: u32) -> Range<usize> {
        self.starts[vertex as usize]..self.starts[vertex as usize + 1]
    }

    #[inline]
    pub fn of(&self, vertex: u32) -> &[T] {
        &self.entries[self.places(vertex)]
    }
}
