//! Statuses, their texts, and the version.

use std::ffi::{CStr, c_char};

use crate::error::ErrorKind;

/// Success.
pub const TOURCUT_OK: i32 = 0;
/// The result is valid, but is not proven to be within the epsilon that was asked for. A solver returns this only if an
/// epsilon was set, be it 0.
pub const TOURCUT_NOT_CERTIFIED: i32 = 1;
/// A handle, an output or an array that has items is NULL.
pub const TOURCUT_NULL_POINTER: i32 = -1;
/// A count is negative, there is no depot, or an array's length does not match the problem.
pub const TOURCUT_BAD_SIZE: i32 = -2;
/// `dim` is below 1, or is not 2 for latitudes and longitudes.
pub const TOURCUT_BAD_DIMENSION: i32 = -3;
/// A coordinate is NaN, infinite or beyond 1e100, or is off the globe.
pub const TOURCUT_BAD_COORDINATE: i32 = -4;
/// q is below 1, or the capacity is not above 0.
pub const TOURCUT_BAD_CAPACITY: i32 = -5;
/// An epsilon is negative or NaN.
pub const TOURCUT_BAD_EPSILON: i32 = -6;
/// The caller's tour is no permutation of the clients.
pub const TOURCUT_BAD_TOUR: i32 = -7;
/// A demand is negative, NaN or beyond 1e100.
pub const TOURCUT_BAD_DEMAND: i32 = -8;
/// One client needs more than a vehicle holds.
pub const TOURCUT_DEMAND_ABOVE_CAPACITY: i32 = -9;
/// The caller's routes are malformed or name an unknown client or depot, or routes to start from repeat a client or
/// were made before the clients were renumbered.
pub const TOURCUT_BAD_ROUTES: i32 = -10;
/// A matrix entry is negative, NaN, or finite and beyond 1e100.
pub const TOURCUT_BAD_MATRIX: i32 = -11;
/// An option, `route_ends`, an index or an item of an array is outside its range.
pub const TOURCUT_BAD_VALUE: i32 = -12;
/// The key is unknown, or is not of the kind or type that this function takes.
pub const TOURCUT_BAD_KEY: i32 = -13;
/// A pointer is not aligned for its type.
pub const TOURCUT_MISALIGNED: i32 = -14;
/// An option can't be honoured for this problem, or together with another.
pub const TOURCUT_UNSUPPORTED: i32 = -15;
/// A count is past one of the limits.
pub const TOURCUT_TOO_LARGE: i32 = -16;
/// An allocation failed, or TOURCUT_OPTION_MEMORY_LIMIT was reached.
pub const TOURCUT_OUT_OF_MEMORY: i32 = -17;
/// It is proven that no routes meet the constraints.
pub const TOURCUT_INFEASIBLE: i32 = -18;
/// No routes that meet the constraints were found in the time given, though some may exist.
pub const TOURCUT_NONE_FOUND: i32 = -19;
/// The solver holds no results: there was no solve, the last one failed, or a setter was called since.
pub const TOURCUT_NO_RESULT: i32 = -20;
/// The key is right but has no value now: an option that is unset, or a result that the last call did not give, such as
/// the gap without a bound.
pub const TOURCUT_NO_VALUE: i32 = -21;
/// An output array is too short for the result.
pub const TOURCUT_ARRAY_TOO_SHORT: i32 = -22;
/// The solver is inside another call. This status alone leaves no message on the solver.
pub const TOURCUT_BUSY: i32 = -23;
/// A fault in this library, which may also have printed to standard error. The solver stays usable.
pub const TOURCUT_INTERNAL_ERROR: i32 = -24;

