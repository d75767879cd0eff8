//! The names that a file gives its nodes.

use std::collections::HashMap;
use std::fmt::{self, Display, Formatter};

use super::error::Printable;

/// One id for each node, all different.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Ids {
    Numbers(Vec<u64>),
    /// All in one string, and where each ends.
    Text(String, Vec<usize>),
}

/// The ids that an earlier release gave the nodes of a table.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Naming {
    /// That of their column; None if they are the rows' numbers.
    pub header: Option<String>,
    pub ids: Ids,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Id<'a> {
    Number(u64),
    Text(&'a str),
}

impl Id<'_> {
    /// As its file writes it, with nothing escaped.
    pub fn text(self) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            Self::Text(text) => text.into(),
        }
    }
}

impl Display for Id<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => Printable(text).fmt(f),
        }
    }
}

/// Whether a spreadsheet could take an id for a formula, or its apostrophes for a guard against that.
pub(super) fn needs_guard(id: &str) -> bool {
    id.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠', '\t', '\r'])
}

impl Default for Ids {
    fn default() -> Self {
        Self::counted(0)
    }
}

impl<Text: AsRef<str>> FromIterator<Text> for Ids {
    fn from_iter<I: IntoIterator<Item = Text>>(texts: I) -> Self {
        let mut ids = Self::Text(String::new(), Vec::new());
        texts.into_iter().for_each(|text| ids.push(text.as_ref()));
        ids
    }
}

impl Ids {
    /// The numbers from 1, for a file that names no nodes.
    pub fn counted(nodes: usize) -> Self {
        Self::Numbers((1..=nodes as u64).collect())
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Numbers(numbers) => numbers.len(),
            Self::Text(_, ends) => ends.len(),
        }
    }

    pub fn get(&self, node: usize) -> Id<'_> {
        match self {
            Self::Numbers(numbers) => Id::Number(numbers[node]),
            Self::Text(..) => Id::Text(self.text(node)),
        }
    }

    /// Empty if the ids are numbers.
    pub fn text(&self, node: usize) -> &str {
        let Self::Text(text, ends) = self else { return "" };
        &text[if node == 0 { 0 } else { ends[node - 1] }..ends[node]]
    }

    /// Adds a node. Numbers become text.
    pub fn push(&mut self, id: &str) {
        if let Self::Numbers(numbers) = self {
            *self = numbers.iter().map(u64::to_string).collect();
        }
        if let Self::Text(text, ends) = self {
            text.push_str(id);
            ends.push(text.len());
        }
    }

    /// Node i becomes what node `order[i]` was.
    pub fn reorder(&mut self, order: &[usize]) {
        *self = match &*self {
            Self::Numbers(numbers) => Self::Numbers(order.iter().map(|&node| numbers[node]).collect()),
            Self::Text(..) => order.iter().map(|&node| self.text(node)).collect(),
        };
    }

    pub fn index(&self) -> Index<'_> {
        let nodes = (0..self.len()).map(|node| (self.get(node), node)).collect();
        let mut by_digits = HashMap::new();
        for (node, digits) in (0..self.len()).filter_map(|node| Some((node, digits(self.text(node))?))) {
            by_digits.entry(digits).and_modify(|only| *only = None).or_insert(Some(node));
        }
        Index { numbers: matches!(self, Self::Numbers(_)), nodes, by_digits }
    }
}

/// Finds nodes by their ids.
pub(super) struct Index<'a> {
    numbers: bool,
    nodes: HashMap<Id<'a>, usize>,
    /// The node whose text has these digits, if only one has.
    by_digits: HashMap<&'a str, Option<usize>>,
}

/// A whole number without the zeros that a spreadsheet drops or adds: 007 and 7.0 give 7.
fn digits(id: &str) -> Option<&str> {
    let (whole, fraction) = id.split_once('.').unwrap_or((id, ""));
    let is_whole =
        !whole.is_empty() && whole.bytes().all(|c| c.is_ascii_digit()) && fraction.bytes().all(|c| c == b'0');
    is_whole.then(|| &whole[whole.bytes().take_while(|&c| c == b'0').count().min(whole.len() - 1)..])
}

impl Index<'_> {
    pub fn find(&self, id: &str) -> Option<usize> {
        if self.numbers {
            return self.nodes.get(&Id::Number(digits(id).unwrap_or(id).parse().ok()?)).copied();
        }
        self.nodes.get(&Id::Text(id)).copied().or_else(|| *self.by_digits.get(digits(id)?)?)
    }
}
