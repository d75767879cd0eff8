//! Orders that one route serves together, perhaps in a given order, or not at all.

use super::{Checked, Place, Rule, Sink};
use crate::error::{Arg, Message, Result};
use crate::model::features::Feature;
use crate::model::limits::TOLERANCE;
use crate::model::rich::related::RelatedSets;
use crate::model::rich::{Rich, Task, with_tolerance};
use crate::model::timetable::{Reason, Unserved};
use crate::model::violation::ViolationKind;
use crate::workspace::Buf;

pub(super) struct Relations;

fn pair(text: &'static str, clients: [u32; 2]) -> Message {
    Message::new(text, clients.map(|client| Arg::Client(client as usize)))
}

impl Rule for Relations {
    fn compile(&self, rich: &mut Rich<'_>) -> Result<bool> {
        rich.relations = RelatedSets::new(rich.problem, &mut rich.orders.tasks, rich.workspace)?;
        Ok(!rich.relations.sets.is_empty())
    }

    /// It takes for granted that relations are whole.
    #[inline]
    fn admits(&self, rich: &Rich<'_>, nodes: &[u32]) -> bool {
        rich.misplaced_in_sequence(nodes).is_none()
    }

    fn check_route(&self, rich: &Rich<'_>, route: &Checked<'_>, report: Sink<'_>) -> Result<()> {
        let Some(pair) = rich.misplaced_in_sequence(route.itinerary.nodes) else { return Ok(()) };
        let [early, late] = pair.map(|client| Arg::Client(client as usize));
        let text = "{} serves client {} before client {}, against the order of their relation";
        report(ViolationKind::Relation, Message::new(text, [route.name, early, late]))
    }

    fn check_plan(&self, rich: &Rich<'_>, places: &[Place], report: Sink<'_>) -> Result<()> {
        let route = |client: u32| places[client as usize].map(|place| place[0]);
        for set in (0..rich.relations.sets.len() as u32).map(|set| rich.relations.set(set)) {
            let Some(&served) = set.iter().find(|&&client| route(client).is_some()) else { continue };
            for &client in set.iter().filter(|&&client| route(client) != route(served)) {
                let text = match route(client) {
                    Some(_) => "client {} is not on the route of client {}, to which it is related",
                    None => "client {} is left out, but client {}, to which it is related, is served",
                };
                report(ViolationKind::Relation, pair(text, [client, served]))?;
            }
        }
        Ok(())
    }

    fn is_direct_best(&self) -> bool {
        true
    }

    fn refute(&self, rich: &Rich<'_>, clients: &[u32], unservable: &mut Buf<'_, Unserved>) -> Result<()> {
        let (given, mut sets) = (unservable.len(), rich.workspace.filled(rich.relations.sets.len(), None)?);
        for &client in clients {
            let Some(known) = sets.get_mut(rich.task(client).relation as usize) else { continue };
            let is_listed = |other: &&u32| unservable[..given].binary_search_by_key(*other, |it| it.client).is_ok();
            let cause = known.get_or_insert_with(|| match rich.related(client).iter().find(is_listed) {
                Some(&other) => Some(Message::new(
                    "it is related to client {}, which can't be served",
                    [Arg::Client(other as usize)],
                )),
                None => rich.conflict(rich.related(client)),
            });
            if let Some(message) = cause.filter(|_| !is_listed(&&client)) {
                unservable.try_push(Unserved { client, reason: Reason::Relation, message })?;
            }
        }
        Ok(())
    }
}

impl Rich<'_> {
    /// All the clients that must be on one route with this one, itself included, in an order that breaks no rule.
    /// Empty if it is in no relation.
    #[inline]
    pub fn related(&self, client: u32) -> &[u32] {
        self.relations.set(self.task(client).relation)
    }

    /// Whether a route has all the clients that are related to any of its own.
    pub fn has_whole_relations(&self, nodes: &[u32]) -> bool {
        let related = nodes.iter().filter(|&&node| self.is_client(node)).map(|&client| (client, self.related(client)));
        related.filter(|(_, set)| !set.is_empty()).all(|(client, set)| match set[0] == client {
            true => set.iter().all(|other| nodes.contains(other)),
            false => nodes.contains(&set[0]),
        })
    }

    /// The first client of a route that comes before one which a sequence puts before it, and that one.
    fn misplaced_in_sequence(&self, nodes: &[u32]) -> Option<[u32; 2]> {
        nodes.iter().enumerate().find_map(|(place, &node)| {
            let mut predecessors = self.relations.predecessors(node).iter();
            predecessors.find(|earlier| nodes[place..].contains(earlier)).map(|&earlier| [node, earlier])
        })
    }

    /// What keeps any one vehicle from serving all of a set of related clients.
    fn conflict(&self, set: &[u32]) -> Option<Message> {
        for &client in set.iter().filter(|&&client| !self.task(client).is_bound) {
            let task = self.task(client);
            let is_rival =
                |&&other: &&u32| other != self.orders.head(client) && self.task(other).relation == task.relation;
            let is_too_late = |&&earlier: &&u32| {
                task.lateness_cost.is_infinite()
                    && !self.task(earlier).is_bound
                    && self.task(earlier).windows.early > with_tolerance(task.windows.late, self.origin)
            };
            if let Some(&other) = self.orders.group_of(client).iter().find(is_rival) {
                return Some(pair(
                    "its relation has both client {} and client {}, of whose group only one may be served",
                    [client, other],
                ));
            } else if let Some(&earlier) = self.relations.predecessors(client).iter().find(is_too_late) {
                return Some(pair(
                    "in its relation, the window of client {} closes before that of client {}, which comes first, opens",
                    [client, earlier],
                ));
            }
        }
        let mut classes = self
            .allowed_classes(set[0])
            .filter(|&class| set.iter().all(|&client| self.may_serve(class, client)))
            .peekable();
        if classes.peek().is_none() {
            return Some(Message::new("no one vehicle may serve all the orders of its relation", []));
        }
        let is_on_duty = |&number: &u32| {
            let class = self.class(number);
            let is_met = |task: &Task| {
                let is_soon_enough = class.shift[0] <= with_tolerance(task.windows.late, self.origin);
                (is_soon_enough || task.lateness_cost.is_finite())
                    && task.windows.early <= with_tolerance(class.shift[1], self.origin)
            };
            class.kept.departure.is_some() || set.iter().all(|&client| is_met(self.task(client)))
        };
        let mut classes = classes.filter(is_on_duty).peekable();
        if classes.peek().is_none() {
            return Some(Message::new(
                "no one vehicle's shift meets the windows of all the orders of its relation",
                [],
            ));
        }
        let parted = self.rules().find_map(|rule| rule.parts(self, set));
        let has_room = |number: u32| {
            let class = self.class(number);
            let mut limits = self.load_limits(class).iter().enumerate();
            let fits = limits.all(|(dimension, &limit)| {
                self.total_load(set.iter().copied(), dimension) <= limit * (1.0 + TOLERANCE)
            });
            set.len() <= class.max_stops as usize && (class.reload_depots.len > 0 || fits && parted.is_none())
        };
        let too_small = Message::new("no one vehicle has room for all the orders of its relation", []);
        (!classes.any(has_room)).then(|| parted.filter(|_| !self.has(Feature::Reloads)).unwrap_or(too_small))
    }
}
