//! Points in the order of a Hilbert curve, in any dimension.
//!
//! Each point gets a 32-bit key in the points' bounding cube. Points that share a key are ordered again in a cube of
//! their own, so tight clusters and far outliers lose nothing to the grid.

use super::distances::Points;
use crate::error::Result;
use crate::workspace::{Buf, Workspace};

/// A key covers at most this many axes, the widest ones.
const MOST_AXES: usize = 16;

/// Clusters within clusters are resolved this deep, which spans a hundred orders of magnitude in three dimensions.
const MOST_LEVELS: u32 = 36;

/// `nodes` in the order of the curve. In one dimension, that is their sorted order.
pub(crate) fn hilbert_order<'w>(points: Points<'_>, nodes: &[u32], workspace: &'w Workspace) -> Result<Buf<'w, u32>> {
    let mut order = workspace.copied(nodes)?;
    let mut sorter = Sorter {
        points,
        spare: workspace.filled(nodes.len(), 0)?,
        spans: workspace.with_capacity(if matches!(points.dim, 2 | 3) { 0 } else { points.dim })?,
    };
    sorter.sort(&mut order, &mut workspace.filled(nodes.len(), 0)?, 0);
    Ok(order)
}

/// The span of some points along an axis.
#[derive(Clone, Copy)]
struct Span {
    axis: usize,
    low: f64,
    high: f64,
}

impl Span {
    fn empty(axis: usize) -> Self {
        Self { axis, low: f64::INFINITY, high: f64::NEG_INFINITY }
    }

    #[inline(always)]
    fn cover(&mut self, x: f64) {
        self.low = if x < self.low { x } else { self.low };
        self.high = if x > self.high { x } else { self.high };
    }

    fn width(&self) -> f64 {
        self.high - self.low
    }
}

/// Maps coordinates to whole numbers of a given number of bits, at one scale for all axes.
struct Grid {
    scale: f64,
    last: f64,
}

impl Grid {
    /// `None` if the points coincide.
    fn over(spans: &[Span], bits: u32) -> Option<Self> {
        let (side, cells) = (spans.iter().map(Span::width).fold(0.0, f64::max), (1u64 << bits) as f64);
        (side > 0.0).then(|| Self { scale: (cells / side).min(f64::MAX), last: cells - 1.0 })
    }

    #[inline(always)]
    fn cell(&self, x: f64, span: &Span) -> u32 {
        let scaled = (x - span.low) * self.scale;
        let inside = if scaled < self.last { scaled } else { self.last };
        // This sum has the whole part in bits 20 and up, which is quicker than a saturating cast.
        ((inside + (1u64 << 32) as f64).to_bits() >> 20) as u32
    }
}

struct Sorter<'a> {
    points: Points<'a>,
    spare: Buf<'a, u64>,
    spans: Buf<'a, Span>,
}

impl Sorter<'_> {
    /// A record is a key above a node.
    fn sort(&mut self, nodes: &mut [u32], records: &mut [u64], level: u32) {
        let keys = &mut self.spare[..nodes.len()];
        let spread = match self.points.dim {
            2 => table_keys::<2>(self.points, nodes, keys, &PLANE, 4, 4),
            3 => table_keys::<3>(self.points, nodes, keys, &SPACE, 2, 5),
            _ => general_keys(self.points, nodes, keys, &mut self.spans),
        };
        if !spread {
            return;
        }
        radix_sort(keys, records);
        nodes.iter_mut().zip(&*records).for_each(|(node, &record)| *node = record as u32);
        let worth_sorting = if self.points.dim == 1 { 2 } else { 3 };
        let mut start = 0;
        while level < MOST_LEVELS && start + worth_sorting <= records.len() {
            let key = records[start] >> 32;
            if records[start + worth_sorting - 1] >> 32 == key {
                let end = start + records[start..].iter().take_while(|&&record| record >> 32 == key).count();
                self.sort(&mut nodes[start..end], &mut records[start..end], level + 1);
                start = end;
            } else {
                start += 1;
            }
        }
    }
}

/// Where the curve enters a cube, and the axis along which it leaves (Hamilton, "Compact Hilbert indices", 2006).
#[derive(Clone, Copy)]
struct Frame {
    entry: u32,
    axis: u32,
}

