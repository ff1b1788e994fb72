"""qc.html and the column `outlier`, on one small study whose faults are known."""

import base64
import io
import json
import re

import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread
from scipy.io import savemat
from scipy.signal import lfilter

from detectors.outliers import flagged, seen_in, spoiled
from eegsync.cleaning import clean
from eegsync.qc.cohort import FEATURES, View, outliers, views
from eegsync.qc.packed import unpacked
from eegsync.qc.picture import component_picture
from eegsync.qc.traces import ROW, thinned
from eegsync.recordings.positions import from_above
from eegsync.report import head_pictures
from eegsync.report.quality import quality_page
from eegsync.store.batches import notes_of_batches
from eegsync.store.tsv import read_tsv
from support.browser import inspected, opened
from support.making import NINETEEN, noise, run, scalp, write_edf, write_fif, write_study

HOSTILE = "<img src=x onerror=alert(1)>"
BLINK_S = 17.5


def faulty(seconds=30):
    """Mains hum in all channels, a loose F7, and one blink."""
    signals, time = scalp(NINETEEN, seconds, seed=9), np.arange(seconds * 128) / 128
    signals += 20 * np.sin(2 * np.pi * 50 * time)
    signals[NINETEEN.index("F7")] += 6 * noise(1, seconds, seed=50)[0]
    forward = np.clip(from_above(NINETEEN)[:, 1:], 0.1, None)
    return signals + 400 * forward * np.exp(-(((time - BLINK_S) / 0.1) ** 2))


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("qc")
    signals = {f"s{n}": scalp(NINETEEN, 30, seed=n) * (1 + n / 20) for n in (1, 2, 3, 4, 10)}
    signals |= {"loud": 6 * scalp(NINETEEN, 30), "faulty": faulty()}
    rows = [(name, "rest", write_edf(folder / f"{name}.edf", eeg, NINETEEN)) for name, eeg in signals.items()]
    (empty := folder / f"{HOSTILE}.edf").touch()
    terms = np.fft.rfft(scalp(NINETEEN, 48).reshape(19, 24, 256))[..., 1:41]
    savemat(
        folder / "stored.mat", {"Mcr": np.einsum("iwf,jwf->ijf", terms, terms.conj()), "frange": np.arange(1, 41) / 2}
    )
    study = write_study(
        folder,
        [*rows, ("unread", "rest", empty), ("stored", "rest", folder / "stored.mat")],
        papers={"faustino": {"conditions": ["rest"]}},
        connectivity={"conditions": ["rest"], "measures": ["coherence"], "bands": {"alpha": [8, 13]}},
        exports={"channels": NINETEEN, "windows": 24},
    )
    run("eegsync", "run", study, "results/lab/qc.html", "--cores", 1, folder=folder)
    return folder / "results/lab"


def seen_of(results):
    return views(notes_of_batches(results.glob("work/*/preprocess/*.json"), []))


def card_of(page, subject):
    return page.locator("article", has=page.locator("h3", has_text=f"{subject}, rest"))


def subjects(page):
    return page.locator("tbody th").all_inner_texts()


@pytest.mark.workflow
def test_only_the_planted_outlier_is_flagged_in_each_of_its_rows(results):
    said = read_tsv(results / "qc.tsv").query("outlier != ''")
    assert said[["subject", "analysis"]].to_numpy().tolist() == [["loud", "connectivity"], ["loud", "faustino"]]
    assert all(text.startswith("high amplitude (") for text in said["outlier"])


@pytest.mark.workflow
def test_each_recording_has_one_card_that_reads_without_javascript(results):
    with opened(results / "qc.html", javascript=False) as page:
        assert subjects(page)[:4] == ["unread", "stored", "loud", "faulty"]
        assert [text.split(",")[0] for text in page.locator("article h3").all_inner_texts()] == subjects(page)
        unread, stored, loud, bad = (card_of(page, name) for name in subjects(page)[:4])
        assert f"{HOSTILE}.edf" in unread.inner_text()
        assert "Excluded from connectivity, faustino: the file is empty." in unread.inner_text()
        assert "Excluded from faustino: it holds only cross-spectra" in stored.inner_text()
        assert [card.get_by_role("img").count() for card in (unread, stored, bad)] == [0, 2, 6]
        assert "Outlier in rest: high amplitude" in loud.inner_text()
        assert all(text in bad.inner_text() for text in ("F7 (noisy)", "Used in connectivity", "Used in faustino"))
        assert card_of(page, "s1").locator("figcaption", has_text="Marks").inner_text() == "Marks: none"
        assert "blink" in bad.locator("figcaption", has_text="Marks").inner_text()
        head, cross = (bad.locator(part).bounding_box() for part in ("use", ".cross"))
        assert cross["x"] + cross["width"] < head["x"] + head["width"] / 3, "F7 is on the left"
        assert cross["y"] + cross["height"] < head["y"] + head["height"] / 2, "and in front"
    assert inspected(results / "qc.html") == []


