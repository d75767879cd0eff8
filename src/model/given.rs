//! Checks that the caller's tour and routes name the problem's own clients and depots.

use super::instance::Instance;
use super::routes::Routes;
use crate::error::{Arg, Error, ErrorKind, Result};
use crate::workspace::Workspace;

impl Instance<'_> {
    /// Refuses the caller's routes if they name a client or a depot that does not exist.
    pub fn require_known(&self, routes: &Routes<'_>) -> Result<()> {
        for (index, route) in routes.iter().enumerate() {
            let depots = [Some(route.start_depot), route.end_depot].into_iter().flatten();
            let named = depots.map(|depot| ("depot", depot, self.depots));
            let mut named = named.chain(route.clients.iter().map(|&client| ("client", client, self.clients)));
            if let Some((role, number, count)) = named.find(|&(_, number, count)| number as usize >= count) {
                let args = [Arg::Index(index), Arg::Text(role), Arg::Index(number as usize), Arg::Count(count)];
                return Err(Error::new(ErrorKind::BadRoutes, "route {} names the unknown {} {}; there are {}", args));
            }
        }
        Ok(())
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
