import csv
import json
import re
import shutil
import subprocess

import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
from markdown_it import MarkdownIt

import distmoea as dm
from distmoea.report.comparison import Comparison, ReportOptions
from distmoea.report.tables import all_tables
from distmoea.store import tracking
from tests.support import cli, need_program, store_study, write_job

HOSTILE = ["<script>alert(1)</script>", "a_b&c $x^ #%{~\\|*é漢", "=1+1"]
JOB = f"""
name: '</title><b>odd'
seeds: 4
population: 12
evaluations: 400
algorithms:
  - {{name: nsga2, label: {json.dumps(HOSTILE[0])}}}
  - {{name: slmo-emt, label: {json.dumps(HOSTILE[1])}, params: {{d1: 0.5}}}}
  - {{name: slmo-emt, label: {json.dumps(HOSTILE[2])}}}
problems:
  - {{name: smop1, n_var: [20, 40], label: '[../../x]'}}
  - {{name: zdt3}}
  - {{name: dtlz2, n_obj: [3, 4]}}
"""


def stored(folder, text, leave_out=0):
    """A study made in this process, which is quicker than starting Ray."""
    return store_study(write_job(folder, text), folder / "out", leave_out)


def tables_of(results, **options):
    tables = all_tables(Comparison(results, ReportOptions(**options)))
    return {table.name: table for table in tables}


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    results = stored(tmp_path_factory.mktemp("report"), JOB)
    return dm.write_report(results.folder, plots=3, effect_size=True).parent


def test_every_kind_of_plot_is_made_and_logged(report):
    names = {path.stem for path in report.glob("plots/*.png")}
    assert names == {path.stem for path in report.glob("plots/*.pdf")}
    kinds = {
        "convergence",
        "front",
        "attainment",
        "sparsity",
        "scaling",
        "sweep",
        "transfer",
        "critical",
    }
    assert {name.partition("-")[0] for name in names} == kinds
    client = tracking.connect(tracking.own_uri(report.parent))
    (run,) = client.search_runs(["1"], "attributes.run_name = 'report'")
    assert "index.html" in [file.path for file in client.list_artifacts(run.info.run_id)]


def test_the_page_in_a_browser(report, page):
    requests, dialogs = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("dialog", dialogs.append)
    page.goto((report / "index.html").as_uri())
    assert page.title() == "</title><b>odd"
    assert page.locator("h2").first.inner_text().startswith("Who won where, of 5 problems")
    assert page.locator("#igd th").all_inner_texts()[3:] == HOSTILE
    assert page.locator("#igd td.best").count() == 5
    page.get_by_text("HV, mean (std)").click()
    assert page.locator("#hv").is_visible()
    assert page.locator("img").first.evaluate("i => i.decode().then(() => i.naturalWidth)") > 500
    assert not dialogs
    assert [url for url in requests if not url.startswith("data:")] == [page.url]


@pytest.mark.parametrize(("name", "label"), [("tables", "tab:igd}"), ("figures", "fig:front-")])
def test_the_latex_compiles(report, name, label):
    command = [need_program("pdflatex"), "-halt-on-error", "-no-shell-escape", f"{name}.tex"]
    done = subprocess.run(command, cwd=report, stdin=subprocess.DEVNULL, capture_output=True)
    assert done.returncode == 0, done.stdout[-2000:]
    assert f"newlabel{{{label}" in (report / f"{name}.aux").read_text()


def test_the_workbook_opens_with_labels_as_text(report, tmp_path):
    assert [cell.value for cell in openpyxl.load_workbook(report / "tables.xlsx")["igd"][1]][
        3:
    ] == HOSTILE
    office = [need_program("soffice"), f"-env:UserInstallation={tmp_path.as_uri()}", "--headless"]
    second_sheet = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,false,false,false,2"
    subprocess.run(
        [*office, "--convert-to", second_sheet, report / "tables.xlsx"], cwd=tmp_path, check=True
    )
    assert list(pd.read_csv(tmp_path / "tables-igd.csv").columns[3:]) == HOSTILE


def test_markdown_and_csv_keep_labels_as_text(report):
    tokens = MarkdownIt().enable("table").parse((report / "tables.md").read_text())
    texts = ["".join(child.content for child in token.children or []) for token in tokens]
    assert set(HOSTILE) <= set(texts)
    assert "html_inline" not in {child.type for token in tokens for child in token.children or []}
    with (report / "tables" / "igd.csv").open(encoding="utf-8-sig") as file:
        assert next(csv.reader(file))[3:] == [*HOSTILE[:2], "'=1+1"]


def test_the_figures_are_those_of_the_runs(report):
    figures = pd.read_csv(report / "statistics.csv").query("indicator == 'igd' and n_var == 30")
    runs = dm.load(report.parent).runs.query("problem == 'zdt3'").groupby("label", sort=False).igd
    np.testing.assert_allclose(figures[["mean", "std"]], runs.agg(["mean", "std"]))
    medians = tables_of(dm.load(report.parent), statistic="median")["igd"].rows[2][3:]
    np.testing.assert_allclose(
        [float(cell.text.split()[0]) for cell in medians], runs.median(), 1e-3
    )


