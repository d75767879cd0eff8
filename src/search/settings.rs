//! What a caller asks of the search.

use crate::model::Routes;

#[derive(Clone, Copy)]
pub(crate) struct Settings<'a> {
    /// The caller's routes, which name known clients and depots and no client twice.
    pub start: Option<&'a Routes<'a>>,
    pub iterations: Option<u64>,
    pub seed: u64,
    pub threads: usize,
    /// A cost that is low enough to stop at.
    pub enough: f64,
}
