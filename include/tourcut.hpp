// A C++17 wrapper over tourcut.h, which documents every call and key. Licence: MIT OR Apache-2.0.
//
// Handles free themselves, and a negative status becomes a tourcut::Error. Options are typed, and orders, vehicle types
// and stops are plain structs, so a day is planned with no key. The keyed calls are here too.
#ifndef TOURCUT_HPP
#define TOURCUT_HPP

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <limits>
#include <memory>
#include <new>
#include <optional>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "tourcut.h"

namespace tourcut {

/// A failed call. what() names the argument, the index and the value.
class Error : public std::runtime_error {
public:
    Error(int32_t status, const char *message, std::optional<int32_t> client = std::nullopt)
        : std::runtime_error(message), status_(status), client_(client) {}
    /// One of the negative TOURCUT_ statuses.
    int32_t status() const noexcept { return status_; }
    /// The client at fault, if the message names one.
    std::optional<int32_t> client() const noexcept { return client_; }

private:
    int32_t status_;
    std::optional<int32_t> client_;
};

/// A view of an array: of a vector, a std::array, a C array, or a pointer and a length.
template <class T> class Span {
public:
    Span() = default;
    template <class U, class = std::enable_if_t<std::is_convertible_v<U *, const T *>>>
    Span(U *items, std::size_t size) : items_(items), size_(size) {}
    template <class Array, class = std::enable_if_t<
                               std::is_convertible_v<decltype(std::data(std::declval<const Array &>())), const T *>>>
    Span(const Array &array) : items_(std::data(array)), size_(std::size(array)) {}
    /// For arguments only: the list is gone at the end of the statement.
    Span(const std::initializer_list<T> &list) : Span(list.begin(), list.size()) {}

    const T *data() const noexcept { return items_; }
    std::size_t size() const noexcept { return size_; }
    const T *begin() const noexcept { return items_; }
    const T *end() const noexcept { return items_ + size_; }
    const T &operator[](std::size_t i) const noexcept { return items_[i]; }

private:
    const T *items_ = nullptr;
    std::size_t size_ = 0;
};

/// Numbers as an argument: a list of any arithmetic type, a pointer and a length, or equal rows such as int[N][N].
/// It copies them unless they are doubles in one array.
class Numbers {
public:
    Numbers() = default;
    Numbers(const std::initializer_list<double> &list) : view_(list) {}
    template <class T> Numbers(const T *items, std::size_t size) : Numbers(Span<T>(items, size)) {}
    template <class Array, class = decltype(std::size(std::declval<const Array &>()))> Numbers(const Array &array) {
        if constexpr (std::is_convertible_v<const Array &, Span<double>>) {
            view_ = array;
        } else {
            for (const auto &item : array) append(item, *std::begin(array));
            view_ = copy_;
        }
    }
    Numbers(const Numbers &) = delete;
    Numbers &operator=(const Numbers &) = delete;

    const double *data() const noexcept { return view_.data(); }
    std::size_t size() const noexcept { return view_.size(); }

private:
    template <class Item> void append(const Item &item, [[maybe_unused]] const Item &first) {
        if constexpr (std::is_arithmetic_v<Item>) {
            copy_.push_back(static_cast<double>(item));
        } else {
            if (std::size(item) != std::size(first)) throw Error(TOURCUT_BAD_SIZE, "the rows differ in length");
            for (const auto &number : item) append(number, number);
        }
    }

