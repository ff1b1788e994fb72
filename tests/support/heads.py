"""Simulated people whose heads are not the template, with one link between two patches of their cortex.

A head has its own shape, skull and cap. Its sources point out of the cortex, at vertices that the template has no
source at.
"""

from functools import cache
from typing import NamedTuple

import mne
import numpy as np
from scipy.spatial.transform import Rotation

from eegsync.cortex import anatomy, head
from eegsync.cortex.atlas import read_atlas
from eegsync.cortex.electrodes import standard_places
from eegsync.cortex.lead_fields import TemplateHead
from eegsync.recordings.recording import Recording
from eegsync.recordings.sites import in_order

SFREQ, BAND_HZ, LAG_S, COHERENCE, LINK_DB = 128, (8, 13), 0.025, 0.8, -5
PATCH_MM, FEWEST_MM_APART, SENSOR_NOISE = 10, 50, 0.05
NINETEEN = "Fp1 Fp2 F7 F3 Fz F4 F8 T7 C3 Cz C4 T8 P7 P3 Pz P4 P8 O1 O2"
CAPS = {19: in_order(NINETEEN.split())} | {
    count: in_order(mne.channels.make_standard_montage(f"biosemi{count}").ch_names) for count in (32, 64)
}
VERTICES = np.array(
    [
        vertex
        for vertex, label in enumerate(read_atlas("desikan").labels)
        if label and vertex % anatomy.N_VERTICES >= anatomy.N_SOURCES and vertex % 7 == 0
    ]
)


@cache
def template():
    return TemplateHead.built()


def _normals():
    normals = []
    for hemisphere in anatomy.HEMISPHERES:
        vertices, triangles = anatomy.surface("white", hemisphere)
        surface = {"rr": vertices, "tris": triangles, "np": len(vertices), "ntri": len(triangles)}
        normals.append(mne.surface.complete_surface_info(surface, do_neighbor_tri=False, verbose="error")["nn"])
    return np.vstack(normals)[VERTICES]


@cache
def other_head(seed):
    """The lead field of the 64 channels, shape (channels, VERTICES).

    The head is up to 6% longer or shorter along each axis, and its skull conducts 1/25 to 1/100 as well as its brain,
    where the template's does 1/50. The cap is turned by about 2° about each axis, and each electrode is 3 mm off.
    """
    rng = np.random.default_rng([33, seed])
    stretch = rng.uniform(0.94, 1.06, 3)
    layers = [layer._replace(vertices=layer.vertices * stretch) for layer in head.layers()]
    model = head.conductor(layers, (0.3, 0.3 / 50 * 2 ** rng.uniform(-1, 1), 0.3))
    cap = np.array([standard_places()[site] for site in CAPS[64]]) - head.CENTRE
    cap = Rotation.from_rotvec(rng.normal(0, 2, 3), degrees=True).apply(cap) + rng.normal(0, 0.003 / 3**0.5, cap.shape)
    field = head.lead_field(model, (cap + head.CENTRE) * stretch, anatomy.vertices_mm()[VERTICES] / 1000 * stretch)
    along_normals = np.einsum("csk,sk->cs", field, _normals())
    return along_normals - along_normals.mean(axis=0)


class Link(NamedTuple):
    regions: tuple[str, str]
    patches: np.ndarray
    """Shape (VERTICES, 2): which belong to each end."""


def link_between(first, second):
    """Around two of VERTICES, each patch within its region."""
    points, labels = anatomy.vertices_mm()[VERTICES], np.array(read_atlas("desikan").labels)[VERTICES]
    patches = [
        (np.linalg.norm(points - points[end], axis=1) <= PATCH_MM) & (labels == labels[end]) for end in (first, second)
    ]
    return Link((str(labels[first]), str(labels[second])), np.column_stack(patches))


def random_link(rng):
    """Anywhere on the cortex, deep or shallow, and so often at a region's border."""
    points = anatomy.vertices_mm()[VERTICES]
    while True:
        first, second = rng.choice(len(VERTICES), 2, replace=False)
        link = link_between(first, second)
        if np.linalg.norm(points[first] - points[second]) >= FEWEST_MM_APART and len(set(link.regions)) == 2:
            return link


