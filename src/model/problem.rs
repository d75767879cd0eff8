//! A problem as the caller states it.

use super::limits::{self, MAGNITUDE};
use super::matrix::StoredMatrix;
use super::rules::Rules;
use crate::error::{Arg, Error, ErrorKind, Result};
use crate::workspace::Buf;

/// Clients, depots, the costs between them, and the rules that routes must obey.
///
/// Each setter checks its own values and changes nothing if it fails. What it sets stays until it is set again, and
/// an empty slice unsets it. Setters may come in any order: a solve checks that they agree.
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
    matrix_depots: usize,
    pub(super) durations: StoredMatrix<'a>,
    pub(super) demands: Buf<'static, f64>,
    pub(super) service_times: Buf<'static, f64>,
    pub(super) depot_vehicles: Buf<'static, u32>,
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
        (self.dim, self.point_depots, self.matrix_depots) = (0, 0, 0);
        self.coords.clear();
        self.costs.clear();
        self.durations.clear();
        self.demands.clear();
        self.service_times.clear();
        self.depot_vehicles.clear();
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
        self.matrix_depots = depots;
        Ok(())
    }

    /// As [`Self::set_matrix`], without the copy.
    pub fn lend_matrix(&mut self, depots: usize, costs: &'a [f64]) -> Result<()> {
        check_matrix_depots(depots, costs)?;
        self.costs.lend("cost matrix", costs)?;
        self.matrix_depots = depots;
        Ok(())
    }

    /// Copies a matrix of travel times, laid out as for [`Self::set_matrix`]. Without one, time is cost over speed.
    pub fn set_duration_matrix(&mut self, durations: &[f64]) -> Result<()> {
        self.durations.set("duration matrix", durations)
    }

    /// As [`Self::set_duration_matrix`], without the copy.
    pub fn lend_duration_matrix(&mut self, durations: &'a [f64]) -> Result<()> {
        self.durations.lend("duration matrix", durations)
    }

    /// Sets each client's demand. Without demands, each client counts 1.
    pub fn set_demands(&mut self, demands: &[f64]) -> Result<()> {
        check_amounts(demands, ErrorKind::BadDemand, "demand")?;
        self.demands.assign(demands)
    }

    /// Sets the time spent at each client. It counts toward a route's duration, not its cost.
    pub fn set_service_times(&mut self, times: &[f64]) -> Result<()> {
        check_amounts(times, ErrorKind::BadValue, "service time")?;
        self.service_times.assign(times)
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
        match self.costs.size() {
            0 => self.point_count() - self.point_depots,
            size => size - self.matrix_depots,
        }
    }

    /// The number of depots.
    pub fn depots(&self) -> usize {
        if self.has_matrix() { self.matrix_depots } else { self.point_depots }
    }

    /// Whether the costs come from a matrix.
    pub fn has_matrix(&self) -> bool {
        self.costs.size() > 0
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
        &self.demands
    }

    /// The service times; empty if there are none.
    pub fn service_times(&self) -> &[f64] {
        &self.service_times
    }

    /// The vehicles at each depot; empty if they are not limited.
    pub fn depot_vehicles(&self) -> &[u32] {
        &self.depot_vehicles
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
    let Some(i) = coords.iter().position(|x| x.is_nan() || x.abs() > MAGNITUDE) else { return Ok(()) };
    let text = "{} {} has {} as coordinate {}; it must be a number from -1e100 to 1e100";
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

fn check_amounts(amounts: &[f64], kind: ErrorKind, name: &'static str) -> Result<()> {
    let Some(i) = amounts.iter().position(|amount| !(0.0..=MAGNITUDE).contains(amount)) else { return Ok(()) };
    let args = [Arg::Client(i), Arg::Text(name), Arg::Number(amounts[i])];
    Err(Error::new(kind, "client {} has the {} {}; it must be a number from 0 to 1e100", args))
}
