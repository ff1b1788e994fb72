"""The numbers of the report's explorer: every analysis's pairs, as many as fit into a page.

A *kind* is one measure in one band, a *selection* a condition, a group in one, or a question, and a *view* both.
"""

import base64
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypedDict

import numpy as np
import pandas as pd

from eegsync.declarations.settings import Asked
from eegsync.files.layout import catalogue
from eegsync.measure_names import title_of
from eegsync.numerics.arrays import FloatArray
from eegsync.questions.design import group_names, side_name
from eegsync.recordings.positions import Positions, from_above
from eegsync.recordings.regions import regions_of
from eegsync.report.pairs import Kind, Pairs, Side, titles_of
from eegsync.stats.model import ALPHA
from eegsync.store.parquet import footer, opened
from eegsync.store.records import read_json
from eegsync.store.tsv import read_tsv

BUDGET = 6_000_000
"""In bytes. With the charting library and the figures, the page stays under 20 MB."""
SIGN_FOLLOWS_ORDER = ("asymmetry", "phase_lag")
SIGNED = (*SIGN_FOLLOWS_ORDER, "cross_biphase", "cross_bimodulation")
"""Far below zero is as strong as far above."""
OF_A_TEST = ("effect", "ci_low", "ci_high", "effect_size", "n", "p", "p_fdr", "p_fwe", "p_network")
COUNTS = ("n", "who")

Arrays = dict[str, FloatArray]


class Explored(TypedDict):
    subjects: list[str]
    groups: dict[str, dict[str, str]]
    """Each subject's level, by column."""
    questions: dict[str, Asked]


class Wanted(NamedTuple):
    """Numbers that go into the page if there is room. The lowest rank goes first."""

    rank: int
    into: dict[str, str]
    key: str
    arrays: Callable[[], Arrays]


def packed(arrays: Arrays) -> str:
    """JSON with the three digits that the page shows, compressed, so that only what is looked at is unpacked."""

    def text(name: str, values: FloatArray) -> str:
        digits = "%.0f" if name in COUNTS else "%.3g"
        return ",".join([digits % value for value in values.tolist()]).replace("nan", "null")

    finite = {name: np.where(np.isfinite(own), own, np.nan) for name, own in arrays.items()}
    members = ",".join(f'"{name}":[{text(name, own)}]' for name, own in finite.items())
    return base64.b64encode(zlib.compress(f"{{{members}}}".encode(), 4)).decode()


def _layout(pairs: pd.DataFrame, positions: Positions, *, directed: bool) -> dict[str, Any]:
    sites = pd.Index(list(regions_of(sorted({*pairs["site_a"], *pairs["site_b"]}), positions)))
    a, b = (sites.get_indexer(pairs[end]).tolist() for end in ("site_a", "site_b"))
    x, y = from_above(list(sites), positions).round(3).T.tolist()
    both_ways = bool(set(zip(a, b, strict=True)) & set(zip(b, a, strict=True)))
    return {"sites": list(sites), "x": x, "y": y, "a": a, "b": b, "directed": directed or both_ways}


def _key(side: Side) -> str:
    return f"{side.condition}\t{side.session}"


def _of_question(name: str, asked: Asked, size: str, index: Mapping[str, int]) -> dict[str, Any]:
    """The halves of a recording are not kept for single people. The side that is subtracted stands on the left."""
    people = [(index[subject], x) for subject, x in zip(asked["subjects"], asked["x"], strict=True)]
    sides = [] if asked["reliability"] == "halves" else asked["sides"][::-1]
    groups = [
        {"label": label, "members": [at for at, x in people if x == code]}
        for code, label in enumerate(group_names(asked) or [""])
    ]
    return {
        "label": name,
        "type": "Question",
        "size": size,
        "sides": [{"key": _key(Side(**side)), "label": side_name(side, asked) * (len(sides) > 1)} for side in sides],
        "groups": groups if asked["groups"] else [{"label": "", "members": [at for at, _ in people]}],
        "against": {"label": asked["column"], "x": dict(people)} if asked["column"] and not asked["groups"] else None,
    }


def _tests_of(tests: pd.DataFrame, pairs: pd.DataFrame) -> Arrays:
    """Significance is decided here, before any p is rounded."""
    ends = ["site_a", "site_b"]
    own = pairs[ends].merge(tests, "left", ends)[list(OF_A_TEST)].replace("", np.nan).astype(float)
    marks = {"alone": own["p_fwe"] <= ALPHA, "in_network": own["p_network"] <= ALPHA}
    return {str(name): values.to_numpy(float) for name, values in own.assign(**marks).items()}


