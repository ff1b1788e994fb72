from .kuramoto import order_parameter as order_parameter
from .kuramoto import pair_order_parameter as pair_order_parameter
from .lagged import imaginary_coherency as imaginary_coherency
from .lagged import weighted_phase_lag_index as weighted_phase_lag_index
from .resets import find_shifts as find_shifts
from .resets import phase_reset as phase_reset
from .spectral import coherence as coherence
