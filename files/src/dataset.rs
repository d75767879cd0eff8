//! A problem as its file states it.

use super::context::SheetContext;
use super::error::{Result, fail, quoted};
use super::ids::{Id, Ids, Naming};
use super::labels::Labels;
use super::origin::Origin;
use super::units::TimeUnit;
use tourcut::{Array, MatrixKind, Rules, VehicleState, VehicleType};

/// A file's nodes, in the file's order. Each array is empty if the file does not give it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Dataset {
    /// The rules that the file states.
    pub rules: Rules,
    /// What was assumed or left out, which the user should hear of.
    pub notes: Vec<String>,
    /// Readings that are right but may surprise. They are shown even with `-q`.
    pub warnings: Vec<String>,
    /// Units, clock times and other columns, for showing results.
    pub sheet: SheetContext,
    pub(super) name: Option<String>,
    pub(super) ids: Ids,
    /// The header of their column, if they are a table's.
    pub(super) id_header: Option<String>,
    /// Other ids that a stored plan may have.
    pub(super) earlier_ids: Vec<Naming>,
    /// What the file calls its vehicles, skills and loads.
    pub(super) labels: Labels,
    pub(super) dim: usize,
    pub(super) coords: Vec<f64>,
    /// Whether the coordinates are latitudes and longitudes in degrees, even if a matrix gives the costs.
    pub(super) on_earth: bool,
    /// The vehicles at each node, where it is a depot; [`UNLIMITED`] if they are not limited.
    pub(super) vehicles: Vec<u32>,
    pub(super) depots: Vec<usize>,
    /// The ways to travel, which vehicle types name by number. Coordinates alone need none.
    pub(super) profiles: Vec<Profile>,
    /// Their depots are nodes.
    pub(super) types: Vec<VehicleType>,
    /// What has befallen vehicles by `now`. A location is a row of the matrices: a node, unless nodes share rows.
    pub(super) states: Vec<VehicleState>,
    /// All that the nodes ask for, as keyed arrays with their indices. See `node_arrays`.
    pub(super) arrays: Vec<(Array, usize, Vec<f64>)>,
    /// Each vehicle's number and depot, where the file says no more of it and `vehicles` counts them.
    pub(super) depot_fleet: Vec<(u64, usize)>,
    /// Whether the reader has chosen the depots already.
    pub(super) depots_settled: bool,
    /// Where the first depot stood in the file, before it was moved to the front.
    pub(super) first_depot_row: usize,
    /// Whether it was copied from a problem, so that the arrays say all that the types do.
    pub(super) is_copy: bool,
    pub(super) vroom: Option<Box<Origin>>,
}

/// The profile of a vehicle that names none.
pub(super) const DEFAULT_PROFILE: &str = "car";

/// A way to travel, such as by van or by bike, and its matrices. One that is not given is empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Profile {
    /// What the file calls it.
    pub name: String,
    pub(super) distances: Vec<f64>,
    pub(super) durations: Vec<f64>,
    pub(super) costs: Vec<f64>,
    /// The travel times in each period that has its own, by its number.
    pub(super) periods: Vec<(usize, Vec<f64>)>,
    /// Whether there are no true distances, so that travel times stand in for them.
    pub(super) is_time: bool,
    /// The unit of those times, if it is known.
    pub(super) time_unit: Option<TimeUnit>,
}

impl Profile {
    /// Those of its matrices that are given.
    pub(super) fn matrices_mut(&mut self) -> impl Iterator<Item = &mut Vec<f64>> {
        let periods = self.periods.iter_mut().map(|period| &mut period.1);
        [&mut self.distances, &mut self.durations, &mut self.costs]
            .into_iter()
            .chain(periods)
            .filter(|own| !own.is_empty())
    }

    pub(super) fn each(&self) -> [(MatrixKind, &[f64]); 3] {
        [
            (MatrixKind::Distance, &self.distances),
            (MatrixKind::Duration, &self.durations),
            (MatrixKind::Cost, &self.costs),
        ]
    }
}

pub(super) const UNLIMITED: u32 = u32::MAX;

impl Dataset {
    /// Whether the costs come from a matrix.
    pub fn has_matrix(&self) -> bool {
        !self.distances().is_empty()
    }

