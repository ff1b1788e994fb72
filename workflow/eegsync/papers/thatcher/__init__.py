"""Thatcher et al. (2008): phase shift and phase lock duration, and their relation to a cognitive score."""
