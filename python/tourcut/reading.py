"""Problems from files and pandas tables, through the command line's readers."""

from __future__ import annotations

import os
import re
import tempfile
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _convert, _native, _tables
from .errors import InputError, InputWarning, _with_keywords
from .problem import Problem, _without_none

if TYPE_CHECKING:
    import pandas

_MATRICES = ("matrix", "durations")
# Flags of `tourcut solve` that say nothing of the problem, and what does their work here.
_ELSEWHERE = {
    **dict.fromkeys(["output", "format", "plot", "report", "csv_dialect"], "call write() on the result"),
    **dict.fromkeys(["start", "drop_cancelled"], "pass it to solve()"),
    "lock": "set `locked` on the routes to start from",
    "tour_file": "pass the tour itself to solve()",
    "quiet": "nothing is printed",
    "help": "see `tourcut solve --help`",
}


def read(source: str | os.PathLike[str] | pandas.DataFrame, /, **settings: Any) -> Problem:
    """Reads a problem from any file that the `tourcut` command reads, or from a pandas table with a CSV file's columns.

    Args:
        source: The file's path, or the table.
        **settings: The flags of `tourcut solve`, with underscores, such as `capacity=45`, `speed="30km/h"` or
            `depot_at=(52.09, 5.12)`. A list repeats its flag, a tuple is joined by commas, a dictionary gives
            `KEY=VALUE` for each entry, and a table stands for a file: `column={"demand": "kg"}, fleet=vans`.

    Raises:
        InputError: It can't be read. The message names the line or the cell.
        OSError: It can't be opened.

    Warns:
        InputWarning: For each guess that could change the plan. The problem's `notes` say how all of it was read.
    """
    return _read(source, settings, stacklevel=3)


def _read(source: Any, settings: Mapping[str, Any], stacklevel: int) -> Problem:
    given = _without_none(settings)
    for keyword in given.keys() & _ELSEWHERE.keys():
        raise TypeError(f"read() takes no {keyword!r}; {_ELSEWHERE[keyword]}")
    if not _convert.is_table(source):
        # So that a missing file is the exception that Python programs expect.
        os.stat(os.fspath(source))
    files = _TableFiles()
    try:
        flags = [flag for keyword, value in given.items() for flag in _flags(keyword, value, files)]
        path = files.path("orders", source) if _convert.is_table(source) else os.fspath(source)
        native, notes, guesses = _native.Problem.read([*flags, "--", path])
    except InputError as error:
        if unknown := re.search(r"unexpected argument '--([\w-]+)", str(error)):
            keyword = unknown[1].replace("-", "_")
            raise TypeError(f"read() takes no {keyword!r}; it takes the flags of `tourcut solve`") from None
        error.args = (files.hidden(str(error).removeprefix("error: ").split("\n\n")[0]),)
        raise
    finally:
        files.remove()
    for guess in guesses:
        warnings.warn(_with_keywords(files.hidden(guess)), InputWarning, stacklevel)
    return Problem._of_file(native, [_with_keywords(files.hidden(note)) for note in notes], "capacity" in given)


class _TableFiles:
    """Tables as CSV files, which the readers take."""

    def __init__(self) -> None:
        self.folder: tempfile.TemporaryDirectory[str] | None = None

    def path(self, name: str, table: Any) -> str:
        self.folder = self.folder or tempfile.TemporaryDirectory()
        path = Path(self.folder.name, f"{name}.csv")
        if name in _MATRICES:
            # With no labels it goes by position. A table's column numbers would be read as a row.
            if _convert.is_table(table) and list(table.columns) != list(range(len(table))):
                table.to_csv(path)
            else:
                np.savetxt(path, _convert.numbers(table, name), fmt="%.17g", delimiter=",")
        else:
            is_labelled = table.index.name is not None or table.index.dtype.kind not in "iu"
            has_index = is_labelled and table.index.name not in table.columns
            label = table.index.name or ("index" if "id" in table.columns else "id")
            # Blanks turn a column of whole numbers into floats, whose ".0" would change ids and labels.
            table.convert_dtypes().to_csv(path, index=has_index, index_label=str(label))
        return str(path)

    def hidden(self, message: str) -> str:
        return message.replace(self.folder.name + os.sep, "") if self.folder else message

    def remove(self) -> None:
        if self.folder:
            self.folder.cleanup()


def _flags(keyword: str, value: Any, files: _TableFiles) -> list[str]:
    flag = "--" + keyword.replace("_", "-")
    if _convert.is_table(value) or (keyword in _MATRICES and np.ndim(value) == 2):
        return [f"{flag}={files.path(keyword, value)}"]
    if isinstance(value, (bool, np.bool_)):
        # A file may turn one of the table's switches on, so False must be said.
        is_option = keyword in _tables.OPTIONS
        return [flag] if value else [f"{flag}=no"] if is_option else []
    if isinstance(value, Mapping):
        return [f"{flag}={key}={item}" for key, item in value.items()]
    if isinstance(value, np.ndarray):
        value = value.tolist()
    # Two bare numbers are one place, however they are written.
    is_place = keyword == "depot_at" and isinstance(value, list) and all(isinstance(x, (int, float)) for x in value)
    items = value if isinstance(value, list) and not is_place else [value]
    return [f"{flag}={','.join(map(str, item)) if isinstance(item, (tuple, list)) else item}" for item in items]
