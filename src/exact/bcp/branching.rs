//! What to branch on: a count that is whole in any plan, chosen by strong branching on the present columns.

use std::mem::discriminant;

use super::capacity_cuts::Growth;
use super::flows::{Flows, WHOLE, fraction};
use super::master::Master;
use super::rows::{Kind, Row, Rows};
use crate::error::Result;
use crate::exact::simplex::{Basis, Sense};
use crate::meter::Meter;
use crate::sort::Sort;
use crate::workspace::Buf;

/// Dual pivots for each side of a candidate.
const PIVOTS: usize = 25;

/// One child has at most `floor` of what the row counts, and the other more.
pub struct Branch<'w> {
    pub kind: Kind,
    pub set: Buf<'w, u32>,
    pub floor: f64,
    /// The estimated objective of each.
    pub estimates: [f64; 2],
}

fn is_known(master: &Master<'_>, kind: Kind, set: &[u32], sense: Sense, rhs: f64) -> bool {
    let same = |(index, row): (usize, &Row)| {
        (row.kind, row.sense, row.rhs) == (kind, sense, rhs) && (set.is_empty() || master.rows.set(index) == set)
    };
    master.rows.list.iter().enumerate().any(same)
}

/// Fractional counts. A row's centre holds its priority, and its right-hand side the floor.
fn candidates<'a>(master: &Master<'a>, flows: &Flows<'_>, pooled: bool, meter: &mut Meter<'_>) -> Result<Rows<'a>> {
    let (network, n) = (master.network, master.network.depot());
    let mut rows = Rows::new(network, master.workspace)?;
    let mut offer = |kind, set: &[u32], value: f64, weight: f64| {
        let rhs = libm::floor(value);
        let known = || {
            is_known(master, kind, set, Sense::AtMost, rhs) || is_known(master, kind, set, Sense::AtLeast, rhs + 1.0)
        };
        let row = Row { centre: weight * fraction(value), ..Row::new(kind, Sense::AtMost, rhs) };
        if fraction(value) < WHOLE || known() { Ok(()) } else { rows.push(row, set) }
    };
    offer(Kind::Routes, &[], 0.5 * flows.around(n).map(|arc| arc.1).sum::<f64>(), 100.0)?;
    for class in (0..network.classes.len()).filter(|_| network.classes.len() > 1) {
        let routes = master.solution().filter(|(path, _)| path.class == class).map(|used| used.1).sum();
        offer(Kind::Class(class as u32), &[], routes, 4.0)?;
    }
    flows
        .assigned
        .iter()
        .try_for_each(|&(client, class, flow)| offer(Kind::Assigned(client, class), &[], flow, 1.3))?;
    // Whole flows don't say which trips make a route.
    for (route, _) in master.solution().filter(|_| pooled && flows.are_whole()) {
        for &other in route.clients()[1..].iter().filter(|&&node| node as usize != n) {
            let first = route.nodes[1];
            let both = master.solution().filter(|(path, _)| path.nodes.contains(&first) && path.nodes.contains(&other));
            offer(Kind::Together(first, other), &[], both.map(|used| used.1).sum(), 1.0)?;
        }
    }
    // Dear arcs move the bound more.
    let cost = |from: u32, to: u32| network.costs()[network.arc(0, from as usize, to as usize)].min(f64::MAX);
    let mean =
        flows.arcs.iter().map(|arc| cost(arc.0, arc.1) / flows.arcs.len() as f64).sum::<f64>() + f64::MIN_POSITIVE;
    for &(from, to, flow) in flows.arcs.iter() {
        meter.spend(master.rows.len())?;
        let weight =
            if from as usize == n || to as usize == n { 1.0 } else { 1.0 + 0.3 * (cost(from, to) / mean).min(2.0) };
        offer(Kind::Arc(from, to), &[], flow, weight)?;
    }
    let (mut growth, mut best) = (Growth::new(master, flows)?, master.workspace.filled(master.rows.words, 0)?);
    for seed in (0..n).step_by(n.div_ceil(40)).filter(|_| !flows.partial) {
        growth.start(seed);
        let mut score = (0.0, 0.0, 0.0);
        while let Some(client) =
            growth.best_move(true, 1e-3, false).filter(|_| growth.count < n / 2 && growth.crossing < 2.5)
        {
            meter.spend(2 * n + 40)?;
            growth.toggle(client);
            let weight = 1.2 + growth.count as f64 / n as f64;
            if growth.count > 2 && weight * fraction(growth.crossing) > score.0 {
                score = (weight * fraction(growth.crossing), growth.crossing, weight);
                best.copy_from_slice(&growth.set);
            }
        }
        offer(Kind::Crossing, &best, score.1, score.2)?;
    }
    Ok(rows)
}

