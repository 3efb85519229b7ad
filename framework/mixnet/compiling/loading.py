"""Load a kernel's machine code alone.

Numba keeps each kernel twice: as machine code, and as LLVM code to be compiled into its callers.
The second takes far longer to read, and a run that compiles nothing has no use for it. Nor has it
for the parts of numba that the kernel was compiled with, which numba would import.
"""

from functools import cache, partial
from typing import Any, NamedTuple

from llvmlite import binding, ir
from numba.core.caching import CompileResultCacheImpl
from numba.core.environment import Environment, lookup_environment


class MachineCodeFirst(CompileResultCacheImpl):  # type: ignore[misc]
    """Files a kernel's LLVM code apart, and reads it only when a caller is compiled."""

    def reduce(self, result: Any) -> tuple[Any, bytes | None]:
        state = super().reduce(result)
        match state:
            case ((name, "object", (bytes(machine_code), bytes(llvm_code))), *rest, tuple(used)):
                code = name, "object", (machine_code, _entrances(result))
                return (code, *rest, tuple(map(_to_be_filed, used))), llvm_code
        return state, None  # a later numba may file its code otherwise

    def rebuild(self, context: Any, kept: tuple[Any, bytes | None]) -> Any:
        state, llvm_code = kept
        result = super().rebuild(context, state)
        if llvm_code is not None:
            parse = partial(binding.parse_bitcode, llvm_code)
            result.library._get_module_for_linking = cache(parse)
        return result


def _entrances(result: Any) -> bytes:
    """Return LLVM code that defines a kernel's own names and no more. Numba looks them up there."""
    own, names = result.fndesc, ir.Module()
    wanted = own.llvm_func_name, own.llvm_cpython_wrapper_name, own.llvm_cfunc_wrapper_name
    for symbol in result.library._get_module_for_linking().functions:
        if not symbol.is_declaration and symbol.name in wanted:
            ir.GlobalVariable(names, ir.IntType(8), symbol.name).initializer = ir.IntType(8)(0)
    return bytes(binding.parse_assembly(str(names)).as_bitcode())


class _NumbasOwn(NamedTuple):
    """The constants of one of numba's own functions. They are unpickled without its module."""

    name: str
    module: str
    constants: list[Any]

    def __reduce__(self) -> tuple[Any, ...]:
        return _environment, tuple(self)


def _to_be_filed(used: Any) -> Any:
    if isinstance(used, Environment) and (module := used.globals["__name__"]).startswith("numba."):
        return _NumbasOwn(used.env_name, module, used.consts)
    return used


def _environment(name: str, module: str, constants: list[Any]) -> Any:
    """Compiled code reads no global of its module, so the module's name will do."""
    if (environment := lookup_environment(name)) is None:
        environment = Environment._memo[name] = Environment({"__name__": module})
        environment.env_name, environment.consts[:] = name, constants
    return environment
