//! Chooses columns that hold each client once and keep to the fleet, at a low cost. It is a heuristic.
//!
//! A dive opens a district of the best columns so far, and fixes the columns that its linear program values most. Each
//! group of those that beats the columns that it would replace is taken.

mod relaxation;

use crate::ascent::decay;
use crate::budget::Budget;
use crate::error::{Result, unless_interrupted};
use crate::geometry::spanning_tree::find;
use crate::rng::Rng;
use crate::sort::Sort;
use crate::workspace::{Buf, Workspace};
use relaxation::{Column, NEGLIGIBLE, Relaxation, Row};

/// The stages and their rounds of scaling, at the root and at the start of a dive; and the sweeps after each fixing.
const ROOT_COOLING: [usize; 2] = [6, 8];
const DIVE_COOLING: [usize; 2] = [3, 4];
const DIVE_SWEEPS: usize = 12;

/// The dives see this many columns for each client.
const CORE: usize = 10;

/// The fewest and the most routes in a district, and the least value with which a column ties routes into one.
const DISTRICT: [f64; 2] = [6.0, 44.0];
const LEAST_TIE: f64 = 0.01;

/// A dive fixes every column above this value at once, and one more for so many open routes.
const SURE: f64 = 0.95;
const ROUTES_PER_GUESS: usize = 30;

/// The value with which leaving a client out starts in a dive.
const DIVE_SLACK: f64 = 1e-40;

/// It stops after this many dives in a row that gain nothing.
const VAIN_DIVES: usize = 100;

pub(super) struct SetPartition<'w> {
    clients: usize,
    columns: Buf<'w, Column>,
    entries: Buf<'w, u32>,
    root: Relaxation<'w>,
    node: Relaxation<'w>,
    /// Each row's right side, and what the chosen columns leave of it.
    rooms: Buf<'w, [f64; 2]>,
    /// The best columns so far, and those of the present dive.
    pub chosen: Buf<'w, u32>,
    fixed: Buf<'w, u32>,
    /// Each client's place in `chosen`, and what joins those places into groups.
    owners: Buf<'w, u32>,
    parents: Buf<'w, u32>,
    /// At each group's root: what the dive's columns would save, and the clients that they leave out.
    savings: Buf<'w, (f64, u32)>,
    ranks: Buf<'w, (f64, u32)>,
}

impl<'w> SetPartition<'w> {
    pub fn new(workspace: &'w Workspace) -> Result<Self> {
        Ok(Self {
            clients: 0,
            columns: workspace.with_capacity(0)?,
            entries: workspace.with_capacity(0)?,
            root: Relaxation::new(workspace)?,
            node: Relaxation::new(workspace)?,
            rooms: workspace.with_capacity(0)?,
            chosen: workspace.with_capacity(0)?,
            fixed: workspace.with_capacity(0)?,
            owners: workspace.with_capacity(0)?,
            parents: workspace.with_capacity(0)?,
            savings: workspace.with_capacity(0)?,
            ranks: workspace.with_capacity(0)?,
        })
    }

    /// Starts over with no columns. `limits` are the numbers of vehicles of each kind.
    pub fn reset(&mut self, clients: usize, limits: impl Iterator<Item = usize>) -> Result<()> {
        self.clients = clients;
        self.columns.clear();
        self.entries.clear();
        self.chosen.clear();
        self.rooms.refill(clients, [1.0; 2])?;
        limits.map(|limit| [limit as f64; 2]).try_for_each(|room| self.rooms.try_push(room))
    }

    /// Adds a column that takes one vehicle of each of the `kinds`. Columns are numbered from 0.
    pub fn add(&mut self, cost: f64, clients: &[u32], kinds: impl Iterator<Item = usize>) -> Result<()> {
        let first = self.entries.len() as u32;
        self.entries.reserve(clients.len())?;
        self.entries.extend_from_slice(clients);
        kinds.map(|kind| (self.clients + kind) as u32).try_for_each(|row| self.entries.try_push(row))?;
        let (limits, end) = (first + clients.len() as u32, self.entries.len() as u32);
        self.columns.try_push(Column { first, limits, end, cost })
    }

