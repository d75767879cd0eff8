/*
 * tourcut: vehicle routes, with a proof of how far from optimal they can be.
 * Licence: MIT OR Apache-2.0. Generated from src/ffi by cbindgen; `make header` renews it.
 *
 * TWO WAYS IN
 *
 * tourcut_itp and tourcut_citp route equal clients in one call. All else goes through a solver:
 *
 *     tourcut_solver *solver = tourcut_solver_new();
 *     tourcut_set_points(solver, 2, n, clients, 1, depot);
 *     tourcut_set_double_array(solver, TOURCUT_ARRAY_DEMANDS, n, demands);
 *     tourcut_set_double(solver, TOURCUT_OPTION_CAPACITY, 100.0);
 *     tourcut_set_double(solver, TOURCUT_OPTION_TIME_LIMIT, 1.0);
 *     if (tourcut_solve(solver) < 0) {
 *         fprintf(stderr, "%s\n", tourcut_last_error(solver));
 *     } else {
 *         tourcut_get_double(solver, TOURCUT_RESULT_COST, &cost);
 *         tourcut_get_routes(solver, n, order, n + 1, route_start, 0, NULL, &n_routes);
 *     }
 *     tourcut_solver_free(solver);
 *
 * STATUS
 *
 * 0 is success. A positive status means valid routes with a caveat. A negative one is an error: the outputs are
 * untouched, the solver's problem and options are unchanged, and it stays usable. Later versions may add statuses, so
 * test for `< 0`. Check the setters' too: a solve after a refused setter goes on with the value from before.
 *
 * ARRAYS
 *
 * n counts clients and m counts depots; each kind is numbered from 0, or from TOURCUT_OPTION_INDEX_BASE on a solver.
 * Coordinates are row-major, `dim` doubles a point. A length counts items, not bytes. An array of length 0 may be
 * NULL. Setters copy, but for those that lend. The caller owns every output array: only handles are freed.
 *
 * ROUTES
 *
 * Route k visits the clients order[route_start[k]] to order[route_start[k + 1] - 1]. It leaves the depot
 * route_depots[2k] and ends at route_depots[2k + 1], which is TOURCUT_NO_INDEX for an open route. No route that the
 * library returns is empty, so there are at most n. The one exception is that of a vehicle that is out of service.
 *
 * RICH PROBLEMS
 *
 * Time windows, vehicle types, shipments, breaks and the rest are the TOURCUT_ARRAY_ keys from 2201. Each is rows of
 * numbers, one row after another. An amount or a time is from 0 to 1e100, and a limit or a window's end may be
 * infinite. Times count from any origin, such as midnight or the epoch. The arrays of vehicle types must have the same
 * number of rows, and what they leave unset is as the options say. A problem that has any of these arrays, a further
 * profile, TOURCUT_MATRIX_CHARGES or TOURCUT_OPTION_ALLOW_UNSERVED is rich.
 *
 * Route k makes the visits route_visits[k] to route_visits[k + 1] - 1, where route_visits is
 * TOURCUT_RESULT_ROUTE_VISITS. The TOURCUT_RESULT_VISIT_ keys give each visit's kind, client, times and load.
 *
 * DURING THE DAY
 *
 * Give the clients TOURCUT_ARRAY_CLIENT_IDS. To plan again, change the problem, call tourcut_keep_plan, set
 * TOURCUT_OPTION_NOW and solve. TOURCUT_ARRAY_DELAYS, _VEHICLE_POINTS, _VEHICLE_LOCATIONS and _OUT_OF_SERVICE say what
 * has befallen the vehicles by then. Delays and places hold for one time: once a solve has used them, they lapse when
 * TOURCUT_OPTION_NOW changes. A vehicle that is out of service stays so, and keeps its place. A delay counts from the
 * times of the routes to start from, so tourcut_keep_plan ends it too.
 *
 * LIMITS
 *
 * 100,000,000 clients, 1,000,000 depots, 4,096 dimensions and 46,340 rows of a matrix. A larger count is refused as
 * TOURCUT_TOO_LARGE before its array is read. Coordinates, demands, times and finite costs go up to 1e100.
 *
 * THREADS AND THE HOST PROCESS
 *
 * The library has no global state, and no thread of its own outlives a call. It does not print, exit or abort, with
 * two exceptions. With TOURCUT_OPTION_THREADS above 1, Rust's standard library aborts if memory runs out just as a
 * thread starts. And a fault in the library, which returns TOURCUT_INTERNAL_ERROR, may print to standard error.
 *
 * A solver may move between threads, but serves one call at a time: a second call meanwhile, from another thread or
 * from the solver's own callback, gets TOURCUT_BUSY. Different solvers are independent. 256 KB of stack is enough.
 *
 * A reused solver answers exactly as a new one does. On one thread, it allocates nothing to repeat a solve. Without a
 * time limit, the same input, seed and thread count give the same routes on every machine.
 *
 * COMPATIBILITY
 *
 * No function, key or value here will change or go. A new feature is a new key, which an older library refuses as
 * TOURCUT_BAD_KEY.
 */

#ifndef TOURCUT_H
#define TOURCUT_H

#include <stdint.h>

/**
 * This header's version, as major * 1000000 + minor * 1000 + patch.
 */
#define TOURCUT_VERSION_NUMBER 3000

/**
 * Success.
 */
#define TOURCUT_OK 0

/**
 * The result is valid, but is not proven to be within the epsilon that was asked for. A solver returns this only if an
 * epsilon was set, be it 0.
 */
#define TOURCUT_NOT_CERTIFIED 1

/**
 * A handle, an output or an array that has items is NULL.
 */
#define TOURCUT_NULL_POINTER -1

/**
 * A count is negative, there is no depot, or an array's length does not match the problem.
 */
#define TOURCUT_BAD_SIZE -2

/**
 * `dim` is below 1, or is not 2 for latitudes and longitudes.
 */
#define TOURCUT_BAD_DIMENSION -3

/**
 * A coordinate is NaN, infinite or beyond 1e100, or is off the globe.
 */
#define TOURCUT_BAD_COORDINATE -4

/**
 * q is below 1, or the capacity is not above 0.
 */
#define TOURCUT_BAD_CAPACITY -5

/**
 * An epsilon is negative or NaN.
 */
#define TOURCUT_BAD_EPSILON -6

/**
 * The caller's tour is no permutation of the clients.
 */
#define TOURCUT_BAD_TOUR -7

/**
 * A demand is negative, NaN or beyond 1e100.
 */
#define TOURCUT_BAD_DEMAND -8

/**
 * One client needs more than a vehicle holds.
 */
#define TOURCUT_DEMAND_ABOVE_CAPACITY -9

/**
 * The caller's routes are malformed or name an unknown client or depot, or routes to start from repeat a client or
 * were made before the clients were renumbered.
 */
#define TOURCUT_BAD_ROUTES -10

/**
 * A matrix entry is negative, NaN, or finite and beyond 1e100.
 */
#define TOURCUT_BAD_MATRIX -11

/**
 * An option, `route_ends`, an index or an item of an array is outside its range.
 */
#define TOURCUT_BAD_VALUE -12

/**
 * The key is unknown, or is not of the kind or type that this function takes.
 */
#define TOURCUT_BAD_KEY -13

/**
 * A pointer is not aligned for its type.
 */
#define TOURCUT_MISALIGNED -14

/**
 * An option can't be honoured for this problem, or together with another.
 */
#define TOURCUT_UNSUPPORTED -15

/**
 * A count is past one of the limits.
 */
#define TOURCUT_TOO_LARGE -16

/**
 * An allocation failed, or TOURCUT_OPTION_MEMORY_LIMIT was reached.
 */
#define TOURCUT_OUT_OF_MEMORY -17

/**
 * It is proven that no routes meet the constraints.
 */
#define TOURCUT_INFEASIBLE -18

/**
 * No routes that meet the constraints were found in the time given, though some may exist.
 */
#define TOURCUT_NONE_FOUND -19

/**
 * The solver holds no results: there was no solve, the last one failed, or a setter was called since.
 */
#define TOURCUT_NO_RESULT -20

/**
 * The key is right but has no value now: an option that is unset, or a result that the last call did not give, such as
 * the gap without a bound.
 */
#define TOURCUT_NO_VALUE -21

/**
 * An output array is too short for the result.
 */
#define TOURCUT_ARRAY_TOO_SHORT -22

/**
 * The solver is inside another call. This status alone leaves no message on the solver.
 */
#define TOURCUT_BUSY -23

/**
 * A fault in this library, which may also have printed to standard error. The solver stays usable.
 */
#define TOURCUT_INTERNAL_ERROR -24

/**
 * Option, int: how routes are found, as a TOURCUT_METHOD_ value. The default is TOURCUT_METHOD_SEARCH.
 */
#define TOURCUT_OPTION_METHOD 1

/**
 * Option, int: the tour that is cut into routes, as a TOURCUT_TOUR_ value. The default is TOURCUT_TOUR_GREEDY.
 */
#define TOURCUT_OPTION_TOUR 2

/**
 * Option, double, 0 or more: keep improving the tour until it is proven within 1 + this of the shortest, or time runs
 * out. Unset by default.
 */
#define TOURCUT_OPTION_TOUR_EPSILON 3

/**
 * Option, double, 0 or more: stop once the cost is proven within 1 + this of optimal. The default is 0, which means as
 * good as can be had. Once it is set, a solve that does not prove it returns TOURCUT_NOT_CERTIFIED.
 */
