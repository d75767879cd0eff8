"""The keywords that come from the library's tables of options and of arrays."""

from __future__ import annotations

import difflib
import textwrap
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from . import _convert, _native
from .errors import InputError


class Option(NamedTuple):
    name: str
    is_whole: bool
    choices: list[str]
    help: str

    @property
    def is_switch(self) -> bool:
        return self.choices == ["no", "yes"]


class Array(NamedTuple):
    name: str
    rows: str
    indexed_by: str
    columns: list[str]
    help: str

    @property
    def keyword(self) -> str:
        """With a row for each client or depot, it is in the plural."""
        word = self.name.replace("-", "_")
        if self.rows not in ("Clients", "Depots") or word == "cargo":
            return word
        return word[:-1] + "ies" if word.endswith("y") else word + "s"

    @property
    def is_of_fleet(self) -> bool:
        """Whether `vehicle_types` or `vehicle_states` sets it."""
        return self.rows in ("VehicleTypes", "Breaks") or self.columns[0] in ("VehicleType", "Break")


OPTIONS = {row[0].replace("-", "_"): Option(*row) for row in _native.option_table()}
READING = {name.replace("-", "_"): (name, takes) for name, takes in _native.reading_table()}
ALL_ARRAYS = {array.keyword: array for array in map(Array._make, _native.array_table())}
# Those that are given as they are. The rest come from records or labels.
ARRAYS = {
    keyword: array
    for keyword, array in ALL_ARRAYS.items()
    if not array.is_of_fleet and keyword not in ("cargo", "periods", "same_vehicle", "in_order")
}


def refuse_unknown(given: Iterable[str], known: Iterable[str], owner: str) -> None:
    keywords = list(known)
    for keyword in given:
        if keyword not in keywords:
            near = difflib.get_close_matches(str(keyword), keywords, n=1)
            raise TypeError(f"{owner} takes no {keyword!r}" + (f"; did you mean {near[0]!r}?" if near else ""))


def settings(given: Mapping[str, Any]) -> list[tuple[str, float]]:
    """The options among these keywords, as the native module takes them."""
    return [(OPTIONS[key].name, _setting(key, value)) for key, value in given.items() if key in OPTIONS]


def _setting(keyword: str, value: Any) -> float:
    option = OPTIONS[keyword]
    if option.is_switch:
        if not isinstance(value, (bool, np.bool_)):
            raise InputError(f"{keyword} is {value!r}; it must be True or False")
        return int(value)
    if option.choices:
        if not isinstance(value, str) or value not in option.choices:
            raise InputError(f"{keyword} is {value!r}; it must be one of {', '.join(map(repr, option.choices))}")
        return option.choices.index(value)
    if isinstance(value, (int, np.integer)) and not isinstance(value, np.timedelta64) and abs(int(value)) < 2**63:
        return int(value)
    amount = _convert.number(value, keyword)
    return int(amount) if option.is_whole and amount.is_integer() and abs(amount) < 2**53 else amount


def described(title: str, entries: Mapping[str, Option] | Mapping[str, Array]) -> str:
    """A section of a docstring."""
    lines = ["", f"    {title}:"]
    for keyword, entry in entries.items():
        has_choices = isinstance(entry, Option) and entry.choices and not entry.is_switch
        choices = f" One of {', '.join(entry.choices)}." if has_choices and isinstance(entry, Option) else ""
        text = f"{keyword}: {entry.help}.{choices}"
        lines += textwrap.wrap(text, 100, initial_indent=" " * 8, subsequent_indent=" " * 12)
    return "\n".join(lines) + "\n"