class Explorer:
    def __init__(self, settings: Explored, tests: Sequence[str], answers: Sequence[str]) -> None:
        """`tests` and `answers` are the files of each question."""
        self.subjects = settings["subjects"]
        self.index = {subject: at for at, subject in enumerate(self.subjects)}
        self.groups = {
            f"{column}: {level}": {subject for subject, own in levels.items() if own == level}
            for column, levels in settings["groups"].items()
            for level in sorted(set(levels.values()))
        }
        self.sides = {Side(**side) for asked in settings["questions"].values() for side in asked["sides"]}
        self.selections: dict[str, dict[str, Any]] = {}
        self.leads: dict[tuple[str, ...], str] = {}
        self.first: dict[str, str] = {}
        """What the page opens on: a test that leads a question, if there is one."""
        self.tests: dict[str, dict[tuple[str, ...], pd.DataFrame]] = {}
        for (name, asked), table, answer in zip(settings["questions"].items(), tests, answers, strict=True):
            record = read_json(answer)
            self.selections[f"?{name}"] = _of_question(name, asked, record["size"], self.index)
            if lead := record["lead"]:
                self.leads[lead["analysis"], lead["measure"], lead["cluster"], lead["band"], lead["band_b"]] = (
                    f"?{name}"
                )
            rows = read_tsv(table).query("level == 'pair'")
            self.tests[f"?{name}"] = dict(iter(rows.groupby(["analysis", "measure", "cluster", "band", "band_b"])))
        self.layouts: dict[bytes, dict[str, Any]] = {}
        self.kinds: list[dict[str, Any]] = []

    def _selection(self, condition: str, group: str) -> str:
        members = [at for subject, at in self.index.items() if not group or subject in self.groups[group]]
        self.selections[key := f"{condition}\t{group}"] = {
            "label": ", ".join(filter(None, [condition, group])),
            "type": "Group" if group else "Condition",
            "sides": [{"key": _key(Side(condition)), "label": ""}],
            "groups": [{"label": group or condition, "members": members}],
            "against": None,
        }
        return key

    def _layout_of(self, kind: Kind, pairs: pd.DataFrame, positions: Positions) -> int:
        directed = kind.measure in SIGN_FOLLOWS_ORDER
        key = "\t".join([str(directed), *pairs["site_a"], *pairs["site_b"]]).encode()
        if key not in self.layouts:
            self.layouts[key] = _layout(pairs, positions, directed=directed)
        return list(self.layouts).index(key)

    def wanted_of(self, path: str | Path) -> Iterator[Wanted]:
        """An analysis's main measures go first; of the others, the groups' means wait for the main ones' people.

        A large study has room for the people of one kind or two, so those behind a question's answer come first.
        """
        analysis, found = Path(path).parent.name, Pairs.read(path, self.groups, self.sides)
        entry, units, kinds = catalogue(analysis), footer(opened(path), "units"), found.kinds()
        main, positions = entry["measures"]["main"], found.positions()
        titles = titles_of(kinds, {kind.measure: title_of(kind.measure).replace("Rho", "ρ") for kind in kinds})
        selections = {cell: self._selection(*cell) for cell in sorted(found.sums)}
        for kind, pairs in sorted(kinds.items(), key=lambda item: item[0].measure not in main):
            views, people, columns = dict[str, str](), dict[str, str](), pairs.index.to_numpy()
            minor = kind.measure not in main
            self.kinds.append(
                {"analysis": entry["short"], "measure": titles[kind], "unit": units.get(kind.measure, "1")}
                | {"signed": kind.measure in SIGNED}
                | {"band": " with ".join(filter(None, [kind.band, kind.band_b])) or "no band"}
                | {"layout": self._layout_of(kind, pairs, positions), "views": views, "people": people}
            )
            named = (analysis, kind.measure, kind.cluster, kind.band, kind.band_b)
            if named in self.leads and not self.first:
                self.first = {name: self.kinds[-1][name] for name in ("analysis", "measure", "band")}
                self.first["selection"] = self.leads[named]
            # A question takes the referential form of a measure that has a Laplacian beside it.
            asked = kind.montage == "referential" or kind._replace(montage="referential") not in kinds
            for key, tests in self.tests.items() if asked else ():
                if (rows := tests.get(named)) is not None:
                    yield Wanted(0, views, key, partial(_tests_of, rows, pairs))
            for (condition, group), key in selections.items():
                rank = (6 if minor else 3) if group else (2 if minor else 1)
                yield Wanted(rank, views, key, partial(found.means, condition, group, kind.measure, columns))
            for side in sorted(found.people, key=_key):
                arrays = partial(found.of_people, side, self.subjects, columns)
                yield Wanted(4 if named in self.leads else 7 if minor else 5, people, _key(side), arrays)

    def content(self, metrics: Sequence[str], budget: int = BUDGET) -> dict[str, Any]:
        """`left_out` counts the views that had no room."""
        left_out = 0
        for wanted in sorted((own for path in metrics for own in self.wanted_of(path)), key=lambda own: own.rank):
            if not (arrays := wanted.arrays()):
                continue
            # A number takes about two bytes, so what cannot fit is not packed first.
            if 2 * sum(map(len, arrays.values())) < budget and len(text := packed(arrays)) <= budget:
                wanted.into[wanted.key], budget = text, budget - len(text)
            else:
                left_out += "who" not in arrays
        return {
            "subjects": self.subjects,
            "selections": self.selections,
            "layouts": list(self.layouts.values()),
            "kinds": [kind for kind in self.kinds if kind["views"]],
            "first": self.first,
            "left_out": left_out,
        }
