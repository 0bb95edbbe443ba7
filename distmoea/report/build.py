"""Putting the report together."""

import base64
import itertools
import json
import os
import re
import tempfile
import warnings
from collections import defaultdict
from collections.abc import Iterator
from importlib import resources
from pathlib import Path
from typing import Any

import jinja2
import matplotlib
import numpy as np
import pandas as pd

from distmoea.core.errors import InputError, RunWarning
from distmoea.report import formats, sources
from distmoea.report.comparison import Comparison, ReportOptions, Row
from distmoea.report.plots import overviews, style
from distmoea.report.plots.fronts import front_plots
from distmoea.report.plots.histories import history_plots
from distmoea.report.tables import Table, all_tables
from distmoea.store import disk
from distmoea.store.results import Results
from distmoea.store.tracking import Tracker

_PIXELS_AN_INCH = 96


def write_report(folder: str | os.PathLike[str], **options: Any) -> Path:
    """Write tables, plots and a page to `folder`/report, in place of any there. Returns the page.

    `options` are those of `distmoea report`: against, statistic, alpha, holm, effect_size, vector
    and plots.
    """
    return build(compare(folder, ReportOptions.checked("write_report", options)))[0]


def compare(folder: str | os.PathLike[str], options: ReportOptions) -> Comparison:
    """Of the runs whose files are whole throughout, since plots read all of them."""
    return Comparison(Results(Path(folder).expanduser(), _thorough=True), options)


def build(comparison: Comparison) -> tuple[Path, list[Table]]:
    root, tables = comparison.results.folder, all_tables(comparison)
    if os.path.lexists(root / "report") and not (root / "report" / "statistics.csv").exists():
        raise InputError(f"{root / 'report'} is not one of our reports; move it out of the way")
    with tempfile.TemporaryDirectory(prefix=".report-", dir=root) as scratch:
        draft = Path(scratch, "new")
        (draft / "plots").mkdir(parents=True)
        formats.write_all(draft, tables, comparison.tidy())
        pictures, runs = _save_plots(comparison, draft), comparison.finished
        formats.write_figures(draft, [one for group in pictures.values() for one in group])
        bibtex = sources.bibtex([*runs.algorithm.unique(), *runs.problem.unique()])
        (draft / "references.bib").write_text(bibtex, encoding="utf-8")
        page = _page(comparison, tables, pictures, bibtex)
        (draft / "index.html").write_text(page, encoding="utf-8")
        if os.path.lexists(root / "report"):
            disk.move(root / "report", Path(scratch, "old"))
        disk.move(draft, root / "report")
    try:
        Tracker(root).log_report(root / "report")
    except Exception as error:
        warnings.warn(f"the report was not logged to MLflow: {error}", RunWarning, stacklevel=3)
    return root / "report" / "index.html", tables


def _plotted_rows(comparison: Comparison) -> list[Row]:
    """Spread evenly over the table."""
    count = min(comparison.options.plots, len(comparison.rows))
    return [comparison.rows[round(i)] for i in np.linspace(0, len(comparison.rows) - 1, count)]


def _plots(comparison: Comparison) -> Iterator[tuple[str, style.Plot]]:
    rows, most = _plotted_rows(comparison), comparison.options.plots
    for plot in itertools.chain(
        overviews.critical_differences(comparison),
        itertools.islice(overviews.scaling(comparison), most),
        itertools.islice(overviews.sweeps(comparison, rows[:8]), most),
    ):
        yield "Across problems", plot
    for row in rows:
        section = f"{comparison.heading(row)}, N = {row.population}, {row.budget:,} evaluations"
        for plot in itertools.chain(history_plots(comparison, row), front_plots(comparison, row)):
            yield section, plot.of(comparison, [row])


def _save_plots(comparison: Comparison, folder: Path) -> dict[str, list[dict[str, Any]]]:
    sections = defaultdict(list)
    with matplotlib.rc_context(style.SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|constrained_layout not applied")
        for section, plot in _plots(comparison):
            stem = re.sub(r"[^a-z0-9]+", "-", f"{plot.kind} {plot.subject}".lower()).strip("-")[:80]
            names = (f"{stem}-{n}" if n > 1 else stem for n in itertools.count(1))
            name = next(name for name in names if not (folder / f"plots/{name}.png").exists())
            vector = f"plots/{name}.{comparison.options.vector}"
            plot.figure.savefig(folder / f"plots/{name}.png")
            plot.figure.set_layout_engine("none")  # laid out once is enough
            plot.figure.savefig(folder / vector)
            sections[section].append(
                {
                    "caption": plot.caption,
                    "file": vector,
                    "width": round(plot.figure.get_figwidth() * _PIXELS_AN_INCH),
                    "png": base64.b64encode((folder / f"plots/{name}.png").read_bytes()).decode(),
                }
            )
    return sections


def _provenance(runs: pd.DataFrame) -> dict[str, str]:
    """The seeds, and every version and CPU type with which a run was made."""
    seeds = sorted(runs.seed.unique())
    is_range = len(seeds) > 2 and seeds[-1] - seeds[0] == len(seeds) - 1
    versions = defaultdict[str, set[str]](set)
    for text in runs.versions.dropna().unique():
        for name, version in json.loads(text).items():
            versions[name].add(str(version))
    listed = f"{seeds[0]} to {seeds[-1]}" if is_range else ", ".join(map(str, seeds))
    return {"seeds": listed} | {name: ", ".join(sorted(seen)) for name, seen in versions.items()}


def _page(
    comparison: Comparison, tables: list[Table], pictures: dict[str, Any], bibtex: str
) -> str:
    runs, n_rows, n_plotted = (
        comparison.results.runs,
        len(comparison.rows),
        len(_plotted_rows(comparison)),
    )
    failures = runs.error.dropna().map(lambda error: error.strip().rpartition("\n")[2])
    notices = [f"{n} runs failed: {text}" for text, n in failures.value_counts().head(5).items()]
    notices += [f"{n} runs: {text}" for text, n in runs.warnings.value_counts().head(5).items()]
    template = resources.files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    return jinja2.Template(template, autoescape=True).render(
        name=comparison.results._manifest.get("name", ""),
        size=f"{len(comparison.finished):,} finished runs of {len(comparison.labels)} methods "
        f"on {n_rows} problems.",
        warnings=notices,
        tables=tables,
        pictures=pictures,
        provenance=_provenance(comparison.finished),
        bibtex=bibtex,
        plots_note=n_plotted < n_rows
        and f"For {n_plotted} of {n_rows} problems; --plots sets how many.",
    )