    /// The columns that the last solve found worth keeping, with their values.
    pub fn promising(&self) -> impl Iterator<Item = (u32, f64)> {
        self.root.live.iter().copied().zip(self.root.values.iter().copied())
    }

    /// Improves on `chosen`, which must be a solution, in about this much work. `unit` is a cost that matters to a route.
    pub fn solve(&mut self, unit: f64, mut work: f64, rng: &mut Rng, budget: Budget<'_>) -> Result<()> {
        for &column in self.chosen.iter() {
            self.entries[self.columns[column as usize].rows()]
                .iter()
                .for_each(|&row| self.rooms[row as usize][1] -= 1.0);
        }
        work -= self.relax(unit, budget)? as f64;
        self.root.keep_highest(CORE * self.clients, &mut self.ranks)?;
        self.root.tighten(&self.columns, &self.entries)?;
        let mut vain = 0;
        while work > 0.0 && vain < VAIN_DIVES {
            self.find_owners()?;
            work -= self.open_district(decay(DISTRICT[0], DISTRICT[1], rng.unit()) as usize, rng)? as f64;
            let Some(dived) = unless_interrupted(self.dive(rng, budget))? else { break };
            work -= dived as f64;
            vain = if self.adopt()? { 0 } else { vain + 1 };
        }
        Ok(())
    }

    /// Solves the linear program at the root. Returns the work that this took.
    fn relax(&mut self, unit: f64, budget: Budget<'_>) -> Result<usize> {
        let Self { clients, columns, entries, root, rooms, chosen, ranks: prices, .. } = self;
        prices.refill(*clients, (0.0, 0))?;
        for column in chosen.iter().map(|&column| columns[column as usize]) {
            let share = column.cost / column.clients().len() as f64;
            entries[column.clients()].iter().for_each(|&client| prices[client as usize].0 = share);
        }
        let reduced = |column: &Column| {
            entries[column.clients()].iter().fold(column.cost, |cost, &client| cost - prices[client as usize].0)
        };
        root.live.refill(columns.len(), 0)?;
        root.live.iter_mut().zip(0..).for_each(|(live, column)| *live = column);
        root.values.refill(columns.len(), 0.0)?;
        for (value, column) in root.values.iter_mut().zip(columns.iter()) {
            *value = libm::exp((-reduced(column) / unit).min(60.0));
        }
        root.rows.refill(rooms.len(), Row::default())?;
        for (number, (row, room)) in root.rows.iter_mut().zip(rooms.iter()).enumerate() {
            (row.room, row.factor) = (room[0], if number < *clients { 0.0 } else { 1.0 });
        }
        root.cool(columns, entries, (*clients, NEGLIGIBLE), ROOT_COOLING, budget)
    }

    /// Opens the clients of about `size` chosen columns that the root's values tie together, and fixes the others.
    fn open_district(&mut self, size: usize, rng: &mut Rng) -> Result<usize> {
        let Self { clients, columns, entries, root, node, chosen, fixed, owners, ranks: ties, .. } = self;
        let clients_of = |column: u32| &entries[columns[column as usize].clients()];
        // For each chosen column, its ties to the open ones, or minus infinity once it is open.
        ties.refill(chosen.len(), (0.0, 0))?;
        let (mut next, mut work) = (rng.below(chosen.len()), root.live.len() + root.rows.len());
        for _ in 0..size.min(chosen.len()) {
            ties[next].0 = f64::NEG_INFINITY;
            for row in clients_of(chosen[next]).iter().map(|&client| root.rows[client as usize]) {
                for &place in root.members[row.first as usize..row.end as usize]
                    .iter()
                    .take_while(|&&place| root.values[place as usize] > LEAST_TIE)
                {
                    let (own, value) = (clients_of(root.live[place as usize]), root.values[place as usize]);
                    own.iter().for_each(|&client| ties[owners[client as usize] as usize].0 += value);
                    work += own.len();
                }
            }
            let drawn = ties.iter().map(|tie| (tie.0 + 1e-9) * (0.5 + rng.unit())).enumerate();
            next = drawn.reduce(|a, b| if b.1 > a.1 { b } else { a }).map_or(0, |most| most.0);
        }
        node.rows.assign(&root.rows)?;
        fixed.clear();
        for (&column, _) in chosen.iter().zip(ties.iter()).filter(|(_, tie)| tie.0 >= 0.0) {
            entries[columns[column as usize].rows()].iter().for_each(|&row| node.rows[row as usize].room -= 1.0);
            fixed.try_push(column)?;
        }
        node.live.assign(&root.live)?;
        node.values.assign(&root.values)?;
        node.tighten(columns, entries)?;
        // At twice the root's τ, it adapts sooner to the columns that it has lost.
        node.values.iter_mut().for_each(|value| *value = value.sqrt());
        node.rows[*clients..].iter_mut().for_each(|row| row.factor = row.factor.sqrt());
        Ok(work + root.live.len() * 4)
    }

