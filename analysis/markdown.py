"""Markdown tables for the docs, whole or printed a row at a time."""

from collections.abc import Iterable, Sequence


def table(names: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    return "\n".join([_row(names), "|---" * len(names) + "|", *map(_row, rows)])


def print_header(*names: str) -> None:
    print(f"\n{table(names, [])}", flush=True)


def print_row(*cells: object) -> None:
    print(_row(cells), flush=True)


def _row(cells: Iterable[object]) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"
