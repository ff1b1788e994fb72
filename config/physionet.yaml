# Real EEG from PhysioNet, downloaded by checksum.
study: physionet
description: >-
  Data: the EEG Motor Movement/Imagery Dataset (Schalk et al. 2004, doi:10.13026/C28G6P), from PhysioNet
  (Goldberger et al. 2000), under the Open Data Commons Attribution License 1.0. Its 64 channels appear to have been
  sampled one after another, up to 6 ms apart, so on these data even the measures that ignore zero lag see some
  volume conduction, most of all in beta and gamma.
recordings: physionet.recordings.tsv
papers:
  faustino: {conditions: [eyes_open, eyes_closed]}
