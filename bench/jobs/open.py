"""A Cormack-Jolly-Seber model with an individual covariate."""

import math
import random

from harness import Bench, Case, Job

ANIMALS = 10_000
OCCASIONS = 12


def _logistic(link: float) -> float:
    return 1 / (1 + math.exp(-link))


def _history(weight: float, chance: random.Random) -> str:
    """One animal from its release on; survival and capture both change with time."""
    first = chance.randrange(OCCASIONS - 1)
    history = "0" * first + "1"
    for step in range(first, OCCASIONS - 1):
        if chance.random() >= _logistic(1 + 0.4 * math.sin(step) + 0.5 * weight):
            break
        history += "1" if chance.random() < _logistic(0.5 * math.cos(2 * step)) else "0"
    return history.ljust(OCCASIONS, "0")


def covariate_model(bench: Bench, scale: int) -> Case:
    """Every animal has a weight of its own, so that no histories can be merged."""
    chance = random.Random(8)
    weights = (chance.gauss(0, 1) for _ in range(ANIMALS * scale))
    rows = (f"{_history(weight, chance)},{weight:.8f}\n" for weight in weights)
    (bench.scratch / "cjs.csv").write_text("ch,weight\n" + "".join(rows))
    return Case(
        ["open", "cjs.csv", "--method", "cjs", "--phi", "~time + weight", "--p", "~time"],
        peer_setup='d <- read.csv("cjs.csv", colClasses = c("character", "numeric"))',
        peer_timed="""
            formulas <- list(Phi = list(formula = ~time + weight), p = list(formula = ~time))
            # `hessian = TRUE` would also ask for 26 GB, for the covariances of every probability.
            fit <- cjs.hessian(crm(d, model = "cjs", model.parameters = formulas))
        """,
    )


JOBS = [
    Job("open: CJS with a covariate, 10,000 x 12", "marked crm", ["marked"], 100, covariate_model)
]
