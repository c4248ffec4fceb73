"""What the program says of its input."""

from pathlib import Path

import pytest

from harness import command, refusal, run, solve


def test_the_report_opens_with_the_data():
    Path("t.csv").write_text("a,state\n1,ill\n2,well\n3,ill\n")
    report = run(command(data="t.csv", label="state", graph="star")).stdout
    title, *lines = report[:report.index("Problem")].splitlines()
    assert title == "Data"
    assert dict(map(str.split, lines)) == {
        "file": "t.csv", "format": "csv", "rows": "3", "features": "1",
        "loss": "logistic", "label_column": "2", "label_name": "state",
        "positive_class": "well", "negative_class": "ill", "network": "star"}


def test_a_test_file_with_another_index_base_is_warned_of():
    Path("zero").write_text("1 0:1 1:2\n0 0:2 1:1\n")
    Path("one").write_text("1 1:1 2:2\n0 1:2 2:1\n")
    assert solve(data="zero", test="one", l2=1)["warnings"] == [
        "one: indices seem to run from 1 to 2, but are read as the training "
        "file's, from 0 to 1"]
    assert solve(data="zero", test="zero", l2=1)["warnings"] == []
    assert solve(data="one", test="one", l2=1)["warnings"] == []


@pytest.mark.parametrize("flag, uses, ignores", [
    ("huber_delta", "huber", "squared"),
    ("positive_class", "logistic", "huber")])
def test_a_flag_that_the_loss_ignores_is_warned_of(train, flag, uses, ignores):
    assert solve(data=train, loss=uses, **{flag: 1})["warnings"] == []
    assert solve(data=train, loss=ignores, **{flag: 1})["warnings"] == [
        f"--{flag} has no effect with --loss={ignores}"]


def test_a_disconnected_graph_file_is_named(train):
    Path("links").write_text("0 a b\n0 c d\n")
    message = refusal(data=train, graph="links")
    assert message.startswith("links: the agents form 2 groups")
    assert "{'a', 'b'}, {'c', 'd'}" in message


def test_the_report_says_how_a_graph_file_was_read(train):
    Path("links").write_text("1 2 0.9\n2 3 0.5\n")
    assert "--graph_columns" in refusal(data=train, graph="links")
    report = run(command(data=train, graph="links",
                         graph_columns="1,2")).stdout
    assert "one round, agents from column 1 and column 2" in report


def test_an_unknown_graph_is_neither_file_nor_generator(train):
    assert ("--graph is 'contacts', but must be a file that exists or one of "
            in refusal(data=train, graph="contacts"))