    /// The first profile's distances, or whatever the matrix of costs holds.
    pub(super) fn distances(&self) -> &[f64] {
        self.profiles.first().map_or(&[], |profile| &profile.distances)
    }

    /// The first profile's travel times, where they have a matrix of their own.
    pub(super) fn durations(&self) -> &[f64] {
        self.profiles.first().map_or(&[], |profile| &profile.durations)
    }

    /// A profile, which is added with those before it if there are too few.
    pub(super) fn profile_mut(&mut self, profile: usize) -> &mut Profile {
        for at in self.profiles.len()..=profile {
            let name = if at == 0 { DEFAULT_PROFILE.into() } else { format!("profile-{}", at + 1) };
            self.profiles.push(Profile { name, ..Profile::default() });
        }
        &mut self.profiles[profile]
    }

    /// The number of the profile with this name, which is added if it is new.
    pub fn profile_named(&mut self, name: &str) -> u32 {
        let at = self.profiles.iter().position(|profile| profile.name == name).unwrap_or_else(|| {
            self.profiles.push(Profile { name: name.into(), ..Profile::default() });
            self.profiles.len() - 1
        });
        at as u32
    }

    /// The name of each profile: at least one.
    pub fn profile_names(&self) -> Vec<&str> {
        let names = self.profiles.iter().map(|profile| profile.name.as_str());
        names.chain(self.profiles.is_empty().then_some(DEFAULT_PROFILE)).collect()
    }

    /// Each node's latitude and longitude, if the file gives those.
    pub fn places(&self) -> Option<&[[f64; 2]]> {
        (self.on_earth && self.dim == 2).then(|| self.coords.as_chunks().0)
    }

    /// Whether there are coordinates or a matrix to give the costs.
    pub fn has_costs(&self) -> bool {
        self.has_matrix() || !self.coords.is_empty()
    }

    /// Whether the file names its coordinates as latitude and longitude.
    pub fn is_on_earth(&self) -> bool {
        self.on_earth
    }

    /// Whether clients have demands of their own.
    pub fn has_demands(&self) -> bool {
        self.has_array(&[Array::Demand, Array::Pickup])
    }

    /// Whether the file is VROOM's JSON.
    pub fn is_vroom(&self) -> bool {
        self.vroom.is_some()
    }

    /// Whether it is that, and gives the travel times.
    pub fn has_vroom_times(&self) -> bool {
        self.is_vroom() && self.profiles.iter().any(|profile| profile.is_time || !profile.durations.is_empty())
    }

