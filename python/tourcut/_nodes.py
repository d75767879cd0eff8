"""Sets a problem's points and matrices."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _convert, _native
from .errors import InputError

MATRICES = ("matrix", "durations", "costs")
_AXES = {"lat": "lat", "latitude": "lat", "lon": "lon", "lng": "lon", "long": "lon", "longitude": "lon"}
_AXES |= {axis: axis for axis in "xyz"}
_SYSTEMS = (["lat", "lon"], ["x"], ["x", "y"], ["x", "y", "z"])


def name_axes(given: dict[str, Any]) -> None:
    """Puts named columns of coordinates in order, and takes latitudes and longitudes as such."""
    systems = []
    for keyword in ("clients", "depots"):
        points = given.get(keyword)
        # The labels of a table's row are the table's columns.
        is_row = keyword == "depots" and hasattr(points, "iloc") and not _convert.is_table(points)
        labels = list(getattr(points, "index" if is_row else "columns", ()))
        if not any(isinstance(label, str) for label in labels):
            continue
        axes = [_AXES.get(str(label).strip().lower(), "") for label in labels]
        if sorted(axes) not in _SYSTEMS:
            raise InputError(
                f"{keyword} has the columns {', '.join(map(str, labels))}, and each would be a coordinate;"
                " pick x and y, or lat and lon, or pass an array. A whole table of orders goes to read()"
            )
        if axes != sorted(axes) and keyword == "clients" and not hasattr(given.get("depots"), "iloc"):
            raise InputError(
                f"clients has the columns {', '.join(labels)}; put them, and the depots, as {sorted(axes)}"
            )
        given[keyword] = _convert.numbers(points, keyword)[..., np.argsort(axes)]
        systems.append(sorted(axes))
    if any(system != systems[0] for system in systems):
        raise InputError(f"clients has the coordinates {systems[0]}, but depots has {systems[1]}")
    if ["lat", "lon"] in systems:
        given.setdefault("metric", "great-circle")


def set_nodes(draft: _native.Draft, given: Mapping[str, Any], needs_depots: bool) -> None:
    if "clients" in given:
        depots = _set_points(draft, given, needs_depots)
    elif "matrix" not in given and "durations" not in given:
        raise InputError("a problem needs the coordinates of clients and depots, or a matrix")
    elif "metric" in given:
        raise InputError("metric can't be honoured: there are no coordinates, only a matrix")
    elif np.ndim(given.get("depots", 0)):
        raise InputError("with a matrix alone, depots is how many of its first rows are depots; or set depot_locations")
    else:
        depots = _convert.position(given.get("depots", int(needs_depots)), "depots")
        if needs_depots and depots == 0:
            raise InputError("depots is 0, but it counts the depots, which are the first rows of the matrix")
    for keyword in MATRICES:
        for profile, matrix in profiles(given.get(keyword)):
            values = square(matrix, keyword)
            if "clients" not in given and depots**2 > values.size:
                raise InputError(f"{depots} depots don't fit {keyword}, which has {math.isqrt(values.size)} rows")
            draft.set_matrix(profile, keyword, depots, values)


def _set_points(draft: _native.Draft, given: Mapping[str, Any], needs_depots: bool) -> int:
    if needs_depots and "depots" not in given:
        raise InputError("a problem needs depots: the coordinates of one, or a row for each")
    clients, depots = (_convert.numbers(given.get(keyword, ()), keyword) for keyword in ("clients", "depots"))
    if clients.ndim not in (1, 2):
        raise InputError(f"clients has the shape {clients.shape}; it needs a row of coordinates for each client")
    # A flat list holds points on a line. An empty one says nothing of the dimension.
    dim = clients.shape[1] if clients.ndim == 2 else 1 if clients.size else np.atleast_1d(depots).shape[-1] or 1
    is_line = dim == 1 and depots.ndim < 2
    if depots.size and not is_line and (depots.ndim not in (1, 2) or depots.shape[-1] != dim):
        raise InputError(f"depots has the shape {depots.shape}, but each client has {dim} coordinates")
    draft.set_points(dim, _convert.flat(clients), _convert.flat(depots))
    return depots.size // dim


def profiles(given: Any) -> list[tuple[int, Any]]:
    """From one matrix, or from a list with a matrix or None for each profile."""
    if given is None:
        return []
    is_list = isinstance(given, (list, tuple))
    first = next((item for item in given if item is not None), None) if is_list else None
    has_matrices = _convert.is_table(first) or (np.iterable(first) and np.iterable(next(iter(first), None)))
    if has_matrices or getattr(given, "ndim", 2) == 3:
        return [(profile, matrix) for profile, matrix in enumerate(given) if matrix is not None]
    return [(0, given)]


def square(matrix: Any, keyword: str) -> Any:
    if _convert.is_table(matrix) and set(matrix.index) == set(matrix.columns) and matrix.index.is_unique:
        matrix = matrix[matrix.index]
    values = _convert.numbers(matrix, keyword)
    if values.ndim != 2 or values.shape[0] != values.shape[1] or not values.size:
        raise InputError(f"{keyword} has the shape {values.shape}; it must be square")
    return _convert.flat(values)
