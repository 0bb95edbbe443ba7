"""Reading results with pandas alone: the median IGD of each method halfway through its budget.

python -m analysis.with_pandas results/quickstart
"""

import sys
from pathlib import Path

import pandas as pd


def halfway_igd(folder: Path) -> pd.DataFrame:
    runs = pd.read_parquet(
        folder / "runs", columns=["run_id", "label", "problem_label", "n_var", "budget"]
    )
    history = pd.read_parquet(folder / "history").merge(runs, on="run_id")
    halfway = history[history.evaluations <= history.budget / 2].groupby("run_id").tail(1)
    return halfway.pivot_table("igd", ["problem_label", "n_var"], "label", "median")


if __name__ == "__main__":
    print(halfway_igd(Path(sys.argv[1])))
