//! A file's problem in the library's numbering, and the way back to the file's ids.

use std::fmt::{self, Display, Formatter};

use super::dataset::{Dataset, UNLIMITED};
use super::ids::{Id, Ids};
use crate::geometry::sphere;
use crate::{Metric, Names, Problem, Route};

/// A dataset whose nodes are the depots and then the clients, as a matrix must have them.
#[derive(Clone, Debug, PartialEq)]
pub struct Input {
    pub(super) data: Dataset,
}

impl Input {
    /// Moves the depots to the front. The clients keep their order.
    pub fn new(mut data: Dataset) -> Self {
        let nodes = data.ids.len();
        if !data.depots.iter().copied().eq(0..data.depots.len()) {
            let is_depot = data.depot_marks();
            let order: Vec<_> = data.depots.iter().copied().chain((0..nodes).filter(|&node| !is_depot[node])).collect();
            match &mut data.ids {
                Ids::Numbers(numbers) => reorder_rows(numbers, &order),
                Ids::Text(texts) => reorder_rows(texts, &order),
            }
            reorder_rows(&mut data.vehicles, &order);
            for values in [&mut data.coords, &mut data.demands, &mut data.service_times] {
                reorder_rows(values, &order);
            }
            reorder_matrix(&mut data.costs, &order);
            reorder_matrix(&mut data.durations, &order);
            data.depots = (0..data.depots.len()).collect();
        }
        data.on_earth |= data.rules.metric == Metric::GreatCircle;
        Self { data }
    }

    /// The problem. It borrows the matrices.
    pub fn problem(&self) -> crate::Result<Problem<'_>> {
        let (data, depots) = (&self.data, self.depots());
        let mut problem = Problem::new();
        problem.rules = data.rules;
        if !data.coords.is_empty() {
            let (depots, clients) = data.coords.split_at(depots * data.dim);
            problem.set_points(data.dim, clients, depots)?;
        }
        problem.lend_matrix(depots, &data.costs)?;
        problem.lend_duration_matrix(&data.durations)?;
        problem.set_demands(data.demands.get(depots..).unwrap_or_default())?;
        match data.service_time {
            Some(0.0) => {}
            Some(time) => problem.set_service_times(&vec![time; self.clients()])?,
            None => {
                let times = data.service_times.get(depots..).filter(|times| times.iter().any(|&time| time != 0.0));
                problem.set_service_times(times.unwrap_or_default())?;
            }
        }
        let vehicles = data.vehicles.get(..depots).filter(|counts| counts.iter().any(|&count| count != UNLIMITED));
        problem.set_depot_vehicles(vehicles.unwrap_or_default())?;
        Ok(problem)
    }

    /// The number of depots.
    pub fn depots(&self) -> usize {
        self.data.depots.len()
    }

    /// The number of clients.
    pub fn clients(&self) -> usize {
        self.data.ids.len() - self.depots()
    }

    /// Gives the problem a name, unless its file did.
    pub fn name_by_default(&mut self, name: &str) {
        self.data.name.get_or_insert_with(|| name.to_owned());
    }

    /// Whether the nodes have coordinates.
    pub fn has_points(&self) -> bool {
        !self.data.coords.is_empty()
    }

    /// Whether those are latitudes and longitudes.
    pub fn is_on_globe(&self) -> bool {
        self.data.dim == 2 && (self.data.on_earth || self.data.rules.metric == Metric::Geo)
    }

    /// Empty if there are no coordinates.
    pub(super) fn point(&self, node: usize) -> &[f64] {
        &self.data.coords[node * self.data.dim..][..self.data.dim]
    }

    /// The latitude and longitude of a node on the globe.
    pub(super) fn degrees(&self, node: usize) -> [f64; 2] {
        let degrees = |x| if self.data.on_earth { x } else { sphere::tsplib_radians(x).to_degrees() };
        [0, 1].map(|axis| degrees(self.point(node)[axis]))
    }

    pub(super) fn name(&self) -> &str {
        self.data.name.as_deref().unwrap_or_default()
    }

    pub(super) fn id(&self, node: usize) -> Id<'_> {
        self.data.ids.get(node)
    }

    pub(super) fn client_node(&self, client: u32) -> usize {
        self.depots() + client as usize
    }

    /// A route's nodes, with its depots.
    pub(super) fn stops<'a>(&'a self, route: Route<'a>) -> impl Iterator<Item = usize> + 'a {
        let clients = route.clients.iter().map(|&client| self.client_node(client));
        [route.start_depot as usize].into_iter().chain(clients).chain(route.end_depot.map(|depot| depot as usize))
    }

    /// Whether the problem has a notion of time apart from distance.
    pub(super) fn is_timed(&self) -> bool {
        let data = &self.data;
        data.rules.max_duration.is_finite()
            || data.rules.speed != 1.0
            || !data.durations.is_empty()
            || data.service_times.iter().chain(&data.service_time).any(|&time| time > 0.0)
    }
}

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
}

/// Row i becomes what row `order[i]` was, in place.
fn reorder_rows<T>(values: &mut [T], order: &[usize]) {
    let width = values.len() / order.len();
    let mut placed = vec![false; order.len()];
    for first in 0..order.len() {
        let mut row = first;
        while !std::mem::replace(&mut placed[row], true) && order[row] != first {
            let (low, high) = values.split_at_mut(row.max(order[row]) * width);
            low[row.min(order[row]) * width..][..width].swap_with_slice(&mut high[..width]);
            row = order[row];
        }
    }
}

/// Node i becomes what node `order[i]` was, in place.
pub(super) fn reorder_matrix(values: &mut [f64], order: &[usize]) {
    reorder_rows(values, order);
    let mut before = vec![0.0; order.len()];
    for row in values.chunks_exact_mut(order.len()) {
        before.copy_from_slice(row);
        row.iter_mut().zip(order).for_each(|(value, &column)| *value = before[column]);
    }
}
