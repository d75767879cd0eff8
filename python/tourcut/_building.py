"""Makes a native problem from keywords."""

from __future__ import annotations

import dataclasses
from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from . import _convert, _native, _nodes, _records, _roads, _tables
from .conditions import _set_periods, _set_relations
from .errors import InputError
from .fleet import VehicleType, _native_fields

_OWN_KEYWORDS = ("clients", "depots", *_nodes.MATRICES, *_roads.KEYWORDS, "depot_vehicles", "ids", "depot_ids")
DATA_KEYWORDS = (*_OWN_KEYWORDS, "vehicle_types", "periods", "relations", "skills", "cargo", *_tables.ARRAYS)
_ALWAYS = [0.0, np.inf]


def build(given: dict[str, Any], needs_depots: bool) -> _native.Problem:
    """It changes `given`, which has no None."""
    has_server = _roads.is_named(given)
    if has_server and not _convert.is_table(given.get("clients")):
        given.setdefault("metric", "great-circle")
    _nodes.name_axes(given)
    types = _types(given)
    skill_names, type_skills = _number_skills(given, types)
    names = [_ids(given, "ids"), _ids(given, "depot_ids"), [str(kind.name) for kind in types], skill_names]
    cargo_names = _number_cargo(given)
    draft = _native.Draft([*names, cargo_names], _tables.settings(given))
    _nodes.set_nodes(draft, given, needs_depots)
    # These two decide how many clients and depots there are.
    for keyword in ("client_locations", "depot_locations"):
        if keyword in given:
            rows = _convert.positions(given.pop(keyword), keyword).astype(np.float64)
            draft.set_array(_tables.ARRAYS[keyword].name, 0, rows)
    clients, depots = draft.counts()
    for keyword, count, owner in (
        ("ids", clients, "client"),
        ("depot_ids", depots, "depot"),
        ("skills", clients, "client"),
    ):
        if keyword in given and len(given[keyword]) != count:
            raise InputError(f"{keyword} has {len(given[keyword])} entries; it needs one for each of {count} {owner}s")

    if types:
        draft.set_vehicle_types([_native_fields(kind, row, type_skills[row]) for row, kind in enumerate(types)])
    if "depot_vehicles" in given:
        counts = given["depot_vehicles"]
        counts = counts if np.ndim(counts) else [counts] * depots
        draft.set_depot_vehicles(_convert.positions(counts, "depot_vehicles").tolist())
    _set_periods(draft, given.get("periods", ()))
    _set_relations(draft, given.get("relations", ()))
    _split_windows(draft, given, clients)
    if "max_ride_times" in given:
        limits = _convert.numbers(given["max_ride_times"], "max_ride_times")
        given["max_ride_times"] = np.where(np.isnan(limits), np.inf, limits)
    if "cargo" in given:
        _set_array(draft, _tables.ALL_ARRAYS["cargo"], given["cargo"], clients)
    for keyword, array in _tables.ARRAYS.items():
        if keyword in given:
            _set_array(draft, array, given[keyword], {"Clients": clients, "Depots": depots}.get(array.rows))
    return _roads.attach(draft.finish(), given) if has_server else draft.finish()


def _ids(given: dict[str, Any], keyword: str) -> list[str]:
    texts = [str(name) for name in given.get(keyword, ())]
    if len(set(texts)) < len(texts):
        raise InputError(f"{keyword} has {Counter(texts).most_common(1)[0][0]!r} more than once")
    return texts


def _types(given: dict[str, Any]) -> list[VehicleType]:
    types = _records.as_records(given.get("vehicle_types", ()), VehicleType, "vehicle_types")
    if "vehicle_types" in given and not types:
        raise InputError("vehicle_types is empty, so there are no vehicles")
    if np.ndim(given.get("capacity", 0)) == 0:
        return types
    # The option holds one dimension only.
    capacity = _convert.load(given.pop("capacity"), "capacity")
    filled = [dataclasses.replace(kind, capacity=capacity) if kind.capacity is None else kind for kind in types]
    return filled or [VehicleType(capacity=capacity)]


