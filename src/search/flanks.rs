//! A single-precision copy of routes in the plane, laid out to price the places beside four neighbours at once.
//!
//! It only chooses a place. The links then book the exact cost.

use std::hint::select_unpredictable;

use super::lanes::Lanes;
use super::links::{Node, Toll};
use super::part::Near;
use super::slab::Slab;
use crate::error::Result;
use crate::geometry::{Formula, Rounding};
use crate::model::Instance;
use crate::workspace::Workspace;

/// How many times the clients' spacing a problem may span. Rounding then errs far below the lowest temperature.
const WIDEST: f64 = 65_536.0;

/// Spacings and demands in this range keep every square and product clear of the ends of single precision.
const MODERATE: std::ops::Range<f64> = 1e-9..1e9;

/// Adding this and taking it off again rounds to a whole number.
const WHOLE: f32 = 8_388_608.0;

/// How a problem's points and distances look in single precision.
#[derive(Clone, Copy, Debug, Default)]
pub struct Frame {
    origin: [f64; 2],
    spacing: f32,
    /// [`WHOLE`] for rounded distances, and otherwise 0.
    shift: f32,
}

impl Frame {
    /// `None` unless the problem lies in the plane, and single precision can tell its places apart.
    pub fn of(instance: &Instance<'_>, spacing: f64, mean_demand: f64) -> Option<Self> {
        let points = instance.distances().points()?;
        let origin = <[f64; 2]>::try_from(points.at(0)).ok().filter(|_| points.formula == Formula::Euclidean)?;
        let is_near = |point: &[f64; 2]| (0..2).all(|axis| (point[axis] - origin[axis]).abs() <= WIDEST * spacing);
        let fits = MODERATE.contains(&spacing) && MODERATE.contains(&mean_demand);
        let shift = if points.rounding == Rounding::None { 0.0 } else { WHOLE };
        (fits && points.coords.as_chunks().0.iter().all(is_near)).then_some(Self {
            origin,
            spacing: spacing as f32,
            shift,
        })
    }
}

/// What lies before a node and after it.
#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
struct Flank {
    points: [[f32; 2]; 2],
    arcs: [f32; 2],
    own: [f32; 2],
}

pub(super) struct Flanks<'w> {
    /// With none, the copy is kept but means nothing.
    frame: Option<Frame>,
    nodes: Slab<'w, Flank>,
    /// Each route's [`Toll`]: its room and its price.
    tolls: Slab<'w, [f32; 2]>,
}

impl<'w> Flanks<'w> {
    pub fn new(workspace: &'w Workspace) -> Result<Self> {
        Ok(Self { frame: None, nodes: Slab::new(workspace)?, tolls: Slab::new(workspace)? })
    }

    /// Holds these nodes with no arcs, and `slots` routes with no room.
    pub fn reset(&mut self, frame: Option<Frame>, nodes: &[Node], slots: usize) -> Result<()> {
        self.frame = frame;
        self.nodes.reset(nodes.len(), Flank::default())?;
        nodes.iter().zip(0..).for_each(|(node, index)| self.place(index, node));
        self.tolls.reset(slots, [f32::NEG_INFINITY, 0.0])
    }

    #[inline(always)]
    pub fn is_faithful(&self) -> bool {
        self.frame.is_some()
    }

    /// Moves a node. Its arcs must then be joined again.
    pub fn place(&mut self, index: u32, node: &Node) {
        let origin = self.frame.unwrap_or_default().origin;
        self.nodes[index].own = [0, 1].map(|axis| (node.point[axis] - origin[axis]) as f32);
    }

    #[inline(always)]
    pub fn join(&mut self, from: u32, to: u32, cost: f64) {
        let nodes = &mut self.nodes;
        (nodes[from].points[1], nodes[from].arcs[1]) = (nodes[to].own, cost as f32);
        (nodes[to].points[0], nodes[to].arcs[0]) = (nodes[from].own, cost as f32);
    }

    #[inline(always)]
    pub fn set_toll(&mut self, route: u32, toll: Toll) {
        self.tolls[route] = [toll.room as f32, toll.price as f32];
    }

    /// Whether the copy holds this arc, on a route with this toll.
    #[cfg(debug_assertions)]
    pub fn holds(&self, [from, to]: [u32; 2], cost: f64, route: u32, toll: Toll) -> bool {
        let (from, to) = (self.nodes[from], self.nodes[to]);
        (from.points[1], to.points[0], [from.arcs[1], to.arcs[0]]) == (to.own, from.own, [cost as f32; 2])
            && self.tolls[route] == [toll.room as f32, toll.price as f32]
    }

