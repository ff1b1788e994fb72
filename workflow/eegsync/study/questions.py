"""From a question's keys and the study's tables to who is compared with whom."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

from eegsync.declarations.settings import Asked, Question, Section, Side, reference_of
from eegsync.errors import InputError, Problems, listing
from eegsync.study.asked_measures import bands_of, conditions_of, measures_asked
from eegsync.study.columns import Columns, is_age, matched
from eegsync.study.participants import Visit
from eegsync.study.study import Study
from eegsync.study.traits import AGE, SEX
from eegsync.tables.table import Table, column_key

WITHIN = ("condition", "session")
MOST_GROUPS = 12


def _slips(keys: Question) -> Iterator[str]:
    compared = keys.get("compare")
    if sum(kind in keys for kind in ("compare", "correlate", "reliability")) != 1:
        yield 'give one of "compare", "correlate" and "reliability".'
    if "reliability" in keys and keys["adjust_for"]:
        yield 'reliability takes no "adjust_for". To ask about one group, use "where".'
    if keys.get("reliability") == "session" and keys["session"]:
        yield 'it compares the sessions, so it cannot also choose one. Name them under "levels".'
    if keys["levels"] and not compared and keys.get("reliability") != "session":
        yield '"levels" belongs to "compare".'
    if keys["between"] and compared not in WITHIN:
        yield '"between" needs compare: condition or compare: session.'
    if compared in WITHIN and keys["condition" if compared == "condition" else "session"]:
        yield f'it compares the {compared}s, so it cannot also choose one. Name two under "levels".'


def _only(chosen: str | None, known: Collection[str], what: str) -> str:
    if not chosen and len(known) > 1:
        raise InputError(f'the study has several {what}s ({listing(sorted(known))}). Choose one with "{what}".')
    return matched([chosen], known, what)[0] if chosen else next(iter(known))


def _sides(keys: Question, conditions: Collection[str], sessions: Collection[str]) -> list[Side]:
    """What each subject gives: one value, or the two whose difference is tested."""
    session = matched([keys["session"]], sessions, "session")[0] if keys["session"] else None
    if keys.get("reliability") == "session":
        if len(set(levels := matched(keys["levels"], sessions, "session") or sorted(sessions))) < max(len(levels), 2):
            raise InputError(
                f"it needs two different sessions or more, and has {listing(levels) or 'none'}. "
                "One recording of each person will do for reliability: halves."
            )
        return [Side(condition=_only(keys["condition"], conditions, "condition"), session=level) for level in levels]
    if (compared := keys.get("compare", "")) not in WITHIN:
        side = Side(condition=_only(keys["condition"], conditions, "condition"), session=session)
        return [side] * (1 + ("reliability" in keys))
    known = conditions if compared == "condition" else sessions
    if len(levels := matched(keys["levels"], known, compared) or sorted(known)) != 2 or levels[0] == levels[1]:
        raise InputError(f'name two {compared}s under "levels". The study has {listing(sorted(known)) or "none"}.')
    if compared == "condition":
        return [Side(condition=level, session=session) for level in levels]
    return [Side(condition=_only(keys["condition"], conditions, "condition"), session=level) for level in levels]


def _groups(
    column: str, wanted: Sequence[str], columns: Columns, subjects: Collection[str]
) -> tuple[list[str], dict[str, str]]:
    found = columns.levels(column)
    levels = matched(wanted, set(found.values()), column) or sorted({found[own] for own in subjects if own in found})
    if len(set(levels)) < max(len(levels), 2):
        raise InputError(f'"{column}" must give two different groups or more, and gives {listing(levels) or "none"}.')
    if len(levels) > MOST_GROUPS:
        raise InputError(f'"{column}" has {len(levels)} values. For a number, write correlate: {column}.')
    return levels, found


def _bands(keys: Question, measures: Mapping[str, list[str]], analyses: Mapping[str, Section]) -> list[str]:
    return matched(keys["bands"], {band for name in measures for band in bands_of(name, analyses[name])}, "band")


def _asked(keys: Question, study: Study, tables: Sequence[Table]) -> Asked:
    Problems(_slips(keys)).raise_any()
    origin = {made: own for section in study.analyses.values() for made, own in conditions_of(section).items()}
    sides = _sides(keys, origin, {source.session for source in study.sources} - {""})
    measures = measures_asked(keys["measures"], study.analyses, sorted({side["condition"] for side in sides}))
    of_side: list[set[Visit]] = [
        {
            own.visit
            for own in study.sources
            if own.condition == origin[side["condition"]] and side["session"] in (None, own.session)
        }
        for side in sides
    ]
    columns = Columns(tables, visits := set.union(*of_side), study.warnings)
    subjects, left_out = sorted({subject for subject, _ in visits}), defaultdict[str, list[str]](list)

    def keep(known: Collection[str], lacking: str, chosen: Collection[str] | None = None) -> None:
        left_out[lacking] += [subject for subject in subjects if subject not in known]
        subjects[:] = [subject for subject in subjects if subject in (known if chosen is None else chosen)]

    for column, wanted in keys["where"].items():
        levels = matched(wanted, set((found := columns.levels(column)).values()), column)
        keep(found, f'"{column}"', {subject for subject, level in found.items() if level in levels})
    between = {keys["between"]: []} if isinstance(keys["between"], str) else keys["between"]
    column, wanted = next(iter(between.items()), (keys.get("compare", ""), keys["levels"]))
    groups, members = _groups(column, wanted, columns, subjects) if column and column not in WITHIN else ([], {})
    if groups:
        keep(members, f'"{column}"', {subject for subject, level in members.items() if level in groups})
    x = columns.numbers(column := keys["correlate"]) if "correlate" in keys else {}
    for side, own in zip(sides, of_side, strict=True):
        keep({subject for subject, _ in own}, f"recording of {', '.join(filter(None, side.values()))}")  # type: ignore[arg-type]
    covariates = {name: columns.covariate(name) for name in keys["adjust_for"]}
    for name, values in (covariates | ({column: x} if x else {})).items():
        keep(values, f'"{name}"')

    used = set(map(column_key, [column, *covariates]))
    others = {}
    for name in (name for name in columns.names if name not in used and (AGE.fullmatch(name) or SEX.fullmatch(name))):
        with Problems().collecting():
            others[name] = columns.values(name)
    chosen = set(subjects)
    of_chosen = [[visit for visit in own if visit[0] in chosen] for own in of_side]
    return Asked(
        about=keys.get("compare") or keys.get("reliability") or column,
        reliability=keys.get("reliability", ""),
        sides=sides,
        origins=[origin[side["condition"]] for side in sides],
        column=column if groups or x else "",
        unit="year" if x and is_age(column) else "unit",
        averaged=sorted({session for own in of_chosen if len(own) > len(subjects) for _, session in own} - {""}),
        groups=groups,
        subjects=subjects,
        x=[groups.index(members[own]) if groups else x.get(own, 0) for own in subjects],
        covariates={name: [values[own] for own in subjects] for name, values in covariates.items()},
        others={name: [values.get(own) for own in subjects] for name, values in others.items()},
        where=keys["where"],
        left_out={lacking: names for lacking, names in left_out.items() if names},
        measures=measures,
        bands=_bands(keys, measures, study.analyses),
        named=bool(keys["measures"]),
        default_bands={name: list(own.get("bands", [])) for name, own in study.analyses.items() if name in measures},
        as_recorded=[name for name in measures if reference_of(study.config, name) == "as_recorded"],
        power_from=None if "reliability" in keys else _power_from(study.analyses, sides),
        permutations=keys["permutations"],
        network_threshold=keys["network_threshold"],
        seed=study.config["seed"],
    )


def _power_from(analyses: Mapping[str, Section], sides: Sequence[Side]) -> str | None:
    """The analysis that measures power in the question's conditions."""
    able = (name for name, own in analyses.items() if name == "kaiser" or "power" in own.get("measures", []))
    return next(
        (name for name in able if all(side["condition"] in conditions_of(analyses[name]) for side in sides)), None
    )


def resolve_questions(study: Study, tables: Sequence[Table], file: str) -> None:
    problems = Problems()
    for name, keys in study.config["questions"].items():
        try:
            study.questions[name] = asked = _asked(keys, study, tables)
        except InputError as error:
            problems += [f"{file}: questions.{name}: {problem}" for problem in error.problems]
            continue
        study.warnings += [
            f"questions.{name} leaves out {listing(subjects, 30)}, who have no {lacking}."
            for lacking, subjects in asked["left_out"].items()
        ]
    problems.raise_any()
