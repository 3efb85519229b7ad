import importlib
import sys
import threading
from contextvars import ContextVar

import attrs
import pytest

import mixnet
from mixnet.config.registry import DISTRIBUTION, installed
from mixnet.pipeline.cache.fingerprint import fingerprint
from mixnet.pipeline.cache.references import Unsure, references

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
    assert fingerprint(old) != fingerprint(load())


def test_globals_and_attributes_count(load):
    plugin = load()
    seen = {fingerprint(plugin)}
    for holder in (sys.modules["idea_settings"], type(plugin), plugin):
        holder.SCALE = 5
        seen.add(fingerprint(plugin))
    assert len(seen) == 4


def test_closures_and_private_fields_count():
    def plugin(closed_over, private):
        @attrs.frozen
        class Local:
            _private: int = attrs.field(init=False, factory=lambda: private)

            def reduce(self):
                return closed_over

        return Local()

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
    for value in (lambda name: importlib.import_module(name), threading.Lock(), tmp_path):
        with pytest.raises(Unsure):
            fingerprint(value)


def reports_progress(problem):
    problem.report([mixnet.Line([0, 1])])


def writes_a_report(folder):
    mixnet.report(folder)


def hides_its_use(folder):
    package = mixnet
    package.report(folder)


def test_an_attribute_is_not_mistaken_for_the_function_of_that_name():
    assert [name for name in references(reports_progress) if "." in name] == ["mixnet.Line"]
    assert "mixnet.report" in references(writes_a_report).keys() & references(hides_its_use).keys()


def test_a_context_variable_counts_by_its_value():
    variable = ContextVar("walk_min")
    unset = fingerprint(variable)
    variable.set(5)
    assert fingerprint(variable) != unset


BUILT_IN = [key for key, entry in installed().entries.items() if DISTRIBUTION in entry.source]


# Readers need no fingerprint: they always run, and the cache goes by the city that they return.
@pytest.mark.parametrize("key", [key for key in BUILT_IN if not key[0].endswith("-reader")])
def test_every_built_in_can_be_followed(key):
    plugin = installed().find(*key)
    assert fingerprint(plugin()) == fingerprint(plugin())
