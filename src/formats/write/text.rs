//! Text for people. The summary comes last, where a terminal leaves it in view.

use std::io::{self, Write};

use super::{Counted, Percent, Rounded, Verdict, tour_nodes};
use crate::formats::Input;
use crate::{Price, Routes, Solution, Stop, TourSolution};

fn routes(out: &mut dyn Write, input: &Input, routes: &Routes<'_>, prices: &[Price]) -> io::Result<()> {
    let timed = input.is_timed();
    for (index, (route, price)) in routes.iter().zip(prices).enumerate() {
        write!(out, "Route {} (load {}, cost {}", index + 1, Rounded(price.load), Rounded(price.cost))?;
        if timed {
            write!(out, ", duration {}", Rounded(price.duration))?;
        }
        write!(out, "): ")?;
        path(out, input, input.stops(route))?;
    }
    let (served, count) = (Counted(routes.order().len(), "client"), Counted(routes.len(), "route"));
    writeln!(out, "{}Routes       {count} for {served}", if routes.is_empty() { "" } else { "\n" })
}

fn path(out: &mut dyn Write, input: &Input, nodes: impl Iterator<Item = usize>) -> io::Result<()> {
    nodes.enumerate().try_for_each(|(i, node)| write!(out, "{}{}", if i == 0 { "" } else { " > " }, input.id(node)))?;
    writeln!(out)
}

fn proof(out: &mut dyn Write, bound: Option<f64>, gap: Option<f64>, guarantee: Option<f64>) -> io::Result<()> {
    if let Some(bound) = bound {
        writeln!(out, "Lower bound  {}", Rounded(bound))?;
    }
    match gap {
        Some(gap) if gap <= 0.0 => writeln!(out, "Gap          0%: proven optimal")?,
        Some(gap) => writeln!(out, "Gap          at most {} above optimal, proven", Percent(gap))?,
        None => {}
    }
    guarantee
        .filter(|_| gap != Some(0.0))
        .map_or(Ok(()), |ratio| writeln!(out, "Guarantee    {} times optimal at worst", Rounded(ratio)))
}

fn time(out: &mut dyn Write, seconds: f64, stop: Stop) -> io::Result<()> {
    let why = match stop {
        Stop::Finished => "",
        Stop::Proven => ", stopped by the proof",
        Stop::Time => ", stopped by the time limit",
        Stop::Iterations => ", stopped by the iteration limit",
        Stop::Cancelled | Stop::Callback => ", interrupted",
    };
    writeln!(out, "Time         {seconds:.3} s{why}")
}

/// What `solve` found.
pub fn solution(out: &mut dyn Write, input: &Input, solution: &Solution) -> io::Result<()> {
    routes(out, input, &solution.routes, solution.prices())?;
    writeln!(out, "Cost         {}", Rounded(solution.cost))?;
    proof(out, solution.lower_bound, solution.gap(), solution.guarantee)?;
    time(out, solution.seconds, solution.stop)
}

/// What `tour` found.
pub fn tour(out: &mut dyn Write, input: &Input, tour: &TourSolution) -> io::Result<()> {
    write!(out, "Order: ")?;
    path(out, input, tour_nodes(input, tour))?;
    writeln!(out, "\nLength       {}", Rounded(tour.length))?;
    proof(out, tour.lower_bound, tour.gap(), tour.guarantee)?;
    time(out, tour.seconds, tour.stop)
}

/// What `check` found.
pub fn verdict(out: &mut dyn Write, input: &Input, verdict: &Verdict<'_>) -> io::Result<()> {
    routes(out, input, verdict.routes, verdict.prices)?;
    writeln!(out, "Cost         {}", Rounded(verdict.cost))?;
    verdict.faults.iter().try_for_each(|fault| writeln!(out, "Fault        {fault}"))?;
    match verdict.faults.len() {
        0 => writeln!(out, "Result       valid"),
        faults => writeln!(out, "Result       {}", Counted(faults, "fault")),
    }
}
