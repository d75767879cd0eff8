//! Edmonds' blossom algorithm on a sparse graph, driven by events.
//!
//! Every unmatched node roots an alternating tree, and all trees grow on one clock: the duals of their *even* nodes
//! rise and those of their *odd* nodes fall. An event is an edge that turns tight or an odd blossom whose dual reaches
//! 0. For every edge that is closing, one of its ends is due in the queue no later than the edge.

use super::NONE;
use super::blossoms::{Blossoms, Edge, NO_EDGE, reversed};
use super::queue::Queue;
use crate::error::Result;
use crate::meter::Meter;
use crate::tour::adjacency::Adjacency;
use crate::workspace::{Buf, Workspace};

/// For each vertex, the other ends and the weights of its edges.
type Graph<'w> = Adjacency<'w, (u32, i64)>;

const EVEN: i32 = 1;
const ODD: i32 = -1;

/// A cheapest perfect matching, which the graph must have. Weights are multiples of 4.
pub(super) fn match_all<'w>(
    graph: &Graph<'_>,
    workspace: &'w Workspace,
    meter: &mut Meter<'_>,
) -> Result<Blossoms<'w>> {
    let blossoms = greedy_start(graph, workspace, meter)?;
    let (vertices, nodes) = (graph.vertices(), blossoms.capacity());
    let alone = |id| Member { tree: NONE, entry: NO_EDGE, ring: [id; 2], marked: false };
    let mut forest = Forest {
        graph,
        blossoms,
        members: workspace.collect((0..(nodes + vertices) as u32).map(alone))?,
        queue: Queue::new(nodes, workspace)?,
        trees: 0,
        cycle: workspace.with_capacity(vertices + 1)?,
        quickened: workspace.with_capacity(vertices)?,
    };
    forest.run(meter)?;
    Ok(forest.blossoms)
}

/// Even duals under which every vertex has a tight edge, and a matching of such edges. As all roots then share one
/// parity, an edge between even nodes closes at a whole time.
fn greedy_start<'w>(graph: &Graph<'_>, workspace: &'w Workspace, meter: &mut Meter<'_>) -> Result<Blossoms<'w>> {
    let vertices = 0..graph.vertices() as u32;
    let half_lightest = |vertex| graph.of(vertex).iter().map(|edge| edge.1 / 2).min().unwrap_or(0);
    let mut duals = workspace.collect(vertices.clone().map(half_lightest))?;
    let mut mates = workspace.filled(duals.len(), NONE)?;
    for vertex in vertices.clone() {
        meter.spend(5 * graph.of(vertex).len())?;
        let room =
            |&(other, weight): &(u32, i64)| (weight - duals[other as usize], mates[other as usize] != NONE, other);
        let tightest = graph.of(vertex).iter().map(room).min().filter(|_| mates[vertex as usize] == NONE);
        if let Some((room, taken, other)) = tightest {
            duals[vertex as usize] = room;
            if !taken {
                (mates[vertex as usize], mates[other as usize]) = (other, vertex);
            }
        }
    }
    let mut blossoms = Blossoms::new(&duals, workspace)?;
    for (vertex, &mate) in vertices.zip(mates.iter()).filter(|pair| *pair.1 != NONE) {
        blossoms[vertex].mate = [vertex, mate];
    }
    Ok(blossoms)
}

/// An outermost node's part in a tree.
#[derive(Clone, Copy)]
struct Member {
    /// The entry, past the nodes' own, that anchors the ring of the tree's nodes.
    tree: u32,
    /// For an odd node, the edge to its parent.
    entry: Edge,
    ring: [u32; 2],
    marked: bool,
}

struct Forest<'a, 'w> {
    graph: &'a Graph<'a>,
    blossoms: Blossoms<'w>,
    members: Buf<'w, Member>,
    queue: Queue<'w>,
    trees: usize,
    cycle: Buf<'w, u32>,
    /// Nodes whose rate rose in this event, so that their edges may close sooner.
    quickened: Buf<'w, u32>,
}

