//! The keys and the named values of what a caller sets. `array_keys.rs` has the rest of the arrays.
//!
//! All keys share one range of numbers, so that a key given to the wrong function is refused. Those up to 200 are the
//! option table's, and a test holds the two together.

/// Option, int: how routes are found, as a TOURCUT_METHOD_ value. The default is TOURCUT_METHOD_SEARCH.
pub const TOURCUT_OPTION_METHOD: i32 = 1;
/// Option, int: the tour that is cut into routes, as a TOURCUT_TOUR_ value. The default is TOURCUT_TOUR_GREEDY.
pub const TOURCUT_OPTION_TOUR: i32 = 2;
/// Option, double, 0 or more: keep improving the tour until it is proven within 1 + this of the shortest, or time runs
/// out. Unset by default.
pub const TOURCUT_OPTION_TOUR_EPSILON: i32 = 3;
/// Option, double, 0 or more: stop once the cost is proven within 1 + this of optimal. The default is 0, which means as
/// good as can be had. Once it is set, a solve that does not prove it returns TOURCUT_NOT_CERTIFIED.
pub const TOURCUT_OPTION_EPSILON: i32 = 4;
/// Option, int: how hard to work on the lower bound, as a TOURCUT_BOUND_ value. Unset by default: it is then fast, and
/// strong where that is needed or costs little.
pub const TOURCUT_OPTION_BOUND: i32 = 5;
/// Option, int, 0 or more: how many of the farthest clients CITP routes exactly. Unset by default: the certificate then
/// decides.
pub const TOURCUT_OPTION_OUTER: i32 = 6;
/// Option, double, 0 or more: wall-clock seconds from the call, set-up and bound included. Unset by default.
pub const TOURCUT_OPTION_TIME_LIMIT: i32 = 7;
/// Option, int, 0 or more: steps of the search, over all threads. Unset by default. With no limit of either kind, the
/// problem's size decides.
pub const TOURCUT_OPTION_ITERATIONS: i32 = 8;
/// Option, int, 0 or more: starts the random numbers. The default is 0.
pub const TOURCUT_OPTION_SEED: i32 = 9;
/// Option, int, 1 to 256: threads of the search, the calling one included. The default is 1, and the paper's
/// methods take no more.
pub const TOURCUT_OPTION_THREADS: i32 = 10;
/// Option, int, 1 or more: the most bytes of working memory, beside the problem and the result. Unset by default.
pub const TOURCUT_OPTION_MEMORY_LIMIT: i32 = 11;
/// Option, int, 0 or 1: keep the routes good whenever the search is stopped, at some cost to those at its end. The
/// default is 0.
pub const TOURCUT_OPTION_ANYTIME: i32 = 12;
/// Option, double, 0 to 1e100: the time of day. What the routes to start from began before it keeps its vehicle, its
/// order and its times, goods on board stay there, and nothing else starts before it. Unset by default.
pub const TOURCUT_OPTION_NOW: i32 = 13;
/// Option, double, 0 to 1e100: what must be saved to move an order off its vehicle in the routes to start from. It is
/// no part of the cost. The default is 0.
pub const TOURCUT_OPTION_MOVE_COST: i32 = 14;
/// Option, int: what the search evens out between the routes, as a TOURCUT_BALANCE_ value. The default is
/// TOURCUT_BALANCE_NONE.
pub const TOURCUT_OPTION_BALANCE: i32 = 15;
/// Option, double, 1e-100 to 1e100: what a unit of imbalance counts, as a multiple of what such a unit costs in the
/// plan. It is no part of the cost. The default is 1.
pub const TOURCUT_OPTION_BALANCE_WEIGHT: i32 = 16;
/// Option, double, above 0: what a vehicle holds; without demands, the most clients on a route. The default is
/// infinite. Whole-number loads are compared with it exactly, and others with a relative tolerance of 1e-9.
pub const TOURCUT_OPTION_CAPACITY: i32 = 101;
/// Option, int: where a route ends, as a TOURCUT_ROUTE_ENDS_ value. The default is TOURCUT_ROUTE_ENDS_OWN.
pub const TOURCUT_OPTION_ROUTE_ENDS: i32 = 102;
/// Option, int: how coordinates give distances, as a TOURCUT_METRIC_ value. The default is TOURCUT_METRIC_EUCLIDEAN.
pub const TOURCUT_OPTION_METRIC: i32 = 103;
/// Option, int: how distances from coordinates are rounded, as a TOURCUT_ROUNDING_ value. The default is
/// TOURCUT_ROUNDING_NONE.
pub const TOURCUT_OPTION_ROUNDING: i32 = 104;
/// Option, int, 1 or more: the most routes in all. Vehicles may stay idle. Unset by default, for no limit.
pub const TOURCUT_OPTION_VEHICLES: i32 = 105;
/// Option, double, 0 to 1e100: added to the cost for each vehicle used. The default is 0.
pub const TOURCUT_OPTION_FIXED_COST: i32 = 106;
/// Option, double, above 0: the longest that a route may take, with travel, service and waiting, and a relative
/// tolerance of 1e-9. The default is infinite.
pub const TOURCUT_OPTION_MAX_DURATION: i32 = 107;
/// Option, int, 1 or more: the most clients on a route. Unset by default, for no limit.
pub const TOURCUT_OPTION_MAX_STOPS: i32 = 108;
/// Option, double, 1e-100 to 1e100: distance for each unit of time. The default is 1, as it must stay where there is a
/// duration matrix.
pub const TOURCUT_OPTION_SPEED: i32 = 109;
/// Option, int, 0 or 1: leave out what can't be served. Plans then rank by the priority served, the stops served and
/// the cost. The default is 0.
pub const TOURCUT_OPTION_ALLOW_UNSERVED: i32 = 110;
/// Option, int, 0 or 1: a trip makes at least one delivery, and all its deliveries before any pickup. The default is 0.
pub const TOURCUT_OPTION_BACKHAULS: i32 = 111;
/// Option, int, 0 or 1: every route takes all its breaks, even one that ends before a break's window or starts after
/// it. The default is 0.
pub const TOURCUT_OPTION_BREAKS_ALWAYS_OWED: i32 = 112;
/// Option, int, 0 or 1: the number of the first client, depot, route, vehicle type, vehicle, load dimension, profile,
/// location, break, period, relation and violation, and of the first place in `order`, so that `route_start` begins
/// with it. It holds for inputs, outputs and messages alike, from the next call on. The default is 0.
pub const TOURCUT_OPTION_INDEX_BASE: i32 = 201;

