//! The neighbourhoods of ng-routes: a route may return to a client only after a node that does not remember it.

use crate::error::Result;
use crate::exact::bcp::network::{NONE, Network};
use crate::meter::Meter;
use crate::sort::Sort;
use crate::workspace::{Buf, Workspace};

/// A bit for each member of one node's neighbourhood. The node itself is the first.
pub type Memory = u32;

/// The most clients in a neighbourhood.
pub const MOST: usize = 20;
const ABSENT: u8 = 31;

pub struct Neighbourhoods<'w> {
    size: usize,
    /// The size that a neighbourhood may grow to.
    pub most: usize,
    members: Buf<'w, [u32; MOST]>,
    counts: Buf<'w, u8>,
    /// For each node, the place of each other in its neighbourhood.
    places: Buf<'w, u8>,
    /// Each client's group. No route serves two of a group, so they share a place.
    groups: Buf<'w, u32>,
}

impl<'w> Neighbourhoods<'w> {
    /// Each client and its nearest, `first` in all.
    pub fn new(network: &Network<'_>, first: usize, workspace: &'w Workspace, meter: &mut Meter<'_>) -> Result<Self> {
        let (size, n) = (network.size(), network.depot());
        let (members, counts) = (workspace.filled(size, [0; MOST])?, workspace.filled(size, 0)?);
        let groups = workspace.collect(network.clients.iter().map(|client| client.group))?;
        let nearest = if groups.iter().any(|&group| group != NONE) { 8 * first } else { first };
        let mut all =
            Self { size, most: MOST, members, counts, places: workspace.filled(size * size, ABSENT)?, groups };
        let mut others = workspace.with_capacity(n)?;
        for client in 0..n {
            meter.spend(n * (6 + 4 * network.classes.len()))?;
            let cost = |class, from, to| network.costs()[network.arc(class, from, to)];
            let there_and_back = |other| {
                let classes = 0..network.classes.len();
                classes.map(|class| cost(class, client, other) + cost(class, other, client)).fold(f64::MAX, f64::min)
            };
            others.clear();
            others.extend((0..n).filter(|&other| other != client).map(|other| (there_and_back(other), other)));
            let nearer = |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
            if others.len() > nearest {
                others.select_nth_unstable_by(nearest, nearer);
                others.truncate(nearest);
            }
            others.order_by(nearer);
            all.add(client, client);
            for &(_, other) in others.iter() {
                if usize::from(all.counts[client]) < first {
                    all.add(client, other);
                }
            }
        }
        Ok(all)
    }

    fn add(&mut self, node: usize, member: usize) {
        if self.places[node * self.size + member] == ABSENT {
            let (places, group) = (&mut self.places[node * self.size..][..self.size], self.groups[member]);
            places[member] = self.counts[node];
            if group != NONE {
                let mates = places.iter_mut().zip(self.groups.iter()).filter(|other| *other.1 == group);
                mates.for_each(|mate| *mate.0 = self.counts[node]);
            }
            self.members[node][usize::from(self.counts[node])] = member as u32;
            self.counts[node] += 1;
        }
    }

    #[inline]
    pub fn members(&self, node: usize) -> &[u32] {
        &self.members[node][..usize::from(self.counts[node])]
    }

    /// Whether a path at `from` with this memory may not go on to `to`.
    #[inline]
    pub fn bars(&self, memory: Memory, from: usize, to: usize) -> bool {
        memory >> self.places[from * self.size + to] & 1 == 1
    }

    /// What `to` keeps of a memory at `from`.
    #[inline]
    pub fn carry(&self, mut memory: Memory, from: usize, to: usize) -> Memory {
        let (members, places, mut kept) = (&self.members[from], &self.places[to * self.size..][..self.size], 0);
        while memory != 0 {
            kept |= 1 << places[members[memory.trailing_zeros() as usize] as usize];
            memory &= memory - 1;
        }
        kept & !(1 << ABSENT)
    }

    pub fn allows(&self, clients: &[u32]) -> bool {
        let mut memory = 1;
        clients.windows(2).all(|pair| {
            let (from, to) = (pair[0] as usize, pair[1] as usize);
            let barred = self.bars(memory, from, to);
            memory = self.carry(memory, from, to) | 1;
            !barred
        })
    }

    /// Grows neighbourhoods so that they forbid the route's shortest cycle that there is room to forbid.
    pub fn forbid_cycle(&mut self, clients: &[u32]) -> bool {
        if !self.allows(clients) {
            return true;
        }
        for cycle in (3..=clients.len()).flat_map(|length| clients.windows(length)) {
            let (client, between) = (cycle[0] as usize, &cycle[1..cycle.len() - 1]);
            let has_room = |&node: &u32| {
                usize::from(self.counts[node as usize]) < self.most
                    || self.places[node as usize * self.size + client] != ABSENT
            };
            if cycle[0] == cycle[cycle.len() - 1] && between.iter().all(has_room) {
                between.iter().for_each(|&node| self.add(node as usize, client));
                return true;
            }
        }
        false
    }
}
