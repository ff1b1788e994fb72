description: "Kaiser (2008): coherence, comodulation and the Periodicity Table."
type: object
additionalProperties: false
properties:
  conditions: {$ref: "../study.yaml#/$defs/conditions", default: [eyes_closed]}
  roles: {$ref: "../study.yaml#/$defs/resting_role"}
  age: {$ref: "../study.yaml#/$defs/age"}
  people: {$ref: "../study.yaml#/$defs/people", default: []}
  sites: {$ref: "../study.yaml#/$defs/ten_twenty"}
  band_hz:
    $ref: "../study.yaml#/$defs/span_hz"
    description: The band-pass before all else, as the paper's amplifiers had it.
    default: [1.5, 45]
  sfreq: {$ref: "../study.yaml#/$defs/sfreq"}
  bands:
    $ref: "../study.yaml#/$defs/bands"
    description: The bands, in Hz. Each holds the 1 Hz bins from its lower edge up to, but without, its upper edge.
    default:
      {delta: [2, 4], theta: [4, 8], alpha: [8, 12], smr: [12, 15], beta1: [15, 18], beta2: [18, 24], beta3: [24, 30], gamma1: [30, 36], gamma2: [36, 45]}
  band_pairs:
    description: The two bands of each two-frequency cell of the Periodicity Table.
    type: array
    items: {type: array, items: {type: string}, minItems: 2, maxItems: 2, uniqueItems: true}
    maxItems: 1000
    uniqueItems: true
    default: [[theta, alpha], [theta, beta1], [theta, gamma1], [alpha, gamma1]]
  band_triple:
    description: The three bands of trimodulation and triherence.
    type: array
    items: {type: string}
    minItems: 3
    maxItems: 3
    uniqueItems: true
    default: [theta, alpha, beta1]
  surrogates: {$ref: "../study.yaml#/$defs/surrogates", default: 4}
  permutations: {$ref: "../study.yaml#/$defs/permutations"}
