"""From a table with text and gaps to a saved model and its predictions."""

import json
import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from harness import command, refusal, run, solve
from numpy.testing import assert_allclose
from tables import (FIT, FIXTURES, chances, predict, program, read_rows,
                    reference, visits, write_rows)

RELEASED = FIXTURES / "v1_model.json"


def test_the_first_error_leads_to_predictions():
    visits()
    message = refusal(data="visits.csv", label="relapse")
    assert "--missing=drop|mean" in message
    advice = shlex.split(re.search("--ignore_columns=.*", message)[0])
    assert advice == ["--ignore_columns=date,note"]
    run(command(data="visits.csv", label="relapse", missing="mean", l2=0.01,
                standardize=True, model="model.json") + advice)
    done = program("predict", model="model.json", data="visits.csv",
                   output="out.csv")
    assert done.stdout.startswith("On 120 labeled rows: mean loss")
    assert len(read_rows("out.csv")) == 120


@pytest.mark.parametrize("missing, standardize", [
    ("mean", True), ("drop", True), ("mean", None)])
def test_the_fit_is_scikit_learns(missing, standardize):
    rows = visits()
    rows[3]["region"] = "NA"
    write_rows("visits.csv", rows)
    weights, intercept, expected = reference(rows, missing, bool(standardize))
    results = solve(**dict(FIT, missing=missing, standardize=standardize),
                    data="visits.csv", test="visits.csv", model="model.json",
                    solution="x")
    model = json.loads(Path("model.json").read_text())
    assert model["coefficients"] == pytest.approx(weights, rel=1e-6, abs=1e-7)
    assert list(np.loadtxt("x")) == [*model["coefficients"].values(),
                                     model["intercept"]]
    assert model["intercept"] == pytest.approx(intercept, rel=1e-6)
    predicted, log = predict(model="model.json", data="visits.csv")
    kept = [(row, out) for row, out in zip(rows, predicted, strict=True)
            if out["prediction"] != "NA"]
    assert_allclose([float(out["probability"]) for _, out in kept], expected,
                    atol=1e-7)
    right = [row["relapse"] == out["prediction"] for row, out in kept]
    assert results["test_accuracy"] == pytest.approx(np.mean(right))
    assert f"mean loss {results['test_loss']:.6g}" in log


def test_the_report_counts_gaps_and_ranks_on_the_penaltys_scale():
    visits()
    report = run(command(**FIT, data="visits.csv")).stdout
    assert re.search(r"filled_values +11\n", report)
    assert re.search(r"Largest .*\n  age +0.0773\d+\n  dose +-790", report)


def test_a_version_1_model_still_predicts():
    assert_allclose(chances(model=RELEASED, data=FIXTURES / "visits.csv"),
                    reference(visits())[2], atol=1e-7)


def test_rows_to_predict_need_only_the_models_columns():
    rows = visits()
    expected = chances(model=RELEASED, data="visits.csv")
    write_rows("bare.csv", rows, ["dose", "region", "age", "smoker"])
    predicted, log = predict(model=RELEASED, data="bare.csv")
    assert [float(row["probability"]) for row in predicted] == expected
    assert "labeled" not in log
    Path("one.csv").write_text("76,no,west,0.0012\n")
    assert chances(model=RELEASED, data="one.csv") == expected[:1]
    write_rows("short.csv", rows, ["dose", "age", "smoker"])
    assert "column 'region' is missing" in program(
        "predict", 1, model=RELEASED, data="short.csv").stderr


def test_rows_without_a_header_may_keep_the_training_layout():
    lines = (FIXTURES / "visits.csv").read_text().splitlines(keepends=True)
    Path("bare.csv").write_text("".join(lines[1:]))
    solve(**dict(FIT, label="last", ignore_columns="1,2,7"), data="bare.csv",
          model="model.json")
    assert_allclose(chances(model="model.json", data="bare.csv"),
                    reference(visits())[2], atol=1e-7)


def test_a_row_without_values_keeps_its_line():
    Path("new.csv").write_text(
        "age,smoker,region,dose\n,,,\n76,no,west,0.0012\n\n,,,\n")
    predicted, _ = predict(model=RELEASED, data="new.csv", missing="drop")
    assert [row["prediction"] for row in predicted] == ["NA", "yes", "NA"]
    Path("rows.csv").write_text("y,a\n2,1\n4,2\n")
    solve(data="rows.csv", loss="squared", missing="mean", model="model.json")
    Path("new.csv").write_text('a\n1\n""\n\n3\n')
    predicted, _ = predict(model="model.json", data="new.csv")
    assert_allclose([float(row["prediction"]) for row in predicted], [2, 3, 6],
                    rtol=1e-5)


def save_doubling_model():
    Path("rows.csv").write_text("y,a\n2,1\n4,2\n")
    solve(data="rows.csv", loss="squared", tolerance=1e-12, model="model.json")


@pytest.mark.parametrize("text, mark, values", [
    ("a\n1,5\n2,5\n", None, [1.5, 2.5]),
    ("a\n1,5\n2,5\n", "comma", [1.5, 2.5]),
    ("# Source: lab\na\n1,5\n2,5\n", None, [1.5, 2.5]),
    ("Report\na\n1.5\n2.5\n", None, [1.5, 2.5]),
    ("1,5\n2,5\n", "comma", [1.5, 2.5]),
    ("a\n1 250,5\n2 000,5\n", None, [1250.5, 2000.5]),
    ("a\n1,250\n2,500\n", "point", [1250, 2500]),
    ('"a"\n"1",5\n"2",7\n', None, [5, 7]),
])
def test_the_numbers_of_one_column_stay_whole(text, mark, values):
    save_doubling_model()
    Path("new.csv").write_text(text)
    rows, _ = predict(model="model.json", data="new.csv", decimal_mark=mark)
    assert_allclose([float(row["prediction"]) / 2 for row in rows], values)


