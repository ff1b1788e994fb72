# Real EEG from PhysioNet, downloaded by checksum.
study: physionet
description: >-
  Data: the EEG Motor Movement/Imagery Dataset (eegmmidb; Schalk et al. 2004, doi:10.13026/C28G6P) and EEG During
  Mental Arithmetic Tasks (eegmat; Zyma et al. 2019, doi:10.3390/data4010014), from PhysioNet (Goldberger et al.
  2000), under the Open Data Commons Attribution License 1.0. eegmmidb's movement is a cued right fist, not the paced finger
  tapping of Bezerianos et al. eegmat's people rest with eyes closed; their score is
  the number of mental subtractions, not an IQ. eegmmidb's 64 channels were sampled one after another, up to 6 ms
  apart, and in six people O1, Oz, O2 and Iz are a further 5 ms late. Both are undone here.
recordings: physionet.recordings.tsv
participants: physionet.participants.tsv
sampled_in_turn: [eyes_open, eyes_closed, real, imagined]
connectivity:
  conditions: [eyes_open, eyes_closed, eegmat_rest]
  sites: [Fp1, Fp2, F7, F3, Fz, F4, F8, T7, C3, Cz, C4, T8, P7, P3, Pz, P4, P8, O1, O2]
  windows: matched  # within each person; eegmat's people have one recording, and keep all their windows
analyses:
  fists:
    conditions: [real]
    sites: [FC3, FCz, FC4, C3, Cz, C4, CP3, CPz, CP4, P3, Pz, P4, O1, O2]  # further forward, two people's blinks spoil every trial
    events: {cue: [T1, T2]}  # the left fist and the right
    window_ms: [-250, 250]
    times_ms: {first: -1000, last: 2000, step: 100}
    pool: true
    measures: [ppc, dwpli, log_power, rho]
    bands: {theta: [4, 8], alpha: [8, 13], beta: [13, 30]}
  flow:
    conditions: [eegmat_rest]
    sites: [Fp1, Fp2, F7, F3, Fz, F4, F8, T7, C3, Cz, C4, T8, P7, P3, Pz, P4, P8, O1, O2]
    measures: [phase_slope, trgc]
    bands: {alpha: [8, 13]}
  cortex:
    space: sources
    conditions: [eyes_open, eyes_closed]
    measures: [dwpli, log_power]
    bands: {alpha: [8, 13]}
    windows: matched
robustness: {analyses.cortex.inverse: [eloreta]}
questions:
  eyes: {compare: condition, levels: [eyes_closed, eyes_open], measures: [connectivity]}
  counting: {compare: counting, levels: [good, poor], condition: eegmat_rest, adjust_for: [age, sex], measures: [connectivity, kaiser, thatcher]}
  after_the_cue: {against: zero, baseline_ms: [-1000, -700], condition: cue, measures: [fists.ppc, fists.dwpli, fists.log_power]}
  alpha_flow: {against: zero, condition: eegmat_rest, measures: [flow]}
  cortex_power: {compare: condition, levels: [eyes_closed, eyes_open], measures: [cortex.log_power]}
  cortex_pairs: {compare: condition, levels: [eyes_closed, eyes_open], measures: [cortex.dwpli]}
papers:
  faustino: {conditions: [eyes_open, eyes_closed]}
  bezerianos: {conditions: [real, imagined], event: T2}
  kaiser: {roles: {eyes_closed: eegmat_rest}, age: age, people: [Subject00]}
  thatcher: {roles: {eyes_closed: eegmat_rest}, age: age, score: subtractions}
  fingelkurts: {conditions: [eyes_open, eyes_closed]}
