"""Runs on sparse rows, and on several threads."""

import pickle
import tracemalloc

import numpy as np
import pytest
from scipy import sparse

import distmoea as dm
from distmoea.algorithms.sparse.probe_emt import changes
from distmoea.core.run import Run, Settings
from distmoea.core.site import Site
from distmoea.core.sparse import SparseRows, dense
from distmoea.indicators import _Gauge
from distmoea.kernels import threads
from tests.support import assert_same_as_in_process, cli, write_job

METHODS = [name for name in dm.algorithm_names() if not dm.get_algorithm(name).needs]


def smop(n_var, nonzeros=10, name="smop1", **params):
    return dm.get_problem(name, n_var=n_var, theta=(nonzeros - 0.5) / (n_var - 1), **params)


def as_function(problem, **options):
    def function(X):
        assert isinstance(X, sparse.csr_array) == options.get("sparse", False)
        return problem.evaluate(X.toarray() if problem.n_var < 100 and sparse.issparse(X) else X)

    return dm.FunctionProblem(function, problem.lower, problem.upper, problem.n_obj, **options)


@pytest.mark.filterwarnings("ignore::distmoea.RunWarning")
@pytest.mark.parametrize("method", METHODS)
def test_every_method_runs_a_sparse_function_as_it_runs_a_dense_one(method):
    one, other = (
        dm.minimize(as_function(smop(12, 2), sparse=form), method, evaluations=300, population=20)
        for form in (False, True)
    )
    assert np.array_equal(one.X, other.X)
    assert np.array_equal(other.sparse_X.toarray(), one.X)


@pytest.mark.parametrize("name", ["smop1", "smop2", "smop7"])
def test_probe_emt_finds_exactly_the_non_zeros(name):
    result = dm.minimize(smop(4000, name=name, shift=True), evaluations=100_000)
    assert result.indicators["igd"] < 0.0042
    assert (np.abs(result.X[:, 1:11]) > 0.4).all()
    assert np.abs(result.X[:, 11:]).max() < 0.01


def test_its_zeros_are_exact_on_dense_rows_too():
    result = dm.minimize(dm.get_problem("smop1", n_var=500), evaluations=50_000)
    assert np.median(np.count_nonzero(result.X[:, 1:], axis=1)) == 50


@pytest.mark.filterwarnings("ignore::distmoea.RunWarning")
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"kinds": "integer"},
        {"kinds": "binary"},
        {"constraints": lambda X: X.count_nonzero(axis=1) - 5},
        {"lower": [0.5] + [-1] * 2999},
        {"noise": 0.02},
    ],
    ids=lambda options: str(next(iter(options.values()), ""))[:9],
)
def test_probe_emt_reports_what_its_sparse_solutions_give(options):
    options, rng = dict(options), np.random.default_rng(0)
    lower, noise = options.pop("lower", [-1] * 3000), options.pop("noise", 0)
    gains = rng.random(3000) ** 20

    def function(X):
        return np.column_stack([(X * X).sum(axis=1), -(X @ gains)]) + noise * rng.random((1, 2))

    problem = dm.FunctionProblem(function, lower, 1, 2, sparse=True, **options)
    result = dm.minimize(problem, evaluations=12_007, population=30)
    assert result.evaluations == 12_007
    assert pytest.approx(problem.evaluate(result.sparse_X), abs=2 * noise + 1e-12) == result.F
    assert ((problem.lower <= result.X) & (problem.upper >= result.X)).all()
    assert "kinds" not in options or not (result.X % 1).any()
    assert "constraints" not in options or np.count_nonzero(result.X, axis=1).max() == 5
    assert len(np.unique(result.X, axis=0)) == len(result.X) > 5


@pytest.mark.filterwarnings("ignore::distmoea.RunWarning")
@pytest.mark.parametrize("algorithm", ["probe-emt", dm.Islands("probe-emt", count=2), "sparseea"])
@pytest.mark.parametrize("evaluations", [7, 3000])
def test_a_sparse_start_is_never_lost(algorithm, evaluations):
    problem, start = smop(10_500), sparse.lil_array((2, 10_500))
    start[0, 0], start[:, 1:11] = 1, np.pi / 3
    result = dm.minimize(problem, algorithm, evaluations=evaluations, population=10, start=start)
    assert result.F[[0, -1]].tolist() == [[0, 1], [1, 0]]
    assert pytest.approx(problem.evaluate(result.X)) == result.F


def test_a_run_on_sparse_rows_resumes_with_the_same_bits():
    problem = smop(3000, 30, "smop8")
    settings = Settings(evaluations=30_000, population=20)
    run = Run(Site(problem), dm.get_algorithm("probe-emt"), settings, _Gauge(problem))
    while not run.finished:
        run = pickle.loads(pickle.dumps(run))
        run.advance(0.1)
    assert np.array_equal(run.result().X, dm.minimize(problem, **settings.model_dump()).X)


