import json
import sys

import pytest

import distmoea as dm
from distmoea.core.run import Run, Settings
from distmoea.core.site import Site
from distmoea.runtime import checkpoint
from distmoea.study.job import read_study
from tests.support import assert_same_as_in_process, write_job


class Trap:
    """Stands for bytecode that would crash the process that opens it."""

    def __reduce__(self):
        return sys.exit, ("it was opened",)


def saved(**held):
    algorithm = dm.get_algorithm("nsga2")
    run = Run(Site(dm.get_problem("zdt1")), algorithm, Settings(evaluations=500), lambda *_: {})
    vars(run).update(held)
    run.advance(0)
    return checkpoint.save(run)


def from_other(package, whole):
    line, _, state = whole.partition(b"\n")
    header = json.loads(line)
    assert header["versions"][package]
    header["versions"][package] = "0.0"
    return json.dumps(header).encode() + b"\n" + state


@pytest.mark.parametrize("package", ["python", "distmoea", "numpy", "numba", "ray", "sklearn"])
def test_a_checkpoint_from_other_versions_is_not_opened(package):
    from sklearn.svm import SVR

    with pytest.raises(checkpoint.Unusable, match=f"written with {package} 0.0"):
        checkpoint.restore(from_other(package, saved(trap=Trap(), model=SVR())), None)


@pytest.mark.parametrize(
    "damage",
    [lambda b: b[:-9], lambda b: b[:-9] + b"x" * 9, lambda b: b"12\n" + b, lambda b: b"\xff" + b],
)
def test_a_damaged_checkpoint_is_not_opened(damage):
    assert checkpoint.restore(saved(), Site(dm.get_problem("zdt1"))).progress == 0.2
    with pytest.raises(checkpoint.Unusable, match="damaged"):
        checkpoint.restore(damage(saved(trap=Trap())), None)


def test_the_run_says_so_and_starts_afresh(tmp_path, capsys):
    job = write_job(tmp_path, "algorithms: [nsga2]\nproblems: [zdt1]\nseeds: 1")
    file = tmp_path / "out" / "checkpoints" / read_study(job).runs[0].run_id
    file.parent.mkdir(parents=True)
    file.write_bytes(from_other("python", saved(trap=Trap())))
    assert_same_as_in_process(dm.run_study(job, tmp_path / "out"), job)
    assert "its checkpoint was written with python 0.0" in capsys.readouterr().err