impl Frame {
    /// Steps into the half-size cube at `corner`, which has a bit for each axis. Returns its rank along the curve.
    #[inline(always)]
    const fn descend(&mut self, corner: u32, dim: u32) -> u32 {
        let (mask, turn) = ((1 << dim) - 1, self.axis + 1);
        let gray = corner ^ self.entry;
        let mut rank = (gray >> turn | gray << (dim - turn)) & mask;
        rank ^= rank >> 1;
        rank ^= rank >> 2;
        rank ^= rank >> 4;
        rank ^= rank >> 8;
        let before = rank.saturating_sub(1);
        let entry = (before & !1) ^ (before >> 1);
        self.entry ^= (entry << turn | entry >> (dim - turn)) & mask;
        let axis = if rank == 0 { 0 } else { (before | 1).trailing_ones() };
        self.axis = turn + axis;
        self.axis -= if self.axis >= dim { dim } else { 0 };
        self.axis -= if self.axis >= dim { dim } else { 0 };
        rank
    }
}

/// For each frame and each `bits` bits of every axis: the next frame's row, plus the rank.
const fn table<const LEN: usize>(dim: u32, bits: u32) -> [u16; LEN] {
    let mut table = [0; LEN];
    let mut index = 0;
    while index < LEN as u32 {
        let row = index >> (dim * bits);
        let mut frame = Frame { entry: row % (1 << dim), axis: row >> dim };
        let (mut rank, mut bit) = (0, bits);
        while bit > 0 {
            bit -= 1;
            let (mut corner, mut axis) = (0, 0);
            while axis < dim {
                corner |= (index >> (axis * bits + bit) & 1) << axis;
                axis += 1;
            }
            rank = rank << dim | frame.descend(corner, dim);
        }
        table[index as usize] = ((frame.axis << dim | frame.entry) << (dim * bits) | rank) as u16;
        index += 1;
    }
    table
}

static PLANE: [u16; 8 << 8] = table(2, 4);
static SPACE: [u16; 24 << 6] = table(3, 2);

/// Writes the records by `steps` look-ups of `bits` bits an axis. Returns false if the points coincide.
#[inline(always)]
fn table_keys<const D: usize>(
    points: Points<'_>,
    nodes: &[u32],
    records: &mut [u64],
    table: &[u16],
    bits: u32,
    steps: u32,
) -> bool {
    let rows = points.coords.as_chunks::<D>().0;
    let mut spans: [Span; D] = std::array::from_fn(Span::empty);
    for &node in nodes {
        spans.iter_mut().zip(rows[node as usize]).for_each(|(span, x)| span.cover(x));
    }
    let Some(grid) = Grid::over(&spans, bits * steps) else { return false };
    let digit = D as u32 * bits;
    for (record, &node) in records.iter_mut().zip(nodes) {
        let cells: [u32; D] = std::array::from_fn(|axis| grid.cell(rows[node as usize][axis], &spans[axis]));
        let (mut key, mut row) = (0, 0);
        for step in (0..steps).rev() {
            let part = |axis: usize| (cells[axis] >> (step * bits) & ((1 << bits) - 1)) << (axis as u32 * bits);
            let found = u32::from(table[(0..D).fold(row, |index, axis| index | part(axis)) as usize]);
            (key, row) = (key << digit | found & ((1 << digit) - 1), found >> digit << digit);
        }
        *record = u64::from(key) << (64 - digit * steps) | u64::from(node);
    }
    true
}

/// Writes the records in any dimension. Returns false if the points coincide.
fn general_keys(points: Points<'_>, nodes: &[u32], records: &mut [u64], spans: &mut Buf<'_, Span>) -> bool {
    let measure = |spans: &mut [Span], stride: usize| {
        for &node in nodes.iter().step_by(stride) {
            let point = points.at(node);
            spans.iter_mut().for_each(|span| span.cover(point[span.axis]));
        }
    };
    spans.clear();
    spans.extend((0..points.dim).map(Span::empty));
    if points.dim > MOST_AXES {
        // A sample picks the axes, so that the time hardly depends on the dimension.
        measure(spans, nodes.len().div_ceil(64).max(1));
        if spans.iter().all(|span| span.width() <= 0.0) {
            measure(spans, 1);
        }
        spans.sort_unstable_by(|a, b| b.width().total_cmp(&a.width()).then(a.axis.cmp(&b.axis)));
        spans.truncate(MOST_AXES);
    }
    measure(spans, 1);
    spans.retain(|span| span.width() > 0.0);
    let dim = spans.len() as u32;
    let bits = 32 / dim.max(1);
    let Some(grid) = Grid::over(spans, bits) else { return false };
    let mut cells = [0; MOST_AXES];
    let cells = &mut cells[..spans.len()];
    for (record, &node) in records.iter_mut().zip(nodes) {
        let point = points.at(node);
        cells.iter_mut().zip(spans.iter()).for_each(|(cell, span)| *cell = grid.cell(point[span.axis], span));
        let mut frame = Frame { entry: 0, axis: 0 };
        let digit = |key: u32, bit: u32| {
            key << dim | frame.descend(cells.iter().fold(0, |corner, cell| corner << 1 | cell >> bit & 1), dim)
        };
        let key = if dim == 1 { cells[0] } else { (0..bits).rev().fold(0, digit) };
        *record = u64::from(key) << (64 - dim * bits) | u64::from(node);
    }
    true
}

