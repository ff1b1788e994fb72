"""A user's own matrices, as the features of a question."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from eegsync.declarations.feature import KEY, PAIR, SITE, Quantity
from eegsync.declarations.measure import Measure, Symmetry
from eegsync.errors import InputError
from eegsync.numerics.arrays import FloatArray

ANALYSIS = "own"


class Own(NamedTuple):
    measure: Measure
    nodes: list[str]
    bands: list[str]
    features: pd.DataFrame
    values: FloatArray
    """Shape (rows of the table, features)."""


def _of_containers(containers: Sequence[Any]) -> tuple[FloatArray, list[str] | None, list[str] | None]:
    """The values of mne-connectivity's containers, and the names of their nodes and frequencies."""
    first = containers[0]
    frequencies = [np.ravel(getattr(container, "freqs", [])).tolist() for container in containers]
    if any(list(other.names) != list(first.names) for other in containers) or frequencies.count(frequencies[0]) < len(
        frequencies
    ):
        raise InputError("matrices: the containers must all have the same nodes and frequencies, in the same order.")
    if {"epochs", "times"} & set(first.dims):
        raise InputError(
            "matrices: each container must have one matrix for each frequency. Average its epochs or times."
        )
    values = np.stack([container.get_data("dense") for container in containers])
    return values, list(map(str, first.names)), [f"{hz:g} Hz" for hz in frequencies[0]] or None


def _named(names: Sequence[Any] | None, count: int, what: str) -> list[str]:
    texts = [str(name) for name in (range(count) if names is None else names)]
    if len(texts) != count or len(set(texts)) != count or not all(texts):
        raise InputError(f"{what}: the matrices have {count}, so give {count} different names.")
    return texts


def _pairs_once(values: FloatArray, symmetry: Symmetry) -> FloatArray:
    """The upper triangle of (rows, nodes, nodes, bands). One may be all zero or NaN, as in mne-connectivity."""
    rows, columns = np.triu_indices(values.shape[1], 1)
    upper = values[:, rows, columns]
    lower = values[:, columns, rows] * (-1 if symmetry == "antisymmetric" else 1)
    has_upper, has_lower = (np.asarray(np.nan_to_num(half).any(axis=(1, 2))) for half in (upper, lower))
    is_full = has_upper & has_lower
    rounding = 1e-5 * np.abs(np.nan_to_num(upper)).max(initial=0)
    if not np.allclose(upper[is_full], lower[is_full], atol=rounding, equal_nan=True):
        raise InputError(
            f'matrices: they are not {symmetry}. Set symmetry to "symmetric", "antisymmetric" or "directed", '
            "as the measure is."
        )
    return np.where(has_upper[:, None, None], upper, np.where(has_lower[:, None, None], lower, np.nan))


def own_matrices(
    matrices: Any, nodes: Sequence[str] | None, bands: Sequence[str] | None, title: str, symmetry: Symmetry
) -> Own:
    if symmetry not in ("symmetric", "antisymmetric", "directed"):
        raise InputError(f'symmetry: "{symmetry}" is not one of symmetric, antisymmetric and directed.')
    if isinstance(matrices, list | tuple) and matrices and hasattr(matrices[0], "get_data"):
        matrices, their_nodes, their_bands = _of_containers(matrices)
        nodes, bands = their_nodes if nodes is None else nodes, their_bands if bands is None else bands
    try:
        if np.iscomplexobj(matrices):
            raise InputError("matrices: they are complex. Take their magnitude or their imaginary part.")
        values = np.asarray(matrices, float)
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError("matrices: they must be numbers, and all of one shape.") from None
    is_of_nodes = values.ndim == 2
    if not is_of_nodes and (values.ndim not in (3, 4) or values.shape[1] != values.shape[2] or values.shape[1] < 2):
        raise InputError(
            f"matrices: the shape {values.shape} is none of (rows, nodes, nodes), (rows, nodes, nodes, bands) and "
            "(rows, nodes)."
        )
    if values.ndim < 4:
        values = values[..., None]
    node_names = _named(nodes, values.shape[1], "nodes")
    band_names = [""] if bands is None and values.shape[-1] == 1 else _named(bands, values.shape[-1], "bands")

    if is_of_nodes:
        places = [(node, "") for node in node_names]
    else:
        is_directed = symmetry == "directed"
        rows, columns = np.nonzero(1 - np.eye(len(node_names))) if is_directed else np.triu_indices(len(node_names), 1)
        values = values[:, rows, columns] if is_directed else _pairs_once(values, symmetry)
        places = [(node_names[row], node_names[column]) for row, column in zip(rows, columns, strict=True)]
    level = SITE if is_of_nodes else PAIR
    quantities = [Quantity(ANALYSIS, title, band) for band in band_names]
    keys = [(*quantity, np.nan, np.nan, level, *place) for place in places for quantity in quantities]
    measure = Measure(
        title, title, "node" if is_of_nodes else "pair", symmetry="symmetric" if is_of_nodes else symmetry
    )
    values = np.where(np.isfinite(values), values, np.nan).reshape(len(values), -1)
    return Own(measure, node_names, band_names, pd.DataFrame(keys, columns=KEY), values)
