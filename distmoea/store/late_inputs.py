"""The files that an objective reads only while it runs, which no run id can know beforehand."""

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from distmoea.store.writer import ResultsWriter
from distmoea.study.inputs import content_hash
from distmoea.study.spec import Instance, Study, digest


class LateInputs:
    """The manifest notes each such file's content when it is first read.

    Where a file differs from that, the difference joins the problem's identity. So its runs are
    new, and the earlier ones come back if the file does.
    """

    def __init__(self, writer: ResultsWriter) -> None:
        self._writer = writer
        self._first_identities: dict[str, str] = {}

    def as_they_are(self, study: Study, say: Callable[[str], None]) -> Study:
        """`study`, with new ids for the runs of problems whose files have changed."""
        changed = {}
        for instance in dict.fromkeys(run.instance for run in study.runs):
            if edits := self._edits(instance):
                say(f"{instance.label} reads {', '.join(edits)}, changed since its first runs")
                changed[instance] = replace(instance, identity=digest([instance.identity, edits]))
                self._first_identities[changed[instance].identity] = instance.identity
        runs = [
            replace(run, instance=changed[run.instance]) if run.instance in changed else run
            for run in study.runs
        ]
        return replace(study, runs=runs)

    def note(self, instance: Instance, files: Iterable[Path]) -> None:
        if instance.inputs is None:
            return
        identity = self._first_identities.get(instance.identity, instance.identity)
        known = self._known(identity)
        named = {os.path.relpath(file, instance.inputs.folder): file for file in files}
        if new := {name: now for name in named.keys() - known if (now := _content(named[name]))}:
            everything = self._writer.manifest.get("late_inputs", {})
            self._writer.update_manifest(late_inputs=everything | {identity: known | new})

    def _known(self, identity: str) -> dict[str, str]:
        return self._writer.manifest.get("late_inputs", {}).get(identity, {})

    def _edits(self, instance: Instance) -> dict[str, str]:
        if instance.inputs is None:
            return {}
        known, folder = self._known(instance.identity), instance.inputs.folder
        contents = {name: _content(folder / name) for name in sorted(known)}
        return {name: now for name, now in contents.items() if now and now != known[name]}


def _content(file: Path) -> str | None:
    """None for a file that is not on this machine."""
    with suppress(OSError):
        if file.is_file():
            return content_hash(file).hex()[:16]
    return None
