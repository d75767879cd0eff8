//! Routes to and from C's three arrays.

use super::fault::{Fallible, Fault};
use super::kept::KeptPlan;
use super::keys::TOURCUT_NO_INDEX;
use super::pointers::{Output, input, limited};
use super::status::TOURCUT_BAD_ROUTES;
use crate::error::Arg;
use crate::{Routes, limits};

/// The caller's routes, as C passes them.
#[derive(Clone, Copy)]
pub(super) struct RoutesIn {
    pub n_routes: i32,
    pub order_length: i32,
    pub order: *const i32,
    pub route_start: *const i32,
    pub route_depots: *const i32,
}

impl RoutesIn {
    /// Converts them into `out`. The arrays must have the stated lengths.
    pub unsafe fn read(self, base: i32, out: &mut KeptPlan) -> Fallible<()> {
        let count = limited(self.n_routes, "n_routes", limits::CLIENTS, "routes")?;
        let stops = limited(self.order_length, "order_length", limits::CLIENTS, "stops")?;
        let depots_implied = self.route_depots.is_null() && count > 0;
        // SAFETY: the caller vouches for the lengths.
        let (order, starts, depots) = unsafe {
            (
                input(self.order, stops, "order")?,
                input(self.route_start, if count + stops == 0 { 0 } else { count + 1 }, "route_start")?,
                input(self.route_depots, if depots_implied { 0 } else { 2 * count }, "route_depots")?,
            )
        };
        check_starts("route_start", starts, self.order_length, base)?;
        check_indices("order", order, |_, client| client >= base)?;
        check_indices("route_depots", depots, |i, depot| depot >= base || (i % 2 == 1 && depot == TOURCUT_NO_INDEX))?;

        let index = |value: i32| (value - base) as u32;
        out.clear();
        out.implies_depots = depots_implied;
        for (route, span) in starts.windows(2).enumerate() {
            let [start, end] = *depots.as_chunks().0.get(route).unwrap_or(&[base; 2]);
            let clients = order[index(span[0]) as usize..index(span[1]) as usize].iter().map(|&client| index(client));
            out.routes.push(index(start), (end != TOURCUT_NO_INDEX).then(|| index(end)), clients)?;
        }
        Ok(())
    }
}

pub(super) fn check_starts(name: &'static str, starts: &[i32], order_length: i32, base: i32) -> Fallible<()> {
    let end = order_length + base;
    let in_step = |i: usize| {
        let first_or_rising = if i == 0 { starts[0] == base } else { starts[i] >= starts[i - 1] };
        first_or_rising && if i + 1 == starts.len() { starts[i] == end } else { starts[i] <= end }
    };
    let Some(i) = (0..starts.len()).find(|&i| !in_step(i)) else { return Ok(()) };
    let args =
        [Arg::Index(i), Arg::Text(name), Arg::Integer(starts[i].into()), Arg::Index(0), Arg::Integer(end.into())];
    Err(Fault::new(TOURCUT_BAD_ROUTES, "entry {} of {} is {}; the entries must rise from {} to {}", args))
}

pub(super) fn check_indices<T: Copy + Into<i64>>(
    name: &'static str,
    values: &[T],
    valid: impl Fn(usize, T) -> bool,
) -> Fallible<()> {
    let Some(i) = (0..values.len()).find(|&i| !valid(i, values[i])) else { return Ok(()) };
    let args = [Arg::Index(i), Arg::Text(name), Arg::Integer(values[i].into()), Arg::Index(0)];
    Err(Fault::new(TOURCUT_BAD_ROUTES, "entry {} of {} is {}; indices start at {}", args))
}

/// Checked room for routes.
pub(super) struct RoutesOut {
    pub order: Output<i32>,
    pub route_start: Output<i32>,
    pub route_depots: Option<Output<i32>>,
    pub n_routes: Output<i32>,
}

impl RoutesOut {
    pub fn write(self, routes: &Routes<'_>, base: i32) {
        let index = |value: u32| value as i32 + base;
        self.order.fill(routes.order().iter().map(|&client| index(client)));
        let ends = routes.iter().scan(base, |end, route| {
            *end += route.clients.len() as i32;
            Some(*end)
        });
        self.route_start.fill([base].into_iter().chain(ends));
        if let Some(depots) = self.route_depots {
            let end = |depot: Option<u32>| depot.map_or(TOURCUT_NO_INDEX, index);
            depots.fill(routes.iter().flat_map(|route| [end(route.start()), end(route.end_depot)]));
        }
        self.n_routes.set(routes.len() as i32);
    }
}
