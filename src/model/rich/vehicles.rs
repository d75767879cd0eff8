//! The vehicle types, compiled into classes of vehicles that can stand in for each other.

use super::time::{self, Span, Windows};
use super::travel::{NOWHERE, Profile};
use crate::error::{Arg, Error, ErrorKind, Result};
use crate::model::arrays::{ANY, Array};
use crate::model::limits::{self, TOLERANCE};
use crate::model::problem::Problem;
use crate::model::records::Terminal;
use crate::model::rules::RouteEnds;
use crate::model::stand_in::Part;
use crate::sort::Sort;
use crate::workspace::{Buf, Workspace};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    /// Where the route started.
    Own,
    Any,
    Open,
    Depot(u32),
}

/// The part of a vehicle's route that can't change.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Kept {
    /// Its first nodes, in `Rich::kept_nodes`.
    pub nodes: Span,
    /// When those that have started did so, in `Rich::kept_times`.
    pub starts: Span,
    /// The legs of the breaks that have started, in `Rich::kept_nodes`, and their times, in `Rich::kept_times`.
    pub break_legs: Span,
    pub break_starts: Span,
    /// When it left, if it has.
    pub departure: Option<f64>,
    /// The node that it set out for from its last stop.
    pub next: u32,
    /// For how long it is held up from now, if it has left.
    pub delay: f64,
    /// The time to which the plan puts off its next reload, or minus infinity.
    pub reloads_from: f64,
    /// If it can't but end late: when it was due, and by when it must end now. Otherwise infinity and its negative.
    pub due: f64,
    pub ends_by: f64,
    /// Whether it has ended its route.
    pub is_over: bool,
}

/// A vehicle type, or one vehicle that a pin or a live plan singles out of its type. Times are relative to the origin.
#[derive(Clone, Copy)]
pub(crate) struct Class<'a> {
    pub vehicle_type: u32,
    /// The number of the one vehicle.
    pub vehicle: Option<u32>,
    /// `u32::MAX` if not limited. It may be 0.
    pub count: u32,
    pub start: Terminal,
    pub end: End,
    pub shift: [f64; 2],
    /// These three are as the caller gave them; a route may pass them by [`TOLERANCE`].
    pub max_duration: f64,
    pub max_distance: f64,
    pub max_travel_time: f64,
    pub max_stops: u32,
    pub max_trips: u32,
    pub fixed_cost: f64,
    pub distance_cost: f64,
    pub duration_cost: f64,
    pub travel_time_cost: f64,
    pub service_time_cost: f64,
    pub regular_duration: f64,
    pub overtime_cost: f64,
    /// Multiplies a leg's time.
    pub pace: f64,
    pub profile: Profile<'a>,
    pub reload_time: f64,
    /// The most driving between rests, which is infinite where it takes none, and the length of a rest.
    pub rest_after: f64,
    pub rest_duration: f64,
    /// For each client; empty if each is 0.
    pub service_times: &'a [f64],
    pub setup_times: &'a [f64],
    /// In [`Vehicles::breaks`].
    pub breaks: Span,
    /// In [`Vehicles::reload_depots`]. It is empty where a route has one trip.
    pub reload_depots: Span,
    /// It then has no limits and owes no breaks, and its count is 0 unless a live plan has it under way.
    pub is_out_of_service: bool,
    pub kept: Kept,
}

impl Class<'_> {
    #[inline(always)]
    pub fn service_time(&self, client: u32) -> f64 {
        self.service_times.get(client as usize).copied().unwrap_or(0.0)
    }

    #[inline(always)]
    pub fn setup_time(&self, client: u32) -> f64 {
        self.setup_times.get(client as usize).copied().unwrap_or(0.0)
    }

    /// What a route of this duration costs, beyond what its legs and stops do.
    #[inline(always)]
    pub fn time_cost(&self, duration: f64) -> f64 {
        self.duration_cost * duration + self.overtime_cost * (duration - self.regular_duration).max(0.0)
    }

    /// Whether a route's duration has a limit or a cost.
    #[inline(always)]
    pub fn minds_duration(&self) -> bool {
        self.max_duration.is_finite() || self.duration_cost > 0.0 || self.overtime_cost > 0.0
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rest {
    pub duration: f64,
    pub windows: Windows,
    /// The time to which a live plan puts it off, or minus infinity. That does not change whether it is owed.
    pub not_before: f64,
    /// Its row in the caller's list of breaks.
    pub row: u32,
}

pub(crate) struct Vehicles<'a> {
    /// One for each type, then the vehicles that are singled out, by type and number.
    pub classes: Buf<'a, Class<'a>>,
    pub types: usize,
    /// For each type and dimension: as the caller gave it, and the most that may be on board, with the tolerance.
    pub capacities: Buf<'a, f64>,
    pub load_limits: Buf<'a, f64>,
    pub breaks: Buf<'a, Rest>,
    /// For each row of the caller's breaks and each dimension. Empty if there is no limit.
    pub break_loads: Buf<'a, f64>,
    pub reload_depots: Buf<'a, u32>,
    /// For each client, a bit for each type that may serve it. Empty if all may.
    permitted: Buf<'a, u64>,
}

