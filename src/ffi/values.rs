//! The safe API's enums as C's named values. Those of violations, visits and reasons are their own numbers.

use super::keys::*;
use super::result_keys::*;
use crate::{Stop, TourKind};

pub(super) fn stop_value(stop: Stop) -> i32 {
    match stop {
        Stop::Finished => TOURCUT_STOP_FINISHED,
        Stop::Proven => TOURCUT_STOP_PROVEN,
        Stop::Time => TOURCUT_STOP_TIME,
        Stop::Iterations => TOURCUT_STOP_ITERATIONS,
        Stop::Cancelled => TOURCUT_STOP_CANCELLED,
        Stop::Callback => TOURCUT_STOP_CALLBACK,
    }
}

pub(super) fn tour_value(kind: TourKind) -> i32 {
    match kind {
        TourKind::Hilbert => TOURCUT_TOUR_HILBERT,
        TourKind::Greedy => TOURCUT_TOUR_GREEDY,
        TourKind::Christofides => TOURCUT_TOUR_CHRISTOFIDES,
        TourKind::DoubleTree => TOURCUT_TOUR_DOUBLE_TREE,
        TourKind::Radial => TOURCUT_TOUR_RADIAL,
    }
}
