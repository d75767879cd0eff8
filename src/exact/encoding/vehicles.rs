//! What a network's classes stand for, and so how routes and paths become each other.

use crate::error::Result;
use crate::exact::bcp::{Network, Path, Paths};
use crate::model::rich::Rich;
use crate::model::{Job, NO_DEPOT, Route, Routes};
use crate::workspace::{Buf, Workspace};

/// A problem in either of its forms.
#[derive(Clone, Copy)]
pub(crate) enum Source<'a, 'w> {
    Plain(&'a Job<'w>),
    Rich(&'a Rich<'a>, &'w Workspace),
}

impl<'w> Source<'_, 'w> {
    pub fn workspace(self) -> &'w Workspace {
        match self {
            Self::Plain(job) => job.workspace,
            Self::Rich(_, workspace) => workspace,
        }
    }

    pub fn clients(self) -> usize {
        match self {
            Self::Plain(job) => job.instance.clients,
            Self::Rich(rich, _) => rich.clients,
        }
    }
}

/// Where a class's routes start or end.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    At(Option<u32>),
    /// At the depot that is cheapest for the client beside it. Only plain problems have this.
    Nearest,
}

impl Place {
    pub fn depot(self, nearest: impl FnOnce() -> u32) -> Option<u32> {
        match self {
            Self::At(depot) => depot,
            Self::Nearest => Some(nearest()),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Vehicle {
    pub start: Place,
    pub end: Place,
    /// Its class in a rich problem.
    pub class: u32,
}

pub(in crate::exact) struct Encoding<'a, 'w> {
    pub(super) source: Source<'a, 'w>,
    /// The client at each node of the network.
    pub(super) clients: Buf<'w, u32>,
    /// For each class of the network.
    pub(super) vehicles: Buf<'w, Vehicle>,
    pub network: Network<'w>,
}

impl<'w> Encoding<'_, 'w> {
    /// Appends those of the routes that belong to some class.
    pub fn encode(&self, routes: &Routes<'_>, paths: &mut Paths<'_>) -> Result<()> {
        let depot = self.clients.len() as u32;
        let mut nodes = self.source.workspace().with_capacity(self.clients.len() + 2)?;
        for route in routes.iter() {
            let own = match self.source {
                Source::Plain(_) => 0,
                Source::Rich(rich, _) => rich.fleet.class_of(route.vehicle_type, route.vehicle),
            };
            let admits = |place, depot| place == Place::Nearest || place == Place::At(depot);
            let fits = |vehicle: &Vehicle| {
                vehicle.class == own && admits(vehicle.start, route.start()) && admits(vehicle.end, route.end_depot)
            };
            let Some(class) = self.vehicles.iter().position(fits) else { continue };
            let node = |client: &u32| self.clients.iter().position(|own| own == client).map(|node| node as u32);
            nodes.clear();
            nodes.extend([depot].into_iter().chain(route.clients.iter().filter_map(node)).chain([depot]));
            paths.push(Path { class, nodes: &nodes, extra: 0.0 })?;
        }
        Ok(())
    }

    pub fn decode(&self, paths: &Paths<'_>) -> Result<Routes<'w>> {
        let workspace = self.source.workspace();
        let mut routes = Routes::with_capacity(self.clients.len(), paths.len(), workspace)?;
        for (index, path) in paths.iter().enumerate() {
            let Vehicle { start, end, class } = self.vehicles[path.class];
            let clients = workspace.collect(path.clients().iter().map(|&node| self.clients[node as usize]))?;
            routes.push_route(match self.source {
                Source::Plain(job) => {
                    let start = start.depot(|| job.nearest_start(clients[0])).unwrap_or(NO_DEPOT);
                    Route::new(start, end.depot(|| job.nearest_end(clients[clients.len() - 1])), &clients)
                }
                Source::Rich(rich, _) => {
                    let (vehicle_type, single) = (rich.class(class).vehicle_type, rich.class(class).vehicle);
                    let earlier = paths.iter().take(index).filter(|path| self.vehicles[path.class].class == class);
                    let mut numbers = (0..).filter(|&number| rich.fleet.class_of(vehicle_type, Some(number)) == class);
                    let vehicle = single.or_else(|| numbers.nth(earlier.count()));
                    let route = Route::new(start.depot(|| 0).unwrap_or(NO_DEPOT), end.depot(|| 0), &clients);
                    Route { vehicle_type, vehicle, ..route }
                }
            })?;
        }
        Ok(routes)
    }
}
