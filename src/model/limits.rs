//! The largest problems that are accepted. Past one of these, a call is refused at once.

use crate::error::{Arg, Error, ErrorKind, Result};

/// The most clients.
pub const CLIENTS: usize = 100_000_000;
/// The most depots.
pub const DEPOTS: usize = 1_000_000;
/// The most dimensions.
pub const DIMENSIONS: usize = 4096;
/// The most rows of a matrix, depots included.
pub const MATRIX_NODES: usize = 46_340;
/// The most dimensions of a load.
pub const LOAD_DIMENSIONS: usize = 32;
/// The most vehicle types.
pub const VEHICLE_TYPES: usize = 100_000;
/// The most profiles.
pub const PROFILES: usize = 256;
/// The most breaks of one vehicle.
pub const BREAKS: usize = 31;
/// The most rests on one route.
pub const RESTS: usize = 100;
/// The most periods of traffic.
pub const PERIODS: usize = 4096;
/// The most threads.
pub const THREADS: usize = 256;
/// The largest magnitude of a coordinate, demand, time or finite matrix entry, so that no sum overflows.
pub const MAGNITUDE: f64 = 1e100;
/// The least magnitude of a coordinate that is not 0, so that no square of a difference underflows.
pub const LEAST_COORDINATE: f64 = 1e-130;

/// Durations, and loads that are not whole numbers, may exceed their limit by this share.
pub(crate) const TOLERANCE: f64 = 1e-9;

/// Refuses a `count` of `what` that is above `limit`.
pub(crate) fn at_most(count: usize, limit: usize, what: &'static str) -> Result<()> {
    if count > limit {
        let args = [Arg::Count(count), Arg::Text(what), Arg::Count(limit)];
        return Err(Error::new(ErrorKind::TooLarge, "{} {} are too many; the limit is {}", args));
    }
    Ok(())
}
