"""Which region each vertex of the cortex belongs to: Desikan-Killiany's, or those of a user's own .annot files."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from eegsync.cortex import anatomy
from eegsync.cortex.anatomy import HEMISPHERES, MEDIAL_WALL, N_VERTICES
from eegsync.cortex.extra import need_the_extra
from eegsync.declarations.regions import LOBES, Regions
from eegsync.errors import InputError
from eegsync.files import limits
from eegsync.numerics.arrays import IntArray

DESIKAN = "desikan"
IN_LOBE = {
    "frontal": (
        *("caudalmiddlefrontal", "frontalpole", "lateralorbitofrontal", "medialorbitofrontal", "paracentral"),
        *("parsopercularis", "parsorbitalis", "parstriangularis", "precentral", "rostralmiddlefrontal"),
        "superiorfrontal",
    ),
    "cingulate": ("caudalanteriorcingulate", "isthmuscingulate", "posteriorcingulate", "rostralanteriorcingulate"),
    "insula": ("insula",),
    "temporal": (
        *("bankssts", "entorhinal", "fusiform", "inferiortemporal", "middletemporal", "parahippocampal"),
        *("superiortemporal", "temporalpole", "transversetemporal"),
    ),
    "parietal": ("inferiorparietal", "postcentral", "precuneus", "superiorparietal", "supramarginal"),
    "occipital": ("cuneus", "lateraloccipital", "lingual", "pericalcarine"),
}
"""Desikan et al. (2006)."""
LOBE_OF = {region: lobe for lobe, regions in IN_LOBE.items() for region in regions}
NO_REGION = re.compile(r"unknown|corpuscallosum|\?+|.*medial[_ .-]?wall.*|background", re.IGNORECASE)
GRIDS = (N_VERTICES, 40_962, 163_842)
"""The vertices of a hemisphere of fsaverage5, fsaverage6 and fsaverage."""
MOST_REGIONS = 1024


@dataclass(frozen=True)
class Atlas:
    labels: list[str]
    """Each vertex's region, in the order of `anatomy.vertices_mm`; empty for the medial wall."""

    @cached_property
    def _sources_by_name(self) -> dict[str, IntArray]:
        of_sources = np.array(self.labels)[anatomy.source_vertices()]
        return {name: np.flatnonzero(of_sources == name) for name in sorted(set(of_sources.tolist()) - {""})}

    @property
    def without_sources(self) -> list[str]:
        """The regions that lie in the medial wall, or between the sources. They get no value."""
        return sorted(set(self.labels) - {""} - self._sources_by_name.keys())

    @cached_property
    def regions(self) -> Regions:
        """Each lies at the centre of its sources, and in the lobe that has most of them."""
        vertices = anatomy.source_vertices()
        points = anatomy.vertices_mm()[vertices]
        in_desikan = np.concatenate([anatomy.desikan_labels(hemisphere) for hemisphere in HEMISPHERES])[vertices]
        centres, lobes = {}, {}
        for name, sources in self._sources_by_name.items():
            centres[name] = points[sources].mean(axis=0).round(1).tolist()
            lobes[name] = max(LOBES, key=Counter(LOBE_OF[region] for region in in_desikan[sources]).__getitem__)
        return Regions.of(centres, lobes)

    @cached_property
    def sources(self) -> list[IntArray]:
        """Of each of `regions`, as positions among `anatomy.source_vertices`."""
        return [self._sources_by_name[name] for name in self.regions.names]


def _annotation(file: str) -> Any:
    """The name of each vertex's region."""
    from nibabel.freesurfer import read_annot

    if not Path(file).is_file():
        raise InputError(f'"{file}" does not exist.')
    # The file begins with its number of vertices, and the reader would take any other number for one.
    with Path(file).open("rb") as opened:
        is_on_a_grid = int.from_bytes(opened.read(4), "big") in GRIDS
    if not is_on_a_grid:
        raise InputError(f'"{file}" is no .annot file of fsaverage, fsaverage5 or fsaverage6.')
    try:
        keys, _, names = read_annot(file)
    except Exception:  # nibabel raises Exception itself for a missing colour table
        raise InputError(f'"{file}" cannot be read: it is cut short, or has no table of names.') from None
    # A vertex without a label has the key −1.
    return np.array([*(name.decode(errors="replace").strip() for name in names), MEDIAL_WALL])[keys[:N_VERTICES]]


def _own_labels(file: str, hemisphere: str) -> list[str]:
    names = ["" if NO_REGION.fullmatch(name) else name for name in _annotation(file).tolist()]
    if not any(names):
        raise InputError(f'"{file}" has no region.')
    # The hemispheres have their medial walls at different vertices.
    is_unlabelled = np.array(names) == ""
    walls = {side: anatomy.desikan_labels(side) == MEDIAL_WALL for side in HEMISPHERES}
    shares = {side: is_unlabelled[wall].mean() for side, wall in walls.items()}
    if shares[hemisphere] < 0.5 < max(shares.values()):
        raise InputError(f'"{file}" is not of the {HEMISPHERES[hemisphere]} hemisphere. Swap lh and rh.')
    return names


def read_atlas(key: str | Mapping[str, str]) -> Atlas:
    """`key` is an analysis's `atlas`. As in MNE, a region's name ends in -lh or -rh."""
    need_the_extra()
    labels = []
    for hemisphere in HEMISPHERES:
        if isinstance(key, str):
            names = ["" if name == MEDIAL_WALL else name for name in anatomy.desikan_labels(hemisphere).tolist()]
        else:
            names = _own_labels(key[hemisphere], hemisphere)
        labels += [name and f"{name.removesuffix(f'-{hemisphere}')}-{hemisphere}" for name in names]
    limits.check(len(set(labels) - {""}), MOST_REGIONS, "regions")
    return Atlas(labels)


def methods_text(key: str | Mapping[str, str]) -> str:
    if isinstance(key, str):
        return "the 68 regions of the Desikan-Killiany atlas (Desikan et al. 2006)"
    return f"the regions of {Path(key['lh']).name} and {Path(key['rh']).name}"
