"""What a benchmark job is, and how its two sides are timed."""

import os
import shutil
import statistics
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

# Short commands are repeated until this many seconds have been spent on them.
ENOUGH_SECONDS = 2.0
MOST_RUNS = 200


class Unavailable(Exception):
    """The job cannot be run here, or has no larger form."""


@dataclass(frozen=True)
class Bench:
    """The binary under test, a scratch folder, and where published data may be found."""

    binary: Path
    scratch: Path
    data: Path | None

    def find(self, name: str) -> Path:
        """The published data file of that name."""
        found = sorted(self.data.rglob(name)) if self.data else []
        if not found:
            raise Unavailable(f"{name} is not under --data")
        return found[0]

    def output(self, *arguments: str) -> str:
        """What `recapture` prints, for jobs whose input comes from its simulator."""
        command = [str(self.binary), *arguments]
        return subprocess.run(command, check=True, capture_output=True, text=True).stdout


@dataclass(frozen=True)
class Case:
    """One job at one size.

    Each side's time is divided by its units of work, such as replicates. `units` may be a function
    of our standard output, and the peer's code may set the R variable `units`.
    """

    arguments: list[str]
    units: float | Callable[[str], float] = 1
    peer_setup: str = ""
    peer_timed: str = ""
    # Whether the peer's time is that of its whole process, not only of `peer_timed`.
    peer_whole: bool = False


@dataclass(frozen=True)
class Job:
    """A row of the table. `target` is how many times faster than `peer` we mean to be."""

    name: str
    peer: str
    packages: list[str]
    target: float
    prepare: Callable[[Bench, int], Case]


@dataclass(frozen=True)
class Timing:
    """Seconds for each unit of work, and the process's peak memory."""

    seconds: float
    megabytes: float


def _run(command: list[str], folder: Path, cpu: bool) -> tuple[float, str]:
    """The seconds that a command took, and what it printed."""
    printed = folder / "printed"
    with printed.open("wb") as out:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stdout=out)
        _, status, usage = os.wait4(process.pid, 0)
        elapsed = time.perf_counter() - start
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return usage.ru_utime + usage.ru_stime if cpu else elapsed, printed.read_text()


def _median(measure: Callable[[], float], least_runs: int) -> float:
    start, times = time.perf_counter(), list[float]()
    while len(times) < least_runs or (
        time.perf_counter() - start < ENOUGH_SECONDS and len(times) < MOST_RUNS
    ):
        times.append(measure())
    return statistics.median(times)


def _peak_megabytes(command: list[str], folder: Path) -> float:
    """By GNU time: a child of this process would report at least Python's own memory."""
    _run(["time", "--format=%M", "--output=memory", *command], folder, cpu=False)
    return int((folder / "memory").read_text()) / 1024


def time_ours(bench: Bench, case: Case, cpu: bool) -> Timing:
    """The median time of our whole process, reading included."""
    command = [str(bench.binary), *case.arguments]

    def measure() -> float:
        seconds, printed = _run(command, bench.scratch, cpu)
        return seconds / (case.units(printed) if callable(case.units) else case.units)

    return Timing(_median(measure, 3), _peak_megabytes(command, bench.scratch))


def has_peer(job: Job) -> bool:
    """Whether R and the job's packages are installed."""
    missing = " || ".join(f"!nzchar(system.file(package = '{name}'))" for name in job.packages)
    code = f"quit(status = as.integer({missing or 'FALSE'}))"
    return bool(shutil.which("Rscript")) and subprocess.call(["Rscript", "-e", code]) == 0


def time_peer(bench: Bench, job: Job, case: Case) -> float:
    """The median seconds of the peer's computation, for each unit of work."""
    script = bench.scratch / "peer.R"
    script.write_text(
        "\n".join(
            [
                *(f"suppressMessages(library({name}))" for name in job.packages),
                "units <- 1",
                case.peer_setup,
                ".start <- Sys.time()",
                case.peer_timed,
                "cat('\\n', as.numeric(Sys.time() - .start, units = 'secs') / units, '\\n')",
            ]
        )
    )

    def measure() -> float:
        seconds, printed = _run(["Rscript", str(script)], bench.scratch, cpu=False)
        return seconds if case.peer_whole else float(printed.split()[-1])

    return _median(measure, 1)
