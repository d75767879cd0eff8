//! Finds the near sites of a few adjacent sites at once, with no branch that depends on a single distance.
//!
//! A *key* is a squared distance whose lowest bits are replaced by the site's number, so that `min` and `max` sort
//! sites, several lanes at a time. Keys order sites only roughly: the caller measures the few that are found, and
//! compares with [`Batch::least_dropped`] to see that none is missing.

use super::kd_tree::{KdTree, LEAF_SIZE};

pub(super) const LANES: usize = 4;
pub(super) type Lanes = [f64; LANES];

/// This many slots stay in registers while a leaf's keys pass through them.
const BLOCK: usize = 5;
const MOST_BLOCKS: usize = 14;

/// Added to each squared distance, so that no key is subnormal, which a host program may have set to count as 0.
const FLOOR: f64 = f64::MIN_POSITIVE;

#[inline(always)]
fn lanewise(a: Lanes, b: Lanes, f: impl Fn(f64, f64) -> f64) -> Lanes {
    [f(a[0], b[0]), f(a[1], b[1]), f(a[2], b[2]), f(a[3], b[3])]
}

#[inline(always)]
fn min(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
fn max(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

pub(super) struct Batch {
    /// Each lane's least keys in rising order, its own site among them.
    slots: [[Lanes; BLOCK]; MOST_BLOCKS],
    blocks: usize,
    width: usize,
    /// The bits of a key that hold the site.
    mask: u64,
    stack: [usize; 2 * u32::BITS as usize],
}

impl Batch {
    /// For `width` neighbours among `len` sites.
    pub fn new(width: usize, len: usize) -> Self {
        let (slots, blocks) = ([[[0.0; LANES]; BLOCK]; MOST_BLOCKS], (width + 2).div_ceil(BLOCK));
        Self { slots, blocks, width, mask: len.next_power_of_two() as u64 - 1, stack: [0; 2 * u32::BITS as usize] }
    }

    /// Searches outward from `leaf` for the points in `axes`. Returns false if it gave up after `effort` sites.
    #[inline(always)]
    pub fn walk(&mut self, tree: &KdTree<'_>, leaf: usize, axes: &[Lanes], effort: usize) -> bool {
        self.slots[..self.blocks].fill([[f64::INFINITY; LANES]; BLOCK]);
        let (mut reach, mut seen) = ([f64::INFINITY; LANES], 0);
        let (mut cell, mut searched, mut height) = (leaf, leaf, 0);
        loop {
            let gaps = squared_gaps(tree, cell, axes);
            if (0..LANES).fold(false, |near, lane| near | (gaps[lane] < reach[lane])) {
                if !tree.is_leaf(cell) {
                    let gap = |child| squared_gaps(tree, child, axes)[0];
                    cell = 2 * cell + usize::from(gap(2 * cell + 1) < gap(2 * cell));
                    self.stack[height] = cell ^ 1;
                    height += 1;
                    continue;
                }
                if seen >= effort {
                    return false;
                }
                seen += self.take_in(tree, cell, axes);
                reach = self.reach();
            }
            if height > 0 {
                height -= 1;
                cell = self.stack[height];
            } else if searched > KdTree::ROOT {
                (cell, searched) = (searched ^ 1, searched / 2);
            } else {
                return true;
            }
        }
    }

    /// Returns the number of the leaf's sites.
    #[inline(always)]
    fn take_in(&mut self, tree: &KdTree<'_>, leaf: usize, axes: &[Lanes]) -> usize {
        let (sites, dim) = (tree.sites(leaf), axes.len());
        let mut keys = [[0.0; LANES]; LEAF_SIZE];
        let keys = &mut keys[..sites.len()];
        for (key, site) in keys.iter_mut().zip(sites) {
            let mut sums = [FLOOR; LANES];
            for (&lanes, &x) in axes.iter().zip(&tree.coords()[site * dim..][..dim]) {
                sums = lanewise(sums, lanes, |sum, y| sum + (x - y) * (x - y));
            }
            *key = lanewise(sums, sums, |sum, _| f64::from_bits(sum.to_bits() & !self.mask | site as u64));
        }
        sift(&mut self.slots[..self.blocks], keys);
        keys.len()
    }

    /// No site at this squared distance or more is needed.
    #[inline(always)]
    fn reach(&self) -> Lanes {
        let last = self.slots.as_flattened()[self.width];
        lanewise(last, last, |key, _| {
            let ceiling = f64::from_bits(min(key, f64::MAX).to_bits() | self.mask);
            if key < 2.0 * FLOOR { 0.0 } else { ceiling }
        })
    }

    /// The sites that a lane found, roughly nearest first.
    #[inline(always)]
    pub fn found(&self, lane: usize) -> impl Iterator<Item = usize> {
        let keys = self.slots[..self.blocks].as_flattened().iter().map(move |keys| keys[lane]);
        keys.take_while(|&key| key < f64::INFINITY).map(|key| (key.to_bits() & self.mask) as usize)
    }

    /// Each site that was seen and is not among those found has at least this squared distance.
    #[inline(always)]
    pub fn least_dropped(&self, lane: usize) -> f64 {
        f64::from_bits(self.slots[self.blocks - 1][BLOCK - 1][lane].to_bits() & !self.mask) - FLOOR
    }
}

/// Passes the keys through the slots, each of which keeps the lesser and hands on the greater.
#[inline(never)]
fn sift(blocks: &mut [[Lanes; BLOCK]], keys: &mut [Lanes]) {
    for block in blocks {
        let mut slots = *block;
        for key in keys.iter_mut() {
            let mut carried = *key;
            for slot in &mut slots {
                (*slot, carried) = (lanewise(*slot, carried, min), lanewise(carried, *slot, max));
            }
            *key = carried;
        }
        *block = slots;
    }
}

#[inline(always)]
fn squared_gaps(tree: &KdTree<'_>, cell: usize, axes: &[Lanes]) -> Lanes {
    let (low, high) = tree.bounds(cell, axes.len());
    let mut sums = [0.0; LANES];
    for ((&lanes, &low), &high) in axes.iter().zip(low).zip(high) {
        sums = lanewise(sums, lanes, |sum, x| {
            let gap = x - min(max(x, low), high);
            sum + gap * gap
        });
    }
    sums
}
