"""Run the command line as a user would."""

import os
import subprocess
import sys

SMALL = {"generator.nodes": 300, "generator.requests": 300, "limits.max_walk_min": 6}
SET_SMALL = [word for key, value in SMALL.items() for word in ("--set", f"{key}={value}")]


def mixnet_command(folder, *arguments, code=0, **environment):
    done = subprocess.run(
        [sys.executable, "-m", "mixnet", *map(str, arguments)],
        cwd=folder,
        env=os.environ | environment,
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    assert done.returncode == code, done.stderr
    return done
