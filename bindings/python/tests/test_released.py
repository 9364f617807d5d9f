"""Programs and pickles from release 0.1.0 keep working. It made the files in `released`."""

import inspect
import json
import pickle
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest
import recapture

RELEASED = Path(__file__).parent / "released"
SIGNATURES: dict[str, Any] = json.loads((RELEASED / "signatures.json").read_text())

# A parameter's name, its kind, and its default as `repr` gives it, if it has one.
Parameter = list[str | None]
NOT_BY_POSITION = ("KEYWORD_ONLY", "VAR_KEYWORD")


def parameters(function: Any) -> list[Parameter]:
    return [
        [name, found.kind.name, None if found.default is found.empty else repr(found.default)]
        for name, found in inspect.signature(function).parameters.items()
    ]


def breaks(released: list[Parameter], now: list[Parameter]) -> Iterator[str]:
    """The parameters for which a released call could fail, or mean something else."""
    by_name = {parameter[0]: (place, parameter) for place, parameter in enumerate(now)}
    for place, (name, kind, default) in enumerate(released):
        if name not in by_name:
            yield f"{name} is gone"
            continue
        new_place, (_, new_kind, new_default) = by_name.pop(name)
        is_freer = (kind, new_kind) == ("KEYWORD_ONLY", "POSITIONAL_OR_KEYWORD")
        if (new_kind != kind and not is_freer) or (
            kind not in NOT_BY_POSITION and new_place != place
        ):
            yield f"{name} has moved"
        if default not in (None, new_default):
            yield f"{name} has another default"
    for _, (name, kind, default) in by_name.values():
        if default is None and kind not in ("VAR_POSITIONAL", "VAR_KEYWORD"):
            yield f"{name} is new and required"


def named(path: str) -> Any:
    found: Any = recapture
    for name in path.split("."):
        found = getattr(found, name)
    return found


@pytest.mark.parametrize("path", SIGNATURES["functions"])
def test_a_function_takes_the_calls_that_it_took(path: str) -> None:
    assert list(breaks(SIGNATURES["functions"][path], parameters(named(path)))) == []


@pytest.mark.parametrize("path", SIGNATURES["attributes"])
def test_an_attribute_is_still_one(path: str) -> None:
    assert not callable(named(path))


@pytest.mark.parametrize("path", SIGNATURES["bases"])
def test_a_class_keeps_its_bases(path: str) -> None:
    assert set(SIGNATURES["bases"][path]) <= {base.__name__ for base in named(path).__mro__}


def test_a_star_import_gives_what_it_gave() -> None:
    assert set(SIGNATURES["all"]) <= set(recapture.__all__)


def test_a_changed_signature_would_be_noticed() -> None:
    released = parameters(lambda data, to=None, *, frames=None, **options: None)
    wider = parameters(lambda data=None, to=None, *, traps=None, frames=None, **options: None)
    assert list(breaks(released, wider)) == []
    assert list(breaks(released, parameters(lambda traps, data, *, to=1, **options: None))) == [
        "data has moved",
        "to has moved",
        "to has another default",
        "frames is gone",
        "traps is new and required",
    ]


def stored(name: str, folder: Path) -> Any:
    """The result in a pickle, which must print, plot and be written."""
    result = pickle.loads((RELEASED / f"{name}.pickle").read_bytes())
    assert len(result.summary()) >= len(repr(result)) > 0
    assert result.to_html().startswith("<!doctype html>")
    assert "<svg" in result.plot().svg
    result.save(folder / "figure.png")
    assert (folder / "figure.png").read_bytes().startswith(b"\x89PNG")
    return result


def test_a_stored_analysis_opens(tmp_path: Path) -> None:
    analysis = stored("analysis", tmp_path)
    assert isinstance(analysis, recapture.Analysis)
    assert (analysis.design, analysis.population) == ("schnabel", 444)
    assert "444" in repr(analysis)


def test_a_stored_simulation_opens(tmp_path: Path) -> None:
    simulation = stored("simulation", tmp_path)
    assert isinstance(simulation, recapture.Simulation)
    assert list(simulation.results["truth"]) == [323, 323]
    assert "chapman" in repr(simulation)


def test_a_stored_plan_opens(tmp_path: Path) -> None:
    plan = stored("plan", tmp_path)
    assert isinstance(plan, recapture.Plan)
    assert plan.figures["marked"] == 290
    assert "290" in repr(plan)
