"""The paper's methods paragraph, joined from the text that stands beside each step."""

from eegsync.papers.bezerianos import change, decoding, epochs, person, phase
from eegsync.papers.bezerianos.settings import Settings


def methods_text(settings: Settings, *, stored: bool) -> str:
    """Describe all that follows preprocessing. `stored` changes nothing: this paper cannot use stored cross-spectra."""
    texts = [
        epochs.methods_text(settings),
        phase.methods_text(settings),
        person.methods_text(settings),
        change.methods_text(settings),
        decoding.methods_text(settings),
    ]
    return " ".join(texts)
