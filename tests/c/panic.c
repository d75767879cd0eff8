/* Against a library built with the feature test-panic, where INT32_MIN as q or as a callback's answer panics. */
#include <string.h>
#include <tourcut.h>

#include "expect.h"

enum { N = 40 };

static int32_t provoke(void *user, const tourcut_progress *progress) {
    (void)user, (void)progress;
    return INT32_MIN;
}

int main(void) {
    double points[2 * (N + 1)], cost = -1, again;
    int32_t order[N], route_start[N + 1], n_routes = -1;
    for (int i = 0; i < 2 * (N + 1); i++)
        points[i] = i * i * 31 % 101;

    int32_t status = tourcut_itp(2, N, points + 2, points, INT32_MIN, NULL, order, route_start, &n_routes, &cost);
    EXPECT(status == TOURCUT_INTERNAL_ERROR && n_routes == -1 && cost == -1);

    tourcut_solver *solver = tourcut_solver_new();
    EXPECT(tourcut_set_points(solver, 2, N, points + 2, 1, points) == TOURCUT_OK);
    EXPECT(tourcut_set_int(solver, TOURCUT_OPTION_CAPACITY, 6) == TOURCUT_OK);
    EXPECT(tourcut_set_int(solver, TOURCUT_OPTION_METHOD, TOURCUT_METHOD_SEARCH) == TOURCUT_OK);
    EXPECT(tourcut_set_int(solver, TOURCUT_OPTION_ITERATIONS, 1000) == TOURCUT_OK);
    EXPECT(tourcut_solve(solver) == TOURCUT_OK && tourcut_get_double(solver, TOURCUT_RESULT_COST, &cost) == TOURCUT_OK);

    /* This one unwinds from the middle of a solve. */
    EXPECT(tourcut_set_progress_callback(solver, provoke, NULL) == TOURCUT_OK);
    EXPECT(tourcut_solve(solver) == TOURCUT_INTERNAL_ERROR);
    EXPECT(strstr(tourcut_last_error(solver), "provoked by a test") != NULL);
    EXPECT(tourcut_get_double(solver, TOURCUT_RESULT_COST, &again) == TOURCUT_NO_RESULT);

    EXPECT(tourcut_set_progress_callback(solver, NULL, NULL) == TOURCUT_OK);
    EXPECT(tourcut_solve(solver) == TOURCUT_OK && tourcut_get_double(solver, TOURCUT_RESULT_COST, &again) == TOURCUT_OK);
    EXPECT(again == cost && tourcut_solver_free(solver) == TOURCUT_OK);
    return 0;
}
