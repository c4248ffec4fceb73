"""The first runs of each family end rightly."""

import pytest

from case import judge
from families import RUNS, draw


@pytest.mark.parametrize("family", RUNS, ids=lambda family: family.__name__)
def test_family(family):
    for run in range(min(RUNS[family], 6)):
        wrong, _, _, remark = judge(draw(family, 0, run), seconds=0)
        assert not wrong, (run, remark)
