//! The keys and the named values of what a caller reads.

/// Result, double: the routes' cost with the prizes of the clients left out, or the tour's length. After a check, it is
/// infinite if a route uses a forbidden arc. After a quote, it is what the order adds, and infinite if it can't fit. In
/// a progress view, it is the best so far.
pub const TOURCUT_RESULT_COST: i32 = 1001;
/// Result, double: it is proven that no routes, or no tour, cost less. It has no value if no bound was proven.
pub const TOURCUT_RESULT_LOWER_BOUND: i32 = 1002;
/// Result, double: cost / lower bound - 1. It has no value without a bound, or with a bound of 0 below a cost above 0.
pub const TOURCUT_RESULT_GAP: i32 = 1003;
/// Result, int: 1 if the cost is proven within 1 + epsilon of optimal, and else 0.
pub const TOURCUT_RESULT_CERTIFIED: i32 = 1004;
/// Result, double: the worst-case ratio to the optimum that the method guarantees. For a tour, it is its length over
/// its bound where that is lower. It has no value where none holds.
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
/// Result, int: the length of `order`: the clients served after tourcut_solve, and n + m after tourcut_solve_tour.
pub const TOURCUT_RESULT_ORDER_LENGTH: i32 = 1012;
/// Result, int: the number of broken constraints, after a check.
pub const TOURCUT_RESULT_VIOLATION_COUNT: i32 = 1013;
/// Result, double, in a progress view only: the share of the time or of the planned work that is spent, from 0 to 1.
pub const TOURCUT_RESULT_FRACTION: i32 = 1014;
/// Result, int: the number of visits: the routes' starts, clients, other stops and ends. After a quote, it counts the
/// order's own, which are 2 for a shipment and 0 if it can't fit.
pub const TOURCUT_RESULT_VISIT_COUNT: i32 = 1015;
/// Result, int: the number of load dimensions, after a solve or a check.
pub const TOURCUT_RESULT_LOAD_DIMENSIONS: i32 = 1016;
/// Result, int: the number of clients that tourcut_get_unserved describes.
pub const TOURCUT_RESULT_UNSERVED_COUNT: i32 = 1017;
/// Result, int: 1 if orders are left out that some plan might serve. The lower bound then holds only for plans that
/// serve what this one does.
pub const TOURCUT_RESULT_BOUND_IS_PARTIAL: i32 = 1018;
/// Result, int: how many orders are on another vehicle than in routes to start from that are under way, locked or have
/// a move cost.
pub const TOURCUT_RESULT_MOVED: i32 = 1019;
/// Result, int, after a quote that fits: the route that would take the order, or TOURCUT_NO_INDEX for a vehicle that is
/// idle so far.
pub const TOURCUT_RESULT_QUOTE_ROUTE: i32 = 1020;
/// Result, int, after a quote that fits: that vehicle's type.
pub const TOURCUT_RESULT_QUOTE_VEHICLE_TYPE: i32 = 1021;
/// Result, int, after a quote that fits: that vehicle's number within its type.
pub const TOURCUT_RESULT_QUOTE_VEHICLE: i32 = 1022;
/// Result, int, after a quote that fits: how many clients would come before the order on its route.
pub const TOURCUT_RESULT_QUOTE_CLIENTS_BEFORE: i32 = 1023;

