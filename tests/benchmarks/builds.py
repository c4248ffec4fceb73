"""The whole process, against another build of proxmesh."""

import json
import time
from pathlib import Path
from typing import Any, Iterator

import numpy as np
from scipy import sparse
from sklearn.datasets import dump_svmlight_file

import problems
from bench import Bench, Command, output
from report import Table, duration


def find_program(path: Path) -> Path:
    """The command line itself, or that of a build folder or installation."""
    program = path / "bin/proxmesh" if path.is_dir() else path
    if not program.is_file():
        raise ValueError(f"there is no program {program}")
    return program.resolve()


def generated(bench: Bench, rows: problems.Rows) -> list[str]:
    matrix, labels = rows
    if sparse.issparse(matrix):
        path = bench.scratch / "generated.libsvm"
        dump_svmlight_file(matrix, labels, str(path), zero_based=False)
    else:
        path = bench.scratch / "generated.csv"
        header = ["label", *(f"x{j}" for j in range(matrix.shape[1]))]
        np.savetxt(path, np.column_stack([labels, matrix]), "%.6g", ",",
                   header=",".join(header), comments="")
    # A twentieth of the weight that makes the solution zero.
    l1 = np.abs(matrix.T @ labels).max() / (2 * labels.size) / 20
    return [f"--data={path}", "--loss=logistic", f"--l1={l1}"]


def cases(bench: Bench) -> Iterator[tuple[str, list[str]]]:
    """A case's file lasts until the next case."""
    for name in problems.PUBLIC:
        for loss, flags in problems.LOSS_FLAGS.items():
            yield (f"{name}, {loss}",
                   [f"--data={bench.data_file(name)}", *flags])
    yield ("text, 20,000 × 50,000",
           generated(bench, problems.text(20_000, 50_000, 80)))
    for rows, columns in (10_000, 250), (4000, 1000), (400, 5000):
        yield (f"dense, {rows:,} × {columns:,}",
               generated(bench, problems.dense(rows, columns)))


def take_turns(commands: list[Command], budget: float = 4
               ) -> list[tuple[float, dict[str, Any]]]:
    """Each one's best time and its report. Turns share any drift of speed."""
    best = [(np.inf, "")] * len(commands)
    end = time.perf_counter() + budget
    turns = 0
    while turns < 3 or time.perf_counter() < end:
        for i, command in enumerate(commands):
            start = time.perf_counter()
            report = output(command)
            best[i] = min(best[i], (time.perf_counter() - start, report))
        turns += 1
    return [(seconds, json.loads(report)) for seconds, report in best]


def compare(bench: Bench, other: Path) -> Table:
    table = Table("data", "this build", "passes", "the other", "passes",
                  "ratio", "target", "objective, less the other's")
    graph = bench.shared("../graphs/ten_agents.txt")
    for name, flags in cases(bench):
        (ours, our), (theirs, their) = take_turns([
            [program, "solve", "--json", "--threads=1", f"--graph={graph}",
             *flags] for program in (bench.program("proxmesh"), other)])
        table.add(name, duration(ours), our["gradient_evaluations"],
                  duration(theirs), their["gradient_evaluations"],
                  *table.judge(ours / theirs, most=1.1),
                  f"{our['objective'] - their['objective']:.0e}")
    return table
