"""The built-in linear losses."""

import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_allclose

import proxmesh

pytestmark = pytest.mark.usefixtures("linear_plugin")

RANDOM = np.random.default_rng(1)
DATA = RANDOM.integers(-2, 3, (40, 5)).astype(float)
TARGETS = DATA @ [1, 0, -2, 0, 3] + 5 + RANDOM.normal(size=40)
CLASSES = TARGETS > 5


def with_repeated_entries(dense):
    half = scipy.sparse.csr_matrix(dense / 2)
    return scipy.sparse.csr_matrix(
        (half.data.repeat(2), half.indices.repeat(2), 2 * half.indptr))


def write_libsvm(path, data, labels):
    path.write_text("".join(
        f"{y:g} " + " ".join(f"{j + 1}:{a}" for j, a in enumerate(row) if a)
        + "\n" for row, y in zip(data, labels)))
    return path


@pytest.mark.parametrize("form", [
    np.asarray, np.asfortranarray, np.int8, np.ndarray.tolist,
    scipy.sparse.csr_matrix, scipy.sparse.csc_array, scipy.sparse.lil_matrix,
    with_repeated_entries])
def test_least_squares(form):
    result = proxmesh.fit(form(DATA), TARGETS, loss="squared", intercept=True,
                          agents=4, tolerance=1e-7, threads=2)
    expected = np.linalg.lstsq(np.c_[DATA, np.ones(40)], TARGETS, None)[0]
    assert_allclose(result.x, expected, atol=1e-6)


def test_intercept_is_not_penalized():
    with pytest.warns(proxmesh.SolverWarning, match="largest useful"):
        result = proxmesh.fit(DATA, TARGETS, loss="squared", intercept=True,
                              l1=1e3, agents=2)
    assert_allclose(result.x, [0, 0, 0, 0, 0, TARGETS.mean()], atol=1e-6)


def test_files_and_scores(tmp_path):
    path = write_libsvm(tmp_path / "train", DATA, CLASSES)
    x = proxmesh.fit(path, l1=0.05, agents=3).x
    assert_allclose(proxmesh.fit(DATA, CLASSES, l1=0.05, agents=3).x, x)
    model = proxmesh.LinearModel(path)
    assert (model.facts()["format"], model["rows"]) == ("libsvm", 40)
    test = model.read_test(write_libsvm(tmp_path / "test", DATA[:9, :4],
                                        CLASSES[:9]))
    x = np.array([0.3, 1.1, -2.0, 0.07, 5])
    margins = (DATA[:9, :4] @ x[:4]) * (2 * CLASSES[:9] - 1)
    assert test.score(x) == pytest.approx(
        (np.logaddexp(0, -margins).mean(), (margins > 0).mean()))


def test_keep_agents(tmp_path):
    model = proxmesh.LinearModel()
    assert repr(model) == "<proxmesh.LinearModel: no data>"
    model.keep_agents(4, proxmesh.local_agents(4, 1, 2))
    model.set_data(write_libsvm(tmp_path / "train", DATA, CLASSES))
    assert (model["rows"], model["kept_rows"]) == (40, 20)


def test_each_agent_brings_its_own_rows():
    problem = proxmesh.Problem(5, 2)
    for agent, rows in enumerate([slice(7), slice(7, 40)]):
        model = proxmesh.LinearModel(DATA[rows], TARGETS[rows], loss="squared")
        model.attach_agent(problem, agent, total_rows=40)
    assert model.score(np.ones(5)).accuracy is None
    assert_allclose(proxmesh.solve(problem).x,
                    np.linalg.lstsq(DATA, TARGETS, None)[0], atol=1e-5)


@pytest.mark.parametrize("data, labels, options, error, text", [
    (DATA, None, {}, TypeError, "labels"),
    (DATA.T, CLASSES, {}, ValueError, "labels has shape"),
    (DATA[0], CLASSES, {}, ValueError, "data has shape"),
    (scipy.sparse.csr_matrix(1j * DATA), CLASSES, {}, TypeError, "complex"),
    (scipy.sparse.csr_matrix(([1.0], [2**32], [0, 1]), (1, 2**33)), [1], {},
     OverflowError, "indices"),
    ("no such file", None, {}, OSError, "no such file"),
    ("train", CLASSES, {}, TypeError, "its own labels"),
    (DATA, CLASSES, dict(loss="cubic"), ValueError, "logistic"),
    (DATA, CLASSES, dict(methd="next"), ValueError, "'method'")])
def test_misuse(data, labels, options, error, text):
    with pytest.raises(error, match=text):
        proxmesh.fit(data, labels, agents=2, **options)


def test_sites_are_pooled_in_one_call():
    sites = {ward: proxmesh.LinearModel({"ward": [ward] * 2}, [1, 2],
                                        loss="squared", site=True)
             for ward in ("east", "west")}
    pool = proxmesh.LinearModel()
    with pytest.raises(ZeroDivisionError):
        pool.pool_sites(sites, lambda text: 1 / 0)
    with pytest.raises(proxmesh.StateError, match="from a callback"):
        pool.pool_sites(sites, lambda text: sites["east"].set_options(l2=1))
    with pytest.raises(TypeError, match="a site must be a LinearModel"):
        pool.pool_sites({"east": "east.csv"})
    pool.pool_sites(sites, lambda text: [text, None, text])
    assert pool["rows"] == 8
    assert sites["west"]["feature_names"] == "ward=east\nward=west"
    sites["east"].close()
    with pytest.raises(proxmesh.StateError, match="closed"):
        pool.pool_sites(sites)
