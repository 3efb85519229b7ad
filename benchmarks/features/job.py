"""A piece of work, stated once, as a command line and as a Python call."""

import shutil
from collections.abc import Iterator, Mapping
from operator import attrgetter
from pathlib import Path
from typing import Any

import attrs

import mixnet

_FUNCTIONS = {"classic": "classic.run", "plugins": "list_plugins", "new-plugin": "new_plugin"}


@attrs.frozen
class Job:
    """`options` are keywords of the Python call. `plugins`, as "kind name", are timed apart too."""

    name: str
    command: str
    sources: tuple[str, ...] = ()
    options: Mapping[str, Any] = attrs.Factory(dict)
    plugins: tuple[str, ...] = ()

    @property
    def needs(self) -> list[str]:
        """The jobs whose results this one reads."""
        paths = (Path(source) for source in self.sources)
        return [path.name for path in paths if path.parent.name == "out" and not path.suffix]

    def arguments(self) -> list[str]:
        """Return what follows `mixnet` on the command line."""
        flags = (flag for key, value in self.options.items() for flag in _flags(key, value))
        return [self.command, *self.sources, *flags]

    def call(self) -> None:
        """Do the same from Python."""
        if self.command == "check":
            mixnet.Run.load(*self.sources).check()
        else:
            function = attrgetter(_FUNCTIONS.get(self.command, self.command))(mixnet)
            function(*self.sources, **self.options)

    def clear(self, folder: Path) -> None:
        """Remove the job's last result, which a command would refuse to replace, or resume."""
        shutil.rmtree(folder / "out" / self.name, ignore_errors=True)
        for file in (folder / "out").glob(f"{self.name}.*"):
            file.unlink()


def _flags(key: str, value: Any) -> Iterator[str]:
    name = key.replace("_", "-")
    if key == "settings":
        yield from (f"--set={setting}={each}" for setting, each in value.items())
    elif key == "vary":
        yield from (f"--vary={axis}={','.join(map(str, each))}" for axis, each in value.items())
    elif isinstance(value, list):
        yield from (f"--{name.removesuffix('s')}={each}" for each in value)
    elif isinstance(value, bool):
        yield f"--{name}" if value else f"--no-{name}"
    else:
        yield f"--{name}={value}"
