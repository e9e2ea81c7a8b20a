"""How kernels are compiled, and how a running one learns that its time is up.

Choose `kernel` for a function that allocates, and `step` for one that does not. If only kernels call it, and it
allocates nothing, choose `inner`, or `inlined` if it is in an inner loop. All are plain Python under
``NUMBA_DISABLE_JIT=1``.
"""

from collections.abc import Callable
from typing import Any, SupportsIndex, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic, overload, register_jitable
from numpy.typing import NDArray

from trusswork._base import compiling
from trusswork._base.arrays import Flags

compiling.watch()

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Numba compiles a function anew for each width of integer. Widening what is read from an array avoids that.
wide = cast(Callable[[Any], int], np.int64)


def kernel(function: _Function) -> _Function:
    """Compile a function once, keep it on disk, and let it run without the GIL."""
    return _compiled(function)


def step(function: _Function) -> _Function:
    """Like `kernel`, for a function that allocates nothing and returns no array.

    It is compiled without reference counting, which would otherwise cost two atomic operations for
    every array of every tuple at every call.
    """
    return _compiled(function, _nrt=False)


def _compiled(function: _Function, **options: bool) -> _Function:
    """Where no folder can be written, as on many Spark executors, each process compiles the function again."""
    try:
        return cast(_Function, numba.njit(cache=True, nogil=True, **options)(function))
    except RuntimeError as error:
        if "no locator available" not in str(error):
            raise
        return cast(_Function, numba.njit(nogil=True, **options)(function))


def inlined(function: _Function) -> _Function:
    """Like `step`, for a function that only kernels call, and call often. It becomes part of its callers.

    A real call passes seven words for every array of every tuple.
    """
    return cast(_Function, register_jitable(_nrt=False, forceinline=True)(function))


def inner(function: _Function) -> _Function:
    """Like `step`, for a function that only kernels call. With no entry from Python it compiles sooner."""
    return cast(_Function, register_jitable(_nrt=False)(function))


def callable_by_kernels(function: _Function) -> _Function:
    """For a function that Python runs as it is, so that NumPy allocates, and that kernels may call too."""
    return cast(_Function, register_jitable(function))


def stopped(stop: Flags) -> bool:
    """Whether another thread has raised the flag. A kernel that sees it returns whatever it has."""
    return bool(stop[0])


@intrinsic  # type: ignore[untyped-decorator]
def _load_afresh(_typing: Any, flags: Any) -> Any:
    # A plain load would be hoisted out of the loop that polls it.
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        return builder.load_atomic(array.data, "monotonic", 1)

    return numba.uint8(flags), emit


@overload(stopped, inline="always")
def _compile_stopped(stop):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202
    return lambda stop: _load_afresh(stop) != 0


def prefetch(array: NDArray[Any], index: SupportsIndex) -> None:
    """Start to load ``array[index]``, so that waits for memory overlap. Any index is safe."""


@intrinsic  # type: ignore[untyped-decorator]
def _prefetch(_typing: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        options = [cgutils.int32_t(value) for value in (0, 3, 1)]  # to read, into every cache, as data
        kind = ir.FunctionType(ir.VoidType(), [value.type for value in (address, *options)])
        builder.call(
            cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0"), [address, *options]
        )

    return numba.void(array, numba.intp), emit


@overload(prefetch, inline="always")
def _compile_prefetch(array, index):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202
    return lambda array, index: _prefetch(array, index)
