//! Which row of a matrix each node has. Rows may be spare, and nodes may share one.

use std::collections::HashMap;

use super::geocodes::kilometres;
use super::matrix::{Labelled, Matrix, counts_from};
use super::numbers::is_number;
use crate::dataset::Dataset;
use crate::error::{Result, fail, quoted};
use crate::ids::Ids;
use crate::input::reorder_matrix;

/// A routing engine moves each point to a road. This is how far it is believed to, in kilometres.
const SNAP: f64 = 1.0;

/// Each node's row. `keys` has each node's label where that is not its id, and `added` depots have no place in order.
pub(super) fn rows(
    matrix: &mut Matrix,
    keys: Option<&[String]>,
    added: usize,
    data: &mut Dataset,
) -> Result<Vec<usize>> {
    let (nodes, size) = (data.ids.len(), matrix.size);
    let key = |node: usize| match (keys, &data.ids) {
        (Some(keys), _) => keys[node].clone(),
        (None, Ids::Text(ids)) => ids[node].to_string(),
        (None, ids) => ids.get(node).to_string(),
    };
    let in_order = || match () {
        () if size != nodes => fail!(
            None,
            "the matrix has {size} rows, but the problem has {nodes} nodes, depots included; label the rows, or give each order its row with --column location=HEADER"
        ),
        () if added > 0 => fail!(None, "the matrix has no labels, so the depot must be a row among the orders"),
        () => Ok((0..nodes).collect()),
    };
    let Some(texts) = matrix.labels.take() else {
        if keys.is_some() {
            let row = |node: usize| match key(node).parse() {
                Ok(row) if row < size => Ok(row),
                _ => fail!(
                    None,
                    "{} has the location {}, but the rows have no labels and count from 0 to {}",
                    data.ids.get(node),
                    quoted(&key(node)),
                    size - 1
                ),
            };
            return (0..nodes).map(row).collect();
        }
        return match by_points(matrix, data) {
            Ok(Some(rows)) => {
                data.notes.push("the matrix's rows are matched to the nodes by their coordinates".into());
                Ok(rows)
            }
            Ok(None) => in_order(),
            Err(node) => in_order().inspect(|_| {
                let id = data.ids.get(node);
                data.warnings.push(format!("the matrix's rows are taken in order, but its point for {id} is far from that node; --column location=HEADER gives each node its row, from 0"));
            }),
        };
    };
    let (counts, has_numbers) =
        (counts_from(0, texts.iter().map(|text| &**text)), texts.iter().any(|label| is_number(label)));
    let labels = Ids::Text(texts);
    let labelled = Labelled::new(&labels);
    let found: Vec<_> = (0..nodes).map(|node| labelled.find(&key(node))).collect();
    let Some(node) = found.iter().position(Option::is_none) else { return Ok(found.into_iter().flatten().collect()) };
    let is_unnamed = keys.is_none() && data.ids == Ids::counted(nodes) && !has_numbers;
    if keys.is_none() && (counts || is_unnamed) {
        let rows = in_order()?;
        if !counts {
            data.warnings.push("no column holds the matrix's labels, so its rows are taken in order; --column location=HEADER names that column".into());
        }
        return Ok(rows);
    }
    let mut is_used = vec![false; size];
    found.iter().flatten().for_each(|&row| is_used[row] = true);
    let lacking = quoted(&key(node));
    match is_used.iter().position(|used| !used).filter(|_| size == nodes) {
        Some(row) => {
            let label = quoted(&labels.get(row).to_string());
            fail!(
                matrix.lines.get(row).copied(),
                "the label {label} is not among the problem's ids, and {lacking} has no row"
            )
        }
        None => fail!(
            None,
            "the matrix has {size} rows, but the problem has {nodes} nodes, and no row is labelled {lacking}; --column location=HEADER names a column of labels"
        ),
    }
}

/// None if the order fits or can't be told; or else the nearest rows; or else a node that no row is near.
fn by_points(matrix: &Matrix, data: &Dataset) -> std::result::Result<Option<Vec<usize>>, usize> {
    if matrix.points.is_empty() || !data.on_earth || data.dim != 2 {
        return Ok(None);
    }
    let nodes = data.coords.as_chunks::<2>().0;
    let far = |(node, row): (usize, usize)| kilometres(nodes[node], matrix.points[row]);
    let nearest =
        |node: usize| (0..matrix.size).min_by(|&a, &b| far((node, a)).total_cmp(&far((node, b)))).unwrap_or(0);
    let rows: Vec<_> = (0..nodes.len()).map(nearest).collect();
    let is_same_size = matrix.size == nodes.len();
    // Next-door points may swap their nearest rows, which is no sign of another order.
    let misfit =
        (0..nodes.len()).find(|&node| !is_same_size || far((node, node)) > 2.0 * far((node, rows[node])) + SNAP / 5.0);
    let stray = (0..nodes.len()).find(|&node| far((node, rows[node])) > SNAP);
    match (misfit, stray) {
        (None, _) => Ok(None),
        (Some(_), None) => Ok(Some(rows)),
        (Some(node), Some(_)) => Err(node),
    }
}

/// Numbers the places, each of which has one row in every matrix. Gives each node's place, and each place's first node.
pub(super) fn number(rows: &[Vec<usize>], nodes: usize) -> (Vec<usize>, Vec<usize>) {
    let (mut known, mut firsts) = (HashMap::new(), Vec::new());
    let place = |node: usize| {
        *known.entry(rows.iter().map(|rows| rows[node]).collect::<Vec<_>>()).or_insert_with(|| {
            firsts.push(node);
            firsts.len() - 1
        })
    };
    ((0..nodes).map(place).collect(), firsts)
}

/// The matrix between these rows.
pub(super) fn extract(Matrix { size, mut values, .. }: Matrix, rows: &[usize]) -> Result<Vec<f64>> {
    let mut is_used = vec![false; size];
    if rows.len() == size && rows.iter().all(|&row| !std::mem::replace(&mut is_used[row], true)) {
        if !rows.is_sorted() {
            reorder_matrix(&mut values, rows);
        }
        return Ok(values);
    }
    let mut kept = Vec::new();
    kept.try_reserve_exact(rows.len().saturating_mul(rows.len()))?;
    rows.iter().for_each(|&from| kept.extend(rows.iter().map(|&to| values[from * size + to])));
    Ok(kept)
}
