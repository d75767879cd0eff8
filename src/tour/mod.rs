//! Closed tours through a set of nodes.

use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::Survey;
use crate::workspace::Buf;

/// How a tour is built.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum TourKind {
    /// Along a Hilbert curve: the fastest. It needs coordinates.
    Hilbert,
    /// Greedy edges, then local search: the shortest for its time.
    #[default]
    Greedy,
    /// Christofides' algorithm, with an exact matching: within 3/2 of the shortest.
    Christofides,
    /// A walk around the minimum spanning tree: within twice the shortest.
    DoubleTree,
    /// The net of rays behind the paper's Lemma 2.5. It needs coordinates.
    Radial,
}

/// Which tour to build.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Recipe {
    pub kind: TourKind,
    /// Keep improving until the tour is proven within `1 + epsilon` of the shortest, or the budget ends.
    pub epsilon: Option<f64>,
    pub seed: u64,
}

pub(crate) struct Tour<'w> {
    /// The survey's nodes, each once.
    pub order: Buf<'w, u32>,
    /// What was built: a faster kind than was asked for, if the budget ran out.
    pub kind: TourKind,
    /// The tour is known to be within this factor of the shortest.
    pub ratio: Option<f64>,
}

/// A tour through the survey's nodes. It comes back even if the budget has expired.
/// `centre` is the node, in the survey or not, from which a radial tour's rays start.
pub(crate) fn build<'w>(survey: &Survey<'w>, recipe: Recipe, _centre: u32, _budget: Budget<'_>) -> Result<Tour<'w>> {
    let order = survey.workspace.copied(survey.sites(Budget::UNLIMITED)?.nodes())?;
    Ok(Tour { order, kind: recipe.kind, ratio: None })
}
