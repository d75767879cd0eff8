/*
 * tourcut: capacitated vehicle routes, with a proof of how far from optimal they can be.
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
 *     tourcut_set_int(solver, TOURCUT_OPTION_METHOD, TOURCUT_METHOD_SEARCH);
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
 * NULL. Setters copy, but for tourcut_lend_matrix. The caller owns every output array: only handles are freed.
 *
 * ROUTES
 *
 * Route k visits the clients order[route_start[k]] to order[route_start[k + 1] - 1]. It leaves the depot
 * route_depots[2k] and ends at route_depots[2k + 1], which is TOURCUT_NO_INDEX for an open route. No route that the
 * library returns is empty, so there are at most n.
 *
 * LIMITS
 *
 * 100,000,000 clients, 1,000,000 depots, 4,096 dimensions and 46,340 rows of a matrix. A larger count is refused as
 * TOURCUT_TOO_LARGE before its array is read. Coordinates, demands, times and finite costs go up to 1e100.
 *
 * THREADS AND THE HOST PROCESS
 *
 * The library has no global state. It never prints, exits or aborts, and no thread of its own outlives a call. A
 * solver may move between threads, but serves one call at a time: a second call meanwhile, from another thread or from
 * the solver's own callback, gets TOURCUT_BUSY. Different solvers are independent. 256 KB of stack is enough.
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
#define TOURCUT_VERSION_NUMBER 1000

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
 * The caller's routes are malformed or name an unknown client or depot, or routes to start from repeat a client.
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
 * Option, int: how routes are found, as a TOURCUT_METHOD_ value. The default is TOURCUT_METHOD_CITP.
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
 * Option, int, 1 to 256: threads of the search, the calling one included. The default is 1, and more need
 * TOURCUT_METHOD_SEARCH.
 */
#define TOURCUT_OPTION_THREADS 10

/**
 * Option, int, 1 or more: the most bytes of working memory, beside the problem and the result. Unset by default.
 */
#define TOURCUT_OPTION_MEMORY_LIMIT 11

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
 * Option, double, above 0: the longest that a route may take, travel plus service times, with a relative tolerance of
 * 1e-9. The default is infinite.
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
 * Option, int, 0 or 1: the number of the first client, depot, route and violation, and of the first place in `order`,
 * so that `route_start` begins with it. It holds for inputs, outputs and messages alike, from the next call on. The
 * default is 0.
 */
#define TOURCUT_OPTION_INDEX_BASE 201

/**
 * Array of n doubles, each from 0 to 1e100: the clients' demands. Without it, each client counts 1.
 */
#define TOURCUT_ARRAY_DEMANDS 301

/**
 * Array of n doubles, each from 0 to 1e100: the time spent at each client. It adds to a route's duration, not to its
 * cost.
 */
#define TOURCUT_ARRAY_SERVICE_TIMES 302

/**
 * Array of m ints: the most routes that may start at each depot. Some may be 0, but not all.
 */
#define TOURCUT_ARRAY_DEPOT_VEHICLES 303

/**
 * Array of n ints: the caller's own tour, with each client once. It is cut in place of a built one, so
 * TOURCUT_OPTION_TOUR and TOURCUT_OPTION_TOUR_EPSILON must stay at their defaults.
 */
#define TOURCUT_ARRAY_TOUR 304

/**
 * Matrix: the cost of each arc. It takes the place of distances from coordinates, which may then be left out.
 */
#define TOURCUT_MATRIX_COSTS 401

/**
 * Matrix: the time that each arc takes. Without it, time is cost over TOURCUT_OPTION_SPEED.
 */
#define TOURCUT_MATRIX_DURATIONS 402

/**
 * Result, double: the routes' cost, or the tour's length. After a check, it is infinite if a route uses a forbidden
 * arc. In a progress view, it is the best so far.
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
 * Result, double: the worst-case ratio to the optimum that the method guarantees. It has no value where none holds.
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
 * Result, int: the length of `order`: n after tourcut_solve, and n + m after tourcut_solve_tour.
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
 * Result, a double for each route: its distance plus the fixed cost of its vehicle.
 */
