"""Faustino et al. (2012): Kuramoto's ρ by frequency band and by distance, with eyes open and closed."""
