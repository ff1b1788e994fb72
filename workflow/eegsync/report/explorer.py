"""The numbers of the report's explorer: every analysis's pairs and nodes, as many as fit into a page.

In the page's data a *kind* is one quantity at one time; a *selection* is a condition, a group in one, or a question; a
*view* is one kind in one selection; and the *sides* of a selection are its occasions. A node is laid out as a pair with
itself.
"""

import base64
import zlib
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from enum import IntEnum, auto
from functools import partial
from typing import Any, NamedTuple, TypedDict

import numpy as np
import pandas as pd

from eegsync.declarations.asked import Asked, has_baseline
from eegsync.declarations.feature import PAIR, SITE, Quantity, quantity_in
from eegsync.declarations.measure import Measure, Symmetry
from eegsync.declarations.nodes import Nodes
from eegsync.declarations.regions import Regions, arc_of
from eegsync.declarations.settings import Occasion
from eegsync.numerics.arrays import FloatArray
from eegsync.questions.design import group_names, occasion_names
from eegsync.report.pairs import Arrays, PairValues, key_of
from eegsync.stats.model import ALPHA
from eegsync.store.reader import MetricsFile
from eegsync.store.records import read_json
from eegsync.store.tsv import number_cell, read_tsv

BUDGET = 6_000_000
"""In bytes. With the charting library and the figures, the page stays under 20 MB."""
BYTES_A_NUMBER = 2
"""About what packing leaves."""
OF_A_TEST = ("effect", "ci_low", "ci_high", "effect_size", "n", "p", "p_fdr", "p_fwe", "p_network")
COUNTS = ("n", "who")


class ExploredAnalysis(TypedDict):
    title: str
    main_measures: list[str]


class Explored(TypedDict):
    subjects: list[str]
    groups: dict[str, dict[str, str]]
    """Each subject's level, by column."""
    analyses: dict[str, ExploredAnalysis]
    questions: dict[str, Asked]


class Rank(IntEnum):
    """What goes into the page first. A large study has room for the people of only a quantity or two."""

    TESTS = auto()
    MAIN_CONDITIONS = auto()
    OTHER_CONDITIONS = auto()
    MAIN_GROUPS = auto()
    PEOPLE_BEHIND_AN_ANSWER = auto()
    MAIN_PEOPLE = auto()
    OTHER_GROUPS = auto()
    OTHER_PEOPLE = auto()


class Candidate(NamedTuple):
    """Numbers that go `into` a part of the page's data if there is room."""

    rank: Rank
    into: dict[str, str]
    key: str
    arrays: Callable[[], Arrays]


def packed(arrays: Arrays) -> str:
    """JSON with the three digits that the page shows, compressed, so that only what is looked at is unpacked."""

    def text(name: str, values: FloatArray) -> str:
        digits = "%.0f" if name in COUNTS else "%.3g"
        finite = np.where(np.isfinite(values), values, np.nan)
        return ",".join([digits % value for value in finite.tolist()]).replace("nan", "null")

    members = ",".join(f'"{name}":[{text(name, values)}]' for name, values in arrays.items())
    return base64.b64encode(zlib.compress(f"{{{members}}}".encode(), 4)).decode()


def _layout(pairs: pd.DataFrame, nodes: Nodes, symmetry: Symmetry) -> dict[str, Any]:
    of_nodes = bool((pairs["level"] == SITE).all())
    if of_nodes:
        pairs = pairs.assign(site_b=pairs["site_a"])
    names = list(nodes.among({*pairs["site_a"], *pairs["site_b"]}).groups)
    first, second = (pd.Index(names).get_indexer(pairs[end]).tolist() for end in ("site_a", "site_b"))
    x, y = nodes.from_above(names).round(3).T.tolist()
    layout = {"sites": names, "x": x, "y": y, "a": first, "b": second, "symmetry": symmetry, "of_nodes": of_nodes}
    if isinstance(nodes, Regions):
        layout["lobes"] = [{"name": lobe[:-3], "arc": arc_of(lobe)} for lobe in nodes.members_of_lobes]
    return layout


