"""Reading a job file so that every error can name its line."""

import re
from pathlib import Path
from typing import Any, ClassVar

import yaml

from distmoea.core.errors import InputError
from distmoea.study.user_code import UserFiles

Place = tuple[str | int, ...]

_MAX_BYTES = 2**20
_MAX_VALUES = 500_000  # aliases can make a small file stand for an endless one
_TAG = "tag:yaml.org,2002:"
_WHOLE = re.compile(r"[-+]?\d[\d_]*$")
_DECIMAL = re.compile(r"[-+]?(\d[\d_]*\.?[\d_]*|\.\d[\d_]*)([eE][-+]?\d+)?$")
_TEXT_KEYS = ("name", "label", "dataset", "sheet", "encoding")
# Western text has an accent or two among plain letters, and a sign here and there. Other code
# pages, read as Windows-1252, give long runs of them, or characters that are rare in the West.
_ACCENTED = "[àáâãäåæçèéêëíîïñóôõöøùúûüßœÀÁÂÄÅÆÇÈÉÍÑÓÖØÚÜ]"
_SIGN = "[\u2013\u2014\u2018\u2019\u00d7“”„«»…°µ±²€§àé]"
_WESTERN = re.compile(
    rf"(?:[\0-\x7f]|(?:(?<=[A-Za-z]){_ACCENTED}{{1,2}}|{_ACCENTED}{{1,2}}(?=[A-Za-z])|{_SIGN})"
    r"(?![^\0-\x7f]))*+"
)
_SAVE_AS_UTF8 = "save the file as UTF-8"


class _Loader(yaml.SafeLoader):
    """YAML 1.1 reads 1e5 as text, 010 as 8 and 1:4:5 as 3845. `scalar` reads numbers instead."""

    yaml_implicit_resolvers: ClassVar[dict[str, Any]] = {  # type: ignore[misc]
        first: [rule for rule in rules if rule[0].removeprefix(_TAG) in ("bool", "null", "merge")]
        for first, rules in yaml.SafeLoader.yaml_implicit_resolvers.items()
    }


def scalar(text: str) -> Any:
    """The number, truth value or text that an unquoted word stands for."""
    if len(text) < 100 and _WHOLE.match(text):
        return int(text.replace("_", ""))
    if _DECIMAL.match(text):
        return float(text.replace("_", ""))
    return _Loader.bool_values.get(text.lower(), text)


class JobSource:
    """The plain `data` of a job file, and where in the file each part of it stands."""

    def __init__(self, path: Path) -> None:
        self.path, self.name, self.files = path, path.stem, UserFiles(path.parent)
        self._lines: dict[Place, int] = {}
        self._n_values = 0
        self._is_legacy = False
        self.warnings: list[str] = []
        try:
            root = yaml.compose(self._read(), Loader=_Loader)
            self.data = None if root is None else self._plain(root, ())
        except yaml.MarkedYAMLError as error:
            line = f":{error.problem_mark.line + 1}" if error.problem_mark else ""
            advice = "; indent with spaces, not tabs" if r"'\t'" in str(error.problem) else ""
            advice += f"; {_SAVE_AS_UTF8}" * self._is_legacy
            raise InputError(f"{path}{line}: not valid YAML: {error.problem}{advice}") from None
        except (yaml.YAMLError, RecursionError):
            raise InputError(f"{path}: not a job file; distmoea init writes one") from None

    def where(self, place: Place, key: str | None) -> str:
        """The file, line and place of an entry, or of its `key`."""
        if key:
            nested = (*place, "params", key)
            place = nested if nested in self._lines else (*place, key)
        return self._describe(place)

    def _describe(self, place: Place) -> str:
        while place and place not in self._lines:
            place = place[:-1]
        trail = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in place)
        return f"{self.path}:{self._lines[place]}: {trail[1:]}" if place else str(self.path)

    def _read(self) -> str:
        try:
            with self.path.open("rb") as file:
                content = file.read(_MAX_BYTES + 1)
        except OSError as error:
            raise InputError(f"cannot read the job file {self.path}: {error.strerror}") from None
        if len(content) > _MAX_BYTES:
            raise InputError(f"{self.path} is over 1 MiB, so it is not a job file; check the path")
        wide = content[:2] in (b"\xff\xfe", b"\xfe\xff")
        try:
            text = content.decode("utf-16" if wide else "utf-8-sig")
        except UnicodeDecodeError:
            text = content.decode("cp1252", errors="replace")
            self._is_legacy = True
        # Text pasted from a web page is often indented with no-break spaces.
        return text.replace("\u00a0", " ")

    def _plain(self, node: yaml.Node, place: Place) -> Any:
        self._lines.setdefault(place, node.start_mark.line + 1)
        self._n_values += 1
        if self._n_values > _MAX_VALUES:
            raise InputError(f"{self.path} holds over {_MAX_VALUES:,} values; split the job")
        if isinstance(node, yaml.SequenceNode):
            return [self._plain(item, (*place, i)) for i, item in enumerate(node.value)]
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, place)
        if node.tag == f"{_TAG}null":
            return None
        self._check_code_page(node)
        is_text = getattr(node, "style", None) or (place and place[-1] in _TEXT_KEYS)
        return node.value if is_text else scalar(node.value)

    def _check_code_page(self, node: yaml.Node) -> None:
        """A file does not say which code page it is in. That matters only outside comments."""
        if not self._is_legacy or not isinstance(node.value, str) or node.value.isascii():
            return
        where = f"{self.path}:{node.start_mark.line + 1}"
        if not _WESTERN.fullmatch(node.value):
            raise InputError(f"{where}: this line is in an unknown code page; {_SAVE_AS_UTF8}")
        if not self.warnings:
            self.warnings.append(
                f"{where}: read as Windows-1252, which gives {node.value!r}; {_SAVE_AS_UTF8}"
            )

    def _mapping(self, node: yaml.MappingNode, place: Place) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        for key_node, value in node.value:
            self._check_code_page(key_node)
            key = str(key_node.value)
            if key_node.tag == f"{_TAG}merge":
                for base in value.value if isinstance(value, yaml.SequenceNode) else [value]:
                    if not isinstance(base, yaml.MappingNode):
                        raise InputError(f"{self._describe(place)}: << must name a mapping")
                    merged = self._plain(base, place) | merged
                continue
            self._lines[(*place, key)] = key_node.start_mark.line + 1
            if key in own:
                raise InputError(f"{self._describe((*place, key))}: given twice; keep one")
            own[key] = self._plain(value, (*place, key))
        return merged | own
