"""Data and arguments on their way in, as text that the command would read."""

import datetime
import math
import numbers
import os
from collections.abc import Callable, Iterable, Mapping
from decimal import Decimal
from functools import cache
from typing import Any, TypeAlias, TypeGuard, cast

from ._catalogue import bare_shape
from ._errors import UsageError
from ._frames import library_of

# A name (empty if there is no header), the cells, and the categories if it is categorical.
Column: TypeAlias = tuple[str, list[str], list[str]]
# A path; or a name with a frame's columns or an open file's contents.
Source: TypeAlias = str | tuple[str, list[Column]] | tuple[str, bytes]

_MISSING = "NA"
_NAME = "data"
# By a float's size in bytes, the number from which it no longer holds every whole number.
_ROUNDED_FROM = {2: 2**11, 4: 2**24, 8: 2**53}


def text(value: Any) -> str:
    """One value, with every digit of a number."""
    if isinstance(value, str):
        # Rust takes only valid Unicode, which text decoded with `surrogateescape` is not.
        return value if value.isascii() else value.encode(errors="backslashreplace").decode()
    if type(value) is int or _is_many(value):
        return str(value)
    # NaN and NaT differ from themselves, and pandas' NA refuses to say.
    if value is None or type(value).__name__ == "NAType" or value != value:  # noqa: PLR0124
        return _MISSING
    if type(value).__module__ == "numpy":
        if value.dtype.kind == "M":
            return text(value.astype("datetime64[s]").item())
        return _float(value, value.itemsize) if value.dtype.kind == "f" else _number(str(value))
    if isinstance(value, float):
        return _float(value)
    if isinstance(value, Decimal):
        whole, _, fraction = str(value).partition(".")
        return str(value) if fraction.strip("0") else whole
    if isinstance(value, datetime.datetime):
        return value.strftime("%Y-%m-%d %H:%M:%S")
    if isinstance(value, numbers.Real):
        return _number(str(value))
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _float(value: Any, size: int = 8) -> str:
    """A number that may be a rounded tag gets an exponent, by which the reader knows that."""
    if abs(float(value)) >= _ROUNDED_FROM.get(size, 2**53):
        return f"{float(value):.16e}"
    return _number(str(value))


def _number(digits: str) -> str:
    """A whole number loses its point, also if arithmetic has left it at 3.0000000000000004."""
    if "." in digits and (short := f"{float(digits):.15g}").removeprefix("-").isdigit():
        return short
    return digits.removesuffix(".0")


def _is_many(value: object) -> TypeGuard[Iterable[Any]]:
    is_scalar = isinstance(value, str | bytes) or getattr(value, "ndim", None) == 0
    return isinstance(value, Iterable) and not is_scalar


def items(value: object) -> list[str]:
    """An argument's items: `a=1` for each entry of a mapping, and `1-3` for a run of numbers."""
    if isinstance(value, Mapping):
        pairs = value.items()
        return [f"{key}={item}" for key, entry in pairs for item in items(entry)]
    if not _is_many(value):
        return [text(value)]
    return [_run(list(item)) if _is_many(item) else text(item) for item in value]


def _run(places: list[Any]) -> str:
    is_whole = places and all(isinstance(place, numbers.Integral) for place in places)
    if not is_whole or places != list(range(places[0], places[0] + len(places))):
        raise UsageError(f"a list within an argument must be consecutive numbers, not {places}")
    return f"{places[0]}-{places[-1]}" if len(places) > 1 else str(places[0])


def sources(data: Any, command: str) -> list[Source]:
    """The files or the frame that `data` is."""
    if data is None:
        return []
    shape, column = bare_shape(command)
    if isinstance(data, str | os.PathLike):
        return [os.path.expanduser(os.fsdecode(data))]
    if library_of(data) == "pandas" and data.ndim == 2:
        return [(_NAME, _from_pandas(data, has_labels=shape == "matrix"))]
    if library_of(data) == "polars" and hasattr(data, "lazy"):
        return [(_NAME, _from_polars(data.lazy().collect()))]
    if isinstance(data, Mapping):
        return [(_NAME, _from_columns(data))]
    if hasattr(data, "to_pydict"):  # An Arrow table.
        return sources(data.to_pydict(), command)
    if names := getattr(getattr(data, "dtype", None), "names", None):  # A NumPy record array.
        return sources({name: data[name] for name in names}, command)
    if hasattr(data, "read"):
        contents = data.read()
        contents = contents.encode() if isinstance(contents, str) else contents
        return [(str(getattr(data, "name", _NAME)), contents)]
    rows = list(data) if _is_many(data) else []
    if rows and all(isinstance(row, str | os.PathLike) for row in rows):
        return [source for row in rows for source in sources(row, command)]
    if rows and all(isinstance(row, Mapping) for row in rows):
        keys = dict.fromkeys(key for row in rows for key in row)
        return sources({key: [row.get(key) for row in rows] for key in keys}, command)
    if rows and all(map(_is_many, rows)):
        return [(_NAME, _from_matrix([list(row) for row in rows]))]
    if rows and shape == "vector":
        return sources({column: rows}, command)
    raise UsageError(
        f"data must be a path, a data frame, a dict of columns or a list of rows, not {data!r:.60}"
    )