/// Result, a double for each route: its distance plus the fixed cost, or what its vehicle's type charges.
pub const TOURCUT_RESULT_ROUTE_COSTS: i32 = 1101;
/// Result, a double for each route: the sum of its arcs' costs.
pub const TOURCUT_RESULT_ROUTE_DISTANCES: i32 = 1102;
/// Result, a double for each route: the most that it has on board, in the first load dimension.
pub const TOURCUT_RESULT_ROUTE_LOADS: i32 = 1103;
/// Result, a double for each route: the time from leaving to returning.
pub const TOURCUT_RESULT_ROUTE_DURATIONS: i32 = 1104;
/// Result, array of ints: after tourcut_solve, the routes' clients, one route after another. After tourcut_solve_tour,
/// the nodes in the order visited, where client i is node i and depot d is node n + d.
pub const TOURCUT_RESULT_ORDER: i32 = 1105;
/// Result, an int for each route: its vehicle's type.
pub const TOURCUT_RESULT_ROUTE_VEHICLE_TYPES: i32 = 1106;
/// Result, an int for each route: its vehicle's number within the type, or TOURCUT_NO_INDEX where any will do.
pub const TOURCUT_RESULT_ROUTE_VEHICLES: i32 = 1107;
/// Result, an int for each route and one more: the place of its first visit, and last one past all the visits.
pub const TOURCUT_RESULT_ROUTE_VISITS: i32 = 1108;
/// Result, an int for each visit: a TOURCUT_VISIT_ value.
pub const TOURCUT_RESULT_VISIT_KINDS: i32 = 1109;
/// Result, an int for each visit: the client, the depot, or the break's rank among those of its vehicle type. A
/// transfer has the client whose goods change vehicles.
pub const TOURCUT_RESULT_VISIT_INDICES: i32 = 1110;
/// Result, a double for each visit: when the vehicle gets there.
pub const TOURCUT_RESULT_VISIT_ARRIVALS: i32 = 1111;
/// Result, a double for each visit: when its set-up, or else its service, begins. The vehicle waits until then.
pub const TOURCUT_RESULT_VISIT_STARTS: i32 = 1112;
/// Result, a double for each visit: when the vehicle leaves.
pub const TOURCUT_RESULT_VISIT_DEPARTURES: i32 = 1113;
/// Result, a double for each visit: the time after its start that is set-up.
pub const TOURCUT_RESULT_VISIT_SETUP_TIMES: i32 = 1114;
/// Result, a double for each visit: how long after its last window it starts or, with TOURCUT_OPTION_NOW, after its
/// limit on the ride.
pub const TOURCUT_RESULT_VISIT_LATENESS: i32 = 1115;
/// Result, a double for each visit: the distance driven on its route so far.
pub const TOURCUT_RESULT_VISIT_DISTANCES: i32 = 1116;
/// Result, a double for each visit: the time spent driving on its route so far.
pub const TOURCUT_RESULT_VISIT_TRAVEL_TIMES: i32 = 1117;
/// Result, TOURCUT_RESULT_LOAD_DIMENSIONS doubles for each visit of a solve or a check: what is on board on leaving.
pub const TOURCUT_RESULT_VISIT_LOADS: i32 = 1118;
/// Result, an int64 for each visit: as TOURCUT_RESULT_VISIT_INDICES, with each client's id in the place of its index.
/// It has no value without TOURCUT_ARRAY_CLIENT_IDS.
pub const TOURCUT_RESULT_VISIT_IDS: i32 = 1119;
/// Result, a double for each visit: at a client or a delivery, how long its goods have been on board; elsewhere 0.
pub const TOURCUT_RESULT_VISIT_RIDE_TIMES: i32 = 1120;

/// Detail: the first client that the message names.
pub const TOURCUT_DETAIL_CLIENT: i32 = 1201;
/// Detail: the first depot that it names.
pub const TOURCUT_DETAIL_DEPOT: i32 = 1202;
/// Detail: the first vehicle type that it names.
pub const TOURCUT_DETAIL_VEHICLE_TYPE: i32 = 1203;
/// Detail: the load dimension that it names.
pub const TOURCUT_DETAIL_DIMENSION: i32 = 1204;
/// Detail: the first other position that it names: a route, or an entry or a row of an array.
pub const TOURCUT_DETAIL_PLACE: i32 = 1205;
/// Detail: the first value or amount that it quotes, such as the one that was refused.
pub const TOURCUT_DETAIL_VALUE: i32 = 1206;
/// Detail: by how much a violation passes its limit: the lateness, the overload, or the stops or vehicles too many.
pub const TOURCUT_DETAIL_EXCESS: i32 = 1207;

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
/// A service or a reload starts after its last window.
pub const TOURCUT_VIOLATION_WINDOW: i32 = 10;
/// A route leaves or ends too late for its shift or its depot.
pub const TOURCUT_VIOLATION_SHIFT: i32 = 11;
/// A route is longer than the limit.
pub const TOURCUT_VIOLATION_DISTANCE: i32 = 12;
/// A route drives for longer than the limit.
pub const TOURCUT_VIOLATION_TRAVEL_TIME: i32 = 13;
/// A route starts where it may not.
pub const TOURCUT_VIOLATION_ROUTE_START: i32 = 14;
/// A vehicle lacks a client's skill, or is not allowed to serve it.
pub const TOURCUT_VIOLATION_SKILLS: i32 = 15;
/// A client is pinned to another vehicle.
pub const TOURCUT_VIOLATION_PIN: i32 = 16;
/// A delivery does not follow its pickup on one trip.
pub const TOURCUT_VIOLATION_SHIPMENT: i32 = 17;
/// A trip has a backhaul before a delivery, or has no delivery.
pub const TOURCUT_VIOLATION_BACKHAUL: i32 = 18;
/// A vehicle reloads where it may not.
pub const TOURCUT_VIOLATION_RELOAD: i32 = 19;
/// A route has more trips than the limit.
pub const TOURCUT_VIOLATION_TRIPS: i32 = 20;
/// A break is missing, late, or taken with too much on board.
pub const TOURCUT_VIOLATION_BREAK: i32 = 21;
/// Not exactly one order of a group is served.
pub const TOURCUT_VIOLATION_GROUP: i32 = 22;
/// An order is on board for longer than its limit.
pub const TOURCUT_VIOLATION_RIDE_TIME: i32 = 23;
/// Orders of different cargo share a trip.
pub const TOURCUT_VIOLATION_CARGO: i32 = 24;
/// The orders of a relation are on several routes, out of order, or served in part.
pub const TOURCUT_VIOLATION_RELATION: i32 = 25;
/// A route's times leave no room for the rests that its driving needs.
pub const TOURCUT_VIOLATION_REST: i32 = 26;

