//! The settings of a problem that are single values.

use crate::geometry::Rounding;

/// Where a route ends.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum RouteEnds {
    /// At the depot that it left.
    #[default]
    Own,
    /// At any depot.
    Any,
    /// At its last client.
    Open,
}

/// How coordinates give distances.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// The straight line.
    #[default]
    Euclidean,
    /// Kilometres over a sphere of radius 6371.0088. A point is a latitude and a longitude, in degrees.
    GreatCircle,
    /// The sum of the differences along the axes.
    Manhattan,
    /// The largest difference along an axis.
    Maximum,
    /// TSPLIB's `ATT`: the straight line over the root of 10, rounded up.
    Att,
    /// TSPLIB's `GEO`: whole kilometres. A point is a latitude and a longitude, as degrees.minutes.
    Geo,
}

/// What the search evens out between the routes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Balance {
    /// Nothing.
    #[default]
    None,
    /// The time from leaving to returning.
    Duration,
    /// The number of clients.
    Stops,
}

/// What routes must obey, and how they are priced. By default nothing is limited.
///
/// Where a problem has vehicle types, these are the values for what their arrays leave unset.
///
/// Later releases add fields, so end a literal with `..Rules::default()`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rules {
    /// What a vehicle holds. Without demands, this is the paper's q: the most clients on a route.
    pub capacity: f64,
    /// Where a route ends.
    pub route_ends: RouteEnds,
    /// How coordinates give distances.
    pub metric: Metric,
    /// How those distances are rounded.
    pub rounding: Rounding,
    /// The most routes in all.
    pub vehicles: Option<usize>,
    /// Added to the cost for each route.
    pub fixed_cost: f64,
    /// The longest that a route may take: travel, service and waiting.
    pub max_duration: f64,
    /// The most clients on a route.
    pub max_stops: Option<usize>,
    /// Distance for each unit of time. It must stay 1 where there is a duration matrix.
    pub speed: f64,
    /// Whether a plan may leave out what it can't serve. Plans then rank by the priority served, the stops served,
    /// and the cost.
    pub allow_unserved: bool,
    /// Whether a trip must make at least one delivery, and all its deliveries before any pickup.
    pub backhauls: bool,
    /// Whether every route takes all its breaks. Otherwise it owes none whose windows all lie outside its hours.
    pub breaks_always_owed: bool,
}

impl Default for Rules {
    fn default() -> Self {
        Self {
            capacity: f64::INFINITY,
            route_ends: RouteEnds::Own,
            metric: Metric::Euclidean,
            rounding: Rounding::None,
            vehicles: None,
            fixed_cost: 0.0,
            max_duration: f64::INFINITY,
            max_stops: None,
            speed: 1.0,
            allow_unserved: false,
            backhauls: false,
            breaks_always_owed: false,
        }
    }
}