/// Sorts `records` by their upper halves into `sorted`, and spoils them. After the first pass, each part fits a cache.
#[inline(never)]
fn radix_sort(records: &mut [u64], sorted: &mut [u64]) {
    const FEW: usize = 256;
    if records.len() <= 16 * FEW {
        sorted.copy_from_slice(records);
        return sorted.sort_unstable();
    }
    let mut start = 0;
    for end in scatter(records, sorted, 56) {
        let (part, spare) = (&mut sorted[start..end as usize], &mut records[..end as usize - start]);
        if part.len() <= FEW {
            part.sort_unstable();
        } else {
            scatter(part, spare, 32);
            scatter(spare, part, 40);
            scatter(part, spare, 48);
            part.copy_from_slice(spare);
        }
        start = end as usize;
    }
}

/// A stable counting sort by the byte at `shift`. Returns where each byte's records end.
#[inline(always)]
fn scatter(from: &[u64], to: &mut [u64], shift: u32) -> [u32; 256] {
    let mut slots = [0; 256];
    from.iter().for_each(|&record| slots[usize::from((record >> shift) as u8)] += 1);
    slots.iter_mut().fold(0, |start, slot| start + std::mem::replace(slot, start));
    for &record in from {
        let slot = &mut slots[usize::from((record >> shift) as u8)];
        to[*slot as usize] = record;
        *slot += 1;
    }
    slots
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::{Formula, Rounding};
    use crate::rng::Rng;

    fn sorted(dim: usize, coords: &[f64]) -> Vec<&[f64]> {
        let points = Points { coords, dim, formula: Formula::Euclidean, rounding: Rounding::None };
        let mut nodes: Vec<u32> = (0..(coords.len() / dim) as u32).collect();
        Rng::new(1).shuffle(&mut nodes);
        hilbert_order(points, &nodes, &Workspace::default()).unwrap().iter().map(|&node| points.at(node)).collect()
    }

    fn lattice(dim: usize, bits: usize) -> Vec<f64> {
        let point = |i: usize| (0..dim).map(move |axis| ((i >> (axis * bits)) % (1 << bits)) as f64);
        (0..1 << (dim * bits)).flat_map(point).collect()
    }

    fn jumps(order: &[&[f64]]) -> usize {
        order.windows(2).filter(|pair| crate::geometry::squared_distance(pair[0], pair[1]) != 1.0).count()
    }

    #[test]
    fn the_curve_crosses_a_lattice_in_unit_steps() {
        for (dim, bits) in [(1, 9), (2, 1), (2, 5), (2, 9), (3, 4), (4, 3), (5, 2), (7, 2), (12, 1)] {
            assert_eq!(jumps(&sorted(dim, &lattice(dim, bits))), 0, "{dim} dimensions, {bits} bits");
        }
    }

    #[test]
    fn far_outliers_do_not_blur_the_rest() {
        for dim in [2, 3, 4] {
            let mut coords = lattice(dim, 3);
            coords.extend([1e20, 1e60, 1e100].into_iter().flat_map(|x| vec![x; dim]));
            assert_eq!(jumps(&sorted(dim, &coords)), 3);
        }
    }

    #[test]
    fn a_plane_among_many_dimensions_is_found() {
        let lift = |point: &[f64]| [&[7.0; 300][..], point, &[-1.0; 98]].concat();
        let coords: Vec<f64> = lattice(2, 3).chunks(2).flat_map(lift).collect();
        assert_eq!(jumps(&sorted(400, &coords)), 0);
    }

    #[test]
    fn one_dimension_is_sorted_exactly() {
        let mut rng = Rng::new(2);
        let coords: Vec<f64> = (0..9000).map(|_| rng.unit() * 1e-9f64.powi(rng.below(9) as i32)).collect();
        assert!(sorted(1, &coords).is_sorted());
    }
}