    std::vector<double> copy_;
    Span<double> view_;
};

/// An option that holds a T. They are in tourcut::option, for Solver::set and Solver::get.
template <class T> struct Option {
    int32_t key;
};

// From here, generated from the table of options by `make header`.
enum class Method : int32_t {
    itp = TOURCUT_METHOD_ITP,
    citp = TOURCUT_METHOD_CITP,
    search = TOURCUT_METHOD_SEARCH,
    exact = TOURCUT_METHOD_EXACT,
};
enum class Tour : int32_t {
    hilbert = TOURCUT_TOUR_HILBERT,
    greedy = TOURCUT_TOUR_GREEDY,
    christofides = TOURCUT_TOUR_CHRISTOFIDES,
    double_tree = TOURCUT_TOUR_DOUBLE_TREE,
    radial = TOURCUT_TOUR_RADIAL,
};
enum class Bound : int32_t {
    none = TOURCUT_BOUND_NONE,
    fast = TOURCUT_BOUND_FAST,
    strong = TOURCUT_BOUND_STRONG,
};
enum class Balance : int32_t {
    none = TOURCUT_BALANCE_NONE,
    duration = TOURCUT_BALANCE_DURATION,
    stops = TOURCUT_BALANCE_STOPS,
};
enum class RouteEnds : int32_t {
    own = TOURCUT_ROUTE_ENDS_OWN,
    any = TOURCUT_ROUTE_ENDS_ANY,
    open = TOURCUT_ROUTE_ENDS_OPEN,
};
enum class Metric : int32_t {
    euclidean = TOURCUT_METRIC_EUCLIDEAN,
    great_circle = TOURCUT_METRIC_GREAT_CIRCLE,
    manhattan = TOURCUT_METRIC_MANHATTAN,
    maximum = TOURCUT_METRIC_MAXIMUM,
    att = TOURCUT_METRIC_ATT,
    geo = TOURCUT_METRIC_GEO,
};
enum class Rounding : int32_t {
    none = TOURCUT_ROUNDING_NONE,
    nearest = TOURCUT_ROUNDING_NEAREST,
    up = TOURCUT_ROUNDING_UP,
    dimacs = TOURCUT_ROUNDING_DIMACS,
    down = TOURCUT_ROUNDING_DOWN,
};

namespace option {
/// How routes are found.
inline constexpr Option<Method> method{TOURCUT_OPTION_METHOD};
/// The tour that is cut into routes.
inline constexpr Option<Tour> tour{TOURCUT_OPTION_TOUR};
/// Improve the tour until it is proven within 1 + this of the shortest, or time runs out.
inline constexpr Option<double> tour_epsilon{TOURCUT_OPTION_TOUR_EPSILON};
/// Stop once the cost is proven within 1 + this of optimal; 0 means as good as can be had.
inline constexpr Option<double> epsilon{TOURCUT_OPTION_EPSILON};
/// How hard to work on the lower bound; unset, it is fast, and strong where that is needed or costs little.
inline constexpr Option<Bound> bound{TOURCUT_OPTION_BOUND};
/// How many of the farthest clients CITP routes exactly; unset, the certificate decides.
inline constexpr Option<int64_t> outer{TOURCUT_OPTION_OUTER};
/// Wall-clock seconds for the solve, set-up and bound included.
inline constexpr Option<double> time_limit{TOURCUT_OPTION_TIME_LIMIT};
/// Steps of the search; with no limit of either kind, the problem's size decides.
inline constexpr Option<int64_t> iterations{TOURCUT_OPTION_ITERATIONS};
/// Starts the random numbers.
inline constexpr Option<int64_t> seed{TOURCUT_OPTION_SEED};
/// Threads of the search.
inline constexpr Option<int64_t> threads{TOURCUT_OPTION_THREADS};
/// The most bytes of working memory, beside the problem and the result.
inline constexpr Option<int64_t> memory_limit{TOURCUT_OPTION_MEMORY_LIMIT};
/// Keep the routes good whenever the search is stopped, at some cost to those at its end.
inline constexpr Option<bool> anytime{TOURCUT_OPTION_ANYTIME};
/// The time of day: what the routes to start from began before it stays, and nothing else starts before it.
inline constexpr Option<double> now{TOURCUT_OPTION_NOW};
/// What must be saved to move an order off its vehicle in the routes to start from.
inline constexpr Option<double> move_cost{TOURCUT_OPTION_MOVE_COST};
/// What to even out between the routes.
inline constexpr Option<Balance> balance{TOURCUT_OPTION_BALANCE};
/// What a unit of imbalance counts, as a multiple of what such a unit costs in the plan.
inline constexpr Option<double> balance_weight{TOURCUT_OPTION_BALANCE_WEIGHT};
/// What a vehicle holds; without demands, the most clients on a route.
inline constexpr Option<double> capacity{TOURCUT_OPTION_CAPACITY};
/// Where a route ends: at its own depot, at any depot, or open at its last client.
inline constexpr Option<RouteEnds> route_ends{TOURCUT_OPTION_ROUTE_ENDS};
/// How coordinates give distances.
inline constexpr Option<Metric> metric{TOURCUT_OPTION_METRIC};
/// How distances from coordinates are rounded.
inline constexpr Option<Rounding> rounding{TOURCUT_OPTION_ROUNDING};
/// The most routes in all.
inline constexpr Option<int64_t> vehicles{TOURCUT_OPTION_VEHICLES};
/// Added to the cost for each vehicle used.
inline constexpr Option<double> fixed_cost{TOURCUT_OPTION_FIXED_COST};
/// The longest that a route may take: travel, service and waiting.
inline constexpr Option<double> max_duration{TOURCUT_OPTION_MAX_DURATION};
/// The most clients on a route.
inline constexpr Option<int64_t> max_stops{TOURCUT_OPTION_MAX_STOPS};
/// Distance for each unit of time.
inline constexpr Option<double> speed{TOURCUT_OPTION_SPEED};
/// Leave out what can't be served; plans rank by the priority served, the stops served, then the cost.
inline constexpr Option<bool> allow_unserved{TOURCUT_OPTION_ALLOW_UNSERVED};
/// A trip makes at least one delivery, and all its deliveries before any pickup.
inline constexpr Option<bool> backhauls{TOURCUT_OPTION_BACKHAULS};
/// Every route takes all its breaks, even one that ends before a break's window or starts after it.
inline constexpr Option<bool> breaks_always_owed{TOURCUT_OPTION_BREAKS_ALWAYS_OWED};
} // namespace option
// End of the generated part.

namespace option {
/// The number of the first client, depot, vehicle type and route: 0 or 1.
inline constexpr Option<int64_t> index_base{TOURCUT_OPTION_INDEX_BASE};
} // namespace option

namespace detail {

template <class V> inline constexpr bool is_whole = std::is_integral_v<V> && !std::is_same_v<V, bool>;

/// Whether a V may be given where a T is held: a fraction is no count, and no choice stands for another.
template <class V, class T>
inline constexpr bool suits = std::is_same_v<V, T> || (is_whole<T> && is_whole<V>) ||
                              (std::is_floating_point_v<T> && (is_whole<V> || std::is_floating_point_v<V>));

inline int32_t length(std::size_t size) {
    if (size > static_cast<std::size_t>((std::numeric_limits<int32_t>::max)()))
        throw Error(TOURCUT_TOO_LARGE, "an array has more than 2147483647 items");
    return static_cast<int32_t>(size);
}

struct Free {
    void operator()(tourcut_solver *solver) const noexcept { tourcut_solver_free(solver); }
    void operator()(tourcut_token *token) const noexcept { tourcut_token_free(token); }
};

template <class T> std::unique_ptr<T, Free> own(T *handle) {
    if (!handle) throw std::bad_alloc();
    return std::unique_ptr<T, Free>(handle);
}

} // namespace detail

/// One vehicle's trip. It points into its Routes.
struct Route {
    int32_t start_depot;
    /// TOURCUT_NO_INDEX for an open route.
    int32_t end_depot;
    Span<int32_t> clients;
};

/// A list of routes that owns its memory.
class Routes {
public:
    class Iterator {
    public:
        using iterator_category = std::input_iterator_tag;
        using value_type = Route;
        using difference_type = std::ptrdiff_t;
        using pointer = void;
        using reference = Route;

        Iterator(const Routes &routes, std::size_t index) : routes_(&routes), index_(index) {}
        Route operator*() const { return (*routes_)[index_]; }
        Iterator &operator++() { return ++index_, *this; }
        Iterator operator++(int) { return Iterator(*routes_, index_++); }
        bool operator==(const Iterator &other) const { return index_ == other.index_; }
        bool operator!=(const Iterator &other) const { return index_ != other.index_; }

    private:
        const Routes *routes_;
        std::size_t index_;
    };

    /// Appends a route.
    void add(int32_t start_depot, int32_t end_depot, Span<int32_t> clients) {
        const std::vector<int32_t> copy(clients.begin(), clients.end()); // They may point into order_.
        order_.insert(order_.end(), copy.begin(), copy.end());
        depots_.insert(depots_.end(), {start_depot, end_depot});
        ends_.push_back(detail::length(order_.size()));
    }

