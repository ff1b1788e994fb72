"""EEG synchrony: the field's standard measures, and those of five papers. Subpackages load when they are first used."""

import lazy_loader

__version__ = "1.2.0"

__getattr__, __dir__, __all__ = lazy_loader.attach(
    __name__, ["connectivity", "measures", "phase", "plots", "questions", "recordings", "results", "stats"]
)
