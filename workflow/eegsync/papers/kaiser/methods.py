"""The paper's methods paragraph, joined from the text that stands beside each step."""

from eegsync.papers.kaiser import age_tables, metric, phase, surrogate
from eegsync.papers.kaiser.settings import Settings


def methods_text(settings: Settings, *, stored: bool) -> str:
    """Describe all that follows preprocessing. `stored` says that the recordings are stored cross-spectra."""
    texts = [
        phase.methods_text(settings, stored=stored),
        metric.methods_text(settings, stored=stored),
        age_tables.methods_text(settings),
        surrogate.methods_text(settings, stored=stored),
    ]
    return " ".join(text for text in texts if text)
