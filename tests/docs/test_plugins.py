"""Follow the two pages on plugins as written, in an environment of its own and in a small city."""

import os
import re
import shlex
import site
import subprocess
import sysconfig
import venv
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).parents[2]
PAGES = ROOT / "docs/plugins.md", ROOT / "docs/interfaces.md"
BLOCK = re.compile(r"(?:Replace `([^`]+)`[^`]*)?```(sh|python)\n(.*?)```", re.DOTALL)
SMALL = ["--set=generator.nodes=100", "--set=generator.requests=200", "--set=limits.max_walk_min=6"]
EXTRA = {
    ("pip", "install"): ["--no-deps", "--no-index", "--no-build-isolation"],
    ("mixnet", "compose"): SMALL,
    ("mixnet", "compare"): [*SMALL, "--workers=1"],
}


def python_beside_ours(folder):
    """Return a Python that sees our packages but installs elsewhere."""
    venv.create(folder, symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", vars={"base": folder})
    lines = [f"import site; site.addsitedir({ours!r})\n" for ours in site.getsitepackages()]
    Path(paths["purelib"], "ours.pth").write_text("".join(lines))
    return Path(paths["scripts"], "python")


def files_in(folder):
    files = (file for file in folder.rglob("*.*") if file.suffix in (".py", ".toml", ".md"))
    ours = (file for file in files if "_cache" not in str(file.relative_to(folder)))
    return {file.relative_to(folder): file.read_text() for file in ours}


def test_the_tutorial_builds_and_compares_the_example(tmp_path):
    python = python_beside_ours(tmp_path / "venv")

    def run(*arguments):
        done = subprocess.run([python, *arguments], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, (arguments, done.stdout + done.stderr)

    for file, language, text in BLOCK.findall("".join(page.read_text("utf-8") for page in PAGES)):
        if file:
            (tmp_path / file).write_text(text)
        elif language == "python":
            run("-c", text)
        else:
            for words in map(shlex.split, text.splitlines()):
                run("-m", *words, *EXTRA.get(tuple(words[:2]), ()))

    assert files_in(tmp_path / "corridors") == files_in(ROOT / "examples/corridors")
    table = pd.read_csv(tmp_path / "tuned/comparison.csv")
    assert table["method"].tolist() == ["paper", "corridors"]
