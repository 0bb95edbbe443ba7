"""The results table of a method's page: our medians beside the means that its paper publishes.

python -m analysis.methods NAME      (runs jobs/methods/NAME.yaml, as far as it has not been)
"""

import argparse
from pathlib import Path

import distmoea as dm
from analysis.markdown import print_header, print_row
from distmoea.report import published
from distmoea.store.layout import ROW_KEY

JOBS = Path(__file__).parent.parent / "jobs" / "methods"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", choices=sorted(path.stem for path in JOBS.glob("*.yaml")))
    parser.add_argument("--out", type=Path)
    arguments = parser.parse_args()
    runs = dm.run_study(JOBS / f"{arguments.name}.yaml", arguments.out).runs
    indicator = "igd" if runs.igd.notna().any() else "hv"
    paper = "slmo-emt" if arguments.name == "networks" else arguments.name
    cells = published.beside(runs)
    cells = cells[(cells.paper == paper) & (cells.indicator == indicator)]
    cells = cells.sort_values("table")  # a comparison comes before its ablations
    theirs = cells.groupby([*ROW_KEY, "label"])["mean"].first().to_dict()
    labels = list(runs.label.unique())
    print_header("problem", "M", "D", *labels)
    for key, group in runs.groupby(list(ROW_KEY), sort=False):
        ours = group.groupby("label")[indicator].median()
        form = ".2e" if indicator == "igd" else ".4f"
        figures = [
            f"{ours[label]:{form}}"
            + (f" ({mean:{form}})" if (mean := theirs.get((*key, label))) else "")
            for label in labels
        ]
        print_row(*key[:3], *figures)


if __name__ == "__main__":
    main()
