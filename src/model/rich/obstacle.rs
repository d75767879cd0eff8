//! What keeps every vehicle from serving an order on a route of its own.

use super::compiled::Rich;
use super::itinerary::{Itinerary, Timing};
use super::tasks::{NOBODY, Task};
use super::travel::NOWHERE;
use super::vehicles::{Class, End};
use crate::error::{Arg, Message, Result};
use crate::model::arrays::Array;
use crate::model::features::{Feature, Features};
use crate::model::records::Terminal;
use crate::model::timetable::Reason;
use crate::workspace::Buf;

const NO_SPEED: &str = "the matrix is taken as times, so if it holds distances, give durations or a speed";
const STAYS_IN: &str = "a vehicle that has ended its route is not sent out again";

/// The depots that are nearest to come from and to go to, for a client. They are tried first.
pub(crate) type Nearest<'n> = &'n dyn Fn(u32) -> [u32; 2];

impl Rich<'_> {
    /// The classes that have a vehicle, and may serve both halves of a client's request.
    pub(super) fn allowed_classes(&self, client: u32) -> impl Iterator<Item = u32> + Clone {
        let may_serve = move |class: u32| self.orders.request(client).all(|half| self.may_serve(class, half));
        (0..self.fleet.classes.len() as u32).filter(move |&class| self.class(class).count > 0 && may_serve(class))
    }

    /// The most that a client's request has on board.
    fn amount(&self, client: u32, dimension: usize) -> f64 {
        let head = self.orders.head(client);
        self.orders.delivered(head)[dimension].max(self.orders.collected(head)[dimension])
    }

    pub(super) fn holds_request(&self, class: &Class<'_>, client: u32) -> bool {
        self.load_limits(class).iter().enumerate().all(|(dimension, &limit)| self.amount(client, dimension) <= limit)
    }

    /// What keeps every vehicle from serving a request alone, or after what it has to keep. Only skills and capacity
    /// are thereby proven: the way to an order may lead through others.
    pub(super) fn obstacle(
        &self,
        client: u32,
        nearest: Nearest<'_>,
        nodes: &mut Buf<'_, u32>,
    ) -> Result<Option<(Reason, Message)>> {
        let mut reason = Reason::Skills;
        if self.task(client).is_bound {
            return Ok(None);
        }
        for class in self.allowed_classes(client) {
            reason = reason.max(Reason::Capacity);
            if !self.holds_request(self.class(class), client) {
                continue;
            }
            let timing = self.timing(self.class(class));
            let mut serves = |ignores_windows: bool, ignores: Features| {
                let timing = Timing { ignores_windows, ignores, ..timing };
                let is_priced = &mut |itinerary: &Itinerary<'_>| self.price_with(itinerary, &timing).is_some();
                self.try_alone(class, client, false, nearest, nodes, is_priced)
            };
            let mut ignored = Features::default();
            if serves(false, ignored)? {
                return Ok(None);
            }
            for (feature, blame) in self.blames(client) {
                ignored.add(feature, true);
                if reason < blame.reason && serves(false, ignored)? {
                    reason = blame.reason;
                    break;
                }
            }
            if reason < Reason::Window {
                reason = if serves(true, ignored)? { Reason::Window } else { Reason::Reach };
            }
        }
        Ok(Some((reason, self.describe(client, reason))))
    }

    /// The words for a reason that holds for every vehicle.
    pub(super) fn describe(&self, client: u32, reason: Reason) -> Message {
        if let Some(blame) = self.blame(client, reason) {
            return self.with_likely_cause(blame.proven);
        }
        let has_breaks = || self.allowed_classes(client).any(|class| self.class(class).breaks.len > 0);
        let task = self.task(client);
        let has_left = |class: &Class<'_>| class.kept.departure.is_some() && class.reload_depots.len == 0;
        let have_all_left = || self.allowed_classes(client).all(|class| has_left(self.class(class)));
        let text = match reason {
            Reason::Skills => return self.missing_skill(client),
            Reason::Capacity => return self.missing_capacity(client),
            Reason::Reach if has_breaks() => {
                "no vehicle can get there and back within its shift and its limits, and take its breaks"
            }
            Reason::Reach => "no vehicle can get there and back within its shift and its limits",
            _ if task.partner != NOBODY => "no vehicle can meet the windows of its shipment and be back in time",
            _ if self.has_goods(client) && !task.is_loaded && have_all_left() => {
                "every vehicle that may serve it has left its depot, and none may reload"
            }
            _ if task.windows.late.is_infinite() && task.release > task.windows.early => {
                "no vehicle can leave with it once it is ready, and be back in time"
            }
            _ => "no vehicle can start it within its window and be back in time",
        };
        self.with_likely_cause(Message::new(text, []))
    }

    /// Names what may be the real cause: that vehicles are back at their depot, or that windows meet a matrix of
    /// distances and nothing says how long they take.
    pub(super) fn with_likely_cause(&self, message: Message) -> Message {
        if self.fleet.classes.iter().any(|class| class.kept.is_over && !class.is_out_of_service) {
            return message.with_advice(&STAYS_IN);
        }
        let is_unstated = |class: &Class<'_>| {
            class.pace == 1.0 && class.profile.durations.is_none() && class.profile.distances.is_some()
        };
        let is_suspect = self.has(Feature::Windows) && self.problem.array_indices(Array::Speed) == 0;
        if is_suspect && self.fleet.classes.iter().all(is_unstated) { message.with_advice(&NO_SPEED) } else { message }
    }

    fn missing_capacity(&self, client: u32) -> Message {
        let dimensions = self.orders.dimensions;
        let capacity = |class: u32, dimension: usize| {
            self.fleet.capacities[self.class(class).vehicle_type as usize * dimensions + dimension]
        };
        let most = |dimension| self.allowed_classes(client).map(|class| capacity(class, dimension)).fold(0.0, f64::max);
        let Some(dimension) = (0..dimensions).find(|&dimension| self.amount(client, dimension) > most(dimension))
        else {
            return Message::new("no vehicle that may serve it holds its load in every dimension", []);
        };
        let [load, most] = [self.amount(client, dimension), most(dimension)].map(Arg::Number);
        match dimensions {
            1 => Message::new("its load is {}, and no vehicle that may serve it holds more than {}", [load, most]),
            _ => Message::new(
                "its load is {} in dimension {}, and no vehicle that may serve it holds more than {}",
                [load, Arg::Dimension(dimension), most],
            ),
        }
    }

    fn missing_skill(&self, client: u32) -> Message {
        let needs = self.problem.rows::<2>(Array::ClientSkills).iter();
        let mut needs = needs.filter(|row| self.orders.request(client).any(|half| f64::from(half) == row[0]));
        let held = self.problem.rows::<2>(Array::VehicleSkills);
        let is_held =
            |skill: f64| held.iter().any(|row| row[1] == skill && self.problem.vehicle_count(row[0] as usize) > 0);
        let needs_any = needs.clone().next().is_some();
        match (needs.find(|row| !is_held(row[1])), self.task(client).pin) {
            (Some(row), _) => Message::new("no vehicle has the skill {}", [Arg::Skill(row[1] as u32)]),
            (None, Task::BARRED) => Message::new("another order of its group can't be given up", []),
            (None, NOBODY) if needs_any => Message::new("no vehicle that may serve it has all its skills", []),
            (None, NOBODY) => Message::new("no vehicle may serve it", []),
            (None, pin) if self.class(pin).count == 0 => {
                Message::new("the vehicle that it is pinned to is out of service", [])
            }
            (None, _) => Message::new("the vehicle that it is pinned to may not serve it", []),
        }
    }

    /// Whether `accepts` takes any route of a class that has only what it must keep and a client's request, or all that
    /// is related to the client.
    pub(super) fn try_alone(
        &self,
        number: u32,
        client: u32,
        with_related: bool,
        nearest: Nearest<'_>,
        nodes: &mut Buf<'_, u32>,
        accepts: &mut dyn FnMut(&Itinerary<'_>) -> bool,
    ) -> Result<bool> {
        let (class, related) = (self.class(number), if with_related { self.related(client) } else { &[] });
        let clients = related.iter().copied().chain(self.orders.request(client).filter(|_| related.is_empty()));
        let clients = clients.filter(|client| !self.kept(class).contains(client));
        if class.kept.is_over || class.count == 0 || !clients.clone().all(|client| self.may_serve(number, client)) {
            return Ok(false);
        }
        let [near_start, near_end] = nearest(client).map(|depot| self.node_of(Some(depot)));
        let first_start = (class.start == Terminal::Any).then_some(near_start);
        let first_end = (class.end == End::Any).then_some(near_end);
        let reloads = class.reload_depots.of(&self.fleet.reload_depots).iter().map(|&depot| self.node_of(Some(depot)));
        for reload in std::iter::once(NOWHERE)
            .chain(reloads.filter(|_| class.kept.nodes.len > 0 || class.kept.departure.is_some()))
        {
            nodes.assign(self.kept(class))?;
            nodes.reserve(3 + related.len())?;
            nodes.extend((reload != NOWHERE).then_some(reload).into_iter().chain(clients.clone()));
            for start in first_start.into_iter().filter(|_| self.depots > 1).chain(self.starts(class)) {
                for end in first_end.into_iter().filter(|_| self.depots > 1).chain(self.ends(class, start)) {
                    if accepts(&Itinerary { class: number, start, end, nodes }) {
                        return Ok(true);
                    }
                }
            }
        }
        Ok(false)
    }
}
