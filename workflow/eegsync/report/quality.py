"""`qc.html`: a table of the recordings, the worst first, and a card for each."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import pandas as pd

from eegsync.declarations.settings import StudyKeys
from eegsync.qc import cohort
from eegsync.qc.cohort import Identity, View
from eegsync.qc.picture import with_dropped
from eegsync.qc.traces import MOST_ROWS
from eegsync.qc.wording import numbers
from eegsync.report import head_pictures, pictures
from eegsync.report.templating import environment_for

STATUSES = ("excluded", "partly excluded", "outlier", "used", "excluded by hand")
"""In the order in which they need a look. What the user has excluded needs none, and comes last."""

ABOUT_THE_FILE = {
    "make": "Make",
    "date": "Recorded on",
    "filters": "Declared filters",
    "step_uv": "Step in µV",
    "unit": "Declared unit",
    "unit_guessed": "Guessed unit",
    "hum_hz": "Hum in Hz",
    "band_hz": "Usable range in Hz",
}
ABOUT_THE_CHANNELS = {
    "delays_ms": "Late by these ms (to undo that, put them in the column delays_ms, summed with any there)",
    "filters_differ": "Filtered unlike the others",
    "interpolated": "Interpolated",
}
BY_HAND = {
    "bad_times": "bad times",
    "dropped_by_hand": "channels dropped",
    "kept_by_hand": "channels kept",
    "delays_undone_ms": "delays undone",
}
"""These three name the columns of qc.tsv that a card lists, where they are filled."""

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
    if rows[0].get("exclude"):
        return "excluded by hand"
    if not used_rows:
        return "excluded"
    if len(used_rows) < len(rows):
        return "partly excluded"
    return "outlier" if outlier else "used"


def _filled(row: Mapping[str, str], titles: Mapping[str, str]) -> dict[str, str]:
    return {title: row[column] for column, title in titles.items() if row.get(column)}


def _remarks(row: Mapping[str, str], said: Collection[str] = ()) -> list[str]:
    """The row's remarks without those that are `said`, or on overrides, which the card has at its top."""
    at_the_top = row.get("overrides_without_effect", "").split("; ")
    return [remark for remark in row["reason"].split("; ") if remark and remark not in (*at_the_top, *said)]


def _shared_remarks(rows: Rows) -> list[str]:
    """The remarks that all rows have. They are about the recording, and its card says them once."""
    return [remark for remark in _remarks(rows[0]) if all(remark in _remarks(row) for row in rows)] if rows else []


def _head(view: View) -> dict[str, Any] | None:
    """The head with every channel that some analysis drops. Bridged ones go only where both would be used."""
    head: dict[str, Any] | None = view.picture.get("head")
    if head:
        for picture in view.pictures.values():
            head = with_dropped(head, picture["head"]["dropped"])
    return head


def _card(rows: Rows, view: View, outlier: str | None) -> dict[str, Any]:
    """Gather what a recording's card shows. `outlier` is None if it has no cohort to be compared with."""
    used_rows = [row for row in rows if row["status"] == "used"]
    mark_kinds = {kind for picture in view.pictures.values() for kind in picture.get("marks", {})}
    shared_remarks = _shared_remarks(used_rows)
    facts, head = next(row for row in rows if row["analysis"] == view.analysis), _head(view)
    return {
        "facts": facts,
        "about_the_file": _filled(facts, ABOUT_THE_FILE),
        "about_the_channels": _filled(facts, ABOUT_THE_CHANNELS),
        "by_hand": _filled(facts, BY_HAND),
        "head": head,
        "share_dropped": len(head["dropped"].keys() & head["names"]) / len(head["names"]) if head else 0,
        "seconds_measured": min(numbers(row.get("seconds_measured", "") for row in used_rows), default=None),
        "status": _status(rows, used_rows, outlier),
        "outlier": outlier,
        "remarks": "; ".join(shared_remarks),
        "used": [{**row, "reason": "; ".join(_remarks(row, shared_remarks))} for row in used_rows],
        "exclusions": _analyses_by_reason_for_exclusion(rows),
        "view": view,
        "marks": sorted(mark_kinds),
        "numbers": view.numbers,
    }


def _badness(card: Mapping[str, Any]) -> tuple[int, bool, float]:
    """Rank a card by its status, then as an outlier, then by the seconds measured × the share of channels kept."""
    measured = (card["seconds_measured"] or 0) * (1 - card["share_dropped"])
    return -STATUSES.index(card["status"]), bool(card["outlier"]), -measured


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
        n_changed_by_hand=sum(bool(card["by_hand"]) for card in cards),
        n_without_effect=sum(bool(card["facts"].get("overrides_without_effect")) for card in cards),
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