#define TOURCUT_OPTION_EPSILON 4

/**
 * Option, int: how hard to work on the lower bound, as a TOURCUT_BOUND_ value. Unset by default: it is then fast, and
 * strong where that is needed or costs little.
 */
#define TOURCUT_OPTION_BOUND 5

/**
 * Option, int, 0 or more: how many of the farthest clients CITP routes exactly. Unset by default: the certificate then
 * decides.
 */
#define TOURCUT_OPTION_OUTER 6

/**
 * Option, double, 0 or more: wall-clock seconds from the call, set-up and bound included. Unset by default.
 */
#define TOURCUT_OPTION_TIME_LIMIT 7

/**
 * Option, int, 0 or more: steps of the search, over all threads. Unset by default. With no limit of either kind, the
 * problem's size decides.
 */
#define TOURCUT_OPTION_ITERATIONS 8

/**
 * Option, int, 0 or more: starts the random numbers. The default is 0.
 */
#define TOURCUT_OPTION_SEED 9

/**
 * Option, int, 1 to 256: threads of the search, the calling one included. The default is 1, and the paper's
 * methods take no more.
 */
#define TOURCUT_OPTION_THREADS 10

/**
 * Option, int, 1 or more: the most bytes of working memory, beside the problem and the result. Unset by default.
 */
#define TOURCUT_OPTION_MEMORY_LIMIT 11

/**
 * Option, int, 0 or 1: keep the routes good whenever the search is stopped, at some cost to those at its end. The
 * default is 0.
 */
#define TOURCUT_OPTION_ANYTIME 12

/**
 * Option, double, 0 to 1e100: the time of day. What the routes to start from began before it keeps its vehicle, its
 * order and its times, goods on board stay there, and nothing else starts before it. Unset by default.
 */
#define TOURCUT_OPTION_NOW 13

/**
 * Option, double, 0 to 1e100: what must be saved to move an order off its vehicle in the routes to start from. It is
 * no part of the cost. The default is 0.
 */
#define TOURCUT_OPTION_MOVE_COST 14

/**
 * Option, int: what the search evens out between the routes, as a TOURCUT_BALANCE_ value. The default is
 * TOURCUT_BALANCE_NONE.
 */
#define TOURCUT_OPTION_BALANCE 15

/**
 * Option, double, 1e-100 to 1e100: what a unit of imbalance counts, as a multiple of what such a unit costs in the
 * plan. It is no part of the cost. The default is 1.
 */
#define TOURCUT_OPTION_BALANCE_WEIGHT 16

/**
 * Option, double, above 0: what a vehicle holds; without demands, the most clients on a route. The default is
 * infinite. Whole-number loads are compared with it exactly, and others with a relative tolerance of 1e-9.
 */
#define TOURCUT_OPTION_CAPACITY 101

/**
 * Option, int: where a route ends, as a TOURCUT_ROUTE_ENDS_ value. The default is TOURCUT_ROUTE_ENDS_OWN.
 */
#define TOURCUT_OPTION_ROUTE_ENDS 102

/**
 * Option, int: how coordinates give distances, as a TOURCUT_METRIC_ value. The default is TOURCUT_METRIC_EUCLIDEAN.
 */
#define TOURCUT_OPTION_METRIC 103

/**
 * Option, int: how distances from coordinates are rounded, as a TOURCUT_ROUNDING_ value. The default is
 * TOURCUT_ROUNDING_NONE.
 */
#define TOURCUT_OPTION_ROUNDING 104

/**
 * Option, int, 1 or more: the most routes in all. Vehicles may stay idle. Unset by default, for no limit.
 */
#define TOURCUT_OPTION_VEHICLES 105

/**
 * Option, double, 0 to 1e100: added to the cost for each vehicle used. The default is 0.
 */
#define TOURCUT_OPTION_FIXED_COST 106

/**
 * Option, double, above 0: the longest that a route may take, with travel, service and waiting, and a relative
 * tolerance of 1e-9. The default is infinite.
 */
#define TOURCUT_OPTION_MAX_DURATION 107

/**
 * Option, int, 1 or more: the most clients on a route. Unset by default, for no limit.
 */
#define TOURCUT_OPTION_MAX_STOPS 108

/**
 * Option, double, 1e-100 to 1e100: distance for each unit of time. The default is 1, as it must stay where there is a
 * duration matrix.
 */
#define TOURCUT_OPTION_SPEED 109

/**
 * Option, int, 0 or 1: leave out what can't be served. Plans then rank by the priority served, the stops served and
 * the cost. The default is 0.
 */
#define TOURCUT_OPTION_ALLOW_UNSERVED 110

/**
 * Option, int, 0 or 1: a trip makes at least one delivery, and all its deliveries before any pickup. The default is 0.
 */
#define TOURCUT_OPTION_BACKHAULS 111

/**
 * Option, int, 0 or 1: every route takes all its breaks, even one that ends before a break's window or starts after
 * it. The default is 0.
 */
#define TOURCUT_OPTION_BREAKS_ALWAYS_OWED 112

/**
 * Option, int, 0 or 1: the number of the first client, depot, route, vehicle type, vehicle, load dimension, profile,
 * location, break, period, relation and violation, and of the first place in `order`, so that `route_start` begins
 * with it. It holds for inputs, outputs and messages alike, from the next call on. The default is 0.
 */
#define TOURCUT_OPTION_INDEX_BASE 201

/**
 * Array of n doubles, each from 0 to 1e100: the clients' demands, on board from the start of the trip. Its index is a
 * load dimension. With no loads at all, each client counts 1.
 */
#define TOURCUT_ARRAY_DEMANDS 301

/**
 * Array of n doubles, each from 0 to 1e100: the time spent at each client. It adds to a route's duration.
 */
#define TOURCUT_ARRAY_SERVICE_TIMES 302

/**
 * Array of m ints: the most routes that may start at each depot. Some may be 0, but not all.
 */
#define TOURCUT_ARRAY_DEPOT_VEHICLES 303

/**
 * Array of n ints: the caller's own tour, with each client once. It is cut in place of a built one, so
 * TOURCUT_OPTION_TOUR and TOURCUT_OPTION_TOUR_EPSILON must stay at their defaults. The search goes on from those
 * routes; TOURCUT_METHOD_CITP and TOURCUT_METHOD_ITP return them as they are cut.
 */
#define TOURCUT_ARRAY_TOUR 304

/**
 * Array of n int64s, all different: the caller's own id for each client. A plan then follows its orders when clients
 * are added, removed or reordered, and an order whose id is gone is dropped from it as cancelled.
 */
#define TOURCUT_ARRAY_CLIENT_IDS 305

/**
 * Matrix: the distance of each arc, which is its cost unless a vehicle type says otherwise. It takes the place of
 * distances from coordinates, which may then be left out. A profile without it has the first profile's distances.
 */
#define TOURCUT_MATRIX_COSTS 401

/**
 * Matrix: the time that each arc takes. Without it, time is distance over speed; but a profile with neither matrix has
 * the first profile's times. With no coordinates and no distances, it gives the costs too.
 */
#define TOURCUT_MATRIX_DURATIONS 402

/**
 * Matrix: what is charged for each arc in the place of its distance, such as a fare with tolls.
 */
#define TOURCUT_MATRIX_CHARGES 403

/**
 * Iterated tour partitioning: the best rotation, or the optimal split where there are demands.
 */
#define TOURCUT_METHOD_ITP 0

/**
 * The optimal split of a tour. The outermost clients are routed exactly where that could prove epsilon, or where
 * TOURCUT_OPTION_OUTER asks; TOURCUT_RESULT_OUTER tells how many were, which is mostly none.
 */
#define TOURCUT_METHOD_CITP 1

/**
 * CITP, then a search that improves its routes for as long as it may. This gives the cheapest routes.
 */
#define TOURCUT_METHOD_SEARCH 2

/**
 * The search, then branch, cut and price until TOURCUT_OPTION_EPSILON is proven, 0 included. A limit or a cancel ends
 * it with the best routes and the gap proven so far.
 */
#define TOURCUT_METHOD_EXACT 3

/**
 * Along a Hilbert curve: the fastest. It needs coordinates.
 */
#define TOURCUT_TOUR_HILBERT 0

/**
 * Greedy edges, then local search: the shortest for its time.
 */
#define TOURCUT_TOUR_GREEDY 1

/**
 * Christofides' algorithm with an exact matching: within 3/2 of the shortest.
 */
#define TOURCUT_TOUR_CHRISTOFIDES 2

/**
 * A walk around the minimum spanning tree: within twice the shortest.
 */
#define TOURCUT_TOUR_DOUBLE_TREE 3

/**
 * Along a net of rays from the depot. It needs coordinates.
 */
#define TOURCUT_TOUR_RADIAL 4

/**
 * No lower bound.
 */
#define TOURCUT_BOUND_NONE 0

/**
 * The radial plus tree bound, in about the time of a tour.
 */
#define TOURCUT_BOUND_FAST 1

/**
 * Lagrangian relaxations, under the time limit or else a fixed amount of work.
 */
#define TOURCUT_BOUND_STRONG 2

/**
 * A route ends at the depot that it left.
 */
#define TOURCUT_ROUTE_ENDS_OWN 0

/**
 * A route ends at any depot.
 */
#define TOURCUT_ROUTE_ENDS_ANY 1

/**
 * A route ends at its last client.
 */
