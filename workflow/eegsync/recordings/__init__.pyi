from .from_mne import signals_of as signals_of
from .sites import pairs_of as pairs_of
