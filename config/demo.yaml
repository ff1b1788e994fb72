# A simulated cohort with one planted effect for each paper, one between its groups and one between brain regions. It needs no network.
# To plant nothing:  --config study=blank 'simulate={"effects": false, "mixing": false}'
study: demo
simulate: {}
connectivity: {conditions: [eyes_open, eyes_closed], windows: matched}
analyses:
  cortex: {space: sources, conditions: [eyes_open, eyes_closed], windows: matched, bands: {gamma: [30, 45]}, measures: [dwpli]}
questions:
  patients: {compare: group, levels: [patient, control], condition: eyes_open, adjust_for: [age], measures: [connectivity]}
  regions: {compare: condition, levels: [eyes_open, eyes_closed], measures: [cortex]}
papers:
  faustino: {conditions: [eyes_open, eyes_closed]}
  bezerianos: {conditions: [real, imagined], event: T2, people: [sim001]}
  kaiser: {conditions: [eyes_closed], age: age, people: [sim001]}
  thatcher: {conditions: [eyes_closed], age: age, score: iq}
  fingelkurts: {conditions: [eyes_open, eyes_closed]}
