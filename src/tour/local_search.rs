//! Shortens a tour of a survey's sites, with an effort that suits the problem's size.

use super::candidates::Candidates;
use super::lin_kernighan::{Search, Settings};
use crate::budget::Budget;
use crate::error::Result;
use crate::geometry::{Distances, Fold, Kernel, Survey, with_kernel};
use crate::rng::Rng;
use crate::workspace::Workspace;

/// Kicks between two calls of the watcher.
const BATCH: u64 = 16;

pub(super) struct LocalSearch<'a> {
    distances: Distances<'a>,
    candidates: Candidates<'a>,
    settings: Settings,
    workspace: &'a Workspace,
    /// An arc that must stay in the tour, and a cost below 0 that keeps it there.
    pub fixed: Option<([u32; 2], f64)>,
}

/// Costs with one arc's replaced.
#[derive(Clone, Copy)]
struct WithFixedArc<'a>(Distances<'a>, ([u32; 2], f64));

impl Kernel for WithFixedArc<'_> {
    type Point = u32;

    fn point(&self, node: u32) -> u32 {
        node
    }

    #[inline]
    fn distance(&self, from: u32, to: u32) -> f64 {
        let Self(distances, (arc, cost)) = *self;
        if [from, to] == arc || ([to, from] == arc && distances.is_symmetric()) {
            cost
        } else {
            distances.between(from, to)
        }
    }
}

/// Evaluates `$body` with the kernel that a search reads its costs from.
macro_rules! with_costs {
    ($search:expr, |$kernel:ident| $body:expr) => {
        match $search.fixed.map(|fixed| WithFixedArc($search.distances, fixed)) {
            Some($kernel) => $body,
            None => with_kernel!($search.distances, |$kernel| $body),
        }
    };
}

/// Shortens the default tour, for as long as the budget lasts.
pub(super) fn polish(survey: &Survey<'_>, order: &mut [u32], budget: Budget<'_>) -> Result<()> {
    // The whole problem's coordinates count, so that its many depots' tours cost no more than one tour would.
    let (nearest, depth) = match survey.distances.points().map_or(0, |points| points.coords.len()) {
        0..=40_000 => (5, 3),
        40_001..=400_000 => (3, 2),
        _ => (4, 1),
    };
    let distances = survey.sites(budget)?.distances();
    let candidates = Candidates::for_tour(survey, order, nearest, budget)?;
    LocalSearch::new(distances.folded(Fold::Mean), candidates, depth, survey.workspace).descend(order, budget)?;
    if !distances.is_symmetric() {
        super::orient(distances, order);
        LocalSearch::deep(survey, order, budget)?.descend(order, budget)?;
    }
    Ok(())
}

impl<'a> LocalSearch<'a> {
    fn new(distances: Distances<'a>, candidates: Candidates<'a>, depth: usize, workspace: &'a Workspace) -> Self {
        let settings =
            Settings { depth, directed: !distances.is_symmetric(), period: super::poll_period(distances, 256) };
        Self { distances, candidates, settings, workspace, fixed: None }
    }

    /// The search that kicks of `order` are worth. It reads an asymmetric matrix in the direction of travel.
    pub fn deep(survey: &'a Survey<'_>, order: &[u32], budget: Budget<'_>) -> Result<Self> {
        let sites = survey.sites(budget)?;
        let candidates = match sites.distances() {
            distances if distances.is_symmetric() => Candidates::for_tour(survey, order, 4, budget)?,
            distances => Candidates::outgoing(distances, sites.len() as u32, survey.workspace, budget)?,
        };
        Ok(Self::new(sites.distances(), candidates, 12, survey.workspace))
    }

    /// Makes improving moves until there are none, or the budget ends.
    pub fn descend(&self, order: &mut [u32], budget: Budget<'_>) -> Result<()> {
        with_costs!(self, |kernel| {
            let mut search = Search::new(kernel, &self.candidates, self.settings, order, self.workspace, budget)?;
            search.descend()?;
            search.tour.write(order);
        });
        Ok(())
    }

    /// Kicks up to `kicks` times, while the budget lasts and `go_on(kicks made, gain)` holds. Returns the kicks made.
    pub fn kick(
        &self,
        order: &mut [u32],
        kicks: u64,
        rng: &mut Rng,
        budget: Budget<'_>,
        go_on: &dyn Fn(u64, f64) -> bool,
    ) -> Result<u64> {
        let (mut made, mut gain) = (0, 0.0);
        with_costs!(self, |kernel| {
            let mut search = Search::new(kernel, &self.candidates, self.settings, order, self.workspace, budget)?;
            while made < kicks && !search.stopped && (made % BATCH != 0 || go_on(made, gain)) {
                gain += search.kick(rng)?;
                made += 1;
            }
            search.tour.write(order);
        });
        Ok(made)
    }
}
