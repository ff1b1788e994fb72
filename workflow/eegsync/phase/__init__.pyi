from .demodulation import demodulate as demodulate
from .emd import empirical_modes as empirical_modes
from .gaussian import gaussian_analytic as gaussian_analytic
from .short_time import short_time_spectra as short_time_spectra
from .wavelet import morlet as morlet
