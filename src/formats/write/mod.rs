//! Results in each output format.

mod geojson;
pub mod json;
mod projection;
mod stops;
mod svg;
pub mod text;

pub use geojson::geojson;
pub use stops::csv;
pub use svg::svg;

use std::fmt::{self, Display, Formatter};
use std::io::{self, Write};

use super::input::Input;
use crate::{Price, Routes, Solution, Stop, TourSolution};

/// What `check` found.
pub struct Verdict<'a> {
    /// The routes that were checked.
    pub routes: &'a Routes<'a>,
    /// The price of each.
    pub prices: &'a [Price],
    /// Their total cost.
    pub cost: f64,
    /// A sentence for each fault.
    pub faults: &'a [String],
}

/// A CVRPLIB `.sol` file, for one depot. It numbers the clients from 1.
pub fn sol(out: &mut dyn Write, solution: &Solution) -> io::Result<()> {
    for (index, route) in solution.routes.iter().enumerate() {
        write!(out, "Route #{}:", index + 1)?;
        route.clients.iter().try_for_each(|client| write!(out, " {}", client + 1))?;
        writeln!(out)?;
    }
    writeln!(out, "Cost {}", Exact(solution.cost))
}

/// A tour's nodes, from the first depot or else the file's first node.
fn tour_nodes<'a>(input: &'a Input, tour: &'a TourSolution) -> impl Iterator<Item = usize> + 'a {
    let node = |&node: &u32| (node as usize).checked_sub(input.clients()).unwrap_or_else(|| input.client_node(node));
    let (before, after) = tour.order().split_at(tour.order().iter().map(node).position(|node| node == 0).unwrap_or(0));
    after.iter().chain(before).map(node)
}

fn stop_name(stop: Stop) -> &'static str {
    match stop {
        Stop::Finished => "finished",
        Stop::Proven => "proven",
        Stop::Time => "time",
        Stop::Iterations => "iterations",
        Stop::Cancelled => "cancelled",
        Stop::Callback => "callback",
    }
}

/// The shortest digits that read back as the same number.
struct Exact(f64);

impl Display for Exact {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let whole = self.0 as i64;
        if whole as f64 == self.0 && self.0.abs() < 1e16 { write!(f, "{whole}") } else { write!(f, "{:?}", self.0) }
    }
}

/// A number for people: two decimals, or as many as show five digits.
pub struct Rounded(pub f64);

impl Display for Rounded {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let size = self.0.abs();
        if size != 0.0 && !(1e-6..1e15).contains(&size) {
            return f.pad(&format!("{:.4e}", self.0));
        }
        let decimals = (4.0 - libm::floor(libm::log10(size))).clamp(2.0, 10.0) as usize;
        f.pad(format!("{:.decimals$}", self.0 + 0.0).trim_end_matches('0').trim_end_matches('.'))
    }
}

/// A proven gap in percent, rounded up so that it claims no more than is proven.
pub struct Percent(pub f64);

impl Display for Percent {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let hundredths = if self.0 > 0.0 { libm::ceil(self.0 * 1e4 * (1.0 - 1e-12)) } else { 0.0 };
        write!(f, "{}%", Rounded(hundredths / 100.0))
    }
}

/// A count with its noun, such as "1 route" or "2 routes".
struct Counted(usize, &'static str);

impl Display for Counted {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}{}", self.0, self.1, if self.0 == 1 { "" } else { "s" })
    }
}
