# The fields are those of Measure, in workflow/eegsync/declarations/measure.py.
# They stand in the order of the Periodicity Table, whose formulas are in docs/methods/kaiser.md.
measures:
  amplitude: {of: node, unit: µV}
  autocorrelation: {of: node}
  reversals: {of: pair, unit: 1/s}
  reversal_variability: {of: pair, unit: 1/s}
  peak_amplitude: {of: node, unit: "%"}
  peak_autocorrelation: {of: node, unit: "%"}

  magnitude: {of: node, unit: µV}
  automodulation: {of: node}
  unity: {of: pair}
  comodulation: {of: pair, citation: Kaiser 2008, zero_lag: raises}
  rogue_site: {of: node, unit: "%"}
  site_comodulation: {of: node, zero_lag: raises}

  autophase: {of: node, unit: degrees}
  autoherence: {of: node}
  phase_lag: {of: pair, unit: degrees, symmetry: antisymmetric, signed: true}
  coherence: &coherence {of: pair, zero_lag: raises, few_windows_raise: true, in_cross_spectra: true}
  rogue_phase: {of: node, unit: "%"}
  site_coherence: {<<: *coherence, of: node}

  biamplitude: {of: node}
  bimodulation: {of: node}
  # The first channel gives the first band, and the second channel the second. Nothing flows between them.
  cross_biamplitude: &crossed {of: pair, symmetry: directed, ends: [first_band, second_band]}
  cross_bimodulation: {<<: *crossed, signed: true}
  site_biamplitude: {of: node}
  site_bimodulation: {of: node}

  biphase: {of: node, unit: degrees}
  bicoherence: {of: node, few_windows_raise: true}
  cross_biphase: {<<: *crossed, unit: degrees, signed: true}
  cross_bicoherence: {<<: *crossed, few_windows_raise: true}
  site_biphase: {of: node, unit: degrees}
  site_bicoherence: {of: node, few_windows_raise: true}

  spectral_entropy: {of: node, unit: bits}
  trimodulation: {of: node}
  joint_entropy: {of: pair, unit: bits}
  entropy_modulation: {of: pair}
  rogue_frequency: {of: node, unit: "%"}
  global_comodulation: {of: whole, zero_lag: raises}

  phase_entropy: {of: node, unit: bits}
  triherence: {of: node, few_windows_raise: true}
  joint_phase_entropy: {of: pair, unit: bits}
  phase_entropy_modulation: {of: pair}
  rogue_frequency_by_phase: {of: node, unit: "%"}
  global_coherence: {<<: *coherence, of: whole}

  power: {of: node, unit: µV², power: absolute}
  asymmetry: {of: pair, symmetry: antisymmetric, signed: true, power: derived}
  relative_power: {of: node, power: derived}
  spectral_correlation: {of: pair}

  clean_time: {of: whole, unit: s, role: bookkeeping}