/// Array of n doubles, each from 0 to 1e100: the clients' demands, on board from the start of the trip. Its index is a
/// load dimension. With no loads at all, each client counts 1.
pub const TOURCUT_ARRAY_DEMANDS: i32 = 301;
/// Array of n doubles, each from 0 to 1e100: the time spent at each client. It adds to a route's duration.
pub const TOURCUT_ARRAY_SERVICE_TIMES: i32 = 302;
/// Array of m ints: the most routes that may start at each depot. Some may be 0, but not all.
pub const TOURCUT_ARRAY_DEPOT_VEHICLES: i32 = 303;
/// Array of n ints: the caller's own tour, with each client once. It is cut in place of a built one, so
/// TOURCUT_OPTION_TOUR and TOURCUT_OPTION_TOUR_EPSILON must stay at their defaults. The search goes on from those
/// routes; TOURCUT_METHOD_CITP and TOURCUT_METHOD_ITP return them as they are cut.
pub const TOURCUT_ARRAY_TOUR: i32 = 304;
/// Array of n int64s, all different: the caller's own id for each client. A plan then follows its orders when clients
/// are added, removed or reordered, and an order whose id is gone is dropped from it as cancelled.
pub const TOURCUT_ARRAY_CLIENT_IDS: i32 = 305;

/// Matrix: the distance of each arc, which is its cost unless a vehicle type says otherwise. It takes the place of
/// distances from coordinates, which may then be left out. A profile without it has the first profile's distances.
pub const TOURCUT_MATRIX_COSTS: i32 = 401;
/// Matrix: the time that each arc takes. Without it, time is distance over speed; but a profile with neither matrix has
/// the first profile's times. With no coordinates and no distances, it gives the costs too.
pub const TOURCUT_MATRIX_DURATIONS: i32 = 402;
/// Matrix: what is charged for each arc in the place of its distance, such as a fare with tolls.
pub const TOURCUT_MATRIX_CHARGES: i32 = 403;

