"""Compile a kernel only as far as other kernels need it.

Numba copies a kernel's LLVM code into each caller, and optimises and assembles it again there. For
a kernel that Python never calls, doing both beforehand is wasted: a sixth of a first run.
"""

from typing import Any

from llvmlite import binding
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class InsideCompiler(Compiler):  # type: ignore[misc]
    """Makes no machine code, so built-in kernels must not call each other in a circle."""

    def __init__(self, typing: Any, target: Any, _: Any, *others: Any) -> None:
        library = _Unassembled(target.codegen(), "inside")
        library.enable_object_caching()
        super().__init__(typing, target, library, *others)


class _Unassembled(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        """Leave that to the callers."""

    def _finalize_final_module(self) -> None:
        """Keep the code for callers, and assemble only the variables that numba writes to."""
        self._finalized = True
        code = self._get_module_for_linking()
        kept = [
            str(each) for each in code.global_variables if each.linkage == binding.Linkage.common
        ]
        self._final_module = binding.parse_assembly(
            "\n".join([str(self._codegen._create_empty_module(self.name)), *kept])
        )
        super()._finalize_final_module()
