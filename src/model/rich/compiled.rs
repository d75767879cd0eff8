//! The compiled form of a rich problem.

use super::agreement;
use super::related::RelatedSets;
use super::tasks::{NOBODY, Role, Task, Tasks};
use super::time;
use super::traffic::{TimedLeg, Traffic};
use super::travel::{NOWHERE, Travel};
use super::vehicles::{Class, Context, End, Vehicles};
use crate::error::{Arg, Error, ErrorKind, Result};
use crate::geometry::{Distances, Rounding};
use crate::model::arrays::Array;
use crate::model::features::{Feature, Features};
use crate::model::problem::Problem;
use crate::model::records::Terminal;
use crate::model::routes::Routes;
use crate::model::rules::Balance;
use crate::model::stand_in::{Part, StandIn};
use crate::sort::Sort;
use crate::workspace::{Buf, Workspace};

/// What one call adds to a problem: a plan to build on, and aims beside the cost.
#[derive(Clone, Copy, Default)]
pub(crate) struct Steering<'r> {
    pub start: Option<&'r Routes<'r>>,
    /// The caller's own routes. `start` is derived from them where a day has gone wrong.
    pub stated: Option<&'r Routes<'r>>,
    pub now: Option<f64>,
    pub move_cost: f64,
    pub balance: Balance,
    pub balance_weight: f64,
}

impl Steering<'_> {
    /// Whether it matters which vehicle drives which route of the plan.
    pub fn is_live(&self) -> bool {
        let is_locked = |routes: &Routes<'_>| routes.iter().any(|route| route.locked > 0);
        self.now.is_some() || self.move_cost > 0.0 || self.start.is_some_and(is_locked)
    }

    pub fn is_rich(&self) -> bool {
        self.is_live() || self.balance != Balance::None
    }
}

/// Client i is node i, and depot d is node `clients + d`. All times are relative to `origin`.
pub(crate) struct Rich<'a> {
    pub clients: usize,
    pub depots: usize,
    /// Beside those that [`Instance::features`](crate::model::Instance::features) adds.
    pub features: Features,
    pub origin: f64,
    pub travel: Travel<'a>,
    pub traffic: Traffic<'a>,
    pub orders: Tasks<'a>,
    pub relations: RelatedSets<'a>,
    pub fleet: Vehicles<'a>,
    /// The windows of the clients and breaks that have several.
    pub windows: Buf<'a, [f64; 2]>,
    /// When vehicles may be at each depot. A vehicle that can't but end late widens this, but only for itself.
    pub depot_windows: Buf<'a, [f64; 2]>,
    /// The same as the caller gave them, and the ends of the clients' windows if any has been moved.
    pub(super) depot_hours: Buf<'a, [f64; 2]>,
    pub(super) due_times: Buf<'a, f64>,
    /// The most routes in all; `usize::MAX` if not limited.
    pub vehicles: usize,
    /// The most routes that may start at each depot; empty if not limited.
    pub depot_vehicles: &'a [u32],
    pub allow_unserved: bool,
    /// Otherwise a route owes no break whose windows all lie outside its hours.
    pub breaks_always_owed: bool,
    /// Nothing else may start before this; minus infinity if the day has not begun.
    pub now: f64,
    pub move_cost: f64,
    pub balance: Balance,
    pub balance_weight: f64,
    /// For a live plan, the class of each of its routes.
    pub start_classes: Buf<'a, u32>,
    pub kept_nodes: Buf<'a, u32>,
    pub kept_times: Buf<'a, f64>,
    pub(super) problem: &'a Problem<'a>,
    pub(super) workspace: &'a Workspace,
}

