"""The studies that `studies.py` times, written from PhysioNet's recordings."""

from pathlib import Path

import mne
import numpy as np
import pandas as pd
from scipy.signal import resample_poly

from eegsync.study.schema import study_schema
from support.making import NINETEEN, ROOT, write_edf, write_study

CONDITIONS = ("eyes_open", "eyes_closed")
EEGMAT_HZ, SFREQ, PADDING_S, STAGGER_S = 500, 256, 3, 7


def _eegmat(mirror: Path, subject: str) -> np.ndarray:
    """Shape (19, samples), in µV at 256 Hz, without the padding at the file's end."""
    raw = mne.io.read_raw_edf(mirror / f"eegmat/1.0.0/{subject}_1.edf", infer_types=True, verbose="error")
    raw.rename_channels({"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"})
    return resample_poly(raw.get_data(NINETEEN, units="uV")[:, : -PADDING_S * EEGMAT_HZ], SFREQ, EEGMAT_HZ, axis=1)


def resting_papers(folder: Path, mirror: Path, n_people: int, seconds: int) -> Path:
    """Each person in two conditions. eegmat has 36 recordings, so each is used again from a later start."""
    real = pd.read_csv(ROOT / "config/physionet.participants.tsv", sep="\t")
    people, rows = real.iloc[np.arange(n_people) % len(real)], []
    for number, source in enumerate(people["subject"]):
        signals = _eegmat(mirror, source)
        for at, condition in enumerate(CONDITIONS):
            start = (number // len(real) * len(CONDITIONS) + at) * STAGGER_S * SFREQ
            mirrored = np.pad(signals[:, start:], [(0, 0), (0, seconds * SFREQ)], "reflect")[:, : seconds * SFREQ]
            file = write_edf(folder / f"s{number:02}_{condition}.edf", mirrored, NINETEEN, SFREQ)
            rows.append((f"s{number:02}", condition, file.name))
    people.assign(subject=[f"s{number:02}" for number in range(n_people)]).to_csv(folder / "people.csv", index=False)
    papers = {
        "faustino": {},
        "kaiser": {"age": "age"},
        "thatcher": {"age": "age", "score": "subtractions"},
        "fingelkurts": {},
    }
    return write_study(folder, rows, papers=papers, participants="people.csv")


def eyes(folder: Path, mirror: Path, n_people: int, **keys: object) -> Path:
    """eegmmidb's minute with eyes open and closed, at 64 channels, and one question about every measure."""
    people = [
        person for person in sorted(mirror.glob("eegmmidb/1.0.0/S*")) if (person / f"{person.name}R02.edf").exists()
    ]
    if len(people) < n_people:
        raise SystemExit(f"{mirror} has {len(people)} people of eegmmidb, and {n_people} are needed.")
    rows = [
        (person.name, condition, person / f"{person.name}R0{run}.edf")
        for person in people[:n_people]
        for run, condition in enumerate(CONDITIONS, 1)
    ]
    measures = study_schema()["properties"]["connectivity"]["properties"]["measures"]["default"]
    question = {
        "compare": "condition",
        "levels": ["eyes_closed", "eyes_open"],
        "measures": [f"connectivity.{name}" for name in measures],
    }
    folder.mkdir(parents=True, exist_ok=True)
    return write_study(
        folder, rows, papers={}, connectivity={}, reference="average", questions={"eyes": question}, **keys
    )
