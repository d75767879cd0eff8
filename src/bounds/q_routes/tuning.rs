//! The tuned constants of the ascent. They change how high the bound gets, never whether it is true.

/// The most pairs of a level and a site, at 16 bytes each.
pub const MOST_STATES: f64 = 6e6;
/// The work of a step for each state.
pub const STEP_WORK: f64 = 22.0;
/// The steps that must be affordable by load and by time, and the most that gain anything.
pub const LEAST_LOAD_STEPS: f64 = 15.0;
pub const LEAST_TIME_STEPS: f64 = 100.0;
pub const MOST_STEPS: usize = 2000;
/// The first and the last step, in strides.
pub const STEP_SIZES: [f64; 2] = [0.15, 0.005];

/// The rough stage: its share of the work, its part of the ascent, and the part that the exact stage then takes.
pub const ROUGH_SHARE: f64 = 0.4;
pub const ROUGH_PHASES: [f64; 2] = [0.0, 0.6];
pub const EXACT_PHASES: [f64; 2] = [0.5, 1.0];
/// It leaves the work of so many proofs to the exact stage.
pub const PROOF_RESERVE: f64 = 2.4;
/// It reads the complete graph at one level in so many, which finds most of the arcs that the sparse one lacks.
pub const ROUGH_STRIDE: usize = 6;
/// Scaled up to all the levels, an exact pass takes this share of its own last one, and it leaves time for so many.
pub const LATER_PROOF: f64 = 0.75;
pub const LEFT_PROOFS: f64 = 1.3;
/// It keeps this part of its share whatever that leaves.
pub const LEAST_STAGE: f64 = 0.35;
/// With so many clients that is worth a rough stage even on the same sizes.
pub const ALWAYS_ROUGH: usize = 5000;
/// The mean of the rough sizes, and the most stops in a rough room.
pub const ROUGH_SIZE: f64 = 3.0;
pub const ROUGH_STOPS: f64 = 30.0;

/// The sparse graph starts with so many neighbours of each site, and keeps an unused arc for so many rounds.
pub const NEIGHBOURS: usize = 6;
pub const ARC_LIFE: u32 = 2;
/// A step follows enough walks to pass each site about so many times.
pub const WALKS_A_SITE: f64 = 6.0;

/// A first price has this share of the arcs to its site's nearest neighbours.
pub const FIRST_PRICE: f64 = 0.7;
/// Strides: the part of a site's trip that is added to its spacing; and a cut's and a fleet's, in sites' strides.
pub const TRIP_STRIDE: f64 = 0.1;
pub const CUT_STRIDE: f64 = 0.5;
pub const FLEET_STRIDE: f64 = 0.15;
/// The part of its share of its best walk that a price takes in at each step, and at each step of a repair.
pub const SHARE_STEP: f64 = 0.3;
pub const REPAIR_STEP: f64 = 0.8;

/// The weight of the newest step in the running means of the squared subgradient, of a dual and of the flow.
pub const SQUARE_MEMORY: f64 = 0.02;
pub const DUAL_MEMORY: f64 = 0.15;
pub const FLOW_MEMORY: f64 = 0.15;
/// Steps keep one direction if their squared mean is this share of their mean square. They then grow, up to a factor.
pub const STEADY: f64 = 0.6;
pub const MOST_GAIN: f64 = 30.0;

/// The work for each site and each stop of a route from which all families of cuts are used.
pub const FAMILY_WORK: f64 = 2e4;
/// The steps between two searches for cuts, with one family and with all.
pub const SEPARATION_PERIODS: [usize; 2] = [8, 4];
/// The searches take these in turn, so that they find different cuts.
pub const GREEDS: [f64; 3] = [0.5, 0.0, 1.0];
