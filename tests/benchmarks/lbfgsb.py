"""L1-logistic regression by SciPy's L-BFGS-B, on x = u - v with u, v >= 0.

    lbfgsb.py DATA L1 LAYOUT ITERATIONS SOLUTION

As a program, it imports no more than a user's script would.
"""

import sys
from typing import Any, Callable, Optional

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, sparse
from sklearn.datasets import load_svmlight_file

Array = NDArray[np.float64]

LAYOUTS: dict[str, Callable[[Any], Any]] = {
    "SciPy CSR": lambda matrix: matrix,
    "SciPy CSC": lambda matrix: matrix.tocsc(),
    "NumPy by rows": lambda matrix: matrix.toarray(order="C"),
    "NumPy by columns": lambda matrix: matrix.toarray(order="F"),
}


def read(path: str) -> tuple[Any, Array]:
    """A CSR matrix, and labels of +1 and -1."""
    matrix, labels = load_svmlight_file(path)
    # Built anew, it takes 32-bit indices, with which SciPy is faster.
    matrix = sparse.csr_matrix((matrix.data, matrix.indices, matrix.indptr))
    return matrix, np.where(labels == labels.max(), 1.0, -1.0)


def joined(halves: Array) -> Array:
    u, v = np.split(halves, 2)
    return u - v


def objective(halves: Array, matrix: Any, labels: Array, l1: float
              ) -> tuple[float, Array]:
    # One exp and one log a row: logaddexp and expit are slower.
    odds = np.exp(-labels * (matrix @ joined(halves)))
    gradient = matrix.T @ (labels * odds / (1 + odds)) / -labels.size
    return (float(np.log1p(odds).mean() + l1 * halves.sum()),
            np.concatenate([l1 + gradient, l1 - gradient]))


def solve(matrix: Any, labels: Array, l1: float, iterations: int,
          callback: Optional[Callable[[Array], None]] = None) -> Any:
    return optimize.minimize(
        objective, np.zeros(2 * matrix.shape[1]), (matrix, labels, l1),
        method="L-BFGS-B", jac=True, bounds=optimize.Bounds(0, np.inf),
        callback=callback,
        options={"maxcor": 50, "maxiter": iterations, "ftol": 0, "gtol": 0})


def main(data: str, l1: str, layout: str, iterations: str, solution: str
         ) -> None:
    matrix, labels = read(data)
    result = solve(LAYOUTS[layout](matrix), labels, float(l1), int(iterations))
    np.savetxt(solution, joined(result.x))


if __name__ == "__main__":
    main(*sys.argv[1:])
