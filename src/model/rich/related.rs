//! Relations, joined into the sets of clients that one route serves together or not at all.

use super::tasks::{NOBODY, Role, Task};
use super::time::Span;
use crate::error::{Arg, Error, ErrorKind, Result};
use crate::model::conditions::RelationKind;
use crate::model::problem::Problem;
use crate::sort::Sort;
use crate::workspace::{Buf, Workspace};

#[derive(Default)]
pub(crate) struct RelatedSets<'a> {
    /// Each set's place in `members`. Relations that share a client or a shipment are one set.
    pub sets: Buf<'a, Span>,
    members: Buf<'a, u32>,
    /// For each client, its place in `earlier`. Empty if there is no relation.
    spans: Buf<'a, Span>,
    earlier: Buf<'a, u32>,
}

impl<'a> RelatedSets<'a> {
    /// Gives each task its set.
    pub(super) fn new(problem: &Problem<'_>, tasks: &mut [Task], workspace: &'a Workspace) -> Result<Self> {
        let rows = sorted_rows(problem, workspace)?;
        let links = || rows.windows(2).filter(|pair| pair[0].relation == pair[1].relation);
        if links().next().is_none() {
            return Ok(Self::default());
        }
        let head = |(client, task): (u32, &Task)| if task.role == Role::Delivery { task.partner } else { client };
        let mut parents = workspace.collect((0..).zip(&*tasks).map(head))?;
        for pair in links() {
            let [a, b] = [pair[0].client, pair[1].client].map(|client| root(&mut parents, client));
            parents[a as usize] = b;
        }
        let mut is_related = workspace.filled(tasks.len(), false)?;
        links().for_each(|pair| is_related[root(&mut parents, pair[0].client) as usize] = true);

        let ordered = links().filter(|pair| pair[0].kind == RelationKind::InOrder);
        let mut arcs = workspace.collect(ordered.map(|pair| (pair[1].client, pair[0].client)))?;
        arcs.order();
        let (mut spans, mut first) = (workspace.filled(tasks.len(), Span::default())?, 0);
        for same in arcs.chunk_by(|a, b| a.0 == b.0) {
            spans[same[0].0 as usize] = Span::between(first, first + same.len());
            first += same.len();
        }
        let (sets, members) = (workspace.with_capacity(0)?, workspace.with_capacity(0)?);
        let mut relations = Self { sets, members, spans, earlier: workspace.collect(arcs.iter().map(|arc| arc.1))? };

        let order = relations.topological_order(tasks, workspace)?;
        let ranked = order.iter().zip(0u32..).map(|(&client, rank)| (root(&mut parents, client), rank, client));
        let mut ranked = workspace.collect(ranked.filter(|&(root, ..)| is_related[root as usize]))?;
        ranked.order();
        for set in ranked.chunk_by(|a, b| a.0 == b.0) {
            let first = relations.members.len();
            for &(.., client) in set {
                tasks[client as usize].relation = relations.sets.len() as u32;
                relations.members.try_push(client)?;
            }
            relations.sets.try_push(Span::between(first, relations.members.len()))?;
        }
        Ok(relations)
    }

    /// A set's clients, with both halves of each shipment, in an order that breaks no rule. Empty for [`NOBODY`].
    #[inline]
    pub fn set(&self, set: u32) -> &[u32] {
        self.sets.get(set as usize).map_or(&[], |span| span.of(&self.members))
    }

    /// The clients that a sequence puts just before this one.
    #[inline]
    pub fn predecessors(&self, client: u32) -> &[u32] {
        self.spans.get(client as usize).map_or(&[], |span| span.of(&self.earlier))
    }

    /// All the clients, each after its predecessors and its pickup. Sequences that form a circle are refused.
    fn topological_order<'w>(&self, tasks: &[Task], workspace: &'w Workspace) -> Result<Buf<'w, u32>> {
        let (mut order, mut path) = (workspace.with_capacity(tasks.len())?, workspace.with_capacity(tasks.len())?);
        // `Some(false)` while a client is on the path of the depth-first search.
        let mut is_done = workspace.filled(tasks.len(), None)?;
        for last in 0..tasks.len() as u32 {
            path.extend(is_done[last as usize].is_none().then_some((last, 0)));
            while let Some((client, rank)) = path.pop() {
                let (task, before) = (&tasks[client as usize], self.predecessors(client));
                let pickup = if task.role == Role::Delivery && rank == before.len() { task.partner } else { NOBODY };
                let next = before.get(rank).copied().unwrap_or(pickup);
                is_done[client as usize] = Some(next == NOBODY);
                if next == NOBODY {
                    order.push(client);
                    continue;
                } else if is_done[next as usize] == Some(false) {
                    let text = "the sequences form a circle: client {} must come both before and after client {}";
                    let args = [next, client].map(|client| Arg::Client(client as usize));
                    return Err(Error::new(ErrorKind::BadValue, text, args));
                }
                path.push((client, rank + 1));
                path.extend(is_done[next as usize].is_none().then_some((next, 0)));
            }
        }
        Ok(order)
    }
}

#[derive(Clone, Copy)]
struct Row {
    relation: u32,
    kind: RelationKind,
    place: usize,
    client: u32,
}

/// The rows of both arrays by relation, and otherwise as they were given.
fn sorted_rows<'w>(problem: &Problem<'_>, workspace: &'w Workspace) -> Result<Buf<'w, Row>> {
    let mut rows = workspace.with_capacity(0)?;
    for kind in RelationKind::ALL {
        for (place, row) in problem.rows::<2>(kind.array()).iter().enumerate() {
            rows.try_push(Row { relation: row[0] as u32, kind, place, client: row[1] as u32 })?;
        }
    }
    rows.order_by_key(|row| (row.relation, row.client));
    for pair in rows.windows(2).filter(|pair| pair[0].relation == pair[1].relation) {
        let (name, client) = (Arg::Index(pair[0].relation as usize), Arg::Client(pair[0].client as usize));
        if pair[0].kind != pair[1].kind {
            let text = "relation {} has rows in both same-vehicle and in-order; give each relation its own number";
            return Err(Error::new(ErrorKind::BadValue, text, [name]));
        } else if pair[0].client == pair[1].client {
            return Err(Error::new(ErrorKind::BadValue, "relation {} names client {} twice", [name, client]));
        }
    }
    rows.order_by_key(|row| (row.relation, row.place));
    Ok(rows)
}

/// The client that stands for a set, with path halving.
fn root(parents: &mut [u32], mut client: u32) -> u32 {
    while parents[client as usize] != client {
        parents[client as usize] = parents[parents[client as usize] as usize];
        client = parents[client as usize];
    }
    client
}
