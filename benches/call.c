/* The time of one call from C: 100 uniform clients in the plane, q = 10. Run it by `make bench-call`. */
#define _POSIX_C_SOURCE 200809L
#include "bench.h"

enum { N = 100, Q = 10, CALLS = 200, BATCHES = 15 };

static const double depot[2] = {0.5, 0.5};
static int32_t tour[N], order[N], route_start[N + 1], route_depots[2 * N], n_routes;
static double cost, bound;
static tourcut_solver *solver;

static int32_t itp_on_a_tour(const double *clients) {
    return tourcut_itp(2, N, clients, depot, Q, tour, order, route_start, &n_routes, &cost);
}

static int32_t itp(const double *clients) {
    return tourcut_itp(2, N, clients, depot, Q, NULL, order, route_start, &n_routes, &cost);
}

static int32_t citp(const double *clients) {
    return tourcut_citp(2, N, clients, 1, depot, Q, 0, TOURCUT_ROUTE_ENDS_OWN, order, route_start, route_depots,
                        &n_routes, &cost, &bound);
}

static int32_t reused(const double *clients) {
    check(solver, tourcut_set_points(solver, 2, N, clients, 1, depot));
    check(solver, tourcut_solve(solver));
    return tourcut_get_routes(solver, N, order, N + 1, route_start, 2 * N, route_depots, &n_routes);
}

/* Each call of a batch has other points, so that no branch predictor learns the answer. */
static void measure(const char *name, int32_t (*call)(const double *), const double *points) {
    double best = 1e9;
    for (int batch = 0; batch < BATCHES; batch++) {
        const double start = now();
        for (int i = 0; i < CALLS; i++)
            check(solver, call(points + 2 * N * i));
        const double seconds = now() - start;
        best = seconds < best ? seconds : best;
    }
    printf("| %s | %.1f |\n", name, 1e6 * best / CALLS);
}

int main(void) {
    double *points = uniform(2 * N * CALLS);
    for (int i = 0; i < N; i++)
        tour[i] = i;
    solver = tourcut_solver_new();
    check(solver, tourcut_set_int(solver, TOURCUT_OPTION_CAPACITY, Q));
    check(solver, tourcut_set_int(solver, TOURCUT_OPTION_METHOD, TOURCUT_METHOD_CITP));

    printf("| call | microseconds |\n|---|---|\n");
    measure("`tourcut_itp` on a given tour", itp_on_a_tour, points);
    measure("`tourcut_itp`", itp, points);
    measure("`tourcut_citp`", citp, points);
    measure("reused solver, defaults", reused, points);
    check(solver, tourcut_set_int(solver, TOURCUT_OPTION_BOUND, TOURCUT_BOUND_NONE));
    check(solver, tourcut_set_int(solver, TOURCUT_OPTION_METHOD, TOURCUT_METHOD_ITP));
    check(solver, tourcut_set_int(solver, TOURCUT_OPTION_TOUR, TOURCUT_TOUR_HILBERT));
    measure("reused solver, Hilbert tour and ITP, no bound", reused, points);
    tourcut_solver_free(solver);
    free(points);
    return 0;
}
