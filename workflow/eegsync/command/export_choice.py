"""Which values `eegsync export` is asked for, and those of them that an analysis's file has."""

import argparse
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from eegsync.declarations.analysis import Analysis
from eegsync.declarations.feature import REGION, WHOLE_HEAD, Quantity
from eegsync.declarations.settings import Occasion
from eegsync.errors import InputError, listing
from eegsync.results.tested import values_as_tested
from eegsync.results.wide import Selection
from eegsync.store.reader import MetricsFile
from eegsync.study.asked_measures import measures_named
from eegsync.study.columns import matched
from eegsync.study.study import Study


class Choice(NamedTuple):
    """In the study's spelling. An empty list of bands, conditions or sessions stands for the default."""

    analyses: Mapping[str, Analysis]
    measures: Mapping[str, Sequence[str]]
    """By analysis."""
    names_measures: bool
    bands: Sequence[str]
    conditions: Sequence[str]
    sessions: Sequence[str]
    levels: Sequence[str]
    paired: bool

    def _wants(self, quantity: Quantity) -> bool:
        """As a question does: a measure without bands is left out only where bands are chosen and it is not named."""
        if quantity.measure not in self.measures[quantity.analysis]:
            return False
        if quantity.band:
            analysis = self.analyses[quantity.analysis]
            usual_bands = [*analysis.settings.get("bands", analysis.bands), *analysis.method.fixed_bands]
            return quantity.band in self.bands if self.bands else not usual_bands or quantity.band in usual_bands
        return self.names_measures or not self.bands

    def selection(self, file: MetricsFile, notes: Sequence[str]) -> Selection | None:
        """None if the file has nothing that is asked for. Conditions and sessions stand as on the command line."""
        present = [(occasion["condition"], occasion["session"] or "") for occasion in file.contents.occasions]
        conditions = dict.fromkeys(self.conditions or [condition for condition, _ in present])
        sessions = dict.fromkeys(self.sessions or sorted(session for _, session in present))
        chosen = [(condition, session) for condition in conditions for session in sessions]
        occasions = [when for when in chosen if when in present]
        if not occasions:
            return None
        asked = [Occasion(condition=condition, session=session) for condition, session in occasions]
        matrix = values_as_tested(file, asked, self._wants, self.levels, paired=self.paired)
        return Selection(matrix, occasions, file.contents, notes) if len(matrix.features) else None

    def lacking(self, selections: Sequence[Selection]) -> str:
        """A message about the measures that are asked for and not among these, or nothing."""
        found = {matrix.analysis: set(matrix.features["measure"]) for matrix, *_ in selections}
        lacking = [
            f"{analysis}.{measure}"
            for analysis, measures in self.measures.items()
            for measure in measures
            if measure not in found.get(analysis, ())
        ]
        if not lacking:
            return ""
        chosen = listing([*self.bands, *self.conditions, *self.sessions])
        text = f"Nobody has a value of {listing(lacking)} at the level {' or '.join(self.levels)}"
        text += f" in {chosen}." if chosen else "."
        if self.paired:
            text += " With --paired, a person must have it in all the chosen conditions and sessions."
        if REGION in self.levels:
            return f"{text} Only an analysis with the key regions has that level."
        return f"{text} Another --level may have some: an antisymmetric measure has no whole head, and power no pairs."


def choice_of(arguments: argparse.Namespace, study: Study) -> Choice:
    """Refuses a name that the study does not have."""
    try:
        known_conditions = {condition for analysis in study.analyses.values() for condition in analysis.origins}
        conditions = matched(arguments.conditions, known_conditions, "condition")
        sessions = matched(arguments.sessions, {source.session for source in study.sources} - {""}, "session")
        measures = measures_named(arguments.measures, study.analyses, conditions)
        known_bands = {band for name in measures for band in study.analyses[name].band_names}
        bands = matched(arguments.bands, known_bands, "band")
    except InputError as error:
        raise InputError(*(f"{arguments.study}: {problem}" for problem in error.problems)) from None
    levels = arguments.level or [WHOLE_HEAD]
    return Choice(
        study.analyses, measures, bool(arguments.measures), bands, conditions, sessions, levels, arguments.paired
    )
