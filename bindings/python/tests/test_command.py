"""The package against the command, and its manual against the package."""

import doctest
import json
import os
import signal
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import pytest
import recapture

Command = Callable[..., str]
EXAMPLES = recapture.examples(frames="dict")
SCRIPT = Path(sys.executable).with_name("recapture")


def test_every_design_has_an_example() -> None:
    assert set(EXAMPLES["command"]) == set(recapture.estimators(frames="dict")["design"])


@pytest.mark.parametrize(
    ("name", "design", "by"),
    list(zip(EXAMPLES["name"], EXAMPLES["command"], EXAMPLES["by"], strict=True)),
)
def test_an_example_gives_the_commands_results(
    name: str, design: str, by: str | None, repository: Path, command: Command
) -> None:
    path = repository / "examples" / f"{name}.csv"
    call = [design, path, *(["--by", by] if by else [])]
    expected = command(*call, "--format", "json")
    function = getattr(recapture, design)

    fit = function(path, by=by, frames="dict")
    assert fit.to_json() == expected
    assert f"{fit}\n" == command(*call)
    rows = [row for result in json.loads(expected)["results"] for row in result["estimates"]]
    for column in ("method", "estimate", "se", "lower", "upper"):
        assert fit.estimates[column][: len(rows)] == [row[column] for row in rows]

    for library in ("pandas", "polars", "dict"):
        framed = function(recapture.example(name, frames=library), by=by, frames="dict")
        assert framed.tables == fit.tables


def test_simulate_and_plan_give_the_commands_results(command: Command) -> None:
    trial = recapture.simulate(preset="goldfish", replicates=500, seed=3)
    options = ["--preset=goldfish", "--replicates=500", "--seed=3", "--format=json"]
    assert trial.to_json() == command("simulate", *options)
    needed = recapture.plan("petersen", population=1000, precision="25%")
    options = ["--population=1000", "--precision=25%", "--format=json"]
    assert needed.to_json() == command("plan", "petersen", *options)


def test_the_wheel_installs_the_command(command: Command) -> None:
    assert command("--version").split() == ["recapture", recapture.__version__]
    sunfish = command("example", "sunfish").encode()
    run = subprocess.run([SCRIPT, "estimate", "-"], input=sunfish, capture_output=True, check=True)
    assert b"Population: 444" in run.stdout
    for status, call in [(1, ["estimate", "nothing.csv"]), (2, ["estimate", "--nothing"])]:
        assert (
            subprocess.run([SCRIPT, *call], capture_output=True, check=False).returncode == status
        )


def test_ctrl_c_stops_the_installed_command(tmp_path: Path) -> None:
    os.mkfifo(pipe := tmp_path / "study.csv")
    with subprocess.Popen([SCRIPT, "estimate", pipe]) as process, pipe.open("w"):
        # Opening a pipe waits for its reader, so the command is at work by now.
        process.send_signal(signal.SIGINT)
        assert process.wait() == -signal.SIGINT


@pytest.mark.parametrize("page", ["docs/python.md", "bindings/python/README.md"])
def test_the_manuals_code_prints_what_it_shows(
    page: str, repository: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.chdir(tmp_path)
    text = (repository / page).read_text(encoding="utf-8").replace("\n```\n", "\n\n")
    examples = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert outcome.attempted and not outcome.failed
