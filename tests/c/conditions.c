/* Traffic, the rules of operations, and a day that goes wrong, by keys and counted from 1. Success is silent. */
#include <tourcut.h>

#include "expect.h"

#define COUNT(array) (int32_t)(sizeof(array) / sizeof *(array))
#define SET(key, ...)                                                                                                  \
    do {                                                                                                               \
        const double values[] = {__VA_ARGS__};                                                                         \
        EXPECT(tourcut_set_double_array(solver, TOURCUT_ARRAY_##key, COUNT(values), values) == TOURCUT_OK);            \
    } while (0)

enum { MOST = 16 };

static tourcut_solver *solver;

/* Times alone, between a depot and two clients that lie on a line at 0, 10 and 20. */
static void begin(void) {
    static const double times[] = {0, 10, 20, 10, 0, 10, 20, 10, 0};
    EXPECT(tourcut_clear(solver) == TOURCUT_OK && tourcut_unset(solver, TOURCUT_OPTION_NOW) == TOURCUT_OK);
    EXPECT(tourcut_lend_matrix(solver, TOURCUT_MATRIX_DURATIONS, 2, 1, times) == TOURCUT_OK);
}

static double cost(void) {
    double value;
    EXPECT(tourcut_solve(solver) == TOURCUT_OK);
    EXPECT(tourcut_get_double(solver, TOURCUT_RESULT_COST, &value) == TOURCUT_OK);
    return value;
}

static double result(int32_t key, int place) {
    double values[MOST];
    EXPECT(tourcut_get_double_array(solver, key, MOST, values) == TOURCUT_OK);
    return values[place];
}

static int visits_of(int32_t kind) {
    int32_t kinds[MOST] = {0}, count = 0;
    EXPECT(tourcut_get_int_array(solver, TOURCUT_RESULT_VISIT_KINDS, MOST, kinds) == TOURCUT_OK);
    for (int i = 0; i < MOST; i++)
        count += kinds[i] == kind;
    return count;
}

/* The rule that the route to the near client and then the far one breaks. */
static int32_t broken(void) {
    const int32_t order[] = {1, 2}, route_start[] = {1, 3};
    int32_t count, kind, route;
    EXPECT(tourcut_check_routes(solver, 1, 2, order, route_start, NULL, &count) == TOURCUT_OK && count == 1);
    EXPECT(tourcut_get_violation(solver, 1, &kind, &route, 0, NULL) == TOURCUT_OK);
    return kind;
}

static void traffic(void) {
    const double rush[] = {0, 11, 22, 11, 0, 11, 22, 11, 0}, backwards[] = {9, 1, 8, 1};
    double place, value;
    begin();
    EXPECT(cost() == 40);
    SET(PERIODS, 0, 2);
    EXPECT(cost() == 40 && result(TOURCUT_RESULT_ROUTE_DURATIONS, 0) == 80);
    EXPECT(tourcut_lend_period_matrix(solver, 1, 1, 3, rush) == TOURCUT_OK);
    EXPECT(cost() == 40 && result(TOURCUT_RESULT_ROUTE_DURATIONS, 0) == 88);

    EXPECT(tourcut_set_period_matrix(solver, 0, 1, 3, rush) == TOURCUT_BAD_VALUE);
    EXPECT(tourcut_set_period_matrix(solver, 1, 1, 1, rush) == TOURCUT_OK && tourcut_solve(solver) == TOURCUT_BAD_SIZE);
    EXPECT(tourcut_set_double_array(solver, TOURCUT_ARRAY_PERIODS, 4, backwards) == TOURCUT_BAD_VALUE);
    EXPECT(tourcut_get_error_detail(solver, TOURCUT_DETAIL_PLACE, &place) == TOURCUT_OK && place == 2);
    EXPECT(tourcut_get_error_detail(solver, TOURCUT_DETAIL_VALUE, &value) == TOURCUT_OK && value == 8);
    EXPECT(tourcut_unset(solver, TOURCUT_ARRAY_PERIODS) == TOURCUT_OK);
    EXPECT(cost() == 40 && result(TOURCUT_RESULT_ROUTE_DURATIONS, 0) == 40);
}

static void rules(void) {
    begin();
    SET(SERVICE_TIMES, 5, 0);
    SET(MAX_RIDE_TIME, 99, 20);
    EXPECT(broken() == TOURCUT_VIOLATION_RIDE_TIME && result(TOURCUT_RESULT_VISIT_RIDE_TIMES, 2) == 25);
    EXPECT(cost() == 40 && result(TOURCUT_RESULT_VISIT_RIDE_TIMES, 1) == 20);

    begin();
    SET(CARGO, 0, 1);
    EXPECT(broken() == TOURCUT_VIOLATION_CARGO && cost() == 60);

    begin();
    SET(IN_ORDER, 1, 2, 1, 1);
    EXPECT(broken() == TOURCUT_VIOLATION_RELATION && cost() == 40 && result(TOURCUT_RESULT_VISIT_STARTS, 1) == 20);

    begin();
    SET(VEHICLE_REST, 30, 5);
    EXPECT(cost() == 40 && visits_of(TOURCUT_VISIT_REST) == 1 && result(TOURCUT_RESULT_ROUTE_DURATIONS, 0) == 45);

    begin();
    SET(VEHICLE_MAX_STOPS, TOURCUT_UNSET);
    EXPECT(tourcut_set_int(solver, TOURCUT_OPTION_MAX_STOPS, 1) == TOURCUT_OK && cost() == 60);
    EXPECT(tourcut_unset(solver, TOURCUT_OPTION_MAX_STOPS) == TOURCUT_OK);
}

/* At 12, the first of two vans has served the near client. */
static void under_way(void) {
    begin();
    SET(DEMANDS, 1, 1);
    SET(TIME_WINDOW, 10, 10, 20, 25);
    SET(VEHICLE_COUNT, 2);
    EXPECT(cost() == 40 && tourcut_keep_plan(solver) == TOURCUT_OK);
    EXPECT(tourcut_set_double(solver, TOURCUT_OPTION_NOW, 12) == TOURCUT_OK);
}

static void a_day_that_goes_wrong(void) {
    under_way();
    SET(DELAYS, 1, 1, 8);
    EXPECT(cost() == 40 && visits_of(TOURCUT_VISIT_DELAY) == 1 && result(TOURCUT_RESULT_VISIT_LATENESS, 3) == 3);

    under_way();
    SET(VEHICLE_LOCATIONS, 1, 1, 2);
    EXPECT(cost() == 40 && visits_of(TOURCUT_VISIT_POSITION) == 1 && result(TOURCUT_RESULT_VISIT_STARTS, 3) == 22);

    under_way();
    SET(OUT_OF_SERVICE, 1, 1);
    EXPECT(cost() == 10 + 40 && visits_of(TOURCUT_VISIT_TRANSFER) == 2 && visits_of(TOURCUT_VISIT_END) == 1);
}

int main(void) {
    solver = tourcut_solver_new();
    EXPECT(tourcut_set_int(solver, TOURCUT_OPTION_INDEX_BASE, 1) == TOURCUT_OK);
    EXPECT(tourcut_set_int(solver, TOURCUT_OPTION_ITERATIONS, 200) == TOURCUT_OK);
    traffic();
    rules();
    a_day_that_goes_wrong();
    return tourcut_solver_free(solver);
}
