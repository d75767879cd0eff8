//! The paper's two methods, each in one call.

use super::fault::{Fallible, Fault};
use super::guard::{guard_status, provoke_panic};
use super::keys::{TOURCUT_OPTION_EPSILON, TOURCUT_OPTION_ROUTE_ENDS};
use super::options::entry;
use super::pointers::{Output, input};
use super::problem::Points;
use super::routes::RoutesOut;
use super::status::*;
use crate::budget::Budget;
use crate::citp::{self, Settings};
use crate::model::{Instance, Job};
use crate::table::Value;
use crate::workspace::Workspace;
use crate::{BoundKind, Method, Options, Problem, Solver};

fn with_capacity(q: i32) -> Fallible<Problem<'static>> {
    provoke_panic(q);
    if q < 1 {
        return Err(Fault::new(TOURCUT_BAD_CAPACITY, "q is below 1", []));
    }
    let mut problem = Problem::new();
    problem.rules.capacity = q.into();
    Ok(problem)
}

/// Iterated tour partitioning: cuts a tour of the clients into routes of q, at the best of its n rotations.
///
/// Distances are Euclidean and not rounded. Every route starts and ends at the depot.
///
///   dim          coordinates of a point, 1 or more
///   n, clients   the clients: n * dim doubles
///   depot        dim doubles
///   q            the most clients on a route, 1 or more
///   tour         n client indices with each client once, or NULL to build a tour
///   order        out, room for n: the clients, route after route; it may be the same array as `tour`
///   route_start  out, room for n + 1, of which n_routes + 1 are written
///   n_routes     out: the number of routes
///   cost         out: their total length
///
/// Returns TOURCUT_OK, or one of TOURCUT_NULL_POINTER, TOURCUT_MISALIGNED, TOURCUT_BAD_SIZE, TOURCUT_BAD_DIMENSION,
/// TOURCUT_BAD_COORDINATE, TOURCUT_BAD_CAPACITY, TOURCUT_BAD_TOUR, TOURCUT_TOO_LARGE and TOURCUT_OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_itp(
    dim: i32,
    n: i32,
    clients: *const f64,
    depot: *const f64,
    q: i32,
    tour: *const i32,
    order: *mut i32,
    route_start: *mut i32,
    n_routes: *mut i32,
    cost: *mut f64,
) -> i32 {
    // SAFETY: the export's contract. The tour is last read before `order` is written.
    guard_status(|| unsafe {
        let points = Points::read(dim, n, clients, 1, depot)?;
        let n = n as usize;
        let mut problem = with_capacity(q)?;
        // A negative entry reads as one past every client, which is refused.
        let tour = if tour.is_null() { None } else { Some(input(tour.cast::<u32>(), n, "tour")?) };
        let routes = RoutesOut {
            order: Output::array(order, n, "order")?,
            route_start: Output::array(route_start, n + 1, "route_start")?,
            route_depots: None,
            n_routes: Output::one(n_routes, "n_routes")?,
        };
        let cost = Output::one(cost, "cost")?;
        points.copy_into(&mut problem)?;

        // A solver would check the routes, copy them, and keep memory for a next call, none of which is needed here.
        let workspace = Workspace::default();
        let instance = Instance::new(&problem, &workspace)?;
        tour.map_or(Ok(()), |tour| instance.require_permutation(tour, &workspace))?;
        let job = Job::new(&instance, &workspace)?;
        let settings = Settings { recipe: Options::default().recipe(), tour, epsilon: 0.0, outer: None, bound: false };
        let outcome = citp::itp(&job, &settings, Budget::UNLIMITED)?;
        routes.write(&outcome.routes, 0);
        cost.set(instance.cost(&outcome.routes));
        Ok(TOURCUT_OK)
    })
}

/// The combined scheme: cuts a tour into routes by the optimal split, and proves a lower bound on the cost of any
/// routes.
///
/// It routes the outermost clients exactly only where that could prove epsilon, and only up to about 20 of them, so on
/// most larger problems it routes none so. With an epsilon of 0, a problem of up to about 20 clients is solved to
/// optimality. To reach any epsilon, use a solver with TOURCUT_METHOD_EXACT. Distances are Euclidean and not rounded.
///
///   dim           coordinates of a point, 1 or more
///   n, clients    the clients: n * dim doubles
///   m, depots     the depots, 1 or more: m * dim doubles
///   q             the most clients on a route, 1 or more
///   epsilon       the proof to aim for, 0 or more: cost <= (1 + epsilon) * lower_bound
///   route_ends    TOURCUT_ROUTE_ENDS_OWN, TOURCUT_ROUTE_ENDS_ANY or TOURCUT_ROUTE_ENDS_OPEN
///   order         out, room for n: the clients, route after route
///   route_start   out, room for n + 1, of which n_routes + 1 are written
///   route_depots  out, room for 2n, of which 2 * n_routes are written
///   n_routes      out: the number of routes
///   cost          out: their total length
///   lower_bound   out: no routes cost less than this
///
/// Returns TOURCUT_OK if epsilon is proven, and TOURCUT_NOT_CERTIFIED, with all outputs just as valid, if it is not.
/// The errors are TOURCUT_NULL_POINTER, TOURCUT_MISALIGNED, TOURCUT_BAD_SIZE, TOURCUT_BAD_DIMENSION,
/// TOURCUT_BAD_COORDINATE, TOURCUT_BAD_CAPACITY, TOURCUT_BAD_EPSILON, TOURCUT_BAD_VALUE (for route_ends),
/// TOURCUT_TOO_LARGE and TOURCUT_OUT_OF_MEMORY.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tourcut_citp(
    dim: i32,
    n: i32,
    clients: *const f64,
    m: i32,
    depots: *const f64,
    q: i32,
    epsilon: f64,
    route_ends: i32,
    order: *mut i32,
    route_start: *mut i32,
    route_depots: *mut i32,
    n_routes: *mut i32,
    cost: *mut f64,
    lower_bound: *mut f64,
) -> i32 {
    // SAFETY: the export's contract.
    guard_status(|| unsafe {
        let points = Points::read(dim, n, clients, m, depots)?;
        let n = n as usize;
        let mut problem = with_capacity(q)?;
        let mut options = Options { method: Method::Citp, bound: Some(BoundKind::Fast), ..Options::default() };
        entry(TOURCUT_OPTION_EPSILON)?.set(&mut problem.rules, &mut options, Value::Real(epsilon))?;
        entry(TOURCUT_OPTION_ROUTE_ENDS)?.set(&mut problem.rules, &mut options, Value::Int(route_ends.into()))?;
        let routes = RoutesOut {
            order: Output::array(order, n, "order")?,
            route_start: Output::array(route_start, n + 1, "route_start")?,
            route_depots: Some(Output::array(route_depots, 2 * n, "route_depots")?),
            n_routes: Output::one(n_routes, "n_routes")?,
        };
        let (cost, lower_bound) = (Output::one(cost, "cost")?, Output::one(lower_bound, "lower_bound")?);
        points.copy_into(&mut problem)?;

        let mut solver = Solver::new();
        let solution = solver.solve(&problem, &options)?;
        routes.write(&solution.routes, 0);
        cost.set(solution.cost);
        lower_bound.set(solution.lower_bound.unwrap_or(0.0));
        Ok(if solution.certified { TOURCUT_OK } else { TOURCUT_NOT_CERTIFIED })
    })
}
