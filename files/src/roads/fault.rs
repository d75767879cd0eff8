//! Why one request has no answer.

/// Each text goes on from "the server", with its own words or the system's, and holds no key.
#[derive(Debug)]
pub(super) enum Fault {
    /// It has too many points. The server may name its limit.
    TooLarge(Option<usize>, String),
    /// One of its points is off the map, or no road joins them.
    NoRoad(String),
    /// Asking again may help.
    Passing(String),
    /// Asking again won't help.
    Lasting(String),
    Interrupted,
}
