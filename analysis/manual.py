"""The manual's reference pages, which MkDocs has this hook write from the code."""

import inspect
import re
from collections.abc import Iterator
from typing import Any

from mkdocs.structure.files import File, Files
from typer.testing import CliRunner

import distmoea as dm
from distmoea.algorithms import ALGORITHMS
from distmoea.cli.catalogue import facts, parameter_rows
from distmoea.cli.commands import app
from distmoea.core.registry import Registry
from distmoea.problems import PROBLEMS


def on_files(files: Files, config: Any) -> None:
    pages = {
        "commands": ("Commands", _commands()),
        "python": ("Python API", _python()),
        "algorithms": ("Algorithms", _catalogue(ALGORITHMS)),
        "problems": ("Problems", _catalogue(PROBLEMS)),
    }
    for name, (title, paragraphs) in pages.items():
        content = "\n\n".join([f"# {title}", *paragraphs])
        files.append(File.generated(config, f"reference/{name}.md", content=content))


def _commands() -> Iterator[str]:
    for name in (str(command.name) for command in app.registered_commands):
        said = CliRunner().invoke(app, [name, "--help"], prog_name="distmoea").output
        yield from (f"## {name}", f"```text\n{said}```")


def _python() -> Iterator[str]:
    for name in dm.__all__:
        yield from _described(name, found := getattr(dm, name), "##")
        if inspect.isclass(found) or inspect.ismodule(found):
            home = getattr(found, "__module__", found.__name__)
            for key, member in vars(found).items():
                is_own = getattr(getattr(member, "fget", member), "__module__", None) == home
                if is_own and not key.startswith("_") and not inspect.isclass(member):
                    yield from _described(f"{name}.{key}", member, "###")


def _described(name: str, thing: Any, level: str) -> Iterator[str]:
    yield f"{level} `{name}`"
    is_error = inspect.isclass(thing) and issubclass(thing, BaseException)
    if callable(thing) and not is_error:
        signature = inspect.signature(thing)
        bare = [one.replace(annotation=one.empty) for one in signature.parameters.values()]
        bare = [one for one in bare if one.name != "self" and not one.name.startswith("_")]
        yield f"```python\n{name}{inspect.Signature(bare)}\n```"
    yield re.sub(
        r"^>>>(?:.+\n?)+", r"```pycon\n\g<0>\n```", inspect.getdoc(thing) or "", flags=re.M
    )


def _catalogue(registry: Registry[Any]) -> Iterator[str]:
    for name in registry.names():
        kind = registry[name]
        yield from (f"## {name}", inspect.getdoc(kind) or "")
        yield "\n".join(f"- **{title}.** {text}" for title, text in facts(kind).items())
        if rows := parameter_rows(kind.Parameters):
            lines = [f"| `{key}` | {default} | {meaning} |" for key, default, meaning in rows]
            yield "\n".join(["| parameter | default | meaning |", "|---|---|---|", *lines])
