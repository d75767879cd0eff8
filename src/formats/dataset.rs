//! A problem as its file states it.

use super::error::{Result, fail, quoted};
use super::ids::{Id, Ids};
use crate::Rules;

/// A file's nodes, in the file's order. Each array is empty if the file does not give it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Dataset {
    /// The rules that the file states.
    pub rules: Rules,
    /// What was assumed or left out, which the user should hear of.
    pub notes: Vec<String>,
    pub(super) name: Option<String>,
    pub(super) ids: Ids,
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
        !self.demands.is_empty()
    }

    /// Makes each client count 1.
    pub fn drop_demands(&mut self) {
        (self.demands, self.blank_demands) = Default::default();
    }

    /// Gives every client this service time.
    pub fn set_service_time(&mut self, time: f64) {
        (self.service_time, self.service_times) = (Some(time), Vec::new());
    }

    /// Makes the `named` nodes the depots. With none, keeps the file's depots, or else takes its first node.
    pub fn choose_depots(&mut self, named: &[String]) -> Result<()> {
        if !named.is_empty() {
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
        } else if self.depots.is_empty() {
            let is_named =
                |&node: &usize| matches!(self.ids.get(node), Id::Text(id) if id.eq_ignore_ascii_case("depot"));
            let (node, which) =
                (0..self.ids.len()).find(is_named).map_or((0, "the first row"), |node| (node, "the row so named"));
            let id = self.ids.get(node);
            self.notes.push(format!("no depot is marked, so {which} ({id}) is the depot; --depot names another"));
            self.depots.push(node);
        }
        let is_depot = self.depot_marks();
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
        self.notes.clear();
    }
}
