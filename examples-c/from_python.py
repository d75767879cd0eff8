"""The C library through an FFI, here ctypes, with its keys read from the header.

Python programs are better served by the package: see docs/python.md.

Usage: python from_python.py path/to/libtourcut.so
"""

import ctypes
import re
import sys
from ctypes import POINTER, byref, c_char_p, c_double, c_int32, c_int64, c_void_p
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

# Above this file, in a checkout and in the tarball alike.
HEADERS = (folder / "include" / "tourcut.h" for folder in Path(__file__).resolve().parents)
HEADER = next(path for path in HEADERS if path.exists()).read_text()
KEYS = {name: int(value) for name, value in re.findall(r"#define TOURCUT_(\w+) (-?\d+)", HEADER)}


def load(path: str) -> ctypes.CDLL:
    """The library, with the signatures of the calls that `solve` makes."""
    doubles = np.ctypeslib.ndpointer(np.float64, flags="C_CONTIGUOUS")
    ints = np.ctypeslib.ndpointer(np.int32, flags="C_CONTIGUOUS")
    lib = ctypes.CDLL(path)
    lib.tourcut_solver_new.restype = c_void_p
    lib.tourcut_solver_free.argtypes = [c_void_p]
    lib.tourcut_last_error.argtypes = [c_void_p]
    lib.tourcut_last_error.restype = c_char_p
    lib.tourcut_set_points.argtypes = [c_void_p, c_int32, c_int32, doubles, c_int32, doubles]
    lib.tourcut_set_double_array.argtypes = [c_void_p, c_int32, c_int32, doubles]
    lib.tourcut_set_int.argtypes = [c_void_p, c_int32, c_int64]
    lib.tourcut_set_double.argtypes = [c_void_p, c_int32, c_double]
    lib.tourcut_solve.argtypes = [c_void_p]
    lib.tourcut_get_double.argtypes = [c_void_p, c_int32, POINTER(c_double)]
    lib.tourcut_get_routes.argtypes = [c_void_p, c_int32, ints, c_int32, ints, c_int32, c_void_p, POINTER(c_int32)]
    return lib


def solve(
    lib: ctypes.CDLL, clients: ArrayLike, depot: ArrayLike, demands: ArrayLike, capacity: float
) -> tuple[list[NDArray[np.int32]], float, float]:
    """Each route's clients, the cost, and a proven lower bound. `clients` has a row for each client."""
    points = np.ascontiguousarray(clients, np.float64)
    n, dim = points.shape
    home = np.ascontiguousarray(depot, np.float64).reshape(dim)
    amounts = np.ascontiguousarray(demands, np.float64).reshape(n)
    order, starts = np.empty(n, np.int32), np.empty(n + 1, np.int32)
    count, cost, bound = c_int32(), c_double(), c_double()
    solver = lib.tourcut_solver_new()

    def check(status: int) -> None:
        if status < 0:
            raise ValueError(lib.tourcut_last_error(solver).decode())

    try:
        check(lib.tourcut_set_double(solver, KEYS["OPTION_TIME_LIMIT"], 2.0))
        check(lib.tourcut_set_points(solver, dim, n, points, 1, home))
        check(lib.tourcut_set_double_array(solver, KEYS["ARRAY_DEMANDS"], n, amounts))
        check(lib.tourcut_set_double(solver, KEYS["OPTION_CAPACITY"], capacity))
        check(lib.tourcut_solve(solver))
        check(lib.tourcut_get_routes(solver, n, order, n + 1, starts, 0, None, byref(count)))
        check(lib.tourcut_get_double(solver, KEYS["RESULT_COST"], byref(cost)))
        check(lib.tourcut_get_double(solver, KEYS["RESULT_LOWER_BOUND"], byref(bound)))
    finally:
        lib.tourcut_solver_free(solver)
    return np.split(order, starts[1 : count.value + 1])[:-1], cost.value, bound.value


def main() -> None:
    if len(sys.argv) != 2:
        raise SystemExit(__doc__)
    random = np.random.default_rng(1)
    clients, demands = random.random((10_000, 2)), random.integers(1, 10, 10_000)
    routes, cost, bound = solve(load(sys.argv[1]), clients, [0.5, 0.5], demands, capacity=100)
    heaviest = max(demands[route].sum() for route in routes)
    print(f"{len(routes)} routes visit {np.unique(np.concatenate(routes)).size} clients; the heaviest loads {heaviest}")
    print(f"cost {cost:.1f}, at most {cost / bound - 1:.1%} above optimal")


if __name__ == "__main__":
    main()
