//! How the search prices an arc. This is the one axis along which it is specialised at compile time.

use super::node::{Node, OPEN};
use crate::geometry::{Kernel, Matrix, Packed};

pub trait Arcs: Copy {
    /// Whether the problem has more than closed routes and a capacity.
    const GENERAL: bool;

    /// Whether the links keep their insertion cache.
    const CACHED: bool;

    /// Whether missing arcs cost a penalty in place of their entries.
    const SPARSE: bool = false;

    /// What a [`Node`] keeps of its place.
    fn locate(self, node: u32) -> [f64; 3];

    fn cost(self, from: &Node, to: &Node) -> f64;

    /// The costs of the arcs into `node` and out of it.
    fn via(self, from: &Node, node: &Node, to: &Node) -> [f64; 2];

    fn is_symmetric(self) -> bool;

    /// How the insertion cache finds the costs, unless it works them out from coordinates.
    fn lookup(&self) -> Option<impl Lookup> {
        None::<Matrix<'_>>
    }

    /// What [`Self::cost`] gives for an arc that truly costs this much.
    #[cfg_attr(not(debug_assertions), allow(dead_code, reason = "only the audit asks"))]
    fn booked(self, cost: f64, _forbidden: f64) -> f64 {
        cost
    }

    /// A node for a depot, or for [`OPEN`].
    fn depot(self, id: u32) -> Node {
        Node { point: self.locate(id), id, ..Node::default() }
    }

    /// The matrix's entry for an arc, if [`Self::cost`] stands in for it.
    fn missing(self, _from: &Node, _to: &Node) -> Option<f64> {
        None
    }

    /// The same costs, with this penalty on a missing arc.
    fn with_penalty(self, _penalty: f64) -> Self {
        self
    }
}

/// The costs of the arcs into a client and out of it, between places as the insertion cache holds them.
pub trait Lookup: Copy {
    fn inward(self, own: [f32; 2], from: [f32; 2]) -> f32;

    fn outward(self, own: [f32; 2], to: [f32; 2]) -> f32;
}

impl Lookup for Matrix<'_> {
    #[inline(always)]
    fn inward(self, own: [f32; 2], from: [f32; 2]) -> f32 {
        if self.symmetric { self.outward(own, from) } else { self.outward(from, own) }
    }

    #[inline(always)]
    fn outward(self, own: [f32; 2], to: [f32; 2]) -> f32 {
        self.values[own[0].to_bits() as usize * self.size + to[0].to_bits() as usize] as f32
    }
}

#[derive(Clone, Copy)]
pub struct Specialised<K, const GENERAL: bool>(pub K);

impl<K: Kernel, const GENERAL: bool> Arcs for Specialised<K, GENERAL> {
    const GENERAL: bool = GENERAL;
    const CACHED: bool = !GENERAL && K::IS_SPECIALISED;

    #[inline(always)]
    fn is_symmetric(self) -> bool {
        self.0.matrix().is_none_or(|matrix| matrix.symmetric)
    }

    #[inline(always)]
    fn lookup(&self) -> Option<impl Lookup> {
        self.0.matrix().copied()
    }

    fn locate(self, node: u32) -> [f64; 3] {
        if node == OPEN { [0.0; 3] } else { self.0.point(node).pack() }
    }

    #[inline(always)]
    fn via(self, from: &Node, node: &Node, to: &Node) -> [f64; 2] {
        let point = |node: &Node| Packed::unpack(&node.point);
        if GENERAL && to.id == OPEN {
            [self.cost(from, node), 0.0]
        } else {
            self.0.via(point(from), point(node), point(to))
        }
    }

    #[inline(always)]
    fn cost(self, from: &Node, to: &Node) -> f64 {
        if GENERAL && to.id == OPEN {
            0.0
        } else {
            self.0.distance(Packed::unpack(&from.point), Packed::unpack(&to.point))
        }
    }
}
