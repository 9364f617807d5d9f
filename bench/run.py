"""Time each job beside its peer, and print the results as a Markdown table."""

import argparse
import importlib
import sys
import tempfile
from pathlib import Path

from harness import Bench, Job, Unavailable, has_peer, time_ours, time_peer

HEADER = "| job | peer | its time | ours | ratio | target | memory | at ten times the size |"


def all_jobs() -> list[Job]:
    """The jobs of every file in `jobs/`."""
    files = sorted((Path(__file__).parent / "jobs").glob("*.py"))
    return [job for file in files for job in importlib.import_module(f"jobs.{file.stem}").JOBS]


def duration(seconds: float) -> str:
    """A time to three digits, in a fitting unit."""
    for unit, size in (("s", 1.0), ("ms", 1e-3)):
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds / 1e-6:.3g} µs"


def row(bench: Bench, job: Job, peers: bool, cpu: bool) -> str:
    """One job's line of the table."""
    case = job.prepare(bench, 1)
    ours = time_ours(bench, case, cpu)
    theirs = ratio = "not timed"
    if peers and case.peer_timed and has_peer(job):
        seconds = time_peer(bench, job, case)
        times = seconds / ours.seconds
        theirs, ratio = duration(seconds), f"{times:,.{int(times < 100)}f}×"
        if times < job.target:
            ratio += " (short)"
    try:
        large = time_ours(bench, job.prepare(bench, 10), cpu)
        larger = f"{duration(large.seconds)}, {large.megabytes:.0f} MB"
    except Unavailable as reason:
        larger = str(reason)
    target, memory = f"{job.target:,g}×" if job.target else "none", f"{ours.megabytes:.0f} MB"
    cells = [job.name, job.peer, theirs, duration(ours.seconds), ratio, target, memory, larger]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    """Run the jobs that the command line names."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("jobs", nargs="*", metavar="JOB")
    parser.add_argument("--data", type=Path)
    parser.add_argument("--no-peers", action="store_true")
    parser.add_argument("--cpu", action="store_true")
    options = parser.parse_intermixed_args()
    print(HEADER, "| --- " * (HEADER.count("|") - 1) + "|", sep="\n")
    for job in all_jobs():
        if options.jobs and not job.name.startswith(tuple(options.jobs)):
            continue
        with tempfile.TemporaryDirectory() as scratch:
            data = options.data and options.data.resolve()
            bench = Bench(options.binary.resolve(), Path(scratch), data)
            try:
                print(row(bench, job, not options.no_peers, options.cpu), flush=True)
            except Unavailable as reason:
                print(f"{job.name} is skipped: {reason}", file=sys.stderr)


if __name__ == "__main__":
    main()
