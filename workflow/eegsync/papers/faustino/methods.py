"""The paper's methods paragraph, joined from the text that stands beside each step."""

from eegsync.papers.faustino import metric, phase, stats, surrogate
from eegsync.papers.faustino.settings import Settings


def methods_text(settings: Settings, *, stored: bool) -> str:
    """Describe all that follows preprocessing. `stored` changes nothing: this paper cannot use stored cross-spectra."""
    texts = [
        phase.methods_text(settings),
        metric.methods_text(settings),
        stats.methods_text(settings),
        surrogate.methods_text(settings),
    ]
    return " ".join(texts)
