"""What results hold, and how they and long jobs behave."""

import html
import math
import multiprocessing
import pickle
import signal
import threading
from functools import partial
from pathlib import Path

import pandas as pd
import polars as pl
import pytest
import recapture

SUNFISH = recapture.example("sunfish", frames="dict")


def test_tables_come_in_the_library_of_the_data() -> None:
    fit = recapture.schnabel(pl.DataFrame(SUNFISH))
    assert fit.warnings.schema == {"group": pl.String, "code": pl.String, "message": pl.String}
    assert fit.estimates["estimate"][0] == 444
    rows = recapture.schnabel(SUNFISH).estimates
    assert isinstance(rows, pd.DataFrame)
    assert rows.estimate.dtype == float and rows.reason.isna().all()
    assert fit.table("checks", frames="dict")["name"][0] == "goodness-of-fit"


def test_groups_and_occasions_name_the_estimates() -> None:
    trout = recapture.example("trout", frames="dict")
    sites = recapture.removal(trout, by="site", frames="dict")
    assert list(sites.population) == list(sites.interval) == trout["site"]
    assert sites.total["estimate"] == [pytest.approx(sum(sites.population.values()))]
    years = recapture.open(recapture.example("songbirds"), method="jolly-seber")
    assert list(years.population) == ["2", "3", "4", "5", "6"]


def test_groups_subtotals_and_changes_have_their_keys_as_columns() -> None:
    path = Path(__file__).parents[3] / "crates/recapture-io/tests/it/drawn/programme.json"
    fit = recapture.load(path, frames="dict")
    assert [fit.groups[name][0] for name in ("site", "year", "N")] == ["Alder", 2022, 46]
    assert fit.subtotals["year"] == [2022, 2023, 2024]
    assert fit.changes["quantity"] == ["ratio", "ratio", "trend"]
    plain = recapture.schnabel(SUNFISH)
    assert len(plain.groups) == len(plain.subtotals) == len(plain.changes) == 0


def test_a_doubt_is_a_warning_at_the_users_line() -> None:
    with pytest.warns(recapture.RecaptureWarning) as caught:
        fit = recapture.petersen(marked=50, caught=41, recaptured=0)
    assert caught[0].filename == __file__
    assert isinstance(caught[0].message, recapture.RecaptureWarning)
    assert caught[0].message.code == "no-recaptures"
    assert fit.interval[1] == math.inf


def test_a_notebook_gets_the_report_and_figures() -> None:
    fit = recapture.schnabel(SUNFISH)
    assert fit.to_html() in html.unescape(fit._repr_html_())
    assert "323 to 652" in fit.to_html()
    assert fit.plot("running")._repr_png_()[0].startswith(b"\x89PNG")
    assert fit.plot("running").svg != fit.plot().svg
    with pytest.raises(recapture.UsageError, match="running"):
        fit.plot("pie")


def test_help_lists_the_options_and_methods() -> None:
    assert "pool_rows:" in str(recapture.stratified.__doc__)
    assert "darroch:" in str(recapture.stratified.__doc__)


def test_results_survive_pickle_and_json(tmp_path: Path) -> None:
    results = [
        recapture.schnabel(SUNFISH, frames="dict"),
        recapture.simulate(preset="goldfish", replicates=200, frames="dict"),
        recapture.plan("petersen", population=1000, precision=0.25, frames="dict"),
    ]
    for result in results:
        result.save(tmp_path / "result.json")
        loaded = recapture.load(tmp_path / "result.json", frames="dict")
        for copy in (pickle.loads(pickle.dumps(result)), loaded):
            assert (type(copy), copy.tables) == (type(result), result.tables)
            assert repr(copy) == repr(result)


def test_saving_never_replaces_the_data(tmp_path: Path) -> None:
    path = tmp_path / "sunfish.csv"
    pl.DataFrame(SUNFISH).write_csv(path)
    with path.open() as file:
        fits = [recapture.schnabel(path), recapture.schnabel(file)]
    for fit in fits:
        with pytest.raises(recapture.UsageError, match="is an input"):
            pickle.loads(pickle.dumps(fit)).save(path)
    fits[0].save(tmp_path / "results.xlsx")
    assert (tmp_path / "results.xlsx").read_bytes().startswith(b"PK")


def simulated(seed: int) -> recapture.Simulation:
    return recapture.simulate(preset="goldfish", replicates=200, seed=seed)


def test_forked_workers_carry_results_and_errors() -> None:
    expected = [simulated(1), simulated(2)]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map(simulated, [1, 2]) == expected
        with pytest.raises(recapture.DataError) as error:
            pool.apply(partial(recapture.removal, caught=[9, -1]))
    assert error.value.row == 3


def test_another_thread_runs_during_a_long_job_and_can_interrupt_it() -> None:
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        recapture.simulate(
            design="schnabel", population=1e5, samples=500, sample_size=150, replicates=1e6
        )
    assert recapture.schnabel(SUNFISH).population == 444
