//! The constraints of the master problem: what each counts in a path.

use super::network::{Network, Quota, contains};
use super::paths::Path;
use crate::error::Result;
use crate::exact::simplex::Sense;
use crate::workspace::{Buf, Workspace};

/// An arc counts half a visit at each end, and half a route if one end is the depot. So rows count a route and its
/// separate arcs alike.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Visits(u32),
    /// Arcs out of a client, less arcs into it.
    Balance(u32),
    Routes,
    Fleet(u32),
    Class(u32),
    /// Visits to a client by a class.
    Assigned(u32, u32),
    /// Uses of an arc; in a symmetric network, either way.
    Arc(u32, u32),
    /// Half the arcs that enter or leave the row's set.
    Crossing,
    /// A subset-row cut with limited memory: pairs of visits to these clients with only the row's set in between.
    Subset([u32; 3]),
    Quota(Quota),
    /// These two count whole routes, of one or more trips. No arcs can stand for that, so they are only for a pool.
    Vehicles(u32),
    Together(u32, u32),
}

#[derive(Clone, Copy)]
pub struct Row {
    pub kind: Kind,
    pub sense: Sense,
    pub rhs: f64,
    /// Whether it is a cut, which may go when it is slack.
    pub cut: bool,
    /// Its dual at the centre of stability.
    pub centre: f64,
    /// In a stored node, whether its slack is basic.
    pub loose: bool,
}

impl Row {
    pub fn new(kind: Kind, sense: Sense, rhs: f64) -> Self {
        Self { kind, sense, rhs, cut: false, centre: 0.0, loose: true }
    }

    pub fn cut(kind: Kind, sense: Sense, rhs: f64) -> Self {
        Self { cut: true, ..Self::new(kind, sense, rhs) }
    }
}

/// Rows, each with a set of clients.
pub struct Rows<'w> {
    pub list: Buf<'w, Row>,
    pub sets: Buf<'w, u32>,
    /// The words in a set.
    pub words: usize,
}

impl<'w> Rows<'w> {
    pub fn new(network: &Network<'_>, workspace: &'w Workspace) -> Result<Self> {
        let (list, sets) = (workspace.with_capacity(0)?, workspace.with_capacity(0)?);
        Ok(Self { list, sets, words: network.size().div_ceil(32) })
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    /// An empty slice is the empty set.
    pub fn push(&mut self, row: Row, set: &[u32]) -> Result<()> {
        self.sets.reserve(self.words)?;
        self.sets.extend_from_slice(set);
        self.sets.resize((self.list.len() + 1) * self.words, 0);
        self.list.try_push(row)
    }

    #[inline]
    pub fn set(&self, index: usize) -> &[u32] {
        &self.sets[index * self.words..][..self.words]
    }

    pub fn retain(&mut self, keep: impl Fn(usize) -> bool) {
        let mut kept = 0;
        for index in (0..self.len()).filter(|&index| keep(index)) {
            self.list[kept] = self.list[index];
            self.sets.copy_within(index * self.words..(index + 1) * self.words, kept * self.words);
            kept += 1;
        }
        self.list.truncate(kept);
        self.sets.truncate(kept * self.words);
    }

    /// The rows that all routes obey. Separate arcs that have a direction need `balance` too.
    pub fn push_first(&mut self, network: &Network<'_>, balance: bool) -> Result<()> {
        let clients = 0..network.depot() as u32;
        let mut push = |kind, sense, rhs| self.push(Row::new(kind, sense, rhs), &[]);
        clients.clone().try_for_each(|client| push(Kind::Visits(client), Sense::Equal, 1.0))?;
        clients.filter(|_| balance).try_for_each(|client| push(Kind::Balance(client), Sense::Equal, 0.0))?;
        push(Kind::Routes, Sense::AtLeast, network.fewest_routes())?;
        push(Kind::Routes, Sense::AtMost, network.vehicles as f64)?;
        for (index, fleet) in (0..).zip(network.fleets.iter()).filter(|fleet| fleet.1.paths < network.vehicles) {
            push(Kind::Fleet(index), Sense::AtMost, fleet.paths as f64)?;
        }
        network.quotas.iter().try_for_each(|&(quota, rhs)| {
            push(Kind::Quota(quota), if let Quota::Loss(_) = quota { Sense::AtMost } else { Sense::AtLeast }, rhs)
        })
    }

    pub fn subset_cuts(&self) -> usize {
        self.list.iter().filter(|row| matches!(row.kind, Kind::Subset(_))).count()
    }

    #[inline]
    pub fn coefficient(&self, index: usize, path: Path<'_>, network: &Network<'_>) -> f64 {
        let (nodes, depot) = (path.nodes, network.depot() as u32);
        let ends = |node: u32| u8::from(nodes[0] == node) + u8::from(nodes[nodes.len() - 1] == node);
        let visits = |node: u32| nodes.iter().filter(|&&at| at == node).count() as f64 - 0.5 * f64::from(ends(node));
        let routes = |counted: bool| if counted { visits(depot) } else { 0.0 };
        let is_in = |fleet: u32| network.classes[path.class].fleets.contains(&(fleet as usize));
        match self.list[index].kind {
            Kind::Visits(client) => visits(client),
            Kind::Balance(client) => f64::from(nodes[0] == client) - f64::from(nodes[nodes.len() - 1] == client),
            Kind::Routes => routes(true),
            Kind::Fleet(fleet) => routes(is_in(fleet)),
            Kind::Vehicles(fleet) => f64::from(is_in(fleet)),
            Kind::Together(a, b) => f64::from(nodes.contains(&a) && nodes.contains(&b)),
            Kind::Quota(quota) if network.unserved == Some(path.class) => {
                quota.weight(&network.clients[nodes[1] as usize])
            }
            Kind::Quota(_) => 0.0,
            Kind::Class(class) => routes(path.class == class as usize),
            Kind::Assigned(client, class) => f64::from(path.class == class as usize) * visits(client),
            Kind::Arc(from, to) => {
                nodes.windows(2).filter(|arc| *arc == [from, to] || network.symmetric && *arc == [to, from]).count()
                    as f64
            }
            Kind::Crossing => {
                let set = self.set(index);
                0.5 * path.arcs().filter(|&(from, to)| contains(set, from) != contains(set, to)).count() as f64
            }
            Kind::Subset(members) => {
                let (memory, mut odd, mut pairs) = (self.set(index), false, 0);
                for &node in nodes {
                    let member = members.contains(&node);
                    pairs += u32::from(odd & member);
                    odd = (odd & contains(memory, node as usize)) ^ member;
                }
                f64::from(pairs)
            }
        }
    }
}
