//! The small records that the routes, the insertion cache and the operators share.

/// Stands for the depot at the end of an open route.
pub const OPEN: u32 = u32::MAX;

/// A client, a run of clients at one address, or one end of a route. It fills one cache line.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub struct Node {
    pub point: [f64; 3],
    /// The cost of the arc to `next`.
    pub out: f64,
    pub next: u32,
    pub prev: u32,
    pub demand: f64,
    pub service: f64,
    /// The node's number in the whole problem, or [`OPEN`].
    pub id: u32,
    /// How many clients it stands for.
    pub stops: u32,
}

/// What it takes to put more load on a route.
#[derive(Clone, Copy, Default)]
pub struct LoadSlack {
    /// The load that it can still take with no penalty.
    pub room: f64,
    /// What the next unit beyond that costs, beside the weight that all routes share.
    pub slope: f64,
}
