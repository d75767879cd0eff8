//! The constraints on a rich route, each as a summary of a stretch of stops (Vidal, Crainic, Gendreau and Prins, 2013).
//!
//! Every stop keeps the summaries of the route up to it and from it, so a change is priced by merging a few of them. A
//! summary may relax its rule, but must never be stricter: the model's forward pass has the last word. A new constraint
//! is one file, a field of [`Summaries`], a row of `each_resource!` and a flag of [`Binding`]. Only rides have no summary.

mod breaks;
mod cargo;
mod duration;
mod load;
mod releases;
pub mod rests;
mod rides;
pub mod windows;

use crate::error::Result;
use crate::model::Feature;
use crate::model::rich::{Class, NOBODY, Rich, Role};
use crate::workspace::{Buf, Workspace};
pub use load::{LANES, has_additive_loads};
pub use rides::{Rides, Visit};

/// Stands for the end of a window that has none.
pub const NEVER: f64 = 1e140;

/// A client or a depot, as one class of vehicles meets it.
#[derive(Clone, Copy, Debug)]
pub struct Stop {
    /// The hull of its windows, with the tolerance. A soft one never ends.
    pub early: f64,
    pub late: f64,
    /// Set-up and service.
    pub work: f64,
    /// Where the store finds its legs, and its node in the whole problem.
    pub place: [f32; 2],
    pub id: u32,
    /// Its number in the part; [`NOBODY`] at a depot.
    pub client: u32,
    pub role: Role,
    pub is_reload: bool,
    /// Whether it has several windows.
    pub has_gaps: bool,
}

impl Default for Stop {
    fn default() -> Self {
        let (client, role) = (NOBODY, Role::Single);
        Self {
            early: 0.0,
            late: NEVER,
            work: 0.0,
            id: 0,
            place: [0.0; 2],
            client,
            role,
            is_reload: false,
            has_gaps: false,
        }
    }
}

impl Stop {
    #[inline(always)]
    pub fn is_client(&self) -> bool {
        self.client != NOBODY
    }
}

/// What summaries are made for.
#[derive(Clone, Copy)]
pub struct Context<'c> {
    pub rich: &'c Rich<'c>,
    pub class: &'c Class<'c>,
    /// The class's load limits, and one over the mean demands, in the dimensions that have summaries.
    pub limits: &'c [f64; 2 * LANES],
    pub per_demand: &'c [f64; 2 * LANES],
    /// For each client of the part, what it gets and what it hands over in those dimensions.
    pub amounts: &'c [[[f64; 2 * LANES]; 2]],
}

/// A constraint whose summaries of any two stretches merge.
trait Segment: Copy {
    type Summary: Copy + Default;

