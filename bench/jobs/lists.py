"""Overlapping lists: the model search, the stepwise bootstrap and the two Bayesian methods."""

import json

from harness import Bench, Case, Job


def table(bench: Bench, name: str, people: int = 1) -> str:
    """Copies a published table, with its counts multiplied, and gives R code that reads it."""
    header, *rows = bench.find(name).read_text().splitlines()
    parts = [row.rsplit(",", 1) for row in rows]
    lines = [header, *(f"{pattern},{int(count) * people}" for pattern, count in parts)]
    (bench.scratch / name).write_text("\n".join(lines) + "\n")
    return f"""
        d <- read.csv("{name}")
        lists <- ncol(d) - 1
        each <- d[rep(seq_len(nrow(d)), d$count), seq_len(lists)]
    """


def search(bench: Bench, scale: int) -> Case:
    """All 6,893 hierarchical models of five lists; then with ten times the people."""
    return Case(
        ["lists", "congenital.csv", "--method", "loglinear-search"],
        peer_setup=table(bench, "congenital.csv", scale),
        peer_timed="fits <- closedpMS.t(d, dfreq = TRUE, stopiflong = FALSE)",
    )


def sparse(bench: Bench, scale: int) -> Case:
    """The stepwise choice, with its bootstrap and jackknife; then ten times the replicates."""
    return Case(
        ["lists", "uk.csv", "--method", "sparse", "--replicates", str(100 * scale)],
        peer_setup=table(bench, "uk.csv"),
        peer_timed="fit <- estimatepopulation(d, nboot = 100)",
    )


def graphs(bench: Bench, scale: int) -> Case:
    """Every graph of five lists at each size up to 31 times those seen; then ten times the people."""
    return Case(
        ["lists", "congenital.csv", "--method", "bayes-average"],
        peer_setup=table(bench, "congenital.csv", scale)
        + """
            data(graphs5)
            counts <- array(table(each), dim = rep(2, lists))
        """,
        peer_timed="weights <- bma.cr(counts, 0:(30 * nrow(each)), 2^-lists, graphs5)",
    )


def effective_draws(printed: str) -> float:
    """From the table that the sampler adds to its result."""
    tables = json.loads(printed)["results"][0]["tables"]
    sampler = next(table for table in tables if table["name"] == "sampler")
    return float(sampler["rows"][0][sampler["columns"].index("effective_draws")])


def latent_class(bench: Bench, scale: int) -> Case:
    """Time for each effective draw of the size; then with chains ten times as long."""
    return Case(
        ["lists", "kosovo.csv", "--method", "latent-class", "--format", "json"]
        + ["--iterations", str(50_000 * scale)],
        units=effective_draws,
        peer_setup=table(bench, "kosovo.csv")
        + """
            each[] <- lapply(each, factor)
            effective <- function(draws) {
                rho <- acf(qnorm(rank(draws) / (length(draws) + 1)), 4999, plot = FALSE)$acf
                pairs <- cummin(colSums(matrix(rho, 2)))
                length(draws) / (2 * sum(pairs[pairs > 0]) - 1)
            }
        """,
        peer_timed="""
            sampler <- lcmCR(each, K = 10, seed = 1, buffer_size = 20000, verbose = FALSE)
            units <- effective(lcmCR_PostSampl(sampler, 20000, 20000, 25, output = FALSE))
        """,
    )


JOBS = [
    Job("lists: all 6,893 models", "Rcapture closedpMS.t", ["Rcapture"], 100, search),
    Job("lists: sparse, 100 replicates", "SparseMSE", ["SparseMSE"], 200, sparse),
    Job("lists: graph average", "dga bma.cr", ["dga"], 10, graphs),
    Job("lists: latent classes, an effective draw", "LCMCR", ["LCMCR"], 5, latent_class),
]
