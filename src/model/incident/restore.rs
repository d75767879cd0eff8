//! Turns the results for a derived problem into those for the caller's.

use super::Incident;
use crate::error::{Arg, Error, Message, Result};
use crate::model::arrays::Array;
use crate::model::rich::Quote;
use crate::model::routes::{HaltKind, Routes, Step};
use crate::model::stand_in::{Part, StandIn};
use crate::model::timetable::{Timetable, Unserved, Visit, VisitKind};
use crate::model::violation::{Violation, ViolationKind};
use crate::sort::Sort;
use crate::workspace::{Buf, Workspace};

const NOT_COLLECTED: &str =
    "no route collects the goods of client {} from the vehicle that is out of service, and takes them on";

impl Incident<'_> {
    fn stand_in(&self, client: usize) -> Option<&StandIn> {
        self.problem.stand_ins.get(client.checked_sub(self.original.clients())?)
    }

    pub fn restore_routes(&self, routes: &mut Routes<'_>, workspace: &Workspace) -> Result<()> {
        let mut restored = Routes::with_capacity(routes.order().len(), routes.len(), workspace)?;
        for route in routes.iter() {
            let mut steps = workspace.with_capacity(route.clients.len() + route.halts.len())?;
            steps.extend(route.steps().map(|(step, time)| match step {
                Step::Client(client) => match self.stand_in(client as usize) {
                    Some(StandIn { part: Part::Position, .. }) => (Step::Halt(HaltKind::Position), time),
                    Some(stand_in) => (Step::Halt(HaltKind::Transfer(stand_in.client)), time),
                    None => (step, time),
                },
                Step::Halt(_) => (step, time),
            }));
            restored.push_steps(route, &steps, workspace)?;
        }
        routes.assign(&restored)
    }

    pub fn restore_timetable(&self, timetable: &mut Timetable) {
        timetable.visits_mut().iter_mut().for_each(|visit| self.restore_visit(visit));
    }

    fn restore_visit(&self, visit: &mut Visit) {
        if !visit.kind.is_client() {
            return;
        }
        match self.stand_in(visit.index as usize) {
            Some(StandIn { part: Part::Position, .. }) => {
                (visit.kind, visit.index, visit.ride_time) = (VisitKind::Position, 0, 0.0)
            }
            Some(stand_in) => (visit.kind, visit.index, visit.ride_time) = (VisitKind::Transfer, stand_in.client, 0.0),
            None => {
                let Some(transfer) = self.problem.stand_ins.iter().find(|it| it.client == visit.index) else { return };
                if self.original.rows::<2>(Array::Shipments).iter().all(|pair| pair[1] != f64::from(visit.index)) {
                    visit.kind = VisitKind::Client;
                }
                visit.ride_time = visit.ride_time.max(visit.start - transfer.boarded);
            }
        }
    }

    /// Goods for a client that are not collected leave it unserved, and it is listed for that. Goods from one list it too.
    pub fn restore_unserved(&self, unserved: &mut Buf<'_, Unserved>) {
        unserved.retain(|order| self.stand_in(order.client as usize).is_none_or(|it| it.is_return));
        for order in unserved.iter_mut() {
            if let Some(&StandIn { client, .. }) = self.stand_in(order.client as usize) {
                (order.client, order.message) = (client, Message::new(NOT_COLLECTED, [Arg::Client(client as usize)]));
            }
            order.message = self.restore_message(order.message);
        }
        unserved.order_by_key(|order| order.client);
    }

    pub fn restore_violations(&self, violations: &mut [Violation]) {
        for violation in violations {
            let mut named = violation
                .message
                .args()
                .filter_map(|arg| if let Arg::Client(client) = arg { self.stand_in(client) } else { None });
            let is_missing = matches!(violation.kind, ViolationKind::MissingClient | ViolationKind::Shipment);
            violation.message = match named.find(|it| is_missing && it.part == Part::Collection) {
                Some(stand_in) => Message::new(NOT_COLLECTED, [Arg::Client(stand_in.client as usize)]),
                None => self.restore_message(violation.message),
            };
        }
    }

    /// `routes` are the caller's.
    pub fn restore_quote(&self, quote: &mut Quote, routes: &Routes<'_>) {
        if let Some(route) = quote.route {
            let before =
                &self.routes.route(route).clients[..quote.position.min(self.routes.route(route).clients.len())];
            quote.position -= before.iter().filter(|&&client| self.stand_in(client as usize).is_some()).count();
            quote.route = (route < routes.len()).then_some(route);
        }
        quote.visit.iter_mut().chain(&mut quote.delivery).for_each(|visit| self.restore_visit(visit));
        quote.refusal.iter_mut().for_each(|order| order.message = self.restore_message(order.message));
    }

    pub fn restore_error(&self, error: Error) -> Error {
        error.with_message(self.restore_message(*error.message()))
    }

    fn restore_message(&self, message: Message) -> Message {
        message.map_args(|arg| match arg {
            Arg::Client(client) => match self.stand_in(client) {
                Some(StandIn { part: Part::Position, .. }) => Arg::Text("(the place of a vehicle)"),
                stand_in => stand_in.map_or(arg, |it| Arg::Client(it.client as usize)),
            },
            _ => arg,
        })
    }
}
