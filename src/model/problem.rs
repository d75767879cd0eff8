//! A problem as the caller states it.

use super::arrays::{Array, Rows, UNSET};
use super::limits::{self, LEAST_COORDINATE, MAGNITUDE};
use super::matrix::StoredMatrix;
use super::rules::Rules;
use super::stand_in::StandIn;
use super::store::ArrayStore;
use crate::error::{Arg, Error, ErrorKind, Result};
use crate::workspace::Buf;

const PERIOD_MATRIX: &str = "duration matrix of a period";

/// What one of a profile's matrices holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MatrixKind {
    /// Distances. A profile with none has the first profile's, which may come from coordinates.
    Distance,
    /// Travel times. A profile with none takes its own distances over the speed, or else the first profile's times.
    Duration,
    /// What is charged for in the place of the distances.
    Cost,
}

impl MatrixKind {
    pub(super) const ALL: [Self; 3] = [Self::Distance, Self::Duration, Self::Cost];

    pub(super) fn name(self) -> &'static str {
        ["distance matrix", "duration matrix", "cost matrix"][self as usize]
    }
}

/// Clients, depots, the costs between them, and the rules that routes must obey.
///
/// Each setter checks its own values and changes nothing if it fails. What it sets stays until it is set again, and
/// an empty slice unsets it. Setters may come in any order, and a solve checks that they agree.
///
/// The lifetime is that of a lent matrix; it is `'static` where none is lent.
///
/// ```
/// let mut problem = tourcut::Problem::from_points(2, &[1.0, 0.0, 0.0, 2.0], &[0.0, 0.0])?;
/// problem.set_demands(&[3.0, 4.5])?;
/// problem.rules.capacity = 10.0;
/// assert_eq!((problem.clients(), problem.depots()), (2, 1));
/// # Ok::<(), tourcut::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Problem<'a> {
    /// The capacity, the fleet and the other single values.
    pub rules: Rules,
    pub(super) dim: usize,
    /// The clients' points, then the depots'.
    pub(super) coords: Buf<'static, f64>,
    pub(super) point_depots: usize,
    pub(super) costs: StoredMatrix<'a>,
    /// Where it is not given, the points say how many there are.
    matrix_depots: Option<usize>,
    pub(super) durations: StoredMatrix<'a>,
    pub(super) depot_vehicles: Buf<'static, u32>,
    arrays: ArrayStore,
    /// Three for each profile, but for the first two, which are `costs` and `durations`.
    matrices: Vec<StoredMatrix<'a>>,
    /// By period and profile, in that order.
    period_matrices: Vec<([usize; 2], StoredMatrix<'a>)>,
    /// In a problem derived for one call: what its last clients stand for.
    pub(super) stand_ins: Buf<'static, StandIn>,
}

impl<'a> Problem<'a> {
    /// A problem with no nodes yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// A new problem after [`Self::set_points`].
    pub fn from_points(dim: usize, clients: &[f64], depots: &[f64]) -> Result<Self> {
        let mut problem = Self::new();
        problem.set_points(dim, clients, depots)?;
        Ok(problem)
    }

    /// A new problem after [`Self::set_matrix`].
    pub fn from_matrix(depots: usize, costs: &[f64]) -> Result<Self> {
        let mut problem = Self::new();
        problem.set_matrix(depots, costs)?;
        Ok(problem)
    }

    /// Unsets the nodes and every array, and keeps the rules and the memory.
    pub fn clear(&mut self) {
        (self.dim, self.point_depots, self.matrix_depots) = (0, 0, None);
        self.coords.clear();
        self.costs.clear();
        self.durations.clear();
        self.depot_vehicles.clear();
        self.arrays.clear();
        self.matrices.iter_mut().for_each(StoredMatrix::clear);
        self.clear_period_matrices();
    }

