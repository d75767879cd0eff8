//! Routes and tours from files, to check or to start from.

mod check;
mod claims;
mod drivers;
mod json;
mod naming;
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
use naming::Signs;
use resolver::Resolver;
use schema::{Document, Listed};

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
        let document: Document = super::json::read(&mut lines.reader())?;
        let read = if vroom::recognises(&document) { vroom::read } else { json::read };
        let signs = Signs { are_numbers: document.has_numbers(), ..Signs::default() };
        Ok(naming::choose(input, &signs, &|resolver| read(&document, resolver))?.0)
    } else if super::json::has_preamble(&head) {
        fail!(None, "{}", super::json::PREAMBLE)
    } else if sol::is_tour(&head) {
        let ids: Vec<_> = read_ids(&mut lines, input)?.into_iter().map(|(id, _)| id).collect();
        Ok(naming::choose(input, &Signs::default(), &|resolver| sol::read_tour(&ids, resolver))?.0)
    } else if sol::recognises(&head) {
        sol::read(&mut lines, input)
    } else {
        table::read(lines, input)
    }
}

/// Each id of a TSPLIB tour or a plain list, with its line.
fn read_ids(lines: &mut Lines<'_>, input: &Input) -> Result<Vec<(String, Option<usize>)>> {
    let (tsplib, mut ids) = (sol::is_tour(&lines.head()), Vec::new());
    let namings = input.data.earlier_ids.iter().map(|naming| &naming.ids).chain([&input.data.ids]);
    let indices: Vec<_> = namings.map(|ids| ids.index()).collect();
    if tsplib {
        sol::skip_to_tour(lines)?;
    }
    while let Some((line, text)) = lines.next()? {
        if indices.iter().any(|index| index.find(text.trim()).is_some()) {
            ids.push((text.trim().into(), Some(line)));
        } else {
            let closes = |word: &str| tsplib && (word == "-1" || word == "EOF");
            let words = text.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty() && !closes(word));
            ids.extend(words.map(|word| (word.into(), Some(line))));
        }
    }
    Ok(ids)
}

/// Reads an order of all the clients: the JSON of a tour, a TSPLIB tour, or a list of ids. Depots are skipped.
pub fn read_tour(mut lines: Lines<'_>, input: &Input) -> Result<Vec<u32>> {
    let (head, mut signs) = (lines.head(), Signs::default());
    let ids = if is_json(&head) {
        let ids = if head.trim_start().starts_with('[') {
            super::json::read::<Listed>(&mut lines.reader())?.0.clients
        } else {
            let document: Document = super::json::read(&mut lines.reader())?;
            signs.are_numbers = document.has_numbers();
            document.order
        };
        let Some(ids) = ids else { fail!(None, "the JSON has no list \"order\"") };
        ids.iter().map(|id| (id.text(), None)).collect()
    } else {
        read_ids(&mut lines, input)?
    };
    Ok(naming::choose(input, &signs, &|resolver| as_route(&ids, resolver))?.0.routes.order().to_vec())
}

/// A tour's clients as one route.
fn as_route(ids: &[(String, Option<usize>)], mut resolver: Resolver<'_>) -> Result<Plan> {
    let input = resolver.input;
    let (mut tour, mut seen) = (Vec::new(), vec![false; input.clients()]);
    for (id, line) in ids {
        let Some(node) = resolver.index.find(id) else {
            fail!(*line, "the tour names the unknown node {}", quoted(id))
        };
        if let Some(client) = node.checked_sub(input.depots()) {
            if std::mem::replace(&mut seen[client], true) {
                fail!(*line, "the tour visits client {} twice", input.id(node));
            }
            tour.push(client as u32);
        }
    }
    if let Some(client) = seen.iter().position(|&seen| !seen) {
        fail!(None, "the tour leaves out client {}", input.id(input.client_node(client as u32)));
    }
    resolver.plan.routes.push(0, None, tour)?;
    Ok(resolver.plan)
}
