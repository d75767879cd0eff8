/* Time and memory at a usual size and at ten times that, along each limit. Run it by `make bench-limits`.
 *
 * Points are uniform, q = 50, and the bound is the fast one. The time runs from the first setter to the end of the
 * solve. The memory is the growth of the process's peak, in Linux's unit, beyond the caller's own arrays.
 * An argument picks the rows whose name starts with it. */
#define _POSIX_C_SOURCE 200809L
#include <math.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "bench.h"

struct size {
    const char *name;
    int32_t dim, n, m;
    /* Steps of the search; 0 for CITP alone. */
    int32_t iterations;
    int as_matrix;
};

static const struct size SIZES[] = {
    {"clients: 1,000,000", 2, 1000000, 1, 0, 0},
    {"clients: 10,000,000", 2, 10000000, 1, 0, 0},
    {"clients, with search: 100,000", 2, 100000, 1, 20000, 0},
    {"clients, with search: 1,000,000", 2, 1000000, 1, 20000, 0},
    {"dimensions, 2,000 clients: 102", 102, 2000, 1, 20000, 0},
    {"dimensions, 2,000 clients: 1,024", 1024, 2000, 1, 20000, 0},
    {"depots, 100,000 clients: 1,000", 2, 100000, 1000, 20000, 0},
    {"depots, 100,000 clients: 10,000", 2, 100000, 10000, 20000, 0},
    {"matrix rows, lent: 2,000", 2, 1999, 1, 20000, 1},
    {"matrix rows, lent: 20,000", 2, 19999, 1, 20000, 1},
};

static double peak_megabytes(void) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return (double)usage.ru_maxrss / 1024;
}

/* Going east costs a little more than going west, so it is asymmetric, as road matrices are. */
static double *matrix_of(const double *points, size_t nodes) {
    double *costs = doubles(nodes * nodes);
    for (size_t i = 0; i < nodes; i++) {
        for (size_t j = 0; j < nodes; j++) {
            const double east = points[2 * j] - points[2 * i], north = points[2 * j + 1] - points[2 * i + 1];
            costs[i * nodes + j] = sqrt(east * east + north * north) + (east > 0 ? 0.1 * east : 0);
        }
    }
    return costs;
}

static void measure(struct size size) {
    const size_t nodes = (size_t)size.n + (size_t)size.m;
    const double *points = uniform(nodes * (size_t)size.dim);
    const double *costs = size.as_matrix ? matrix_of(points, nodes) : NULL;
    const double before = peak_megabytes(), start = now();
    tourcut_solver *solver = tourcut_solver_new();
    check(solver, costs ? tourcut_lend_matrix(solver, TOURCUT_MATRIX_COSTS, size.n, size.m, costs)
                        : tourcut_set_points(solver, size.dim, size.n, points + size.m * size.dim, size.m, points));
    check(solver, tourcut_set_int(solver, TOURCUT_OPTION_CAPACITY, 50));
    check(solver, tourcut_set_int(solver, TOURCUT_OPTION_BOUND, TOURCUT_BOUND_FAST));
    check(solver, size.iterations > 0 ? tourcut_set_int(solver, TOURCUT_OPTION_ITERATIONS, size.iterations)
                                      : tourcut_set_int(solver, TOURCUT_OPTION_METHOD, TOURCUT_METHOD_CITP));
    check(solver, tourcut_solve(solver));
    printf("| %s | %.2f | %.1f |\n", size.name, now() - start, peak_megabytes() - before);
}

int main(int argc, char **argv) {
    printf("| size | seconds | MiB |\n|---|---|---|\n");
    for (size_t i = 0; i < sizeof SIZES / sizeof *SIZES; i++) {
        if (argc > 1 && strncmp(SIZES[i].name, argv[1], strlen(argv[1])) != 0)
            continue;
        /* A process for each, as a peak never falls. */
        int status;
        fflush(stdout);
        if (fork() == 0) {
            measure(SIZES[i]);
            return 0;
        }
        if (wait(&status) < 0 || status != 0)
            return 1;
    }
    return 0;
}
