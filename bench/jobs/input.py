"""Reading a long tag log and reducing it to the counts of each occasion."""

import random

from harness import Bench, Case, Job

ROWS = 1_000_000
OCCASIONS = 20
# Each animal is caught on about a fifth of the occasions.
ANIMALS = ROWS // 4


def tag_log(bench: Bench, scale: int) -> Case:
    """Occasion by occasion, as a log is kept, with PIT tags in no order."""
    chance = random.Random(3)
    tags = [f"3D9.{code:010X}" for code in chance.sample(range(16**10), ANIMALS * scale)]
    with (bench.scratch / "log.csv").open("w") as log:
        log.write("tag,date\n")
        for day in range(1, OCCASIONS + 1):
            caught = chance.sample(tags, ROWS * scale // OCCASIONS)
            log.writelines(f"{tag},2024-05-{day:02}\n" for tag in caught)
    return Case(
        ["schnabel", "log.csv", "--method", "schnabel"],
        peer_setup='d <- read.csv("log.csv")',
        peer_timed="""
            histories <- capHistConvert(d, id = "tag", in.type = "event")
            counts <- capHistSum(histories, cols2ignore = "tag")
        """,
    )


JOBS = [Job("input: tag log of a million rows", "FSA capHistSum", ["FSA"], 50, tag_log)]
