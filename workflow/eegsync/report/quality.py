"""`qc.html`: a table of the recordings, the worst first, and a card for each."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from eegsync.declarations.settings import StudyKeys
from eegsync.qc import cohort
from eegsync.qc.cohort import Identity, View
from eegsync.qc.traces import MOST_ROWS
from eegsync.report import head_pictures, pictures
from eegsync.report.templating import environment_for

STATUSES = ("excluded", "partly excluded", "outlier", "used")
"""A recording has the first of these that is true of it, which is the worst."""

# Traces are most of the page's size, so in a large study all but the worst cards show fewer channels.
CARDS_IN_FULL = 50
TRACES_ON_A_PAGE = 2000
FEWEST_TRACES = 2

Rows = Sequence[Mapping[str, str]]
"""One recording's rows of qc.tsv, one for each analysis."""


def _analyses_by_reason_for_exclusion(rows: Rows) -> dict[str, list[str]]:
    analyses = defaultdict(list)
    for row in rows:
        if row["status"] == "excluded":
            reason = row["reason"].removeprefix(f"{row['file']}: ")
            analyses[reason].append(row["analysis"])
    return analyses


def _status(rows: Rows, used_rows: Rows, outlier: str | None) -> str:
    if not used_rows:
        return "excluded"
    if len(used_rows) < len(rows):
        return "partly excluded"
    return "outlier" if outlier else "used"


def _card(rows: Rows, view: View, outlier: str | None) -> dict[str, Any]:
    """Gather what a recording's card shows. `outlier` is None if it has no cohort to be compared with."""
    used_rows = [row for row in rows if row["status"] == "used"]
    mark_kinds = {kind for picture in view.pictures.values() for kind in picture.get("marks", {})}
    return {
        "facts": next(row for row in rows if row["analysis"] == view.analysis),
        "status": _status(rows, used_rows, outlier),
        "outlier": outlier,
        "used": used_rows,
        "exclusions": _analyses_by_reason_for_exclusion(rows),
        "view": view,
        "marks": sorted(mark_kinds),
        "numbers": view.numbers,
    }


def _badness(card: Mapping[str, Any]) -> tuple[int, bool, float]:
    """Rank a card by its status, then as an outlier, then by the share of its time and channels that was lost."""
    share_of_time_kept = 1 - card["numbers"].get("marked", 0)
    share_of_channels_kept = 1 - card["numbers"].get("bad", 0)
    return -STATUSES.index(card["status"]), bool(card["outlier"]), 1 - share_of_time_kept * share_of_channels_kept


def quality_page(config: StudyKeys, qc: pd.DataFrame, views: Mapping[Identity, View]) -> str:
    """Make qc.html from qc.tsv, read as text, and each recording's pictures."""
    outliers = cohort.outliers(views)
    rows_by_recording = defaultdict(list)
    for row in qc.to_dict("records"):
        rows_by_recording[row["subject"], row["condition"], row["recording"]].append(row)
    cards = [_card(rows, views[identity], outliers.get(identity)) for identity, rows in rows_by_recording.items()]
    cards.sort(key=_badness, reverse=True)

    tally = Counter(card["status"] for card in cards)
    # An outlier counts as one even if some analysis excludes it.
    tally["outlier"] = sum(bool(outlier) for outlier in outliers.values())
    template = environment_for(config).get_template("qc.html")
    return template.render(
        cards=cards,
        tally=tally,
        n_subjects=qc["subject"].nunique(),
        n_compared=len(outliers),
        statuses=STATUSES,
        outlier_rule=cohort,
        pictures=pictures,
        head_pictures=head_pictures,
        cards_in_full=CARDS_IN_FULL,
        most_traces=MOST_ROWS,
        fewer_traces=min(max(TRACES_ON_A_PAGE // len(cards), FEWEST_TRACES), MOST_ROWS),
    )
