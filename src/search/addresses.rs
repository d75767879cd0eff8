//! Lists of neighbours in which the orders of one address don't crowd out the addresses around it.

use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::spanning_tree::find;
use crate::geometry::{Fold, Neighbours, Sites};
use crate::model::Job;
use crate::sort::Sort;

/// Two clients share an address if they are this many times nearer than the last neighbour of either.
const ADDRESS_GAP: f64 = 50.0;

/// With fewer clients than this at the mean address, or fewer addresses, the plain lists will do.
const FEWEST_SHARING: f64 = 1.5;
const FEWEST_ADDRESSES: usize = 16;

/// How many orders of its own address a client lists.
const MATES: usize = 2;

/// How the clients gather at addresses.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shared {
    /// The mean number of clients at one; 0 if they are not shared enough to matter.
    pub clients: f64,
    /// The longest distance within one, and the number of entries at the head of each list that may be at its own.
    pub within: f64,
    pub mates: usize,
}

/// Each site's neighbours. Where addresses are shared, a list has a few at its own and one at each of the others.
pub fn neighbours<'w>(job: &Job<'w>, width: usize, budget: Budget<'_>) -> Result<(Neighbours<'w>, Shared)> {
    let (workspace, sites) = (job.workspace, job.clients.sites(budget)?);
    let (plain, distances) = (Neighbours::find(sites, width, workspace, budget)?, sites.distances().folded(Fold::Mean));
    let (count, mut within) = (sites.len() as u32, 0.0f64);
    let mut roots = workspace.collect(0..count)?;
    let reach = |site: u32| plain.of(site).last().map_or(0.0, |&last| distances.between(site, last));
    for site in 0..count {
        for &other in plain.of(site) {
            let distance = distances.between(site, other);
            if distance * ADDRESS_GAP > reach(site).min(reach(other)) || distance >= distances.forbidden() {
                break;
            }
            let [a, b] = [site, other].map(|site| find(&mut roots, site));
            (roots[a as usize], within) = (b, within.max(distance));
        }
    }
    let mut members = workspace.collect((0..count).map(|site| (find(&mut roots, site), site)))?;
    members.order();
    let addresses = || members.chunk_by(|a, b| a.0 == b.0);
    let clients = f64::from(count) / addresses().count().max(1) as f64;
    if clients < FEWEST_SHARING || addresses().count() < FEWEST_ADDRESSES {
        return Ok((plain, Shared::default()));
    }

    // Each address is stood for by its first client, and found again by that client's place among the members.
    let (width, mut first) = (plain.width().min(addresses().count() - 1), 0);
    drop(plain);
    let mut spans = workspace.filled(job.instance.clients, (0, 0))?;
    let mut nodes = workspace.with_capacity(addresses().count())?;
    for address in addresses() {
        nodes.push(sites.nodes()[address[0].1 as usize]);
        spans[nodes[nodes.len() - 1] as usize] = (first, address.len());
        first += address.len();
    }
    let others = Sites::new(job.instance.distances(), &nodes, workspace, budget)?;
    let near = Neighbours::find(&others, width, workspace, budget)?;
    let at = |address: u32| {
        Some(spans[others.nodes()[address as usize] as usize]).map_or(&[][..], |(first, len)| &members[first..][..len])
    };
    let mut lists = workspace.filled(count as usize * width, 0)?;
    for address in 0..others.len() as u32 {
        let own = at(address);
        for (rank, &(_, site)) in own.iter().enumerate() {
            let mates = (1..own.len().min(MATES + 1)).map(|step| own[(rank + step) % own.len()].1);
            let around = near.of(address).iter().map(|&other| at(other)[rank % at(other).len()].1);
            lists[site as usize * width..][..width]
                .iter_mut()
                .zip(mates.chain(around))
                .for_each(|(entry, site)| *entry = site);
        }
    }
    Ok((Neighbours::from_lists(width, lists), Shared { clients, within, mates: MATES }))
}
