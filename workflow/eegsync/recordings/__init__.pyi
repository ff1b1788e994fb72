from .sites import site_named as site_named
