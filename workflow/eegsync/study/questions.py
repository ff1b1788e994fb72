"""From a question's keys and the study's tables to who is compared with whom."""

import contextlib
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import chain
from operator import itemgetter
from typing import NamedTuple

from eegsync.declarations.asked import Asked, AskedAnalysis, DesignKind
from eegsync.declarations.norm import Description
from eegsync.declarations.question_kinds import kind_of
from eegsync.declarations.settings import Occasion, Question
from eegsync.errors import InputError, Problems, listing
from eegsync.study.asked_measures import analyses_asked
from eegsync.study.columns import Columns, matched
from eegsync.study.occasions import levels_named, occasions_of, within_of
from eegsync.study.participants import Visit
from eegsync.study.question_slips import slips_in
from eegsync.study.saved_norms import (
    doubts_about,
    need_a_safe_place,
    norm_settings,
    read_description,
    with_the_norms_keys,
)
from eegsync.study.sources import Source
from eegsync.study.study import Study
from eegsync.study.traits import AGE, SEX
from eegsync.tables.table import Table, column_key

MOST_GROUPS = 12


def _design_of(keys: Question, columns: Columns) -> DesignKind:
    """It follows from the question's keys, and for a prediction from whether its column holds numbers."""
    if "predict" in keys:
        return "groups" if keys["levels"] or not columns.is_an_amount(keys["predict"]) else "slope"
    if "norm" in keys:
        return "norm"
    if "reliability" in keys:
        return "reliability"
    if "correlate" in keys:
        return "slope"
    if "against" in keys:
        return "zero"
    return "paired" if within_of(keys) and not keys["between"] else "groups"


class _Sample:
    """The subjects who remain, and the others by what they lack."""

    def __init__(self, subjects: Iterable[str]) -> None:
        self.subjects = sorted(set(subjects))
        self.left_out: dict[str, list[str]] = {}

    def need(self, what: str, have_it: Collection[str]) -> None:
        if without := [subject for subject in self.subjects if subject not in have_it]:
            self.left_out.setdefault(what, []).extend(without)
        self.subjects = [subject for subject in self.subjects if subject in have_it]

    def choose(self, column: str, level_of: Mapping[str, str], levels: Collection[str], columns: Columns) -> None:
        """Those of another level lack nothing, unless it is mistyped: the question is not about them."""
        self.need(f'"{column}"', level_of)
        self.need(f'known "{column}"', level_of.keys() - columns.mistyped(column, level_of, levels))
        self.subjects = [subject for subject in self.subjects if level_of[subject] in levels]


class _Predictor(NamedTuple):
    column: str = ""
    groups: Sequence[str] = ()
    values: Mapping[str, float] = {}
    """By subject: the position of their group, or the number that is correlated."""


def _groups(keys: Question, columns: Columns, sample: _Sample) -> _Predictor:
    """The sample is narrowed to the members of the groups."""
    if not keys["between"]:
        column, wanted = keys["predict"] if "predict" in keys else keys["compare"], levels_named(keys)
    elif isinstance(keys["between"], str):
        column, wanted = keys["between"], []
    else:
        ((column, wanted),) = keys["between"].items()
    level_of = columns.levels(column)
    in_sample = {level_of[subject] for subject in sample.subjects if subject in level_of}
    groups = matched(wanted, set(level_of.values()), column) or sorted(in_sample)
    if len(groups) < 2 or len(set(groups)) < len(groups):
        raise InputError(f'"{column}" must give two different groups or more, and gives {listing(groups) or "none"}.')
    if len(groups) > MOST_GROUPS:
        advice = 'Name some under "levels"' if "predict" in keys else f"For a number, write correlate: {column}"
        raise InputError(f'"{column}" has {len(groups)} values. {advice}.')
    if not wanted:
        columns.mistyped(column, {subject: level_of[subject] for subject in sample.subjects if subject in level_of})
    sample.choose(column, level_of, groups, columns)
    return _Predictor(column, groups, {subject: groups.index(level_of[subject]) for subject in sample.subjects})


def _members_of_the_norm(choice: Mapping[str, list[str]], columns: Columns, sample: _Sample) -> _Predictor:
    """Someone whose cell is empty or mistyped is judged like a patient, and does not enter the norm."""
    members = set(sample.subjects)
    for column, wanted in choice.items():
        level_of = columns.levels(column)
        levels = matched(wanted, set(level_of.values()), column)
        columns.mistyped(column, level_of, levels, outcome="is not in the norm")
        members &= {subject for subject, level in level_of.items() if level in levels}
    return _Predictor(values=dict.fromkeys(members, 1))