pub(super) fn of(kind: ErrorKind) -> i32 {
    match kind {
        ErrorKind::BadSize => TOURCUT_BAD_SIZE,
        ErrorKind::BadDimension => TOURCUT_BAD_DIMENSION,
        ErrorKind::BadCoordinate => TOURCUT_BAD_COORDINATE,
        ErrorKind::BadCapacity => TOURCUT_BAD_CAPACITY,
        ErrorKind::BadEpsilon => TOURCUT_BAD_EPSILON,
        ErrorKind::BadTour => TOURCUT_BAD_TOUR,
        ErrorKind::BadDemand => TOURCUT_BAD_DEMAND,
        ErrorKind::DemandAboveCapacity => TOURCUT_DEMAND_ABOVE_CAPACITY,
        ErrorKind::BadRoutes => TOURCUT_BAD_ROUTES,
        ErrorKind::BadMatrix => TOURCUT_BAD_MATRIX,
        ErrorKind::BadValue => TOURCUT_BAD_VALUE,
        ErrorKind::Unsupported => TOURCUT_UNSUPPORTED,
        ErrorKind::TooLarge => TOURCUT_TOO_LARGE,
        ErrorKind::OutOfMemory => TOURCUT_OUT_OF_MEMORY,
        ErrorKind::Infeasible => TOURCUT_INFEASIBLE,
        ErrorKind::NoneFound => TOURCUT_NONE_FOUND,
        ErrorKind::Interrupted | ErrorKind::Internal => TOURCUT_INTERNAL_ERROR,
    }
}

/// The loaded library's version, such as "1.2.3". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn tourcut_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The loaded library's version as a number. If it is below TOURCUT_VERSION_NUMBER, it is older than this header.
#[unsafe(no_mangle)]
pub extern "C" fn tourcut_version_number() -> i32 {
    const {
        match i32::from_str_radix(env!("TOURCUT_VERSION_NUMBER"), 10) {
            Ok(number) => number,
            Err(_) => panic!("build.rs sets a number"),
        }
    }
}

/// What a status means, as a static string that is never NULL. tourcut_last_error says more.
#[unsafe(no_mangle)]
pub extern "C" fn tourcut_status_text(status: i32) -> *const c_char {
    let text: &CStr = match status {
        TOURCUT_OK => c"success",
        TOURCUT_NOT_CERTIFIED => c"valid, but not proven to be within epsilon of optimal",
        TOURCUT_NULL_POINTER => c"a pointer is NULL",
        TOURCUT_BAD_SIZE => c"a count is negative, there is no depot, or an array does not match the problem",
        TOURCUT_BAD_DIMENSION => c"the number of dimensions is below 1 or does not suit the metric",
        TOURCUT_BAD_COORDINATE => c"a coordinate is NaN, infinite or out of range",
        TOURCUT_BAD_CAPACITY => c"q is below 1, or the capacity is not above 0",
        TOURCUT_BAD_EPSILON => c"epsilon is negative or NaN",
        TOURCUT_BAD_TOUR => c"the tour is no permutation of the clients",
        TOURCUT_BAD_DEMAND => c"a demand is negative, NaN or out of range",
        TOURCUT_DEMAND_ABOVE_CAPACITY => c"a client's demand is above the capacity",
        TOURCUT_BAD_ROUTES => c"the routes are malformed, or name an unknown or repeated client or an unknown depot",
        TOURCUT_BAD_MATRIX => c"a matrix entry is negative, NaN or out of range",
        TOURCUT_BAD_VALUE => c"a choice, an option or an index is outside its range",
        TOURCUT_BAD_KEY => c"the key is unknown to this function",
        TOURCUT_MISALIGNED => c"a pointer is not aligned for its type",
        TOURCUT_UNSUPPORTED => c"an option can't be honoured for this problem",
        TOURCUT_TOO_LARGE => c"the problem is past one of the limits",
        TOURCUT_OUT_OF_MEMORY => c"out of memory",
        TOURCUT_INFEASIBLE => c"no routes can meet the constraints",
        TOURCUT_NONE_FOUND => c"no routes that meet the constraints were found",
        TOURCUT_NO_RESULT => c"the solver holds no results",
        TOURCUT_NO_VALUE => c"the option is unset, or the last call did not give that result",
        TOURCUT_ARRAY_TOO_SHORT => c"an output array is too short",
        TOURCUT_BUSY => c"the solver is inside another call",
        TOURCUT_INTERNAL_ERROR => c"a fault in tourcut",
        _ => c"unknown status",
    };
    text.as_ptr()
}
