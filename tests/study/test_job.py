import pytest

import distmoea as dm
from distmoea import InputError
from distmoea.study import cost
from distmoea.study.job import read_study
from tests.support import ROOT, write_job

PLAIN = "algorithms: [nsga2]\nproblems: [zdt1]\n"


def ids(path):
    return [run.run_id for run in read_study(path).runs]


def test_sweeps_overrides_and_numbers(tmp_path):
    job = """
seeds: [3, 010]
evaluations: 1e5
algorithms:
  - NSGA-II
  - {name: slmo-emt, label: sweep, params: {d1: [0.1, 4e-1], rho: 1}}
problems:
  - {name: [smop1, SMOP7], n_var: [1_000, 2e3]}
  - {name: smop1, theta: 0.2, population: 50, evaluations: {per_variable: 1.1}}
"""
    runs = [run.describe() for run in read_study(write_job(tmp_path, job)).runs]
    assert len(runs) == 2 * 3 * 5
    assert {run["label"] for run in runs} == {"nsga2", "sweep[d1=0.1]", "sweep[d1=0.4]"}
    assert {run["seed"] for run in runs} == {3, 10}
    rows = {(run["problem_label"], run["n_var"], run["population"], run["budget"]) for run in runs}
    assert rows == {
        *((name, n_var, 100, 100_000) for name in ("smop1", "smop7") for n_var in (1000, 2000)),
        ("smop1[theta=0.2]", 100, 50, 110),
    }


@pytest.mark.parametrize(
    ("job", "message"),
    [
        ("algorithms:\n - nsga2\n - sparsea\nproblems: [zdt1]", r":3: algorithms\[1\].*'sparseea'"),
        (PLAIN + "seed: 3", r":3: seed: unknown key 'seed'; did you mean 'seeds'"),
        ("algoritms: [nsga2]\nproblems: [zdt1]", "did you mean 'algorithms'"),
        (PLAIN + "seeds: many", "seeds should be a valid integer, not 'many'"),
        (PLAIN + "seeds: [1, 1]", "only once"),
        (PLAIN + "population: 1", r":3: population: .* greater than or equal to 2"),
        (PLAIN + "population: yes", "valid integer, not True"),
        (PLAIN + "evaluations: {per_var: 3}", r":3: evaluations.*'per_variable'"),
        (PLAIN + "problems: [zdt2]", ":3: problems: given twice"),
        ("algorithms: [nsga2, NSGA-II]\nproblems: [zdt1]", "duplicate label 'nsga2'"),
        ("algorithms: [nsga2]\nproblems: [zdt1, {name: zdt1, n_var: 30}]", "duplicate problem"),
        (
            "algorithms: [nsga2]\nproblems:\n- name: zdt1\n  nvar: 3",
            r":4: problems\[0\].nvar.*'n_var'",
        ),
        ("algorithms: [nsga2]\nproblems: [{name: zdt1, n_var: []}]", "empty list"),
        (
            "problems: [smop1]\nalgorithms:\n- name: slmo-emt\n  params:\n    d1: 2",
            r":5: algorithms\[0\].params.d1: slmo-emt: d1 should be less than or equal to 1",
        ),
        ("problems: [smop1]\nalgorithms: [{name: slmo-emt, d1: 0.2}]", r"params: \{d1"),
        ("algorithms:\n\t- nsga2", ":2: not valid YAML.*spaces"),
        ("", "needs the keys"),
        ("a: &a [*a]", "not a job file"),
    ],
)
def test_mistakes_are_placed_and_explained(tmp_path, job, message):
    with pytest.raises(InputError, match=message):
        read_study(write_job(tmp_path, job))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings_and_line_ends(tmp_path, encoding):
    path = tmp_path / "job.yaml"
    path.write_bytes(f"name: Größe\n{PLAIN}".replace("\n", "\r\n").encode(encoding))
    assert read_study(path).name == "Größe"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("Моя работа", "cp1251"), ("敖残", "gbk"), ("テスト", "shift_jis"), ("Łódź", "cp1250")],
)
def test_a_code_page_matters_only_outside_comments(tmp_path, text, encoding):
    path = tmp_path / "job.yaml"
    path.write_bytes(f"{PLAIN}name: {text}".encode(encoding))
    with pytest.raises(InputError, match=r"job.yaml:3: .*UTF-8"):
        read_study(path)
    path.write_bytes(f"{PLAIN}name: mine  # {text}".encode(encoding))
    assert (read_study(path).name, read_study(path).warnings) == ("mine", [])