def further(data: Any, role: str) -> Source:
    """The file or the frame in a role such as `join`."""
    found = sources(data, role)
    if len(found) != 1:
        raise UsageError(f"{role} must be one path or one data frame")
    source = found[0]
    if isinstance(source, str) or source[0] != _NAME:
        return source
    return cast(Source, (role, source[1]))


def paths(given: list[Source]) -> list[str]:
    """The files among these sources, which no output may replace."""
    names = (source if isinstance(source, str) else source[0] for source in given)
    return [os.path.abspath(name) for name in names if os.path.isfile(name)]


def of_members(members: Mapping[str, Iterable[object]]) -> list[Source]:
    """A file of identifiers for each list."""
    return [(f"{name}.csv", _from_columns({"id": ids})) for name, ids in members.items()]


def _column(name: object, cells: Iterable[object], levels: Iterable[object] = ()) -> Column:
    return text(name), [text(cell) for cell in cells], [text(level) for level in levels]


def _from_columns(data: Mapping[Any, Any]) -> list[Column]:
    for name, cells in data.items():
        if isinstance(cells, Mapping):
            raise UsageError(f'the column "{name}" must be a list of values, not a dict')
    columns = [_column(name, cells if _is_many(cells) else [cells]) for name, cells in data.items()]
    lengths = {name: len(cells) for name, cells, _ in columns}
    if len(set(lengths.values())) > 1:
        raise UsageError(f"the columns must have one length, but have {lengths}")
    return columns


def _from_matrix(rows: list[list[Any]]) -> list[Column]:
    if len({len(row) for row in rows}) > 1:
        raise UsageError("the rows must all have one length")
    return [_column("", cells) for cells in zip(*rows, strict=True)]


def _from_pandas(data: Any, *, has_labels: bool) -> list[Column]:
    """An index is data if it has a name, or if it labels strata."""
    # Columns numbered from 0 are what pandas gives a matrix.
    has_header = list(data.columns) != list(range(data.shape[1]))
    index = [data.index.get_level_values(level) for level in range(data.index.nlevels)]
    named = [(level.name, level) for level in index if level.name not in (None, *data.columns)]
    if has_labels and not named and data.index.inferred_type == "string":
        named = [("stratum", data.index)]
    return [
        _column(
            name if has_header else "",
            _pandas_cells(cells),
            getattr(cells.dtype, "categories", ()),
        )
        for name, cells in [*named, *data.items()]
    ]


def _pandas_cells(cells: Any) -> list[Any]:
    """Dates and numbers are slow to format and mostly repeat, so each is formatted once."""
    if cells.dtype.kind not in "Mf":
        return list(cells.tolist())
    places, distinct = cells.factorize()
    # A missing value's place is -1.
    texts = [*map(_formatter(str(cells.dtype)), distinct.tolist()), _MISSING]
    return [texts[place] for place in places.tolist()]


def _formatter(dtype: str) -> Callable[[Any], str]:
    """A frame hands over its 32-bit floats as Python's, which hides how few digits they hold."""
    if not dtype.lower().startswith(("float32", "float[")):
        return text
    return lambda value: _MISSING if value is None or math.isnan(value) else _float(value, 4)


def _from_polars(data: Any) -> list[Column]:
    def levels(series: Any) -> Any:
        if type(series.dtype).__name__ == "Categorical":
            return sorted(series.drop_nulls().unique())
        return getattr(series.dtype, "categories", ())

    def cells(series: Any) -> Any:
        is_slow = series.dtype.is_temporal() or series.dtype.is_float()
        formatter = cache(_formatter(str(series.dtype)))
        return map(formatter, series.to_list()) if is_slow else series.to_list()

    return [_column(series.name, cells(series), levels(series)) for series in data.get_columns()]
