"""Writing tables as Markdown, CSV, LaTeX and xlsx. In each, users' text stays text."""

import csv
import re
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path, PurePosixPath
from typing import Any

import openpyxl
import pandas as pd
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from distmoea.report.tables import Cell, Table
from distmoea.store.export import inert

_LATEX = {character: f"\\{character}" for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "*": "{*}",
    "≈": r"$\approx$",
    "†": r"\dag{}",
    "‡": r"\ddag{}",
    "ß": r"\ss{}",
}
_LATEX_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030c\u0327", "`'^~\"vc", strict=True))
_LATEX_ROWS_A_PAGE = 40
_FITTED = r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{"


def write_all(folder: Path, tables: Sequence[Table], tidy: pd.DataFrame) -> None:
    (folder / "tables").mkdir()
    figures = [
        list(tidy.columns),
        *tidy.astype(object).where(tidy.notna(), None).to_numpy().tolist(),
    ]
    _write_csv(folder / "statistics.csv", figures)
    for table in tables:
        texts = [table.header, *([cell.text for cell in row] for row in table.rows)]
        _write_csv(folder / "tables" / f"{table.name}.csv", texts)
        (folder / "tables" / f"{table.name}.tex").write_text(latex(table), encoding="utf-8")
    _write_document(folder / "tables.tex", [rf"\input{{tables/{one.name}}}" for one in tables])
    (folder / "tables.md").write_text("\n".join(map(markdown, tables)), encoding="utf-8")
    _write_workbook(folder / "tables.xlsx", tables, figures)


def write_figures(folder: Path, pictures: Iterable[dict[str, Any]]) -> None:
    """A `figure` environment for each, in one document."""
    figures = []
    for picture in pictures:
        file = PurePosixPath(picture["file"])
        lines = [
            r"\begin{figure}[htbp]\centering",
            _FITTED + rf"\includegraphics{{{file.with_suffix('')}}}}}",
            rf"\caption{{{_tex(picture['caption'])}}}\label{{fig:{file.stem}}}",
            r"\end{figure}",
        ]
        figures.append("\n".join(lines))
    if figures:
        _write_document(folder / "figures.tex", figures)


def _write_document(path: Path, parts: list[str]) -> None:
    lines = [r"\documentclass{article}", r"\usepackage{booktabs,graphicx}"]
    lines += [r"\usepackage[margin=2cm]{geometry}", r"\begin{document}"]
    lines += [f"{part}\n\\clearpage" for part in parts]
    path.write_text("\n".join([*lines, "\\end{document}\n"]), encoding="utf-8")


def markdown(table: Table) -> str:
    def plain(text: str) -> str:
        return re.sub(r"([\\`*_\[\]<>|&$~#])", r"\\\1", " ".join(text.split()))

    def line(cells: Iterable[Cell]) -> str:
        texts = (f"**{plain(cell.text)}**" if cell.best else plain(cell.text) for cell in cells)
        return f"| {' | '.join(texts)} |"

    lines = [f"## {plain(table.caption)}", "", line(map(Cell, table.header))]
    lines += ["|---" * len(table.header) + "|", *map(line, table.rows), ""]
    return "\n".join(lines + [f"{plain(note)}\n" for note in table.notes])


def latex(table: Table) -> str:
    """`table` environments that need the packages booktabs and graphicx."""

    def line(cells: Iterable[Cell]) -> str:
        texts = (rf"\textbf{{{_tex(c.text)}}}" if c.best else _tex(c.text) for c in cells)
        return " & ".join(texts) + r" \\"

    lines = []
    for start in range(0, len(table.rows), _LATEX_ROWS_A_PAGE):
        label = table.name.replace("_", "-") + f"-{start + 1}" * (start > 0)
        lines += [r"\clearpage"] * (start > 0) + [
            r"\begin{table}[htbp]\centering",
            rf"\caption{{{_tex(table.caption)}{' (continued)' * (start > 0)}.}}",
            rf"\label{{tab:{label}}}\smallskip",
            f"{_FITTED}%",
            rf"\begin{{tabular}}{{{'l' * len(table.header)}}}\toprule",
            line(map(Cell, table.header)) + r" \midrule",
            *map(line, table.rows[start : start + _LATEX_ROWS_A_PAGE]),
            r"\bottomrule\end{tabular}}\par\smallskip",
            *(rf"{{\footnotesize {_tex(note)}\par}}" for note in table.notes),
            r"\end{table}",
        ]
    return "\n".join(lines) + "\n"


def _tex(text: str) -> str:
    def one(character: str) -> str:
        parts = unicodedata.normalize("NFD", character)
        letter, accent = parts[0], parts[1:]
        if character in _LATEX or " " <= character <= "~":
            return _LATEX.get(character, character)
        if letter.isascii() and accent in _LATEX_ACCENTS:
            return f"\\{_LATEX_ACCENTS[accent]}{{{letter}}}"
        # pdflatex has no glyph for it.
        return " " if character.isspace() else f"(U+{ord(character):04X})"

    return re.sub(r"(?<=[ /])-(?=[ /]|$)", "$-$", "".join(map(one, text)))


def _write_csv(path: Path, rows: Iterable[Sequence[Any]]) -> None:
    """With a byte-order mark for Excel."""
    with path.open("w", newline="", encoding="utf-8-sig") as file:
        csv.writer(file).writerows(map(inert, row) for row in rows)


def _write_workbook(path: Path, tables: Sequence[Table], figures: list[list[Any]]) -> None:
    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    for table in tables:
        rows = [[(name, True) for name in table.header]]
        rows += [[(cell.text, cell.best) for cell in row] for row in table.rows]
        _fill(book.create_sheet(table.name), rows, [table.caption, *table.notes])
    numbers = [[(value, index == 0) for value in row] for index, row in enumerate(figures)]
    _fill(book.create_sheet("statistics"), numbers, [])
    book.save(path)


def _fill(sheet: Any, rows: Sequence[Sequence[tuple[Any, bool]]], notes: list[str]) -> None:
    bold = Font(bold=True)
    for r, row in enumerate([*rows, [], *([(note, False)] for note in notes)], start=1):
        for c, (value, is_bold) in enumerate(row, start=1):
            is_text = isinstance(value, str)
            cell = sheet.cell(r, c, ILLEGAL_CHARACTERS_RE.sub("", value) if is_text else value)
            if is_text:
                cell.data_type = "s"  # otherwise =1+1 would be a formula
            if is_bold:
                cell.font = bold
    for c, column in enumerate(zip(*rows, strict=True), start=1):
        width = max(len(str(value)) for value, _ in column)
        sheet.column_dimensions[get_column_letter(c)].width = min(width + 3, 50)
    sheet.freeze_panes = "B2"