/// The best of up to `tries` fractional counts, if there are any. The program must be solved, and is left so.
pub fn choose<'a>(
    master: &mut Master<'a>,
    flows: &Flows<'_>,
    (tries, pooled): (usize, bool),
    meter: &mut Meter<'_>,
) -> Result<Option<Branch<'a>>> {
    let (workspace, objective, last) = (master.workspace, master.lp.objective(), master.rows.len());
    let rows = candidates(master, flows, pooled, meter)?;
    let mut order = workspace.collect(0..rows.len())?;
    order.order_by(|&a, &b| rows.list[b].centre.total_cmp(&rows.list[a].centre).then(a.cmp(&b)));
    let (mut tried, mut basis) = (workspace.with_capacity::<usize>(tries)?, Basis::new(workspace)?);
    let mut best: Option<(f64, usize, [f64; 2])> = None;
    for &index in order.iter() {
        let row = rows.list[index];
        let alike = tried.iter().filter(|&&other| discriminant(&rows.list[other].kind) == discriminant(&row.kind));
        let repeated = row.kind == Kind::Crossing && alike.clone().any(|&other| rows.set(other) == rows.set(index));
        if tried.len() == tries || repeated || alike.count() > tries / 2 {
            continue;
        }
        tried.push(index);
        master.rows.push(row, rows.set(index))?;
        master.add_rows(meter)?;
        master.lp.save(&mut basis)?;
        let down = master.lp.probe(PIVOTS, meter)?;
        master.lp.restore(&basis)?;
        let gain = |estimate: f64| (estimate.min(master.scale.ceiling) - objective).max(1e-7);
        master.lp.reverse_last_row(row.rhs + 1.0);
        let up = master.lp.probe(PIVOTS, meter)?;
        master.lp.restore(&basis)?;
        master.lp.remove(|row| row == last, |_, _| false)?;
        master.rows.retain(|row| row != last);
        let score = gain(down) * gain(up) * gain(down).min(gain(up));
        if best.is_none_or(|best| score > best.0) {
            best = Some((score, index, [down, up]));
        }
    }
    master.lp.solve(meter)?;
    let Some((_, index, estimates)) = best else { return Ok(None) };
    let Row { kind, rhs: floor, .. } = rows.list[index];
    Ok(Some(Branch { kind, set: workspace.copied(rows.set(index))?, floor, estimates }))
}

/// For whole flows that the bound does not close: a part of them that the node does not yet require. With none, the
/// node holds no other plan.
pub fn unforced<'a>(master: &Master<'a>, flows: &Flows<'_>) -> Option<Branch<'a>> {
    let arcs = flows.arcs.iter().map(|&(from, to, flow)| (Kind::Arc(from, to), flow));
    let assigned = flows.assigned.iter().map(|&(client, class, flow)| (Kind::Assigned(client, class), flow));
    let mut parts = arcs.chain(assigned).map(|(kind, flow)| (kind, libm::round(flow)));
    let (kind, flow) = parts.find(|&(kind, flow)| flow > 0.0 && !is_known(master, kind, &[], Sense::AtLeast, flow))?;
    Some(Branch { kind, set: Buf::new(), floor: flow - 1.0, estimates: [0.0; 2] })
}