#define TOURCUT_ROUTE_ENDS_OPEN 2

/**
 * The straight line.
 */
#define TOURCUT_METRIC_EUCLIDEAN 0

/**
 * Kilometres over a sphere of radius 6371.0088. A point is a latitude and a longitude, in degrees.
 */
#define TOURCUT_METRIC_GREAT_CIRCLE 1

/**
 * The sum of the differences along the axes.
 */
#define TOURCUT_METRIC_MANHATTAN 2

/**
 * The largest difference along an axis.
 */
#define TOURCUT_METRIC_MAXIMUM 3

/**
 * TSPLIB's ATT: the straight line over the root of 10, rounded up.
 */
#define TOURCUT_METRIC_ATT 4

/**
 * TSPLIB's GEO: whole kilometres. A point is a latitude and a longitude, as degrees.minutes.
 */
#define TOURCUT_METRIC_GEO 5

/**
 * Distances stay as they are.
 */
#define TOURCUT_ROUNDING_NONE 0

/**
 * Distances go to the nearest whole number, halves up.
 */
#define TOURCUT_ROUNDING_NEAREST 1

/**
 * Distances go up to a whole number.
 */
#define TOURCUT_ROUNDING_UP 2

/**
 * Distances go down to one decimal.
 */
#define TOURCUT_ROUNDING_DIMACS 3

/**
 * Distances go down to a whole number.
 */
#define TOURCUT_ROUNDING_DOWN 4

/**
 * Nothing is evened out.
 */
#define TOURCUT_BALANCE_NONE 0

/**
 * The routes' times from leaving to returning.
 */
#define TOURCUT_BALANCE_DURATION 1

/**
 * The routes' numbers of clients.
 */
#define TOURCUT_BALANCE_STOPS 2

/**
 * In either index base: there is none. It is the depot of a route with no end or no start, the route of a violation
 * that is not one route's, and a vehicle that is not named.
 */
#define TOURCUT_NO_INDEX -1

/**
 * In either index base: a start at any depot, or an end as TOURCUT_OPTION_ROUTE_ENDS says.
 */
#define TOURCUT_ANY_DEPOT -2

/**
 * In a vehicle type's capacity, max-duration, max-stops, fixed-cost or speed: this type follows the option of that
 * name, whenever that is set.
 */
#define TOURCUT_UNSET -1e300

/**
 * This many chars hold any text from the library, with its NUL.
 */
#define TOURCUT_TEXT_LENGTH 512

/**
 * Array, a row for each client: (amount). What each client hands over, on board until the end of the trip or the
 * shipment's delivery. Its index is a load dimension.
 */
#define TOURCUT_ARRAY_PICKUP 2202

/**
 * Array, a row for each client: (amount). Time spent before the service, unless the stop before was at the same
 * location. The window holds for its start.
 */
#define TOURCUT_ARRAY_SETUP_TIME 2204

/**
 * Array, a row for each client: (amount). The service times for one vehicle type. Its index is a vehicle type.
 */
#define TOURCUT_ARRAY_TYPE_SERVICE_TIME 2205

/**
 * Array, a row for each client: (amount). The set-up times for one vehicle type. Its index is a vehicle type.
 */
#define TOURCUT_ARRAY_TYPE_SETUP_TIME 2206

/**
 * Array, a row for each client: (earliest, latest). The earliest and the latest start of each client's service. A
 * vehicle that is early waits.
 */
#define TOURCUT_ARRAY_TIME_WINDOW 2207

/**
 * Array, a row for each client: (limit). The cost for each unit of time that a service starts after its last window.
 * Infinite, the default, forbids that.
 */
#define TOURCUT_ARRAY_LATENESS_COST 2208

/**
 * Array, a row for each client: (amount). The trip that serves the client can't leave before this.
 */
#define TOURCUT_ARRAY_RELEASE_TIME 2209

/**
 * Array, a row for each client: (limit). What it costs to leave each client out. Infinite, the default, means that it
 * must be served.
 */
#define TOURCUT_ARRAY_PRIZE 2210

/**
 * Array, a row for each client: (label). Under allow-unserved, plans rank first by the sum of these served.
 */
#define TOURCUT_ARRAY_PRIORITY 2211

/**
 * Array, a row for each client: (label or TOURCUT_NO_INDEX). Of the orders with one label, exactly one is served.
 */
#define TOURCUT_ARRAY_GROUP 2212

/**
 * Array, a row for each client: (location). Each client's row in the matrices. With this and the depots' rows, many
 * may share one.
 */
#define TOURCUT_ARRAY_CLIENT_LOCATION 2213

/**
 * Array, a row for each client: (limit). The most time on board: from leaving the depot, or from the end of a
 * shipment's pickup, to the start of the delivery. Either half of a shipment may state it.
 */
#define TOURCUT_ARRAY_MAX_RIDE_TIME 2214

/**
 * Array, a row for each client: (label or TOURCUT_NO_INDEX). Orders with different labels never share a trip. One with
 * none goes with any.
 */
#define TOURCUT_ARRAY_CARGO 2215

/**
 * Array, a row for each depot: (location). Each depot's row in the matrices.
 */
#define TOURCUT_ARRAY_DEPOT_LOCATION 2251

/**
 * Array, a row for each depot: (earliest, latest). When vehicles may leave, reload and end at each depot.
 */
#define TOURCUT_ARRAY_DEPOT_WINDOW 2252

/**
 * Array, a row for each vehicle type: (count). How many vehicles each type has. By default there is no limit.
 */
#define TOURCUT_ARRAY_VEHICLE_COUNT 2301

/**
 * Array, a row for each vehicle type: (depot, TOURCUT_NO_INDEX or TOURCUT_ANY_DEPOT). The depot that each type leaves:
 * by default any. With none, a route begins at its first client.
 */
#define TOURCUT_ARRAY_VEHICLE_START 2302

/**
 * Array, a row for each vehicle type: (depot, TOURCUT_NO_INDEX or TOURCUT_ANY_DEPOT). The depot where each type ends:
 * by default as route-ends says. With none, a route ends at its last client.
 */
#define TOURCUT_ARRAY_VEHICLE_END 2303

/**
 * Array, a row for each vehicle type: (limit or TOURCUT_UNSET). What each type holds. By default, the option capacity
 * in the first dimension and no limit in the others. Its index is a load dimension.
 */
#define TOURCUT_ARRAY_VEHICLE_CAPACITY 2304

/**
 * Array, a row for each vehicle type: (earliest, latest). The earliest departure and the latest return.
 */
#define TOURCUT_ARRAY_VEHICLE_SHIFT 2305

/**
 * Array, a row for each vehicle type: (limit or TOURCUT_UNSET). The longest time from leaving to returning, waiting
 * included. By default, the option of that name.
 */
#define TOURCUT_ARRAY_VEHICLE_MAX_DURATION 2306

/**
 * Array, a row for each vehicle type: (limit). The longest distance.
 */
#define TOURCUT_ARRAY_VEHICLE_MAX_DISTANCE 2307

/**
 * Array, a row for each vehicle type: (limit). The longest time spent driving.
 */
#define TOURCUT_ARRAY_VEHICLE_MAX_TRAVEL_TIME 2308

/**
 * Array, a row for each vehicle type: (count or TOURCUT_UNSET). The most clients. By default, the option of that name.
 */
#define TOURCUT_ARRAY_VEHICLE_MAX_STOPS 2309

/**
 * Array, a row for each vehicle type: (amount or TOURCUT_UNSET). The cost of using a vehicle. By default, the option
 * of that name.
 */
#define TOURCUT_ARRAY_VEHICLE_FIXED_COST 2310

/**
 * Array, a row for each vehicle type: (amount). The cost for each unit of distance, or of the profile's cost matrix
 * where it has one. By default 1.
 */
#define TOURCUT_ARRAY_VEHICLE_DISTANCE_COST 2311

/**
 * Array, a row for each vehicle type: (amount). The cost for each unit of time from leaving to returning.
 */
#define TOURCUT_ARRAY_VEHICLE_DURATION_COST 2312

/**
 * Array, a row for each vehicle type: (amount). The cost for each unit of time spent driving.
 */
#define TOURCUT_ARRAY_VEHICLE_TRAVEL_TIME_COST 2313

/**
 * Array, a row for each vehicle type: (amount). The cost for each unit of time spent on set-up, service, reloads and
 * breaks.
 */
#define TOURCUT_ARRAY_VEHICLE_SERVICE_TIME_COST 2314

/**
 * Array, a row for each vehicle type: (limit). The duration past which time is overtime.
 */
#define TOURCUT_ARRAY_VEHICLE_REGULAR_DURATION 2315

/**
 * Array, a row for each vehicle type: (amount). The further cost for each unit of overtime.
 */
#define TOURCUT_ARRAY_VEHICLE_OVERTIME_COST 2316

/**
 * Array, a row for each vehicle type: (rate or TOURCUT_UNSET). Divides the distances, or the duration matrix where
 * there is one, to give times. By default, the option of that name.
 */
#define TOURCUT_ARRAY_VEHICLE_SPEED 2317

/**
 * Array, a row for each vehicle type: (profile). Which matrices each type drives on. By default the first.
 */
#define TOURCUT_ARRAY_VEHICLE_PROFILE 2318

/**
 * Array, a row for each vehicle type: (count). The most trips on a route: one more than its reloads.
 */
#define TOURCUT_ARRAY_VEHICLE_MAX_TRIPS 2319