def _listed(skills: Any) -> Iterable[Any]:
    if skills is None or _convert.is_missing(skills) or (isinstance(skills, str) and not skills):
        return ()
    if isinstance(skills, str) or not np.iterable(skills):
        return (skills,)
    # A set's order changes from run to run, and the numbering of skills must not.
    return sorted(skills, key=str) if isinstance(skills, (set, frozenset)) else list(skills)


def _number_skills(given: dict[str, Any], types: list[VehicleType]) -> tuple[list[str], list[list[int]]]:
    """Turns `skills` into rows of `client_skills`. Returns the skills' names, and each vehicle type's numbers."""
    of_types = [_listed(kind.skills) for kind in types]
    if "client_skills" in given:
        if "skills" in given:
            raise InputError("give skills or client_skills, not both")
        return [], [_convert.positions(skills, "beside client_skills, skills").tolist() for skills in of_types]
    numbers: dict[Any, int] = {}
    type_skills = [[numbers.setdefault(skill, len(numbers)) for skill in skills] for skills in of_types]
    if "skills" in given:
        needs = ((client, skill) for client, skills in enumerate(given["skills"]) for skill in _listed(skills))
        given["client_skills"] = [(client, numbers.setdefault(skill, len(numbers))) for client, skill in needs]
    return [str(skill) for skill in numbers], type_skills


def _number_cargo(given: dict[str, Any]) -> list[str]:
    """Turns the labels in `cargo` into numbers, and returns their names."""
    numbers: dict[Any, int] = {}

    def number(label: Any) -> int:
        labels = list(_listed(label))
        if len(labels) > 1:
            raise InputError(f"cargo has {label!r}; an order has one label, or None")
        return numbers.setdefault(labels[0], len(numbers)) if labels else -1

    if "cargo" in given:
        is_one = isinstance(given["cargo"], str) or not np.iterable(given["cargo"])
        given["cargo"] = number(given["cargo"]) if is_one else [number(label) for label in given["cargo"]]
    return [str(label) for label in numbers]


def _split_windows(draft: _native.Draft, given: dict[str, Any], clients: int) -> None:
    """Where clients have several windows or none, moves all but their first to `client_windows`."""
    try:
        if np.ndim(given.get("time_windows", 0)) < 3 and not _has_no_numbers(given.get("time_windows")):
            return
    except ValueError:
        pass  # The rows differ in length.
    rows = enumerate(given["time_windows"])
    lists = [[] if row is None else _convert.windows(row, f"time_windows[{client}]") for client, row in rows]
    # Each rank goes through the check of first windows, so that an error names the client.
    for rank in reversed(range(max([1, *map(len, lists)]))):
        given["time_windows"] = [windows[rank] if rank < len(windows) else _ALWAYS for windows in lists]
        _set_array(draft, _tables.ARRAYS["time_windows"], given["time_windows"], clients)
    later = [[client, *window] for client, windows in enumerate(lists) for window in windows[1:]]
    given["client_windows"] = [*later, *_convert.numbers(given.get("client_windows", []), "client_windows").tolist()]


def _has_no_numbers(rows: Any) -> bool:
    """Whether it is one column of objects, such as pairs in a table's cells."""
    return np.ndim(rows) == 1 and np.asarray(rows).dtype == object and any(r is None or np.iterable(r) for r in rows)


def _set_array(draft: _native.Draft, array: _tables.Array, given: Any, rows: int | None) -> None:
    values, width, is_indexed = _convert.numbers(given, array.keyword), len(array.columns), array.indexed_by != "Unused"
    shape = values.shape
    if values.size == 0 and not rows:
        return
    if values.ndim == (width > 1) and (width == 1 or shape == (width,)):
        # One row, which holds for all.
        values = np.broadcast_to(values, (1 if rows is None else rows, width))
    elif values.ndim == 1 and width == 1:
        values = values[:, np.newaxis]
    if values.ndim != 2 or rows not in (None, len(values)) or (values.shape[1] != width and not is_indexed):
        entry = "a number" if width == 1 else f"a row of {width} numbers"
        owners = "entry" if rows is None else f"of the {rows} {array.rows.lower()}"
        raise InputError(f"{array.keyword} has the shape {shape}; it needs {entry} for each {owners}")
    for index, part in enumerate(values.T if is_indexed else [values]):
        draft.set_array(array.name, index, _convert.flat(part))
