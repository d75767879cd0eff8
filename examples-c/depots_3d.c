/* Drones fly parcels from three depots to balconies, and may land at any depot. */
#include <stdio.h>
#include <stdlib.h>
#include <tourcut.h>

enum { N = 40, M = 3, DIM = 3 };

static void check(const tourcut_solver *solver, int32_t status) {
    if (status < 0) {
        fprintf(stderr, "tourcut: %s\n", tourcut_last_error(solver));
        exit(1);
    }
}

int main(void) {
    const double depots[M * DIM] = {0, 0, 0, 900, 100, 0, 400, 800, 30};
    double clients[N * DIM], kilograms[N];
    for (int i = 0; i < N; i++) {
        clients[i * DIM] = i * 379 % 1000;
        clients[i * DIM + 1] = i * i * 53 % 900;
        clients[i * DIM + 2] = 3 * (i * 7 % 20);
        kilograms[i] = 0.5 + 0.25 * (i % 5);
    }

    tourcut_solver *solver = tourcut_solver_new();
    check(solver, tourcut_set_points(solver, DIM, N, clients, M, depots));
    check(solver, tourcut_set_double_array(solver, TOURCUT_ARRAY_DEMANDS, N, kilograms));
    check(solver, tourcut_set_double(solver, TOURCUT_OPTION_CAPACITY, 6.0));
    check(solver, tourcut_set_int(solver, TOURCUT_OPTION_ROUTE_ENDS, TOURCUT_ROUTE_ENDS_ANY));
    check(solver, tourcut_set_int(solver, TOURCUT_OPTION_ITERATIONS, 2000));
    check(solver, tourcut_solve(solver));

    int32_t order[N], route_start[N + 1], route_depots[2 * N], n_routes;
    double loads[N], cost, gap;
    check(solver, tourcut_get_routes(solver, N, order, N + 1, route_start, 2 * N, route_depots, &n_routes));
    check(solver, tourcut_get_double_array(solver, TOURCUT_RESULT_ROUTE_LOADS, N, loads));
    check(solver, tourcut_get_double(solver, TOURCUT_RESULT_COST, &cost));
    check(solver, tourcut_get_double(solver, TOURCUT_RESULT_GAP, &gap));
    tourcut_solver_free(solver);

    for (int k = 0; k < n_routes; k++) {
        printf("route %d: depot %d to depot %d, %.2f kg:", k, route_depots[2 * k], route_depots[2 * k + 1], loads[k]);
        for (int i = route_start[k]; i < route_start[k + 1]; i++)
            printf(" %d", order[i]);
        printf("\n");
    }
    printf("cost %.1f, at most %.1f%% above optimal\n", cost, 100 * gap);
    return 0;
}
