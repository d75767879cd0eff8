//! TSPLIB files, and the VRPLIB files that extend them. Keywords and sections may come in any order.

mod fleet;
mod header;
mod lkh;
mod orders;
mod rows;
mod sections;
mod weights;

use header::{Header, Weights};
use orders::NodeTables;
use sections::{Open, Sections};
use weights::Entries;

use super::dataset::Dataset;
use super::error::{Result, fail, quoted};
use super::ids::Ids;
use super::lines::Lines;
use super::number;
use tourcut::limits;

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

#[derive(Clone, Copy)]
enum Section {
    Numbered(Open),
    Weights,
    Depots,
}

/// What has been read so far.
#[derive(Default)]
struct File {
    header: Header,
    sections: Sections,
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
            file.pass_over(line, text)?;
        } else if first.starts_with(char::is_alphabetic) && number::parse(first).is_none() {
            file.keyword(line, text)?;
        } else {
            file.data(line, text)?;
        }
    }
    file.finish(lines.number())
}

impl File {
    /// A remark or a solution may follow EOF, but nothing that would be part of the problem.
    fn pass_over(&mut self, line: usize, text: &str) -> Result<()> {
        let (key, value) = keyword(text);
        let mut header = Header::default();
        let is_keyword = header.set(&key, value, line).is_ok() && header.line_of(&key).is_some();
        if key.ends_with("_SECTION") || is_keyword || (self.after_eof.is_none() && number::parse(&key).is_some()) {
            fail!(line, "{} comes after EOF; move EOF to the end, or delete what follows it", quoted(text));
        }
        self.after_eof = self.after_eof.or((key != "EOF").then_some(line));
        Ok(())
    }

    fn keyword(&mut self, line: usize, text: &str) -> Result<()> {
        let (key, value) = keyword(text);
        let (section, repeated) = match key.as_str() {
            "EDGE_WEIGHT_SECTION" => (Section::Weights, self.weights.replace(Entries::new(line)).is_some()),
            "DEPOT_SECTION" => (Section::Depots, self.depots.replace((line, Vec::new())).is_some()),
            "EOF" => {
                self.eof = true;
                return Ok(());
            }
            _ => match self.sections.open(&key, line)? {
                Some(open) => (Section::Numbered(open), false),
                None => {
                    self.open = self.open.filter(|_| key == "COMMENT");
                    return self.header.set(&key, value, line);
                }
            },
        };
        if repeated {
            fail!(line, "{key} is repeated");
        }
        self.open = Some(section);
        if value.is_empty() { Ok(()) } else { self.data(line, value) }
    }

    fn data(&mut self, line: usize, text: &str) -> Result<()> {
        match (self.open, &mut self.weights, &mut self.depots) {
            (Some(Section::Weights), Some(entries), _) => {
                return entries.push(line, text, self.header.dimension.map(|(nodes, _)| nodes));
            }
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
            }
            // Some programs close every section as they close the depots'.
            (Some(_), ..) if text == "-1" => self.open = None,
            (Some(Section::Numbered(open)), ..) => self.sections.push(open, line, text)?,
            _ => fail!(line, "{} is in no section", quoted(text)),
        }
        Ok(())
    }

    fn finish(mut self, last: usize) -> Result<Dataset> {
        let (header, eof) = (&self.header, self.eof);
        let missing = |what: &str| match eof {
            true => format!("the file has no {what}"),
            false => format!("the file ends with no {what} and no EOF; it may be cut off"),
        };
        let has = |name: &str| self.sections.names().any(|section| section.0 == name);
        // Only an EOF shows that a file with no DIMENSION is whole.
        let in_matrix = |entries: &Entries| Some((entries.nodes(header.layout)?, "EDGE_WEIGHT_SECTION", entries.line));
        let counted =
            || self.sections.first_count("node").or_else(|| in_matrix(self.weights.as_ref()?)).filter(|_| eof);
        let Some(count) = header
            .dimension
            .map(|(nodes, line)| (nodes, "DIMENSION", line))
            .or_else(counted)
            .filter(|count| count.0 > 0)
        else {
            fail!(last, "{}", missing("DIMENSION"))
        };
        if let Some(section) = header.promised.first().filter(|_| !header.promised.iter().any(|name| has(name))) {
            fail!(last, "{}", missing(&format!("{section}, which its TYPE calls for")));
        }
        let mut data = Dataset { name: header.name.clone(), rules: header.rules, ..Dataset::default() };
        data.notes.extend(
            self.after_eof.map(|line| format!("line {line} and what follows come after EOF, and are not read")),
        );
        let dim = match (header.weights, self.weights) {
            (Some(Weights::Explicit) | None, Some(entries)) => {
                data.profile_mut(0).distances = entries.into_matrix(count.0, header.layout)?;
                None
            }
            (Some(Weights::Explicit), None) => fail!(last, "{}", missing("EDGE_WEIGHT_SECTION")),
            (Some(_), None) if !has("NODE_COORD_SECTION") => fail!(last, "{}", missing("NODE_COORD_SECTION")),
            (Some(Weights::Formula { dim }), None) => Some(dim),
            (Some(Weights::Geom), None) => Some(2),
            (None, None) => fail!(last, "{}", missing("EDGE_WEIGHT_TYPE")),
            (Some(_), Some(entries)) => fail!(entries.line, "EDGE_WEIGHT_SECTION needs EDGE_WEIGHT_TYPE : EXPLICIT"),
        };

        let mut tables = NodeTables { sections: &mut self.sections, count, known: None };
        let (coords, display) = (tables.take("NODE_COORD_SECTION", dim)?, tables.take("DISPLAY_DATA_SECTION", None)?);
        let coords = coords.or(display).unwrap_or_default();
        if header.weights == Some(Weights::Geom) {
            (data.profile_mut(0).distances, data.on_earth) = (lkh::geom_matrix(&coords.values, coords.line)?, true);
        }
        (data.dim, data.coords) = (coords.width, coords.values);
        tables.read_orders(header, &mut data)?;

        let ids = tables.known.map_or_else(|| (1..=count.0 as u64).collect(), |(ids, _)| ids);
        match self.depots {
            Some((line, depots)) if depots.is_empty() => fail!(line, "DEPOT_SECTION names no depot"),
            Some((_, depots)) => data.depots = find_depots(&depots, &ids)?,
            None if !eof && (header.is_routing || data.has_demands()) => fail!(last, "{}", missing("DEPOT_SECTION")),
            // PyVRP's sections name depots, and take node 1 for granted.
            None if self.sections.names().next().is_some() => data.depots = vec![0],
            None => {}
        }
        if header.is_routing && !data.has_demands() {
            if !eof {
                fail!(last, "{}", missing("DEMAND_SECTION"));
            }
            data.notes.push("the file has no DEMAND_SECTION, so each client counts 1".into());
        }
        orders::read_groups(&mut self.sections, &ids, &mut data)?;
        fleet::read(&mut self.sections, header, &ids, &mut data)?;
        if let Some((scale, line)) = header.scale {
            lkh::scale(&mut data, scale, line)?;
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
