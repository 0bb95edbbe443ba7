"""`distmoea report`, `export` and `import`."""

from pathlib import Path
from typing import Any

from rich.text import Text

from distmoea.cli.output import plain_warnings, print_table
from distmoea.report.comparison import ReportOptions
from distmoea.report.selection import median_run, select
from distmoea.report.tables import Table
from distmoea.store.layout import ROW_KEY
from distmoea.store.results import load


def show(table: Table) -> None:
    print(f"\n{table.caption}")
    rows = [[Text(cell.text, "bold" if cell.best else "") for cell in row] for row in table.rows]
    print_table(table.header, rows)
    for note in table.notes:
        print(note)


def report_on(folder: Path, options: dict[str, Any], brief: bool) -> None:
    from distmoea.report.build import build, compare

    comparison = compare(folder, ReportOptions.checked("report", options))
    page, tables = build(comparison)
    for table in [] if brief else tables:
        show(table)
    print(f"\nReport: {page}")


def export_run(folder: Path, out: Path, wanted: dict[str, Any]) -> None:
    results = load(folder)
    runs = select(results.runs[results.runs.status == "finished"], wanted, ["label", *ROW_KEY])
    run = median_run(runs)
    results.export(run["run_id"], out)
    print(f"Saved {run['label']} on {run['problem_label']}, seed {run['seed']}, to {out}")


def import_files(folder: Path, files: list[Path], label: str | None, row: dict[str, Any]) -> None:
    from distmoea.report.imports import imported_labels

    with plain_warnings():
        labels = imported_labels(folder, files, label, row)
    counts = load(folder).runs.label.value_counts()
    for one in labels:
        print(f"{counts[one]} runs now have the label {one}")
