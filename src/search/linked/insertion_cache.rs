//! A single-precision copy of the routes, laid out to price four places at once.
//!
//! It only chooses a place. The links then book the exact cost.

use super::arcs::{Arcs, Lookup};
use super::node::{LoadSlack, Node};
use crate::error::Result;
use crate::search::frame::Frame;
use crate::search::lanes::{Lanes, Least};
use crate::search::part::Neighbour;
use crate::search::slab::Slab;
use crate::workspace::Workspace;

/// The places of the node before, of the node itself and of the node after, and the costs of the arcs between them.
#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
struct CachedArcs {
    places: [[f32; 2]; 3],
    arcs: [f32; 2],
}

/// The arc before a node, or the one after it.
#[derive(Clone, Copy)]
pub struct Side {
    pub node: u32,
    pub is_after: bool,
}

pub(super) struct InsertionCache<'w> {
    /// With none, the copy is kept but means nothing.
    frame: Option<Frame>,
    nodes: Slab<'w, CachedArcs>,
    /// Each route's [`LoadSlack`]: its room and its slope.
    slacks: Slab<'w, [f32; 2]>,
}

impl<'w> InsertionCache<'w> {
    pub fn new(workspace: &'w Workspace) -> Result<Self> {
        Ok(Self { frame: None, nodes: Slab::new(workspace)?, slacks: Slab::new(workspace)? })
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
        self.nodes[index].places[1] = self.frame.as_ref().map_or([0.0; 2], |frame| frame.project(&node.point));
    }

    #[inline(always)]
    pub fn join(&mut self, from: u32, to: u32, cost: f64) {
        let nodes = &mut self.nodes;
        (nodes[from].places[2], nodes[from].arcs[1]) = (nodes[to].places[1], cost as f32);
        (nodes[to].places[0], nodes[to].arcs[0]) = (nodes[from].places[1], cost as f32);
    }

    #[inline(always)]
    pub fn set_slack(&mut self, route: u32, slack: LoadSlack) {
        self.slacks[route] = [slack.room as f32, slack.slope as f32];
    }

    /// Whether the copy holds this arc, on a route with this slack.
    #[cfg(debug_assertions)]
    pub fn holds(&self, [from, to]: [u32; 2], cost: f64, route: u32, slack: LoadSlack) -> bool {
        let (from, to) = (self.nodes[from], self.nodes[to]);
        (&from.places[1..], [from.arcs[1], to.arcs[0]]) == (&to.places[..2], [cost as f32; 2])
            && self.slacks[route] == [slack.room as f32, slack.slope as f32]
    }

    /// The distances from `own` to four places.
    #[inline(always)]
    fn distances(&self, own: &[f32; 2], places: [&[f32; 2]; 4]) -> Lanes {
        let (own, shift) = (Lanes::pairs(own, own), Lanes::splat(self.frame.as_ref().map_or(0.0, |frame| frame.shift)));
        let (a, b) = (Lanes::pairs(places[0], places[1]) - own, Lanes::pairs(places[2], places[3]) - own);
        let [x, y] = (a * a).unzip(b * b);
        ((x + y).sqrt() + shift) - shift
    }

    /// The penalties for overload on the routes of four nodes.
    #[inline(always)]
    fn penalties(&self, nodes: [u32; 4], route_of: &Slab<'_, u32>, load: [f64; 3]) -> Lanes {
        let [demand, weight, curvature] = [load[0] as f32, load[1] as f32, load[2] as f32];
        let (demand, zero) = (Lanes::splat(demand), Lanes::splat(0.0));
        let slack = |lane: usize| &self.slacks[route_of[nodes[lane]]];
        let [room, slope] = Lanes::pairs(slack(0), slack(1)).unzip(Lanes::pairs(slack(2), slack(3)));
        // An infinite excess must not meet a curvature of 0. An infinite weight may meet no excess, which counts 0.
        let excess = (demand - room).max(zero);
        ((Lanes::splat(weight) + slope + Lanes::splat(curvature) * excess.min(demand)) * excess).max(zero)
    }

    /// The least cost of putting a client beside one of its neighbours, and where. `load` is its demand, and the weight
    /// and the curvature of the penalty for overload.
    #[inline(always)]
    pub fn beside(
        &self,
        arcs: impl Arcs,
        client: u32,
        neighbours: &[Neighbour],
        route_of: &Slab<'_, u32>,
        load: [f64; 3],
    ) -> (f64, Side) {
        let (own, spacing) = (self.nodes[client].places[1], self.frame.as_ref().map_or(0.0, |frame| frame.spacing));
        let mut least = Least::new(2);
        for four in neighbours.as_chunks::<4>().0 {
            let nodes = [four[0].node, four[1].node, four[2].node, four[3].node];
            let [a, b, c, d] =
                [&self.nodes[nodes[0]], &self.nodes[nodes[1]], &self.nodes[nodes[2]], &self.nodes[nodes[3]]];
            let places = |at: usize| [&a.places[at], &b.places[at], &c.places[at], &d.places[at]];
            // The list has the arcs out to the neighbours themselves.
            let listed = Lanes::new([four[0].cost, four[1].cost, four[2].cost, four[3].cost]) * Lanes::splat(spacing);
            let [before, after] = match arcs.lookup() {
                None => [self.distances(&own, places(0)) + listed, listed + self.distances(&own, places(2))],
                Some(lookup) => {
                    let inward = |at: usize| gather(places(at), |from| lookup.inward(own, from));
                    let back = if arcs.is_symmetric() { listed } else { inward(1) };
                    [inward(0) + listed, back + gather(places(2), |to| lookup.outward(own, to))]
                }
            };
            let [old_before, old_after] = Lanes::pairs(&a.arcs, &b.arcs).unzip(Lanes::pairs(&c.arcs, &d.arcs));
            let (before, after) = (before - old_before, after - old_after);
            let costs = self.penalties(nodes, route_of, load) + before.min(after);
            least.offer(costs, Lanes::splat(1.0).where_less(after, before));
        }
        let (cost, place) = least.get();
        (cost, Side { node: neighbours[place / 2].node, is_after: place % 2 == 1 })
    }

