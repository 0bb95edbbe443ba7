import re

import pytest

from distmoea import InputError
from distmoea.study.job import read_study
from tests.support import write_job

FROM_PLATEMO = """\
N: 50
maxFE: 10000
runs: 30
seeds: -1
algorithms:
  - NSGAII
  - sparsea
  - {name: slmo-emt, lable: x, params: {d1: 2, rho: 7}}
  - s-ecso
problems:
  - {name: SMOP1, M: 2, D: 100, theta: 5}
  - {name: SMOP1, D: 200, population: 1.5}
  - {name: [smop9, zdt5]}
  - sparse-kp
"""


def mistakes(job):
    with pytest.raises(InputError) as raised:
        read_study(job)
    return str(raised.value).splitlines()


def test_all_are_reported_at_once_and_none_that_only_follows(tmp_path):
    headline, *lines = mistakes(write_job(tmp_path, FROM_PLATEMO))
    expected = [
        ":1: .*our population",
        ":2: .*our evaluations",
        ":3: .*our seeds",
        ":4: seeds",
        ":7: .*did you mean 'sparseea'",
        ":8: .*did you mean 'label'",
        ":8: .*d1 should",
        ":8: .*rho should",
        ":11: .*our n_obj",
        ":11: .*our n_var",
        ":11: .*theta should",
        ":12: .*our n_var",
        ":12: .*population should",
        ":13: .*smop9",
        ":13: .*zdt5",
        ":14: .*s-ecso cannot handle binary",
    ]
    assert [one for one in expected if not any(re.search(one, line) for line in lines)] == []
    numbers = [int(re.search(r":(\d+): ", line)[1]) for line in lines]
    assert numbers == sorted(numbers)
    assert headline == f"{len(expected)} mistakes:"


def test_a_misspelt_section_hides_nothing():
    lines = mistakes({"algoritms": ["nsga2"], "problems": ["zdt7"]})
    assert len(lines) == 3
    assert "'algorithms'" in lines[1]
    assert "zdt7" in lines[2]


def test_a_wrong_sweep_is_not_walked_to_its_end():
    sweep = {"name": "slmo-emt", "params": {"d1": list(range(2, 30_000))}}
    assert len(mistakes({"algorithms": [sweep], "problems": ["smop1"]})) == 21


@pytest.mark.parametrize("entry", ["smop1-8", "SMOP1-SMOP8", {"name": ["smop1-7", "smop8"]}])
def test_a_range_is_its_problems(entry):
    def ids(problems):
        study = read_study({"algorithms": ["nsga2"], "problems": problems, "seeds": 1})
        return [(run.run_id, run.instance.label) for run in study.runs]

    assert ids([entry]) == ids([f"smop{i}" for i in range(1, 9)])


def test_a_range_must_end_on_a_problem():
    assert "smop9" in mistakes({"algorithms": ["nsga2"], "problems": ["smop1-9"]})[0]
