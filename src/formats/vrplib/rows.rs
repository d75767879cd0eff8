//! A section with a row for each node: its number, then its values.

use crate::formats::error::{Result, fail};
use crate::formats::number::{self, Range};

pub(super) struct Rows {
    name: &'static str,
    what: &'static str,
    range: Range,
    /// The line of the section's keyword.
    pub line: usize,
    /// Each row's number and line.
    rows: Vec<(u64, usize)>,
    width: usize,
    values: Vec<f64>,
}

/// The nodes' numbers in rising order, and the section that they came from.
type Known = Option<(Vec<u64>, &'static str)>;

impl Rows {
    pub fn new(name: &'static str, what: &'static str, range: Range, line: usize) -> Self {
        Self { name, what, range, line, rows: Vec::new(), width: 0, values: Vec::new() }
    }

    pub fn push(&mut self, line: usize, text: &str) -> Result<()> {
        let mut words = text.split_whitespace();
        let id = number::count(words.next().unwrap_or_default(), "the node's number", line)?;
        let before = self.values.len();
        for word in words {
            self.values.try_reserve(1)?;
            self.values.push(self.range.read(word, self.what, line)?);
        }
        let width = self.values.len() - before;
        match self.rows.first() {
            _ if width == 0 => fail!(line, "{} of node {id} is missing in {}", self.what, self.name),
            None => self.width = width,
            Some((_, first)) if width != self.width => {
                fail!(line, "node {id} has {width} values in {}, but line {first} has {}", self.name, self.width)
            }
            Some(_) => {}
        }
        self.rows.try_reserve(1)?;
        self.rows.push((id, line));
        Ok(())
    }

    /// The values in the order of the nodes' numbers. There must be as many rows as the keyword on its line counts,
    /// and their numbers must be the `known` ones, or else become them.
    pub fn finish(
        mut self,
        (count, key, key_line): (usize, &str, usize),
        width: Option<usize>,
        known: &mut Known,
    ) -> Result<Vec<f64>> {
        let (name, found) = (self.name, self.rows.len());
        if let (Some(width), Some((id, line))) = (width.filter(|&width| width != self.width), self.rows.first()) {
            let hint = if name == "DEMAND_SECTION" { ", since several kinds of load are not supported" } else { "" };
            fail!(*line, "node {id} has {} values in {name}; it must have {width}{hint}", self.width);
        }
        let end = self.rows.get(count).or(self.rows.last()).map_or(self.line, |row| row.1);
        self.sort()?;
        if found != count {
            fail!(end, "{name} has {found} rows, but {key} on line {key_line} is {count}");
        }
        let (ids, source) = known.get_or_insert_with(|| (self.rows.iter().map(|row| row.0).collect(), name));
        if !self.rows.iter().map(|row| &row.0).eq(ids.iter())
            && let Some((id, line)) = self.rows.iter().find(|row| ids.binary_search(&row.0).is_err())
        {
            fail!(*line, "node {id} of {name} is not in {source}");
        }
        Ok(self.values)
    }

    fn sort(&mut self) -> Result<()> {
        if !self.rows.is_sorted() {
            let mut order: Vec<_> = (0..self.rows.len()).collect();
            order.sort_unstable_by_key(|&row| self.rows[row]);
            self.values =
                order.iter().flat_map(|row| &self.values[row * self.width..][..self.width]).copied().collect();
            self.rows = order.iter().map(|&row| self.rows[row]).collect();
        }
        match self.rows.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            Some(&[(id, first), (_, line)]) => {
                fail!(line, "node {id} is repeated in {}; it is on line {first} too", self.name)
            }
            _ => Ok(()),
        }
    }
}
