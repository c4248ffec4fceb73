"""The data, and the one formula that judges every solver's answer."""

import functools
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse, special

import lbfgsb
from bench import Bench

Array = NDArray[np.float64]
# A SciPy or NumPy matrix, and labels of +1 and -1.
Rows = tuple[Any, Array]

PUBLIC = ("a9a", "covtype")
L1 = L2 = 5e-4
LOSS_FLAGS = {"logistic": ["--loss=logistic", f"--l1={L1}"],
              "sigmoid": ["--loss=sigmoid", f"--l1={L1}", f"--l2={L2}"]}


@functools.cache
def public(bench: Bench, name: str) -> Rows:
    return lbfgsb.read(str(bench.data_file(name)))


def _labeled(matrix: Any, random: np.random.Generator) -> Rows:
    margins = matrix @ random.normal(size=matrix.shape[1])
    noise = margins.std() * random.normal(size=margins.size)
    return matrix, np.sign(margins + noise)


def text(rows: int, words: int, length: int) -> Rows:
    """Documents of log-normal length, with words drawn by Zipf's law."""
    random = np.random.default_rng(1)
    lengths = np.ceil(length * random.lognormal(-0.4, 0.9, rows)).astype(int)
    starts = np.concatenate([[0], lengths.cumsum()])
    ranks = 10 * (words / 10) ** random.random(starts[-1]) - 10
    columns = random.permutation(words)[ranks.astype(int)]
    values = random.random(starts[-1]) / np.sqrt(np.repeat(lengths, lengths))
    matrix = sparse.csr_matrix((values, columns, starts), (rows, words))
    matrix.sum_duplicates()
    return _labeled(matrix, random)


def dense(rows: int, columns: int) -> Rows:
    random = np.random.default_rng(1)
    return _labeled(random.normal(size=(rows, columns)), random)


def accuracy(rows: Rows, x: Array) -> tuple[float, float]:
    """The objective and stationarity of L1-logistic regression at x."""
    matrix, labels = rows
    margins = labels * (matrix @ x)
    objective = np.logaddexp(0, -margins).mean() + L1 * np.abs(x).sum()
    moved = x + matrix.T @ (labels * special.expit(-margins)) / labels.size
    prox = np.sign(moved) * np.maximum(np.abs(moved) - L1, 0)
    return float(objective), float(np.abs(x - prox).max())
