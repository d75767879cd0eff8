//! The sections that have numbered rows, and what each holds.

use super::rows::{Lists, Rows};
use crate::error::{Result, fail};
use crate::number::Range;

/// Sections whose rows all have one length: the name, what a row is for, and what its values are.
const TABLES: &[(&str, &str, &str, Range)] = &[
    ("NODE_COORD_SECTION", "node", "a coordinate", Range::Coordinate),
    ("DISPLAY_DATA_SECTION", "node", "a coordinate", Range::Coordinate),
    ("DEMAND_SECTION", "node", "the demand", Range::Amount),
    ("LINEHAUL_SECTION", "node", "the demand", Range::Amount),
    ("BACKHAUL_SECTION", "node", "the pickup", Range::Amount),
    ("SERVICE_TIME_SECTION", "node", "the service time", Range::Amount),
    ("TIME_WINDOW_SECTION", "node", "a time", Range::End),
    ("RELEASE_TIME_SECTION", "node", "the release time", Range::Amount),
    ("PRIZE_SECTION", "node", "the prize", Range::Amount),
    ("PICKUP_AND_DELIVERY_SECTION", "node", "a value", Range::Coordinate),
    ("CAPACITY_SECTION", "vehicle", "the capacity", Range::End),
    ("VEHICLES_DEPOT_SECTION", "vehicle", "the depot", Range::Count),
    ("VEHICLES_FIXED_COST_SECTION", "vehicle", "the fixed cost", Range::Amount),
    ("VEHICLES_UNIT_DISTANCE_COST_SECTION", "vehicle", "the cost", Range::Amount),
    ("VEHICLES_MAX_DISTANCE_SECTION", "vehicle", "the distance", Range::Limit),
    ("VEHICLES_MAX_DURATION_SECTION", "vehicle", "the duration", Range::Limit),
    ("VEHICLES_MAX_RELOADS_SECTION", "vehicle", "the number of reloads", Range::Count),
];

/// Sections whose rows list any number of nodes.
const LISTS: &[(&str, &str)] = &[
    ("VEHICLES_ALLOWED_CLIENTS_SECTION", "vehicle"),
    ("VEHICLES_RELOAD_DEPOT_SECTION", "vehicle"),
    ("MUTUALLY_EXCLUSIVE_GROUP_SECTION", "group"),
];

/// Where the rows that follow a keyword go.
#[derive(Clone, Copy)]
pub(super) enum Open {
    Table(usize),
    List(usize),
}

#[derive(Default)]
pub(super) struct Sections {
    tables: Vec<Rows>,
    lists: Vec<Lists>,
}

impl Sections {
    /// Starts the section with this keyword, if there is one.
    pub fn open(&mut self, key: &str, line: usize) -> Result<Option<Open>> {
        if self.names().any(|(name, _)| name == key) {
            fail!(line, "{key} is repeated");
        }
        Ok(if let Some(&(name, owner, what, range)) = TABLES.iter().find(|table| table.0 == key) {
            self.tables.push(Rows::new(name, owner, what, range, line));
            Some(Open::Table(self.tables.len() - 1))
        } else if let Some(&(name, owner)) = LISTS.iter().find(|list| list.0 == key) {
            self.lists.push(Lists { name, owner, line, rows: Vec::new() });
            Some(Open::List(self.lists.len() - 1))
        } else {
            None
        })
    }

    pub fn push(&mut self, open: Open, line: usize, text: &str) -> Result<()> {
        match open {
            Open::Table(at) => self.tables[at].push(line, text),
            Open::List(at) => self.lists[at].push(line, text),
        }
    }

    /// The sections not yet taken, each with its line.
    pub fn names(&self) -> impl Iterator<Item = (&'static str, usize)> {
        let tables = self.tables.iter().map(|rows| (rows.name, rows.line));
        tables.chain(self.lists.iter().map(|lists| (lists.name, lists.line)))
    }

    /// The first section with a row for each `owner`: its rows, its name and its line.
    pub fn first_count(&self, owner: &str) -> Option<(usize, &'static str, usize)> {
        let tables =
            self.tables.iter().filter(|rows| rows.owner == owner).map(|rows| (rows.len(), rows.name, rows.line));
        let lists = self.lists.iter().filter(|lists| lists.owner == owner);
        tables.chain(lists.map(|lists| (lists.rows.len(), lists.name, lists.line))).next()
    }

    pub fn table(&mut self, name: &str) -> Option<Rows> {
        Some(self.tables.remove(self.tables.iter().position(|rows| rows.name == name)?))
    }

    pub fn list(&mut self, name: &str) -> Option<Lists> {
        Some(self.lists.remove(self.lists.iter().position(|lists| lists.name == name)?))
    }
}