/**
 * Array, a row for each vehicle type: (amount). The time that a reload takes.
 */
#define TOURCUT_ARRAY_VEHICLE_RELOAD_TIME 2320

/**
 * Array, a row for each vehicle type: (limit, amount). The most driving without a rest, and the length of that rest. A
 * break at least as long counts as one.
 */
#define TOURCUT_ARRAY_VEHICLE_REST 2321

/**
 * Array, any number of rows: (client, earliest, latest). A client and a window, for clients that have several. They
 * add to time-window where that is set.
 */
#define TOURCUT_ARRAY_CLIENT_WINDOWS 2401

/**
 * Array, any number of rows: (client, label). A client, and a skill that its vehicle must have.
 */
#define TOURCUT_ARRAY_CLIENT_SKILLS 2402

/**
 * Array, any number of rows: (vehicle type, label). A vehicle type, and a skill that it has.
 */
#define TOURCUT_ARRAY_VEHICLE_SKILLS 2403

/**
 * Array, any number of rows: (client, vehicle type). A client, and a type that may serve it. A client with no row may
 * be served by any.
 */
#define TOURCUT_ARRAY_ALLOWED_TYPES 2404

/**
 * Array, any number of rows: (client, vehicle type, vehicle). A client, and the one vehicle that may serve it.
 */
#define TOURCUT_ARRAY_PINS 2405

/**
 * Array, any number of rows: (client, client). Two clients served in this order on one trip, or not at all. The second
 * gets what the first hands over.
 */
#define TOURCUT_ARRAY_SHIPMENTS 2406

/**
 * Array, any number of rows: (vehicle type, depot). A vehicle type, and a depot where it may reload.
 */
#define TOURCUT_ARRAY_RELOAD_DEPOTS 2407

/**
 * Array, any number of rows: (vehicle type, amount). A vehicle type, and the length of a break. A route takes those
 * that it owes, in this order, anywhere along a leg.
 */
#define TOURCUT_ARRAY_BREAKS 2408

/**
 * Array, any number of rows: (break, earliest, latest). A break, and a window in which it may start. A break with none
 * may start at any time.
 */
#define TOURCUT_ARRAY_BREAK_WINDOWS 2409

/**
 * Array, any number of rows: (amount, rate). When a period of traffic starts, and what it multiplies travel times by.
 * It lasts until the next row's start, which must be later.
 */
#define TOURCUT_ARRAY_PERIODS 2410

/**
 * Array, any number of rows: (relation, client). A relation, and one of its clients. One route serves all the clients
 * of a relation, or none is served.
 */
#define TOURCUT_ARRAY_SAME_VEHICLE 2411

/**
 * Array, any number of rows: (relation, client). As same-vehicle, and a relation's clients are served in the order of
 * their rows, perhaps with others between.
 */
#define TOURCUT_ARRAY_IN_ORDER 2412

/**
 * Array, any number of rows: (vehicle type, vehicle, amount). A vehicle, and how much later than planned it goes on
 * from the time now.
 */
#define TOURCUT_ARRAY_DELAYS 2413

/**
 * Array, any number of rows: (vehicle type, vehicle, location). A vehicle, and the row of the matrices where it is at
 * the time now.
 */
#define TOURCUT_ARRAY_VEHICLE_LOCATIONS 2414

/**
 * Array, any number of rows: (vehicle type, vehicle, coordinate). A vehicle, and a coordinate of the point where it is
 * at the time now. It has a row for each axis, in order.
 */
#define TOURCUT_ARRAY_VEHICLE_POINTS 2415

/**
 * Array, any number of rows: (vehicle type, vehicle). A vehicle that goes no further from the time now. Others collect
 * its goods where it stands.
 */
#define TOURCUT_ARRAY_OUT_OF_SERVICE 2416

/**
 * Array, a row for each of TOURCUT_ARRAY_BREAKS: (limit). The most that may be on board during each break. Its index
 * is a load dimension.
 */
#define TOURCUT_ARRAY_BREAK_MAX_LOAD 2451

/**
 * Result, double: the routes' cost with the prizes of the clients left out, or the tour's length. After a check, it is
 * infinite if a route uses a forbidden arc. After a quote, it is what the order adds, and infinite if it can't fit. In
 * a progress view, it is the best so far.
 */
#define TOURCUT_RESULT_COST 1001

/**
 * Result, double: it is proven that no routes, or no tour, cost less. It has no value if no bound was proven.
 */
#define TOURCUT_RESULT_LOWER_BOUND 1002

/**
 * Result, double: cost / lower bound - 1. It has no value without a bound, or with a bound of 0 below a cost above 0.
 */
#define TOURCUT_RESULT_GAP 1003

/**
 * Result, int: 1 if the cost is proven within 1 + epsilon of optimal, and else 0.
 */
#define TOURCUT_RESULT_CERTIFIED 1004

/**
 * Result, double: the worst-case ratio to the optimum that the method guarantees. For a tour, it is its length over
 * its bound where that is lower. It has no value where none holds.
 */
#define TOURCUT_RESULT_GUARANTEE 1005

/**
 * Result, int: why the solve ended, as a TOURCUT_STOP_ value.
 */
#define TOURCUT_RESULT_STOP 1006

/**
 * Result, double: wall-clock time since the solve began.
 */
#define TOURCUT_RESULT_SECONDS 1007

/**
 * Result, int: steps of the search.
 */
#define TOURCUT_RESULT_ITERATIONS 1008

/**
 * Result, int: how many clients were routed exactly.
 */
#define TOURCUT_RESULT_OUTER 1009

/**
 * Result, int: the kind of tour that was built, as a TOURCUT_TOUR_ value: a faster one than was asked for if time was
 * short. It has no value if none was built, as with the caller's own.
 */
#define TOURCUT_RESULT_TOUR 1010

/**
 * Result, int: the number of routes, after a solve or a check.
 */
#define TOURCUT_RESULT_ROUTE_COUNT 1011

/**
 * Result, int: the length of `order`: the clients served after tourcut_solve, and n + m after tourcut_solve_tour.
 */
#define TOURCUT_RESULT_ORDER_LENGTH 1012

/**
 * Result, int: the number of broken constraints, after a check.
 */
#define TOURCUT_RESULT_VIOLATION_COUNT 1013

/**
 * Result, double, in a progress view only: the share of the time or of the planned work that is spent, from 0 to 1.
 */
#define TOURCUT_RESULT_FRACTION 1014

/**
 * Result, int: the number of visits: the routes' starts, clients, other stops and ends. After a quote, it counts the
 * order's own, which are 2 for a shipment and 0 if it can't fit.
 */
#define TOURCUT_RESULT_VISIT_COUNT 1015

/**
 * Result, int: the number of load dimensions, after a solve or a check.
 */
#define TOURCUT_RESULT_LOAD_DIMENSIONS 1016

/**
 * Result, int: the number of clients that tourcut_get_unserved describes.
 */
#define TOURCUT_RESULT_UNSERVED_COUNT 1017

/**
 * Result, int: 1 if orders are left out that some plan might serve. The lower bound then holds only for plans that
 * serve what this one does.
 */
#define TOURCUT_RESULT_BOUND_IS_PARTIAL 1018

/**
 * Result, int: how many orders are on another vehicle than in routes to start from that are under way, locked or have
 * a move cost.
 */
#define TOURCUT_RESULT_MOVED 1019

/**
 * Result, int, after a quote that fits: the route that would take the order, or TOURCUT_NO_INDEX for a vehicle that is
 * idle so far.
 */
#define TOURCUT_RESULT_QUOTE_ROUTE 1020

/**
 * Result, int, after a quote that fits: that vehicle's type.
 */
#define TOURCUT_RESULT_QUOTE_VEHICLE_TYPE 1021

/**
 * Result, int, after a quote that fits: that vehicle's number within its type.
 */
#define TOURCUT_RESULT_QUOTE_VEHICLE 1022

/**
 * Result, int, after a quote that fits: how many clients would come before the order on its route.
 */
#define TOURCUT_RESULT_QUOTE_CLIENTS_BEFORE 1023

/**
 * Result, a double for each route: its distance plus the fixed cost, or what its vehicle's type charges.
 */
#define TOURCUT_RESULT_ROUTE_COSTS 1101

/**
 * Result, a double for each route: the sum of its arcs' costs.
 */
#define TOURCUT_RESULT_ROUTE_DISTANCES 1102

/**
 * Result, a double for each route: the most that it has on board, in the first load dimension.
 */
#define TOURCUT_RESULT_ROUTE_LOADS 1103

/**
 * Result, a double for each route: the time from leaving to returning.
 */
#define TOURCUT_RESULT_ROUTE_DURATIONS 1104

/**
 * Result, array of ints: after tourcut_solve, the routes' clients, one route after another. After tourcut_solve_tour,
 * the nodes in the order visited, where client i is node i and depot d is node n + d.
 */
#define TOURCUT_RESULT_ORDER 1105

/**
 * Result, an int for each route: its vehicle's type.
 */
#define TOURCUT_RESULT_ROUTE_VEHICLE_TYPES 1106

/**
 * Result, an int for each route: its vehicle's number within the type, or TOURCUT_NO_INDEX where any will do.
 */
#define TOURCUT_RESULT_ROUTE_VEHICLES 1107

/**
 * Result, an int for each route and one more: the place of its first visit, and last one past all the visits.
 */
#define TOURCUT_RESULT_ROUTE_VISITS 1108

