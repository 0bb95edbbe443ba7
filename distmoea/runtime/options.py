from typing import Literal

from distmoea.core.parameters import Parameters, setting


class Options(Parameters):
    """Where and how a study runs. None of it changes a result."""

    workers: int | None = setting(None, "runs at a time; by default one a CPU", ge=1)
    address: str | None = setting(None, "a Ray cluster; by default a private local one")
    placement: Literal["auto", "packed", "spread"] = setting("auto", "of a run's populations")
    checkpoint_seconds: float = setting(60.0, "time between checkpoints of a run", ge=0)
    retries: int = setting(3, "restarts of a run without progress", ge=0)
    wait_seconds: float = setting(600.0, "how long to wait for nodes or disk space", ge=0)