/// Iterated tour partitioning: the best rotation, or the optimal split where there are demands.
pub const TOURCUT_METHOD_ITP: i32 = 0;
/// The optimal split of a tour. The outermost clients are routed exactly where that could prove epsilon, or where
/// TOURCUT_OPTION_OUTER asks; TOURCUT_RESULT_OUTER tells how many were, which is mostly none.
pub const TOURCUT_METHOD_CITP: i32 = 1;
/// CITP, then a search that improves its routes for as long as it may. This gives the cheapest routes.
pub const TOURCUT_METHOD_SEARCH: i32 = 2;
/// The search, then branch, cut and price until TOURCUT_OPTION_EPSILON is proven, 0 included. A limit or a cancel ends
/// it with the best routes and the gap proven so far.
pub const TOURCUT_METHOD_EXACT: i32 = 3;

/// Along a Hilbert curve: the fastest. It needs coordinates.
pub const TOURCUT_TOUR_HILBERT: i32 = 0;
/// Greedy edges, then local search: the shortest for its time.
pub const TOURCUT_TOUR_GREEDY: i32 = 1;
/// Christofides' algorithm with an exact matching: within 3/2 of the shortest.
pub const TOURCUT_TOUR_CHRISTOFIDES: i32 = 2;
/// A walk around the minimum spanning tree: within twice the shortest.
pub const TOURCUT_TOUR_DOUBLE_TREE: i32 = 3;
/// Along a net of rays from the depot. It needs coordinates.
pub const TOURCUT_TOUR_RADIAL: i32 = 4;

/// No lower bound.
pub const TOURCUT_BOUND_NONE: i32 = 0;
/// The radial plus tree bound, in about the time of a tour.
pub const TOURCUT_BOUND_FAST: i32 = 1;
/// Lagrangian relaxations, under the time limit or else a fixed amount of work.
pub const TOURCUT_BOUND_STRONG: i32 = 2;

/// A route ends at the depot that it left.
pub const TOURCUT_ROUTE_ENDS_OWN: i32 = 0;
/// A route ends at any depot.
pub const TOURCUT_ROUTE_ENDS_ANY: i32 = 1;
/// A route ends at its last client.
pub const TOURCUT_ROUTE_ENDS_OPEN: i32 = 2;

/// The straight line.
pub const TOURCUT_METRIC_EUCLIDEAN: i32 = 0;
/// Kilometres over a sphere of radius 6371.0088. A point is a latitude and a longitude, in degrees.
pub const TOURCUT_METRIC_GREAT_CIRCLE: i32 = 1;
/// The sum of the differences along the axes.
pub const TOURCUT_METRIC_MANHATTAN: i32 = 2;
/// The largest difference along an axis.
pub const TOURCUT_METRIC_MAXIMUM: i32 = 3;
/// TSPLIB's ATT: the straight line over the root of 10, rounded up.
pub const TOURCUT_METRIC_ATT: i32 = 4;
/// TSPLIB's GEO: whole kilometres. A point is a latitude and a longitude, as degrees.minutes.
pub const TOURCUT_METRIC_GEO: i32 = 5;

/// Distances stay as they are.
pub const TOURCUT_ROUNDING_NONE: i32 = 0;
/// Distances go to the nearest whole number, halves up.
pub const TOURCUT_ROUNDING_NEAREST: i32 = 1;
/// Distances go up to a whole number.
pub const TOURCUT_ROUNDING_UP: i32 = 2;
/// Distances go down to one decimal.
pub const TOURCUT_ROUNDING_DIMACS: i32 = 3;
/// Distances go down to a whole number.
pub const TOURCUT_ROUNDING_DOWN: i32 = 4;

/// Nothing is evened out.
pub const TOURCUT_BALANCE_NONE: i32 = 0;
/// The routes' times from leaving to returning.
pub const TOURCUT_BALANCE_DURATION: i32 = 1;
/// The routes' numbers of clients.
pub const TOURCUT_BALANCE_STOPS: i32 = 2;

/// In either index base: there is none. It is the depot of a route with no end or no start, the route of a violation
/// that is not one route's, and a vehicle that is not named.
pub const TOURCUT_NO_INDEX: i32 = -1;
/// In either index base: a start at any depot, or an end as TOURCUT_OPTION_ROUTE_ENDS says.
pub const TOURCUT_ANY_DEPOT: i32 = -2;
/// In a vehicle type's capacity, max-duration, max-stops, fixed-cost or speed: this type follows the option of that
/// name, whenever that is set.
pub const TOURCUT_UNSET: f64 = -1e300;
/// This many chars hold any text from the library, with its NUL.
pub const TOURCUT_TEXT_LENGTH: i32 = 512;