/**
 * Result, an int for each visit: a TOURCUT_VISIT_ value.
 */
#define TOURCUT_RESULT_VISIT_KINDS 1109

/**
 * Result, an int for each visit: the client, the depot, or the break's rank among those of its vehicle type. A
 * transfer has the client whose goods change vehicles.
 */
#define TOURCUT_RESULT_VISIT_INDICES 1110

/**
 * Result, a double for each visit: when the vehicle gets there.
 */
#define TOURCUT_RESULT_VISIT_ARRIVALS 1111

/**
 * Result, a double for each visit: when its set-up, or else its service, begins. The vehicle waits until then.
 */
#define TOURCUT_RESULT_VISIT_STARTS 1112

/**
 * Result, a double for each visit: when the vehicle leaves.
 */
#define TOURCUT_RESULT_VISIT_DEPARTURES 1113

/**
 * Result, a double for each visit: the time after its start that is set-up.
 */
#define TOURCUT_RESULT_VISIT_SETUP_TIMES 1114

/**
 * Result, a double for each visit: how long after its last window it starts or, with TOURCUT_OPTION_NOW, after its
 * limit on the ride.
 */
#define TOURCUT_RESULT_VISIT_LATENESS 1115

/**
 * Result, a double for each visit: the distance driven on its route so far.
 */
#define TOURCUT_RESULT_VISIT_DISTANCES 1116

/**
 * Result, a double for each visit: the time spent driving on its route so far.
 */
#define TOURCUT_RESULT_VISIT_TRAVEL_TIMES 1117

/**
 * Result, TOURCUT_RESULT_LOAD_DIMENSIONS doubles for each visit of a solve or a check: what is on board on leaving.
 */
#define TOURCUT_RESULT_VISIT_LOADS 1118

/**
 * Result, an int64 for each visit: as TOURCUT_RESULT_VISIT_INDICES, with each client's id in the place of its index.
 * It has no value without TOURCUT_ARRAY_CLIENT_IDS.
 */
#define TOURCUT_RESULT_VISIT_IDS 1119

/**
 * Result, a double for each visit: at a client or a delivery, how long its goods have been on board; elsewhere 0.
 */
#define TOURCUT_RESULT_VISIT_RIDE_TIMES 1120

/**
 * Detail: the first client that the message names.
 */
#define TOURCUT_DETAIL_CLIENT 1201

/**
 * Detail: the first depot that it names.
 */
#define TOURCUT_DETAIL_DEPOT 1202

/**
 * Detail: the first vehicle type that it names.
 */
#define TOURCUT_DETAIL_VEHICLE_TYPE 1203

/**
 * Detail: the load dimension that it names.
 */
#define TOURCUT_DETAIL_DIMENSION 1204

/**
 * Detail: the first other position that it names: a route, or an entry or a row of an array.
 */
#define TOURCUT_DETAIL_PLACE 1205

/**
 * Detail: the first value or amount that it quotes, such as the one that was refused.
 */
#define TOURCUT_DETAIL_VALUE 1206

/**
 * Detail: by how much a violation passes its limit: the lateness, the overload, or the stops or vehicles too many.
 */
#define TOURCUT_DETAIL_EXCESS 1207

/**
 * The method did all its work.
 */
#define TOURCUT_STOP_FINISHED 0

/**
 * The cost is proven within epsilon of optimal.
 */
#define TOURCUT_STOP_PROVEN 1

/**
 * The time limit was reached.
 */
#define TOURCUT_STOP_TIME 2

/**
 * The iteration limit was reached.
 */
#define TOURCUT_STOP_ITERATIONS 3

/**
 * The cancel token was set.
 */
#define TOURCUT_STOP_CANCELLED 4

/**
 * The progress callback asked to stop.
 */
#define TOURCUT_STOP_CALLBACK 5

/**
 * No route visits a client.
 */
#define TOURCUT_VIOLATION_MISSING_CLIENT 0

/**
 * A client is visited more than once.
 */
#define TOURCUT_VIOLATION_REPEATED_CLIENT 1

/**
 * A route has no clients.
 */
#define TOURCUT_VIOLATION_EMPTY_ROUTE 2

/**
 * A route ends where it may not.
 */
#define TOURCUT_VIOLATION_ROUTE_END 3

/**
 * A route loads more than the capacity.
 */
#define TOURCUT_VIOLATION_CAPACITY 4

/**
 * A route takes longer than the limit.
 */
#define TOURCUT_VIOLATION_DURATION 5

/**
 * A route has more stops than the limit.
 */
#define TOURCUT_VIOLATION_STOPS 6

/**
 * A route uses a forbidden arc.
 */
#define TOURCUT_VIOLATION_FORBIDDEN_ARC 7

/**
 * There are more routes than vehicles.
 */
#define TOURCUT_VIOLATION_VEHICLES 8

/**
 * More routes leave a depot than it has vehicles.
 */
#define TOURCUT_VIOLATION_DEPOT_VEHICLES 9

/**
 * A service or a reload starts after its last window.
 */
#define TOURCUT_VIOLATION_WINDOW 10

/**
 * A route leaves or ends too late for its shift or its depot.
 */
#define TOURCUT_VIOLATION_SHIFT 11

/**
 * A route is longer than the limit.
 */
#define TOURCUT_VIOLATION_DISTANCE 12

/**
 * A route drives for longer than the limit.
 */
#define TOURCUT_VIOLATION_TRAVEL_TIME 13

/**
 * A route starts where it may not.
 */
#define TOURCUT_VIOLATION_ROUTE_START 14

/**
 * A vehicle lacks a client's skill, or is not allowed to serve it.
 */
#define TOURCUT_VIOLATION_SKILLS 15

/**
 * A client is pinned to another vehicle.
 */
#define TOURCUT_VIOLATION_PIN 16

/**
 * A delivery does not follow its pickup on one trip.
 */
#define TOURCUT_VIOLATION_SHIPMENT 17

/**
 * A trip has a backhaul before a delivery, or has no delivery.
 */
#define TOURCUT_VIOLATION_BACKHAUL 18

/**
 * A vehicle reloads where it may not.
 */
#define TOURCUT_VIOLATION_RELOAD 19

/**
 * A route has more trips than the limit.
 */
#define TOURCUT_VIOLATION_TRIPS 20

/**
 * A break is missing, late, or taken with too much on board.
 */
#define TOURCUT_VIOLATION_BREAK 21

/**
 * Not exactly one order of a group is served.
 */
#define TOURCUT_VIOLATION_GROUP 22

/**
 * An order is on board for longer than its limit.
 */
#define TOURCUT_VIOLATION_RIDE_TIME 23

/**
 * Orders of different cargo share a trip.
 */
#define TOURCUT_VIOLATION_CARGO 24

/**
 * The orders of a relation are on several routes, out of order, or served in part.
 */
#define TOURCUT_VIOLATION_RELATION 25

/**
 * A route's times leave no room for the rests that its driving needs.
 */
#define TOURCUT_VIOLATION_REST 26

/**
 * The vehicle leaves its depot. A route with no start has no such visit.
 */
#define TOURCUT_VISIT_START 0

/**
 * It serves a client.
 */
#define TOURCUT_VISIT_CLIENT 1

/**
 * It takes a shipment on board.
 */
#define TOURCUT_VISIT_PICKUP 2

/**
 * It hands a shipment over.
 */
#define TOURCUT_VISIT_DELIVERY 3

/**
 * It ends one trip at a depot and starts the next.
 */
#define TOURCUT_VISIT_RELOAD 4

/**
 * The driver rests, somewhere on the way to the next stop.
 */
#define TOURCUT_VISIT_BREAK 5

/**
 * It ends at a depot. An open route has no such visit.
 */
#define TOURCUT_VISIT_END 6

/**
 * The driver rests from driving, somewhere on the way to the next stop.
 */
#define TOURCUT_VISIT_REST 7

/**
 * The vehicle is at the place that was given for it at the time TOURCUT_OPTION_NOW.
 */
#define TOURCUT_VISIT_POSITION 8

/**
 * A vehicle that is out of service hands over a client's goods, or another takes them on board.
 */
#define TOURCUT_VISIT_TRANSFER 9

/**
 * The vehicle goes on after a delay, somewhere on the way to the next stop. A plan that has this visit holds the delay.
 */
#define TOURCUT_VISIT_DELAY 10

/**
 * No vehicle has the order's skills, or is allowed to serve it.
 */
#define TOURCUT_REASON_SKILLS 0

/**
 * None of those that may serve it can hold it.
 */
#define TOURCUT_REASON_CAPACITY 1

/**
 * None of those can get there and back within its shift and limits.
 */
#define TOURCUT_REASON_REACH 2

/**
 * None of those can meet the order's windows.
 */
#define TOURCUT_REASON_WINDOW 3

/**
 * A vehicle could serve it alone, but all such are in use, and no place was found on their routes.
 */
#define TOURCUT_REASON_FLEET 4

/**
 * Serving it would cost more than its prize.
 */
#define TOURCUT_REASON_PRIZE 5

/**
 * Another order of its group is served.
 */
#define TOURCUT_REASON_GROUP 6

/**
 * No way to it is as quick as its limit on the ride.
 */
#define TOURCUT_REASON_RIDE 7

/**
 * It is in a relation whose orders no vehicle can all serve.
 */
#define TOURCUT_REASON_RELATION 8

/**
 * No place was found for it, though nothing proves that it has none.
 */
#define TOURCUT_REASON_NOT_FOUND 9

