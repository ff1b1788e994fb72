"""The 42 cells of the Periodicity Table (Kaiser 2008, Table 7), and the further measures of its Table 1.

The paper defines the cells in words, so each function's formula is our choice; docs/methods/kaiser.md lists them all.
Each row of the table has a module. A function takes a `Spectra` and as many bands as its row has, each as
(low, high) in Hz.

The formulas share these symbols:

    X(f)  a window's Fourier coefficient at the frequency f; X_a is that of site a
    M     a window's mean of |X(f)| over a band
    D(f)  the phase step to the next window: X_next(f) conj X(f), less the turn that f itself predicts
    ⟨ ⟩   the mean over windows
    r     Pearson's correlation over windows

Pairs come in the order of `itertools.combinations`, and directed pairs in that of `itertools.permutations`.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