    /// The same for the places on some arcs, which are a multiple of four.
    #[inline(always)]
    pub fn on(
        &self,
        arcs: impl Arcs,
        client: u32,
        sides: &[Side],
        route_of: &Slab<'_, u32>,
        load: [f64; 3],
    ) -> (f64, Side) {
        let (own, mut least) = (self.nodes[client].places[1], Least::new(1));
        for four in sides.as_chunks::<4>().0 {
            let nodes = [four[0].node, four[1].node, four[2].node, four[3].node];
            let place =
                |lane: usize, end: usize| &self.nodes[nodes[lane]].places[usize::from(four[lane].is_after) + end];
            let ends = |end: usize| [place(0, end), place(1, end), place(2, end), place(3, end)];
            let new = match arcs.lookup() {
                None => self.distances(&own, ends(0)) + self.distances(&own, ends(1)),
                Some(lookup) => {
                    gather(ends(0), |from| lookup.inward(own, from)) + gather(ends(1), |to| lookup.outward(own, to))
                }
            };
            let old = |lane: usize| self.nodes[nodes[lane]].arcs[usize::from(four[lane].is_after)];
            let detours = new - Lanes::new([old(0), old(1), old(2), old(3)]);
            least.offer(self.penalties(nodes, route_of, load) + detours, Lanes::splat(0.0));
        }
        let (cost, place) = least.get();
        (cost, sides[place])
    }
}

#[inline(always)]
fn gather([a, b, c, d]: [&[f32; 2]; 4], cost: impl Fn([f32; 2]) -> f32) -> Lanes {
    Lanes::new([cost(*a), cost(*b), cost(*c), cost(*d)])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::geometry::{Distances, Rounding, with_kernel};
    use crate::model::{Instance, Problem};
    use crate::rng::Rng;
    use crate::search::linked::arcs::Specialised;
    use crate::search::linked::narrow_matrix::NarrowMatrix;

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
    fn check(instance: &Instance<'_>, arcs: impl Arcs, rng: &mut Rng) {
        let (workspace, cost) = (Workspace::default(), |a: u32, b: u32| instance.distances().between(a, b));
        let (mut cache, nodes) = (InsertionCache::new(&workspace).unwrap(), (0..23).map(|id| arcs.depot(id)));
        cache.reset(Frame::of(instance, [1.0; 2], 1.0), &nodes.collect::<Vec<_>>(), 21).unwrap();
        let mut route_of = Slab::new(&workspace).unwrap();
        route_of.reset(21, 0).unwrap();
        let rooms = [f64::NEG_INFINITY, 0.0, 2.5, 3.0, 7.0];
        let slacks = [(); 21].map(|()| LoadSlack { room: rooms[rng.below(5)], slope: rng.unit() });
        for node in 0..21 {
            route_of[node] = node;
            cache.join(node, node + 1, cost(node, node + 1));
            cache.set_slack(node, slacks[node as usize]);
        }
        let load = [3.0, 2.0, 0.5 * rng.below(2) as f64];
        let exact = |Side { node, is_after }: Side| {
            let (from, slack) = (if is_after { node } else { node - 1 }, slacks[node as usize]);
            let excess = (3.0 - slack.room).clamp(0.0, 1e9);
            cost(from, 22) + cost(22, from + 1) - cost(from, from + 1) + (2.0 + slack.slope + load[2] * excess) * excess
        };
        let neighbours: Vec<Neighbour> = (1..21).map(|node| Neighbour { node, cost: cost(22, node) as f32 }).collect();
        let both: Vec<Side> = (2..42).map(|place| Side { node: place / 2, is_after: place % 2 == 1 }).collect();
        let some: Vec<Side> = (0..12).map(|_| both[rng.below(40)]).collect();
        let results =
            [cache.beside(arcs, 22, &neighbours, &route_of, load), cache.on(arcs, 22, &some, &route_of, load)];
        for ((found, side), sides) in results.into_iter().zip([both, some]) {
            let least = sides.into_iter().map(exact).fold(f64::INFINITY, f64::min);
            assert!((found - least).abs() < 1e-4 && exact(side) < least + 1e-4, "{found} for {least}");
        }
    }

    #[test]
    fn the_place_is_the_cheapest_in_double_precision() {
        let (workspace, mut rng) = (Workspace::default(), Rng::new(1));
        for _ in 0..500 {
            let problem = problem(&mut rng);
            let instance = Instance::new(&problem, &workspace).unwrap();
            with_kernel!(instance.distances(), |kernel| check(&instance, Specialised::<_, false>(kernel), &mut rng));
            if let Distances::Matrix(matrix) = instance.distances() {
                let copy = NarrowMatrix::new(matrix, f64::INFINITY, &workspace, Budget::UNLIMITED).unwrap().unwrap();
                check(&instance, copy.arcs(), &mut rng);
            }
        }
    }
}
