//! How the search prices an arc. This is the one axis along which it is specialised at compile time.

use super::links::Node;
use crate::geometry::{Kernel, Packed};
use crate::model::{Instance, RouteEnds};

/// Stands for the depot at the end of an open route.
pub const OPEN: u32 = u32::MAX;

pub trait Arcs: Copy {
    /// Whether the problem has more than symmetric costs, closed routes and a capacity.
    const RICH: bool;

    /// Whether the links keep their [`Flanks`](super::flanks::Flanks).
    const FLANKED: bool;

    /// What a [`Node`] keeps of its place.
    fn locate(self, node: u32) -> [f64; 3];

    fn cost(self, from: &Node, to: &Node) -> f64;

    /// The costs of the arcs into `node` and out of it.
    fn via(self, from: &Node, node: &Node, to: &Node) -> [f64; 2];
}

#[derive(Clone, Copy)]
pub struct Specialised<K, const RICH: bool>(pub K);

impl<K: Kernel, const RICH: bool> Arcs for Specialised<K, RICH> {
    const RICH: bool = RICH;
    const FLANKED: bool = K::PLANE && !RICH;

    fn locate(self, node: u32) -> [f64; 3] {
        if node == OPEN { [0.0; 3] } else { self.0.point(node).pack() }
    }

    #[inline(always)]
    fn via(self, from: &Node, node: &Node, to: &Node) -> [f64; 2] {
        let point = |node: &Node| Packed::unpack(&node.point);
        if RICH && to.id == OPEN {
            [self.cost(from, node), 0.0]
        } else {
            self.0.via(point(from), point(node), point(to))
        }
    }

    #[inline(always)]
    fn cost(self, from: &Node, to: &Node) -> f64 {
        if RICH && to.id == OPEN {
            0.0
        } else {
            self.0.distance(Packed::unpack(&from.point), Packed::unpack(&to.point))
        }
    }
}

/// Whether a problem needs the rich search.
pub fn is_rich(instance: &Instance<'_>) -> bool {
    !instance.distances().is_symmetric()
        || instance.route_ends == RouteEnds::Open
        || instance.duration_limit.is_finite()
        || (instance.max_stops < instance.clients && instance.q().is_none())
}
