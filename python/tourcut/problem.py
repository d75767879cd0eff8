"""A problem, made from arrays or read from a file."""

from __future__ import annotations

import copy
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _building, _native, _tables
from .errors import InputError

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from .keywords import Keywords


class Problem:
    """Orders, depots, vehicles and rules. It copies what it is given and never changes, so threads can share it.

    Any array may be a NumPy array, a list or columns of a pandas table. One value, or one window, holds for all the
    clients. Loads have a column for each dimension. Timestamps and time spans are taken as seconds.

    Args:
        clients: A row of coordinates for each client. Columns named lat and lon are taken as such; for an array of
            them, set `metric="great-circle"`, which gives kilometres.
        depots: The coordinates of one depot, or a row for each. With a matrix alone, how many there are: 1 by default.
        matrix: The distances, with the depots first and then the clients, or by `client_locations` and
            `depot_locations`. Infinity forbids a leg. A list of matrices has one, or None, for each profile.
        durations: Travel times, in the same way. Without them, time is distance over speed. With neither coordinates
            nor `matrix`, they are the costs too.
        costs: What is charged for in the place of the distances, in the same way.
        osrm, valhalla: The address of a routing server, which then gives the matrices in kilometres and seconds for
            rows of latitude and longitude. With a dictionary such as `{"car": url, "bike": url}`, a vehicle type's
            `profile` is a position among its names. `server_timeout` and `trust_coordinates` are as for `read`.
        vehicle_types: A list of `VehicleType` or of dictionaries with its fields, or a table with a row for each.
            Without it, the options describe the only type, and `capacity` may have a number for each dimension.
        periods: The traffic: a `Period`, or a start and a slowdown, for each. A rush hour is `[(7, 1.5), (9.5, 1)]`.
        relations: A `Relation`, or its type and its clients, for each: `[("in_order", [4, 9])]`.
        depot_vehicles: The most routes that may leave each depot.
        skills: For each client, the names of the skills that its vehicle must have.
        cargo: For each client, a label or None. Orders with different labels never share a trip.
        ids: What messages, tables and files call each client. By default, its position.
        depot_ids: The same for each depot. By default `depot 0`, `depot 1` and so on.

    It also takes the options that `solve` lists.
    """

    notes: Sequence[str] = ()
    """How a file was read, and what was assumed."""

    def __init__(self, **keywords: Unpack[Keywords]) -> None:
        self._build(keywords, needs_depots=True)

    def _build(self, keywords: Mapping[str, Any], needs_depots: bool) -> None:
        _tables.refuse_unknown(keywords, (*_building.DATA_KEYWORDS, *_tables.OPTIONS), "a problem")
        given = _without_none(keywords)
        self._given_ids = [list(given[key]) if key in given else None for key in ("ids", "depot_ids")]
        given |= {key: ids for key, ids in zip(("ids", "depot_ids"), self._given_ids, strict=True) if ids is not None}
        self._is_file, self._has_capacity = False, "capacity" in given
        self._native = _building.build(given, needs_depots)

    @classmethod
    def _of_file(cls, native: _native.Problem, notes: list[str], has_capacity: bool) -> Problem:
        problem = cls.__new__(cls)
        problem._native, problem.notes, problem._is_file, problem._has_capacity = native, notes, True, has_capacity
        return problem

    def _with_options(self, options: Mapping[str, Any]) -> Problem:
        given, place = _without_none(options), "read()" if self._is_file else "Problem()"
        for keyword, value in given.items():
            if keyword in _building.DATA_KEYWORDS:
                raise TypeError(f"{keyword} can't be added to a problem that is made; give it to {place}")
            # The option only fills in for the array of its name, so here it would do nothing.
            if keyword in _tables.ALL_ARRAYS and self._native.overrides_rule(_tables.ALL_ARRAYS[keyword].name):
                raise InputError(f"{keyword} can't be honoured, as each vehicle type has its own; give it to {place}")
            is_number = keyword in _tables.OPTIONS and not _tables.OPTIONS[keyword].choices
            if is_number and (isinstance(value, (list, tuple, dict)) or (self._is_file and isinstance(value, str))):
                raise InputError(f"{keyword} is {value!r}, but here it must be one number; give it to {place}")
        _tables.refuse_unknown(options, _tables.OPTIONS, "a solve")
        problem = self._with_native(self._native.with_options(_tables.settings(given)))
        problem._has_capacity |= "capacity" in given
        return problem

    def _with_native(self, native: _native.Problem) -> Problem:
        problem = copy.copy(self)
        problem._native = native
        return problem

    @cached_property
    def _counts(self) -> tuple[int, int, int]:
        return self._native.counts()

    @cached_property
    def _ids(self) -> tuple[Sequence[Any], Sequence[Any]]:
        clients, depots, _ = self._counts
        if not self._is_file:
            return self._given_ids[0] or range(clients), self._given_ids[1] or [f"depot {at}" for at in range(depots)]
        ids = _numbers_if_all_are(self._native.ids())
        return ids[depots:], ids[:depots]

    @property
    def _has_ids(self) -> bool:
        return self._is_file or self._given_ids[0] is not None

    @property
    def ids(self) -> Sequence[Any]:
        """Each client's id, so that `ids.index(id)` is its position."""
        return self._ids[0]

    @property
    def depot_ids(self) -> Sequence[Any]:
        """Each depot's id."""
        return self._ids[1]

    @cached_property
    def _points(self) -> NDArray[np.float64] | None:
        points = self._native.points()
        points.flags.writeable = False
        return points.reshape(sum(self._counts[:2]), -1) if points.size else None

    @property
    def clients(self) -> NDArray[np.float64] | None:
        """A row of coordinates for each client, or None if there is only a matrix."""
        return None if self._points is None else self._points[self._counts[1] :]

    @property
    def depots(self) -> NDArray[np.float64] | None:
        """The same for each depot."""
        return None if self._points is None else self._points[: self._counts[1]]

    def array(self, name: str) -> NDArray[np.float64] | None:
        """A copy of the array with this keyword, or of a field of the vehicle types; None if it is not set."""
        _tables.refuse_unknown([name], _tables.ALL_ARRAYS, "array()")
        array = _tables.ALL_ARRAYS[name]
        parts = self._native.array(array.name)
        if len(parts) > 1:
            # An index that is passed over holds no load, and no times of its own.
            blank = np.full(len(parts[-1]), 0.0 if array.indexed_by == "Dimension" else np.nan)
            return np.column_stack([part if part.size else blank for part in parts])
        return None if not parts else parts[0] if len(array.columns) == 1 else parts[0].reshape(-1, len(array.columns))

    def __repr__(self) -> str:
        clients, depots, types = self._counts
        return f"<Problem clients={clients} depots={depots} vehicle_types={max(types, 1)}>"


def _without_none(keywords: Mapping[str, Any]) -> dict[str, Any]:
    return {keyword: value for keyword, value in keywords.items() if value is not None}


def _numbers_if_all_are(ids: list[str]) -> list[str] | list[int]:
    """An id such as 007 is no number."""
    are_numbers = all(text.isascii() and text.isdigit() and len(text) <= 20 and str(int(text)) == text for text in ids)
    return [int(text) for text in ids] if are_numbers else ids


Problem.__doc__ = (Problem.__doc__ or "") + _tables.described("Arrays", _tables.ARRAYS)
