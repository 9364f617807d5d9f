"""Results. Each holds only plain Python values, and is pickled as its JSON."""

import html
import json
import math
import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeAlias

from . import _native
from ._errors import UsageError, value_of
from ._frames import Columns, Frame, Library, checked, frame

Place: TypeAlias = str | os.PathLike[str]


class Result:
    """What analyses, simulations and plans share. `print` shows what the command prints."""

    __module__ = "recapture"

    def __init__(self, record: dict[str, Any], inputs: list[str], frames: Library | None) -> None:
        self._record = record
        self._json: str = record["json"]
        self._tables: dict[str, Columns] = record["tables"]
        self._inputs = inputs
        self._frames = frames

    @property
    def tables(self) -> dict[str, Frame]:
        """Every table by name, the main one first."""
        return {name: self.table(name) for name in self._tables}

    def table(self, name: str, *, frames: Library | None = None) -> Frame:
        """One of `tables`."""
        if name not in self._tables:
            raise UsageError(f'there is no table "{name}"\nChoose from {", ".join(self._tables)}.')
        return frame(self._tables[name], frames or self._frames)

    def summary(self) -> str:
        """The printed result with every table and coefficient."""
        return self._render("details")

    def to_json(self) -> str:
        """What the command prints with `--format json`."""
        return self._json

    def to_dict(self) -> dict[str, Any]:
        """The JSON, parsed."""
        parsed: dict[str, Any] = json.loads(self._json)
        return parsed

    def to_html(self) -> str:
        """The self-contained report."""
        return self._render("html")

    def plot(self, figure: str | None = None) -> "Figure":
        """The figure of that name, or the main one."""
        return Figure(self, figure)

    def save(self, path: Place, *, figure: str | None = None) -> None:
        """Writes .json, .csv, .txt, .xlsx, .html, .svg or .png, but never over an input."""
        value_of(_native.save(self._json, os.path.expanduser(path), figure, self._inputs))

    def _render(self, form: str, figure: str | None = None) -> str:
        rendered: str = value_of(_native.render(self._json, form, figure))
        return rendered

    def __repr__(self) -> str:
        return self._render("text").rstrip()

    def _repr_html_(self) -> str:
        # In a frame of its own, the report's style and the notebook's cannot disturb each other.
        return (
            f'<iframe title="recapture report" srcdoc="{html.escape(self.to_html())}" '
            'style="width:100%;height:40em;border:0;background:white" onload="'
            "this.style.height=this.contentDocument.documentElement.scrollHeight+20+'px'"
            '"></iframe>'
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Result) and self._json == other._json

    def __hash__(self) -> int:
        return hash(self._json)

    def __reduce__(self) -> tuple[Callable[..., "Result"], tuple[object, ...]]:
        return restore, (self._json, self._inputs, self._frames)


class Analysis(Result):
    """The estimates from one study, or from each group.

    `population`, `se`, `interval` and `method` describe the recommended estimate. Where there are
    several, each is a dict by group, by occasion (of an open population), or by `group / occasion`.
    """

    __module__ = "recapture"

    @property
    def design(self) -> str:
        """The kind of study: `schnabel`."""
        return str(self._record["design"])

    @property
    def population(self) -> Any:
        """The recommended estimate; None if the data give none."""
        return self._each(self._record["sizes"]["estimate"])

    @property
    def se(self) -> Any:
        """Its standard error, or None."""
        return self._each(self._record["sizes"]["se"])

    @property
    def interval(self) -> Any:
        """Its lower and upper limits, or None. The upper is `math.inf` if there is no limit."""
        sizes = self._record["sizes"]
        return self._each(
            None if lower is None else (lower, math.inf if upper is None else upper)
            for lower, upper in zip(sizes["lower"], sizes["upper"], strict=True)
        )

    @property
    def method(self) -> Any:
        """Its estimator's name."""
        return self._each(self._record["sizes"]["method"])

    @property
    def sizes(self) -> Frame:
        """The recommended estimates, a row each."""
        return frame(self._record["sizes"], self._frames)

    @property
    def total(self) -> Frame:
        """The total of the groups, in the columns of `sizes`; no rows if there is none."""
        return frame(self._record["total"], self._frames)

    @property
    def groups(self) -> Frame:
        """A row for each group, with a column for each of `by`; empty without `by`."""
        return frame(self._tables.get("summary", {}), self._frames)

    @property
    def subtotals(self) -> Frame:
        """A row for each sum of `total_by`, like those of `groups`; empty if there are none."""
        return frame(self._tables.get("subtotals", {}), self._frames)

    @property
    def changes(self) -> Frame:
        """The ratios and the trend of `change`; empty if there are none."""
        return frame(self._tables.get("changes", {}), self._frames)

    @property
    def estimates(self) -> Frame:
        """Every method's estimates, of size and of anything else."""
        return self.table("estimates")

    @property
    def models(self) -> Frame:
        """The models that were fitted."""
        return self.table("models")

    @property
    def checks(self) -> Frame:
        """The tests of assumptions."""
        return self.table("checks")

    @property
    def warnings(self) -> Frame:
        """The reasons to doubt the estimates."""
        return self.table("warnings")

    def _each(self, values: Iterable[object]) -> Any:
        sizes = self._record["sizes"]
        places = zip(sizes["group"], sizes["at"], strict=True)
        labels = [" / ".join(part for part in place if part is not None) for place in places]
        labelled = dict(zip(labels, values, strict=True))
        return labelled[""] if labels == [""] else labelled


class Simulation(Result):
    """How each method did in each scenario."""

    __module__ = "recapture"

    @property
    def results(self) -> Frame:
        """A row for each scenario and method."""
        return self.table("results")


class Plan(Result):
    """The effort that a study needs, or what a given effort buys."""

    __module__ = "recapture"

    @property
    def answer(self) -> str:
        """The plan in a sentence."""
        return str(self._record["answer"])

    @property
    def figures(self) -> dict[str, float]:
        """Its numbers by name, such as `marked` and `caught`."""
        return dict(self._record["figures"])

    @property
    def precision(self) -> float | None:
        """How near the truth its estimate will be, as a share; None if it too often gives none."""
        precision: float | None = self._record["precision"]
        return precision


class Figure:
    """A result's figure, which a notebook shows. `svg` is its drawing."""

    __module__ = "recapture"

    def __init__(self, result: Result, name: str | None) -> None:
        self._result, self._name = result, name
        self.svg: str = result._render("svg", name)

    def save(self, path: Place) -> None:
        """Writes it as .svg or .png."""
        if Path(path).suffix.lower() not in (".svg", ".png"):
            raise UsageError("a figure can only be written as .svg or .png")
        self._result.save(path, figure=self._name)

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        picture: bytes = value_of(_native.render(self._result._json, "png", self._name))
        return picture, {"width": 660}


def result_of(record: dict[str, Any], inputs: list[str], frames: Library | None) -> Result:
    """The result in a record of the extension module."""
    kind = {"analysis": Analysis, "simulation": Simulation, "plan": Plan}[record["kind"]]
    return kind(record, inputs, frames)


def restore(text: str, inputs: list[str], frames: Library | None) -> Result:
    """The result with this JSON. Stored pickles call it, so its name and arguments must stay."""
    return result_of(value_of(_native.restore(text)), inputs, frames)


def load(path: Place, *, frames: Library | None = None) -> Any:
    """The `Analysis`, `Simulation` or `Plan` that `save` or the command wrote as JSON."""
    text = Path(path).expanduser().read_text(encoding="utf-8-sig", errors="replace")
    return restore(text, [], checked(frames))