    /// Fixes columns until none has room. Returns the work that this took.
    fn dive(&mut self, rng: &mut Rng, budget: Budget<'_>) -> Result<usize> {
        let Self { clients, columns, entries, node, chosen, fixed, ranks, .. } = self;
        let most = 1 + (chosen.len() - fixed.len()) / ROUTES_PER_GUESS;
        let mut work = node.cool(columns, entries, (*clients, DIVE_SLACK), DIVE_COOLING, budget)?;
        while !node.live.is_empty() {
            budget.check()?;
            let highest = node.values.iter().copied().fold(0.0, f64::max);
            ranks.clear();
            for (&column, &value) in
                node.live.iter().zip(node.values.iter()).filter(|(_, value)| **value >= 0.3 * highest)
            {
                ranks.try_push((if value > SURE { f64::INFINITY } else { value * (1.0 + rng.unit()) }, column))?;
            }
            ranks.order_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
            let sure = ranks.iter().take_while(|rank| rank.0.is_infinite()).count();
            for &(_, column) in ranks.iter().take(sure + most) {
                let own = &entries[columns[column as usize].rows()];
                if own.iter().all(|&row| node.rows[row as usize].room > 0.0) {
                    own.iter().for_each(|&row| node.rows[row as usize].room -= 1.0);
                    fixed.try_push(column)?;
                }
            }
            node.tighten(columns, entries)?;
            work += node.scale(*clients, DIVE_SWEEPS);
        }
        Ok(work)
    }

    fn find_owners(&mut self) -> Result<()> {
        self.owners.refill(self.clients, 0)?;
        for (&column, place) in self.chosen.iter().zip(0..) {
            let clients = &self.entries[self.columns[column as usize].clients()];
            clients.iter().for_each(|&client| self.owners[client as usize] = place);
        }
        Ok(())
    }