    std::size_t size() const noexcept { return ends_.size(); }
    Iterator begin() const { return Iterator(*this, 0); }
    Iterator end() const { return Iterator(*this, size()); }
    Route operator[](std::size_t k) const {
        const int32_t start = k == 0 ? 0 : ends_[k - 1];
        const Span<int32_t> clients(order_.data() + start, static_cast<std::size_t>(ends_[k] - start));
        return {depots_[2 * k], depots_[2 * k + 1], clients};
    }

private:
    friend class Solver;
    std::vector<int32_t> order_, depots_;
    /// One past each route's last place in order_, from 0 whatever the index base.
    std::vector<int32_t> ends_;
};

/// One broken constraint.
struct Violation {
    /// A TOURCUT_VIOLATION_ value.
    int32_t kind;
    /// TOURCUT_NO_INDEX if it is not one route's.
    int32_t route;
    std::string text;
};

/// One broken constraint of a plan, with its numbers.
struct PlanViolation : Violation {
    std::optional<int32_t> client;
    /// The lateness, the overload, or the stops or vehicles too many.
    std::optional<double> excess;
};

/// An int32_t that no fraction converts to.
class Whole {
public:
    template <class V, class = std::enable_if_t<detail::is_whole<V>>>
    constexpr Whole(V value) : value_(static_cast<int32_t>(value)) {
        if (static_cast<long double>(value) != value_) throw Error(TOURCUT_TOO_LARGE, "a number does not fit 32 bits");
    }
    constexpr operator int32_t() const noexcept { return value_; }

private:
    int32_t value_;
};

inline constexpr double no_limit = std::numeric_limits<double>::infinity();
/// For VehicleType::start and end.
inline constexpr int32_t no_depot = TOURCUT_NO_INDEX, any_depot = TOURCUT_ANY_DEPOT;

/// Both ends are included.
struct Window {
    double earliest = 0, latest = no_limit;
};

/// A type, and a number within it.
struct Vehicle {
    Whole type = 0, number = 0;
};

struct Depot {
    /// Its coordinates; empty where a matrix gives the distances.
    std::vector<double> point{};
    /// When vehicles may leave, reload and end here.
    std::optional<Window> window{};
    /// Its row in the matrices, where rows are shared.
    std::optional<Whole> location{};
};

/// What one client asks for. By default: nothing, at any time, and it must be served.
struct Order {
    /// Its coordinates; empty where a matrix gives the distances.
    std::vector<double> point{};
    /// What it gets, in each load dimension. Where no order has a load, each counts 1.
    std::vector<double> demand{};
    /// When the service may start; empty for any time.
    std::vector<Window> windows{};
    double service_time = 0;
    /// What it hands over, in each load dimension.
    std::vector<double> pickup{};
    /// The client to which its pickup goes on the same trip, which makes the two a shipment.
    std::optional<Whole> deliver_to{};
    /// Time spent before the service, unless the stop before was at the same location.
    double setup_time = 0;
    /// The cost for each unit of time past the last window. With none, the windows are hard.
    std::optional<double> lateness_cost{};
    /// Its trip can't leave before this.
    double release_time = 0;
    /// What it costs to leave it out. With none, it must be served.
    std::optional<double> prize{};
    /// Under option::allow_unserved, plans rank first by the priority served.
    Whole priority = 0;
    /// Of the orders with one label, exactly one is served.
    std::optional<Whole> group{};
    /// What its vehicle must have.
    std::vector<Whole> skills{};
    /// The vehicle types that may serve it; empty for all.
    std::vector<Whole> allowed_types{};
    /// The one vehicle that may serve it.
    std::optional<Vehicle> pin{};
    /// Its row in the matrices, where rows are shared.
    std::optional<Whole> location{};
    /// Your own number for it. If all orders have one, a plan follows them when orders are added and cancelled.
    std::optional<int64_t> id{};
    /// The most time on board: from leaving the depot, or from the end of its pickup, to the start of the delivery.
    std::optional<double> max_ride_time{};
    /// Orders with different labels never share a trip.
    std::optional<Whole> cargo{};
};

enum class RelationKind { same_vehicle, in_order };

/// Orders that one route serves, or that are all left out. With in_order, others may come between them.
struct Relation {
    RelationKind kind = RelationKind::same_vehicle;
    std::vector<Whole> clients{};
};

/// A time of other traffic, which lasts until the next period. Before the first, the usual travel times hold.
struct Period {
    double from = 0;
    /// Multiplies the usual travel times, or those of Solver::set_period_durations.
    double slowdown = 1;
};

/// What has befallen one vehicle by option::now.
struct VehicleState {
    Vehicle vehicle{};
    /// How much later than in the routes to start from it goes on.
    double delay = 0;
    /// Whether it goes no further. Others collect its goods where it is, or else at its last stop.
    bool out_of_service = false;
    /// Where it is: its coordinates, or its row in the matrices.
    std::vector<double> point{};
    std::optional<Whole> location{};
};

/// No more than so much driving without a rest this long. A break that is at least as long counts as one.
struct Rest {
    double after_driving = no_limit, duration = 0;
};

/// A pause that a route takes anywhere along a leg, unless it ends before the windows or starts after them.
struct Break {
    double duration = 0;
    /// When it may start; empty for any time.
    std::vector<Window> windows{};
    /// The most that may be on board meanwhile, in each load dimension; empty for no limit.
    std::vector<double> max_load{};
};

/// Vehicles that are alike. What is left empty is as the options say, or is not limited.
struct VehicleType {
    std::optional<Whole> count{};
    /// What each holds, in each load dimension.
    std::vector<double> capacity{};
    /// The earliest departure and the latest return.
    std::optional<Window> shift{};
    /// A depot, no_depot or any_depot. An end at any_depot is as option::route_ends says.
    Whole start = any_depot, end = any_depot;
    std::optional<double> max_duration{}, max_distance{}, max_travel_time{};
    std::optional<Whole> max_stops{};
    std::optional<double> fixed_cost{};
    /// For each unit of distance, of time from leaving to returning, of driving, and of service, reloads and breaks.
    double distance_cost = 1, duration_cost = 0, travel_time_cost = 0, service_time_cost = 0;
    /// The duration past which time costs overtime_cost more.
    std::optional<double> regular_duration{};
    double overtime_cost = 0;
    std::optional<double> speed{};
    /// Which matrices they drive on; by default the first.
    std::optional<Whole> profile{};
    std::vector<Whole> skills{};
    std::vector<Break> breaks{};
    std::vector<Whole> reload_depots{};
    std::optional<Whole> max_trips{};
    double reload_time = 0;
    /// For each client, in the place of the orders' own; empty to keep those.
    std::vector<double> service_times{}, setup_times{};
    std::optional<Rest> rest{};
};

enum class StopKind : int32_t {
    start = TOURCUT_VISIT_START,
    client = TOURCUT_VISIT_CLIENT,
    pickup = TOURCUT_VISIT_PICKUP,
    delivery = TOURCUT_VISIT_DELIVERY,
    reload = TOURCUT_VISIT_RELOAD,
    /// One of VehicleType::breaks.
    rest = TOURCUT_VISIT_BREAK,
    end = TOURCUT_VISIT_END,
    /// One that VehicleType::rest calls for.
    driving_rest = TOURCUT_VISIT_REST,
    /// Where its VehicleState put it.
    position = TOURCUT_VISIT_POSITION,
    /// The goods of the client `index` leave a vehicle that is out of service, or come on board another.
    transfer = TOURCUT_VISIT_TRANSFER,
    /// It goes on after its VehicleState's delay. A plan that has this stop holds the delay.
    delay = TOURCUT_VISIT_DELAY,
};

/// One visit. The vehicle waits from `arrival` to `start`.
struct Stop {
    StopKind kind = StopKind::client;
    /// The client, the depot, or the break's rank among those of its vehicle type.
    int32_t index = 0;
    double arrival = 0, start = 0, departure = 0, lateness = 0;
    /// What is on board on leaving, in each load dimension.
    std::vector<double> load{};
    /// The order's id, if the orders have ids. set_plan then goes by it, and not by the index.
    std::optional<int64_t> id{};
    /// At a client or a delivery: how long its goods have been on board.
    double ride_time = 0;