@pytest.mark.workflow
def test_the_table_sorts_by_mouse_and_keyboard_with_empty_cells_last(results):
    with opened(results / "qc.html") as page:
        worst_first = subjects(page)
        page.get_by_role("button", name="Subject").click()
        assert subjects(page) == ["faulty", "loud", "s1", "s2", "s3", "s4", "s10", "stored", "unread"]
        page.get_by_role("button", name="Amplitude").press("Enter")
        assert [name for name in subjects(page) if name != "stored"][:2] == ["loud", "s10"]
        assert page.locator("[aria-sort=descending]").inner_text().startswith("Amplitude")
        falling = subjects(page)
        page.keyboard.press("Space")
        assert subjects(page) == [*falling[-2::-1], "unread"]
        assert page.locator("[aria-sort]").get_attribute("aria-sort") == "ascending"
        page.get_by_role("button", name="Worst first").click()
        assert subjects(page) == worst_first
        page.get_by_role("link", name="faulty").click()
        assert page.locator("article:target h3").inner_text().startswith("faulty")


@pytest.mark.workflow
def test_names_stay_text(results, tmp_path):
    name = f'"></script></svg>{HOSTILE}'
    qc = read_tsv(results / "qc.tsv").query("subject == 'faulty'")
    view = seen_of(results)["faulty", "rest", "faulty"]
    renamed = {
        analysis: json.loads(json.dumps(picture).replace('"F7"', json.dumps(name)))
        for analysis, picture in view.pictures.items()
    }
    qc = qc.assign(**dict.fromkeys(("subject", "condition", "recording", "session", "file", "reason"), name))
    config = {"study": name, "artifacts": {"ica": False}}
    (tmp_path / "qc.html").write_text(quality_page(config, qc, {(name,) * 3: View(view.analysis, renamed)}), "utf-8")
    with opened(tmp_path / "qc.html") as page:
        assert subjects(page) == [name]
        assert f"{name} (noisy)" in page.locator("article").inner_text()
        assert page.locator("article svg text.bad").first.text_content() == '"></…'
        assert page.locator("img").count() == 0


@pytest.mark.workflow
def test_800_recordings_make_a_page_of_under_12_mb(results):
    qc, view = read_tsv(results / "qc.tsv").query("subject == 'faulty'"), seen_of(results)["faulty", "rest", "faulty"]
    many = pd.concat([qc.assign(subject=str(n)) for n in range(800)])
    page = quality_page(
        {"study": "a", "artifacts": {"ica": False}}, many, {(str(n), "rest", "faulty"): view for n in range(800)}
    )
    assert len(re.findall('aria-label="Traces after', page)) == 800
    assert len(page.encode()) < 12e6


def microvolts(picture, when, name):
    panel = picture["traces"][when]
    return unpacked(panel["rows"])[panel["names"].index(name)] * panel["scale"] / ROW


@pytest.mark.parametrize("start", [0, 6])
def test_the_traces_are_the_files_own_around_the_blink_and_lose_the_hum_and_the_bad_channel(tmp_path, start):
    picture = seen_in(write_fif(tmp_path / "a_raw.fif", signals := faulty(), NINETEEN), row={"start": start})
    first, last = (start + second for second in picture["stretch_s"])
    assert picture["clock"] == [[0, start]]
    assert (first, last) == (BLINK_S - 2, BLINK_S + 2)
    assert [kind for left, right, kind in picture["stretch_marks"] if left < 0.5 < right] == ["blink"]
    assert {*picture["traces"]["before"]["names"]} - {*picture["traces"]["after"]["names"]} == {"F7"}
    name = picture["traces"]["after"]["names"][1]
    before, after = (microvolts(picture, when, name) for when in ("before", "after"))
    recorded = signals[NINETEEN.index(name), round(first * 128) : round(last * 128)]
    assert before == pytest.approx(recorded - np.median(recorded), abs=picture["traces"]["before"]["scale"] / ROW)
    assert [2 * abs(np.fft.rfft(trace)[200]) / 512 for trace in (before, after)] == pytest.approx([20, 0], abs=1)
    assert unpacked(picture["spectra_before"])[0, 49] > unpacked(picture["spectra_after"])[1, 49] + 20


