"""What the benchmark gives, and its folder."""

import json
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import attrs
import pandas as pd

from mixnet.classic.instance import Instance
from mixnet.classic.route_files import routes_text
from mixnet.classic.table import sheet_of
from mixnet.errors import InputError, Suggesting
from mixnet.outputs.exchange.files import write_folder
from mixnet.results.paths import portable
from mixnet.results.typeset import Sheet, html, latex, markdown

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@attrs.frozen(eq=False, kw_only=True, repr=False)
class Result(Suggesting):
    """The best `routes`, as positions of nodes, with the `summary` that is written beside them.

    `seeds` has a row per seed, and `seed_routes` the best set of each. `front` has a row per set
    in `front_routes`, from the least Cp to the least Co. `progress` has each new best score.
    """

    instance: Instance
    routes: list[list[int]]
    summary: dict[str, Any]
    seeds: pd.DataFrame | None = None
    seed_routes: list[list[list[int]]] = attrs.Factory(list)
    front: pd.DataFrame | None = None
    front_routes: list[list[list[int]]] = attrs.Factory(list)
    progress: pd.DataFrame | None = None

    def __repr__(self) -> str:
        return markdown([self._sheet])

    def _repr_html_(self) -> str:
        return html([self._sheet])

    @property
    def metrics(self) -> dict[str, float]:
        """The figures of `routes`, under the names of `Score`."""
        return self.summary["metrics"]

    def figure(self, name: Literal["routes", "front"] = "routes") -> "Figure":
        """Draw the routes, or the front, as a matplotlib figure."""
        from mixnet.classic.pictures import front_picture, routes_picture

        if name == "routes":
            return routes_picture(self.instance, self.routes, self.metrics)
        if name == "front" and self.front is not None:
            return front_picture(self.instance, self.summary, self.front)
        raise InputError(f"There is no figure '{name}'. All results have 'routes', fronts 'front'.")

    def save(
        self, path: str | PathLike[str], *, overwrite: bool = False, pictures: bool = True
    ) -> None:
        """Write a folder, whole or not at all."""
        files = {name: text.encode() for name, text in self._texts(Path(path).expanduser()).items()}
        if pictures:
            from mixnet.outputs.figures.canvas import rendered

            files["routes.png"] = rendered(self.figure(), "png")
            if self.front is not None:
                files["front.png"] = rendered(self.figure("front"), "png")
        write_folder(files, Path(path), overwrite)

    @property
    def _sheet(self) -> Sheet:
        return sheet_of(self.instance.name, self.summary, self.seeds, self.front)

    def _texts(self, folder: Path) -> dict[str, str]:
        texts = {
            "routes.txt": routes_text(self.routes, self.instance),
            "summary.json": json.dumps(portable(self.summary, folder), indent=2) + "\n",
            "table.tex": latex([self._sheet]) + "\n",
        }
        tables = {"runs.csv": self.seeds, "front.csv": self.front, "progress.csv": self.progress}
        for name, table in tables.items():
            if table is not None:
                texts[name] = table.to_csv(index=False, lineterminator="\n")
        for table, sets in (self.seeds, self.seed_routes), (self.front, self.front_routes):
            for file, routes in zip([] if table is None else table["file"], sets, strict=True):
                texts[file] = routes_text(routes, self.instance)
        return texts
