//! The keys of the arrays of rich problems. Generated from the table of arrays by `make header`.

/// Array, a row for each client: (amount). What each client hands over, on board until the end of the trip or the
/// shipment's delivery. Its index is a load dimension.
pub const TOURCUT_ARRAY_PICKUP: i32 = 2202;
/// Array, a row for each client: (amount). Time spent before the service, unless the stop before was at the same
/// location. The window holds for its start.
pub const TOURCUT_ARRAY_SETUP_TIME: i32 = 2204;
/// Array, a row for each client: (amount). The service times for one vehicle type. Its index is a vehicle type.
pub const TOURCUT_ARRAY_TYPE_SERVICE_TIME: i32 = 2205;
/// Array, a row for each client: (amount). The set-up times for one vehicle type. Its index is a vehicle type.
pub const TOURCUT_ARRAY_TYPE_SETUP_TIME: i32 = 2206;
/// Array, a row for each client: (earliest, latest). The earliest and the latest start of each client's service. A
/// vehicle that is early waits.
pub const TOURCUT_ARRAY_TIME_WINDOW: i32 = 2207;
/// Array, a row for each client: (limit). The cost for each unit of time that a service starts after its last window.
/// Infinite, the default, forbids that.
pub const TOURCUT_ARRAY_LATENESS_COST: i32 = 2208;
/// Array, a row for each client: (amount). The trip that serves the client can't leave before this.
pub const TOURCUT_ARRAY_RELEASE_TIME: i32 = 2209;
/// Array, a row for each client: (limit). What it costs to leave each client out. Infinite, the default, means that it
/// must be served.
pub const TOURCUT_ARRAY_PRIZE: i32 = 2210;
/// Array, a row for each client: (label). Under allow-unserved, plans rank first by the sum of these served.
pub const TOURCUT_ARRAY_PRIORITY: i32 = 2211;
/// Array, a row for each client: (label or TOURCUT_NO_INDEX). Of the orders with one label, exactly one is served.
pub const TOURCUT_ARRAY_GROUP: i32 = 2212;
/// Array, a row for each client: (location). Each client's row in the matrices. With this and the depots' rows, many
/// may share one.
pub const TOURCUT_ARRAY_CLIENT_LOCATION: i32 = 2213;
/// Array, a row for each client: (limit). The most time on board: from leaving the depot, or from the end of a
/// shipment's pickup, to the start of the delivery. Either half of a shipment may state it.
pub const TOURCUT_ARRAY_MAX_RIDE_TIME: i32 = 2214;
/// Array, a row for each client: (label or TOURCUT_NO_INDEX). Orders with different labels never share a trip. One with
/// none goes with any.
pub const TOURCUT_ARRAY_CARGO: i32 = 2215;
/// Array, a row for each depot: (location). Each depot's row in the matrices.
pub const TOURCUT_ARRAY_DEPOT_LOCATION: i32 = 2251;
/// Array, a row for each depot: (earliest, latest). When vehicles may leave, reload and end at each depot.
pub const TOURCUT_ARRAY_DEPOT_WINDOW: i32 = 2252;
/// Array, a row for each vehicle type: (count). How many vehicles each type has. By default there is no limit.
pub const TOURCUT_ARRAY_VEHICLE_COUNT: i32 = 2301;
/// Array, a row for each vehicle type: (depot, TOURCUT_NO_INDEX or TOURCUT_ANY_DEPOT). The depot that each type leaves:
/// by default any. With none, a route begins at its first client.
pub const TOURCUT_ARRAY_VEHICLE_START: i32 = 2302;
/// Array, a row for each vehicle type: (depot, TOURCUT_NO_INDEX or TOURCUT_ANY_DEPOT). The depot where each type ends:
/// by default as route-ends says. With none, a route ends at its last client.
pub const TOURCUT_ARRAY_VEHICLE_END: i32 = 2303;
/// Array, a row for each vehicle type: (limit or TOURCUT_UNSET). What each type holds. By default, the option capacity
/// in the first dimension and no limit in the others. Its index is a load dimension.
pub const TOURCUT_ARRAY_VEHICLE_CAPACITY: i32 = 2304;
/// Array, a row for each vehicle type: (earliest, latest). The earliest departure and the latest return.
pub const TOURCUT_ARRAY_VEHICLE_SHIFT: i32 = 2305;
/// Array, a row for each vehicle type: (limit or TOURCUT_UNSET). The longest time from leaving to returning, waiting
/// included. By default, the option of that name.
pub const TOURCUT_ARRAY_VEHICLE_MAX_DURATION: i32 = 2306;
/// Array, a row for each vehicle type: (limit). The longest distance.
pub const TOURCUT_ARRAY_VEHICLE_MAX_DISTANCE: i32 = 2307;
/// Array, a row for each vehicle type: (limit). The longest time spent driving.
pub const TOURCUT_ARRAY_VEHICLE_MAX_TRAVEL_TIME: i32 = 2308;
/// Array, a row for each vehicle type: (count or TOURCUT_UNSET). The most clients. By default, the option of that name.
pub const TOURCUT_ARRAY_VEHICLE_MAX_STOPS: i32 = 2309;
/// Array, a row for each vehicle type: (amount or TOURCUT_UNSET). The cost of using a vehicle. By default, the option
/// of that name.
pub const TOURCUT_ARRAY_VEHICLE_FIXED_COST: i32 = 2310;
/// Array, a row for each vehicle type: (amount). The cost for each unit of distance, or of the profile's cost matrix
/// where it has one. By default 1.
pub const TOURCUT_ARRAY_VEHICLE_DISTANCE_COST: i32 = 2311;
/// Array, a row for each vehicle type: (amount). The cost for each unit of time from leaving to returning.
pub const TOURCUT_ARRAY_VEHICLE_DURATION_COST: i32 = 2312;
/// Array, a row for each vehicle type: (amount). The cost for each unit of time spent driving.
pub const TOURCUT_ARRAY_VEHICLE_TRAVEL_TIME_COST: i32 = 2313;
/// Array, a row for each vehicle type: (amount). The cost for each unit of time spent on set-up, service, reloads and
/// breaks.
pub const TOURCUT_ARRAY_VEHICLE_SERVICE_TIME_COST: i32 = 2314;
/// Array, a row for each vehicle type: (limit). The duration past which time is overtime.
pub const TOURCUT_ARRAY_VEHICLE_REGULAR_DURATION: i32 = 2315;
/// Array, a row for each vehicle type: (amount). The further cost for each unit of overtime.
pub const TOURCUT_ARRAY_VEHICLE_OVERTIME_COST: i32 = 2316;
/// Array, a row for each vehicle type: (rate or TOURCUT_UNSET). Divides the distances, or the duration matrix where
/// there is one, to give times. By default, the option of that name.
pub const TOURCUT_ARRAY_VEHICLE_SPEED: i32 = 2317;
/// Array, a row for each vehicle type: (profile). Which matrices each type drives on. By default the first.
pub const TOURCUT_ARRAY_VEHICLE_PROFILE: i32 = 2318;
/// Array, a row for each vehicle type: (count). The most trips on a route: one more than its reloads.
pub const TOURCUT_ARRAY_VEHICLE_MAX_TRIPS: i32 = 2319;
/// Array, a row for each vehicle type: (amount). The time that a reload takes.
pub const TOURCUT_ARRAY_VEHICLE_RELOAD_TIME: i32 = 2320;
/// Array, a row for each vehicle type: (limit, amount). The most driving without a rest, and the length of that rest. A
/// break at least as long counts as one.
pub const TOURCUT_ARRAY_VEHICLE_REST: i32 = 2321;
/// Array, any number of rows: (client, earliest, latest). A client and a window, for clients that have several. They
/// add to time-window where that is set.
pub const TOURCUT_ARRAY_CLIENT_WINDOWS: i32 = 2401;
/// Array, any number of rows: (client, label). A client, and a skill that its vehicle must have.
pub const TOURCUT_ARRAY_CLIENT_SKILLS: i32 = 2402;
/// Array, any number of rows: (vehicle type, label). A vehicle type, and a skill that it has.
pub const TOURCUT_ARRAY_VEHICLE_SKILLS: i32 = 2403;
/// Array, any number of rows: (client, vehicle type). A client, and a type that may serve it. A client with no row may
/// be served by any.
pub const TOURCUT_ARRAY_ALLOWED_TYPES: i32 = 2404;
/// Array, any number of rows: (client, vehicle type, vehicle). A client, and the one vehicle that may serve it.
pub const TOURCUT_ARRAY_PINS: i32 = 2405;
/// Array, any number of rows: (client, client). Two clients served in this order on one trip, or not at all. The second
/// gets what the first hands over.
pub const TOURCUT_ARRAY_SHIPMENTS: i32 = 2406;
/// Array, any number of rows: (vehicle type, depot). A vehicle type, and a depot where it may reload.
pub const TOURCUT_ARRAY_RELOAD_DEPOTS: i32 = 2407;
/// Array, any number of rows: (vehicle type, amount). A vehicle type, and the length of a break. A route takes those
/// that it owes, in this order, anywhere along a leg.
pub const TOURCUT_ARRAY_BREAKS: i32 = 2408;
/// Array, any number of rows: (break, earliest, latest). A break, and a window in which it may start. A break with none
/// may start at any time.
pub const TOURCUT_ARRAY_BREAK_WINDOWS: i32 = 2409;
/// Array, any number of rows: (amount, rate). When a period of traffic starts, and what it multiplies travel times by.
/// It lasts until the next row's start, which must be later.
pub const TOURCUT_ARRAY_PERIODS: i32 = 2410;
/// Array, any number of rows: (relation, client). A relation, and one of its clients. One route serves all the clients
/// of a relation, or none is served.
pub const TOURCUT_ARRAY_SAME_VEHICLE: i32 = 2411;
/// Array, any number of rows: (relation, client). As same-vehicle, and a relation's clients are served in the order of
/// their rows, perhaps with others between.
pub const TOURCUT_ARRAY_IN_ORDER: i32 = 2412;
/// Array, any number of rows: (vehicle type, vehicle, amount). A vehicle, and how much later than planned it goes on
/// from the time now.
pub const TOURCUT_ARRAY_DELAYS: i32 = 2413;
/// Array, any number of rows: (vehicle type, vehicle, location). A vehicle, and the row of the matrices where it is at
/// the time now.
pub const TOURCUT_ARRAY_VEHICLE_LOCATIONS: i32 = 2414;
/// Array, any number of rows: (vehicle type, vehicle, coordinate). A vehicle, and a coordinate of the point where it is
/// at the time now. It has a row for each axis, in order.
pub const TOURCUT_ARRAY_VEHICLE_POINTS: i32 = 2415;
/// Array, any number of rows: (vehicle type, vehicle). A vehicle that goes no further from the time now. Others collect
/// its goods where it stands.
pub const TOURCUT_ARRAY_OUT_OF_SERVICE: i32 = 2416;
/// Array, a row for each of TOURCUT_ARRAY_BREAKS: (limit). The most that may be on board during each break. Its index
/// is a load dimension.
pub const TOURCUT_ARRAY_BREAK_MAX_LOAD: i32 = 2451;
