"""The names under which methods and problems were published, and where."""

import csv
import json
import re
from collections import Counter
from collections.abc import Iterable
from functools import cache
from importlib import resources

import pandas as pd

from distmoea.core.errors import plain_name

_LABEL = re.compile(r"(?P<stem>.+?)(?:\[(?P<settings>.*)\])?(?: x(?P<islands>\d+))?", re.DOTALL)


def published_name(name: str) -> str:
    """
    >>> published_name("nsga2"), published_name("smop1"), published_name("mine.py:beam")
    ('NSGA-II', 'SMOP1', 'mine.py:beam')
    """
    entry = _entry(name)
    return _sources()[entry][0] + name[len(entry) :] if entry else name


def titles(runs: pd.DataFrame, label: str, name: str, params: str) -> dict[str, str]:
    """How each value of the column `label` is printed. Two that would read alike stay as stored."""
    firsts = runs.drop_duplicates(label).reindex(columns=[label, name, params])
    found = {
        stored: _title(stored, *rest) for stored, *rest in firsts.to_numpy(object, na_value="")
    }
    counts = Counter(found.values())
    return {stored: title if counts[title] == 1 else stored for stored, title in found.items()}


def bibtex(names: Iterable[str]) -> str:
    entries = {}
    for entry in filter(None, map(_entry, names)):
        fields = dict(_sources()[entry][1])
        kind, first = fields.pop("type"), fields.pop("names").partition("=")[0]
        key = plain_name(f"{fields['author'].partition(',')[0]}{fields['year']}{first}")
        lines = [f"  {field} = {{{value}}},\n" for field, value in fields.items() if value]
        entries[key] = f"@{kind}{{{key},\n{''.join(lines)}}}\n"
    return "\n".join(entries.values())


def _title(label: str, name: str, params: str) -> str:
    """A label that the user gave stays, and only what we added to it is put into words."""
    if not (parts := _LABEL.fullmatch(label)):
        return label
    known = json.loads(params or "{}")
    words = re.split(r",(?=\w+=)", parts["settings"]) if parts["settings"] is not None else []
    title = published_name(name) if parts["stem"] == name else parts["stem"]
    if words[:1] == [name]:  # one label for several names
        title += f" {published_name(words.pop(0))}"
    settings = dict(word.partition("=")[::2] for word in words)
    is_guests = parts["stem"] == name and ":" in name
    is_ours = all("=" in word for word in words) and (is_guests or settings.keys() <= known.keys())
    if not is_ours or parts["islands"] not in (None, str(known.get("islands.count"))):
        return label
    if "dataset" in settings:
        title += f" on {settings.pop('dataset')}"
    said = [
        key if value == "True" else f"no {key}" if value == "False" else f"{key} = {value}"
        for key, value in settings.items()
    ]
    title += f" with {' and '.join(said)}" if said else ""
    return title + (f" on {parts['islands']} islands" if parts["islands"] else "")


def _entry(name: str) -> str | None:
    """A problem goes by its suite."""
    return next((one for one in (name, name.rstrip("0123456789")) if one in _sources()), None)


@cache
def _sources() -> dict[str, tuple[str, dict[str, str]]]:
    text = resources.files(__package__).joinpath("data", "sources.csv").read_text("utf-8")
    return {
        name: (title, row)
        for row in csv.DictReader(text.splitlines())
        for name, title in (pair.split("=") for pair in row["names"].split())
    }
