//! What a solver hands back.

use crate::budget::{Stop, gap};
use crate::model::{Price, Routes, Timetable, Unserved, Violation};
use crate::tour::TourKind;
use crate::workspace::Buf;

/// Routes that meet every constraint, their cost, and what is proven of them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Solution {
    /// The routes. None is empty, unless its vehicle is out of service.
    pub routes: Routes<'static>,
    pub(super) prices: Buf<'static, Price>,
    pub(super) timetable: Timetable,
    pub(super) unserved: Buf<'static, Unserved>,
    /// The sum of the routes' costs, and of the prizes of the clients left out.
    pub cost: f64,
    /// No routes cost less than this.
    pub lower_bound: Option<f64>,
    /// Whether orders are left out under `allow_unserved` that some plan might serve. The bound then holds only for
    /// plans that serve what this one does, and the plan is not certified.
    pub is_bound_partial: bool,
    /// How many orders are on another vehicle than in the routes to start from, where those are live or locked.
    pub moved: usize,
    /// Whether the cost is proven within `1 + epsilon` of optimal.
    pub certified: bool,
    /// The worst-case ratio to the optimum that the method guarantees, where it has one for such a problem.
    pub guarantee: Option<f64>,
    /// Why the solve ended.
    pub stop: Stop,
    /// The kind of tour that was cut: a faster one than was asked for if time was short, and `None` for the caller's.
    pub tour: Option<TourKind>,
    /// The factor of the shortest that the tour which was cut is known to be within; with several depots, the worst of
    /// their tours. It is above `1 + tour_epsilon`, or `None`, where that was not proven.
    pub tour_ratio: Option<f64>,
    /// How many clients were routed exactly.
    pub outer: usize,
    /// Steps of the search.
    pub iterations: u64,
    /// The wall-clock time of the call.
    pub seconds: f64,
}

impl Solution {
    /// Each route's cost, load and duration.
    pub fn prices(&self) -> &[Price] {
        &self.prices
    }

    /// Each stop's times and loads. It is empty unless the problem [is rich](crate::Problem::is_rich) or the plan is
    /// live or balanced; [`Solver::timetable`](crate::Solver::timetable) makes one for any routes.
    pub fn timetable(&self) -> &Timetable {
        &self.timetable
    }

    /// The clients that no route visits, each with its reason.
    pub fn unserved(&self) -> &[Unserved] {
        &self.unserved
    }

    /// `cost / lower_bound - 1`. With a bound of 0, it is 0 for a cost of 0 and `None` otherwise.
    pub fn gap(&self) -> Option<f64> {
        gap(self.cost, self.lower_bound?)
    }
}

/// A closed tour through all of a problem's nodes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TourSolution {
    pub(super) order: Buf<'static, u32>,
    /// Its length.
    pub length: f64,
    /// No tour is shorter than this.
    pub lower_bound: Option<f64>,
    /// Whether the length is proven within `1 + tour_epsilon` of the shortest, or `1 + epsilon` if that is unset.
    pub certified: bool,
    /// The worst-case ratio to the shortest that its construction guarantees, where it has one.
    pub guarantee: Option<f64>,
    /// Why the call ended.
    pub stop: Stop,
    /// The kind that was built: a faster one than was asked for if time was short.
    pub tour: TourKind,
    /// The wall-clock time of the call.
    pub seconds: f64,
}

impl TourSolution {
    /// The nodes in the order visited. Client i is node i, and depot d is node `clients + d`.
    pub fn order(&self) -> &[u32] {
        &self.order
    }

    /// `length / lower_bound - 1`, as for [`Solution::gap`].
    pub fn gap(&self) -> Option<f64> {
        gap(self.length, self.lower_bound?)
    }
}

/// The price of the caller's routes, and every constraint that they break.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The sum of the routes' costs and of the prizes of the clients left out; infinite if a route uses a forbidden arc.
    pub cost: f64,
    pub(super) prices: Buf<'static, Price>,
    pub(super) violations: Buf<'static, Violation>,
    pub(super) timetable: Timetable,
    pub(super) unserved: Buf<'static, Unserved>,
}

impl Report {
    /// Each route's cost, load and duration.
    pub fn prices(&self) -> &[Price] {
        &self.prices
    }

    /// Each stop's times and loads; empty unless the problem [is rich](crate::Problem::is_rich).
    pub fn timetable(&self) -> &Timetable {
        &self.timetable
    }

    /// The clients that no route visits, each with its reason; empty unless the problem is rich.
    pub fn unserved(&self) -> &[Unserved] {
        &self.unserved
    }

    /// The broken constraints; empty if the routes are valid.
    pub fn violations(&self) -> &[Violation] {
        &self.violations
    }
}
