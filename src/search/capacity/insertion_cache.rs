//! A single-precision copy of the routes, laid out to price the places beside four neighbours at once.
//!
//! It only chooses a place. The links then book the exact cost.

use std::hint::select_unpredictable;

use super::node::{LoadSlack, Neighbour, Node};
use crate::error::Result;
use crate::geometry::Matrix;
use crate::search::frame::{Frame, WHOLE};
use crate::search::lanes::Lanes;
use crate::search::slab::Slab;
use crate::workspace::Workspace;

/// What lies before a node and after it.
#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
struct CachedArcs {
    points: [[f32; 2]; 2],
    arcs: [f32; 2],
    own: [f32; 2],
}

pub(super) struct InsertionCache<'w> {
    /// With none, the copy is kept but means nothing.
    frame: Option<Frame>,
    nodes: Slab<'w, CachedArcs>,
    /// Each route's [`LoadSlack`]: its room and its slope.
    slacks: Slab<'w, [f32; 2]>,
}

impl<'w> InsertionCache<'w> {
    #[allow(unsafe_code, reason = "a step indexes these arrays hundreds of times")]
    pub fn new(workspace: &'w Workspace) -> Result<Self> {
        // SAFETY: `reset` sizes the arrays for the same nodes and slots as the linked routes that index them.
        Ok(unsafe { Self { frame: None, nodes: Slab::new(workspace)?, slacks: Slab::new(workspace)? } })
    }

    /// Holds these nodes with no arcs, and `slots` routes with no room.
    pub fn reset(&mut self, frame: Option<Frame>, nodes: &[Node], slots: usize) -> Result<()> {
        self.frame = frame;
        self.nodes.reset(nodes.len(), CachedArcs::default())?;
        nodes.iter().zip(0..).for_each(|(node, index)| self.place(index, node));
        self.slacks.reset(slots, [f32::NEG_INFINITY, 0.0])
    }

    #[inline(always)]
    pub fn is_usable(&self) -> bool {
        self.frame.is_some()
    }

    /// Moves a node. Its arcs must then be joined again.
    pub fn place(&mut self, index: u32, node: &Node) {
        self.nodes[index].own = self.frame.as_ref().map_or([0.0; 2], |frame| frame.project(&node.point));
    }

    #[inline(always)]
    pub fn join(&mut self, from: u32, to: u32, cost: f64) {
        let nodes = &mut self.nodes;
        (nodes[from].points[1], nodes[from].arcs[1]) = (nodes[to].own, cost as f32);
        (nodes[to].points[0], nodes[to].arcs[0]) = (nodes[from].own, cost as f32);
    }

    #[inline(always)]
    pub fn set_slack(&mut self, route: u32, slack: LoadSlack) {
        self.slacks[route] = [slack.room as f32, slack.slope as f32];
    }

    /// Whether the copy holds this arc, on a route with this slack.
    #[cfg(debug_assertions)]
    pub fn holds(&self, [from, to]: [u32; 2], cost: f64, route: u32, slack: LoadSlack) -> bool {
        let (from, to) = (self.nodes[from], self.nodes[to]);
        (from.points[1], to.points[0], [from.arcs[1], to.arcs[0]]) == (to.own, from.own, [cost as f32; 2])
            && self.slacks[route] == [slack.room as f32, slack.slope as f32]
    }

    /// The least cost of putting a client beside one of its neighbours, with the penalty for overload at `weight`
    /// and `curvature`. Also that neighbour, and whether the client comes after it.
    #[inline(always)]
    pub fn cheapest(
        &self,
        client: u32,
        neighbours: &[Neighbour],
        route_of: &Slab<'_, u32>,
        [demand, weight, curvature]: [f64; 3],
    ) -> (f64, u32, bool) {
        let shift = Lanes::splat(self.frame.as_ref().map_or(0.0, |frame| frame.shift));
        let own = Lanes::pairs(&self.nodes[client].own, &self.nodes[client].own);
        let squares = |cached: &CachedArcs| {
            let offsets = Lanes::pairs(&cached.points[0], &cached.points[1]) - own;
            offsets * offsets
        };
        self.least::<true>(neighbours, route_of, [demand, weight, curvature], |a, b| {
            let [x, y] = squares(a).unzip(squares(b));
            ((x + y).sqrt() + shift) - shift
        })
    }

