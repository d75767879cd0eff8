//! Periods of traffic, relations and the vehicles' states as records: a typed way to set and read their keyed arrays.

use super::arrays::Array;
use super::problem::Problem;
use super::records::Batch;
use crate::error::Result;

/// A time of other traffic, which lasts until the next period. Before the first, the usual travel times hold.
///
/// ```
/// use tourcut::{Period, Problem};
///
/// let mut problem = Problem::from_points(1, &[30.0], &[0.0])?;
/// let rush_hour = [Period::new(420.0, 1.5), Period::new(570.0, 1.0)];
/// problem.set_periods(&rush_hour)?;
/// assert_eq!(problem.periods(), rush_hour);
/// # Ok::<(), tourcut::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Period {
    /// When it starts.
    pub from: f64,
    /// Multiplies the usual travel times, or those of [`Problem::set_period_matrix`].
    pub slowdown: f64,
}

impl Period {
    /// A period from this time on.
    pub fn new(from: f64, slowdown: f64) -> Self {
        Self { from, slowdown }
    }
}

/// What a relation asks of its clients.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RelationKind {
    /// One route serves them.
    SameVehicle,
    /// One route serves them in their order, perhaps with others between.
    InOrder,
}

impl RelationKind {
    pub(super) const ALL: [Self; 2] = [Self::SameVehicle, Self::InOrder];

    pub(super) fn array(self) -> Array {
        [Array::SameVehicle, Array::InOrder][self as usize]
    }
}

/// Clients that are all served by one route, or not at all.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Relation {
    /// Whether their order matters.
    pub kind: RelationKind,
    /// The clients, none twice.
    pub clients: Vec<u32>,
}

impl Relation {
    /// A relation among these clients.
    pub fn new(kind: RelationKind, clients: Vec<u32>) -> Self {
        Self { kind, clients }
    }
}

/// What has befallen one vehicle by the time [`Options::now`](crate::Options::now). By default, nothing.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct VehicleState {
    /// The vehicle's type.
    pub vehicle_type: u32,
    /// Its number within the type.
    pub vehicle: u32,
    /// How much later than planned it goes on.
    pub delay: f64,
    /// The row of the matrices where it is.
    pub location: Option<u32>,
    /// The point where it is; empty if that is not given.
    pub point: Vec<f64>,
    /// Whether it goes no further. Others then collect its goods where it is, or else at its last stop.
    pub is_out_of_service: bool,
}

impl VehicleState {
    /// A vehicle that is as planned so far.
    pub fn new(vehicle_type: u32, vehicle: u32) -> Self {
        Self { vehicle_type, vehicle, ..Self::default() }
    }
}

pub(super) const STATE_ARRAYS: [Array; 4] =
    [Array::Delays, Array::VehicleLocations, Array::VehiclePoints, Array::OutOfService];

