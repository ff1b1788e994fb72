description: "Bezerianos et al.: real and imagined movement."
type: object
additionalProperties: false
properties:
  conditions: {$ref: "../study.yaml#/$defs/conditions", default: [real, imagined]}
  roles:
    description: Which conditions the paper's claims are about.
    type: object
    additionalProperties: false
    default: {}
    properties:
      real: {$ref: "../study.yaml#/$defs/role", default: real}
      imagined: {$ref: "../study.yaml#/$defs/role", default: imagined}
  event:
    description: The cue, as an annotation's text, a trigger code, or a BIDS `trial_type` or `value`.
    type: string
    default: T2
  rest_event:
    description: The event that starts a rest between trials; these make the condition `rest`. `""` for none, which leaves the claims untestable.
    type: string
    default: T0
  rest_offset_ms:
    description: The time from `rest_event` to time zero of a rest epoch. Beta stays low for a while after a movement.
    $ref: "../study.yaml#/$defs/ms"
    default: 2500
  people: {$ref: "../study.yaml#/$defs/people", default: [all]}
  contralateral_sites:
    $ref: "../study.yaml#/$defs/sites"
    description: The cluster opposite the moving hand. Each channel needs its four neighbours on the 10-10 grid.
    minItems: 3
    default: [FC3, FC1, FCz, C5, C3, C1, Cz, CP3, CP1, CPz]
  ipsilateral_sites:
    $ref: "../study.yaml#/$defs/sites"
    description: The cluster on the hand's own side.
    minItems: 3
    default: [FCz, FC2, FC4, Cz, C2, C4, C6, CPz, CP2, CP4]
  leading_sites:
    $ref: "../study.yaml#/$defs/sites"
    description: The contralateral pair that is claimed to stand out in PSI (the phase synchronization index, not the phase slope index).
    maxItems: 2
    default: [FCz, C5]
  hub_site: {description: The contralateral channel whose pairs are claimed to stand out in coherence., type: string, default: FCz}
  cross_talk_sites:
    $ref: "../study.yaml#/$defs/sites"
    description: The contralateral channels whose pairs among each other are claimed to stand out in partial coherence.
    default: [FCz, C5, Cz, CP3]
  band_hz:
    $ref: "../study.yaml#/$defs/span_hz"
    description: The band-pass before all else. An edge above the Nyquist frequency is left out.
    default: [1, 200]
  sfreq:
    $ref: "../study.yaml#/$defs/sfreq"
    description: A common sampling rate, needed only if one person's recordings differ. Empty keeps the recorded one.
    type: [integer, "null"]
    default: null
  epoch_ms: {$ref: "../study.yaml#/$defs/span_ms", description: The epoch around the cue., default: [-300, 1200]}
  baseline_ms: {$ref: "../study.yaml#/$defs/span_ms", description: Its mean is taken from each epoch., default: [-100, -80]}
  window_ms: {$ref: "../study.yaml#/$defs/span_ms", description: Where PSI and the change of power are measured., default: [200, 1000]}
  beta_hz:
    $ref: "../study.yaml#/$defs/span_hz"
    description: Where each person's most reactive frequency is sought.
    items: {$ref: "../study.yaml#/$defs/hz", minimum: 4}
    default: [15, 30]
  cycles: {description: The width of the Morlet wavelets., type: number, minimum: 3, maximum: 20, default: 7}
  max_lag_ms: {description: The longest lag that AIC may choose for the MVAR model., type: number, minimum: 10, maximum: 500, default: 150}
  surrogates: {$ref: "../study.yaml#/$defs/surrogates", default: 4}
  permutations:
    $ref: "../study.yaml#/$defs/permutations"
    description: Permutations of which trials were movement and which rest, for each person's tests and for the decoder.
    default: 199
