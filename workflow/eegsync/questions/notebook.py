"""`ask`: a question of a user's own matrices, by the same code as a question of a study."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

import numpy as np
import pandas as pd

from eegsync.declarations.asked import Asked, AskedAnalysis
from eegsync.declarations.feature import PAIR
from eegsync.declarations.measure import Symmetry
from eegsync.declarations.nodes import Nodes
from eegsync.declarations.settings import Question
from eegsync.errors import InputError, Problems, listing
from eegsync.measures.moments import nanmean
from eegsync.questions.answer import answer_from
from eegsync.questions.own_matrices import ANALYSIS, Own, own_matrices
from eegsync.questions.reading import Cohort
from eegsync.recordings.sites import site_named
from eegsync.store.features import FeatureMatrix
from eegsync.study.occasions import occasions_of
from eegsync.study.plans import Offer, plans_of
from eegsync.study.question_slips import slips_in
from eegsync.study.questions import asked_of
from eegsync.study.schema import as_meant, problems_in, study_schema, validator_of, with_defaults
from eegsync.study.sources import Source
from eegsync.tables.table import Row, Table, column_key
from eegsync.tables.text import plain_name

IDENTITY = ["subject", "condition", "session"]


@dataclass(frozen=True, repr=False)
class Result:
    """The answer to a question. Its tables are those that a study writes for it.

    Examples
    --------
    >>> from eegsync import questions
    >>> values, table = [[1], [2], [3], [7], [8], [9]], {"group": ["a", "a", "a", "b", "b", "b"]}
    >>> result = questions.ask(values, table, compare="group", at="whole_head")
    >>> result.answer, result.n, result.tests["effect"].round(6).item()
    ('effect', 6, -6.0)
    """

    answer: str
    """Either `effect` or `none_shown`."""
    summary: str
    p: float
    """Of the question as a whole."""
    n: int
    cautions: list[str]
    methods: str
    tests: pd.DataFrame
    pairwise: pd.DataFrame
    values: pd.DataFrame
    """A row for each subject who was tested, in the order of the table."""

    def __repr__(self) -> str:
        return "\n".join([self.summary, *(f"Caution: {caution}" for caution in self.cautions)])

    @property
    def pairs(self) -> pd.DataFrame:
        """The rows of `tests` that are of single pairs."""
        return self.tests[self.tests["level"] == PAIR]


def _text(cell: Any) -> str:
    """A cell as a table on disk would have it."""
    if pd.isna(cell):
        return ""
    if isinstance(cell, float | np.floating):
        return f"{cell:.15g}"
    return cell.date().isoformat() if isinstance(cell, pd.Timestamp) else plain_name(str(cell))


def _as_text(table: Any, n_rows: int) -> pd.DataFrame:
    """Without a column `subject`, each row is a person, named as in the index."""
    table = pd.DataFrame(table)
    if len(table) != n_rows:
        raise InputError(f"table: it has {len(table)} rows, and needs one for each of the {n_rows} matrices.")
    cells = table.astype(object).map(_text).rename(columns=lambda name: column_key(str(name)))
    if cells.columns.has_duplicates:
        raise InputError(f"table: two columns are named {listing(cells.columns[cells.columns.duplicated()])}.")
    if "subject" not in cells:
        if table.index.has_duplicates:
            raise InputError('table: its index repeats itself. Say who each row is in a column "subject".')
        cells["subject"] = list(map(_text, table.index.to_flat_index().astype(str)))
    if (cells["subject"] == "").any():
        raise InputError("table: some rows have no subject.")
    return cells.assign(**{name: "" for name in IDENTITY if name not in cells}).reset_index(drop=True)


def _columns_used(keys: Question) -> Iterator[str]:
    between = keys["between"]
    yield from ([between] if isinstance(between, str) else between)
    yield from (keys.get("compare", ""), keys.get("correlate", ""), *keys["adjust_for"], *keys["where"])


def _participants(cells: pd.DataFrame, keys: Question) -> Table:
    """A row for each subject and session. A column that the question uses must not differ between conditions."""
    visits = cells.groupby(["subject", "session"])
    for column in map(column_key, _columns_used(keys)):
        if column in cells and column not in IDENTITY and (visits[column].nunique() > 1).any():
            raise InputError(
                f'table: "{column}" differs between the rows of one subject. To compare within subjects, call that '
                'column "condition" or "session".'
            )
    people = visits.head(1).drop(columns="condition")
    rows = [Row(number, row) for number, row in zip(people.index, people.to_dict("records"), strict=True)]
    return Table(Path("table"), list(people.columns), rows, bids=True)


def _homologous_pairs(nodes: Sequence[str]) -> list[list[str]]:
    name_of = {site: node for node in nodes if (site := site_named(node))}
    pairs = (
        [[name_of[left], name_of[right]] for left, right in Nodes.of_scalp(name_of).partners.items()] if name_of else []
    )
    if not pairs:
        raise InputError("at: homologous needs nodes that are named as in the 10-05 system. List the pairs yourself.")
    return pairs


def _checked(question: Mapping[str, Any], nodes: Sequence[str]) -> Question:
    schema = study_schema()["properties"]["questions"]["additionalProperties"]
    given = as_meant({key: value for key, value in question.items() if value is not None}, schema)
    Problems(problems_in(given, validator_of(schema))).raise_any()
    if "measures" in given:
        raise InputError('"measures" chooses among those of a study. Here, give only the matrices to test.')
    if "predict" in given or "norm" in given:
        raise InputError('"predict" and "norm" need to know how each person was recorded, so ask them in a study file.')
    if "baseline_ms" in given or "average_ms" in given:
        raise InputError("These matrices have no times. Subtract their baseline, or average them, before you ask.")
    keys = cast("Question", with_defaults(given, schema))
    Problems(slips_in(keys)).raise_any()
    if keys.get("reliability") == "halves":
        raise InputError('reliability: give the halves as two sessions, and ask for "session".')
    for place in keys["at"].values() if isinstance(keys["at"], dict) else ():
        if isinstance(place, dict) and place.get("pairs") == "homologous":
            place["pairs"] = _homologous_pairs(nodes)
    return keys


def _asked(keys: Question, own: Own, cells: pd.DataFrame, seed: int) -> Asked:
    conditions = set(cells["condition"])
    occasions = occasions_of(keys, conditions, conditions, set(cells["session"]) - {""})
    (plan,) = plans_of(keys, {ANALYSIS: Offer([own.measure], own.nodes, {}, numbered=False)}).values()
    analysis = AskedAnalysis(
        key="",
        label="",
        measures=plan.measures,
        default_bands=[band for band in own.bands if band],
        band_edges={},
        planned=plan.planned,
        origins=[[occasion["condition"]] for occasion in occasions],
        reference="as_recorded",
        lists_sites=True,
        windows=None,
        pools=False,
        power_from=None,
        times=None,
        keeps_evoked=True,
        inverse=None,
    )
    sources = [Source(row.subject, row.condition, "", "", session=row.session) for row in cells[IDENTITY].itertuples()]
    return asked_of(keys, occasions, {ANALYSIS: analysis}, sources, [_participants(cells, keys)], [], seed)


def _matrix(own: Own, cells: pd.DataFrame, asked: Asked) -> FeatureMatrix:
    """Several rows of one subject and occasion are averaged, as a subject's recordings are."""
    values = np.full((len(asked["occasions"]), len(asked["subjects"]), len(own.features)), np.nan)
    for position, occasion in enumerate(asked["occasions"]):
        rows = cells[cells["condition"] == occasion["condition"]]
        if occasion["session"] is not None:
            rows = rows[rows["session"] == occasion["session"]]
        rows_of = rows.groupby("subject").groups
        for index, subject in enumerate(asked["subjects"]):
            values[position, index] = nanmean(own.values[rows_of[subject]], axis=0)
    return FeatureMatrix(ANALYSIS, values, own.features, {own.measure.name: own.measure}, Nodes(own.nodes))