def test_before_and_after_show_the_same_seconds_of_a_recording_that_is_judged_in_parts(tmp_path, monkeypatch):
    monkeypatch.setattr(clean, "VALUES_AT_ONCE", 1)
    signals = scalp(NINETEEN, 200)
    signals[:, 195 * 128 : 195 * 128 + 20] += 100
    picture = seen_in(write_fif(tmp_path / "a_raw.fif", signals, NINETEEN))
    assert picture["stretch_s"] == [193.5, 197.5]
    name = picture["traces"]["after"]["names"][0]
    assert np.corrcoef(microvolts(picture, "before", name), microvolts(picture, "after", name))[0, 1] > 0.99


def test_a_spike_of_one_sample_keeps_its_size_and_place_in_a_thinned_trace():
    signal = np.zeros((1, 20_000))
    signal[0, [5_001, 9_000]] = 80, np.nan
    (thin,) = thinned(signal)
    assert (thin.max(), thin.argmax() / len(thin)) == pytest.approx((80, 0.25), abs=0.01)


def test_the_names_of_neighbouring_bad_channels_do_not_cover_each_other():
    above, below, far = head_pictures._names_apart({"FC5": (0, 0), "FC3": (12, 0), "FC1": (24, 0), "T8": (60, 0)})
    assert ('y="-7"' in above, 'y="18"' in below, 'y="-7"' in far and ">T8<" in far) == (True, True, True)


def test_a_components_map_has_the_nose_up_and_left_on_the_left():
    weights = 9.0 * (np.array(NINETEEN) == "F3")[None]
    (png,) = head_pictures.component_maps(component_picture(from_above(NINETEEN), ["eye"], weights, np.ones((1, 1))))
    green = imread(io.BytesIO(base64.b64decode(png)))[..., 1]
    assert np.argwhere(green < 0.3).max() < len(green) / 2


def test_each_removed_component_keeps_its_probability_when_they_are_sorted_by_size():
    probabilities = np.array([[0.1, 0.8, 0], [0.4, 0.1, 0.1]])
    components = component_picture(from_above(["F3"]), ["eye", "muscle"], np.array([[2.0], [-9.0]]), probabilities)
    assert components["kinds"] == ["muscle", "eye"]
    assert (components["of_kind"], components["of_any_kind"]) == ([0.4, 0.8], [0.6, 0.9])


def test_each_planted_fault_is_flagged_in_its_own_way_and_nobody_else_is(tmp_path):
    def seen(name, signals):
        return seen_in(write_fif(tmp_path / f"{name}_raw.fif", signals, NINETEEN))

    people = [lfilter([0.4], [1, -0.6], scalp(NINETEEN, 20, seed=seed)) for seed in range(6)]  # as smooth as EEG
    others = [seen(n, signals) for n, signals in enumerate(people[1:])]
    assert flagged(others) == [None] * 5, "five are no cohort"
    for n, (_, way, signals) in enumerate(spoiled(people[0], 128)):
        faults, *rest = flagged([seen(f"spoiled{n}", signals), *others])
        assert (way in faults, rest) == (True, [""] * 5), faults


@pytest.mark.parametrize("n", [6, 30])
def test_few_of_a_normal_cohort_are_flagged_and_conditions_are_not_compared(n):
    """The spread is the least that the rule assumes, and a fifth of the conditions are a hundred times as large."""
    rng = np.random.default_rng(0)

    def view(size):
        numbers = {name: 0.5 + rng.normal(0, FEATURES[name].least_sd) for name in ("amplitude", "fast", "correlation")}
        numbers["amplitude"] = size * np.exp(numbers["amplitude"])
        return View("a", {"a": {"channels": 19, "unit": "µV", "summary": numbers}})

    sizes = [1] * 80 + [100] * 20
    faults = outliers({(str(k), str(c), "r"): view(size) for c, size in enumerate(sizes) for k in range(n)})
    assert len(faults) == 100 * n
    assert np.mean([*map(bool, faults.values())]) < 0.005
