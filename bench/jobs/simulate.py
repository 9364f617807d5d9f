"""Simulating Qin's three lakes: against her own code, and against vectorised base R."""

import json
from collections.abc import Callable

from harness import Bench, Case, Job

# Each lake's population, samples after the first, sample size, and our replicates.
LAKES = {
    "III": (1_872, 14, 150, 200_000),
    "II": (15_344, 39, 250, 80_000),
    "I": (1_300_542, 79, 200, 100_000),
}

HER_FILES = [
    "functions-to-simulate-fish.R",
    "schnabel-estimator-functions.R",
    "numeric-mle-functions.R",
    "bayes-estimator-functions.R",
    "all-sim-results-table.R",
]


def ours(lake: str, replicates: int, *more: str) -> list[str]:
    """The arguments that simulate one lake with fixed samples, without intervals."""
    scenario = ["--preset", "schnabel-1938", "--scenario", f"{lake}-fixed"]
    return ["simulate", *scenario, "--interval", "none", "--replicates", str(replicates), *more]


def nine_estimates(bench: Bench, scale: int) -> Case:
    """The large lake with all her estimators. Her side needs over 3 GB."""
    replicates = 30_000 * scale
    return Case(
        ours("I", replicates),
        units=replicates,
        peer_setup="\n".join(f"source({json.dumps(str(bench.find(name)))})" for name in HER_FILES),
        peer_timed="""
            counts <- binom_sampling(1, N_FISH = 1300542, N_SAMPLES = 79, SAMPLE_SIZE = 200)
            invisible(fill_in_results_table_for_one_sim("I", "Binomial", 1, 1300542, counts))
        """,
    )


def schnabel(lake: str) -> Callable[[Bench, int], Case]:
    """Schnabel's estimate on one thread; R draws each sample of all replicates in one call."""
    population, samples, size, replicates = LAKES[lake]

    def prepare(_: Bench, scale: int) -> Case:
        return Case(
            ours(lake, replicates * scale, "--method", "schnabel", "--threads", "1"),
            units=replicates * scale,
            peer_setup=f"units <- {replicates}",
            peer_timed=f"""
                marked <- rep({size}, units)
                products <- recaptures <- 0
                for (i in seq_len({samples})) {{
                    found <- rhyper(units, marked, {population} - marked, {size})
                    products <- products + {size} * marked
                    recaptures <- recaptures + found
                    marked <- marked + {size} - found
                }}
                estimates <- products / recaptures
            """,
        )

    return prepare


def two_threads(bench: Bench, scale: int) -> Case:
    """The middle lake on two threads, against ourselves on one. It needs two idle cores."""
    replicates = 200_000 * scale
    arguments = ours("II", replicates, "--method", "schnabel", "--threads")
    alone = ", ".join(map(json.dumps, [*arguments, "1"]))
    return Case(
        [*arguments, "2"],
        units=replicates,
        peer_setup=f"units <- {replicates}",
        peer_timed=f"system2({json.dumps(str(bench.binary))}, c({alone}), stdout = FALSE)",
    )


JOBS = [
    Job(
        "simulate: Qin's nine estimates, lake I",
        "her R code",
        ["data.table", "purrr"],
        200_000,
        nine_estimates,
    ),
    *(
        Job(f"simulate: Schnabel's estimate, lake {lake}", "base R", [], 2, schnabel(lake))
        for lake in LAKES
    ),
    Job("simulate: two threads", "one thread", [], 1.7, two_threads),
]
