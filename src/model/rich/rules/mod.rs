//! The rules that only forbid routes, or add to their time. Each has a file, and a row in the table here.

mod cargo;
mod relations;
mod rests;
mod rides;

pub(super) use rides::Rides;

use super::compiled::Rich;
use super::itinerary::{Itinerary, Stop, Timing};
use crate::error::{Arg, Message, Result};
use crate::model::features::Feature;
use crate::model::timetable::{Reason, Unserved, Visit};
use crate::model::violation::ViolationKind;
use crate::workspace::Buf;

pub(super) type Sink<'s> = &'s mut dyn FnMut(ViolationKind, Message) -> Result<()>;

/// Where a client is served: its route, its trip on it, and its place in the order of all.
pub(super) type Place = Option<[u32; 3]>;

/// A route under check. If its `timing` is past, it is the search's own.
pub(super) struct Checked<'c> {
    pub name: Arg,
    pub itinerary: Itinerary<'c>,
    pub timing: Timing<'c>,
    pub stops: &'c [Stop],
}

/// What is said of an order that a vehicle could serve alone, but for a rule.
pub(super) struct Blame {
    pub reason: Reason,
    /// Where it is proven for every route, and where it is not.
    pub proven: Message,
    pub suspected: &'static str,
}

/// All but `compile` is asked only of the rules that a problem has.
pub(super) trait Rule {
    /// Checks its arrays, and gives them to the tasks, their stand-ins and the classes. Returns whether it can bind.
    fn compile(&self, rich: &mut Rich<'_>) -> Result<bool>;

    /// Whether the order of a route's nodes keeps it. The search asks this of every route that it prices.
    #[inline(always)]
    fn admits(&self, _: &Rich<'_>, _nodes: &[u32]) -> bool {
        true
    }

    fn check_route(&self, rich: &Rich<'_>, route: &Checked<'_>, report: Sink<'_>) -> Result<()>;

    fn check_plan(&self, _: &Rich<'_>, _: &[Place], _: Sink<'_>) -> Result<()> {
        Ok(())
    }

    /// By how much a visit starts later than it allows; negative where there is time to spare.
    fn overrun(&self, _: &Rich<'_>, _: &Visit) -> f64 {
        f64::NEG_INFINITY
    }

    /// Allows a visit's overrun, where goods on board can't be delivered any sooner.
    fn widen(&self, _: &mut Rich<'_>, _: &Visit) {}

    /// How late a visit is for the limit that the caller gave, however that was widened.
    fn lateness(&self, _: &Rich<'_>, _: &Visit) -> f64 {
        0.0
    }

    /// Whether an order that it keeps off a route of its own is kept off every route, given the triangle inequality.
    fn is_direct_best(&self) -> bool {
        false
    }

    /// For a rule that the forward pass can be told to ignore, and that has a reason of its own.
    fn blame(&self, _: &Rich<'_>, _client: u32) -> Option<Blame> {
        None
    }

    /// Why these related clients can't share a trip.
    fn parts(&self, _: &Rich<'_>, _clients: &[u32]) -> Option<Message> {
        None
    }

    /// Appends those of `clients` that it proves unservable, given those that are so far. Both lists are in order.
    fn refute(&self, _: &Rich<'_>, _clients: &[u32], _unservable: &mut Buf<'_, Unserved>) -> Result<()> {
        Ok(())
    }
}

macro_rules! rules {
    ($($file:ident::$rule:ident),+) => {
        const RULES: &[(Feature, &dyn Rule)] = &[$((Feature::$rule, &$file::$rule)),+];

        impl Rich<'_> {
            /// Written out for each rule, so that the search calls none through a pointer.
            #[inline(always)]
            pub(super) fn rules_admit(&self, nodes: &[u32]) -> bool {
                $((!self.has(Feature::$rule) || $file::$rule.admits(self, nodes)))&&+
            }
        }
    };
}

rules!(rides::RideTimes, cargo::Cargo, relations::Relations, rests::Rests);

impl Rich<'_> {
    pub(super) fn compile_rules(&mut self) -> Result<()> {
        RULES.iter().try_for_each(|(feature, rule)| rule.compile(self).map(|binds| self.features.add(*feature, binds)))
    }

    /// Those that the problem has.
    pub(super) fn rules(&self) -> impl Iterator<Item = &'static dyn Rule> + use<> {
        let features = self.features;
        RULES.iter().filter(move |row| features.has(row.0)).map(|row| row.1)
    }

    pub(super) fn overrun(&self, visit: &Visit) -> f64 {
        self.rules().map(|rule| rule.overrun(self, visit)).fold(f64::NEG_INFINITY, f64::max)
    }

    pub(super) fn blames(&self, client: u32) -> impl Iterator<Item = (Feature, Blame)> {
        RULES.iter().filter(|row| self.has(row.0)).filter_map(move |row| Some((row.0, row.1.blame(self, client)?)))
    }

    pub(super) fn blame(&self, client: u32, reason: Reason) -> Option<Blame> {
        self.blames(client).map(|row| row.1).find(|blame| blame.reason == reason)
    }
}