def _covariates(keys: Question, columns: Columns, saved: Description | None) -> dict[str, Mapping[str, float | str]]:
    """One person's cell cannot tell a number from a code, so a saved norm says which each is."""
    if saved is None:
        return {name: columns.covariate(name) for name in keys["adjust_for"]}
    return {
        each["name"]: columns.levels(each["name"]) if each["kind"] == "levels" else columns.numbers(each["name"])
        for each in saved["covariates"]
    }


def _visits(
    sources: Sequence[Source], occasions: Sequence[Occasion], analyses: Iterable[AskedAnalysis]
) -> list[set[Visit]]:
    """For each occasion, the visits that have a recording of it."""
    origins = zip(*(analysis["origins"] for analysis in analyses), strict=True)
    return [
        {
            source.visit
            for source in sources
            if source.condition in chain(*conditions) and occasion["session"] in (None, source.session)
        }
        for occasion, conditions in zip(occasions, origins, strict=True)
    ]


def _visits_that_count(listed: set[Visit], kept: set[Visit]) -> set[Visit]:
    """An excluded visit gives no age or score. Someone without another stays in the sample, to be named as lost."""
    measured = {subject for subject, _ in kept}
    return kept | {visit for visit in listed if visit[0] not in measured}


def _sessions_averaged(visits_by_occasion: Iterable[set[Visit]], subjects: set[str]) -> list[str]:
    """The sessions of each occasion on which somebody has several."""
    averaged = set()
    for visits in visits_by_occasion:
        sessions = [session for subject, session in visits if subject in subjects]
        if len(sessions) > len(subjects):
            averaged.update(sessions)
    return sorted(averaged - {""})


def _age_and_sex(columns: Columns, in_the_model: Iterable[str]) -> dict[str, Mapping[str, float | str]]:
    """Those of them that are not in the model. Only a caution needs them, so a fault in one stops nothing."""
    used = set(map(column_key, in_the_model))
    values: dict[str, Mapping[str, float | str]] = {}
    for name in columns.names:
        if name not in used and (AGE.fullmatch(name) or SEX.fullmatch(name)):
            with contextlib.suppress(InputError):
                values[name] = columns.values(name)
    return values


def asked_of(
    keys: Question,
    occasions: list[Occasion],
    analyses: dict[str, AskedAnalysis],
    sources: Sequence[Source],
    tables: Sequence[Table],
    warnings: list[str],
    seed: int,
    saved_norm: Description | None = None,
) -> Asked:
    """The question with its people. `keys` has its bands as they are spelled in the analyses."""
    visits_by_occasion = _visits(sources, occasions, analyses.values())
    kept_by_occasion = _visits([source for source in sources if not source.exclude], occasions, analyses.values())
    all_visits = _visits_that_count(set.union(*visits_by_occasion), set.union(*kept_by_occasion))
    complete = set.intersection(*({subject for subject, _ in visits} for visits in kept_by_occasion))
    columns, sample = Columns(tables, all_visits, warnings), _Sample(subject for subject, _ in all_visits)
    design, norm = _design_of(keys, columns), keys.get("norm", {})
    norm_of = {} if isinstance(norm, str) else norm

    for column, wanted in keys["where"].items():
        level_of = columns.levels(column)
        sample.choose(column, level_of, matched(wanted, set(level_of.values()), column), columns)
    chosen = set(sample.subjects)
    predictor = _Predictor()
    if design == "groups":
        predictor = _groups(keys, columns, sample)
    elif design == "slope":
        column = keys["predict"] if "predict" in keys else keys["correlate"]
        predictor = _Predictor(column, values=columns.numbers(column))
    elif design == "norm" and saved_norm is None:
        predictor = _members_of_the_norm(norm_of, columns, sample)
    for occasion, visits in zip(occasions, visits_by_occasion, strict=True):
        name = ", ".join(filter(None, [occasion["condition"], occasion["session"]]))
        sample.need(f"recording of {name}", {subject for subject, _ in visits})
    covariates = _covariates(keys, columns, saved_norm)
    for name, values in covariates.items():
        sample.need(f'"{name}"', values)
    if design == "slope":
        sample.need(f'"{predictor.column}"', predictor.values)
    block_of: dict[str, str] = {}
    if keys["hold_out"]:
        block_of = columns.levels(keys["hold_out"])
        sample.need(f'"{keys["hold_out"]}"', block_of)

    subjects, doubts = sample.subjects, list(columns.doubts)
    lost = sorted(chosen & set().union(*sample.left_out.values()))
    unadjusted = _age_and_sex(columns, [predictor.column, *covariates])
    return Asked(
        kind=kind_of(keys),
        design=design,
        within=within_of(keys),
        occasions=occasions,
        weights=[float(weight) for weight in keys["weights"].values()],
        column=predictor.column,
        unit=columns.unit(predictor.column) if design == "slope" else "unit",
        averaged=_sessions_averaged(kept_by_occasion, set(subjects) & complete),
        groups=list(predictor.groups),
        subjects=subjects,
        predictor=[predictor.values.get(subject, 0) for subject in subjects],
        hold_out=keys["hold_out"] or "",
        blocks=[block_of[subject] for subject in subjects if keys["hold_out"]],
        norm_of=norm_of,
        new_norm=None,
        of_the_saved_norm=[],
        covariates={name: [values[subject] for subject in subjects] for name, values in covariates.items()},
        unadjusted={name: [values.get(subject) for subject in subjects] for name, values in unadjusted.items()},
        where=keys["where"],
        left_out=sample.left_out,
        excluded=[subject for subject in subjects if subject not in complete],
        lost={subject: predictor.values.get(subject) for subject in lost},
        doubts=doubts,
        analyses=analyses,
        names_measures=bool(keys["measures"]),
        also_asked=[],
        bands=keys["bands"],
        permutations=keys["permutations"],
        network_threshold=keys["network_threshold"],
        seed=seed,
    )


