"""Exceptions, and the record of an order that is left out."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from . import _native

_MOST_LISTED = 20


@dataclass(frozen=True)
class Unserved:
    """An order that no route visits."""

    client: int
    """Its position among the clients."""
    id: str
    """Its id, as messages show it."""
    reason: str
    """Skills, capacity, reach, window, ride or relation, which prove that no plan serves it; or else fleet, prize,
    group, time, not-found or omitted."""
    message: str
    """The same in words, with the amounts."""


class Error(Exception):
    """Why a call failed. The message names the order at fault, where there is one."""

    kind: str = "bad_value"
    """The cause, such as `bad_demand`, `bad_file` or `infeasible`."""
    client: int | None = None
    """The position of the order at fault, or of the first of several."""
    id: str | None = None
    """That order's id, as the message shows it."""
    unserved: Sequence[Unserved] = ()
    """Every order that must be served and can't be, or that the best attempt left out."""


class InputError(Error, ValueError):
    """A value, an array or a file is wrong, or an option can't be honoured."""


class NoRoutesError(Error):
    """No routes that meet the constraints were found. Unless this is an `InfeasibleError`, some may exist."""


class InfeasibleError(NoRoutesError, ValueError):
    """It is proven that no routes meet the constraints."""


class OutOfMemoryError(Error, MemoryError):
    """An allocation failed, or `memory_limit` was reached."""


class InputWarning(UserWarning):
    """A file was read in a way that is right but may surprise."""


_CLASSES: dict[str, type[Error]] = {
    "demand_above_capacity": InfeasibleError,
    "infeasible": InfeasibleError,
    "none_found": NoRoutesError,
    "out_of_memory": OutOfMemoryError,
    "internal": Error,
}


def _snake_case(name: str) -> str:
    return re.sub(r"(?<=.)(?=[A-Z])", "_", name).lower()


def _with_keywords(message: str) -> str:
    """The library's message, with its flags and options spelled as keywords."""

    def spelled(match: re.Match[str]) -> str:
        keyword = match[0].lstrip("-").replace("-", "_")
        # Quoted text is the user's own.
        return match[0] if match[0][0] in "'\"" else f"`{keyword}`" if match[0][0] == "-" else keyword

    options = "|".join(row[0] for row in _native.option_table() if "-" in row[0])
    return re.sub(rf"(?<![\w-])(?:'[^']*'|\"[^\"]*\"|--[a-z]+(?:-[a-z]+)*|(?:{options})(?![\w-]))", spelled, message)


def _from_library(
    kind: str, message: str, client: tuple[int, str] | None = None, unserved: Sequence[tuple[int, str, str, str]] = ()
) -> Error:
    """Called by the native module."""
    orders = [Unserved(*row) for row in unserved]
    lines = [_with_keywords(message)]
    if len(orders) > 1 or (orders and client is None):
        lines += [f"  client {order.id}: {order.message}" for order in orders[:_MOST_LISTED]]
    if len(orders) > _MOST_LISTED:
        lines.append(f"  and {len(orders) - _MOST_LISTED} more, in this exception's `unserved`")
    error = _CLASSES.get(_snake_case(kind), InputError)("\n".join(lines))
    error.kind, error.unserved = _snake_case(kind), orders
    if client is not None:
        error.client, error.id = client
    elif orders:
        error.client, error.id = orders[0].client, orders[0].id
    return error