def link_of(*regions):
    """Between the middles of two regions."""
    points, atlas = anatomy.vertices_mm()[VERTICES], read_atlas("desikan")
    labels, centres = np.array(atlas.labels)[VERTICES], atlas.regions.measured_positions
    distances = (np.where(labels == name, np.linalg.norm(points - centres[name], axis=1), np.inf) for name in regions)
    return link_between(*map(np.argmin, distances))


def link_of_random_regions(rng):
    regions = read_atlas("desikan").regions
    first, second = rng.choice(np.argwhere(10 * regions.distances_cm >= FEWEST_MM_APART))
    return link_of(regions.names[first], regions.names[second])


def eeg(lead_field, link, rng, *, is_linked, decibels=LINK_DB, seconds=60):
    """In µV, shape (64 channels, samples). Every vertex has a noise of its own, and the link's ends have a rhythm.

    `decibels` is the power of both ends together against that of the background, on the scalp and in their band.
    """
    hz = np.fft.rfftfreq(seconds * SFREQ, 1 / SFREQ)

    def noise(rows):
        return rng.standard_normal((rows, 2 * len(hz))).view(complex)

    background = lead_field @ lead_field.T
    background *= len(background) / np.trace(background)
    spectra = np.linalg.cholesky(background + SENSOR_NOISE**2 * np.eye(len(background))) @ noise(len(background))
    first, second = noise(2)
    if is_linked:
        second = COHERENCE * first * np.exp(-2j * np.pi * hz * LAG_S) + np.sqrt(1 - COHERENCE**2) * second
    patterns = lead_field @ link.patches
    patterns *= np.sqrt(10 ** (decibels / 10) / 2 / np.mean(patterns**2, axis=0))
    spectra += patterns @ np.array([first, second]) * ((hz >= BAND_HZ[0]) & (hz < BAND_HZ[1]))
    signals = np.fft.irfft(spectra * np.maximum(hz, 1) ** -0.5)
    return 10 * signals / signals.std()


def stored(subject, condition, signals, n_channels=64):
    """As `preprocess` hands it on."""
    sites = CAPS[n_channels]
    recording = Recording(subject, condition, condition, sites, float(SFREQ), signals.shape[1])
    return recording, {"signal": signals[[CAPS[64].index(site) for site in sites]].astype(np.float32)}


def in_mne(signals, sources=None):
    """MNE's Raw of the 64 channels, its forward solution in the average reference, and its vector beamformer."""
    forward = head.forward(template().model, np.array([standard_places()[site] for site in CAPS[64]]), sources)
    for gain in (forward["sol"]["data"], forward["_orig_sol"]):
        gain -= gain.mean(axis=0)
    with mne.use_log_level("error"):
        raw = mne.io.RawArray(signals - signals.mean(axis=0), mne.create_info(forward.ch_names, SFREQ, "eeg"))
        raw.set_eeg_reference(projection=True)
        covariance = mne.Covariance(raw.get_data() @ raw.get_data().T, raw.ch_names, [], raw.info["projs"], raw.n_times)
        # MNE takes the mean eigenvalue over the channels, and we over the rank.
        options = {"reg": 0.05 * 64 / 63, "pick_ori": "vector", "weight_norm": None, "depth": 1.0, "rank": None}
        return raw, forward, mne.beamformer.make_lcmv(raw.info, forward, covariance, **options)


def first_components_in_mne(estimate, sources):
    """Of each region's rows in a vector estimate. MNE takes components only of a surface, so each row is a vertex."""
    rows = estimate.data.reshape(-1, estimate.data.shape[-1])
    vertices = [np.arange(len(rows)), np.arange(0)]
    normals = np.tile([0.0, 0, 1], (len(rows), 1))
    space = mne.SourceSpaces([{"type": "surf", "vertno": each, "nn": normals} for each in vertices])
    labels = [mne.Label((3 * members[:, None] + np.arange(3)).ravel(), hemi="lh") for members in sources]
    as_surface = mne.SourceEstimate(rows, vertices, 0, 1 / SFREQ)
    return mne.extract_label_time_course(as_surface, labels, space, "pca_flip", verbose="error")


def without_sign_or_scale(signals):
    return signals / signals.std(axis=1, keepdims=True) * np.sign(signals[:, :1])
