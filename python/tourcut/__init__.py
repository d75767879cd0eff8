"""Vehicle routes, with a proof of how far from optimal they can be.

>>> import tourcut
>>> result = tourcut.solve(clients=[[0, 3], [4, 3], [-3, 0], [-3, -4]], depots=[0, 0], capacity=2)
>>> result.cost, result.gap
(24.0, 0.0)

`solve` plans routes from arrays, or for a `Problem` that was made from them or `read` from a file or a pandas table.
`check` judges any routes, and `quote` prices one more order. Clients, depots, routes and vehicle types count from 0.
"""

from ._native import VERSION, CancelToken
from .conditions import Period, Relation, VehicleState
from .errors import (
    Error,
    InfeasibleError,
    InputError,
    InputWarning,
    NoRoutesError,
    OutOfMemoryError,
    Unserved,
)
from .fleet import Break, Rest, VehicleType
from .problem import Problem
from .progress import Progress
from .reading import read
from .results import Interrupted, Quote, Report, Result, Times, Tour, Violation
from .routes import Halt, Route, Routes
from .solving import check, citp, itp, quote, solve, tour

__version__: str = VERSION

__all__ = [
    "Break",
    "CancelToken",
    "Error",
    "Halt",
    "InfeasibleError",
    "InputError",
    "InputWarning",
    "Interrupted",
    "NoRoutesError",
    "OutOfMemoryError",
    "Period",
    "Problem",
    "Progress",
    "Quote",
    "Relation",
    "Report",
    "Rest",
    "Result",
    "Route",
    "Routes",
    "Times",
    "Tour",
    "Unserved",
    "VehicleState",
    "VehicleType",
    "Violation",
    "check",
    "citp",
    "itp",
    "quote",
    "read",
    "solve",
    "tour",
]
