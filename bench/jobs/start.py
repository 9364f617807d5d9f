"""One estimate from a cold start: Gerking's sunfish."""

from harness import Bench, Case, Job


def cold_start(bench: Bench, scale: int) -> Case:
    """The example as it is, or its samples taken ten times over."""
    header, *rows = bench.output("example", "sunfish").splitlines()
    counts = [row.split(",", 1)[1] for row in rows] * scale
    lines = [header, *(f"{number},{row}" for number, row in enumerate(counts, 1))]
    (bench.scratch / "sunfish.csv").write_text("\n".join(lines) + "\n")
    return Case(
        ["estimate", "sunfish.csv"],
        peer_timed="""
            d <- read.csv("sunfish.csv")
            fit <- mrClosed(n = d$caught, m = d$recaptured, R = d$newly_marked + d$recaptured,
                            method = "Schnabel")
            print(cbind(summary(fit), confint(fit)))
        """,
        peer_whole=True,
    )


JOBS = [Job("cold start: one estimate", "Rscript with FSA", ["FSA"], 25, cold_start)]
