from .array import MeasureArray as MeasureArray
from .folder import Results as Results
from .folder import load as load
