"""Start a scenario file."""

from pathlib import Path

from mixnet.config.load import StrPath
from mixnet.config.registry import installed
from mixnet.config.template import scenario_template
from mixnet.errors import InputError


def init(path: StrPath = ".", *, overwrite: bool = False) -> Path:
    """Write a scenario that shows every key, to a .toml file or into a folder. Return the file."""
    file = Path(path) if Path(path).suffix == ".toml" else Path(path, "scenario.toml")
    if file.exists() and not overwrite:
        raise InputError(f"{file} exists. Name another file, or pass --overwrite.")
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(scenario_template(installed()), encoding="utf-8")
    return file
