"""Arrays inside JSON. As lists of numbers they would make every stage's notes several times as large."""

import base64
from typing import Any

import numpy as np

from eegsync.numerics.arrays import FloatArray


def packed(values: FloatArray, dtype: str = "<f2") -> dict[str, Any]:
    """A two-dimensional array in base64. What `dtype` cannot hold is clipped to its range."""
    is_integer = np.dtype(dtype).kind == "i"
    largest = float(np.iinfo(dtype).max if is_integer else np.finfo(dtype).max)
    data = np.clip(np.round(values) if is_integer else values, -largest, largest).astype(dtype).tobytes()
    return {"dtype": dtype, "columns": values.shape[1], "data": base64.b64encode(data).decode()}


def unpacked(rows: dict[str, Any]) -> FloatArray:
    """The array that `packed` was given, to the precision that it was kept in."""
    return np.frombuffer(base64.b64decode(rows["data"]), rows["dtype"]).reshape(-1, rows["columns"]).astype(float)
