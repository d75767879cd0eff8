//! The keys and the named values.
//!
//! All keys share one range of numbers, so that a key given to the wrong function is refused. Those up to 200 are the
//! option table's, and a test holds the two together.

/// Option, int: how routes are found, as a TOURCUT_METHOD_ value. The default is TOURCUT_METHOD_CITP.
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
/// Option, int, 1 to 256: threads of the search, the calling one included. The default is 1, and more need
/// TOURCUT_METHOD_SEARCH.
pub const TOURCUT_OPTION_THREADS: i32 = 10;
/// Option, int, 1 or more: the most bytes of working memory, beside the problem and the result. Unset by default.
pub const TOURCUT_OPTION_MEMORY_LIMIT: i32 = 11;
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
/// Option, double, above 0: the longest that a route may take, travel plus service times, with a relative tolerance of
/// 1e-9. The default is infinite.
pub const TOURCUT_OPTION_MAX_DURATION: i32 = 107;
/// Option, int, 1 or more: the most clients on a route. Unset by default, for no limit.
pub const TOURCUT_OPTION_MAX_STOPS: i32 = 108;
/// Option, double, 1e-100 to 1e100: distance for each unit of time. The default is 1, as it must stay where there is a
/// duration matrix.
pub const TOURCUT_OPTION_SPEED: i32 = 109;
/// Option, int, 0 or 1: the number of the first client, depot, route and violation, and of the first place in `order`,
/// so that `route_start` begins with it. It holds for inputs, outputs and messages alike, from the next call on. The
/// default is 0.
pub const TOURCUT_OPTION_INDEX_BASE: i32 = 201;

/// Array of n doubles, each from 0 to 1e100: the clients' demands. Without it, each client counts 1.
pub const TOURCUT_ARRAY_DEMANDS: i32 = 301;
/// Array of n doubles, each from 0 to 1e100: the time spent at each client. It adds to a route's duration, not to its
/// cost.
pub const TOURCUT_ARRAY_SERVICE_TIMES: i32 = 302;
/// Array of m ints: the most routes that may start at each depot. Some may be 0, but not all.
pub const TOURCUT_ARRAY_DEPOT_VEHICLES: i32 = 303;
/// Array of n ints: the caller's own tour, with each client once. It is cut in place of a built one, so
/// TOURCUT_OPTION_TOUR and TOURCUT_OPTION_TOUR_EPSILON must stay at their defaults.
pub const TOURCUT_ARRAY_TOUR: i32 = 304;

/// Matrix: the cost of each arc. It takes the place of distances from coordinates, which may then be left out.
pub const TOURCUT_MATRIX_COSTS: i32 = 401;
/// Matrix: the time that each arc takes. Without it, time is cost over TOURCUT_OPTION_SPEED.
pub const TOURCUT_MATRIX_DURATIONS: i32 = 402;

/// Result, double: the routes' cost, or the tour's length. After a check, it is infinite if a route uses a forbidden
/// arc. In a progress view, it is the best so far.
pub const TOURCUT_RESULT_COST: i32 = 1001;
/// Result, double: it is proven that no routes, or no tour, cost less. It has no value if no bound was proven.
pub const TOURCUT_RESULT_LOWER_BOUND: i32 = 1002;
/// Result, double: cost / lower bound - 1. It has no value without a bound, or with a bound of 0 below a cost above 0.
pub const TOURCUT_RESULT_GAP: i32 = 1003;
/// Result, int: 1 if the cost is proven within 1 + epsilon of optimal, and else 0.
pub const TOURCUT_RESULT_CERTIFIED: i32 = 1004;
/// Result, double: the worst-case ratio to the optimum that the method guarantees. It has no value where none holds.
pub const TOURCUT_RESULT_GUARANTEE: i32 = 1005;
/// Result, int: why the solve ended, as a TOURCUT_STOP_ value.
pub const TOURCUT_RESULT_STOP: i32 = 1006;
/// Result, double: wall-clock time since the solve began.
pub const TOURCUT_RESULT_SECONDS: i32 = 1007;
/// Result, int: steps of the search.
pub const TOURCUT_RESULT_ITERATIONS: i32 = 1008;
/// Result, int: how many clients were routed exactly.
pub const TOURCUT_RESULT_OUTER: i32 = 1009;
/// Result, int: the kind of tour that was built, as a TOURCUT_TOUR_ value: a faster one than was asked for if time was
/// short. It has no value if none was built, as with the caller's own.
pub const TOURCUT_RESULT_TOUR: i32 = 1010;
/// Result, int: the number of routes, after a solve or a check.
pub const TOURCUT_RESULT_ROUTE_COUNT: i32 = 1011;
/// Result, int: the length of `order`: n after tourcut_solve, and n + m after tourcut_solve_tour.
pub const TOURCUT_RESULT_ORDER_LENGTH: i32 = 1012;
/// Result, int: the number of broken constraints, after a check.
pub const TOURCUT_RESULT_VIOLATION_COUNT: i32 = 1013;
/// Result, double, in a progress view only: the share of the time or of the planned work that is spent, from 0 to 1.
pub const TOURCUT_RESULT_FRACTION: i32 = 1014;

