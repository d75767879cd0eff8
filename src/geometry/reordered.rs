//! A copy of a matrix in which near nodes have near rows and columns, so that a local search reads few cache lines.

use super::distances::Matrix;
use crate::budget::Budget;
use crate::error::Result;
use crate::workspace::{Buf, Workspace};

pub(crate) struct Reordered<'w> {
    values: Buf<'w, f64>,
    /// Each node's row.
    rows: Buf<'w, u32>,
}

impl<'w> Reordered<'w> {
    /// See [`nodes_by_place`] for the arguments.
    pub fn new(matrix: Matrix<'_>, no_road: f64, workspace: &'w Workspace, budget: Budget<'_>) -> Result<Self> {
        let order = nodes_by_place(matrix, no_road, workspace)?;
        let (mut values, mut rows) =
            (workspace.with_capacity(matrix.size * matrix.size)?, workspace.filled(matrix.size, 0)?);
        for (&node, row) in order.iter().zip(0..) {
            budget.check()?;
            rows[node as usize] = row;
            values.extend(order.iter().map(|&to| matrix.entry(matrix.row(node), matrix.row(to))));
        }
        Ok(Self { values, rows })
    }

    /// The same costs as the `original`.
    pub fn view<'a>(&'a self, original: Matrix<'a>) -> Matrix<'a> {
        Matrix { values: &self.values, rows: Some(&self.rows), ..original }
    }
}

/// The nodes in an order that keeps near ones together. `matrix` must number all its rows as nodes. Entries of `no_road`
/// or more say nothing of what is near.
pub(crate) fn nodes_by_place<'w>(matrix: Matrix<'_>, no_road: f64, workspace: &'w Workspace) -> Result<Buf<'w, u32>> {
    let mut items = workspace.collect((0..matrix.size as u32).map(|node| (0.0, matrix.row(node), node)))?;
    bisect(&|from, to| if from == to { 0.0 } else { matrix.entry(from, to).min(no_road) }, &mut items);
    workspace.collect(items.iter().map(|item| item.2))
}

/// Orders the rows as a k-d tree would, with the line between two rows that are far apart for an axis.
/// An item is a key, a row and its node.
fn bisect(cost: &impl Fn(u32, u32) -> f64, items: &mut [(f64, u32, u32)]) {
    if items.len() <= 8 {
        return;
    }
    let farthest = |from: u32| {
        items.iter().map(|item| item.1).max_by(|&a, &b| cost(from, a).total_cmp(&cost(from, b))).unwrap_or(from)
    };
    let one = farthest(items[0].1);
    let other = farthest(one);
    for (key, row, _) in items.iter_mut() {
        let (a, b) = (cost(one, *row), cost(other, *row));
        *key = a * a - b * b;
    }
    let middle = (items.len() / 2).next_multiple_of(if items.len() > 32 { 16 } else { 8 });
    items.select_nth_unstable_by(middle, |a, b| a.0.total_cmp(&b.0));
    let (left, right) = items.split_at_mut(middle);
    bisect(cost, left);
    bisect(cost, right);
}
