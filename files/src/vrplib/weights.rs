//! `EDGE_WEIGHT_SECTION` in each of its layouts, spread into a full matrix in place.

use std::ops::Range;

use crate::error::{Result, fail, quoted};
use crate::number;
use tourcut::limits;

/// Which entries are given, row by row. One triangle by columns is the other by rows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Layout {
    Full,
    Lower { diagonal: bool },
    Upper { diagonal: bool },
}

impl Layout {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "FULL_MATRIX" => Self::Full,
            "LOWER_ROW" | "UPPER_COL" => Self::Lower { diagonal: false },
            "UPPER_ROW" | "LOWER_COL" => Self::Upper { diagonal: false },
            "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => Self::Lower { diagonal: true },
            "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => Self::Upper { diagonal: true },
            _ => return None,
        })
    }

    fn columns(self, row: usize, nodes: usize) -> Range<usize> {
        match self {
            Self::Full => 0..nodes,
            Self::Lower { diagonal } => 0..row + usize::from(diagonal),
            Self::Upper { diagonal } => row + usize::from(!diagonal)..nodes,
        }
    }
}

pub(super) struct Entries {
    /// The line of the section's keyword.
    pub line: usize,
    last_line: usize,
    values: Vec<f64>,
    /// The places and lines of values that only the diagonal may hold.
    odd: Vec<(usize, usize)>,
}

impl Entries {
    pub fn new(line: usize) -> Self {
        Self { line, last_line: line, values: Vec::new(), odd: Vec::new() }
    }

    pub fn push(&mut self, line: usize, text: &str, nodes: Option<usize>) -> Result<()> {
        let expected = nodes.map_or(usize::MAX, |nodes| nodes.saturating_mul(nodes));
        for word in text.split_ascii_whitespace() {
            let Some(value) = number::parse(word) else {
                fail!(line, "{} in EDGE_WEIGHT_SECTION is not a number", quoted(word))
            };
            if !number::is_matrix_entry(value) && self.odd.len() <= limits::MATRIX_NODES {
                self.odd.push((self.values.len(), line));
            }
            number::make_room(&mut self.values, 1, expected)?;
            self.values.push(value);
        }
        self.last_line = line;
        Ok(())
    }

    /// The number of nodes, if there are as many values as some number needs in this layout.
    pub fn nodes(&self, layout: Option<Layout>) -> Option<usize> {
        let (layout, values) = (layout.unwrap_or(Layout::Full), self.values.len());
        let root = if layout == Layout::Full { values.isqrt() } else { (2 * values).isqrt() };
        (root.max(1)..=root + 1)
            .find(|&nodes| (0..nodes).map(|row| layout.columns(row, nodes).len()).sum::<usize>() == values)
    }

    pub fn into_matrix(self, nodes: usize, layout: Option<Layout>) -> Result<Vec<f64>> {
        let Self { line, last_line, mut values, odd } = self;
        number::at_most(nodes as u64, limits::MATRIX_NODES, "nodes in a matrix", line)?;
        let Some(layout) = layout.or((values.len() == nodes * nodes).then_some(Layout::Full)) else {
            fail!(line, "EDGE_WEIGHT_SECTION is no full matrix, and no EDGE_WEIGHT_FORMAT gives its layout")
        };
        let (mut needed, mut diagonal) = (0, Vec::new());
        for row in 0..nodes {
            let columns = layout.columns(row, nodes);
            diagonal.extend(columns.contains(&row).then(|| needed + row - columns.start));
            needed += columns.len();
        }
        if values.len() != needed {
            let found = values.len();
            fail!(
                last_line,
                "EDGE_WEIGHT_SECTION has {found} values, but its format and DIMENSION {nodes} need {needed}"
            );
        }
        if let Some(&(at, line)) = odd.iter().find(|(at, _)| diagonal.binary_search(at).is_err()) {
            fail!(line, "a weight is {:?}; it must be from 0 to 1e100, or inf to forbid the arc", values[at]);
        }
        if layout != Layout::Full {
            spread(&mut values, nodes, layout)?;
        }
        (0..nodes).for_each(|row| values[row * nodes + row] = 0.0);
        Ok(values)
    }
}

fn spread(values: &mut Vec<f64>, nodes: usize, layout: Layout) -> Result<()> {
    let mut end = values.len();
    values.try_reserve_exact(nodes * nodes - end)?;
    values.resize(nodes * nodes, 0.0);
    // From the last row, so that none lands on one that has yet to move.
    for row in (0..nodes).rev() {
        let columns = layout.columns(row, nodes);
        values.copy_within(end - columns.len()..end, row * nodes + columns.start);
        end -= columns.len();
    }
    // In bands of rows, so that the mirrored side shares cache lines.
    for top in (0..nodes).step_by(32) {
        for column in top..nodes {
            for row in top..column.min(top + 32) {
                let (upper, lower) = (row * nodes + column, column * nodes + row);
                let (to, from) = if matches!(layout, Layout::Lower { .. }) { (upper, lower) } else { (lower, upper) };
                values[to] = values[from];
            }
        }
    }
    Ok(())
}
