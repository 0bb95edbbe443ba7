import re

import pandas as pd
import pytest

import distmoea as dm
from distmoea.algorithms import ALGORITHMS
from distmoea.core.errors import plain_name
from distmoea.problems import PROBLEMS
from distmoea.report import sources
from tests.support import store_study, write_job

JOB = """
seeds: [2, 3, 4, 5]
population: 12
evaluations: {per_variable: 20}
algorithms:
  - nsga2
  - {name: nsga2, label: "nsga2[fast]", params: {mutation_index: 5}}
  - {name: sparseea, islands: 2}
  - {name: slmo-emt, label: sweep, params: {d1: [0.1, 0.4]}}
  - {name: probe-emt, params: {trace: false, archive: 4}}
problems:
  - {name: smop1, n_var: 20}
  - {name: smop1, n_var: 30, permute: true}
"""


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper")
    results = store_study(write_job(folder, JOB), folder / "out")
    return dm.write_report(results.folder, against="NSGA-II", plots=1, vector="svg").parent


def test_tables_have_published_names_and_the_store_its_labels(report):
    table = pd.read_csv(report / "tables" / "igd.csv")
    assert list(table.columns[3:]) == [
        "NSGA-II",
        "nsga2[fast]",
        "SparseEA on 2 islands",
        "sweep with d1 = 0.1",
        "sweep with d1 = 0.4",
        "probe-emt with no trace and archive = 4",
    ]
    assert list(table.problem[:2]) == ["SMOP1", "SMOP1 with permute"]
    labels = set(pd.read_csv(report / "statistics.csv").label)
    assert labels == set(dm.load(report.parent).runs.label) > {"nsga2", "sweep[d1=0.1]"}


def test_a_caption_states_runs_budget_and_test(report):
    caption = re.search(r"caption\{(.*)\}", (report / "tables" / "igd.tex").read_text())[1]
    assert "4 runs of 20 D evaluations" in caption
    assert "rank-sum test at 0.05 against NSGA-II" in caption
    assert "SMOP1, M = 2, D = 20; 4 runs of 400 evaluations" in (report / "figures.tex").read_text()


def test_a_figure_has_neither_a_title_nor_our_brackets(report):
    (figure,) = report.glob("plots/convergence*.svg")
    texts = re.findall("<!-- (.*?) -->", figure.read_text())
    assert {"NSGA-II", "sweep with d1 = 0.1"} < set(texts)
    assert not any("smop1" in text.lower() for text in texts)


def test_the_page_ends_with_seeds_and_references(report):
    ending = (report / "index.html").read_text("utf-8").rpartition("<h2")[2]
    assert "2 to 5" in ending
    keys = ["deb2002nsga2", "tian2020sparseea", "liang2025slmoemt"]
    assert re.findall(r"@\w+\{(\w+),", ending) == keys


def test_labels_that_would_read_alike_stay_as_stored():
    runs = pd.DataFrame({"label": ["nsga2", "NSGA-II"], "name": "nsga2", "params": [None, "{}"]})
    assert list(sources.titles(runs, "label", "name", "params").values()) == list(runs.label)


@pytest.mark.parametrize("registry", [ALGORITHMS, PROBLEMS], ids=["algorithms", "problems"])
def test_each_reference_is_the_one_that_list_gives(registry):
    for name in set(registry.names()) - {"probe-emt"}:
        entry, citation = sources.bibtex([name]), registry[name].citation
        assert citation.startswith(re.search(r"author = \{([^,]+)", entry)[1])
        assert re.search(r"year = \{(\d+)", entry)[1] in citation
        assert registry[plain_name(sources.published_name(name))] is registry[name]