def _title(quantity: Quantity, measure: Measure, quantities: Collection[Quantity]) -> str:
    """A measure's title, with its cluster, and its montage where it has two."""
    montages = {other.montage for other in quantities if other.measure == quantity.measure}
    return ", ".join(filter(None, [measure.heading, quantity.cluster, quantity.montage if len(montages) > 1 else ""]))


def _of_question(name: str, asked: Asked, size: str, positions: Mapping[str, int]) -> dict[str, Any]:
    """Halves and changes from a baseline are not kept for single people. Of two occasions, the second is left."""
    predictor = dict(zip(map(positions.__getitem__, asked["subjects"]), asked["predictor"], strict=True))
    occasions = zip(asked["occasions"], occasion_names(asked) or [""], strict=True)
    sides = [{"key": key_of(occasion), "label": label} for occasion, label in occasions]
    if asked["within"] == "halves" or has_baseline(asked):
        sides = []
    groups = [{"label": "", "members": list(predictor)}]
    if asked["design"] == "groups":
        groups = [
            {"label": label, "members": [person for person, group in predictor.items() if group == code]}
            for code, label in enumerate(group_names(asked))
        ]
    return {
        "label": name,
        "type": "Question",
        "size": size,
        "sides": sides[::-1] if len(sides) == 2 else sides,
        "groups": groups,
        "against": {"label": asked["column"], "x": predictor} if asked["design"] == "slope" else None,
    }


def _tests_of(tests: pd.DataFrame, pairs: pd.DataFrame) -> Arrays:
    """Significance is decided here, before any p is rounded."""
    ends = ["site_a", "site_b"]
    numbers = pairs[ends].merge(tests, "left", ends)[list(OF_A_TEST)].replace("", np.nan).astype(float)
    numbers = numbers.assign(alone=numbers["p_fwe"] <= ALPHA, in_network=numbers["p_network"] <= ALPHA)
    return {str(name): values.to_numpy(float) for name, values in numbers.items()}


