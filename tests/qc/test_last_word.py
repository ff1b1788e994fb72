"""One study with every override, from `check` to the report."""

import numpy as np
import pytest
import yaml

from eegsync.store.tsv import read_tsv
from support.browser import inspected, opened
from support.making import TEN, noise, run, scalp, write_edf

pytestmark = [pytest.mark.workflow, pytest.mark.full]
REASON = "<b>fell asleep</b>"
CELLS = {
    "absent": {"path": "lost.edf", "exclude": REASON},
    "unlisted": {"path": "", "exclude": "did not come"},
    "marked": {"bad_times": "10–21,5; 90-95"},
    "dropped": {"bad_sites": "Fz"},
    "kept": {"good_sites": "C3"},
    "noisy": {"exclude": "No"},
    "plain": {},
    "plainer": {},
}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("last_word")
    columns = ["subject", "condition", "path", "exclude", "bad_times", "bad_sites", "good_sites"]
    lines, people = ["\t".join(columns)], ["subject\tgroup"]
    for seed, (subject, cells) in enumerate(CELLS.items()):
        signals = scalp(TEN, 40, seed=seed)
        if subject == "kept":
            signals[TEN.index("C3")] += np.random.default_rng(0).normal(0, 80, 40 * 128)
        if subject == "noisy":
            signals[TEN.index("C3"), 20 * 128 : 36 * 128] += 8 * noise(1, 16, seed=50)[0]
        write_edf(folder / f"{subject}.edf", signals)
        row = {"subject": subject, "condition": "rest", "path": f"{subject}.edf"} | cells
        lines.append("\t".join(row.get(column, "") for column in columns))
        people.append(f"{subject}\t{'ab'[seed % 2]}")
    (folder / "recordings.tsv").write_text("\n".join(lines), "utf-8")
    (folder / "people.tsv").write_text("\n".join(people), "utf-8")
    keys = {"study": "lab", "recordings": "recordings.tsv", "participants": "people.tsv"}
    keys["connectivity"] = {"measures": ["coherence"], "bands": {"alpha": [8, 13]}, "window_s": 4}
    keys["questions"] = {"groups": {"compare": "group"}}
    (folder / "study.yaml").write_text(yaml.safe_dump(keys), "utf-8")
    return folder


@pytest.fixture(scope="module")
def printed(study):
    return run("eegsync", "run", "study.yaml", "--cores", 1, folder=study)


def test_check_says_what_is_excluded_and_what_has_no_effect(study):
    text = run("eegsync", "check", "study.yaml", folder=study)
    assert f"Excluded by hand ({REASON}): absent (rest, lost)" in text
    assert "bad_times 90-95 has no effect: the file ends at 40 s" in text
    assert "will measure 6 recordings of 6 subjects" in text


def test_the_run_and_its_answer_name_the_excluded(printed):
    assert "Excluded by hand (did not come): unlisted" in printed
    assert "absent, unlisted (excluded by hand)" in printed.partition("Question groups")[2]
    assert "Warning: marked, rest: bad_times 90-95 has no effect" in printed


@pytest.mark.usefixtures("printed")
def test_the_table_has_the_reason_and_what_was_measured(study):
    qc = read_tsv(study / "results/lab/qc.tsv").set_index("subject")
    assert qc.loc["absent", ["status", "exclude"]].tolist() == ["excluded", REASON]
    assert REASON in qc.loc["absent", "reason"]
    # 10 s and 18.5 s are clean, and hold 2 and 4 windows of 4 s.
    assert qc.loc["marked", ["seconds_used", "seconds_measured"]].astype(float).tolist() == [28.5, 24]


@pytest.mark.usefixtures("printed")
def test_the_pages_show_every_decision(study):
    with opened(study / "results/lab/qc.html") as page:
        subjects = page.locator("tbody th").all_inner_texts()
        assert (subjects[0], set(subjects[-2:])) == ("marked", {"absent", "unlisted"})
        assert "2 excluded by hand" in page.locator("header").inner_text()
        cards = dict(zip(subjects, page.locator("article").all_inner_texts(), strict=True))
    assert f"Excluded by hand: {REASON}." in cards["absent"]
    assert "By hand: bad times (10-21.5)." in cards["marked"]
    assert "measured 24 of 40 s in 6 windows" in cards["marked"]
    assert "By hand: channels dropped (Fz)." in cards["dropped"]
    assert "By hand: channels kept (C3)." in cards["kept"]
    assert "C3 (often noisy), bad in 16 of the 40 s examined: 20-36." in cards["noisy"]
    assert inspected(study / "results/lab/qc.html") == []
    with opened(study / "results/lab/report.html") as page:
        report = " ".join(page.locator("body").text_content().split())
    assert "2 recordings excluded; times marked in 1 recording; channels dropped in 1 recording" in report
    assert f"We excluded 2 further recordings by hand ({REASON}: 1, did not come: 1)" in report
    assert "In 1 recording, 1 channel was dropped by hand." in report
