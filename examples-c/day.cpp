// Plans a day with no key in sight: two kinds of vehicle, weight and volume, windows, a skill and a lunch break.
// Then a van runs late, and breaks down.
#include <cstdio>
#include <tourcut.hpp>

using namespace tourcut;

static void print_plan(Solver &solver, const char *title) {
    std::printf("%s: cost %.1f\n", title, solver.cost());
    for (const Itinerary &route : solver.plan())
        for (const Stop &stop : route.stops) {
            if (!stop.names_order()) continue;
            std::printf("type %d, vehicle %d: order %d at %02d:%02d", route.vehicle_type, route.vehicle, stop.index,
                        int(stop.start) / 60, int(stop.start) % 60);
            if (stop.lateness > 0) std::printf(", %.0f minutes late", stop.lateness);
            stop.is_client() ? std::printf(", then %.0f kg\n", stop.load[0]) : std::printf(" changes vehicles\n");
        }
    for (const Unserved &order : solver.unserved()) std::printf("order %d: %s\n", order.client, order.text.c_str());
}

int main() try {
    constexpr int cold = 1;
    std::vector<Order> orders = {
        // kilometres, kilograms and cubic metres, windows and service in minutes
        {{4, 9}, {120, 1.0}, {{540, 600}}, 10},  {{12, 7}, {300, 2.5}, {{600, 720}}, 15},
        {{-8, 3}, {80, 0.5}, {{480, 540}}, 10},  {{-5, -11}, {450, 3.0}, {{780, 900}}, 20},
        {{9, -6}, {200, 1.5}, {{540, 780}}, 10}, {{2, 2}, {2000, 9.0}, {}, 30},
    };
    orders[1].skills = {cold};

    VehicleType van{2, {600, 4}, Window{480, 1020}}, fridge{1, {900, 6}, Window{540, 960}};
    van.breaks = {{30, {{690, 780}}}};
    fridge.skills = {cold};
    fridge.fixed_cost = 25;

    Solver solver;
    solver.set(option::iterations, 1000);
    solver.set(option::speed, 0.5);
    solver.set(option::allow_unserved, true);
    solver.set_orders(orders, {Depot{{0, 0}}});
    solver.set_vehicle_types({van, fridge});
    solver.solve();

    print_plan(solver, "in the morning");

    // At 09:00 the first van is held up. What has happened stays, and the rest is planned anew.
    solver.keep_plan();
    solver.set(option::now, 540);
    solver.set_vehicle_states({{Vehicle{0, 0}, 45}});
    solver.solve();
    print_plan(solver, "\nat 09:00, with a van 45 minutes late");

    // At 10:00 it breaks down. Another vehicle collects its goods at its last stop.
    VehicleState broken{Vehicle{0, 0}};
    broken.out_of_service = true;
    solver.keep_plan();
    solver.set(option::now, 600);
    solver.set_vehicle_states({broken});
    solver.solve();
    print_plan(solver, "\nat 10:00, with that van out of service");
} catch (const tourcut::Error &error) {
    std::fprintf(stderr, "tourcut: %s\n", error.what());
    return 1;
}