class Explorer:
    def __init__(self, settings: Explored, tests: Sequence[str], answers: Sequence[str]) -> None:
        """`tests` and `answers` are the files of each question."""
        self.settings = settings
        self.positions = {subject: position for position, subject in enumerate(settings["subjects"])}
        self.groups: dict[str, set[str]] = {}
        for column, level_of in settings["groups"].items():
            for subject, level in level_of.items():
                self.groups.setdefault(f"{column}: {level}", set()).add(subject)
        self.selections: dict[str, dict[str, Any]] = {}
        self.layouts: dict[str, dict[str, Any]] = {}
        self.kinds: list[dict[str, Any]] = []
        self.first: dict[str, Any] = {}
        """What the page opens on: the test that leads the first question, if there is one."""
        self.leads: dict[Quantity, tuple[str, str]] = {}
        """The selection, and the time as tests.tsv has it."""
        self.tests: dict[tuple[Quantity, str], dict[str, pd.DataFrame]] = {}
        """By a quantity without its montage, which tests.tsv lacks, and by that time; and then by selection."""
        for name, tests_file, answer_file in zip(settings["questions"], tests, answers, strict=True):
            self._add_question(name, read_tsv(tests_file), read_json(answer_file))

    def _add_question(self, name: str, tests: pd.DataFrame, answer: Mapping[str, Any]) -> None:
        """A question without tests of pairs, such as a planned one, has nothing to explore."""
        selection, axes = f"?{name}", quantity_in(tests)
        if not (tests["level"] == PAIR).any():
            return
        self.selections[selection] = _of_question(
            name, self.settings["questions"][name], answer["size"], self.positions
        )
        if answer["lead"]:
            lead = answer["lead"]
            self.leads.setdefault(Quantity(**{axis: lead[axis] for axis in axes}), (selection, lead["time_ms"]))
        for (time, *cells), rows in tests[tests["level"].isin([PAIR, SITE])].groupby(["time_ms", *axes]):
            self.tests.setdefault((Quantity(**dict(zip(axes, cells, strict=True))), time), {})[selection] = rows

    def _add_selection(self, condition: str, group: str) -> str:
        key = f"{condition}\t{group}"
        members = [position for name, position in self.positions.items() if not group or name in self.groups[group]]
        self.selections[key] = {
            "label": ", ".join(filter(None, [condition, group])),
            "type": "Group" if group else "Condition",
            "sides": [{"key": key_of(Occasion(condition=condition, session=None)), "label": ""}],
            "groups": [{"label": group or condition, "members": members}],
            "against": None,
        }
        return key

    def _layout_number(self, pairs: pd.DataFrame, nodes: Nodes, symmetry: Symmetry) -> int:
        key = "\t".join([symmetry, *pairs["site_a"], *pairs["site_b"]])
        if key not in self.layouts:
            self.layouts[key] = _layout(pairs, nodes, symmetry)
        return list(self.layouts).index(key)

    def _candidates(self, file: MetricsFile) -> Iterator[Candidate]:
        analysis = self.settings["analyses"][file.analysis]
        occasions = [occasion for asked in self.settings["questions"].values() for occasion in asked["occasions"]]
        values = PairValues(file, self.groups, occasions)
        by_time = values.by_quantity_and_time()
        quantities = {quantity for quantity, _ in by_time}
        selections = {cell: self._add_selection(*cell) for cell in sorted(values.means)}
        for quantity, time_ms in sorted(by_time, key=lambda key: key[0].measure not in analysis["main_measures"]):
            pairs, measure = by_time[quantity, time_ms], values.measures[quantity.measure]
            kind: dict[str, Any] = {
                "analysis": analysis["title"],
                "measure": _title(quantity, measure, quantities),
                "unit": measure.unit,
                "signed": measure.signed,
                "band": " with ".join(filter(None, [quantity.band, quantity.band_b])) or "no band",
                "layout": self._layout_number(pairs, values.nodes, measure.symmetry),
                "time": time_ms,
                "views": {},
                "people": {},
            }
            self.kinds.append(kind)
            is_main, features = measure.name in analysis["main_measures"], pairs.index.to_numpy()
            rank_of_people = Rank.MAIN_PEOPLE if is_main else Rank.OTHER_PEOPLE
            if pairs["is_tested"].all():
                as_tested = quantity._replace(montage="")
                for selection, tests in self.tests.get((as_tested, number_cell(time_ms)), {}).items():
                    if tests["level"].isin(pairs["level"]).any():
                        yield Candidate(Rank.TESTS, kind["views"], selection, partial(_tests_of, tests, pairs))
                if as_tested in self.leads:
                    rank_of_people = Rank.PEOPLE_BEHIND_AN_ANSWER
                    opening = {name: kind[name] for name in ("analysis", "measure", "band")}
                    selection, time = self.leads[as_tested]
                    if not self.first or as_tested == next(iter(self.leads)):
                        self.first = {"choices": opening | {"selection": selection}, "time": float(time or 0)}
            for (condition, group), selection in selections.items():
                if group:
                    rank = Rank.MAIN_GROUPS if is_main else Rank.OTHER_GROUPS
                else:
                    rank = Rank.MAIN_CONDITIONS if is_main else Rank.OTHER_CONDITIONS
                means = partial(values.of_group, condition, group, measure.name, features)
                yield Candidate(rank, kind["views"], selection, means)
            for occasion in sorted(values.people):
                people = partial(values.of_people, occasion, self.settings["subjects"], features)
                yield Candidate(rank_of_people, kind["people"], occasion, people)

    def content(self, metrics: Sequence[str], budget: int = BUDGET) -> dict[str, Any]:
        """`left_out` counts the views that had no room."""
        candidates = [candidate for path in metrics for candidate in self._candidates(MetricsFile(path))]
        left_out = 0
        for candidate in sorted(candidates, key=lambda candidate: candidate.rank):
            arrays = candidate.arrays()
            if not arrays:
                continue
            can_fit = BYTES_A_NUMBER * sum(map(len, arrays.values())) < budget
            text = packed(arrays) if can_fit else ""
            if can_fit and len(text) <= budget:
                candidate.into[candidate.key] = text
                budget -= len(text)
            elif "who" not in arrays:
                left_out += 1
        return {
            "subjects": self.settings["subjects"],
            "selections": self.selections,
            "layouts": list(self.layouts.values()),
            "kinds": [kind for kind in self.kinds if kind["views"]],
            "first": self.first,
            "left_out": left_out,
        }
