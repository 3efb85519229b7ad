import pytest

import mixnet
from commands import SMALL

QUICK = {"settings": SMALL, "assigner": "insertion"}


@pytest.fixture(scope="package")
def run_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages") / "run"
    mixnet.compose(out=folder, **QUICK)
    return folder


@pytest.fixture(scope="package")
def comparison_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages") / "comparison"
    methods = ["paper", "on-demand-only"]
    mixnet.compare(methods=methods, replications=2, workers=1, out=folder, **QUICK)
    return folder


@pytest.fixture(scope="package")
def sweep_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages") / "sweep"
    vary = {"limits.max_wait_min": [8, 10], "designer": ["greedy-paths", "none"]}
    mixnet.sweep(vary=vary, workers=1, out=folder, **QUICK)
    return folder