    /// The least cost of putting a client beside one of its neighbours, with the penalty for overload at `weight`.
    /// Also that neighbour, and whether the client comes after it.
    #[inline(always)]
    pub fn cheapest(
        &self,
        client: u32,
        neighbours: &[Near],
        route_of: &Slab<'_, u32>,
        [demand, weight]: [f64; 2],
    ) -> (f64, u32, bool) {
        let Frame { spacing, shift, .. } = self.frame.unwrap_or_default();
        let (demand, weight) = (Lanes::splat(demand as f32), Lanes::splat(weight as f32));
        let (spacing, shift) = (Lanes::splat(spacing), Lanes::splat(shift));
        let (zero, one) = (Lanes::splat(0.0), Lanes::splat(1.0));
        let own = Lanes::pairs(&self.nodes[client].own, &self.nodes[client].own);
        // A place is numbered twice its neighbour's rank, and one more if it lies after.
        // Counted from `WHOLE`, that number is a float's lowest bits.
        let mut places = Lanes::new([WHOLE, WHOLE + 2.0, WHOLE + 4.0, WHOLE + 6.0]);
        let (mut least, mut chosen) = (Lanes::splat(f32::INFINITY), zero);
        for four in neighbours.as_chunks::<4>().0 {
            let squares = |flank: &Flank| {
                let offsets = Lanes::pairs(&flank.points[0], &flank.points[1]) - own;
                offsets * offsets
            };
            let stretches = |a: Near, b: Near| {
                let (a, b) = (&self.nodes[a.node], &self.nodes[b.node]);
                let [x, y] = squares(a).unzip(squares(b));
                ((x + y).sqrt() + shift) - shift - Lanes::pairs(&a.arcs, &b.arcs)
            };
            let tolls = |a: Near, b: Near| Lanes::pairs(&self.tolls[route_of[a.node]], &self.tolls[route_of[b.node]]);
            let [before, after] = stretches(four[0], four[1]).unzip(stretches(four[2], four[3]));
            let [room, price] = tolls(four[0], four[1]).unzip(tolls(four[2], four[3]));
            let penalty = ((weight + price) * (demand - room)).max(zero);
            let costs = Lanes::new([four[0].cost, four[1].cost, four[2].cost, four[3].cost]) * spacing
                + penalty
                + before.min(after);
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
    use crate::model::Problem;
    use crate::rng::Rng;

    fn frame(clients: &[f64], depot: [f64; 2], rounding: Rounding, mean_demand: f64) -> Option<Frame> {
        let (mut problem, workspace) = (Problem::from_points(2, clients, &depot).unwrap(), Workspace::default());
        (problem.rules.capacity, problem.rules.rounding) = (10.0, rounding);
        Frame::of(&Instance::new(&problem, &workspace).unwrap(), 1.0, mean_demand)
    }

    #[test]
    fn single_precision_is_used_only_where_it_tells_places_apart() {
        let clients = [1e9, 1e9, 1e9 + 1.0, 1e9];
        assert!(frame(&clients, [1e9 - 1e4, 1e9], Rounding::None, 1.0).is_some());
        assert!(frame(&clients, [0.0, 1e9], Rounding::None, 1.0).is_none());
        assert!(frame(&clients, [1e9, 1e9], Rounding::None, 1e40).is_none());
    }

    /// Nodes 0 to 21 make one path, each with a route's toll of its own, and node 22 is to go beside 1 to 20.
    #[test]
    fn the_place_is_the_cheapest_in_double_precision() {
        let workspace = Workspace::default();
        for seed in 0..500 {
            let mut rng = Rng::new(seed);
            let rounding = [Rounding::None, Rounding::Nearest][rng.below(2)];
            let points = [(); 23].map(|()| [(); 2].map(|()| 1e9 + rng.below(100) as f64));
            let cost = |a: u32, b: u32| {
                let (a, b) = (points[a as usize], points[b as usize]);
                rounding.apply(libm::hypot(a[0] - b[0], a[1] - b[1]))
            };
            let nodes = points.map(|[x, y]| Node { point: [x, y, 0.0], ..Node::default() });
            let (mut flanks, mut route_of) = (Flanks::new(&workspace).unwrap(), Slab::new(&workspace).unwrap());
            flanks.reset(frame(points.as_flattened(), points[0], rounding, 1.0), &nodes, 21).unwrap();
            route_of.reset(21, 0).unwrap();
            let rooms = [f64::NEG_INFINITY, 0.0, 2.5, 3.0, 7.0];
            let tolls = [(); 21].map(|()| Toll { room: rooms[rng.below(5)], price: rng.unit() });
            for node in 0..21 {
                route_of[node] = node;
                flanks.join(node, node + 1, cost(node, node + 1));
                flanks.set_toll(node, tolls[node as usize]);
            }
            let exact = |node: u32, after: bool| {
                let (other, toll) = (if after { node + 1 } else { node - 1 }, tolls[node as usize]);
                cost(node, 22) + cost(22, other) - cost(node, other) + (2.0 + toll.price) * (3.0 - toll.room).max(0.0)
            };
            let neighbours: Vec<Near> = (1..21).map(|node| Near { node, cost: cost(node, 22) as f32 }).collect();
            let (found, node, after) = flanks.cheapest(22, &neighbours, &route_of, [3.0, 2.0]);
            let least = (2..42).map(|place| exact(place / 2, place % 2 == 1)).fold(f64::INFINITY, f64::min);
            assert!((found - least).abs() < 1e-4 && exact(node, after) < least + 1e-4, "seed {seed}");
        }
    }
}
