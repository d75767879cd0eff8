/* Loads the library at the given path, searches on two threads, and unloads it, again and again.
 *
 * Each round has a thread of its own that ends after the unloading, when a destructor left behind would crash. There
 * are more rounds than a process has keys for thread-local data, so a key left behind shows too. */
#define _POSIX_C_SOURCE 200809L
#include <dlfcn.h>
#include <pthread.h>
#include <tourcut.h>

#include "expect.h"

enum { N = 30, ROUNDS = 1100 };

static double first_cost;

/* POSIX's way to turn a symbol into a function pointer. */
#define LOAD(pointer) EXPECT((*(void **)&pointer = dlsym(library, "tourcut_" #pointer)) != NULL)

static void *one_round(void *path) {
    tourcut_solver *(*solver_new)(void);
    int32_t (*solver_free)(tourcut_solver *), (*solve)(tourcut_solver *);
    int32_t (*set_points)(tourcut_solver *, int32_t, int32_t, const double *, int32_t, const double *);
    int32_t (*set_int)(tourcut_solver *, int32_t, int64_t), (*get_double)(tourcut_solver *, int32_t, double *);
    void *library = dlopen(path, RTLD_NOW);
    EXPECT(library != NULL);
    LOAD(solver_new);
    LOAD(solver_free);
    LOAD(solve);
    LOAD(set_points);
    LOAD(set_int);
    LOAD(get_double);

    double points[2 * (N + 1)], cost;
    for (int i = 0; i < 2 * (N + 1); i++)
        points[i] = i * i * 31 % 101;
    tourcut_solver *solver = solver_new();
    EXPECT(set_points(solver, 2, N, points + 2, 1, points) == TOURCUT_OK);
    EXPECT(set_int(solver, TOURCUT_OPTION_CAPACITY, 4) == TOURCUT_OK);
    EXPECT(set_int(solver, TOURCUT_OPTION_METHOD, TOURCUT_METHOD_SEARCH) == TOURCUT_OK);
    EXPECT(set_int(solver, TOURCUT_OPTION_BOUND, TOURCUT_BOUND_NONE) == TOURCUT_OK);
    EXPECT(set_int(solver, TOURCUT_OPTION_ITERATIONS, 40) == TOURCUT_OK);
    EXPECT(set_int(solver, TOURCUT_OPTION_THREADS, 2) == TOURCUT_OK);
    EXPECT(solve(solver) == TOURCUT_OK && get_double(solver, TOURCUT_RESULT_COST, &cost) == TOURCUT_OK);
    EXPECT(first_cost == 0 || cost == first_cost);
    first_cost = cost;
    EXPECT(solver_free(solver) == TOURCUT_OK && dlclose(library) == 0);
    return NULL;
}

int main(int argc, char **argv) {
    EXPECT(argc == 2);
    for (int i = 0; i < ROUNDS; i++) {
        pthread_t thread;
        EXPECT(pthread_create(&thread, NULL, one_round, argv[1]) == 0 && pthread_join(thread, NULL) == 0);
    }
    return 0;
}
