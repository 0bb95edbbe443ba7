"""The job keys that ask something of the machines."""

import pytest

import distmoea as dm
from distmoea.runtime.shape import Shape, shortfall
from distmoea.study.job import read_study
from tests.support import write_job

GB = 2**30
FACTORIES = """
import distmoea as dm

def plain(n=2):
    return dm.FunctionProblem(lambda X: X[:, :2], [0] * n, [1] * n, 2)

def named(timeout):
    return plain(timeout)

def open_ended(**given):
    return plain(given["timeout"])
"""


def study(folder, problems, keys=""):
    (folder / "mine.py").write_text(FACTORIES)
    return read_study(
        write_job(folder, f"algorithms: [nsga2]\nseeds: 1\nproblems: [{problems}]\n{keys}")
    )


def test_an_entry_overrides_the_job_and_ids_stay(tmp_path):
    entry = "{name: zdt2, timeout: '0.5', resources: {GPU: 1, memory: 500 MB, Licence: 2}}"
    keys = "timeout: 60\nresources: {cpus: 4, memory: 8}"
    first, second = runs = study(tmp_path, f"zdt1, {entry}", keys).runs
    assert (first.needs.timeout, dict(first.needs.resources)) == (60, {"CPU": 4, "memory": 8 * GB})
    assert second.needs.timeout == 0.5
    assert dict(second.needs.resources) == {"GPU": 1, "memory": 500 * 2**20, "Licence": 2}
    assert [run.run_id for run in runs] == [r.run_id for r in study(tmp_path, "zdt1, zdt2").runs]


@pytest.mark.parametrize(
    ("key", "words"),
    [
        ("timeout: 0", "greater than 0"),
        ("timeout: 5 min", "valid number"),
        ("resources: 2", "should be like"),
        ("resources: {gpus: 1.5}", "whole number"),
        ("resources: {licence: -1}", "whole number"),
        ("resources: {cpu: 1, cpus: 2}", "once"),
        ("resources: {memory: 8000000000}", "with its unit"),
        ("evaluators: {count: 2, resources: {memory: lots}}", "with its unit"),
    ],
)
def test_mistakes_are_named_with_their_line(tmp_path, key, words):
    with pytest.raises(dm.InputError, match=f"job.yaml:4.*{words}"):
        study(tmp_path, "zdt1", key)
    with pytest.raises(dm.InputError, match=f"job.yaml:3.*{words}"):
        study(tmp_path, f"{{name: zdt1, {key}}}")


@pytest.mark.parametrize("factory", ["named", "open_ended"])
def test_a_factory_keeps_a_parameter_of_the_same_name(tmp_path, factory):
    released = study(tmp_path, f"{{name: 'mine.py:{factory}', timeout: [5, 6]}}")
    assert [(r.instance.problem.n_var, r.needs.timeout) for r in released.runs] == [
        (5, None),
        (6, None),
    ]
    assert "is passed to that function" in released.warnings[0]
    (run,) = study(
        tmp_path, f"{{name: 'mine.py:{factory}', timeout: 9, params: {{timeout: 5}}}}"
    ).runs
    assert (run.run_id, run.needs.timeout) == (released.runs[0].run_id, 9)
    assert study(tmp_path, "{name: 'mine.py:plain', timeout: 9}").runs[0].needs.timeout == 9


def test_a_pool_reserves_for_the_run_once_and_for_each_actor(tmp_path):
    keys = "resources: {disk: 1}\nevaluators: {count: 2, resources: {licence: 1}}"
    shape = Shape.of(study(tmp_path, "zdt1", keys).runs[0], spread=True)
    nodes = [{"CPU": 8, "memory": GB, "disk": 1, "licence": 2}]
    each = {"CPU": 1, "memory": GB / 4, "licence": 1}
    assert shape.bundles(nodes) == [each, each, {"disk": 1, "memory": GB / 4}]
    nodes[0]["licence"] = 1
    assert shortfall(shape.bundles(nodes), nodes) == (
        "a run needs 2 x 1 CPU and 1 licence, but there is room for 1 "
        "(8 CPU and 1 licence on 1 node)"
    )


def test_stated_memory_is_never_cut_to_fit(tmp_path):
    shape = Shape.of(study(tmp_path, "zdt1", "resources: {memory: 2GB}").runs[0], spread=False)
    nodes = [{"CPU": 8, "memory": GB}] * 2
    assert "1 x 1 CPU and 2 GB of memory" in shortfall(shape.bundles(nodes), nodes)


def test_threads_reserve_cpus_and_keep_the_run_id():
    plain, threaded, roomy = (
        read_study({"algorithms": ["nsga2"], "problems": ["zdt1"], "seeds": 1} | keys).runs[0]
        for keys in ({}, {"threads": 4}, {"threads": 4, "resources": {"cpus": 6}})
    )
    assert plain.run_id == threaded.run_id
    assert [dict(run.needs.reserved) for run in (plain, threaded, roomy)] == [
        {},
        {"CPU": 4},
        {"CPU": 6},
    ]
