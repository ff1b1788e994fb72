# OpenNeuro ds003775: 111 people aged 17-71, eyes closed; the first visit.
study: ds003775
description: >-
  Data: OpenNeuro ds003775 (Hatlestad-Hall, Rygvold and Andersson; doi:10.18112/openneuro.ds003775.v1.2.1; CC0).
  It has an average reference, not the papers' linked ears. The score is the digit span, not an IQ.
bids:
  root: ds003775
  conditions:
    eyes_closed: {task: resteyesc, session: t1}
connectivity: {}
papers:
  kaiser: {conditions: [eyes_closed], age: age}
  thatcher: {conditions: [eyes_closed], age: age, score: ds_tot}
