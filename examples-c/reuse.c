/* One solver plans a week. Each day adds clients, and its search starts from the routes of the day before. */
#include <stdio.h>
#include <stdlib.h>
#include <tourcut.h>

enum { MOST = 70 };

static void check(const tourcut_solver *solver, int32_t status) {
    if (status < 0) {
        fprintf(stderr, "tourcut: %s\n", tourcut_last_error(solver));
        exit(1);
    }
}

int main(void) {
    const double depot[2] = {50, 50};
    double clients[2 * MOST];
    for (int i = 0; i < 2 * MOST; i++)
        clients[i] = (i * i * 31 + i * 17) % 101;

    /* Options stay from one solve to the next, and so does the solver's memory. */
    tourcut_solver *solver = tourcut_solver_new();
    check(solver, tourcut_set_double(solver, TOURCUT_OPTION_CAPACITY, 8));
    check(solver, tourcut_set_int(solver, TOURCUT_OPTION_ITERATIONS, 1000));

    for (int day = 1; day <= 5; day++) {
        const int32_t n = 45 + 5 * day;
        int32_t order[MOST], route_start[MOST + 1], n_routes;
        double cost;
        check(solver, tourcut_set_points(solver, 2, n, clients, 1, depot));
        check(solver, tourcut_solve(solver));
        check(solver, tourcut_get_double(solver, TOURCUT_RESULT_COST, &cost));
        check(solver, tourcut_get_routes(solver, MOST, order, MOST + 1, route_start, 0, NULL, &n_routes));
        printf("day %d: %d clients, %d routes, cost %.1f\n", day, n, n_routes, cost);

        check(solver, tourcut_set_start_routes(solver, n_routes, n, order, route_start, NULL));
    }
    tourcut_solver_free(solver);
    return 0;
}