def test_western_text_is_read_with_a_warning(tmp_path):
    path = tmp_path / "job.yaml"
    path.write_bytes(f"{PLAIN}name: Étude à Genève".encode("cp1252"))
    (warning,) = read_study(path).warnings
    assert warning.endswith("gives 'Étude à Genève'; save the file as UTF-8")


def test_quoted_numbers_are_numbers(tmp_path):
    job = """
seeds: ["3", "4"]
population: "50"
evaluations: {per_variable: "20"}
overshoot: "true"
evaluators: "2"
algorithms: [{name: slmo-emt, params: {d1: ["0.1", "4e-1"]}}, {name: nsga2, islands: "2"}]
problems:
  - {name: smop1, label: "007", n_var: "1e2", theta: "0.1", evaluations: "900"}
  - {name: sparse-fs, dataset: sklearn:iris, shuffle: "true", reference_point: ["1", "1.5"]}
"""
    quoted, bare = (
        [run.describe() for run in read_study(write_job(tmp_path, text)).runs]
        for text in (job, job.replace('"', ""))
    )
    assert quoted == bare
    assert quoted[0]["problem_label"] == "007"


def test_quoted_text_stays_text_for_a_users_code(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import distmoea as dm\n"
        "from distmoea.algorithms import ALGORITHMS\n"
        "class Mine(ALGORITHMS['nsga2']):\n"
        "    class Parameters(ALGORITHMS['nsga2'].Parameters):\n"
        "        tag: str = ''\n"
        "        depth: int = 1\n"
        "def make(code):\n"
        "    return dm.get_problem('zdt1', n_var=len(code))\n"
    )
    job = """
algorithms: [{name: mine.py:Mine, params: {tag: "01", depth: "3"}}]
problems: [{name: mine.py:make, code: "0042"}]
"""
    run = read_study(write_job(tmp_path, job)).runs[0]
    assert (run.method.params["tag"], run.method.params["depth"]) == ("01", 3)
    assert run.instance.problem.n_var == 4


def test_the_id_follows_what_decides_the_result(tmp_path):
    def one(algorithm="slmo-emt", problem="smop1", rest="seeds: 1"):
        return ids(
            write_job(tmp_path, f"algorithms: [{algorithm}]\nproblems: [{problem}]\n{rest}")
        )[0]

    assert one() == one("{name: SLMO_EMT, label: mine, params: {d1: 0.25}}")
    assert one() == one(problem="{name: smop1, n_var: 100}", rest="seeds: 1\nevaluations: 1e4")
    changed = [
        one(),
        one("{name: slmo-emt, params: {d1: 0.3}}"),
        one(problem="{name: smop1, theta: 0.2}"),
        one(rest="seeds: [2]"),
        one(rest="seeds: 1\npopulation: 50"),
        one(rest="seeds: 1\nevaluations: 999"),
    ]
    assert len(set(changed)) == len(changed)


def test_two_labels_for_one_method_both_get_runs(tmp_path):
    job = "algorithms: [nsga2, {name: nsga2, label: again}]\nproblems: [zdt1]\nseeds: 2"
    assert len(set(ids(write_job(tmp_path, job)))) == 4


@pytest.mark.parametrize(
    "path", sorted((ROOT / "jobs").glob("**/*.yaml")), ids=lambda path: path.name
)
def test_shipped_jobs_are_valid(path):
    if "../data/" in path.read_text() and not (ROOT / "data").exists():
        pytest.skip("needs the papers' data sets in data/")
    assert read_study(path).runs


def test_every_method_has_a_measured_cost():
    assert set(cost.rates()) == set(dm.algorithm_names()) - {"sgd"}


def test_a_warning_about_many_problems_is_given_once(tmp_path):
    job = "algorithms: [sparseea]\nproblems: [smop1, smop2, smop3, smop4]\nevaluations: 200"
    (warning,) = read_study(write_job(tmp_path, job)).warnings
    assert warning.startswith("smop1 (100) and 3 more: sparseea spends 600 evaluations")
