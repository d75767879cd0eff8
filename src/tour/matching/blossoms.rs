//! Nested odd cycles and their duals.
//!
//! A *node* is a vertex or a blossom; vertices come first. Only an outermost node's dual changes, at a rate of 1, 0
//! or −1, and it is stored as of time 0. A vertex's *potential* is the sum of the duals of the nodes around it.

use super::NONE;
use crate::error::Result;
use crate::meter::Meter;
use crate::workspace::{Buf, Workspace};

/// An edge as seen from a node: the end inside it, then the other.
pub(super) type Edge = [u32; 2];

pub(super) const NO_EDGE: Edge = [NONE; 2];

pub(super) fn reversed([near, far]: Edge) -> Edge {
    [far, near]
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub dual: i64,
    /// Known only while it is outermost.
    pub mate: Edge,
    /// In a blossom: the next node round the cycle, and the edge to it.
    pub next: u32,
    pub link: Edge,
    /// One of a blossom's own nodes.
    pub child: u32,
    /// Its vertices are a run of one list.
    pub head: u32,
    pub tail: u32,
    pub size: u32,
    group: u32,
}

/// The vertices of an outermost node. A blossom takes over its largest child's group, so few vertices ever move.
#[derive(Clone, Copy)]
pub(super) struct Group {
    pub node: u32,
    pub rate: i32,
    shift: i64,
}

#[derive(Clone, Copy)]
struct Vertex {
    /// Its potential, less its group's part.
    offset: i64,
    group: u32,
    next: u32,
}

pub(super) struct Blossoms<'w> {
    pub time: i64,
    nodes: Buf<'w, Node>,
    groups: Buf<'w, Group>,
    vertices: Buf<'w, Vertex>,
    unused: Buf<'w, u32>,
}

impl std::ops::Index<u32> for Blossoms<'_> {
    type Output = Node;

    #[inline]
    fn index(&self, node: u32) -> &Node {
        &self.nodes[node as usize]
    }
}

impl std::ops::IndexMut<u32> for Blossoms<'_> {
    #[inline]
    fn index_mut(&mut self, node: u32) -> &mut Node {
        &mut self.nodes[node as usize]
    }
}

impl<'w> Blossoms<'w> {
    /// Unmatched vertices with these duals.
    pub fn new(duals: &[i64], workspace: &'w Workspace) -> Result<Self> {
        let (len, nodes) = (duals.len() as u32, (duals.len() + duals.len() / 2) as u32);
        let node = |id: u32| {
            let dual = duals.get(id as usize).copied().unwrap_or(0);
            Node { dual, mate: NO_EDGE, next: NONE, link: NO_EDGE, child: NONE, head: id, tail: id, size: 1, group: id }
        };
        let vertex = |id: u32| Vertex { offset: duals[id as usize], group: id, next: NONE };
        Ok(Self {
            time: 0,
            nodes: workspace.collect((0..nodes).map(node))?,
            groups: workspace.collect((0..len).map(|node| Group { node, rate: 0, shift: 0 }))?,
            vertices: workspace.collect((0..len).map(vertex))?,
            unused: workspace.collect((len..nodes).rev())?,
        })
    }

    /// The most nodes that there can be.
    pub fn capacity(&self) -> usize {
        self.nodes.len()
    }

    pub fn is_blossom(&self, node: u32) -> bool {
        self[node].child != NONE
    }

    /// The outermost node around a vertex.
    #[inline]
    pub fn top(&self, vertex: u32) -> u32 {
        self.groups[self.vertices[vertex as usize].group as usize].node
    }

    /// Every outermost node.
    pub fn tops(&self) -> impl Iterator<Item = u32> {
        (0..self.vertices.len() as u32)
            .filter_map(|vertex| Some(self.top(vertex)).filter(|&top| self[top].head == vertex))
    }

    /// A vertex's group, and its potential as of time 0.
    #[inline]
    pub fn state(&self, vertex: u32) -> (Group, i64) {
        let vertex = self.vertices[vertex as usize];
        let group = self.groups[vertex.group as usize];
        (group, vertex.offset + group.shift)
    }

