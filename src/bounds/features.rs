//! The features under which the bounds of a plain problem hold. `rich` answers for the others.

use crate::model::{Feature, Instance, any_rich};

/// For the radial, tree and assignment bounds, and for walks on [`Relaxed::plain`](super::relaxed::Relaxed::plain).
fn holds_under(feature: Feature) -> bool {
    use Feature::*;
    match feature {
        Demands | SeveralDepots | AnyEnd | OpenRoutes | Asymmetry | NonMetric | ForbiddenArcs | Fleet | FixedCost
        | MaxDuration | MaxStops => true,
        // These bounds serve every client, by one kind of vehicle at one cost for each arc.
        any_rich!() => false,
    }
}

pub(super) fn holds(instance: &Instance<'_>) -> bool {
    instance.rich.is_none() && instance.features().iter().all(holds_under)
}
