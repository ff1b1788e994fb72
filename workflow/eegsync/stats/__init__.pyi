from .surrogates import independent_surrogate as independent_surrogate
from .surrogates import linear_surrogate as linear_surrogate
