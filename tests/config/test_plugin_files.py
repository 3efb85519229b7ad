import os
import subprocess
import sys

import pytest

import mixnet
from mixnet.config.plugin_files import with_files
from mixnet.config.registry import installed
from mixnet.kernels import kernel
from mixnet.testing import scenario

IDEA = """\
import attrs
import mixnet

@attrs.frozen
class Idea(mixnet.RouteDesigner):
    name = "idea"
    count: int = 3

    def design(self, problem):
        return []
"""

WITH_KERNEL = """\
import numpy as np
from mixnet.kernels import kernel

@kernel
def zeros(count):
    return np.zeros(count)

print(len(zeros(2)), "cached" if zeros.stats.cache_hits else "compiled")
"""


@pytest.fixture
def file(tmp_path):
    return tmp_path / "my idea.py"


def load(file, source):
    file.write_text(source)
    return with_files(installed(), [file])


def compose(file, source, **overrides):
    file.write_text(source)
    return mixnet.compose(scenario("street"), plugins=[file], designer="idea", **overrides)


def test_a_file_adds_its_classes_to_a_new_registry(file):
    base = "import mixnet\nclass Base(mixnet.RouteDesigner): pass\n"
    registry = load(file, base + IDEA.replace("(mixnet.RouteDesigner)", "(Base)"))
    assert registry.entries.keys() - installed().entries.keys() == {("designer", "idea")}
    module = registry.find("designer", "idea").__module__
    assert module.startswith("mixnet_plugin_file_") and module in sys.modules


def test_the_hook_decides_where_there_is_one(file):
    hook = "class B(Idea): name = 'b'\n@mixnet.hookimpl\ndef mixnet_plugins(): return [B]\n"
    assert load(file, IDEA + hook).entries.keys() - installed().entries.keys() == {
        ("designer", "b")
    }


def test_an_edit_shows_although_size_and_time_stay(file):
    load(file, IDEA)
    before = file.stat()
    file.write_text(IDEA.replace("3", "4"))
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert with_files(installed(), [file, file]).find("designer", "idea")().count == 4


@pytest.mark.parametrize(
    ("source", "fault"),
    [
        (IDEA + "def (:", r"SyntaxError.*my idea.py, line 11"),
        (IDEA + "import no_such_module", r"ModuleNotFoundError.*my idea.py, line 11"),
        (IDEA + "raise SystemExit(0)", r"SystemExit.*my idea.py, line 11"),
        ("from mixnet import RouteDesigner", "my idea.py has no plugin"),
        (IDEA.replace('"idea"', '"none"'), r"my idea.py, line 4: .*has one of that name"),
        (IDEA.replace("name =", "name: str ="), r"line 4: .*needs a line such as name"),
        (IDEA.replace("def design", "def desing"), r"line 4: .*lacks the method design"),
        (IDEA + "def mixnet_plugins(): return [Idea]", "marked @mixnet.hookimpl"),
    ],
)
def test_a_faulty_file_is_refused_with_its_place(file, source, fault):
    with pytest.raises(mixnet.InputError, match=fault):
        load(file, source)


def test_a_missing_file_is_refused(file):
    with pytest.raises(mixnet.InputError, match=r"my idea\.py does not exist"):
        with_files(installed(), [file])


@pytest.mark.parametrize(
    ("body", "fault"),
    [
        ("1 / 0", r"raised ZeroDivisionError.*my idea.py, line 10"),
        ("import sys; sys.exit(0)", r"raised SystemExit.*my idea.py, line 10"),
        ("import statistics; statistics.mean([])", r"raised StatisticsError.*idea.py, line 10"),
        ("mixnet.Line([0])", r"raised ValueError: a line needs.*my idea.py, line 10"),
        ("return None", r"gave a wrong answer: expected a list.*my idea.py, line 9"),
    ],
)
def test_a_failing_plugin_is_named_with_fault_and_place(file, body, fault):
    with pytest.raises(mixnet.PluginError, match=f"The designer 'idea' {fault}"):
        compose(file, IDEA.replace("return []", body), cache=False)


def test_a_class_without_attrs_is_told_why_its_option_cannot_be_set(file, caplog):
    with pytest.raises(mixnet.InputError) as error:
        compose(file, IDEA.replace("@attrs.frozen", ""), settings={"designer.count": 2})
    assert "Put @attrs.frozen above class Idea" in caplog.text + str(error.value)


def test_a_kernel_is_cached_whether_its_file_is_imported_or_loaded(tmp_path):
    (tmp_path / "idea.py").write_text(WITH_KERNEL + IDEA)

    def run(code):
        return subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)

    as_plugin = "import mixnet; mixnet.list_plugins(plugins=['idea.py'])"
    assert [run(as_plugin), run("import idea"), run(as_plugin)] == [
        "2 compiled\n",
        "2 compiled\n",
        "2 cached\n",
    ]


def test_a_kernel_needs_no_source_file():
    cell = {"__name__": "__main__"}
    exec(compile("def double(x): return 2 * x", "<cell>", "exec"), cell)
    assert kernel(cell["double"])(21) == 42
