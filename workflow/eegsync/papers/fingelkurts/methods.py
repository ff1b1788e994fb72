"""The paper's methods paragraph, joined from the text that stands beside each step."""

from eegsync.papers.fingelkurts import metric, pattern_set, phase, stats
from eegsync.papers.fingelkurts.settings import Settings


def methods_text(settings: Settings, *, stored: bool) -> str:
    """Describe all that follows preprocessing. `stored` changes nothing: this paper cannot use stored cross-spectra."""
    texts = [
        phase.methods_text(settings),
        pattern_set.methods_text(settings),
        metric.methods_text(settings),
        stats.methods_text(settings),
    ]
    return " ".join(texts)
