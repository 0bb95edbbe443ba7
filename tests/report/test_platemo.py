import warnings

import matio
import numpy as np
import pytest
import scipy.io
from matio.utils.matclass import MatlabOpaque, MatlabOpaqueArray
from pymoo.indicators.igd import IGD

import distmoea as dm
from tests.support import store_study


def save(folder, name, problem, used, size=100, con=0.0, version="v7"):
    """A file as PlatEMO writes it. Returns its last X and F."""
    rng, result = np.random.default_rng(used), np.empty((2, 2), object)
    for row, count in enumerate((used // 2, used)):
        X = rng.uniform(problem.lower, problem.upper, (size, problem.n_var))
        X = X.round() if problem.space.binary.size else X
        F = problem.evaluate(X)
        fields = [
            {"dec": x[None], "obj": f[None], "con": np.array([[con]])}
            for x, f in zip(X, F, strict=True)
        ]
        members = np.array([[MatlabOpaque(one, "SOLUTION") for one in fields]])
        result[row, 0] = np.array([[float(count)]])
        result[row, 1] = MatlabOpaqueArray(members, "SOLUTION")
    path = folder / name.split("_")[0] / f"{name}.mat"
    path.parent.mkdir(parents=True, exist_ok=True)
    saved = {"result": result, "metric": {"runtime": np.array([[2.5]])}}
    matio.save_to_mat(str(path), saved, version=version)
    return X, F


def imported(*arguments, **options):
    with warnings.catch_warnings(record=True, action="always") as said:
        results = dm.import_fronts(*arguments, **options)
    return results, "\n".join(str(one.message) for one in said)


@pytest.mark.parametrize("version", ["v7", "v7.3"])
def test_a_data_folder_makes_a_results_folder(tmp_path, version):
    data, problem = tmp_path / "Data", dm.get_problem("dtlz2")
    save(data, "MOEAD_DTLZ2_M3_D12_1", problem, 10_010, 91, version=version)
    X, F = save(data, "NSGAII_DTLZ2_M3_D12_7", problem, 10_000, version=version)
    for _ in range(2):
        results, said = imported(tmp_path / "new" / "out", data)
    runs = results.runs.set_index("label")
    assert (len(runs), set(runs.budget), set(runs.population)) == (2, {10_000}, {100})
    run = runs.loc["NSGAII (PlatEMO)"]
    assert (run.seed, run.seconds, run.problem_label) == (7, 2.5, "dtlz2")
    best = [not ((f >= F).all(axis=1) & (f > F).any(axis=1)).any() for f in F]
    assert run.igd == pytest.approx(IGD(problem.reference_front())(F[best]), rel=1e-12)
    assert np.array_equal(results.solutions(run.run_id)[0], X[best])
    assert results.history.query("run_id == @run.run_id").evaluations.tolist() == [5000, 10_000]
    assert not said


def test_runs_join_the_row_of_their_instance_and_budget(tmp_path):
    problems = [{"name": "smop1", "n_var": 20, "theta": [0.1, 0.3]}, "sparse-kp", "sparse-cn"]
    job = {"algorithms": ["nsga2"], "problems": problems, "seeds": 1, "evaluations": 1000}
    store_study(job, tmp_path / "out")
    smop1 = {theta: dm.get_problem("smop1", n_var=20, theta=theta) for theta in (0.1, 0.3, 0.5)}
    for run, (theta, used) in enumerate([(0.1, 1050), (0.3, 1000), (0.5, 1000), (0.1, 2030)]):
        save(tmp_path / "Data", f"A_SMOP1_M2_D20_{run}", smop1[theta], used)
    save(tmp_path / "Data", "A_Sparse_KP_M2_D250_4", dm.get_problem("sparse-kp"), 1000)
    save(tmp_path / "Data", "A_Sparse_CN_M2_D34_5", dm.get_problem("sparse-cn"), 1000)
    results, said = imported(tmp_path / "out", tmp_path / "Data")
    theirs = results.runs.query("algorithm == 'imported'").sort_values("seed")
    assert list(zip(theirs.problem_label, theirs.budget, strict=True)) == [
        ("smop1", 1000),
        ("smop1[theta=0.3]", 1000),
        ("smop1 (PlatEMO)", 1000),
        ("smop1", 2000),
        ("sparse-kp (PlatEMO)", 1000),
        ("sparse-cn", 1000),
    ]
    assert "stands apart" in said
    assert "the data is taken to be that of sparse-cn" in said
    assert dm.write_report(results.folder).exists()


def test_what_cannot_be_imported_is_named_and_the_rest_goes_on(tmp_path):
    data, zdt1 = tmp_path / "Data", dm.get_problem("zdt1")
    for name in ("A_ZDT1_M2_D30_1", "A_ZDT1_M2_D30_2", "A_MaF1_M2_D30_1", "A_ZDT1_M2_D31_1", "A_x"):
        save(data, name, zdt1, 1000, 10)
    save(data, "A_ZDT1_M2_D30_3", zdt1, 1000, 10, con=-1.0)
    cut = data / "A" / "A_ZDT1_M2_D30_2.mat"
    cut.write_bytes(cut.read_bytes()[:900])
    results, said = imported(tmp_path / "out", sorted(data.rglob("*.mat")))
    assert results.runs.seed.tolist() == [1]
    for part in ("D30_2.mat: is damaged", "MaF1 (1)", "D31_1.mat: holds", "A_x.mat", "constraints"):
        assert part in said
    with pytest.raises(dm.InputError, match="nothing was imported"):
        imported(tmp_path / "none", cut)
    assert not (tmp_path / "none").exists()


def test_a_matrix_under_such_a_name_is_still_a_front(tmp_path):
    save(tmp_path, "A_ZDT1_M2_D30_1", dm.get_problem("zdt1"), 1000, 10)
    imported(tmp_path / "out", tmp_path / "A")
    scipy.io.savemat(plain := tmp_path / "B_ZDT1_M2_D30_1.mat", {"F": np.eye(2)})
    assert set(imported(tmp_path / "out", plain, "B")[0].runs.label) == {"A (PlatEMO)", "B"}
    with pytest.raises(dm.InputError, match="--label"):
        imported(tmp_path / "out", plain)
