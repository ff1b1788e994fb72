# The split-half reliability of every main measure on eegmat, for `make robustness`.
study: reliability
recordings: ../config/physionet.recordings.tsv
connectivity: {conditions: [eegmat_rest], measures: [coherence, dwpli, aec_orthogonal]}
papers:
  faustino: {conditions: [eegmat_rest], sites: [F3, Fz, F4, C3, Cz, C4, P3, Pz, P4]}
  kaiser: {conditions: [eegmat_rest]}
  thatcher: {conditions: [eegmat_rest]}
  fingelkurts: {conditions: [eegmat_rest]}
questions:
  halves: {reliability: halves, condition: eegmat_rest}
