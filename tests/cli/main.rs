//! The command line and its files, as a user meets them.

#![cfg(feature = "cli")]

mod checking;
mod commands;
mod exercise;
mod mutations;
mod outputs;
mod sheets;
mod support;
mod tsplib;
