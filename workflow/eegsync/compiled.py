"""For the few loops that NumPy cannot vectorise."""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


@cache
def get_ready() -> None:
    """Numba takes a third of a second to load its first function, and none for the next."""
    _nothing()


def compiled(function: Function) -> Function:
    """Compile on first use, for one thread, and keep the result on disk."""
    return cast(Function, numba.njit(cache=True, error_model="numpy")(function))


def inlined(function: Function) -> Function:
    """As `compiled`, for a step of an inner loop that makes no array. Counting references would cost more than it."""
    return cast(Function, numba.njit(cache=True, error_model="numpy", forceinline=True, _nrt=False)(function))


def compiled_sums(function: Function) -> Function:
    """As `compiled`, but sums may be taken in any order, so that the processor adds many terms at once."""
    return cast(Function, numba.njit(cache=True, error_model="numpy", fastmath={"reassoc", "contract"})(function))


@compiled
def _nothing() -> None:
    pass