    /// The rate of an outermost node.
    #[inline]
    pub fn rate(&self, node: u32) -> i32 {
        self.groups[self[node].group as usize].rate
    }

    pub fn set_rate(&mut self, node: u32, rate: i32) {
        let (node, time) = (&mut self.nodes[node as usize], self.time);
        let group = &mut self.groups[node.group as usize];
        let change = i64::from(group.rate - rate) * time;
        (group.rate, group.shift, node.dual) = (rate, group.shift + change, node.dual + change);
    }

    pub fn members(&self, node: u32) -> impl Iterator<Item = u32> {
        let next = |&vertex: &u32| Some(self.vertices[vertex as usize].next);
        std::iter::successors(Some(self[node].head), next).take(self[node].size as usize)
    }

    /// The cycle that a node is part of, starting with that node.
    pub fn cycle(&self, start: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(start), move |&node| Some(self[node].next).filter(|&next| next != start))
    }

    /// Makes a blossom of a linked cycle of outermost nodes at rest. It takes the mate of the first.
    pub fn shrink(&mut self, cycle: &[u32], meter: &mut Meter<'_>) -> Result<u32> {
        let blossom = self.unused.pop().expect("a laminar family of odd sets has room");
        let largest = cycle.iter().copied().max_by_key(|&node| self[node].size).unwrap_or(NONE);
        let (group, size) = (self[largest].group, cycle.iter().map(|&node| self[node].size).sum());
        for &node in cycle {
            self.regroup(node, self[node].group, group, meter)?;
            let (tail, next) = (self[node].tail, self[node].next);
            self.vertices[tail as usize].next = self[next].head;
        }
        let tail = self[cycle[cycle.len() - 1]].tail;
        self[blossom] = Node { dual: 0, child: cycle[0], tail, size, group, ..self[cycle[0]] };
        self.groups[group as usize].node = blossom;
        Ok(blossom)
    }

    /// Undoes an outermost blossom that is matched and at rest. Its nodes get their mates, and `cycle` lists them,
    /// from the one that is matched to the outside.
    pub fn expand(&mut self, blossom: u32, cycle: &mut Buf<'_, u32>, meter: &mut Meter<'_>) -> Result<()> {
        let Node { child, group, mate, .. } = self[blossom];
        cycle.clear();
        cycle.extend(self.cycle(child));
        for &node in cycle.iter() {
            let own = self[node].group;
            self.regroup(node, group, own, meter)?;
            self.groups[own as usize].node = node;
        }
        let base = self.top(mate[0]);
        cycle.clear();
        cycle.extend(self.cycle(base));
        self[base].mate = mate;
        for &[first, second] in cycle[1..].as_chunks().0 {
            let link = self[first].link;
            (self[first].mate, self[second].mate) = (link, reversed(link));
        }
        self[blossom].child = NONE;
        self.unused.push(blossom);
        Ok(())
    }

    /// Moves a node's vertices between two groups at rest, and keeps their potentials.
    fn regroup(&mut self, node: u32, from: u32, to: u32, meter: &mut Meter<'_>) -> Result<()> {
        let change = self.groups[from as usize].shift - self.groups[to as usize].shift;
        let (mut vertex, moved) = (self[node].head, if from == to { 0 } else { self[node].size });
        for _ in 0..moved {
            let entry = &mut self.vertices[vertex as usize];
            (entry.offset, entry.group, vertex) = (entry.offset + change, to, entry.next);
        }
        meter.spend(10 + 5 * moved as usize)
    }

    /// The pairs of a perfect matching.
    pub fn into_pairs<'p>(mut self, workspace: &'p Workspace, meter: &mut Meter<'_>) -> Result<Buf<'p, Edge>> {
        let len = self.vertices.len();
        let (mut pairs, mut cycle) = (workspace.with_capacity(len / 2)?, workspace.with_capacity(len)?);
        for vertex in 0..len as u32 {
            while self.top(vertex) != vertex {
                self.expand(self.top(vertex), &mut cycle, meter)?;
            }
            pairs.extend(Some(self[vertex].mate).filter(|mate| mate[0] < mate[1]));
        }
        Ok(pairs)
    }
}
