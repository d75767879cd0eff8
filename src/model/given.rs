//! Checks that the caller's tour and routes name the problem's own clients and depots.

use super::instance::Instance;
use super::limits::MAGNITUDE;
use super::routes::{Halt, HaltKind, Route, Routes};
use crate::error::{Arg, Error, ErrorKind, Result};
use crate::workspace::Workspace;

impl Instance<'_> {
    /// Refuses the caller's routes if they name a client, a depot or a vehicle type that does not exist, or if their
    /// halts, times and locks don't fit their clients.
    pub fn require_known(&self, routes: &Routes<'_>) -> Result<()> {
        let types = self.rich.as_ref().map_or(1, |rich| rich.fleet.types);
        for (index, route) in routes.iter().enumerate() {
            let start = if self.rich.is_some() { route.start() } else { Some(route.start_depot) };
            let reload = |halt: &Halt| if let HaltKind::Reload(depot) = halt.kind { Some(depot) } else { None };
            let depots = [start, route.end_depot].into_iter().flatten().chain(route.halts.iter().filter_map(reload));
            let named =
                depots.map(|depot| ("depot", depot, self.depots)).chain([("vehicle type", route.vehicle_type, types)]);
            let transfer = |halt: &Halt| if let HaltKind::Transfer(client) = halt.kind { Some(client) } else { None };
            let clients = route.clients.iter().copied().chain(route.halts.iter().filter_map(transfer));
            let mut named = named.chain(clients.map(|client| ("client", client, self.clients)));
            if let Some((role, number, count)) = named.find(|&(_, number, count)| number as usize >= count) {
                let args = [Arg::Index(index), Arg::Text(role), Arg::Index(number as usize), Arg::Count(count)];
                return Err(Error::new(ErrorKind::BadRoutes, "route {} names the unknown {} {}; there are {}", args));
            }
            self.require_fitting(Arg::Index(index), route)?;
        }
        Ok(())
    }

    fn require_fitting(&self, name: Arg, route: Route<'_>) -> Result<()> {
        let (clients, halts, times) = (route.clients.len(), route.halts, route.times);
        let refuse = |text, value| Err(Error::new(ErrorKind::BadRoutes, text, [name, value]));
        let positions = halts.iter().map(|halt| halt.position as usize);
        if halts.iter().any(|halt| !halt.kind.is_report()) && self.rich.is_none() {
            refuse("route {} has {} reloads or breaks, but the problem has none", Arg::Count(halts.len()))
        } else if !positions.chain([clients]).is_sorted() {
            refuse("route {} has halts that are out of order, or past its {} clients", Arg::Count(clients))
        } else if !times.is_empty() && !(1..=2).any(|ends| times.len() == ends + clients + halts.len()) {
            refuse(
                "route {} needs {} times: its departure, and one for each stop; that of its end may follow",
                Arg::Count(1 + clients + halts.len()),
            )
        } else if let Some(&time) = times.iter().find(|time| !(0.0..=MAGNITUDE).contains(*time)) {
            refuse("route {} has the time {}; it must be a number from 0 to 1e100", Arg::Number(time))
        } else if route.locked as usize > clients {
            refuse("route {} locks more than its {} clients", Arg::Count(clients))
        } else {
            Ok(())
        }
    }

    /// As [`Self::require_known`], and refuses a client that comes twice.
    pub fn require_distinct(&self, routes: &Routes<'_>, workspace: &Workspace) -> Result<()> {
        self.require_known(routes)?;
        let mut visitor = workspace.filled(self.clients, None)?;
        for (index, route) in routes.iter().enumerate() {
            for &client in route.clients {
                if let Some(earlier) = visitor[client as usize].replace(index as u32) {
                    let args = [Arg::Index(index), Arg::Client(client as usize), Arg::Index(earlier as usize)];
                    return Err(Error::new(
                        ErrorKind::BadRoutes,
                        "route {} repeats client {}, which is on route {}",
                        args,
                    ));
                }
            }
        }
        Ok(())
    }

    /// Refuses a tour that does not hold each client once.
    pub fn require_permutation(&self, tour: &[u32], workspace: &Workspace) -> Result<()> {
        let clients = self.clients;
        if tour.len() != clients {
            let args = [Arg::Count(tour.len()), Arg::Count(clients)];
            return Err(Error::new(ErrorKind::BadTour, "the tour has {} entries for {} clients", args));
        }
        let mut seen = workspace.filled(clients.div_ceil(64), 0u64)?;
        for (position, &client) in tour.iter().enumerate() {
            let (client, bit) = (client as usize, 1 << (client % 64));
            if client >= clients || seen[client / 64] & bit != 0 {
                let fault = if client >= clients { "is no client" } else { "came before" };
                let args = [Arg::Index(position), Arg::Index(client), Arg::Text(fault)];
                return Err(Error::new(ErrorKind::BadTour, "entry {} of the tour is {}, which {}", args));
            }
            seen[client / 64] |= bit;
        }
        Ok(())
    }
}
