//! Errors that name their cause and place, and that are built without allocating.

use std::fmt::{self, Display, Formatter};

/// The result of a call that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A count or an array's length is wrong.
    BadSize,
    /// The number of dimensions is below 1, or does not suit the metric.
    BadDimension,
    /// A coordinate is not finite or is out of range.
    BadCoordinate,
    /// The capacity is not a positive number.
    BadCapacity,
    /// A demand is negative or not finite.
    BadDemand,
    /// One client needs more than a vehicle holds.
    DemandAboveCapacity,
    /// Epsilon is negative or NaN.
    BadEpsilon,
    /// The caller's tour is no permutation of the clients.
    BadTour,
    /// The caller's routes name an unknown client or depot, or repeat a client.
    BadRoutes,
    /// A matrix entry is negative or NaN.
    BadMatrix,
    /// An option or a rule has a value outside its range.
    BadValue,
    /// The request can't be honoured for this problem.
    Unsupported,
    /// The problem is past one of the documented limits.
    TooLarge,
    /// An allocation failed, or the memory limit was reached.
    OutOfMemory,
    /// It is proven that no routes meet the constraints.
    Infeasible,
    /// No routes that meet the constraints were found, though some may exist.
    NoneFound,
    /// A step ran out of budget. A solve never returns this: it falls back to a faster step.
    #[doc(hidden)]
    Interrupted,
    /// A fault in this library.
    Internal,
}

/// Why a call failed.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: Message,
}

const MEMORY_LIMIT: &str = "the solve needs {} bytes or more; the limit is {}";

impl Error {
    pub(crate) fn new<const N: usize>(kind: ErrorKind, template: &'static str, args: [Arg; N]) -> Self {
        Self { kind, message: Message::new(template, args) }
    }

    /// The same with other words.
    pub(crate) fn with_message(self, message: Message) -> Self {
        Self { message, ..self }
    }

    /// The caller's limit on memory was reached.
    pub(crate) fn memory_limit(needed: usize, limit: usize) -> Self {
        Self::new(ErrorKind::OutOfMemory, MEMORY_LIMIT, [Arg::Count(needed), Arg::Count(limit)])
    }

    /// Tells that from an allocation that failed.
    pub(crate) fn is_memory_limit(&self) -> bool {
        self.message.template == MEMORY_LIMIT
    }

    /// The cause.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The full text, with the argument, the index and the value.
    pub fn message(&self) -> &Message {
        &self.message
    }
}

/// Turns a step that ran out of budget into `None`, so that the caller can fall back.
pub(crate) fn unless_interrupted<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(error) if error.kind == ErrorKind::Interrupted => Ok(None),
        Err(error) => Err(error),
    }
}

/// A value in a message. Clients and depots stay apart from numbers, so that they can be shown by the user's ids.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Arg {
    Number(f64),
    Integer(i64),
    Count(usize),
    Text(&'static str),
    Client(usize),
    Depot(usize),
    /// A position in one of the caller's arrays or lists.
    Index(usize),
    VehicleType(usize),
    Dimension(usize),
    Skill(u32),
    Cargo(u32),
    /// A place in the caller's list of routes.
    Route(usize),
    /// A moment, as the caller counts time.
    Time(f64),
    Duration(f64),
    Distance(f64),
}

impl Arg {
    /// Its value, if it is an amount or a count.
    pub fn number(self) -> Option<f64> {
        match self {
            Self::Number(value) | Self::Time(value) | Self::Duration(value) | Self::Distance(value) => Some(value),
            Self::Count(count) => Some(count as f64),
            _ => None,
        }
    }

    /// The two arguments of "client 3" or "depot 0".
    pub fn node(node: usize, clients: usize) -> (Self, Self) {
        match node.checked_sub(clients) {
            None => (Self::Text("client"), Self::Client(node)),
            Some(depot) => (Self::Text("depot"), Self::Depot(depot)),
        }
    }
}

/// How a message refers to clients, depots and positions, each given here from 0.
pub trait Names {
    /// Writes a position in an array or in a list of routes.
    fn index(&self, index: usize, f: &mut Formatter<'_>) -> fmt::Result;

    /// Writes a client's id.
    fn client(&self, client: usize, f: &mut Formatter<'_>) -> fmt::Result {
        self.index(client, f)
    }

    /// Writes a depot's id.
    fn depot(&self, depot: usize, f: &mut Formatter<'_>) -> fmt::Result {
        self.index(depot, f)
    }

    /// Writes a vehicle type's name.
    fn vehicle_type(&self, vehicle_type: usize, f: &mut Formatter<'_>) -> fmt::Result {
        self.index(vehicle_type, f)
    }

    /// Writes the name of a dimension of the load.
    fn dimension(&self, dimension: usize, f: &mut Formatter<'_>) -> fmt::Result {
        self.index(dimension, f)
    }

    /// Writes a skill's name.
    fn skill(&self, skill: u32, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{skill}")
    }

    /// Writes the name of a kind of cargo.
    fn cargo(&self, cargo: u32, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{cargo}")
    }

    /// Writes the subject of a sentence about one of the routes, such as "route 3" or its vehicle's name.
    fn route(&self, route: usize, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str("route ")?;
        self.index(route, f)
    }

    /// Writes a moment.
    fn time(&self, time: f64, f: &mut Formatter<'_>) -> fmt::Result {
        write_number(time, f)
    }

    /// Writes a length of time.
    fn duration(&self, duration: f64, f: &mut Formatter<'_>) -> fmt::Result {
        write_number(duration, f)
    }

    /// Writes a distance.
    fn distance(&self, distance: f64, f: &mut Formatter<'_>) -> fmt::Result {
        write_number(distance, f)
    }
}

/// Names everything by its index, counted from the given number.
#[derive(Clone, Copy, Debug)]
pub struct IndexBase(pub usize);

impl Names for IndexBase {
    fn index(&self, index: usize, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}", index.saturating_add(self.0))
    }
}