    /// Whether `index` is a client, and so whether it may have an id.
    bool names_order() const { return is_client() || kind == StopKind::transfer; }
    bool is_client() const {
        return kind == StopKind::client || kind == StopKind::pickup || kind == StopKind::delivery;
    }
};

/// One vehicle's day.
struct Itinerary {
    int32_t vehicle_type = 0;
    /// Its number within the type, or TOURCUT_NO_INDEX where any will do.
    int32_t vehicle = TOURCUT_NO_INDEX;
    std::vector<Stop> stops{};
    /// In a plan to start from: how many of the first clients must stay as they are.
    Whole locked = 0;
    double cost = 0, distance = 0, duration = 0;
};

/// Why an order is left out. tourcut.h says what each means.
enum class Reason : int32_t {
    skills = TOURCUT_REASON_SKILLS,
    capacity = TOURCUT_REASON_CAPACITY,
    reach = TOURCUT_REASON_REACH,
    window = TOURCUT_REASON_WINDOW,
    fleet = TOURCUT_REASON_FLEET,
    prize = TOURCUT_REASON_PRIZE,
    group = TOURCUT_REASON_GROUP,
    ride = TOURCUT_REASON_RIDE,
    relation = TOURCUT_REASON_RELATION,
    not_found = TOURCUT_REASON_NOT_FOUND,
    time = TOURCUT_REASON_TIME,
    omitted = TOURCUT_REASON_OMITTED,
};

struct Unserved {
    int32_t client;
    Reason reason;
    std::string text;
};

/// The cheapest place for one more order.
struct Quote {
    /// Why it can't fit. If this is set, the rest means nothing.
    std::optional<Unserved> refusal{};
    /// What it adds to the cost of the routes.
    double cost = no_limit;
    /// The route that would take it; empty for a vehicle that is idle so far.
    std::optional<int32_t> route{};
    Vehicle vehicle{};
    int32_t clients_before = 0;
    /// Its stop, or a shipment's two, without loads.
    std::vector<Stop> stops{};
};

/// How far a solve has come. It lasts only for the callback that was given it.
class Progress {
public:
    explicit Progress(const tourcut_progress *view) : view_(view) {}
    Progress(const Progress &) = delete;
    Progress &operator=(const Progress &) = delete;

    /// Empty while the key has no value.
    std::optional<int64_t> get_int(int32_t key) const { return get<int64_t>(tourcut_progress_get_int, key); }
    std::optional<double> get_double(int32_t key) const { return get<double>(tourcut_progress_get_double, key); }

private:
    template <class T, class Getter> std::optional<T> get(Getter getter, int32_t key) const {
        T value{};
        const int32_t status = getter(view_, key, &value);
        if (status == TOURCUT_NO_VALUE) return std::nullopt;
        if (status < 0) throw Error(status, tourcut_status_text(status));
        return value;
    }

    const tourcut_progress *view_;
};

/// Stops solves from any thread.
class Token {
public:
    void cancel() noexcept { tourcut_token_cancel(handle()); }
    void reset() noexcept { tourcut_token_reset(handle()); }
    tourcut_token *handle() const noexcept { return handle_.get(); }

private:
    std::unique_ptr<tourcut_token, detail::Free> handle_ = detail::own(tourcut_token_new());
};

/// A reusable solver. It can be moved, but not copied.
class Solver {
public:
    /// Sets one of tourcut::option. A value of the wrong type does not compile.
    template <class T, class V> void set(Option<T> option, V value) {
        static_assert(detail::suits<V, T>, "tourcut: the value is not of this option's type");
        if constexpr (std::is_floating_point_v<T>)
            set_double(option.key, static_cast<double>(value));
        else
            set_int(option.key, static_cast<int64_t>(value));
    }
    /// Returns the option to its default.
    template <class T> void set(Option<T> option, std::nullopt_t) { unset(option.key); }
    /// Empty if the option is unset.
    template <class T> std::optional<T> get(Option<T> option) {
        if constexpr (std::is_floating_point_v<T>) {
            return get_double(option.key);
        } else {
            const std::optional<int64_t> value = get_int(option.key);
            return value ? std::optional<T>(static_cast<T>(*value)) : std::nullopt;
        }
    }

    /// Sets the points, if there are any, and every array that the structs have a field for. Order i is client i.
    /// If it throws, some may be set and others not, until it is called again.
    void set_orders(Span<Order> orders, Span<Depot> depots);
    /// As set_orders, for the fleet. With no types, the options describe the only one.
    void set_vehicle_types(Span<VehicleType> types);
    void set_relations(Span<Relation> relations);
    /// A rush hour is two periods: {{420, 1.5}, {570, 1}}. With none, their matrices are unset too.
    void set_periods(Span<Period> periods);
    /// The states of all the vehicles that are not as planned. Delays and places hold for one option::now.
    void set_vehicle_states(Span<VehicleState> states);
    /// A profile's distances or travel times, row-major: over the depots and then the clients, or over the locations.
    void set_distances(const Numbers &values, Whole depots, std::optional<Whole> profile = std::nullopt) {
        set_square(TOURCUT_MATRIX_COSTS, values, depots, profile);
    }
    /// With no points and no distances, the durations are the costs too.
    void set_durations(const Numbers &values, Whole depots, std::optional<Whole> profile = std::nullopt) {
        set_square(TOURCUT_MATRIX_DURATIONS, values, depots, profile);
    }
    /// A profile's travel times during one period, laid out as its durations, which it must have.
    void set_period_durations(Whole period, const Numbers &values, std::optional<Whole> profile = std::nullopt) {
        const int32_t rows = side(values);
        check(tourcut_set_period_matrix(handle(), period, profile.value_or(base()), rows, square(rows, 0, values)));
    }

    /// The routes of the last solve or check, with every stop.
    std::vector<Itinerary> plan();
    /// The orders that the last solve or check left out, or that made the last solve fail.
    std::vector<Unserved> unserved();
    /// Sets the routes to start from, to check or to quote on. If no stop has a start above 0, they have no times.
    void set_plan(Span<Itinerary> plan);
    /// Sets them to those of the last solve that succeeded.
    void keep_plan() { check(tourcut_keep_plan(handle())); }
    /// What those routes break: nothing if they are valid.
    std::vector<PlanViolation> check_plan();
    /// What an order would add to the newer of those routes and the last solve's, which must leave it out.
    Quote quote(Whole client);
    /// Empty if no bound was proven.
    std::optional<double> lower_bound() { return get_double(TOURCUT_RESULT_LOWER_BOUND); }
    std::optional<double> gap() { return get_double(TOURCUT_RESULT_GAP); }

    void set_points(int32_t dim, Span<double> clients, Span<double> depots) {
        const std::size_t width = dim > 0 ? static_cast<std::size_t>(dim) : 1;
        if (clients.size() % width != 0 || depots.size() % width != 0)
            throw Error(TOURCUT_BAD_SIZE, "the coordinates are no whole number of points");
        const int32_t n = detail::length(clients.size() / width), m = detail::length(depots.size() / width);
        check(tourcut_set_points(handle(), dim, n, clients.data(), m, depots.data()));
    }
    void set_matrix(int32_t key, int32_t n, int32_t m, const Numbers &values) {
        set_profile_matrix(key, base(), n, m, values);
    }
    /// The values must outlive the last solve that uses them.
    void lend_matrix(int32_t key, int32_t n, int32_t m, Span<double> values) {
        check(tourcut_lend_matrix(handle(), key, n, m, square(n, m, values)));
    }
    void lend_matrix(int32_t, int32_t, int32_t, std::vector<double> &&) = delete;
    void set_double_array(int32_t key, const Numbers &values) {
        check(tourcut_set_double_array(handle(), key, detail::length(values.size()), values.data()));
    }
    void set_int_array(int32_t key, Span<int32_t> values) {
        check(tourcut_set_int_array(handle(), key, detail::length(values.size()), values.data()));
    }
    void set_indexed_array(int32_t key, int32_t index, const Numbers &values) {
        check(tourcut_set_indexed_array(handle(), key, index, detail::length(values.size()), values.data()));
    }
    void set_profile_matrix(int32_t key, int32_t profile, int32_t n, int32_t m, const Numbers &values) {
        check(tourcut_set_profile_matrix(handle(), key, profile, n, m, square(n, m, values)));
    }
    void set_start_routes(const Routes &routes) { pass(tourcut_set_start_routes, routes); }
    void set_int(int32_t key, int64_t value) { check(tourcut_set_int(handle(), key, value)); }
    /// An option of type double keeps the fraction. Any other drops it.
    template <class Real, class = std::enable_if_t<std::is_floating_point_v<Real>>>
    void set_int(int32_t key, Real value) {
        const int32_t status = tourcut_set_double(handle(), key, static_cast<double>(value));
        if (status != TOURCUT_BAD_KEY) return void(check(status));
        if (!(value > Real(-9e18) && value < Real(9e18))) throw Error(TOURCUT_BAD_VALUE, "the value is no count");
        set_int(key, static_cast<int64_t>(value));
    }
    void set_double(int32_t key, double value) { check(tourcut_set_double(handle(), key, value)); }
    void unset(int32_t key) { check(tourcut_unset(handle(), key)); }
    void clear() { check(tourcut_clear(handle())); }
    /// The token may be destroyed first. A null pointer stops watching.
    void set_token(const Token *token) { check(tourcut_set_token(handle(), token ? token->handle() : nullptr)); }

