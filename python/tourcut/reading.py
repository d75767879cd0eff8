"""Problems from files and pandas tables."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _convert, _native, _tables
from .errors import InputError, InputWarning, _with_keywords
from .problem import Problem, _without_none

if TYPE_CHECKING:
    import pandas

# Flags of `tourcut solve` that say nothing of the problem, and what does their work here.
_ELSEWHERE = {
    **dict.fromkeys(["output", "format", "plot", "report", "csv_dialect"], "call write() on the result"),
    **dict.fromkeys(["start", "drop_cancelled"], "pass it to solve()"),
    "lock": "set `locked` on the routes to start from",
    "tour_file": "pass the tour itself to solve()",
}


def read(source: str | os.PathLike[str] | pandas.DataFrame, /, **settings: Any) -> Problem:
    """Reads a problem from any file that the `tourcut` command reads, or from a pandas table with a CSV file's columns.

    Args:
        source: The file's path, or the table.
        **settings: The flags of `tourcut solve`, with underscores, such as `capacity=45`, `speed="30km/h"` or
            `depot_at=(52.09, 5.12)`. A list repeats its flag, a tuple is joined by commas, a dictionary gives
            `KEY=VALUE` for each entry, and a table stands for a file: `column={"demand": "kg"}, fleet=vans`.

    Raises:
        InputError: It can't be read, or could be read in several ways. The message names the line or the column, and
            ends with the keywords that settle it.
        OSError: It can't be opened.

    Warns:
        InputWarning: For a reading that is right but may surprise. The problem's `notes` say how all of it was read.
    """
    return _read(source, settings, stacklevel=3)


def _read(source: Any, settings: Mapping[str, Any], stacklevel: int) -> Problem:
    given = _without_none(settings)
    for keyword in given.keys() & _ELSEWHERE.keys():
        raise TypeError(f"read() takes no {keyword!r}; {_ELSEWHERE[keyword]}")
    _tables.refuse_unknown(given, (*_tables.READING, *_tables.OPTIONS), "read()")
    if not _convert.is_table(source):
        # So that a missing file is the exception that Python programs expect.
        os.stat(os.fspath(source))
    texts, sources = [], []
    for keyword, value in given.items():
        name, takes = _tables.READING.get(keyword, (keyword, None))
        if takes == "source":
            sources.append((name, _source(keyword, value)))
        elif takes == "nothing":
            if not isinstance(value, (bool, np.bool_)):
                raise InputError(f"{keyword} is {value!r}; it must be True or False")
            texts += [(name, "")] if value else []
        elif takes:
            texts += [(name, text) for text in _texts(keyword, value)]
    values = _tables.settings({keyword: value for keyword, value in given.items() if keyword not in _tables.READING})
    native, notes, surprises = _native.Problem.read(_source("orders", source), sources, texts, values)
    for surprise in surprises:
        warnings.warn(_with_keywords(surprise), InputWarning, stacklevel)
    return Problem._of_file(native, [_with_keywords(note) for note in notes], "capacity" in given)


def _source(keyword: str, value: Any) -> _native._Source:
    """A path as it is, and a table as its name, its header and its columns."""
    if isinstance(value, (str, os.PathLike)):
        return os.fspath(value)
    is_table, is_matrix = _convert.is_table(value), keyword in ("matrix", "durations")
    if is_matrix and not (is_table and list(value.columns) != list(range(len(value)))):
        # With no labels it goes by position.
        rows = _convert.numbers(value, keyword)
        if rows.ndim != 2:
            raise InputError(f"{keyword} must be a path, a table or rows of numbers")
        return keyword, [], list(rows.T)
    if not is_table:
        raise TypeError(f"{keyword} is a {type(value).__name__}; it must be a path or a pandas table")
    header = [str(name) for name in value.columns]
    columns = [_column(value.iloc[:, at]) for at in range(len(header))]
    index = value.index
    if (index.name is not None or index.dtype.kind not in "iu" or is_matrix) and index.name not in value.columns:
        is_list = is_matrix and len(header) != len(index) and index.dtype.kind in "iu" and index.name is None
        if not is_list:
            header.insert(0, str(index.name or ("" if is_matrix else "index" if "id" in header else "id")))
            columns.insert(0, _column(index))
    return keyword, header, columns


def _column(cells: Any) -> _native._Column:
    if cells.dtype.kind == "f":
        numbers: _native._Column = cells.to_numpy(dtype=np.float64, na_value=np.nan)
        return numbers
    # Timestamps that are all at midnight are dates, as they are in a CSV file.
    if cells.dtype.kind == "M" and all(_convert.is_missing(cell) or cell == cell.normalize() for cell in cells):
        return [_cell(cell)[:10] for cell in cells]
    return [_cell(cell) for cell in cells]


def _cell(cell: object) -> str:
    if cell is None or _convert.is_missing(cell):
        return ""
    if isinstance(cell, (list, tuple, set)):
        return "; ".join(map(_cell, cell))
    # A whole number in a column with blanks is a float, whose ".0" would change an id.
    text = str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)
    return text.removeprefix("0 days ")


def _texts(keyword: str, value: Any) -> list[str]:
    """An option's values as one would type them."""
    if isinstance(value, Mapping):
        return [f"{key}={item}" for key, item in value.items()]
    if isinstance(value, np.ndarray):
        value = value.tolist()
    # Two bare numbers are one place, however they are written.
    is_place = keyword == "depot_at" and isinstance(value, list) and all(isinstance(x, (int, float)) for x in value)
    items = value if isinstance(value, list) and not is_place else [value]
    return [",".join(map(str, item)) if isinstance(item, (tuple, list)) else str(item) for item in items]
