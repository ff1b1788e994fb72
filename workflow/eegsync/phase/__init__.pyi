from .gaussian import gaussian_analytic as gaussian_analytic
