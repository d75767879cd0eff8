//! Between an input and the library's [`Problem`], in both directions.

use super::dataset::{Dataset, ProfileMatrices, UNLIMITED};
use super::ids::Ids;
use super::input::Input;
use super::labels::Labels;
use tourcut::arrays::{ENTRIES, Rows};
use tourcut::{Array, MatrixKind, Metric, Problem};

impl Input {
    /// The problem. It borrows the matrices.
    pub fn problem(&self) -> tourcut::Result<Problem<'_>> {
        let (data, depots) = (&self.data, self.depots());
        let mut problem = Problem::new();
        problem.rules = data.rules;
        if !data.coords.is_empty() {
            let (depots, clients) = data.coords.split_at(depots * data.dim);
            problem.set_points(data.dim, clients, depots)?;
        }
        let has_locations = data.has_array(&[Array::ClientLocation, Array::DepotLocation]);
        problem.lend_matrix(if has_locations { 0 } else { depots }, &data.costs)?;
        problem.lend_duration_matrix(&data.durations)?;
        for (profile, matrices) in data.profiles.iter().enumerate() {
            for (kind, values) in matrices.each().into_iter().filter(|(_, values)| !values.is_empty()) {
                problem.lend_profile_matrix(profile, kind, values)?;
            }
        }
        if !data.orders.is_empty() {
            problem.set_orders(&data.orders[depots..])?;
        }
        if !data.types.is_empty() && !data.is_copy {
            problem.set_vehicle_types(&data.types)?;
        }
        for (array, index, values) in &data.arrays {
            match array.entry().rows {
                Rows::List => problem.set_array(*array, 0, &[problem.array(*array, 0), values].concat())?,
                _ => problem.set_array(*array, *index, values)?,
            }
        }
        if let Some(demands) = data.demands.get(depots..) {
            problem.set_demands(demands)?;
        }
        match (data.service_time, data.service_times.get(depots..)) {
            (Some(0.0), _) => {}
            (Some(time), _) => problem.set_service_times(&vec![time; self.clients()])?,
            (None, Some(times)) if times.iter().any(|&time| time != 0.0) => problem.set_service_times(times)?,
            (None, _) => {}
        }
        let vehicles = data.vehicles.get(..depots).filter(|counts| counts.iter().any(|&count| count != UNLIMITED));
        problem.set_depot_vehicles(vehicles.unwrap_or_default())?;
        Ok(problem)
    }

    /// A copy of a problem that came from no file. `ids` names the depots and then the clients; unless it has one for
    /// each, each kind is counted from 0.
    pub fn from_problem(problem: &Problem<'_>, ids: Vec<String>, mut labels: Labels) -> Self {
        let (depots, clients) = (problem.depots(), problem.clients());
        let by_node =
            |values: &[f64]| if values.is_empty() { Vec::new() } else { [&vec![0.0; depots], values].concat() };
        let points = (0..depots).filter_map(|depot| problem.depot_point(depot));
        let coords: Vec<f64> =
            points.chain((0..clients).filter_map(|client| problem.client_point(client))).flatten().copied().collect();
        let profile = |profile| {
            let [distances, durations, costs] = [MatrixKind::Distance, MatrixKind::Duration, MatrixKind::Cost]
                .map(|kind| problem.matrix(profile, kind).to_vec());
            ProfileMatrices { distances, durations, costs }
        };
        let mut profiles: Vec<_> = (0..problem.profiles()).map(profile).collect();
        let keys =
            ENTRIES.iter().flat_map(|entry| (0..problem.array_indices(entry.array)).map(|index| (entry.array, index)));
        let keys = keys.filter(|&key| ![(Array::Demand, 0), (Array::ServiceTime, 0)].contains(&key));
        let types = problem.types();
        labels.types.resize_with(types.len(), Default::default);
        let data = Dataset {
            rules: problem.rules,
            ids: match ids.len() == depots + clients {
                true => Ids::Text(ids.into_iter().map(Into::into).collect()),
                false => Ids::Numbers((0..depots as u64).chain(0..clients as u64).collect()),
            },
            labels,
            dim: coords.len() / (depots + clients).max(1),
            coords,
            on_earth: problem.rules.metric == Metric::GreatCircle,
            demands: by_node(problem.demands()),
            service_times: by_node(problem.service_times()),
            vehicles: problem.depot_vehicles().to_vec(),
            depots: (0..depots).collect(),
            costs: std::mem::take(&mut profiles[0].distances),
            durations: std::mem::take(&mut profiles[0].durations),
            profiles,
            arrays: keys
                .map(|(array, index)| (array, index, problem.array(array, index).to_vec()))
                .filter(|entry| !entry.2.is_empty())
                .collect(),
            types,
            is_copy: true,
            ..Dataset::default()
        };
        Self { data }
    }
}