    /// Sets the coordinates: row-major, `dim` numbers a point.
    pub fn set_points(&mut self, dim: usize, clients: &[f64], depots: &[f64]) -> Result<()> {
        if dim == 0 {
            return Err(Error::new(ErrorKind::BadDimension, "dim is 0; it must be at least 1", []));
        }
        limits::at_most(dim, limits::DIMENSIONS, "dimensions")?;
        limits::at_most(clients.len() / dim, limits::CLIENTS, "clients")?;
        limits::at_most(depots.len() / dim, limits::DEPOTS, "depots")?;
        check_points(dim, clients, "client", Arg::Client)?;
        check_points(dim, depots, "depot", Arg::Depot)?;
        self.coords.ensure(clients.len() + depots.len())?;
        self.coords.assign(clients)?;
        self.coords.extend_from_slice(depots);
        (self.dim, self.point_depots) = (dim, depots.len() / dim);
        Ok(())
    }

    /// Copies a square matrix of costs, which then takes the place of distances from coordinates.
    ///
    /// It is row-major, with the `depots` first and then the clients. It may be asymmetric and may break the triangle
    /// inequality. Infinity forbids an arc. The diagonal is not read.
    pub fn set_matrix(&mut self, depots: usize, costs: &[f64]) -> Result<()> {
        check_matrix_depots(depots, costs)?;
        self.costs.set("cost matrix", costs)?;
        self.matrix_depots = (!costs.is_empty()).then_some(depots);
        Ok(())
    }

    /// As [`Self::set_matrix`], without the copy.
    pub fn lend_matrix(&mut self, depots: usize, costs: &'a [f64]) -> Result<()> {
        check_matrix_depots(depots, costs)?;
        self.costs.lend("cost matrix", costs)?;
        self.matrix_depots = (!costs.is_empty()).then_some(depots);
        Ok(())
    }

    /// Says how many of the matrices' first rows are depots, where neither [`Self::set_matrix`] nor the points do.
    pub fn set_matrix_depots(&mut self, depots: usize) {
        self.matrix_depots = Some(depots);
    }

    /// Copies a matrix of travel times, laid out as for [`Self::set_matrix`]. Without one, time is cost over speed.
    /// With neither points nor costs, the times are the costs too; see [`Self::set_matrix_depots`].
    pub fn set_duration_matrix(&mut self, durations: &[f64]) -> Result<()> {
        self.durations.set("duration matrix", durations)
    }

    /// As [`Self::set_duration_matrix`], without the copy.
    pub fn lend_duration_matrix(&mut self, durations: &'a [f64]) -> Result<()> {
        self.durations.lend("duration matrix", durations)
    }

    /// Copies one of a profile's matrices. Vehicle types name their profile in [`Array::Profile`].
    ///
    /// It is laid out as for [`Self::set_matrix`], or by location where [`Array::ClientLocation`] is set. The first
    /// profile's distances and durations are those of [`Self::set_matrix`] and [`Self::set_duration_matrix`].
    pub fn set_profile_matrix(&mut self, profile: usize, kind: MatrixKind, values: &[f64]) -> Result<()> {
        self.matrix_mut(profile, kind)?.set(kind.name(), values)
    }

    /// As [`Self::set_profile_matrix`], without the copy. With locations, its diagonal must be 0.
    pub fn lend_profile_matrix(&mut self, profile: usize, kind: MatrixKind, values: &'a [f64]) -> Result<()> {
        self.matrix_mut(profile, kind)?.lend(kind.name(), values)
    }