const MOST_ARGS: usize = 6;

/// A sentence about a problem. It displays with indices from 0; [`Message::with_names`] uses the user's ids.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Message {
    template: &'static str,
    args: [Option<Arg>; MOST_ARGS],
    /// Words after it that say what to do.
    advice: Option<&'static &'static str>,
}

impl Message {
    /// Each `{}` in the template takes the next argument.
    pub(crate) fn new<const N: usize>(template: &'static str, args: [Arg; N]) -> Self {
        const { assert!(N <= MOST_ARGS) };
        debug_assert_eq!(template.matches("{}").count(), N);
        Self { template, args: std::array::from_fn(|i| args.get(i).copied()), advice: None }
    }

    /// Advice that it has already stays, as that is nearer the cause.
    pub(crate) fn with_advice(self, advice: &'static &'static str) -> Self {
        Self { advice: self.advice.or(Some(advice)), ..self }
    }

    pub(crate) fn with_advice_of(self, other: Self) -> Self {
        Self { advice: other.advice, ..self }
    }

    pub(crate) fn map_args(self, change: impl Fn(Arg) -> Arg) -> Self {
        Self { args: self.args.map(|arg| arg.map(&change)), ..self }
    }

    pub(crate) fn args(&self) -> impl Iterator<Item = Arg> + Clone + use<> {
        self.args.into_iter().flatten()
    }

    /// The first client that it names.
    pub fn client(&self) -> Option<usize> {
        self.args().find_map(|arg| if let Arg::Client(client) = arg { Some(client) } else { None })
    }

    /// The sentence, with clients and depots as `names` writes them.
    pub fn with_names<'a>(&'a self, names: &'a dyn Names) -> impl Display + 'a {
        Named(self, names)
    }
}

impl Display for Message {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Named(self, &IndexBase(0)).fmt(f)
    }
}

struct Named<'a>(&'a Message, &'a dyn Names);

impl Display for Named<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Named(message, names) = self;
        let mut args = message.args.iter().flatten();
        for piece in message.template.split("{}") {
            f.write_str(piece)?;
            match args.next() {
                Some(&Arg::Number(value)) => write_number(value, f)?,
                Some(Arg::Integer(value)) => write!(f, "{value}")?,
                Some(Arg::Count(value)) => write!(f, "{value}")?,
                Some(Arg::Text(text)) => f.write_str(text)?,
                Some(&Arg::Client(client)) => names.client(client, f)?,
                Some(&Arg::Depot(depot)) => names.depot(depot, f)?,
                Some(&Arg::Index(index)) => names.index(index, f)?,
                Some(&Arg::VehicleType(vehicle_type)) => names.vehicle_type(vehicle_type, f)?,
                Some(&Arg::Dimension(dimension)) => names.dimension(dimension, f)?,
                Some(&Arg::Skill(skill)) => names.skill(skill, f)?,
                Some(&Arg::Cargo(cargo)) => names.cargo(cargo, f)?,
                Some(&Arg::Route(route)) => names.route(route, f)?,
                Some(&Arg::Time(time)) => names.time(time, f)?,
                Some(&Arg::Duration(duration)) => names.duration(duration, f)?,
                Some(&Arg::Distance(distance)) => names.distance(distance, f)?,
                None => {}
            }
        }
        message.advice.map_or(Ok(()), |advice| write!(f, "; {advice}"))
    }
}

/// Twelve digits show any breach of the tolerance, and hide the noise of summing.
fn write_number(value: f64, f: &mut Formatter<'_>) -> fmt::Result {
    if !value.is_finite() || (value.fract() == 0.0 && value.abs() < 1e16) {
        write!(f, "{value}")
    } else if (1e-6..1e12).contains(&value.abs()) {
        let scale = libm::exp10(11.0 - libm::floor(libm::log10(value.abs())));
        write!(f, "{}", libm::round(value * scale) / scale)
    } else {
        write!(f, "{value:e}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_message_shows_clients_in_the_callers_base() {
        let message = Message::new("client {} needs {} of {}", [Arg::Client(4), Arg::Number(0.1 + 0.2), Arg::Count(7)]);
        assert_eq!(message.to_string(), "client 4 needs 0.3 of 7");
        assert_eq!(message.with_names(&IndexBase(1)).to_string(), "client 5 needs 0.3 of 7");
    }

    #[test]
    fn extreme_numbers_stay_short() {
        let shown = |value| Message::new("{}", [Arg::Number(value)]).to_string();
        assert_eq!([1e300, -2e-200, f64::NAN, 5e9].map(shown), ["1e300", "-2e-200", "NaN", "5000000000"]);
    }
}
