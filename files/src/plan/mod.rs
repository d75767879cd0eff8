//! Routes and tours from files, to check or to start from.

mod check;
mod claims;
mod drivers;
mod json;
mod resolver;
pub(crate) mod schema;
mod sol;
mod table;
mod times;
mod vroom;

pub use resolver::Plan;
pub use vroom::stated_start;

use super::error::{Result, fail, quoted};
use super::input::Input;
use super::lines::Lines;

fn is_json(head: &str) -> bool {
    head.trim_start().starts_with(['{', '['])
}

/// Whether this is a `.sol` file beyond doubt. A title such as "Route 1: Monday" may stand above a table.
pub(super) fn recognises(head: &str) -> bool {
    let are_clients =
        |words: &str| !words.trim().is_empty() && words.split_whitespace().all(|word| word.parse::<u64>().is_ok());
    head.lines().filter(|line| line.contains('#')).filter_map(sol::route).any(|route| are_clients(route.1))
}

/// Reads tourcut's or VROOM's JSON, `.sol`, a TSPLIB tour or a table of stops, and tells which by the content.
pub fn read_plan(mut lines: Lines<'_>, input: &Input) -> Result<Plan> {
    let head = lines.head();
    if is_json(&head) {
        let document = super::json::read(&mut lines.reader())?;
        if vroom::recognises(&document) { vroom::read(document, input) } else { json::read(document, input) }
    } else if super::json::has_preamble(&head) {
        fail!(None, "{}", super::json::PREAMBLE)
    } else if sol::is_tour(&head) {
        let mut ids = Vec::new();
        read_ids(&mut lines, input, &mut |id, _| {
            ids.push(id.to_owned());
            Ok(())
        })?;
        sol::read_tour(&ids, input)
    } else if sol::recognises(&head) {
        sol::read(&mut lines, input)
    } else {
        table::read(lines, input)
    }
}

/// Passes on each id of a TSPLIB tour or a plain list, with its line.
fn read_ids(
    lines: &mut Lines<'_>,
    input: &Input,
    visit: &mut dyn FnMut(&str, Option<usize>) -> Result<()>,
) -> Result<()> {
    let (tsplib, index) = (sol::is_tour(&lines.head()), input.data.ids.index());
    if tsplib {
        sol::skip_to_tour(lines)?;
    }
    while let Some((line, text)) = lines.next()? {
        if index.find(text.trim()).is_some() {
            visit(text.trim(), Some(line))?;
        } else {
            let closes = |word: &str| tsplib && (word == "-1" || word == "EOF");
            let mut words = text.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty() && !closes(word));
            words.try_for_each(|word| visit(word, Some(line)))?;
        }
    }
    Ok(())
}

/// Reads an order of all the clients: the JSON of a tour, a TSPLIB tour, or a list of ids. Depots are skipped.
pub fn read_tour(mut lines: Lines<'_>, input: &Input) -> Result<Vec<u32>> {
    let index = input.data.ids.index();
    let (mut tour, mut seen) = (Vec::new(), vec![false; input.clients()]);
    let mut visit = |id: &str, line: Option<usize>| {
        let Some(node) = index.find(id) else { fail!(line, "the tour names the unknown node {}", quoted(id)) };
        if let Some(client) = node.checked_sub(input.depots()) {
            if std::mem::replace(&mut seen[client], true) {
                fail!(line, "the tour visits client {} twice", input.id(node));
            }
            tour.push(client as u32);
        }
        Ok(())
    };
    let head = lines.head();
    if is_json(&head) {
        let ids = match head.trim_start().starts_with('[') {
            true => super::json::read::<schema::Listed>(&mut lines.reader())?.0.clients,
            false => super::json::read::<schema::Document>(&mut lines.reader())?.order,
        };
        let Some(ids) = ids else { fail!(None, "the JSON has no list \"order\"") };
        ids.iter().try_for_each(|id| visit(&id.text(), None))?;
    } else {
        read_ids(&mut lines, input, &mut visit)?;
    }
    match seen.iter().position(|&seen| !seen) {
        Some(client) => fail!(None, "the tour leaves out client {}", input.id(input.client_node(client as u32))),
        None => Ok(tour),
    }
}
