"""Solves the corpus's families in Python, and prints JSON for each run.

  families.py SEED PATTERN      PATTERN picks families, as a shell would files
  families.py SEED --fista      the timed cases, against FISTA
"""

import fnmatch
import json
import sys
import time

import numpy as np

import smooth
import tables
import terms
from case import judge

RUNS = smooth.FAMILIES | tables.FAMILIES | terms.FAMILIES


def draw(family, seed, run):
    return family(np.random.default_rng([seed, run]), run)


def outcomes(family, seed):
    for run in range(RUNS[family]):
        wrong, passes, seconds, remark = judge(draw(family, seed, run))
        yield {"family": family.__name__, "run": run, "wrong": int(wrong),
               "passes": passes, "seconds": seconds, "remark": remark}


def races(seed):
    """Our solve, and FISTA's until it is as low to 1e-10."""
    random = np.random.default_rng(seed)
    for name, problem in [
            ("completion, 20 × 15", terms.completion_of(random, 20, 15)),
            ("completion, 50 × 40", terms.completion_of(random, 50, 40)),
            ("portfolio, 250", terms.portfolio_of(random, 250)),
            ("deblurring, 20,000", terms.deblurring_of(random, 20_000))]:
        start = time.process_time()
        result = problem.case().solve()
        middle = time.process_time()
        for passes, value in problem.by_fista():
            if value <= result.objective + 1e-10 * abs(result.objective):
                break
        yield {"name": name, "status": result.status,
               "passes": result.gradient_evaluations, "their_passes": passes,
               "seconds": middle - start,
               "their_seconds": time.process_time() - middle}


def main(seed, pattern):
    rows = races(seed) if pattern == "--fista" else (
        outcome for family in RUNS if fnmatch.fnmatch(family.__name__, pattern)
        for outcome in outcomes(family, seed))
    for row in rows:
        print(json.dumps(row))


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2])
