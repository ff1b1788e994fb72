"""Kaiser (2008): coherence, comodulation, age, and the Periodicity Table."""
