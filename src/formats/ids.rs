//! The names that a file gives its nodes.

use std::collections::HashMap;
use std::fmt::{self, Display, Formatter};

use super::error::Printable;

/// One id for each node, all different.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Ids {
    Numbers(Vec<u64>),
    Text(Vec<Box<str>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Id<'a> {
    Number(u64),
    Text(&'a str),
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

impl Ids {
    /// The numbers from 1, for a file that names no nodes.
    pub fn counted(nodes: usize) -> Self {
        Self::Numbers((1..=nodes as u64).collect())
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Numbers(numbers) => numbers.len(),
            Self::Text(texts) => texts.len(),
        }
    }

    pub fn get(&self, node: usize) -> Id<'_> {
        match self {
            Self::Numbers(numbers) => Id::Number(numbers[node]),
            Self::Text(texts) => Id::Text(&texts[node]),
        }
    }

    pub fn index(&self) -> Index<'_> {
        let nodes = (0..self.len()).map(|node| (self.get(node), node)).collect();
        Index { numbers: matches!(self, Self::Numbers(_)), nodes }
    }
}

/// Finds nodes by their ids.
pub(super) struct Index<'a> {
    numbers: bool,
    nodes: HashMap<Id<'a>, usize>,
}

impl Index<'_> {
    pub fn find(&self, id: &str) -> Option<usize> {
        self.nodes.get(&if self.numbers { Id::Number(id.parse().ok()?) } else { Id::Text(id) }).copied()
    }
}
