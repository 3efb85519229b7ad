import importlib
import runpy
import subprocess
import sys
import threading

import pytest

import mixnet
from mixnet.config.registry import DISTRIBUTION, installed
from mixnet.pipeline.cache.fingerprint import fingerprint
from mixnet.pipeline.cache.sources import Unsure

PLUGIN = """
import mixnet
import idea_settings
from idea_base import Base
from idea_helper import weight

class Idea(Base):
    def reduce(self, problem):
        from idea_late import late
        return weight() + late() + idea_settings.SCALE + self.base()
"""
FILES = {
    "idea": PLUGIN + "        # 1\n",
    "idea_base": "class Base:\n    def base(self): return 1\n",
    "idea_helper": "import numba\n@numba.njit\ndef weight(): return 1\n",
    "idea_late": "def late(): return 1\n",
    "idea_settings": "SCALE = 1\n",
}


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Import the plugin afresh, as a new process would."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    for name, text in FILES.items():
        (tmp_path / f"{name}.py").write_text(text)

    def forget():
        for name in FILES:
            sys.modules.pop(name, None)

    def load():
        forget()
        importlib.invalidate_caches()
        return importlib.import_module("idea").Idea()

    yield load
    forget()


def test_the_same_code_has_the_same_fingerprint(load):
    assert fingerprint(load()) == fingerprint(load())


@pytest.mark.parametrize("name", FILES)
def test_an_edit_to_any_file_changes_it(load, tmp_path, name):
    before = fingerprint(load())
    (tmp_path / f"{name}.py").write_text(FILES[name].replace("1", "2"))
    assert fingerprint(load()) != before


@pytest.mark.parametrize("name", list(FILES)[1:])
def test_old_code_that_is_still_running_does_not_pass_for_the_new(load, tmp_path, name):
    old = load()
    fingerprint(old)
    (tmp_path / f"{name}.py").write_text(FILES[name].replace("1", "2"))
    try:
        passed_for = fingerprint(old)
    except Unsure:
        passed_for = None
    assert passed_for != fingerprint(load())


def test_globals_and_attributes_count(load):
    plugin = load()
    seen = {fingerprint(plugin)}
    for holder in (sys.modules["idea_settings"], type(plugin), plugin):
        holder.SCALE = 5
        seen.add(fingerprint(plugin))
    assert len(seen) == 4


LOCAL = """
import attrs

def plugin(closed_over, private):
    @attrs.frozen
    class Local:
        _private: int = attrs.field(init=False, factory=lambda: private)

        def reduce(self):
            return closed_over

    return Local()
"""


def test_closures_and_private_fields_count(load, tmp_path):
    (tmp_path / "idea.py").write_text(LOCAL)
    plugin = importlib.import_module("idea").plugin
    assert len({fingerprint(plugin(*pair)) for pair in [(1, 1), (1, 1), (1, 2), (2, 1)]}) == 3


def test_a_path_stands_for_the_content_of_its_file(tmp_path):
    path, seen = tmp_path / "weights.csv", set()
    for text in "121":
        path.write_text(text)
        seen.add(fingerprint(path))
    assert len(seen) == 2


def test_values_that_print_alike_differ():
    values = [1, 1.0, True, "1", (1,), [1], {1}, ((1,), 2), (1, (2,)), (1, 2), 12]
    assert len(set(map(fingerprint, values))) == len(values)


@pytest.mark.parametrize("module", ["__main__", "gone", "json"])
def test_a_class_with_no_source_file_has_none(module):
    scope = {"__name__": module}
    exec(compile("class Idea:\n    def reduce(self): return 1", "<cell>", "exec"), scope)
    with pytest.raises(Unsure):
        fingerprint(scope["Idea"]())


def test_what_cannot_be_seen_through_has_none(tmp_path):
    (tmp_path / "finder.py").write_text("f = lambda name: eval(name)")
    for value in (runpy.run_path(tmp_path / "finder.py")["f"], threading.Lock(), tmp_path):
        with pytest.raises(Unsure):
            fingerprint(value)


def test_a_file_that_was_edited_after_its_import_has_none(load, tmp_path):
    plugin = load()
    (tmp_path / "idea_base.py").write_text(FILES["idea_base"].replace("1", "2"))
    with pytest.raises(Unsure, match=r"idea_base\.py has been edited"):
        fingerprint(plugin)


def test_an_edit_to_mixnet_itself_while_it_runs_leaves_none(monkeypatch):
    monkeypatch.setattr(mixnet, "_IMPORTED_S", 0)
    with pytest.raises(Unsure, match="mixnet itself"):
        fingerprint(installed().find("reducer", "highway")())


EVERY_KIND_OF_CLASS = """
import dataclasses, enum, functools, logging, re, typing
import attrs, numpy as np
import mixnet
from mixnet.kernels import kernel

_log, WORD, STARTED = logging.getLogger(__name__), re.compile("a+"), object()

class Kind(enum.Enum):
    BUS = 1

class Pair(typing.NamedTuple):
    first: int
    second: float = 2.0

@dataclasses.dataclass(frozen=True, slots=True)
class Weights:
    names: frozenset[str] = frozenset({"walk", "wait", "ride"})

@kernel
def twice(x):
    return 2 * x

@functools.cache
def half(x):
    return x / 2

@attrs.frozen
class Idea(mixnet.GraphReducer):
    weights: Weights = Weights()

    @functools.cached_property
    def rng(self):
        return np.random.default_rng(1)

    @staticmethod
    def pair():
        return Pair(1)

    def reduce(self, problem: mixnet.ReductionProblem) -> np.ndarray:
        _log.info("%s", [WORD, Kind.BUS, twice(1), half(1), super().__hash__()])

if __name__ == "__main__":
    from mixnet.pipeline.cache.fingerprint import fingerprint
    print(fingerprint(Idea()))
"""


def test_two_processes_agree_on_every_usual_kind_of_class(tmp_path):
    (tmp_path / "script.py").write_text(EVERY_KIND_OF_CLASS)
    command = [sys.executable, tmp_path / "script.py"]
    first, second = (subprocess.run(command, capture_output=True, text=True) for _ in range(2))
    assert len(first.stdout.strip()) == 64, first.stderr
    assert first.stdout == second.stdout


BUILT_IN = [key for key, entry in installed().entries.items() if DISTRIBUTION in entry.source]


# Readers need no fingerprint: they always run, and the cache goes by the city that they return.
@pytest.mark.parametrize("key", [key for key in BUILT_IN if not key[0].endswith("-reader")])
def test_every_built_in_can_be_followed(key):
    plugin = installed().find(*key)
    assert fingerprint(plugin()) == fingerprint(plugin())