impl<'a> Rich<'a> {
    /// A live plan must then be frozen.
    pub(in crate::model) fn new(
        problem: &'a Problem<'a>,
        steering: &Steering<'_>,
        (given, globe): (Distances<'a>, &[f64]),
        workspace: &'a Workspace,
    ) -> Result<Self> {
        agreement::check(problem)?;
        let (origin, mut windows) = (time::origin(problem), workspace.with_capacity(0)?);
        let travel = Travel::new(problem, given, globe, workspace)?;
        let mut orders = Tasks::new(problem, origin, &mut windows, workspace)?;

        let pins = problem.rows::<3>(Array::Pins).iter().map(|row| row.map(|number| number as u32));
        let planned = match steering.start.filter(|_| steering.is_live()) {
            Some(routes) => planned_vehicles(problem, routes, workspace)?,
            None => Buf::new(),
        };
        let singles = pins.clone().map(|row| (row[1], row[2])).chain(planned.iter().copied());
        let mut singles = workspace.collect(singles.chain(problem.vehicles_with_states()))?;
        singles.order();
        let mut last = None;
        singles.retain(|&single| last.replace(single) != Some(single));
        let amounts = || orders.delivered.iter().chain(orders.collected.iter()).map(|amount| amount.abs());
        let whole_loads = amounts().all(|amount| Rounding::Nearest.apply(amount) == amount)
            && amounts().sum::<f64>() < (1u64 << 53) as f64;
        let (dimensions, profiles) = (orders.dimensions, &travel.profiles);
        let context = Context { origin, dimensions, whole_loads, profiles, singles: &singles };
        let fleet = Vehicles::new(problem, &context, &mut windows, workspace)?;
        for [client, kind, vehicle] in pins {
            let (class, pin) = (fleet.class_of(kind, Some(vehicle)), &mut orders.tasks[client as usize].pin);
            if *pin != NOBODY && *pin != class {
                let text = "client {} is pinned to two vehicles";
                return Err(Error::new(ErrorKind::BadValue, text, [Arg::Client(client as usize)]));
            }
            *pin = class;
        }

        let stated = problem.rows::<2>(Array::DepotWindow);
        let window = |depot: usize| stated.get(depot).unwrap_or(&[0.0, f64::INFINITY]).map(|time| time - origin);
        let mut rich = Self {
            clients: problem.clients(),
            depots: problem.depots(),
            features: Features::default(),
            origin,
            start_classes: workspace
                .collect(planned.iter().map(|&(kind, number)| fleet.class_of(kind, Some(number))))?,
            travel,
            traffic: Traffic::new(problem, origin, workspace)?,
            orders,
            relations: RelatedSets::default(),
            fleet,
            windows,
            depot_windows: workspace.collect((0..problem.depots()).map(window))?,
            depot_hours: workspace.collect((0..problem.depots()).map(window))?,
            due_times: Buf::new(),
            vehicles: problem.rules.vehicles.unwrap_or(usize::MAX),
            depot_vehicles: problem.depot_vehicles(),
            allow_unserved: problem.rules.allow_unserved,
            breaks_always_owed: problem.rules.breaks_always_owed,
            now: f64::NEG_INFINITY,
            move_cost: steering.move_cost,
            balance: steering.balance,
            balance_weight: steering.balance_weight,
            kept_nodes: workspace.with_capacity(0)?,
            kept_times: workspace.with_capacity(0)?,
            problem,
            workspace,
        };
        rich.compile_rules()?;
        rich.find_features();
        Ok(rich)
    }

    fn find_features(&mut self) {
        let (problem, mut features) = (self.problem, self.features);
        let is_set = |array| problem.array_indices(array) > 0;
        let task = |test: &dyn Fn(&Task) -> bool| self.orders.tasks.iter().any(test);
        let class = |test: &dyn Fn(&Class<'_>) -> bool| self.fleet.classes.iter().any(test);
        let collects = |client| self.orders.collected(client).iter().any(|&amount| amount > 0.0);
        let is_single = |client: u32| self.task(client).partner == NOBODY;
        let is_derived = !problem.stand_ins.is_empty();
        let matrices = &self.travel.profiles;
        for (feature, present) in [
            (Feature::Demands, [Array::Demand, Array::Pickup, Array::Shipments].into_iter().any(is_set) || is_derived),
            (Feature::AnyEnd, class(&|class| class.end == End::Any) && self.depots > 1),
            (Feature::OpenRoutes, class(&|class| class.end == End::Open)),
            (Feature::Asymmetry, problem.has_asymmetric_matrix()),
            (Feature::NonMetric, !self.travel.is_metric()),
            (Feature::ForbiddenArcs, problem.has_infinite_entry()),
            (Feature::Fleet, class(&|class| (class.count as usize) < self.clients)),
            (Feature::FixedCost, class(&|class| class.fixed_cost > 0.0)),
            (Feature::MaxDuration, class(&|class| class.max_duration.is_finite())),
            (Feature::MaxStops, class(&|class| (class.max_stops as usize) < self.clients)),
            (Feature::Locations, problem.has_locations()),
            (
                Feature::Windows,
                [Array::TimeWindow, Array::ClientWindows, Array::DepotWindow, Array::Shift].into_iter().any(is_set)
                    || is_derived,
            ),
            (Feature::SeveralWindows, task(&|task| task.windows.several.len > 0)),
            (Feature::SoftWindows, task(&|task| task.lateness_cost.is_finite() && task.windows.late.is_finite())),
            (Feature::ReleaseTimes, task(&|task| task.release > -self.origin)),
            (Feature::SetupTimes, class(&|class| !class.setup_times.is_empty())),
            (Feature::TypeServiceTimes, is_set(Array::TypeServiceTime)),
            (Feature::VehicleTypes, problem.vehicle_types() > 0),
            (Feature::NoStart, class(&|class| class.start == Terminal::None)),
            (Feature::Profiles, matrices.len() > 1 || matrices[0].costs.is_some()),
            (Feature::TravelTimeCost, class(&|class| class.travel_time_cost > 0.0)),
            (Feature::DurationCost, class(&|class| class.duration_cost > 0.0 || class.overtime_cost > 0.0)),
            (Feature::ServiceTimeCost, class(&|class| class.service_time_cost > 0.0)),
            (Feature::MaxDistance, class(&|class| class.max_distance.min(class.max_travel_time).is_finite())),
            (Feature::Skills, self.fleet.has_skills()),
            (Feature::Pins, is_set(Array::Pins)),
            (Feature::LoadDimensions, self.orders.dimensions > 1),
            (Feature::Pickups, (0..self.clients as u32).any(|client| is_single(client) && collects(client))),
            (Feature::Backhauls, task(&|task| task.role == Role::Backhaul)),
            (Feature::Shipments, task(&|task| task.partner != NOBODY)),
            (Feature::Reloads, !self.fleet.reload_depots.is_empty()),
            (Feature::Breaks, !self.fleet.breaks.is_empty()),
            (Feature::Prizes, task(&|task| task.is_optional || task.prize > 0.0)),
            (Feature::Groups, !self.orders.groups.is_empty()),
            (Feature::AllowUnserved, self.allow_unserved),
            (Feature::MoveCost, self.move_cost > 0.0),
            (Feature::Balance, self.balance != Balance::None),
            (Feature::Traffic, self.traffic.periods() > 1),
        ] {
            features.add(feature, present);
        }
        self.features = features;
    }

    #[inline(always)]
    pub fn has(&self, feature: Feature) -> bool {
        self.features.has(feature)
    }

    #[inline(always)]
    pub fn task(&self, client: u32) -> &Task {
        &self.orders.tasks[client as usize]
    }

    #[inline(always)]
    pub fn class(&self, class: u32) -> &Class<'a> {
        &self.fleet.classes[class as usize]
    }

    #[inline(always)]
    pub fn is_client(&self, node: u32) -> bool {
        (node as usize) < self.clients
    }

    /// A depot's node, or [`NOWHERE`].
    #[inline(always)]
    pub fn node_of(&self, depot: Option<u32>) -> u32 {
        depot.map_or(NOWHERE, |depot| self.clients as u32 + depot)
    }

    /// The depot at a node that is no client.
    #[inline(always)]
    pub fn depot_at(&self, node: u32) -> Option<u32> {
        (node != NOWHERE).then(|| node - self.clients as u32)
    }

    /// When vehicles may be at a depot's node, or at [`NOWHERE`].
    #[inline(always)]
    pub fn depot_window(&self, node: u32) -> [f64; 2] {
        self.depot_at(node).map_or([-self.origin, f64::INFINITY], |depot| self.depot_windows[depot as usize])
    }

    /// The same as the caller gave it.
    #[inline(always)]
    pub(super) fn depot_hours(&self, node: u32) -> [f64; 2] {
        self.depot_at(node).map_or([-self.origin, f64::INFINITY], |depot| self.depot_hours[depot as usize])
    }

    /// What a node of a derived problem stands for.
    #[inline]
    pub(super) fn stand_in(&self, node: u32) -> Option<&StandIn> {
        let stand_ins = &self.problem.stand_ins;
        stand_ins.get((node as usize + stand_ins.len()).checked_sub(self.clients)?)
    }

    /// Each client that stands for collecting the goods of a vehicle that is out of service.
    pub(super) fn collections(&self) -> impl Iterator<Item = (usize, &'a StandIn)> + use<'a> {
        let stand_ins = &self.problem.stand_ins;
        (self.clients - stand_ins.len()..).zip(stand_ins.iter()).filter(|(_, it)| it.part == Part::Collection)
    }

    pub(super) fn part_of(&self, node: u32) -> Option<Part> {
        self.stand_in(node).map(|stand_in| stand_in.part)
    }

    /// The most that a class may have on board in each dimension, with the tolerance.
    #[inline(always)]
    pub fn load_limits(&self, class: &Class<'_>) -> &[f64] {
        let dimensions = self.orders.dimensions;
        &self.fleet.load_limits[class.vehicle_type as usize * dimensions..][..dimensions]
    }

    /// A class's leg through the day. It must not be forbidden.
    #[inline(always)]
    pub fn timed_leg(&self, class: &Class<'_>, from: u32, to: u32) -> TimedLeg<'_> {
        let usual = self.travel.leg(&class.profile, from, to).time;
        self.traffic.leg(&self.travel, &class.profile, class.pace, [from, to], usual)
    }

    /// Whether skills, allowed types and pins let a class serve a client.
    #[inline(always)]
    pub fn may_serve(&self, class: u32, client: u32) -> bool {
        let pin = self.task(client).pin;
        (pin == NOBODY || pin == class) && self.fleet.permits(self.class(class).vehicle_type, client)
    }

    /// What steers the search against serving a client on a class that did not have it.
    #[inline(always)]
    pub fn cost_of_move(&self, class: u32, client: u32) -> f64 {
        if self.move_cost > 0.0 && self.is_moved(class, client) { self.move_cost } else { 0.0 }
    }

    /// Whether a client is on another vehicle in a live plan. A shipment counts once.
    #[inline(always)]
    pub fn is_moved(&self, class: u32, client: u32) -> bool {
        let task = self.task(client);
        task.home != NOBODY && task.home != class && task.role != Role::Delivery
    }

    pub fn has_vehicle(&self, vehicle_type: u32, number: u32) -> bool {
        (number as usize) < self.problem.vehicle_count(vehicle_type as usize)
    }

    /// The first nodes of a class's route, which can't change.
    #[inline(always)]
    pub fn kept(&self, class: &Class<'_>) -> &[u32] {
        class.kept.nodes.of(&self.kept_nodes)
    }

    /// The nodes where a class may start.
    pub fn starts(&self, class: &Class<'_>) -> impl Iterator<Item = u32> + Clone {
        let depots = match class.start {
            Terminal::Any => 0..self.depots as u32,
            Terminal::Depot(depot) => depot..depot + 1,
            Terminal::None => 0..0,
        };
        let staffed = depots.filter(|&depot| self.depot_vehicles.get(depot as usize) != Some(&0));
        staffed.map(|depot| self.node_of(Some(depot))).chain((class.start == Terminal::None).then_some(NOWHERE))
    }

    /// The nodes where a class may end, from this start.
    pub fn ends(&self, class: &Class<'_>, start: u32) -> impl Iterator<Item = u32> + Clone + use<> {
        let (first, last) = (self.clients as u32, (self.clients + self.depots) as u32);
        let only = match class.end {
            End::Own => Some(start),
            End::Any => None,
            End::Open => Some(NOWHERE),
            End::Depot(depot) => Some(first + depot),
        };
        only.into_iter().chain(first..if only.is_some() { first } else { last })
    }

    /// The stops that even a complete plan leaves out: those that can't be served, and all but one of each group.
    pub fn spare_stops(&self, hopeless: &[bool]) -> f64 {
        let is_hopeless = |client: u32| hopeless.get(client as usize) == Some(&true);
        let is_spare = |&client: &u32| self.task(client).group != NOBODY || is_hopeless(client);
        let spare: u32 = (0..self.clients as u32).filter(is_spare).map(|client| self.task(client).stops()).sum();
        let groups = self.orders.groups.iter().filter(|group| !is_hopeless(group.of(&self.orders.members)[0]));
        f64::from(spare) - groups.count() as f64
    }
}

/// The vehicle of each route. One that names none gets the lowest number of its type that is free.
pub(in crate::model) fn planned_vehicles<'w>(
    problem: &Problem<'_>,
    routes: &Routes<'_>,
    workspace: &'w Workspace,
) -> Result<Buf<'w, (u32, u32)>> {
    let types = problem.vehicle_types().max(1);
    if let Some((index, route)) = routes.iter().enumerate().find(|(_, route)| route.vehicle_type as usize >= types) {
        let args = [Arg::Index(index), Arg::Index(route.vehicle_type as usize), Arg::Count(types)];
        return Err(Error::new(ErrorKind::BadRoutes, "route {} names the unknown vehicle type {}; there are {}", args));
    }
    let key = |(index, route): (usize, crate::model::routes::Route<'_>)| {
        (route.vehicle_type, route.vehicle.is_none(), route.vehicle.unwrap_or(0), index)
    };
    let mut sorted = workspace.collect(routes.iter().enumerate().map(key))?;
    sorted.order();
    let mut vehicles = workspace.filled(routes.len(), (0, 0))?;
    for typed in sorted.chunk_by(|a, b| a.0 == b.0) {
        let named = &typed[..typed.partition_point(|route| !route.1)];
        let mut free = (0..).filter(|number| named.binary_search_by_key(number, |route| route.2).is_err());
        for (place, &(kind, is_unnamed, number, index)) in typed.iter().enumerate() {
            let number = if is_unnamed { free.next().unwrap_or(u32::MAX) } else { number };
            let count = problem.vehicle_count(kind as usize);
            if number as usize >= count {
                let args = [Arg::Index(index), Arg::VehicleType(kind as usize), Arg::Count(count)];
                return Err(Error::new(ErrorKind::BadRoutes, "route {} has no vehicle: vehicle type {} has {}", args));
            } else if !is_unnamed && place > 0 && typed[place - 1].2 == number {
                let args = [Arg::Index(typed[place - 1].3), Arg::Index(index)];
                return Err(Error::new(ErrorKind::BadRoutes, "routes {} and {} have the same vehicle", args));
            }
            vehicles[index] = (kind, number);
        }
    }
    Ok(vehicles)
}