def test_no_dense_matrix_is_made_until_it_is_asked_for():
    dm.minimize(smop(3000), evaluations=20_000)  # compiles
    problem, states = smop(400_000), []
    tracemalloc.start()
    result = dm.minimize(problem, evaluations=20_000, callback=states.append)
    assert result.sparse_X.shape == (len(result.F), 400_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 400_000 * 100 / 2  # half a dense population
    assert isinstance(result.X, np.ndarray)
    assert np.array_equal(states[-1].X, result.X)


def test_windows_that_are_split_hold_the_same_parents(monkeypatch):
    rng = np.random.default_rng(0)
    X = rng.normal(size=(30, 500)) * (rng.random((30, 500)) < 0.05)
    parents, always = rng.integers(30, size=(2, 21)), np.array([3, 499])
    monkeypatch.setattr(changes, "_WINDOW_VALUES", 300)
    windows = list(changes.windows(SparseRows.of(X), parents, always))
    assert len(windows) > 5
    assert sum(window.parents.shape[1] for window in windows) == 21
    for window in windows:
        assert np.isin(always, window.columns).all()
        for own, original in zip(window.parents, parents[:, window.part], strict=True):
            assert np.array_equal(dense(window.rows(window.X[own])), X[original])


@pytest.mark.filterwarnings("ignore::distmoea.RunWarning")
def test_set_up_probes_are_sparse_and_rank_the_variables():
    problem, sizes = smop(10_001), []

    def function(X):
        sizes.append(X.shape[0])
        return problem.evaluate(X)

    own = dm.FunctionProblem(function, problem.lower, problem.upper, 2, sparse=True)
    result = dm.minimize(own, "sparseea", evaluations=50_105, population=10)
    assert len(sizes) < 100
    assert pytest.approx(problem.evaluate(result.X)) == result.F
    assert result.F.sum(axis=1).min() < problem.evaluate(np.zeros(10_001)).sum()


@pytest.mark.filterwarnings("ignore::distmoea.RunWarning")
@pytest.mark.parametrize("method", METHODS)
def test_threads_change_no_bit(method, monkeypatch):
    monkeypatch.setattr(threads, "_VALUES_A_PART", 16)
    problem = dm.get_problem("smop2", n_var=20, permute=True)
    one, three = (
        dm.minimize(problem, method, evaluations=400, population=21, threads=n) for n in (1, 3)
    )
    assert np.array_equal(one.X, three.X)
    assert np.array_equal(one.F, three.F)


@pytest.mark.filterwarnings("ignore::distmoea.RunWarning")
@pytest.mark.parametrize("name", dm.problem_names())
def test_threads_change_no_problems_bits(name, monkeypatch, tmp_path):
    monkeypatch.setattr(threads, "_VALUES_A_PART", 4)
    table = np.random.default_rng(0).uniform(1, 2, (40, 6))
    table[:, -1] = 1 + np.arange(40) % 2
    np.savetxt(tmp_path / "data.csv", table, delimiter=",")
    needs_data = name in ("sparse-nn", "sparse-fs", "sparse-is", "sparse-po")
    problem = dm.get_problem(name, **{"dataset": str(tmp_path / "data.csv")} if needs_data else {})
    one, three = (
        dm.minimize(problem, "nsga2", evaluations=60, population=20, threads=n) for n in (1, 3)
    )
    assert np.array_equal(one.X, three.X)
    assert np.array_equal(one.F, three.F)


@pytest.mark.parametrize("count", [0, 1.5, "two", 10**6])
def test_a_wrong_number_of_threads_is_refused(count):
    with pytest.raises(dm.InputError, match="threads"):
        dm.minimize("zdt1", threads=count)


def test_the_memory_estimate_follows_the_form(tmp_path):
    sizes = {}
    for method in ("probe-emt", "nsga2"):
        job = f"algorithms: [{method}]\nproblems: [{{name: smop1, n_var: 1000000, theta: 0.0001}}]"
        printed = cli("run", write_job(tmp_path, job), "--dry-run").stdout
        sizes[method] = float(printed.partition("needs about ")[2].split()[0])
    assert sizes["probe-emt"] < 1 < 10 < sizes["nsga2"]


@pytest.mark.usefixtures("local_ray")
@pytest.mark.slow
def test_a_study_on_sparse_rows_and_threads_gives_the_same_bits(tmp_path):
    job = write_job(
        tmp_path,
        """
seeds: 1
evaluations: 1500
algorithms: [probe-emt, nsga2]
problems:
  - {name: smop1, n_var: 6000, theta: 0.002, threads: 2}
  - {name: smop7, n_var: 2500, theta: 0.002, evaluators: 2}
""",
    )
    results = dm.run_study(job, tmp_path / "out", quiet=True)
    assert_same_as_in_process(results, job)
    run_id = results.runs.run_id[0]
    X, F = results.solutions(run_id, sparse=True)
    results.export(run_id, tmp_path / "x.npz")
    results.export(run_id, tmp_path / "x.csv")
    assert np.array_equal(np.load(tmp_path / "x.npz")["X"], X.toarray())
    saved = np.loadtxt(tmp_path / "x.csv", delimiter=",", skiprows=1, ndmin=2)
    assert np.array_equal(saved, np.hstack([F, X.toarray()]))
