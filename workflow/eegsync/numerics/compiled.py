"""Numba's compiler, for the few loops that NumPy cannot vectorise."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])
Loaded = list[tuple[tuple[str, str], Any]]
"""Kernels by their module and name, each with the types of its arguments."""

KERNELS: dict[tuple[str, str], Any] = {}


def _kernel(function: Function, **options: Any) -> Function:
    # With NumPy's error model a division by zero gives infinity or NaN, so the loops need no test for it.
    kernel = numba.njit(function, cache=True, nogil=True, error_model="numpy", **options)
    KERNELS[function.__module__, function.__name__] = kernel
    return cast(Function, kernel)


def compiled(function: Function) -> Function:
    """Compile on first use, and keep the result on disk. It takes one thread, and lets others run meanwhile."""
    return _kernel(function)


def compiled_sums(function: Function) -> Function:
    """As `compiled`, but sums may be taken in any order, so that the processor adds many terms at once."""
    return _kernel(function, fastmath={"reassoc", "contract"})


def inlined(function: Function) -> Function:
    """A short step of a `compiled_sums` kernel. It becomes part of its caller, which spares a call for each value."""
    return _kernel(function, fastmath={"reassoc", "contract"}, forceinline=True)


def loaded() -> Loaded:
    """The kernels that this process has compiled or read from disk."""
    return [(name, types) for name, kernel in KERNELS.items() for types in kernel.signatures]


def load(kernels: Loaded) -> None:
    """Load what another process has `loaded`, so that a fork of this one need not."""
    _nothing()
    for name, types in kernels:
        KERNELS[name].compile(types)


@compiled
def _nothing() -> None:
    """Numba takes a third of a second to load its first function."""
