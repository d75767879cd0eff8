// Traffic, the rules of operations, and a day that goes wrong, from C++. Success prints nothing.
// Points lie on a line with the depot at 0, so the answers are known.
#include <tourcut.hpp>

#include "expect.h"

using namespace tourcut;

static Solver solver_of(const std::vector<Order> &orders, const std::vector<VehicleType> &types = {}) {
    Solver solver;
    solver.set(option::iterations, 200);
    solver.set_orders(orders, {Depot{{0}}});
    solver.set_vehicle_types(types);
    return solver;
}

/// The plan of a solve, which must go back in and pass its check.
static std::vector<Itinerary> solved(Solver &solver) {
    solver.solve();
    const std::vector<Itinerary> plan = solver.plan();
    solver.set_plan(plan);
    EXPECT(solver.check_plan().empty());
    return plan;
}

/// The one rule that a route of these clients breaks.
static PlanViolation broken_by(Solver &solver, std::initializer_list<int32_t> clients) {
    Itinerary route{0, 0, {{StopKind::start}, {StopKind::end}}};
    for (const int32_t client : clients) route.stops.insert(route.stops.end() - 1, {StopKind::client, client});
    solver.set_plan({route});
    const std::vector<PlanViolation> all = solver.check_plan();
    EXPECT(all.size() == 1);
    return all[0];
}

static std::vector<Stop> stops_of(const std::vector<Itinerary> &plan, StopKind kind) {
    std::vector<Stop> found;
    for (const Itinerary &route : plan)
        for (const Stop &stop : route.stops)
            if (stop.kind == kind) found.push_back(stop);
    return found;
}

static void an_option_may_follow_the_fleet() {
    Solver solver = solver_of({{{10}, {8}}, {{11}, {8}}}, {VehicleType{2}, VehicleType{1, {1}}});
    solver.set(option::capacity, 10);
    EXPECT(solved(solver).size() == 2);
    solver.set(option::capacity, 16);
    EXPECT(solved(solver).size() == 1);
}

static void traffic_has_slowdowns_and_matrices() {
    Solver solver = solver_of({{{10}}}, {VehicleType{1, {}, Window{0, 100}}});
    solver.set_periods({{5, 2}});
    EXPECT(solved(solver).at(0).duration == 5 + 2 * 15);

    const int usual[2][2] = {{0, 10}, {10, 0}}, rush[2][2] = {{0, 15}, {12, 0}};
    Solver timed;
    timed.set_period_durations(0, rush);
    timed.set_periods({{0, 1}});
    timed.set_durations(usual, 1);
    EXPECT(solved(timed).at(0).duration == 27 && timed.cost() == 20);
    timed.set_periods({});
    EXPECT(solved(timed).at(0).duration == 20);
}

static void a_ride_has_a_limit() {
    std::vector<Order> orders = {{{3}}, {{-2}}};
    orders[0].max_ride_time = 3;
    Solver solver = solver_of(orders, {VehicleType{1}});
    const PlanViolation fault = broken_by(solver, {1, 0});
    EXPECT(fault.kind == TOURCUT_VIOLATION_RIDE_TIME && fault.client == 0 && fault.excess == 4);
    const Stop first = solved(solver).at(0).stops.at(1);
    EXPECT(first.index == 0 && first.ride_time == 3);

    orders[0].max_ride_time = 2;
    solver = solver_of(orders);
    solver.set(option::allow_unserved, true);
    solver.solve();
    EXPECT(solver.unserved().at(0).reason == Reason::ride);
}

static void cargo_is_kept_apart() {
    std::vector<Order> orders = {{{1}}, {{2}}};
    orders[0].cargo = 0;
    orders[1].cargo = 7;
    Solver solver = solver_of(orders);
    EXPECT(broken_by(solver, {0, 1}).kind == TOURCUT_VIOLATION_CARGO);
    EXPECT(solved(solver).size() == 2);
}

static void relations_bind_orders() {
    Solver solver = solver_of({{{1}}, {{2}}, {{3}}});
    solver.set_relations({{RelationKind::same_vehicle, {0, 2}}, {RelationKind::in_order, {1, 0, 2}}});
    EXPECT(broken_by(solver, {0, 1, 2}).kind == TOURCUT_VIOLATION_RELATION);
    EXPECT(solved(solver).size() == 1 && solver.cost() == 8);
}

