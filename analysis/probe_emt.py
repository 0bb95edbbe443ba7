"""The tables of docs/methods/probe-emt.md, from the jobs in jobs/probe-emt.

python -m analysis.probe_emt [--workers N] [TABLE ...]
"""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from analysis import finals
from analysis.markdown import print_header, print_row
from distmoea.report import published

JOBS = Path(__file__).parent.parent / "jobs" / "probe-emt"
INSTANCE = ["problem", "n_obj", "n_var"]
# The functions of which another size or instance was tuned on.
TUNED = [f"lsmop{i}" for i in (2, 3, 5, 6)] + [f"uf{i}" for i in (1, 4, 6, 8)]
TUNED += [f"wfg{i}" for i in (1, 2, 4, 9)]

Runs = Callable[[str], pd.DataFrame]


def beside_published(runs: pd.DataFrame) -> pd.DataFrame:
    cells = published.cells().query("indicator == 'igd' and status != 'impossible'")
    cells = cells[cells.budget <= np.maximum(100 * cells.n_var, 100_000)]
    best = cells.groupby(INSTANCE)["mean"].min().rename("best")
    return runs.groupby(INSTANCE).igd.median().to_frame().join(best).reset_index()


def lsmop(runs_of: Runs) -> None:
    runs = runs_of("lsmop")
    is_moved = runs.problem != runs.problem_label
    plain, moved = beside_published(runs[~is_moved]), beside_published(runs[is_moved])
    print_header("M", "D", *plain.problem.unique())
    for sizes, rows in plain.groupby(["n_obj", "n_var"]):
        pairs = zip(rows.igd, rows.best, strict=True)
        print_row(*sizes, *(f"{'**' * (a < b)}{a:.3g}{'**' * (a < b)} ({b:.3g})" for a, b in pairs))
    for n_obj, rows in moved.groupby("n_obj"):
        print_row(n_obj, "1000, moved", *(f"{igd:.3g}" for igd in rows.igd))
    wins, is_new = plain.igd < plain.best, ~plain.problem.isin(TUNED)
    print(f"\nBelow the best published: {wins.sum()} of {len(wins)};", end=" ")
    print(f"{wins[is_new].sum()} of {is_new.sum()} on functions that were not tuned on.")
    print(f"Geometric mean when moved: {np.exp(np.log(moved.igd).mean()):.3f}")


def smop(runs_of: Runs, job: str = "smop") -> None:
    table = beside_published(runs_of(job))
    print_header("D", *table.problem.unique())
    print_row(
        "floor", *(f"{1e3 * published.limit('igd', p, 2, 100):.2f}" for p in table.problem.unique())
    )
    for n_var, rows in table.groupby("n_var"):
        pairs = zip(1e3 * rows.igd, 1e3 * rows.best, strict=True)
        print_row(n_var, *(f"{ours:.2f} ({best:.2f})" for ours, best in pairs))


def ranks_by_hv(runs: pd.DataFrame) -> pd.DataFrame:
    medians = runs.pivot_table("hv", ["problem_label", "n_var"], "label", "median", sort=False)
    return medians.round(9).rank(axis=1, ascending=False)


def outside(runs_of: Runs) -> None:
    ranks = ranks_by_hv(runs_of("outside"))
    names = ranks.index.get_level_values(0)
    groups = {suite: names.str.startswith(suite) for suite in ("bbob", "uf", "wfg")}
    groups |= {
        f"{suite}, not tuned on": groups[suite] & ~names.isin(TUNED) for suite in ("uf", "wfg")
    }
    print_header("suite", "instances", *ranks.columns)
    for suite, rows in groups.items():
        print_row(suite, rows.sum(), *(f"{rank:.2f}" for rank in ranks[rows].mean()))
    print(f"\nBelow second place:\n{ranks['probe-emt'][ranks['probe-emt'] > 2].to_string()}")


def applications(runs_of: Runs) -> None:
    runs = runs_of("applications")
    medians, ranks = runs.pivot_table("hv", "problem", "label", "median"), ranks_by_hv(runs)
    places = dict(zip(runs.problem.unique(), ranks["probe-emt"], strict=True))
    print_header("problem", "probe-emt", "its rank", "best other")
    for problem, row in medians.iterrows():
        others = row.drop("probe-emt")
        best = f"{others.max():.5f} ({others.idxmax()})"
        print_row(problem, f"{row['probe-emt']:.5f}", f"{places[problem]:g}", best)
    leaders = ranks.mean().sort_values().head(6).items()
    print(f"\nThe best mean ranks: {', '.join(f'{label} {rank:.2f}' for label, rank in leaders)}.")


def medians_by_label(runs_of: Runs, job: str) -> None:
    runs = runs_of(job)
    scores = runs.assign(score=runs.igd.fillna(runs.hv))
    table = scores.pivot_table("score", "label", "problem_label", "median", sort=False)
    print_header("", *table.columns)
    for label, row in table.iterrows():
        print_row(label, *(f"{value:.3g}" for value in row))


TABLES: dict[str, Callable[[Runs], None]] = {
    "lsmop": lsmop,
    "outside": outside,
    "smop": smop,
    "smop-large": partial(smop, job="smop-large"),
    "noise": partial(medians_by_label, job="noise"),
    "applications": applications,
    "ablation": partial(medians_by_label, job="ablation"),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int)
    parser.add_argument("tables", nargs="*", default=list(TABLES))
    arguments = parser.parse_args()
    for table in arguments.tables:
        TABLES[table](lambda job: finals.scored(JOBS / f"{job}.yaml", arguments.workers))


if __name__ == "__main__":
    main()
