# OpenNeuro ds005385: 517 of its 608 people aged 20-70, eyes open and closed; the first visit, before its tasks.
study: ds005385
description: >-
  Data: OpenNeuro ds005385, the Dortmund Vital Study (Wascher, Schneider, Gajewski and Getzmann;
  doi:10.18112/openneuro.ds005385.v1.0.3; CC0), referred to the sites over the mastoids.
bids:
  root: ds005385
  conditions:
    eyes_open: {task: EyesOpen, acquisition: pre, session: "1"}
    eyes_closed: {task: EyesClosed, acquisition: pre, session: "1"}
  filter: {late_ses1: "0"}  # its authors flag the other 91 as probably not continuous
reference: [TP9, TP10]
connectivity: {windows: matched}
papers:
  faustino: {conditions: [eyes_open, eyes_closed]}
  kaiser: {conditions: [eyes_closed], age: age}
  fingelkurts: {conditions: [eyes_open, eyes_closed]}
