//! The solution files of the benchmark libraries: CVRPLIB's `.sol` and TSPLIB's `.tour`.

use std::collections::HashMap;
use std::io::{self, Write};

use super::{Exact, tour_nodes};
use crate::Input;
use crate::error::Printable;
use tourcut::{HaltKind, Route, RouteEnds, Solution, Terminal, TourSolution, VehicleType};

/// Why a `.sol` file can't hold this problem's routes, if it can't.
pub fn refusal(input: &Input) -> Option<&'static str> {
    let is_fixed = |kind: &VehicleType| kind.start != Terminal::Any;
    let has_depots = !input.data.depot_fleet.is_empty() || input.data.types.iter().all(is_fixed);
    if !input.data.states.is_empty() {
        Some(".sol can't say where a vehicle is, or that goods change vehicles; use json or csv")
    } else if input.depots() > 1 && (input.numbered_vehicles().is_empty() || !has_depots) {
        Some(".sol holds one depot only, unless each vehicle is listed with its own; use json or csv")
    } else if input.depots() > 1 && input.data.rules.route_ends == RouteEnds::Any {
        Some(".sol does not say where a route ends; use json or csv")
    } else if input.data.types.len() > 1 && input.numbered_vehicles().is_empty() {
        Some(".sol has a line for each vehicle, and these are not counted; use json or csv")
    } else {
        None
    }
}

/// A `.sol` file. It numbers the depots and then the clients from 0, and a depot within a route is a reload. Where the
/// vehicles are listed, each has its line.
pub fn solution(out: &mut dyn Write, input: &Input, solution: &Solution) -> io::Result<()> {
    let (fleet, routes) = (input.numbered_vehicles(), &solution.routes);
    let named: HashMap<_, _> = input.vehicle_names(routes).into_iter().zip(0..).collect();
    let lines: Vec<_> = match fleet.is_empty() {
        true => (0..routes.len()).map(Some).collect(),
        false => fleet.into_iter().map(|vehicle| named.get(&Some(vehicle)).copied()).collect(),
    };
    for (line, route) in lines.into_iter().enumerate() {
        write!(out, "Route #{}:", line + 1)?;
        let route = route.map_or(Route::new(0, None, &[]), |index| routes.route(index));
        for (position, client) in route.clients.iter().enumerate() {
            for halt in route.halts.iter().filter(|halt| halt.position as usize == position) {
                if let HaltKind::Reload(depot) = halt.kind {
                    write!(out, " {depot}")?;
                }
            }
            write!(out, " {}", input.client_node(*client))?;
        }
        writeln!(out)?;
    }
    writeln!(out, "Cost {}", Exact(solution.cost))
}

/// A TSPLIB tour, with the file's ids.
pub fn tour(out: &mut dyn Write, input: &Input, tour: &TourSolution) -> io::Result<()> {
    writeln!(out, "NAME : {}\nCOMMENT : Length = {}", Printable(input.name()), Exact(tour.length))?;
    writeln!(out, "TYPE : TOUR\nDIMENSION : {}\nTOUR_SECTION", tour.order().len())?;
    tour_nodes(input, tour).try_for_each(|node| writeln!(out, "{}", input.id(node)))?;
    writeln!(out, "-1\nEOF")
}
