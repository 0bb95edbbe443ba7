"""The files that a run has in MLflow."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pyarrow.csv
import pyarrow.parquet as pq

from distmoea.core.objectives import numbered
from distmoea.store.export import inert
from distmoea.store.parts import Catalogue
from distmoea.store.results import objectives_of, read_front
from distmoea.store.tracking.entries import name
from distmoea.store.tracking.picture import front_picture
from distmoea.store.true_fronts import true_front

TRACEBACK = "traceback.txt"


def write_artifacts(folder: Path, runs: Catalogue, row: Mapping[str, Any]) -> None:
    if row["error"]:
        (folder / TRACEBACK).write_text(row["error"], encoding="utf-8")
    for table in ("history", "fronts", "solutions"):
        if (rows := runs.run(table, row["run_id"])) is not None:
            pq.write_table(rows, folder / f"{table}.parquet", use_dictionary=False)
    if (front := runs.run("fronts", row["run_id"])) is not None:
        # The UI has no preview of parquet.
        filled = [key for key in front.column_names[1:] if front[key].null_count < len(front)]
        objectives = objectives_of(row)
        names = dict(zip(numbered("f", row["n_obj"]), map(inert, objectives.names), strict=True))
        shown = front.select(filled).rename_columns([names.get(key, key) for key in filled])
        pyarrow.csv.write_csv(shown, folder / "front.csv")
        F = read_front(runs, row["run_id"], row["n_obj"])
        picture = front_picture(name(row), F, true_front(runs.root, row), objectives.titles)
        (folder / "front.svg").write_text(picture, encoding="utf-8")
