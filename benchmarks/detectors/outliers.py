"""How often QC flags a real recording as an outlier, and how often a spoiled one: `make detectors OF=outliers`."""

import tempfile
from pathlib import Path

import numpy as np

from eegsync.qc.cohort import outliers, views
from support.making import MIRROR, NINETEEN, cleaned, eegmat, noise, write_fif


def seen_in(path, sites=NINETEEN, **changes):
    return cleaned(path, sites, **{"artifacts": {"min_clean_s": 5}} | changes)[2].picture


def flagged(pictures):
    """What is said of each recording, if they are one condition's."""
    notes = [("a", {"identity": [str(n), "c", "r"], "picture": picture}) for n, picture in enumerate(pictures)]
    flagged = outliers(views(notes))
    return [flagged.get((str(n), "c", "r")) for n in range(len(pictures))]


def spoiled(signals, sfreq):
    """Each fault, with the way in which it should be flagged."""
    rng, seconds = np.random.default_rng(1), signals.shape[1] / sfreq
    yield "a gain of 5", "high amplitude", 5 * signals
    yield "a gain of 1/5", "low amplitude", signals / 5
    white = rng.normal(0, 3 * np.sqrt(sfreq / 2), signals.shape)
    yield "white noise of 3 µV/√Hz in all channels", "much fast activity", signals + white
    yield "a noisy reference, 45 µV RMS", "highly correlated", signals + 3 * noise(1, seconds, sfreq, 99)
    yield "4 of 19 channels flat", "many bad channels", signals * (np.arange(len(signals)) % 5 > 0)[:, None]
    yield (
        "no signal for half of the time",
        "much time marked",
        signals * (np.arange(signals.shape[1]) < seconds * sfreq / 2),
    )


def main(folder):
    people = [eegmat(person) for person in range(36)]
    cohorts = {
        "eegmat": [
            seen_in(write_fif(folder / f"{n}_raw.fif", signals, NINETEEN, 500)) for n, signals in enumerate(people)
        ]
    }
    for name, run in (("eyes open", "R01"), ("eyes closed", "R02")):
        cohorts[f"eegmmidb, {name}"] = [seen_in(path, []) for path in sorted(MIRROR.glob(f"eegmmidb/*/*/*{run}.edf"))]
    rng = np.random.default_rng(0)
    for name, pictures in cohorts.items():
        few = [bool(said) for _ in range(300) for said in flagged(rng.choice(pictures, 8, replace=False))]
        print(f"{name}: {list(filter(None, flagged(pictures)))} of {len(pictures)}; {np.mean(few):.1%} in cohorts of 8")
    caught = {}
    for person in range(12):
        others = cohorts["eegmat"][:person] + cohorts["eegmat"][person + 1 :]
        for n, (fault, way, signals) in enumerate(spoiled(people[person], 500)):
            picture = seen_in(write_fif(folder / f"{person}_{n}_raw.fif", signals, NINETEEN, 500))
            caught.setdefault(fault, []).append(way in flagged([picture, *others])[0])
    for fault, hits in caught.items():
        print(f"{fault}: {sum(hits)} of {len(hits)}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
