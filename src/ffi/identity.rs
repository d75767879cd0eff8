//! What tells one client from another when the caller renumbers them: their ids, or else marks of their data.

use super::fault::{Fallible, Fault};
use super::status::*;
use crate::error::Arg;
use crate::sort::Sort;
use crate::workspace::Buf;
use crate::{Array, MatrixKind, Problem};

/// The ids of the problem's clients; empty if they have none.
#[derive(Default)]
pub(super) struct Ids {
    pub by_client: Buf<'static, i64>,
    /// Each id with its client, by rising id.
    sorted: Buf<'static, (i64, u32)>,
    spare: Buf<'static, (i64, u32)>,
}

impl Ids {
    /// Changes nothing if it fails.
    pub fn set(&mut self, ids: &[i64]) -> Fallible<()> {
        self.spare.clear();
        self.spare.ensure(ids.len())?;
        self.spare.extend(ids.iter().copied().zip(0..));
        self.spare.order();
        if let Some(pair) = self.spare.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let args = [Arg::Client(pair[1].1 as usize), Arg::Integer(pair[0].0), Arg::Client(pair[0].1 as usize)];
            return Err(Fault::new(TOURCUT_BAD_VALUE, "client {} has the id {}, and so has client {}", args));
        }
        self.by_client.ensure(ids.len())?;
        self.sorted.assign(&self.spare)?;
        Ok(self.by_client.assign(ids)?)
    }

    pub fn client(&self, id: i64) -> Option<u32> {
        self.sorted.binary_search_by_key(&id, |pair| pair.0).ok().map(|place| self.sorted[place].1)
    }
}

/// Hashes of where a client is, and of what it asks for.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    place: u32,
    order: u32,
}

impl Mark {
    /// Each client's. Without coordinates, a client's place is the leg to it from the first depot.
    pub fn all<'p>(problem: &'p Problem<'_>) -> impl Iterator<Item = Self> + 'p {
        let arrays = [Array::Demand, Array::Pickup, Array::ServiceTime, Array::TimeWindow, Array::ClientLocation];
        let [demands, pickups, services, windows, locations] = arrays.map(|array| problem.array(array, 0));
        let matrices = [MatrixKind::Distance, MatrixKind::Duration].map(|kind| problem.matrix(0, kind));
        let (matrix, depots) = (matrices[usize::from(matrices[0].is_empty())], problem.depots());
        (0..problem.clients()).map(move |client| {
            let leg = || locations.get(client).or(matrix.get(depots + client));
            let amounts = [demands, pickups, services].into_iter().map(|array| array.get(client).unwrap_or(&0.0));
            let window = windows.get(2 * client..2 * client + 2).unwrap_or(&[0.0, f64::INFINITY]);
            Self {
                place: problem.client_point(client).map_or_else(|| hash(leg()), hash),
                order: hash(amounts.chain(window)),
            }
        })
    }
}

fn hash<'a>(values: impl IntoIterator<Item = &'a f64>) -> u32 {
    let mix = |state: u64, value: &f64| (state ^ value.to_bits()).rotate_left(29).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    (values.into_iter().fold(0, mix) >> 32) as u32
}

/// The first of these clients that is plainly another order than it was.
///
/// One corrected address, one amended order and new travel times are usual during a day, and pass. A client whose
/// place and order have both changed, or a second whose coordinates have, shows that the clients were renumbered.
pub(super) fn first_replaced(clients: &[u32], [old, new]: [&[Mark]; 2], has_points: bool) -> Option<u32> {
    let pairs = clients.iter().filter_map(|&at| Some((at, *old.get(at as usize)?, *new.get(at as usize)?)));
    let mut moved = pairs.filter(|(_, old, new)| old.place != new.place);
    let many = has_points && moved.clone().nth(1).is_some();
    moved.find(|(_, old, new)| many || old.order != new.order).map(|(client, ..)| client)
}
