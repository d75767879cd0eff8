//! The features under which the bounds of a plain problem hold. `rich` answers for the others.

use crate::model::{Feature, Instance};

/// For the radial, tree and assignment bounds, and for walks on [`Relaxed::plain`](super::relaxed::Relaxed::plain).
fn holds_under(feature: Feature) -> bool {
    use Feature::*;
    match feature {
        Demands | SeveralDepots | AnyEnd | OpenRoutes | Asymmetry | NonMetric | ForbiddenArcs | Fleet | FixedCost
        | MaxDuration | MaxStops => true,
        // These bounds serve every client, by one kind of vehicle at one cost for each arc.
        Locations | Windows | SeveralWindows | SoftWindows | ReleaseTimes | SetupTimes | TypeServiceTimes
        | VehicleTypes | NoStart | Profiles | TravelTimeCost | DurationCost | ServiceTimeCost | MaxDistance
        | Skills | Pins | LoadDimensions | Pickups | Backhauls | Shipments | Reloads | Breaks | Prizes | Groups
        | AllowUnserved | Underway | MoveCost | Balance | Traffic | RideTimes | Cargo | Relations | Rests => false,
    }
}

pub(super) fn holds(instance: &Instance<'_>) -> bool {
    instance.rich.is_none() && instance.features().iter().all(holds_under)
}
