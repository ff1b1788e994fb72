# All 109 people of PhysioNet's eegmmidb; about 2 GB to download.
study: eegmmidb
description: >-
  Data: the EEG Motor Movement/Imagery Dataset (Schalk et al. 2004, doi:10.13026/C28G6P), from PhysioNet (Goldberger
  et al. 2000), under the Open Data Commons Attribution License 1.0. The movement is a cued right fist, not paced
  finger tapping. The delay of about 5 ms at O1, Oz, O2 and Iz is undone in the six people who have it among the 24 whose
  recordings were examined; qc.tsv names any others.
recordings: eegmmidb.recordings.tsv
mains: 60
sampled_in_turn: true
connectivity: {conditions: [eyes_open, eyes_closed], windows: matched}
papers:
  faustino: {conditions: [eyes_open, eyes_closed]}
  bezerianos: {conditions: [real, imagined], event: T2, people: [S001]}
  fingelkurts: {conditions: [eyes_open, eyes_closed]}
