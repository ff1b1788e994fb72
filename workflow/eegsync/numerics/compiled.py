"""For the few loops that NumPy cannot vectorise."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])
Loaded = list[tuple[tuple[str, str], Any]]
"""Kernels by their module and name, each with the types of its arguments."""

KERNELS: dict[tuple[str, str], Any] = {}


def _kept(**options: Any) -> Callable[[Function], Function]:
    def decorate(function: Function) -> Function:
        KERNELS[function.__module__, function.__name__] = kernel = numba.njit(
            function, cache=True, error_model="numpy", **options
        )
        return cast(Function, kernel)

    return decorate


def compiled(function: Function) -> Function:
    """Compile on first use, for one thread, and keep the result on disk."""
    return _kept()(function)


def inlined(function: Function) -> Function:
    """As `compiled`, for a step of an inner loop that makes no array. Counting references would cost more than it."""
    return _kept(forceinline=True, _nrt=False)(function)


def compiled_sums(function: Function) -> Function:
    """As `compiled`, but sums may be taken in any order, so that the processor adds many terms at once."""
    return _kept(fastmath={"reassoc", "contract"})(function)


def loaded() -> Loaded:
    return [(name, types) for name, kernel in KERNELS.items() for types in kernel.signatures]


def load(kernels: Loaded) -> None:
    """What another process has `loaded`, so that a fork of this one need not."""
    _nothing()
    for name, types in kernels:
        KERNELS[name].compile(types)


@compiled
def _nothing() -> None:
    """Numba takes a third of a second to load its first function."""
