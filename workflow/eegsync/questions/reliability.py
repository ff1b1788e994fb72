"""The question of reliability: ICC(2,1) of every value, between sessions or between a recording's halves."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
from mne.stats import fdr_correction

from eegsync.declarations.settings import Asked
from eegsync.errors import listing
from eegsync.group.values import with_places
from eegsync.numerics.arrays import BoolArray
from eegsync.questions.cohort import KIND, PAIR, SITE, WHOLE_HEAD, Measured, Part
from eegsync.questions.design import design_of
from eegsync.questions.plotted import MOST_MATRICES, MOST_PANELS, or_reasons, titled
from eegsync.questions.tests import COLUMNS, Answer, in_order
from eegsync.questions.wording import asking, number, untested, what_of
from eegsync.recordings.positions import Positions
from eegsync.stats.estimates import holm
from eegsync.stats.model import ALPHA
from eegsync.stats.reliability import icc
from eegsync.stats.verdicts import Untestable

SIZE, MOST_NAMED = "ICC", 8
CAUTIONS = {
    "session": "",
    "halves": " Halves of one recording share its electrodes and its hour, so they agree better than sessions would; "
    "and each has half of the signal, so whole recordings are more reliable than this.",
}


def _rows(part: Part) -> pd.DataFrame:
    found = icc(part.values)
    columns = {"effect": found["icc"], "effect_size": found["icc"], "statistic": found["f"], "level": part.level}
    return pd.DataFrame(part.places, columns=["site_a", "site_b"]).assign(
        **dict(zip(KIND, part.kind, strict=True)), **columns, **found
    )


def _by_measure(tests: pd.DataFrame) -> Iterator[str]:
    """Such as 'coherence 0.81 to 0.95 (median pair 0.66)'."""
    for _, rows in tests.groupby(["analysis", "measure"], sort=False):
        whole = rows.loc[rows["level"] == WHOLE_HEAD, "effect"]
        text = what_of(next(rows.assign(band="", band_b="", cluster="").itertuples()))
        text += " " + " to ".join(dict.fromkeys(map(number, (whole.min(), whole.max())))) if len(whole) else ""
        finest = next((level for level in (PAIR, SITE) if (rows["level"] == level).any()), None)
        yield f"{text} (median {finest} {number(rows['effect'][rows['level'] == finest].median())})" if finest else text


def _plotted(
    tests: pd.DataFrame, whole: Sequence[Part], asked: Asked, kept: BoolArray, positions: Positions
) -> dict[str, pd.DataFrame]:
    tests, values = titled(tests).assign(size=SIZE), {part.kind: part.values[..., 0] for part in whole}
    names = (
        ["first half", "second half"] if asked["reliability"] == "halves" else [s["session"] for s in asked["sides"]]
    )
    subjects = [
        pd.DataFrame({"title": row.title, "icc": row.effect, "subject": np.array(asked["subjects"])[kept]})
        .assign(column=names[0], against=names[-1], x=(own := values[tuple(getattr(row, key) for key in KIND)])[0])
        .assign(value=own[-1])
        .dropna()
        for row in tests[tests["level"] == WHOLE_HEAD].head(MOST_PANELS).itertuples()
    ]
    medians = tests.groupby([*KIND, "level", "size"], sort=False)["effect_size"].median().reset_index()
    medians = medians[medians["level"].isin([WHOLE_HEAD, PAIR])].sort_values(["analysis", "measure"], kind="stable")
    labels = [what_of(row) + ", median pair" * (row.level == PAIR) for row in medians.assign(band="").itertuples()]
    pairs = tests[tests["level"] == PAIR]
    pairs = pairs[pairs["title"].isin(pairs.groupby("title")["effect"].median().nlargest(MOST_MATRICES).index)]
    effects = medians.assign(measure=labels)[["measure", "band", "size", "effect_size"]]
    return or_reasons(
        {
            "subjects": pd.concat(subjects) if subjects else pd.DataFrame(),
            "effects": effects,
            "answer": effects,
            "pairs": with_places(pairs[["title", "site_a", "site_b", "size", "effect_size"]], positions),
            "networks": pd.DataFrame({"reason": ["Reliability has no networks."]}),
        }
    )


def reliability(asked: Asked, measured: Sequence[Measured], kept: BoolArray) -> Answer:
    design = design_of(asked, kept)
    rows, whole = list[pd.DataFrame](), list[Part]()
    for part in (part for own in measured for part in own.parts(kept, design)):
        rows.append(_rows(part))
        whole += [part] * (part.level == WHOLE_HEAD)
    values = pd.concat(rows, ignore_index=True)
    if (tests := in_order(values.dropna(subset="p"), asked)).empty:
        raise Untestable("No value varies, or is known for enough people.")
    by_level = tests.groupby("level")["p"]
    tests = tests.assign(p_fdr=by_level.transform(lambda p: fdr_correction(p)[1]), p_fwe=by_level.transform(holm))
    p = float(np.fmin(by_level.ngroups * tests.loc[tests["effect"] > 0, "p_fwe"].min(), 1))
    summary = (
        f"In {design.n} people, {asking(asked)}. ICC(2,1) of the whole head, as its range over the bands: "
        f"{listing(_by_measure(tests), MOST_NAMED)}."
        + " No value is shown to be reliable after correction." * (p > ALPHA)
        + untested(values, asked)
    )
    caution = "Volume conduction is reliable too: a head keeps its shape, so a high ICC is no sign of coupling."
    methods = (
        f"We estimated {asking(asked)} in {design.n} people, for {len(tests):,} values, as ICC(2,1): the absolute "
        "agreement of single measurements, with its 95% interval (Shrout and Fleiss 1979). Each was tested against "
        "zero by F. Apart for the whole head, channels and pairs, p values were corrected step by step (Holm 1979) and "
        "for the false discovery rate (Benjamini and Hochberg 1995)."
    )
    positions = {site: point for own in measured for site, point in own.positions.items()}
    return Answer(
        n=design.n,
        answer="effect" if p <= ALPHA else "none_shown",
        summary=summary,
        cautions=[caution + CAUTIONS[asked["reliability"]]],
        p=p,
        methods=methods,
        size=SIZE,
        tests=tests.reindex(columns=COLUMNS),
        plotted=_plotted(tests, whole, asked, kept, positions),
    )