    /// As [`Self::cheapest`], where the costs come from a matrix.
    #[inline(always)]
    pub fn cheapest_in_matrix(
        &self,
        matrix: &Matrix<'_>,
        client: u32,
        neighbours: &[Neighbour],
        route_of: &Slab<'_, u32>,
        load: [f64; 3],
    ) -> (f64, u32, bool) {
        let Matrix { values, size, symmetric, .. } = *matrix;
        let row = |place: [f32; 2]| place[0].to_bits() as usize;
        let own = row(self.nodes[client].own);
        let (outward, inward) = (&values[own * size..][..size], &values[own..]);
        if symmetric {
            self.least::<true>(neighbours, route_of, load, |a, b| {
                let to = |place| outward[row(place)];
                Lanes::narrowed([to(a.points[0]), to(a.points[1]), to(b.points[0]), to(b.points[1])])
            })
        } else {
            self.least::<false>(neighbours, route_of, load, |a, b| {
                let via = |from, to| inward[row(from) * size] + outward[row(to)];
                Lanes::narrowed([
                    via(a.points[0], a.own),
                    via(a.own, a.points[1]),
                    via(b.points[0], b.own),
                    via(b.own, b.points[1]),
                ])
            })
        }
    }

    /// `new_arcs` prices the arcs that the client would get before and after each of two neighbours. With `LISTED`, it
    /// leaves out those to the neighbours themselves, whose costs are in the list.
    #[inline(always)]
    fn least<const LISTED: bool>(
        &self,
        neighbours: &[Neighbour],
        route_of: &Slab<'_, u32>,
        [demand, weight, curvature]: [f64; 3],
        new_arcs: impl Fn(&CachedArcs, &CachedArcs) -> Lanes,
    ) -> (f64, u32, bool) {
        let spacing = Lanes::splat(self.frame.as_ref().map_or(0.0, |frame| frame.spacing));
        let (demand, weight) = (Lanes::splat(demand as f32), Lanes::splat(weight as f32));
        let curvature = Lanes::splat(curvature as f32);
        let (zero, one) = (Lanes::splat(0.0), Lanes::splat(1.0));
        // A place is numbered twice its neighbour's rank, and one more if it lies after.
        // Counted from `WHOLE`, that number is a float's lowest bits.
        let mut places = Lanes::new([WHOLE, WHOLE + 2.0, WHOLE + 4.0, WHOLE + 6.0]);
        let (mut least, mut chosen) = (Lanes::splat(f32::INFINITY), zero);
        for four in neighbours.as_chunks::<4>().0 {
            let stretches = |a: Neighbour, b: Neighbour| {
                let (a, b) = (&self.nodes[a.node], &self.nodes[b.node]);
                new_arcs(a, b) - Lanes::pairs(&a.arcs, &b.arcs)
            };
            let slacks = |a: Neighbour, b: Neighbour| {
                Lanes::pairs(&self.slacks[route_of[a.node]], &self.slacks[route_of[b.node]])
            };
            let [before, after] = stretches(four[0], four[1]).unzip(stretches(four[2], four[3]));
            let [room, slope] = slacks(four[0], four[1]).unzip(slacks(four[2], four[3]));
            // An infinite excess must not meet a curvature of 0. An infinite weight may meet no excess, which counts 0.
            let excess = (demand - room).max(zero);
            let penalty = ((weight + slope + curvature * excess.min(demand)) * excess).max(zero);
            let listed = Lanes::new([four[0].cost, four[1].cost, four[2].cost, four[3].cost]);
            let costs = if LISTED { listed * spacing + penalty } else { penalty } + before.min(after);
            chosen = chosen.max((places + one.where_less(after, before)).where_less(costs, least));
            least = costs.min(least);
            places = places + Lanes::splat(8.0);
        }
        let (least, chosen) = (least.values(), chosen.values());
        let cheaper = |a: (f32, usize), b: (f32, usize)| {
            (if b.0 < a.0 { b.0 } else { a.0 }, select_unpredictable(b.0 < a.0, b.1, a.1))
        };
        let lane = |lane: usize| (least[lane], chosen[lane].to_bits() as usize % 256);
        let (cost, place) = cheaper(cheaper(lane(0), lane(1)), cheaper(lane(2), lane(3)));
        (cost.into(), neighbours[place / 2].node, place % 2 == 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Distances, Kernel, Packed, Rounding, with_kernel};
    use crate::model::{Instance, Problem};
    use crate::rng::Rng;

    /// Points with and without rounding, and matrices that are symmetric or not. Each has 23 clients.
    fn problem(rng: &mut Rng) -> Problem<'static> {
        let (kind, coords) = (rng.below(4), [(); 48].map(|()| 1e9 + rng.below(100) as f64));
        if kind < 2 {
            let mut problem = Problem::from_points(2, &coords[2..], &coords[..2]).unwrap();
            problem.rules.rounding = [Rounding::None, Rounding::Nearest][kind];
            return problem;
        }
        let drawn = [(); 24 * 24].map(|()| 100.0 * rng.unit());
        let mirrored = |i: usize| drawn[if kind == 2 { i.min(i % 24 * 24 + i / 24) } else { i }];
        Problem::from_matrix(1, &(0..24 * 24).map(mirrored).collect::<Vec<_>>()).unwrap()
    }

