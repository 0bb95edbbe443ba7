"""`distmoea run` on the head of a Ray cluster, for `ray submit` and `ray job submit`.

    ray submit cluster/ssh.yaml jobs/run.py -- distmoea-src/jobs/quickstart.yaml
    ray job submit --working-dir . -- python jobs/run.py jobs/quickstart.yaml

It takes that command's options. Results go below the home folder, by default to ~/results/NAME,
because a submitted job runs in a temporary copy of its folder.
"""

import os
import sys
from pathlib import Path

from distmoea.cli import main

if __name__ == "__main__":
    if len(sys.argv) < 2 or sys.argv[1].startswith("-"):
        sys.exit("usage: run.py JOB [options of distmoea run]")
    job = Path(sys.argv[1]).expanduser().absolute()
    os.chdir(Path.home())
    sys.argv[1:2] = ["run", str(job), "--address", "auto"]
    main()
