//! What the paths of good routes tell the ascent: how long a route is, and where the duals lie.

use crate::error::Result;
use crate::exact::bcp::network::Network;
use crate::exact::bcp::paths::Paths;
use crate::workspace::{Buf, Workspace};

/// A first dual has this share of each arc to a neighbour, and all together have the second share of the cost.
const ARC_SHARE: f64 = 0.45;
const COST_SHARE: f64 = 0.7;
/// So much of the penalties counts in the cost of a route, for where routes cost next to nothing.
const PENALTY_SHARE: f64 = 0.1;

#[derive(Clone, Copy, Default)]
pub struct Shape {
    /// The cost of all the paths.
    pub total: f64,
    /// The mean cost and the mean number of stops of a route.
    pub cost: f64,
    pub stops: f64,
    /// For each stop: its time with the leg to it, its demand, and that leg's usage.
    pub time: f64,
    pub demand: f64,
    pub usage: f64,
}

/// The shape, and a first dual for each client, as a share of a route's cost.
pub fn survey<'a>(network: &Network<'_>, paths: &Paths<'_>, workspace: &'a Workspace) -> Result<(Shape, Buf<'a, f64>)> {
    let (n, mut duals) = (network.depot(), workspace.filled(network.depot(), 0.0)?);
    let (mut sum, mut routes) = (Shape::default(), 0.0f64);
    for path in paths.iter() {
        let (stops, arc) = (path.clients().len() as f64, |(from, to)| network.arc(path.class, from, to));
        let cost = |pair| Some(network.costs()[arc(pair)]).filter(|cost| cost.is_finite()).unwrap_or(0.0);
        let (whole, mut shared) = (path.arcs().map(cost).sum::<f64>() + path.extra, 0.0);
        for (from, to) in path.arcs().filter(|arc| arc.0.max(arc.1) < n) {
            let part = ARC_SHARE * cost((from, to)).min(2.0 * whole / stops);
            (duals[from], duals[to], shared) = (duals[from] + part, duals[to] + part, shared + 2.0 * part);
        }
        let is_driven = network.unserved != Some(path.class);
        let paid = if is_driven { COST_SHARE * whole } else { whole };
        path.clients().iter().for_each(|&client| duals[client as usize] += (paid - shared) / stops);
        sum.total += whole;
        sum.cost += if is_driven { whole } else { PENALTY_SHARE * whole };
        if is_driven {
            for (from, to) in path.arcs() {
                let service = if to < n { network.stop(path.class, to).service } else { 0.0 };
                sum.time += if network.is_timed() { network.time(arc((from, to))) + service } else { 0.0 };
                sum.demand += network.clients.get(to).map_or(0.0, |client| client.demand);
                sum.usage += f64::from(network.usage(arc((from, to))));
            }
            (sum.stops, routes) = (sum.stops + stops, routes + 1.0);
        }
    }
    let (stops, routes) = (sum.stops.max(1.0), routes.max(1.0));
    let cost = if sum.cost > 1e-200 { sum.cost / routes } else { 1.0 };
    duals.iter_mut().for_each(|dual| *dual /= cost);
    let [time, demand, usage] = [sum.time, sum.demand, sum.usage].map(|sum| sum / stops);
    Ok((Shape { cost, stops: (stops / routes).max(1.0), time, demand, usage, ..sum }, duals))
}
