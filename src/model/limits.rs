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
/// The most threads.
pub const THREADS: usize = 256;
/// The largest magnitude of a coordinate, demand, time or finite matrix entry, so that no sum overflows.
pub const MAGNITUDE: f64 = 1e100;

/// Refuses a `count` of `what` that is above `limit`.
pub(crate) fn at_most(count: usize, limit: usize, what: &'static str) -> Result<()> {
    if count > limit {
        let args = [Arg::Count(count), Arg::Text(what), Arg::Count(limit)];
        return Err(Error::new(ErrorKind::TooLarge, "{} {} are too many; the limit is {}", args));
    }
    Ok(())
}