/**
 * The search ended before it was placed: an idle vehicle could serve it.
 */
#define TOURCUT_REASON_TIME 10

/**
 * The routes that were checked leave it out, and nothing shows that they must.
 */
#define TOURCUT_REASON_OMITTED 11

/**
 * How far a solve has come. It is read-only, and lasts only for the callback that was given it.
 */
typedef struct tourcut_progress tourcut_progress;

/**
 * A problem, its options, the last results, and memory that is kept from one solve to the next.
 */
typedef struct tourcut_solver tourcut_solver;

/**
 * Stops solves from any thread. Any number of solvers may watch one token.
 */
typedef struct tourcut_token tourcut_token;

/**
 * Called as a solve goes on, on the thread that called the solve. Return 0 to go on, and anything else to stop with
 * the best routes so far.
 *
 * It must return: no exception and no longjmp may leave it. It may use other solvers and any token, but a call on its
 * own solver gets TOURCUT_BUSY. Its time counts toward the time limit.
 */
typedef int32_t (*tourcut_progress_callback)(void *user, const struct tourcut_progress *progress);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The loaded library's version, such as "1.2.3". The string is static.
 */
const char *tourcut_version(void);

/**
 * The loaded library's version as a number. If it is below TOURCUT_VERSION_NUMBER, it is older than this header.
 */
int32_t tourcut_version_number(void);

/**
 * What a status means, as a static string that is never NULL. tourcut_last_error says more.
 */
const char *tourcut_status_text(int32_t status);

/**
 * Iterated tour partitioning: cuts a tour of the clients into routes of q, at the best of its n rotations.
 *
 * Distances are Euclidean and not rounded. Every route starts and ends at the depot.
 *
 *   dim          coordinates of a point, 1 or more
 *   n, clients   the clients: n * dim doubles
 *   depot        dim doubles
 *   q            the most clients on a route, 1 or more
 *   tour         n client indices with each client once, or NULL to build a tour
 *   order        out, room for n: the clients, route after route; it may be the same array as `tour`
 *   route_start  out, room for n + 1, of which n_routes + 1 are written
 *   n_routes     out: the number of routes
 *   cost         out: their total length
 *
 * Returns TOURCUT_OK, or one of TOURCUT_NULL_POINTER, TOURCUT_MISALIGNED, TOURCUT_BAD_SIZE, TOURCUT_BAD_DIMENSION,
 * TOURCUT_BAD_COORDINATE, TOURCUT_BAD_CAPACITY, TOURCUT_BAD_TOUR, TOURCUT_TOO_LARGE and TOURCUT_OUT_OF_MEMORY.
 */
int32_t tourcut_itp(int32_t dim,
                    int32_t n,
                    const double *clients,
                    const double *depot,
                    int32_t q,
                    const int32_t *tour,
                    int32_t *order,
                    int32_t *route_start,
                    int32_t *n_routes,
                    double *cost);

/**
 * The combined scheme: cuts a tour into routes by the optimal split, and proves a lower bound on the cost of any
 * routes.
 *
 * It routes the outermost clients exactly only where that could prove epsilon, and only up to about 20 of them, so on
 * most larger problems it routes none so. With an epsilon of 0, a problem of up to about 20 clients is solved to
 * optimality. To reach any epsilon, use a solver with TOURCUT_METHOD_EXACT. Distances are Euclidean and not rounded.
 *
 *   dim           coordinates of a point, 1 or more
 *   n, clients    the clients: n * dim doubles
 *   m, depots     the depots, 1 or more: m * dim doubles
 *   q             the most clients on a route, 1 or more
 *   epsilon       the proof to aim for, 0 or more: cost <= (1 + epsilon) * lower_bound
 *   route_ends    TOURCUT_ROUTE_ENDS_OWN, TOURCUT_ROUTE_ENDS_ANY or TOURCUT_ROUTE_ENDS_OPEN
 *   order         out, room for n: the clients, route after route
 *   route_start   out, room for n + 1, of which n_routes + 1 are written
 *   route_depots  out, room for 2n, of which 2 * n_routes are written
 *   n_routes      out: the number of routes
 *   cost          out: their total length
 *   lower_bound   out: no routes cost less than this
 *
 * Returns TOURCUT_OK if epsilon is proven, and TOURCUT_NOT_CERTIFIED, with all outputs just as valid, if it is not.
 * The errors are TOURCUT_NULL_POINTER, TOURCUT_MISALIGNED, TOURCUT_BAD_SIZE, TOURCUT_BAD_DIMENSION,
 * TOURCUT_BAD_COORDINATE, TOURCUT_BAD_CAPACITY, TOURCUT_BAD_EPSILON, TOURCUT_BAD_VALUE (for route_ends),
 * TOURCUT_TOO_LARGE and TOURCUT_OUT_OF_MEMORY.
 */
int32_t tourcut_citp(int32_t dim,
                     int32_t n,
                     const double *clients,
                     int32_t m,
                     const double *depots,
                     int32_t q,
                     double epsilon,
                     int32_t route_ends,
                     int32_t *order,
                     int32_t *route_start,
                     int32_t *route_depots,
                     int32_t *n_routes,
                     double *cost,
                     double *lower_bound);

/**
 * A solver with no problem and the default options, or NULL if there is no memory.
 */
struct tourcut_solver *tourcut_solver_new(void);

/**
 * Frees a solver and all its memory. NULL is allowed.
 *
 * Returns TOURCUT_OK, or TOURCUT_BUSY from inside the solver's own callback, where it frees nothing.
 */
int32_t tourcut_solver_free(struct tourcut_solver *solver);

/**
 * The message of the last call on this solver that failed, with the argument, the index and the value at fault.
 *
 * It is never NULL, and is empty if no call has failed. A call that succeeds leaves it as it is. The solver owns the
 * string, which lasts until the next failure or until the solver is freed.
 */
const char *tourcut_last_error(const struct tourcut_solver *solver);

/**
 * Sets the coordinates of n clients and m depots: n * dim and m * dim doubles, each from -1e100 to 1e100.
 *
 * What a setter sets stays until it is set again or cleared, so new points keep the old demands and matrices. Setters
 * may come in any order: each checks its own values, and a solve checks that they agree. Only a tour by itself needs
 * no depot. With n and m both 0, the coordinates are unset.
 *
 * Fails as TOURCUT_BAD_DIMENSION, TOURCUT_BAD_SIZE, TOURCUT_BAD_COORDINATE or TOURCUT_TOO_LARGE. As with every call on
 * a solver, TOURCUT_NULL_POINTER, TOURCUT_MISALIGNED, TOURCUT_OUT_OF_MEMORY and TOURCUT_BUSY may come too.
 */
int32_t tourcut_set_points(struct tourcut_solver *solver,
                           int32_t dim,
                           int32_t n,
                           const double *clients,
                           int32_t m,
                           const double *depots);

/**
 * Copies a matrix over n clients and m depots. `key` is one of the TOURCUT_MATRIX_ keys.
 *
 * It has m + n rows and columns, THE DEPOTS FIRST and then the clients, and is row-major: the arc from i to j is
 * values[i * (m + n) + j]. It may be asymmetric and may break the triangle inequality. An entry is from 0 to 1e100, or
 * is infinite to forbid its arc. The diagonal is not read. With n and m both 0, the matrix is unset.
 *
 * With TOURCUT_ARRAY_CLIENT_LOCATION, the rows are locations that clients and depots may share. Then n is the
 * number of rows, and m is 0.
 *
 * Fails as TOURCUT_BAD_KEY, TOURCUT_BAD_SIZE, TOURCUT_BAD_MATRIX or TOURCUT_TOO_LARGE.
 */
int32_t tourcut_set_matrix(struct tourcut_solver *solver, int32_t key, int32_t n, int32_t m, const double *values);

/**
 * As tourcut_set_matrix, without the copy: the solver keeps the pointer, and never writes through it.
 *
 * The matrix is checked now, so it must stay alive and unchanged up to the last solve, check or quote that uses it,
 * and while their visits are read. After changing it, lend it again. Several solvers may borrow one matrix at once.
 * With locations, its diagonal must be 0.
 */
int32_t tourcut_lend_matrix(struct tourcut_solver *solver, int32_t key, int32_t n, int32_t m, const double *values);

/**
 * As tourcut_set_matrix, which sets the first profile's, for any of up to 256 profiles, counted from the index base.
 * TOURCUT_ARRAY_VEHICLE_PROFILE says which vehicle types drive on which.
 */
int32_t tourcut_set_profile_matrix(struct tourcut_solver *solver,
                                   int32_t key,
                                   int32_t profile,
                                   int32_t n,
                                   int32_t m,
                                   const double *values);

/**
 * As tourcut_set_profile_matrix, and lent as by tourcut_lend_matrix.
 */
int32_t tourcut_lend_profile_matrix(struct tourcut_solver *solver,
                                    int32_t key,
                                    int32_t profile,
                                    int32_t n,
                                    int32_t m,
                                    const double *values);

/**
 * Copies the travel times of one profile during one row of TOURCUT_ARRAY_PERIODS, both counted from the index base.
 *
 * It has rows * rows entries, laid out as the profile's TOURCUT_MATRIX_DURATIONS, which it must have. The period's
 * slowdown multiplies these in the place of the usual times. With 0 rows, it is unset, and tourcut_unset of
 * TOURCUT_ARRAY_PERIODS unsets all. It fails as tourcut_set_matrix does.
 */
