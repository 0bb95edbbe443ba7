"""Fronts that other programs saved give their solutions and runs, no more and no fewer."""

import numpy as np
import pandas as pd
import pytest

import distmoea as dm
from distmoea.problems.data.fronts import read_fronts

F1 = np.arange(9) / 8
FRONT = np.column_stack([F1, 1 - F1])
RUNS = [FRONT + 0.25, FRONT[:5] + 0.125, FRONT + 0.5]


def read(folder, text, n_obj=2):
    (folder / "front").write_bytes(text.encode())
    runs, notes = read_fronts(folder / "front", n_obj)
    return [F.tolist() for F in runs], notes


def lines(F, delimiter=","):
    return "".join(delimiter.join(f"{value:g}" for value in row) + "\n" for row in F)


@pytest.mark.parametrize("index", [False, True])
@pytest.mark.parametrize("write", [pd.DataFrame.to_csv, pd.DataFrame.to_excel])
@pytest.mark.parametrize("F", [FRONT, FRONT[1:-1], FRONT + 2, FRONT * 8, FRONT[:, [0, 1, 1]]])
def test_pandas_header_is_no_solution(tmp_path, F, write, index):
    write(pd.DataFrame(F), tmp_path / "front.xlsx", index=index)
    (found,), (note,) = read_fronts(tmp_path / "front.xlsx", F.shape[1])
    assert np.array_equal(found, F)
    assert "header" in note


@pytest.mark.parametrize("delimiter", ", ")
def test_a_first_solution_like_that_header_stays(tmp_path, delimiter):
    runs, notes = read(tmp_path, lines(FRONT, delimiter))
    assert (runs, notes) == ([FRONT.tolist()], ["row 1 is read as a solution"])


def test_an_index_is_no_objective(tmp_path):
    with pytest.raises(dm.InputError, match="has 2 columns of objectives and the problem 3"):
        read(tmp_path, pd.DataFrame(FRONT).to_csv(), n_obj=3)


@pytest.mark.parametrize("delimiter", " \t,")
@pytest.mark.parametrize("gap", ["\n", "\n\n", "#\n", "# run 2\n", "\n# next run\n"])
def test_gaps_separate_runs(tmp_path, gap, delimiter):
    runs, (note,) = read(tmp_path, "".join(gap + lines(F, delimiter) for F in RUNS) + gap)
    assert runs == [F.tolist() for F in RUNS]
    assert "3 runs" in note


@pytest.mark.parametrize(
    "text",
    [
        "f1,f2\n" + lines(RUNS[0][:4]) + "\n" + lines(RUNS[0][4:]),
        lines(RUNS[0], " ").replace("\n", "\r\r\n"),
    ],
)
def test_stray_blank_lines_do_not(tmp_path, text):
    runs, (note,) = read(tmp_path, text)
    assert runs == [RUNS[0].tolist()]
    assert "one run" in note


def test_numpys_commented_header_names_the_columns(tmp_path):
    rows = [[*point, run] for run, F in enumerate(RUNS) for point in F]
    assert read(tmp_path, "# f1 f2 run\n" + lines(rows, " ")) == ([F.tolist() for F in RUNS], [])
