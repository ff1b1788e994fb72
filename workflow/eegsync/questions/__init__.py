"""A lab's own questions: corrected tests of groups, conditions and numbers, answered in words."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
