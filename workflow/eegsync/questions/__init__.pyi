from .notebook import Result as Result
from .notebook import ask as ask
