"""Private. Running a study on Ray."""

import os

# Ray reads these as it is imported: no usage reports, and no upload of the folder under `uv run`.
os.environ.setdefault("RAY_USAGE_STATS_ENABLED", "0")
os.environ.setdefault("RAY_ENABLE_UV_RUN_RUNTIME_ENV", "0")
