"""People, conditions, sessions and groups from the names of public data sets, and from names made by rule."""

import random
from itertools import product
from pathlib import Path

import pytest

from eegsync.command.guessing import guess

PEOPLE = range(1, 9)
HEALTHY = "S10W1 s12w1 S153W1 S18W1 s43w1 S59LW S60W S78W s94w1"
ILL = "022w1 088w1 103w 113w1 192w 387-02w1 387-03w1 r278w1 s083w1 s084-1w1"
RUNS = [f"R{run:02}" for run in range(1, 15)]


def names(pattern, *values):
    """The pattern filled with each person's number and each combination of the values."""
    return [pattern.format(*combination) for combination in product(PEOPLE, *values)]


SCHEMES = {
    # The names, the number of people, the conditions and the groups.
    "glued groups": (names("{1}S{0}{2}", ["H", "MDD"], ["EC", "EO"]), 16, "eyes_closed eyes_open", "H MDD"),
    "two glued names": (["HS12EC", "MDDS3EO"], 2, "eyes_closed eyes_open", "H MDD"),
    "endings": (HEALTHY.split() + ILL.split(), 19, "rest", ""),
    "endings in folders": (
        [f"norm/{name}" for name in HEALTHY.split()] + [f"sch/{name}" for name in ILL.split()],
        19,
        "rest",
        "norm sch",
    ),
    "endings in unknown folders": (
        [f"first relatives/{name}" for name in HEALTHY.split()] + [f"first episode/{name}" for name in ILL.split()],
        19,
        "rest",
        "episode relatives",
    ),
    "an ending that half have": ([f"v{number}{'p' * (number % 2)}" for number in PEOPLE], 8, "rest", ""),
    "two endings": ([f"{number}{'wx'[number % 2]}" for number in PEOPLE], 8, "rest", ""),
    "ages": ([f"S{number}_{20 + number % 3}" for number in PEOPLE], 8, "rest", ""),
    "a rare condition": ([*names("S{}_rest"), "S1_maths"], 8, "maths rest", ""),
    "one repeat": ([*names("S{}"), "S1_new"], 8, "rest", ""),
    "fourteen runs": (names("S{0:03}/S{0:03}{1}", RUNS), 8, " ".join(RUNS), ""),
    "hours": (names("chb{0:02}/chb{0:02}_{1:02}", range(1, 20)), 8, "rest", ""),
    "diagnoses as prefixes": (names("{1}{0}", ["n", "ins", "narco"]), 24, "rest", "ins n narco"),
    "two words for a subject": (names("S{}") + names("Subject2{}"), 16, "rest", ""),
    "training and evaluation": (names("A{:02}{}", "TE"), 8, "E T", ""),
    "Temple University": (
        [f"train/{'ab' * (n % 2)}normal/aaaaaaa{'abcdefghi'[n]}_s00{n % 3 + 1}_t000" for n in PEOPLE],
        8,
        "rest",
        "abnormal normal",
    ),
    "halves for learning": ([f"{['train', 'eval'][number % 2]}/{number:07}" for number in PEOPLE], 8, "rest", ""),
    "a person's own folder": (names("{}/{} state", ["Fatigue", "Normal"]), 8, "Fatigue Normal", ""),
    "kinds of people": (names("{1}/S{0}", ["musicians", "dancers"]), 16, "rest", "dancers musicians"),
    "numbers alone": (names("{}_{}", "12"), 8, "1 2", ""),
    "numbers as folders": (names("{}/{}", "12"), 8, "1 2", ""),
    "the condition before the number": (names("{1}{0}", ["rest", "task"]), 8, "rest task", ""),
    "capitals": (names("P{}{}{}", ["Pre", "Post"], ["EO", "EC"]), 8, "eyes_closed eyes_open", ""),
    "counted files": ([f"{name}_EC_{n}" for name in ("ann", "ben", "cy", "dee") for n in "12"], 4, "eyes_closed", ""),
    "one person": (["P1_rest", "P1_maths"], 1, "maths rest", ""),
    "three people": ([f"{task}_{n}" for task in ("rest", "a", "b", "c") for n in "123"], 3, "a b c rest", ""),
    "a condition in a surname": (["AnnReal_EC", "AnnReal_EO", "McOpen_EC"], 2, "eyes_closed eyes_open", ""),
    "groups within sites": (
        [f"{['Oslo', 'Bonn'][n // 5]}/{['migraine', 'healthy'][n % 2]}/S{n}" for n in PEOPLE],
        8,
        "rest",
        "healthy migraine",
    ),
    "one task": (names("sub-{:02}_task-faces_eeg"), 8, "faces", ""),
    "one split": ([*names("sub-{}_task-rest_eeg"), "sub-9_task-rest_split-01_eeg"], 9, "rest", ""),
}


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_naming_scheme_gives_its_people_conditions_and_groups(scheme):
    files, n_people, conditions, groups = SCHEMES[scheme]
    guesses = guess([Path(f"{name}.edf") for name in files])
    assert len({guessed.subject for guessed in guesses}) == n_people
    assert sorted({guessed.condition for guessed in guesses}) == conditions.split()
    assert sorted({guessed.group for guessed in guesses} - {""}) == groups.split()


def made_up_study(seed):
    """Each file's path, with its true person, condition, session and group. Some files are missing."""
    choose = random.Random(seed).choice
    groups = choose([[""], ["H", "MDD"], ["HC", "PD"], ["control", "patient"], ["ctrl", "AD", "MCI"]])
    conditions = choose([[""], ["EC"], ["EC", "EO"], ["eyes_open", "eyes_closed"], ["rest", "maths"]])
    sessions = choose([[""], [""], ["pre", "post"], ["visit1", "visit2"]])
    label = choose(["S{}", "S{:02}", "sub-{:03}", "subject_{}", "P{:02}", "{:03}"])
    blank = choose("_- ")
    layouts = ["{g}|{p}|{s}|{c}", "{g}/{p}|{s}|{c}", "{g}/{p}/{p}|{c}|{s}", "{c}/{g}|{p}|{s}", "{s}/{g}/{c}/{p}"]
    if label[0] == "S":
        layouts.append("{g}{p}{c}|{s}")
    layout = choose(layouts)
    endings = choose([[""], ["", "w", "W1", "w1", "LW"]]) if conditions == sessions == [""] else [""]
    first_numbers = choose([[1, 1, 1], [1, 31, 61]])
    truths = {}
    for group, first in zip(groups, first_numbers, strict=False):
        for number in range(first, first + choose(range(5, 15))):
            person = label.format(number) + choose(endings)
            for session, condition in product(sessions, conditions):
                parts = layout.format(g=group, p=person, s=session, c=condition).split("/")
                name = "/".join(filter(None, (blank.join(filter(None, part.split("|"))) for part in parts)))
                if number < first + 3 or choose(range(10)):
                    truths[Path(f"{name}.edf")] = ((group, number), condition, session, group)
    return truths


def sorts_alike(first, second):
    return len(set(first)) == len(set(second)) == len(set(zip(first, second, strict=True)))


def test_made_up_studies_are_sorted_as_they_were_made():
    for seed in range(80):
        truths = made_up_study(seed)
        columns = zip(zip(*guess(list(truths)), strict=True), zip(*truths.values(), strict=True), strict=True)
        assert all(sorts_alike(guessed, true) for guessed, true in columns), (seed, list(truths)[::7])
