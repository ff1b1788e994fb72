description: "Thatcher et al. (2008): phase shift and phase lock duration."
type: object
additionalProperties: false
properties:
  conditions: {$ref: "../study.yaml#/$defs/conditions", default: [eyes_closed]}
  roles: {$ref: "../study.yaml#/$defs/resting_role"}
  age: {$ref: "../study.yaml#/$defs/age"}
  score:
    description: The column of the participants table that holds the cognitive score.
    type: [string, "null"]
    default: null
  score_is_iq:
    description: An IQ is grouped at the paper's limits, any other score by quantiles. `auto` looks for "iq" in the column's name.
    enum: [auto, true, false]
    default: auto
  sites: {$ref: "../study.yaml#/$defs/ten_twenty"}
  band_hz:
    $ref: "../study.yaml#/$defs/span_hz"
    description: The band-pass before all else, as the paper's amplifiers had it.
    default: [1, 30]
  sfreq: {$ref: "../study.yaml#/$defs/sfreq"}
  bands:
    $ref: "../study.yaml#/$defs/bands"
    description: The bands, in Hz.
    default:
      {delta: [1, 4], theta: [4, 8], alpha1: [8, 10], alpha2: [10, 13], beta1: [13, 15], beta2: [15, 18], beta3: [18, 25], hi_beta: [25, 30]}
  extra_bands:
    $ref: "../study.yaml#/$defs/bands"
    description: Further bands to measure. In Tables 4 and 5, each replaces the narrower bands that it contains.
    minProperties: 0
    default: {alpha: [8, 13]}
  threshold:
    description: How fast the phase difference must move to be a shift, in degrees per 10 ms.
    type: number
    exclusiveMinimum: 0
    maximum: 100000
    default: 5
  enter_p:
    description: The p value at which stepwise regression takes in a variable.
    type: number
    exclusiveMinimum: 0
    maximum: 1
    default: 0.05
  surrogates: {$ref: "../study.yaml#/$defs/surrogates", default: 1}
  permutations: {$ref: "../study.yaml#/$defs/permutations"}
  regression_permutations:
    $ref: "../study.yaml#/$defs/permutations"
    description: Permuted scores for which the whole regression is repeated.
    default: 199
