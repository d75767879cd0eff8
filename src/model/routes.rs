//! A list of routes in flat arrays.

use crate::error::Result;
use crate::workspace::{Buf, Workspace};

/// The `start_depot` of a route whose vehicle has no start.
pub const NO_DEPOT: u32 = u32::MAX;

/// What a vehicle stops for between two clients.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum HaltKind {
    /// To end one trip at this depot and start the next.
    Reload(u32),
    /// For its next break.
    Break,
    /// For nothing: it was here at the time `now`, at the place that its [`VehicleState`](crate::VehicleState) gives.
    Position,
    /// For this client's goods, where a vehicle is out of service. That vehicle hands them over, and another takes
    /// them. For a shipment it names the delivery.
    Transfer(u32),
    /// For a delay. Its time is when the vehicle goes on. A plan keeps it until the vehicle reaches its next stop.
    Delay,
}

impl HaltKind {
    /// Whether it says how a vehicle is doing on its way to the next stop.
    pub fn is_report(self) -> bool {
        matches!(self, Self::Position | Self::Delay)
    }
}

/// A stop that serves no client.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Halt {
    /// How many of the route's clients come before it.
    pub position: u32,
    /// What it is for.
    pub kind: HaltKind,
}

impl Halt {
    /// A halt after this many clients.
    pub fn new(position: u32, kind: HaltKind) -> Self {
        Self { position, kind }
    }
}

/// One of a route's clients or halts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Client(u32),
    Halt(HaltKind),
}

/// One vehicle's work. Clients, depots, vehicle types and the vehicles of a type are each numbered from 0.
///
/// Later releases add fields, so end a literal with `..Route::new(…)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Route<'a> {
    /// The depot that it leaves, or [`NO_DEPOT`].
    pub start_depot: u32,
    /// The depot where it ends; `None` for an open route.
    pub end_depot: Option<u32>,
    /// The clients, in the order visited.
    pub clients: &'a [u32],
    /// Its vehicle's type; 0 where the problem has no types.
    pub vehicle_type: u32,
    /// Its vehicle's number within the type. A solve of a rich problem always gives one.
    pub vehicle: Option<u32>,
    /// Its reloads and breaks, in order. If it names no breaks, they are placed where they fit best.
    pub halts: &'a [Halt],
    /// Empty, or the departure and then the start of each client and halt, in the order visited.
    /// With the option `now` they are what has happened. A check starts nothing before them.
    ///
    /// Routes to start from may add the time of their end. The vehicle is then out until that time, even if its last
    /// stops have been cancelled. A solve adds it where a delay or a position is on the last leg.
    pub times: &'a [f64],
    /// In routes to start from: how many of the first clients must stay as they are.
    pub locked: u32,
}

/// A solver refuses times that are NaN.
impl Eq for Route<'_> {}

impl<'a> Route<'a> {
    /// A route of the first vehicle type, with no halts, times or locks.
    #[inline]
    pub fn new(start_depot: u32, end_depot: Option<u32>, clients: &'a [u32]) -> Self {
        Self { start_depot, end_depot, clients, vehicle_type: 0, vehicle: None, halts: &[], times: &[], locked: 0 }
    }

    /// The time of its end, if its `times` give one.
    pub fn stated_end(&self) -> Option<f64> {
        self.times.get(1 + self.clients.len() + self.halts.len()).copied()
    }

    /// Its clients and halts in the order visited, each with its time if the route gives one.
    pub(crate) fn steps(&self) -> impl Iterator<Item = (Step, Option<f64>)> + use<'a> {
        let (mut halts, mut clients, mut done) = (self.halts.iter().peekable(), self.clients.iter(), 0);
        let steps = std::iter::from_fn(move || match halts.next_if(|halt| halt.position <= done) {
            Some(halt) => Some(Step::Halt(halt.kind)),
            None => clients.next().inspect(|_| done += 1).map(|&client| Step::Client(client)),
        });
        let times = self.times;
        steps.enumerate().map(move |(place, step)| (step, times.get(1 + place).copied()))
    }

    /// The depot that it leaves, if its vehicle has a start.
    pub fn start(&self) -> Option<u32> {
        (self.start_depot != NO_DEPOT).then_some(self.start_depot)
    }
}

/// What a route has beside its depots and clients.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Details {
    vehicle_type: u32,
    vehicle: Option<u32>,
    locked: u32,
    /// The first place and one past the last.
    halts: [u32; 2],
    times: [u32; 2],
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Head {
    /// One past the route's last place in the order.
    end: u32,
    start_depot: u32,
    end_depot: Option<u32>,
}

/// A list of routes. Any that a caller builds or receives is a `Routes<'static>`.
///
/// ```
/// let mut routes = tourcut::Routes::new();
/// routes.push(0, Some(0), [2, 0])?;
/// routes.push(0, Some(0), [1])?;
/// assert_eq!(routes.order(), [2, 0, 1]);
/// assert_eq!(routes.route(1).clients, [1]);
/// # Ok::<(), tourcut::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Routes<'w> {
    order: Buf<'w, u32>,
    heads: Buf<'w, Head>,
    /// As far as the last route that has any, so that plain routes pay nothing.
    details: Buf<'w, Details>,
    halts: Buf<'w, Halt>,
    times: Buf<'w, f64>,
}

impl<'w> Routes<'w> {
    /// No routes.
    pub fn new() -> Self {
        Self::default()
    }

    /// No routes yet, with room for this many clients and routes. It grows if there are more.
    pub(crate) fn with_capacity(clients: usize, routes: usize, workspace: &'w Workspace) -> Result<Self> {
        Ok(Self {
            order: workspace.with_capacity(clients)?,
            heads: workspace.with_capacity(routes)?,
            details: workspace.with_capacity(0)?,
            halts: workspace.with_capacity(0)?,
            times: workspace.with_capacity(0)?,
        })
    }

