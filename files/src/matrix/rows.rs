//! Which row of a matrix each node has. Rows may be spare, and nodes may share one.

use super::{Labelled, Matrix, counts_from, kilometres, nearest};
use crate::dataset::Dataset;
use crate::error::{FileError, Result, fail, listed, quoted};
use crate::ids::Ids;
use crate::number;

/// A routing engine moves each point to a road. Past this many kilometres, the row is for another place.
const FARTHEST: f64 = 1.0;

/// What the problem's own file and flags say about the rows.
#[derive(Clone, Copy, Default)]
pub(crate) struct Placement<'a> {
    /// Each node's label, or its row's number, where that is not its id.
    pub keys: Option<&'a [String]>,
    /// Whether some depot was added to the file's rows, so that the nodes' order is not the file's.
    pub has_added_depots: bool,
    /// Whether `--trust-coordinates` allows a row whose point is far from its node.
    pub trusts_points: bool,
}

/// Each node's row: by its label, or by its coordinates, or in order.
pub(crate) fn rows(matrix: &mut Matrix, placement: Placement<'_>, data: &mut Dataset) -> Result<Vec<usize>> {
    let rows = match (matrix.labels.take(), placement.keys, data.places().filter(|_| !matrix.points.is_empty())) {
        (Some(labels), ..) => by_labels(labels, matrix, placement, data)?,
        (None, Some(keys), _) => by_numbers(keys, matrix.size, data)?,
        (None, None, Some(places)) => match nearest::assign(places, matrix).into_iter().collect::<Option<Vec<_>>>() {
            Some(rows) if far_nodes(&rows, matrix, data).is_empty() || !placement.trusts_points => rows,
            Some(rows) if matrix.size != rows.len() || placement.has_added_depots => rows,
            _ => in_order(matrix.size, placement, data)?,
        },
        (None, None, None) => in_order(matrix.size, placement, data)?,
    };
    let far = far_nodes(&rows, matrix, data);
    if !far.is_empty() && !placement.trusts_points {
        let name = |&(node, away): &(usize, f64)| format!("{} ({away:.1} km)", data.ids.get(node));
        let far = listed(far.iter().map(name));
        let text = format!("the table has no point within {FARTHEST} km of {far}; it may be for another place or map");
        return Err(FileError::new(None, text).remedy("To use it all the same", [("trust-coordinates", "")]));
    }
    let note = "the matrix's rows are matched to the nodes by their coordinates".to_owned();
    if placement.keys.is_none() && !matrix.points.is_empty() && !rows.is_sorted() && !data.notes.contains(&note) {
        data.notes.push(note);
    }
    Ok(rows)
}

/// The nodes that are far from their rows' points, and by how many kilometres.
fn far_nodes(rows: &[usize], matrix: &Matrix, data: &Dataset) -> Vec<(usize, f64)> {
    let away = |(node, &row): (usize, &usize)| {
        let point = *matrix.points.get(row)?;
        Some((node, data.places().map_or(matrix.snapped[row] / 1000.0, |places| kilometres(places[node], point))))
    };
    rows.iter().enumerate().filter_map(away).filter(|&(_, away)| away > FARTHEST).collect()
}

fn in_order(size: usize, placement: Placement<'_>, data: &Dataset) -> Result<Vec<usize>> {
    let nodes = data.ids.len();
    if size != nodes {
        fail!(
            None,
            "the matrix has {size} rows, but the problem has {nodes} nodes, depots included; label the rows, or give \
             each order its row with --column location=HEADER"
        );
    } else if placement.has_added_depots {
        fail!(None, "the matrix has no labels, so the depot must be a row among the orders");
    }
    Ok((0..nodes).collect())
}

fn by_numbers(keys: &[String], size: usize, data: &Dataset) -> Result<Vec<usize>> {
    let row = |(node, key): (usize, &String)| match key.parse() {
        Ok(row) if row < size => Ok(row),
        _ => {
            let (id, key, last) = (data.ids.get(node), quoted(key), size - 1);
            fail!(None, "{id} has the location {key}, but the rows have no labels and count from 0 to {last}")
        }
    };
    keys.iter().enumerate().map(row).collect()
}

fn by_labels(
    texts: Vec<Box<str>>,
    matrix: &Matrix,
    placement: Placement<'_>,
    data: &mut Dataset,
) -> Result<Vec<usize>> {
    let (nodes, size) = (data.ids.len(), matrix.size);
    let key = |node: usize| placement.keys.map_or_else(|| data.ids.get(node).text(), |keys| keys[node].clone());
    let counts = counts_from(0, texts.iter().map(|text| &**text));
    let are_names = texts.iter().all(|label| number::parse(label).is_none());
    let labels = Ids::from_iter(texts);
    let labelled = Labelled::new(&labels);
    let found: Vec<_> = (0..nodes).map(|node| labelled.find(&key(node))).collect();
    let Some(node) = found.iter().position(Option::is_none) else { return Ok(found.into_iter().flatten().collect()) };
    let lacking = quoted(&key(node));
    // Labels that merely count, or nodes with no ids, leave only the order to go by.
    if placement.keys.is_none() && (counts || (are_names && data.ids == Ids::counted(nodes))) {
        data.notes.extend((!counts).then(|| "the nodes have no ids, so the matrix's rows are taken in order".into()));
        return in_order(size, placement, data);
    }
    let mut is_used = vec![false; size];
    found.iter().flatten().for_each(|&row| is_used[row] = true);
    if let Some(row) = is_used.iter().position(|used| !used).filter(|_| size == nodes) {
        let (line, label) = (matrix.lines.get(row).copied(), quoted(&labels.get(row).to_string()));
        fail!(line, "the label {label} is not among the problem's ids, and {lacking} has no row");
    }
    fail!(
        None,
        "the matrix has {size} rows, but the problem has {nodes} nodes, and no row is labelled {lacking}; --column \
         location=HEADER names a column of labels"
    )
}