int32_t tourcut_set_period_matrix(struct tourcut_solver *solver,
                                  int32_t period,
                                  int32_t profile,
                                  int32_t rows,
                                  const double *values);

/**
 * As tourcut_set_period_matrix, and lent as by tourcut_lend_matrix.
 */
int32_t tourcut_lend_period_matrix(struct tourcut_solver *solver,
                                   int32_t period,
                                   int32_t profile,
                                   int32_t rows,
                                   const double *values);

/**
 * Unsets the points, the matrices, every array and every plan, ready for another problem.
 *
 * It keeps every option, the callback, the token and the memory.
 */
int32_t tourcut_clear(struct tourcut_solver *solver);

/**
 * Copies an array of doubles: any TOURCUT_ARRAY_ key but those of ints. `length` counts numbers, not rows, and 0
 * unsets it. An array that has an index is set at its first.
 *
 * Fails as TOURCUT_BAD_KEY, TOURCUT_BAD_SIZE, TOURCUT_BAD_DEMAND, TOURCUT_BAD_VALUE or TOURCUT_TOO_LARGE. The wrong
 * number of rows fails the solve as TOURCUT_BAD_SIZE, and an unknown client, depot, vehicle type or profile fails it
 * as TOURCUT_BAD_VALUE.
 */
int32_t tourcut_set_double_array(struct tourcut_solver *solver, int32_t key, int32_t length, const double *values);

/**
 * As tourcut_set_double_array, for an array that has an index: a load dimension or a vehicle type, counted from the
 * index base. A load has up to 32 dimensions.
 */
int32_t tourcut_set_indexed_array(struct tourcut_solver *solver,
                                  int32_t key,
                                  int32_t index,
                                  int32_t length,
                                  const double *values);

/**
 * Copies an array of ints: TOURCUT_ARRAY_DEPOT_VEHICLES, TOURCUT_ARRAY_TOUR, or any other array whose
 * numbers are all whole, such as TOURCUT_ARRAY_SHIPMENTS. A length of 0 unsets it.
 *
 * Fails as TOURCUT_BAD_TOUR, or as tourcut_set_double_array does.
 */
int32_t tourcut_set_int_array(struct tourcut_solver *solver, int32_t key, int32_t length, const int32_t *values);

/**
 * Copies an array of int64s: TOURCUT_ARRAY_CLIENT_IDS. A length of 0 unsets it.
 *
 * Fails as TOURCUT_BAD_VALUE for an id that comes twice, or as tourcut_set_double_array does.
 */
int32_t tourcut_set_int64_array(struct tourcut_solver *solver, int32_t key, int32_t length, const int64_t *values);

/**
 * Copies routes for the search to start from, such as yesterday's. With 0 routes, they are unset.
 *
 * They may leave clients out and may break constraints: the search repairs them.
 *
 *   order         order_length clients
 *   route_start   n_routes + 1 places in `order`, rising from its first to one past its last
 *   route_depots  2 * n_routes depots; with one depot, it may be NULL
 *
 * Fails as TOURCUT_BAD_SIZE, TOURCUT_BAD_ROUTES or TOURCUT_TOO_LARGE. A client that is repeated, or a client or depot
 * that the problem does not have, fails the solve as TOURCUT_BAD_ROUTES, and the paper's methods fail it as
 * TOURCUT_UNSUPPORTED.
 *
 * The routes name the clients as the next solve, check or quote finds them. If clients are renumbered after that, the
 * routes follow them by TOURCUT_ARRAY_CLIENT_IDS. Without ids, a call that takes the routes as fact fails as
 * TOURCUT_BAD_ROUTES where it can tell: a quote, or a solve with locks, TOURCUT_OPTION_NOW or a move cost. So it does
 * if the last solve's routes come back unchanged for renumbered clients.
 */
int32_t tourcut_set_start_routes(struct tourcut_solver *solver,
                                 int32_t n_routes,
                                 int32_t order_length,
                                 const int32_t *order,
                                 const int32_t *route_start,
                                 const int32_t *route_depots);

/**
 * As tourcut_set_start_routes, with each route's vehicle, reloads, breaks, times and lock. The arrays are laid out as
 * the results of the same names, so a stored plan goes back in as it came out. The last four may each be NULL.
 *
 *   route_visits   n_routes + 1 places among the visits, rising from the first to one past the last
 *   kinds          n_visits TOURCUT_VISIT_ values; TOURCUT_VISIT_CLIENT will do for a pickup or a delivery.
 *                  A route that lists no breaks takes them where they fit best. Rests are placed anew
 *   indices        n_visits clients or depots; those of breaks, rests and positions are not read
 *   starts         n_visits times. Those before TOURCUT_OPTION_NOW are what has happened, and a check starts nothing
 *                  before its time. A vehicle is out until the time of its end. With NULL, the times are those that
 *                  a check would give
 *   vehicle_types  n_routes types; with NULL, the first
 *   vehicles       n_routes numbers within the type, or TOURCUT_NO_INDEX for any
 *   locked         n_routes counts: how many of its first clients must stay as they are
 *
 * It fails as tourcut_set_start_routes does.
 */
int32_t tourcut_set_plan(struct tourcut_solver *solver,
                         int32_t n_routes,
                         int32_t n_visits,
                         const int32_t *route_visits,
                         const int32_t *kinds,
                         const int32_t *indices,
                         const double *starts,
                         const int32_t *vehicle_types,
                         const int32_t *vehicles,
                         const int32_t *locked);

/**
 * As tourcut_set_plan, with TOURCUT_RESULT_VISIT_IDS in the place of the indices. A plan that is stored so stays
 * right when clients are added, removed or reordered.
 *
 * An order whose id is not in TOURCUT_ARRAY_CLIENT_IDS is dropped as cancelled. If it was served before
 * TOURCUT_OPTION_NOW, the solve or the quote fails as TOURCUT_BAD_ROUTES: served orders must stay in the problem.
 */
int32_t tourcut_set_plan_by_id(struct tourcut_solver *solver,
                               int32_t n_routes,
                               int32_t n_visits,
                               const int32_t *route_visits,
                               const int32_t *kinds,
                               const int64_t *ids,
                               const double *starts,
                               const int32_t *vehicle_types,
                               const int32_t *vehicles,
                               const int32_t *locked);

/**
 * Makes the routes of the last solve that succeeded the routes to start from, with their vehicles, reloads, breaks,
 * times and ids. Other setters may come before it. It unsets TOURCUT_ARRAY_DELAYS if that solve has used them.
 *
 * Fails as TOURCUT_NO_RESULT if there was no such solve since tourcut_clear.
 */
int32_t tourcut_keep_plan(struct tourcut_solver *solver);

/**
 * Sets a TOURCUT_OPTION_ key. An option of type double takes an int too.
 *
 * Fails as TOURCUT_BAD_KEY, or for a value out of range as TOURCUT_BAD_CAPACITY, TOURCUT_BAD_EPSILON or
 * TOURCUT_BAD_VALUE.
 */
int32_t tourcut_set_int(struct tourcut_solver *solver, int32_t key, int64_t value);

/**
 * Sets a TOURCUT_OPTION_ key of type double. It fails as tourcut_set_int does.
 */
int32_t tourcut_set_double(struct tourcut_solver *solver, int32_t key, double value);

/**
 * Returns a TOURCUT_OPTION_, TOURCUT_ARRAY_ or TOURCUT_MATRIX_ key to what it is on a new solver, at every index and
 * in every profile.
 *
 * This is the way to lift a limit: no value such as 0 or -1 stands for "none". Fails as TOURCUT_BAD_KEY.
 */
int32_t tourcut_unset(struct tourcut_solver *solver, int32_t key);

/**
 * Reads TOURCUT_RESULT_ITERATIONS from a progress view. Fails as TOURCUT_BAD_KEY or TOURCUT_NULL_POINTER.
 */
int32_t tourcut_progress_get_int(const struct tourcut_progress *progress, int32_t key, int64_t *value);

/**
 * Reads TOURCUT_RESULT_COST, TOURCUT_RESULT_LOWER_BOUND, TOURCUT_RESULT_GAP, TOURCUT_RESULT_SECONDS or
 * TOURCUT_RESULT_FRACTION from a progress view.
 *
 * Fails as TOURCUT_NO_VALUE while there are no routes or no bound yet, or as TOURCUT_BAD_KEY or TOURCUT_NULL_POINTER.
 */
int32_t tourcut_progress_get_double(const struct tourcut_progress *progress, int32_t key, double *value);

/**
 * A token that is not cancelled, or NULL if there is no memory.
 */
struct tourcut_token *tourcut_token_new(void);

/**
 * Gives up the caller's handle. NULL is allowed. Solvers that still watch the token keep it alive, so tokens and
 * solvers may be freed in any order.
 */
void tourcut_token_free(struct tourcut_token *token);

/**
 * Asks every solve that watches the token to return its best routes now. It stays cancelled, for later solves too,
 * until it is reset.
 *
 * It may be called from any thread, and from a signal handler. Fails as TOURCUT_NULL_POINTER.
 */
int32_t tourcut_token_cancel(struct tourcut_token *token);

/**
 * Makes a cancelled token usable for another solve. Fails as TOURCUT_NULL_POINTER.
 */
int32_t tourcut_token_reset(struct tourcut_token *token);

/**
 * Sets the progress callback of later solves, or removes it if `callback` is NULL. `user` is passed on unread.
 *
 * It is called when there is news, and about every 20 ms when there is none. A solve that is over at once may not
 * call it.
 */
