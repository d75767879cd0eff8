//! Subset-row cuts: at most one route visits two of any three clients.

use super::flows::WHOLE;
use super::master::Master;
use super::network::insert;
use super::rows::{Kind, Row};
use crate::error::Result;
use crate::exact::simplex::Sense;
use crate::meter::Meter;
use crate::sort::Sort;

const LEAST_VIOLATION: f64 = 0.03;
/// The most new cuts that share a client.
const EACH: u8 = 3;

/// Pushes up to `most` violated cuts onto the master's rows. With `limited`, each remembers only what the present
/// routes need, which keeps pricing quick.
pub fn separate(master: &mut Master<'_>, most: usize, limited: bool, meter: &mut Meter<'_>) -> Result<()> {
    let (workspace, n) = (master.workspace, master.network.depot());
    let mut routes = workspace.with_capacity(master.rows.len())?;
    routes.extend(
        master.lp.solution().filter(|&(tag, value)| (tag as usize) < master.paths.len() && value < 1.0 - WHOLE),
    );
    // The routes through each client, and the flow through each pair.
    let words = routes.len().div_ceil(32);
    let (mut through, mut pairs) = (workspace.filled(n * words, 0u32)?, workspace.filled(n * n, 0.0f32)?);
    for (index, &(tag, value)) in routes.iter().enumerate() {
        let clients = master.paths.get(tag as usize).clients();
        meter.spend(2 * clients.len() * clients.len())?;
        let clients = clients.iter().filter(|&&node| node as usize != n);
        for &a in clients.clone() {
            insert(&mut through[a as usize * words..], index);
            clients.clone().for_each(|&b| pairs[a as usize * n + b as usize] += value as f32);
        }
    }
    let mut violated = workspace.with_capacity(0)?;
    for (a, b) in (0..n).flat_map(|a| (a + 1..n).map(move |b| (a, b))) {
        let mut work = n - b;
        for c in b + 1..n {
            let mut flow = f64::from(pairs[a * n + b] + pairs[a * n + c] + pairs[b * n + c]);
            for word in 0..words {
                let mut all = through[a * words + word] & through[b * words + word] & through[c * words + word];
                while all != 0 && flow > 1.0 {
                    flow -= 2.0 * routes[32 * word + all.trailing_zeros() as usize].1;
                    all &= all - 1;
                }
                work += 3;
                if flow <= 1.0 {
                    break;
                }
            }
            if flow > 1.0 + LEAST_VIOLATION {
                violated.try_push((flow, [a as u32, b as u32, c as u32]))?;
            }
        }
        meter.spend(work)?;
    }
    violated.order_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));

    let (mut uses, mut memory) = (workspace.filled(n, 0u8)?, workspace.filled(master.rows.words, 0)?);
    let last = master.rows.len() + most;
    for &(_, members) in violated.iter() {
        if master.rows.len() == last || members.iter().any(|&member| uses[member as usize] == EACH) {
            continue;
        }
        meter.spend(30 * routes.len())?;
        memory.fill(0);
        (0..n)
            .filter(|&client| !limited || members.contains(&(client as u32)))
            .for_each(|client| insert(&mut memory, client));
        for known in (0..master.rows.len()).filter(|&row| master.rows.list[row].kind == Kind::Subset(members)) {
            memory.iter_mut().zip(master.rows.set(known)).for_each(|(word, known)| *word |= known);
        }
        for &(tag, _) in routes.iter() {
            let clients = master.paths.get(tag as usize).clients();
            let visits = (0..clients.len()).filter(|&place| members.contains(&clients[place]));
            if let Some((from, to)) = visits.clone().zip(visits.skip(1)).min_by_key(|(from, to)| to - from) {
                let between = clients[from..to].iter().filter(|&&node| node as usize != n);
                between.for_each(|&client| insert(&mut memory, client as usize));
            }
        }
        master.rows.push(Row::cut(Kind::Subset(members), Sense::AtMost, 1.0), &memory)?;
        // Routes with cycles were counted too often above.
        let row = master.rows.len() - 1;
        let flow: f64 =
            master.solution().map(|(path, value)| value * master.rows.coefficient(row, path, master.network)).sum();
        if flow > 1.0 + LEAST_VIOLATION {
            members.iter().for_each(|&member| uses[member as usize] += 1);
        } else {
            master.rows.retain(|other| other != row);
        }
    }
    Ok(())
}
