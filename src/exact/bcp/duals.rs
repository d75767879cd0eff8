//! Turns any duals into reduced costs and a lower bound. This pass, not the linear program, is what a proof rests on.
//!
//! With duals `y` of the right signs, routes that meet the rows cost at least `y·b` plus their reduced costs.

use super::master::Master;
use super::network::contains;
use super::paths::Path;
use super::rows::Kind;
use crate::error::Result;
use crate::exact::simplex::Sense;
use crate::meter::Meter;
use crate::workspace::Buf;

/// A bit for each of a block of subset-row cuts.
pub type CutBits = u128;
pub const BLOCK: usize = CutBits::BITS as usize;

/// The cuts of a block that a node is a member of, and those that remember across it.
#[derive(Clone, Copy, Default)]
pub struct NodeCuts {
    pub members: CutBits,
    pub memory: CutBits,
}

pub struct Duals<'w> {
    /// For each row.
    pub values: Buf<'w, f64>,
    /// `y·b`, less an allowance for every rounding error in it and in the reduced costs of a whole plan.
    pub base: f64,
    /// The reduced cost of each arc of each class; infinite if it is not allowed.
    pub arcs: Buf<'w, f64>,
    /// Minus the dual of each subset-row cut that has one.
    pub penalties: Buf<'w, f64>,
    /// By block, then by node. There is at least one block.
    pub cuts: Buf<'w, NodeCuts>,
    /// The rows that count whole routes.
    unsplit: Buf<'w, usize>,
    /// The part of the duals that all classes share, by arc.
    shared: Buf<'w, f64>,
    /// What a class earns at each end of an arc, by node.
    halves: Buf<'w, f64>,
}

/// The sum of the penalties of some cuts of a block.
#[inline]
pub fn penalty(mut cuts: CutBits, penalties: &[f64]) -> f64 {
    let mut sum = 0.0;
    while cuts != 0 {
        sum += penalties[cuts.trailing_zeros() as usize];
        cuts &= cuts - 1;
    }
    sum
}

impl<'w> Duals<'w> {
    pub fn new(master: &Master<'w>) -> Result<Self> {
        let (workspace, size) = (master.workspace, master.network.size());
        Ok(Self {
            values: workspace.with_capacity(0)?,
            base: 0.0,
            arcs: workspace.filled(master.network.costs().len(), 0.0)?,
            penalties: workspace.with_capacity(0)?,
            cuts: workspace.filled(size, NodeCuts::default())?,
            unsplit: workspace.with_capacity(0)?,
            shared: workspace.filled(size * size, 0.0)?,
            halves: workspace.filled(size, 0.0)?,
        })
    }

    /// Takes the program's duals, moved towards the centre of stability by the share `smoothing`.
    pub fn set(&mut self, master: &Master<'_>, smoothing: f64, meter: &mut Meter<'_>) -> Result<()> {
        let (network, rows) = (master.network, &master.rows);
        self.values.assign(&master.lp.duals)?;
        let (mut sum, mut magnitude) = (0.0, master.scale.ceiling);
        for (index, (dual, row)) in self.values.iter_mut().zip(rows.list.iter()).enumerate() {
            let mixed = *dual + smoothing * (row.centre - *dual);
            let signed = if mixed > 0.0 { row.sense != Sense::AtMost } else { row.sense != Sense::AtLeast };
            *dual = if signed && (1e-13..1e30).contains(&mixed.abs()) { mixed } else { 0.0 };
            // No plan counts more than this in the row.
            let most = match row.kind {
                Kind::Routes | Kind::Fleet(_) | Kind::Class(_) | Kind::Vehicles(_) => network.vehicles as f64,
                Kind::Quota(_) => row.rhs + 1.0,
                Kind::Crossing => f64::from(rows.set(index).iter().map(|word| word.count_ones()).sum::<u32>()),
                _ => 2.0,
            };
            sum += *dual * row.rhs;
            magnitude += dual.abs() * (most + row.rhs.abs());
        }
        // Each term passes through at most a sum over the rows and a sum along a route.
        self.base = sum - 2.0 * (rows.len() + network.size()) as f64 * f64::EPSILON * magnitude;
        self.set_shared(master, meter)?;
        (0..network.classes.len()).try_for_each(|class| self.set_class(master, class, meter))
    }

