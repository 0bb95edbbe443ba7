"""Printing to the terminal. Users' text is never read as markup."""

import io
import shlex
import shutil
import subprocess
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

if TYPE_CHECKING:
    import pandas as pd


def print_table(
    header: Sequence[str], rows: Iterable[Sequence[str | Text]], *, wrap: bool = False
) -> None:
    """Prose is wrapped to the terminal; a table of figures is printed whole, however wide."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for name in header:
        table.add_column(Text(name), overflow="fold")
    for row in rows:
        table.add_row(*(Text(cell) if isinstance(cell, str) else cell for cell in row))
    Console(width=None if wrap and sys.stdout.isatty() else 10_000).print(table)


@contextmanager
def plain_warnings() -> Iterator[None]:
    """Without the place in the code."""
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_: print(f"warning: {message}", file=sys.stderr)
        yield


def print_frame(frame: "pd.DataFrame", form: str) -> None:
    if form == "csv":
        if isinstance(sys.stdout, io.TextIOWrapper):  # data must lose nothing to a code page
            sys.stdout.reconfigure(encoding="utf-8", newline="")
        frame.to_csv(sys.stdout, index=False)
    elif form == "json":
        print(frame.to_json(orient="records", date_format="iso", double_precision=15))
    else:
        print(frame.to_string(index=False) if len(frame) else "no rows")


def command(*words: str | Path) -> str:
    """A distmoea command as it can be pasted, also where the environment is not activated."""
    on_path, script = shutil.which("distmoea"), Path(sys.argv[0])
    # Windows leaves the ending out of the script's name.
    is_found = on_path and Path(on_path).resolve().with_suffix("") == script.resolve()
    by_path = script.name == "distmoea" and not is_found
    join = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
    return join([str(script) if by_path else "distmoea", *map(str, words)])