/// Result, a double for each route: its distance plus the fixed cost of its vehicle.
pub const TOURCUT_RESULT_ROUTE_COSTS: i32 = 1101;
/// Result, a double for each route: the sum of its arcs' costs.
pub const TOURCUT_RESULT_ROUTE_DISTANCES: i32 = 1102;
/// Result, a double for each route: the sum of its clients' demands.
pub const TOURCUT_RESULT_ROUTE_LOADS: i32 = 1103;
/// Result, a double for each route: travel time plus service time.
pub const TOURCUT_RESULT_ROUTE_DURATIONS: i32 = 1104;
/// Result, array of ints: after tourcut_solve, the routes' clients, one route after another. After tourcut_solve_tour,
/// the nodes in the order visited, where client i is node i and depot d is node n + d.
pub const TOURCUT_RESULT_ORDER: i32 = 1105;

/// Iterated tour partitioning: the best rotation, or the optimal split where there are demands.
pub const TOURCUT_METHOD_ITP: i32 = 0;
/// The outer clients routed exactly, and the rest by the optimal split of a tour.
pub const TOURCUT_METHOD_CITP: i32 = 1;
/// CITP, then a search that improves its routes for as long as it may. This gives the cheapest routes.
pub const TOURCUT_METHOD_SEARCH: i32 = 2;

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

/// The method did all its work.
pub const TOURCUT_STOP_FINISHED: i32 = 0;
/// The cost is proven within epsilon of optimal.
pub const TOURCUT_STOP_PROVEN: i32 = 1;
/// The time limit was reached.
pub const TOURCUT_STOP_TIME: i32 = 2;
/// The iteration limit was reached.
pub const TOURCUT_STOP_ITERATIONS: i32 = 3;
/// The cancel token was set.
pub const TOURCUT_STOP_CANCELLED: i32 = 4;
/// The progress callback asked to stop.
pub const TOURCUT_STOP_CALLBACK: i32 = 5;

/// No route visits a client.
pub const TOURCUT_VIOLATION_MISSING_CLIENT: i32 = 0;
/// A client is visited more than once.
pub const TOURCUT_VIOLATION_REPEATED_CLIENT: i32 = 1;
/// A route has no clients.
pub const TOURCUT_VIOLATION_EMPTY_ROUTE: i32 = 2;
/// A route ends where it may not.
pub const TOURCUT_VIOLATION_ROUTE_END: i32 = 3;
/// A route loads more than the capacity.
pub const TOURCUT_VIOLATION_CAPACITY: i32 = 4;
/// A route takes longer than the limit.
pub const TOURCUT_VIOLATION_DURATION: i32 = 5;
/// A route has more stops than the limit.
pub const TOURCUT_VIOLATION_STOPS: i32 = 6;
/// A route uses a forbidden arc.
pub const TOURCUT_VIOLATION_FORBIDDEN_ARC: i32 = 7;
/// There are more routes than vehicles.
pub const TOURCUT_VIOLATION_VEHICLES: i32 = 8;
/// More routes leave a depot than it has vehicles.
pub const TOURCUT_VIOLATION_DEPOT_VEHICLES: i32 = 9;

/// In either index base: the end depot of an open route, or the route of a violation that is not one route's.
pub const TOURCUT_NO_INDEX: i32 = -1;
/// This many chars hold any text from the library, with its NUL.
pub const TOURCUT_TEXT_LENGTH: i32 = 512;