    /// `callback` returns true to stop. If it throws, the solve stops and then throws that exception, which so never
    /// crosses the library. An empty function removes it.
    void set_progress_callback(std::function<bool(const Progress &)> callback) {
        auto listener = callback ? std::make_unique<Listener>(Listener{std::move(callback), nullptr}) : nullptr;
        check(tourcut_set_progress_callback(handle(), listener ? &Solver::tell : nullptr, listener.get()));
        listener_ = std::move(listener);
    }

    /// Returns TOURCUT_OK or TOURCUT_NOT_CERTIFIED.
    int32_t solve() { return finish(tourcut_solve(handle())); }
    int32_t solve_tour() { return finish(tourcut_solve_tour(handle())); }

    /// Prices the routes, and returns what they break: nothing if they are valid.
    std::vector<Violation> check_routes(const Routes &routes) {
        int32_t count = 0;
        pass(tourcut_check_routes, routes, &count);
        std::vector<Violation> violations;
        for (int32_t i = 0, first = base(); i < count; ++i) violations.push_back(violation(first + i));
        return violations;
    }

    /// Empty where C gives TOURCUT_NO_VALUE.
    std::optional<int64_t> get_int(int32_t key) { return read<int64_t>(tourcut_get_int, key); }
    std::optional<double> get_double(int32_t key) { return read<double>(tourcut_get_double, key); }
    double cost() { return get_double(TOURCUT_RESULT_COST).value(); }

    Routes routes() {
        Routes routes;
        int32_t count = size(TOURCUT_RESULT_ROUTE_COUNT);
        const int32_t stops = size(TOURCUT_RESULT_ORDER_LENGTH);
        routes.order_.resize(static_cast<std::size_t>(stops));
        routes.depots_.resize(2 * static_cast<std::size_t>(count));
        std::vector<int32_t> starts(static_cast<std::size_t>(count) + 1);
        check(tourcut_get_routes(handle(), stops, routes.order_.data(), count + 1, starts.data(), 2 * count,
                                 routes.depots_.data(), &count));
        for (std::size_t k = 1; k < starts.size(); ++k) routes.ends_.push_back(starts[k] - starts[0]);
        return routes;
    }
    /// TOURCUT_RESULT_ORDER: the tour, after solve_tour.
    std::vector<int32_t> order() {
        return array<int32_t>(tourcut_get_int_array, TOURCUT_RESULT_ORDER, TOURCUT_RESULT_ORDER_LENGTH);
    }
    /// A value for each route, such as TOURCUT_RESULT_ROUTE_LOADS.
    std::vector<double> route_values(int32_t key) {
        return array<double>(tourcut_get_double_array, key, TOURCUT_RESULT_ROUTE_COUNT);
    }

    /// For C calls that this wrapper lacks.
    tourcut_solver *handle() const noexcept { return handle_.get(); }

private:
    /// On the heap, so that the library's pointer to it survives a move of the solver.
    struct Listener {
        std::function<bool(const Progress &)> callback;
        std::exception_ptr thrown;
    };

    static int32_t tell(void *user, const tourcut_progress *view) noexcept {
        auto &listener = *static_cast<Listener *>(user);
        try {
            return listener.callback(Progress(view)) ? 1 : 0;
        } catch (...) {
            listener.thrown = std::current_exception();
            return 1;
        }
    }

    int32_t finish(int32_t status) {
        if (status != TOURCUT_BUSY && listener_ && listener_->thrown)
            std::rethrow_exception(std::exchange(listener_->thrown, nullptr));
        return check(status);
    }

    int32_t check(int32_t status) const {
        if (status == TOURCUT_BUSY) throw Error(status, tourcut_status_text(status));
        if (status >= 0) return status;
        double client = 0;
        if (tourcut_get_error_detail(handle(), TOURCUT_DETAIL_CLIENT, &client) != TOURCUT_OK)
            throw Error(status, tourcut_last_error(handle()));
        throw Error(status, tourcut_last_error(handle()), static_cast<int32_t>(client));
    }

    Violation violation(int32_t index) {
        int32_t kind = 0, route = 0;
        char text[TOURCUT_TEXT_LENGTH];
        check(tourcut_get_violation(handle(), index, &kind, &route, TOURCUT_TEXT_LENGTH, text));
        return {kind, route, text};
    }

    std::vector<Stop> stops();

    static int32_t side(const Numbers &values) {
        std::size_t rows = 0;
        while (rows * rows < values.size()) ++rows;
        return detail::length(rows);
    }

    void set_square(int32_t key, const Numbers &values, int32_t depots, std::optional<Whole> profile) {
        set_profile_matrix(key, profile.value_or(base()), side(values) - depots, depots, values);
    }

    /// An array of one field, which stays unset if every record leaves it at `usual`.
    template <class Record, class Field>
    void set_column(int32_t key, Span<Record> records, Field Record::*field, double usual);
    /// An array of a field that is two numbers, such as a window.
    template <class Record, class Pair>
    void set_pairs(int32_t key, Span<Record> records, std::optional<Pair> Record::*field);
    /// An array for each load dimension.
    template <class Record>
    void set_loads(int32_t key, Span<Record> records, std::vector<double> Record::*field, const char *name,
                   double first, double rest);
    /// Rows that each begin with the number of their record.
    template <class Record, class Field> void set_list(int32_t key, Span<Record> records, Field Record::*field);

    static const double *square(int32_t n, int32_t m, const Numbers &values) {
        const uint64_t rows = static_cast<uint64_t>(n) + static_cast<uint64_t>(m);
        if (n >= 0 && m >= 0 && values.size() != rows * rows)
            throw Error(TOURCUT_BAD_SIZE, "the matrix does not have (n + m) * (n + m) entries");
        return values.data();
    }

    int32_t size(int32_t key) { return static_cast<int32_t>(get_int(key).value_or(0)); }
    int32_t base() { return size(TOURCUT_OPTION_INDEX_BASE); }

