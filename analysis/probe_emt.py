"""The tables of docs/methods/probe-emt.md, from the jobs in jobs/probe-emt.

python -m analysis.probe_emt [smop] [applications] [ablation] [dense]
"""

import argparse
from pathlib import Path

import pandas as pd

import distmoea as dm
from analysis.markdown import print_header, print_row
from distmoea.report import published

JOBS = Path(__file__).parent.parent / "jobs" / "probe-emt"


def runs_of(*jobs: str) -> pd.DataFrame:
    """The jobs of one table share a name, and so a folder."""
    return [dm.run_study(JOBS / f"{job}.yaml") for job in jobs][-1].runs


def smop() -> None:
    runs = runs_of("smop", "smop-large")
    runs["twisted"] = runs.problem != runs.problem_label
    ours = (runs.groupby(["problem", "n_obj", "n_var", "twisted"]).igd.median() * 1000).to_dict()
    cells = published.cells().query("indicator == 'igd' and status != 'impossible'")
    best = (cells.groupby(["problem", "n_obj", "n_var"])["mean"].min() * 1000).to_dict()
    olsf = (
        cells.query("algorithm == 'moea-olsf' and n_var == 300").set_index("problem")["mean"] * 1000
    ).to_dict()
    sizes = (1000, 2000, 5000, 10_000)
    print_header(
        "problem", "floor", *(f"D = {size:,}" for size in sizes), "permuted and shifted", "M = 3"
    )
    for problem in sorted(runs.problem.unique()):
        print_row(
            problem,
            f"{published.limit('igd', problem, 2, 100) * 1000:.2f}",
            *(f"{ours[problem, 2, n, False]:.2f} ({best[problem, 2, n]:.2f})" for n in sizes),
            f"{ours[problem, 2, 1000, True]:.2f}",
            f"{ours[problem, 3, 300, False]:.1f} ({olsf[problem]:.1f})",
        )
    worst = runs.query("problem == 'smop3' and n_obj == 2").igd.max() * 1000
    print(f"\nThe worst run on smop3 with two objectives has {worst:.2f}.")


def applications() -> None:
    medians = runs_of("applications", "features").pivot_table(
        "hv", "problem_label", "label", "median"
    )
    ranks, rivals = medians.rank(axis=1, ascending=False), medians.drop(columns="probe-emt")
    print_header("problem", "probe-emt", "its rank", "best other")
    for problem in rivals.index:
        row = rivals.T[problem]
        place = f"{ranks['probe-emt'][problem]:g} of {row.count() + 1}"
        print_row(
            problem,
            f"{medians['probe-emt'][problem]:.5f}",
            place,
            f"{row.max():.5f} ({row.idxmax()})",
        )
    leaders = ranks.mean().sort_values().head(4).items()
    print(f"\nThe best mean ranks: {', '.join(f'{label} {rank:.2f}' for label, rank in leaders)}.")


def medians_by_label(job: str) -> None:
    runs = runs_of(job)
    scores = runs.assign(score=runs.igd.fillna(runs.hv))
    table = scores.pivot_table("score", "label", "problem_label", "median", sort=False)
    print_header("", *table.columns)
    for label, row in table.iterrows():
        print_row(label, *(f"{value:.3g}" for value in row))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", default=["smop", "applications", "ablation", "dense"])
    for table in parser.parse_args().tables:
        if table in ("ablation", "dense"):
            medians_by_label(table)
        else:
            {"smop": smop, "applications": applications}[table]()


if __name__ == "__main__":
    main()
