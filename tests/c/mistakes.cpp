// Compiles as it is. With MISTAKES defined, each line that is marked must be an error.
#include <tourcut.hpp>

using namespace tourcut;

void options(Solver &solver) {
    solver.set(option::time_limit, 0.5);
    solver.set(option::time_limit, 2);
    solver.set(option::iterations, std::size_t{1000});
    solver.set(option::method, Method::search);
    solver.set(option::vehicles, std::nullopt);
#ifdef MISTAKES
    solver.set(option::iterations, 0.5);               // wrong
    solver.set(option::threads, true);                 // wrong
    solver.set(option::method, Bound::strong);         // wrong
    solver.set(option::method, TOURCUT_BOUND_STRONG);  // wrong
    solver.set(option::time_limit, Method::search);    // wrong
    solver.set(option::time_limit, "1");               // wrong
    solver.set(TOURCUT_OPTION_SEED, 1);                // wrong
    solver.set_int(TOURCUT_OPTION_METHOD, Bound::fast); // wrong
    Bound bound = *solver.get(option::method);         // wrong
    solver.set(option::allow_unserved, 0.5);           // wrong
#endif
}

void records(Solver &solver, Order &order, VehicleType &van) {
    van.count = 2;
    order.windows = {{540, 600}};
    solver.set_vehicle_types({van});
#ifdef MISTAKES
    van.count = 2.5;                   // wrong
    van.start = 0.5;                   // wrong
    van.capacity = 600;                // wrong
    order.priority = 0.5;              // wrong
    order.skills = {"crane"};          // wrong
    order.windows = {540, 600};        // wrong
    solver.set_vehicle_types({order}); // wrong
#endif
}
