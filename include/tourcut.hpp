// A thin C++17 wrapper over tourcut.h, which documents every call and key. Licence: MIT OR Apache-2.0.
//
// Handles free themselves, a negative status becomes a tourcut::Error, and routes can be walked with a range-for.
#ifndef TOURCUT_HPP
#define TOURCUT_HPP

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
    Error(int32_t status, const char *message) : std::runtime_error(message), status_(status) {}
    /// One of the negative TOURCUT_ statuses.
    int32_t status() const noexcept { return status_; }

private:
    int32_t status_;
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

namespace detail {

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
    void set_points(int32_t dim, Span<double> clients, Span<double> depots) {
        const std::size_t width = dim > 0 ? static_cast<std::size_t>(dim) : 1;
        if (clients.size() % width != 0 || depots.size() % width != 0)
            throw Error(TOURCUT_BAD_SIZE, "the coordinates are no whole number of points");
        const int32_t n = detail::length(clients.size() / width), m = detail::length(depots.size() / width);
        check(tourcut_set_points(handle(), dim, n, clients.data(), m, depots.data()));
    }
    void set_matrix(int32_t key, int32_t n, int32_t m, Span<double> values) {
        check(tourcut_set_matrix(handle(), key, n, m, square(n, m, values)));
    }
    /// The values must outlive the last solve that uses them.
    void lend_matrix(int32_t key, int32_t n, int32_t m, Span<double> values) {
        check(tourcut_lend_matrix(handle(), key, n, m, square(n, m, values)));
    }
    void lend_matrix(int32_t, int32_t, int32_t, std::vector<double> &&) = delete;
    void set_double_array(int32_t key, Span<double> values) {
        check(tourcut_set_double_array(handle(), key, detail::length(values.size()), values.data()));
    }
    void set_int_array(int32_t key, Span<int32_t> values) {
        check(tourcut_set_int_array(handle(), key, detail::length(values.size()), values.data()));
    }
    void set_start_routes(const Routes &routes) { pass(tourcut_set_start_routes, routes); }
    void set_int(int32_t key, int64_t value) { check(tourcut_set_int(handle(), key, value)); }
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
        for (int32_t i = 0, first = base(); i < count; ++i) {
            int32_t kind = 0, route = 0;
            char text[TOURCUT_TEXT_LENGTH];
            check(tourcut_get_violation(handle(), first + i, &kind, &route, TOURCUT_TEXT_LENGTH, text));
            violations.push_back({kind, route, text});
        }
        return violations;
    }

    /// Empty where C gives TOURCUT_NO_VALUE.
    std::optional<int64_t> get_int(int32_t key) { return get<int64_t>(tourcut_get_int, key); }
    std::optional<double> get_double(int32_t key) { return get<double>(tourcut_get_double, key); }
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
        if (status < 0) throw Error(status, tourcut_last_error(handle()));
        return status;
    }

    static const double *square(int32_t n, int32_t m, Span<double> values) {
        const uint64_t rows = static_cast<uint64_t>(n) + static_cast<uint64_t>(m);
        if (n >= 0 && m >= 0 && values.size() != rows * rows)
            throw Error(TOURCUT_BAD_SIZE, "the matrix does not have (n + m) * (n + m) entries");
        return values.data();
    }

    int32_t size(int32_t key) { return static_cast<int32_t>(get_int(key).value_or(0)); }
    int32_t base() { return size(TOURCUT_OPTION_INDEX_BASE); }

    template <class T, class Getter> std::optional<T> get(Getter getter, int32_t key) {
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

} // namespace tourcut

#endif // TOURCUT_HPP
