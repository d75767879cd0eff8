//! A list of routes in flat arrays.

use crate::error::Result;
use crate::workspace::{Buf, Workspace};

/// One vehicle's trip. Clients and depots are each numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Route<'a> {
    /// The depot that it leaves.
    pub start_depot: u32,
    /// The depot where it ends; `None` for an open route.
    pub end_depot: Option<u32>,
    /// The clients, in the order visited.
    pub clients: &'a [u32],
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Head {
    /// One past the route's last place in the order.
    end: u32,
    start_depot: u32,
    end_depot: Option<u32>,
}

/// A list of routes. Any that a caller builds or receives is a `Routes<'static>`.
///
/// ```
/// let mut routes = tourcut::Routes::new();
/// routes.push(0, Some(0), [2, 0])?;
/// routes.push(0, Some(0), [1])?;
/// assert_eq!(routes.order(), [2, 0, 1]);
/// assert_eq!(routes.route(1).clients, [1]);
/// # Ok::<(), tourcut::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Routes<'w> {
    order: Buf<'w, u32>,
    heads: Buf<'w, Head>,
}

impl<'w> Routes<'w> {
    /// No routes.
    pub fn new() -> Self {
        Self::default()
    }

    /// No routes yet, with room for this many clients and routes. It grows if there are more.
    pub(crate) fn with_capacity(clients: usize, routes: usize, workspace: &'w Workspace) -> Result<Self> {
        Ok(Self { order: workspace.with_capacity(clients)?, heads: workspace.with_capacity(routes)? })
    }

    /// Appends a route. It fails only for lack of memory, and then changes nothing.
    pub fn push(
        &mut self,
        start_depot: u32,
        end_depot: Option<u32>,
        clients: impl IntoIterator<Item = u32>,
    ) -> Result<()> {
        self.heads.reserve(1)?;
        let start = self.order.len();
        let pushed = clients.into_iter().try_for_each(|client| self.order.try_push(client));
        pushed.inspect_err(|_| self.order.truncate(start))?;
        self.heads.push(Head { end: self.order.len() as u32, start_depot, end_depot });
        Ok(())
    }

    /// Appends all of `other`'s routes.
    pub(crate) fn append(&mut self, other: &Routes<'_>) -> Result<()> {
        self.order.reserve(other.order.len())?;
        self.heads.reserve(other.len())?;
        let offset = self.order.len() as u32;
        self.order.extend_from_slice(&other.order);
        self.heads.extend(other.heads.iter().map(|head| Head { end: head.end + offset, ..*head }));
        Ok(())
    }

    /// Becomes a copy of `other`, or stays as it is if there is no memory.
    pub(crate) fn assign(&mut self, other: &Routes<'_>) -> Result<()> {
        self.heads.ensure(other.len())?;
        self.order.assign(&other.order)?;
        self.heads.assign(&other.heads)
    }

    /// Removes every route, and keeps the memory.
    pub fn clear(&mut self) {
        self.order.clear();
        self.heads.clear();
    }

    /// The number of routes.
    pub fn len(&self) -> usize {
        self.heads.len()
    }

    /// Whether there are no routes.
    pub fn is_empty(&self) -> bool {
        self.heads.is_empty()
    }

    /// The clients of all the routes, one route after another.
    pub fn order(&self) -> &[u32] {
        &self.order
    }

    /// The route at `index`, which must be below [`Self::len`].
    #[inline]
    pub fn route(&self, index: usize) -> Route<'_> {
        let start = if index == 0 { 0 } else { self.heads[index - 1].end };
        let Head { end, start_depot, end_depot } = self.heads[index];
        Route { start_depot, end_depot, clients: &self.order[start as usize..end as usize] }
    }

    /// The routes in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Route<'_>> + Clone {
        (0..self.len()).map(|index| self.route(index))
    }
}
