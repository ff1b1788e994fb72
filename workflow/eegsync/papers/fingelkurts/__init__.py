"""Fingelkurts and Fingelkurts (2010): spectral patterns, rapid transitions and synchrocomplexes."""
