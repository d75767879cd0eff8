"""How far a solve has come, and a line that shows it."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

_BAR = 24


class Progress(NamedTuple):
    """What a progress callback is told."""

    cost: float | None
    """The cost of the best routes so far, if there are any."""
    lower_bound: float | None
    """The highest bound proven so far, if there is one."""
    gap: float | None
    """`cost / lower_bound - 1`."""
    iterations: int
    """Steps of the search so far."""
    seconds: float
    """Wall-clock time since the call."""
    fraction: float
    """The share of the time or of the planned work that is spent, from 0 to 1."""

    def __str__(self) -> str:
        cost = "" if self.cost is None else f"  cost {self.cost:.6g}"
        gap = "" if self.gap is None else f"  gap {self.gap:.2%}"
        return f"[{'=' * round(_BAR * self.fraction):{_BAR}}] {self.seconds:.1f} s{cost}{gap}"


@contextmanager
def _reporting(progress: bool | Callable[[Progress], object] | None) -> Iterator[Callable[..., object] | None]:
    """The callback that the native module takes. A line that was drawn is wiped at the end."""
    width = 0

    def draw(*fields: Any) -> None:
        nonlocal width
        line = str(Progress(*fields)).ljust(width)
        width = len(line)
        print("\r" + line, end="", file=sys.stderr, flush=True)

    if callable(progress):
        yield lambda *fields: progress(Progress(*fields))
        return
    try:
        yield draw if progress else None
    finally:
        if width:
            print("\r" + " " * width + "\r", end="", file=sys.stderr, flush=True)
