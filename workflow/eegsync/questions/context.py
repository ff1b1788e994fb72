"""A question once its people are known: what the tests, the words, the cautions and the figures all start from."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import compress

import numpy as np

from eegsync.declarations.asked import Asked, is_over_time, planned_names
from eegsync.numerics.arrays import BoolArray, FloatArray
from eegsync.questions.design import counts, of_people
from eegsync.questions.names import Names
from eegsync.questions.parts import Part, parts_of
from eegsync.questions.reading import Cohort
from eegsync.stats.design import Design


@dataclass
class Context:
    asked: Asked
    cohort: Cohort
    kept: BoolArray
    """Which of the question's subjects have something to test."""
    design: Design
    names: Names
    threads: int = 1

    @property
    def is_planned(self) -> bool:
        return bool(planned_names(self.asked))

    @property
    def is_over_time(self) -> bool:
        return is_over_time(self.asked)

    @property
    def has_recordings(self) -> bool:
        return all(analysis["key"] for analysis in self.asked["analyses"].values())

    @property
    def node_word(self) -> str:
        """What its analyses' nodes are called."""
        words = {"region" if analysis["inverse"] else "channel" for analysis in self.asked["analyses"].values()}
        return words.pop() if len(words) == 1 else "node"

    @cached_property
    def design_of_people(self) -> Design:
        return of_people(self.asked, self.kept)

    @property
    def subjects(self) -> list[str]:
        return list(compress(self.asked["subjects"], self.kept))

    @property
    def predictor(self) -> FloatArray:
        return np.asarray(np.array(self.asked["predictor"])[self.kept])

    @property
    def people(self) -> str:
        """'12 people (5 patient, 7 control)'"""
        return counts(self.asked, self.kept)

    def parts(self) -> Iterator[Part]:
        for matrix in self.cohort.asked.values():
            yield from parts_of(matrix, self.kept, self.design)
