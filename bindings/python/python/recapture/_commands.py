"""One function for each command."""

import os
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, Literal, TypeAlias, cast, overload

from . import _data, _native
from ._catalogue import documented, input_roles
from ._errors import RecaptureWarning, UsageError, value_of
from ._frames import Frame, Library, checked, frame, library_of
from ._results import Analysis, Place, Plan, Simulation, result_of

# A path or several, an open file, a data frame, a dict of columns, or a list of rows.
Data: TypeAlias = Any
Counts: TypeAlias = float | Iterable[float | None] | None
# A further table, such as `join`, is a path or a data frame.
Option: TypeAlias = str | float | Iterable[object] | os.PathLike[str] | None


def _run(
    command: str,
    data: Data,
    frames: Library | None,
    options: Mapping[str, object],
    more: Iterable[_data.Source] = (),
) -> Any:
    frames = checked(frames) or library_of(data)
    sources = [*_data.sources(data, command), *more]
    arguments = []
    for name, value in options.items():
        if value is None:
            continue
        if name in input_roles(command):
            sources.append(_data.further(value, name))
            arguments.append((name, [""]))
        else:
            arguments.append((name, _data.items(value)))
    record = value_of(_native.run(command, sources, arguments))
    if record["kind"] == "data":
        for message in record["warnings"]:
            _warn(message, None, None)
        return record["data"] if isinstance(record["data"], str) else frame(record["data"], frames)
    if record["kind"] == "analysis":
        table = record["tables"]["warnings"]
        for row in zip(table["message"], table["code"], table["group"], strict=True):
            _warn(*row)
    return result_of(record, _data.paths(sources), frames)


def _warn(message: str, code: str | None, group: str | None) -> None:
    warning = RecaptureWarning(message if group is None else f"{group}: {message}")
    warning.code, warning.group = code, group
    warnings.warn(warning, stacklevel=4)


@documented
def estimate(data: Data = None, *, frames: Library | None = None, **options: Option) -> Analysis:
    """Recognises the kind of study from its data, and estimates the population.

    `data` is a path, an open file, a pandas or polars data frame, a dict of columns or a list of
    rows. Counts may take its place, as in the function of each design.

    Options are the command's, with `_` for `-`. A list stands for `A,B`, a dict for `ROLE=NAME`,
    and True for a switch. `join` takes what `data` does, and `bin` a dict such as
    `{"length": [450, 520]}`. `frames` is the type of the result's tables: "pandas", "polars" or
    "dict". By default it is that of `data`, or else the first of those that is installed.

    Raises `DataError` or `UsageError`, and gives each doubt as a `RecaptureWarning`.
    """
    return cast(Analysis, _run("estimate", data, frames, options))


@documented
def petersen(
    data: Data = None,
    *,
    marked: Counts = None,
    caught: Counts = None,
    recaptured: Counts = None,
    frames: Library | None = None,
    **options: Option,
) -> Analysis:
    """One marking and one recapture sample, from `data` or the three counts. See `estimate`."""
    counts = {"marked": marked, "caught": caught, "recaptured": recaptured}
    return cast(Analysis, _run("petersen", data, frames, counts | options))


@documented
def schnabel(
    data: Data = None,
    *,
    caught: Counts = None,
    recaptured: Counts = None,
    newly_marked: Counts = None,
    released: Counts = None,
    marked: Counts = None,
    frames: Library | None = None,
    **options: Option,
) -> Analysis:
    """A series of samples, from `data` or a count for each sample. See `estimate`.

    Beside `caught` and `recaptured`, give at most one of `newly_marked` (new marks released),
    `released` (all marked animals released) and `marked` (marks at large before the sample).
    """
    counts = {"caught": caught, "recaptured": recaptured}
    marks = {"newly_marked": newly_marked, "released": released, "marked": marked}
    return cast(Analysis, _run("schnabel", data, frames, counts | marks | options))


@documented
def stratified(data: Data, *, frames: Library | None = None, **options: Option) -> Analysis:
    """Releases and recoveries by stratum. See `estimate`.

    A pooling is text, or a list of runs: `pool_rows=[[1, 2, 3], 4, range(5, 9)]`.
    """
    return cast(Analysis, _run("stratified", data, frames, options))


@documented
def closed(
    data: Data = None,
    *,
    ch: Iterable[str] | None = None,
    freq: Counts = None,
    frames: Library | None = None,
    **options: Option,
) -> Analysis:
    """Capture histories from a closed population. See `estimate`.

    In place of `data`, give `ch` (such as "01101") with any `freq`, or `times_caught` and
    `animals`. A formula is text: `p="~sex + c"`.
    """
    return cast(Analysis, _run("closed", data, frames, {"ch": ch, "freq": freq} | options))


@documented
def removal(
    data: Data = None,
    *,
    caught: Counts = None,
    effort: Counts = None,
    frames: Library | None = None,
    **options: Option,
) -> Analysis:
    """Depletion passes, from `data` or each pass's catch and any effort. See `estimate`."""
    counts = {"caught": caught, "effort": effort}
    return cast(Analysis, _run("removal", data, frames, counts | options))


@documented
def lists(
    data: Data = None,
    *,
    members: Mapping[str, Iterable[object]] | None = None,
    frames: Library | None = None,
    **options: Option,
) -> Analysis:
    """Overlapping lists of people or events. See `estimate`.

    `data` is one table, or a path for each list. In its place, `members` holds each list's
    identifiers under its name.
    """
    if members is not None and data is not None:
        raise UsageError("give data or members, not both")
    return cast(Analysis, _run("lists", data, frames, options, _data.of_members(members or {})))


@documented
def open(
    data: Data = None,
    *,
    ch: Iterable[str] | None = None,
    freq: Counts = None,
    frames: Library | None = None,
    **options: Option,
) -> Analysis:
    """Capture histories with births and deaths, from `data` or `ch` and `freq`. See `estimate`."""
    return cast(Analysis, _run("open", data, frames, {"ch": ch, "freq": freq} | options))


@overload
def simulate(
    file: Place | None = None,
    *,
    data: Literal[True],
    frames: Library | None = None,
    **options: Option,
) -> Frame: ...
@overload
def simulate(
    file: Place | None = None,
    *,
    estimates: Literal[True],
    frames: Library | None = None,
    **options: Option,
) -> Frame: ...
@overload
def simulate(
    file: Place | None = None, *, frames: Library | None = None, **options: Option
) -> Simulation: ...
@documented
def simulate(file: Place | None = None, *, frames: Library | None = None, **options: Option) -> Any:
    """Compares estimators where the truth is known.

    The scenario is a TOML `file`, a `preset`, or a `design` and its keys, of which any number may
    be a list. `data=True` gives one simulated study as a data frame in place of the summary, and
    `estimates=True` every replicate's estimates.
    """
    return _run("simulate", file, frames, options)


@documented
def plan(design: str, *, frames: Library | None = None, **options: Option) -> Plan:
    """How many to mark and catch: `plan("petersen", population=1000, precision="25%")`."""
    return cast(Plan, _run("plan", None, frames, {"design": design} | options))


@documented
def convert(data: Data, to: str, *, frames: Library | None = None, **options: Option) -> Frame:
    """A tag log or histories in another layout: a data frame, or text for `to="inp"`."""
    return _run("convert", data, frames, {"to": to} | options)
