description: "Fingelkurts and Fingelkurts (2010): operational synchrony."
type: object
additionalProperties: false
properties:
  conditions: {$ref: "../study.yaml#/$defs/conditions", default: [eyes_open, eyes_closed]}
  roles: {$ref: "../study.yaml#/$defs/eye_roles"}
  sites: {$ref: "../study.yaml#/$defs/sites", default: [F3, F4, C3, C4, P3, P4, O1, O2]}
  band_hz:
    $ref: "../study.yaml#/$defs/span_hz"
    description: The band-pass, and the range of the spectra.
    default: [0.5, 30]
  sfreq: {$ref: "../study.yaml#/$defs/sfreq"}
  patterns:
    description: A `patterns.parquet` saved by an earlier run. With it, a new subject changes nobody else's results.
    type: [string, "null"]
    format: path
    default: null
  max_patterns:
    description: The largest number of standard patterns, without the polyrhythmic class.
    type: integer
    minimum: 1
    maximum: 1000
    default: 25
  peak_share:
    description: A peak counts if it reaches this share of the spectrum's maximum.
    type: number
    exclusiveMinimum: 0
    maximum: 1
    default: 0.6
  min_r:
    description: The correlation from which two spectra count as alike.
    type: number
    exclusiveMinimum: 0
    exclusiveMaximum: 1
    default: 0.71
  smoothing:
    description: Smooth each spectrum over three bins first.
    type: boolean
    default: false
  surrogates: {$ref: "../study.yaml#/$defs/surrogates", default: 8}