def ask(
    matrices: Any,
    table: Any,
    *,
    nodes: Sequence[str] | None = None,
    bands: Sequence[str] | None = None,
    measure: str = "connectivity",
    symmetry: Symmetry = "symmetric",
    seed: int = 0,
    **question: Any,
) -> Result:
    """Test your own connectivity matrices as a study's question would, with the same corrections and the same answer.

    Parameters
    ----------
    matrices : shape (rows, nodes, nodes) or (rows, nodes, nodes, bands); or a list of mne-connectivity's containers
        One triangle is enough, unless the measure is directed. The shape (rows, nodes) is a value for each node.
        NaN marks what a person lacks.
    table : DataFrame with a row for each matrix
        Where people have several, the columns `subject`, and `condition` or `session`, say whose and which it is.
    nodes, bands : their names
    measure : what the sentences call the values
    symmetry : "symmetric", "antisymmetric" or "directed"
        A matrix reads from row to column.
    seed : of the permutations
    **question
        The keys of a question in a study file: one of `compare`, `correlate`, `against` and `reliability`; and
        `levels`, `weights`, `between`, `adjust_for`, `where`, `condition`, `session`, `at`, `permutations` and
        `network_threshold`.

    Raises
    ------
    InputError
        For a mistake in the arguments, and for a design that cannot be tested.

    Examples
    --------
    Twelve patients have a stronger pair F3-P3 than twelve controls.

    >>> import numpy as np
    >>> from eegsync import questions
    >>> matrices = np.tril(np.random.default_rng(0).normal(0.3, 0.05, (24, 4, 4)), -1)
    >>> matrices[:12, 2, 0] += 0.2
    >>> table = {"group": ["patient"] * 12 + ["control"] * 12}
    >>> result = questions.ask(matrices, table, nodes=["F3", "F4", "P3", "P4"], compare="group")
    >>> result.pairs.query("p_fwe <= 0.05")[["site_a", "site_b"]].to_numpy().tolist()
    [['F3', 'P3']]
    """
    own = own_matrices(matrices, nodes, bands, measure, symmetry)
    cells = _as_text(table, len(own.values))
    asked = _asked(_checked(question, own.nodes), own, cells, seed)
    answer = answer_from("", asked, Cohort({ANALYSIS: _matrix(own, cells, asked)}))
    if answer.p is None:
        raise InputError(answer.summary)
    tests, pairwise = (rows.drop(columns="analysis").reset_index(drop=True) for rows in (answer.tests, answer.pairwise))
    position = {subject: row for row, subject in enumerate(cells["subject"].unique())}
    values = answer.values.sort_values("subject", key=lambda subjects: subjects.map(position), ignore_index=True)
    return Result(
        answer.answer,
        answer.summary,
        answer.p,
        answer.n,
        answer.cautions,
        answer.methods,
        tests,
        pairwise,
        values,
    )
