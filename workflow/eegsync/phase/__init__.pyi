from .demodulation import demodulate as demodulate
from .gaussian import gaussian_analytic as gaussian_analytic
