//! Solomon's files with time windows, and Li and Lim's, which add shipments. Both have a row for each node.

use std::collections::HashMap;

use super::dataset::Dataset;
use super::error::{Result, fail, quoted};
use super::ids::Ids;
use super::lines::Lines;
use super::number::{self, Range};
use super::shipments::{self, End};
use tourcut::{Array, limits};

const SOLOMON_COLUMNS: usize = 7;
const LI_LIM_COLUMNS: usize = 9;

fn words(line: &str) -> Vec<&str> {
    line.split('#').next().unwrap_or_default().split_whitespace().collect()
}

fn are_numbers(words: &[&str]) -> bool {
    words.iter().all(|word| number::parse(word).is_some())
}

/// Solomon's headings, or Li and Lim's three numbers above a row of nine.
pub(super) fn recognises(head: &str) -> bool {
    let rows: Vec<_> = head.lines().map(words).filter(|row| !row.is_empty()).take(8).collect();
    let has = |heading: &str| rows.iter().any(|row| row.join(" ").eq_ignore_ascii_case(heading));
    let is_row = |at: usize, width| rows.get(at).is_some_and(|row| row.len() == width && are_numbers(row));
    (has("VEHICLE") && (has("CUSTOMER") || has("NUMBER CAPACITY"))) || (is_row(0, 3) && is_row(1, LI_LIM_COLUMNS))
}

#[derive(Default)]
struct Nodes {
    ids: Vec<u64>,
    lines: HashMap<u64, usize>,
    ends: Vec<End>,
}

pub(super) fn read(lines: &mut Lines<'_>) -> Result<Dataset> {
    let (mut data, mut nodes) = (Dataset { dim: 2, depots: vec![0], ..Dataset::default() }, Nodes::default());
    let (mut columns, mut has_headings, mut last_row) = (None, false, 0);
    while let Some((line, text)) = lines.next()? {
        let words = words(text);
        let Some(first) = words.first().filter(|word| !word.eq_ignore_ascii_case("EOF")) else { continue };
        let is_heading = number::parse(first).is_none();
        match columns {
            None if first.eq_ignore_ascii_case("VEHICLE") => has_headings = true,
            None if is_heading || words.len() == 1 => {
                data.name = data.name.or((!has_headings).then(|| words.join(" ")));
            }
            None => {
                read_fleet(&words, has_headings, line, &mut data)?;
                columns = Some(if has_headings { SOLOMON_COLUMNS } else { LI_LIM_COLUMNS });
            }
            Some(_) if is_heading && nodes.ids.is_empty() => {}
            Some(_) if is_heading => fail!(line, "{} is no node's number", quoted(first)),
            Some(columns) if words.len() != columns => {
                fail!(line, "the row has {} values; it must have {columns}", words.len())
            }
            Some(_) => {
                nodes.push(&words, line, &mut data)?;
                last_row = line;
            }
        }
    }
    if nodes.ids.is_empty() {
        fail!(lines.number(), "the file ends before the depot's row; it may be cut off");
    }
    // Nothing counts the rows, so a cut within the last number would go unseen.
    if lines.unterminated() && last_row == lines.number() && has_headings {
        data.notes.push(format!("the file stops within line {last_row}; make sure that it is not cut off"));
    }
    if !nodes.ends.is_empty() {
        shipments::pair(&nodes.ends, &nodes.ids, &mut data)?;
    }
    data.ids = Ids::Numbers(nodes.ids);
    Ok(data)
}

fn read_fleet(words: &[&str], is_solomon: bool, line: usize, data: &mut Dataset) -> Result<()> {
    if words.len() != if is_solomon { 2 } else { 3 } {
        fail!(line, "expected the number of vehicles and their capacity");
    }
    match number::count(words[0], "the number of vehicles", line)? {
        0 => fail!(line, "there are 0 vehicles; give at least 1"),
        vehicles => data.rules.vehicles = Some(vehicles.try_into().unwrap_or(usize::MAX)),
    }
    data.rules.capacity = Range::Limit.read(words[1], "the capacity", line)?;
    // Some published files say 0, and their solutions assume 1.
    if let Some(speed) = words.get(2).map(|word| Range::Amount.read(word, "the speed", line)).transpose()? {
        data.rules.speed = if speed == 0.0 { 1.0 } else { speed };
    }
    Ok(())
}

impl Nodes {
    fn push(&mut self, words: &[&str], line: usize, data: &mut Dataset) -> Result<()> {
        let id = number::count(words[0], "the node's number", line)?;
        if let Some(first) = self.lines.insert(id, line) {
            fail!(line, "node {id} is repeated; it is on line {first} too");
        }
        if self.ids.is_empty() != (id == 0) && (id == 0 || words[3] != "0") {
            fail!(line, "the depot, node 0, must have the first row");
        }
        number::at_most(self.ids.len() as u64, limits::CLIENTS, "clients", line)?;
        self.ids.push(id);
        data.coords.push(Range::Coordinate.read(words[1], "x", line)?);
        data.coords.push(Range::Coordinate.read(words[2], "y", line)?);
        let window =
            [Range::Amount.read(words[4], "the ready time", line)?, Range::End.read(words[5], "the due time", line)?];
        data.extend_array(Array::TimeWindow, number::window(window, id, line)?);
        data.extend_array(Array::ServiceTime, [Range::Amount.read(words[6], "the service time", line)?]);
        if let [.., pickup, delivery] = words[SOLOMON_COLUMNS..] {
            let amount = Range::Coordinate.read(words[3], "the demand", line)?;
            let [pickup, delivery] = [pickup, delivery].map(|word| number::count(word, "the partner's number", line));
            self.ends.push(End { amount, pickup: pickup?, delivery: delivery?, line });
        } else {
            data.extend_array(Array::Demand, [Range::Amount.read(words[3], "the demand", line)?]);
        }
        Ok(())
    }
}
