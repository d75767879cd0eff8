/* Plans a day with windows, two kinds of vehicle and a lunch break. At ten o'clock, one more order comes in. */
#include <stdio.h>
#include <stdlib.h>
#include <tourcut.h>

enum { N = 7, TYPES = 2, COLD = 1, MOST_VISITS = 4 * N };

/* Kilometres, kilograms, cubic metres, and minutes from midnight. The last order is the one that comes late. */
static const double depot[2] = {0, 0};
static const double points[2 * N] = {4, 9, 12, 7, -8, 3, -5, -11, 9, -6, 2, 2, 6, -9};
static const double kilograms[N] = {120, 300, 80, 450, 200, 2000, 40};
static const double volumes[N] = {1, 2.5, 0.5, 3, 1.5, 9, 0.5};
static const double windows[2 * N] = {540, 600, 600, 720, 480, 540, 780, 900, 540, 780, 480, 1020, 660, 900};
static const double minutes[N] = {10, 15, 10, 20, 10, 30, 10};

static tourcut_solver *solver;

static void check(int32_t status) {
    if (status < 0) {
        fprintf(stderr, "tourcut: %s\n", tourcut_last_error(solver));
        exit(1);
    }
}

static int count(int32_t key) {
    int64_t value;
    check(tourcut_get_int(solver, key, &value));
    return (int)value;
}

static void set_orders(int32_t n) {
    const int32_t needs[] = {1, COLD};
    check(tourcut_set_points(solver, 2, n, points, 1, depot));
    check(tourcut_set_indexed_array(solver, TOURCUT_ARRAY_DEMANDS, 0, n, kilograms));
    check(tourcut_set_indexed_array(solver, TOURCUT_ARRAY_DEMANDS, 1, n, volumes));
    check(tourcut_set_double_array(solver, TOURCUT_ARRAY_TIME_WINDOW, 2 * n, windows));
    check(tourcut_set_double_array(solver, TOURCUT_ARRAY_SERVICE_TIMES, n, minutes));
    check(tourcut_set_int_array(solver, TOURCUT_ARRAY_CLIENT_SKILLS, 2, needs));
}

/* Three vans with a break of 30 minutes, and one refrigerated lorry. */
static void set_fleet(void) {
    const int32_t counts[TYPES] = {3, 1}, skills[] = {1, COLD};
    const double most_kilograms[TYPES] = {600, 900}, most_volumes[TYPES] = {4, 6};
    const double shifts[2 * TYPES] = {480, 1020, 540, 960}, breaks[] = {0, 30}, lunch[] = {0, 690, 780};
    check(tourcut_set_int_array(solver, TOURCUT_ARRAY_VEHICLE_COUNT, TYPES, counts));
    check(tourcut_set_indexed_array(solver, TOURCUT_ARRAY_VEHICLE_CAPACITY, 0, TYPES, most_kilograms));
    check(tourcut_set_indexed_array(solver, TOURCUT_ARRAY_VEHICLE_CAPACITY, 1, TYPES, most_volumes));
    check(tourcut_set_double_array(solver, TOURCUT_ARRAY_VEHICLE_SHIFT, 2 * TYPES, shifts));
    check(tourcut_set_int_array(solver, TOURCUT_ARRAY_VEHICLE_SKILLS, 2, skills));
    check(tourcut_set_double_array(solver, TOURCUT_ARRAY_BREAKS, 2, breaks));
    check(tourcut_set_double_array(solver, TOURCUT_ARRAY_BREAK_WINDOWS, 3, lunch));
    check(tourcut_set_double(solver, TOURCUT_OPTION_SPEED, 0.5));
}

static void print_unserved(void) {
    for (int i = 0; i < count(TOURCUT_RESULT_UNSERVED_COUNT); i++) {
        int32_t client, reason;
        char text[TOURCUT_TEXT_LENGTH];
        check(tourcut_get_unserved(solver, i, &client, &reason, sizeof text, text));
        printf("order %d is left out: %s\n", client, text);
    }
}

static void print_plan(void) {
    const char *const names[] = {"leave depot", "order", "pickup", "delivery", "reload at", "break", "end at depot"};
    int32_t types[N], vehicles[N], first[N + 1], kinds[MOST_VISITS], indices[MOST_VISITS];
    double starts[MOST_VISITS], loads[2 * MOST_VISITS], cost;
    check(tourcut_get_int_array(solver, TOURCUT_RESULT_ROUTE_VEHICLE_TYPES, N, types));
    check(tourcut_get_int_array(solver, TOURCUT_RESULT_ROUTE_VEHICLES, N, vehicles));
    check(tourcut_get_int_array(solver, TOURCUT_RESULT_ROUTE_VISITS, N + 1, first));
    check(tourcut_get_int_array(solver, TOURCUT_RESULT_VISIT_KINDS, MOST_VISITS, kinds));
    check(tourcut_get_int_array(solver, TOURCUT_RESULT_VISIT_INDICES, MOST_VISITS, indices));
    check(tourcut_get_double_array(solver, TOURCUT_RESULT_VISIT_STARTS, MOST_VISITS, starts));
    check(tourcut_get_double_array(solver, TOURCUT_RESULT_VISIT_LOADS, 2 * MOST_VISITS, loads));
    check(tourcut_get_double(solver, TOURCUT_RESULT_COST, &cost));
    for (int k = 0; k < count(TOURCUT_RESULT_ROUTE_COUNT); k++) {
        printf("%s %d\n", types[k] == 0 ? "van" : "lorry", vehicles[k]);
        for (int i = first[k]; i < first[k + 1]; i++)
            printf("  %02d:%02d %s %d, then %.0f kg\n", (int)starts[i] / 60, (int)starts[i] % 60, names[kinds[i]],
                   indices[i], loads[2 * i]);
    }
    print_unserved();
    printf("cost %.1f\n", cost);
}

int main(void) {
    double added;
    solver = tourcut_solver_new();
    check(tourcut_set_int(solver, TOURCUT_OPTION_ITERATIONS, 1000));
    check(tourcut_set_int(solver, TOURCUT_OPTION_ALLOW_UNSERVED, 1));
    set_orders(N - 1);
    set_fleet();
    check(tourcut_solve(solver));
    print_plan();

    /* What has happened by ten stays as it is, and goods on board stay on their vehicle. */
    check(tourcut_keep_plan(solver));
    check(tourcut_set_double(solver, TOURCUT_OPTION_NOW, 600));
    set_orders(N);
    check(tourcut_quote(solver, N - 1));
    check(tourcut_get_double(solver, TOURCUT_RESULT_COST, &added));
    printf("\nat 10:00, order %d would add %.1f\n", N - 1, added);
    print_unserved();
    check(tourcut_solve(solver));
    print_plan();
    tourcut_solver_free(solver);
    return 0;
}