static void rests_and_breaks_are_taken_where_they_are_owed() {
    VehicleType van{1};
    van.rest = Rest{15, 5};
    van.breaks = {{1, {{100, 200}}}};
    Solver solver = solver_of({{{10}, {}, {{10, 10}}}}, {van});
    const std::vector<Itinerary> plan = solved(solver);
    EXPECT(plan.at(0).duration == 25 && stops_of(plan, StopKind::driving_rest).size() == 1);
    EXPECT(stops_of(plan, StopKind::rest).empty());
    solver.set(option::breaks_always_owed, true);
    EXPECT(stops_of(solved(solver), StopKind::rest).size() == 1);
}

static std::vector<Order> two_orders() {
    std::vector<Order> orders = {{{10}, {1}, {{10, 10}}}, {{20}, {1}, {{20, 25}}}};
    orders[0].id = 70;
    orders[1].id = 80;
    return orders;
}

/// One of two vans has served the order at 10, and is on its way to the one at 20. It returns that order's stop.
static Stop after(VehicleState state, Solver &solver) {
    solver = solver_of(two_orders(), {VehicleType{2, {5}}});
    state.vehicle.number = solved(solver).at(0).vehicle;
    solver.set(option::now, 12);
    solver.set_vehicle_states({state});
    solver.solve();
    for (const Stop &stop : stops_of(solver.plan(), StopKind::client))
        if (stop.id == 80) return stop;
    return {};
}

static void a_delay_counts_once() {
    Solver solver;
    const Stop stop = after({{}, 8}, solver);
    EXPECT(stop.start == 28 && stop.lateness == 3);
    std::vector<Order> orders = two_orders();
    orders.push_back({{21}, {0}});
    orders[2].id = 90;
    solver.set_orders(orders, {Depot{{0}}});
    EXPECT(solver.quote(2).stops.at(0).start == 29);
    solver.set_orders(two_orders(), {Depot{{0}}});
    for (const double now : {12, 13}) {
        now == 12 ? solver.keep_plan() : solver.set_plan(solver.plan());
        solver.set(option::now, now);
        solver.solve();
        EXPECT(stops_of(solver.plan(), StopKind::client).at(1).start == 28);
    }
    EXPECT(stops_of(solver.plan(), StopKind::delay).size() == 1);
    const Vehicle van{0, solver.plan().at(0).vehicle};
    solver.keep_plan();
    solver.set_vehicle_states({{van, 2}});
    solver.solve();
    EXPECT(stops_of(solver.plan(), StopKind::client).at(1).start == 30);
}

static void a_van_goes_on_from_where_it_is() {
    Solver solver;
    EXPECT(after({{}, 0, false, {9}}, solver).start == 23);
    const std::vector<Itinerary> plan = solver.plan();
    EXPECT(stops_of(plan, StopKind::position).at(0).start == 12);
    solver.set_plan(plan);
    EXPECT(solver.check_plan().empty());
    solver.set(option::now, 14);
    solver.solve();
    EXPECT(stops_of(solver.plan(), StopKind::client).at(1).start == 23);
}

static void another_van_collects_from_one_that_is_out_of_service() {
    Solver solver;
    const Stop stop = after({{}, 0, true}, solver);
    const std::vector<Itinerary> plan = solver.plan();
    const std::vector<Stop> transfers = stops_of(plan, StopKind::transfer);
    EXPECT(stop.start == 32 && stop.lateness == 7 && plan.size() == 2 && stops_of(plan, StopKind::end).size() == 1);
    EXPECT(transfers.size() == 2 && transfers[0].id == 80 && transfers[1].id == 80);

    // The transfer follows its order to another index.
    solver.set_orders({two_orders()[1], two_orders()[0]}, {Depot{{0}}});
    solver.set_plan(plan);
    solver.solve();
    EXPECT(stops_of(solver.plan(), StopKind::transfer).at(0).index == 0);
}

int main() {
    an_option_may_follow_the_fleet();
    traffic_has_slowdowns_and_matrices();
    a_ride_has_a_limit();
    cargo_is_kept_apart();
    relations_bind_orders();
    rests_and_breaks_are_taken_where_they_are_owed();
    a_delay_counts_once();
    a_van_goes_on_from_where_it_is();
    another_van_collects_from_one_that_is_out_of_service();
}