/// The vehicle leaves its depot. A route with no start has no such visit.
pub const TOURCUT_VISIT_START: i32 = 0;
/// It serves a client.
pub const TOURCUT_VISIT_CLIENT: i32 = 1;
/// It takes a shipment on board.
pub const TOURCUT_VISIT_PICKUP: i32 = 2;
/// It hands a shipment over.
pub const TOURCUT_VISIT_DELIVERY: i32 = 3;
/// It ends one trip at a depot and starts the next.
pub const TOURCUT_VISIT_RELOAD: i32 = 4;
/// The driver rests, somewhere on the way to the next stop.
pub const TOURCUT_VISIT_BREAK: i32 = 5;
/// It ends at a depot. An open route has no such visit.
pub const TOURCUT_VISIT_END: i32 = 6;
/// The driver rests from driving, somewhere on the way to the next stop.
pub const TOURCUT_VISIT_REST: i32 = 7;
/// The vehicle is at the place that was given for it at the time TOURCUT_OPTION_NOW.
pub const TOURCUT_VISIT_POSITION: i32 = 8;
/// A vehicle that is out of service hands over a client's goods, or another takes them on board.
pub const TOURCUT_VISIT_TRANSFER: i32 = 9;
/// The vehicle goes on after a delay, somewhere on the way to the next stop. A plan that has this visit holds the delay.
pub const TOURCUT_VISIT_DELAY: i32 = 10;

/// No vehicle has the order's skills, or is allowed to serve it.
pub const TOURCUT_REASON_SKILLS: i32 = 0;
/// None of those that may serve it can hold it.
pub const TOURCUT_REASON_CAPACITY: i32 = 1;
/// None of those can get there and back within its shift and limits.
pub const TOURCUT_REASON_REACH: i32 = 2;
/// None of those can meet the order's windows.
pub const TOURCUT_REASON_WINDOW: i32 = 3;
/// A vehicle could serve it alone, but all such are in use, and no place was found on their routes.
pub const TOURCUT_REASON_FLEET: i32 = 4;
/// Serving it would cost more than its prize.
pub const TOURCUT_REASON_PRIZE: i32 = 5;
/// Another order of its group is served.
pub const TOURCUT_REASON_GROUP: i32 = 6;
/// No way to it is as quick as its limit on the ride.
pub const TOURCUT_REASON_RIDE: i32 = 7;
/// It is in a relation whose orders no vehicle can all serve.
pub const TOURCUT_REASON_RELATION: i32 = 8;
/// No place was found for it, though nothing proves that it has none.
pub const TOURCUT_REASON_NOT_FOUND: i32 = 9;
/// The search ended before it was placed: an idle vehicle could serve it.
pub const TOURCUT_REASON_TIME: i32 = 10;
/// The routes that were checked leave it out, and nothing shows that they must.
pub const TOURCUT_REASON_OMITTED: i32 = 11;
