//! The names that a file gives its vehicles, skills and load dimensions.

use std::fmt::{self, Display, Formatter};

use super::error::Printable;

/// Each list is indexed as the library numbers its things, and is empty if the file names none.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Labels {
    /// One for each vehicle type.
    pub types: Vec<TypeLabels>,
    /// One for each skill.
    pub skills: Vec<String>,
    /// One for each kind of cargo.
    pub cargo: Vec<String>,
    /// One for each load dimension.
    pub loads: Vec<String>,
}

/// The names of a vehicle type and of its vehicles.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TypeLabels {
    /// The type's name, or empty.
    pub name: String,
    /// One for each vehicle. If empty, they are called `name-1`, `name-2` and so on.
    pub vehicles: Vec<VehicleId>,
}

/// What a file calls one vehicle.
#[derive(Clone, Debug, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(untagged)]
pub enum VehicleId {
    /// A number in JSON.
    Number(u64),
    /// A string in JSON.
    Text(String),
}

impl Display for VehicleId {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => f.pad(&Printable(text).to_string()),
        }
    }
}

impl VehicleId {
    /// As its file writes it, with nothing escaped.
    pub fn text(&self) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            Self::Text(text) => text.clone(),
        }
    }
}

impl Labels {
    /// The vehicle that has this `number`, from 0, within its type. `None` if the file lists no vehicles.
    pub fn vehicle(&self, vehicle_type: usize, number: usize) -> Option<VehicleId> {
        let labels = self.types.get(vehicle_type)?;
        Some(match labels.vehicles.get(number) {
            Some(id) => id.clone(),
            None if labels.name.is_empty() && self.types.len() == 1 => VehicleId::Number(number as u64 + 1),
            None if labels.name.is_empty() => VehicleId::Text(format!("{}-{}", vehicle_type + 1, number + 1)),
            None => VehicleId::Text(format!("{}-{}", labels.name, number + 1)),
        })
    }

    /// The type and number of the vehicle that [`Self::vehicle`] calls `id`. The number may pass the type's count.
    pub fn find_vehicle(&self, id: &str) -> Option<(usize, usize)> {
        let number = id.parse().ok();
        let is_it = |vehicle: &VehicleId| match vehicle {
            VehicleId::Number(own) => Some(*own) == number,
            VehicleId::Text(own) => own == id,
        };
        let mut types = self.types.iter().enumerate();
        let listed = types.clone().find_map(|(at, labels)| Some((at, labels.vehicles.iter().position(is_it)?)));
        listed.or_else(|| {
            let number = id.rsplit('-').next()?.parse::<u32>().ok()?.checked_sub(1)? as usize;
            types
                .find(|(at, labels)| {
                    labels.vehicles.is_empty() && self.vehicle(*at, number).is_some_and(|own| is_it(&own))
                })
                .map(|(at, _)| (at, number))
        })
    }

    /// A skill's name, or else its number.
    pub fn skill(&self, skill: usize) -> String {
        self.skills.get(skill).cloned().unwrap_or_else(|| skill.to_string())
    }

    /// A load dimension's name, or else "load" with its number from 1.
    pub fn load(&self, dimension: usize) -> String {
        self.loads.get(dimension).cloned().unwrap_or_else(|| format!("load {}", dimension + 1))
    }
}