/// What the classes are built from, beside the problem.
pub(super) struct Context<'c, 'a> {
    pub origin: f64,
    pub dimensions: usize,
    pub whole_loads: bool,
    pub profiles: &'c [Profile<'a>],
    /// The vehicles to single out, as type and number, in order and none twice.
    pub singles: &'c [(u32, u32)],
}

impl<'a> Vehicles<'a> {
    pub(super) fn new(
        problem: &'a Problem<'_>,
        context: &Context<'_, 'a>,
        windows: &mut Buf<'_, [f64; 2]>,
        workspace: &'a Workspace,
    ) -> Result<Self> {
        let (types, dimensions) = (problem.vehicle_types().max(1), context.dimensions);
        let mut classes = workspace.with_capacity(types + context.singles.len())?;
        classes.extend((0..types).map(|kind| class(problem, kind, context)));
        let breaks = breaks(problem, &mut classes, context.origin, windows, workspace)?;

        let mut reloads = workspace.copied(problem.rows::<2>(Array::ReloadDepots))?;
        reloads.order_by_key(|row| row.map(|number| number as u32));
        let mut reload_depots = workspace.with_capacity(reloads.len())?;
        for owned in reloads.chunk_by(|a, b| a[0] == b[0]) {
            let (class, first) = (&mut classes[owned[0][0] as usize], reload_depots.len());
            if class.max_trips > 1 {
                reload_depots.extend(owned.chunk_by(|a, b| a == b).map(|same| same[0][1] as u32));
                class.reload_depots = Span::between(first, reload_depots.len());
            }
        }
        for &(kind, vehicle) in context.singles {
            let general = &mut classes[kind as usize];
            general.count -= u32::from(general.count != u32::MAX);
            let mut single = Class { vehicle: Some(vehicle), count: 1, ..*general };
            // Its position is no stop.
            let positions =
                problem.stand_ins.iter().filter(|it| it.part == Part::Position && it.vehicle == [kind, vehicle]);
            single.max_stops = single.max_stops.saturating_add(positions.count() as u32);
            if problem.is_out_of_service([kind, vehicle]) {
                (single.is_out_of_service, single.count, single.max_stops) = (true, 0, u32::MAX);
                [single.shift[1], single.max_duration, single.max_distance, single.max_travel_time] =
                    [f64::INFINITY; 4];
            }
            classes.push(single);
        }

        let by_dimension = |array: Array, rows: usize, first: f64| {
            workspace.collect((0..rows * dimensions).map(|place| {
                let (row, dimension) = (place / dimensions, place % dimensions);
                problem.value(array, dimension, row).unwrap_or(if dimension == 0 { first } else { f64::INFINITY })
            }))
        };
        let capacities = by_dimension(Array::Capacity, types, problem.rules.capacity)?;
        let slack = if context.whole_loads { 1.0 } else { 1.0 + TOLERANCE };
        let load_limits = workspace.collect(capacities.iter().map(|capacity| capacity * slack))?;
        let limited = if problem.array_indices(Array::BreakMaxLoad) > 0 { breaks.len() } else { 0 };
        let break_loads = by_dimension(Array::BreakMaxLoad, limited, f64::INFINITY)?;
        let permitted = permitted(problem, types, workspace)?;
        Ok(Self { classes, types, capacities, load_limits, breaks, break_loads, reload_depots, permitted })
    }

    /// Whether a type has a client's skills and is allowed to serve it.
    #[inline(always)]
    pub fn permits(&self, kind: u32, client: u32) -> bool {
        let word = client as usize * self.types.div_ceil(64) + kind as usize / 64;
        self.permitted.get(word).is_none_or(|bits| bits >> (kind % 64) & 1 != 0)
    }

    pub fn has_skills(&self) -> bool {
        !self.permitted.is_empty()
    }

    /// The class of a vehicle, or of any vehicle of a type.
    pub fn class_of(&self, kind: u32, vehicle: Option<u32>) -> u32 {
        let singles = &self.classes[self.types..];
        let found = singles.binary_search_by_key(&(kind, vehicle), |class| (class.vehicle_type, class.vehicle));
        found.map_or(kind, |place| (self.types + place) as u32)
    }
}