impl Forest<'_, '_> {
    fn run(&mut self, meter: &mut Meter<'_>) -> Result<()> {
        for vertex in 0..self.graph.vertices() as u32 {
            if self.blossoms[vertex].mate == NO_EDGE {
                self.enter_even(vertex, self.blossoms.capacity() as u32 + vertex);
                self.trees += 1;
            }
        }
        while self.trees > 0 {
            while let Some(node) = self.quickened.pop() {
                for vertex in self.blossoms.members(node) {
                    meter.spend(10 + 4 * self.graph.of(vertex).len())?;
                    if let Some((time, _)) = self.next_tight(vertex) {
                        self.queue.wake(vertex, time);
                    }
                }
            }
            let (time, item) = self.queue.pop().expect("the graph has a perfect matching");
            self.blossoms.time = time;
            if (item as usize) < self.graph.vertices() {
                self.wake_vertex(item, meter)?;
            } else if self.members[item as usize].tree != NONE && self.blossoms.rate(item) == ODD {
                match self.blossoms[item].dual {
                    due if due > time => self.queue.wake(item, due),
                    _ => self.expand(item, meter)?,
                }
            }
        }
        Ok(())
    }

    /// When the first of a vertex's edges turns tight, and its other end. An even end is preferred.
    #[inline]
    fn next_tight(&self, vertex: u32) -> Option<(i64, u32)> {
        let (own, potential) = self.blossoms.state(vertex);
        let mut first = (i64::MAX, NONE);
        for &(other, weight) in if own.rate == ODD { &[] } else { self.graph.of(vertex) } {
            let (group, other_potential) = self.blossoms.state(other);
            let closing = own.rate + group.rate;
            let slack = weight - potential - other_potential;
            // Twice the time, and 1 more for an end at rest.
            let key = if closing == 2 { slack } else { 2 * slack + 1 };
            if closing > 0 && group.node != own.node && key < first.0 {
                first = (key, other);
            }
        }
        (first.1 != NONE).then_some((first.0 >> 1, first.1))
    }

    fn wake_vertex(&mut self, vertex: u32, meter: &mut Meter<'_>) -> Result<()> {
        meter.spend(100 + 4 * self.graph.of(vertex).len())?;
        let Some((time, other)) = self.next_tight(vertex) else { return Ok(()) };
        debug_assert!(time >= self.blossoms.time);
        if time > self.blossoms.time {
            self.queue.wake(vertex, time);
            return Ok(());
        }
        let edge = [vertex, other];
        match edge.map(|end| self.members[self.blossoms.top(end) as usize].tree) {
            [NONE, tree] => self.grow(edge, tree),
            [tree, NONE] => self.grow(reversed(edge), tree),
            [tree, other_tree] if tree == other_tree => self.shrink(edge, tree, meter)?,
            [tree, other_tree] => {
                self.augment(edge, tree);
                self.augment(reversed(edge), other_tree);
            }
        }
        if let Some((time, _)) = self.next_tight(vertex) {
            self.queue.wake(vertex, time);
        }
        Ok(())
    }

    fn enter(&mut self, node: u32, tree: u32, rate: i32) {
        let after = std::mem::replace(&mut self.members[tree as usize].ring[1], node);
        self.members[after as usize].ring[0] = node;
        let member = &mut self.members[node as usize];
        (member.tree, member.ring) = (tree, [tree, after]);
        self.blossoms.set_rate(node, rate);
    }

    fn enter_even(&mut self, node: u32, tree: u32) {
        self.enter(node, tree, EVEN);
        self.quickened.push(node);
    }

    fn enter_odd(&mut self, node: u32, tree: u32, entry: Edge) {
        self.enter(node, tree, ODD);
        self.members[node as usize].entry = entry;
        if self.blossoms.is_blossom(node) {
            self.queue.wake(node, self.blossoms[node].dual);
        }
    }

    /// Brings a node to rest, outside any tree.
    fn leave(&mut self, node: u32) {
        if self.blossoms.rate(node) == ODD {
            self.quickened.push(node);
        }
        let [before, after] = self.members[node as usize].ring;
        self.members[before as usize].ring[1] = after;
        self.members[after as usize].ring[0] = before;
        self.members[node as usize].tree = NONE;
        self.blossoms.set_rate(node, 0);
    }

