"""How Sphinx builds the manual: `sphinx-build -W docs build/manual`. It needs the extra `docs`."""

import re
from importlib.metadata import version as installed_version

project = "mixnet"
copyright = "the mixnet contributors, under the MIT licence"
release = installed_version("mixnet-transit")

extensions = ["myst_nb", "sphinx.ext.autodoc"]
myst_heading_anchors = 4  # so that links to sections work here as they do in the repository
default_role = "code"  # docstrings put names in single backticks

nb_execution_mode = "force"
nb_execution_in_temp = True
nb_execution_raise_on_error = True
nb_execution_timeout = 600  # seconds a cell. The first one may have to compile the kernels

autodoc_member_order = "bysource"
autodoc_preserve_defaults = True
autodoc_default_options = {"members": True}
python_maximum_signature_line_length = 80
python_use_unqualified_type_names = True

html_theme = "furo"
html_title = "mixnet"
html_copy_source = False
html_show_search_summary = False  # it fetches pages, which a browser refuses to do from a folder

_SPELLED_OUT = {
    "ArrayLike": r"[~\w.]*_Buffer \| .*?_NestedSequence\[complex \| bytes \| str\]",
    "Array": r"[~\w.]*ndarray\[tuple\[\S*Any, \.\.\.\], \S*dtype\[\S*Any\]\]",
}


def _with_short_types(_app, _kind, _name, _object, _options, *signature):
    """Give numpy's types the names that they have in the source, in place of their definitions."""
    for name, pattern in _SPELLED_OUT.items():
        signature = tuple(part and re.sub(pattern, name, part) for part in signature)
    return signature


def setup(app):
    app.connect("autodoc-process-signature", _with_short_types)