    fn matrix_mut(&mut self, profile: usize, kind: MatrixKind) -> Result<&mut StoredMatrix<'a>> {
        limits::at_most(profile.saturating_add(1), limits::PROFILES, "profiles")?;
        let Some(place) = (3 * profile + kind as usize).checked_sub(2) else {
            return Ok(if kind == MatrixKind::Duration { &mut self.durations } else { &mut self.costs });
        };
        let missing = (place + 1).saturating_sub(self.matrices.len());
        self.matrices.try_reserve(missing).map_err(out_of_memory)?;
        self.matrices.extend(std::iter::repeat_with(StoredMatrix::default).take(missing));
        Ok(&mut self.matrices[place])
    }

    /// Copies the travel times of one profile during one row of [`Array::Periods`], laid out as the profile's duration
    /// matrix, which it must have. The period's slowdown multiplies these in the place of the usual times.
    pub fn set_period_matrix(&mut self, period: usize, profile: usize, durations: &[f64]) -> Result<()> {
        self.period_matrix_mut(period, profile)?.set(PERIOD_MATRIX, durations)
    }

    /// As [`Self::set_period_matrix`], without the copy. With locations, its diagonal must be 0.
    pub fn lend_period_matrix(&mut self, period: usize, profile: usize, durations: &'a [f64]) -> Result<()> {
        self.period_matrix_mut(period, profile)?.lend(PERIOD_MATRIX, durations)
    }

    /// Unsets the matrices of every period.
    pub fn clear_period_matrices(&mut self) {
        self.period_matrices.iter_mut().for_each(|(_, matrix)| matrix.clear());
    }

    fn period_matrix_mut(&mut self, period: usize, profile: usize) -> Result<&mut StoredMatrix<'a>> {
        limits::at_most(period.saturating_add(1), limits::PERIODS, "periods")?;
        limits::at_most(profile.saturating_add(1), limits::PROFILES, "profiles")?;
        let place = self.period_matrices.partition_point(|(key, _)| *key < [period, profile]);
        if self.period_matrices.get(place).is_none_or(|(key, _)| *key != [period, profile]) {
            self.period_matrices.try_reserve(1).map_err(out_of_memory)?;
            self.period_matrices.insert(place, ([period, profile], StoredMatrix::default()));
        }
        Ok(&mut self.period_matrices[place].1)
    }

    /// Sets one of the [keyed arrays](crate::arrays). `index` is a load's dimension or a vehicle type, or else 0.
    pub fn set_array(&mut self, array: Array, index: usize, values: &[f64]) -> Result<()> {
        array.entry().check(index, values)?;
        self.arrays.set(array, index, values)
    }

    /// Sets each client's demand. Without demands, each client counts 1.
    pub fn set_demands(&mut self, demands: &[f64]) -> Result<()> {
        self.set_array(Array::Demand, 0, demands)
    }

    /// Sets the time spent at each client. It counts toward a route's duration, not its cost.
    pub fn set_service_times(&mut self, times: &[f64]) -> Result<()> {
        self.set_array(Array::ServiceTime, 0, times)
    }

    /// Sets the most routes that may start at each depot. Some may be 0, but not all.
    pub fn set_depot_vehicles(&mut self, vehicles: &[u32]) -> Result<()> {
        if !vehicles.is_empty() && vehicles.iter().all(|&count| count == 0) {
            return Err(Error::new(
                ErrorKind::BadValue,
                "every depot has 0 vehicles; give at least 1, or no limit",
                [],
            ));
        }
        self.depot_vehicles.assign(vehicles)
    }

    /// The number of clients.
    pub fn clients(&self) -> usize {
        match self.cost_matrix().size() {
            _ if self.has_locations() => self.array(Array::ClientLocation, 0).len(),
            0 => self.point_count() - self.point_depots,
            size => size - self.depots(),
        }
    }

    /// The number of depots.
    pub fn depots(&self) -> usize {
        match self.has_matrix() {
            _ if self.has_locations() => self.array(Array::DepotLocation, 0).len(),
            true => self.matrix_depots.unwrap_or(self.point_depots).min(self.cost_matrix().size()),
            false => self.point_depots,
        }
    }

    /// The number of vehicle types; 0 where the rules describe the only one.
    pub fn vehicle_types(&self) -> usize {
        let typed = self.keyed_arrays().find(|(array, ..)| array.entry().rows == Rows::VehicleTypes);
        typed.map_or(0, |(array, _, values)| values.len() / array.entry().columns.len())
    }

    /// The number of profiles: at least 1.
    pub fn profiles(&self) -> usize {
        self.matrices.iter().rposition(|matrix| matrix.size() > 0).map_or(1, |place| place.div_ceil(3) + 1)
    }

    /// One of a profile's matrices; empty if it is not set.
    pub fn matrix(&self, profile: usize, kind: MatrixKind) -> &[f64] {
        self.stored_matrices()
            .nth(profile.saturating_mul(3).saturating_add(kind as usize))
            .map_or(&[], StoredMatrix::values)
    }

    /// A profile's travel times during a period; empty if it has no matrix of its own for it.
    pub fn period_matrix(&self, period: usize, profile: usize) -> &[f64] {
        let found = self.period_matrices.binary_search_by_key(&[period, profile], |(key, _)| *key);
        found.map_or(&[], |place| self.period_matrices[place].1.values())
    }

    /// One of the keyed arrays; empty if it is not set.
    pub fn array(&self, array: Array, index: usize) -> &[f64] {
        self.arrays.get(array, index)
    }

    /// One more than the highest index at which an array is set; 0 if it is not set at all.
    pub fn array_indices(&self, array: Array) -> usize {
        self.arrays.indices(array)
    }

    /// Whether it has more than points or a matrix, demands, service times and limits that hold for all vehicles.
    pub fn is_rich(&self) -> bool {
        let has_matrices = self.matrices.iter().any(|matrix| matrix.size() > 0) || self.period_matrices().count() > 0;
        let is_plain = |array, index| matches!((array, index), (Array::Demand | Array::ServiceTime, 0));
        self.keyed_arrays().any(|(array, index, _)| !is_plain(array, index))
            || has_matrices
            || self.rules.allow_unserved
    }

    /// Whether the costs come from a matrix.
    pub fn has_matrix(&self) -> bool {
        self.cost_matrix().size() > 0
    }

    /// A client's coordinates as they were given, if they were.
    pub fn client_point(&self, client: usize) -> Option<&[f64]> {
        self.coords.chunks_exact(self.dim.max(1)).take(self.point_count() - self.point_depots).nth(client)
    }

    /// A depot's coordinates as they were given, if they were.
    pub fn depot_point(&self, depot: usize) -> Option<&[f64]> {
        self.coords.chunks_exact(self.dim.max(1)).skip(self.point_count() - self.point_depots).nth(depot)
    }

    /// The demands; empty if each client counts 1.
    pub fn demands(&self) -> &[f64] {
        self.array(Array::Demand, 0)
    }

    /// The service times; empty if there are none.
    pub fn service_times(&self) -> &[f64] {
        self.array(Array::ServiceTime, 0)
    }

    /// The vehicles at each depot; empty if they are not limited.
    pub fn depot_vehicles(&self) -> &[u32] {
        &self.depot_vehicles
    }

    /// A problem with these rules, depots and matrices, which it borrows, and with no points or arrays yet.
    pub(super) fn skeleton(&self) -> Result<Problem<'_>> {
        let (costs, durations) = (self.costs.lent(), self.durations.lent());
        let mut copy = Problem { rules: self.rules, costs, durations, ..Problem::default() };
        copy.depot_vehicles.assign(&self.depot_vehicles)?;
        copy.matrices.try_reserve(self.matrices.len()).map_err(out_of_memory)?;
        copy.matrices.extend(self.matrices.iter().map(StoredMatrix::lent));
        copy.period_matrices.try_reserve(self.period_matrices.len()).map_err(out_of_memory)?;
        copy.period_matrices.extend(self.period_matrices.iter().map(|(key, matrix)| (*key, matrix.lent())));
        Ok(copy)
    }

    /// The first profile's distances, or its durations where it has nothing else.
    pub(super) fn cost_matrix(&self) -> &StoredMatrix<'a> {
        if self.costs.size() == 0 && self.point_count() == 0 { &self.durations } else { &self.costs }
    }

    /// The profile whose travel times this one has: the first's, if it has neither distances nor durations.
    pub(super) fn timed_by(&self, profile: usize) -> usize {
        let kinds = [MatrixKind::Distance, MatrixKind::Duration];
        if kinds.iter().all(|&kind| self.matrix(profile, kind).is_empty()) { 0 } else { profile }
    }

    /// Those that are set, each with its period and profile.
    pub(super) fn period_matrices(&self) -> impl Iterator<Item = &([usize; 2], StoredMatrix<'a>)> {
        self.period_matrices.iter().filter(|(_, matrix)| matrix.size() > 0)
    }

    /// The arrays that are set.
    pub(super) fn keyed_arrays(&self) -> impl Iterator<Item = (Array, usize, &[f64])> {
        self.arrays.iter()
    }

    pub(super) fn value(&self, array: Array, index: usize, row: usize) -> Option<f64> {
        self.array(array, index).get(row).copied().filter(|&value| value != UNSET)
    }

    pub(super) fn rows<const N: usize>(&self, array: Array) -> &[[f64; N]] {
        debug_assert_eq!(array.entry().columns.len(), N);
        self.array(array, 0).as_chunks().0
    }

    /// `usize::MAX` if not limited.
    pub(super) fn vehicle_count(&self, vehicle_type: usize) -> usize {
        self.value(Array::Count, 0, vehicle_type).map_or(usize::MAX, |count| count as usize)
    }

    pub(super) fn has_locations(&self) -> bool {
        [Array::ClientLocation, Array::DepotLocation].iter().any(|&array| !self.array(array, 0).is_empty())
    }

    fn stored_matrices(&self) -> impl Iterator<Item = &StoredMatrix<'a>> {
        [&self.costs, &self.durations].into_iter().chain(&self.matrices)
    }

    pub(super) fn matrix_sizes(&self) -> impl Iterator<Item = usize> {
        self.stored_matrices().map(StoredMatrix::size)
    }

    pub(super) fn has_asymmetric_matrix(&self) -> bool {
        self.stored_matrices().chain(self.period_matrices().map(|(_, matrix)| matrix)).any(StoredMatrix::is_asymmetric)
    }

    pub(super) fn has_infinite_entry(&self) -> bool {
        self.stored_matrices().any(StoredMatrix::has_infinite_entry)
    }

    pub(super) fn point_count(&self) -> usize {
        self.coords.len() / self.dim.max(1)
    }
}