impl Problem<'_> {
    /// Sets the periods of traffic, in the order of their starts. Their matrices stay as they are.
    pub fn set_periods(&mut self, periods: &[Period]) -> Result<()> {
        let rows: Vec<f64> = periods.iter().flat_map(|period| [period.from, period.slowdown]).collect();
        self.set_array(Array::Periods, 0, &rows)
    }

    /// The periods of traffic.
    pub fn periods(&self) -> Vec<Period> {
        self.rows(Array::Periods).iter().map(|&[from, slowdown]| Period { from, slowdown }).collect()
    }

    /// Sets all the relations. Messages name one by its place in this list.
    pub fn set_relations(&mut self, relations: &[Relation]) -> Result<()> {
        let rows = |kind: RelationKind| {
            let numbered = relations.iter().zip(0..).filter(|(relation, _)| relation.kind == kind);
            let rows = numbered.flat_map(|(relation, number)| relation.clients.iter().map(move |&c| [number, c]));
            (kind.array(), 0, rows.flatten().map(f64::from).collect())
        };
        Batch(RelationKind::ALL.map(rows).into()).store(self, |_| false)
    }

    /// The relations, by their numbers.
    pub fn relations(&self) -> Vec<Relation> {
        let rows =
            |kind: RelationKind| self.rows::<2>(kind.array()).iter().map(move |row| (row.map(|x| x as u32), kind));
        let mut rows: Vec<_> = RelationKind::ALL.into_iter().flat_map(rows).collect();
        rows.sort_by_key(|(row, _)| row[0]);
        let relations = rows.chunk_by(|a, b| (a.0[0], a.1) == (b.0[0], b.1));
        relations.map(|rows| Relation::new(rows[0].1, rows.iter().map(|(row, _)| row[1]).collect())).collect()
    }

    /// Sets the states of all the vehicles that are not as planned. They hold for one time `now`, so set them anew for
    /// the next.
    pub fn set_vehicle_states(&mut self, states: &[VehicleState]) -> Result<()> {
        let mut rows = STATE_ARRAYS.map(|array| (array, 0, Vec::new()));
        for state in states {
            let [kind, vehicle] = [state.vehicle_type, state.vehicle].map(f64::from);
            rows[0].2.extend((state.delay != 0.0).then_some([kind, vehicle, state.delay]).into_iter().flatten());
            rows[1].2.extend(state.location.into_iter().flat_map(|row| [kind, vehicle, row.into()]));
            rows[2].2.extend(state.point.iter().flat_map(|&coordinate| [kind, vehicle, coordinate]));
            rows[3].2.extend(state.is_out_of_service.then_some([kind, vehicle]).into_iter().flatten());
        }
        Batch(rows.into()).store(self, |_| false)
    }

    /// The values that one of the arrays of states has for a vehicle, given as its type and number.
    pub(super) fn state(&self, array: Array, vehicle: [u32; 2]) -> impl Iterator<Item = f64> + Clone {
        let rows = self.array(array, 0).chunks_exact(array.entry().columns.len());
        rows.filter(move |row| row[..2] == vehicle.map(f64::from)).map(|row| row[row.len() - 1])
    }

    /// Each vehicle that has a state, perhaps more than once.
    pub(super) fn vehicles_with_states(&self) -> impl Iterator<Item = (u32, u32)> {
        let rows = |array: Array| self.array(array, 0).chunks_exact(array.entry().columns.len());
        let [a, b, c, d] = STATE_ARRAYS.map(rows);
        a.chain(b).chain(c).chain(d).map(|row| (row[0] as u32, row[1] as u32))
    }

    pub(super) fn is_out_of_service(&self, vehicle: [u32; 2]) -> bool {
        self.state(Array::OutOfService, vehicle).next().is_some()
    }

    pub(super) fn has_place(&self, vehicle: [u32; 2]) -> bool {
        self.state(Array::VehicleLocations, vehicle).chain(self.state(Array::VehiclePoints, vehicle)).next().is_some()
    }

    /// A node's row in the matrices, if there are any.
    pub(super) fn row_of(&self, node: u32) -> Option<f64> {
        let (node, clients) = (node as usize, self.clients());
        let (array, place, row) = match node.checked_sub(clients) {
            None => (Array::ClientLocation, node, self.depots() + node),
            Some(depot) => (Array::DepotLocation, depot, depot),
        };
        self.matrix_sizes().any(|size| size > 0).then(|| self.value(array, 0, place).unwrap_or(row as f64))
    }

    /// Whether a vehicle's given place is that of a node.
    pub(super) fn is_at(&self, vehicle: [u32; 2], node: u32) -> bool {
        let point = self.coords.chunks_exact(self.dim.max(1)).nth(node as usize).unwrap_or(&[]);
        match self.state(Array::VehicleLocations, vehicle).last() {
            Some(row) => self.row_of(node) == Some(row),
            None => !point.is_empty() && self.state(Array::VehiclePoints, vehicle).eq(point.iter().copied()),
        }
    }

    /// The states of the vehicles that are not as planned, by type and number.
    pub fn vehicle_states(&self) -> Vec<VehicleState> {
        let mut states = std::collections::BTreeMap::new();
        for array in STATE_ARRAYS {
            for row in self.array(array, 0).chunks_exact(array.entry().columns.len()) {
                let (kind, vehicle) = (row[0] as u32, row[1] as u32);
                let state = states.entry((kind, vehicle)).or_insert_with(|| VehicleState::new(kind, vehicle));
                match array {
                    Array::Delays => state.delay += row[2],
                    Array::VehicleLocations => state.location = Some(row[2] as u32),
                    Array::VehiclePoints => state.point.push(row[2]),
                    _ => state.is_out_of_service = true,
                }
            }
        }
        states.into_values().collect()
    }
}
