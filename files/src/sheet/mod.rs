//! A problem from spreadsheets: tables of orders, depots and vehicles, and matrices beside them.
//!
//! `files` turns rows into tables of text. `mapping` gives columns their roles, and `unsettled` judges the rest.
//! `layout` then finds the nodes, and `read` turns the cells into a problem. Whatever can be read in several ways goes
//! into `doubts`, which ends as one refusal with the options that settle it.

mod account;
mod breaks;
mod calendar;
mod days;
mod depots;
mod doubts;
mod earlier_ids;
mod files;
mod fleet;
mod geocodes;
mod grid;
mod header;
mod layout;
mod limits;
mod loads;
mod mapping;
mod measures;
mod nodes;
mod numbers;
mod orders;
mod pairs;
mod read;
mod roles;
mod roster;
mod rows;
mod schedule;
mod shipments;
mod table;
mod timing;
mod travel;
mod unique;
mod unsettled;
mod windows;
mod words;

pub(crate) use crate::records::each_row;
pub(crate) use read::{complete, read};
pub(crate) use timing::{now, set_traffic, time_of};
