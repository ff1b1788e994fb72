"""`qc.html`: a table of the recordings, the worst first, and a card for each."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from eegsync.declarations.settings import StudyKeys
from eegsync.qc import cohort
from eegsync.qc.cohort import Identity, View
from eegsync.qc.traces import MOST_ROWS
from eegsync.report import pictures
from eegsync.report.templating import environment_for

STATUSES = ("excluded", "partly excluded", "outlier", "used")
ALWAYS_IN_FULL, ROWS_ON_A_PAGE, FEWEST_ROWS = 50, 2000, 2
"""Traces are most of the page's size, so in a large study all but the worst cards show fewer channels."""


def _exclusions(rows: Sequence[Mapping[str, str]]) -> dict[str, list[str]]:
    """The analyses that give each reason."""
    found = defaultdict(list)
    for row in rows:
        if row["status"] == "excluded":
            found[row["reason"].removeprefix(f"{row['file']}: ")].append(row["analysis"])
    return found


def _card(rows: Sequence[Mapping[str, str]], view: View, outlier: str | None) -> dict[str, Any]:
    """`outlier` is None for a recording that has no cohort to be compared with."""
    used, numbers = [row for row in rows if row["status"] == "used"], view.numbers
    status = (
        "excluded" if not used else "partly excluded" if len(used) < len(rows) else "outlier" if outlier else "used"
    )
    return {
        "facts": next(row for row in rows if row["analysis"] == view.analysis),
        "status": status,
        "outlier": outlier,
        "used": used,
        "exclusions": _exclusions(rows),
        "view": view,
        "marks": sorted({kind for own in view.pictures.values() for kind in own.get("marks", {})}),
        "numbers": numbers,
        "badness": (
            -STATUSES.index(status),
            bool(outlier),
            1 - (1 - numbers.get("marked", 0)) * (1 - numbers.get("bad", 0)),
        ),
    }


def quality_page(config: StudyKeys, qc: pd.DataFrame, seen: Mapping[Identity, View]) -> str:
    """`qc` is qc.tsv as text."""
    rows, outliers = defaultdict(list), cohort.outliers(seen)
    for row in qc.to_dict("records"):
        rows[row["subject"], row["condition"], row["recording"]].append(row)
    cards = [_card(own, seen[identity], outliers.get(identity)) for identity, own in rows.items()]
    cards.sort(key=lambda card: card["badness"], reverse=True)
    tally = Counter(card["status"] for card in cards) | Counter(outlier=sum(map(bool, outliers.values())))
    template = environment_for(config).get_template("qc.html")
    return template.render(
        cards=cards,
        tally=tally,
        subjects=qc["subject"].nunique(),
        compared=len(outliers),
        statuses=STATUSES,
        rule=cohort,
        draw=pictures,
        in_full=ALWAYS_IN_FULL,
        most_rows=MOST_ROWS,
        fewer_rows=min(max(ROWS_ON_A_PAGE // len(cards), FEWEST_ROWS), MOST_ROWS),
    )
