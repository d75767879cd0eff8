//! The keywords that have one value.

use super::weights::Layout;
use crate::error::{Result, fail, quoted};
use crate::number::{self, Range};
use tourcut::{Metric, Rounding, RouteEnds, Rules, VehicleType, limits};

/// Where the costs come from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Weights {
    Explicit,
    Formula {
        dim: usize,
    },
    /// LKH's metres on the globe.
    Geom,
}

/// A value in a pair comes with its line.
#[derive(Default)]
pub(super) struct Header {
    pub name: Option<String>,
    /// Whether the type is one with demands and depots.
    pub is_routing: bool,
    pub dimension: Option<(usize, usize)>,
    pub weights: Option<Weights>,
    pub layout: Option<Layout>,
    pub service_time: Option<(f64, usize)>,
    pub release_time: Option<(f64, usize)>,
    pub scale: Option<(f64, usize)>,
    /// Whether PICKUP_AND_DELIVERY_SECTION ends in amounts, and not in partners.
    pub simultaneous: bool,
    /// The sections that the type promises, of which a file that is not cut off has one.
    pub promised: &'static [&'static str],
    /// What the rules have no field for.
    pub every_vehicle: VehicleType,
    pub vehicles_line: usize,
    pub rules: Rules,
    seen: Vec<(String, String, usize)>,
}

/// Keywords that say nothing about which routes are allowed, or what they cost.
const REMARKS: &[&str] = &[
    "COMMENT",
    "COMMENTS",
    "AUTHOR",
    "SOURCE",
    "DATE",
    "BEST_KNOWN",
    "OPTIMUM",
    "OPTIMAL_VALUE",
    "DISPLAY_DATA_TYPE",
    "NODE_COORD_TYPE",
    "EDGE_WEIGHT_UNIT_OF_MEASUREMENT",
];

/// Parts of keywords and types, and the constraint that each stands for.
const UNSUPPORTED: &[(&[&str], &str)] = &[
    (&["PDPTWL", "PDTSPL", "PDTSPF"], "orders of unloading"),
    (&["FIXED_EDGES"], "fixed edges"),
    (&["EDGE_DATA", "HCP"], "graphs given as lists of edges"),
    (&["SOP", "PRECEDENCE"], "precedences"),
];

fn unsupported(word: &str) -> Option<&'static str> {
    UNSUPPORTED.iter().find(|(parts, _)| parts.iter().any(|part| word.contains(part))).map(|&(_, what)| what)
}

/// The most trips, from the most reloads.
pub(super) fn trips(reloads: u64) -> Option<u32> {
    u32::try_from(reloads + 1).ok().filter(|&trips| trips < u32::MAX)
}

impl Header {
    /// The line of a keyword that the file has.
    pub fn line_of(&self, key: &str) -> Option<usize> {
        self.seen.iter().find(|seen| seen.0 == key).map(|seen| seen.2)
    }

    pub fn set(&mut self, key: &str, value: &str, line: usize) -> Result<()> {
        if REMARKS.contains(&key) {
            return Ok(());
        }
        let key = if key == "SALESMEN" { "VEHICLES" } else { key };
        let value = value.strip_prefix('"').and_then(|value| value.strip_suffix('"')).unwrap_or(value);
        match self.seen.iter().find(|seen| seen.0 == key) {
            Some((_, before, _)) if before == value => return Ok(()),
            Some((.., first)) => fail!(line, "{key} is repeated with another value; it is on line {first} too"),
            None => self.seen.push((key.into(), value.into(), line)),
        }
        // TSPLIB itself has remarks after a type, such as its author's name.
        let word = value.split_whitespace().next().unwrap_or_default().to_ascii_uppercase();
        match key {
            "NAME" => self.name = Some(value.to_owned()).filter(|name| !name.is_empty()),
            "TYPE" => self.set_type(&word, line)?,
            "DIMENSION" => {
                let nodes = number::at_most(number::count(value, key, line)?, limits::CLIENTS + 1, "nodes", line)?;
                if nodes == 0 {
                    fail!(line, "DIMENSION is 0; there must be at least 1 node");
                }
                self.dimension = Some((nodes, line));
            }
            "CAPACITY" => self.rules.capacity = Range::Limit.read(value, key, line)?,
            "DISTANCE" | "VEHICLES_MAX_DURATION" => {
                let limit = if number::parse(value) == Some(0.0) { "inf" } else { value };
                self.rules.max_duration = self.rules.max_duration.min(Range::Limit.read(limit, key, line)?);
            }
            "SERVICE_TIME" => self.service_time = Some((Range::Amount.read(value, key, line)?, line)),
            "VEHICLES_FIXED_COST" => self.rules.fixed_cost = Range::Amount.read(value, key, line)?,
            "RELEASE_TIME" => self.release_time = Some((Range::Amount.read(value, key, line)?, line)),
            "VEHICLES_MAX_DISTANCE" => self.every_vehicle.max_distance = Some(Range::Limit.read(value, key, line)?),
            "VEHICLES_MAX_RELOADS" => self.every_vehicle.max_trips = trips(number::count(value, key, line)?),
            "VEHICLES_UNIT_DISTANCE_COST" => self.every_vehicle.distance_cost = Range::Amount.read(value, key, line)?,
            "SCALE" => match number::count(value, key, line)? {
                0 => fail!(line, "SCALE is 0; it must be at least 1"),
                1 => {}
                scale => self.scale = Some((scale as f64, line)),
            },
            "VEHICLES" => {
                let vehicles = number::count(value, key, line)?;
                if vehicles == 0 {
                    fail!(line, "VEHICLES is 0; give at least 1, or leave the line out for no limit");
                }
                (self.rules.vehicles, self.vehicles_line) = (Some(vehicles.try_into().unwrap_or(usize::MAX)), line);
            }
            "EDGE_WEIGHT_TYPE" => self.set_weights(&word, line)?,
            "EDGE_WEIGHT_FORMAT" if word == "FUNCTION" => {}
            "EDGE_WEIGHT_FORMAT" => match Layout::named(&word) {
                None => fail!(line, "EDGE_WEIGHT_FORMAT {} is not one of TSPLIB's", quoted(value)),
                layout => self.layout = layout,
            },
            _ => match unsupported(key) {
                Some(what) => fail!(line, "{key}: {what} are not supported"),
                None => fail!(line, "{} is no keyword or section that is supported", quoted(key)),
            },
        }
        if let (Some(Weights::Explicit), Some((nodes, line))) = (self.weights, self.dimension) {
            number::at_most(nodes as u64, limits::MATRIX_NODES, "nodes in a matrix", line)?;
        }
        Ok(())
    }