    template <class T, class Getter> std::optional<T> read(Getter getter, int32_t key) {
        T value{};
        const int32_t status = getter(handle(), key, &value);
        if (status == TOURCUT_NO_VALUE) return std::nullopt;
        check(status);
        return value;
    }

    template <class T, class Getter> std::vector<T> array(Getter getter, int32_t key, int32_t size_key) {
        std::vector<T> values(static_cast<std::size_t>(size(size_key)));
        check(getter(handle(), key, detail::length(values.size()), values.data()));
        return values;
    }

    template <class Call, class... Rest> void pass(Call call, const Routes &routes, Rest... rest) {
        std::vector<int32_t> starts{base()};
        for (const int32_t end : routes.ends_) starts.push_back(starts[0] + end);
        check(call(handle(), detail::length(routes.size()), detail::length(routes.order_.size()), routes.order_.data(),
                   starts.data(), routes.depots_.data(), rest...));
    }

    std::unique_ptr<Listener> listener_;
    std::unique_ptr<tourcut_solver, detail::Free> handle_ = detail::own(tourcut_solver_new());
};

namespace detail {

inline double number(double value, double) { return value; }
template <class T> double number(const std::optional<T> &value, double usual) {
    return value ? static_cast<double>(*value) : usual;
}

/// Appends a row for each item of a field.
inline void add_rows(std::vector<double> &rows, double owner, Whole item) {
    rows.insert(rows.end(), {owner, static_cast<double>(item)});
}
inline void add_rows(std::vector<double> &rows, double owner, const Window &item) {
    rows.insert(rows.end(), {owner, item.earliest, item.latest});
}
inline void add_rows(std::vector<double> &rows, double owner, const Vehicle &item) {
    rows.insert(rows.end(), {owner, static_cast<double>(item.type), static_cast<double>(item.number)});
}
inline void add_rows(std::vector<double> &rows, double owner, const Break &item) {
    rows.insert(rows.end(), {owner, item.duration});
}
template <class T> void add_rows(std::vector<double> &rows, double owner, const std::optional<T> &item) {
    if (item) add_rows(rows, owner, *item);
}
template <class T> void add_rows(std::vector<double> &rows, double owner, const std::vector<T> &items) {
    for (const T &item : items) add_rows(rows, owner, item);
}

/// Refuses a record whose list of numbers is not as long as the others.
inline void require_size(std::size_t size, std::size_t needed, const char *name, std::size_t record, bool is_client) {
    if (size == needed) return;
    const std::string text = name + (" " + std::to_string(record)) + " has " + std::to_string(size) +
                             " numbers, where " + std::to_string(needed) + " are needed";
    throw is_client ? Error(TOURCUT_BAD_SIZE, text.c_str(), length(record)) : Error(TOURCUT_BAD_SIZE, text.c_str());
}

template <class Record>
std::vector<double> points(Span<Record> records, std::size_t dim, const char *name, std::size_t first) {
    std::vector<double> all;
    for (const Record &record : records) {
        require_size(record.point.size(), dim, name, first++, std::is_same_v<Record, Order>);
        all.insert(all.end(), record.point.begin(), record.point.end());
    }
    return all;
}

} // namespace detail

template <class Record, class Field>
void Solver::set_column(int32_t key, Span<Record> records, Field Record::*field, double usual) {
    std::vector<double> values;
    for (const Record &record : records) values.push_back(detail::number(record.*field, usual));
    if (std::all_of(values.begin(), values.end(), [&](double value) { return value == usual; })) values.clear();
    set_double_array(key, values);
}

template <class Record, class Pair>
void Solver::set_pairs(int32_t key, Span<Record> records, std::optional<Pair> Record::*field) {
    std::vector<double> values;
    for (const Record &record : records) {
        const auto [first, second] = (record.*field).value_or(Pair{});
        values.insert(values.end(), {first, second});
    }
    if (std::none_of(records.begin(), records.end(), [&](const Record &it) { return (it.*field).has_value(); }))
        values.clear();
    set_double_array(key, values);
}

template <class Record>
void Solver::set_loads(int32_t key, Span<Record> records, std::vector<double> Record::*field, const char *name,
                       double first, double rest) {
    std::size_t dimensions = 0, number = static_cast<std::size_t>(base());
    for (const Record &record : records) {
        const std::size_t size = (record.*field).size();
        if (dimensions == 0) dimensions = size;
        if (size > 0) detail::require_size(size, dimensions, name, number, std::is_same_v<Record, Order>);
        ++number;
    }
    unset(key);
    for (std::size_t dimension = 0; dimension < dimensions; ++dimension) {
        std::vector<double> values;
        for (const Record &record : records)
            values.push_back(!(record.*field).empty() ? (record.*field)[dimension] : dimension == 0 ? first : rest);
        set_indexed_array(key, base() + detail::length(dimension), values);
    }
}

template <class Record, class Field> void Solver::set_list(int32_t key, Span<Record> records, Field Record::*field) {
    std::vector<double> rows;
    double owner = base();
    for (const Record &record : records) detail::add_rows(rows, owner++, record.*field);
    set_double_array(key, rows);
}

inline void Solver::set_orders(Span<Order> orders, Span<Depot> depots) {
    std::size_t dim = 0;
    for (const Depot &depot : depots) dim = dim > 0 ? dim : depot.point.size();
    for (const Order &order : orders) dim = dim > 0 ? dim : order.point.size();
    const auto first = static_cast<std::size_t>(base());
    if (dim > 0) {
        const std::vector<double> clients = detail::points(orders, dim, "the point of client", first);
        set_points(detail::length(dim), clients, detail::points(depots, dim, "the point of depot", first));
    }
    std::vector<int64_t> ids;
    for (const Order &order : orders) {
        if (order.id.has_value() != orders[0].id.has_value())
            throw Error(TOURCUT_BAD_VALUE, "some orders have an id and some have none",
                        detail::length(first + static_cast<std::size_t>(&order - orders.data())));
        if (order.id) ids.push_back(*order.id);
    }
    check(tourcut_set_int64_array(handle(), TOURCUT_ARRAY_CLIENT_IDS, detail::length(ids.size()), ids.data()));
    set_pairs(TOURCUT_ARRAY_DEPOT_WINDOW, depots, &Depot::window);
    set_column(TOURCUT_ARRAY_DEPOT_LOCATION, depots, &Depot::location, TOURCUT_NO_INDEX);
    set_column(TOURCUT_ARRAY_CLIENT_LOCATION, orders, &Order::location, TOURCUT_NO_INDEX);
    set_loads(TOURCUT_ARRAY_DEMANDS, orders, &Order::demand, "the demand of client", 0, 0);
    set_loads(TOURCUT_ARRAY_PICKUP, orders, &Order::pickup, "the pickup of client", 0, 0);
    set_column(TOURCUT_ARRAY_SERVICE_TIMES, orders, &Order::service_time, 0);
    set_column(TOURCUT_ARRAY_SETUP_TIME, orders, &Order::setup_time, 0);
    set_column(TOURCUT_ARRAY_LATENESS_COST, orders, &Order::lateness_cost, no_limit);
    set_column(TOURCUT_ARRAY_RELEASE_TIME, orders, &Order::release_time, 0);
    set_column(TOURCUT_ARRAY_PRIZE, orders, &Order::prize, no_limit);
    set_column(TOURCUT_ARRAY_PRIORITY, orders, &Order::priority, 0);
    set_column(TOURCUT_ARRAY_GROUP, orders, &Order::group, TOURCUT_NO_INDEX);
    set_column(TOURCUT_ARRAY_MAX_RIDE_TIME, orders, &Order::max_ride_time, no_limit);
    set_column(TOURCUT_ARRAY_CARGO, orders, &Order::cargo, TOURCUT_NO_INDEX);
    set_list(TOURCUT_ARRAY_CLIENT_SKILLS, orders, &Order::skills);
    set_list(TOURCUT_ARRAY_ALLOWED_TYPES, orders, &Order::allowed_types);
    set_list(TOURCUT_ARRAY_PINS, orders, &Order::pin);
    set_list(TOURCUT_ARRAY_SHIPMENTS, orders, &Order::deliver_to);

    // First windows go by client, so that a message about one names the order.
    std::vector<double> firsts, further;
    for (std::size_t client = 0; client < orders.size(); ++client) {
        const std::vector<Window> &windows = orders[client].windows;
        const Window window = windows.empty() ? Window{} : windows[0];
        firsts.insert(firsts.end(), {window.earliest, window.latest});
        for (std::size_t rank = 1; rank < windows.size(); ++rank)
            detail::add_rows(further, static_cast<double>(first + client), windows[rank]);
    }
    if (std::all_of(orders.begin(), orders.end(), [](const Order &order) { return order.windows.empty(); }))
        firsts.clear();
    set_double_array(TOURCUT_ARRAY_TIME_WINDOW, firsts);
    set_double_array(TOURCUT_ARRAY_CLIENT_WINDOWS, further);
}

inline void Solver::set_vehicle_types(Span<VehicleType> types) {
    using Type = VehicleType;
    // The counts are always set, as they say how many types there are.
    std::vector<double> counts;
    std::vector<Break> breaks;
    unset(TOURCUT_ARRAY_TYPE_SERVICE_TIME);
    unset(TOURCUT_ARRAY_TYPE_SETUP_TIME);
    for (const Type &type : types) {
        const int32_t index = base() + detail::length(counts.size());
        set_indexed_array(TOURCUT_ARRAY_TYPE_SERVICE_TIME, index, type.service_times);
        set_indexed_array(TOURCUT_ARRAY_TYPE_SETUP_TIME, index, type.setup_times);
        counts.push_back(detail::number(type.count, no_limit));
        breaks.insert(breaks.end(), type.breaks.begin(), type.breaks.end());
    }
    set_double_array(TOURCUT_ARRAY_VEHICLE_COUNT, counts);
    set_loads(TOURCUT_ARRAY_VEHICLE_CAPACITY, types, &Type::capacity, "the capacity of vehicle type",
              TOURCUT_UNSET, no_limit);
    set_pairs(TOURCUT_ARRAY_VEHICLE_SHIFT, types, &Type::shift);
    set_pairs(TOURCUT_ARRAY_VEHICLE_REST, types, &Type::rest);
    set_column(TOURCUT_ARRAY_VEHICLE_START, types, &Type::start, any_depot);
    set_column(TOURCUT_ARRAY_VEHICLE_END, types, &Type::end, any_depot);
    set_column(TOURCUT_ARRAY_VEHICLE_MAX_DURATION, types, &Type::max_duration, TOURCUT_UNSET);
    set_column(TOURCUT_ARRAY_VEHICLE_MAX_DISTANCE, types, &Type::max_distance, no_limit);
    set_column(TOURCUT_ARRAY_VEHICLE_MAX_TRAVEL_TIME, types, &Type::max_travel_time, no_limit);
    set_column(TOURCUT_ARRAY_VEHICLE_MAX_STOPS, types, &Type::max_stops, TOURCUT_UNSET);
    set_column(TOURCUT_ARRAY_VEHICLE_FIXED_COST, types, &Type::fixed_cost, TOURCUT_UNSET);
    set_column(TOURCUT_ARRAY_VEHICLE_DISTANCE_COST, types, &Type::distance_cost, 1);
    set_column(TOURCUT_ARRAY_VEHICLE_DURATION_COST, types, &Type::duration_cost, 0);
    set_column(TOURCUT_ARRAY_VEHICLE_TRAVEL_TIME_COST, types, &Type::travel_time_cost, 0);
    set_column(TOURCUT_ARRAY_VEHICLE_SERVICE_TIME_COST, types, &Type::service_time_cost, 0);
    set_column(TOURCUT_ARRAY_VEHICLE_REGULAR_DURATION, types, &Type::regular_duration, no_limit);
    set_column(TOURCUT_ARRAY_VEHICLE_OVERTIME_COST, types, &Type::overtime_cost, 0);
    set_column(TOURCUT_ARRAY_VEHICLE_SPEED, types, &Type::speed, TOURCUT_UNSET);
    set_column(TOURCUT_ARRAY_VEHICLE_PROFILE, types, &Type::profile, base());
    set_column(TOURCUT_ARRAY_VEHICLE_MAX_TRIPS, types, &Type::max_trips, no_limit);
    set_column(TOURCUT_ARRAY_VEHICLE_RELOAD_TIME, types, &Type::reload_time, 0);
    set_list(TOURCUT_ARRAY_VEHICLE_SKILLS, types, &Type::skills);
    set_list(TOURCUT_ARRAY_RELOAD_DEPOTS, types, &Type::reload_depots);
    set_list(TOURCUT_ARRAY_BREAKS, types, &Type::breaks);
    set_list(TOURCUT_ARRAY_BREAK_WINDOWS, Span<Break>(breaks), &Break::windows);
    set_loads(TOURCUT_ARRAY_BREAK_MAX_LOAD, Span<Break>(breaks), &Break::max_load, "the most load of break", no_limit,
              no_limit);
}

inline void Solver::set_relations(Span<Relation> relations) {
    std::vector<double> same_vehicle, in_order;
    double number = base();
    for (const Relation &relation : relations)
        detail::add_rows(relation.kind == RelationKind::in_order ? in_order : same_vehicle, number++, relation.clients);
    set_double_array(TOURCUT_ARRAY_SAME_VEHICLE, same_vehicle);
    set_double_array(TOURCUT_ARRAY_IN_ORDER, in_order);
}

inline void Solver::set_periods(Span<Period> periods) {
    std::vector<double> rows;
    for (const Period &period : periods) rows.insert(rows.end(), {period.from, period.slowdown});
    rows.empty() ? unset(TOURCUT_ARRAY_PERIODS) : set_double_array(TOURCUT_ARRAY_PERIODS, rows);
}

inline void Solver::set_vehicle_states(Span<VehicleState> states) {
    std::vector<double> delays, stopped, points, locations;
    for (const VehicleState &state : states) {
        const double type = state.vehicle.type, number = state.vehicle.number;
        if (state.delay != 0) delays.insert(delays.end(), {type, number, state.delay});
        if (state.out_of_service) stopped.insert(stopped.end(), {type, number});
        for (const double coordinate : state.point) points.insert(points.end(), {type, number, coordinate});
        if (state.location) locations.insert(locations.end(), {type, number, static_cast<double>(*state.location)});
    }
    set_double_array(TOURCUT_ARRAY_DELAYS, delays);
    set_double_array(TOURCUT_ARRAY_OUT_OF_SERVICE, stopped);
    set_double_array(TOURCUT_ARRAY_VEHICLE_POINTS, points);
    set_double_array(TOURCUT_ARRAY_VEHICLE_LOCATIONS, locations);
}

inline std::vector<Stop> Solver::stops() {
    const auto ints = [&](int32_t key) {
        return array<int32_t>(tourcut_get_int_array, key, TOURCUT_RESULT_VISIT_COUNT);
    };
    const auto doubles = [&](int32_t key) {
        return array<double>(tourcut_get_double_array, key, TOURCUT_RESULT_VISIT_COUNT);
    };
    const auto kinds = ints(TOURCUT_RESULT_VISIT_KINDS), indices = ints(TOURCUT_RESULT_VISIT_INDICES);
    const auto arrivals = doubles(TOURCUT_RESULT_VISIT_ARRIVALS), starts = doubles(TOURCUT_RESULT_VISIT_STARTS);
    const auto departures = doubles(TOURCUT_RESULT_VISIT_DEPARTURES), lateness = doubles(TOURCUT_RESULT_VISIT_LATENESS);
    const auto rides = doubles(TOURCUT_RESULT_VISIT_RIDE_TIMES);
    std::vector<int64_t> ids(kinds.size());
    const int32_t count = detail::length(ids.size());
    const int32_t status = tourcut_get_int64_array(handle(), TOURCUT_RESULT_VISIT_IDS, count, ids.data());
    const bool has_ids = status != TOURCUT_NO_VALUE && check(status) == TOURCUT_OK;
    std::vector<Stop> all;
    for (std::size_t i = 0; i < kinds.size(); ++i) {
        const auto kind = static_cast<StopKind>(kinds[i]);
        all.push_back({kind, indices[i], arrivals[i], starts[i], departures[i], lateness[i], {}, {}, rides[i]});
        if (has_ids && all[i].names_order()) all[i].id = ids[i];
    }
    return all;
}

inline std::vector<Itinerary> Solver::plan() {
    std::vector<Stop> all = stops();
    const auto dimensions = static_cast<std::size_t>(size(TOURCUT_RESULT_LOAD_DIMENSIONS));
    std::vector<double> loads(all.size() * dimensions);
    check(tourcut_get_double_array(handle(), TOURCUT_RESULT_VISIT_LOADS, detail::length(loads.size()), loads.data()));
    for (std::size_t i = 0; i < all.size(); ++i)
        all[i].load.assign(loads.data() + i * dimensions, loads.data() + (i + 1) * dimensions);

    const auto ints = [&](int32_t key) {
        return array<int32_t>(tourcut_get_int_array, key, TOURCUT_RESULT_ROUTE_COUNT);
    };
    const auto types = ints(TOURCUT_RESULT_ROUTE_VEHICLE_TYPES), vehicles = ints(TOURCUT_RESULT_ROUTE_VEHICLES);
    const auto costs = route_values(TOURCUT_RESULT_ROUTE_COSTS),
               distances = route_values(TOURCUT_RESULT_ROUTE_DISTANCES);
    const auto durations = route_values(TOURCUT_RESULT_ROUTE_DURATIONS);
    std::vector<int32_t> firsts(types.size() + 1);
    check(tourcut_get_int_array(handle(), TOURCUT_RESULT_ROUTE_VISITS, detail::length(firsts.size()), firsts.data()));
    std::vector<Itinerary> plan;
    for (std::size_t k = 0; k < types.size(); ++k) {
        std::vector<Stop> own(all.begin() + (firsts[k] - firsts[0]), all.begin() + (firsts[k + 1] - firsts[0]));
        plan.push_back({types[k], vehicles[k], std::move(own), 0, costs[k], distances[k], durations[k]});
    }
    return plan;
}

inline std::vector<Unserved> Solver::unserved() {
    std::vector<Unserved> all;
    for (int32_t i = 0, first = base(), count = size(TOURCUT_RESULT_UNSERVED_COUNT); i < count; ++i) {
        int32_t client = 0, reason = 0;
        char text[TOURCUT_TEXT_LENGTH];
        check(tourcut_get_unserved(handle(), first + i, &client, &reason, TOURCUT_TEXT_LENGTH, text));
        all.push_back({client, static_cast<Reason>(reason), text});
    }
    return all;
}

inline void Solver::set_plan(Span<Itinerary> plan) {
    std::vector<int32_t> firsts{base()}, kinds, indices, types, vehicles, locked;
    std::vector<int64_t> ids;
    std::vector<double> starts;
    bool has_ids = false, lacks_ids = false;
    for (const Itinerary &route : plan) {
        for (const Stop &stop : route.stops) {
            kinds.push_back(static_cast<int32_t>(stop.kind));
            indices.push_back(stop.index);
            ids.push_back(stop.names_order() ? stop.id.value_or(0) : stop.index);
            starts.push_back(stop.start);
            if (stop.names_order()) (stop.id ? has_ids : lacks_ids) = true;
        }
        firsts.push_back(firsts[0] + detail::length(kinds.size()));
        types.push_back(route.vehicle_type);
        vehicles.push_back(route.vehicle);
        locked.push_back(route.locked);
    }
    const bool has_times = std::any_of(starts.begin(), starts.end(), [](double start) { return start != 0; });
    if (has_ids && lacks_ids) throw Error(TOURCUT_BAD_ROUTES, "some stops of the plan have an id and some have none");
    const auto set = [&](auto setter, const auto *names) {
        check(setter(handle(), detail::length(plan.size()), detail::length(kinds.size()), firsts.data(), kinds.data(),
                     names, has_times ? starts.data() : nullptr, types.data(), vehicles.data(), locked.data()));
    };
    has_ids ? set(tourcut_set_plan_by_id, ids.data()) : set(tourcut_set_plan, indices.data());
}

inline std::vector<PlanViolation> Solver::check_plan() {
    int32_t count = 0;
    check(tourcut_check_plan(handle(), &count));
    std::vector<PlanViolation> all;
    for (int32_t index = base(), end = index + count; index < end; ++index) {
        const auto getter = [index](tourcut_solver *solver, int32_t key, double *value) {
            return tourcut_get_violation_detail(solver, index, key, value);
        };
        all.push_back({violation(index), std::nullopt, read<double>(getter, TOURCUT_DETAIL_EXCESS)});
        if (const auto client = read<double>(getter, TOURCUT_DETAIL_CLIENT))
            all.back().client = static_cast<int32_t>(*client);
    }
    return all;
}

inline Quote Solver::quote(Whole client) {
    check(tourcut_quote(handle(), client));
    if (const std::vector<Unserved> refusals = unserved(); !refusals.empty()) return {refusals[0]};
    const int32_t route = size(TOURCUT_RESULT_QUOTE_ROUTE);
    const Vehicle vehicle{size(TOURCUT_RESULT_QUOTE_VEHICLE_TYPE), size(TOURCUT_RESULT_QUOTE_VEHICLE)};
    Quote quote{std::nullopt, cost(), std::nullopt, vehicle, size(TOURCUT_RESULT_QUOTE_CLIENTS_BEFORE), stops()};
    if (route != TOURCUT_NO_INDEX) quote.route = route;
    return quote;
}

} // namespace tourcut

#endif // TOURCUT_HPP
