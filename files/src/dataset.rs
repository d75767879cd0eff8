//! A problem as its file states it.

use super::error::{Result, fail, quoted};
use super::ids::{Id, Ids};
use super::labels::Labels;
use super::sheet::SheetContext;
use super::vroom::origin::Origin;
use tourcut::{Array, MatrixKind, Order, Rules, VehicleType};

/// A file's nodes, in the file's order. Each array is empty if the file does not give it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Dataset {
    /// The rules that the file states.
    pub rules: Rules,
    /// What was assumed or left out, which the user should hear of.
    pub notes: Vec<String>,
    /// Guesses that could change the plan. Each names the flag that settles it, and is shown even with `-q`.
    pub warnings: Vec<String>,
    /// Units, clock times and other columns, for showing results.
    pub sheet: SheetContext,
    pub(super) name: Option<String>,
    pub(super) ids: Ids,
    /// What the file calls its vehicles, skills and loads.
    pub(super) labels: Labels,
    pub(super) dim: usize,
    pub(super) coords: Vec<f64>,
    /// Whether the coordinates are latitudes and longitudes in degrees, even if a matrix gives the costs.
    pub(super) on_earth: bool,
    pub(super) demands: Vec<f64>,
    /// The nodes whose demand was left blank, which only a depot may do, and their lines.
    pub(super) blank_demands: Vec<(usize, usize)>,
    pub(super) service_times: Vec<f64>,
    /// The service time of every client, in place of the array.
    pub(super) service_time: Option<f64>,
    /// The vehicles at each node, where it is a depot; [`UNLIMITED`] if they are not limited.
    pub(super) vehicles: Vec<u32>,
    pub(super) depots: Vec<usize>,
    pub(super) costs: Vec<f64>,
    pub(super) durations: Vec<f64>,
    /// Each profile's matrices, but for the first's distances and durations, which are the two above.
    pub(super) profiles: Vec<ProfileMatrices>,
    /// One for each node, where `deliver_to` is a node too. A depot's first window is its own. The arrays above, where
    /// they are given, hold over an order's first demand and its service time.
    pub(super) orders: Vec<Order>,
    /// Their depots are nodes.
    pub(super) types: Vec<VehicleType>,
    /// Keyed arrays with their indices. They hold over the orders and the types, and lists add to theirs.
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

/// A matrix that is not given is empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct ProfileMatrices {
    pub distances: Vec<f64>,
    pub durations: Vec<f64>,
    pub costs: Vec<f64>,
}

impl ProfileMatrices {
    pub fn each(&self) -> [(MatrixKind, &[f64]); 3] {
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
        !self.costs.is_empty()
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
        !self.demands.is_empty() || self.orders.iter().any(|order| !order.demand.is_empty() || !order.pickup.is_empty())
    }

    /// Whether the file is VROOM's JSON.
    pub fn is_vroom(&self) -> bool {
        self.vroom.is_some()
    }

    /// Whether it is that, and gives the travel times.
    pub fn has_vroom_times(&self) -> bool {
        self.vroom.as_ref().is_some_and(|origin| origin.timed_only.contains(&true) || !self.durations.is_empty())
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
        let has_windows = self.has_array(&[Array::TimeWindow]) && !self.has_demands();
        !self.types.is_empty() || self.is_vroom() || has_windows
    }

    /// Makes each client count 1.
    pub fn drop_demands(&mut self) {
        (self.demands, self.blank_demands) = Default::default();
        self.orders.iter_mut().for_each(|order| order.demand.clear());
    }

    /// Gives every client this service time.
    pub fn set_service_time(&mut self, time: f64) {
        (self.service_time, self.service_times) = (Some(time), Vec::new());
        self.orders.iter_mut().for_each(|order| order.service_time = 0.0);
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
        if let Some(&(node, line)) = self.blank_demands.iter().find(|&&(node, _)| !is_depot[node]) {
            fail!(line, "the demand of client {} is missing; write 0 if it has none", self.ids.get(node));
        }
        for (amounts, what) in [(&self.demands, "demand"), (&self.service_times, "service time")] {
            if let Some(&node) = self.depots.iter().find(|&&node| amounts.get(node).is_some_and(|&x| x > 0.0)) {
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
        (self.demands, self.service_times, self.vehicles, self.service_time) = Default::default();
        (self.orders, self.types, self.profiles, self.depot_fleet) = Default::default();
        self.labels = Labels::default();
        self.notes.clear();
        // A tour takes no shared rows, so each node gets its own.
        let (rows, size) = (self.array(Array::ClientLocation, 0), self.costs.len().isqrt());
        if !rows.is_empty() {
            let entry = |from: f64, to: f64| self.costs[from as usize * size + to as usize];
            self.costs = rows.iter().flat_map(|&from| rows.iter().map(move |&to| entry(from, to))).collect();
            self.durations.clear();
        }
        self.arrays.clear();
    }
}
