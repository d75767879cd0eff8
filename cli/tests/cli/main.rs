//! The command line and its files, as a user meets them.

mod checking;
mod commands;
#[path = "../../../tests/common/mod.rs"]
mod common;
mod compatibility;
mod exercise;
mod live;
mod mutations;
mod outputs;
mod plan_files;
mod rich_files;
mod road_tables;
mod rules;
mod sheets;
mod spreadsheets;
mod stored;
mod support;
mod threads;
mod tsplib;
mod vroom;
