"""A folder of results, as a notebook opens it. It needs neither the study file nor the recordings."""

import os
import warnings
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from eegsync.declarations.analysis import method_with_instances
from eegsync.declarations.feature import LEVELS, PAIR, SITE, WHOLE_HEAD
from eegsync.declarations.measure import Measure
from eegsync.errors import InputError, did_you_mean, listing
from eegsync.results.array import MeasureArray
from eegsync.results.labelling import labelled
from eegsync.results.tested import values_as_tested
from eegsync.store.reader import MetricsFile
from eegsync.upkeep import outdated_list

METRICS = "metrics.parquet"


class Results:
    """What `load` returns.

    Examples
    --------
    >>> from eegsync import results
    >>> study = results.load("results/eyes")
    >>> study.analyses, study.measures["connectivity.dwpli"].citation
    (['connectivity'], 'Vinck et al. 2011')
    """

    def __init__(self, _files: Sequence[MetricsFile]) -> None:
        self._files = {file.analysis: file for file in _files}

    def __repr__(self) -> str:
        return f"<Results of {listing(self._files)}>"

    @property
    def analyses(self) -> list[str]:
        return list(self._files)

    @cached_property
    def _names(self) -> dict[str, tuple[str, str]]:
        """Each measure's full name, with its two parts."""
        pairs = ((analysis, name) for analysis, file in self._files.items() for name in file.distinct("measure"))
        return {f"{analysis}.{name}": (analysis, name) for analysis, name in pairs}

    @property
    def measures(self) -> dict[str, Measure]:
        """The declaration of each measure that was computed, by its full name, such as `connectivity.dwpli`."""
        return {full: self._files[analysis].measures[name] for full, (analysis, name) in self._names.items()}

    def _named(self, measure: str) -> tuple[str, str]:
        if measure in self._names:
            return self._names[measure]
        holders = [analysis for analysis, name in self._names.values() if name == measure]
        if method_with_instances().name in holders:
            return method_with_instances().name, measure
        if len(holders) == 1:
            return holders[0], measure
        if holders:
            choices = " or ".join(f"{analysis}.{measure}" for analysis in holders)
            raise InputError(f'Several analyses have "{measure}". Write {choices}.')
        bare_names = [name for _, name in self._names.values()]
        hint = did_you_mean(measure, [*self._names, *bare_names]) or f" There are {listing(self._names)}."
        raise InputError(f'The results have no measure "{measure}".{hint}')

    def array(self, measure: str, level: str | None = None) -> MeasureArray:
        """One measure of every subject, with the numbers that questions test.

        Its axes are `subject` and `condition`; then those that it has of `session`, `band`, `band_b`, `cluster`,
        `time_ms`, `frequency_hz` and `direction`; and last `site`, or `site_a` and `site_b`. A subject's
        recordings of one condition and session are averaged.

        Parameters
        ----------
        measure : such as `kaiser.coherence`. A bare name is connectivity's, or else the only analysis's that has it.
        level : whole_head, site, region or pair; by default the finest that the measure has

        Examples
        --------
        >>> from eegsync import results
        >>> study = results.load("results/eyes")
        >>> study.array("dwpli").dims
        ('subject', 'condition', 'band', 'site_a', 'site_b')
        >>> study.array("dwpli", level="whole_head").dims
        ('subject', 'condition', 'band')
        """
        analysis, name = self._named(measure)
        file = self._files[analysis]
        matrix = values_as_tested(file, file.contents.occasions, lambda quantity: quantity.measure == name)
        present = set(matrix.features["level"].unique())
        if not present:
            raise InputError(f"Nobody has a value of {analysis}.{name}; qc.html may say why.")
        level = level or next(finest for finest in (PAIR, SITE, WHOLE_HEAD, *present) if finest in present)
        if level not in present:
            levels = listing(known for known in LEVELS if known in present)
            raise InputError(f'{analysis}.{name} has no level "{level}", only {levels}.')
        is_of_level = (matrix.features["level"] == level).to_numpy()
        matrix = replace(matrix, values=matrix.values[..., is_of_level], features=matrix.features[is_of_level])
        return labelled(matrix, file.contents)


def _metrics_in(path: Path) -> list[Path]:
    if not path.exists():
        raise InputError(f'"{path}" does not exist. A study\'s results are in results/<study>, once it has run.')
    if path.is_file():
        return [path]
    if (path / METRICS).is_file():
        return [path / METRICS]
    if files := sorted(path.glob(f"*/{METRICS}")):
        return files
    below = sorted({file.parents[1] for depth in ("*/*", "results/*/*") for file in path.glob(f"{depth}/{METRICS}")})
    hint = f"Did you mean {listing(below)}?" if below else "Give the folder results/<study> of a study that has run."
    raise InputError(f'"{path}" holds no analysis\'s {METRICS}. {hint}')


def _warn_if_outdated(file: Path) -> None:
    """The list lies in the study's folder, which is further up for the results of a rerun."""
    for folder in file.parents:
        if os.access(folder, os.X_OK) and file.relative_to(folder).as_posix() in outdated_list.read(folder):
            warnings.warn(
                f"{file} is older than its study file or its recordings, as {outdated_list.FILE} says. "
                "`eegsync run` makes it again.",
                stacklevel=3,
            )


def load(path: str | os.PathLike[str]) -> Results:
    """Open a study's results. It warns of those that `OUTDATED.txt` lists.

    Parameters
    ----------
    path : the folder `results/<study>` or a copy of it; or one analysis's folder, or its metrics.parquet

    Examples
    --------
    >>> from eegsync import results
    >>> results.load("results/eyes")
    <Results of connectivity>
    """
    files = []
    for file in _metrics_in(Path(path).expanduser()):
        whole_path = file.parent.resolve() / file.name
        _warn_if_outdated(whole_path)
        files.append(MetricsFile(whole_path))
    return Results(files)
