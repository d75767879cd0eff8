//! The tuned constants of the ascent. They change how high the bound gets, never whether it is true.

/// The most rounds, in all and for each client.
pub const ROUNDS: [usize; 2] = [400, 3];
/// The master's first and last step, and its passes over the columns.
pub const STEPS: [f64; 2] = [0.45, 0.015];
pub const PASSES: usize = 16;
/// The strides of a number of routes, a class's limit, a quota and a cut, in clients' strides.
pub const FLEET_STRIDE: f64 = 12.0;
pub const LIMIT_STRIDE: f64 = 8.0;
pub const QUOTA_STRIDE: f64 = 10.0;
pub const CUT_STRIDE: f64 = 3.0;

/// The rounds between two searches for cuts, the phase at which those end, and their most clients, in routes.
pub const CUT_PERIOD: u32 = 4;
pub const LAST_CUTS: f64 = 0.85;
pub const CUT_SIZE: f64 = 6.0;
/// What a new cut must lack, and the most that a search adds for shipments.
pub const LEAST_VIOLATION: f64 = 0.15;
pub const NEW_CROSSINGS: usize = 40;

/// The rounds between two renewals of the candidates, and the new arcs from each client. Those must come within the
/// cost of so many stops of its best.
pub const RENEWAL_PERIOD: u32 = 2;
pub const NEW_ARCS: usize = 2;
pub const RENEWAL_SLACK: f64 = 4.0;
/// A beam keeps the labels that are within the cost of so many stops of a route that pays.
pub const BEAM_SLACK: f64 = 2.0;
/// The most that a whole second resource adds to a label's score, in routes' costs.
pub const MOST_WEIGHT: f64 = 0.8;
/// Exact pricing looks only for routes within the cost of so many stops of the best that it expects.
pub const EXACT_REACH: f64 = 4.0;
/// Where waiting has a cost, it keeps the best label for so many times of the day.
pub const FRONT_KINDS: usize = 16;
/// The passes of a beam over a bucket, and how many times its first buckets it has in the end.
pub const BEAM_PASSES: usize = 2;
pub const LAST_FINENESS: f64 = 4.0;
/// Buckets for each stop of a route, and the fewest in all: in a beam, in exact pricing, and in its tables.
pub const BEAM_BUCKETS: (f64, usize) = (1.0, 16);
pub const EXACT_BUCKETS: (f64, usize) = (3.0, 48);
pub const TABLE_BUCKETS: (f64, usize) = (12.0, 128);

/// On routes of up to so many stops, labels follow a second resource.
pub const SHORT_ROUTE: f64 = 12.0;
/// A limit is likely to bind if it allows fewer than so many times the stops of a usual route.
pub const BINDING: f64 = 1.5;
/// Routes are full if the capacity allows fewer than so many times their stops; the second where clients may be left out.
pub const FULL: [f64; 2] = [1.08, 1.25];
/// The size of the ng-neighbourhoods, by the least work for each arc, each stop of a route, and the whole of a
/// client's day; their size with less; and the work that a second resource needs, likewise and for each client.
pub const NEIGHBOURS: [(f64, usize); 2] = [(350.0, 8), (200.0, 6)];
pub const FEWEST_NEIGHBOURS: usize = 5;
pub const BOTH_WORK: [f64; 2] = [1500.0, 3e6];
/// Still larger neighbourhoods need the first likewise, and the second for each client, class and subset of one.
pub const SPARE_WORK: [f64; 2] = [1e4, 6000.0];
pub const MOST_NEIGHBOURS: usize = 12;
/// Half their places are filled from this phase on, against the cycles of columns with more than this value.
pub const FIRST_GROWTH: f64 = 0.15;
pub const LEAST_CYCLE: f64 = 0.1;

/// The first proof is due at the first phase if no route is overpaid by more than `NEAR`, and otherwise at the second.
pub const FIRST_PROOF: [f64; 2] = [0.5, 0.75];
pub const NEAR: f64 = 0.05;
/// A weaker relaxation takes over if it needs more than this share of the work that is left.
pub const PATIENCE: f64 = 0.4;
/// Between two proofs lie at least so many times the work of one, and this share of all.
pub const PAUSE: [f64; 2] = [1.5, 0.15];
/// The share of the work that is kept for the last proofs.
pub const CLOSING: f64 = 0.3;
/// The share that duals are lowered by: for the first proof, for each stop of a route; and at least, for a proof on
/// the way and for the last ones. Those keep so much of the margin before.
pub const FIRST_MARGIN: f64 = 0.0015;
pub const MARGINS: [f64; 2] = [0.01, 0.004];
pub const KEPT_MARGINS: [f64; 2] = [0.3, 0.7];
/// With time for fewer than so many proofs, the margin covers this share of what the worst route was overpaid by.
pub const COVERS: [(f64, f64); 3] = [(2.0, 0.8), (4.0, 0.3), (f64::MAX, 0.05)];
/// The most proofs at the end, and the loss to routes of negative reduced cost below which one is enough.
pub const LAST_PROOFS: usize = 8;
pub const SMALL_LOSS: f64 = 0.002;

/// The ascent is run again for the whole numbers of routes on either side: at most once for so many clients, with fewer
/// routes than this, and so far from a whole number. Each round has this weight in the mean of such a number.
pub const CLIENTS_PER_RUN: usize = 4;
pub const MOST_FOR_SPLIT: f64 = 12.0;
pub const LEAST_FRACTION: f64 = 0.05;
pub const SMOOTHING: f64 = 0.07;
