//! What a VROOM file says beyond the problem, which its answer repeats, and the words that reader and writer share.

use crate::clock::Clock;
use crate::context::SheetContext;
use crate::units::{DistanceUnit, TimeUnit};

/// Each kind has ids of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TaskKind {
    Job,
    Pickup,
    Delivery,
}

impl TaskKind {
    pub fn name(self) -> &'static str {
        ["job", "pickup", "delivery"][self as usize]
    }

    pub fn named(name: &str) -> Option<Self> {
        [Self::Job, Self::Pickup, Self::Delivery].into_iter().find(|kind| kind.name() == name)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Named {
    pub id: u64,
    pub description: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct VehicleOrigin {
    pub own: Named,
    pub breaks: Vec<Named>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct NodeOrigin {
    /// `None` for a depot.
    pub task: Option<(TaskKind, Named)>,
    pub index: Option<u32>,
    pub location: Option<[f64; 2]>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Origin {
    /// The depots, then the tasks.
    pub nodes: Vec<NodeOrigin>,
    /// The vehicles of each type. A type that is one entry with a count has only that entry.
    pub vehicles: Vec<Vec<VehicleOrigin>>,
    /// With no matrices: what multiplies each type's travel times, once a speed is known.
    pub slowness: Option<Vec<f64>>,
    /// The share by which VROOM's costs may differ from ours: it rounds a speed factor for some costs and not for others.
    pub cost_slack: f64,
    /// The routes that the vehicles' `steps` give: a type, a vehicle and clients.
    pub steps: Vec<(u32, u32, Vec<u32>)>,
}

/// The units of a file's numbers, where they are known.
#[derive(Clone, Copy)]
pub(crate) struct Units {
    pub time: Option<TimeUnit>,
    pub distance: Option<DistanceUnit>,
}

impl Units {
    /// An unknown unit counts as a second.
    pub fn in_an_hour(self) -> f64 {
        3600.0 / self.time.map_or(1.0, TimeUnit::seconds)
    }

    /// An unknown unit counts as a metre.
    pub fn in_a_kilometre(self) -> f64 {
        1000.0 / self.distance.map_or(1.0, DistanceUnit::metres)
    }
}

/// What a speed factor multiplies travel times by. VROOM keeps two decimals of that.
pub(crate) fn slowness(speed_factor: f64) -> f64 {
    libm::round(100.0 / speed_factor) / 100.0
}

/// Between a problem's times and the whole seconds of VROOM's answers. Times of no known unit stay as they are.
#[derive(Clone, Copy)]
pub(crate) struct Timeline {
    /// The seconds in the problem's unit.
    pub seconds: Option<f64>,
    /// The timestamp of the problem's time 0.
    pub origin: f64,
}

impl Timeline {
    pub fn of(sheet: &SheetContext) -> Self {
        let midnight = |clock: Clock| Some(86_400 * clock.day? - i64::from(clock.utc_offset.unwrap_or(0)));
        Self {
            seconds: sheet.time_unit.map(TimeUnit::seconds),
            origin: sheet.clock.and_then(midnight).unwrap_or(0) as f64,
        }
    }

    pub fn moment_of(self, timestamp: f64) -> f64 {
        ((timestamp - self.origin) / self.seconds.unwrap_or(1.0)).max(0.0)
    }
}
