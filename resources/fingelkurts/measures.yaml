# The fields are those of Measure, in workflow/eegsync/declarations/measure.py.
measures:
  transitions: {of: node, unit: 1/min, citation: Fingelkurts and Fingelkurts 2010}
  transitions_smoothed: {of: whole, unit: 1/min}
  transitions_unsmoothed: {of: whole, unit: 1/min}
  synchrocomplexes: {of: whole, unit: 1/min, citation: Fingelkurts and Fingelkurts 2010}
  complex: {of: whole, unit: 1/min}
  participation: {of: node, unit: "%"}
  intensity: {of: node, unit: "%"}
  polyrhythmic: {of: whole, unit: "%"}
  variety: {of: whole, unit: "%"}
  listed_rank_eyes_closed: {of: whole, unit: "%"}
  listed_rank_eyes_open: {of: whole, unit: "%"}
  # share_order_2 to share_order_8, and further in a study of more channels.
  share_order: {of: whole, unit: "%", numbered: [2, 8]}
