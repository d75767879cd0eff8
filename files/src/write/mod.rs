//! Results in each output format.

mod cell;
mod changes;
mod csv;
mod drawing;
pub mod format;
mod geojson;
mod handovers;
mod itinerary;
pub mod json;
mod links;
mod notices;
mod numbers;
mod projection;
mod proof;
pub mod quote;
mod remarks;
mod report;
mod roads;
mod rows;
mod schematic;
pub mod sol;
mod stops;
pub mod stored;
mod stored_fleet;
mod summary;
mod svg;
mod tables;
pub mod text;
mod view;
pub mod vroom;
mod workbook;
mod worksheet;

pub use csv::csv;
pub use geojson::geojson;
pub use numbers::{Percent, Rounded};
pub use report::{REPORT_CLIENTS, report};
pub use summary::{brief, shortfall};
pub use svg::svg;
pub use view::View;
pub use workbook::{WORKBOOK_CLIENTS, workbook};

use numbers::Exact;

use super::input::Input;
use tourcut::{Routes, Stop, TourSolution};

/// What `check` found.
pub struct Verdict<'a> {
    /// The routes that were checked.
    pub routes: &'a Routes<'a>,
    /// A sentence for each fault.
    pub faults: &'a [String],
}

/// A tour's nodes, from the first depot or else the file's first node.
fn tour_nodes<'a>(input: &'a Input, tour: &'a TourSolution) -> impl Iterator<Item = usize> + 'a {
    let node = |&node: &u32| (node as usize).checked_sub(input.clients()).unwrap_or_else(|| input.client_node(node));
    let (before, after) = tour.order().split_at(tour.order().iter().map(node).position(|node| node == 0).unwrap_or(0));
    after.iter().chain(before).map(node)
}

fn stop_name(stop: Stop) -> &'static str {
    match stop {
        Stop::Proven => "proven",
        Stop::Time => "time",
        Stop::Iterations => "iterations",
        Stop::Cancelled => "cancelled",
        Stop::Callback => "callback",
        _ => "finished",
    }
}