    /// Takes the groups of the dive's columns that serve the same clients for less, where the fleet allows: all at
    /// once, or else one by one. Returns whether it took any.
    fn adopt(&mut self) -> Result<bool> {
        let Self { clients, columns, entries, rooms, chosen, fixed, owners, parents, savings, .. } = self;
        let clients_of = |column: u32| &entries[columns[column as usize].clients()];
        parents.refill(chosen.len(), 0)?;
        savings.refill(chosen.len(), (0.0, 0))?;
        parents.iter_mut().zip(0..).for_each(|(parent, place)| *parent = place);
        for pair in fixed.iter().flat_map(|&column| clients_of(column).windows(2)) {
            let [a, b] = [pair[0], pair[1]].map(|client| find(parents, owners[client as usize]));
            parents[a as usize] = b;
        }
        (0..parents.len()).for_each(|place| parents[place] = find(parents, place as u32));
        let group = |column: u32| parents[owners[clients_of(column)[0] as usize] as usize] as usize;
        for (list, sign) in [(&*chosen, 1), (&*fixed, -1)] {
            for &column in list.iter() {
                let (saving, cost) = (&mut savings[group(column)], columns[column as usize].cost);
                // Columns of equal cost must not trade places for a rounding error.
                saving.0 += f64::from(sign) * cost - 1e-12 * cost.abs();
                saving.1 = saving.1.wrapping_add_signed(sign * clients_of(column).len() as i32);
            }
        }
        let mut has_gained = false;
        for only in std::iter::once(None).chain((0..savings.len()).map(Some)) {
            let is_taken =
                |group: usize| only.is_none_or(|only| only == group) && savings[group].0 > 0.0 && savings[group].1 == 0;
            if !only.map_or((0..savings.len()).any(is_taken), is_taken) {
                continue;
            }
            let mut book = |sign: f64| {
                for (list, sign) in [(&*chosen, sign), (&*fixed, -sign)] {
                    let taken = list.iter().filter(|&&column| is_taken(group(column)));
                    let rows = taken.flat_map(|&column| &entries[columns[column as usize].rows()]);
                    rows.for_each(|&row| rooms[row as usize][1] += sign);
                }
                rooms[*clients..].iter().all(|room| room[1] >= 0.0)
            };
            if !book(1.0) {
                book(-1.0);
                continue;
            }
            chosen.retain(|&column| !is_taken(group(column)));
            fixed.iter().filter(|&&column| is_taken(group(column))).try_for_each(|&column| chosen.try_push(column))?;
            has_gained = true;
            if only.is_none() {
                break;
            }
        }
        Ok(has_gained)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    type Given = (f64, Vec<u32>, usize);

    /// The least cost of columns that hold the clients outside `held` once, with `idle` vehicles of each kind.
    fn optimum(columns: &[Given], clients: u32, held: u32, idle: [usize; 2]) -> f64 {
        let next = held.trailing_ones();
        let cost = |(cost, own, kind): &Given| {
            let set: u32 = own.iter().map(|client| 1 << client).sum();
            (set >> next & 1 == 1 && set & held == 0 && idle[*kind] > 0).then(|| {
                let idle = [0, 1].map(|other| idle[other] - usize::from(other == *kind));
                cost + optimum(columns, clients, held | set, idle)
            })
        };
        if next == clients { 0.0 } else { columns.iter().filter_map(cost).fold(f64::INFINITY, f64::min) }
    }

    /// Runs of clients round a ring. The second kind of vehicle is the cheaper, and there are only two of it.
    #[test]
    fn the_choice_is_a_partition_within_the_fleet_and_mostly_the_best() {
        let (workspace, mut misses) = (Workspace::default(), 0);
        for seed in 0..40 {
            let (mut rng, clients, fleet) = (Rng::new(seed), 15, [15, 2]);
            let mut columns: Vec<Given> = (0..clients).map(|client| (10.0, vec![client], 0)).collect();
            for _ in 0..50 {
                let (first, len, kind) = (rng.below(15) as u32, 2 + rng.below(3) as u32, rng.below(2));
                let cost = 8.0 + 2.0 * f64::from(len) + 4.0 * rng.unit() - 3.0 * kind as f64;
                columns.push((cost, (first..first + len).map(|client| client % clients).collect(), kind));
            }
            let mut chooser = SetPartition::new(&workspace).unwrap();
            chooser.reset(clients as usize, fleet.into_iter()).unwrap();
            columns.iter().for_each(|(cost, own, kind)| chooser.add(*cost, own, [*kind].into_iter()).unwrap());
            (0..clients).for_each(|column| chooser.chosen.try_push(column).unwrap());
            chooser.solve(4.0, 1e6, &mut rng, Budget::UNLIMITED).unwrap();

            let chosen: Vec<_> = chooser.chosen.iter().map(|&column| &columns[column as usize]).collect();
            let mut held: Vec<u32> = chosen.iter().flat_map(|column| column.1.clone()).collect();
            held.sort_unstable();
            assert_eq!(held, (0..clients).collect::<Vec<_>>(), "seed {seed}");
            assert!(chosen.iter().filter(|column| column.2 == 1).count() <= fleet[1], "seed {seed}");
            let cost: f64 = chosen.iter().map(|column| column.0).sum();
            misses += usize::from(cost > optimum(&columns, clients, 0, fleet) + 1e-9);
        }
        assert!(misses <= 6, "{misses} of 40 are not the best");
    }
}
