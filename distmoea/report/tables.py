"""The report's tables, in a form that every output format can write."""

import math
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from distmoea.algorithms import ALGORITHMS
from distmoea.report import published
from distmoea.report.comparison import TITLES, Comparison, Row, Score, judge, sign
from distmoea.report.sources import published_name
from distmoea.report.statistics import LEAST_PROBLEMS
from distmoea.store.layout import ROW_KEY
from distmoea.study.spec import UNREPEATABLE

MARKS = {"better": "+", "worse": "-", "same": "≈", "?": "?", "": ""}
_DIRECTIONS = {1: "lower is better", -1: "higher is better", 0: "neither direction is better"}
_LACKING = "[k of n]: the other runs failed, are missing, or have no value."
_FLAGS = {"ok": "", "impossible": " †", "constant multiple": " ‡"}


@dataclass(frozen=True)
class Cell:
    text: str
    best: bool = False


@dataclass(frozen=True)
class Table:
    name: str
    caption: str
    header: list[str]
    rows: list[list[Cell]]
    notes: list[str] = field(default_factory=list)


def all_tables(comparison: Comparison) -> list[Table]:
    tables = [winners_table(comparison)]
    for indicator in comparison.indicators:
        tables.append(indicator_table(comparison, indicator))
        if indicator in ("igd", "hv"):
            tables += filter(None, [ranks_table(comparison, indicator)])
        tables += filter(None, [published_table(comparison, indicator)])
    return tables


def winners_table(comparison: Comparison) -> Table:
    names, rows, wins = _Names(comparison), [], Counter[str]()
    for row, indicator in comparison.main_indicator.items():
        scores = comparison.scores(indicator)[row]
        outcome = _outcome(comparison, scores, indicator)
        wins.update(filter(None, [outcome.winner]))
        best = [label for label, score in scores.items() if score.best]
        value = f"{TITLES[indicator]} {_number(scores[best[0]].centre)}" if best else ""
        if best and best != [outcome.winner]:
            value += f" ({comparison.title(*best)})"
        winner = Cell(comparison.title(outcome.winner), True) if outcome.winner else Cell("nobody")
        rows.append([*names.of(row), winner, Cell(value), Cell(outcome.reason)])
    tally = [f"{comparison.title(label)} on {count}" for label, count in wins.most_common()]
    if undecided := len(rows) - wins.total():
        tally.append(f"no winner on {undecided}")
    caption = f"Who won where, of {len(rows)} problems: {'; '.join(tally)}"
    header = [*names.header, "winner", f"best {comparison.options.statistic}", "rank-sum test"]
    notes = [f"From {comparison.protocol(set(comparison.rows))}; {_test(comparison)}."]
    return Table("winners", caption, header, rows, notes)


def indicator_table(comparison: Comparison, indicator: str) -> Table:
    names, options, labels = _Names(comparison), comparison.options, comparison.labels
    by_row = comparison.scores(indicator)
    rows = [
        names.of(row) + [_cell(scores.get(label), options.effect_size) for label in labels]
        for row, scores in by_row.items()
    ]
    everything = [score for scores in by_row.values() for score in scores.values()]
    notes, test, against = [], "", comparison.title(comparison.against)
    if any(score.verdict not in ("", "?") for score in everything):
        counts = (
            Counter(s[label].verdict for s in by_row.values() if label in s) for label in labels
        )
        tally = [f"{n['better']}/{n['worse']}/{n['same']}" for n in counts]
        tally[labels.index(comparison.against)] = ""
        rows.append([Cell(text) for text in ["+/-/≈", *[""] * (len(names.header) - 1), *tally]])
        notes.append(f"+, - and ≈: better than, worse than and not different from {against}.")
        test = f"; {_test(comparison)} against {against}"
    if any(score.verdict == "?" for score in everything):
        notes.append("?: no verdict, as there are too few seeds or a side lacks runs.")
    if any(score.lacking for score in everything):
        notes.append(_LACKING)
    with_bold = (scores for scores in by_row.values() if any(s.best for s in scores.values()))
    if any(_outcome(comparison, scores, indicator).winner is None for scores in with_bold):
        notes.append(f"Bold: the best {options.statistic}, whether or not its lead is significant.")
    if options.effect_size and sign(indicator):
        notes.append(f"A: the chance that a run beats one of {against}.")
    if n_timed := (comparison.finished.ended_by == "seconds").sum():
        notes.append(f"{n_timed} of the runs {UNREPEATABLE}.")
    if indicator == "hv" and any((score.values == 0).any() for score in everything):
        notes.append("HV is 0 where no solution is better than the reference point.")
    summary = "mean (std)" if options.statistic == "mean" else "median (IQR)"
    summary += f" of {comparison.protocol(by_row)}"
    caption = f"{TITLES[indicator]}, {summary}; {_DIRECTIONS[sign(indicator)]}{test}"
    return Table(indicator, caption, [*names.header, *map(comparison.title, labels)], rows, notes)


