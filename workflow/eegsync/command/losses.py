"""How many recordings a run will lose, from a few that go through `clean` and `preprocess` as they would in it."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, cast

from eegsync.cleaning.artifacts import REMEDY
from eegsync.cleaning.clean import clean
from eegsync.cleaning.preprocess import preprocess
from eegsync.command.at_hand import file_of
from eegsync.command.headers import Header, Identity
from eegsync.connectivity import windows
from eegsync.connectivity.settings import Settings
from eegsync.declarations.analysis import Analysis
from eegsync.declarations.settings import Located
from eegsync.errors import InputError, listing
from eegsync.numerics.arrays import FloatArray
from eegsync.qc.notes import Notes
from eegsync.readers.unit_guesses import Guess
from eegsync.recordings.recording import Recording
from eegsync.study.study import Study

MOST_TRIED = 36
FIRST_EVERY = 3
"""Every third of those is tried first, and the others only if one is lost."""
PROBLEM_SHARE = 0.2
"""A larger loss is a problem, and not only a line of the outlook."""


class Loss(NamedTuple):
    """The estimate for one analysis."""

    expected: int
    of: int
    lost_in_trial: int
    tried: int
    example: str
    """The file of a typical one that was lost, and why."""


@dataclass(frozen=True)
class _Trial:
    header: Header
    reasons: dict[str, str]
    """By each analysis that was tried: why it loses the recording, or nothing."""


def _spread(headers: Sequence[Header], count: int) -> list[Header]:
    """The middle one of each of `count` equal classes of amplitude, the largest first. Loss goes with amplitude."""
    ranked = sorted(headers, key=lambda header: (-header.change_uv, header.source.identity))
    count = min(count, len(ranked))
    return [ranked[(2 * index + 1) * len(ranked) // (2 * count)] for index in range(count)]


def _chosen(headers: Sequence[Header]) -> list[list[Header]]:
    """Those to try of each condition, in proportion to its size."""
    by_condition = defaultdict(list)
    for header in headers:
        by_condition[header.source.condition].append(header)
    return [
        _spread(of_condition, max(round(MOST_TRIED * len(of_condition) / len(headers)), 1))
        for of_condition in by_condition.values()
    ]


def _enough_windows(recording: Recording, analysis: Analysis, share: float) -> None:
    """Refuse a recording as connectivity would, if this share of it stands for the whole. Trials and pools pass."""
    settings = cast("Settings", analysis.settings)
    if analysis.method.has_instances and not settings["events"] and not settings["pool"]:
        starts = windows.end_to_end(recording, round(settings["window_s"] * recording.sfreq))
        windows.evenly(starts.take(range(round(len(starts) / share)), mode="wrap"), settings["windows"])


def _reason(error: InputError, notes: Notes) -> str:
    causes = [remark for remark in notes.remarks if REMEDY in remark]
    return "; ".join([str(error).removesuffix("."), *causes])


def _try(header: Header, study: Study, analyses: Sequence[Analysis], unit_guesses: Sequence[Guess]) -> _Trial:
    """Clean a recording, or the middle of a long one. ICA would take too long, and is left out."""
    source, (start, stop, share) = header.source, header.excerpt
    artifacts = study.config["artifacts"].copy()
    artifacts["ica"] = False
    artifacts["min_clean_s"] *= share
    file = file_of(source, study)
    located = vars(source) | {"file": str(file), "is_url": source.is_url, "start": start, "stop": stop}
    notes = Notes(facts={"file": file.name})
    channels: dict[str, FloatArray] = {}
    try:
        settings = study.cleaning | {"artifacts": artifacts}
        cleaned = clean(cast("Located", located), settings, notes, channels.__setitem__, unit_guesses)
    except InputError as error:
        return _Trial(header, {analysis.name: _reason(error, notes) for analysis in analyses})

    reasons = {}
    for analysis in analyses:
        analysis_notes = Notes(facts=dict(notes.facts), picture=dict(notes.picture))
        # The band-pass and the resampling come after the marks, and change none.
        preparation = study.preparation(analysis.name) | {"artifacts": artifacts, "band_hz": None, "sfreq": None}
        try:
            recording, _ = preprocess(cleaned, channels.__getitem__, preparation, analysis_notes)
            _enough_windows(recording, analysis, share)
            reasons[analysis.name] = ""
        except InputError as error:
            reasons[analysis.name] = _reason(error, analysis_notes)
    return _Trial(header, reasons)


def _loss(name: str, trials: Sequence[_Trial], usable: Sequence[Header]) -> Loss | None:
    """Each condition loses the share that its own trials lost."""
    tried = [trial for trial in trials if name in trial.reasons]
    lost = sorted((trial for trial in tried if trial.reasons[name]), key=lambda trial: -trial.header.change_uv)
    if not lost:
        return None
    n_usable = Counter(header.source.condition for header in usable)
    n_tried = Counter(trial.header.source.condition for trial in tried)
    expected = sum(n_usable[trial.header.source.condition] / n_tried[trial.header.source.condition] for trial in lost)
    # A remedy for one of the larger ones serves most, and a single outlier does not speak for all.
    typical = lost[len(lost) // 4]
    part = "" if typical.header.excerpt.share == 1 else f" (its middle {typical.header.excerpt.share:.0%})"
    example = f"{typical.header.source.recording}{part}: {typical.reasons[name]}"
    return Loss(round(expected), len(usable), len(lost), len(tried), example)


def estimate_losses(
    study: Study, headers: Sequence[Header], faulty: Mapping[str, Collection[Identity]], unit_guesses: Sequence[Guess]
) -> dict[str, Loss]:
    """By each analysis that loses any. `faulty` has the recordings that it is already known not to use."""

    def analyses_of(header: Header) -> list[Analysis]:
        return [
            analysis
            for name, analysis in study.analyses.items()
            if header.source.condition in analysis.settings["conditions"] and header.source.identity not in faulty[name]
        ]

    candidates = [header for header in headers if not header.is_cross_spectra and analyses_of(header)]
    first, further = [], []
    for of_condition in _chosen(candidates):
        first += of_condition[::FIRST_EVERY]
        further += [header for index, header in enumerate(of_condition) if index % FIRST_EVERY]
    trials = [_try(header, study, analyses_of(header), unit_guesses) for header in first]
    if any(reason for trial in trials for reason in trial.reasons.values()):
        trials += [_try(header, study, analyses_of(header), unit_guesses) for header in further]

    losses = {}
    for name, analysis in study.analyses.items():
        loss = _loss(name, trials, [header for header in candidates if analysis in analyses_of(header)])
        if loss:
            losses[name] = loss
    return losses


def loss_lines(losses: Mapping[str, Loss], *, with_ica: bool) -> Iterator[tuple[bool, str]]:
    """Word the losses, each with whether it is a problem. Analyses that lose alike share a line."""
    names_by_loss = defaultdict(list)
    for name, loss in losses.items():
        names_by_loss[loss].append(name)
    for loss, names in names_by_loss.items():
        basis = f"{loss.lost_in_trial} of the {loss.tried} that were tried{', without ICA' if with_ica else ''}"
        text = f"{listing(names)} will lose about {loss.expected} of {loss.of} recordings ({basis}), such as"
        yield loss.expected > PROBLEM_SHARE * loss.of, f"{text} {loss.example}."
