"""A small table with text, gaps, dates and notes, and scikit-learn's fit."""

import csv
import shutil
from pathlib import Path

import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.preprocessing import StandardScaler

from harness import PROGRAM, flags, run

FIXTURES = Path(__file__).parent / "fixtures"
L2 = 0.01
FIT = dict(label="relapse", ignore_columns="visit,date,note", intercept=True,
           l2=L2, standardize=True, missing="mean", tolerance=1e-9)


def visits():
    shutil.copy(FIXTURES / "visits.csv", "visits.csv")
    return read_rows("visits.csv")


def read_rows(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def write_rows(path, rows, columns=None, **dialect):
    with open(path, "w", newline="") as file:
        writer = csv.DictWriter(file, columns or list(rows[0]),
                                extrasaction="ignore", **dialect)
        writer.writeheader()
        writer.writerows(rows)


def write_sites(rows):
    """Unequal: site 1 lacks a level and a class, and turns its columns."""
    second = [row for row in rows[:70]
              if row["region"] != "east" and row["relapse"] == "no"]
    rest = [row for row in rows if row not in second]
    write_rows("site0.csv", rest[:60])
    write_rows("site1.csv", second, list(rows[0])[::-1], delimiter=";")
    write_rows("site2.csv", rest[60:])


def encode(rows):
    """Features by name, with NaN for what is missing."""
    features = {}
    for name in ("age", "smoker", "region", "dose"):
        values = [row[name] for row in rows]
        gaps = np.isin(values, ["", "NA"])
        if name in ("age", "dose"):
            features[name] = np.where(gaps, "nan", values).astype(float)
            continue
        for level in sorted(set(values) - {"", "NA"}):
            features[f"{name}={level}"] = np.where(
                gaps, np.nan, np.array(values) == level)
    return features


def reference(rows, missing="mean", standardize=True):
    """Coefficients by name, the intercept, and the kept rows' chances."""
    features = encode(rows)
    matrix = np.column_stack(list(features.values()))
    labels = np.array([row["relapse"] for row in rows])
    if missing == "drop":
        kept = ~np.isnan(matrix).any(axis=1)
        matrix, labels = matrix[kept], labels[kept]
    matrix = np.where(np.isnan(matrix), np.nanmean(matrix, axis=0), matrix)
    scaler = StandardScaler(with_std=standardize).fit(matrix)
    fit = LogisticRegression(C=1 / (2 * L2 * len(labels)), tol=1e-13,
                             solver="newton-cholesky")
    fit.fit(scaler.transform(matrix), labels)
    weights = fit.coef_[0] / (scaler.scale_ if standardize else 1)
    return (dict(zip(features, weights)),
            fit.intercept_[0] - weights @ scaler.mean_,
            fit.predict_proba(scaler.transform(matrix))[:, 1])


def program(name, expect=0, **values):
    return run([PROGRAM, name, *flags(**values)], expect)


def predict(**values):
    done = program("predict", **values)
    return list(csv.DictReader(done.stdout.splitlines())), done.stderr


def chances(**values):
    return [float(row["probability"]) for row in predict(**values)[0]]
