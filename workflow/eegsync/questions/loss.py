"""Whether so many people were lost, or so unequally, that those who remain may not stand for the rest."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import compress

import numpy as np
import pandas as pd

from eegsync.declarations.asked import Asked
from eegsync.numerics.arrays import BoolArray
from eegsync.questions.design import sides_of
from eegsync.questions.imbalance import TINY, imbalance
from eegsync.questions.reading import Cohort
from eegsync.questions.recordings import texts_in
from eegsync.stats.design import Design
from eegsync.stats.model import ALPHA

MOST_LOST, FEWEST_LOST = 1 / 5, 3
"""A larger share is too much to lose. As a difference between groups it counts too, from that many people on."""
FIRST_WORDS = 4
NO_VALUE = "they have no value of these measures and bands"


def _is_unequal(asked: Asked, predictor: Mapping[str, float], lost: Collection[str]) -> bool:
    is_lost = np.array([subject in lost for subject in predictor], float)
    values = list(predictor.values())
    if len(set(values)) < 2:
        return False
    if asked["design"] == "groups":
        design = Design.of_groups(np.unique(values, return_inverse=True)[1])
        n_lost = design.members @ is_lost
        shares = n_lost / design.group_sizes
        if np.any((shares - shares.min() > MOST_LOST + TINY) & (n_lost >= FEWEST_LOST)):
            return True
    else:
        design = Design.of_slope(values)
    ((_, p),) = imbalance([is_lost[:, None]], design, asked["seed"])
    return bool(p[0] <= ALPHA)


def _kind_of(cause: str) -> str:
    """What the messages of one cause share: their first words, without numbers and names."""
    return " ".join(re.findall(r"\b[a-z]+\b", re.sub(r'"[^"]*"', "", cause))[:FIRST_WORDS])


def _commonest_mark(recordings: pd.DataFrame) -> str:
    """The kind of mark that has most seconds, from cells such as 'blink 3.2 s, gap ×2'."""
    seconds: defaultdict[str, float] = defaultdict(float)
    for cell in texts_in(recordings, "marked"):
        for kind, duration in re.findall(r"(?:^|, )([^,]+) ([\d.]+) s", cell):
            seconds[kind] += float(duration)
    return max(sorted(seconds), key=seconds.__getitem__, default="")


def _told(rows: pd.DataFrame) -> str:
    """The cause of the first of these excluded recordings; and if it is want of clean signal, what was marked."""
    first = rows.iloc[0]
    text = f"as for {first['subject']} in {first['condition']}, {first['cause']}"
    if not re.search("artifacts it|clean", first["cause"]):
        return text
    explanation = re.search(r"; (\d+% is marked[^;]*)", first["reason"])
    if explanation:
        return f"{text}. Of that recording, {explanation[1]}"
    mark = _commonest_mark(rows)
    return f'{text}. Their commonest mark is "{mark}"' if mark else text


def _commonest_cause(asked: Asked, unusable: Collection[str], recordings: pd.DataFrame) -> str:
    """Of the people who lack a cell or a recording, and those whose recordings are `unusable`."""
    n_people = Counter(
        {f"they have no {what}": len(asked["lost"].keys() & subjects) for what, subjects in asked["left_out"].items()}
    )
    excluded = recordings[(recordings["status"] == "excluded") & recordings["subject"].isin(unusable)]
    n_people[NO_VALUE] = len(set(unusable) - set(excluded["subject"]))
    reasons = zip(texts_in(excluded, "reason"), texts_in(excluded, "file"), strict=True)
    causes = [reason.removeprefix(f"{file}: ").partition("; ")[0] for reason, file in reasons]
    excluded = excluded.assign(cause=causes, kind=[_kind_of(cause) for cause in causes])
    for _, rows in excluded.groupby("kind"):
        n_people[_told(rows)] = rows["subject"].nunique()
    cause, count = n_people.most_common(1)[0]
    return f"The commonest cause, in {count} of them: {cause}."


def _about(asked: Asked, kept: BoolArray, recordings: pd.DataFrame, where: str = "") -> str:
    """The caution, or nothing. `kept` tells which of the question's subjects have values."""
    unusable = list(compress(asked["subjects"], ~kept))
    lost, n_asked = {*asked["lost"], *unusable}, len(asked["lost"]) + len(asked["subjects"])
    if not lost:
        return ""
    everyone = dict(zip(asked["subjects"], asked["predictor"], strict=True)) | asked["lost"]
    predictor = {subject: value for subject, value in sorted(everyone.items()) if value is not None}
    is_unequal = _is_unequal(asked, predictor, lost)
    if len(lost) / n_asked <= MOST_LOST and not is_unequal:
        return ""
    sides = sides_of(asked, predictor)
    counts = ", ".join(f"{name} {len(lost.intersection(people))} of {len(people)}" for name, people in sides.items())
    if not lost & predictor.keys():
        counts = ""
    return (
        f"Of {n_asked} people, {len(lost)} {'was' if len(lost) == 1 else 'were'} "
        f"lost{where}{', and unequally' if is_unequal else ''}{f' ({counts})' if counts else ''}. "
        f"{_commonest_cause(asked, unusable, recordings)} Those who remain may not be representative. Mend the cause "
        "if you can (qc.html shows each recording), and report the loss with the answer."
    )


def about_loss(asked: Asked, cohort: Cohort, recordings: pd.DataFrame) -> Iterator[str]:
    """`recordings` has the question's rows of qc.tsv, used or not. One analysis may lose people whom another keeps."""
    caution = _about(asked, cohort.has_values, recordings)
    if caution:
        yield caution
        return
    for name, matrix in cohort.asked.items():
        if matrix.has_values.any() and not np.array_equal(matrix.has_values, cohort.has_values):
            caution = _about(asked, matrix.has_values, recordings[recordings["analysis"] == name], f" to {name}")
            if caution:
                yield caution
