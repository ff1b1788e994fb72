"""What the participants' tables say about who was studied, for the report."""

import contextlib
from collections.abc import Sequence

from eegsync.declarations.settings import People
from eegsync.errors import InputError
from eegsync.study.columns import Columns
from eegsync.study.questions import MOST_GROUPS
from eegsync.study.study import Study
from eegsync.study.traits import AGE, SEX
from eegsync.tables.table import Table, column_key


def people_of(study: Study, tables: Sequence[Table]) -> People:
    """Gather the subjects' ages and groups. A column that cannot be read is left out: whatever needs it says why."""
    columns = Columns(tables, {source.visit for source in study.sources}, warnings=[])
    people = People(age={}, groups={})

    age_columns = [name for name in columns.names if AGE.fullmatch(name)]
    if age_columns:
        with contextlib.suppress(InputError):
            people["age"] = columns.numbers(age_columns[0])

    compared_columns = [column_key(question["column"]) for question in study.questions.values() if question["groups"]]
    usual_columns = [name for name in columns.names if name == "group" or SEX.fullmatch(name)]
    for name in dict.fromkeys(compared_columns + usual_columns):
        with contextlib.suppress(InputError):
            level_by_subject = columns.levels(name)
            n_groups = len(set(level_by_subject.values()))
            if 0 < n_groups <= MOST_GROUPS:
                people["groups"][name] = level_by_subject
    return people
