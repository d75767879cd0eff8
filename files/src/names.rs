//! The library's messages in an input's terms: its ids, names, clock and units.

use std::collections::HashMap;
use std::fmt::{self, Display, Formatter};

use super::error::Printable;
use super::input::Input;
use super::labels::VehicleId;
use super::number::Rounded;
use super::units::{DistanceUnit, TimeUnit};
use tourcut::{Names, Routes};

/// Times from this many units up are shown as plain numbers.
const LONGEST: f64 = 1e11;

impl Names for Input {
    fn index(&self, index: usize, f: &mut Formatter<'_>) -> fmt::Result {
        (index + 1).fmt(f)
    }

    fn client(&self, client: usize, f: &mut Formatter<'_>) -> fmt::Result {
        self.id(self.depots() + client).fmt(f)
    }

    fn depot(&self, depot: usize, f: &mut Formatter<'_>) -> fmt::Result {
        self.id(depot).fmt(f)
    }

    fn vehicle_type(&self, vehicle_type: usize, f: &mut Formatter<'_>) -> fmt::Result {
        match self.labels().types.get(vehicle_type).map(|labels| (labels.name.as_str(), labels.vehicles.first())) {
            Some(("", Some(vehicle))) => write!(f, "of vehicle {vehicle}"),
            None | Some(("", None)) => self.index(vehicle_type, f),
            Some((name, _)) => Printable(name).fmt(f),
        }
    }

    fn dimension(&self, dimension: usize, f: &mut Formatter<'_>) -> fmt::Result {
        match self.labels().loads.get(dimension).or(self.sheet().loads.get(dimension).map(|load| &load.header)) {
            Some(name) => Printable(name).fmt(f),
            None => self.index(dimension, f),
        }
    }

    fn skill(&self, skill: u32, f: &mut Formatter<'_>) -> fmt::Result {
        Printable(&self.labels().skill(skill as usize)).fmt(f)
    }

    fn cargo(&self, cargo: u32, f: &mut Formatter<'_>) -> fmt::Result {
        match self.labels().cargo.get(cargo as usize) {
            Some(name) => Printable(name).fmt(f),
            None => cargo.fmt(f),
        }
    }

    fn time(&self, time: f64, f: &mut Formatter<'_>) -> fmt::Result {
        match self.sheet().clock.filter(|_| time < LONGEST) {
            Some(clock) => clock.show(time).fmt(f),
            None => Figure(time, self.sheet().time_unit.map(TimeUnit::symbol)).fmt(f),
        }
    }

    /// To the second, since a limit may be passed by less than a minute.
    fn duration(&self, duration: f64, f: &mut Formatter<'_>) -> fmt::Result {
        let Some(unit) = self.sheet().time_unit.filter(|_| (0.0..LONGEST).contains(&duration)) else {
            return Figure(duration, None).fmt(f);
        };
        let seconds = libm::ceil(duration * unit.seconds() - 1e-3) as u64;
        let parts = [(seconds / 3600, "h"), (seconds / 60 % 60, "min"), (seconds % 60, "s")];
        let parts = parts.iter().filter(|part| part.0 > 0 || (seconds == 0 && part.1 == "s"));
        f.write_str(&parts.map(|(count, unit)| format!("{count} {unit}")).collect::<Vec<_>>().join(" "))
    }

    fn distance(&self, distance: f64, f: &mut Formatter<'_>) -> fmt::Result {
        Figure(distance, self.sheet().distance_unit.map(DistanceUnit::symbol)).fmt(f)
    }
}

/// The same, where a route goes by its vehicle if the input names those.
pub struct RouteNames<'a> {
    input: &'a Input,
    vehicles: Vec<Option<VehicleId>>,
}

impl<'a> RouteNames<'a> {
    /// For messages about these routes.
    pub fn new(input: &'a Input, routes: &Routes<'_>) -> Self {
        let are_named = !input.labels().types.is_empty() || !input.data.depot_fleet.is_empty();
        let (mut vehicles, mut uses) =
            (if are_named { input.vehicle_names(routes) } else { Vec::new() }, HashMap::new());
        vehicles.iter().flatten().for_each(|name| *uses.entry(name.clone()).or_insert(0) += 1);
        // A vehicle with two routes is a fault, and its name would then tell neither.
        vehicles.iter_mut().for_each(|vehicle| _ = vehicle.take_if(|name| uses[name] > 1));
        Self { input, vehicles }
    }

    pub(super) fn route_name(&self, route: usize) -> String {
        match self.vehicles.get(route).and_then(Option::as_ref).map(VehicleId::to_string) {
            Some(name) if name.bytes().all(|c| c.is_ascii_digit() || c == b'-') => format!("vehicle {name}"),
            Some(name) => name,
            None => format!("route {}", route + 1),
        }
    }
}

macro_rules! as_input {
    ($($method:ident: $kind:ty),+) => {$(
        fn $method(&self, value: $kind, f: &mut Formatter<'_>) -> fmt::Result {
            Names::$method(self.input, value, f)
        }
    )+};
}

impl Names for RouteNames<'_> {
    as_input!(index: usize, client: usize, depot: usize, vehicle_type: usize, dimension: usize);
    as_input!(skill: u32, cargo: u32, time: f64, duration: f64, distance: f64);

    fn route(&self, route: usize, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&self.route_name(route))
    }
}

/// Shows what a function writes.
pub(super) struct Shown<F: Fn(&mut Formatter<'_>) -> fmt::Result>(pub F);

impl<F: Fn(&mut Formatter<'_>) -> fmt::Result> Display for Shown<F> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0(f)
    }
}

/// A rounded number, and its unit.
struct Figure(f64, Option<&'static str>);

impl Display for Figure {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Rounded(self.0).fmt(f)?;
        self.1.map_or(Ok(()), |unit| write!(f, " {unit}"))
    }
}
