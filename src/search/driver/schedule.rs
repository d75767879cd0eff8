//! What each round is for, and how long it is.

use crate::search::tuning::Tuning;

/// The fewest rounds in the cooling, where the cost of loading the parts allows.
const ROUNDS: f64 = 60.0;

/// The opening runs the cooling schedule from here on.
const OPENING_PROGRESS: f64 = 0.4;

/// The share of the search before the polish.
pub const POLISH: f64 = 0.975;

/// The search goes through these in order, and may skip any.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Phase {
    /// Settles the first routes quickly and within their limits, so that an early stop has something to show.
    Opening,
    /// One long cooling of all the routes.
    Cooling,
    /// Where there are steps enough: a population of plans, whose children take routes from two of them.
    Breeding,
    /// Stays cold, on the best routes and within their limits.
    Polish,
}

pub struct Round {
    pub phase: Phase,
    /// How far along the cooling schedule it begins and ends, from 0 to 1.
    pub progress: [f64; 2],
    pub steps: u64,
}

impl Round {
    /// The round when a share `done` of the search is over and `left` steps remain, of `total`.
    /// Its phase lies within `phases`, since these numbers may be estimates that go back and forth.
    pub fn new(tuning: &Tuning, clients: usize, [done, left, total]: [f64; 3], phases: [Phase; 2]) -> Self {
        let (Tuning { opened, cooled, .. }, clients) = (*tuning, clients as f64);
        let begins = [(POLISH - 0.005, Phase::Polish), (cooled, Phase::Breeding), (opened, Phase::Cooling)];
        let phase = begins.iter().find(|begin| done >= begin.0).map_or(Phase::Opening, |begin| begin.1);
        let phase = phase.max(phases[0]).min(phases[1]);
        let steps = (cooled * total / ROUNDS).min(30.0 * clients.max(1000.0)).max(3.0 * clients);
        let steps = steps.max(256.0).min(left);
        let span = [done, done + (1.0 - done) * steps / left.max(1.0)];
        let within = |from: f64, to: f64| span.map(|share| ((share - from) / (to - from)).clamp(0.0, 1.0));
        let progress = match phase {
            Phase::Opening => within(0.0, opened).map(|share| OPENING_PROGRESS + (1.0 - OPENING_PROGRESS) * share),
            Phase::Cooling => within(opened, cooled),
            Phase::Breeding | Phase::Polish => [1.0; 2],
        };
        Self { phase, progress, steps: steps as u64 }
    }
}
