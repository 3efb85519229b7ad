"""Follow docs/idea-to-table.md as it is written, but in two tiny cities and with two seeds."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pandas as pd

from commands import mixnet_command

GUIDE = Path(__file__).parents[2] / "docs/idea-to-table.md"
BLOCK = re.compile(r"(?:Write `([^`]+)`:\s*)?```(sh|python)\n(.*?)```", re.DOTALL)
SMALLER = {"--suite generated": "a.toml b.toml", "--seeds 5": "--seeds 2", "2000": "20 --workers 1"}
CITY = "[generator]\nnodes = 100\nrequests = {}\n[limits]\nmax_walk_min = 6\n"


def test_the_guide_ends_with_the_tables_of_a_paper(tmp_path):
    for name, requests in ("a", 60), ("b", 200):
        (tmp_path / f"{name}.toml").write_text(CITY.format(requests))
    for file, language, text in BLOCK.findall(GUIDE.read_text("utf-8")):
        if file:
            (tmp_path / file).write_text(text)
        elif language == "python":
            subprocess.run([sys.executable, "-c", text], cwd=tmp_path, check=True)
        else:
            for large, small in SMALLER.items():
                text = text.replace(large, small)
            mixnet_command(tmp_path, *shlex.split(text.replace("\\\n", " "))[1:])

    runs = pd.read_csv(tmp_path / "study/runs.csv")
    assert len(runs) == 2 * 4 * 2 and runs["evaluations"].max() == 20
    assert runs["designer"].nunique() == 4 and runs["chooser"].nunique() == 1
    assert runs["denied_share"].notna().all()
    for name in "cost", "ranks", "tests", "evaluations":
        assert "climber" in (tmp_path / f"study/{name}.tex").read_text("utf-8")
    assert (tmp_path / "gaps.pdf").stat().st_size > 0
