"""Design one network."""

from pathlib import Path
from typing import Unpack

from mixnet.config.load import Overrides, ScenarioSource, StrPath, load_draft
from mixnet.outputs.report import REPORT_FILE, run_page
from mixnet.pipeline.pipeline import Pipeline, read
from mixnet.pipeline.stages import Stages, progress_bars
from mixnet.results.folder import require_free, whole_folder
from mixnet.results.run import Run, write_tables


def compose(
    scenario: ScenarioSource = None,
    *,
    out: StrPath | None = None,
    overwrite: bool = False,
    report: bool = True,
    cache: bool = True,
    progress: bool = False,
    **overrides: Unpack[Overrides],
) -> Run:
    """Design a mixed network, simulate it, check it and cost it.

    `scenario` is a TOML file, or its tables as a dictionary; without one, the generated demo city
    runs. `network`, `demand` and `seed` override it, as do the plugins `reducer`, `assigner`,
    `designer`, `chooser`, `residual`, `frequencies` and `solver`, each a name or an object.
    `settings` overrides any key, as in `{"limits.max_walk_min": 10}`, and `plugins` lists
    Python files to load plugins from.

    The run folder is written to `out`, if that is given, with a `report.html` unless `report` is
    false. With `cache`, stages that an earlier run shares with this one are read from disk.
    """
    resolved = load_draft(scenario, overrides).resolve()
    if out is not None:
        require_free(Path(out), overwrite)
    with progress_bars(progress) as bars:
        stages = Stages(bars)
        run = Pipeline(resolved, read(resolved, stages), stages, cache=cache).run()
    if out is not None:
        with whole_folder(out, overwrite=overwrite) as staging:
            write_tables(run, staging)
            if report:
                (staging / REPORT_FILE).write_bytes(run_page(run))
    return run
