"""From what users pass to the numbers that the library takes."""

from __future__ import annotations

import datetime
import reprlib
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError

LAST_POSITION = 2**31 - 1
# What the library's arrays hold for no depot, and for any.
NO_DEPOT, ANY_DEPOT = -1.0, -2.0


def is_table(value: object) -> bool:
    """Whether it is a pandas table. Nobody has one without having imported pandas."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.DataFrame)


def is_missing(value: object) -> bool:
    """Whether it is what pandas puts in a blank cell."""
    pandas = sys.modules.get("pandas")
    is_marker = pandas is not None and (value is pandas.NA or value is pandas.NaT)
    return is_marker or (isinstance(value, float) and value != value)


def _one_number(value: Any) -> float:
    if value is None or is_missing(value):
        return np.nan
    if isinstance(value, datetime.datetime):
        # With no zone it counts as UTC, as NumPy's times do, so that the result is the same on every machine.
        return (value if value.tzinfo else value.replace(tzinfo=datetime.timezone.utc)).timestamp()
    if isinstance(value, datetime.timedelta):
        return value.total_seconds()
    if isinstance(value, (np.datetime64, np.timedelta64)):
        return float(_seconds(np.asarray(value)))
    if isinstance(value, (str, bytes, complex)):
        raise TypeError
    return float(value)


def _seconds(times: NDArray[Any]) -> NDArray[np.float64]:
    spans = times - np.datetime64(0, "s") if times.dtype.kind == "M" else times
    return np.asarray(spans / np.timedelta64(1, "s"))


def numbers(value: Any, name: str) -> NDArray[np.float64]:
    """An array of doubles. Timestamps become seconds since 1970, time spans seconds, and blanks NaN."""
    if isinstance(value, np.ma.MaskedArray):
        value = np.where(np.ma.getmaskarray(value), np.nan, value.data)
    try:
        array = np.asarray(value)
    except ValueError:
        raise InputError(f"the rows of {name} differ in length") from None
    if array.dtype.kind in "biuf":
        return array.astype(np.float64, copy=False)
    if array.dtype.kind in "mM":
        return _seconds(array)
    items = np.asarray(value, dtype=object)
    converted = np.empty(items.shape)
    for place, item in np.ndenumerate(items):
        try:
            converted[place] = _one_number(item)
        except (TypeError, ValueError, OverflowError):
            where = f"{name}[{', '.join(map(str, place))}]" if place else name
            raise InputError(f"{where} is {reprlib.repr(item)}; it must be a number") from None
    return converted


def flat(array: NDArray[np.float64]) -> NDArray[np.float64]:
    """Row after row, with no copy if it is so already."""
    return np.require(array, requirements=["C", "A"]).reshape(-1)


def number(value: Any, name: str) -> float:
    array = numbers(value, name)
    if array.ndim:
        raise InputError(f"{name} is {reprlib.repr(value)}; it must be one number")
    return float(array)


def positions(value: Any, name: str) -> NDArray[np.uint32]:
    """A list of whole numbers from 0."""
    array = numbers(value, name)
    if array.ndim != 1:
        raise InputError(f"{name} is {reprlib.repr(value)}; it must be a list of whole numbers")
    wrong = np.flatnonzero(~((array >= 0) & (array <= LAST_POSITION) & (array == np.floor(array))))
    if wrong.size:
        raise InputError(f"{name}[{wrong[0]}] is {array[wrong[0]]:g}; it must be a whole number, 0 or more")
    return array.astype(np.uint32)


def position(value: Any, name: str) -> int:
    """A whole number from 0."""
    amount = number(value, name)
    if not (0 <= amount <= LAST_POSITION and amount.is_integer()):
        raise InputError(f"{name} is {amount:g}; it must be a whole number, 0 or more")
    return int(amount)


def depot(value: Any, name: str) -> float:
    """A depot, None or "any", as the library's arrays hold it."""
    if value is None:
        return NO_DEPOT
    return ANY_DEPOT if isinstance(value, str) and value == "any" else position(value, name)


def windows(value: Any, name: str) -> list[list[float]]:
    """From one pair of times, or several."""
    array = numbers(value, name)
    if array.size and (array.ndim not in (1, 2) or array.shape[-1] != 2):
        raise InputError(f"{name} is {reprlib.repr(value)}; a window is an earliest and a latest time")
    pairs: list[list[float]] = array.reshape(-1, 2).tolist()
    return pairs


def load(value: Any, name: str) -> list[float]:
    """From one amount, or one for each dimension."""
    array = numbers(value, name)
    if array.ndim > 1:
        raise InputError(f"{name} is {reprlib.repr(value)}; it must be a number, or one for each dimension")
    amounts: list[float] = array.reshape(-1).tolist()
    return amounts
