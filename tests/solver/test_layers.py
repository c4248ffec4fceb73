"""Each folder of the core includes only those before it."""

import re
from pathlib import Path

SOLVER = Path(__file__).resolve().parents[2] / "solver"
LAYERS = ["base", "prox", "graph", "sparse", "problem", "model", "minimizer",
          "network", "methods", "peer", "driver"]


def folders_used_by(folder):
    return {name for path in (SOLVER / folder).rglob("*") if path.is_file()
            for name in re.findall(r'#include "solver/(\w+)',
                                   path.read_text())}


def test_no_folder_includes_a_later_one():
    for folder in SOLVER.iterdir():
        if any(folder.glob("*.h")):
            allowed = LAYERS[:LAYERS.index(folder.name) + 1]
            assert folders_used_by(folder.name) <= set(allowed), folder.name


def test_the_minimizer_knows_no_network():
    assert not folders_used_by("minimizer") & {"graph", "network"}
