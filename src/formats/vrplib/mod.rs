//! TSPLIB files, and the VRPLIB files that extend them. Keywords and sections may come in any order.

mod header;
mod rows;
mod weights;

use header::{Header, Weights};
use rows::Rows;
use weights::Entries;

use super::dataset::Dataset;
use super::error::{Result, fail, quoted};
use super::ids::Ids;
use super::lines::Lines;
use super::number::{self, Range};
use crate::limits;

/// A line's keyword in capitals, and its value. A colon between them is optional.
pub(super) fn keyword(line: &str) -> (String, &str) {
    let line = line.trim();
    let (key, value) = line.split_at(line.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(line.len()));
    let value = value.trim_start();
    (key.to_ascii_uppercase(), value.strip_prefix([':', '=']).unwrap_or(value).trim_start())
}

pub(super) fn recognises(head: &str) -> bool {
    head.lines().map(keyword).any(|(key, value)| match key.as_str() {
        "DIMENSION" => number::parse(value).is_some(),
        "TYPE" => ["CVRP", "TSP", "ATSP"].contains(&value),
        "EDGE_WEIGHT_TYPE" | "NODE_COORD_SECTION" | "EDGE_WEIGHT_SECTION" | "DEMAND_SECTION" => true,
        _ => false,
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Coords,
    Display,
    Demands,
    ServiceTimes,
    VehicleDepots,
    Weights,
    Depots,
}

/// What has been read so far.
#[derive(Default)]
struct File {
    header: Header,
    coords: Option<Rows>,
    display: Option<Rows>,
    demands: Option<Rows>,
    service_times: Option<Rows>,
    vehicle_depots: Option<Rows>,
    weights: Option<Entries>,
    /// The section's line, and each depot with its own.
    depots: Option<(usize, Vec<(u64, usize)>)>,
    open: Option<Section>,
    eof: bool,
    /// The first line that is not read.
    after_eof: Option<usize>,
}

pub(super) fn read(lines: &mut Lines<'_>) -> Result<Dataset> {
    let mut file = File::default();
    while let Some((line, text)) = lines.next()? {
        let text = text.trim();
        let Some(first) = text.split_ascii_whitespace().next().filter(|word| !word.starts_with('#')) else { continue };
        if file.eof {
            file.after_eof = Some(line);
            break;
        } else if first.starts_with(char::is_alphabetic) && number::parse(first).is_none() {
            file.keyword(line, text)?;
        } else {
            file.data(line, text)?;
        }
    }
    file.finish(lines.number())
}

impl File {
    fn keyword(&mut self, line: usize, text: &str) -> Result<()> {
        let (key, value) = keyword(text);
        let start =
            |rows: &mut Option<Rows>, name, what, range| rows.replace(Rows::new(name, what, range, line)).is_some();
        let (section, repeated) = match key.as_str() {
            "NODE_COORD_SECTION" => {
                (Section::Coords, start(&mut self.coords, "NODE_COORD_SECTION", "a coordinate", Range::Coordinate))
            }
            "DISPLAY_DATA_SECTION" => {
                (Section::Display, start(&mut self.display, "DISPLAY_DATA_SECTION", "a coordinate", Range::Coordinate))
            }
            "DEMAND_SECTION" => {
                (Section::Demands, start(&mut self.demands, "DEMAND_SECTION", "the demand", Range::Amount))
            }
            "SERVICE_TIME_SECTION" => (
                Section::ServiceTimes,
                start(&mut self.service_times, "SERVICE_TIME_SECTION", "the service time", Range::Amount),
            ),
            "VEHICLES_DEPOT_SECTION" => (
                Section::VehicleDepots,
                start(&mut self.vehicle_depots, "VEHICLES_DEPOT_SECTION", "the depot", Range::Count),
            ),
            "EDGE_WEIGHT_SECTION" => (Section::Weights, self.weights.replace(Entries::new(line)).is_some()),
            "DEPOT_SECTION" => (Section::Depots, self.depots.replace((line, Vec::new())).is_some()),
            "EOF" => {
                self.eof = true;
                return Ok(());
            }
            _ => {
                self.open = self.open.filter(|_| key == "COMMENT");
                return self.header.set(&key, value, line);
            }
        };
        if repeated {
            fail!(line, "{key} is repeated");
        }
        self.open = Some(section);
        if value.is_empty() { Ok(()) } else { self.data(line, value) }
    }

    fn data(&mut self, line: usize, text: &str) -> Result<()> {
        let rows = match (self.open, &mut self.weights, &mut self.depots) {
            (Some(Section::Weights), Some(entries), _) => return entries.push(line, text, &self.header),
            (Some(Section::Depots), _, Some((_, depots))) => {
                for word in text.split_whitespace() {
                    if self.open.is_none() {
                        fail!(line, "{} follows the -1 that closes DEPOT_SECTION", quoted(word));
                    } else if number::parse(word) == Some(-1.0) {
                        self.open = None;
                    } else {
                        depots.push((number::count(word, "the depot's number", line)?, line));
                    }
                }
                return Ok(());
            }
            (Some(Section::Coords), ..) => self.coords.as_mut(),
            (Some(Section::Display), ..) => self.display.as_mut(),
            (Some(Section::Demands), ..) => self.demands.as_mut(),
            (Some(Section::ServiceTimes), ..) => self.service_times.as_mut(),
            (Some(Section::VehicleDepots), ..) => self.vehicle_depots.as_mut(),
            _ => None,
        };
        match rows {
            // Some programs close every section as they close the depots'.
            Some(_) if text == "-1" => self.open = None,
            Some(rows) => rows.push(line, text)?,
            None => fail!(line, "{} is in no section", quoted(text)),
        }
        Ok(())
    }

    fn finish(self, last: usize) -> Result<Dataset> {
        let (header, eof) = (&self.header, self.eof);
        let missing = |what: &str| match eof {
            true => format!("the file has no {what}"),
            false => format!("the file ends with no {what} and no EOF; it may be cut off"),
        };
        let Some((nodes, nodes_line)) = header.dimension else { fail!(last, "{}", missing("DIMENSION")) };
        let mut data = Dataset { name: header.name.clone(), rules: header.rules, ..Dataset::default() };
        data.notes.extend(
            self.after_eof.map(|line| format!("line {line} and what follows come after EOF, and are not read")),
        );
        let dim = match (header.weights, self.weights) {
            (Some(Weights::Explicit) | None, Some(entries)) => {
                data.costs = entries.into_matrix(nodes, header.layout)?;
                None
            }
            (Some(Weights::Formula { dim }), None) if self.coords.is_some() => Some(dim),
            (Some(Weights::Formula { .. }), None) => fail!(last, "{}", missing("NODE_COORD_SECTION")),
            (Some(Weights::Explicit), None) => fail!(last, "{}", missing("EDGE_WEIGHT_SECTION")),
            (None, None) => fail!(last, "{}", missing("EDGE_WEIGHT_TYPE")),
            (Some(_), Some(entries)) => fail!(entries.line, "EDGE_WEIGHT_SECTION needs EDGE_WEIGHT_TYPE : EXPLICIT"),
        };

        let (mut ids, count) = (None, (nodes, "DIMENSION", nodes_line));
        let mut values = |rows: Option<Rows>, width| rows.map(|rows| rows.finish(count, width, &mut ids)).transpose();
        let (coords, display) = (values(self.coords, dim)?, values(self.display, None)?);
        data.coords = coords.or(display).unwrap_or_default();
        data.dim = data.coords.len() / nodes;
        data.demands = values(self.demands, Some(1))?.unwrap_or_default();
        data.service_times = values(self.service_times, Some(1))?.unwrap_or_default();
        if let Some((time, line)) = header.service_time {
            if !data.service_times.is_empty() {
                fail!(line, "there is a SERVICE_TIME_SECTION too; give only one of the two");
            }
            data.service_time = Some(time);
        }

        let ids = ids.map_or_else(|| (1..=nodes as u64).collect(), |(ids, _)| ids);
        match self.depots {
            Some((line, depots)) if depots.is_empty() => fail!(line, "DEPOT_SECTION names no depot"),
            Some((_, depots)) => data.depots = find_depots(&depots, &ids)?,
            None if !eof && (header.is_routing || data.has_demands()) => fail!(last, "{}", missing("DEPOT_SECTION")),
            None => {}
        }
        if header.is_routing && !data.has_demands() {
            if !eof {
                fail!(last, "{}", missing("DEMAND_SECTION"));
            }
            data.notes.push("the file has no DEMAND_SECTION, so each client counts 1".into());
        }
        if let Some(rows) = self.vehicle_depots {
            data.vehicles = count_vehicles(rows, header, &data.depots, &ids)?;
        }
        data.ids = Ids::Numbers(ids);
        Ok(data)
    }
}

/// The nodes that the depots' numbers name. `ids` is sorted.
fn find_depots(depots: &[(u64, usize)], ids: &[u64]) -> Result<Vec<usize>> {
    let (mut nodes, mut seen) = (Vec::new(), vec![false; ids.len()]);
    for &(id, line) in depots {
        let Ok(node) = ids.binary_search(&id) else { fail!(line, "depot {id} is not among the nodes") };
        if std::mem::replace(&mut seen[node], true) {
            fail!(line, "depot {id} is repeated");
        }
        nodes.push(node);
        number::at_most(nodes.len() as u64, limits::DEPOTS, "depots", line)?;
    }
    Ok(nodes)
}

/// The vehicles at each node, from rows that give each vehicle's depot.
fn count_vehicles(rows: Rows, header: &Header, depots: &[usize], ids: &[u64]) -> Result<Vec<u32>> {
    let line = rows.line;
    let Some(fleet) = header.rules.vehicles else { fail!(line, "VEHICLES_DEPOT_SECTION needs VEHICLES") };
    let mut counts = vec![None; ids.len()];
    depots.iter().for_each(|&node| counts[node] = Some(0u32));
    for id in rows.finish((fleet, "VEHICLES", header.vehicles_line), Some(1), &mut None)? {
        match ids.binary_search(&(id as u64)).ok().and_then(|node| counts[node].as_mut()) {
            Some(count) => *count += 1,
            None => fail!(line, "VEHICLES_DEPOT_SECTION puts a vehicle at node {id}, which is no depot"),
        }
    }
    Ok(counts.into_iter().map(Option::unwrap_or_default).collect())
}
