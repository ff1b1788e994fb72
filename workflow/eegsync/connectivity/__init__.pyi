from .notebook import measure as measure
from .result import Connectivity as Connectivity
