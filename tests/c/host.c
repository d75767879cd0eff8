/* The library as a guest in a demanding process. The argument picks the demand; success prints nothing. */
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>
#include <string.h>
#include <sys/resource.h>
#include <tourcut.h>

#include "expect.h"

enum { MOST = 2000, THREADS = 8 };

static double points[3 * MOST];

/* Returns a number that depends on the whole answer. */
static double solve(tourcut_solver *solver, int dim, int n, int m, int method, int tour, int bound) {
    int32_t order[MOST];
    double digest;
    EXPECT(tourcut_set_points(solver, dim, n, points + 3 * m, m, points) == TOURCUT_OK);
    EXPECT(tourcut_set_int(solver, TOURCUT_OPTION_CAPACITY, 5) == TOURCUT_OK);
    EXPECT(tourcut_set_int(solver, TOURCUT_OPTION_METHOD, method) == TOURCUT_OK);
    EXPECT(tourcut_set_int(solver, TOURCUT_OPTION_TOUR, tour) == TOURCUT_OK);
    EXPECT(tourcut_set_int(solver, TOURCUT_OPTION_BOUND, bound) == TOURCUT_OK);
    EXPECT(tourcut_unset(solver, TOURCUT_OPTION_ITERATIONS) == TOURCUT_OK);
    if (method == TOURCUT_METHOD_SEARCH)
        EXPECT(tourcut_set_int(solver, TOURCUT_OPTION_ITERATIONS, 300) == TOURCUT_OK);
    EXPECT(tourcut_solve(solver) == TOURCUT_OK);
    EXPECT(tourcut_get_double(solver, TOURCUT_RESULT_COST, &digest) == TOURCUT_OK);
    EXPECT(tourcut_get_int_array(solver, TOURCUT_RESULT_ORDER, MOST, order) == TOURCUT_OK);
    for (int i = 0; i < n; i++)
        digest += (double)i * order[i];
    return digest;
}

static long peak_memory(void) {
    struct rusage usage;
    EXPECT(getrusage(RUSAGE_SELF, &usage) == 0);
    return usage.ru_maxrss;
}

/* On a reused solver, on new ones, and by a one-shot call. A leak of 16 bytes in one of ten would show. */
static void many_solves(void) {
    tourcut_solver *reused = tourcut_solver_new();
    long early = 0;
    for (int i = 0; i < 100000; i++) {
        int32_t order[8], route_start[9], n_routes, n = i % 7;
        double cost;
        tourcut_solver *solver = i % 3 ? reused : tourcut_solver_new();
        solve(solver, 2, n, 1, i % 1000 ? i % 2 : TOURCUT_METHOD_SEARCH, TOURCUT_TOUR_GREEDY, TOURCUT_BOUND_FAST);
        EXPECT(tourcut_set_int(solver, TOURCUT_OPTION_THREADS, -i) == TOURCUT_BAD_VALUE);
        if (solver != reused)
            tourcut_solver_free(solver);
        if (i % 5 == 0)
            EXPECT(tourcut_itp(2, n, points + 2, points, 3, NULL, order, route_start, &n_routes, &cost) == TOURCUT_OK);
        if (i == 10000)
            early = peak_memory();
    }
    tourcut_solver_free(reused);
    EXPECT(peak_memory() - early <= 256); /* KiB */
}

static void *solve_several(void *answer) {
    tourcut_solver *solver = tourcut_solver_new();
    double *digest = answer;
    const int n = 100 + (int)*digest;
    for (int i = 0; i < 6; i++)
        *digest += solve(solver, 2 + i % 2, n, 1 + i % 3, i % 3, i % 5, TOURCUT_BOUND_FAST);
    tourcut_solver_free(solver);
    return NULL;
}

static void threads(void) {
    pthread_t thread[THREADS];
    double alone[THREADS], together[THREADS];
    for (int i = 0; i < THREADS; i++) {
        alone[i] = together[i] = i / 2;
        solve_several(&alone[i]);
    }
    for (int i = 0; i < THREADS; i++)
        EXPECT(pthread_create(&thread[i], NULL, solve_several, &together[i]) == 0);
    for (int i = 0; i < THREADS; i++)
        EXPECT(pthread_join(thread[i], NULL) == 0 && together[i] == alone[i]);
}

static void *solve_every_way(void *unused) {
    tourcut_solver *solver = tourcut_solver_new();
    for (int i = 0; i < 15; i++) {
        solve(solver, 1 + i % 3, MOST - 3, 1 + i % 2, i / 5, i % 5, i % 2);
        EXPECT(i >= 5 || tourcut_solve_tour(solver) == TOURCUT_OK);
    }
    solve(solver, 2, 14, 2, TOURCUT_METHOD_CITP, TOURCUT_TOUR_GREEDY, TOURCUT_BOUND_FAST);
    solve(solver, 2, 60, 2, TOURCUT_METHOD_SEARCH, TOURCUT_TOUR_GREEDY, TOURCUT_BOUND_STRONG);
    EXPECT(tourcut_set_double(solver, TOURCUT_OPTION_TOUR_EPSILON, 0.02) == TOURCUT_OK);
    EXPECT(tourcut_solve_tour(solver) >= 0);
    tourcut_solver_free(solver);
    return unused;
}

static void small_stack(void) {
    pthread_t thread;
    pthread_attr_t attributes;
    EXPECT(pthread_attr_init(&attributes) == 0 && pthread_attr_setstacksize(&attributes, 256 * 1024) == 0);
    EXPECT(pthread_create(&thread, &attributes, solve_every_way, NULL) == 0 && pthread_join(thread, NULL) == 0);
}

int main(int argc, char **argv) {
    uint64_t state = 1;
    for (int i = 0; i < 3 * MOST; i++) {
        state = state * 6364136223846793005u + 1442695040888963407u;
        points[i] = (double)(state >> 44);
    }
    EXPECT(argc == 2);
    if (strcmp(argv[1], "many-solves") == 0)
        many_solves();
    else if (strcmp(argv[1], "threads") == 0)
        threads();
    else if (strcmp(argv[1], "small-stack") == 0)
        small_stack();
    else
        EXPECT(!"an unknown demand");
    return 0;
}
