//! The worst-case ratio of a cut tour, where the paper's proof holds.

use crate::model::{Feature, Instance, any_rich};

fn holds_under(feature: Feature) -> bool {
    use Feature::*;
    match feature {
        Demands | MaxStops => true,
        SeveralDepots | AnyEnd | OpenRoutes | Asymmetry | NonMetric | ForbiddenArcs | Fleet | FixedCost
        | MaxDuration => false,
        any_rich!() => false,
    }
}

/// What cutting a tour within `rho` of the shortest can cost at worst, as a multiple of the optimum.
pub(crate) fn worst_case_ratio(instance: &Instance<'_>, rho: f64) -> Option<f64> {
    let n = instance.clients;
    let plain = instance.rich.is_none() && instance.features().iter().all(holds_under);
    match instance.q() {
        _ if !plain => None,
        _ if n == 0 => Some(1.0),
        // Lemma 2.1 over the two bounds of Lemma 2.2. It is below the paper's 1 + q/n + rho.
        Some(q) => Some((n.next_multiple_of(q) as f64 + (n - n.div_ceil(q)) as f64 * rho) / n as f64),
        None if instance.max_stops < n => None,
        None => {
            let vehicles = instance.demands.iter().sum::<f64>() / instance.load_limit;
            Some(if vehicles > 1.0 { 2.0 + 1.0 / vehicles + rho } else { 1.0 + rho })
        }
    }
}
