"""Every way of passing data, and every way of getting it wrong."""

import datetime
import io
import math
import random
import subprocess
import sys
from collections import Counter
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import polars as pl
import pytest
import recapture

SUNFISH = recapture.example("sunfish", frames="dict")
_random = random.Random(1)
CAPTURES = [
    row
    for row in ([int(_random.random() < 0.35) for _ in range(5)] for _ in range(120))
    if any(row)
]
HISTORIES = ["".join(map(str, row)) for row in CAPTURES]
TAGS = [tag for tag, row in enumerate(CAPTURES) for mark in row if mark]
OCCASIONS = [occasion for row in CAPTURES for occasion, mark in enumerate(row) if mark]
MOONS = ["wolf", "snow", "worm", "pink", "flower"]


def estimates(data: object = None, **options: Any) -> Any:
    return recapture.closed(data, method="mb", frames="dict", **options).estimates["estimate"]


def test_counts_give_johnsons_goldfish() -> None:
    fit = recapture.petersen(marked=50, caught=41.0, recaptured=np.array([6]))
    assert (fit.population, fit.interval, fit.method) == (305, (182, 872), "chapman")
    assert recapture.estimate(recaptured=6, caught=41, marked=50) == fit


def test_numbers_keep_their_digits_but_not_the_rounding_of_arithmetic() -> None:
    assert recapture.removal([60, 15, 0.1 * 3 * 10]) == recapture.removal([60, 15, 3])
    fit = recapture.petersen(marked=1e5, caught=123456789.0, recaptured=1e3, method="petersen")
    assert fit.population == 12345678900


def test_any_table_gives_gerkings_sunfish() -> None:
    frame = pd.DataFrame(SUNFISH)
    tables = [
        SUNFISH,
        frame,
        frame.astype("Int64").set_index("sample"),
        frame.astype("category"),
        frame.to_dict("records"),
        frame.to_records(index=False),
        {name: np.array(cells, dtype=np.int32) for name, cells in SUNFISH.items()},
        pl.DataFrame(SUNFISH),
        pl.LazyFrame(SUNFISH),
        io.StringIO(frame.to_csv(index=False)),
        io.BytesIO(frame.to_csv(index=False).encode("utf-16")),
    ]
    assert [recapture.estimate(table).population for table in tables] == [444] * len(tables)
    counts = {name: frame[name] for name in ("caught", "recaptured", "newly_marked")}
    assert recapture.schnabel(**counts).population == 444


def test_every_shape_of_histories_gives_one_answer() -> None:
    expected = pytest.approx(estimates(ch=HISTORIES))
    counted = Counter(HISTORIES)
    assert estimates(ch=counted.keys(), freq=counted.values()) == expected
    shapes = [HISTORIES, CAPTURES, np.array(CAPTURES) == 1, pd.DataFrame(CAPTURES)]
    for shape in [*shapes, {"id": TAGS, "occasion": [place + 1 for place in OCCASIONS]}]:
        assert estimates(shape) == expected


def test_occasions_may_be_dates_or_ordered_categories() -> None:
    days = [datetime.date(2024, 3, 1 + occasion) for occasion in OCCASIONS]
    late = (pd.to_datetime(days) + pd.Timedelta(hours=23)).tz_localize("America/Vancouver")
    moons = [MOONS[occasion] for occasion in OCCASIONS]
    logs = [
        {"id": TAGS, "date": days},
        {"id": TAGS, "date": np.array(days, dtype="datetime64[ns]")},
        pd.DataFrame({"id": TAGS, "date": late}),
        pd.DataFrame({"id": TAGS, "occasion": pd.Categorical(moons, MOONS)}),
        pl.DataFrame({"id": TAGS, "date": days}),
        pl.DataFrame({"id": TAGS, "occasion": pl.Series(moons, dtype=pl.Enum(MOONS))}),
    ]
    for log in logs:
        assert estimates(log) == pytest.approx(estimates(ch=HISTORIES))


def test_a_category_of_numbers_is_a_factor() -> None:
    frame = pd.DataFrame({"ch": HISTORIES, "plot": np.resize([1, 2, 5], len(HISTORIES))})

    def terms(data: object) -> list[str]:
        rows = recapture.closed(data, p="~plot").estimates
        return list(rows[rows.quantity == "beta"]["at"])

    assert terms(frame) == ["(Intercept)", "plot"]
    assert terms(frame.astype({"plot": "category"}))[1:] == ["factor(plot)2", "factor(plot)5"]


def test_strata_may_be_an_index_and_pooled_by_lists() -> None:
    sockeye = recapture.example("sockeye", frames="pandas")
    columns = "1-4,5-6,7-9"
    expected = recapture.stratified(sockeye, pool_rows="1-3,4,5-8", pool_columns=columns)
    indexed = sockeye.set_index("week").rename_axis(None)
    fit = recapture.stratified(indexed, pool_rows=[[1, 2, 3], 4, range(5, 9)], pool_columns=columns)
    assert fit.population == expected.population


def test_lists_may_be_collections_of_identifiers() -> None:
    members = {"clinic": range(60), "lab": set(range(40, 90))}
    assert recapture.lists(members=members, method="loglinear").population == pytest.approx(150)


def test_labels_stay_text() -> None:
    sites = ['a, "b"', "=1+1", "007", "étang", "池"]
    ponds = [{"site": site, "M": 50, "C": 41, "again": 16} for site in sites]
    fit = recapture.petersen(ponds, by="site", column={"recaptured": "again"})
    assert set(fit.population) == set(sites)