def test_missing_runs_get_no_verdict(tmp_path):
    job = "algorithms: [nsga2, sparseea]\nproblems: [zdt1, zdt2]\nseeds: 6\nevaluations: 900"
    tables = tables_of(stored(tmp_path, job, leave_out=1))
    assert tables["igd"].rows[0][3].text.endswith("? [5 of 6]")
    assert tables["igd"].rows[-1][3].text == "0/1/0"
    assert [row[-1].text for row in tables["winners"].rows] == [
        "no verdict: runs failed or are missing",
        "ahead of all others",
    ]
    assert tables["winners"].caption.endswith(": SparseEA on 1; no winner on 1")
    assert "No test" in tables["igd-ranks"].notes[0]
    page = dm.write_report(tmp_path / "out", plots=2).read_text(encoding="utf-8")
    captions = re.findall("<figcaption>([^<]*Convergence.*?)</figcaption>", page)
    assert ["left out" in caption for caption in captions] == [True, False]


def test_published_values_stand_beside_matching_runs_only(tmp_path):
    job = """
seeds: 1
algorithms: [slmo-emt, {name: slmo-emt, params: {variant: S}}, {name: slmo-emt, params: {d1: 0.3}}]
problems: [{name: [smop1, smop6], n_var: 1000}, {name: smop1, n_var: 1000, permute: true}]
"""
    tables = tables_of(stored(tmp_path, job))
    assert [[row[i].text for i in (0, 3, 5, 6)] for row in tables["igd-published"].rows] == [
        ["SMOP1", "SLMO-EMT", "5.651e-3", "3.535e-3"],
        ["SMOP1", "SLMO-EMT with variant = S", "1.413e-2 ‡", "3.535e-3"],
        ["SMOP6", "SLMO-EMT", "3.521e-3", "3.384e-3"],
    ]
    assert tables["hv-published"].rows[-1][5].text == "8.319e-1 †"


def test_a_mean_beside_a_published_one_tells_of_missing_runs(tmp_path):
    job = "seeds: 2\nalgorithms: [slmo-emt]\nproblems: [{name: smop1, n_var: 1000}]"
    table = tables_of(stored(tmp_path, job, leave_out=1))["igd-published"]
    assert table.rows[0][4].text.endswith(" [1 of 2]")


def test_a_folders_own_code_is_never_run(tmp_path):
    source = "import distmoea as dm, pathlib\npathlib.Path(__file__).with_name('ran').touch()\n"
    (tmp_path / "mine.py").write_text(source + "p = dm.FunctionProblem(abs, [0, 0], [1, 1], 2)")
    results = stored(tmp_path, "algorithms: [nsga2]\nproblems: ['mine.py:p']\nseeds: 1")
    (tmp_path / "ran").unlink()
    shutil.copy(tmp_path / "mine.py", results.folder)
    assert "Report: " in cli("report", ".", cwd=results.folder).stdout
    assert not list(tmp_path.rglob("ran"))


def test_export_and_import_give_the_same_scores(report, tmp_path):
    folder = shutil.copytree(report.parent, tmp_path / "copy")
    ours = dm.load(folder).runs.query("problem == 'zdt3' and label == '=1+1'")
    chosen = ["--label", "=1+1", "--problem", "ZDT3"]
    assert "which of these" in cli("export", folder, "x.csv", *chosen[2:], status=2).stderr
    done = cli("export", folder, tmp_path / "median.npz", *chosen)
    assert f"seed {ours.sort_values('igd').seed.iloc[2]}," in done.stdout
    fronts = [dm.load(folder).solutions(run_id)[1] for run_id in ours.run_id]
    dm.load(folder).export(ours.run_id.iloc[0], tmp_path / "1.csv")
    scipy.io.savemat(tmp_path / "2.mat", {"PopObj": fronts[1]})
    long_form = [[run, *point] for run in (2, 3) for point in fronts[run]]
    pd.DataFrame(long_form, columns=["run", "cost", "risk"]).to_csv(tmp_path / "3.csv", index=False)
    files = [tmp_path / name for name in ("1.csv", "2.mat", "3.csv")]
    dm.import_fronts(folder, files[0], "theirs", problem="zdt3")
    cli("import", folder, *files, "--label", "theirs", "--problem", "zdt3")
    theirs = dm.load(folder).runs.query("label == 'theirs'")
    np.testing.assert_allclose(theirs[["igd", "hv", "spacing"]], ours[["igd", "hv", "spacing"]])
    dm.write_report(folder, plots=1, vector="svg")
    assert re.search(r"ZDT3 \| 2 \| 30 \| [^|]*≈", (folder / "report" / "tables.md").read_text())
    with pytest.raises(dm.InputError, match="belongs to runs made here"):
        dm.import_fronts(folder, files, "=1+1", problem="zdt3")


def test_someone_elses_report_folder_is_left_alone(tmp_path):
    results = stored(tmp_path, "algorithms: [nsga2]\nproblems: [zdt1]\nseeds: 1")
    (results.folder / "report").mkdir()
    with pytest.raises(dm.InputError, match="not one of our reports"):
        dm.write_report(results.folder)