def ranks_table(comparison: Comparison, indicator: str) -> Table | None:
    if (test := comparison.friedman(indicator)) is None:
        return None
    labels, ranks, n_problems = comparison.labels, test.mean_ranks, len(test.scores)
    header, alpha = ["method", "mean rank"], comparison.options.alpha
    first = test.first(alpha)
    rows = [
        [Cell(comparison.title(labels[i])), Cell(f"{rank:.2f}", i == first)]
        for i, rank in enumerate(ranks)
    ]
    result = f"{'Friedman' if len(labels) > 2 else 'Sign test'} p = {test.p:.3g}"
    if n_problems < LEAST_PROBLEMS:
        notes = [f"No test: it needs at least {LEAST_PROBLEMS} problems."]
    elif not test.finds_difference(alpha):
        notes = [f"{result}: the ranks do not differ significantly."]
    else:
        header.append(f"p against {comparison.title(comparison.against)} (Holm)")
        for row, p in zip(rows, test.p_against(labels.index(comparison.against)), strict=True):
            row.append(Cell("" if math.isnan(p) else f"{p:.3g}"))
        if len(labels) > 2:
            result += f"; Nemenyi's critical difference is {test.critical_difference(alpha):.2f}"
        notes = [f"{result}."]
    if left_out := len(comparison.scores(indicator)) - n_problems:
        notes.append(f"{left_out} problems on which a method lacks runs are left out.")
    caption = f"Friedman ranks by {TITLES[indicator]} over {n_problems} problems"
    caption += f", from {comparison.protocol(comparison.scores(indicator))}"
    rows = [rows[i] for i in ranks.argsort(kind="stable")]
    return Table(f"{indicator}-ranks", caption, header, rows, notes)


def published_table(comparison: Comparison, indicator: str) -> Table | None:
    cells = published.beside(comparison.finished)
    cells = cells[cells.indicator == indicator].drop_duplicates(
        ["label", *ROW_KEY, "paper", "mean"]
    )
    if cells.empty or indicator == "seconds":  # the one paper that gives times names no unit
        return None
    names, rows, lacks_runs = _Names(comparison), [], False
    for cell in cells.to_dict("records"):
        row = Row(*(cell[key] for key in ROW_KEY))
        ours = comparison.summarise(row, cell["label"], indicator)
        lacks_runs |= ours.lacking > 0
        mean = ours.values.mean() if ours.values.size else math.nan
        texts = [
            comparison.title(cell["label"]),
            f"{_number(mean)} {_share_of_runs(ours)}".strip(),
            _number(cell["mean"]) + _FLAGS[cell["status"]],
            _number(published.limit(indicator, cell["problem"], row.n_obj, row.population)),
            f"{published_name(cell['paper'])}, table {cell['table']}",
        ]
        rows.append(names.of(row) + [Cell(text) for text in texts])
    notes = ["The limit is the least IGD of that many points, or the HV of the whole front."]
    if lacks_runs:
        notes.append(_LACKING)
    if (cells.status == "impossible").any():
        notes.append("†: beyond that limit.")
    if (cells.status == "constant multiple").any():
        notes.append("‡: a fixed multiple of another column of that table, over many rows.")
    if cells.problem.str.startswith("sparse-").any():
        notes.append("The papers do not give their row order, assets or signals; ours may differ.")
    notes += [f"{published_name(one)}: {ALGORITHMS[one].citation}" for one in cells.paper.unique()]
    header = [*names.header, "method", "ours", "published", "limit", "source"]
    protocol = comparison.protocol(set(map(Row._make, cells[list(ROW_KEY)].itertuples(False))))
    caption = f"Mean {TITLES[indicator]} of {protocol}, beside the published values"
    return Table(f"{indicator}-published", caption, header, rows, notes)


class _Names:
    """The leading columns: population and budget appear only where they tell rows apart."""

    def __init__(self, comparison: Comparison) -> None:
        short = len({row[:3] for row in comparison.rows}) == len(comparison.rows)
        self.header = ["problem", "M", "D", "N", "budget"][: 3 if short else 5]
        self._title = comparison.problem_title

    def of(self, row: Row) -> list[Cell]:
        sizes = row[1 : len(self.header)]
        return [Cell(self._title(row.problem_label)), *(Cell(str(size)) for size in sizes)]


def _test(comparison: Comparison) -> str:
    options = comparison.options
    return f"Wilcoxon rank-sum test at {options.alpha:g}{' (Holm in each row)' * options.holm}"


def _number(value: float, digits: int = 3) -> str:
    return (
        "" if math.isnan(value) else f"{value:.{digits}e}".replace("e-0", "e-").replace("e+0", "e+")
    )


def _cell(score: Score | None, with_effect: bool) -> Cell:
    if score is None:
        return Cell("not run")
    parts = [
        _number(score.centre),
        "" if math.isnan(score.spread) else f"({_number(score.spread, 1)})",
        MARKS[score.verdict],
        f"A={score.a12:.2f}" if with_effect and not math.isnan(score.a12) else "",
        _share_of_runs(score),
    ]
    return Cell(" ".join(filter(None, parts)), score.best)


def _share_of_runs(score: Score) -> str:
    return f"[{score.values.size} of {score.values.size + score.lacking}]" if score.lacking else ""


class _Outcome(NamedTuple):
    winner: str | None
    reason: str


def _outcome(comparison: Comparison, scores: dict[str, Score], indicator: str) -> _Outcome:
    """A label wins a row if it has the best centre and tests better than every other label."""
    if any(score.lacking for score in scores.values()):
        return _Outcome(None, "no verdict: runs failed or are missing")
    leads = [_lead(comparison, scores, label, indicator) for label in scores if scores[label].best]
    if not leads:
        return _Outcome(None, "nothing to tell apart")
    return next((lead for lead in leads if lead.winner), leads[0])


def _lead(
    comparison: Comparison, scores: dict[str, Score], leader: str, indicator: str
) -> _Outcome:
    rivals = {label: replace(score) for label, score in scores.items() if label != leader}
    judge(list(rivals.values()), scores[leader], indicator, comparison.options)
    if any(rival.verdict == "?" for rival in rivals.values()):
        return _Outcome(None, "no verdict: too few seeds")
    if level := [label for label, rival in rivals.items() if rival.verdict != "worse"]:
        return _Outcome(None, f"not ahead of {comparison.title(*level)}")
    return _Outcome(leader, "ahead of all others")