fn check_points(dim: usize, coords: &[f64], role: &'static str, name: fn(usize) -> Arg) -> Result<()> {
    if !coords.len().is_multiple_of(dim) {
        let args = [Arg::Count(coords.len()), Arg::Text(role), Arg::Count(dim)];
        return Err(Error::new(ErrorKind::BadSize, "{} {} coordinates are no whole number of points of {}", args));
    }
    let is_tiny = |x: f64| x != 0.0 && x.abs() < LEAST_COORDINATE;
    let Some(i) = coords.iter().position(|&x| x.is_nan() || x.abs() > MAGNITUDE || is_tiny(x)) else { return Ok(()) };
    let text = match is_tiny(coords[i]) {
        true => {
            "{} {} has {} as coordinate {}; distances can't be computed from one below 1e-130 that is not 0, so scale the points up"
        }
        false => "{} {} has {} as coordinate {}; it must be a number from -1e100 to 1e100",
    };
    let args = [Arg::Text(role), name(i / dim), Arg::Number(coords[i]), Arg::Index(i % dim)];
    Err(Error::new(ErrorKind::BadCoordinate, text, args))
}

fn check_matrix_depots(depots: usize, costs: &[f64]) -> Result<()> {
    if !costs.is_empty() && depots > costs.len().isqrt() {
        let args = [Arg::Count(depots), Arg::Count(costs.len().isqrt())];
        return Err(Error::new(ErrorKind::BadSize, "{} depots don't fit a matrix of {} rows", args));
    }
    Ok(())
}

fn out_of_memory(_: std::collections::TryReserveError) -> Error {
    Error::new(ErrorKind::OutOfMemory, "out of memory", [])
}
