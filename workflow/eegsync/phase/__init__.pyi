from .demodulation import demodulate as demodulate
from .gaussian import gaussian_analytic as gaussian_analytic
from .short_time import short_time_spectra as short_time_spectra
