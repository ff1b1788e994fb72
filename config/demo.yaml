# A simulated cohort, with one planted effect for each paper and a question of each kind. It needs no network.
# To plant nothing:  --config study=blank 'simulate={"effects": false, "mixing": false}'
study: demo
simulate: {subjects: 40}
connectivity:
  conditions: [eyes_open, eyes_closed]
  windows: matched
analyses:
  course:
    conditions: [eyes_open]
    events: [tone]
    window_ms: [-150, 150]
    times_ms: {first: -400, last: 1000, step: 100}
    bands: {beta: [22, 30]}
    measures: [dwpli]
  cortex:
    space: sources
    conditions: [eyes_open, eyes_closed]
    windows: matched
    bands: {gamma: [30, 45]}
    measures: [dwpli]
questions:
  planned:  # two groups, in one value that was named beforehand
    compare: group
    levels: [patient, control]
    condition: eyes_open
    measures: [connectivity.dwpli]
    bands: [theta]
    at: {frontoparietal: {between: [[F3, F4], [P3, P4]]}}
  patients:  # the same groups, in all pairs and bands
    compare: group
    levels: [patient, control]
    condition: eyes_open
    adjust_for: [age]
    measures: [connectivity.dwpli]
  ageing:  # a correlation
    correlate: age
    condition: eyes_closed
    measures: [connectivity.coherence]
    bands: [alpha]
    at: {back: {sites: [P7, P3, Pz, P4, P8, O1, Oz, O2]}}
  tone:  # over time, against the baseline
    against: zero
    baseline_ms: [-400, -200]
    condition: eyes_open
    measures: [course]
    at: {temporal: {pairs: [[T7, T8]]}}
  regions:  # two conditions, between brain regions
    compare: condition
    levels: [eyes_open, eyes_closed]
    measures: [cortex]
  halves:  # how reliable the planned value is
    reliability: halves
    condition: eyes_open
    measures: [connectivity.dwpli]
    bands: [theta]
    at: {frontoparietal: {between: [[F3, F4], [P3, P4]]}}
  diagnosis:  # each person's group, from their EEG
    predict: group
    levels: [patient, control]
    condition: eyes_open
    adjust_for: [age]
    measures: [connectivity.dwpli]
    bands: [theta]
    permutations: 1000
  singles:  # each patient against the controls
    norm: {group: control}
    condition: eyes_open
    adjust_for: [age]
    measures: [connectivity.dwpli]
    bands: [theta]
    at: {frontoparietal: {between: [[F3, F4], [P3, P4]]}}
papers:
  faustino: {conditions: [eyes_open, eyes_closed]}
  bezerianos: {conditions: [real, imagined], event: T2, people: [sim001]}
  kaiser: {conditions: [eyes_closed], age: age, people: [sim001]}
  thatcher: {conditions: [eyes_closed], age: age, score: iq}
  fingelkurts: {conditions: [eyes_open, eyes_closed]}
