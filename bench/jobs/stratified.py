"""Darroch's estimate for the Conne River smolts of 1992, unpooled."""

from harness import Bench, Case, Job


def banded(strata: int) -> str:
    """A table shaped like Conne's, in SPAS's layout: recaptures in a stratum and the next."""
    marked = [[0] * strata for _ in range(strata)]
    for row in range(strata):
        marked[row][row] = 90 + 37 * row % 80
        if row + 1 < strata:
            marked[row][row + 1] = 20 + 23 * row % 50
    odds = [6 + 5 * row % 17 for row in range(strata)]
    unmarked = [
        sum(o * row[at] for o, row in zip(odds, marked, strict=True)) for at in range(strata)
    ]
    rows = [[*row, 5 * sum(row)] for row in marked] + [[*unmarked, 0]]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def darroch(bench: Bench, scale: int) -> Case:
    """The published 6 by 6 table, or a made-up one with `scale` times its cells."""
    if scale == 1:
        table = bench.find("conne-1992-spas.csv").read_text()
    else:
        table = banded(round(6 * scale**0.5))
    (bench.scratch / "conne.csv").write_text(table)
    return Case(
        ["stratified", "conne.csv", "--method", "darroch", "--pool", "none"],
        peer_setup='counts <- as.matrix(read.csv("conne.csv", header = FALSE))',
        peer_timed="""
            fit <- SPAS.fit.model(model.id = "none", rawdata = counts,
                                  row.pool.in = 1:6, col.pool.in = 1:6)
        """,
    )


JOBS = [Job("darroch: Conne 1992", "SPAS", ["SPAS"], 10, darroch)]
