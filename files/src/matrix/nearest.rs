//! Gives each node the row of an engine's table that was asked for it, as told by their coordinates.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::{Matrix, kilometres};

/// Points that differ by less than this many kilometres tell nothing about the order of the rows.
const NOISE: f64 = 0.025;

/// Each node's row, if one is left for it. Only nodes with the very same coordinates share a row.
///
/// The nearest row will not do: an engine moves each point to a road, which may be farther than a neighbour's is.
pub(super) fn assign(nodes: &[[f64; 2]], matrix: &Matrix) -> Vec<Option<usize>> {
    let misfit =
        |node: usize, row: usize| (kilometres(nodes[node], matrix.points[row]) - matrix.snapped[row] / 1000.0).abs();
    let (is_same_size, in_order) = (nodes.len() == matrix.size, || (0..nodes.len()).map(Some).collect());
    if is_same_size && (0..nodes.len()).all(|node| misfit(node, node) < NOISE) {
        return in_order();
    }
    let mut rows = greedy(nodes.len(), matrix.size, misfit);
    if is_same_size {
        // Tables are nearly always asked in the file's order, so another order must fit clearly better.
        let changes = rows.iter().enumerate().filter_map(|(node, &row)| Some([misfit(node, node), misfit(node, row?)]));
        let gain: f64 = changes.filter(|[own, new]| own != new).map(|[own, new]| own - 1.5 * new - NOISE).sum();
        if gain <= 0.0 {
            return in_order();
        }
    }
    let mut best = HashMap::new();
    for (node, row) in rows.iter().enumerate().filter_map(|(node, &row)| Some((node, row?))) {
        let shared = best.entry(nodes[node].map(f64::to_bits)).or_insert(row);
        if misfit(node, row) < misfit(node, *shared) {
            *shared = row;
        }
    }
    rows.iter_mut().zip(nodes).for_each(|(row, point)| *row = best.get(&point.map(f64::to_bits)).copied());
    rows
}

/// Takes the best fitting pair of a free node and a free row, until either run out.
fn greedy(nodes: usize, size: usize, misfit: impl Fn(usize, usize) -> f64) -> Vec<Option<usize>> {
    let (mut rows, mut is_taken) = (vec![None; nodes], vec![false; size]);
    // The bits of numbers from 0 up are ordered as the numbers are.
    let offer = |node: usize, is_taken: &[bool]| {
        (0..size).filter(|&row| !is_taken[row]).map(|row| (misfit(node, row).to_bits(), node, row)).min().map(Reverse)
    };
    let mut offers: BinaryHeap<_> = (0..nodes).filter_map(|node| offer(node, &is_taken)).collect();
    // Many nodes at one point would each be outbid once for every row, so they look again at once.
    while let Some(Reverse((bits, node, row))) = offers.pop() {
        let fresh = if is_taken[row] { offer(node, &is_taken) } else { Some(Reverse((bits, node, row))) };
        match fresh {
            Some(Reverse((now, _, row))) if now == bits => (rows[node], is_taken[row]) = (Some(row), true),
            worse => offers.extend(worse),
        }
    }
    rows
}