def test_no_row_is_skipped_as_units():
    save_doubling_model()
    Path("new.csv").write_text("a,ward\nn.d.,east\n2.5,west\n")
    assert "new.csv:2: 'n.d.,east' may be units or a row" in program(
        "predict", 1, model="model.json", data="new.csv").stderr


@pytest.mark.parametrize("values, doubted", [
    ([f"{60 + k} kg" for k in range(8)], True),
    (["-", "unknown", "<0.1"] * 4 + [f"0.{k}5" for k in range(8)], True),
    ([f"{k}0-{k}9" for k in range(1, 9)], False),
    (["true", "false", "unknown"], False),
    (["Na", "K"], False),
])
def test_levels_that_are_numbers_at_heart_are_doubted(values, doubted):
    Path("rows.csv").write_text("y,a\n" + "".join(
        f"{label},{value}\n" for label in (0, 1, 1) for value in values))
    warnings = solve(data="rows.csv", l2=0.1, model="model.json")["warnings"]
    assert ("seems to hold numbers" in str(warnings)) == doubted
    model = json.loads(Path("model.json").read_text())
    assert set(model["coefficients"]) == {f"a={value}" for value in values}


@pytest.mark.parametrize("text, expected", [
    ("dark,tall\n", ["no"]),
    ("STEM,CAP\ntall,pale\n", ["yes"]),
    ("pale,\ndark,tall\ndark,short\n", ["NA", "no", "no"]),
    ("pale,short\n" + "dark,tall\n" * 9, ["yes"] + ["no"] * 9),
])
def test_rows_of_text_alone(text, expected):
    Path("rows.csv").write_text("edible,cap,stem\n" + 3 * (
        "yes,pale,tall\nyes,pale,short\nno,dark,tall\nno,dark,short\n"))
    solve(data="rows.csv", l2=0.1, model="model.json")
    Path("new.csv").write_text(text)
    predicted, _ = predict(model="model.json", data="new.csv", missing="drop")
    assert [row["prediction"] for row in predicted] == expected


def test_only_true_labels_are_scored():
    rows = visits()[:3]
    rows[0]["relapse"] = "?"
    write_rows("new.csv", rows)
    assert "On 2 labeled rows" in predict(model=RELEASED, data="new.csv")[1]
    rows[1]["relapse"] = "unknown"
    write_rows("new.csv", rows)
    predicted, log = predict(model=RELEASED, data="new.csv")
    assert len(predicted) == 3 and "'unknown'" in log and "On " not in log


def test_an_unseen_level_is_named():
    rows = visits()[:3]
    rows[1]["region"] = ""
    write_rows("gap.csv", rows)
    rows[1]["region"] = "centre"
    write_rows("new.csv", rows)
    given = dict(model=RELEASED, data="new.csv")
    assert "new.csv:3: column 5 ('region'): 'centre' is none of" in program(
        "predict", 1, missing="error", **given).stderr
    assert "new level 'centre'" in predict(**given)[1]
    assert chances(**given) == chances(model=RELEASED, data="gap.csv")
    assert [row["prediction"] for row in predict(missing="drop", **given)[0]
            ] == ["yes", "NA", "yes"]


def test_labels_stay_text_in_a_spreadsheet():
    Path("rows.csv").write_text('y,a\n=1+1,-1\n"b, ""c""",1\n')
    solve(data="rows.csv", l2=0.1, model="model.json")
    Path("new.csv").write_text("a\n-2\n0.5\n")
    predicted, _ = predict(model="model.json", data="new.csv")
    assert [row["prediction"] for row in predicted] == ["'=1+1", 'b, "c"']


def test_a_regression_on_libsvm_rows():
    Path("rows").write_text("2 1:1\n-3 3:1\n")
    solve(data="rows", loss="squared", tolerance=1e-12, model="model.json")
    Path("new").write_text("1:2 3:1 9:5\n2:1\n")
    predicted, _ = predict(model="model.json", data="new")
    assert [list(row) for row in predicted] == [["prediction"]] * 2
    assert_allclose([float(row["prediction"]) for row in predicted], [1, 0])


@pytest.mark.parametrize("old, new, cause", [
    ('"version": 1', '"version": 2', "version 2 needs a later release"),
    ('"age":', '"years":', "'age' is missing"),
    ('"logistic"', '"probit"', "probit"),
    ('"rows": 120', '"rows": 1', "'count' must be a whole number"),
    ("proxmesh model", "proxmesh columns", "must be 'proxmesh model'"),
    ("]\n}", "", "not JSON"),
])
def test_a_damaged_model_is_refused(old, new, cause):
    Path("model.json").write_text(RELEASED.read_text().replace(old, new))
    log = program("predict", 1, model="model.json", data="unread").stderr
    assert "model.json: " in log and cause in log


def test_outputs_spare_the_inputs():
    visits()
    assert "would overwrite" in refusal(data="visits.csv", model="visits.csv")
    assert "would overwrite" in program(
        "predict", 1, model=RELEASED, data="visits.csv",
        output="visits.csv").stderr
