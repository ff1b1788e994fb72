"""Bezerianos et al.: connectivity in real and imagined movement, by four methods."""
