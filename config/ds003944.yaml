# OpenNeuro ds003944: its 32 controls, with an IQ.
study: ds003944
description: >-
  Data: the controls of OpenNeuro ds003944 (Salisbury, Seebold and Coffman; doi:10.18112/openneuro.ds003944.v1.0.1;
  CC0). They rest with eyes open, where the paper's children had theirs closed.
bids:
  root: ds003944
  conditions:
    eyes_open: {task: Rest}
  filter: {type: Control}
connectivity: {}
papers:
  thatcher: {roles: {eyes_closed: eyes_open}, age: age, score: FULL2IQ}
