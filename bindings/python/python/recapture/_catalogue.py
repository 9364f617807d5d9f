"""The built-in data sets, and the tables of estimators and options."""

import textwrap
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from . import _native
from ._errors import UsageError, value_of
from ._frames import Columns, Frame, Library, frame

_Function = TypeVar("_Function", bound=Callable[..., Any])
_CATALOGUE = _native.catalogue()


def example(name: str, *, frames: Library | None = None) -> Frame:
    """A built-in data set, as a data frame. `examples` lists them."""
    return frame(value_of(_native.example(name)), frames)


def examples(*, frames: Library | None = None) -> Frame:
    """The built-in data sets, each with its command, its column for `by` and its origin."""
    return frame(_CATALOGUE["examples"], frames)


def estimators(design: str | None = None, *, frames: Library | None = None) -> Frame:
    """The values of `method` for a design, or for all, with their intervals and sources."""
    return frame(_rows("methods", "design", design), frames)


def settings(command: str | None = None, *, frames: Library | None = None) -> Frame:
    """The options of a function, or of all."""
    return frame(_rows("options", "command", command), frames)


def bare_shape(command: str) -> tuple[str, str | None]:
    """The bare value that stands for a command's study: its shape, and the column of a vector."""
    designs = _CATALOGUE["designs"]
    shapes = zip(designs["shape"], designs["column"], strict=True)
    known: dict[str, tuple[str, str | None]] = dict(zip(designs["design"], shapes, strict=True))
    return known.get(command, ("none", None))


@cache
def input_roles(command: str) -> set[str]:
    """The options of a command that take a further table."""
    options = _CATALOGUE["options"]
    rows = zip(options["command"], options["name"], options["value"], strict=True)
    return {name for owner, name, value in rows if owner == command and value == "FILE"}


def _rows(table: str, key: str, wanted: str | None) -> Columns:
    columns = _CATALOGUE[table]
    if wanted is not None and wanted not in columns[key]:
        known = ", ".join(dict.fromkeys(columns[key]))
        raise UsageError(f'there is no {key} "{wanted}"\nChoose from {known}.')
    kept = [row for row, value in enumerate(columns[key]) if wanted in (None, value)]
    return {name: tuple(cells[row] for row in kept) for name, cells in columns.items()}


def documented(function: _Function) -> _Function:
    """Adds the options and methods of the command of the same name to a function's help."""
    lines = []
    for table, key, name, about in [
        ("options", "command", "name", "help"),
        ("methods", "design", "method", "description"),
    ]:
        if function.__name__ in _CATALOGUE[table][key]:
            rows = _rows(table, key, function.__name__)
            lines += ["", f"{table.title()}:"]
            lines += [
                f"    {row[0]}: {row[1]}" for row in zip(rows[name], rows[about], strict=True)
            ]
    first, _, rest = (function.__doc__ or "").partition("\n")
    function.__doc__ = "\n".join([f"{first}\n{textwrap.dedent(rest)}".rstrip(), *lines])
    return function