    /// The rules that no vehicle reads, since each has a value of its own, by their flags.
    pub fn overridden_rules(&self) -> impl Iterator<Item = &'static str> {
        type Has = fn(&VehicleType) -> bool;
        let rules: [(&str, Has); 6] = [
            ("capacity", |kind| !kind.capacity.is_empty()),
            ("fixed-cost", |kind| kind.fixed_cost.is_some()),
            ("max-duration", |kind| kind.max_duration.is_some()),
            ("max-stops", |kind| kind.max_stops.is_some()),
            ("speed", |kind| kind.speed.is_some()),
            ("route-ends", |kind| kind.end != tourcut::Terminal::Any),
        ];
        rules.into_iter().filter(|(_, has)| !self.types.is_empty() && self.types.iter().all(has)).map(|rule| rule.0)
    }

    /// Whether the file says what its vehicles are, or when its clients are served: either limits a route.
    pub fn limits_routes(&self) -> bool {
        let has_windows = self.has_array(&[Array::TimeWindow]) && !self.has_demands() && !self.sheet.is_sheet;
        (!self.types.is_empty() && !self.sheet.has_types_for_days_alone) || self.is_vroom() || has_windows
    }

    /// Makes each client count 1.
    pub fn drop_demands(&mut self) {
        self.arrays.retain(|entry| entry.0 != Array::Demand);
    }

    /// Gives every client this service time.
    pub fn set_service_time(&mut self, time: f64) {
        self.set_array(Array::ServiceTime, 0, vec![time; self.ids.len()]);
        self.arrays.retain(|entry| entry.0 != Array::TypeServiceTime);
    }

    /// Makes the `named` nodes the depots. With none, keeps the file's depots, or else takes its first node.
    pub fn choose_depots(&mut self, named: &[String]) -> Result<()> {
        if self.depots_settled {
            return Ok(());
        } else if !named.is_empty() {
            let index = self.ids.index();
            let (mut depots, mut chosen) = (Vec::new(), vec![false; self.ids.len()]);
            for id in named {
                let Some(node) = index.find(id.trim()) else {
                    fail!(None, "--depot names {}, but no node has that id", quoted(id))
                };
                if std::mem::replace(&mut chosen[node], true) {
                    fail!(None, "--depot names {} twice", quoted(id));
                }
                depots.push(node);
            }
            if let Some(&node) = self.depots.iter().find(|&&node| !chosen[node]) {
                let id = self.ids.get(node);
                self.notes.push(format!("--depot replaces the file's depots: those left, such as {id}, are clients"));
            }
            self.depots = depots;
            if self.depot_fleet.iter().any(|vehicle| !chosen[vehicle.1]) {
                self.depot_fleet.clear();
            }
        } else if self.depots.is_empty() && !self.is_vroom() {
            let is_named =
                |&node: &usize| matches!(self.ids.get(node), Id::Text(id) if id.eq_ignore_ascii_case("depot"));
            let (node, which) =
                (0..self.ids.len()).find(is_named).map_or((0, "the first row"), |node| (node, "the row so named"));
            let id = self.ids.get(node);
            self.notes.push(format!("no depot is marked, so {which} ({id}) is the depot; --depot names another"));
            self.depots.push(node);
        }
        let is_depot = self.depot_marks();
        self.check_roles(&is_depot)?;
        for (array, what) in [(Array::Demand, "demand"), (Array::ServiceTime, "service time")] {
            let amounts = self.array(array, 0);
            // One value for all the nodes was not meant for the depots.
            let differ = amounts.iter().any(|&amount| amount != amounts[0]);
            if let Some(&node) = self.depots.iter().find(|&&node| differ && amounts[node] > 0.0) {
                let (id, amount) = (self.ids.get(node), amounts[node]);
                self.notes.push(format!("depot {id} has the {what} {amount}, but a depot's {what} does not count"));
            }
        }
        Ok(())
    }

    pub(super) fn depot_marks(&self) -> Vec<bool> {
        let mut is_depot = vec![false; self.ids.len()];
        self.depots.iter().for_each(|&node| is_depot[node] = true);
        is_depot
    }

    /// Limits the vehicles at the depots: one count for all of them, or one for each.
    pub fn set_depot_vehicles(&mut self, counts: &[u32]) -> Result<()> {
        if counts.len() != 1 && counts.len() != self.depots.len() {
            fail!(
                None,
                "--depot-vehicles gives {} counts; give one, or one for each depot, of which there are {}",
                counts.len(),
                self.depots.len()
            );
        }
        self.depot_fleet.clear();
        self.vehicles = vec![UNLIMITED; self.ids.len()];
        for (&node, &count) in self.depots.iter().zip(counts.iter().cycle()) {
            self.vehicles[node] = count;
        }
        Ok(())
    }

    /// Keeps only the nodes and the costs between them, which is all that a tour reads.
    pub fn drop_constraints(&mut self) {
        self.rules = Rules { metric: self.rules.metric, rounding: self.rules.rounding, ..Rules::default() };
        (self.states, self.vehicles, self.types, self.depot_fleet, self.labels, self.notes) = Default::default();
        self.profiles.truncate(1);
        let rows = self.array(Array::ClientLocation, 0).to_vec();
        self.arrays.clear();
        let Some(Profile { distances, durations, costs, periods, .. }) = self.profiles.first_mut() else { return };
        (*durations, *costs, *periods) = Default::default();
        // A tour takes no shared rows, so each node gets its own.
        if !rows.is_empty() {
            let size = distances.len().isqrt();
            let entry = |from: f64, to: f64| distances[from as usize * size + to as usize];
            *distances = rows.iter().flat_map(|&from| rows.iter().map(move |&to| entry(from, to))).collect();
        }
    }
}