    fn set_shared(&mut self, master: &Master<'_>, meter: &mut Meter<'_>) -> Result<()> {
        let (size, rows) = (master.network.size(), &master.rows);
        self.shared.fill(0.0);
        self.penalties.clear();
        self.unsplit.clear();
        self.cuts.clear();
        self.cuts.resize(size, NodeCuts::default());
        for (index, &dual) in self.values.iter().enumerate().filter(|dual| *dual.1 != 0.0) {
            let set = rows.set(index);
            match rows.list[index].kind {
                Kind::Balance(client) => (0..size).for_each(|other| {
                    self.shared[client as usize * size + other] += dual;
                    self.shared[other * size + client as usize] -= dual;
                }),
                Kind::Arc(from, to) => {
                    self.shared[from as usize * size + to as usize] += dual;
                    self.shared[to as usize * size + from as usize] += f64::from(master.network.symmetric) * dual;
                }
                Kind::Crossing => {
                    meter.spend(size * size / 2)?;
                    let half = 0.5 * dual;
                    (0..size).for_each(|node| self.halves[node] = if contains(set, node) { half } else { 0.0 });
                    for (row, &own) in self.shared.chunks_exact_mut(size).zip(self.halves.iter()) {
                        let sign = if own == 0.0 { 1.0 } else { -1.0 };
                        row.iter_mut().zip(self.halves.iter()).for_each(|(sum, other)| *sum += own + sign * other);
                    }
                }
                Kind::Subset(members) => {
                    let (block, bit) = (self.penalties.len() / BLOCK, 1 << (self.penalties.len() % BLOCK));
                    self.penalties.try_push(-dual)?;
                    self.cuts.ensure((block + 1) * size)?;
                    self.cuts.resize((block + 1) * size, NodeCuts::default());
                    let cuts = &mut self.cuts[block * size..];
                    members.iter().for_each(|&member| cuts[member as usize].members |= bit);
                    (0..size).filter(|&node| contains(set, node)).for_each(|node| cuts[node].memory |= bit);
                }
                Kind::Vehicles(_) | Kind::Together(..) => self.unsplit.try_push(index)?,
                Kind::Visits(_) | Kind::Routes | Kind::Fleet(_) | Kind::Class(_) => {}
                Kind::Assigned(..) | Kind::Quota(_) => {}
            }
        }
        Ok(())
    }

    fn set_class(&mut self, master: &Master<'_>, class: usize, meter: &mut Meter<'_>) -> Result<()> {
        let (network, size) = (master.network, master.network.size());
        self.halves.fill(0.0);
        for (row, dual) in master.rows.list.iter().zip(self.values.iter()) {
            let node = match row.kind {
                Kind::Visits(client) => client as usize,
                Kind::Assigned(client, own) if own as usize == class => client as usize,
                Kind::Routes => network.depot(),
                Kind::Fleet(fleet) if network.classes[class].fleets.contains(&(fleet as usize)) => network.depot(),
                Kind::Class(own) if own as usize == class => network.depot(),
                Kind::Quota(quota) if network.unserved == Some(class) => {
                    let halves = self.halves.iter_mut().zip(network.clients.iter());
                    halves.for_each(|(half, client)| *half += 0.5 * dual * quota.weight(client));
                    continue;
                }
                _ => continue,
            };
            self.halves[node] += 0.5 * dual;
        }
        for from in 0..size {
            meter.spend(3 * size)?;
            for to in 0..size {
                let arc = network.arc(class, from, to);
                let earned = self.shared[from * size + to] + (self.halves[from] + self.halves[to]);
                let allowed = contains(&master.allowed, arc);
                self.arcs[arc] = if allowed { master.scale.down(network.costs()[arc]) - earned } else { f64::INFINITY };
            }
        }
        Ok(())
    }

    /// A route's reduced cost, or some number of at least `enough`.
    #[inline]
    pub fn reduced_cost(&self, master: &Master<'_>, route: Path<'_>, enough: f64) -> f64 {
        let network = master.network;
        let mut cost = master.scale.down(route.extra);
        route.arcs().for_each(|(from, to)| cost += self.arcs[network.arc(route.class, from, to)]);
        self.unsplit.iter().for_each(|&row| cost -= self.values[row] * master.rows.coefficient(row, route, network));
        for (cuts, penalties) in self.cuts.chunks_exact(network.size()).zip(self.penalties.chunks(BLOCK)) {
            let mut odd = 0;
            for &client in route.clients() {
                if cost >= enough {
                    return cost;
                }
                let NodeCuts { members, memory } = cuts[client as usize];
                cost += penalty(odd & members, penalties);
                odd = (odd & memory) ^ members;
            }
        }
        cost
    }

    /// The bound, given that no route of a class has a reduced cost below its entry of `least`.
    pub fn bound(&self, master: &Master<'_>, least: &[f64]) -> f64 {
        let network = master.network;
        let by_class =
            network.classes.iter().zip(least).map(|(class, least)| network.count(class) as f64 * least.min(0.0));
        let in_all = network.vehicles as f64 * least.iter().copied().fold(0.0, f64::min);
        self.base + by_class.sum::<f64>().max(in_all) * (1.0 + 1e-9)
    }
}