fn class<'a>(problem: &'a Problem<'_>, kind: usize, context: &Context<'_, 'a>) -> Class<'a> {
    let (rules, no_limit) = (problem.rules, f64::INFINITY);
    let value = |array, default| problem.value(array, 0, kind).unwrap_or(default);
    let times =
        |own, common| Some(problem.array(own, kind)).filter(|own| !own.is_empty()).unwrap_or(problem.array(common, 0));
    let start = Terminal::from_value(value(Array::Start, ANY));
    let end = match (Terminal::from_value(value(Array::End, ANY)), rules.route_ends) {
        (Terminal::Depot(depot), _) => End::Depot(depot),
        (Terminal::Any, RouteEnds::Own) if start != Terminal::None => End::Own,
        (Terminal::Any, RouteEnds::Any) => End::Any,
        _ => End::Open,
    };
    let shift = problem.rows::<2>(Array::Shift).get(kind).copied().unwrap_or([0.0, no_limit]);
    let max_trips = value(Array::MaxTrips, no_limit) as u32;
    Class {
        vehicle_type: kind as u32,
        vehicle: None,
        count: value(Array::Count, no_limit) as u32,
        start,
        end,
        shift: shift.map(|time| time - context.origin),
        max_duration: value(Array::MaxDuration, rules.max_duration),
        max_distance: value(Array::MaxDistance, no_limit),
        max_travel_time: value(Array::MaxTravelTime, no_limit),
        max_stops: value(Array::MaxStops, rules.max_stops.map_or(no_limit, |stops| stops as f64)) as u32,
        max_trips,
        fixed_cost: value(Array::FixedCost, rules.fixed_cost),
        distance_cost: value(Array::DistanceCost, 1.0),
        duration_cost: value(Array::DurationCost, 0.0),
        travel_time_cost: value(Array::TravelTimeCost, 0.0),
        service_time_cost: value(Array::ServiceTimeCost, 0.0),
        regular_duration: value(Array::RegularDuration, no_limit),
        overtime_cost: value(Array::OvertimeCost, 0.0),
        pace: 1.0 / value(Array::Speed, rules.speed),
        profile: context.profiles[value(Array::Profile, 0.0) as usize],
        reload_time: value(Array::ReloadTime, 0.0),
        rest_after: no_limit,
        rest_duration: 0.0,
        service_times: times(Array::TypeServiceTime, Array::ServiceTime),
        setup_times: times(Array::TypeSetupTime, Array::SetupTime),
        breaks: Span::default(),
        reload_depots: Span::default(),
        is_out_of_service: false,
        kept: Kept { next: NOWHERE, due: no_limit, ends_by: -no_limit, reloads_from: -no_limit, ..Kept::default() },
    }
}

fn breaks<'a>(
    problem: &Problem<'_>,
    classes: &mut [Class<'_>],
    origin: f64,
    windows: &mut Buf<'_, [f64; 2]>,
    workspace: &'a Workspace,
) -> Result<Buf<'a, Rest>> {
    let rows = problem.rows::<2>(Array::Breaks);
    let rest = |row: usize| Rest {
        duration: rows[row][1],
        windows: Windows::always(origin),
        not_before: f64::NEG_INFINITY,
        row: row as u32,
    };
    let mut breaks = workspace.collect((0..rows.len()).map(rest))?;
    let listed = problem.rows::<3>(Array::BreakWindows).iter().copied();
    time::gather(listed, origin, windows, workspace, |row, windows| breaks[row].windows = windows)?;
    let kind = |rest: &Rest| rows[rest.row as usize][0] as usize;
    breaks.order_by_key(|rest| (kind(rest), rest.row));
    let mut first = 0;
    for owned in breaks.chunk_by(|a, b| kind(a) == kind(b)) {
        if owned.len() > limits::BREAKS {
            let args = [Arg::VehicleType(kind(&owned[0])), Arg::Count(owned.len()), Arg::Count(limits::BREAKS)];
            return Err(Error::new(ErrorKind::TooLarge, "vehicle type {} has {} breaks; the limit is {}", args));
        }
        classes[kind(&owned[0])].breaks = Span::between(first, first + owned.len());
        first += owned.len();
    }
    Ok(breaks)
}

fn permitted<'a>(problem: &Problem<'_>, types: usize, workspace: &'a Workspace) -> Result<Buf<'a, u64>> {
    let (needs, allowed) = (problem.rows::<2>(Array::ClientSkills), problem.rows::<2>(Array::AllowedTypes));
    if needs.is_empty() && allowed.is_empty() {
        return Ok(Buf::new());
    }
    let words = types.div_ceil(64);
    let mut permitted = workspace.filled(problem.clients() * words, u64::MAX)?;
    allowed.iter().for_each(|row| permitted[row[0] as usize * words..][..words].fill(0));
    for [client, kind] in allowed.iter().map(|row| row.map(|number| number as usize)) {
        permitted[client * words + kind / 64] |= 1 << (kind % 64);
    }
    let held = problem.rows::<2>(Array::VehicleSkills).iter().map(|row| (row[1] as u32, row[0] as usize));
    let (mut held, mut needs) = (workspace.collect(held)?, workspace.copied(needs)?);
    held.order();
    needs.order_by_key(|row| row[1] as u32);
    let mut skilled = workspace.filled(words, 0u64)?;
    for needers in needs.chunk_by(|a, b| a[1] == b[1]) {
        let skill = needers[0][1] as u32;
        skilled.fill(0);
        let holders = held[held.partition_point(|row| row.0 < skill)..].iter().take_while(|row| row.0 == skill);
        holders.for_each(|&(_, kind)| skilled[kind / 64] |= 1 << (kind % 64));
        for row in needers {
            let bits = &mut permitted[row[0] as usize * words..][..words];
            bits.iter_mut().zip(skilled.iter()).for_each(|(bits, skilled)| *bits &= skilled);
        }
    }
    Ok(permitted)
}
