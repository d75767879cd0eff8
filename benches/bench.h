/* What the benchmarks in C share. */
#ifndef BENCH_H
#define BENCH_H

#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <tourcut.h>

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void check(const tourcut_solver *solver, int32_t status) {
    if (status < 0) {
        fprintf(stderr, "%s: %s\n", tourcut_status_text(status), tourcut_last_error(solver));
        exit(1);
    }
}

static double *doubles(size_t count) {
    double *values = malloc(count * sizeof *values);
    check(NULL, values ? TOURCUT_OK : TOURCUT_OUT_OF_MEMORY);
    return values;
}

/* The same numbers from 0 to 1 each time. */
static double *uniform(size_t count) {
    double *values = doubles(count);
    uint64_t state = 1;
    for (size_t i = 0; i < count; i++) {
        state = state * 6364136223846793005u + 1442695040888963407u;
        values[i] = (double)(state >> 11) * 0x1p-53;
    }
    return values;
}

#endif
