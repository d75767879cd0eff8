//! The tuned constants of the ascent. They change how high the bound gets, never whether it is true.

/// The most rounds, in all and for each client.
pub const ROUNDS: [usize; 2] = [200, 3];
/// The master's first and last step, its passes over the columns, and how far its centre follows its duals.
pub const STEPS: [f64; 2] = [0.3, 0.01];
pub const PASSES: usize = 16;
pub const FOLLOWING: f64 = 0.5;
/// The stride of a class's limit, in clients' strides.
pub const LIMIT_STRIDE: f64 = 4.0;

/// The rounds between two searches for cuts, the phase at which those end, and their most clients, in routes.
pub const CUT_PERIOD: u32 = 4;
pub const LAST_CUTS: f64 = 0.85;
pub const CUT_SIZE: f64 = 6.0;

/// A round adds no route through a client that is on so many of its others.
pub const COVER: u32 = 4;
/// The rounds between two renewals of the candidates, and the new arcs from each client.
pub const RENEWAL_PERIOD: u32 = 2;
pub const NEW_ARCS: usize = 2;
/// A beam keeps the labels that are within the cost of so many stops of a route that pays.
pub const BEAM_SLACK: f64 = 2.0;
/// The most that a whole second resource adds to a label's score, in routes' costs.
pub const MOST_WEIGHT: f64 = 0.8;
/// Exact pricing looks only for routes within the cost of so many stops of the best that it expects.
pub const EXACT_REACH: f64 = 2.5;
/// The most passes of a beam over a bucket.
pub const BEAM_PASSES: usize = 4;
/// Buckets for each stop of a route, and the fewest in all: in a beam, in exact pricing, and in its tables.
pub const BEAM_BUCKETS: (f64, usize) = (1.0, 16);
pub const EXACT_BUCKETS: (f64, usize) = (2.0, 48);
pub const TABLE_BUCKETS: (f64, usize) = (8.0, 256);

/// On routes of up to so many stops, labels follow a second resource.
pub const SHORT_ROUTE: f64 = 12.0;
/// A limit is likely to bind if it allows fewer than so many times the stops of a usual route.
pub const BINDING: f64 = 1.5;
/// Routes are full if the capacity allows fewer than so many times their stops.
pub const FULL: f64 = 1.08;
/// The size of the ng-neighbourhoods and the last width of the beams, by the least work for each arc, each stop of a
/// route, and the whole of a client's day.
pub const EFFORTS: [(f64, usize, f64); 5] =
    [(3800.0, 8, 1.4), (1500.0, 7, 1.4), (700.0, 5, 3.0), (300.0, 4, 2.0), (0.0, 3, 1.0)];

/// The first proof is due at this share of the work, or at this phase; and a weaker relaxation takes over if it needs
/// more than this share.
pub const FIRST_PROOF: [f64; 2] = [0.28, 0.4];
pub const PATIENCE: f64 = 0.35;
/// Between two proofs lie at least so many times the work of one, and this share of all.
pub const PAUSE: [f64; 2] = [1.5, 0.08];
/// The share that duals are lowered by for a proof on the way, and for the last ones.
pub const MARGINS: [f64; 2] = [0.01, 0.004];
/// The most proofs at the end, and the loss to routes of negative reduced cost below which one is enough.
pub const LAST_PROOFS: usize = 8;
pub const SMALL_LOSS: f64 = 0.002;
