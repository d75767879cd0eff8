// The C++ wrapper. Success prints nothing.
#include <tourcut.hpp>

#include "expect.h"

template <class Call> static int32_t status_of(Call call) {
    try {
        call();
    } catch (const tourcut::Error &error) {
        return error.status();
    }
    return TOURCUT_OK;
}

static void errors_are_exceptions() {
    tourcut::Solver solver;
    EXPECT(status_of([&] { solver.routes(); }) == TOURCUT_NO_RESULT);
    EXPECT(status_of([&] { solver.set_points(2, {1, 2, 3}, {0, 0}); }) == TOURCUT_BAD_SIZE);
    EXPECT(status_of([&] { solver.set_matrix(TOURCUT_MATRIX_COSTS, 2, 1, {0, 1, 1, 0}); }) == TOURCUT_BAD_SIZE);
    EXPECT(!solver.get_double(TOURCUT_OPTION_TIME_LIMIT));
    std::string message;
    try {
        solver.set_double_array(TOURCUT_ARRAY_DEMANDS, {0, -2});
    } catch (const std::exception &error) {
        message = error.what();
    }
    EXPECT(message.find("client 1 has -2 in demand") == 0);
}

static void routes_go_both_ways_in_either_base() {
    for (const int32_t base : {0, 1}) {
        tourcut::Solver solver;
        solver.set_int(TOURCUT_OPTION_INDEX_BASE, base);
        solver.set_points(1, {1, -5, 2, -4}, {0.0});
        solver.set_int(TOURCUT_OPTION_CAPACITY, 2);
        EXPECT(solver.solve() == TOURCUT_OK && solver.cost() == 14);
        EXPECT(solver.route_values(TOURCUT_RESULT_ROUTE_LOADS) == std::vector<double>({2, 2}));
        tourcut::Routes routes = solver.routes();
        for (const tourcut::Route route : routes)
            EXPECT(route.start_depot == base && route.clients.size() == 2 && abs(route.clients[0] - route.clients[1]) == 2);
        EXPECT(routes.size() == 2 && solver.check_routes(routes).empty());

        routes.add(base, base, routes[0].clients);
        const auto violations = solver.check_routes(routes);
        EXPECT(violations.size() == 2 && violations[1].kind == TOURCUT_VIOLATION_REPEATED_CLIENT);
        EXPECT(violations[1].route == base + 2);
        EXPECT(solver.solve_tour() == TOURCUT_OK && solver.order().size() == 5);
    }
}

static void a_callback_may_throw_and_a_solver_may_move() {
    std::vector<double> clients;
    for (int i = 0; i < 80; i++) clients.push_back(i * i * 31 % 101);
    tourcut::Solver first;
    first.set_points(2, clients, {50, 50});
    first.set_int(TOURCUT_OPTION_CAPACITY, 6);
    first.set_int(TOURCUT_OPTION_METHOD, TOURCUT_METHOD_SEARCH);
    first.set_int(TOURCUT_OPTION_BOUND, TOURCUT_BOUND_FAST);
    first.set_progress_callback([](const tourcut::Progress &) -> bool { throw 42; });

    tourcut::Solver solver = std::move(first);
    int caught = 0;
    try {
        solver.solve();
    } catch (int thrown) {
        caught = thrown;
    }
    EXPECT(caught == 42);

    solver.set_progress_callback([&](const tourcut::Progress &) { return solver.set_progress_callback({}), false; });
    EXPECT(status_of([&] { solver.solve(); }) == TOURCUT_BUSY);

    solver.set_progress_callback([](const tourcut::Progress &now) { return now.get_double(TOURCUT_RESULT_COST) > 0; });
    EXPECT(solver.solve() == TOURCUT_OK && solver.get_int(TOURCUT_RESULT_STOP) == TOURCUT_STOP_CALLBACK);

    solver.set_progress_callback({});
    {
        tourcut::Token token;
        solver.set_token(&token);
        token.cancel();
    }
    EXPECT(solver.solve() == TOURCUT_OK && solver.get_int(TOURCUT_RESULT_STOP) == TOURCUT_STOP_CANCELLED);
}

int main() {
    errors_are_exceptions();
    routes_go_both_ways_in_either_base();
    a_callback_may_throw_and_a_solver_may_move();
}
