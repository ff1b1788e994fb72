"""Simulated recordings: a source below each site, planted effects, volume conduction, then blinks and hum."""

from pathlib import Path

import edfio
import numpy as np

from eegsync.declarations.settings import Simulation
from eegsync.numerics.arrays import FloatArray
from eegsync.numerics.seeds import generator
from eegsync.recordings.positions import arcs_cm, on_sphere
from eegsync.simulate.cohort import MOVE_S, MOVING, REST_S, TONE_EVERY_S, TRIALS, is_patient, traits
from eegsync.simulate.planted import EFFECTS, Scene
from eegsync.simulate.sources import pink_noise, rhythm

RESTING_CAP = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 Oz O2"
MOVING_CAP = (
    "F3 F1 Fz F2 F4 FC5 FC3 FC1 FCz FC2 FC4 FC6 T7 C5 C3 C1 Cz C2 C4 C6 T8 CP5 CP3 CP1 CPz CP2 CP4 CP6 P3 P1 Pz P2 P4"
)
BLINKS_A_MINUTE = 2


def volume_conduction(sites: list[str], reach_cm: float) -> FloatArray:
    """The matrix by which each site picks up every source at once, with the weight exp(−distance / reach).

    Each row has unit length, so independent sources keep their power.
    """
    weights = np.exp(-arcs_cm(sites) / reach_cm)
    return np.asarray(weights / np.linalg.norm(weights, axis=1, keepdims=True))


def _blinks_and_hum(sites: list[str], n_samples: int, sfreq: float, rng: np.random.Generator) -> FloatArray:
    time = np.arange(n_samples) / sfreq
    blinks = np.zeros(n_samples)
    for moment in rng.uniform(0, time[-1], rng.poisson(BLINKS_A_MINUTE * time[-1] / 60)):
        near = slice(max(round((moment - 0.5) * sfreq), 0), round((moment + 0.5) * sfreq))
        blinks[near] += 150 * np.exp(-(((time[near] - moment) / 0.08) ** 2) / 2)
    from_the_eyes = np.exp(-arcs_cm(["Fpz", *sites])[0, 1:] / 8)
    return np.asarray(np.outer(from_the_eyes, blinks) + 3 * np.sin(2 * np.pi * 50 * time))


def simulate(subject: str, condition: str, name: str, settings: Simulation, seed: int) -> Scene:
    """Simulate one recording. The scene's `sources` end up as the scalp signals, in µV."""
    # A person's head and alpha rhythm are the same in all their recordings.
    person = generator(seed, subject, "head")
    alpha_hz = person.normal(10, 0.6)
    alpha_microvolts = person.uniform(5, 9)
    reach_cm = person.uniform(3.5, 4.5)
    coupling = person.normal()
    age_and_iq = traits([subject], seed)

    if condition in MOVING:
        sites, seconds = MOVING_CAP.split(), TRIALS * (REST_S + MOVE_S)
    else:
        sites, seconds = RESTING_CAP.split(), settings["seconds"]
    sfreq = float(settings["sfreq"])
    shape = len(sites), round(seconds * sfreq)
    rng = generator(seed, subject, name, "signals")
    toward_the_back = 1 - on_sphere(sites)[:, 1:2] / 2
    sources = 10 * pink_noise(rng, *shape, sfreq)
    sources += alpha_microvolts * toward_the_back * rhythm(rng, *shape, sfreq, alpha_hz, 0.7)
    scene = Scene(
        sources=sources,
        focal=np.zeros(shape),
        sites=sites,
        sfreq=sfreq,
        condition=condition,
        age=age_and_iq["age"][subject],
        iq=age_and_iq["iq"][subject],
        is_patient=is_patient(subject),
        coupling=coupling,
        rng=rng,
    )
    for paper, plant in EFFECTS.items():
        if settings["effects"] is True or paper in (settings["effects"] or ()):
            plant(scene)
    if settings["mixing"]:
        sources[:] = volume_conduction(sites, reach_cm) @ sources + _blinks_and_hum(sites, shape[1], sfreq, rng)
    sources += scene.focal + rng.normal(0, 0.5, shape)
    return scene


def write_edf(path: Path, scene: Scene) -> None:
    """Write the scalp signals as EDF+, with the events of a run of movement, or the tones."""
    signals = [
        edfio.EdfSignal(signal, scene.sfreq, label=f"EEG {site}", physical_dimension="uV", physical_range=(-800, 800))
        for site, signal in zip(scene.sites, scene.sources, strict=True)
    ]
    events = []
    if scene.condition in MOVING:
        for trial in range(TRIALS):
            start_s = trial * (REST_S + MOVE_S)
            events.append(edfio.EdfAnnotation(start_s, REST_S, "T0"))
            events.append(edfio.EdfAnnotation(start_s + REST_S, MOVE_S, "T2"))
    elif scene.condition == "eyes_open":
        onsets_s = range(TONE_EVERY_S, round(scene.n_samples / scene.sfreq), TONE_EVERY_S)
        events = [edfio.EdfAnnotation(onset_s, None, "tone") for onset_s in onsets_s]
    edfio.Edf(signals, recording=edfio.Recording(equipment_code="simulated"), annotations=events).write(path)
