"""Lists of records, such as vehicle types or periods, from any way of giving them."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from typing import Any, TypeVar

from . import _convert, _tables

T = TypeVar("T")


def as_record(given: Any, kind: type[T], name: str) -> T:
    """From a record, a dictionary of its fields, or a tuple of them where it takes them by position."""
    fields = dataclasses.fields(kind)  # type: ignore[arg-type]
    if isinstance(given, Mapping):
        _tables.refuse_unknown(given, (field.name for field in fields), f"a {kind.__name__}")
        return kind(**{key: value for key, value in given.items() if not _convert.is_missing(value)})
    if isinstance(given, (tuple, list)) and 0 < len(given) <= sum(not field.kw_only for field in fields):
        return kind(*given)
    if not isinstance(given, kind):
        raise TypeError(f"{name} is {given!r}; it must be a {kind.__name__} or a dictionary")
    return given


def as_records(given: Any, kind: type[T], name: str) -> list[T]:
    """From one record, a list of them, or a table with a row for each."""
    if _convert.is_table(given):
        given = given.to_dict("records")
    elif hasattr(given, "tolist"):
        given = given.tolist()
    items = [given] if isinstance(given, (kind, Mapping)) else given
    return [as_record(item, kind, f"{name}[{row}]") for row, item in enumerate(items)]
