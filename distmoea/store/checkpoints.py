"""The latest checkpoint of each unfinished run. They are opaque here; only workers open them."""

from pathlib import Path

from distmoea.store import disk


class Checkpoints:
    def __init__(self, root: Path) -> None:
        self._folder = root / "checkpoints"

    def read(self, run_id: str) -> bytes | None:
        try:
            return (self._folder / run_id).read_bytes()
        except FileNotFoundError:
            return None

    def write(self, run_id: str, state: bytes) -> None:
        self._folder.mkdir(exist_ok=True)
        with disk.atomically(self._folder / run_id) as temporary:
            temporary.write_bytes(state)

    def remove(self, run_id: str) -> None:
        disk.remove(self._folder / run_id)