def log_of(tags: Any) -> dict[str, Any]:
    return {"id": tags, "occasion": [place + 1 for place in OCCASIONS]}


def test_long_tags_keep_every_digit() -> None:
    longest = [2**62 + tag for tag in TAGS]
    doubles = [float(8985121000000000 + tag) for tag in TAGS]
    decimals = [Decimal(f"{tag}.00") for tag in longest]
    for tags, first in [(longest, 2**62), (decimals, 2**62), (doubles, 8985121000000000)]:
        log = log_of(tags)
        for data in [log, pd.DataFrame(log), pl.DataFrame(log), log_of(np.array(tags))]:
            assert estimates(data) == pytest.approx(estimates(ch=HISTORIES))
            assert recapture.convert(data, "histories", frames="dict")["id"][1] == str(first + 1)


def test_tags_that_a_float_has_rounded_are_refused() -> None:
    doubles = log_of([float(2**53 + tag) for tag in TAGS])
    singles = log_of(np.array([982000123456000 + tag for tag in TAGS], dtype=np.float32))
    for log in [doubles, singles]:
        for data in [log, pd.DataFrame(log), pl.DataFrame(log)]:
            with pytest.raises(recapture.DataError, match="dtype=str"):
                estimates(data)


def test_where_chooses_rows() -> None:
    log = pd.DataFrame(log_of(TAGS)).assign(species="vole")
    mixed = pd.concat([log, pd.DataFrame({"id": [1000], "occasion": [1], "species": ["shrew"]})])
    chosen = estimates(mixed, where="species in ['vole', 'mole']")
    assert chosen == pytest.approx(estimates(ch=HISTORIES))


def test_where_knows_categorical_occasions_by_their_labels() -> None:
    moons = pd.Categorical([MOONS[place] for place in OCCASIONS], MOONS)
    chosen = estimates(pd.DataFrame({"id": TAGS, "occasion": moons}), where="occasion != 'flower'")
    shorter = [history[:4] for history in HISTORIES if "1" in history[:4]]
    assert chosen == pytest.approx(estimates(ch=shorter))


def test_a_log_converts_to_its_histories() -> None:
    log = pl.DataFrame({"id": TAGS, "occasion": [place + 1 for place in OCCASIONS]})
    converted = recapture.convert(log, "histories")
    assert converted["ch"].dtype == pl.String
    assert estimates(converted) == pytest.approx(estimates(ch=HISTORIES))


@pytest.mark.parametrize("cell", [-4, 2.5, "many", None, math.nan, pd.NA, math.inf, np.ones(2)])
def test_a_bad_cell_is_an_error_that_knows_its_place(cell: object) -> None:
    data = {"caught": [30, 40, cell, 35], "recaptured": [0, 5, 2, 9]}
    with pytest.raises(recapture.DataError, match="row 3 of the values") as error:
        recapture.schnabel(data)
    assert (error.value.row, error.value.column) == (4, "caught")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: recapture.schnabel(SUNFISH, metod="all"), "method"),
        (lambda: recapture.schnabel(SUNFISH, caught=[1, 2]), "not both"),
        (lambda: recapture.schnabel(caught=[1, 2, 3], recaptured=[0, 1]), "3 values"),
        (lambda: recapture.schnabel({"caught": [1, 2], "recaptured": [0]}), "one length"),
        (lambda: recapture.schnabel(), "data"),
        (lambda: recapture.estimate(3), "must be a path"),
        (lambda: recapture.stratified(SUNFISH, pool_rows=[[1, 3]]), "consecutive"),
        (lambda: recapture.example("sunfsh"), "sunfish"),
        (lambda: recapture.estimators("shnabel"), "schnabel"),
    ],
)
def test_a_wrong_call_is_a_usage_error(call: Callable[[], object], message: str) -> None:
    with pytest.raises(recapture.UsageError, match=message):
        call()


def test_no_library_is_required() -> None:
    script = """
import sys
sys.modules.update(pandas=None, polars=None, numpy=None)
import recapture
fit = recapture.estimate(recapture.example("sunfish"))
assert type(fit.estimates) is dict and fit.population == 444
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.filterwarnings("ignore::recapture.RecaptureWarning")
def test_a_table_of_visits_is_joined_from_a_frame_or_a_path(tmp_path: Path) -> None:
    fish = {"site": ["Alder"] * 38, "pass": [1] * 30 + [2] * 8, "length": [90, 150] * 19}
    visits = {"site": ["Birch", "Alder"], "passes": [2, 3]}
    path = tmp_path / "visits.csv"
    pd.DataFrame(visits).to_csv(path, index=False)
    wanted = recapture.removal([30, 8, 0]).population
    for join in (visits, pd.DataFrame(visits), pl.DataFrame(visits), path):
        sizes = recapture.removal(fish, join=join, by="site", passes="passes").population
        assert list(sizes) == ["Alder", "Birch"]
        assert sizes["Alder"] == wanted
    classes = recapture.removal(fish, bin={"length": [100, 200]}, by="length")
    assert list(classes.population) == ["<100", "100-200"]
    with pytest.raises(recapture.DataError, match="join has no row for"):
        recapture.removal(fish, join={"site": ["Birch"], "passes": [2]})
