//! The stops of a day that goes wrong, which a derived problem has as further clients.

/// What happens at such a stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    /// A vehicle is at its given place.
    Position,
    /// A vehicle that is out of service gives up an order's goods.
    Handover,
    /// Another takes them. It is the client after the handover.
    Collection,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct StandIn {
    pub part: Part,
    /// The client whose goods change vehicles.
    pub client: u32,
    /// Whether those were collected from it and are bound for a depot, rather than for it.
    pub is_return: bool,
    /// The type and the number of the vehicle at whose place it is.
    pub vehicle: [u32; 2],
    /// The node at which that vehicle stopped last, which is its place if no other is given.
    pub node: u32,
    /// The collection at which it stopped after that node, if any.
    pub last_collection: Option<usize>,
    /// When the goods came on board, and when they were given up. They are infinite and 0 if the routes have no times.
    pub boarded: f64,
    pub time: f64,
}
