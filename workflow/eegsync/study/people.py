"""What the participants' tables say about who was studied, for the report."""

from collections.abc import Sequence

from eegsync.declarations.settings import People
from eegsync.errors import Problems
from eegsync.study.columns import Columns
from eegsync.study.questions import MOST_GROUPS
from eegsync.study.study import Study
from eegsync.study.traits import AGE, SEX
from eegsync.tables.table import Table, column_key


def people_of(study: Study, tables: Sequence[Table]) -> People:
    """A column that cannot be read is left out: whatever needs it says why."""
    columns, people = Columns(tables, {source.visit for source in study.sources}, []), People(age={}, groups={})
    for name in [name for name in columns.names if AGE.fullmatch(name)][:1]:
        with Problems().collecting():
            people["age"] = columns.numbers(name)
    compared = [column_key(asked["column"]) for asked in study.questions.values() if asked["groups"]]
    for name in dict.fromkeys([*compared, *(name for name in columns.names if name == "group" or SEX.fullmatch(name))]):
        with Problems().collecting():
            if 0 < len(set((levels := columns.levels(name)).values())) <= MOST_GROUPS:
                people["groups"][name] = levels
    return people
