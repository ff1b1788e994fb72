"""A study's results outside the workflow: as labelled arrays in a notebook, and as the tables of `eegsync export`."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
