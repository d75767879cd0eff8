//! How to solve: the method, its limits, and what the caller hands to one call.

use crate::bounds::BoundKind;
use crate::budget::{Callback, CancelToken};
use crate::model::rich::Steering;
use crate::model::{Balance, Routes};
use crate::tour::{Recipe, TourKind};

/// How routes are found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Iterated tour partitioning: the paper's Algorithm 1, or the optimal split where there are demands.
    Itp,
    /// The paper's combined scheme: the outer clients exactly, and the rest by the optimal split.
    Citp,
    /// CITP, then a search that improves its routes for as long as it may.
    #[default]
    Search,
    /// The search, then branch, cut and price until `epsilon` is proven.
    Exact,
}

/// The settings of a solve. [`table`](crate::table) gives each one's range.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// How routes are found. The paper's methods know no windows or vehicle types: on such a problem they give the
    /// search's first valid routes.
    pub method: Method,
    /// The tour that is cut into routes.
    pub tour: TourKind,
    /// Keep improving the tour until it is proven within `1 + tour_epsilon` of the shortest, or time runs out.
    pub tour_epsilon: Option<f64>,
    /// Stop once the cost is proven within `1 + epsilon` of optimal. 0 means as good as can be had.
    pub epsilon: f64,
    /// How hard to work on the lower bound. By default: fast, and strong where that is needed or costs little.
    pub bound: Option<BoundKind>,
    /// How many of the farthest clients CITP routes exactly. By default the certificate decides.
    pub outer: Option<usize>,
    /// Wall-clock seconds from the call, set-up and bound included.
    pub time_limit: Option<f64>,
    /// Steps of the search, over all threads. With no limit of either kind, the problem's size decides.
    pub iterations: Option<u64>,
    /// Starts the random numbers.
    pub seed: u64,
    /// Threads of the search, the calling one included.
    pub threads: usize,
    /// The most bytes of working memory. The problem and the result come on top.
    pub memory_limit: Option<usize>,
    /// Keep the routes good whenever the search is stopped, at some cost to those at its end.
    pub anytime: bool,
    /// The time of day. What the routes to start from began before it stays, and nothing else starts before it.
    pub now: Option<f64>,
    /// What the search must save to move an order off its vehicle in the routes to start from. It is not in the cost.
    pub move_cost: f64,
    /// What the search evens out between the routes.
    pub balance: Balance,
    /// What a unit of imbalance counts, as a multiple of what such a unit costs in the plan. It is not in the cost.
    pub balance_weight: f64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            tour: TourKind::default(),
            tour_epsilon: None,
            epsilon: 0.0,
            bound: None,
            outer: None,
            time_limit: None,
            iterations: None,
            seed: 0,
            threads: 1,
            memory_limit: None,
            anytime: false,
            now: None,
            move_cost: 0.0,
            balance: Balance::None,
            balance_weight: 1.0,
        }
    }
}

impl Options {
    pub(crate) fn steering<'r>(&self, start: Option<&'r Routes<'r>>) -> Steering<'r> {
        let Self { now, move_cost, balance, balance_weight, .. } = *self;
        Steering { start, stated: start, now, move_cost, balance, balance_weight }
    }

    pub(crate) fn recipe(&self) -> Recipe {
        Recipe { kind: self.tour, epsilon: self.tour_epsilon, seed: self.seed }
    }
}

/// What one call borrows from the caller.
#[derive(Default)]
#[non_exhaustive]
pub struct Hooks<'a> {
    /// The caller's own tour to cut: each client once.
    pub tour: Option<&'a [u32]>,
    /// Routes for the search to start from. They may leave clients out and may break constraints.
    pub start: Option<&'a Routes<'a>>,
    /// Stops the call from another thread.
    pub cancel: Option<&'a CancelToken>,
    /// Called on the calling thread as the solve goes on.
    pub progress: Option<Callback<'a>>,
}
