"""Population estimates from capture-recapture data.

>>> import recapture
>>> recapture.petersen(marked=50, caught=41, recaptured=6).population
305.0

`estimate` recognises the design from the data. Each design also has its own function, whose help
lists its options and methods.
"""

from . import _native
from ._catalogue import estimators, example, examples, settings
from ._commands import (
    closed,
    convert,
    estimate,
    lists,
    petersen,
    plan,
    removal,
    schnabel,
    simulate,
    stratified,
)
from ._commands import open as open
from ._errors import DataError, Error, RecaptureWarning, UsageError
from ._results import Analysis, Figure, Plan, Result, Simulation, load

__version__: str = _native.VERSION

# Without `open`, so that `from recapture import *` leaves the built-in alone.
__all__ = [
    "Analysis",
    "DataError",
    "Error",
    "Figure",
    "Plan",
    "RecaptureWarning",
    "Result",
    "Simulation",
    "UsageError",
    "closed",
    "convert",
    "estimate",
    "estimators",
    "example",
    "examples",
    "lists",
    "load",
    "petersen",
    "plan",
    "removal",
    "schnabel",
    "settings",
    "simulate",
    "stratified",
]
