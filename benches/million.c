/* The C side of million.py. Usage: million itp|citp|search < points, as doubles. Prints the seconds and the cost. */
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <tourcut.h>

enum { N = 1000000, Q = 100, ITERATIONS = 100000 };

static const double depot[2] = {0.5, 0.5};
static double clients[2 * N], cost, bound;
static int32_t order[N], route_start[N + 1], route_depots[2 * N], n_routes;

static int32_t search(void) {
    tourcut_solver *solver = tourcut_solver_new();
    const int failed = tourcut_set_points(solver, 2, N, clients, 1, depot) < 0 ||
                       tourcut_set_double(solver, TOURCUT_OPTION_CAPACITY, Q) < 0 ||
                       tourcut_set_int(solver, TOURCUT_OPTION_METHOD, TOURCUT_METHOD_SEARCH) < 0 ||
                       tourcut_set_int(solver, TOURCUT_OPTION_BOUND, TOURCUT_BOUND_FAST) < 0 ||
                       tourcut_set_int(solver, TOURCUT_OPTION_ITERATIONS, ITERATIONS) < 0 || tourcut_solve(solver) < 0 ||
                       tourcut_get_routes(solver, N, order, N + 1, route_start, 0, NULL, &n_routes) < 0 ||
                       tourcut_get_double(solver, TOURCUT_RESULT_COST, &cost) < 0;
    tourcut_solver_free(solver);
    return -failed;
}

static int32_t call(const char *name) {
    if (!strcmp(name, "itp"))
        return tourcut_itp(2, N, clients, depot, Q, NULL, order, route_start, &n_routes, &cost);
    if (!strcmp(name, "citp"))
        return tourcut_citp(2, N, clients, 1, depot, Q, 0, TOURCUT_ROUTE_ENDS_OWN, order, route_start, route_depots,
                            &n_routes, &cost, &bound);
    return search();
}

int main(int argc, char **argv) {
    if (argc != 2 || fread(clients, sizeof clients, 1, stdin) != 1)
        return 2;
    const clock_t start = clock();
    if (call(argv[1]) < 0)
        return 1;
    printf("%.6f %.17g\n", (double)(clock() - start) / CLOCKS_PER_SEC, cost);
    return 0;
}