int32_t tourcut_set_progress_callback(struct tourcut_solver *solver, tourcut_progress_callback callback, void *user);

/**
 * Makes later solves watch `token`, or none if it is NULL.
 */
int32_t tourcut_set_token(struct tourcut_solver *solver, struct tourcut_token *token);

/**
 * Finds routes that meet every constraint.
 *
 * A time limit, an iteration limit, a cancel and the callback's word all end it with the best routes so far, and are
 * no errors: TOURCUT_RESULT_STOP tells which it was.
 *
 * Returns TOURCUT_OK, or TOURCUT_NOT_CERTIFIED if TOURCUT_OPTION_EPSILON is set and was not proven. There are no
 * routes after TOURCUT_INFEASIBLE, TOURCUT_NONE_FOUND or TOURCUT_DEMAND_ABOVE_CAPACITY, and tourcut_get_unserved
 * lists the orders at fault. Where the settings disagree, it fails as TOURCUT_BAD_SIZE, TOURCUT_UNSUPPORTED, or the
 * status of the part at fault.
 *
 * The results stay until the next solve, check or quote, even a failed one, or until a setter changes the problem
 * or an option. The index base, the callback and the token may change without dropping them.
 */
int32_t tourcut_solve(struct tourcut_solver *solver);

/**
 * Finds one closed tour through all the nodes, clients and depots alike, with a bound on the shortest. It needs no
 * depot, and reads only the costs. Under a time limit, it keeps improving the tour and its bound.
 *
 * Read the tour as TOURCUT_RESULT_ORDER, and its length as TOURCUT_RESULT_COST.
 *
 * Returns TOURCUT_OK, or TOURCUT_NOT_CERTIFIED if TOURCUT_OPTION_TOUR_EPSILON, or else TOURCUT_OPTION_EPSILON, is set
 * and was not proven. It fails as tourcut_solve does, and as TOURCUT_UNSUPPORTED while the solver holds a tour or
 * routes from the caller.
 */
int32_t tourcut_solve_tour(struct tourcut_solver *solver);

/**
 * Prices any routes under the solver's problem, and finds each constraint that they break. The arrays are as for
 * tourcut_set_start_routes.
 *
 * TOURCUT_OK means that the check was made: THE ROUTES ARE VALID ONLY IF `*n_violations` IS 0. Its results take the
 * place of a solve's: TOURCUT_RESULT_COST, the TOURCUT_RESULT_ROUTE_ keys, and tourcut_get_violation.
 *
 * Fails as TOURCUT_BAD_ROUTES for malformed arrays or an unknown client or depot, and otherwise as tourcut_solve does
 * where the settings disagree.
 */
int32_t tourcut_check_routes(struct tourcut_solver *solver,
                             int32_t n_routes,
                             int32_t order_length,
                             const int32_t *order,
                             const int32_t *route_start,
                             const int32_t *route_depots,
                             int32_t *n_violations);

/**
 * As tourcut_check_routes, for the routes to start from: with their vehicles, reloads, breaks and times.
 */
int32_t tourcut_check_plan(struct tourcut_solver *solver, int32_t *n_violations);

/**
 * Finds what one more order would add to the plan, and on which vehicle and when, or why it can't fit.
 *
 * The plan is the newer of the last solve's routes and the routes to start from, which may have been set to none. The
 * problem has the order as `client`, and the plan leaves it out. It stays as it is. TOURCUT_OPTION_NOW and locks are
 * honoured.
 *
 * TOURCUT_OK means that the quote was made: THE ORDER FITS ONLY IF TOURCUT_RESULT_UNSERVED_COUNT IS 0, and otherwise
 * tourcut_get_unserved says why not. Its results take the place of a solve's: TOURCUT_RESULT_COST, the
 * TOURCUT_RESULT_QUOTE_ keys, and the TOURCUT_RESULT_VISIT_ keys for the order's own visits.
 *
 * Fails as TOURCUT_BAD_VALUE for an unknown client, as TOURCUT_BAD_ROUTES if a route has it already or the plan is
 * stale, as TOURCUT_NO_RESULT if there are other orders but no plan, and otherwise as tourcut_check_routes does.
 */
int32_t tourcut_quote(struct tourcut_solver *solver, int32_t client);

/**
 * Reads a TOURCUT_OPTION_ or TOURCUT_RESULT_ key of type int.
 *
 * Fails as TOURCUT_BAD_KEY, as TOURCUT_NO_RESULT if the solver holds no results, or as TOURCUT_NO_VALUE if the option
 * is unset or the last call did not give that result.
 */
int32_t tourcut_get_int(struct tourcut_solver *solver, int32_t key, int64_t *value);

/**
 * Reads a TOURCUT_OPTION_ or TOURCUT_RESULT_ key of type double. It fails as tourcut_get_int does.
 */
int32_t tourcut_get_double(struct tourcut_solver *solver, int32_t key, double *value);

/**
 * Copies a result that is an array of ints into `values`, which must have room for all of it.
 *
 * Fails as TOURCUT_ARRAY_TOO_SHORT, or as tourcut_get_int does.
 */
int32_t tourcut_get_int_array(struct tourcut_solver *solver, int32_t key, int32_t length, int32_t *values);

/**
 * Copies a result that is an array of int64s, TOURCUT_RESULT_VISIT_IDS, as tourcut_get_int_array does.
 */
int32_t tourcut_get_int64_array(struct tourcut_solver *solver, int32_t key, int32_t length, int64_t *values);

/**
 * Copies a result that is an array of doubles into `values`, which must have room for all of it.
 *
 * Fails as TOURCUT_ARRAY_TOO_SHORT, or as tourcut_get_int does.
 */
int32_t tourcut_get_double_array(struct tourcut_solver *solver, int32_t key, int32_t length, double *values);

/**
 * Copies out the routes of tourcut_solve. Each array comes after its length.
 *
 *   order         out: needs TOURCUT_RESULT_ORDER_LENGTH, so n is always enough
 *   route_start   out: needs n_routes + 1, so n + 1 is enough unless a vehicle is out of service
 *   route_depots  out: needs 2 * n_routes; NULL with the length 0 leaves it out
 *   n_routes      out: the number of routes, which is also TOURCUT_RESULT_ROUTE_COUNT
 *
 * Fails as TOURCUT_ARRAY_TOO_SHORT, as TOURCUT_NO_RESULT, or as TOURCUT_NO_VALUE after a tour or a check.
 */
int32_t tourcut_get_routes(struct tourcut_solver *solver,
                           int32_t order_length,
                           int32_t *order,
                           int32_t route_start_length,
                           int32_t *route_start,
                           int32_t route_depots_length,
                           int32_t *route_depots,
                           int32_t *n_routes);

/**
 * Describes one of the broken constraints that tourcut_check_routes or tourcut_check_plan found.
 *
 *   index  which one, counted from the index base
 *   kind   out: a TOURCUT_VIOLATION_ value; later versions may add more
 *   route  out: the route at fault, or TOURCUT_NO_INDEX if it is not one route
 *   text   out: a sentence such as "route 2 loads 107; the capacity is 100", with its NUL;
 *          TOURCUT_TEXT_LENGTH is always enough, and NULL with the length 0 leaves it out
 *
 * Fails as TOURCUT_BAD_VALUE for the index, TOURCUT_ARRAY_TOO_SHORT, TOURCUT_NO_RESULT, or TOURCUT_NO_VALUE after a
 * solve.
 */
int32_t tourcut_get_violation(struct tourcut_solver *solver,
                              int32_t index,
                              int32_t *kind,
                              int32_t *route,
                              int32_t text_length,
                              char *text);

/**
 * Reads a TOURCUT_DETAIL_ key of a violation, such as the client that is late and by how much.
 *
 * Fails as TOURCUT_BAD_KEY, as TOURCUT_NO_VALUE if it has no such detail, or as tourcut_get_violation does.
 */
int32_t tourcut_get_violation_detail(struct tourcut_solver *solver, int32_t index, int32_t key, double *value);

/**
 * Reads a TOURCUT_DETAIL_ key of the message that tourcut_last_error gives, such as the client and the value at fault.
 *
 * Fails as TOURCUT_BAD_KEY, or as TOURCUT_NO_VALUE if it has no such detail. Its own failure leaves that message.
 */
int32_t tourcut_get_error_detail(const struct tourcut_solver *solver, int32_t key, double *value);

/**
 * Describes one of the TOURCUT_RESULT_UNSERVED_COUNT clients that are left out.
 *
 * After a solve, or a check of a rich problem, these are the clients that no route visits. After a quote, it is the
 * order if it can't fit. After a solve that failed, they are all that must be served and can't be, or that its best
 * attempt left out.
 *
 *   index   which one, counted from the index base
 *   client  out: the client
 *   reason  out: a TOURCUT_REASON_ value; later versions may add more
 *   text    out: a sentence such as "no vehicle has the skill 7", as for tourcut_get_violation
 *
 * Fails as TOURCUT_BAD_VALUE for the index, TOURCUT_ARRAY_TOO_SHORT, TOURCUT_NO_RESULT, or TOURCUT_NO_VALUE after a
 * tour.
 */
int32_t tourcut_get_unserved(struct tourcut_solver *solver,
                             int32_t index,
                             int32_t *client,
                             int32_t *reason,
                             int32_t text_length,
                             char *text);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* TOURCUT_H */