    /// Appends a route. It fails only for lack of memory, and then changes nothing.
    pub fn push(
        &mut self,
        start_depot: u32,
        end_depot: Option<u32>,
        clients: impl IntoIterator<Item = u32>,
    ) -> Result<()> {
        self.heads.reserve(1)?;
        let start = self.order.len();
        let pushed = clients.into_iter().try_for_each(|client| self.order.try_push(client));
        pushed.inspect_err(|_| self.order.truncate(start))?;
        self.heads.push(Head { end: self.order.len() as u32, start_depot, end_depot });
        Ok(())
    }

    /// As [`Self::push`], with the route's vehicle, halts, times and lock.
    pub fn push_route(&mut self, route: Route<'_>) -> Result<()> {
        let Route { start_depot, end_depot, clients, vehicle_type, vehicle, halts, times, locked } = route;
        if route == Route::new(start_depot, end_depot, clients) {
            return self.push(start_depot, end_depot, clients.iter().copied());
        }
        self.details.reserve(self.len() + 1 - self.details.len())?;
        self.halts.reserve(halts.len())?;
        self.times.reserve(times.len())?;
        self.push(start_depot, end_depot, clients.iter().copied())?;
        let span = |first: usize, len: usize| [first as u32, (first + len) as u32];
        let spans = [span(self.halts.len(), halts.len()), span(self.times.len(), times.len())];
        self.details.resize(self.len() - 1, Details::default());
        self.details.push(Details { vehicle_type, vehicle, locked, halts: spans[0], times: spans[1] });
        self.halts.extend_from_slice(halts);
        self.times.extend_from_slice(times);
        Ok(())
    }

    /// Appends a route that is like `route` but for its steps, and locks it as far as the same client. If `route` has
    /// times, each step must have one.
    pub(crate) fn push_steps(
        &mut self,
        route: Route<'_>,
        steps: &[(Step, Option<f64>)],
        workspace: &Workspace,
    ) -> Result<()> {
        self.push_steps_until(route, steps, route.stated_end(), workspace)
    }

    /// The same, with this as the time of its end.
    pub(crate) fn push_steps_until(
        &mut self,
        route: Route<'_>,
        steps: &[(Step, Option<f64>)],
        end: Option<f64>,
        workspace: &Workspace,
    ) -> Result<()> {
        let (mut clients, mut halts) = (workspace.with_capacity(steps.len())?, workspace.with_capacity(steps.len())?);
        for &(step, _) in steps {
            match step {
                Step::Client(client) => clients.push(client),
                Step::Halt(kind) => halts.push(Halt::new(clients.len() as u32, kind)),
            }
        }
        let stated = steps.iter().filter_map(|step| step.1).filter(|_| !route.times.is_empty());
        let times = workspace.collect(route.times.first().copied().into_iter().chain(stated).chain(end))?;
        let locks = &route.clients[..route.locked as usize];
        let locked = clients.iter().rposition(|client| locks.contains(client)).map_or(0, |place| place as u32 + 1);
        self.push_route(Route { clients: &clients, halts: &halts, times: &times, locked, ..route })
    }

    /// Appends all of `other`'s routes, which must be plain.
    pub(crate) fn append(&mut self, other: &Routes<'_>) -> Result<()> {
        debug_assert!(other.details.is_empty());
        self.order.reserve(other.order.len())?;
        self.heads.reserve(other.len())?;
        let offset = self.order.len() as u32;
        self.order.extend_from_slice(&other.order);
        self.heads.extend(other.heads.iter().map(|head| Head { end: head.end + offset, ..*head }));
        Ok(())
    }

    /// Becomes a copy of `other`, or stays as it is if there is no memory.
    pub(crate) fn assign(&mut self, other: &Routes<'_>) -> Result<()> {
        self.heads.ensure(other.len())?;
        self.details.ensure(other.details.len())?;
        self.halts.ensure(other.halts.len())?;
        self.times.ensure(other.times.len())?;
        self.order.assign(&other.order)?;
        self.details.assign(&other.details)?;
        self.halts.assign(&other.halts)?;
        self.times.assign(&other.times)?;
        self.heads.assign(&other.heads)
    }

    /// Removes every route, and keeps the memory.
    pub fn clear(&mut self) {
        self.order.clear();
        self.heads.clear();
        self.details.clear();
        self.halts.clear();
        self.times.clear();
    }

    /// The number of routes.
    pub fn len(&self) -> usize {
        self.heads.len()
    }

    /// Whether there are no routes.
    pub fn is_empty(&self) -> bool {
        self.heads.is_empty()
    }

    /// The clients of all the routes, one route after another.
    pub fn order(&self) -> &[u32] {
        &self.order
    }

    /// The route at `index`, which must be below [`Self::len`].
    #[inline]
    pub fn route(&self, index: usize) -> Route<'_> {
        let start = if index == 0 { 0 } else { self.heads[index - 1].end };
        let Head { end, start_depot, end_depot } = self.heads[index];
        let route = Route::new(start_depot, end_depot, &self.order[start as usize..end as usize]);
        let Some(&Details { vehicle_type, vehicle, locked, halts, times }) = self.details.get(index) else {
            return route;
        };
        let halts = &self.halts[halts[0] as usize..halts[1] as usize];
        Route {
            vehicle_type,
            vehicle,
            locked,
            halts,
            times: &self.times[times[0] as usize..times[1] as usize],
            ..route
        }
    }

    /// The routes in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Route<'_>> + Clone {
        (0..self.len()).map(|index| self.route(index))
    }
}
