"""Reading long tables: a tag log, and the fish and visits of a monitoring programme."""

import random

from harness import Bench, Case, Job

ROWS = 1_000_000
OCCASIONS = 20
# Each animal is caught on about a fifth of the occasions.
ANIMALS = ROWS // 4
SITES = 5_000
YEARS = 10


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


def programme(bench: Bench, scale: int) -> Case:
    """A row for each fish, and a table of the visits to each site in each year."""
    chance = random.Random(4)
    visits = [
        (f"S{site}", 2015 + year, chance.choice((2, 3, 3)))
        for site in range(SITES)
        for year in range(YEARS)
    ]
    with (bench.scratch / "visits.csv").open("w") as table:
        table.write("site,year,passes,metres\n")
        table.writelines(f"{s},{y},{passes},{chance.randint(60, 140)}\n" for s, y, passes in visits)
    with (bench.scratch / "fish.csv").open("w") as table:
        table.write("site,year,pass,species,length\n")
        for site, year, passes in sorted(chance.choices(visits, k=ROWS * scale)):
            [number] = chance.choices(range(1, passes + 1), (9, 3, 1)[:passes])
            species = chance.choice(("trout", "trout", "sculpin"))
            table.write(f"{site},{year},{number},{species},{chance.randint(50, 300)}\n")
    reading = ["--join", "visits.csv", "--where", "species == 'trout'", "--bin", "length=0,120"]
    groups = ["--by", "site,year,length", "--passes", "passes", "--area", "metres"]
    return Case(["removal", "fish.csv", *reading, *groups, "--total-by", "year,length"])


JOBS = [
    Job("input: tag log of a million rows", "FSA capHistSum", ["FSA"], 50, tag_log),
    Job("input: a million fish at 50,000 visits", "none", [], 0, programme),
]
