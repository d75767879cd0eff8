//! What a path counts in each cut, and what the duals pay it for each arc.

use crate::error::Result;
use crate::exact::bcp::network::Network;
use crate::workspace::{Buf, Workspace};

/// A bit for each cut.
pub type Bits = [u64; 4];
pub const MOST_CUTS: usize = 256;

#[inline(always)]
pub fn for_each(bits: Bits, mut visit: impl FnMut(usize)) {
    for (word, mut bits) in bits.into_iter().enumerate() {
        while bits != 0 {
            visit(64 * word + bits.trailing_zeros() as usize);
            bits &= bits - 1;
        }
    }
}

#[inline(always)]
fn common(a: Bits, b: Bits) -> Bits {
    std::array::from_fn(|word| a[word] & b[word])
}

fn mark(bits: &mut Bits, cut: usize, is_member: bool) {
    bits[cut / 64] = bits[cut / 64] & !(1 << (cut % 64)) | u64::from(is_member) << (cut % 64);
}

/// A cut asks that some classes' routes have so many arcs from its tails to its heads for each visit to its payers.
pub struct Cuts<'a> {
    /// For each node, and for each class.
    tails: Buf<'a, Bits>,
    heads: Buf<'a, Bits>,
    payers: Buf<'a, Bits>,
    classes: Buf<'a, Bits>,
    pub shares: [f32; MOST_CUTS],
}

impl<'a> Cuts<'a> {
    pub fn new(network: &Network<'_>, workspace: &'a Workspace) -> Result<Self> {
        let (nodes, classes) = (|| workspace.filled(network.size(), [0; 4]), network.classes.len());
        let classes = workspace.filled(classes, [0; 4])?;
        Ok(Self { tails: nodes()?, heads: nodes()?, payers: nodes()?, classes, shares: [0.0; MOST_CUTS] })
    }

    pub fn remove(&mut self, cut: usize) {
        for all in [&mut self.tails, &mut self.heads, &mut self.payers, &mut self.classes] {
            all.iter_mut().for_each(|bits| mark(bits, cut, false));
        }
    }

    /// A set must be entered so often for each visit to it, by the first `classes`.
    pub fn add_set(&mut self, cut: usize, classes: usize, set: &[usize], share: f32) {
        self.classes[..classes].iter_mut().chain(self.tails.iter_mut()).for_each(|bits| mark(bits, cut, true));
        for &client in set {
            mark(&mut self.tails[client], cut, false);
            mark(&mut self.heads[client], cut, true);
            mark(&mut self.payers[client], cut, true);
        }
        self.shares[cut] = share;
    }

    /// A class must go from one set to another for each of its visits to a client.
    pub fn add_crossing(
        &mut self,
        cut: usize,
        (class, client): (usize, usize),
        sets: [impl Iterator<Item = usize>; 2],
    ) {
        for (set, all) in sets.into_iter().zip([&mut self.tails, &mut self.heads]) {
            set.for_each(|node| mark(&mut all[node], cut, true));
        }
        mark(&mut self.payers[client], cut, true);
        mark(&mut self.classes[class], cut, true);
        self.shares[cut] = 1.0;
    }

    /// The cuts that count a class's arc; and those that ask something for its visit to a node.
    pub fn crossed(&self, class: usize, from: usize, to: usize) -> Bits {
        common(common(self.tails[from], self.heads[to]), self.classes[class])
    }

    pub fn owed(&self, class: usize, node: usize) -> Bits {
        common(self.payers[node], self.classes[class])
    }
}

/// A node's cuts, of those that have a price, and the price of a visit.
#[derive(Clone, Copy)]
struct Node {
    tails: Bits,
    heads: Bits,
    visit: f64,
}

pub struct Prices<'a> {
    size: usize,
    /// By class and node.
    nodes: Buf<'a, Node>,
    /// For a route of each class.
    pub routes: Buf<'a, f64>,
    /// What a route of each class pays for all of the resource that its labels don't follow.
    pub limits: Buf<'a, f64>,
    /// For an arc that a cut counts.
    pub entries: [f64; MOST_CUTS],
}

impl<'a> Prices<'a> {
    /// All are 0.
    pub fn new(network: &Network<'_>, workspace: &'a Workspace) -> Result<Self> {
        let (size, classes) = (network.size(), network.classes.len());
        Ok(Self {
            size,
            nodes: workspace.filled(classes * size, Node { tails: [0; 4], heads: [0; 4], visit: 0.0 })?,
            routes: workspace.filled(classes, 0.0)?,
            limits: workspace.filled(classes, 0.0)?,
            entries: [0.0; MOST_CUTS],
        })
    }

    /// Sets the prices of the nodes from the `entries` and each client's dual.
    pub fn set_nodes(&mut self, cuts: &Cuts<'_>, dual: impl Fn(usize) -> f64) {
        let mut priced = [0; 4];
        self.entries.iter().enumerate().for_each(|(cut, &price)| mark(&mut priced, cut, price > 0.0));
        for (class, nodes) in self.nodes.chunks_exact_mut(self.size).enumerate() {
            let priced = common(priced, cuts.classes[class]);
            for (index, node) in nodes.iter_mut().enumerate() {
                let mut visit = if index + 1 < self.size { dual(index) } else { 0.0 };
                for_each(common(cuts.payers[index], priced), |cut| {
                    visit -= self.entries[cut] * f64::from(cuts.shares[cut])
                });
                *node = Node { tails: cuts.tails[index], heads: common(cuts.heads[index], priced), visit };
            }
        }
    }

    /// No arc from a client to this one is paid more.
    pub fn most(&self, class: usize, to: usize) -> f64 {
        let Node { heads, mut visit, .. } = self.nodes[class * self.size + to];
        for_each(heads, |cut| visit += self.entries[cut]);
        visit
    }

    #[inline(always)]
    pub fn of(&self, class: usize, from: usize, to: usize) -> f64 {
        let (tail, head) = (&self.nodes[class * self.size + from], &self.nodes[class * self.size + to]);
        let mut price = head.visit + if from + 1 == self.size { self.routes[class] } else { 0.0 };
        for_each(common(tail.tails, head.heads), |cut| price += self.entries[cut]);
        price
    }
}
