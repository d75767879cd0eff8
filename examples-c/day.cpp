// Plans a day with no key in sight: two kinds of vehicle, weight and volume, windows, a skill and a lunch break.
#include <cstdio>
#include <tourcut.hpp>

int main() try {
    using namespace tourcut;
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

    for (const Itinerary &route : solver.plan())
        for (const Stop &stop : route.stops)
            if (stop.is_client())
                std::printf("type %d, vehicle %d: order %d at %02d:%02d, then %.0f kg\n", route.vehicle_type,
                            route.vehicle, stop.index, int(stop.start) / 60, int(stop.start) % 60, stop.load[0]);
    for (const Unserved &order : solver.unserved()) std::printf("order %d: %s\n", order.client, order.text.c_str());
    std::printf("cost %.1f\n", solver.cost());
} catch (const tourcut::Error &error) {
    std::fprintf(stderr, "tourcut: %s\n", error.what());
    return 1;
}
