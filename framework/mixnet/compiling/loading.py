"""Load a kernel's machine code alone.

Numba keeps each kernel twice: as machine code, and as LLVM code to be compiled into its callers.
The second takes far longer to read, and a run that compiles nothing has no use for it.
"""

from functools import cache, partial
from typing import Any

from llvmlite import binding, ir
from numba.core.caching import CompileResultCacheImpl


class MachineCodeFirst(CompileResultCacheImpl):  # type: ignore[misc]
    """Files a kernel's LLVM code apart, and reads it only when a caller is compiled."""

    def reduce(self, result: Any) -> tuple[Any, bytes | None]:
        state = super().reduce(result)
        match state:
            case ((name, "object", (bytes(machine_code), bytes(llvm_code))), *rest):
                code = machine_code, _names_of(result.library)
                return ((name, "object", code), *rest), llvm_code
        return state, None  # a later numba may file its code otherwise

    def rebuild(self, context: Any, kept: tuple[Any, bytes | None]) -> Any:
        state, llvm_code = kept
        result = super().rebuild(context, state)
        if llvm_code is not None:
            parse = partial(binding.parse_bitcode, llvm_code)
            result.library._get_module_for_linking = cache(parse)
        return result


def _names_of(library: Any) -> bytes:
    """Return LLVM code that defines a library's names and no more. Numba looks them up there."""
    whole, names = library._get_module_for_linking(), ir.Module()
    for symbol in (*whole.functions, *whole.global_variables):
        if not symbol.is_declaration and symbol.name:
            ir.GlobalVariable(names, ir.IntType(8), symbol.name).initializer = ir.IntType(8)(0)
    return bytes(binding.parse_assembly(str(names)).as_bitcode())