    fn set_type(&mut self, name: &str, line: usize) -> Result<()> {
        const WINDOWS: &[&str] = &["TIME_WINDOW_SECTION"];
        const PICKUPS: &[&str] = &["PICKUP_AND_DELIVERY_SECTION", "BACKHAUL_SECTION"];
        self.is_routing = !["TSP", "ATSP", "TSPTW"].contains(&name);
        match name {
            "TSP" | "ATSP" | "VRP" | "CVRP" | "ACVRP" | "DVRP" | "DCVRP" | "ADCVRP" | "MDVRP" | "MDCVRP" => {}
            "HVRP" | "HFVRP" | "SDVRP" | "MTVRP" | "PCVRP" | "GVRP" => {}
            "OVRP" | "COVRP" => self.rules.route_ends = RouteEnds::Open,
            "TSPTW" => (self.promised, self.rules.vehicles) = (WINDOWS, self.rules.vehicles.or(Some(1))),
            "VRPTW" | "CVRPTW" | "MDVRPTW" | "SDVRPTW" | "PCVRPTW" | "MTVRPTW" | "MTVRPTWR" | "HFVRPTW" => {
                self.promised = WINDOWS;
            }
            "VRPB" | "VRPBTW" => (self.promised, self.rules.backhauls) = (&PICKUPS[1..], true),
            "VRPSPD" | "VRPSPDTW" | "VRPMPD" | "VRPMPDTW" => (self.promised, self.simultaneous) = (PICKUPS, true),
            "PDP" | "PDPTW" => self.promised = &PICKUPS[..1],
            _ => match unsupported(name) {
                Some(what) => fail!(line, "TYPE {}: {what} are not supported", quoted(name)),
                None => fail!(line, "TYPE {} is not supported", quoted(name)),
            },
        }
        Ok(())
    }

    fn set_weights(&mut self, name: &str, line: usize) -> Result<()> {
        if let "EXPLICIT" | "GEOM" = name {
            self.weights = Some(if name == "GEOM" { Weights::Geom } else { Weights::Explicit });
            return Ok(());
        }
        let (family, dim) = match name.split_once('_') {
            Some((family, dim)) => (family, dim.strip_suffix('D').and_then(|dim| dim.parse().ok())),
            None => (name, ["ATT", "GEO"].contains(&name).then_some(2)),
        };
        let formula = match family {
            "EUC" => Some((Metric::Euclidean, Rounding::Nearest)),
            "EXACT" => Some((Metric::Euclidean, Rounding::None)),
            "CEIL" => Some((Metric::Euclidean, Rounding::Up)),
            "FLOOR" => Some((Metric::Euclidean, Rounding::Down)),
            "MAN" => Some((Metric::Manhattan, Rounding::Nearest)),
            "MAX" => Some((Metric::Maximum, Rounding::Nearest)),
            "ATT" if name == family => Some((Metric::Att, Rounding::None)),
            "GEO" if name == family => Some((Metric::Geo, Rounding::None)),
            _ => None,
        };
        let (Some(formula), Some(dim @ 1..)) = (formula, dim) else {
            fail!(line, "EDGE_WEIGHT_TYPE {} is not supported", quoted(name))
        };
        (self.rules.metric, self.rules.rounding) = formula;
        self.weights = Some(Weights::Formula { dim: number::at_most(dim, limits::DIMENSIONS, "dimensions", line)? });
        Ok(())
    }
}
