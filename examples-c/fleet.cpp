// A road matrix, two vans and a shift limit: checks the planner's own routes, then finds better ones.
#include <iostream>
#include <limits>
#include <tourcut.hpp>
#include <vector>

int main() try {
    constexpr double closed = std::numeric_limits<double>::infinity();
    const std::vector<double> minutes = {
        0,  12, 25,     18,     30, 14, // from the depot
        11, 0,  10,     22,     35, 24, // from client 0
        27, 13, 0,      closed, 21, 33, //
        18, 20, closed, 0,      9,  12, //
        28, 36, 19,     11,     0,  17, //
        15, 23, 31,     10,     20, 0,  //
    };

    tourcut::Solver solver;
    solver.lend_matrix(TOURCUT_MATRIX_COSTS, 5, 1, minutes);
    solver.set_double_array(TOURCUT_ARRAY_DEMANDS, {4, 3, 5, 2, 3});
    solver.set_double_array(TOURCUT_ARRAY_SERVICE_TIMES, {5, 5, 10, 5, 5});
    solver.set(tourcut::option::capacity, 10);
    solver.set(tourcut::option::max_duration, 90);
    solver.set(tourcut::option::vehicles, 2);

    tourcut::Routes planned;
    planned.add(0, 0, {0, 2, 3});
    planned.add(0, 0, {1, 4});
    for (const tourcut::Violation &violation : solver.check_routes(planned))
        std::cout << "as planned, " << violation.text << '\n';

    solver.solve();
    for (const tourcut::Route route : solver.routes()) {
        std::cout << "route from depot " << route.start_depot << ':';
        for (const int32_t client : route.clients) std::cout << ' ' << client;
        std::cout << '\n';
    }
    std::cout << "cost " << solver.cost() << '\n';
} catch (const tourcut::Error &error) {
    std::cerr << "tourcut: " << error.what() << '\n';
    return 1;
}