def _asked(keys: Question, study: Study, tables: Sequence[Table]) -> Asked:
    Problems(slips_in(keys)).raise_any()
    saved = None
    if isinstance(path := keys.get("norm"), str):
        need_a_safe_place(path, study)
        saved = read_description(path)
        keys = with_the_norms_keys(keys, saved, study)
    conditions = {condition for analysis in study.analyses.values() for condition in analysis.origins}
    unless_named = {condition for analysis in study.analyses.values() for condition in analysis.conditions}
    if saved and saved["condition"] in conditions:
        unless_named = {saved["condition"]}
    occasions = occasions_of(keys, conditions, unless_named, {source.session for source in study.sources} - {""})
    analyses = analyses_asked(keys, occasions, study.analyses, study.config)
    known_bands = {band for name in analyses for band in study.analyses[name].band_names}
    keys = keys | {"bands": matched(keys["bands"], known_bands, "band")}
    asked = asked_of(keys, occasions, analyses, study.sources, tables, study.warnings, study.config["seed"], saved)
    if saved:
        asked["of_the_saved_norm"] = list(doubts_about(saved, occasions[0], analyses, study))
        study.warnings += asked["of_the_saved_norm"]
    elif "norm" in keys:
        asked["new_norm"] = norm_settings(keys, analyses, study)
    return asked


def _note_what_else_is_asked(questions: Collection[Asked]) -> None:
    """So that no caution advises a question which the study has."""
    comparison = itemgetter("kind", "design", "occasions", "column")
    for asked in questions:
        alike = [other for other in questions if comparison(other) == comparison(asked)]
        asked["also_asked"] = sorted(
            {
                f"{name}.{measure}"
                for other in alike
                for name, analysis in other["analyses"].items()
                for measure in analysis["measures"]
            }
        )


def resolve_questions(study: Study, tables: Sequence[Table], file: str) -> None:
    problems = Problems()
    for name, keys in study.config["questions"].items():
        try:
            study.questions[name] = _asked(keys, study, tables)
        except InputError as error:
            problems += [f"{file}: questions.{name}: {problem}" for problem in error.problems]
            continue
        if study.questions[name]["excluded"]:
            excluded = listing(study.questions[name]["excluded"], 30)
            study.warnings.append(f"questions.{name} leaves out {excluded} (excluded by hand).")
        for lacking, subjects in study.questions[name]["left_out"].items():
            study.warnings.append(f"questions.{name} leaves out {listing(subjects, 30)}, who have no {lacking}.")
    _note_what_else_is_asked(study.questions.values())
    problems.raise_any()
