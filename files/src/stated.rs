//! Between an input and the library's [`Problem`], in both directions.

use super::dataset::{Dataset, UNLIMITED};
use super::ids::Ids;
use super::input::Input;
use super::labels::Labels;
use super::node_arrays::arrays_of;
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
        problem.lend_matrix(if has_locations { 0 } else { depots }, data.distances())?;
        for (at, profile) in data.profiles.iter().enumerate() {
            for (kind, values) in profile.each().into_iter().skip((at == 0).into()).filter(|own| !own.1.is_empty()) {
                problem.lend_profile_matrix(at, kind, values)?;
            }
            // A period's matrix stands in for one of durations.
            if profile.durations.is_empty() && !profile.periods.is_empty() {
                problem.lend_profile_matrix(at, MatrixKind::Duration, &profile.distances)?;
            }
            profile.periods.iter().try_for_each(|(period, values)| problem.lend_period_matrix(*period, at, values))?;
        }
        if !data.types.is_empty() && !data.is_copy {
            problem.set_vehicle_types(&data.types)?;
        }
        problem.set_vehicle_states(&data.states)?;
        for (array, index, values) in &data.arrays {
            problem.set_array(*array, *index, values)?;
        }
        let vehicles = data.vehicles.get(..depots).filter(|counts| counts.iter().any(|&count| count != UNLIMITED));
        problem.set_depot_vehicles(vehicles.unwrap_or_default())?;
        Ok(problem)
    }

    /// A copy of a problem that came from no file. `ids` names the depots and then the clients; unless it has one for
    /// each, each kind is counted from 0.
    pub fn from_problem(problem: &Problem<'_>, ids: Vec<String>, mut labels: Labels) -> Self {
        let (depots, clients) = (problem.depots(), problem.clients());
        let points = (0..depots).filter_map(|depot| problem.depot_point(depot));
        let coords: Vec<f64> =
            points.chain((0..clients).filter_map(|client| problem.client_point(client))).flatten().copied().collect();
        let types = problem.types();
        labels.types.resize_with(types.len(), Default::default);
        let mut data = Dataset {
            rules: problem.rules,
            ids: match ids.len() == depots + clients {
                true => Ids::from_iter(ids),
                false => Ids::Numbers((0..depots as u64).chain(0..clients as u64).collect()),
            },
            labels,
            dim: coords.len() / (depots + clients).max(1),
            coords,
            on_earth: problem.rules.metric == Metric::GreatCircle,
            vehicles: problem.depot_vehicles().to_vec(),
            depots: (0..depots).collect(),
            arrays: arrays_of(problem),
            types,
            states: problem.vehicle_states(),
            is_copy: true,
            ..Dataset::default()
        };
        for at in 0..data.types.iter().map(|kind| kind.profile as usize + 1).fold(problem.profiles(), usize::max) {
            let profile = data.profile_mut(at);
            [profile.distances, profile.durations, profile.costs] =
                [MatrixKind::Distance, MatrixKind::Duration, MatrixKind::Cost]
                    .map(|kind| problem.matrix(at, kind).to_vec());
            let periods =
                (0..problem.periods().len()).map(|period| (period, problem.period_matrix(period, at).to_vec()));
            profile.periods = periods.filter(|period| !period.1.is_empty()).collect();
            if problem.has_matrix()
                && problem.matrix(0, MatrixKind::Distance).is_empty()
                && profile.distances.is_empty()
            {
                (profile.distances, profile.is_time) = (std::mem::take(&mut profile.durations), true);
            }
        }
        Self { data }
    }
}
