"""A question once its people are known: what the tests, the words, the cautions and the figures all start from."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import compress

import numpy as np

from eegsync.declarations.settings import Asked
from eegsync.numerics.arrays import BoolArray, FloatArray
from eegsync.questions.design import counts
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
