"""For the few loops that NumPy cannot vectorise."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile on first use, for one thread, and keep the result on disk."""
    return cast(Function, numba.njit(cache=True, error_model="numpy")(function))
