"""Tables on their way out, in whichever data frame library the user has."""

from collections.abc import Sequence
from importlib import import_module
from importlib.util import find_spec
from typing import Any, Literal, TypeAlias

from ._errors import UsageError

Library: TypeAlias = Literal["pandas", "polars", "dict"]
# As the extension module gives them: numbers in lists, and text in tuples.
Columns: TypeAlias = dict[str, Sequence[Any]]
# A pandas or polars DataFrame, or a dict of lists. Its type cannot name optional libraries.
Frame: TypeAlias = Any

_OPTIONAL: tuple[Library, ...] = ("pandas", "polars")


def library_of(data: object) -> Library | None:
    """The library that made `data`, if pandas or polars did."""
    packages = {kind.__module__.partition(".")[0] for kind in type(data).__mro__}
    return next((name for name in _OPTIONAL if name in packages), None)


def checked(library: Library | None) -> Library | None:
    """`library`, unless it is none of those known."""
    if library not in (*_OPTIONAL, "dict", None):
        raise UsageError(f'frames must be "pandas", "polars" or "dict", not {library!r}')
    return library


def frame(columns: Columns, library: Library | None) -> Frame:
    """`columns` as a frame of `library`, or else of the first that is installed."""
    library = checked(library) or next((name for name in _OPTIONAL if find_spec(name)), "dict")
    lists = {name: list(cells) for name, cells in columns.items()}
    if library == "dict":
        return lists
    types = {name: str if isinstance(cells, tuple) else float for name, cells in columns.items()}
    if library == "polars":
        return import_module("polars").DataFrame(lists, types)
    # Before version 3, pandas would turn a missing text into "None" if asked for `str`.
    numbers = {name: kind for name, kind in types.items() if kind is float}
    return import_module("pandas").DataFrame(lists, dtype=object).astype(numbers).infer_objects()
