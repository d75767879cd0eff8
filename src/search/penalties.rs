//! What a route pays for passing its limits.
//!
//! A penalty is mostly linear from the limit on. A *smooth* one on load is quadratic, and begins below the capacity by as
//! much as makes its slope there the route's *price* for a unit of load. Clients then pass from one full route to the
//! next at little cost, and the prices keep each route full on average. This is an augmented Lagrangian.

/// One number for each kind of limit, indexed by the constants below.
pub type PerLimit<T = f64> = [T; 4];

pub const LOAD: usize = 0;
/// Duration and windows.
pub const TIME: usize = 1;
/// The number of stops; in a rich problem, every rule that is never soft.
pub const STOPS: usize = 2;
/// Arcs that are no road.
pub const ARCS: usize = 3;

/// The highest weight of a penalty, in its units. It makes a limit hard.
pub const HARD_WEIGHT: f64 = 1e9;

/// A route's first price for its load, as a share of what its vehicle costs.
pub const FIRST_PRICE: f64 = 0.7;

/// The share of a route's excess, or of its room, by which a smooth penalty's beginning moves at each repricing.
const PRICE_RATE: f64 = 0.3;

/// A smooth penalty begins at no less than this share of the capacity, so that an empty route pays none.
const LEAST_ONSET: f64 = 0.05;

/// Moves a route's price toward the one that fills it. `excess` is negative where it has room.
pub fn next_price(price: f64, excess: f64, capacity: f64, curvature: f64) -> f64 {
    let slope = 2.0 * curvature;
    (price + PRICE_RATE * slope * excess).clamp(0.0, slope * (1.0 - LEAST_ONSET) * capacity)
}

#[inline(always)]
pub fn over(amount: f64, limit: f64) -> f64 {
    if amount > limit { amount - limit } else { 0.0 }
}
