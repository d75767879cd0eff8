//! A list of paths through the network: whole routes from the depot to the depot, or single arcs.

use crate::error::Result;
use crate::workspace::{Buf, Workspace};

#[derive(Clone, Copy)]
pub struct Path<'a> {
    pub class: usize,
    pub nodes: &'a [u32],
    /// What it costs beyond its arcs: waiting and overtime.
    pub extra: f64,
}

impl<'a> Path<'a> {
    #[inline]
    pub fn arcs(&self) -> impl Iterator<Item = (usize, usize)> + 'a {
        self.nodes.windows(2).map(|pair| (pair[0] as usize, pair[1] as usize))
    }

    /// A route's nodes without the depot.
    #[inline]
    pub fn clients(&self) -> &'a [u32] {
        &self.nodes[1..self.nodes.len() - 1]
    }
}

#[derive(Clone, Copy)]
struct Head {
    class: u32,
    end: u32,
    extra: f64,
}

pub struct Paths<'w> {
    nodes: Buf<'w, u32>,
    heads: Buf<'w, Head>,
}

impl<'w> Paths<'w> {
    pub fn new(workspace: &'w Workspace) -> Result<Self> {
        Ok(Self { nodes: workspace.with_capacity(0)?, heads: workspace.with_capacity(0)? })
    }

    pub fn len(&self) -> usize {
        self.heads.len()
    }

    pub fn clear(&mut self) {
        self.nodes.clear();
        self.heads.clear();
    }

    pub fn push(&mut self, path: Path<'_>) -> Result<()> {
        self.nodes.reserve(path.nodes.len())?;
        self.nodes.extend_from_slice(path.nodes);
        self.heads.try_push(Head { class: path.class as u32, end: self.nodes.len() as u32, extra: path.extra })
    }

    #[inline]
    pub fn get(&self, index: usize) -> Path<'_> {
        let (start, head) = (if index == 0 { 0 } else { self.heads[index - 1].end }, self.heads[index]);
        Path { class: head.class as usize, nodes: &self.nodes[start as usize..head.end as usize], extra: head.extra }
    }

    pub fn iter(&self) -> impl Iterator<Item = Path<'_>> {
        (0..self.len()).map(|index| self.get(index))
    }
}
