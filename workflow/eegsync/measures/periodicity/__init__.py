"""The 42 cells of the Periodicity Table (Kaiser 2008, Table 7), and the further measures of its Table 1.

The paper defines the cells in words. Each function here is one choice of formula, written out in
docs/methods/kaiser.md. It takes a `Spectra` and as many bands as its row has, each as (low, high) in Hz.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
