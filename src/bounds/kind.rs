//! The option `bound`.

/// How hard to work on the lower bound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BoundKind {
    /// No bound.
    None,
    /// Radial plus tree, in about the time of a tour.
    #[default]
    Fast,
    /// Lagrangian relaxations, under the time limit or else a fixed amount of work.
    Strong,
}
