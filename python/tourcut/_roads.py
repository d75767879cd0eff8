"""Gives a problem from arrays the matrices of a routing server."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import Any

from . import _convert, _native, _tables
from .errors import InputError, InputWarning, _with_keywords

SERVERS = ("osrm", "valhalla")
KEYWORDS = (*SERVERS, "server_timeout", "trust_coordinates")


def is_named(given: Mapping[str, Any]) -> bool:
    """Whether a server is. Its settings are refused without one."""
    has_server = any(keyword in given for keyword in SERVERS)
    for keyword in () if has_server else given.keys() & set(KEYWORDS):
        raise InputError(f"{keyword} needs osrm or valhalla")
    return has_server


def attach(problem: _native.Problem, given: Mapping[str, Any]) -> _native.Problem:
    profiles, texts = [], []
    for engine in (keyword for keyword in given if keyword in SERVERS):
        if isinstance(given[engine], str):
            texts.append((engine, given[engine]))
        elif isinstance(given[engine], Mapping):
            profiles += [str(name) for name in given[engine]]
            texts += [(engine, f"{name}={url}") for name, url in given[engine].items()]
        else:
            raise InputError(f"{engine} must be an address, or a dictionary with an address for each profile's name")
    if "server_timeout" in given:
        texts.append(("server-timeout", str(_convert.number(given["server_timeout"], "server_timeout"))))
    if given.get("trust_coordinates"):
        texts.append(("trust-coordinates", ""))
    problem, surprises = problem.with_roads(profiles, texts, _tables.settings(given))
    for surprise in surprises:
        warnings.warn(_with_keywords(surprise), InputWarning, stacklevel=2)
    return problem
