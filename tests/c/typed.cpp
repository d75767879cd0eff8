// The typed part of the C++ wrapper. Success prints nothing.
#include <tourcut.hpp>

#include "expect.h"

using namespace tourcut;

template <class Call> static int32_t status_of(Call call) {
    try {
        call();
    } catch (const Error &error) {
        return error.status();
    }
    return TOURCUT_OK;
}

static void options_have_types() {
    Solver solver;
    solver.set(option::method, Method::search);
    solver.set(option::time_limit, 0.5);
    solver.set(option::capacity, 7);
    solver.set(option::seed, 3u);
    EXPECT(solver.get_int(TOURCUT_OPTION_METHOD) == TOURCUT_METHOD_SEARCH);
    EXPECT(solver.get(option::method) == Method::search && solver.get(option::time_limit) == 0.5);
    EXPECT(solver.get(option::capacity) == 7 && solver.get(option::seed) == 3);
    solver.set(option::time_limit, std::nullopt);
    EXPECT(!solver.get(option::time_limit) && !solver.get(option::bound));
    EXPECT(status_of([&] { solver.set(option::threads, 0); }) == TOURCUT_BAD_VALUE);
}

static void set_int_takes_a_double_and_loses_no_fraction_that_the_option_holds() {
    Solver solver;
    solver.set_int(TOURCUT_OPTION_TIME_LIMIT, 0.5);
    solver.set_int(TOURCUT_OPTION_ITERATIONS, 1e6);
    EXPECT(solver.get(option::time_limit) == 0.5 && solver.get(option::iterations) == 1000000);
    EXPECT(status_of([&] { solver.set_int(TOURCUT_OPTION_ITERATIONS, 1e30); }) == TOURCUT_BAD_VALUE);
    EXPECT(status_of([&] { solver.set_int(TOURCUT_OPTION_TIME_LIMIT, -0.5); }) == TOURCUT_BAD_VALUE);
    EXPECT(status_of([&] { solver.set_int(TOURCUT_RESULT_COST, 1.0); }) == TOURCUT_BAD_KEY);
}

/// A shipment, two windows, a reload, a break and an order that nobody may serve, on a line.
static void a_day_goes_in_and_out_in_either_base(int32_t base) {
    std::vector<Order> orders = {{{2}, {3}, {{0, 1}, {10, 12}}, 1}, {{4}, {3}}, {{5}}, {{6}}, {{1}}};
    orders[2].pickup = {2};
    orders[2].deliver_to = base + 3;
    orders[4].skills = {9};
    VehicleType idle{0}, van{1, {3}, Window{0, 100}};
    van.reload_depots = {base};
    van.breaks = {{5, {{40, 50}}}};
    van.fixed_cost = 7;
    orders[1].pin = Vehicle{base + 1, base};

    Solver solver;
    solver.set(option::index_base, base);
    solver.set(option::iterations, 300);
    solver.set(option::breaks_always_owed, true);
    solver.set_orders(orders, {Depot{{0}}});
    solver.set_vehicle_types({idle, van});
    EXPECT(status_of([&] { solver.solve(); }) == TOURCUT_INFEASIBLE && solver.unserved().size() == 1);
    solver.set(option::allow_unserved, true);
    EXPECT(solver.solve() == TOURCUT_OK && solver.cost() == 7 + 4 + 12 && solver.lower_bound() <= 23);
    const Unserved left_out = solver.unserved().at(0);
    EXPECT(left_out.client == base + 4 && left_out.reason == Reason::skills);
    std::vector<Itinerary> plan = solver.plan();
    EXPECT(plan.size() == 1 && plan[0].vehicle_type == base + 1 && plan[0].vehicle == base && plan[0].distance == 16);
    EXPECT(plan[0].stops.size() == 8 && plan[0].stops[0].load == std::vector<double>{3});
    solver.set_plan(plan);
    EXPECT(solver.check_plan().empty() && solver.cost() == 23);
    EXPECT(solver.quote(base + 4).refusal->reason == Reason::skills);

    orders[4].skills = {};
    solver.set_orders(orders, {Depot{{0}}});
    const Quote quote = solver.quote(base + 4);
    EXPECT(!quote.refusal && quote.cost == 0 && quote.route == base && quote.stops.at(0).index == base + 4);

    plan[0].stops = {{StopKind::start, base}, {StopKind::client, base, 0, 15}, {StopKind::end, base}};
    solver.set_plan(plan);
    const PlanViolation late = solver.check_plan().at(0);
    EXPECT(late.kind == TOURCUT_VIOLATION_WINDOW && late.client == base && late.excess == 3);
}

