//! String removal (Christiaens and Vanden Berghe, 2020): runs of clients come off the routes that pass near a seed.

use super::arcs::Arcs;
use super::linked_routes::NO_ROUTE;
use super::subproblem::{MOST_REMOVED, Subproblem};
use crate::search::usage::over;

/// How many lists of neighbours are read in search of other routes.
const HOPS: usize = 3;

/// The share of strings that are split, and the most clients that stay between their halves.
const SPLIT_RATE: f64 = 0.4;
const MOST_SPARED: usize = 30;

/// How many clients beyond the seed's neighbours are weighed for a pair.
const PAIR_TRIES: usize = 64;

#[inline(always)]
pub fn ruin(sub: &mut Subproblem<'_>, arcs: impl Arcs, seed: u32) {
    sub.removed.clear();
    sub.gaps.clear();
    let [fewest, most] = sub.tuning.strings;
    let mut strings = (fewest + sub.rng.unit() * (most - fewest)) as usize - 1;
    remove_string(sub, arcs, seed);
    let mut centre = seed;
    for _ in 0..HOPS {
        for rank in 0..sub.tuning.width {
            if strings == 0 || sub.removed.len() == MOST_REMOVED {
                return;
            }
            let client = sub.near(centre)[rank].node;
            let route = sub.links.route_of[client];
            if route != NO_ROUTE && !sub.links.slots[route].touched {
                remove_string(sub, arcs, client);
                strings -= 1;
            }
        }
        // A long route can fill a whole list, so go on from one of its far entries.
        let rank = sub.tuning.width - 1 - sub.rng.below(sub.tuning.width / 2);
        centre = Some(sub.near(centre)[rank].node).filter(|&far| sub.links.is_client(far)).unwrap_or(centre);
    }
}

/// Removes a client from an overloaded route, and one from another route that it could best change places with.
/// Strings seldom do this where loads must add up just so, or where the room is far away.
#[inline(never)]
pub fn ruin_pair(sub: &mut Subproblem<'_>, arcs: impl Arcs, seed: u32) {
    let (links, node, route) = (&sub.links, sub.links.nodes[seed], sub.links.route_of[seed]);
    let excess = over(links.slots[route].usage.load, links.limits.load);
    let first = sub.rng.below(links.clients as usize) as u32;
    let anywhere = (first..links.clients).chain(0..first).take(PAIR_TRIES);
    let mut best = (f64::INFINITY, None);
    for other in sub.near(seed).iter().map(|near| near.node).filter(|&other| links.is_client(other)).chain(anywhere) {
        let shed = node.demand - links.nodes[other].demand;
        if shed > 0.0 && links.route_of[other] != route {
            let relief = links.overload(route, shed.min(excess));
            let change =
                over(links.overload(links.route_of[other], shed), 0.0) - relief + arcs.cost(&node, &links.nodes[other]);
            if change < best.0 {
                best = (change, Some(other));
            }
        }
    }
    sub.removed.clear();
    sub.gaps.clear();
    for client in [Some(seed), best.1].into_iter().flatten() {
        remove_run(sub, arcs, sub.links.nodes[client].prev, 1);
    }
}

/// Removes a string around `client`. A split string leaves some clients in its middle.
#[inline(always)]
fn remove_string(sub: &mut Subproblem<'_>, arcs: impl Arcs, client: u32) {
    let stops = sub.links.slots[sub.links.route_of[client]].len as usize;
    let longest = sub.tuning.longest_string.min(stops).min(MOST_REMOVED - sub.removed.len());
    let len = 1 + sub.rng.below(longest);
    let split = len > 1 && len < stops && sub.rng.unit() < SPLIT_RATE;
    let spared = if split { 1 + sub.rng.below((stops - len).min(MOST_SPARED)) } else { 0 };
    let mut before = string_start(sub, client, len + spared);
    let first = if split { 1 + sub.rng.below(len - 1) } else { len };
    remove_run(sub, arcs, before, first);
    if split {
        for _ in 0..spared {
            before = sub.links.nodes[before].next;
        }
        remove_run(sub, arcs, before, len - first);
    }
}

/// The node before a random run of `len` clients that holds `client`.
#[inline(always)]
fn string_start(sub: &mut Subproblem<'_>, client: u32, len: usize) -> u32 {
    let links = &sub.links;
    let (mut ahead, mut last, mut behind) = (sub.rng.below(len), client, len);
    while ahead > 0 && links.is_client(links.nodes[last].next) {
        (ahead, behind, last) = (ahead - 1, behind - 1, links.nodes[last].next);
    }
    let mut before = client;
    while behind > 0 && links.is_client(before) {
        (behind, before) = (behind - 1, links.nodes[before].prev);
    }
    before
}

#[inline(always)]
fn remove_run(sub: &mut Subproblem<'_>, arcs: impl Arcs, before: u32, len: usize) {
    sub.gaps.push(before);
    sub.links.remove_after(arcs, before, len, |client| sub.removed.push(client));
}
