/* Twelve clients, four to a vehicle, with a proof that the routes are within 1% of optimal. */
#include <stdio.h>
#include <tourcut.h>

enum { N = 12 };

int main(void) {
    const double depot[2] = {0, 0};
    const double clients[2 * N] = {2, 9,  5, 7,  8, 3,  6, 1,  7, -4, 3, -8,
                                   -1, -6, -5, -7, -9, -2, -6, 3, -7, 8, -2, 5};
    int32_t order[N], route_start[N + 1], route_depots[2 * N], n_routes;
    double cost, bound;

    int32_t status = tourcut_citp(2, N, clients, 1, depot, 4, 0.01, TOURCUT_ROUTE_ENDS_OWN,
                                  order, route_start, route_depots, &n_routes, &cost, &bound);
    if (status < 0) {
        fprintf(stderr, "tourcut: %s\n", tourcut_status_text(status));
        return 1;
    }

    for (int k = 0; k < n_routes; k++) {
        printf("route %d:", k);
        for (int i = route_start[k]; i < route_start[k + 1]; i++)
            printf(" %d", order[i]);
        printf("\n");
    }
    printf("cost %.2f, lower bound %.2f: %s\n", cost, bound,
           status == TOURCUT_OK ? "certified within 1% of optimal" : "not certified");
    return 0;
}