    /// The edge from a node of a tree to its parent, and that parent. A root has none.
    fn parent(&self, node: u32) -> Option<(Edge, u32)> {
        let edge =
            if self.blossoms.rate(node) == ODD { self.members[node as usize].entry } else { self.blossoms[node].mate };
        (edge != NO_EDGE).then(|| (edge, self.blossoms.top(edge[1])))
    }

    /// Hangs a matched pair on a tree, by an edge from one of them.
    fn grow(&mut self, edge: Edge, tree: u32) {
        let node = self.blossoms.top(edge[0]);
        self.enter_odd(node, tree, edge);
        self.enter_even(self.blossoms.top(self.blossoms[node].mate[1]), tree);
    }

    /// Matches an even node by `edge`, flips the path to its root, and takes its tree apart.
    fn augment(&mut self, mut edge: Edge, tree: u32) {
        loop {
            let even = self.blossoms.top(edge[0]);
            let parent = self.parent(even);
            self.blossoms[even].mate = edge;
            let Some((_, odd)) = parent else { break };
            self.blossoms[odd].mate = self.members[odd as usize].entry;
            edge = reversed(self.blossoms[odd].mate);
        }
        while self.members[tree as usize].ring[1] != tree {
            self.leave(self.members[tree as usize].ring[1]);
        }
        self.trees -= 1;
    }

    /// Where the paths from two nodes to their root meet. They climb in turn, so the work goes by the cycle's length.
    fn meeting(&mut self, mut climbers: [u32; 2]) -> u32 {
        self.cycle.clear();
        while climbers[0] == NONE || !self.members[climbers[0] as usize].marked {
            let node = climbers[0];
            if node != NONE {
                self.members[node as usize].marked = true;
                self.cycle.push(node);
            }
            let next = if node == NONE { None } else { self.parent(node) };
            climbers = [climbers[1], next.map_or(NONE, |parent| parent.1)];
        }
        self.cycle.iter().for_each(|&node| self.members[node as usize].marked = false);
        climbers[0]
    }

    /// Makes a blossom of the cycle that an edge between two even nodes closes.
    fn shrink(&mut self, edge: Edge, tree: u32, meter: &mut Meter<'_>) -> Result<()> {
        let ends = edge.map(|end| self.blossoms.top(end));
        let base = self.meeting(ends);
        // The cycle runs from the base down to one end, over the edge, and up from the other.
        (self.blossoms[ends[0]].next, self.blossoms[ends[0]].link) = (ends[1], edge);
        for (mut node, downward) in ends.into_iter().zip([true, false]) {
            while let Some((edge, parent)) = self.parent(node).filter(|_| node != base) {
                let (from, to, link) = if downward { (parent, node, reversed(edge)) } else { (node, parent, edge) };
                (self.blossoms[from].next, self.blossoms[from].link) = (to, link);
                node = parent;
            }
        }
        self.cycle.clear();
        self.cycle.extend(self.blossoms.cycle(base));
        (0..self.cycle.len()).for_each(|place| self.leave(self.cycle[place]));
        let blossom = self.blossoms.shrink(&self.cycle, meter)?;
        self.enter(blossom, tree, EVEN);
        Ok(())
    }

    /// Opens an odd blossom. The way round its cycle that has an even length stays in the tree.
    fn expand(&mut self, blossom: u32, meter: &mut Meter<'_>) -> Result<()> {
        let Member { tree, mut entry, .. } = self.members[blossom as usize];
        self.leave(blossom);
        self.quickened.pop();
        self.blossoms.expand(blossom, &mut self.cycle, meter)?;
        let (len, entered) = (self.cycle.len(), self.blossoms.top(entry[0]));
        let mut place = self.cycle.iter().position(|&node| node == entered).expect("the entry is in the blossom");
        let forward = place % 2 == 1;
        while place != 0 {
            let (even, next) = if forward { (place + 1, (place + 2) % len) } else { (place - 1, place - 2) };
            self.enter_odd(self.cycle[place], tree, entry);
            self.enter_even(self.cycle[even], tree);
            entry = if forward {
                reversed(self.blossoms[self.cycle[even]].link)
            } else {
                self.blossoms[self.cycle[next]].link
            };
            place = next;
        }
        self.enter_odd(self.cycle[0], tree, entry);
        self.quickened.extend(self.cycle.iter().copied().filter(|&node| self.members[node as usize].tree == NONE));
        Ok(())
    }
}
