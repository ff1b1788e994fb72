"""Channels that are out of time with the others, which the lagged measures take for coupling."""

from collections import Counter
from collections.abc import Collection, Iterator

import pandas as pd

from eegsync.declarations.measure import Measure
from eegsync.errors import listing
from eegsync.questions.names import Names
from eegsync.questions.recordings import channels_in, each_once, texts_in

IN_TURN_BY_CHANCE = 0.1
"""Up to this share of the recordings may seem to be sampled in turn by chance. Setting the key would spoil the rest."""
FAULTS = {
    "delays_ms": (
        "are delayed",
        "If the equipment delayed them, correct that by copying the column delays_ms from qc.tsv into the table of "
        "recordings; where the table already gives a channel a delay, add the two numbers. Otherwise list these "
        "channels under bad_sites and run again.",
    ),
    "filters_differ": (
        "were filtered differently from the rest, which shifts their phases",
        "Export the recordings again with the same filters on every channel, or drop these with bad_sites.",
    ),
    "possibly_bridged": (
        "may be bridged, so that they differ by little more than their amplifiers' phase shifts",
        "Distrust the pairs among them, or drop one of each with bad_sites.",
    ),
}
"""By the column of qc.tsv that names the channels: what is wrong with them, and the remedy."""


def _rests_on_lag(measure: Measure) -> bool:
    """Whether it ignores zero lag, or tells which node leads. A difference in power, or between bands, does not."""
    if measure.symmetry == "directed":
        return measure.ends == Measure.ends
    return measure.zero_lag == "ignored" or (measure.symmetry == "antisymmetric" and not measure.power)


def about_timing(
    names: Names,
    tests: pd.DataFrame,
    recordings: pd.DataFrame,
    only_at: Collection[str] = (),
    in_sources: Collection[str] = (),
) -> Iterator[str]:
    """`recordings` has the rows of qc.tsv that were used.

    With `only_at`, the other channels do not count; unless some analyses are `in_sources`, which need them all.
    """
    only_at = () if in_sources else only_at
    titles, analyses = [], set()
    for row in tests.drop_duplicates(["analysis", "measure"]).assign(cluster="").itertuples():
        # A graph's measure, or a node's mean, has the faults of the pairs that it is made from.
        measure = names.declared(row)
        measure = names.measures.get((row.analysis, measure.source), measure)
        if _rests_on_lag(measure):
            titles.append(measure.title)
            analyses.add(row.analysis)
    recordings = each_once(recordings[recordings["analysis"].isin(analyses)])
    # A bridge spoils the pair of its two channels, and a region rests on all of them.
    faults = {key: FAULTS[key] for key in FAULTS if key != "possibly_bridged" or not analyses <= set(in_sources)}
    n_in_turn = sum(bool(cell) for cell in texts_in(recordings, "in_turn_ms"))
    if n_in_turn > IN_TURN_BY_CHANCE * len(recordings):
        yield (
            f"In {n_in_turn} of {len(recordings)} recordings, the lag between two channels grows with how far apart "
            "they are in the file's channel order, which can be mistaken for coupling in "
            f"{listing(dict.fromkeys(titles))}. Set sampled_in_turn as qc.tsv advises."
        )
    for column, (fault, remedy) in faults.items():
        subjects, channels = [], Counter[str]()
        for subject, cell in zip(recordings["subject"], texts_in(recordings, column), strict=True):
            faulty = [name for name in channels_in(column, cell) if not only_at or name in only_at]
            if faulty:
                subjects.append(subject)
                channels.update(faulty)
        if subjects:
            yield (
                f"In {len(subjects)} of {len(recordings)} recordings (of {listing(dict.fromkeys(subjects), 8)}), some "
                f"channels {fault}: {listing((name for name, _ in channels.most_common()), 8)}. Volume-conducted "
                "activity then appears with a lag, and can be mistaken for coupling in "
                f"{listing(dict.fromkeys(titles))}. {remedy}"
            )
