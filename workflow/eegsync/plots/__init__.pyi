from .theme import theme as theme
