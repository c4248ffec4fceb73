"""Agents with files of their own get the answer of the pooled rows."""

import json
from pathlib import Path

import numpy as np
import pytest
from harness import (MPIRUN, command, mixed_command, needs_mpi, parse,
                     refusal, run, solve)
from numpy.testing import assert_allclose
from tables import (FIT, chances, program, reference, visits, write_rows,
                    write_sites)

SITES = "site{agent}.csv"


def write(*texts):
    for agent, text in enumerate(texts):
        Path(f"site{agent}.csv").write_text(text)


def check_model(rows, **options):
    weights, intercept, expected = reference(rows, **options)
    model = json.loads(Path("model.json").read_text())
    assert model["coefficients"] == pytest.approx(weights, rel=1e-6)
    assert model["intercept"] == pytest.approx(intercept, rel=1e-6)
    if len(expected) == len(rows):
        assert_allclose(chances(model="model.json", data="visits.csv"),
                        expected, atol=1e-7)


@pytest.mark.parametrize("missing", ["mean", "drop"])
def test_tables_pool_their_levels_classes_means_and_scales(missing):
    rows = visits()
    write_sites(rows)
    results = solve(**dict(FIT, missing=missing), data=SITES,
                    model="model.json")
    assert (results["agents"], results["warnings"]) == (3, [])
    assert [results[key] for key in ("rows", "dropped_rows", "filled_values")
            ] == ([120, 0, 11] if missing == "mean" else [109, 11, 0])
    check_model(rows, missing=missing)


@needs_mpi
def test_each_rank_needs_only_its_own_file():
    rows = visits()
    write_sites(rows)
    solve(**FIT, data=SITES, model="alone.json")
    for agent in range(3):
        Path(f"host{agent}").mkdir()
        Path(f"site{agent}.csv").rename(f"host{agent}/site{agent}.csv")
    run(mixed_command(*(
        dict(FIT, data=f"host{agent}/{SITES}", model="model.json")
        for agent in range(3))))
    check_model(rows)
    assert Path("model.json").read_text() == Path("alone.json").read_text()


@needs_mpi
def test_ranks_that_share_a_table_get_the_same_bits():
    visits()
    solve(**FIT, data="visits.csv", model="alone.json")
    run(command(2, **FIT, data="visits.csv", model="model.json"))
    assert Path("model.json").read_text() == Path("alone.json").read_text()


@needs_mpi
def test_a_fault_at_one_site_ends_every_rank():
    write("y,a\n1,2\n0,3\n", "y,a\n1,2\n0,x\n1,4\n")
    done = run(command(2, data=SITES, json=True), expect=1)
    assert "site1.csv:3: column 2 ('a')" in parse(done.stdout)["message"]


def test_a_file_of_columns_stands_in_for_the_exchange():
    rows = visits()
    write_sites(rows)
    reading = {key: FIT[key] for key in ("label", "ignore_columns", "missing")}
    for agent in range(3):
        program("columns", data=f"site{agent}.csv", output=f"{agent}.json",
                **reading)
    program("columns", pool="0.json,1.json,2.json", output="columns.json")
    assert program("columns", data=SITES, **reading).stdout == Path(
        "columns.json").read_text()
    results = solve(**dict(FIT, label=None, ignore_columns=None), data=SITES,
                    columns="columns.json", model="model.json")
    assert (results["rows"], results["filled_values"]) == (120, 11)
    check_model(rows)
    assert "site0.csv:3: column 5 ('region'): 'east' is none of" in refusal(
        **FIT, data=SITES, columns="1.json", positive_class="yes")


@pytest.mark.parametrize("standardize", [None, True])
def test_libsvm_sites_share_the_base_and_the_width(standardize):
    texts = ["1 1:1 2:3\n1 2:-1\n", "2 0:2 1:1\n1 0:1\n2 1:-2\n",
             "2 5:1\n1 1:2 3:1\n", "2\n"]
    write(*texts)
    Path("all").write_text("".join(texts))
    options = dict(l2=0.1, intercept=True, tolerance=1e-10,
                   standardize=standardize)
    pooled = solve(data="all", solution="pooled", **options)
    sites = solve(data=SITES, solution="sites", **options)
    assert sites["features"] == 6
    assert sites["objective"] == pytest.approx(pooled["objective"], rel=1e-12)
    assert_allclose(np.loadtxt("sites"), np.loadtxt("pooled"), atol=1e-8)


@pytest.mark.parametrize("second, cause", [
    ("y,a\n1,2\n", "the column 'b' is in site0.csv, but not in site1.csv"),
    ("y,a,b,c\n1,2,3,4\n", "the column 'c' is in site1.csv, but not in"),
    ("y,a,b\n7,2,3\n", "site1.csv has the label '7', a third class"),
    ("a,y,b\n1,0,3\n", "the label is 'a' in site1.csv, but 'y' in site0.csv"),
    ("y,a,b\n1,u,3\n1,u,4\n", "text such as 'u' in site1.csv, but numbers in"),
    ("1,5,3\n0,5,2\n", "names in site0.csv, but none in site1.csv"),
    ("1 1:2 2:3\n", "site1.csv is a LIBSVM file, but site0.csv is a CSV"),
])
def test_a_difference_is_named_with_its_site(second, cause):
    write("y,a,b\n1,2,3\n0,3,1\n", second)
    assert cause in refusal(data=SITES)


def test_one_run_has_the_advice_of_every_site():
    rows = visits()
    write_rows("site0.csv", rows[:5])
    write_rows("site1.csv", rows[5:9])
    message = refusal(data=SITES, label="relapse")
    assert "--ignore_columns=date,note" in message
    assert "--missing=drop|mean" in message
    assert "over all sites, column 7 ('note')" in refusal(
        data=SITES, label="relapse", ignore_columns="date", missing="drop")


def test_sites_with_given_columns_need_a_row():
    write("y,a\n1,2\n0,3\n")
    program("columns", data="site0.csv", output="columns.json")
    write("y,a\n1,NA\n", "y,a\n0,NA\n")
    assert "no site has a usable row" in refusal(
        data=SITES, columns="columns.json", missing="drop")


def test_files_that_are_not_read_are_named():
    write(*["1 1:1\n-1 1:2\n"] * 3)
    warning, = solve(data=SITES, agents=2)["warnings"]
    assert "site2.csv is not read" in warning
    assert "site3.csv" in refusal(data=SITES, agents=4)
    assert "no file x0; agents count from 0" in refusal(data="x{agent}")
    assert "overwrite site2.csv" in refusal(data=SITES, model="site2.csv")
    done = run([*command(data="site0.csv"), "--data=site1.csv"])
    assert "--data is repeated, and only site1.csv is read" in done.stderr


@pytest.mark.parametrize("files", [100, 101])
def test_many_files_are_all_counted(files):
    write(*["1 1:1\n-1 1:2\n"] * files)
    results = solve(data=SITES, graph="star", ranks=2 if MPIRUN else 0)
    assert (results["agents"], results["rows"]) == (files, 2 * files)


def test_bases_that_seem_to_differ_are_doubted():
    write("1 0:1 1:2\n-1 1:1\n", "1 1:1 2:2\n-1 2:1\n")
    assert "start at 1 in site1.csv" in solve(data=SITES, l2=1)["warnings"][0]
