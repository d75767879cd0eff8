//! The valid routes that a task passes through, as a run of words, for the driver's pool.

use super::plan::RouteHead;
use crate::error::Result;
use crate::model::NO_DEPOT;
use crate::rng::Rng;
use crate::workspace::{Buf, Workspace};

/// The words before a route's clients: their number, its class and its depots.
const HEAD: usize = 4;

/// Tells a vehicle and its set of clients from any other, in whatever order they come.
pub fn fingerprint(head: RouteHead, clients: impl Iterator<Item = u32>) -> u64 {
    let mixed = |word: u64| Rng::new(word).bits();
    let depots = u64::from(head.start_depot) << 32 | u64::from(head.end_depot.unwrap_or(NO_DEPOT));
    let vehicle = mixed(mixed(depots) ^ u64::from(head.class));
    clients.fold(vehicle, |sum, client| sum.wrapping_add(mixed(client.into())))
}

/// The routes in a log's words.
pub fn entries(mut words: &[u32]) -> impl Iterator<Item = (RouteHead, &[u32])> {
    std::iter::from_fn(move || {
        let (&[len, class, start_depot, end], rest) = words.split_first_chunk::<HEAD>()?;
        let clients;
        (clients, words) = rest.split_at(len as usize);
        Some((
            RouteHead { len, class, start_depot, end_depot: (end != NO_DEPOT).then_some(end), ..RouteHead::UNSERVED },
            clients,
        ))
    })
}

pub struct RouteLog<'w> {
    pub words: Buf<'w, u32>,
    room: usize,
    /// The fingerprints and costs of recent entries, since annealing comes back to the same routes all the time.
    recent: Buf<'w, (u32, f32)>,
}

impl<'w> RouteLog<'w> {
    pub fn new(workspace: &'w Workspace) -> Result<Self> {
        Ok(Self { words: workspace.with_capacity(0)?, room: 0, recent: workspace.with_capacity(0)? })
    }

    /// Becomes empty, with room for this many words, or for none if a memory limit forbids that.
    pub fn reset(&mut self, room: usize) -> Result<()> {
        self.words.clear();
        let places = if room > 0 { (room / 16).next_power_of_two() } else { 0 };
        let taken = self.words.ensure(room).and_then(|()| self.recent.refill(places, (0, f32::INFINITY)));
        self.room = if taken.is_ok() { room } else { 0 };
        taken.or_else(|error| if error.is_memory_limit() { Ok(()) } else { Err(error) })
    }

    #[inline(always)]
    pub fn is_open(&self) -> bool {
        self.words.len() < self.room
    }

    /// Adds a route, unless it was added lately at no more cost or there is no room.
    pub fn note(&mut self, head: RouteHead, cost: f64, clients: impl Iterator<Item = u32> + Clone) {
        let (print, places) = (fingerprint(head, clients.clone()), self.recent.len());
        let (recent, entry) = (&mut self.recent[print as usize & (places - 1)], ((print >> 32) as u32, cost as f32));
        if (recent.0 != entry.0 || entry.1 < recent.1) && self.words.len() + HEAD + head.len as usize <= self.room {
            *recent = entry;
            self.words.extend([head.len, head.class, head.start_depot, head.end_depot.unwrap_or(NO_DEPOT)]);
            self.words.extend(clients);
        }
    }
}
