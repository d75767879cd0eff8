//! Sections with a row for each node, vehicle or group: its number, then its values.

use crate::error::{Result, fail};
use crate::number::{self, Range};
use crate::sort::Sort;

pub(super) struct Rows {
    pub name: &'static str,
    /// What each row is for.
    pub owner: &'static str,
    what: &'static str,
    range: Range,
    /// The line of the section's keyword.
    pub line: usize,
    /// Each row's number and line.
    rows: Vec<(u64, usize)>,
    width: usize,
    values: Vec<f64>,
}

/// A section's values, in the order of its rows' numbers.
#[derive(Default)]
pub(super) struct Table {
    pub line: usize,
    /// Each row's number and line.
    pub rows: Vec<(u64, usize)>,
    pub width: usize,
    pub values: Vec<f64>,
}

impl Table {
    pub fn column(&self, column: usize) -> Vec<f64> {
        self.values.iter().skip(column).step_by(self.width).copied().collect()
    }
}

/// The rows' numbers in rising order, and the section that they came from.
pub(super) type Known = Option<(Vec<u64>, &'static str)>;
/// How many rows there must be, and the keyword and line that say so.
pub(super) type Count = (usize, &'static str, usize);

impl Rows {
    pub fn new(name: &'static str, owner: &'static str, what: &'static str, range: Range, line: usize) -> Self {
        Self { name, owner, what, range, line, rows: Vec::new(), width: 0, values: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn push(&mut self, line: usize, text: &str) -> Result<()> {
        let mut words = text.split_whitespace();
        let (owner, id) = (self.owner, row_number(self.owner, words.next(), line)?);
        let before = self.values.len();
        for word in words {
            self.values.try_reserve(1)?;
            self.values.push(self.range.read(word, self.what, line)?);
        }
        let width = self.values.len() - before;
        match self.rows.first() {
            _ if width == 0 => fail!(line, "{} of {owner} {id} is missing in {}", self.what, self.name),
            None => self.width = width,
            Some((_, first)) if width != self.width => {
                fail!(line, "{owner} {id} has {width} values in {}, but line {first} has {}", self.name, self.width)
            }
            Some(_) => {}
        }
        self.rows.try_reserve(1)?;
        self.rows.push((id, line));
        Ok(())
    }

    /// The values in the order of the nodes' numbers. There must be as many rows as the keyword on its line counts,
    /// and their numbers must be the `known` ones, or else become them.
    pub fn finish(mut self, (count, key, key_line): Count, width: Option<usize>, known: &mut Known) -> Result<Table> {
        let (name, owner, found) = (self.name, self.owner, self.rows.len());
        if let (Some(width), Some((id, line))) = (width.filter(|&width| width != self.width), self.rows.first()) {
            fail!(*line, "{owner} {id} has {} values in {name}; it must have {width}", self.width);
        }
        let end = self.rows.get(count).or(self.rows.last()).map_or(self.line, |row| row.1);
        self.sort()?;
        if found == 0 {
            fail!(end, "{name} has no rows");
        } else if found != count {
            fail!(end, "{name} has {found} rows, but {key} on line {key_line} is {count}");
        }
        let (ids, source) = known.get_or_insert_with(|| (self.rows.iter().map(|row| row.0).collect(), name));
        if !self.rows.iter().map(|row| &row.0).eq(ids.iter())
            && let Some((id, line)) = self.rows.iter().find(|row| ids.binary_search(&row.0).is_err())
        {
            fail!(*line, "{owner} {id} of {name} is not in {source}");
        }
        Ok(Table { line: self.line, rows: self.rows, width: self.width, values: self.values })
    }

    fn sort(&mut self) -> Result<()> {
        if !self.rows.is_sorted() {
            let mut order: Vec<_> = (0..self.rows.len()).collect();
            order.order_by_key(|&row| self.rows[row]);
            self.values =
                order.iter().flat_map(|row| &self.values[row * self.width..][..self.width]).copied().collect();
            self.rows = order.iter().map(|&row| self.rows[row]).collect();
        }
        match self.rows.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            Some(&[(id, first), (_, line)]) => {
                fail!(line, "{} {id} is repeated in {}; it is on line {first} too", self.owner, self.name)
            }
            _ => Ok(()),
        }
    }
}

fn row_number(owner: &str, word: Option<&str>, line: usize) -> Result<u64> {
    let what = match owner {
        "node" => "the node's number",
        "vehicle" => "the vehicle's number",
        _ => "the row's number",
    };
    number::count(word.unwrap_or_default(), what, line)
}

/// A section whose rows list any number of nodes.
pub(super) struct Lists {
    pub name: &'static str,
    pub owner: &'static str,
    pub line: usize,
    pub rows: Vec<ListRow>,
}

pub(super) struct ListRow {
    pub id: u64,
    pub line: usize,
    pub nodes: Vec<u64>,
}

impl Lists {
    pub fn push(&mut self, line: usize, text: &str) -> Result<()> {
        let mut words = text.split_whitespace().take_while(|&word| word != "-1");
        let id = row_number(self.owner, words.next(), line)?;
        let nodes = words.map(|word| number::count(word, "a node's number", line)).collect::<Result<_>>()?;
        self.rows.push(ListRow { id, line, nodes });
        Ok(())
    }

    /// The rows in the order of their numbers, which are checked as [`Rows::finish`] checks them.
    pub fn finish(mut self, count: Count, known: &mut Known) -> Result<Vec<ListRow>> {
        let rows = self.rows.iter().map(|row| (row.id, row.line)).collect();
        Rows { rows, ..Rows::new(self.name, self.owner, "", Range::Count, self.line) }.finish(count, None, known)?;
        self.rows.order_by_key(|row| row.id);
        Ok(self.rows)
    }
}