    /// Nodes 0 to 21 make one path, each with a route's slack of its own, and node 22 is to go beside 1 to 20.
    #[test]
    #[allow(unsafe_code, reason = "the cache reads a slab")]
    fn the_place_is_the_cheapest_in_double_precision() {
        let workspace = Workspace::default();
        for seed in 0..500 {
            let mut rng = Rng::new(seed);
            let problem = problem(&mut rng);
            let instance = Instance::new(&problem, &workspace).unwrap();
            let distances = instance.distances();
            let cost = |a: u32, b: u32| distances.between(a, b);
            let node =
                |id| Node { point: with_kernel!(distances, |kernel| kernel.point(id).pack()), ..Node::default() };
            let mut cache = InsertionCache::new(&workspace).unwrap();
            cache.reset(Frame::of(&instance, [1.0; 2], 1.0), &(0..23).map(node).collect::<Vec<_>>(), 21).unwrap();
            // SAFETY: only the nodes 0 to 20 are looked up.
            let mut route_of = unsafe { Slab::new(&workspace) }.unwrap();
            route_of.reset(21, 0).unwrap();
            let rooms = [f64::NEG_INFINITY, 0.0, 2.5, 3.0, 7.0];
            let slacks = [(); 21].map(|()| LoadSlack { room: rooms[rng.below(5)], slope: rng.unit() });
            for node in 0..21 {
                route_of[node] = node;
                cache.join(node, node + 1, cost(node, node + 1));
                cache.set_slack(node, slacks[node as usize]);
            }
            let load = [3.0, 2.0, 0.5 * rng.below(2) as f64];
            let exact = |node: u32, after: bool| {
                let (from, slack) = (if after { node } else { node - 1 }, slacks[node as usize]);
                let excess = (3.0 - slack.room).clamp(0.0, 1e9);
                cost(from, 22) + cost(22, from + 1) - cost(from, from + 1)
                    + (2.0 + slack.slope + load[2] * excess) * excess
            };
            let neighbours: Vec<Neighbour> =
                (1..21).map(|node| Neighbour { node, cost: cost(22, node) as f32 }).collect();
            let (found, node, after) = match distances {
                Distances::Points(_) => cache.cheapest(22, &neighbours, &route_of, load),
                Distances::Matrix(matrix) => cache.cheapest_in_matrix(&matrix, 22, &neighbours, &route_of, load),
            };
            let least = (2..42).map(|place| exact(place / 2, place % 2 == 1)).fold(f64::INFINITY, f64::min);
            assert!((found - least).abs() < 1e-4 && exact(node, after) < least + 1e-4, "seed {seed}");
        }
    }
}