static void matrices_may_be_shared_and_differ_by_type() {
    std::vector<Order> orders(2);
    orders[0].location = orders[1].location = 1;
    VehicleType walker, cyclist;
    cyclist.profile = 1;
    Solver solver;
    solver.set(option::iterations, 100);
    solver.set_orders(orders, {Depot{{}, {}, 0}});
    solver.set_vehicle_types({walker, cyclist});
    solver.set_distances({0, 5, 5, 0}, 0);
    solver.set_distances({0, 3, 4, 0}, 0, 1);
    solver.set_durations({0, 1, 2, 0}, 0, 1);
    solver.solve();
    EXPECT(solver.cost() == 7 && solver.plan().at(0).vehicle_type == 1 && solver.plan()[0].duration == 3);
}

static void matrices_may_be_of_any_arithmetic_type() {
    const auto cost = [](const Numbers &values) {
        Solver solver;
        solver.set_distances(values, 1);
        solver.set_durations(values, 1);
        solver.solve();
        return solver.cost();
    };
    const int rows[2][2] = {{0, 3}, {4, 0}};
    const unsigned short flat[] = {0, 3, 4, 0};
    const std::vector<std::vector<long>> nested = {{0, 3}, {4, 0}}, ragged = {{0, 3, 4}, {0}};
    EXPECT(cost(rows) == 7 && cost(flat) == 7 && cost({flat, 4}) == 7 && cost(nested) == 7);
    EXPECT(cost(std::vector<float>{0, 3, 4.5, 0}) == 7.5 && cost(std::vector<double>{0, 3, 4, 0}) == 7);
    EXPECT(status_of([&] { cost(ragged); }) == TOURCUT_BAD_SIZE);
}

static void a_plan_follows_ids_and_is_stale_without_them(bool has_ids) {
    const auto order = [&](int64_t id, double at) {
        Order made{{at}, {}, {{10 * at, 10 * at}}};
        if (has_ids) made.id = id;
        return made;
    };
    Solver solver;
    solver.set(option::iterations, 100);
    solver.set_orders({order(70, 1), order(80, 2), order(90, 3)}, {Depot{{0}}});
    solver.solve();
    const std::vector<Itinerary> morning = solver.plan();
    solver.set_orders({order(70, 1), order(90, 3), order(60, 4)}, {Depot{{0}}});
    solver.set_plan(morning);
    solver.set(option::now, 15);
    EXPECT(status_of([&] { solver.solve(); }) == (has_ids ? TOURCUT_OK : TOURCUT_BAD_ROUTES));
    if (!has_ids) return;
    const std::vector<Stop> stops = solver.plan().at(0).stops;
    EXPECT(stops.size() == 5 && !stops[0].id && stops[1].id == 70 && stops[2].id == 90 && stops[3].id == 60);
    EXPECT(status_of([&] { solver.set_orders({order(70, 1), Order{{2}}}, {Depot{{0}}}); }) == TOURCUT_BAD_VALUE);
}

static void a_bad_order_is_named() {
    const auto culprit = [](const Order &second) -> std::optional<int32_t> {
        try {
            Solver().set_orders({Order{{1}, {1, 1}}, second}, {Depot{{0}}});
        } catch (const Error &error) {
            return error.client();
        }
        return std::nullopt;
    };
    EXPECT(!culprit({{2}, {1, 1}}) && culprit({{2}, {1}}) == 1 && culprit({{2, 2}}) == 1);
    EXPECT(culprit({{2}, {}, {{9, 8}}}) == 1 && culprit({{2}, {1, -1}}) == 1);
}

int main() {
    a_bad_order_is_named();
    a_day_goes_in_and_out_in_either_base(0);
    a_day_goes_in_and_out_in_either_base(1);
    matrices_may_be_shared_and_differ_by_type();
    matrices_may_be_of_any_arithmetic_type();
    a_plan_follows_ids_and_is_stale_without_them(true);
    a_plan_follows_ids_and_is_stale_without_them(false);
    options_have_types();
    set_int_takes_a_double_and_loses_no_fraction_that_the_option_holds();
}