    fn of(self, context: &Context<'_>, stop: &Stop) -> Self::Summary;
    fn merge(self, context: &Context<'_>, before: &Self::Summary, travel: f64, after: &Self::Summary) -> Self::Summary;
    /// How far a whole route is over the limit.
    fn excess(self, context: &Context<'_>, route: &Self::Summary) -> f64;
}

/// A constraint whose summaries grow a stop at a time, from either end of the route.
trait Resource: Copy {
    type Summary: Copy + Default;

    fn start(self, context: &Context<'_>, stop: &Stop) -> Self::Summary;
    fn end(self, context: &Context<'_>, stop: &Stop) -> Self::Summary;
    fn merge_next(self, context: &Context<'_>, before: &Self::Summary, travel: f64, stop: &Stop) -> Self::Summary;
    fn merge_previous(self, context: &Context<'_>, stop: &Stop, travel: f64, after: &Self::Summary) -> Self::Summary;
    /// How far the route that joins both is over the limit.
    fn excess(self, context: &Context<'_>, before: &Self::Summary, travel: f64, after: &Self::Summary) -> f64;
}

impl<S: Segment> Resource for S {
    type Summary = S::Summary;

    #[inline(always)]
    fn start(self, context: &Context<'_>, stop: &Stop) -> S::Summary {
        self.of(context, stop)
    }

    #[inline(always)]
    fn end(self, context: &Context<'_>, stop: &Stop) -> S::Summary {
        self.of(context, stop)
    }

    #[inline(always)]
    fn merge_next(self, context: &Context<'_>, before: &S::Summary, travel: f64, stop: &Stop) -> S::Summary {
        self.merge(context, before, travel, &self.of(context, stop))
    }

    #[inline(always)]
    fn merge_previous(self, context: &Context<'_>, stop: &Stop, travel: f64, after: &S::Summary) -> S::Summary {
        self.merge(context, &self.of(context, stop), travel, after)
    }

    #[inline(always)]
    fn excess(self, context: &Context<'_>, before: &S::Summary, travel: f64, after: &S::Summary) -> f64 {
        Segment::excess(self, context, &self.merge(context, before, travel, after))
    }
}

/// Which resources bind on a class. Its routes pay for no other.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Binding {
    /// For the first two dimensions, and for the next two.
    pub loads: [bool; 2],
    duration: bool,
    /// The number of breaks, where those or several windows have summaries.
    breaks: Option<u32>,
    cargo: bool,
    releases: bool,
}

impl Binding {
    /// `is_timed` is false where the store's times may not be the route's.
    pub fn of(rich: &Rich<'_>, class: &Class<'_>, is_timed: bool) -> Self {
        let has_schedule = class.breaks.len > 0 || rich.has(Feature::SeveralWindows);
        let may_wait = rich.has(Feature::Windows) || rich.has(Feature::ReleaseTimes);
        Self {
            loads: [!has_additive_loads(rich), rich.orders.dimensions > LANES],
            duration: is_timed && may_wait && (class.minds_duration() || rich.has(Feature::Balance)),
            breaks: Some(class.breaks.len).filter(|&len| is_timed && has_schedule && len <= breaks::MOST),
            cargo: rich.has(Feature::Cargo),
            releases: is_timed && rich.has(Feature::ReleaseTimes) && !rich.has(Feature::Underway),
        }
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

/// What the summaries tell of a route.
#[derive(Clone, Copy)]
pub struct Measures {
    /// How far its load is over the capacity, in mean demands. It is negative where there is room.
    pub overload: f64,
    /// No more than it takes.
    pub duration: f64,
    /// Positive if it breaks a rule that is never soft.
    pub fault: f64,
}

impl Measures {
    pub const NONE: Self = Self { overload: f64::NEG_INFINITY, duration: 0.0, fault: 0.0 };
}

/// For each node, the summaries of the route up to it and from it, itself included.
type Kept<'w, S> = Buf<'w, [S; 2]>;

pub struct Summaries<'w> {
    loads: [Kept<'w, load::Summary>; 2],
    duration: Kept<'w, duration::Summary>,
    breaks: Kept<'w, breaks::Summary>,
    cargo: Kept<'w, cargo::Summary>,
    releases: Kept<'w, releases::Summary>,
    /// Which of them are up to date: a run from each end of a route. Empty if no resource binds.
    is_fresh: Kept<'w, bool>,
}

/// Runs `$visit!(resource, its summaries, its measure)` for each resource that binds.
macro_rules! each_resource {
    ($visit:ident, $summaries:expr, $binding:expr) => {
        if $binding.loads[0] {
            $visit!(load::Load::<0>, $summaries.loads[0], overload);
        }
        if $binding.loads[1] {
            $visit!(load::Load::<LANES>, $summaries.loads[1], overload);
        }
        if $binding.duration {
            $visit!(duration::Duration, $summaries.duration, duration);
        }
        match $binding.breaks {
            None => {}
            Some(0) => $visit!(breaks::Breaks::<0>, $summaries.breaks, fault),
            Some(1) => $visit!(breaks::Breaks::<1>, $summaries.breaks, fault),
            Some(2) => $visit!(breaks::Breaks::<2>, $summaries.breaks, fault),
            Some(_) => $visit!(breaks::Breaks::<3>, $summaries.breaks, fault),
        }
        if $binding.cargo {
            $visit!(cargo::Cargo, $summaries.cargo, fault);
        }
        if $binding.releases {
            $visit!(releases::Releases, $summaries.releases, fault);
        }
    };
}

/// How the summaries walk a route. Its start comes before itself, and its end after itself.
pub trait Links: Copy {
    fn stop(&self, node: u32) -> &Stop;
    fn next(&self, node: u32) -> u32;
    fn prev(&self, node: u32) -> u32;
    /// The time of the leg that leaves a node.
    fn travel(&self, node: u32) -> f64;
}

impl<'w> Summaries<'w> {
    pub fn new(workspace: &'w Workspace) -> Result<Self> {
        Ok(Self {
            loads: [workspace.with_capacity(0)?, workspace.with_capacity(0)?],
            duration: workspace.with_capacity(0)?,
            breaks: workspace.with_capacity(0)?,
            cargo: workspace.with_capacity(0)?,
            releases: workspace.with_capacity(0)?,
            is_fresh: workspace.with_capacity(0)?,
        })
    }

    /// Makes room for this many nodes, for a class with these resources.
    pub fn reserve(&mut self, binding: Binding, nodes: usize) -> Result<()> {
        macro_rules! reserve {
            ($resource:expr, $kept:expr, $measure:ident) => {
                if $kept.len() < nodes {
                    $kept.refill(nodes + nodes / 4, Default::default())?;
                }
            };
        }
        each_resource!(reserve, self, binding);
        if binding.is_empty() { Ok(()) } else { self.is_fresh.refill(nodes, [false; 2]) }
    }

    #[inline(always)]
    pub fn is_kept(&self) -> bool {
        !self.is_fresh.is_empty()
    }

    /// Notes that what comes before `to` has changed, and what comes after `from`.
    #[inline(always)]
    pub fn outdate(&mut self, links: impl Links, [mut from, mut to]: [u32; 2]) {
        while self.is_fresh.get_mut(to as usize).is_some_and(|own| std::mem::take(&mut own[0])) {
            to = links.next(to);
        }
        while self.is_fresh.get_mut(from as usize).is_some_and(|own| std::mem::take(&mut own[1])) {
            from = links.prev(from);
        }
    }

    /// The same for a node that leaves its place, or is about to have both its arcs changed.
    #[inline(always)]
    pub fn forget(&mut self, node: u32) {
        self.is_fresh.get_mut(node as usize).into_iter().for_each(|own| *own = [false; 2]);
    }

    /// Renews the summaries up to `ends[0]` and from `ends[1]`. The changes of a step lie close together, so few are old.
    #[inline(always)]
    pub fn renew(&mut self, context: &Context<'_>, binding: Binding, links: impl Links, ends: [u32; 2]) {
        if self.is_kept() && !(self.is_fresh[ends[0] as usize][0] && self.is_fresh[ends[1] as usize][1]) {
            self.renew_old(context, binding, links, ends);
        }
    }

    #[inline(never)]
    fn renew_old(&mut self, context: &Context<'_>, binding: Binding, links: impl Links, ends: [u32; 2]) {
        // The farthest node on each side that is old, if there is one.
        let mut oldest = [None; 2];
        for (way, mut node) in ends.into_iter().enumerate() {
            while !std::mem::replace(&mut self.is_fresh[node as usize][way], true) {
                (oldest[way], node) = (Some(node), if way == 0 { links.prev(node) } else { links.next(node) });
            }
        }
        macro_rules! renew {
            ($resource:expr, $kept:expr, $measure:ident) => {
                renew($resource, context, &mut $kept, links, oldest, ends)
            };
        }
        each_resource!(renew, self, binding);
    }

    /// Of the route up to `ends[0]`, then `middle`, then the route from `ends[1]`. `travel` leads to each of the latter.
    #[inline(always)]
    pub fn measure(
        &self,
        context: &Context<'_>,
        binding: Binding,
        ends: [u32; 2],
        middle: &[Stop],
        travel: &[f64],
    ) -> Measures {
        let mut measures = Measures::NONE;
        macro_rules! measure {
            ($resource:expr, $kept:expr, $measure:ident) => {{
                let mut before = $kept[ends[0] as usize][0];
                for (stop, &travel) in middle.iter().zip(travel) {
                    before = Resource::merge_next($resource, context, &before, travel, stop);
                }
                let after = &$kept[ends[1] as usize][1];
                let excess = Resource::excess($resource, context, &before, travel[middle.len()], after);
                measures.$measure = crate::model::rich::later(measures.$measure, excess);
            }};
        }
        each_resource!(measure, self, binding);
        measures
    }
}

#[inline(always)]
fn renew<R: Resource>(
    resource: R,
    context: &Context<'_>,
    kept: &mut [[R::Summary; 2]],
    links: impl Links,
    oldest: [Option<u32>; 2],
    ends: [u32; 2],
) {
    if let Some(mut node) = oldest[0] {
        let before = links.prev(node);
        let mut summary = match before == node {
            true => resource.start(context, links.stop(node)),
            false => resource.merge_next(context, &kept[before as usize][0], links.travel(before), links.stop(node)),
        };
        kept[node as usize][0] = summary;
        while node != ends[0] {
            summary = resource.merge_next(context, &summary, links.travel(node), links.stop(links.next(node)));
            node = links.next(node);
            kept[node as usize][0] = summary;
        }
    }
    if let Some(mut node) = oldest[1] {
        let after = links.next(node);
        let mut summary = match after == node {
            true => resource.end(context, links.stop(node)),
            false => resource.merge_previous(context, links.stop(node), links.travel(node), &kept[after as usize][1]),
        };
        kept[node as usize][1] = summary;
        while node != ends[1] {
            node = links.prev(node);
            summary = resource.merge_previous(context, links.stop(node), links.travel(node), &summary);
            kept[node as usize][1] = summary;
        }
    }
}

#[cfg(test)]
mod testing;
