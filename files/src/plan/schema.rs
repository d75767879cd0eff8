//! The fields of a plan in JSON, ours and VROOM's, for the readers and the writers.

use std::fmt::{self, Formatter};

use serde::de::value::SeqAccessDeserializer;
use serde::de::{Deserialize, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

use crate::JSON_VERSION;
use crate::json::object::{Fields, objects, open};
use crate::json::values::*;

const STOPS: &[&str] =
    &["start", "client", "pickup", "delivery", "reload", "break", "rest", "position", "delay", "transfer", "end"];
const STEPS: &[&str] =
    &["start", "job", "pickup", "delivery", "reload", "break", "rest", "position", "delay", "transfer", "end"];

objects! {
    /// What is read of a whole file.
    Document: open {
        version: u64 = version,
        cost: f64 = coordinate,
        lower_bound: f64 = coordinate,
        routes: Vec<Listed>,
        /// That of a tour.
        order: Vec<Name> = list(name),
        /// These three are VROOM's.
        code: u64 = whole,
        error: String = text,
        summary: Summary,
    }
    Summary: open {
        cost: f64 = coordinate,
        lower_bound: f64 = coordinate,
    }
    Route: open {
        vehicle: Name = name,
        start_depot: Option<Name> = name_or_null,
        end_depot: Option<Name> = name_or_null,
        clients: Vec<Name> = list(name),
        load: f64 = unread,
        cost: f64 = unread,
        distance: f64 = unread,
        duration: f64 = unread,
        stops: Vec<Stop>,
        /// How many of the first clients must stay.
        locked: u32 = count,
        /// These two are of VROOM's answers.
        vehicle_name: Name = name,
        steps: Vec<Step>,
    }
    Stop: open {
        id: Name = name,
        r#type: &'static str = one_of(STOPS),
        arrival: f64 = amount,
        start: f64 = amount,
        departure: f64 = amount,
        setup: f64 = unread,
        lateness: f64 = unread,
        ride_time: f64 = unread,
        load: Vec<f64> = unread,
    }
    /// A stop in VROOM's form, or a task that is unassigned.
    Step: open {
        r#type: &'static str = one_of(STEPS),
        description: String = unread,
        location: [f64; 2] = unread,
        location_index: u32 = unread,
        id: Name = name,
        setup: f64 = unread,
        service: f64 = unread,
        waiting_time: f64 = amount,
        /// The old name of `id`.
        job: Name = name,
        load: Vec<f64> = unread,
        arrival: f64 = amount,
        duration: f64 = unread,
        violations: Vec<Value> = unread,
        distance: f64 = unread,
        /// The rest are ours: the depot where the vehicle does not say, and the task whose goods change vehicles.
        depot: Name = name,
        task: Name = name,
        ride_time: f64 = unread,
        reason: &'static str = unread,
        message: String = unread,
    }
}

impl Document {
    /// Whether its ids are numbers, if tourcut wrote it.
    pub fn has_numbers(&self) -> Option<bool> {
        let mut routes = self.routes.iter().flatten().map(|route| &route.0);
        let first = routes.find_map(|route| match &route.steps {
            Some(steps) => steps.iter().filter(|step| step.r#type != Some("break")).find_map(|step| step.id.as_ref()),
            None => route.clients.as_ref()?.first(),
        });
        let first = first.or(self.order.as_ref().and_then(|order| order.first()));
        self.version.or(self.code).and(first).map(|id| matches!(id, Name::Number(_)))
    }
}

fn version(value: &Value) -> Checked<u64> {
    match whole(value)? {
        0 => refuse(value, "1 or more"),
        newer if newer > JSON_VERSION.into() => {
            Err(format!("is {newer}, but this tourcut reads up to version {JSON_VERSION}; upgrade it"))
        }
        version => Ok(version),
    }
}

fn name_or_null(value: &Value) -> Checked<Option<Name>> {
    if value.is_null() { Ok(None) } else { name(value).map(Some) }
}

/// For what follows from the routes, and is worked out anew.
fn unread<T: Default>(_: &Value) -> Checked<T> {
    Ok(T::default())
}

/// A route, which may be given as just the list of its clients.
#[derive(serde::Serialize)]
pub(crate) struct Listed(pub Route);

impl<'de> Deserialize<'de> for Listed {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self(Route::default()))
    }
}

impl<'de> Visitor<'de> for Listed {
    type Value = Self;

    fn expecting(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("a route, or a list of ids")
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Self, A::Error> {
        Fields(self.0).visit_map(map).map(Self)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, ids: A) -> Result<Self, A::Error> {
        let ids = Value::deserialize(SeqAccessDeserializer::new(ids))?;
        Ok(Self(Route { clients: Some(list(name)(&ids).map_err(A::Error::custom)?), ..self.0 }))
    }
}
