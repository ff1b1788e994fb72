# The fields are those of Measure, in workflow/eegsync/declarations/measure.py.
measures:
  coherence: {of: pair, zero_lag: raises, few_windows_raise: true}
  partial_coherence: {of: pair, zero_lag: raises, few_windows_raise: true}
  psi_wavelet: {of: pair, title: wavelet PSI, zero_lag: raises}
  psi_emd: {of: pair, title: EMD PSI, zero_lag: raises}
  pdc: {of: pair, title: PDC, citation: Baccalá and Sameshima 2001, symmetry: directed, few_windows_raise: true}
  dtf: {of: pair, title: DTF, citation: Kamiński et al. 2001, symmetry: directed, few_windows_raise: true}
  rho: {of: whole, title: ρ, zero_lag: raises}
  trials: {of: whole}
  mvar_order: {of: whole, title: MVAR order}
  emd_mode: {of: whole, title: EMD mode}
