//! A file's problem in the library's numbering, and the way back to the file's ids.

use super::dataset::{Dataset, Profile};
use super::ids::Id;
use super::labels::{Labels, VehicleId};
use super::sort::reorder_rows;
use tourcut::arrays::Rows;
use tourcut::sphere;
use tourcut::{Array, Metric, Route};

/// A dataset whose nodes are the depots and then the clients, as a matrix must have them.
#[derive(Clone, Debug, PartialEq)]
pub struct Input {
    pub(super) data: Dataset,
}

impl Input {
    /// Moves the depots to the front. The clients keep their order.
    pub fn new(mut data: Dataset) -> Self {
        let is_in_order = data.depots.iter().copied().eq(0..data.depots.len());
        let is_depot = data.depot_marks();
        let clients = (0..data.ids.len()).filter(|&node| !is_depot[node]);
        let order: Vec<_> = data.depots.iter().copied().chain(clients).collect();
        if !is_in_order {
            data.first_depot_row = order[0];
            reorder(&mut data, &order);
        }
        data.renumber(&order);
        data.labels.types.resize_with(data.types.len(), Default::default);
        data.on_earth |= data.rules.metric == Metric::GreatCircle;
        Self { data }
    }

    /// Units, clock times and other columns, for showing results.
    pub fn sheet(&self) -> &crate::SheetContext {
        &self.data.sheet
    }

    /// The number of depots.
    pub fn depots(&self) -> usize {
        self.data.depots.len()
    }

    /// What was assumed or left out.
    pub fn notes(&self) -> &[String] {
        &self.data.notes
    }

    /// Readings that are right but may surprise.
    pub fn warnings(&self) -> &[String] {
        &self.data.warnings
    }

    /// What the file calls its vehicles, skills and loads.
    pub fn labels(&self) -> &Labels {
        &self.data.labels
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
        match self.data.ids.get(node) {
            // VROOM's tasks have numbers, though its depots have names.
            Id::Text(text) if self.data.is_vroom() && (text == "0" || !text.starts_with(['0', '+'])) => {
                text.parse().map_or(Id::Text(text), Id::Number)
            }
            id => id,
        }
    }

    /// A node's id as its file writes it. The depots are the first nodes.
    pub fn id_text(&self, node: usize) -> String {
        self.id(node).text()
    }

    /// A node's id for JSON.
    pub(super) fn json_id(&self, node: usize) -> VehicleId {
        match self.id(node) {
            Id::Number(number) => VehicleId::Number(number),
            Id::Text(text) => VehicleId::Text(text.into()),
        }
    }

    /// The client that has this id.
    pub fn find_client(&self, id: &str) -> Option<u32> {
        Some(self.data.ids.index().find(id)?.checked_sub(self.depots())? as u32)
    }

    pub(super) fn client_node(&self, client: u32) -> usize {
        self.depots() + client as usize
    }

    /// A route's nodes, with its depots.
    pub(super) fn stops<'a>(&'a self, route: Route<'a>) -> impl Iterator<Item = usize> + 'a {
        let clients = route.clients.iter().map(|&client| self.client_node(client));
        route
            .start()
            .map(|depot| depot as usize)
            .into_iter()
            .chain(clients)
            .chain(route.end_depot.map(|depot| depot as usize))
    }

    /// Whether the problem has a notion of time apart from distance.
    pub(super) fn is_timed(&self) -> bool {
        let data = &self.data;
        data.rules.max_duration.is_finite()
            || data.rules.speed != 1.0
            || !data.durations().is_empty()
            || data.is_vroom()
            || data.has_array(&[
                Array::TimeWindow,
                Array::ClientWindows,
                Array::DepotWindow,
                Array::ReleaseTime,
                Array::SetupTime,
                Array::ServiceTime,
                Array::MaxRideTime,
                Array::Periods,
            ])
            || data.types.iter().any(|kind| {
                kind.shift.is_some()
                    || kind.max_duration.or(kind.speed).is_some()
                    || !kind.breaks.is_empty()
                    || kind.rest.is_some()
            })
    }
}

/// Node i becomes what node `order[i]` was.
fn reorder(data: &mut Dataset, order: &[usize]) {
    data.ids.reorder(order);
    data.earlier_ids.iter_mut().for_each(|naming| naming.ids.reorder(order));
    data.sheet.carried.reorder(order);
    reorder_rows(&mut data.vehicles, order);
    if !data.has_array(&[Array::ClientLocation]) {
        data.profiles.iter_mut().flat_map(Profile::matrices_mut).for_each(|matrix| reorder_matrix(matrix, order));
        for row in data.states.iter_mut().filter_map(|state| state.location.as_mut()) {
            *row = order.iter().position(|&node| node == *row as usize).unwrap_or(0) as u32;
        }
    }
    let keyed = data.arrays.iter_mut().filter(|entry| entry.0.entry().rows == Rows::Clients).map(|entry| &mut entry.2);
    for values in [&mut data.coords].into_iter().chain(keyed) {
        reorder_rows(values, order);
    }
    data.depots = (0..data.depots.len()).collect();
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