#define TOURCUT_RESULT_ROUTE_COSTS 1101

/**
 * Result, a double for each route: the sum of its arcs' costs.
 */
#define TOURCUT_RESULT_ROUTE_DISTANCES 1102

/**
 * Result, a double for each route: the sum of its clients' demands.
 */
#define TOURCUT_RESULT_ROUTE_LOADS 1103

/**
 * Result, a double for each route: travel time plus service time.
 */
#define TOURCUT_RESULT_ROUTE_DURATIONS 1104

/**
 * Result, array of ints: after tourcut_solve, the routes' clients, one route after another. After tourcut_solve_tour,
 * the nodes in the order visited, where client i is node i and depot d is node n + d.
 */
#define TOURCUT_RESULT_ORDER 1105

/**
 * Iterated tour partitioning: the best rotation, or the optimal split where there are demands.
 */
#define TOURCUT_METHOD_ITP 0

/**
 * The outer clients routed exactly, and the rest by the optimal split of a tour.
 */
#define TOURCUT_METHOD_CITP 1

/**
 * CITP, then a search that improves its routes for as long as it may. This gives the cheapest routes.
 */
#define TOURCUT_METHOD_SEARCH 2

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
 * In either index base: the end depot of an open route, or the route of a violation that is not one route's.
 */
#define TOURCUT_NO_INDEX -1

/**
 * This many chars hold any text from the library, with its NUL.
 */
#define TOURCUT_TEXT_LENGTH 512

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
 * The combined scheme: routes the outermost clients exactly and the rest by the optimal split of a tour, and proves
 * a lower bound on the cost of any routes.
 *
 * Distances are Euclidean and not rounded. With an epsilon of 0, a problem of up to about 20 clients is solved to
 * optimality.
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
 * Copies a matrix over n clients and m depots. `key` is TOURCUT_MATRIX_COSTS or TOURCUT_MATRIX_DURATIONS.
 *
 * It has m + n rows and columns, THE DEPOTS FIRST and then the clients, and is row-major: the arc from i to j is
 * values[i * (m + n) + j]. It may be asymmetric and may break the triangle inequality. An entry is from 0 to 1e100, or
 * is infinite to forbid its arc. The diagonal is not read. With n and m both 0, the matrix is unset.
 *
 * Fails as TOURCUT_BAD_KEY, TOURCUT_BAD_SIZE, TOURCUT_BAD_MATRIX or TOURCUT_TOO_LARGE.
 */
int32_t tourcut_set_matrix(struct tourcut_solver *solver, int32_t key, int32_t n, int32_t m, const double *values);

/**
 * As tourcut_set_matrix, without the copy: the solver keeps the pointer, and never writes through it.
 *
 * The matrix is checked now, so it must stay alive and unchanged up to the last solve or check that uses it. After
 * changing it, lend it again. Several solvers may borrow one matrix at once.
 */
int32_t tourcut_lend_matrix(struct tourcut_solver *solver, int32_t key, int32_t n, int32_t m, const double *values);

/**
 * Copies an array of doubles: TOURCUT_ARRAY_DEMANDS or TOURCUT_ARRAY_SERVICE_TIMES. A length of 0 unsets it.
 *
 * Fails as TOURCUT_BAD_KEY, TOURCUT_BAD_SIZE, TOURCUT_BAD_DEMAND, TOURCUT_BAD_VALUE or TOURCUT_TOO_LARGE.
 */
int32_t tourcut_set_double_array(struct tourcut_solver *solver, int32_t key, int32_t length, const double *values);

