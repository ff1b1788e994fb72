# The fields are those of Measure, in workflow/eegsync/declarations/measure.py.
measures:
  transitions: {of: node, unit: 1/min, citation: Fingelkurts and Fingelkurts 2010, bands: none}
  transitions_smoothed: {of: whole, unit: 1/min, bands: none}
  transitions_unsmoothed: {of: whole, unit: 1/min, bands: none}
  synchrocomplexes: {of: whole, unit: 1/min, citation: Fingelkurts and Fingelkurts 2010, bands: none}
  complex: {of: whole, unit: 1/min, bands: none}
  participation: {of: node, unit: "%", bands: none}
  intensity: {of: node, unit: "%", bands: none}
  polyrhythmic: {of: whole, unit: "%", bands: none}
  variety: {of: whole, unit: "%", bands: none}
  listed_rank_eyes_closed: {of: whole, unit: "%", bands: none}
  listed_rank_eyes_open: {of: whole, unit: "%", bands: none}
  # share_order_2 to share_order_8, and further in a study of more channels.
  share_order: {of: whole, unit: "%", numbered: [2, 8], bands: none}
