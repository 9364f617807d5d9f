"""Every closed model on one study, and Huggins's model with individual covariates."""

import math
import random

from harness import Bench, Case, Job


def _history(log_odds: list[float], chance: random.Random) -> str:
    """One animal's captures, given its log odds on each occasion."""
    return "".join("1" if chance.random() * (1 + math.exp(-x)) < 1 else "0" for x in log_odds)


def every_model(bench: Bench, scale: int) -> Case:
    """Animals and occasions both differ, so that no model is trivial to fit."""
    chance = random.Random(6)
    rows: list[str] = []
    while len(rows) < 900 * scale:
        own = chance.gauss(-1.6, 0.7)
        history = _history([own + 0.4 * math.sin(step) for step in range(12)], chance)
        if "1" in history:
            rows.append(",".join(history) + "\n")
    header = ",".join(f"day{step + 1}" for step in range(12))
    (bench.scratch / "histories.csv").write_text(f"{header}\n" + "".join(rows))
    # One run fits one log-linear model, so it is given the costliest.
    options = ["--method", "all", "--heterogeneity", "chao", "--time"]
    return Case(
        ["closed", "histories.csv", *options],
        peer_setup='d <- as.matrix(read.csv("histories.csv"))',
        peer_timed="fit <- closedp.t(d)",
    )


def covariate_model(bench: Bench, scale: int) -> Case:
    """Every animal has a weight of its own, so that no histories can be merged."""
    chance = random.Random(7)
    rows: list[str] = []
    while len(rows) < 10_000 * scale:
        sex, weight = chance.choice("FM"), chance.gauss(30, 5)
        own = -1.2 + 0.4 * (sex == "M") + 0.08 * (weight - 30)
        history = _history([own + 0.4 * math.sin(step) for step in range(8)], chance)
        if "1" in history:
            rows.append(f"{history},{sex},{weight:.6f}\n")
    (bench.scratch / "huggins.csv").write_text("ch,sex,weight\n" + "".join(rows))
    return Case(
        ["closed", "huggins.csv", "--method", "huggins", "--p", "~time + sex + weight"],
        peer_setup="""
            d <- read.csv("huggins.csv", colClasses = c("character", "factor", "numeric"))
            y <- t(sapply(strsplit(d$ch, ""), as.numeric))
        """,
        peer_timed="fit <- vglm(y ~ sex + weight, posbernoulli.t, data = d)",
    )


JOBS = [
    Job("closed: every model, 900 x 12", "Rcapture closedp.t", ["Rcapture"], 50, every_model),
    Job("closed: Huggins, 10,000 x 8", "VGAM posbernoulli.t", ["VGAM"], 10, covariate_model),
]