/**
 * Copies an array of ints: TOURCUT_ARRAY_DEPOT_VEHICLES or TOURCUT_ARRAY_TOUR. A length of 0 unsets it.
 *
 * Fails as TOURCUT_BAD_KEY, TOURCUT_BAD_SIZE, TOURCUT_BAD_VALUE, TOURCUT_BAD_TOUR or TOURCUT_TOO_LARGE.
 */
int32_t tourcut_set_int_array(struct tourcut_solver *solver, int32_t key, int32_t length, const int32_t *values);

/**
 * Copies routes for TOURCUT_METHOD_SEARCH to start from, such as yesterday's. With 0 routes, they are unset.
 *
 * They may leave clients out and may break constraints: the search repairs them.
 *
 *   order         order_length clients
 *   route_start   n_routes + 1 places in `order`, rising from its first to one past its last
 *   route_depots  2 * n_routes depots; with one depot, it may be NULL
 *
 * Fails as TOURCUT_BAD_SIZE, TOURCUT_BAD_ROUTES or TOURCUT_TOO_LARGE. A client that is repeated, or a client or depot
 * that the problem does not have, fails the solve as TOURCUT_BAD_ROUTES, and another method fails it as
 * TOURCUT_UNSUPPORTED.
 */
int32_t tourcut_set_start_routes(struct tourcut_solver *solver,
                                 int32_t n_routes,
                                 int32_t order_length,
                                 const int32_t *order,
                                 const int32_t *route_start,
                                 const int32_t *route_depots);

/**
 * Unsets the points, the matrices, every array and the routes to start from, ready for another problem.
 *
 * It keeps every option, the callback, the token and the memory.
 */
int32_t tourcut_clear(struct tourcut_solver *solver);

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
 * Returns a TOURCUT_OPTION_, TOURCUT_ARRAY_ or TOURCUT_MATRIX_ key to what it is on a new solver.
 *
 * This is the way to lift a limit: no value such as 0 or -1 stands for "none". Fails as TOURCUT_BAD_KEY.
 */
int32_t tourcut_unset(struct tourcut_solver *solver, int32_t key);

/**
 * Sets the progress callback of later solves, or removes it if `callback` is NULL. `user` is passed on unread.
 *
 * It is called when there is news, and about every 20 ms when there is none. A solve that is over at once may not
 * call it.
 */
int32_t tourcut_set_progress_callback(struct tourcut_solver *solver, tourcut_progress_callback callback, void *user);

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
 * routes after TOURCUT_INFEASIBLE, TOURCUT_NONE_FOUND or TOURCUT_DEMAND_ABOVE_CAPACITY. Where the settings disagree,
 * it fails as TOURCUT_BAD_SIZE, TOURCUT_UNSUPPORTED, or the status of the part at fault.
 *
 * The results stay until the next solve or check, even a failed one, or until a setter changes the problem or an
 * option. The index base, the callback and the token may change without dropping them.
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
 * Copies TOURCUT_RESULT_ORDER into `values`, whose length must be at least TOURCUT_RESULT_ORDER_LENGTH.
 *
 * Fails as TOURCUT_ARRAY_TOO_SHORT, or as tourcut_get_int does.
 */
int32_t tourcut_get_int_array(struct tourcut_solver *solver, int32_t key, int32_t length, int32_t *values);

/**
 * Copies each route's cost, distance, load or duration into `values`, whose length must be at least
 * TOURCUT_RESULT_ROUTE_COUNT.
 *
 * Fails as TOURCUT_ARRAY_TOO_SHORT, or as tourcut_get_int does.
 */
int32_t tourcut_get_double_array(struct tourcut_solver *solver, int32_t key, int32_t length, double *values);

/**
 * Copies out the routes of tourcut_solve. Each array comes after its length.
 *
 *   order         out: needs n
 *   route_start   out: needs n_routes + 1, so n + 1 is always enough
 *   route_depots  out: needs 2 * n_routes, so 2n is always enough; NULL with the length 0 leaves it out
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
 * Describes one of the broken constraints that tourcut_check_routes found.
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

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* TOURCUT_H */
